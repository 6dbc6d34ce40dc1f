//! The prelude's functions on one type of list.

use itertools::Itertools;
use specc_kernel::{Op, Term};
use specc_logic::{OrRefuse, Result};
use specc_program::Workspace;
use specc_solver::Effort;
use specc_vm::{FuncId, Type};

#[derive(Clone, Copy)]
pub struct Lists {
    len: FuncId,
    drop: FuncId,
}

impl Lists {
    pub fn of(workspace: &mut Workspace, list: Term) -> Result<Lists> {
        let text = "prelude::len(prelude::drop(a, b))";
        let call = workspace.expression(text, &[list, workspace.fresh(Type::Int)], Type::Int)?;
        workspace.admit_all_in(call)?;
        let [len, drop] = [call, workspace.args(call)[0]].map(|call| workspace.called(call));
        Ok(Lists { len, drop })
    }

    /// The same, for a list that the recursion walks along.
    pub fn walked(workspace: &mut Workspace, list: Term) -> Result<Lists> {
        let lists = Lists::of(workspace, list)?;
        let (count, empty) = (workspace.fresh(Type::Int), workspace.empty_list(workspace.ty(list)));
        let rest = lists.drop(workspace, list, count);
        learn_law(workspace, &[workspace.le(lists.len(workspace, list), count)], rest, empty)?;
        learn_law(workspace, &[workspace.le(count, workspace.int(0))], rest, list)?;
        Ok(lists)
    }

    pub fn len(self, workspace: &Workspace, list: Term) -> Term {
        workspace.call(self.len, &[list])
    }

    pub fn drop(self, workspace: &Workspace, list: Term, count: Term) -> Term {
        if count == workspace.int(0) { list } else { workspace.call(self.drop, &[list, count]) }
    }

    pub fn is_drop(self, workspace: &Workspace, term: Term) -> bool {
        workspace.callee(term) == Some(self.drop)
    }

    /// How many elements are dropped from a list to leave a suffix that is computed from it.
    pub fn distance(self, workspace: &Workspace, list: Term, suffix: Term) -> Result<Option<Term>> {
        if suffix == list {
            return Ok(Some(workspace.int(0)));
        }
        let Some(longer) = longer_list(workspace, suffix) else { return Ok(None) };
        let further = match workspace.op(suffix) {
            Op::Field(..) => workspace.int(1),
            _ if self.is_drop(workspace, suffix) => {
                workspace.min(workspace.max(workspace.args(suffix)[1], workspace.int(0)), self.len(workspace, longer))
            }
            _ => workspace.sub(self.len(workspace, longer), self.len(workspace, suffix)),
        };
        self.distance(workspace, list, longer)?.map(|near| workspace.tidy(workspace.add(near, further))).transpose()
    }
}

/// The list that a tail or a call is taken from.
pub fn longer_list(workspace: &Workspace, suffix: Term) -> Option<Term> {
    matches!(workspace.op(suffix), Op::Field(..) | Op::Value(_)).then_some(())?;
    workspace.args(suffix).iter().copied().filter(|&arg| workspace.ty(arg) == workspace.ty(suffix)).exactly_one().ok()
}

/// A list, the one that it is taken from, and so on.
pub fn longer_lists(workspace: &Workspace, suffix: Term) -> impl Iterator<Item = Term> {
    std::iter::successors(Some(suffix), move |&list| longer_list(workspace, list))
}

pub fn nth(workspace: &mut Workspace, list: Type) -> Result<FuncId> {
    let element = workspace.element_of(list).expect("it is a list");
    let operands = [list, Type::Int, element].map(|ty| workspace.fresh(ty));
    let call = workspace.expression("prelude::nth(a, b, c)", &operands, element)?;
    Ok(workspace.called(call))
}

pub fn conditional_equation(workspace: &Workspace, conditions: &[Term], left: Term, right: Term) -> Term {
    conditions.iter().rfold(workspace.eq(left, right), |law, &condition| workspace.implies(condition, law))
}

/// Proves a conditional equation, and rewrites with it from left to right.
pub fn learn_law(workspace: &Workspace, conditions: &[Term], left: Term, right: Term) -> Result<()> {
    let law = conditional_equation(workspace, conditions, left, right);
    let law = workspace.prove(law, Effort { depth: 0, ..Effort::NORMAL })?;
    workspace.learn_directed(&law.or_refuse("what its table holds was not proved")?)
}
