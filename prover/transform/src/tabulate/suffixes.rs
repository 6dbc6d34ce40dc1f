//! The axes of the coordinates that run through the suffixes of a list.

use itertools::Itertools;
use specc_kernel::Term;
use specc_logic::Result;
use specc_loops::{Lists, Subproblems, longer_list, longer_lists};
use specc_program::Decline::{IsNot, Needs};
use specc_program::{Outcome, Workspace};
use specc_solver::Effort;
use specc_verify::{Case, Step, weaken};
use specc_vm::{Int, Type};

use super::axis::{Axis, Companion, Kind, Pace};

pub fn axes(workspace: &mut Workspace, recursion: &Subproblems) -> Outcome<Vec<Axis>> {
    let mut axes: Vec<Axis> = Vec::new();
    for &coordinate in &recursion.coordinates {
        let taken = axes.iter().flat_map(Axis::variables).collect_vec();
        if workspace.ty(coordinate) == Type::Int || taken.contains(&coordinate) {
            continue;
        }
        let lists = Lists::walked(workspace, coordinate)?;
        let is_given = |&list: &Term| workspace.is_made_of(list, &recursion.inputs);
        let mut wholes = recursion.entries().map(|site| longer_lists(workspace, site.asks(coordinate)).find(is_given));
        let last = wholes.all_equal_value().ok().flatten().ok_or(Needs("a recursion that is started on one list"))?;
        let kind = Kind::Suffixes { lists, companions: Vec::new() };
        let mut axis = Axis { coordinate, last, kind, invariants: Vec::new() };
        for site in &recursion.sites {
            learn_suffix_laws(workspace, lists, axis.origin(site), site.asks(coordinate))?;
        }
        let others = recursion.coordinates.iter().filter(|&other| *other != coordinate && !taken.contains(other));
        let companions = others.map(|&other| companion(workspace, recursion, &axis, other)).flatten_ok();
        axis.kind = Kind::Suffixes { lists, companions: companions.try_collect()? };
        axis.invariants = invariants(workspace, recursion, &axis)?;
        axes.push(axis);
    }
    Ok(axes)
}

/// Proves that each function on the way from a list to a suffix does no more than drop elements.
fn learn_suffix_laws(workspace: &Workspace, lists: Lists, list: Term, suffix: Term) -> Outcome<()> {
    let Some(longer) = longer_list(workspace, suffix).filter(|_| suffix != list) else { return Ok(()) };
    if let Some(f) = workspace.callee(suffix).filter(|_| !lists.is_drop(workspace, suffix)) {
        let call = workspace.general_call(f);
        let whole = longer_list(workspace, call).expect("it takes one such list");
        let [before, after] = [whole, call].map(|list| lists.len(workspace, list));
        let drops = workspace.eq(lists.drop(workspace, whole, workspace.sub(before, after)), call);
        Needs("calls on the suffixes of a list").unless(workspace.survives_tests(drops)?)?;
        for law in [workspace.le(after, before), drops] {
            let law = workspace.prove(law, Effort::QUICK)?.ok_or(IsNot(suffix, "shown to be a suffix of the list"))?;
            workspace.learn_directed(&law)?;
        }
    }
    learn_suffix_laws(workspace, lists, list, longer)
}

/// The coordinate as a companion of a list, if it keeps pace with it.
fn companion(
    workspace: &mut Workspace,
    recursion: &Subproblems,
    lead: &Axis,
    coordinate: Term,
) -> Result<Option<Companion>> {
    let mut starts = recursion.entries().map(|site| [site.asks(lead.coordinate), site.asks(coordinate)]);
    let is_whole = |&[start, last]: &[Term; 2]| start == lead.last && workspace.is_made_of(last, &recursion.inputs);
    let Some([_, last]) = starts.all_equal_value().ok().filter(is_whole) else { return Ok(None) };
    let own = (workspace.ty(coordinate) != Type::Int).then(|| Lists::walked(workspace, coordinate)).transpose()?;
    let mut moves = Vec::new();
    for site in recursion.steps() {
        let moved = match own {
            Some(own) => own.distance(workspace, coordinate, site.asks(coordinate))?,
            None => Some(workspace.tidy(workspace.sub(site.asks(coordinate), coordinate))?),
        };
        let counts = [lead.distance(workspace, site)?, moved].map(|term| workspace.as_int(term?));
        let [Some(led), Some(moved)] = counts else { return Ok(None) };
        moves.push((led, moved));
    }
    let pace = moves.iter().find(|(led, _)| *led != Int::ZERO).filter(|_| own.is_none());
    let pace = pace.map_or(Int::ONE, |(led, moved)| moved / led);
    let keeps_pace = moves.iter().all(|(led, moved)| led * &pace == *moved);
    Ok(keeps_pace.then(|| Companion { coordinate, last, pace: own.map_or(Pace::Integer(pace), Pace::List) }))
}

/// What the host or a member's domain says of the whole lists, and stays true of their suffixes.
fn invariants(workspace: &Workspace, recursion: &Subproblems, axis: &Axis) -> Result<Vec<Term>> {
    let [here, end] = [axis.position(workspace)?, axis.index(workspace, axis.last)?];
    let mut guesses = vec![workspace.le(here, end)];
    for Companion { coordinate, last, pace } in axis.companions() {
        guesses.push(match pace {
            Pace::List(lists) => workspace.le(lists.len(workspace, *coordinate), lists.len(workspace, *last)),
            Pace::Integer(pace) => {
                let gained = workspace.mul(workspace.int(pace.clone()), workspace.sub(end, here));
                workspace.eq(*coordinate, workspace.tidy(workspace.add(*last, gained))?)
            }
        });
    }
    for (list, last) in axis.at_last() {
        guesses.extend(recursion.members.below_peaks(workspace, list, last));
    }
    let mut inward = axis.at_last().into_iter().map(|(variable, last)| (last, variable)).collect_vec();
    inward.retain(|&(last, _)| workspace.ty(last) != Type::Int);
    let promised = recursion.given.iter().map(|&fact| workspace.replace(fact, &inward));
    let known = [axis.variables(), recursion.inputs.clone()].concat();
    let is_local = |&fact: &Term| workspace.is_made_of(fact, &known) && !workspace.is_made_of(fact, &recursion.inputs);
    guesses.extend(promised.chain(recursion.parts.iter().flat_map(|part| part.domain.clone())).filter(is_local));
    let mut chains = guesses.into_iter().unique().map(|guess| vec![guess]).collect_vec();
    let goes_on = workspace.not(axis.is_start(workspace));
    let start = Step { from: None, to: 0, facts: Vec::new(), binding: axis.at_last() };
    let steps = [start, Step { from: Some(0), to: 0, facts: vec![goes_on], binding: axis.previous(workspace)? }];
    weaken(workspace, &Case::new(workspace, &recursion.given)?, &steps, std::slice::from_mut(&mut chains))?;
    Ok(chains.concat())
}
