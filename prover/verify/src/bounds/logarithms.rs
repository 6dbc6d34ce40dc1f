//! What a bound with `log2` in it needs to know about that function.

use specc_kernel::Term;
use specc_lang::Syntax;
use specc_logic::Result;
use specc_program::Workspace;
use specc_solver::Effort;
use specc_vm::{FuncId, Type};

/// Whether a function divides something that steers its recursion.
pub fn divides_its_counter(workspace: &Workspace, f: FuncId) -> Result<bool> {
    let (definition, gated) = (workspace.definition(f)?, workspace.gated_positions(f)?);
    let mut steering = Vec::new();
    for &call in &definition.recursive_calls {
        let steers = |&(index, _): &(usize, Term)| workspace.callee(call) != Some(f) || gated.contains(&index);
        steering.extend(workspace.args(call).iter().copied().enumerate().filter(steers).map(|(_, arg)| arg));
    }
    Ok(workspace.subterms(&steering).into_iter().any(|part| workspace.as_division(part).is_some()))
}

pub fn logarithm_of(workspace: &mut Workspace, number: Term) -> Result<Term> {
    workspace.expression("prelude::log2(a)", &[number], Type::Int)
}

pub fn is_logarithm(workspace: &Workspace, term: Term) -> bool {
    let syntax = Syntax::Call(workspace.prelude_name("log2"));
    workspace.callee(term).is_some_and(|f| workspace.origin(f).syntax == syntax)
}

/// Does some proving in which each `log2` stays folded, and is known to fall when its argument is halved or more.
pub fn with_logarithms<T>(workspace: &Workspace, limits: &[Term], prove: impl FnOnce() -> Result<T>) -> Result<T> {
    let Some(&call) = workspace.subterms_where(limits, |term| is_logarithm(workspace, term)).first() else {
        return prove();
    };
    let [a, b] = [0, 1].map(|index| workspace.variable(index, Type::Int));
    let (low, high, one) = (workspace.with_argument(call, 0, a), workspace.with_argument(call, 0, b), workspace.int(1));
    let falls_by = |places: u32| {
        let is_smaller =
            workspace.and(workspace.le(one, a), workspace.le(workspace.mul(workspace.int(1 << places), a), b));
        workspace.implies(is_smaller, workspace.le(workspace.add(low, workspace.int(places)), high))
    };
    let rises = workspace.implies(workspace.le(a, b), workspace.le(low, high));
    let starts = workspace.implies(workspace.le(a, one), workspace.le(low, workspace.int(0)));
    // Three places are what a division by ten gives.
    let laws = [rises, starts].into_iter().chain((1..=3).map(falls_by));
    workspace.admit_all_in(call)?;
    workspace.with_passing_lemmas(|| {
        for law in laws {
            workspace.prove(law, Effort::QUICK)?.iter().try_for_each(|lemma| workspace.learn(lemma))?;
        }
        workspace.with_sealed(&[call], prove)
    })
}
