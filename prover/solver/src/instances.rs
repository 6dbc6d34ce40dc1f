//! Chooses instances of the induction hypotheses and of lemmas, by matching their calls against the facts.

use std::rc::Rc;

use itertools::Itertools;
use specc_kernel::{Op, Term};
use specc_logic::{Binding, Fact, Result};
use specc_vm::Type;

use crate::context::{Hypothesis, Known};
use crate::{Context, Plan, Prover, Role};

const ALL_ROLES: [Role; 4] = [Role::Goal, Role::Given, Role::Appeal, Role::Lemma];
const MAX_BINDINGS: usize = 24;
const MAX_INSTANCES: usize = 60;

impl Prover<'_> {
    /// Whether a term is a call or a division, which arithmetic takes for an unknown.
    fn is_trigger(&self, term: Term) -> bool {
        self.subject(term).is_some() || self.as_division(term).is_some()
    }

    /// The calls in these terms that are worth matching, the most telling first.
    pub(super) fn triggers(&self, terms: &[Term]) -> Vec<Term> {
        let mut calls = self.subterms_where(terms, |term| self.is_trigger(term) && !self.variables(&[term]).is_empty());
        // A division matches almost anything, so it only serves for variables that no call binds.
        let is_call = |call: &Term| self.subject(*call).is_some();
        let bound = self.variables(&calls.iter().copied().filter(is_call).collect_vec());
        calls.retain(|call| is_call(call) || self.variables(&[*call]).iter().any(|variable| !bound.contains(variable)));
        calls.sort_by_key(|&call| (std::cmp::Reverse(self.variables(&[call]).len()), self.weight(call).size));
        calls
    }

    /// Bindings under which as many triggers as possible occur among the terms, a leading one among them.
    fn bindings(&self, leading: &[Term], triggers: &[Term], terms: &[Term]) -> Vec<Binding> {
        let matches = |trigger: Term, known: &Binding| -> Vec<Binding> {
            let similar = terms.iter().filter(|&&term| self.op(term) == self.op(trigger));
            similar.filter_map(|&term| self.match_pattern(trigger, term, known)).collect()
        };
        let mut found: Vec<Binding> = Vec::new();
        for &first in leading {
            let mut partial = matches(first, &Vec::new());
            for &next in triggers {
                let extend = |known: Binding| {
                    let longer = matches(next, &known).into_iter().filter(|b| b.len() > known.len()).collect_vec();
                    if longer.is_empty() { vec![known] } else { longer }
                };
                partial = partial.into_iter().flat_map(extend).take(MAX_BINDINGS).collect();
            }
            for mut binding in partial {
                binding.sort_unstable();
                if found.len() < MAX_BINDINGS && !found.contains(&binding) {
                    found.push(binding);
                }
            }
        }
        // A binding that says less than another only guesses at the rest.
        let says_less = |a: &Binding, b: &Binding| a.len() < b.len() && a.iter().all(|pair| b.contains(pair));
        found.iter().filter(|a| !found.iter().any(|b| says_less(a, b))).cloned().collect()
    }
}

impl Context<'_> {
    /// Adds the instances of the induction hypotheses that the facts in these roles call for.
    pub(super) fn appeal(&mut self, roles: &[Role]) -> Result<bool> {
        let (prover, mut added) = (self.prover, false);
        let terms = if self.hypotheses.is_empty() { Vec::new() } else { self.terms(roles) };
        for hypothesis in self.hypotheses.clone().iter() {
            let mut bindings = prover.bindings(&hypothesis.leading, &hypothesis.triggers, &terms);
            let is_last_resort = roles == ALL_ROLES && self.known.iter().all(|known| known.role != Role::Appeal);
            if bindings.is_empty() || is_last_resort {
                bindings = prover.bindings(&hypothesis.triggers, &hypothesis.triggers, &terms);
            }
            for binding in bindings {
                added |= self.appeal_to(hypothesis, binding)?;
            }
        }
        Ok(added)
    }

    fn appeal_to(&mut self, hypothesis: &Hypothesis, mut binding: Binding) -> Result<bool> {
        let prover = self.prover;
        let implied = hypothesis.defined.iter().map(|&(variable, value)| (variable, prover.replace(value, &binding)));
        binding.extend(implied.collect_vec());
        let granted = prover.induction_hypothesis(&hypothesis.user, &hypothesis.used, &binding)?;
        let [is_smaller, _, _] = prover.operands(granted);
        // The same instance comes up in new words after every split.
        let mut normal = Vec::new();
        for variable in prover.variables(&[hypothesis.used.formula]) {
            normal.push((variable, self.simplify(prover.replace(variable, &binding))?.term));
        }
        let identity = prover.replace(hypothesis.used.formula, &normal);
        if self.instantiated.len() >= MAX_INSTANCES || self.instantiated.contains(&identity) {
            return Ok(false);
        }
        let Some(is_smaller) = self.establish(is_smaller)? else { return Ok(false) };
        self.instantiated.insert(identity);
        self.add(prover.select(prover.assume((granted, true))?, is_smaller)?, Role::Appeal);
        Ok(true)
    }

    /// Proves that a measure falls. Beyond simplification, that may take cases and lemmas about the measure.
    fn establish(&mut self, formula: Term) -> Result<Option<Fact>> {
        let prover = self.prover;
        let simplified = self.simplify(formula)?;
        if let Some(holds) = prover.as_bool(simplified.term) {
            return holds.then(|| prover.proof_of(simplified)).transpose();
        }
        let is_comparison = |term| prover.weight(term).has_ite && prover.op(term) == Op::Le;
        let has_products = self.rows().iter().any(|row| row.is_nonlinear());
        let is_hard = |term| prover.is_trigger(term) || is_comparison(term);
        if !has_products && !prover.any_subterm(simplified.term, is_hard) {
            return Ok(None);
        }
        let mut context = self.branch();
        (context.hypotheses, context.principal) = (Default::default(), None);
        context.keep_only(|known| known.role != Role::Goal && !prover.weight(known.fact.left()).has_ite);
        context.prove(formula, Plan::SHALLOW)
    }

    /// Adds the instances that are only worth their case splits once nothing else helps.
    pub(super) fn instantiate(&mut self) -> Result<bool> {
        let (prover, terms) = (self.prover, self.terms(&ALL_ROLES));
        let mut added = self.appeal(&ALL_ROLES)? | self.appeal_to_parts()?;
        for [dividend, divisor] in terms.iter().filter_map(|&term| prover.as_division(term)) {
            let is_known = prover.as_int(divisor).is_some_and(|divisor| divisor > 0.into());
            if !is_known && self.instantiated.insert(prover.quotient(dividend, divisor)) {
                self.add(prover.division_axiom(dividend, divisor)?[1].clone(), Role::Lemma);
                added = true;
            }
        }
        for lemma in prover.triggered_lemmas() {
            for binding in prover.bindings(&lemma.leading, &lemma.triggers, &terms) {
                let formula = prover.replace(lemma.fact.left(), &binding);
                if binding.len() == lemma.variables
                    && self.instantiated.len() < MAX_INSTANCES
                    && self.instantiated.insert(formula)
                    && !self.shows(formula)?
                {
                    self.add(prover.instance(&lemma.fact, &binding)?, Role::Lemma);
                    added = true;
                }
            }
        }
        Ok(added)
    }

    /// Plain structural induction: the hypothesis for each part of a variable that has been split, all else the same.
    fn appeal_to_parts(&mut self) -> Result<bool> {
        let (prover, mut added) = (self.prover, false);
        for hypothesis in self.hypotheses.clone().iter().filter(|it| it.user.formula == it.used.formula) {
            for variable in prover.variables(&hypothesis.used.measure) {
                let Some(shape) = self.rewrites.get(&variable).map(|fact| fact.right()) else { continue };
                for part in prover.variables(&[shape]).into_iter().filter(|&it| prover.ty(it) == prover.ty(variable)) {
                    let is_covered = |known: &Rc<Known>| known.role == Role::Appeal && known.parts.contains(&part);
                    if prover.ty(part) != Type::Int && !self.known.iter().any(is_covered) {
                        added |= self.appeal_to(hypothesis, vec![(variable, part)])?;
                    }
                }
            }
        }
        Ok(added)
    }

    /// Equates two calls of one function whose arguments arithmetic shows to be equal.
    pub(super) fn equate_arguments(&mut self) -> Result<bool> {
        let prover = self.prover;
        let calls = self.terms(&ALL_ROLES).into_iter().filter(|&term| prover.is_trigger(term)).collect_vec();
        for (index, &a) in calls.iter().enumerate() {
            for &b in calls[..index].iter().filter(|&&b| prover.op(b) == prover.op(a)) {
                if let Some(equation) = self.equate(a, b)?
                    && self.instantiated.insert(prover.eq(a, b))
                {
                    self.add(equation, Role::Lemma);
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// Shows that two different terms with the same head are equal, argument by argument.
    fn equate(&mut self, a: Term, b: Term) -> Result<Option<Fact>> {
        let prover = self.prover;
        let (left, right) = (prover.args(a), prover.args(b));
        let differing = left.iter().copied().zip(right.iter().copied()).filter(|(x, y)| x != y);
        let is_number = |term| prover.ty(term) == Type::Int || prover.is_counted(prover.ty(term));
        let is_alike = |(x, y)| is_number(x) || (prover.is_constructed(x) && prover.op(x) == prover.op(y));
        if !differing.clone().all(is_alike) {
            return Ok(None);
        }
        let equations = differing.map(|(x, y)| if is_number(x) { self.shows_equal(x, y) } else { self.equate(x, y) });
        let Some(equations) = equations.collect::<Result<_>>()? else { return Ok(None) };
        Ok(Some(prover.congruence(a, equations)?).filter(|equation| equation.right() == b))
    }
}
