//! Proves that the search for a result ends, and rightly, if any guess ahead of it is right.

use specc_kernel::{Op, Term};
use specc_logic::{Fact, OrRefuse, Result, refuse};
use specc_program::Workspace;
use specc_solver::Induction;
use specc_vm::Type;

use super::{Relation, alike, opened, prove_over_calls};
use crate::why_not_halting;

/// The variable for the guess that is known to be right.
pub fn right_guess(workspace: &Workspace, relation: &Relation) -> Term {
    workspace.variable(relation.params.len() as u32 + 1, Type::Int)
}

/// In the domain, if the goal is right and the guess is not past it, the search halts with a result that is right.
pub fn prove_search_ends(workspace: &Workspace, relation: &Relation) -> Result<Fact> {
    let Relation { search, holds, domain, guess, candidate, .. } = *relation;
    let (goal, zero, params) = (right_guess(workspace, relation), workspace.int(0), workspace.parameters(search));
    // An integer is its own guess, and those come as 0, 1, -1, 2, -2 and so on.
    let rank_of_integer = |it| {
        let (is_low, even) = (workspace.le(it, zero), workspace.mul(workspace.int(-2), it));
        workspace.ite(is_low, even, workspace.sub(workspace.add(it, it), workspace.int(1)))
    };
    let rank = |it| if candidate == guess { rank_of_integer(it) } else { it };
    let tried = relation.at(workspace, candidate);
    let right = relation.at(workspace, workspace.replace(candidate, &[(guess, goal)]));
    let premise = workspace.all(&[domain, workspace.le(rank(guess), rank(goal)), right]);
    let (call, halts) = (workspace.call(search, &params), workspace.halts(search, &params));
    let conclusion = workspace.and(halts, relation.at(workspace, call));

    let Some(checkable) = workspace.halts_on(holds, domain)? else {
        return refuse(&why_not_halting(workspace, holds)?);
    };
    let result = workspace.parameters(holds)[relation.params.len()];
    let same_guess = workspace.assume((workspace.eq(guess, goal), true))?;
    let moved = workspace.rewrite_everywhere(candidate, &[workspace.reflect(same_guess.clone())?])?;
    let moved = workspace.proof_of(moved)?;
    let mut facts = vec![
        workspace.assume((premise, true))?,
        workspace.equation_of(halts)?,
        opened(workspace, call)?,
        workspace.as_implied_by(domain, workspace.instance(&checkable, &[(result, candidate)])?)?,
        workspace.as_implied_by(same_guess.left(), workspace.affirm(moved.clone())?)?,
        alike(workspace, tried, moved.right())?,
        relation.alike(workspace, call, candidate)?,
    ];
    for decoding in workspace.subterms_where(&[candidate], |part| matches!(workspace.op(part), Op::Value(_))) {
        facts.extend(workspace.prove_from(Vec::new(), workspace.halts(workspace.called(decoding), &[guess]))?);
    }
    let measure = vec![workspace.sub(rank(goal), rank(guess))];
    let mut induction = Induction::on(workspace, workspace.implies(premise, conclusion), measure);
    let body = workspace.equations(search)?.value;
    for onward in workspace.subterms_where(&[body], |part| workspace.callee(part) == Some(search)) {
        facts.push(induction.hypothesis(&vec![(guess, workspace.args(onward)[relation.params.len()])])?);
        facts.push(relation.alike(workspace, call, onward)?);
    }
    let step = prove_over_calls(workspace, conclusion, facts, &[])?;
    let step = step.or_refuse("the search for a result is not proved to end")?;
    induction.conclude(workspace.as_implied_by(premise, step)?)
}
