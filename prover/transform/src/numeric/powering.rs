//! Powering: a counting recursion whose turns are linear, exactly or modulo a number, takes them all at once.
//!
//! ```text
//! before  f(n) = if n <= 0 { 0 } else { 2 * f(n - 1) + 1 }
//! after   f(n) = if n <= 0 { 0 } else { weights(n) }
//!         weights(n) = if n <= 0 { 0 } else {
//!             let w = weights(n / 2); if n % 2 == 0 { w * (w + 2) } else { 1 + 2 * (w * (w + 2)) } }
//! ```
//!
//! Its result after `n` turns is a weighted sum of its first few results, and the weights come from repeated squaring.
//! The recurrence must have fixed, whole coefficients and an order of at most 24, and the loop no early exit.

use itertools::{Itertools, process_results};
use specc_kernel::{Op, Term};
use specc_logic::{Fact, Result};
use specc_loops::{Count, Host, Recursion, Site, pruned};
use specc_program::Decline::{GaveUp, Needs, NoGain, Stopped};
use specc_program::{Outcome, Version, Workspace, confined, optional};
use specc_solver::{Algebra, Context, Identities, Induction};
use specc_vm::{Arith, FuncId};

use super::balanced;
use super::counted::{Counted, gaps};
use super::polynomials::collected;
use super::recurrence::{Recurrence, Turn};
use super::restating::with_exit_apart;
use super::weights::Weights;
use crate::Transformation;

const MOST_PEELED: usize = 3;

/// A recursion's recurrence.
struct Linear {
    turn: Turn,
    recurrence: Recurrence,
    /// The remainder that the caller takes, with the call somewhere in its dividend.
    outer: Option<Term>,
}

/// The same with the formula for each part of its result at the site, and why they agree.
struct Powered<'a> {
    workspace: &'a Workspace<'a>,
    recursion: &'a Recursion,
    count: &'a Count,
    linear: Linear,
    values: Vec<Term>,
    algebra: Algebra,
}

pub struct Powering;

impl Transformation for Powering {
    const NAME: &str = "powering";
    const TAKES_ANY_FUNCTION: bool = true;

    fn propose(workspace: &mut Workspace, base: &Version, host: FuncId) -> Outcome<Version> {
        let host = Host::of(workspace, base, host)?;
        let form = Needs("a loop that counts and follows a linear recurrence");
        form.unless_any(host.sites(workspace)?, |site| power(workspace, &host, &site))?
    }
}

/// The outer outcome says whether a site suits the method. What then becomes of that site is final.
fn power(workspace: &mut Workspace, host: &Host, site: &Site) -> Outcome<Outcome<Version>> {
    let counted = confined(Counted::at(workspace, site))?;
    let reason = match confined(Linear::of(workspace, host, &counted)) {
        Ok(linear) => {
            let stem = workspace.stem(counted.recursion.function).to_owned();
            let weights = Weights::define(workspace, &stem, &linear.recurrence)?;
            if let Some(equations) = Powered::by(workspace, &counted, linear, &weights)?.equations(host)? {
                let step = format!("powering: {} by a linear recurrence", workspace.phrase(site.original)?);
                return Ok(host.replace(workspace, site, &equations, step));
            }
            GaveUp("its program was not proved to return the same".to_owned())
        }
        Err(stop @ Stopped(_)) => return Err(stop),
        Err(reason) => {
            if let Some(peeled) = peeled(workspace, host, site, &counted.count)? {
                let step = format!("loop peeling: the first turns of {}", workspace.phrase(site.original)?);
                return Ok(peeled.commit(workspace, step));
            }
            reason
        }
    };
    reason.unless(optional(confined(recurrence_of_state(workspace, &counted)))?.is_some())?;
    Ok(with_exit_apart(workspace, host, &counted))
}

/// The recurrence of the variables that a loop's last step takes.
fn recurrence_of_state(workspace: &Workspace, counted: &Counted) -> Outcome<Recurrence> {
    let turn = Turn::of(workspace, counted)?.without_exit(workspace, counted).ok_or(Needs("a last step"))?;
    turn.solve(workspace, &counted.recursion, turn.modulus(workspace))
}

/// The host with a call's first few turns taken in place, if those are all that keeps it from being linear.
fn peeled<'a>(workspace: &Workspace, host: &Host<'a>, site: &Site, count: &Count) -> Result<Option<Host<'a>>> {
    let is_inner_loop = |part| workspace.is_loop(part) && workspace.op(part) != workspace.op(site.call);
    let has_cases = workspace.any_subterm(count.step, |part| workspace.op(part) == Op::Ite || is_inner_loop(part));
    let mut latest = if has_cases { host.peeled(workspace, site.original)? } else { None };
    for _ in 0..MOST_PEELED {
        let Some((host, rest)) = latest else { break };
        let linear = |site: &Site| Linear::of(workspace, &host, &Counted::at(workspace, site)?);
        if let Some(site) = host.sites(workspace)?.iter().find(|site| site.original == rest)
            && optional(confined(linear(site)))?.is_some()
        {
            return Ok(Some(host));
        }
        latest = host.peeled(workspace, rest)?;
    }
    Ok(None)
}

impl Linear {
    fn of(workspace: &Workspace, host: &Host, counted: &Counted) -> Outcome<Linear> {
        let (turn, recursion @ Recursion { site, .. }) = (Turn::of(workspace, counted)?, &counted.recursion);
        let is_around = |&part: &Term| {
            workspace.as_binary(Op::Arith(Arith::Rem), part).is_some_and(|[dividend, divisor]| {
                is_polynomial_in(workspace, dividend, site.original) && !workspace.contains(divisor, site.original)
            })
        };
        let outer = workspace.subterms(&[host.body]).into_iter().find(is_around);
        let outer = outer.map(|outer| site.abstracted(workspace, outer));
        let divisor = outer.map(|outer| site.context(workspace)?.simplify(workspace.args(outer)[1])).transpose()?;
        let divisor = divisor.map(|divisor| divisor.term);
        let modulus = turn.modulus(workspace).or(divisor);
        // A function that is unfolded by another equation than its own is already faster than that.
        NoGain.unless(modulus.is_some() || workspace.definition(recursion.function)?.proof.is_none())?;
        let recurrence = turn.solve(workspace, recursion, modulus)?;
        Ok(Linear { turn, recurrence, outer: outer.filter(|_| divisor == modulus) })
    }
}

/// Whether the term holds the call, and only in sums, products, branches and selections.
fn is_polynomial_in(workspace: &Workspace, term: Term, call: Term) -> bool {
    let (op, args) = (workspace.op(term), workspace.args(term));
    let holders = args.iter().positions(|&arg| workspace.contains(arg, call)).collect_vec();
    let is_arithmetic = workspace.is_compound_sum(term) || matches!(op, Op::Ite | Op::Field(..));
    let passes = |&index: &usize| (op != Op::Ite || index > 0) && is_polynomial_in(workspace, args[index], call);
    term == call || (is_arithmetic && !holders.is_empty() && holders.iter().all(passes))
}

impl<'a> Powered<'a> {
    fn by(workspace: &'a Workspace, counted: &'a Counted, linear: Linear, weights: &Weights) -> Outcome<Powered<'a>> {
        let (Counted { recursion, count, .. }, modulus) = (counted, linear.recurrence.modulus);
        let mut values = weights.result(workspace, &linear.recurrence, count.turns);
        let cases = workspace.leaves(count.base).into_iter().zip(&values);
        let whole = cases.map(|(base, &value)| workspace.ite(count.at_most(workspace, 0), base, value)).collect_vec();
        let claim = Identities { premise: recursion.premise, modulus, parts: gaps(workspace, recursion.call, &whole) };
        let laws = weights.laws_at(workspace, workspace.sub(count.turns, workspace.int(1)))?;
        let laws = counted.prove(workspace, &claim, &[laws, linear.turn.laws.clone()].concat())?;
        let mut context = recursion.site.context(workspace)?;
        for value in &mut values {
            let at_site = context.simplify(workspace.replace(*value, &recursion.start))?.term;
            *value = collected(workspace, at_site, |atom| weights.is_weight(workspace, atom))?;
        }
        let algebra = Algebra { modulus, laws, focus: Vec::new() };
        Ok(Powered { workspace, recursion, count, linear, values, algebra })
    }

    /// An equation for the caller's remainder, or else for each part of the result that the caller uses.
    fn equations(&self, host: &Host) -> Result<Option<Vec<Fact>>> {
        let (workspace, site) = (self.workspace, &self.recursion.site);
        let whole = match (self.linear.outer, host.used_leaves(workspace, site)) {
            (Some(outer), _) => self.under_remainder(outer)?,
            (None, None) => workspace.equate_leaves(site.call, site.call, |index, _, _| self.exactly(index))?,
            (None, Some(used)) => return process_results(used.iter().map(|&it| self.exactly(it)), |it| it.collect()),
        };
        Ok(whole.map(|equation| vec![equation]))
    }

    /// A part of the result with its first few cases spelt out, and `rest` for the others.
    fn spelt_out(&self, index: usize, cases: usize, rest: Term) -> Result<Term> {
        let Powered { workspace, recursion, count, linear: Linear { ref turn, .. }, .. } = *self;
        let (mut context, mut arms) = (recursion.site.context(workspace)?, Vec::new());
        for turns in 0..cases {
            let parts = if turns == 0 { workspace.leaves(count.base) } else { turn.result_after(workspace, turns)? };
            let test = balanced(workspace, workspace.replace(count.at_most(workspace, turns), &recursion.start))?;
            if let Some(mut inside) = context.assuming((test, true))? {
                arms.push((test, pruned(workspace, &mut inside, workspace.replace(parts[index], &recursion.start))?));
            }
            context = context.assuming((test, false))?.unwrap_or(context);
        }
        Ok(arms.into_iter().rfold(rest, |rest, (test, value)| workspace.ite(test, value, rest)))
    }

    fn under_remainder(&self, outer: Term) -> Result<Option<Fact>> {
        let (workspace, site) = (self.workspace, &self.recursion.site);
        let [dividend, divisor] = workspace.operands(outer);
        let values = self.values.iter().enumerate().map(|(index, &value)| self.spelt_out(index, 1, value));
        let images = workspace.leaves(site.call).into_iter().zip(values.collect::<Result<Vec<_>>>()?).collect_vec();
        let mut context = site.context(workspace)?;
        let divisor = workspace.proof_of(context.simplify(divisor)?)?;
        let congruent = self.algebra.equal(context, dividend, workspace.replace(dividend, &images))?;
        let Some(congruent) = congruent else { return Ok(None) };
        let before = workspace.in_argument(outer, 1, divisor.clone())?;
        let after = workspace.in_argument(congruent.right(), 1, workspace.symmetric(divisor)?)?;
        workspace.transitive(workspace.transitive(before, congruent)?, after).map(Some)
    }

    /// With a modulus, the formula is only the result once a turn has reduced that part.
    fn exactly(&self, index: usize) -> Result<Option<Fact>> {
        let (workspace, site) = (self.workspace, &self.recursion.site);
        let (context, part) = (site.context(workspace)?, workspace.leaves(site.call)[index]);
        let Some(modulus) = self.algebra.modulus else {
            return self.algebra.equal(context, part, self.spelt_out(index, 1, self.values[index])?);
        };
        let Some((cases, is_reduced)) = self.reduced_after(index, modulus)? else { return Ok(None) };
        let rest = workspace.remainder(self.values[index], modulus);
        self.by_cases(context, [part, self.spelt_out(index, cases, rest)?, rest], &is_reduced)
    }

    /// Equates a part with a value that is spelt out down to `rest`.
    fn by_cases(&self, mut context: Context, [part, value, rest]: [Term; 3], reduced: &Fact) -> Result<Option<Fact>> {
        let workspace = self.workspace;
        if value != rest {
            return context.equate_branches(part, value, |context, holds, branch| match holds {
                true => context.unfolding_freely().proves_equal(part, branch, &[], Vec::new()),
                false => self.by_cases(context, [part, branch, rest], reduced),
            });
        }
        let Some(has_turns) = context.established(workspace.args(reduced.left())[0], true)? else { return Ok(None) };
        let is_reduced = workspace.reflect(workspace.select(reduced.clone(), has_turns)?)?;
        let congruent = self.algebra.equal(context, part, workspace.args(rest)[0])?;
        congruent.map(|congruent| workspace.transitive(is_reduced, congruent)).transpose()
    }

    /// The fewest turns, one at least, from which a part is its own remainder at the site, and the implication.
    fn reduced_after(&self, index: usize, modulus: Term) -> Result<Option<(usize, Fact)>> {
        let Powered { workspace, recursion, count, linear: Linear { ref recurrence, ref turn, .. }, .. } = *self;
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
            let (conclusion, appeals) = (workspace.args(general)[1], recursion.appeals(workspace)?);
            let lemma =
                Induction::on(workspace, general, vec![count.remaining]).prove(&appeals, |context, granted| {
                    let case = |context: Context, is_least| match is_least || !turn.is_tail() {
                        true => context.unfolding_freely().proves(conclusion, &[], Vec::new()),
                        false => context.proves(conclusion, &[recursion.call], granted.clone()),
                    };
                    context.either_way(count.at_most(workspace, delay), conclusion, case)
                })?;
            let Some(lemma) = lemma else { continue };
            let lemma = workspace.instance(&lemma, &recursion.start)?;
            for turns in 1..delay {
                let sooner = workspace.replace(claim(recursion.site.premise(workspace), turns), &recursion.start);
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
