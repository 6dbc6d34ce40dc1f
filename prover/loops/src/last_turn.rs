//! Expresses a call on `n + 1` by the same call on `n`.

use specc_kernel::Term;
use specc_logic::{Fact, Result};
use specc_program::{Monoid, Unfolder, Workspace};
use specc_solver::Context;
use specc_vm::FuncId;

/// Takes one step off a call: from the far end if it counts from a fixed start, else as its definition does.
pub fn advance(unfolder: &mut Unfolder, call: Term) -> Result<Term> {
    let workspace = unfolder.workspace;
    let Some(f) = workspace.callee(call) else { return Ok(call) };
    if let Some((counter, end)) = workspace.counted_loop(f)?
        && workspace.is_value(workspace.args(call)[counter])
    {
        turn_around(workspace, f, counter, end)?;
    }
    unfolder.unfold(call)
}

/// Rewrites the calls in a term that are one step beyond those in `target`, so that those appear.
pub fn approach(unfolder: &mut Unfolder, term: Term, target: Term) -> Result<Term> {
    let workspace = unfolder.workspace;
    let wanted = workspace.subterms_where(&[target], |part| workspace.is_loop(part));
    for call in workspace.subterms_where(&[term], |part| workspace.is_loop(part) && !wanted.contains(&part)) {
        let Some(&near) = wanted.iter().find(|&&near| workspace.op(near) == workspace.op(call)) else { continue };
        let f = workspace.called(call);
        if let Some((counter, end)) = workspace.counted_loop(f)?
            && workspace.args(call)[counter] == workspace.args(near)[counter]
        {
            turn_around(workspace, f, counter, end)?;
        }
        let step = unfolder.unfold(call)?;
        if workspace.contains(step, near) {
            let closer = unfolder.normalise(workspace.replace(term, &[(call, step)]))?;
            return if workspace.contains(closer, call) { Ok(closer) } else { approach(unfolder, closer, target) };
        }
    }
    Ok(term)
}

/// For the rest of this attempt, unfolds a counted loop by its last turn instead of its first.
pub fn turn_around(workspace: &Workspace, f: FuncId, counter: usize, end: usize) -> Result<()> {
    if let Some(law) = by_last_turn(workspace, f, counter, end)? {
        workspace.redefine_for_now(f, workspace.reflect(law)?);
    }
    Ok(())
}

/// The law that equates a counted loop, on its parameters, with its last turn and those before.
pub fn by_last_turn(workspace: &Workspace, f: FuncId, counter: usize, end: usize) -> Result<Option<Fact>> {
    let (params, ty) = (workspace.parameters(f), workspace.program()[f].result);
    let (whole, before) = (workspace.call(f, &params), workspace.sub(params[end], workspace.int(1)));
    let earlier = workspace.with_argument(whole, end, before);
    // The last turn is at `end - 1` or at `end`, as the loop's test has it.
    for last in [before, params[end]] {
        let (turn, has_turns) = (workspace.with_argument(whole, counter, last), workspace.le(params[counter], last));
        let Some(empty) = Context::new(workspace).assuming((has_turns, false))? else { continue };
        let nothing = Unfolder::knowing(workspace, empty).normalise(whole)?;
        let combined = Monoid::on(workspace, ty).into_iter().map(|monoid| monoid.combine(workspace, earlier, turn));
        let threaded = |index| [(turn, earlier), (earlier, turn)].map(|(a, b)| workspace.with_argument(a, index, b));
        let is_thread = |&index: &usize| index != counter && index != end && workspace.ty(params[index]) == ty;
        for joined in combined.chain((0..params.len()).filter(is_thread).flat_map(threaded)) {
            let body = Unfolder::new(workspace).normalise(workspace.ite(has_turns, joined, nothing))?;
            let law = workspace.eq(whole, body);
            if nothing != whole
                && workspace.survives_tests(law)?
                && let Some(lemma) = workspace.prove_apart(law)?
            {
                return Ok(Some(lemma));
            }
        }
    }
    Ok(None)
}
