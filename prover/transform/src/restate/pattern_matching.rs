//! Pattern matching: a recursion that takes its list apart by calls matches on it instead.
//!
//! ```text
//! before  f(xs) = if xs == [] { 0 } else { first(xs, 0) + f(drop(xs, 1)) }
//! after   f(xs) = match xs { [] => 0, [x, ..rest] => x + f(rest) }
//! ```
//!
//! Each call must be on the tail of that list, and none may be made when it is empty.

use specc_kernel::Op;
use specc_program::Decline::Needs;
use specc_program::{Decline, Draft, Outcome, Unfolder, Version, Workspace};
use specc_vm::FuncId;

use crate::Transformation;

const NO_WALK: Decline = Needs("a recursion that goes to the tail of a list without matching on it");

pub struct PatternMatching;

impl Transformation for PatternMatching {
    const NAME: &str = "pattern matching";
    const LOWERS_GROWTH: bool = false;

    fn propose(workspace: &mut Workspace, base: &Version, host: FuncId) -> Outcome<Version> {
        NO_WALK.unless(workspace.functions.group(host).len() == 1 && !workspace.definition(host)?.is_structural)?;
        let (params, body) = workspace.view(host)?;
        let own = workspace.call(host, &params);
        let lists = params.iter().copied().filter(|&param| workspace.is_list(workspace.ty(param)));
        let matching = NO_WALK.unless_any(lists, |xs| {
            let fields @ [head, tail] = [0, 1].map(|index| workspace.field(1, index, xs));
            let on = |term, list| workspace.replace(term, &[(xs, list)]);
            let is_call_or_test = |part| matches!(workspace.op(part), Op::Value(_) | Op::Le | Op::Eq);
            let step = workspace.transform(workspace.knowing(xs, 1, body)?, |part| {
                if !is_call_or_test(part) || workspace.variables(&[part]) != [xs] {
                    return Ok(workspace.computed(part));
                }
                let plain = Unfolder::thorough(workspace).normalise(on(part, workspace.cons(head, tail)))?;
                Ok(if fields.contains(&plain) || workspace.is_value(plain) { plain } else { part })
            })?;
            let calls = workspace.subterms_where(&[step], |part| workspace.callee(part) == Some(host));
            NO_WALK.unless(!calls.is_empty() && workspace.walked_list(&params, &calls) == Some(xs))?;
            // The calls stay folded, so that one which is still made on the empty list shows.
            let empty = workspace.empty_list(workspace.ty(xs));
            let done = workspace.with_sealed(&[own], || Unfolder::cautious(workspace).normalise(on(body, empty)))?;
            NO_WALK.unless(!workspace.recurses(host, done))?;
            Ok(workspace.ite(workspace.is_none(xs), done, step))
        })?;
        let mut draft = Draft::default();
        draft.replace(workspace, host, &params, matching);
        draft.commit(workspace, base, format!("restating: {} matches on its list", workspace.phrase(own)?))
    }
}
