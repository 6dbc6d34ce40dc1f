//! Proves a claim for a derived version of its subject, whose auxiliaries are often just what the proof lacks.

use rustc_hash::FxHashSet;
use specc_kernel::Term;
use specc_logic::{Fact, MILLISECOND, Result, Rewrite};
use specc_program::{Version, Workspace, optional};
use specc_transform::moves;
use specc_verify::IsFalse;
use specc_vm::{FuncId, Type};

const ALL_VERSIONS: u64 = 4_000 * MILLISECOND;
const ONE_DERIVATION: u64 = 1_500 * MILLISECOND;

/// The claim is the subject's call or an equation with it, on the subject's domain.
/// A candidate is first related to the spec as it is written, which is cheaper.
pub fn prove_by_deriving(
    workspace: &mut Workspace,
    subject: FuncId,
    claim: Term,
    is_false: IsFalse,
) -> Result<Option<Fact>> {
    if let Some(fact) = workspace.prove_by_relating(claim)? {
        return Ok(Some(fact));
    }
    if is_generic(workspace, subject) {
        return Ok(None);
    }
    let (mut version, mut tried) = (Version::first(workspace, subject)?, FxHashSet::default());
    workspace.attempt(ALL_VERSIONS, |workspace| {
        while let Some(next) = next_version(workspace, &version, &mut tried)? {
            version = next;
            let restated = workspace.replace(claim, &[(workspace.general_call(subject), version.agreement.left())]);
            if is_false(workspace, restated)? {
                break;
            }
            if let Some(fact) = workspace.prove_in_round(restated, 1)? {
                return of_the_original(workspace, fact, &version).map(Some);
            }
        }
        Ok(None)
    })
}

/// Whether a function reaches something that source cannot name.
fn is_generic(workspace: &Workspace, f: FuncId) -> bool {
    let program = workspace.program().extract(&[f], &[]).0;
    let constructors = program.types.iter().flat_map(|data| &data.constructors);
    let registers = program.functions.iter().flat_map(|function| &function.registers);
    program.functions.iter().any(|function| function.is_opaque())
        || constructors
            .flat_map(|constructor| &constructor.fields)
            .chain(registers)
            .any(|ty| matches!(ty, Type::Opaque(_)))
}

fn next_version(
    workspace: &mut Workspace,
    version: &Version,
    tried: &mut FxHashSet<(&str, FuncId)>,
) -> Result<Option<Version>> {
    for (method, host) in
        moves(workspace, version).into_iter().filter(|(method, host)| tried.insert((method.name, *host)))
    {
        let next = optional(workspace.trying(ONE_DERIVATION, |workspace| (method.propose)(workspace, version, host)))?;
        if let Some(next) = next.filter(|next| next.entry != version.entry) {
            return Ok(Some(next));
        }
    }
    Ok(None)
}

/// Carries a claim about a version over to the function that it was derived from.
fn of_the_original(workspace: &Workspace, fact: Fact, version: &Version) -> Result<Fact> {
    let Version { domain, ref agreement, .. } = *version;
    let inside = workspace.inside(fact, domain)?;
    let restore = |term| Ok(if term == agreement.left() { agreement.clone().into() } else { Rewrite::unchanged(term) });
    let restored = if inside.left() == agreement.left() {
        restore(inside.left())?
    } else {
        workspace.under(inside.left(), restore)?
    };
    workspace.provided_that(domain, workspace.transport(inside, restored)?)
}
