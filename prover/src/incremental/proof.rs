//! Puts the trackers' lemmas together. The terms are large and the argument is always the same, so it is spelled out.

use itertools::Itertools;
use rustc_hash::FxHashMap;
use specc_kernel::{Op, Term};
use specc_logic::{Fact, Result, refuse};
use specc_program::{Version, Workspace};
use specc_solver::Induction;
use specc_vm::FuncId;

use super::Machine;
use super::tracker::Tracker;
use super::unfolding::List;

/// `entry(parameter) = version(parameter)`, assuming the domain.
pub fn agreement(
    workspace: &Workspace,
    list: List,
    machine: &Machine,
    outline: Term,
    trackers: &[(Term, Tracker)],
    entry: FuncId,
    version: &Version,
) -> Result<Option<Fact>> {
    let (state, input) = (machine.state, workspace.parameters(entry)[0]);
    let in_outline = |lemma: fn(&Tracker) -> &Fact| {
        congruent(
            workspace,
            outline,
            &trackers.iter().map(|(stand_in, it)| (*stand_in, lemma(it).clone())).collect_vec(),
        )
    };
    let parts = trackers.iter().flat_map(|(_, tracker)| &tracker.parts).collect_vec();
    let meaning =
        workspace.replace(outline, &trackers.iter().map(|(stand_in, it)| (*stand_in, it.meaning)).collect_vec());
    // That the parts of the state from this call have these values.
    let with_state = |call: Term, values: Vec<Term>| {
        let each = machine.parts.iter().zip(values).map(|(&(variable, place), value)| {
            Ok((
                variable,
                equation(workspace, workspace.bool(true), workspace.replace(place, &[(state, call)]), value)?,
            ))
        });
        congruent(workspace, meaning, &each.collect::<Result<Vec<_>>>()?)
    };

    let stepped = parts.iter().map(|part| workspace.replace(part.next, &machine.parts)).collect();
    let stepped = with_state(workspace.call(machine.step, &[state, list.next]), stepped)?;
    let steps = workspace
        .transitive(workspace.instance(&in_outline(|it| &it.steps)?, &machine.parts)?, workspace.symmetric(stepped)?)?;
    let start = workspace.call(machine.start, &[]);
    let starts = workspace
        .transitive(with_state(start, parts.iter().map(|part| part.start).collect())?, in_outline(|it| &it.starts)?)?;
    let meaning = workspace.replace(meaning, &machine.parts);
    let Some(feeds) = feeding(workspace, list, machine, meaning, &steps)? else { return Ok(None) };
    let ending = workspace.replace(meaning, &[(list.rest, list.empty(workspace))]);
    let finishes = equation(workspace, workspace.bool(true), workspace.call(machine.finish, &[state]), ending)?;

    let at_input = [(list.rest, input), (state, start)];
    let finishes = workspace.instance(&finishes, &[(state, workspace.call(machine.feed, &[input, start]))])?;
    let (feeds, starts) = (workspace.instance(&feeds, &at_input)?, workspace.instance(&starts, &at_input)?);
    let enters = equation(workspace, version.domain, workspace.call(entry, &[input]), finishes.left())?;
    let outlines = equation(workspace, version.domain, starts.right(), version.agreement.left())?;
    [finishes, feeds, starts, outlines]
        .into_iter()
        .try_fold(enters, |so_far, next| workspace.transitive(so_far, next))
        .map(Some)
}

/// `meaning(feed(rest, state), []) = meaning(state, rest)`, by induction on the rest.
fn feeding(workspace: &Workspace, list: List, machine: &Machine, meaning: Term, steps: &Fact) -> Result<Option<Fact>> {
    let (state, rest) = (machine.state, list.rest);
    let (fed, is_empty) = (workspace.call(machine.feed, &[rest, state]), workspace.apply(Op::Is(0), &[rest]));
    let ending = workspace.replace(meaning, &[(rest, list.empty(workspace))]);
    let Some(halts) = workspace.prove_from(Vec::new(), workspace.halts(machine.feed, &[rest, state]))? else {
        return Ok(None);
    };
    let unfolding = workspace.cut(halts, workspace.equation_of(fed)?)?;
    let exhaustion = workspace.exhaustion(rest)?;
    // Both sides of the claim, in one case of the list.
    let sides = |holds| {
        let decided = |fact: &Fact| workspace.taking(fact.clone(), workspace.assume((is_empty, holds))?);
        let left = congruent(workspace, ending, &[(state, decided(&unfolding)?)])?;
        Ok((left, workspace.symmetric(congruent(workspace, meaning, &[(rest, decided(&exhaustion)?)])?)?)) as Result<_>
    };

    let (left, right) = sides(true)?;
    let base = workspace.affirm(workspace.transitive(left, right)?)?;
    let mut induction = Induction::on(workspace, base.left(), vec![workspace.size(rest)]);
    let [head, tail] = [0, 1].map(|index| workspace.field(1, index, rest));
    let granted = induction.hypothesis(&vec![(rest, tail), (state, workspace.call(machine.step, &[state, head]))])?;
    let is_filled = vec![workspace.assume((is_empty, false))?];
    let Some(shrinks) = workspace.prove_from(is_filled, workspace.args(granted.left())[0])? else { return Ok(None) };
    let hypothesis = workspace.reflect(workspace.select(granted, shrinks)?)?;
    let back = workspace.symmetric(workspace.instance(steps, &[(list.next, head), (rest, tail)])?)?;
    let (left, right) = sides(false)?;
    let onward =
        [hypothesis, back, right].into_iter().try_fold(left, |so_far, next| workspace.transitive(so_far, next))?;
    let step = workspace.by_cases(is_empty, base, workspace.affirm(onward)?)?;
    workspace.reflect(induction.conclude(step)?).map(Some)
}

fn equation(workspace: &Workspace, domain: Term, left: Term, right: Term) -> Result<Fact> {
    match workspace.prove_on(domain, workspace.eq(left, right), Vec::new())? {
        Some(fact) => workspace.reflect(fact),
        None => refuse("the source of an incremental program differs from its plan"),
    }
}

/// Equates a term that has the left sides of the equations for their variables with the one that has the right sides.
fn congruent(workspace: &Workspace, pattern: Term, equations: &[(Term, Fact)]) -> Result<Fact> {
    let mut done: FxHashMap<Term, Fact> = equations.iter().cloned().collect();
    for part in workspace.subterms(&[pattern]) {
        let args = workspace.args(part);
        if args.iter().any(|arg| done.contains_key(arg)) {
            let same = |&term: &Term| done.get(&term).cloned().map_or_else(|| workspace.reflexive(term), Ok);
            let premises: Vec<Fact> = args.iter().map(same).try_collect()?;
            let left =
                workspace.apply(workspace.op(part), &premises.iter().map(|premise| premise.left()).collect_vec());
            done.insert(part, workspace.congruence(left, premises)?);
        }
    }
    done.remove(&pattern).map_or_else(|| workspace.reflexive(pattern), Ok)
}
