//! Bisection: a test that changes its answer only once as a recursion counts is replaced by a comparison with the
//! place where it changes. That leaves a recursion for the other derivations to finish.
//!
//! ```text
//! before  f(n) = last([r for r in 0..=n if r * r <= n], 0)
//! after   f(n) = { let place = boundary(0, n + 1, n); last([r for r in 0..=n if r < place], 0) }
//!         boundary(low, high, n) = if low >= high { high } else {
//!             let m = (low + high) / 2; if m * m <= n { boundary(m + 1, high, n) } else { boundary(low, m, n) } }
//! ```
//!
//! The counter must move by one, and be all that changes in the test but for running totals that have a formula.

use itertools::Itertools;
use specc_kernel::{Op, Term};
use specc_logic::{Fact, OrRefuse, Result};
use specc_loops::{Count, Host, Recursion, as_comparison};
use specc_program::Decline::Needs;
use specc_program::{Draft, Outcome, Version, Workspace, optional};
use specc_solver::Advice;
use specc_vm::{FuncId, Type};

use super::halving::Halving;
use super::monotone::Falling;
use crate::Transformation;
use crate::numeric::{balanced, without_totals};

const FORM: &str = "a loop that counts by one, with a test that changes its answer only once";

/// A recursion, and the range of one of its counters.
struct Scan<'a> {
    recursion: &'a Recursion,
    count: Option<&'a Count>,
    counter: Term,
    range: [Term; 2],
    /// What keeps the counter in that range, if no linear limit does.
    invariant: Term,
}

pub struct Bisection;

impl Transformation for Bisection {
    const NAME: &str = "bisection";
    const TAKES_ANY_FUNCTION: bool = true;
    const LOWERS_GROWTH: bool = false;

    fn propose(workspace: &mut Workspace, base: &Version, host: FuncId) -> Outcome<Version> {
        let host = Host::of(workspace, base, host)?;
        let mut sites = host.sites(workspace)?;
        sites.retain(|site| workspace.is_flat(workspace.ty(site.call)));
        // The outer outcome says whether a site suits the method. What then becomes of that site is final.
        Needs(FORM).unless_any(sites, |site| {
            let recursion = &workspace.within(u64::MAX, || Recursion::at(workspace, &site))?.ok_or(Needs(FORM))?;
            let count = recursion.count(workspace)?;
            if count.as_ref().is_none_or(|count| recursion.next_in(workspace, count.step).is_none())
                && let Some(version) = optional(workspace.trying(u64::MAX, |it| without_totals(it, &host, recursion)))?
            {
                return Ok(Ok(version));
            }
            let tests = tests_of(workspace, recursion, count.as_ref().map_or(recursion.body, |count| count.step))?;
            Needs(FORM).unless_any(tests, |(counter, test)| {
                let scan = Scan::of(workspace, recursion, count.as_ref(), counter, test)?;
                // An equation holds between the places where two comparisons change.
                let ordered = workspace.as_binary(Op::Eq, test).map_or(test, |[a, b]| workspace.le(a, b));
                let falling = Falling::prove(workspace, site.premise(workspace), counter, scan.range, ordered)?;
                let step = format!("bisection: {} changes its answer once", workspace.phrase(ordered)?);
                let equation = scan.by_boundary(workspace, &falling, test)?;
                Ok(host.replace(workspace, &site, &[equation], step))
            })
        })?
    }
}

/// The tests in a body that depend on one counter alone and are not linear in it, each with that counter.
fn tests_of(workspace: &Workspace, recursion: &Recursion, body: Term) -> Result<Vec<(Term, Term)>> {
    let mut tests = Vec::new();
    for test in workspace.subterms(&[body]).into_iter().rev().filter(|&part| workspace.ty(part) == Type::Bool) {
        let [counter] = recursion.varying_in(workspace, test)[..] else { continue };
        let is_wanted = match as_comparison(workspace, test) {
            _ if !recursion.is_counter(counter) => false,
            Some([a, b]) => workspace.as_linear(workspace.sub(a, b), counter)?.is_none(),
            None => workspace.callee(test).is_some(),
        };
        let is_inside_another = tests.iter().any(|&(_, other)| workspace.contains(other, test));
        if is_wanted && !is_inside_another && !workspace.recurses(recursion.function, test) {
            tests.push((counter, test));
        }
    }
    Ok(tests)
}

impl<'a> Scan<'a> {
    fn of(
        workspace: &Workspace,
        recursion: &'a Recursion,
        count: Option<&'a Count>,
        counter: Term,
        test: Term,
    ) -> Outcome<Scan<'a>> {
        let (one, at_start) = (workspace.int(1), |term| workspace.replace(term, &recursion.start));
        let stride = workspace.replace(counter, &recursion.counters);
        Needs(FORM).unless([one, workspace.int(-1)].contains(&stride))?;
        let first = at_start(counter);
        let taken = workspace.mul(stride, workspace.sub(counter, first));
        let (turns, invariant) = match (count, &workspace.measure_at(recursion.call)?[..]) {
            (Some(count), _) => {
                let invariant = workspace.le(workspace.add(taken, count.turns), at_start(count.turns));
                (at_start(count.turns), invariant)
            }
            // The measure of the scan limits it. A test that loops on the counter would be ruinous that far out.
            (None, &[measure]) if !workspace.any_subterm(test, |part| is_steered_by(workspace, part, counter)) => {
                let turns = workspace.add(workspace.max(at_start(measure), workspace.int(-1)), workspace.int(2));
                let keeps_pace = workspace.le(workspace.add(taken, measure), at_start(measure));
                (turns, workspace.and(keeps_pace, workspace.lt(taken, turns)))
            }
            _ => return Err(Needs("a limit on the counter")),
        };
        let after = workspace.add(first, one);
        let [low, high] =
            if stride == one { [first, workspace.add(first, turns)] } else { [workspace.sub(after, turns), after] };
        let mut context = recursion.site.context(workspace)?;
        let range = [context.simplify(low)?.term, context.simplify(high)?.term];
        Ok(Scan { recursion, count, counter, range, invariant })
    }

    /// Equates the site's call with that of a recursion which is told where the test changes.
    fn by_boundary(&self, workspace: &mut Workspace, falling: &Falling, test: Term) -> Outcome<Fact> {
        let Scan { recursion, counter, .. } = *self;
        let (boundary, separates) = self.boundary(workspace, falling)?;
        let place = workspace.named_variable("boundary", Type::Int);
        let is_before = workspace.formula_of((workspace.lt(counter, place), falling.is_as_written));
        let sides = workspace.as_binary(Op::Eq, test);
        let images = [(test, sides.map_or(is_before, |[a, b]| workspace.and(is_before, workspace.le(b, a))))];
        let body = match self.count {
            Some(count) => {
                let is_over = balanced(workspace, count.at_most(workspace, 0))?;
                workspace.ite(is_over, count.base, workspace.replace(count.step, &images))
            }
            None => workspace.replace(recursion.body, &images),
        };
        let params = [recursion.variables(), workspace.variables(&[recursion.call, place])].concat();
        let params = params.into_iter().unique().collect_vec();
        let (mut draft, name) = (Draft::default(), format!("{}_loop", workspace.stem(recursion.function)));
        let symbol = draft.declare(workspace, &name, &params, workspace.ty(recursion.call))?;
        let own = workspace.call(symbol, &params);
        let redirected = |call| workspace.replace(own, &recursion.binding_at(workspace, call));
        let body = recursion.with_calls(workspace, body, redirected);
        draft.define(symbol, format!("{}, told where its test changes.", workspace.phrase(recursion.call)?), body);
        draft.stands_for(symbol, recursion.call);
        let compiled = draft.compile_as_written(workspace, symbol)?;
        let told = workspace.replace(workspace.call(compiled, &params), &[(place, boundary)]);
        recursion.equate(workspace, (told, self.invariant), &[told], vec![separates])
    }

    /// A call that finds where the test first fails, and the proof that the test says if the counter is below that.
    fn boundary(&self, workspace: &mut Workspace, falling: &Falling) -> Result<(Term, Fact)> {
        let Scan { recursion: Recursion { site, function, .. }, counter, range: [first, end], .. } = *self;
        let halving = Halving::new(workspace);
        let Halving { low, high, middle, ref halves } = halving;
        let others = workspace.variables(&[falling.test]).into_iter().filter(|&variable| variable != counter);
        let params = [low, high].into_iter().chain(others).collect_vec();
        let (mut draft, name) = (Draft::default(), format!("{}_boundary", workspace.stem(*function)));
        let symbol = draft.declare(workspace, &name, &params, Type::Int)?;
        let probe = (falling.at(workspace, middle), true);
        let (name, test) = (workspace.variable_name(counter), workspace.phrase(falling.test)?);
        let comment =
            format!("The first {name} in low..high for which this fails, or else high, by bisection:\n{test}");
        draft.name_parts(workspace, symbol, vec!["boundary".to_owned()]);
        draft.define(symbol, comment, halving.body(workspace, workspace.call(symbol, &params), probe));
        let within = [workspace.le(first, low), workspace.le(high, end)];
        let is_nameable = |&fact: &Term| workspace.variables(&[fact]).iter().all(|variable| params.contains(variable));
        let domain = workspace.all(&site.facts.iter().copied().chain(within).filter(is_nameable).collect_vec());
        draft.advise(symbol, Advice { domain: Some(domain), measure: halving.measure(workspace) });
        let compiled = draft.compile_as_written(workspace, symbol)?;
        let own = workspace.call(compiled, &params);

        let inside = workspace.all(&[site.premise(workspace), within[0], within[1]]);
        // Each step looks at the test only at the counter and in the middle.
        let prove = |premise, conclusion, facts| {
            let claim = workspace.implies(premise, conclusion);
            let proof = halving.prove(workspace, (own, probe), claim, facts, &[falling.test, probe.0]);
            proof?.or_refuse("the binary search was not proved right")
        };
        let is_total = workspace.is_total(workspace.called(own))?;
        let below = prove(if is_total { workspace.bool(true) } else { inside }, workspace.le(own, high), Vec::new())?;
        let above = prove(workspace.and(inside, workspace.le(low, high)), workspace.le(low, own), Vec::new())?;
        let facts = vec![
            workspace.instance(&above, &halves[0])?,
            workspace.instance(&below, &halves[1])?,
            falling.between(workspace, counter, middle)?,
            falling.between(workspace, middle, counter)?,
        ];
        let premise = workspace.all(&[inside, workspace.le(low, counter), workspace.lt(counter, high)]);
        let separates = prove(premise, workspace.eq(falling.test, workspace.lt(counter, own)), facts)?;
        if is_total {
            workspace.learn(&workspace.select(below, workspace.truth()?)?)?;
        }
        let whole = [(low, first), (high, end)];
        Ok((workspace.replace(own, &whole), workspace.instance(&separates, &whole)?))
    }
}

/// Whether a term is a call that goes on for longer the larger the counter is.
fn is_steered_by(workspace: &Workspace, term: Term, counter: Term) -> bool {
    let holds_counter = |&position: &usize| workspace.contains(workspace.args(term)[position], counter);
    let steers = |f| workspace.gated_positions(f).is_ok_and(|gated| gated.iter().any(holds_counter));
    workspace.callee(term).is_some_and(|f| workspace.is_counting(f) && steers(f))
}
