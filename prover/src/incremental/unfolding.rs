//! What a term about a list becomes when the list is empty, or has one more element at its front.

use specc_kernel::{Op, Term};
use specc_logic::Result;
use specc_program::{Unfolder, Workspace};
use specc_verify::Spec;
use specc_vm::{Arith, DataId, Type};

/// The variables for what is still to come, and for the element before that.
#[derive(Clone, Copy)]
pub struct List {
    pub id: DataId,
    pub rest: Term,
    pub next: Term,
}

impl List {
    pub fn taken_by(workspace: &Workspace, spec: &Spec) -> Option<List> {
        let [rest] = spec.parameters(workspace)[..] else { return None };
        let Type::Data(id) = workspace.ty(rest) else { return None };
        Some(List { id, rest, next: workspace.named_variable("x", workspace.element_of(Type::Data(id))?) })
    }

    pub fn occurs_in(self, workspace: &Workspace, term: Term) -> bool {
        workspace.contains(term, self.rest)
    }

    /// The term when nothing more comes.
    pub fn ended(self, workspace: &Workspace, term: Term) -> Term {
        workspace.replace(term, &[(self.rest, workspace.apply(Op::Construct(self.id, 0), &[]))])
    }

    /// The term with the next element in front of the rest.
    pub fn extended(self, workspace: &Workspace, term: Term) -> Term {
        workspace.replace(term, &[(self.rest, workspace.apply(Op::Construct(self.id, 1), &[self.next, self.rest]))])
    }

    /// Unfolds calls until each is a recursion on a list of which nothing is known. Nothing is proved here.
    pub fn unfolded(self, workspace: &Workspace, term: Term) -> Result<Term> {
        folded_throughout(workspace, Unfolder::thorough(workspace).normalise(term)?)
    }
}

/// A term without what is plainly needless at its head.
pub fn folded(workspace: &Workspace, term: Term) -> Result<Term> {
    let term = workspace.computed(term);
    let is = |term, number: i32| term == workspace.int(number);
    Ok(match (workspace.op(term), &*workspace.args(term)) {
        (Op::Field(tag, _), &[data]) if matches!(workspace.op(data), Op::Construct(_, other) if other != tag) => {
            workspace.default_value(workspace.ty(term)).unwrap_or(term)
        }
        (Op::Arith(Arith::Add), &[zero, other] | &[other, zero]) if is(zero, 0) => other,
        (Op::Arith(Arith::Sub), &[other, zero]) if is(zero, 0) => other,
        (Op::Arith(Arith::Mul), &[one, other] | &[other, one]) if is(one, 1) => other,
        (Op::Arith(Arith::Mul), &[zero, _] | &[_, zero]) if is(zero, 0) => zero,
        (Op::Ite, &[test, then, otherwise]) => {
            match (workspace.as_bool(then), workspace.as_bool(otherwise), workspace.as_negation(test)) {
                (Some(true), Some(false), _) => test,
                (_, _, Some(denied)) => folded(workspace, workspace.ite(denied, otherwise, then))?,
                _ => {
                    let knowing = |branch, holds| match workspace.replace(branch, &[(test, workspace.bool(holds))]) {
                        same if same == branch => Ok(branch),
                        plainer => folded_throughout(workspace, plainer),
                    };
                    let plainer = workspace.ite(test, knowing(then, true)?, knowing(otherwise, false)?);
                    if plainer == term { term } else { folded(workspace, plainer)? }
                }
            }
        }
        _ => term,
    })
}

pub fn folded_throughout(workspace: &Workspace, term: Term) -> Result<Term> {
    workspace.transform(term, |part| folded(workspace, part))
}
