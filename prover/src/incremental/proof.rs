//! Puts the trackers' lemmas together. The terms are large and the argument is always the same, so it is spelled out.

use itertools::Itertools;
use rustc_hash::FxHashMap;
use specc_kernel::Term;
use specc_logic::{Fact, OrRefuse, Result};
use specc_program::{Version, Workspace};
use specc_solver::Induction;
use specc_vm::FuncId;

use super::Machine;
use super::tracker::Tracker;
use super::unfolding::List;

/// `entry(parameter) = version(parameter)`, assuming the domain.
pub fn agreement(workspace: &Workspace, machine: &Machine, entry: FuncId, version: &Version) -> Result<Option<Fact>> {
    let (plan, state, input) = (&machine.plan, machine.state, workspace.parameters(entry)[0]);
    let (list, parts, meaning) = (plan.list, plan.parts(), plan.meaning(workspace));
    let in_outline = |lemma: fn(&Tracker) -> &Fact| {
        let lemmas = plan.trackers.iter().map(|(stand_in, it)| (*stand_in, lemma(it).clone()));
        congruent(workspace, plan.outline, &lemmas.collect_vec())
    };
    // That the parts of the state from this call have these values.
    let with_state = |call: Term, values: Vec<Term>| {
        let each = machine.parts.iter().zip(values).map(|(&(variable, place), value)| {
            let part = workspace.replace(place, &[(state, call)]);
            Ok((variable, equation(workspace, workspace.bool(true), part, value)?))
        });
        congruent(workspace, meaning, &each.collect::<Result<Vec<_>>>()?)
    };

    let stepped = parts.iter().map(|part| workspace.replace(part.next, &machine.parts)).collect();
    let stepped = with_state(workspace.call(machine.step, &[state, list.next]), stepped)?;
    let steps = workspace.instance(&in_outline(|it| &it.steps)?, &machine.parts)?;
    let steps = workspace.transitive(steps, workspace.symmetric(stepped)?)?;
    let start = workspace.call(machine.start, &[]);
    let started = with_state(start, parts.iter().map(|part| part.start).collect())?;
    let starts = workspace.transitive(started, in_outline(|it| &it.starts)?)?;
    let meaning = workspace.replace(meaning, &machine.parts);
    let Some(feeds) = feeding(workspace, machine, meaning, &steps)? else { return Ok(None) };
    let ending = list.ended(workspace, meaning);
    let finishes = equation(workspace, workspace.bool(true), workspace.call(machine.finish, &[state]), ending)?;

    let at_input = [(list.rest, input), (state, start)];
    let finishes = workspace.instance(&finishes, &[(state, workspace.call(machine.feed, &[input, start]))])?;
    let (feeds, starts) = (workspace.instance(&feeds, &at_input)?, workspace.instance(&starts, &at_input)?);
    let enters = equation(workspace, version.domain, workspace.call(entry, &[input]), finishes.left())?;
    let outlines = equation(workspace, version.domain, starts.right(), version.agreement.left())?;
    workspace.end_to_end(enters, [finishes, feeds, starts, outlines]).map(Some)
}

/// `meaning(feed(rest, state), []) = meaning(state, rest)`, by induction on the rest.
fn feeding(workspace: &Workspace, machine: &Machine, meaning: Term, steps: &Fact) -> Result<Option<Fact>> {
    let (state, list @ List { rest, .. }) = (machine.state, machine.plan.list);
    let (fed, is_empty) = (workspace.call(machine.feed, &[rest, state]), workspace.is_none(rest));
    let ending = list.ended(workspace, meaning);
    let halts = workspace.halts(machine.feed, &[rest, state]);
    let Some(halts) = workspace.prove_from(Vec::new(), halts)? else { return Ok(None) };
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
    let onward = workspace.end_to_end(left, [hypothesis, back, right])?;
    let step = workspace.by_cases(is_empty, base, workspace.affirm(onward)?)?;
    workspace.reflect(induction.conclude(step)?).map(Some)
}

fn equation(workspace: &Workspace, domain: Term, left: Term, right: Term) -> Result<Fact> {
    let fact = workspace.prove_on(domain, workspace.eq(left, right), Vec::new())?;
    workspace.reflect(fact.or_refuse("the source of an incremental program differs from its plan")?)
}

/// Equates a term that has the left sides of the equations for their variables with the one that has the right sides.
fn congruent(workspace: &Workspace, pattern: Term, equations: &[(Term, Fact)]) -> Result<Fact> {
    let mut done: FxHashMap<Term, Fact> = equations.iter().cloned().collect();
    for part in workspace.subterms(&[pattern]) {
        let args = workspace.args(part);
        if args.iter().any(|arg| done.contains_key(arg)) {
            let same = |&term: &Term| done.get(&term).cloned().map_or_else(|| workspace.reflexive(term), Ok);
            let premises: Vec<Fact> = args.iter().map(same).try_collect()?;
            let left = workspace.apply(workspace.op(part), &premises.iter().map(|it| it.left()).collect_vec());
            done.insert(part, workspace.congruence(left, premises)?);
        }
    }
    done.remove(&pattern).map_or_else(|| workspace.reflexive(pattern), Ok)
}
