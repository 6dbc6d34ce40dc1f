//! Accumulator elimination: a recursion that passes a total down becomes one that adds to the results of its calls.
//!
//! ```text
//! before  f([x, ..rest], n) = f(rest, n + if contains(rest, x) { 0 } else { 1 })
//! after   f(xs, n) = n + g(xs)    g([x, ..rest]) = (if contains(rest, x) { 0 } else { 1 }) + g(rest)
//! ```
//!
//! The total must be of the result's type, and built by `+`, `*`, `&&`, `||`, `++`, `max` or `min`.

use specc_kernel::Term;
use specc_loops::overlaps;
use specc_program::Decline::Needs;
use specc_program::{Decline, Draft, Monoid, Outcome, Unfolder, Version, Workspace};
use specc_solver::Advice;
use specc_vm::FuncId;

use crate::Transformation;

const NO_TOTAL: Decline = Needs("a recursion that passes a total down, and only adds to it");

/// For a loop that searches the rest of its list, whose result can then come with the rest's search tree.
pub struct DirectForIndex;

impl Transformation for DirectForIndex {
    const NAME: &str = "accumulator elimination for an index";
    const LOWERS_GROWTH: bool = false;

    fn propose(workspace: &mut Workspace, base: &Version, host: FuncId) -> Outcome<Version> {
        let [position] = workspace.accumulators(host)?[..] else { return Err(NO_TOTAL) };
        let [steering] = workspace.gated_positions(host)?[..] else { return Err(Needs("a loop along one list")) };
        let (params, body) = workspace.view(host)?;
        let list = params[steering];
        let is_inner = |part| workspace.is_loop(part) && workspace.callee(part) != Some(host);
        let searches_rest = |part| is_inner(part) && workspace.args(part).contains(&workspace.field(1, 1, list));
        let searches = workspace.is_list(workspace.ty(list)) && workspace.any_subterm(body, searches_rest);
        Needs("a loop that searches the rest of its list").unless(searches)?;
        without_total(workspace, base, host, position)
    }
}

/// For a recursion whose calls overlap, where the total would be one more axis of the table.
pub struct DirectForTable;

impl Transformation for DirectForTable {
    const NAME: &str = "accumulator elimination for a table";
    const LOWERS_GROWTH: bool = false;

    fn propose(workspace: &mut Workspace, base: &Version, host: FuncId) -> Outcome<Version> {
        let suits_table = overlaps(workspace, host)? && workspace.is_flat(workspace.program()[host].result);
        Needs("a recursion that makes the same calls again and again").unless(suits_table)?;
        NO_TOTAL.unless_any(workspace.accumulators(host)?, |position| without_total(workspace, base, host, position))
    }
}

fn without_total(workspace: &mut Workspace, base: &Version, host: FuncId, position: usize) -> Outcome<Version> {
    let (params, body) = workspace.view(host)?;
    let (own, total, ty) = (workspace.call(host, &params), params[position], workspace.program()[host].result);
    NO_TOTAL.unless(workspace.ty(total) == ty)?;
    let domain = workspace.domain_at(own)?;
    let (monoid, start, law) = NO_TOTAL.unless_any(Monoid::on(workspace, ty), |monoid| {
        let start = match monoid {
            Monoid::Sum | Monoid::Any | Monoid::Join(_, false) => workspace.default_value(ty).ok_or(NO_TOTAL)?,
            Monoid::Product => workspace.int(1),
            Monoid::All => workspace.bool(true),
            // An extreme needs no unit, since the total may count twice.
            Monoid::Extreme(_) => total,
            _ => return Err(NO_TOTAL),
        };
        let other = if start == total { workspace.fresh(ty) } else { total };
        let general = if start == total { monoid.combine(workspace, other, total) } else { total };
        let [whole, started] = [general, start].map(|value| workspace.with_argument(own, position, value));
        let law = workspace.provided(domain, workspace.eq(whole, monoid.combine(workspace, other, started)));
        workspace.survives_tests(law)?.then_some((monoid, start, law)).ok_or(NO_TOTAL)
    })?;
    let has_unit = start != total;
    let in_its_place = if has_unit { &[][..] } else { &[total] };
    let kept = |args: &[Term]| [&args[..position], in_its_place, &args[position + 1..]].concat();
    let mut draft = Draft::default();
    let symbol = draft.declare(workspace, &format!("{}_direct", workspace.stem(host)), &kept(&params), ty)?;
    let direct = |call| workspace.call(symbol, &kept(&workspace.args(call)));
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
    if !has_unit {
        draft.claim(vec![law]);
    }
    let restated = if has_unit { monoid.combine(workspace, total, direct(own)) } else { direct(own) };
    draft.claim(vec![workspace.provided(domain, workspace.eq(own, restated))]);
    draft.replace(workspace, host, &params, restated);
    draft.commit(workspace, base, format!("restating: {} without its accumulator", workspace.phrase(own)?))
}
