//! Conjectures lemmas from a stuck case, by forgetting whatever the tests show to be irrelevant.

use itertools::Itertools;
use specc_kernel::{Op, Polynomial, Term};
use specc_vm::{Int, Type};

use super::{Context, Effort, Role};
use crate::Prover;
use crate::logic::Binding;
use crate::meter::Result;
use crate::testing::Scale;

/// A formula that would close the case, and the instance of it that does.
#[derive(Clone)]
struct Conjecture {
    /// The facts that may be used, of which `formula` keeps those that matter.
    available: Vec<Term>,
    conclusion: Term,
    formula: Term,
    instance: Binding,
}

const LARGEST_CONJECTURE: u32 = 120;
const MAX_OCCURRENCES: usize = 6;

impl Context<'_> {
    /// Tries to prove a lemma that helps, and says whether there is anything new to work with.
    pub(super) fn discover(&mut self, depth: u32) -> Result<bool> {
        let prover = self.prover;
        let calls: Vec<Term> = self
            .terms(&[Role::Goal, Role::Given, Role::Appeal])
            .into_iter()
            .filter(|&term| prover.callee(term).is_some())
            .collect();
        let effort = Effort { depth: depth - 1, ticks: Effort::NORMAL.ticks / 2 * u64::from(depth) };
        if prover.find_law_among(&calls, 3, effort)? {
            return Ok(true);
        }
        for conjecture in self.conjectures()? {
            if !self.instantiated.contains(&prover.replace(conjecture.formula, &conjecture.instance))
                && let Some(lemma) = prover.prove(conjecture.formula, effort)?
            {
                prover.learn(&lemma)?;
                let instance = prover.instance(&lemma, &conjecture.instance)?;
                self.instantiated.insert(instance.left());
                self.add(instance, Role::Lemma);
                return Ok(true);
            }
        }
        prover.find_law_among(&calls, 5, effort)
    }

    /// The facts in some roles, as formulas. Definitions of variables are left out: those variables are gone.
    fn formulas(&self, roles: &[Role]) -> Vec<Term> {
        let prover = self.prover;
        let facts = self.known.iter().filter(|known| roles.contains(&known.role)).map(|known| &known.fact);
        let formula = |fact: &crate::logic::Fact| match prover.as_bool(fact.right()) {
            Some(holds) => prover.formula_of((fact.left(), holds)),
            None => prover.eq(fact.left(), fact.right()),
        };
        facts.filter(|fact| !prover.is_variable(fact.left())).map(formula).collect()
    }

    pub(super) fn note_stuck(&self, depth: u32) {
        let prover = self.prover;
        let conclusion = prover.formula_of((prover.all(&self.formulas(&[Role::Goal])), false));
        let goal = prover.provided(prover.all(&self.formulas(&[Role::Given, Role::Appeal])), conclusion);
        let stuck = &mut prover.knowledge.borrow_mut().stuck;
        if stuck.is_none_or(|(_, outermost)| outermost < depth) {
            *stuck = Some((goal, depth));
        }
    }

    fn conjectures(&self) -> Result<Vec<Conjecture>> {
        let prover = self.prover;
        let (mut denials, mut available) = (self.formulas(&[Role::Goal]), self.formulas(&[Role::Given, Role::Appeal]));
        if denials.is_empty() {
            // The goal has dissolved, so it is one of the other facts that cannot hold.
            denials = available.iter().copied().filter(|&fact| prover.weight(fact).rank > 0).rev().take(2).collect();
        } else {
            available.extend(&denials);
        }
        denials.sort_by_key(|&denial| std::cmp::Reverse(prover.weight(denial)));
        let mut conclusions: Vec<Term> =
            denials.iter().take(2).map(|&denial| prover.formula_of((denial, false))).collect();
        if let [a, b] = denials[..]
            && let Some((denied, affirmed)) =
                [(a, b), (b, a)].into_iter().find_map(|(x, y)| Some((prover.as_negation(x)?, y)))
            && prover.as_negation(affirmed).is_none()
        {
            conclusions.insert(0, prover.eq(denied, affirmed));
        }
        // The hypothesis may have been oriented away from the side that the goal needs.
        for known in
            self.known.iter().filter(|known| known.role == Role::Appeal && prover.weight(known.fact.right()).rank > 0)
        {
            let reversed = |&conclusion: &Term| prover.replace(conclusion, &[(known.fact.right(), known.fact.left())]);
            conclusions.extend(conclusions.first().map(reversed));
        }
        let (mut general, mut special) = (Vec::new(), Vec::new());
        for conclusion in
            conclusions.into_iter().unique().filter(|&term| prover.weight(term).size <= LARGEST_CONJECTURE)
        {
            let usable = |&fact: &Term| {
                prover.formula_of((fact, false)) != conclusion && prover.weight(fact).size <= LARGEST_CONJECTURE
            };
            let available: Vec<Term> = available.iter().copied().filter(usable).collect();
            for conclusion in prover.cores(conclusion)? {
                if let Some(start) = prover.supported(conclusion, available.clone(), Vec::new())? {
                    let without_terms = prover.generalise_terms(start.clone())?;
                    general.extend([prover.generalise_apart(without_terms.clone())?, without_terms]);
                    special.extend([prover.generalise_apart(start.clone())?, start]);
                }
            }
        }
        Ok(general
            .into_iter()
            .chain(special)
            .unique_by(|conjecture| prover.canonical(conjecture.formula).0)
            .take(6)
            .collect())
    }
}

impl Prover<'_> {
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
        let mut related: Vec<Term> = available.iter().copied().filter(is_related).collect();
        related.sort_by_key(|&fact| {
            (self.variables(&[fact]).iter().any(|v| !variables.contains(v)), self.weight(fact).size)
        });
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

    /// Replaces whole subterms by variables, the largest first, for as long as the conjecture stays true.
    fn generalise_terms(&self, mut conjecture: Conjecture) -> Result<Conjecture> {
        let is_candidate = |term| self.ty(term) != Type::Bool && !self.is_variable(term) && !self.is_value(term);
        let mut candidates = self.subterms_where(&[conjecture.conclusion], is_candidate);
        candidates.sort_by_key(|&term| std::cmp::Reverse(self.weight(term).size));
        for term in candidates {
            let is_argument = |whole| self.callee(whole).is_some() && self.args(whole).contains(&term);
            let is_repeated = self.occurrences(conjecture.formula, term) > 1;
            if !self.contains(conjecture.conclusion, term)
                || !(is_repeated || self.any_subterm(conjecture.conclusion, is_argument))
            {
                continue;
            }
            let variable = self.fresh(self.ty(term));
            let ranges =
                self.intrinsic_facts(term)?.into_iter().filter(|fact| self.as_bool(fact.right()) == Some(true));
            let available = conjecture.available.iter().copied().chain(ranges.map(|fact| fact.left()));
            let available = available.map(|fact| self.replace(fact, &[(term, variable)])).collect();
            let instance = [&conjecture.instance[..], &[(variable, self.replace(term, &conjecture.instance))]].concat();
            if let Some(better) =
                self.supported(self.replace(conjecture.conclusion, &[(term, variable)]), available, instance)?
            {
                conjecture = better;
            }
        }
        Ok(conjecture)
    }

    /// Replaces some occurrences of a variable or a constant by a new variable: `x + (x + x)` is a case of
    /// `x + (y + z)`, and an empty accumulator a case of any.
    fn generalise_apart(&self, mut conjecture: Conjecture) -> Result<Conjecture> {
        let is_argument = |term| {
            self.any_subterm(conjecture.formula, |whole| {
                self.callee(whole).is_some() && self.args(whole).contains(&term)
            })
        };
        for term in self.subterms_where(&[conjecture.formula], |term| self.ty(term) != Type::Bool && is_argument(term))
        {
            let count = self.occurrences(conjecture.formula, term);
            if !(2..=MAX_OCCURRENCES).contains(&count) {
                continue;
            }
            let variable = self.fresh(self.ty(term));
            let subsets = if self.is_variable(term) { 1..1u32 << (count - 1) } else { 1..1 << count };
            for chosen in subsets.filter(|chosen| chosen.count_ones() >= 2).sorted_by_key(|chosen| chosen.count_ones())
            {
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

    fn occurrences(&self, whole: Term, part: Term) -> usize {
        if whole == part { 1 } else { self.args(whole).iter().map(|&arg| self.occurrences(arg, part)).sum() }
    }

    /// Replaces the occurrences whose bits are set, counting from the left.
    fn replace_occurrences(&self, whole: Term, (old, new): (Term, Term), chosen: &mut u32) -> Term {
        if whole == old {
            let is_chosen = *chosen & 1 == 1;
            *chosen >>= 1;
            return if is_chosen { new } else { old };
        }
        let args: Vec<Term> =
            self.args(whole).iter().map(|&arg| self.replace_occurrences(arg, (old, new), chosen)).collect();
        self.apply(self.op(whole), &args)
    }
}
