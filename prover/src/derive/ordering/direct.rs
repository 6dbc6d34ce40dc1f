//! A loop that searches the rest of its list before it updates a total becomes a recursion that adds to the result for
//! the rest. That result can come with the rest's search tree.

use specc_kernel::Term;
use specc_vm::FuncId;

use crate::derive::monoid::Monoid;
use crate::derive::unfolder::Unfolder;
use crate::meter::Result;
use crate::source::{Draft, Version, Workspace};

pub fn without_accumulator(workspace: &mut Workspace, base: &Version, host: FuncId) -> Result<Option<Version>> {
    let (&[position], &[steering]) = (&workspace.accumulators(host)?[..], &workspace.gated_positions(host)?[..]) else {
        return Ok(None);
    };
    let (params, body) = workspace.view(host)?;
    let (own, total, list) = (workspace.call(host, &params), params[position], params[steering]);
    if workspace.ty(total) != workspace.ty(own) || !workspace.is_list(workspace.ty(list)) {
        return Ok(None);
    }
    let searches_rest = |part| {
        workspace.is_loop(part)
            && workspace.callee(part) != Some(host)
            && workspace.args(part).contains(&workspace.field(1, 1, list))
    };
    if !workspace.any_subterm(body, searches_rest) {
        return Ok(None);
    }
    for monoid in Monoid::on(workspace, workspace.ty(own)) {
        let unit = match monoid {
            Monoid::Sum | Monoid::Any | Monoid::Join(_, false) => workspace.default_value(workspace.ty(own)),
            Monoid::All => Some(workspace.bool(true)),
            _ => None,
        };
        // An extreme needs no unit, since the total may count twice.
        let start = unit.unwrap_or(total);
        let other = if unit.is_some() { total } else { workspace.fresh(workspace.ty(total)) };
        let with = |value| workspace.with_argument(own, position, value);
        let general = unit.map_or(monoid.combine(workspace, other, total), |_| total);
        let law = workspace.eq(with(general), monoid.combine(workspace, other, with(start)));
        if unit.is_none() && !matches!(monoid, Monoid::Extreme(_)) || !workspace.survives_tests(law)? {
            continue;
        }
        let kept: Vec<Term> = params.iter().copied().filter(|&param| param != total || unit.is_none()).collect();
        let mut draft = Draft::default();
        let symbol = draft.declare(workspace, &format!("{}_direct", workspace.stem(host)), &kept, workspace.ty(own))?;
        let direct = |call: Term| {
            let args = workspace.args(workspace.with_argument(call, position, start));
            let args = args.iter().enumerate().filter(|&(index, _)| index != position || unit.is_none());
            workspace.call(symbol, &args.map(|(_, &arg)| arg).collect::<Vec<_>>())
        };
        let turn = workspace.transform(workspace.replace(body, &[(total, start)]), |part| {
            Ok(match workspace.callee(part) == Some(host) {
                true if workspace.args(part)[position] == start => direct(part),
                true => monoid.combine(workspace, workspace.args(part)[position], direct(part)),
                false => part,
            })
        })?;
        let comment = format!(
            "{}, worked out from the end of the list.",
            workspace.phrase(workspace.with_argument(own, position, start))?
        );
        draft.define(symbol, comment, Unfolder::cautious(workspace).normalise(turn)?);
        let (from, to) = match unit {
            Some(_) => (own, monoid.combine(workspace, total, direct(own))),
            None => {
                draft.claim(vec![law]);
                (own, direct(own))
            }
        };
        draft.claim(vec![workspace.eq(from, to)]);
        draft.replace(workspace, host, &params, to);
        return draft.commit(workspace, base, format!("restating: {} without its accumulator", workspace.phrase(own)?));
    }
    Ok(None)
}
