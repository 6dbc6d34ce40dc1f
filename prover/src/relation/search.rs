//! Proves that the search for a result ends, and rightly, if any guess ahead of it is right.

use specc_kernel::{Appeal, Goal, Op, Rule, Term};
use specc_vm::Type;

use super::{Relation, alike, opened, prove_over_calls};
use crate::logic::Fact;
use crate::meter::{Result, refuse};
use crate::source::Workspace;

/// The variable for the guess that is known to be right.
pub fn goal(workspace: &Workspace, relation: &Relation) -> Term {
    workspace.variable(relation.params.len() as u32 + 1, Type::Int)
}

/// In the domain, if the goal is right and the guess is not past it, the search halts with a result that is right.
pub fn ends(workspace: &Workspace, relation: &Relation) -> Result<Fact> {
    let Relation { search, holds, domain, guess, candidate, .. } = *relation;
    let (goal, zero, params) = (goal(workspace, relation), workspace.int(0), workspace.parameters(search));
    // An integer is its own guess, and those come as 0, 1, -1, 2, -2 and so on.
    let rank = |it| match candidate == guess {
        true => workspace.ite(
            workspace.le(it, zero),
            workspace.mul(workspace.int(-2), it),
            workspace.sub(workspace.add(it, it), workspace.int(1)),
        ),
        false => it,
    };
    let (tried, right) =
        (relation.at(workspace, candidate), relation.at(workspace, workspace.replace(candidate, &[(guess, goal)])));
    let premise = workspace.all(&[domain, workspace.le(rank(guess), rank(goal)), right]);
    let (call, halts) = (workspace.call(search, &params), workspace.halts(search, &params));
    let conclusion = workspace.and(halts, relation.at(workspace, call));

    let Some(checkable) = workspace.halts_on(holds, domain)? else { return refuse(&workspace.why_not_halting(holds)?) };
    let result = workspace.parameters(holds)[relation.params.len()];
    let same_guess = workspace.assume((workspace.eq(guess, goal), true))?;
    let moved =
        workspace.proof_of(workspace.rewrite_everywhere(candidate, &[workspace.reflect(same_guess.clone())?])?)?;
    let mut facts = vec![
        workspace.assume((premise, true))?,
        workspace.axiom(Rule::Unfolding { call: halts })?,
        opened(workspace, call)?,
        workspace.as_implied_by(domain, workspace.instance(&checkable, &[(result, candidate)])?)?,
        workspace.as_implied_by(same_guess.left(), workspace.affirm(moved.clone())?)?,
        alike(workspace, tried, moved.right())?,
        relation.alike(workspace, call, candidate)?,
    ];
    for decoding in workspace.subterms_where(&[candidate], |part| matches!(workspace.op(part), Op::Value(_))) {
        let decoder = workspace.callee(decoding).expect("it is a call");
        facts.extend(workspace.prove_from(Vec::new(), workspace.halts(decoder, &[guess]))?);
    }
    let measure = vec![workspace.sub(rank(goal), rank(guess))];
    let mut claim = Goal { formula: workspace.implies(premise, conclusion), measure, appeals: Vec::new() };
    for onward in
        workspace.subterms_where(&[workspace.equations(search)?.value], |part| workspace.callee(part) == Some(search))
    {
        let substitution = vec![(guess, workspace.args(onward)[relation.params.len()])];
        facts.push(workspace.assume((workspace.induction_hypothesis(&claim, &claim, &substitution)?, true))?);
        facts.push(relation.alike(workspace, call, onward)?);
        claim.appeals.push(Appeal { goal: 0, substitution });
    }
    let Some(step) = prove_over_calls(workspace, conclusion, facts, &[])? else {
        return refuse("the search for a result is not proved to end");
    };
    workspace.infer(Rule::Induction { goals: vec![claim] }, vec![workspace.as_implied_by(premise, step)?])
}
