//! Bounds the sizes of what functions return, so that a bound need not compute it.

use itertools::Itertools;
use specc_kernel::{Op, Term};
use specc_logic::{Fact, Result};
use specc_program::Workspace;
use specc_solver::Effort;
use specc_vm::FuncId;

use super::Bounds;
use super::fit::{Requirement, fit};
use super::sharing::prove_by_sharing;

impl Bounds {
    /// A limit with each size of a result replaced by a bound on it in terms of the arguments, as far as one is known.
    pub(super) fn without_results(&mut self, workspace: &mut Workspace, mut limit: Term) -> Result<Term> {
        for _ in 0..8 {
            limit = workspace.simplified(self.in_each_branch(workspace, limit))?;
            let mut images = Vec::new();
            for size in workspace.subterms(&[limit]) {
                let Some(call) = self.measured_call(workspace, size) else { continue };
                let f = workspace.called(call);
                let general = workspace.replace(size, &[(call, workspace.general_call(f))]);
                if !self.results.contains_key(&workspace.general_call(f)) {
                    self.bound_results(workspace, f)?;
                }
                let bound = *self.results.entry(general).or_default();
                images.extend(bound.map(|bound| (size, workspace.at(bound, f, &workspace.args(call)))));
            }
            if images.is_empty() {
                break;
            }
            limit = workspace.replace(limit, &images);
        }
        Ok(limit)
    }

    /// Takes the size of each `if` in its branches.
    fn in_each_branch(&self, workspace: &Workspace, limit: Term) -> Term {
        workspace.replace_with(limit, |size| {
            workspace.callee(size).filter(|&f| self.is_counter(f))?;
            let [test, then, otherwise] = workspace.as_ite(workspace.args(size)[0])?;
            let branch = |data| self.in_each_branch(workspace, workspace.with_argument(size, 0, data));
            Some(workspace.ite(test, branch(then), branch(otherwise)))
        })
    }

    /// Bounds the lengths of the lists that one loop of a body hands to another.
    pub fn learn_sizes_in(&mut self, workspace: &mut Workspace, body: Term) -> Result<()> {
        let loops = |call| workspace.callee(call).is_some_and(|f| workspace.functions.loops(f));
        let calls = workspace.subterms_where(&[body], loops);
        for arg in calls.into_iter().flat_map(|call| workspace.args(call).to_vec()).collect_vec() {
            if workspace.is_loop(arg) && workspace.functions.is_inductive(workspace.ty(arg)) {
                let size = self.sizes_of(workspace, arg)?[0];
                if self.known_size(workspace, size).is_none() {
                    self.without_results(workspace, size)?;
                }
            }
        }
        Ok(())
    }

    /// Tries to prove that a loop returns no more elements than a limit, which is over the variables of its call.
    pub fn learn_length(&mut self, workspace: &mut Workspace, call: Term, limit: Term) -> Result<()> {
        let f = workspace.called(call);
        let renaming = workspace.args(call).iter().copied().zip(workspace.parameters(f)).collect_vec();
        let [call, limit] = [call, limit].map(|term| workspace.replace(term, &renaming));
        let size = self.sizes_of(workspace, call)?[0];
        let formula = workspace.provided(workspace.domain_of(f)?, workspace.le(size, limit));
        if workspace.survives_tests(formula)?
            && let Some(lemmas) = workspace.prove_in_one_step(&[(call, formula)], Effort::QUICK)?
        {
            self.results.insert(size, Some(limit));
            workspace.learn(&lemmas[0])?;
        }
        Ok(())
    }

    /// The bound that has been found on the size of a result, over the arguments.
    pub(super) fn known_size(&self, workspace: &Workspace, size: Term) -> Option<Term> {
        let call = self.measured_call(workspace, size)?;
        let f = workspace.called(call);
        let general = workspace.replace(size, &[(call, workspace.general_call(f))]);
        Some(workspace.at((*self.results.get(&general)?)?, f, &workspace.args(call)))
    }

    /// The recursive call whose result, or a part of whose result, the term counts.
    fn measured_call(&self, workspace: &Workspace, size: Term) -> Option<Term> {
        workspace.callee(size).filter(|&f| self.is_counter(f))?;
        let mut counted = workspace.args(size)[0];
        while let (Op::Field(..), &[record]) = (workspace.op(counted), &*workspace.args(counted))
            && workspace.is_record(workspace.ty(record))
        {
            counted = record;
        }
        workspace.is_loop(counted).then_some(counted)
    }

    /// Bounds all sizes of the results of a recursive group in one induction, since they may depend on each other.
    fn bound_results(&mut self, workspace: &mut Workspace, f: FuncId) -> Result<()> {
        let mut members = Vec::new();
        let group = workspace.functions.group(f);
        // The call itself marks the group as visited.
        self.results.extend(group.iter().map(|&member| (workspace.general_call(member), None)));
        for &member in group.iter() {
            let sizes = self.sizes_of_parts(workspace, &[workspace.general_call(member)])?;
            let one = vec![workspace.int(1)];
            let features = [one, self.data_sizes(workspace, member)?, self.integer_sizes(workspace, member)?].concat();
            // The callees' results come first.
            let builds = |part| workspace.is_loop(part) && !workspace.is_flat(workspace.ty(part));
            for call in workspace.subterms_where(&[workspace.definition(member)?.body], builds) {
                for size in self.sizes_of(workspace, call)? {
                    self.without_results(workspace, size)?;
                }
            }
            members.push((workspace.domain_of(member)?, sizes, features));
        }
        for (is_generous, is_shallow) in [(false, false), (true, false), (false, true), (true, true)] {
            let (mut formulas, mut bounds) = (Vec::new(), Vec::new());
            for (domain, sizes, features) in &members {
                let mut claims = Vec::new();
                for &size in sizes.iter().unique_by(|&&size| if is_shallow { workspace.args(size)[0] } else { size }) {
                    if let Some(bound) = fit_result(workspace, *domain, size, features, is_generous)? {
                        claims.push(workspace.le(size, bound));
                        bounds.push((size, Some(bound)));
                    }
                }
                formulas.extend((!claims.is_empty()).then(|| workspace.provided(*domain, workspace.all(&claims))));
            }
            if let Some(lemmas) = prove_sizes(workspace, f, &formulas, bounds.first().and_then(|&(_, bound)| bound))? {
                self.results.extend(bounds);
                return lemmas.iter().try_for_each(|lemma| learn_size(workspace, &group, lemma));
            }
        }
        Ok(())
    }
}

/// Arithmetic keeps the lemma, and a stuck case gets it only where the call occurs. Any other length would match too.
fn learn_size(workspace: &Workspace, group: &[FuncId], lemma: &Fact) -> Result<()> {
    workspace.with_passing_lemmas(|| workspace.learn(lemma))?;
    let calls = group.iter().map(|&f| workspace.general_call(f)).filter(|&call| workspace.contains(lemma.left(), call));
    calls.for_each(|call| workspace.learn_about(call, lemma.clone()));
    Ok(())
}

/// Proves one formula for each member of a group, by induction on the given size where the input is shared out.
fn prove_sizes(workspace: &Workspace, f: FuncId, formulas: &[Term], size: Option<Term>) -> Result<Option<Vec<Fact>>> {
    if let Some(size) = size
        && workspace.functions.group(f).len() == 1
        && workspace.recurses_through_helpers(f)
        && let Some(lemma) = prove_by_sharing(workspace, f, workspace.consequent(formulas[0]), size)?
    {
        return Ok(Some(vec![lemma]));
    }
    let effort = Effort { depth: 1, ..Effort::QUICK };
    if formulas.is_empty() { Ok(None) } else { workspace.prove_together(formulas, effort) }
}

/// A linear or quadratic bound on a size. A generous one allows for branches that the samples never took.
fn fit_result(
    workspace: &Workspace,
    domain: Term,
    size: Term,
    features: &[Term],
    is_generous: bool,
) -> Result<Option<Term>> {
    let product = |pair: Vec<&Term>| workspace.tidy(workspace.mul(*pair[0], *pair[1]));
    let products = features.iter().combinations_with_replacement(2).map(product);
    for supplies in [features.to_vec(), products.collect::<Result<_>>()?] {
        let requirement = Requirement { domain, supplies: supplies.clone(), demand: size };
        let Some(&[mut bound]) = fit(workspace, &[requirement], &vec![supplies])?.as_deref() else { continue };
        for &feature in features[1..].iter().filter(|_| is_generous) {
            if !workspace.contains(bound, feature) {
                bound = workspace.add(bound, feature);
            }
        }
        return workspace.tidy(bound).map(Some);
    }
    Ok(None)
}
