//! A recursion that passes a total down becomes one that adds to the results of its calls.

use itertools::Itertools;
use specc_kernel::Term;
use specc_vm::FuncId;

use super::monoid::Monoid;
use super::tabulation::overlaps;
use super::unfolder::Unfolder;
use crate::auto::Advice;
use crate::meter::Result;
use crate::source::{Draft, Version, Workspace};

/// For a loop that searches the rest of its list, whose result can then come with the rest's search tree.
pub fn before_searching(workspace: &mut Workspace, base: &Version, host: FuncId) -> Result<Option<Version>> {
    let (&[position], &[steering]) = (&workspace.accumulators(host)?[..], &workspace.gated_positions(host)?[..]) else {
        return Ok(None);
    };
    let (params, body) = workspace.view(host)?;
    let searches_rest = |part| {
        workspace.is_loop(part)
            && workspace.callee(part) != Some(host)
            && workspace.args(part).contains(&workspace.field(1, 1, params[steering]))
    };
    if !workspace.is_list(workspace.ty(params[steering])) || !workspace.any_subterm(body, searches_rest) {
        return Ok(None);
    }
    without_total(workspace, base, host, position)
}

/// For a recursion whose calls overlap, where the total would be one more axis of the table.
pub fn before_tabulating(workspace: &mut Workspace, base: &Version, host: FuncId) -> Result<Option<Version>> {
    if !overlaps(workspace, host)? || !workspace.is_flat(workspace.program()[host].result) {
        return Ok(None);
    }
    let totals = workspace.accumulators(host)?;
    totals.into_iter().find_map(|position| without_total(workspace, base, host, position).transpose()).transpose()
}

fn without_total(workspace: &mut Workspace, base: &Version, host: FuncId, position: usize) -> Result<Option<Version>> {
    let (params, body) = workspace.view(host)?;
    let (own, total) = (workspace.call(host, &params), params[position]);
    if workspace.ty(total) != workspace.ty(own) {
        return Ok(None);
    }
    let domain = workspace.domain_at(own)?;
    for monoid in Monoid::on(workspace, workspace.ty(own)) {
        let unit = match monoid {
            Monoid::Sum | Monoid::Any | Monoid::Join(_, false) => workspace.default_value(workspace.ty(own)),
            Monoid::Product => Some(workspace.int(1)),
            Monoid::All => Some(workspace.bool(true)),
            _ => None,
        };
        // An extreme needs no unit, since the total may count twice.
        let start = unit.unwrap_or(total);
        let other = if unit.is_some() { total } else { workspace.fresh(workspace.ty(total)) };
        let with = |value| workspace.with_argument(own, position, value);
        let general = unit.map_or(monoid.combine(workspace, other, total), |_| total);
        let law =
            workspace.provided(domain, workspace.eq(with(general), monoid.combine(workspace, other, with(start))));
        if unit.is_none() && !matches!(monoid, Monoid::Extreme(_)) || !workspace.survives_tests(law)? {
            continue;
        }
        let kept: Vec<Term> = params.iter().copied().filter(|&param| param != total || unit.is_none()).collect();
        let mut draft = Draft::default();
        let symbol = draft.declare(workspace, &format!("{}_direct", workspace.stem(host)), &kept, workspace.ty(own))?;
        let direct = |call: Term| {
            let args = workspace.args(workspace.with_argument(call, position, start));
            let args = args.iter().enumerate().filter(|&(index, _)| index != position || unit.is_none());
            workspace.call(symbol, &args.map(|(_, &arg)| arg).collect_vec())
        };
        let turn = workspace.transform(workspace.replace(body, &[(total, start)]), |part| {
            Ok(match workspace.callee(part) == Some(host) {
                true if workspace.args(part)[position] == start => direct(part),
                true => monoid.combine(workspace, workspace.args(part)[position], direct(part)),
                false => part,
            })
        })?;
        let started = workspace.with_argument(own, position, start);
        let comment = format!("{}, added up as the calls return.", workspace.phrase(started)?);
        draft.define(symbol, comment, Unfolder::cautious(workspace).normalise(turn)?);
        let measure = workspace.measure_at(started)?;
        draft.advise(symbol, Advice { domain: Some(workspace.domain_at(started)?), measure });
        let restated = match unit {
            Some(_) => monoid.combine(workspace, total, direct(own)),
            None => {
                draft.claim(vec![law]);
                direct(own)
            }
        };
        draft.claim(vec![workspace.provided(domain, workspace.eq(own, restated))]);
        draft.replace(workspace, host, &params, restated);
        return draft.commit(workspace, base, format!("restating: {} without its accumulator", workspace.phrase(own)?));
    }
    Ok(None)
}
