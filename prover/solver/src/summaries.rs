//! Says what the functions of one program return in the words of another, from runs of both.
//!
//! A fast version seldom keeps the state of its spec. It keeps two lists for one, or a height and a verdict in one
//! number. The equation that relates the two is the induction hypothesis that the claim itself is too weak to be.

use itertools::Itertools;
use specc_kernel::{Op, Term};
use specc_logic::{Bank, Binding, MILLISECOND, Operator, Result, Scale};
use specc_vm::{FuncId, Type};

use crate::Prover;

const GUESSING: u64 = 60 * MILLISECOND;
const FIRST_SAMPLES: usize = 16;
const MOST_GUESSES: usize = 12;
const LARGEST_SUMMARY: usize = 9;
const LARGEST_CASE: usize = 4;

impl Prover<'_> {
    /// Learns a law for each recursion that only `ours` reaches, and says whether there was any.
    pub(super) fn learn_summaries(&self, ours: Term, theirs: Term) -> Result<bool> {
        let [ours, theirs] = [ours, theirs].map(|side| self.functions.reachable(&self.functions_in(side)));
        let is_own = |&f: &FuncId| self.functions.is_recursive(f) && !theirs.contains(&f);
        let mut has_learned = false;
        for f in ours.iter().copied().filter(is_own).sorted_by_key(|&f| self.functions.rank(f)) {
            if !self.is_total(f)? || self.functions.is_operator(f) {
                continue;
            }
            let mut words = Vec::new();
            for g in theirs.iter().chain(&ours).copied().unique() {
                let reached = self.functions.reachable(&[g]);
                let is_word = reached.iter().any(|&h| self.functions.is_recursive(h)) && !reached.contains(&f);
                words.extend((is_word && self.is_total(g)?).then_some(g));
            }
            let is_theirs = |g: FuncId| theirs.contains(&g) && !ours.contains(&g) && !self.functions.is_operator(g);
            for (call, seeds) in self.calls_to_summarise(f)? {
                let Some(form) = self.summary(call, &seeds, &words)? else { continue };
                if self.functions_in(form).into_iter().any(is_theirs)
                    && let Some(lemma) = self.prove_aside(self.eq(call, form))?
                {
                    self.learn_both_ways(&lemma)?;
                    has_learned = true;
                    break;
                }
            }
        }
        Ok(has_learned)
    }

    /// The general call, and then each recursive call that puts something into a collection, which may be said in terms
    /// of the collection as it was. Each comes with the terms that its summary is made of.
    fn calls_to_summarise(&self, f: FuncId) -> Result<Vec<(Term, Vec<Term>)>> {
        let (definition, params) = (self.definition(f)?, self.parameters(f));
        let mut calls = vec![(self.general_call(f), [params.clone(), self.literals_of(f)?].concat())];
        for &next in definition.recursive_calls.iter().filter(|&&next| self.callee(next) == Some(f)) {
            let selections = self.outermost(next, |part| matches!(self.op(part), Op::Field(..)));
            let named: Binding = selections.into_iter().map(|part| (part, self.fresh(self.ty(part)))).collect();
            let next = self.replace(next, &named);
            let updated = self.args(next).iter().positions(|&arg| !self.is_variable(arg)).exactly_one().ok();
            if let Some(position) = updated.filter(|&at| matches!(self.ty(params[at]), Type::Data(_))) {
                let before = self.with_argument(next, position, params[position]);
                let others = self.variables(&[next]).into_iter().filter(|&variable| variable != params[position]);
                calls.push((next, others.chain([before]).collect()));
            }
        }
        Ok(calls)
    }

    /// A term that agrees with the target on tests: part by part for a record, and else in one piece or in two cases.
    fn summary(&self, target: Term, seeds: &[Term], words: &[FuncId]) -> Result<Option<Term>> {
        if let Type::Data(id) = self.ty(target)
            && self.is_record(self.ty(target))
        {
            let fields = self.args(self.rebuilt(id, 0, target));
            let forms: Result<Option<Vec<_>>> = fields.iter().map(|&it| self.summary(it, seeds, words)).collect();
            return Ok(forms?.map(|forms| self.apply(Op::Construct(id, 0), &forms)));
        }
        let (always, variables) = (self.bool(true), self.variables(&[target]));
        if let Some(form) = self.form_where(always, target, (seeds, words), LARGEST_SUMMARY)? {
            return Ok(Some(form));
        }
        for &f in words.iter().filter(|&&f| self.program()[f].result == Type::Bool) {
            for test in self.calls_on(f, &variables) {
                if let Some(then) = self.form_where(test, target, (seeds, words), LARGEST_CASE)?
                    && let Some(otherwise) = self.form_where(self.not(test), target, (seeds, words), LARGEST_CASE)?
                {
                    return Ok(Some(self.ite(test, then, otherwise)));
                }
            }
        }
        Ok(None)
    }

    /// The cheapest term over the seeds and the words that agrees with the target wherever the condition holds.
    pub(super) fn form_where(
        &self,
        condition: Term,
        target: Term,
        (seeds, words): (&[Term], &[FuncId]),
        cost: usize,
    ) -> Result<Option<Term>> {
        let mut operators = words.iter().map(|&f| Operator::Symbol(Op::Value(f))).collect_vec();
        match self.ty(target) {
            Type::Int => operators.extend([Operator::ADD, Operator::SUB, Operator::MUL, Operator::Max, Operator::Min]),
            Type::Bool => operators.extend([Operator::And, Operator::Or, Operator::Not]),
            Type::Data(id) => {
                let constructors = (0..).zip(&self.program()[id].constructors).filter(|(_, it)| !it.fields.is_empty());
                operators.extend(constructors.map(|(tag, _)| Operator::Symbol(Op::Construct(id, tag))));
            }
            Type::Opaque(_) => {}
        }
        let types = seeds.iter().map(|&seed| self.ty(seed)).unique().collect_vec();
        let joins = self.operators_on(&types).into_iter().filter(|f| !words.contains(f));
        operators.extend(joins.map(|f| Operator::Symbol(Op::Value(f))));
        self.within(GUESSING, || {
            let mut samples = self.samples_where(condition, &[target], Scale::SMALL, FIRST_SAMPLES)?;
            // The bank keeps one term for each behaviour, so a wrong guess means that it needs another sample.
            for _ in 0..MOST_GUESSES {
                let accept = &mut |guess| Ok(!self.contains(guess, target));
                let Some(guess) = Bank::search(self, target, (seeds, &operators), &mut samples, cost, accept)? else {
                    break;
                };
                match self.counterexample(self.provided(condition, self.eq(target, guess)), 400)? {
                    Some(sample) => samples.push(sample),
                    None => return Ok(Some(guess)),
                }
            }
            Ok(None)
        })
    }

    /// Each call of a function on distinct ones of these variables.
    pub(super) fn calls_on(&self, f: FuncId, variables: &[Term]) -> impl Iterator<Item = Term> {
        let params = self.program()[f].params();
        let fits = move |args: &Vec<Term>| args.iter().map(|&arg| self.ty(arg)).eq(params.iter().copied());
        variables.iter().copied().permutations(params.len()).filter(fits).map(move |args| self.call(f, &args))
    }

    /// The constants in the body of a function.
    pub(super) fn literals_of(&self, f: FuncId) -> Result<Vec<Term>> {
        Ok(self.subterms_where(&[self.definition(f)?.body], |part| self.is_value(part)))
    }
}
