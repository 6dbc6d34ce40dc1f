//! What a term about a list becomes when the list is empty, or has one more element at its front.

use specc_kernel::{Op, Term};
use specc_vm::{Arith, DataId, FuncId};

use crate::meter::{Result, refuse};
use crate::source::Workspace;

const DEEPEST: u32 = 12;

/// The variables for what is still to come, and for the element before that.
#[derive(Clone, Copy)]
pub struct List {
    pub id: DataId,
    pub rest: Term,
    pub next: Term,
}

impl List {
    pub fn occurs_in(self, workspace: &Workspace, term: Term) -> bool {
        workspace.contains(term, self.rest)
    }

    pub fn empty(self, workspace: &Workspace) -> Term {
        workspace.apply(Op::Construct(self.id, 0), &[])
    }

    /// The term with the next element in front of the rest.
    pub fn extended(self, workspace: &Workspace, term: Term) -> Term {
        workspace.replace(term, &[(self.rest, workspace.apply(Op::Construct(self.id, 1), &[self.next, self.rest]))])
    }

    /// Unfolds calls until each is a recursion on a list of which nothing is known. Nothing is proved here.
    pub fn unfolded(self, workspace: &Workspace, term: Term) -> Result<Term> {
        self.unfolded_within(workspace, term, DEEPEST)
    }

    fn unfolded_within(self, workspace: &Workspace, term: Term, depth: u32) -> Result<Term> {
        workspace.transform(term, |part| self.at_head(workspace, part, depth))
    }

    fn at_head(self, workspace: &Workspace, term: Term, depth: u32) -> Result<Term> {
        workspace.tick(50)?;
        let args = workspace.args(term);
        let inspected: Vec<usize> = match workspace.op(term) {
            Op::Field(tag, _) if matches!(workspace.op(args[0]), Op::Construct(_, other) if other != tag) => {
                return Ok(workspace.default_value(workspace.ty(term)).unwrap_or(term));
            }
            Op::Field(..) | Op::Is(_) => vec![0],
            Op::Value(f) if workspace.functions.is_recursive(f) => {
                let mut gated = workspace.gated_positions(f)?;
                gated.retain(|&index| workspace.functions.is_inductive(workspace.ty(args[index])));
                gated
            }
            Op::Value(f) if !workspace.program()[f].is_opaque() && !args.is_empty() => {
                return self.inlined(workspace, f, term, depth);
            }
            _ => return folded(workspace, term),
        };
        for &index in &inspected {
            if let Some([test, then, otherwise]) = workspace.as_ite(args[index]) {
                let [then, otherwise] = [then, otherwise]
                    .map(|arg| self.at_head(workspace, workspace.with_argument(term, index, arg), depth));
                return folded(workspace, workspace.ite(test, then?, otherwise?));
            }
        }
        match workspace.callee(term) {
            Some(f)
                if !inspected.is_empty() && inspected.iter().all(|&index| workspace.is_constructed(args[index])) =>
            {
                self.inlined(workspace, f, term, depth)
            }
            _ => Ok(workspace.computed(term)),
        }
    }

    fn inlined(self, workspace: &Workspace, f: FuncId, call: Term, depth: u32) -> Result<Term> {
        let Some(depth) = depth.checked_sub(1) else { return refuse("unfolding does not come to an end") };
        let body = workspace.at(workspace.rerolled(workspace.equations(f)?.value), f, &workspace.args(call));
        // Branches that are not taken go first: they may unfold for ever.
        let body = workspace.transform(body, |part| Ok(workspace.computed(part)))?;
        self.unfolded_within(workspace, body, depth)
    }
}

/// A term without what is plainly needless at its head.
pub fn folded(workspace: &Workspace, term: Term) -> Result<Term> {
    let term = workspace.computed(term);
    let is = |term, number: i32| term == workspace.int(number);
    Ok(match (workspace.op(term), &*workspace.args(term)) {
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
                        plainer => workspace.transform(plainer, |part| folded(workspace, part)),
                    };
                    let plainer = workspace.ite(test, knowing(then, true)?, knowing(otherwise, false)?);
                    if plainer == term { term } else { folded(workspace, plainer)? }
                }
            }
        }
        _ => term,
    })
}
