//! Tabulation: a recursion whose calls overlap fills a table instead, from its smallest subproblems up.
//!
//! The arguments that change are the table's axes. [`layout`] finds their ranges and an order of loops in which every
//! call looks back, [`model`] says what the table holds, and [`writer`] writes the loops with their contracts. Proving
//! those gives the value and the bound together.

mod axis;
mod calls;
mod carried;
mod cells;
mod drift;
mod layout;
mod limits;
mod model;
mod peaks;
mod records;
mod recursion;
mod restarts;
mod shelf;
mod suffixes;
mod writer;

use itertools::Itertools;
use specc_kernel::Term;
use specc_vm::{FuncId, Type};

use crate::contracts::{Case, Contract, Problem};
use crate::meter::{Result, Stop};
use crate::source::{Draft, Version, Workspace, realised};
use layout::{Layout, Storage};
use model::Model;
use recursion::{Recursion, branches};
use shelf::Library;
use writer::Writer;

pub use records::spread_records;
pub use recursion::{fans_out, overlaps};
pub use restarts::tabulate_restarts;

const WIDEST_WINDOW: u8 = 16;

/// Tabulates a recursion that a window of values on one axis cannot serve.
pub fn tabulate(workspace: &mut Workspace, base: &Version, host: FuncId) -> Result<Option<Version>> {
    derive(workspace, base, host, false)
}

/// The others wait until tupling has had its turn, since its result may go on to be squared.
pub fn tabulate_window(workspace: &mut Workspace, base: &Version, host: FuncId) -> Result<Option<Version>> {
    derive(workspace, base, host, true)
}

fn derive(workspace: &mut Workspace, base: &Version, host: FuncId, wants_window: bool) -> Result<Option<Version>> {
    for principal in principals(workspace, host)? {
        let Some(mut recursion) = Recursion::find(workspace, host, principal)? else { continue };
        if is_window(workspace, &recursion)? != wants_window {
            continue;
        }
        let go_back = workspace.lemmas_so_far();
        let outcome = workspace.attempt(u64::MAX, |workspace| commit(workspace, base, &mut recursion));
        go_back(workspace);
        if let Some(version) = outcome? {
            return Ok(Some(version));
        }
    }
    Ok(None)
}

/// The function by which the host enters each recursion that branches.
fn principals(workspace: &Workspace, host: FuncId) -> Result<Vec<FuncId>> {
    let functions = &workspace.functions;
    let reached = if functions.is_recursive(host) { vec![host] } else { workspace.open_to_change(host) };
    let mut found: Vec<FuncId> = Vec::new();
    for f in reached.into_iter().rev().filter(|&f| functions.is_recursive(f) && !workspace.is_anonymous(f)) {
        if !found.iter().any(|known| functions.group(f).contains(known)) && branches(workspace, f)? {
            found.push(f);
        }
    }
    Ok(found)
}

/// Whether there is one coordinate, and no call moves it far.
fn is_window(workspace: &Workspace, recursion: &Recursion) -> Result<bool> {
    let [coordinate] = recursion.coordinates[..] else { return Ok(false) };
    for site in recursion.steps() {
        let stays_near = match workspace.ty(coordinate) {
            Type::Int => {
                let is_near = |a, b| workspace.le(workspace.sub(a, b), workspace.int(WIDEST_WINDOW));
                let both_ways = workspace.and(is_near(site.target[0], coordinate), is_near(coordinate, site.target[0]));
                Case::new(workspace, &site.facts)?.implies(both_ways)?
            }
            _ => std::iter::successors(Some(site.target[0]), |&list| axis::longer_list(workspace, list)).all(|list| {
                workspace.callee(list).is_none()
                    || workspace.args(list).iter().any(|&arg| workspace.as_int(arg).is_some())
            }),
        };
        if !stays_near {
            return Ok(false);
        }
    }
    Ok(true)
}

fn commit(workspace: &mut Workspace, base: &Version, recursion: &mut Recursion) -> Result<Option<Version>> {
    recursion.members.peaks = peaks::peaks(workspace, &recursion.inputs, &recursion.loop_ends(workspace))?;
    let (table, step) = match build(workspace, recursion) {
        Err(Stop::Refused(reason)) => {
            let name = workspace.stem(recursion.members.functions[0]);
            trace!("refused: {reason}");
            workspace.unproved.borrow_mut().push(format!("tabulation of {name}: {reason}"));
            return Ok(None);
        }
        built => built?,
    };
    let (mut draft, params) = (Draft::default(), workspace.named_parameters(recursion.host));
    draft.replace(workspace, recursion.host, &params, workspace.call(table, &params));
    draft.commit(workspace, base, step)
}

/// Writes and proves the function that takes the host's place, and says what it does.
fn build(workspace: &mut Workspace, recursion: &Recursion) -> Result<(FuncId, String)> {
    let mut library = Library::default();
    let is_involved = |&f: &FuncId| workspace.functions.reachable(&[f]).contains(&recursion.members.functions[0]);
    let involved = workspace.functions.reachable(&[recursion.host]).into_iter().filter(is_involved).collect_vec();
    for &f in &involved {
        if workspace.is_list(workspace.program()[f].result) && !recursion.members.functions.contains(&f) {
            let helper = recursion.members.helper(workspace, workspace.call(f, &workspace.named_parameters(f)))?;
            helper
                .turns
                .into_iter()
                .try_for_each(|turns| library.ledger.bounds.learn_length(workspace, helper.call, turns))?;
        }
    }
    for &f in &involved {
        library.ledger.bounds.learn_sizes_in(workspace, workspace.equations(f)?.value)?;
    }
    involved
        .into_iter()
        .filter(|&f| workspace.functions.is_recursive(f))
        .try_for_each(|f| workspace.seal_for_now(f))?;

    let layout = Layout::of(workspace, recursion)?;
    let problem = problem(workspace, recursion, &layout)?;
    let model = Model::new(workspace, &mut library, recursion, &layout)?;
    distinguish_inputs(workspace, recursion);
    let (draft, contracts, carried, shelves, cells, bases) = Default::default();
    let (library, model, sizes) = (&mut library, &model, &problem.sizes);
    let mut writer = Writer {
        workspace,
        library,
        recursion,
        layout: &layout,
        model,
        sizes,
        draft,
        contracts,
        carried,
        shelves,
        cells,
        bases,
    };
    writer.write()?;
    let Writer { mut draft, contracts, .. } = writer;

    let (compiled, mut last) = (draft.compile_with_copies(workspace)?, None);
    for contract in contracts {
        let call = realised(workspace, contract.call, &compiled)?;
        last = workspace.callee(call);
        library.ledger.prove(workspace, &problem, Contract { call, ..contract })?;
    }
    let agreement = library.ledger.publish(workspace)?;
    workspace.learn_directed(&agreement)?;
    Ok((last.expect("the table has a function"), summary(workspace, recursion, &layout)))
}

/// The sizes that the bound is written in: the extent of each axis, and of each input.
fn problem(workspace: &mut Workspace, recursion: &Recursion, layout: &Layout) -> Result<Problem> {
    let peaks = |workspace: &Workspace, is_length| {
        let peaks = recursion.members.peaks.iter().filter(|peak| peak.is_length == is_length);
        peaks.cartesian_product(&recursion.inputs).filter_map(|(peak, &input)| peak.of(workspace, input)).collect_vec()
    };
    let mut sizes = peaks(workspace, true);
    for level in &layout.levels {
        sizes.push(level.axis.turns(workspace, level.axis.last)?);
    }
    for &input in &recursion.inputs {
        if workspace.is_list(workspace.ty(input)) {
            sizes.push(axis::Lists::of(workspace, input)?.len(workspace, input));
        } else if workspace.ty(input) == Type::Int {
            sizes.push(workspace.max(input, workspace.int(0)));
        }
    }
    sizes.extend(peaks(workspace, false));
    let mut whole = Case::new(workspace, &recursion.given)?;
    for size in &mut sizes {
        if let Some([_, _, unclamped]) = workspace.as_ite(*size)
            && whole.implies(workspace.le(workspace.int(0), unclamped))?
        {
            *size = unclamped;
        }
    }
    let sizes: Vec<Term> = sizes.into_iter().unique().collect();
    Ok(Problem { inputs: recursion.inputs.clone(), given: recursion.given.clone(), sizes })
}

/// Inside the loops, a name such as `n` is the coordinate's.
fn distinguish_inputs(workspace: &Workspace, recursion: &Recursion) {
    for &input in &recursion.inputs {
        let name = workspace.variable_name(input);
        if recursion.coordinates.iter().any(|&coordinate| workspace.variable_name(coordinate) == name) {
            workspace.name_term(input, &format!("given_{name}"));
        }
    }
}

fn summary(workspace: &Workspace, recursion: &Recursion, layout: &Layout) -> String {
    let members = recursion.members.functions.iter().map(|&f| workspace.stem(f)).join(" and ");
    let axes = layout.levels.iter().map(|level| workspace.variable_name(level.axis.coordinate)).join(" and ");
    let kept = match (layout.levels[0].storage, layout.levels.len()) {
        (Storage::Window(1), 2) => ", a row at a time".to_owned(),
        (Storage::Window(width), 2) => format!(", keeping {width} rows"),
        (Storage::Window(1), 3..) => ", a layer at a time".to_owned(),
        _ => String::new(),
    };
    format!("tabulation: a table of {members} over {axes}{kept}")
}
