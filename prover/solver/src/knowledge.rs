//! The lemmas proved so far, each filed by the way in which it is used.

use std::rc::Rc;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};
use specc_kernel::{Op, Term};
use specc_logic::{Binding, Fact, Result, trace};
use specc_vm::{FuncId, Type};

use crate::halting::Admission;
use crate::measures::Gauge;
use crate::rows::Row;
use crate::{Advice, Context, Prover, Role, Stuck};

/// What the automation uses at present. It comes and goes with [`Prover::with_passing_lemmas`].
#[derive(Clone, Default)]
pub struct Lemmas {
    rules: FxHashMap<Op, Vec<Rc<RewriteRule>>>,
    triggered: Vec<Rc<Triggered>>,
    /// The shapes of calls for which a law has been looked for, and how hard.
    pub explored: FxHashMap<Term, (usize, u32)>,
    /// The recursive groups whose laws for a gauge are among the rules.
    pub gauged: FxHashSet<(Gauge, FuncId)>,
    /// The types of numerals that are compared by size.
    pub counted: Vec<Type>,
}

#[derive(Default)]
pub struct Knowledge {
    pub(super) lemmas: Lemmas,
    ranges: FxHashMap<Op, Vec<Rc<Range>>>,
    pub(super) intrinsic: FxHashMap<Term, Rc<[Rc<Row>]>>,
    pub(super) admissions: FxHashMap<FuncId, Admission>,
    pub(super) advice: FxHashMap<FuncId, Advice>,
    /// What the first caller with a `requires` guarantees a function, over that function's parameters.
    pub(super) promises: FxHashMap<FuncId, Term>,
    /// For a function that is not shown to halt, a recursive call on which no measure was shown to fall.
    pub(super) unmeasured: FxHashMap<FuncId, Term>,
    pub(super) measure_laws: FxHashMap<(Gauge, FuncId), Vec<Fact>>,
    /// Conjectures in canonical form that have been proved.
    pub(super) proved: FxHashMap<Term, Fact>,
    /// Those that are being tried or have failed, with the depth that was allowed.
    pub(super) attempted: FxHashMap<Term, u32>,
    /// If set, the ticks that any one guess may take, so that a bad one cannot starve the rest.
    pub(super) patience: Option<u64>,
    /// How many proofs are under way, one inside another.
    pub(super) nesting: u32,
    /// Where the outermost proof was stuck, and whether it gave up there.
    pub(super) stuck: Option<(Stuck, bool)>,
}

/// An equation that rewrites instances of its left side, once its hypotheses are proved.
pub struct RewriteRule {
    pub fact: Fact,
    /// It only rearranges, as commutativity does, and so applies only where that leads to a smaller term.
    permutes: bool,
}

/// A comparison that arithmetic adds wherever it meets an instance of the atom.
pub struct Range {
    pub atom: Term,
    pub fact: Fact,
}

/// A formula whose instances are added to a stuck case in which its calls occur.
pub struct Triggered {
    pub fact: Fact,
    pub triggers: Vec<Term>,
    /// One of these has to occur.
    pub leading: Vec<Term>,
    pub variables: usize,
}

/// How the equations of a lemma are used.
#[derive(Clone, Copy, Default)]
struct Use {
    /// They rewrite from left to right, and not towards the simpler side.
    is_directed: bool,
    /// Their instances are also added where the side that they rewrite to occurs.
    is_reversible: bool,
}

impl Prover<'_> {
    /// Files a proved formula, orienting an equation towards its simpler side.
    pub fn learn(&self, lemma: &Fact) -> Result<()> {
        self.file(lemma.clone(), Use::default())
    }

    /// Files a proved formula whose equations rewrite from left to right.
    pub fn learn_directed(&self, lemma: &Fact) -> Result<()> {
        self.file(lemma.clone(), Use { is_directed: true, is_reversible: false })
    }

    /// The same, and a stuck case in which a right side occurs is told of the left.
    pub(super) fn learn_both_ways(&self, lemma: &Fact) -> Result<()> {
        self.file(lemma.clone(), Use { is_directed: true, is_reversible: true })
    }

    /// Files a proved formula over the variables of a call, to be added to a stuck case just where such a call occurs.
    pub fn learn_about(&self, call: Term, fact: Fact) {
        let (triggers, variables) = (vec![call], self.variables(&[call]).len());
        let lemma = Triggered { fact, leading: triggers.clone(), triggers, variables };
        self.knowledge.borrow_mut().lemmas.triggered.push(Rc::new(lemma));
    }

    /// Learns what a proved lemma says. Its call alone would match nothing, and unfolds only inside its domain.
    pub fn learn_lemma(&self, lemma: FuncId, fact: Fact) -> Result<()> {
        let usage = Use { is_directed: false, is_reversible: true };
        let Some(requires) = self.program()[lemma].requires else { return self.file(fact, usage) };
        let statement = self.implies(self.equations(requires)?.value, self.equations(lemma)?.value);
        self.file(self.prove_from(vec![fact.clone()], statement)?.unwrap_or(fact), usage)
    }

    /// Does some proving, and afterwards goes back to the lemmas that were in use before. Those that help with one
    /// formula can send the rewriting of another in circles.
    pub fn with_passing_lemmas<T>(&self, prove: impl FnOnce() -> T) -> T {
        let go_back = self.lemmas_so_far();
        let outcome = prove();
        go_back(self);
        outcome
    }

    /// Does some proving in which each law also rewrites from left to right.
    pub fn with_rules<T>(&self, laws: &[Fact], prove: impl FnOnce() -> Result<T>) -> Result<T> {
        self.with_passing_lemmas(|| laws.iter().try_for_each(|law| self.learn_directed(law)).and_then(|()| prove()))
    }

    /// The way back to the lemmas that are in use now.
    pub fn lemmas_so_far(&self) -> impl FnOnce(&Prover) + use<> {
        let before = self.knowledge.borrow().lemmas.clone();
        move |prover| prover.knowledge.borrow_mut().lemmas = before
    }

    /// Drops the rules that would rewrite the right side of a new law back to its call.
    pub(super) fn forget_rules_that_undo(&self, call: Term, law: Term) -> Result<()> {
        let right = self.args(self.consequent(law))[1];
        let normal = self.within(u64::MAX, || Context::new(self).simplify(right).map(Some))?;
        let instances = |term| self.subterms_where(&[term], |part| self.match_exactly(call, part).is_some());
        if normal.is_none_or(|normal| instances(normal.term).iter().any(|part| !instances(right).contains(part))) {
            for part in self.subterms(&[right]) {
                let mut rules = self.rules_for(part);
                rules.retain(|rule| self.try_rule(rule, part).is_none());
                rules.reverse();
                self.knowledge.borrow_mut().lemmas.rules.insert(self.op(part), rules);
            }
        }
        Ok(())
    }

    fn file(&self, fact: Fact, usage: Use) -> Result<()> {
        let mut conclusion = fact.clone();
        while let Some([premise, _]) = self.as_implication(conclusion.left()) {
            conclusion = self.select(conclusion, self.assume((premise, true))?)?;
        }
        let is_conditional = !conclusion.hypotheses().is_empty();
        if !is_conditional
            && self.as_negation(fact.left()).is_none()
            && let Some(parts) = self.decompose(&fact)?
        {
            return parts.into_iter().try_for_each(|part| self.file(part, usage));
        }
        let mut context = Context::new(self);
        let normal = self.transport(fact.clone(), context.simplify(fact.left())?)?;
        let rule = match self.as_binary(Op::Eq, conclusion.left()) {
            Some(_) if usage.is_directed => Some(self.directed_rule(self.reflect(conclusion)?, &mut context)?),
            _ => self.oriented_rule(self.transport(conclusion.clone(), context.simplify(conclusion.left())?)?)?,
        };
        let rule = rule.filter(|rule| {
            let bound = self.variables(&[rule.left()]);
            let needed = rule.hypotheses().iter().map(|(formula, _)| *formula).chain([rule.right()]).collect_vec();
            self.variables(&needed).iter().all(|variable| bound.contains(variable)) && !self.swells(rule)
        });
        if let Some(fact) = rule.clone() {
            trace!("rule: {} -> {}", self.show(fact.left()), self.show(fact.right()));
            let (head, permutes) = (self.op(fact.left()), self.permutes(fact.left(), fact.right()));
            let rules = &mut self.knowledge.borrow_mut().lemmas.rules;
            rules.entry(head).or_default().push(Rc::new(RewriteRule { fact, permutes }));
        }
        // A case split can rewrite a test or a selection away before the rule has seen it.
        let is_fragile =
            |rule: Fact| self.any_subterm(rule.left(), |it| matches!(self.op(it), Op::Is(_) | Op::Field(..)));
        // It can also evaluate a part of the left side, as `f(xs ++ ys)` is no more once `xs` is empty.
        let is_reversible = usage.is_reversible && rule.as_ref().is_some_and(|rule| self.has_converse(rule));
        if self.as_bool(normal.left()).is_none()
            && (rule.clone().is_none_or(is_fragile) || is_conditional || is_reversible)
            && !self.file_range(&normal)?
        {
            let triggers = self.triggers(&[normal.left()]);
            let variables = self.variables(&triggers).len();
            // A bound is wanted only for steps that occur, and a rule only for what its left side calls.
            let counts_steps = |call: Term| matches!(self.op(call), Op::Steps(_));
            let leads = |&call: &Term| match &rule {
                Some(rule) => is_conditional || is_reversible || self.contains(rule.left(), call),
                None => counts_steps(call) || !triggers.iter().copied().any(counts_steps),
            };
            let leading = triggers.iter().copied().filter(leads).collect();
            if variables == self.variables(&[normal.left()]).len() {
                let lemma = Triggered { fact: normal, triggers, leading, variables };
                self.knowledge.borrow_mut().lemmas.triggered.push(Rc::new(lemma));
            }
        }
        Ok(())
    }

    /// Whether the calls on the right side of a rule determine its left, and are not just those of the left again.
    fn has_converse(&self, rule: &Fact) -> bool {
        let (left, right) = (rule.left(), rule.right());
        self.variables(&self.triggers(&[right])).len() == self.variables(&[left]).len()
            && self.functions_in(right).iter().any(|f| !self.functions_in(left).contains(f))
    }

    fn permutes(&self, a: Term, b: Term) -> bool {
        self.match_exactly(a, b).is_some() && self.match_exactly(b, a).is_some()
    }

    /// Whether a rule would apply for ever to ever larger terms, as `all(xs) -> all([true, ..xs])` does.
    fn swells(&self, rule: &Fact) -> bool {
        let is_larger = |binding: Binding| binding.iter().any(|&(old, new)| new != old && self.contains(new, old));
        rule.hypotheses().is_empty()
            && self.any_subterm(rule.right(), |part| self.match_exactly(rule.left(), part).is_some_and(is_larger))
    }

    fn directed_rule(&self, equation: Fact, context: &mut Context) -> Result<Fact> {
        let mut left = context.simplify_inside(equation.left())?;
        let is_wrapper = |&f: &FuncId| !self.functions.is_recursive(f) && !self.program()[f].is_opaque();
        while let Some(f) = self.callee(left.term).filter(is_wrapper)
            && let Some(step) = context.unfolding(f, left.term)?
            && self.callee(step.right()).is_some_and(|g| g != f)
        {
            let inside = context.simplify_inside(step.right())?;
            left = self.chain(self.chain(left, step.into())?, inside)?;
        }
        self.transport(equation, left)
    }

    fn oriented_rule(&self, fact: Fact) -> Result<Option<Fact>> {
        let is_head = |it| matches!(self.op(it), Op::Value(_) | Op::Halts(_) | Op::Field(..) | Op::Size | Op::Is(_));
        let formula = fact.left();
        if let Some(denied) = self.as_negation(formula) {
            let is_of_data = self.as_binary(Op::Eq, denied).is_some_and(|[a, _]| matches!(self.ty(a), Type::Data(_)));
            return Ok((is_head(denied) || is_of_data).then_some(self.parts(&fact)?[0].clone()));
        }
        let Some([a, b]) = self.as_binary(Op::Eq, formula) else { return Ok(is_head(formula).then_some(fact)) };
        let equation = self.reflect(fact)?;
        let mut options = vec![equation.clone(), self.symmetric(equation.clone())?];
        if self.ty(a) == Type::Int {
            options.extend(self.solve_for_atom(&equation, Role::Appeal)?);
        }
        let permutes = self.permutes(a, b);
        let descends = |rule: &Fact| permutes || self.dominates(rule.left(), rule.right());
        Ok(options.into_iter().find(|rule| is_head(rule.left()) && descends(rule)))
    }

    /// Files a comparison by its greatest atom, if that holds all its variables.
    fn file_range(&self, fact: &Fact) -> Result<bool> {
        let fact = if self.as_negation(fact.left()).is_some() { self.parts(fact)?[0].clone() } else { fact.clone() };
        if self.op(fact.left()) != Op::Le || self.weight(fact.left()).has_ite {
            return Ok(false);
        }
        let atoms = self.atoms(&*self.polynomial(self.slack(&fact)?)?);
        let variables = self.variables(&[fact.left()]).len();
        // Every other atom is smaller, so that adding ranges for those comes to an end.
        let leads = |&atom: &Term| {
            let is_smaller = |&other: &Term| {
                other == atom || self.weight(other).size < self.weight(atom).size || self.dominates(atom, other)
            };
            !self.is_variable(atom) && self.variables(&[atom]).len() == variables && atoms.iter().all(is_smaller)
        };
        let Some(&atom) = atoms.iter().rev().find(|atom| leads(atom)) else { return Ok(false) };
        // Rewriting may have to bring the other atoms to their normal forms, unless they only have variables inside.
        let is_inert = |&other: &Term| other == atom || self.is_variable(other);
        let knowledge = &mut *self.knowledge.borrow_mut();
        let ranges = knowledge.ranges.entry(self.op(atom)).or_default();
        if ranges.iter().all(|range| range.fact.left() != fact.left()) {
            ranges.push(Rc::new(Range { atom, fact }));
            knowledge.intrinsic.clear();
        }
        Ok(atoms.iter().all(is_inert))
    }

    pub(super) fn rules_for(&self, term: Term) -> Vec<Rc<RewriteRule>> {
        // The latest lemma is the one that was proved for the work at hand.
        self.knowledge.borrow().lemmas.rules.get(&self.op(term)).into_iter().flatten().rev().cloned().collect()
    }

    pub(super) fn ranges_for(&self, atom: Term) -> Vec<Rc<Range>> {
        self.knowledge.borrow().ranges.get(&self.op(atom)).cloned().unwrap_or_default()
    }

    pub(super) fn triggered_lemmas(&self) -> Vec<Rc<Triggered>> {
        self.knowledge.borrow().lemmas.triggered.clone()
    }

    /// How a rule matches a term and what the term becomes, if that is progress.
    pub(super) fn try_rule(&self, rule: &RewriteRule, term: Term) -> Option<(Binding, Term)> {
        let binding = self.match_pattern(rule.fact.left(), term, &Vec::new())?;
        let result = self.replace(rule.fact.right(), &binding);
        let progresses = if rule.permutes { self.compare(result, term).is_lt() } else { !self.contains(result, term) };
        progresses.then_some((binding, result))
    }
}
