//! A seen set, as an accumulating parameter: a recursion that strikes each element out of the rest of its list
//! remembers the elements instead, and skips them as they come.
//!
//! ```text
//! before  f([x, ..rest]) = [x, ..f([y for y in rest if y != x])]
//! after   f([x, ..rest], seen) = if is_struck(seen, x) { f(rest, seen) } else { [x, ..f(rest, [x, ..seen])] }
//! ```
//!
//! The list must be the only parameter, and be struck from by an integer key, so that a search tree can take over.

use specc_kernel::Term;
use specc_program::Decline::{IsNot, Needs};
use specc_program::{Draft, Outcome, Unfolder, Version, Workspace};
use specc_vm::{FuncId, Type};

use super::keys::{comparisons, mixed_test};
use crate::Transformation;

const FORM: &str = "a recursion on one list that strikes each element out of the rest";

pub struct SeenSet;

impl Transformation for SeenSet {
    const NAME: &str = "seen-set introduction";
    const LOWERS_GROWTH: bool = false;

    fn propose(workspace: &mut Workspace, base: &Version, host: FuncId) -> Outcome<Version> {
        let [list] = *workspace.program()[host].params() else { return Err(Needs(FORM)) };
        let item = workspace.element_of(list).ok_or(Needs(FORM))?;
        Needs(FORM).unless(workspace.functions.group(host).len() == 1)?;
        let (params, body) = workspace.view(host)?;
        let (xs, [is_done, done, step]) = (params[0], workspace.as_ite(body).ok_or(Needs(FORM))?);
        let (head, tail, empty) = (workspace.field(1, 0, xs), workspace.field(1, 1, xs), workspace.empty_list(list));
        let calls = workspace.subterms_where(&[step], |part| workspace.callee(part) == Some(host));
        let [call] = calls[..] else { return Err(Needs(FORM)) };
        // The head is struck out either of the rest or of the result for the rest.
        let strikes_first = workspace.args(call)[0] != tail;
        let struck_from = if strikes_first { tail } else { call };
        let is_of_head = |arg: &Term| *arg == head || workspace.record_parts(head).contains(arg);
        let fits = |args: &[Term]| args.len() > 1 && args.iter().filter(|arg| !is_of_head(arg)).eq([&struck_from]);
        let is_strike = |part| workspace.is_loop(part) && workspace.ty(part) == list && fits(&workspace.args(part));
        let [strike] = workspace.subterms_where(&[step], is_strike)[..] else { return Err(Needs(FORM)) };
        let recursion = if strikes_first { call } else { strike };
        Needs(FORM).unless(is_done == workspace.is_none(xs) && [tail, strike].contains(&workspace.args(call)[0]))?;
        Needs(FORM).unless(!workspace.contains(workspace.replace(step, &[(recursion, done)]), tail))?;

        let (seen, x) = (workspace.named_variable("seen", list), workspace.named_variable("x", item));
        let y = workspace.named_variable("y", item);
        let alone = workspace.replace(strike, &[(struck_from, workspace.cons(y, empty)), (head, x)]);
        let strikes = Unfolder::thorough(workspace).normalise(workspace.is_none(alone))?;
        if comparisons(workspace, strikes, x)?.is_empty() {
            let test = mixed_test(workspace, strikes, x).ok_or(Needs(FORM))?;
            return Err(IsNot(test, "a comparison of integers, one from each element"));
        }
        let mut draft = Draft::default();
        let search = draft.declare(workspace, "is_struck", &[seen, y], Type::Bool)?;
        let by_first = workspace.replace(strikes, &[(x, workspace.field(1, 0, seen))]);
        let by_any = workspace.or(by_first, workspace.call(search, &[workspace.field(1, 1, seen), y]));
        let comment = "Whether an element that was seen strikes y out.".to_owned();
        draft.define(search, comment, workspace.ite(workspace.is_none(seen), workspace.bool(false), by_any));
        let is_seen = workspace.call(search, &[seen, head]);
        let without = draft.declare(workspace, "without", &[xs, seen], list)?;
        let name = format!("{}_unseen", workspace.stem(host));
        let symbol = draft.declare(workspace, &name, &[xs, seen], workspace.ty(body))?;
        let others = workspace.call(without, &[tail, seen]);
        let kept = workspace.ite(is_seen, others, workspace.cons(head, others));
        draft.define(without, String::new(), workspace.ite(is_done, empty, kept));
        let [skipping, onward] = [seen, workspace.cons(head, seen)].map(|seen| workspace.call(symbol, &[tail, seen]));
        let turn = workspace.ite(is_seen, skipping, workspace.replace(step, &[(recursion, onward)]));
        let own = workspace.call(host, &params);
        let comment = format!("{}, without the elements that are in seen.", workspace.phrase(own)?);
        draft.define(symbol, comment, workspace.ite(is_done, done, turn));

        let unseen = |list: Term| workspace.call(without, &[list, seen]);
        let struck = |list| workspace.replace(strike, &[(struck_from, list), (head, x)]);
        let longer = workspace.call(without, &[xs, workspace.cons(x, seen)]);
        draft.claim(vec![workspace.eq(workspace.call(without, &[xs, empty]), xs)]);
        let meaning = if strikes_first {
            draft.claim(vec![workspace.eq(struck(unseen(xs)), longer)]);
            workspace.call(host, &[unseen(xs)])
        } else {
            let is_seen = workspace.replace(is_seen, &[(head, x)]);
            draft.claim(vec![workspace.eq(unseen(struck(xs)), workspace.ite(is_seen, unseen(xs), longer))]);
            unseen(own)
        };
        draft.claim(vec![workspace.eq(workspace.call(symbol, &[xs, seen]), meaning)]);
        draft.replace(workspace, host, &params, workspace.call(symbol, &[xs, empty]));
        draft.commit(workspace, base, format!("restating: {} skips what it has seen", workspace.phrase(own)?))
    }
}
