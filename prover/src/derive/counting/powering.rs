//! Powering: a counting recursion whose turns are linear, exactly or modulo a number, takes them all at once.
//!
//! Its result after `n` turns is a weighted sum of its first few results, and the weights come from repeated squaring.

use itertools::Itertools;
use specc_kernel::{Op, Term};
use specc_vm::{Arith, FuncId};

use super::recurrence::{Recurrence, Turn};
use super::recursion::{Count, Recursion, pruned};
use super::site::{Host, Site};
use super::weights::Weights;
use crate::auto::{Algebra, Context, Identities, Induction};
use crate::logic::Fact;
use crate::meter::Result;
use crate::source::{Version, Workspace};

const MOST_PEELED: usize = 3;

/// A recursion with its recurrence.
struct Linear<'a> {
    site: &'a Site,
    recursion: &'a Recursion,
    count: &'a Count,
    turn: Turn,
    recurrence: Recurrence,
    modulus: Option<Term>,
    /// The remainder that the caller takes, with the call somewhere in its dividend.
    outer: Option<Term>,
}

/// The same with the formula for each part of its result at the site, and why they agree.
struct Powered<'a> {
    workspace: &'a Workspace<'a>,
    linear: &'a Linear<'a>,
    values: Vec<Term>,
    algebra: Algebra,
}

pub fn power(workspace: &mut Workspace, base: &Version, function: FuncId) -> Result<Option<Version>> {
    let Some(host) = Host::of(workspace, base, function)? else { return Ok(None) };
    for site in host.sites(workspace, base)? {
        let Some(recursion) = workspace.within(u64::MAX, || Recursion::at(workspace, &site))? else { continue };
        let Some(count) =
            recursion.count(workspace)?.filter(|count| recursion.next_in(workspace, count.step).is_some())
        else {
            continue;
        };
        if let Some(linear) = Linear::at(workspace, &host, &site, &recursion, &count)? {
            let stem = workspace.stem(recursion.function).to_owned();
            let weights = Weights::define(workspace, &stem, &linear.recurrence, linear.modulus)?;
            let Some(powered) = Powered::by(workspace, &linear, &weights)? else { continue };
            if let Some(equations) = powered.equations(&host)? {
                let step = format!("powering: {} by a linear recurrence", workspace.phrase(site.original)?);
                return host.replace(workspace, base, &site, equations, step);
            }
        } else if let Some(peeled) = peeled(workspace, base, &host, &site, &count)? {
            return peeled.commit(
                workspace,
                base,
                format!("restating: the first turns of {}", workspace.phrase(site.original)?),
            );
        }
        let inside = workspace.within(u64::MAX, || {
            let turn = Turn::of(workspace, &recursion, &count)?
                .and_then(|turn| turn.without_exit(workspace, &recursion, &count));
            turn.map_or(Ok(None), |turn| turn.unreduced(workspace, turn.modulus(workspace)).recurrence(workspace))
        })?;
        if inside.is_some() {
            return host.with_exit_apart(workspace, base, &site, (&recursion, &count));
        }
    }
    Ok(None)
}

/// The host with a call's first few turns taken in place, if those are all that keeps it from being linear.
fn peeled(workspace: &Workspace, base: &Version, host: &Host, site: &Site, count: &Count) -> Result<Option<Host>> {
    let has_cases = |part| {
        workspace.op(part) == Op::Ite || (workspace.is_loop(part) && workspace.op(part) != workspace.op(site.call))
    };
    let mut latest =
        if workspace.any_subterm(count.step, has_cases) { host.peeled(workspace, site.original)? } else { None };
    for _ in 0..MOST_PEELED {
        let Some((host, rest)) = latest else { break };
        if let Some(site) = host.sites(workspace, base)?.into_iter().find(|site| site.original == rest)
            && let Some(recursion) = workspace.within(u64::MAX, || Recursion::at(workspace, &site))?
            && let Some(count) = recursion.count(workspace)?
            && Linear::at(workspace, &host, &site, &recursion, &count)?.is_some()
        {
            return Ok(Some(host));
        }
        latest = host.peeled(workspace, rest)?;
    }
    Ok(None)
}

impl<'a> Linear<'a> {
    fn at(
        workspace: &Workspace,
        host: &Host,
        site: &'a Site,
        recursion: &'a Recursion,
        count: &'a Count,
    ) -> Result<Option<Linear<'a>>> {
        let Some(turn) = workspace.within(u64::MAX, || Turn::of(workspace, recursion, count))? else { return Ok(None) };
        let inner = turn.modulus(workspace);
        let is_around = |&part: &Term| {
            workspace.as_binary(Op::Arith(Arith::Rem), part).is_some_and(|[dividend, divisor]| {
                is_polynomial_in(workspace, dividend, site.original) && !workspace.contains(divisor, site.original)
            })
        };
        let outer =
            workspace.subterms(&[host.body]).into_iter().find(is_around).map(|outer| site.abstracted(workspace, outer));
        let divisor = outer.map(|outer| site.context(workspace)?.simplify(workspace.args(outer)[1])).transpose()?;
        let modulus = inner.or(divisor.as_ref().map(|divisor| divisor.term));
        let outer = outer.filter(|_| divisor.is_some_and(|divisor| Some(divisor.term) == modulus));
        // A function that is unfolded by another equation than its own is already faster than that.
        if modulus.is_none() && workspace.definition(recursion.function)?.proof.is_some() {
            return Ok(None);
        }
        let recurrence = workspace.within(u64::MAX, || turn.unreduced(workspace, modulus).recurrence(workspace))?;
        Ok(recurrence.map(|recurrence| Linear { site, recursion, count, turn, recurrence, modulus, outer }))
    }
}

/// Whether the term holds the call, and only in sums, products, branches and selections.
fn is_polynomial_in(workspace: &Workspace, term: Term, call: Term) -> bool {
    let (op, args) = (workspace.op(term), workspace.args(term));
    let mut holders = args.iter().enumerate().filter(|&(_, &arg)| workspace.contains(arg, call)).peekable();
    term == call
        || (matches!(op, Op::Ite | Op::Field(..) | Op::Arith(Arith::Add | Arith::Sub | Arith::Mul))
            && holders.peek().is_some()
            && holders
                .all(|(position, &arg)| (op != Op::Ite || position > 0) && is_polynomial_in(workspace, arg, call)))
}

impl<'a> Powered<'a> {
    fn by(workspace: &'a Workspace, linear: &'a Linear, weights: &Weights) -> Result<Option<Powered<'a>>> {
        let Linear { recursion, count, modulus, .. } = linear;
        let (parts, bases) = (workspace.leaves(recursion.call), workspace.leaves(count.base));
        let values = weights.result(workspace, &linear.recurrence, count.turns);
        let is_over = workspace.le(count.remaining, workspace.int(0));
        let differences = itertools::izip!(parts, bases, &values)
            .map(|(part, base, &value)| (part, workspace.sub(part, workspace.ite(is_over, base, value))));
        let claim = Identities { premise: recursion.premise, modulus: *modulus, parts: differences.collect() };
        let laws =
            [weights.laws_at(workspace, workspace.sub(count.turns, workspace.int(1)))?, linear.turn.laws.clone()]
                .concat();
        let appeals = recursion.appeals(workspace)?;
        let Some(laws) = claim.prove(workspace, &[recursion.call], &laws, vec![count.remaining], &appeals)? else {
            return Ok(None);
        };
        let laws = laws.iter().map(|law| law.at(workspace, &recursion.start)).try_collect()?;
        let mut context = linear.site.context(workspace)?;
        let mut at_site = Vec::new();
        for value in values {
            let value = context.simplify(workspace.replace(value, &recursion.start))?.term;
            at_site.push(workspace.collected(value, |atom| weights.is_weight(workspace, atom))?);
        }
        Ok(Some(Powered {
            workspace,
            linear,
            values: at_site,
            algebra: Algebra { modulus: *modulus, laws, focus: Vec::new() },
        }))
    }

    /// An equation for the caller's remainder, or else for each part of the result that the caller uses.
    fn equations(&self, host: &Host) -> Result<Option<Vec<Fact>>> {
        let Powered { workspace, linear, .. } = *self;
        let (site, parts) = (linear.site, workspace.leaves(linear.site.call));
        if let Some(outer) = linear.outer {
            return Ok(self.under_remainder(outer)?.map(|equation| vec![equation]));
        }
        let used = host.used_leaves(workspace, site);
        let mut equations = Vec::new();
        for index in used.clone().unwrap_or_else(|| (0..parts.len()).collect()) {
            let Some(equation) = self.exactly(index, parts[index])? else { return Ok(None) };
            equations.push(equation);
        }
        if used.is_some() {
            return Ok(Some(equations));
        }
        let unpacked = workspace.unpacked(site.call)?;
        let whole = workspace.chain(unpacked.clone(), workspace.rewrite_everywhere(unpacked.term, &equations)?)?;
        Ok(Some(vec![workspace.proof_of(whole)?]))
    }

    /// The test that no more than this many turns are left at the site.
    fn at_most(&self, turns: usize) -> Result<Term> {
        let (workspace, Linear { recursion, count, .. }) = (self.workspace, self.linear);
        workspace.balanced(workspace.replace(count.at_most(workspace, turns), &recursion.start))
    }

    /// A part of the result with its first few cases spelt out, and `rest` for the others.
    fn spelt_out(&self, index: usize, cases: usize, rest: Term) -> Result<Term> {
        let (workspace, Linear { recursion, count, turn, site, .. }) = (self.workspace, self.linear);
        let mut context = site.context(workspace)?;
        let mut arms = Vec::new();
        for turns in 0..cases {
            let parts = if turns == 0 { workspace.leaves(count.base) } else { turn.result_after(workspace, turns)? };
            let test = self.at_most(turns)?;
            if let Some(mut inside) = context.assuming((test, true))? {
                arms.push((test, pruned(workspace, &mut inside, workspace.replace(parts[index], &recursion.start))?));
            }
            context = context.assuming((test, false))?.unwrap_or(context);
        }
        Ok(arms.into_iter().rfold(rest, |rest, (test, value)| workspace.ite(test, value, rest)))
    }

    fn under_remainder(&self, outer: Term) -> Result<Option<Fact>> {
        let (workspace, site) = (self.workspace, self.linear.site);
        let [dividend, divisor] = workspace.operands(outer);
        let mut images = Vec::new();
        for (index, part) in workspace.leaves(site.call).into_iter().enumerate() {
            images.push((part, self.spelt_out(index, 1, self.values[index])?));
        }
        let mut context = site.context(workspace)?;
        let divisor = workspace.proof_of(context.simplify(divisor)?)?;
        let Some(congruent) = self.algebra.equal(context, dividend, workspace.replace(dividend, &images))? else {
            return Ok(None);
        };
        let before = workspace.in_argument(outer, 1, divisor.clone())?;
        let after = workspace.in_argument(congruent.right(), 1, workspace.symmetric(divisor)?)?;
        workspace.transitive(workspace.transitive(before, congruent)?, after).map(Some)
    }

    /// With a modulus, the formula is only the result once a turn has reduced that part.
    fn exactly(&self, index: usize, part: Term) -> Result<Option<Fact>> {
        let (workspace, context) = (self.workspace, self.linear.site.context(self.workspace)?);
        let Some(modulus) = self.algebra.modulus else {
            return self.algebra.equal(context, part, self.spelt_out(index, 1, self.values[index])?);
        };
        let Some((cases, is_reduced)) = self.reduced_after(index, modulus)? else { return Ok(None) };
        let rest = workspace.remainder(self.values[index], modulus);
        self.by_cases(context, part, self.spelt_out(index, cases, rest)?, rest, &is_reduced)
    }

    fn by_cases(
        &self,
        mut context: Context,
        part: Term,
        value: Term,
        rest: Term,
        is_reduced: &Fact,
    ) -> Result<Option<Fact>> {
        let workspace = self.workspace;
        if value != rest {
            return context.equate_branches(part, value, |context, holds, branch| match holds {
                true => context.unfolding_freely().proves_equal(part, branch, &[], Vec::new()),
                false => self.by_cases(context, part, branch, rest, is_reduced),
            });
        }
        let Some(has_turns) = context.established(workspace.args(is_reduced.left())[0], true)? else { return Ok(None) };
        let is_reduced = workspace.reflect(workspace.select(is_reduced.clone(), has_turns)?)?;
        let congruent = self.algebra.equal(context, part, workspace.args(rest)[0])?;
        congruent.map(|congruent| workspace.transitive(is_reduced, congruent)).transpose()
    }

    /// The fewest turns, one at least, from which a part is its own remainder at the site, and the implication.
    fn reduced_after(&self, index: usize, modulus: Term) -> Result<Option<(usize, Fact)>> {
        let (workspace, Linear { recursion, count, site, recurrence, turn, .. }) = (self.workspace, self.linear);
        let part = workspace.leaves(recursion.call)[index];
        let claim = |premise, turns: usize| {
            let has_turns = workspace.and(premise, workspace.not(count.at_most(workspace, turns - 1)));
            workspace.implies(has_turns, workspace.eq(part, workspace.remainder(part, modulus)))
        };
        for delay in 1..=recurrence.coefficients.len() + 2 {
            let general = claim(recursion.premise, delay);
            if !workspace.survives_tests(general)? {
                continue;
            }
            let ([premise, conclusion, _], appeals) = (workspace.operands(general), recursion.appeals(workspace)?);
            let induction = Induction { premise, conclusion, measure: vec![count.remaining], appeals: &appeals };
            let lemma = induction.prove(workspace, |context, granted| {
                context.either_way(count.at_most(workspace, delay), conclusion, |context, is_least| {
                    match is_least || !turn.is_tail() {
                        true => context.unfolding_freely().proves(conclusion, &[], Vec::new()),
                        false => context.proves(conclusion, &[recursion.call], granted.clone()),
                    }
                })
            })?;
            let Some(lemma) = lemma else { continue };
            let lemma = workspace.instance(&lemma, &recursion.start)?;
            for turns in 1..delay {
                let sooner = workspace.replace(claim(site.premise(workspace), turns), &recursion.start);
                if workspace.survives_tests(sooner)?
                    && let Some(proof) = workspace.prove_from(vec![lemma.clone()], sooner)?
                {
                    return Ok(Some((turns, proof)));
                }
            }
            return Ok(Some((delay, lemma)));
        }
        Ok(None)
    }
}
