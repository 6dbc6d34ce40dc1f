//! What a bound with `log2` in it needs to know about that function.

use specc_kernel::Term;
use specc_logic::{Fact, OrRefuse, Result};
use specc_program::Workspace;
use specc_solver::Effort;
use specc_vm::{FuncId, Type};

use super::is_prelude_call;
use crate::Case;

/// A formula about two numbers, each given with its logarithm.
type Law<'a> = dyn Fn([Term; 2], [Term; 2]) -> Term + 'a;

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
    is_prelude_call(workspace, term, "log2")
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

/// What relates the logarithms in a limit to those in a shape, and the latter to their arguments.
pub fn comparisons_of_logarithms(workspace: &Workspace, limit: Term, shape: Term) -> Result<Vec<Fact>> {
    let logarithms = |term| workspace.subterms_where(&[term], |part| is_logarithm(workspace, part));
    let (zero, one, mut facts) = (workspace.int(0), workspace.int(1), Vec::new());
    for ours in logarithms(limit) {
        // This is proved here, where `log2` still unfolds.
        below_its_argument(workspace, ours, one)?;
    }
    for theirs in logarithms(shape) {
        let number = workspace.args(theirs)[0];
        let starts = |[a, log]: [Term; 2], _| workspace.implies(workspace.le(log, zero), workspace.le(a, one));
        let waits = |[a, log]: [Term; 2], _| workspace.implies(workspace.le(a, one), workspace.le(log, zero));
        facts.extend([law(workspace, theirs, [number; 2], &starts)?, law(workspace, theirs, [number; 2], &waits)?]);
        for ours in logarithms(limit).into_iter().filter(|&ours| ours != theirs) {
            facts.push(within_doublings(workspace, ours, number)?);
        }
    }
    Ok(facts)
}

/// `a <= 16 b + 15 → log2(a) <= log2(b) + 4`, a doubling at a time.
fn within_doublings(workspace: &Workspace, logarithm: Term, b: Term) -> Result<Fact> {
    const DOUBLINGS: usize = 4;
    let one = workspace.int(1);
    let doubled = |b| workspace.add(workspace.mul(workspace.int(2), b), one);
    let doubles = |[a, high]: [Term; 2], [b, low]: [Term; 2]| {
        workspace.implies(workspace.le(a, doubled(b)), workspace.le(high, workspace.add(low, one)))
    };
    let (mut low, mut premises, mut premise) = (b, Vec::new(), workspace.bool(true));
    for is_last in (1..=DOUBLINGS).map(|count| count == DOUBLINGS) {
        let high = if is_last { workspace.args(logarithm)[0] } else { doubled(low) };
        premise = workspace.le(high, doubled(low));
        let holds =
            if is_last { workspace.assume((premise, true)) } else { workspace.at_most::<u8>(high, high, Vec::new()) };
        premises.push((1, workspace.select(law(workspace, logarithm, [high, low], &doubles)?, holds?)?));
        low = high;
    }
    let above = workspace.add(workspace.with_argument(logarithm, 0, b), workspace.int(DOUBLINGS));
    workspace.as_implied_by(premise, workspace.at_most(logarithm, above, premises)?)
}

/// That a logarithm is at most a term, because its argument is.
pub fn logarithm_below(workspace: &Workspace, case: &mut Case, logarithm: Term, above: Term) -> Result<Option<Fact>> {
    let fact = below_its_argument(workspace, logarithm, above)?;
    case.check(workspace.args(fact.left())[0])?.map(|premise| workspace.select(fact, premise)).transpose()
}

fn below_its_argument(workspace: &Workspace, logarithm: Term, above: Term) -> Result<Fact> {
    law(workspace, logarithm, [workspace.args(logarithm)[0], above], &|[a, log], [b, _]| {
        workspace.implies(workspace.and(workspace.le(a, b), workspace.le(workspace.int(0), b)), workspace.le(log, b))
    })
}

/// Proves a law for any two numbers, and returns its instance for these two.
fn law(workspace: &Workspace, logarithm: Term, numbers: [Term; 2], formula: &Law) -> Result<Fact> {
    let [a, b] = [0, 1].map(|index| workspace.variable(index, Type::Int));
    let with_logarithm = |number| [number, workspace.with_argument(logarithm, 0, number)];
    let general = workspace.prove_apart(formula(with_logarithm(a), with_logarithm(b)))?;
    workspace.instance(&general.or_refuse("a law of logarithms is not proved")?, &[(a, numbers[0]), (b, numbers[1])])
}
