//! What is known of the members of a list that a recursion builds and then goes through, as in `map(0..n, |k| f(k))`.

use itertools::Itertools;
use specc_kernel::Term;
use specc_logic::Result;
use specc_program::Workspace;
use specc_vm::{FuncId, Type};

use super::{prove_along, said_of};
use crate::houdini::Chains;

/// The tests that every number of a list is at least a limit, and at most one.
#[derive(Clone, Copy)]
pub struct MemberLimits([FuncId; 2]);

impl MemberLimits {
    /// The tests, if some function of a recursive group hands a list of numbers that a loop has built to another.
    pub fn needed_by(workspace: &mut Workspace, functions: &[FuncId]) -> Result<Option<MemberLimits>> {
        let holds_numbers = |&list: &Term| workspace.element_of(workspace.ty(list)) == Some(Type::Int);
        let Some(list) = built_lists(workspace, functions)?.into_iter().find(holds_numbers) else { return Ok(None) };
        let text = "prelude::all_at_least(a, 0) && prelude::all_at_most(a, 0)";
        let both = workspace.expression(text, &[workspace.fresh(workspace.ty(list))], Type::Bool)?;
        workspace.admit_all_in(both)?;
        let tests = workspace.subterms(&[both]).into_iter().filter_map(|part| workspace.callee(part));
        Ok(tests.collect_array().map(MemberLimits))
    }

    /// For each end and each number, ever weaker limits near that number.
    pub fn guesses(self, workspace: &Workspace, list: Term, numbers: &[Term]) -> Result<Chains> {
        let mut chains = Chains::new();
        for (&number, (test, gaps)) in numbers.iter().cartesian_product(self.0.into_iter().zip([[1, 0], [-1, 0]])) {
            let limit =
                |gap| Ok(workspace.call(test, &[list, workspace.tidy(workspace.add(number, workspace.int(gap)))?]));
            if workspace.program()[test].params()[0] == workspace.ty(list) {
                chains.push(gaps.into_iter().map(limit).collect::<Result<_>>()?);
            }
        }
        Ok(chains)
    }
}

/// The calls whose lists the functions of a recursive group hand to one another, and those that these are made from.
fn built_lists(workspace: &Workspace, functions: &[FuncId]) -> Result<Vec<Term>> {
    let mut handed = Vec::new();
    for &f in functions {
        let definition = workspace.definition(f)?;
        let onward = definition.recursive_calls.iter().filter(|&&call| workspace.callee(call) != Some(f));
        handed.extend(onward.flat_map(|&call| workspace.args(call).to_vec()));
    }
    let is_built = |part| {
        let is_apart = workspace.callee(part).is_some_and(|f| !functions.contains(&f));
        is_apart && workspace.is_loop(part) && workspace.is_list(workspace.ty(part))
    };
    Ok(workspace.subterms_where(&handed, is_built))
}

/// Learns how the members of each such list lie to the numbers that it is built from, and which conditions on lists
/// its builder keeps.
pub fn learn_about_members(
    workspace: &Workspace,
    functions: &[FuncId],
    limits: Option<MemberLimits>,
    conditions: &[Term],
) -> Result<()> {
    let builders = built_lists(workspace, functions)?.into_iter().filter_map(|list| workspace.callee(list));
    for f in builders.unique() {
        let (params, limit) = (workspace.parameters(f), workspace.fresh(Type::Int));
        let built = workspace.call(f, &params);
        let of_type = |ty| params.iter().copied().filter(move |&param| workspace.ty(param) == ty);
        let mut options = Vec::new();
        let mut kept = conditions.iter().filter_map(|&condition| said_of(workspace, condition, built)).collect_vec();
        let tests = limits.filter(|_| workspace.element_of(workspace.ty(built)) == Some(Type::Int));
        for (test, is_upper) in tests.into_iter().flat_map(|limits| limits.0).zip([false, true]) {
            let is_within = workspace.call(test, &[built, limit]);
            let beyond = |number, gap| match is_upper {
                true => workspace.le(workspace.sub(number, workspace.int(gap)), limit),
                false => workspace.le(limit, workspace.add(number, workspace.int(gap))),
            };
            let laws = |number| [1, 0].map(|gap| workspace.implies(beyond(number, gap), is_within)).to_vec();
            options.extend(of_type(Type::Int).map(laws));
            kept.push(is_within);
        }
        for (list, &condition) in of_type(workspace.ty(built)).cartesian_product(&kept) {
            options.push(vec![workspace.implies(workspace.replace(condition, &[(built, list)]), condition)]);
        }
        for laws in options {
            let strongest = laws.into_iter().find_map(|law| prove_along(workspace, law, built).transpose());
            strongest.into_iter().try_for_each(|lemma| workspace.learn(&lemma?))?;
        }
    }
    Ok(())
}
