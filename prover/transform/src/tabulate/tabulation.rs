//! Tabulation: a recursion whose calls overlap fills a table instead, from its smallest subproblems up.
//!
//! ```text
//! before  c(n, k) = if k < 0 || k > n { 0 } else if k == 0 { 1 } else { c(n - 1, k - 1) + c(n - 1, k) }
//! after   c(n, k) = if n >= 0 && k >= 0 { nth(rows(n, k), 0, 0) } else { 0 }
//!         rows(n, k) = if n < 0 { [] } else { row(k, n, rows(n - 1, k)) }
//!         row(k, n, above) = if k < 0 { [] } else { [cell(n, k, above), ..row(k - 1, n, drop(above, 1))] }
//!         cell(n, k, above) = if .. else { nth(above, 1, 0) + nth(above, 0, 0) }
//! ```
//!
//! The arguments that change are the table's axes: up to four integers with limits or suffixes of lists, beside flags
//! with a few values. In some order of loops over them, every call must look back.

use itertools::Itertools;
use specc_logic::{Result, Stop, trace};
use specc_loops::{Lists, Subcall, Subproblems, branches, longer_lists, peaks};
use specc_program::Decline::{GaveUp, Needs};
use specc_program::{Draft, Outcome, Version, Workspace, realised};
use specc_verify::{Case, Contract, Problem};
use specc_vm::{FuncId, Type};

use super::layout::{Layout, Storage};
use super::model::Model;
use super::shelf::Library;
use super::writer::{Writer, Written};
use crate::Transformation;

const WIDEST_WINDOW: u8 = 16;

/// For a recursion that a window of values on one axis cannot serve.
pub struct Tabulation;

impl Transformation for Tabulation {
    const NAME: &str = "tabulation";
    const TAKES_ANY_FUNCTION: bool = true;

    fn propose(workspace: &mut Workspace, base: &Version, host: FuncId) -> Outcome<Version> {
        tabulate(workspace, base, host, false)
    }
}

/// The others wait until tupling has had its turn, since its result may go on to be squared.
pub struct WindowTabulation;

impl Transformation for WindowTabulation {
    const NAME: &str = "tabulation in a window";
    const TAKES_ANY_FUNCTION: bool = true;

    fn propose(workspace: &mut Workspace, base: &Version, host: FuncId) -> Outcome<Version> {
        tabulate(workspace, base, host, true)
    }
}

fn tabulate(workspace: &mut Workspace, base: &Version, host: FuncId, wants_window: bool) -> Outcome<Version> {
    let form = "a recursion that branches over integers or the suffixes of lists";
    Needs(form).unless_any(principals(workspace, host)?, |principal| {
        let mut recursion = Subproblems::find(workspace, host, principal)?;
        Needs(form).unless(is_window(workspace, &recursion)? == wants_window)?;
        let go_back = workspace.lemmas_so_far();
        let outcome = workspace.trying(u64::MAX, |workspace| {
            recursion.members.peaks = peaks(workspace, &recursion.inputs, &recursion.loop_ends(workspace))?;
            let (table, step) = build(workspace, &recursion)?;
            let (mut draft, params) = (Draft::default(), workspace.named_parameters(host));
            draft.replace(workspace, host, &params, workspace.call(table, &params));
            draft.commit(workspace, base, step)
        });
        go_back(workspace);
        outcome
    })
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
fn is_window(workspace: &Workspace, recursion: &Subproblems) -> Result<bool> {
    let [coordinate] = recursion.coordinates[..] else { return Ok(false) };
    let is_near = |a, b| workspace.le(workspace.sub(a, b), workspace.int(WIDEST_WINDOW));
    let has_count = |call| workspace.args(call).iter().any(|&arg| workspace.as_int(arg).is_some());
    let stays_near = |site: &Subcall| match site.asks(coordinate) {
        asked if workspace.ty(asked) == Type::Int => {
            let both_ways = workspace.and(is_near(asked, coordinate), is_near(coordinate, asked));
            Case::new(workspace, &site.facts)?.implies(both_ways)
        }
        asked => Ok(longer_lists(workspace, asked).filter(|&list| workspace.callee(list).is_some()).all(has_count)),
    };
    recursion.steps().map(stays_near).process_results(|mut verdicts| !verdicts.contains(&false))
}

/// Writes and proves the function that takes the host's place, and says what it does.
fn build(workspace: &mut Workspace, recursion: &Subproblems) -> Outcome<(FuncId, String)> {
    let library = &mut prepare(workspace, recursion)?;
    let layout = &Layout::of(workspace, recursion)?;
    let problem = problem(workspace, recursion, layout)?;
    let model = &Model::new(workspace, library, recursion, layout)?;
    distinguish_inputs(workspace, recursion);
    let (sizes, carried, written) = (&problem.sizes, Vec::new(), Written::default());
    let writer = Writer { workspace, library, recursion, layout, model, sizes, carried, written };
    let Written { mut draft, contracts, .. } = writer.write()?;

    let (compiled, mut last) = (draft.compile_with_copies(workspace)?, None);
    for contract in contracts {
        let call = realised(workspace, contract.call, &compiled)?;
        last = workspace.callee(call);
        library.ledger.prove(workspace, &problem, Contract { call, ..contract }).map_err(|stop| {
            let Stop::Refused(reason) = stop else { return stop.into() };
            trace!("refused: {reason}");
            GaveUp("the loops that fill its table were not proved right, or their steps not bounded".to_owned())
        })?;
    }
    let agreement = library.ledger.publish(workspace)?;
    workspace.learn_directed(&agreement)?;
    Ok((last.expect("the table has a function"), summary(workspace, recursion, layout)))
}

/// Learns the sizes of the lists that the recursion builds, and from then on keeps it folded.
fn prepare(workspace: &mut Workspace, recursion: &Subproblems) -> Result<Library> {
    let (mut library, members) = (Library::default(), &recursion.members);
    let mut involved = workspace.functions.reachable(&[recursion.host]);
    involved.retain(|&f| workspace.functions.reachable(&[f]).contains(&members.functions[0]));
    for &f in &involved {
        if workspace.is_list(workspace.program()[f].result) && !members.functions.contains(&f) {
            let helper = members.helper(workspace, workspace.call(f, &workspace.named_parameters(f)))?;
            helper.turns.map(|turns| library.ledger.bounds.learn_length(workspace, helper.call, turns)).transpose()?;
        }
    }
    for &f in &involved {
        library.ledger.bounds.learn_sizes_in(workspace, workspace.equations(f)?.value)?;
    }
    involved.iter().filter(|&&f| workspace.functions.is_recursive(f)).try_for_each(|&f| workspace.seal_for_now(f))?;
    Ok(library)
}

/// The sizes that the bound is written in: the extent of each axis, and of each input.
fn problem(workspace: &mut Workspace, recursion: &Subproblems, layout: &Layout) -> Result<Problem> {
    let peaks = |workspace: &Workspace, is_length| {
        let peaks = recursion.members.peaks.iter().filter(|peak| peak.is_length == is_length);
        peaks.cartesian_product(&recursion.inputs).filter_map(|(peak, &input)| peak.of(workspace, input)).collect_vec()
    };
    let mut sizes = peaks(workspace, true);
    for axis in layout.axes() {
        sizes.push(axis.turns(workspace, axis.last)?);
    }
    for &input in &recursion.inputs {
        if workspace.is_list(workspace.ty(input)) {
            sizes.push(Lists::of(workspace, input)?.len(workspace, input));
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
    let sizes = sizes.into_iter().unique().collect();
    Ok(Problem { inputs: recursion.inputs.clone(), given: recursion.given.clone(), sizes })
}

/// Inside the loops, a name such as `n` is the coordinate's.
fn distinguish_inputs(workspace: &Workspace, recursion: &Subproblems) {
    for &input in &recursion.inputs {
        let name = workspace.variable_name(input);
        if recursion.coordinates.iter().any(|&coordinate| workspace.variable_name(coordinate) == name) {
            workspace.name_term(input, &format!("given_{name}"));
        }
    }
}

fn summary(workspace: &Workspace, recursion: &Subproblems, layout: &Layout) -> String {
    let members = recursion.members.functions.iter().map(|&f| workspace.stem(f)).join(" and ");
    let axes = layout.axes().map(|axis| workspace.variable_name(axis.coordinate)).join(" and ");
    let kept = match (layout.levels[0].storage, layout.levels.len()) {
        (Storage::Window(1), 2) => ", a row at a time".to_owned(),
        (Storage::Window(width), 2) => format!(", keeping {width} rows"),
        (Storage::Window(1), 3..) => ", a layer at a time".to_owned(),
        _ => String::new(),
    };
    format!("tabulation: a table of {members} over {axes}{kept}")
}
