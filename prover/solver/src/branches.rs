//! Induction over a function that recurses through helpers, with a lemma for each of its branches.
//!
//! Splitting the argument of a merge sort would unfold its helpers into cases without end. Here the argument stays
//! whole, and the result of each recursive call is a variable about which only the claim is known.

use itertools::Itertools;
use specc_kernel::{Op, Term};
use specc_logic::{Binding, Fact, Result, trace};

use crate::{Context, Obligation, Plan, Prover};

const MOST_BRANCHES: usize = 8;

impl Prover<'_> {
    pub(super) fn prove_by_branches(&self, scheme: &Obligation, plan: Plan) -> Result<Option<Fact>> {
        let Some(call) = scheme.principal else { return Ok(None) };
        let Some(f) = self.callee(call) else { return Ok(None) };
        let args = self.args(call);
        let is_general = args.iter().all(|&arg| self.is_variable(arg)) && args.iter().all_unique();
        if !is_general || self.functions.group(f).len() > 1 || !self.recurses_through_helpers(f) {
            return Ok(None);
        }
        let stated = Context::new(self).simplify(scheme.formula)?;
        let Some(unfolding) = self.unfolding_under(stated.term, call)? else { return Ok(None) };
        let branches = self.branches(unfolding.right());
        if branches.len() > MOST_BRANCHES {
            return Ok(None);
        }
        let mut hints = vec![unfolding];
        for (path, result) in branches {
            let Some(lemma) = self.prove_branch(stated.term, call, &path, result, plan)? else { return Ok(None) };
            hints.push(lemma);
        }
        let calls = self.subterms_where(&hints.iter().map(|hint| hint.left()).collect_vec(), |part| self.is_loop(part));
        let obligation = Obligation { formula: stated.term, hints, ..scheme.clone() };
        let Some(mut facts) = self.with_sealed(&calls, || self.induct(&[obligation], 0))? else { return Ok(None) };
        self.transitive(self.proof_of(stated)?, facts.remove(0)).map(Some)
    }

    /// The results of a tree of `if`s, each with the tests that lead to it.
    pub(super) fn branches(&self, body: Term) -> Vec<(Vec<Term>, Term)> {
        let Some([test, then, otherwise]) = self.as_ite(body).filter(|_| self.weight(body).size < 500) else {
            return vec![(Vec::new(), body)];
        };
        let below = |(holds, branch)| {
            let condition = self.formula_of((test, holds));
            self.branches(branch).into_iter().map(move |(path, result)| ([&[condition], &path[..]].concat(), result))
        };
        [(true, then), (false, otherwise)].into_iter().flat_map(below).collect()
    }

    /// That the formula holds of one branch's result, if it holds of the recursive calls in that.
    fn prove_branch(&self, formula: Term, call: Term, path: &[Term], result: Term, plan: Plan) -> Result<Option<Fact>> {
        let recursive = self.subterms_where(&[result], |part| self.op(part) == self.op(call));
        let assumed = recursive.iter().map(|&inner| {
            let arguments: Binding = self.args(call).iter().copied().zip(self.args(inner).iter().copied()).collect();
            self.replace(formula, &arguments)
        });
        let step = self.provided(self.all(&assumed.collect::<Vec<_>>()), self.replace(formula, &[(call, result)]));
        let results: Binding = recursive.iter().map(|&inner| (self.fresh(self.ty(inner)), inner)).collect();
        let variables: Binding = results.iter().map(|&(variable, inner)| (inner, variable)).collect();
        let is_match = |test| self.any_subterm(test, |part| matches!(self.op(part), Op::Is(_)));
        let needs_matches = recursive.is_empty() || self.any_subterm(step, |part| self.is_matched_field(part));
        let path: Vec<Term> = path.iter().copied().filter(|&test| needs_matches || !is_match(test)).collect();
        let conjecture = self.replace(self.provided(self.all(&path), step), &variables);
        if !self.survives_tests(conjecture)? {
            return Ok(None);
        }
        trace!("one branch: {}", self.show(conjecture));
        Context::new(self).prove(conjecture, plan)?.map(|lemma| self.instance(&lemma, &results)).transpose()
    }
}
