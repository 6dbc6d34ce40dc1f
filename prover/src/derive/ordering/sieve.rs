//! A recursion that strikes each element out of the rest of its list remembers the elements instead, and skips them as
//! they come. A search tree can then stand in for what it remembers.

use specc_kernel::{Op, Term};
use specc_vm::{FuncId, Type};

use super::keys::comparisons;
use crate::derive::unfolder::Unfolder;
use crate::meter::Result;
use crate::source::{Draft, Version, Workspace};

pub fn remember_removed(workspace: &mut Workspace, base: &Version, host: FuncId) -> Result<Option<Version>> {
    let [list @ Type::Data(id)] = *workspace.program()[host].params() else { return Ok(None) };
    let Some(item) = workspace.element_of(list).filter(|_| workspace.functions.group(host).len() == 1) else {
        return Ok(None);
    };
    let (params, body) = workspace.view(host)?;
    let (xs, Some([is_done, done, step])) = (params[0], workspace.as_ite(body)) else { return Ok(None) };
    let (head, tail) = (workspace.field(1, 0, xs), workspace.field(1, 1, xs));
    let [call] = workspace.subterms_where(&[step], |part| workspace.callee(part) == Some(host))[..] else {
        return Ok(None);
    };
    // The head is struck out either of the rest or of the result for the rest.
    let strikes_first = workspace.args(call)[0] != tail;
    let struck_from = if strikes_first { tail } else { call };
    let is_strike = |part| {
        let args = workspace.args(part);
        let is_of_head = |&arg: &Term| arg == head || workspace.record_parts(head).contains(&arg);
        workspace.is_loop(part)
            && workspace.ty(part) == list
            && args.len() > 1
            && args.iter().filter(|arg| !is_of_head(arg)).eq([&struck_from])
    };
    let [strike] = workspace.subterms_where(&[step], is_strike)[..] else { return Ok(None) };
    let recursion = if strikes_first { call } else { strike };
    if is_done != workspace.apply(Op::Is(0), &[xs]) || (strikes_first && workspace.args(call)[0] != strike) {
        return Ok(None);
    }

    let (seen, x, y) =
        (workspace.named_variable("seen", list), workspace.fresh(item), workspace.named_variable("y", item));
    let alone = workspace.replace(strike, &[(struck_from, workspace.cons(y, workspace.empty_list(list))), (head, x)]);
    let strikes = Unfolder::thorough(workspace).normalise(workspace.is_none(alone))?;
    if comparisons(workspace, strikes, x)?.is_empty() {
        return Ok(None);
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
    let (cons, empty) =
        (|a, b| workspace.apply(Op::Construct(id, 1), &[a, b]), workspace.apply(Op::Construct(id, 0), &[]));
    let others = workspace.call(without, &[tail, seen]);
    draft.define(
        without,
        String::new(),
        workspace.ite(is_done, empty, workspace.ite(is_seen, others, cons(head, others))),
    );
    let onward = workspace.call(symbol, &[tail, cons(head, seen)]);
    if workspace.contains(workspace.replace(step, &[(recursion, done)]), tail) {
        return Ok(None);
    }
    let turn =
        workspace.ite(is_seen, workspace.call(symbol, &[tail, seen]), workspace.replace(step, &[(recursion, onward)]));
    let own = workspace.call(host, &params);
    let comment = format!("{}, without the elements that are in seen.", workspace.phrase(own)?);
    draft.define(symbol, comment, workspace.ite(is_done, done, turn));

    let unseen = |list: Term| workspace.call(without, &[list, seen]);
    let struck = |list| workspace.replace(strike, &[(struck_from, list), (head, x)]);
    let longer = workspace.call(without, &[xs, cons(x, seen)]);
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
