//! A set of facts, each kept in normal form with respect to the others.

use std::collections::VecDeque;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use specc_kernel::{Goal, Literal, Op, Polynomial, Term};
use specc_logic::{Binding, Fact, Result, Rewrite, refuse, trace};
use specc_vm::{Int, Type};

use crate::Prover;
use crate::rows::{Row, stands_alone};

/// How deeply the conditions of lemmas are proved by further conditional lemmas.
const MAX_BACKCHAINING: u32 = 2;

/// Completion need not end, since equations are oriented by a rule of thumb.
const MAX_SETTLING_STEPS: usize = 600;

/// Where a fact came from, in the order in which facts are split.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    /// The denial of the conclusion.
    Goal,
    /// A hypothesis of the claim, or a case.
    Given,
    /// An instance of the induction hypothesis.
    Appeal,
    /// An instance of something already proved.
    Lemma,
}

/// A fact that rewrites its left side to its right. A formula rewrites to `true` or `false`.
pub struct Known {
    pub fact: Fact,
    pub role: Role,
    /// The subterms of both sides.
    pub parts: Vec<Term>,
    /// What it says to arithmetic.
    pub row: Option<Rc<Row>>,
}

impl Known {
    pub fn sides(&self) -> (Term, Term) {
        (self.fact.left(), self.fact.right())
    }

    pub fn formula(&self, prover: &Prover) -> Term {
        let (left, right) = self.sides();
        prover.as_bool(right).map_or_else(|| prover.eq(left, right), |holds| prover.formula_of((left, holds)))
    }
}

/// One of the formulas being proved by induction, as the proof of `user` may assume it.
#[derive(Clone)]
pub struct Hypothesis {
    pub user: Goal,
    pub used: Goal,
    /// The calls in its normal form.
    pub triggers: Vec<Term>,
    /// Those of its conclusion. An instance that matches none of them is a last resort.
    pub leading: Vec<Term>,
    /// The variables that its own hypotheses define, and so do not occur in the triggers.
    pub defined: Binding,
}

pub struct Context<'p> {
    pub(super) prover: &'p Prover<'p>,
    pub(super) known: Vec<Rc<Known>>,
    pub(super) rewrites: FxHashMap<Term, Fact>,
    waiting: VecDeque<(Fact, Role)>,
    /// Normal forms under exactly the facts in `known`.
    pub(super) normal: FxHashMap<Term, Rewrite>,
    pub(super) depth: u32,
    /// How much deeper the conditions of lemmas may be proved by further conditional lemmas.
    pub(super) backchaining: u32,
    pub(super) normalises_divisions: bool,
    /// Whether a recursion that is not structural unfolds once its tests are decided.
    pub(super) unfolds_counting: bool,
    /// Whether a call waits for the parts of its arguments that it looks into.
    pub(super) awaits_parts: bool,
    /// The calls unfolded so far whose recursion might go on and on.
    pub(super) unfolded: FxHashSet<Term>,
    pub(super) hypotheses: Rc<[Hypothesis]>,
    /// Instances that have been added, so that none is added twice.
    pub(super) instantiated: FxHashSet<Term>,
    /// The variables that stand for quotients, which are not divided again.
    pub(super) quotients: Vec<Term>,
    /// The call whose recursion the induction follows, until its tests have been split.
    pub(super) principal: Option<Term>,
}

impl<'p> Context<'p> {
    pub fn new(prover: &'p Prover<'p>) -> Context<'p> {
        Context {
            prover,
            known: Vec::new(),
            rewrites: FxHashMap::default(),
            waiting: VecDeque::new(),
            normal: FxHashMap::default(),
            depth: 0,
            backchaining: MAX_BACKCHAINING,
            normalises_divisions: true,
            unfolds_counting: true,
            awaits_parts: true,
            unfolded: FxHashSet::default(),
            hypotheses: Rc::default(),
            instantiated: FxHashSet::default(),
            quotients: Vec::new(),
            principal: None,
        }
    }

    /// A context for simplifying without splitting cases, in which a call unfolds as soon as its own tests allow.
    pub fn eager(prover: &'p Prover<'p>) -> Context<'p> {
        Context { awaits_parts: false, ..Context::new(prover) }
    }

    /// A context in which no recursion on integers unfolds.
    pub fn folded(prover: &'p Prover<'p>) -> Context<'p> {
        Context { unfolds_counting: false, ..Context::new(prover) }
    }

    /// A context in which `/` and `%` stay as they are written, for proving the laws that their normal forms rest on.
    pub(super) fn keeping_divisions(prover: &'p Prover<'p>) -> Context<'p> {
        Context { normalises_divisions: false, ..Context::new(prover) }
    }

    /// The same facts, with recursions on integers unfolding as usual.
    pub fn unfolding_freely(&self) -> Context<'p> {
        Context { unfolds_counting: true, ..self.branch() }
    }

    /// For a caller whose conditional lemmas only ever lead to conditions about smaller terms.
    pub fn chaining_far(self) -> Context<'p> {
        Context { backchaining: 64, ..self }
    }

    /// Queues a fact for the next [`settle`](Self::settle).
    pub fn add(&mut self, fact: Fact, role: Role) {
        self.waiting.push_back((fact, role));
    }

    /// Queues these facts as given.
    pub(super) fn knowing(mut self, facts: impl IntoIterator<Item = Fact>) -> Context<'p> {
        facts.into_iter().for_each(|fact| self.add(fact, Role::Given));
        self
    }

    pub(super) fn denying(mut self, goal: Term) -> Result<Context<'p>> {
        self.add(self.prover.assume((goal, false))?, Role::Goal);
        Ok(self)
    }

    /// A settled copy that also assumes a literal, unless that is contradictory.
    pub fn assuming(&self, literal: Literal) -> Result<Option<Context<'p>>> {
        let mut context = self.branch().knowing([self.prover.assume(literal)?]);
        Ok(context.settle()?.is_none().then_some(context))
    }

    pub fn branch(&self) -> Context<'p> {
        self.prover.charge(40 + 10 * self.known.len());
        Context {
            known: self.known.clone(),
            rewrites: self.rewrites.clone(),
            waiting: self.waiting.clone(),
            normal: FxHashMap::default(),
            unfolded: self.unfolded.clone(),
            hypotheses: self.hypotheses.clone(),
            instantiated: self.instantiated.clone(),
            quotients: self.quotients.clone(),
            ..*self
        }
    }

    /// Takes in the waiting facts, and returns a contradiction if one comes to light.
    pub fn settle(&mut self) -> Result<Option<Fact>> {
        // A fact that seems to simplify only by its own help comes back as it was, and is nothing new.
        let (mut steps, mut before) = (0, self.known.iter().map(|known| known.fact.left()).collect::<FxHashSet<_>>());
        loop {
            while let Some((fact, role)) = self.waiting.pop_front() {
                steps += 1;
                if steps > MAX_SETTLING_STEPS {
                    trace!("unsettled by {}:{}", self.prover.show(fact.left()), self.describe());
                    return refuse("the facts do not settle");
                }
                if let Some(absurd) = self.absorb(fact, role)? {
                    return Ok(Some(absurd));
                }
            }
            if self.known.iter().all(|known| before.contains(&known.fact.left())) {
                return Ok(None);
            }
            before = self.known.iter().map(|known| known.fact.left()).collect();
            self.reconsider()?;
        }
    }

    /// Arithmetic and lemmas can decide a test without naming it. Queues the facts that have such a test inside.
    fn reconsider(&mut self) -> Result<()> {
        let (prover, mut equations) = (self.prover, Vec::new());
        for known in self.known.clone() {
            let (left, right) = known.sides();
            let weight = prover.weight(left);
            let changes = (weight.has_ite || weight.rank > 0 || prover.weight(right).rank > 0)
                && (self.simplify_inside(left)?.term != left
                    || self.simplify(right)?.term != right
                    || self.rewrite_call(left)?.is_some());
            if changes && prover.op(left) == Op::Eq && known.row.is_some() && !weight.has_ite {
                equations.push(left);
            } else if changes {
                self.withdraw(|other| other.fact.left() == left);
            }
        }
        // An equation such as `n / 2 == n` simplifies itself. It leaves last and returns first, to serve the others.
        let others = self.waiting.len();
        if !equations.is_empty() {
            self.withdraw(|other| equations.contains(&other.fact.left()));
            self.waiting.rotate_left(others);
        }
        if self.waiting.is_empty() {
            self.sharpen_disequations()?;
        }
        Ok(())
    }

    /// Queues every fact again, for when new lemmas have been learned.
    pub(super) fn reconsider_all(&mut self) {
        self.withdraw(|_| true);
    }

    pub(super) fn keep_only(&mut self, wanted: impl Fn(&Known) -> bool) {
        self.withdraw(|known| !wanted(known));
        self.waiting.clear();
    }

    fn withdraw(&mut self, stale: impl Fn(&Known) -> bool) {
        for known in self.known.extract_if(.., |known| stale(known)) {
            self.rewrites.remove(&known.fact.left());
            self.waiting.push_back((known.fact.clone(), known.role));
            self.normal.clear();
        }
    }

    fn absorb(&mut self, fact: Fact, role: Role) -> Result<Option<Fact>> {
        let prover = self.prover;
        let fact = if prover.as_bool(fact.right()).is_some() { fact } else { prover.affirm(fact)? };
        // Taking a fact apart first lets each part be simplified by those before it.
        if self.queue_parts(&fact, role)? || self.absorb_numerals(&fact, role)? {
            return Ok(None);
        }
        let simplified = self.simplify(fact.left())?;
        let fact = prover.transport(fact, simplified)?;
        let (formula, holds) = (fact.left(), prover.as_bool(fact.right()) == Some(true));
        match prover.as_bool(formula) {
            Some(value) if value == holds => return Ok(None),
            Some(true) => return Ok(Some(fact)),
            Some(false) => return Ok(Some(prover.symmetric(fact)?)),
            None if self.queue_parts(&fact, role)? || self.absorb_numerals(&fact, role)? => return Ok(None),
            None => {}
        }
        match prover.op(formula) {
            Op::Eq if holds => self.absorb_equation(prover.reflect(fact)?, role)?,
            Op::Le => match self.pinned(&fact)? {
                Some(equation) => self.absorb_equation(equation, role)?,
                None => self.record(fact, role)?,
            },
            _ => self.record(fact, role)?,
        }
        Ok(None)
    }

    fn queue_parts(&mut self, fact: &Fact, role: Role) -> Result<bool> {
        let prover = self.prover;
        let Some([condition, rest]) = prover.decompose(fact)? else { return Ok(false) };
        let is_premise = role == Role::Goal && prover.as_implication(fact.left()).is_some();
        self.waiting.push_front((rest, role));
        self.waiting.push_front((condition, if is_premise { Role::Given } else { role }));
        Ok(true)
    }

    /// Records an equation between normal forms as a rewrite, if either side can be made to disappear.
    pub(super) fn absorb_equation(&mut self, equation: Fact, role: Role) -> Result<()> {
        let prover = self.prover;
        let (a, b) = (equation.left(), equation.right());
        if prover.ty(a) == Type::Int {
            let Some(solved) = prover.solve_for_atom(&equation, role)? else {
                return self.record(prover.affirm(equation)?, role);
            };
            if let Some(same) = prover.same_numerals(&solved)? {
                return self.absorb_equation(same, role);
            }
            // What arithmetic knows about the atom must not vanish with it.
            prover.intrinsic_facts(solved.left())?.into_iter().for_each(|fact| self.add(fact, Role::Lemma));
            return self.record(solved, role);
        }
        let standing = |side: Term, other: Term| match prover.op(side) {
            _ if prover.contains(other, side) => 0,
            Op::Var(..) if role == Role::Appeal && !prover.is_constructed(other) => 1,
            Op::Var(..) => 3,
            Op::Value(_) | Op::Field(..) => 2,
            _ => i32::from(prover.contains(side, other)),
        };
        match (standing(a, b), standing(b, a)) {
            (0, 0) => self.record(prover.affirm(equation)?, role),
            // The goal is in normal form, so a hypothesis fits it best when it rewrites as a law would.
            (2, 2) if role == Role::Appeal && prover.dominates(a, b) => self.record(equation, role),
            (2, 2) if role == Role::Appeal && prover.dominates(b, a) => self.record(prover.symmetric(equation)?, role),
            (left, right) if left.cmp(&right).then_with(|| prover.compare(a, b)).is_gt() => self.record(equation, role),
            _ => self.record(prover.symmetric(equation)?, role),
        }
    }

    fn record(&mut self, fact: Fact, role: Role) -> Result<()> {
        let (prover, left) = (self.prover, fact.left());
        prover.charge(2 * self.known.len());
        self.withdraw(|known| known.parts.contains(&left));
        let parts = prover.subterms(&[left, fact.right()]);
        self.rewrites.insert(left, fact.clone());
        self.known.push(Rc::new(Known { row: Row::of_fact(prover, &fact)?, fact, role, parts }));
        self.normal.clear();
        Ok(())
    }

    /// The subterms of the facts that play one of these roles, those of the goal first.
    pub(super) fn terms(&self, roles: &[Role]) -> Vec<Term> {
        let mut seen = FxHashSet::default();
        let facts = roles.iter().flat_map(|&role| self.known.iter().rev().filter(move |known| known.role == role));
        facts.flat_map(|known| &known.parts).copied().filter(|&term| seen.insert(term)).collect()
    }

    /// What is known, as formulas.
    pub fn assumptions(&self) -> Vec<Term> {
        self.known.iter().map(|known| known.formula(self.prover)).collect()
    }

    pub(super) fn describe(&self) -> String {
        let line = |known: &Rc<Known>| {
            let (left, right) = (self.prover.show(known.fact.left()), self.prover.show(known.fact.right()));
            format!("\n    {:?}: {left} -> {right}", known.role)
        };
        self.known.iter().map(line).collect()
    }
}

impl Prover<'_> {
    /// Rearranges an integer equation into `atom = rest`, if some variable or call stands alone in it.
    pub(super) fn solve_for_atom(&self, equation: &Fact, role: Role) -> Result<Option<Fact>> {
        let difference = self.polynomial(self.sub(equation.left(), equation.right()))?;
        let atoms = self.atoms(&difference);
        let is_solvable = |&atom: &Term| {
            let is_numeral = self.op(atom) == Op::Size && self.is_counted(self.ty(self.args(atom)[0]));
            (is_numeral || matches!(self.op(atom), Op::Var(..) | Op::Value(_) | Op::Field(..)))
                && stands_alone(&difference, atom)
                && atoms.iter().all(|&other| other == atom || !self.contains(other, atom))
        };
        let names_a_term = role != Role::Appeal && atoms.len() == 2;
        let preferred = |atom: Term| names_a_term && self.is_variable(atom);
        let best = (atoms.iter().copied().filter(is_solvable))
            .max_by(|&a, &b| preferred(a).cmp(&preferred(b)).then_with(|| self.compare(a, b)));
        let Some(atom) = best else { return Ok(None) };
        let sign = difference.coefficient(&[atom]);
        let mut rest = Polynomial::monomial(vec![atom], Int::ONE);
        rest.add_scaled(&difference, &-&sign);
        let rest = self.term_of(&rest);
        if (atom, rest) == (equation.left(), equation.right()) {
            return Ok(Some(equation.clone()));
        }
        self.by_multiple(atom, rest, self.int(sign), equation).map(Some)
    }
}
