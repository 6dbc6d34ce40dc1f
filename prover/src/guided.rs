//! The guided lane of algorithm A, as [strands](crate::strands) whose findings are merged in a fixed order.

use std::cell::{Cell, RefCell};
use std::ops::ControlFlow;
use std::sync::OnceLock;

use itertools::Itertools;
use specc_enumerate::search_for_shorter;
use specc_lang::Module;
use specc_logic::{MILLISECOND, Meter, Result, Stop, contained};
use specc_loops::fans_out;
use specc_solver::Prover;
use specc_verify::{Bounds, Derived, Growth, Listener, Monitor, Spec, growth_of, has_candidates, no_closed_form};

use crate::Report;
use crate::search::{Findings, Scope, derive_versions};
use crate::strands::{Strand, weave};

/// For proving that the spec halts, and how its own steps grow.
const MEASURING: u64 = 200 * MILLISECOND;

/// Looks for faster programs that provably compute the named function.
pub fn optimize(module: &Module, name: &str, monitor: &mut dyn Monitor) -> Report {
    let search = |scope| move |monitor: &mut dyn Monitor| search(module, name, scope, monitor, |_, _, _| Ok(()));
    let (candidates, derivations) = (search(Scope::Candidates), search(Scope::Derivations));
    let strands: [Strand<Findings>; 2] = [&candidates, &derivations];
    merged(module, name, &strands[usize::from(!has_candidates(module, name))..], monitor)
}

/// Simplifies the named function and what the derivations make of it, then goes through programs by length until the
/// monitor stops it. The monitor is told of each pair whose program may be the shortest so far.
pub fn shorten(module: &Module, name: &str, monitor: &mut dyn Monitor) -> Report {
    optimize_then(module, name, monitor, |derived, listener, _| search_for_shorter(module, derived, listener))
}

/// The same search in one prover, which `sequel` then goes on with.
pub fn optimize_then(
    module: &Module,
    name: &str,
    monitor: &mut dyn Monitor,
    sequel: impl Fn(Derived, &Listener, &mut Report) -> Result<()> + Sync,
) -> Report {
    merged(module, name, &[&|monitor| search(module, name, Scope::Both, monitor, &sequel)], monitor)
}

/// The last of the searches leads.
fn merged(module: &Module, name: &str, searches: &[Strand<Findings>], monitor: &mut dyn Monitor) -> Report {
    let as_written = OnceLock::new();
    let measuring = |monitor: &mut dyn Monitor| {
        let growth = own_growth(module, name, &mut |ticks| monitor.tick(ticks));
        growth.into_iter().for_each(|growth| drop(as_written.set(growth)));
        Findings { report: Report { is_finished: true, ..Report::default() }, shortfall: None }
    };
    let strands = searches.iter().copied().chain(monitor.reads_notes().then_some(&measuring as Strand<_>));
    let mut all = Findings::default();
    all.report.is_finished = true;
    for Findings { report, shortfall } in weave(&strands.collect_vec(), searches.len() - 1, monitor) {
        all.report.is_finished &= report.is_finished;
        all.report.notes.extend(report.notes);
        all.shortfall = all.shortfall.into_iter().chain(shortfall).max_by_key(|it| it.stage);
        report.best.into_iter().for_each(|pair| all.offer(pair));
    }
    let closed = as_written.get().cloned().flatten().filter(|it| it.has_closed_form() && all.report.best.is_none());
    let growth = closed.map(|growth| format!("as it is written, the spec takes {growth} steps"));
    as_written.into_inner().into_iter().for_each(|growth| monitor.spec_grows(growth));
    all.shortfall.into_iter().for_each(|shortfall| monitor.fell_short(shortfall));
    Report { notes: all.report.notes.into_iter().chain(growth).unique().collect(), ..all.report }
}

fn search(
    module: &Module,
    name: &str,
    scope: Scope,
    monitor: &mut dyn Monitor,
    sequel: impl Fn(Derived, &Listener, &mut Report) -> Result<()>,
) -> Findings {
    let monitor = RefCell::new(monitor);
    let tick = |ticks| monitor.borrow_mut().tick(ticks);
    let listener = Listener {
        found: &|pair| monitor.borrow_mut().found(pair),
        stage: &|stage| monitor.borrow_mut().stage(stage),
        is_dead_end: &|attempt| monitor.borrow_mut().is_dead_end(attempt),
        dead_end: &|attempt| monitor.borrow_mut().dead_end(attempt),
    };
    let mut findings = Findings::default();
    let outcome = contained(|| {
        let derived = derive_versions(Prover::new(Meter::new(&tick)), module, name, scope, &listener, &mut findings)?;
        sequel(derived, &listener, &mut findings.report)
    });
    findings.report.is_finished = !matches!(outcome, Err(Stop::Cancelled));
    let reason = outcome.err().and_then(Stop::reason);
    findings.report.notes.extend(reason.map(|reason| format!("the search gave up: {reason}")));
    findings
}

/// How the steps of the named function grow, if a bound in closed form is soon proved. Failing that, a
/// recursion that comes to the same subproblems by many paths has no closed form, and of any other nothing is known.
pub fn growth_as_written(module: &Module, name: &str) -> Option<Growth> {
    own_growth(module, name, &mut |_| ControlFlow::Continue(())).flatten()
}

/// It gives no answer if `report` stops it.
fn own_growth(module: &Module, name: &str, report: &mut dyn FnMut(u64) -> ControlFlow<()>) -> Option<Option<Growth>> {
    let (report, spent) = (RefCell::new(report), Cell::new(0));
    // The limit of an attempt would not do, since proofs that are kept for later have limits of their own.
    let tick = |ticks| {
        spent.update(|spent| spent + ticks);
        if spent.get() > MEASURING { ControlFlow::Break(()) } else { report.borrow_mut()(ticks) }
    };
    let mut overlaps = false;
    let growth = contained(|| {
        let (mut workspace, spec) = Spec::load(Prover::new(Meter::new(&tick)), module, name)?;
        overlaps = fans_out(&workspace, spec.function)?;
        workspace.attempt(u64::MAX, |workspace| {
            let mut bounds = Bounds::default();
            let bound = spec.as_version(workspace)?.map(|_| bounds.of(workspace, spec.function)).transpose()?;
            bound.flatten().map(|bound| growth_of(workspace, bound.limit)).transpose()
        })
    });
    let is_stopped = matches!(growth, Err(Stop::Cancelled)) && spent.get() <= MEASURING;
    (!is_stopped).then(|| growth.ok().flatten().filter(Growth::has_closed_form).or(overlaps.then(no_closed_form)))
}
