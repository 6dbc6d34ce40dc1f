//! The axes of the coordinates that run through the suffixes of a list.

use itertools::Itertools;
use specc_kernel::Term;
use specc_vm::{Int, Type};

use super::axis::{Axis, Companion, Kind, Lists, Pace, longer_list};
use super::recursion::Recursion;
use crate::auto::Effort;
use crate::contracts::{Case, Step, weaken};
use crate::meter::{Result, refuse};
use crate::source::Workspace;

pub fn axes(workspace: &mut Workspace, recursion: &Recursion) -> Result<Vec<Axis>> {
    let mut axes: Vec<Axis> = Vec::new();
    for &coordinate in &recursion.coordinates {
        if workspace.ty(coordinate) == Type::Int || axes.iter().any(|axis| axis.variables().contains(&coordinate)) {
            continue;
        }
        let lists = Lists::walked(workspace, coordinate)?;
        let whole = |site: &super::recursion::Site| {
            std::iter::successors(Some(recursion.asked(&site.target, coordinate)), |&list| longer_list(workspace, list))
                .find(|&list| workspace.is_made_of(list, &recursion.inputs))
        };
        let Ok(Some(last)) = recursion.entries().map(whole).all_equal_value() else {
            return refuse("the recursion is not started on one list");
        };
        for site in &recursion.sites {
            let list = if site.is_entry { last } else { coordinate };
            learn_suffix_laws(workspace, lists, list, recursion.asked(&site.target, coordinate))?;
        }
        let mut companions = Vec::new();
        for &other in &recursion.coordinates {
            if other != coordinate && !axes.iter().any(|axis| axis.variables().contains(&other)) {
                companions.extend(companion(workspace, recursion, (coordinate, last, lists), other)?);
            }
        }
        let mut axis = Axis { coordinate, last, kind: Kind::Suffixes { lists, companions }, invariants: Vec::new() };
        axis.invariants = invariants(workspace, recursion, &axis)?;
        axes.push(axis);
    }
    Ok(axes)
}

/// Proves that each function on the way from a list to a suffix does no more than drop elements.
fn learn_suffix_laws(workspace: &Workspace, lists: Lists, list: Term, suffix: Term) -> Result<()> {
    let Some(longer) = longer_list(workspace, suffix).filter(|_| suffix != list) else { return Ok(()) };
    if let Some(f) = workspace.callee(suffix).filter(|_| !lists.is_drop(workspace, suffix)) {
        let call = workspace.call(f, &workspace.parameters(f));
        let whole = longer_list(workspace, call).expect("it takes one such list");
        let [before, after] = [whole, call].map(|list| lists.len(workspace, list));
        let drops = workspace.eq(lists.drop(workspace, whole, workspace.sub(before, after)), call);
        if !workspace.survives_tests(drops)? {
            return refuse("an argument is not a suffix");
        }
        for law in [workspace.le(after, before), drops] {
            let Some(law) = workspace.prove(law, Effort::QUICK)? else {
                return refuse("an argument may not be a suffix");
            };
            workspace.learn_directed(&law)?;
        }
    }
    learn_suffix_laws(workspace, lists, list, longer)
}

fn companion(
    workspace: &mut Workspace,
    recursion: &Recursion,
    (lead, whole, lists): (Term, Term, Lists),
    coordinate: Term,
) -> Result<Option<Companion>> {
    let starts = recursion.entries().map(|site| [lead, coordinate].map(|which| recursion.asked(&site.target, which)));
    let last = match { starts }.all_equal_value() {
        Ok([start, last]) if start == whole && workspace.is_made_of(last, &recursion.inputs) => last,
        _ => return Ok(None),
    };
    let own = (workspace.ty(coordinate) != Type::Int).then(|| Lists::walked(workspace, coordinate)).transpose()?;
    let mut moves = Vec::new();
    for site in recursion.steps() {
        let asked = recursion.asked(&site.target, coordinate);
        let moved = match own {
            Some(own) => own.distance(workspace, coordinate, asked)?,
            None => Some(workspace.tidy(workspace.sub(asked, coordinate))?),
        };
        let led = lists.distance(workspace, lead, recursion.asked(&site.target, lead))?;
        let [Some(led), Some(moved)] = [led, moved].map(|term| workspace.as_int(term?)) else { return Ok(None) };
        moves.push((led, moved));
    }
    let pace = moves.iter().find(|(led, _)| *led != Int::ZERO).filter(|_| own.is_none());
    let pace = pace.map_or(Int::ONE, |(led, moved)| moved / led);
    let keeps_pace = moves.iter().all(|(led, moved)| led * &pace == *moved);
    Ok(keeps_pace.then(|| Companion { coordinate, last, pace: own.map_or(Pace::Integer(pace), Pace::List) }))
}

/// What the host or a member's domain says of the whole lists, and stays true of their suffixes.
fn invariants(workspace: &Workspace, recursion: &Recursion, axis: &Axis) -> Result<Vec<Term>> {
    let [here, end] = [axis.index(workspace, axis.coordinate)?, axis.index(workspace, axis.last)?];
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
    guesses.extend(
        axis.at_last().into_iter().flat_map(|(list, last)| recursion.members.below_peaks(workspace, list, last)),
    );
    let mut inward = axis.at_last().into_iter().map(|(variable, last)| (last, variable)).collect_vec();
    inward.retain(|&(last, _)| workspace.ty(last) != Type::Int);
    let promised = recursion.given.iter().map(|&fact| workspace.replace(fact, &inward));
    let known = [axis.variables(), recursion.inputs.clone()].concat();
    guesses.extend(
        promised
            .chain(recursion.parts.iter().flat_map(|part| part.domain.clone()))
            .filter(|&fact| workspace.is_made_of(fact, &known) && !workspace.is_made_of(fact, &recursion.inputs)),
    );
    let mut chains = guesses.into_iter().unique().map(|guess| vec![guess]).collect_vec();
    let steps = [
        Step { from: None, to: 0, facts: Vec::new(), binding: axis.at_last() },
        Step {
            from: Some(0),
            to: 0,
            facts: vec![workspace.not(axis.is_start(workspace))],
            binding: axis.previous(workspace)?,
        },
    ];
    weaken(workspace, &Case::new(workspace, &recursion.given)?, &steps, std::slice::from_mut(&mut chains))?;
    Ok(chains.concat())
}
