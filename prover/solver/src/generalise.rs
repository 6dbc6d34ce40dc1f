//! Conjectures lemmas from a stuck case, by forgetting whatever the tests show to be irrelevant.

use itertools::Itertools;
use specc_kernel::{Op, Polynomial, Term};
use specc_logic::{Binding, Result, Scale};
use specc_vm::{Arith, FuncId, Int, Type};

use crate::{Context, Effort, Prover, Role};

/// A formula that would close the case, and the instance of it that does.
#[derive(Clone)]
struct Conjecture {
    /// The facts that may be used, of which `formula` keeps those that matter.
    available: Vec<Term>,
    conclusion: Term,
    formula: Term,
    instance: Binding,
}

/// A case that a proof could not close.
pub struct Stuck {
    /// What the splits have made of the variables.
    pub cases: Binding,
    pub given: Vec<Term>,
    pub goal: Term,
    /// A conjecture that passes its tests and would close the case.
    pub lemma: Option<Term>,
}

const LARGEST_CONJECTURE: u32 = 120;
const MAX_OCCURRENCES: usize = 6;

impl Context<'_> {
    /// Tries to prove a lemma that helps, and says whether there is anything new to work with.
    pub(super) fn discover(&mut self, depth: u32) -> Result<bool> {
        self.note_stuck();
        let is_found = self.find_lemma(depth)?;
        self.amend_stuck(|_, is_final| *is_final = !is_found);
        Ok(is_found)
    }

    fn find_lemma(&mut self, depth: u32) -> Result<bool> {
        let prover = self.prover;
        let mut calls = self.terms(&[Role::Goal, Role::Given, Role::Appeal]);
        calls.retain(|&term| prover.callee(term).is_some());
        let ticks = prover.ration(4 * depth * depth, Effort::NORMAL.ticks / 2 * u64::from(depth));
        let effort = Effort { depth: depth - 1, ticks };
        if prover.find_law_among(&calls, 3, effort)? {
            return Ok(true);
        }
        let conjectures = self.conjectures()?;
        // Before any split, the case as it stands is the claim itself.
        self.amend_stuck(|stuck, _| {
            let is_new = |conjecture: &&Conjecture| !stuck.cases.is_empty() || !conjecture.instance.is_empty();
            stuck.lemma = conjectures.iter().find(is_new).map(|conjecture| conjecture.formula);
        });
        for Conjecture { formula, instance, .. } in self.monotonies(&calls)?.into_iter().chain(conjectures) {
            if !self.instantiated.contains(&prover.replace(formula, &instance))
                && (prover.as_implication(formula).is_none() || prover.survives_more_tests(formula)?)
                && let Some(lemma) = prover.prove(formula, effort)?
            {
                prover.learn(&lemma)?;
                let instance = prover.instance(&lemma, &instance)?;
                self.instantiated.insert(instance.left());
                self.add(instance, Role::Lemma);
                return Ok(true);
            }
        }
        prover.find_law_among(&calls, 5, effort)
    }

    /// The facts in some roles, as formulas. Definitions of variables are left out: those variables are gone.
    fn formulas(&self, roles: &[Role]) -> Vec<Term> {
        let facts = self.known.iter().filter(|known| roles.contains(&known.role));
        facts.filter(|it| !self.prover.is_variable(it.fact.left())).map(|it| it.formula(self.prover)).collect()
    }

    /// The same, with each variable that names a part of what a call returns replaced by that part.
    pub(super) fn unsplit(&self, roles: &[Role]) -> Vec<Term> {
        let prover = self.prover;
        let (mut splits, mut parts) = (Vec::new(), Vec::new());
        for (call, record) in self.known.iter().map(|known| known.sides()) {
            let fields = prover.args(record);
            if prover.is_record(prover.ty(call))
                && prover.callee(call).is_some()
                && prover.is_constructed(record)
                && fields.iter().all(|&field| prover.is_variable(field))
            {
                splits.push(prover.eq(call, record));
                parts.extend(fields.iter().enumerate().map(|(index, &field)| (field, prover.field(0, index, call))));
            }
        }
        let others = self.formulas(roles).into_iter().filter(|formula| !splits.contains(formula));
        others.map(|formula| prover.replace(formula, &parts)).collect()
    }

    /// Whether this case is one to tell the user about: the first at which the claim's own proof gives up.
    fn is_reportable(&self) -> bool {
        let knowledge = self.prover.knowledge.borrow();
        let is_split = self.known.iter().any(|known| self.prover.is_variable(known.fact.left()));
        let is_better = |(stuck, is_final): &(Stuck, bool)| !is_final && (is_split || stuck.cases.is_empty());
        knowledge.nesting == 1 && knowledge.lemmas.gauged.is_empty() && knowledge.stuck.as_ref().is_none_or(is_better)
    }

    fn note_stuck(&self) {
        if !self.is_reportable() {
            return;
        }
        let prover = self.prover;
        let (mut given, mut denials) = (self.formulas(&[Role::Given, Role::Appeal]), self.formulas(&[Role::Goal]));
        let last = denials.pop().or_else(|| given.pop());
        let goal = last.map_or(prover.bool(false), |last| prover.formula_of((last, false)));
        given.extend(denials);
        let cases = self.known.iter().map(|it| it.sides()).filter(|&(it, _)| prover.is_variable(it)).sorted().collect();
        prover.knowledge.borrow_mut().stuck = Some((Stuck { cases, given, goal, lemma: None }, false));
    }

    fn amend_stuck(&self, amend: impl FnOnce(&mut Stuck, &mut bool)) {
        if self.is_reportable()
            && let Some((stuck, is_final)) = &mut self.prover.knowledge.borrow_mut().stuck
        {
            amend(stuck, is_final);
        }
    }

    /// For two calls that are compared and differ in one integer, that the call keeps or reverses its order.
    fn monotonies(&self, calls: &[Term]) -> Result<Vec<Conjecture>> {
        let prover = self.prover;
        let mut found = Vec::new();
        let comparisons = || self.known.iter().filter(|it| prover.op(it.fact.left()) == Op::Le);
        let is_inequality = comparisons().any(|it| it.role == Role::Goal);
        let is_compared =
            |a, b| is_inequality || comparisons().any(|it| it.parts.contains(&a) && it.parts.contains(&b));
        let numbers = calls.iter().filter(|&&call| prover.is_rationed() && prover.ty(call) == Type::Int);
        for (&a, &b) in numbers.tuple_combinations().filter(|&(&a, &b)| is_compared(a, b)) {
            let (low, mut others) = (prover.fresh(Type::Int), Vec::new());
            let Some((below, [x, y])) = prover.common_shape([a, b], low, &mut others) else { continue };
            let high = prover.fresh(Type::Int);
            let above = prover.replace(below, &[(low, high)]);
            for conclusion in [prover.le(below, above), prover.le(above, below)] {
                let formula = prover.implies(prover.le(low, high), conclusion);
                if prover.survives_tests(formula)? {
                    for ends in [[x, y], [y, x]] {
                        let instance = others.iter().copied().chain([low, high].into_iter().zip(ends)).collect();
                        found.push(Conjecture { available: Vec::new(), conclusion, formula, instance });
                    }
                }
            }
        }
        Ok(found)
    }

    fn conjectures(&mut self) -> Result<Vec<Conjecture>> {
        let prover = self.prover;
        let (mut denials, mut available) = (self.unsplit(&[Role::Goal]), self.unsplit(&[Role::Given, Role::Appeal]));
        if denials.is_empty() {
            // The goal has dissolved, so it is one of the other facts that cannot hold.
            denials = available.iter().copied().filter(|&fact| prover.weight(fact).rank > 0).rev().take(2).collect();
        } else {
            available.extend(&denials);
        }
        denials.sort_by_key(|&denial| std::cmp::Reverse(prover.weight(denial)));
        let mut conclusions = denials.iter().take(2).map(|&denial| prover.formula_of((denial, false))).collect_vec();
        let opposed = |a, b| Some([prover.as_negation(a)?, b]).filter(|_| prover.as_negation(b).is_none());
        if let [a, b] = denials[..]
            && let Some([denied, affirmed]) = opposed(a, b).or_else(|| opposed(b, a))
        {
            conclusions.insert(0, prover.eq(denied, affirmed));
        }
        // The hypothesis may have been oriented away from the side that the goal needs.
        let (mut likelier, appeals) = (Vec::new(), self.known.iter().filter(|known| known.role == Role::Appeal));
        for (left, right) in appeals.map(|known| known.sides()) {
            if let Some(&conclusion) = conclusions.first().filter(|_| prover.weight(right).rank > 0) {
                let list = if prover.shares_a_call(left, conclusion) { &mut likelier } else { &mut conclusions };
                list.push(prover.replace(conclusion, &[(right, left)]));
            }
        }
        let (mut general, mut special) = (Vec::new(), Vec::new());
        let is_small = |term: &Term| prover.weight(*term).size <= LARGEST_CONJECTURE;
        for conclusion in likelier.into_iter().chain(conclusions).unique().filter(is_small) {
            let usable = |fact: &Term| prover.formula_of((*fact, false)) != conclusion && is_small(fact);
            let available: Vec<Term> = available.iter().copied().filter(usable).collect();
            general.extend(prover.for_any_multiple(conclusion)?);
            for conclusion in prover.cores(conclusion)? {
                if let Some(start) = prover.supported(conclusion, available.clone(), Vec::new())? {
                    let without_terms = self.generalise_terms(start.clone())?;
                    general.extend([prover.generalise_apart(without_terms.clone())?, without_terms]);
                    special.extend([prover.generalise_apart(start.clone())?, start]);
                }
            }
        }
        let distinct = general.into_iter().chain(special).unique_by(|it| prover.canonical(it.formula).0);
        Ok(distinct.sorted_by_key(|conjecture| prover.rests_on_equation(conjecture.formula)).take(6).collect())
    }

    /// Replaces whole subterms by variables, the largest first, for as long as the conjecture stays true.
    fn generalise_terms(&mut self, mut conjecture: Conjecture) -> Result<Conjecture> {
        let prover = self.prover;
        let is_candidate = |term| prover.ty(term) != Type::Bool && !prover.is_variable(term) && !prover.is_value(term);
        let mut candidates = prover.subterms_where(&[conjecture.conclusion], is_candidate);
        candidates.sort_by_key(|&term| std::cmp::Reverse(prover.weight(term).size));
        for term in candidates {
            let (is_repeated, conclusion) = (prover.occurrences(conjecture.formula, term) > 1, conjecture.conclusion);
            if !prover.contains(conclusion, term) || !(is_repeated || prover.is_argument_in(conclusion, term)) {
                continue;
            }
            let variable = prover.fresh(prover.ty(term));
            let ranges =
                prover.intrinsic_facts(term)?.into_iter().filter(|fact| prover.as_bool(fact.right()) == Some(true));
            let available = conjecture.available.iter().copied().chain(ranges.map(|fact| fact.left()));
            let available: Vec<Term> = available.map(|fact| prover.replace(fact, &[(term, variable)])).collect();
            let instance =
                [&conjecture.instance[..], &[(variable, prover.replace(term, &conjecture.instance))]].concat();
            let conclusion = prover.replace(conjecture.conclusion, &[(term, variable)]);
            let mut better = prover.supported(conclusion, available.clone(), instance.clone())?;
            if better.is_none() && prover.is_rationed() {
                let conditions = self.conditions_on(variable, conclusion, &instance)?;
                if !conditions.is_empty() {
                    better = prover.supported(conclusion, [available, conditions].concat(), instance)?;
                }
            }
            // A premise that only restores what the variable forgot is no gain.
            let severs = |better: &Conjecture| {
                prover.shares_a_call(term, conclusion)
                    && prover.premises(better.formula).len() > prover.premises(conjecture.formula).len()
            };
            conjecture = better.filter(|better| !severs(better)).unwrap_or(conjecture);
        }
        Ok(conjecture)
    }

    /// What is true in this case of the term that a variable stands for: its length or value against those of the
    /// other variables, and the predicates of the program. A lemma may need one as a premise.
    fn conditions_on(&mut self, variable: Term, conclusion: Term, instance: &Binding) -> Result<Vec<Term>> {
        let prover = self.prover;
        let variables = prover.variables(&[conclusion]);
        let terms = self.terms(&[Role::Goal, Role::Given]);
        let nearby = prover.functions.reachable(&terms.iter().filter_map(|&term| prover.callee(term)).collect_vec());
        let mut numbers = Vec::new();
        for &other in &variables {
            let length = nearby.first().map(|&f| prover.length_function(prover.ty(other), f)).transpose()?.flatten();
            numbers.extend(prover.number(length.map_or(other, |length| prover.call(length, &[other]))));
        }
        let comparisons = |(&a, &b)| [prover.le(a, b), prover.le(b, a), prover.eq(a, b)];
        let mut guesses = numbers.iter().tuple_combinations().flat_map(comparisons).collect_vec();
        let is_predicate = |&f: &FuncId| prover.program()[f].result == Type::Bool && prover.functions.is_recursive(f);
        for f in nearby.into_iter().filter(is_predicate).filter(|&f| prover.program()[f].arity <= 2) {
            guesses.extend(prover.calls_on(f, &variables).flat_map(|test| [test, prover.not(test)]));
        }
        let mut conditions = Vec::new();
        for guess in guesses.into_iter().filter(|&guess| prover.contains(guess, variable)) {
            let here = prover.replace(guess, instance);
            conditions.extend((self.shows(here)? || prover.survives_tests(here)?).then_some(guess));
        }
        Ok(conditions)
    }
}

impl Prover<'_> {
    /// The case that the outermost proof was last stuck on, since this was last asked.
    pub fn take_stuck(&self) -> Option<Stuck> {
        self.knowledge.borrow_mut().stuck.take().map(|(stuck, _)| stuck)
    }

    pub fn keep_stuck(&self, stuck: Stuck) {
        self.knowledge.borrow_mut().stuck = Some((stuck, true));
    }

    /// For two nests of calls that differ in one integer: the nest with the hole there, and the two integers. What else
    /// the calls take becomes variables, whose meanings are added to `others`.
    fn common_shape(&self, [a, b]: [Term; 2], hole: Term, others: &mut Binding) -> Option<(Term, [Term; 2])> {
        self.callee(a).filter(|_| self.op(a) == self.op(b))?;
        let (left, right) = (self.args(a), self.args(b));
        let position = (0..left.len()).filter(|&at| left[at] != right[at]).exactly_one().ok()?;
        let pair = [left[position], right[position]];
        let (inner, ends) =
            if self.ty(pair[0]) == Type::Int { (hole, pair) } else { self.common_shape(pair, hole, others)? };
        let mut args = left.to_vec();
        for arg in args.iter_mut().filter(|arg| !self.is_value(**arg)) {
            if others.iter().all(|(_, meaning)| meaning != arg) {
                others.push((self.fresh(self.ty(*arg)), *arg));
            }
            *arg = others.iter().find(|(_, meaning)| meaning == arg)?.0;
        }
        args[position] = inner;
        Some((self.apply(self.op(a), &args), ends))
    }

    /// For `c * a % m == c * b % m`, the same of any `c`. Induction on a product moves its factors into `c`.
    fn for_any_multiple(&self, conclusion: Term) -> Result<Option<Conjecture>> {
        let parts = |side| {
            let [product, modulus] = self.as_binary(Op::Arith(Arith::Rem), side)?;
            self.as_binary(Op::Arith(Arith::Mul), product).map(|[factor, rest]| ((factor, modulus), rest))
        };
        match self.as_binary(Op::Eq, conclusion).map(|sides| sides.map(parts)) {
            Some([Some((shared @ (factor, modulus), a)), Some((other, b))]) if shared == other => {
                let any = self.fresh(Type::Int);
                let [a, b] = [a, b].map(|rest| self.remainder(self.mul(any, rest), modulus));
                self.supported(self.eq(a, b), Vec::new(), vec![(any, factor)])
            }
            _ => Ok(None),
        }
    }

    /// The conclusion with ever more of what its two sides share taken away, the barest first.
    fn cores(&self, conclusion: Term) -> Result<Vec<Term>> {
        let Some([a, b]) = self.as_binary(Op::Eq, conclusion) else { return Ok(vec![conclusion]) };
        if self.is_compound_sum(a) || self.is_compound_sum(b) {
            let (mut left, mut right) = (Polynomial::default(), Polynomial::default());
            for (monomial, coefficient) in self.polynomial(self.sub(a, b))?.iter() {
                let side = if *coefficient > Int::ZERO { &mut left } else { &mut right };
                side.add_scaled(&Polynomial::monomial(monomial.clone(), coefficient.clone()), &coefficient.signum());
            }
            let cancelled = self.eq(self.term_of(&left), self.term_of(&right));
            let is_bare = [&left, &right].iter().all(|side| !self.is_compound_sum(self.term_of(side)));
            return if is_bare { self.cores(cancelled) } else { Ok(vec![cancelled]) };
        }
        let (left, right) = (self.args(a), self.args(b));
        let inner = match left.iter().zip(right.iter()).filter(|(x, y)| x != y).exactly_one() {
            Ok((&x, &y)) if self.op(a) == self.op(b) && self.ty(x) == self.ty(y) => self.cores(self.eq(x, y))?,
            _ => Vec::new(),
        };
        Ok([inner, vec![conclusion]].concat())
    }

    /// Picks a few of the available facts under which the conclusion passes its tests, if there are any.
    fn supported(&self, conclusion: Term, available: Vec<Term>, instance: Binding) -> Result<Option<Conjecture>> {
        let variables = self.variables(&[conclusion]);
        let is_related = |&fact: &Term| self.variables(&[fact]).iter().any(|variable| variables.contains(variable));
        let strays = |fact| self.variables(&[fact]).iter().any(|variable| !variables.contains(variable));
        let mut related: Vec<Term> = available.iter().copied().filter(is_related).collect();
        related.sort_by_key(|&fact| (strays(fact), self.weight(fact).size));
        // For each counterexample, the facts that rule it out.
        let mut excuses: Vec<Vec<Term>> = Vec::new();
        for (index, mut sample) in self.samples(&[&[conclusion][..], &related].concat(), Scale::SMALL).enumerate() {
            if index >= if excuses.is_empty() { 70 } else { 250 } {
                break;
            }
            if self.holds(conclusion, &mut sample)? == Some(false) {
                let mut failing = Vec::new();
                for &fact in &related {
                    failing.extend((self.holds(fact, &mut sample)? != Some(true)).then_some(fact));
                }
                if failing.is_empty() {
                    return Ok(None);
                }
                excuses.push(failing);
            }
        }
        let mut needed = Vec::new();
        while !excuses.is_empty() {
            let covered = |fact: &Term| excuses.iter().filter(|excuse| excuse.contains(fact)).count();
            let best = related.iter().copied().rev().max_by_key(covered).expect("each counterexample has an excuse");
            excuses.retain(|excuse| !excuse.contains(&best));
            needed.push(best);
        }
        let condition = self.all(&needed);
        if !needed.is_empty() && self.samples_where(condition, &[conclusion], Scale::SMALL, 12)?.len() < 3 {
            return Ok(None);
        }
        Ok(Some(Conjecture { available, conclusion, formula: self.provided(condition, conclusion), instance }))
    }

    fn premises(&self, formula: Term) -> Vec<Term> {
        self.as_implication(formula).map_or(Vec::new(), |[premise, _]| self.conjuncts(premise))
    }

    /// Whether a call inside the term also occurs in the other.
    fn shares_a_call(&self, term: Term, other: Term) -> bool {
        self.any_subterm(term, |part| part != term && self.callee(part).is_some() && self.contains(other, part))
    }

    /// Whether a premise equates two calls. Such a lemma is seldom more than the case at hand.
    fn rests_on_equation(&self, formula: Term) -> bool {
        let equations = self.premises(formula).into_iter().filter_map(|premise| self.as_binary(Op::Eq, premise));
        equations.flatten().any(|side| self.functions_in(side).len() > 1)
    }

    /// Whether some call in the whole takes the term.
    fn is_argument_in(&self, whole: Term, term: Term) -> bool {
        self.any_subterm(whole, |call| self.callee(call).is_some() && self.args(call).contains(&term))
    }

    /// Replaces some occurrences of a variable or a constant by a new variable: `x + (x + x)` is a case of
    /// `x + (y + z)`, and an empty accumulator a case of any.
    fn generalise_apart(&self, mut conjecture: Conjecture) -> Result<Conjecture> {
        let is_candidate = |term| self.ty(term) != Type::Bool && self.is_argument_in(conjecture.formula, term);
        for term in self.subterms_where(&[conjecture.formula], is_candidate) {
            let count = self.occurrences(conjecture.formula, term);
            if !(2..=MAX_OCCURRENCES).contains(&count) {
                continue;
            }
            let variable = self.fresh(self.ty(term));
            let subsets = if self.is_variable(term) { 1..1u32 << (count - 1) } else { 1..1 << count };
            for chosen in subsets.filter(|it| it.count_ones() >= 2).sorted_by_key(|it| it.count_ones()) {
                let formula = self.replace_occurrences(conjecture.formula, (term, variable), &mut { chosen });
                if self.counterexample(formula, 120)?.is_none() {
                    conjecture.instance.push((variable, self.replace(term, &conjecture.instance)));
                    conjecture.formula = formula;
                    break;
                }
            }
        }
        Ok(conjecture)
    }

    pub(super) fn occurrences(&self, whole: Term, part: Term) -> usize {
        if whole == part { 1 } else { self.args(whole).iter().map(|&arg| self.occurrences(arg, part)).sum() }
    }

    /// Replaces the occurrences whose bits are set, counting from the left.
    fn replace_occurrences(&self, whole: Term, (old, new): (Term, Term), chosen: &mut u32) -> Term {
        if whole == old {
            let is_chosen = *chosen & 1 == 1;
            *chosen >>= 1;
            return if is_chosen { new } else { old };
        }
        let args = self.args(whole).iter().map(|&arg| self.replace_occurrences(arg, (old, new), chosen)).collect_vec();
        self.apply(self.op(whole), &args)
    }
}
