//! Index set splitting: where linear tests cut a recursion's range into stretches, and only the first or the last turn
//! of each stretch matters, as in a search or a maximum, only those are taken.
//!
//! ```text
//! before  f(n, k) = last([i for i in 0..n if i < k], -1)
//! after   f(n, k) = if n <= 0 { -1 } else if k <= 0 { -1 } else if n <= k { n - 1 } else { k - 1 }
//! ```
//!
//! The range must end at a linear limit and have at most three cuts. No inner loop may depend on the turn.

use specc_kernel::{Op, Term};
use specc_logic::{Fact, MILLISECOND, OrRefuse, Result};
use specc_loops::{Host, Recursion, Site, pruned, threshold};
use specc_program::Decline::Needs;
use specc_program::{Outcome, Version, Workspace, confined, optional};
use specc_solver::Context;
use specc_vm::{FuncId, Type};

use super::layout::Layout;
use super::summation::split;
use crate::Transformation;

const MOST_CUTS: u32 = 3;
const TICKS_PER_PROOF: u64 = 200 * MILLISECOND;

enum End {
    First,
    Last,
}

struct Stretches<'a> {
    workspace: &'a Workspace<'a>,
    recursion: &'a Recursion,
    /// The number of the turn.
    index: Term,
    /// The turns of a stretch that are taken.
    ends: &'a [End],
}

pub struct IndexSetSplitting;

impl Transformation for IndexSetSplitting {
    const NAME: &str = "index set splitting";
    const TAKES_ANY_FUNCTION: bool = true;

    fn propose(workspace: &mut Workspace, base: &Version, host: FuncId) -> Outcome<Version> {
        let (host, form) = (Host::of(workspace, base, host)?, Needs("a search over numbers with only linear tests"));
        let sites = host.sites(workspace)?;
        let flat = sites.iter().filter(|site| workspace.is_flat(workspace.ty(site.call)));
        let (site, equation) = form.unless_any(flat, |site| Ok((site, confined(formula_for(workspace, site))?)))?;
        let step = format!("index set splitting: {} by the ends of its range", workspace.phrase(site.original)?);
        host.replace(workspace, site, &[equation], step)
    }
}

/// Equates the call with a formula, assuming the site's facts.
fn formula_for(workspace: &Workspace, site: &Site) -> Outcome<Fact> {
    let recursion = &Recursion::at(workspace, site)?.ok_or(Needs("a loop"))?;
    let count = recursion.count(workspace)?.ok_or(Needs("a loop that counts to a limit"))?;
    let is_over = count.at_most(workspace, 0);
    let running = recursion.context(workspace)?.assuming((is_over, false))?.ok_or(Needs("a loop that runs"))?;
    let is_other_loop = |part| workspace.is_loop(part) && workspace.callee(part) != Some(recursion.function);
    let is_nested = workspace.any_subterm(count.step, |part| is_other_loop(part) && recursion.varies(workspace, part));
    Needs("a loop with no other inside").unless(!is_nested)?;
    let index = workspace.fresh(Type::Int);
    let step = recursion.after(workspace, count.step, index);
    let last = recursion.after(workspace, count.base, count.turns);
    let choices = [&[End::Last][..], &[End::First], &[End::First, End::Last]];
    let equation = Needs("a result that the ends of a range decide").unless_any(choices, |ends| {
        let stretches = Stretches { workspace, recursion, index, ends };
        let value = stretches.over(&running, step, [workspace.int(0), count.turns], last, MOST_CUTS)?;
        let value = workspace.ite(is_over, count.base, value);
        let claim = workspace.implies(recursion.premise, workspace.eq(recursion.call, value));
        Needs("other ends").unless(workspace.survives_tests(claim)?)?;
        let prove = || optional(recursion.equate(workspace, (value, workspace.bool(true)), &[], Vec::new()));
        match workspace.within(TICKS_PER_PROOF, prove)? {
            Some(equation) => Ok(equation),
            None => Err(Needs("a loop whose result is decided by the turns at the ends of its range")),
        }
    })?;
    let mut context = site.context(workspace)?;
    let neat = match workspace.ty(site.call) {
        Type::Int => Layout::of(workspace, &context, &[equation.right().into()])?.term(workspace, site.call)?,
        _ => pruned(workspace, &mut context, equation.right())?,
    };
    let same = context.proves_equal(equation.right(), neat, &[], Vec::new())?;
    Ok(workspace.end_to_end(equation, same)?)
}

impl Stretches<'_> {
    /// The result of the turns `low..high`, which end in `rest`.
    fn over(&self, context: &Context, step: Term, [low, high]: [Term; 2], rest: Term, cuts: u32) -> Result<Term> {
        let Stretches { workspace, recursion, index, .. } = *self;
        let is_inside = workspace.and(workspace.le(low, index), workspace.lt(index, high));
        let Some(mut inside) = context.assuming((is_inside, true))? else { return Ok(rest) };
        // An equation is two comparisons, each of which cuts the range.
        let step = workspace.replace_with(step, |part| {
            let [a, b] = workspace.as_binary(Op::Eq, part).filter(|&[a, _]| workspace.ty(a) == Type::Int)?;
            self.is_cut(part).then(|| workspace.and(workspace.le(a, b), workspace.le(b, a)))
        });
        for test in workspace.subterms_where(&[step], |part| workspace.op(part) == Op::Le && self.is_cut(part)) {
            let knowing = |holds| workspace.replace(step, &[(test, workspace.bool(holds))]);
            if let Some(holds) = workspace.as_bool(inside.simplify(test)?.term) {
                return self.over(context, knowing(holds), [low, high], rest, cuts);
            }
            let Some((cut, rises)) = threshold(workspace, &mut inside, test, index)? else { continue };
            let cuts = cuts.checked_sub(1).or_refuse("the range has too many stretches")?;
            let (below, above) = (knowing(!rises), knowing(rises));
            let over = |context: &Context, step, range, rest| self.over(context, step, range, rest, cuts);
            let starting_below = |context: &Context, ends_below| match ends_below {
                true => over(context, below, [low, high], rest),
                false => over(context, below, [low, cut], over(context, above, [cut, high], rest)?),
            };
            return self.either(context, workspace.le(cut, low), |context, starts_above| match starts_above {
                true => over(context, above, [low, high], rest),
                false => self.either(context, workspace.le(high, cut), starting_below),
            });
        }
        let taken = self.ends.iter().rfold(rest, |rest, end| {
            let place = if let End::First = end { low } else { workspace.sub(high, workspace.int(1)) };
            recursion.with_calls(workspace, workspace.replace(step, &[(index, place)]), |call| {
                let mut next = recursion.binding_at(workspace, call);
                next.retain(|(variable, _)| !recursion.is_counter(*variable));
                workspace.replace(rest, &next)
            })
        });
        self.either(context, workspace.lt(low, high), |context, has_turns| {
            pruned(workspace, &mut context.branch(), if has_turns { taken } else { rest })
        })
    }

    /// Whether a test depends on the turn, and on nothing else that changes but counters.
    fn is_cut(&self, test: Term) -> bool {
        let Stretches { workspace, recursion, index, .. } = *self;
        let moves = workspace.contains(test, index);
        moves && !workspace.recurses(recursion.function, test) && recursion.follows_counters(workspace, test)
    }

    fn either(&self, context: &Context, test: Term, case: impl Fn(&Context, bool) -> Result<Term>) -> Result<Term> {
        Ok(split(self.workspace, context, test, |context, holds| case(context, holds).map(Into::into))?.numerator)
    }
}
