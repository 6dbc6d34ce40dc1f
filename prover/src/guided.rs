//! The guided lane of algorithm A, as [strands](crate::strands) whose findings are merged in a fixed order.

use std::cell::{Cell, RefCell};
use std::ops::ControlFlow;
use std::sync::OnceLock;

use itertools::Itertools;
use specc_lang::Module;

use crate::bounds::{Bounds, Growth};
use crate::certify::Spec;
use crate::meter::{MILLISECOND, Meter, Result, Stop, contained};
use crate::optimize::{self, Derived, Findings, Listener, Scope, has_candidates};
use crate::strands::{Strand, weave};
use crate::{Monitor, Prover, Report, derive};

/// For proving that the spec halts, and how its own steps grow.
const MEASURING: u64 = 200 * MILLISECOND;

/// Looks for faster programs that provably compute the named function.
pub fn optimize(module: &Module, name: &str, monitor: &mut dyn Monitor) -> Report {
    let search = |scope| move |monitor: &mut dyn Monitor| search(module, name, scope, monitor, |_, _, _| Ok(()));
    let (candidates, derivations) = (search(Scope::Candidates), search(Scope::Derivations));
    let strands: [Strand<Findings>; 2] = [&candidates, &derivations];
    merged(module, name, &strands[usize::from(!has_candidates(module, name))..], monitor)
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
        let excuses = growth
            .iter()
            .flatten()
            .filter(|it| it.has_closed_form())
            .map(|it| format!("as it is written, the spec takes {it} steps"))
            .collect();
        growth.into_iter().for_each(|growth| drop(as_written.set(growth)));
        Findings { report: Report { is_finished: true, ..Report::default() }, excuses }
    };
    let strands = searches.iter().copied().chain(monitor.reads_notes().then_some(&measuring as Strand<_>));
    let mut all = Findings::default();
    all.report.is_finished = true;
    for Findings { report, excuses } in weave(&strands.collect_vec(), searches.len() - 1, monitor) {
        all.report.is_finished &= report.is_finished;
        all.report.notes.extend(report.notes);
        all.excuses.extend(excuses);
        report.best.into_iter().for_each(|pair| all.offer(pair));
    }
    as_written.into_inner().into_iter().for_each(|growth| monitor.spec_grows(growth));
    let excuses = all.excuses.into_iter().filter(|_| all.report.best.is_none());
    Report { notes: all.report.notes.into_iter().chain(excuses).unique().collect(), ..all.report }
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
        let derived =
            optimize::optimize(Prover::new(Meter::new(&tick)), module, name, scope, &listener, &mut findings)?;
        sequel(derived, &listener, &mut findings.report)
    });
    findings.report.is_finished = !matches!(outcome, Err(Stop::Cancelled));
    findings
        .report
        .notes
        .extend(outcome.err().and_then(Stop::reason).map(|reason| format!("the search gave up: {reason}")));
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
    let mut fans_out = false;
    let growth = contained(|| {
        let (mut workspace, spec) = Spec::load(Prover::new(Meter::new(&tick)), module, name)?;
        fans_out = derive::fans_out(&workspace, spec.function)?;
        workspace.attempt(u64::MAX, |workspace| {
            let mut bounds = Bounds::default();
            let bound = spec.as_version(workspace)?.map(|_| bounds.of(workspace, spec.function)).transpose()?;
            bound.flatten().map(|bound| workspace.growth(bound.limit)).transpose()
        })
    });
    let is_stopped = matches!(growth, Err(Stop::Cancelled)) && spent.get() <= MEASURING;
    (!is_stopped).then(|| growth.ok().flatten().filter(Growth::has_closed_form).or(fans_out.then(Growth::open)))
}
