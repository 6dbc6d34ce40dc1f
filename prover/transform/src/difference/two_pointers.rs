//! Two pointers, or the sliding window: where a loop scans on from each element of a list until a running total passes
//! a limit, each scan goes on from where the last one stopped.
//!
//! ```text
//! before  f([x, ..rest]) = fitting(rest, x) + f(rest), where `fitting` counts elements while their total is <= k
//! after   f([x, ..rest], [y, ..ahead], width, total) =
//!             if x + total + y <= k { f([x, ..rest], ahead, width + 1, total + y) }
//!             else { width + f(rest, [y, ..ahead], width - 1, total - first(rest, 0)) }
//! ```
//!
//! The limit must be linear in sums over the window, and the spec's `requires` must keep each element from taking the
//! total back. The outer loop must be the spec, or be called by it.

use itertools::Itertools;
use specc_kernel::Term;
use specc_logic::{Binding, Fact, Result};
use specc_loops::{Recursion, Site, pruned};
use specc_program::Decline::{Needs, Refuted, Unmet, Unproved};
use specc_program::{Decline, Draft, Gloss, Outcome, Unfolder, Version, Workspace};
use specc_solver::{Advice, Context, Effort, Induction, LAW_EFFORT};
use specc_vm::{FuncId, Type};

use super::rest_of;
use super::scans::{Ghosts, SCAN, Scan};
use crate::Transformation;
use crate::numeric::balanced;

pub struct TwoPointers;

impl Transformation for TwoPointers {
    const NAME: &str = "two pointers";
    const TAKES_ANY_FUNCTION: bool = true;

    fn propose(workspace: &mut Workspace, base: &Version, host: FuncId) -> Outcome<Version> {
        Needs(SCAN).unless(host == base.entry)?;
        let (params, body) = workspace.view(host)?;
        let body = if workspace.functions.is_recursive(host) { workspace.call(host, &params) } else { body };
        let domain = workspace.at(base.domain, host, &params);
        let calls = workspace.subterms_where(&[body], |part| workspace.is_loop(part));
        let (call, equation, is_monotone) = Needs(SCAN).unless_any(calls, |call| slide(workspace, call, domain))?;
        let (mut draft, [_, slid]) = (Draft::default(), workspace.operands(workspace.args(equation.left())[1]));
        draft.replace(workspace, host, &params, workspace.replace(body, &[(call, slid)]));
        draft.rely_on(equation);
        draft.claim(vec![is_monotone]);
        let step = format!("two pointers: each scan of {} goes on where the last one stopped", workspace.phrase(call)?);
        draft.commit(workspace, base, step)
    }
}

/// The call, the proof of `is_monotone → call == one pass`, and the claim that the domain gives that premise.
fn slide(workspace: &mut Workspace, call: Term, domain: Term) -> Outcome<(Term, Fact, Term)> {
    let (mut outer, xs) = on_list(workspace, call)?;
    let f = outer.function;
    let is_scan = |part| workspace.is_loop(part) && workspace.callee(part) != Some(f) && workspace.contains(part, xs);
    if workspace.subterms_where(&[outer.body], is_scan).len() > 1 {
        // A test such as `k == 1` may have made two scans of one.
        outer.body = workspace.simplified(workspace.body_at(outer.call)?)?;
    }
    let [inner] = workspace.subterms_where(&[outer.body], is_scan)[..] else { return Err(Needs(SCAN)) };
    let ((recursion, list), whole) = (on_list(workspace, inner)?, workspace.replace(xs, &outer.start));
    let scanned = workspace.replace(list, &recursion.start);
    Needs(SCAN).unless([xs, workspace.field(1, 1, xs)].contains(&scanned))?;
    Needs(SCAN).unless_any(Scan::all(workspace, &recursion, list)?, |scan| {
        let context = Context::new(workspace).assuming((domain, true))?;
        let is_about_list = |&fact: &Term| workspace.variables(&[fact]).iter().all(|&it| workspace.contains(whole, it));
        let known = workspace.all(&context.iter().flat_map(Context::assumptions).filter(is_about_list).collect_vec());
        let ghosts = Ghosts::of(workspace, &scan)?;
        let is_monotone = workspace.provided(known, scan.on(workspace, ghosts.is_monotone, whole));
        if !workspace.survives_tests(is_monotone)? {
            return Err(not_monotone(workspace, &scan, ghosts.is_monotone, whole)?);
        }
        let [ahead, window] = ["ahead", "window"].map(|name| workspace.named_variable(name, workspace.ty(xs)));
        let left = workspace.named_variable("left", Type::Int);
        let total = |index| workspace.named_variable(if index == 0 { "width" } else { "total" }, Type::Int);
        let totals = &(0..ghosts.sums.len()).map(total).collect_vec();
        let first_state = &recursion.start.iter().copied().filter(|(variable, _)| *variable != list).collect();
        let (outer, scan, ghosts) = (&outer, &scan, &ghosts);
        let window = Window { outer, xs, inner, scanned, first_state, scan, ghosts, window, ahead, left, totals };
        let pass = window.define(workspace)?;
        Ok((call, workspace.with_passing_lemmas(|| window.prove(workspace, pass))?, is_monotone))
    })
}

/// The recursion of a call that takes one element at a time off a list, and its variable for that list.
fn on_list(workspace: &Workspace, call: Term) -> Outcome<(Recursion, Term)> {
    let f = workspace.called(call);
    let is_structural = workspace.functions.group(f).len() == 1 && !workspace.is_counting(f);
    Needs(SCAN).unless(is_structural && workspace.is_total(f)?)?;
    let site = Site { original: call, call, meanings: Vec::new(), facts: Vec::new() };
    let recursion = workspace.within(u64::MAX, || Recursion::at(workspace, &site))?.ok_or(Needs(SCAN))?;
    let lists = recursion.variables().into_iter().filter(|&variable| !workspace.is_flat(workspace.ty(variable)));
    let list = lists.exactly_one().ok().filter(|&list| workspace.is_list(workspace.ty(list))).ok_or(Needs(SCAN))?;
    let onward = (list, workspace.field(1, 1, list));
    Needs(SCAN).unless(recursion.appeals(workspace)?.iter().all(|next| next.contains(&onward)))?;
    Ok((recursion, list))
}

/// What all elements would have to satisfy, if it is up to them at all.
fn not_monotone(workspace: &mut Workspace, scan: &Scan, is_monotone: Term, whole: Term) -> Result<Decline> {
    let value = balanced(workspace, scan.falls(workspace, &|share| share)?)?;
    if !workspace.contains(value, scan.element) {
        return Ok(Needs(SCAN));
    }
    let (params, element, guard) = (workspace.args(is_monotone).to_vec(), vec![scan.element], workspace.bool(true));
    workspace.explain(workspace.called(is_monotone), Gloss { word: "all", params, element, guard, value });
    Ok(Unmet(scan.on(workspace, is_monotone, whole)))
}

/// A recursion on `xs` that makes the call `inner` at each element.
struct Window<'a> {
    outer: &'a Recursion,
    xs: Term,
    inner: Term,
    /// The list of that call, which is `xs` or its rest, and its other variables.
    scanned: Term,
    first_state: &'a Binding,
    scan: &'a Scan,
    ghosts: &'a Ghosts,
    /// The variables for the stretch that the scan has covered, for what follows it, and for the length of that.
    window: Term,
    ahead: Term,
    left: Term,
    /// Those for the sums over the window. The scan's state there is its first state plus these.
    totals: &'a [Term],
}

impl Window<'_> {
    fn measure(&self, workspace: &Workspace) -> Vec<Term> {
        vec![workspace.add(workspace.size(self.xs), workspace.size(self.ahead))]
    }

    /// Writes the one pass, and returns its call on the variables.
    fn define(&self, workspace: &mut Workspace) -> Result<Term> {
        let Window { outer, xs, scanned, first_state, scan, ghosts, ahead, left, totals, .. } = *self;
        let (zero, one) = (workspace.int(0), workspace.int(1));
        let sum = |share| ghosts.sum(workspace, totals, share);
        let state = scan.after(workspace, &sum);
        let beyond = workspace.replace(scan.beyond(workspace, left)?, &[&state[..], &[(scan.list, ahead)]].concat());
        let value = workspace.replace(scan.over_window(workspace, &sum, beyond)?, first_state);
        let value = pruned(workspace, &mut Context::folded(workspace), value)?;
        let lefts = workspace.contains(value, left).then_some(left);
        let params = [&workspace.variables(&[outer.call])[..], &[ahead], totals, lefts.as_slice()].concat();

        let (mut draft, name) = (Draft::default(), format!("{}_window", workspace.stem(outer.function)));
        let symbol = draft.declare(workspace, &name, &params, workspace.ty(outer.call))?;
        let (leaving, element) = (workspace.field(1, 0, scanned), workspace.ty(scan.element));
        let first = match workspace.default_value(element).filter(|_| scanned != xs) {
            Some(default) => workspace.expression("prelude::first(a, b)", &[scanned, default], element)?,
            None => leaving,
        };
        let shares = totals.iter().zip(&ghosts.sums).map(|(&total, &(share, _))| (total, share));
        let enter = |(total, share)| (total, workspace.add(total, scan.on(workspace, share, ahead)));
        let mut wider: Binding = shares.clone().map(enter).collect();
        let fits = workspace.replace(workspace.replace(scan.fits(workspace, &state), first_state), &wider);
        let fits = balanced(workspace, Context::folded(workspace).simplify(fits)?.term)?;
        wider.extend([(ahead, workspace.field(1, 1, ahead)), (left, workspace.sub(left, one))]);
        let leave = |(total, share)| (total, workspace.sub(total, workspace.replace(share, &[(scan.element, first)])));
        let narrower: Binding = shares.map(leave).collect();
        let skipped = [(ahead, rest_of(workspace, ahead)), (left, workspace.max(workspace.sub(left, one), zero))];
        let own = workspace.call(symbol, &params);
        let closed = workspace.replace_with(workspace.replace(outer.body, &[(self.inner, value)]), |part| {
            let next = (workspace.callee(part) == Some(outer.function)).then(|| outer.binding_at(workspace, part))?;
            let with = |changes: &[(Term, Term)]| workspace.replace(own, &[&next[..], changes].concat());
            Some(workspace.ite(workspace.le(totals[0], zero), with(&skipped), with(&narrower)))
        });
        let closing = workspace.knowing(xs, 1, closed)?;
        let widening = workspace.ite(fits, workspace.replace(own, &wider), workspace.knowing(ahead, 1, closing)?);
        let step = workspace.ite(workspace.is_none(ahead), workspace.knowing(ahead, 0, closing)?, widening);
        let body = workspace.ite(workspace.is_none(xs), workspace.knowing(xs, 0, closed)?, step);

        let start = workspace.phrase(xs)?;
        let mut comment =
            format!("The scan from {start} has covered `width` elements, and `ahead` is what follows them.");
        for (index, (share, _)) in ghosts.sums.iter().enumerate().skip(1) {
            let number = if index > 1 { index.to_string() } else { String::new() };
            comment += &format!("\n`total{number}` is the sum of {} for y among them.", workspace.phrase(*share)?);
        }
        comment += lefts.map_or("", |_| "\n`left` is the length of `ahead`.");
        draft.define(symbol, comment, Unfolder::cautious(workspace).normalise(body)?);
        draft.advise(symbol, Advice { domain: None, measure: self.measure(workspace) });
        let compiled = draft.compile_as_written(workspace, symbol)?;
        Ok(workspace.call(compiled, &params))
    }

    fn unproved(&self, workspace: &Workspace) -> Decline {
        let claim = |scan| Unproved(format!("{scan} can go on where the scan before it stopped"));
        workspace.phrase(self.inner).map_or_else(Decline::Stopped, claim)
    }

    /// The test that the window is within the limit, and the facts that a scan crosses such a window and stops where
    /// the next element does not fit. Learns how the ghosts split over `++`.
    fn laws(&self, workspace: &Workspace, sums: &[Term]) -> Outcome<(Term, Vec<Fact>)> {
        let Window { first_state, scan, ghosts, window, ahead, .. } = *self;
        let (on, join) = (|ghost, list| scan.on(workspace, ghost, list), |a, b| workspace.call(ghosts.append, &[a, b]));
        let (sum, is_monotone) = (|share| ghosts.sum(workspace, sums, share), |list| on(ghosts.is_monotone, list));
        let (covered, scanning) = (scan.after(workspace, &sum), |list| on(scan.recursion.call, list));
        let is_within = workspace.or(workspace.is_none(window), scan.fits(workspace, &covered));
        let next_fits = on(scan.fits(workspace, &scan.after(workspace, &|share| share)), ahead);
        let (whole, other) = (join(window, ahead), workspace.fresh(workspace.ty(window)));
        let mut laws = vec![
            workspace.eq(join(whole, other), join(window, join(ahead, other))),
            workspace.eq(is_monotone(whole), workspace.and(is_monotone(window), is_monotone(ahead))),
        ];
        for &(_, sum) in &ghosts.sums {
            laws.push(workspace.eq(on(sum, whole), workspace.add(on(sum, window), on(sum, ahead))));
        }
        laws.push(workspace.implies(is_monotone(window), scan.falls(workspace, &sum)?));
        let across = scan.over_window(workspace, &sum, workspace.replace(scanning(ahead), &covered))?;
        let can_cross = workspace.and(is_monotone(window), is_within);
        let crosses = workspace.implies(can_cross, workspace.eq(scanning(whole), across));
        let is_past = workspace.or(workspace.is_none(ahead), workspace.not(next_fits));
        let ends = workspace.eq(scanning(ahead), on(scan.beyond(workspace, on(ghosts.sums[0].1, ahead))?, ahead));
        let stops = workspace.implies(workspace.and(is_monotone(ahead), is_past), ends);
        Refuted.unless(workspace.survives_tests(crosses)? && workspace.survives_tests(stops)?)?;
        for law in laws {
            workspace.prove(law, LAW_EFFORT)?.iter().try_for_each(|law| workspace.learn_directed(law))?;
        }
        let proofs = workspace.prove(crosses, Effort::NORMAL)?.zip(workspace.prove(stops, Effort::NORMAL)?);
        let (crosses, stops) = proofs.ok_or_else(|| self.unproved(workspace))?;
        let facts = [crosses, workspace.instance(&stops, &covered)?];
        let facts = facts.iter().map(|fact| workspace.instance(fact, first_state)).try_collect()?;
        Ok((workspace.replace(is_within, first_state), facts))
    }

    /// Equates the outer recursion with the pass: by induction for any window, and then for the empty one.
    fn prove(&self, workspace: &Workspace, pass: Term) -> Outcome<Fact> {
        let Window { outer, xs, scanned, scan, ghosts, window, ahead, left, totals, .. } = *self;
        let (on, join) = (|ghost, list| scan.on(workspace, ghost, list), |a, b| workspace.call(ghosts.append, &[a, b]));
        let sums = ghosts.sums.iter().map(|&(_, sum)| on(sum, window)).collect_vec();
        let (length, empty) = (ghosts.sums[0].1, workspace.empty_list(workspace.ty(xs)));
        let meanings = totals.iter().copied().zip(sums.clone()).chain([(left, on(length, ahead))]).collect_vec();
        let slid = workspace.replace(pass, &meanings);
        let (is_within, facts) = self.laws(workspace, &sums)?;
        let (rest, is_monotone) = (if scanned == xs { xs } else { rest_of(workspace, xs) }, on(ghosts.is_monotone, xs));
        let premise = workspace.all(&[is_monotone, workspace.eq(rest, join(window, ahead)), is_within]);
        let entered = join(window, workspace.cons(workspace.field(1, 0, ahead), empty));
        let mut appeals = vec![vec![(window, entered), (ahead, workspace.field(1, 1, ahead))]];
        for next in outer.appeals(workspace)? {
            let changes = [(window, workspace.field(1, 1, window)), (ahead, rest_of(workspace, ahead))];
            appeals.extend(changes.map(|change| [&next[..], &[change]].concat()));
        }
        let conclusion = workspace.eq(outer.call, slid);
        let induction = Induction::on(workspace, workspace.implies(premise, conclusion), self.measure(workspace));
        let lemma = induction.prove(&appeals, |mut context, granted| {
            let as_read = context.branch().proves_equal(outer.call, outer.body, &[outer.call], Vec::new())?;
            let Some((as_read, opened)) = as_read.zip(context.opened(slid)?) else { return Ok(None) };
            let (sealed, facts) = ([outer.call, slid, self.inner], [granted, facts, vec![as_read]].concat());
            workspace.with_sealed(&sealed, || context.branch().proves_after(conclusion, &[opened], facts))
        })?;
        let lemma = lemma.ok_or_else(|| self.unproved(workspace))?;

        let lemma = workspace.instance(&lemma, &[(window, empty), (ahead, rest)])?;
        let zeros = totals.iter().map(|&total| (total, workspace.int(0)));
        let start: Binding = zeros.chain([(ahead, rest), (left, on(length, rest))]).collect();
        let (begun, is_empty) = (workspace.knowing(xs, 1, workspace.replace(pass, &start))?, workspace.is_none(xs));
        let ended = workspace.knowing(xs, 0, outer.body)?;
        let goal = workspace.eq(outer.call, if scanned == xs { begun } else { workspace.ite(is_empty, ended, begun) });
        let at_start = |term| workspace.replace(term, &outer.start);
        let goal = at_start(workspace.implies(is_monotone, goal));
        let opened = Context::folded(workspace).opened(at_start(outer.call))?;
        let ends = opened.map(|opened| workspace.as_implied_by(at_start(is_empty), workspace.affirm(opened)?));
        let facts = ends.transpose()?.into_iter().chain([workspace.instance(&lemma, &outer.start)?]).collect();
        let proof = workspace.with_sealed(&[outer.call, slid], || Context::folded(workspace).proves(goal, &[], facts));
        proof?.ok_or_else(|| self.unproved(workspace))
    }
}
