//! Loop unrolling: a recursion that calls itself through a loop over a few constants makes those calls one by one.
//!
//! ```text
//! before  f(n) = if n <= 0 { 1 } else { sum([f(n - k) for k in 1..=3]) }
//! after   f(n) = if n <= 0 { 1 } else { f(n - 1) + f(n - 2) + f(n - 3) }
//! ```
//!
//! It takes only functions of integers and about a dozen turns, and saves little until tupling or powering follows.

use specc_kernel::Term;
use specc_program::Decline::Needs;
use specc_program::{Draft, Outcome, Unfolder, Version, Workspace};
use specc_vm::{FuncId, Type};

use crate::Transformation;

const MOST_UNROLLED: usize = 14;
const FORM: &str = "a function of integers that calls itself in a loop over a few constants";

pub struct Unrolling;

impl Transformation for Unrolling {
    const NAME: &str = "loop unrolling";
    const LOWERS_GROWTH: bool = false;

    fn propose(workspace: &mut Workspace, base: &Version, host: FuncId) -> Outcome<Version> {
        let (group, params) = (workspace.functions.group(host), workspace.named_parameters(host));
        Needs(FORM).unless(group.len() > 1 && params.iter().all(|&param| workspace.ty(param) == Type::Int))?;
        let is_partner = |part| workspace.callee(part).is_some_and(|f| f != host && group.contains(&f));
        let is_spelt_out = |&call: &Term| {
            let gated = workspace.gated_positions(workspace.called(call)).unwrap_or_default();
            gated.into_iter().all(|position| workspace.is_value(workspace.args(call)[position]))
        };
        let own = workspace.call(host, &params);
        let mut body = Unfolder::cautious(workspace).unfold(own)?;
        for _ in 0..MOST_UNROLLED {
            let partners = workspace.subterms_where(&[body], is_partner);
            Needs(FORM).unless(partners.iter().all(is_spelt_out))?;
            let Some(&call) = partners.first() else {
                let mut draft = Draft::default();
                draft.replace(workspace, host, &params, body);
                let step = format!("loop unrolling: the calls of {} one by one", workspace.phrase(own)?);
                return draft.commit(workspace, base, step);
            };
            let unfolded = workspace.replace(body, &[(call, workspace.body_at(call)?)]);
            body = Unfolder::cautious(workspace).normalise(unfolded)?;
        }
        Err(Needs(FORM))
    }
}
