//! Deciding turns: where linear tests cut a recursion's range into stretches, and only the first or the last turn of
//! each stretch matters, as in a search or a maximum, only those are taken.

use specc_kernel::{Op, Term};
use specc_vm::{FuncId, Type};

use super::layout::Layout;
use super::recursion::{Recursion, pruned};
use super::site::{Host, Site};
use super::summation::threshold;
use crate::auto::Context;
use crate::logic::Fact;
use crate::meter::{MILLISECOND, Result, refuse};
use crate::source::{Version, Workspace};

const MOST_CUTS: u32 = 3;
const TICKS_PER_PROOF: u64 = 200 * MILLISECOND;

#[derive(Clone, Copy)]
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

pub fn decide(workspace: &mut Workspace, base: &Version, function: FuncId) -> Result<Option<Version>> {
    let Some(host) = Host::of(workspace, base, function)? else { return Ok(None) };
    for site in host.sites(workspace, base)?.iter().filter(|site| workspace.is_flat(workspace.ty(site.call))) {
        if let Some(equation) = workspace.within(u64::MAX, || formula_for(workspace, site))? {
            let step = format!("deciding turns: {} by the ends of its range", workspace.phrase(site.original)?);
            return host.replace(workspace, base, site, vec![equation], step);
        }
    }
    Ok(None)
}

fn formula_for(workspace: &Workspace, site: &Site) -> Result<Option<Fact>> {
    let Some(recursion) = Recursion::at(workspace, site)? else { return Ok(None) };
    let Some(count) = recursion.count(workspace)? else { return Ok(None) };
    let is_inner_loop = |part| {
        workspace.is_loop(part)
            && workspace.callee(part) != Some(recursion.function)
            && recursion.varies(workspace, part)
    };
    let is_over = count.at_most(workspace, 0);
    let Some(running) = recursion.context(workspace)?.assuming((is_over, false))? else { return Ok(None) };
    if workspace.any_subterm(count.step, is_inner_loop) {
        return Ok(None);
    }
    let index = workspace.fresh(Type::Int);
    let step = workspace.replace(count.step, &recursion.counters_after(workspace, index));
    let last = workspace.replace(count.base, &recursion.counters_after(workspace, count.turns));
    for ends in [&[End::Last][..], &[End::First], &[End::First, End::Last]] {
        let stretches = Stretches { workspace, recursion: &recursion, index, ends };
        let value = stretches.over(&running, step, [workspace.int(0), count.turns], last, MOST_CUTS)?;
        let value = workspace.ite(is_over, count.base, value);
        let conclusion = workspace.eq(recursion.call, value);
        if !workspace.survives_tests(workspace.implies(recursion.premise, conclusion))? {
            continue;
        }
        let prove = || recursion.equate(workspace, site, (value, workspace.bool(true)), &[], Vec::new());
        let Some(equation) = workspace.within(TICKS_PER_PROOF, prove)? else { continue };
        let mut context = site.context(workspace)?;
        let neat = match workspace.ty(site.call) {
            Type::Int => Layout::of(workspace, &context, &[equation.right().into()])?.term(workspace, site.call)?,
            _ => pruned(workspace, &mut context, equation.right())?,
        };
        let same = context.proves_equal(equation.right(), neat, &[], Vec::new())?;
        return same.into_iter().try_fold(equation, |equation, same| workspace.transitive(equation, same)).map(Some);
    }
    Ok(None)
}

impl Stretches<'_> {
    /// The result of the turns `low..high`, which end in `rest`.
    fn over(&self, context: &Context, step: Term, [low, high]: [Term; 2], rest: Term, cuts: u32) -> Result<Term> {
        let Stretches { workspace, index, .. } = *self;
        let Some(mut inside) =
            context.assuming((workspace.and(workspace.le(low, index), workspace.lt(index, high)), true))?
        else {
            return Ok(rest);
        };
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
            let Some(cuts) = cuts.checked_sub(1) else { return refuse("the range has too many stretches") };
            let (below, above) = (knowing(!rises), knowing(rises));
            return self.either(context, workspace.le(cut, low), |context, is_all_above| match is_all_above {
                true => self.over(context, above, [low, high], rest, cuts),
                false => self.either(context, workspace.le(high, cut), |context, is_all_below| match is_all_below {
                    true => self.over(context, below, [low, high], rest, cuts),
                    false => {
                        self.over(context, below, [low, cut], self.over(context, above, [cut, high], rest, cuts)?, cuts)
                    }
                }),
            });
        }
        let taken = self.ends.iter().rfold(rest, |rest, end| {
            let turn = workspace.replace(
                step,
                &[(index, if let End::First = end { low } else { workspace.sub(high, workspace.int(1)) })],
            );
            workspace.replace_with(turn, |call| {
                let mut next = (workspace.callee(call) == Some(self.recursion.function))
                    .then(|| self.recursion.binding_at(workspace, call))?;
                next.retain(|(variable, _)| !self.recursion.is_counter(*variable));
                Some(workspace.replace(rest, &next))
            })
        });
        self.either(context, workspace.lt(low, high), |context, has_turns| {
            pruned(workspace, &mut context.branch(), if has_turns { taken } else { rest })
        })
    }

    /// Whether a test depends on the turn, and on nothing else that changes but counters.
    fn is_cut(&self, test: Term) -> bool {
        let Stretches { workspace, recursion, .. } = *self;
        let is_steady = |variable| recursion.is_counter(variable) || !recursion.varies(workspace, variable);
        workspace.contains(test, self.index)
            && !workspace.recurses(recursion.function, test)
            && workspace.variables(&[test]).into_iter().all(is_steady)
    }

    fn either(
        &self,
        context: &Context,
        test: Term,
        mut case: impl FnMut(&Context, bool) -> Result<Term>,
    ) -> Result<Term> {
        let value = super::summation::split(self.workspace, context, test, |context, holds| {
            case(context, holds).map(Into::into)
        });
        Ok(value?.numerator)
    }
}
