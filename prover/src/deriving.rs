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

/// Which transformations have been tried on which functions.
pub type Tried = FxHashSet<(&'static str, FuncId)>;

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
    let fields = program.types.iter().flat_map(|data| &data.constructors).flat_map(|constructor| &constructor.fields);
    let mut types = fields.chain(program.functions.iter().flat_map(|function| &function.registers));
    program.functions.iter().any(|function| function.is_opaque()) || types.any(|ty| matches!(ty, Type::Opaque(_)))
}

fn next_version(workspace: &mut Workspace, version: &Version, tried: &mut Tried) -> Result<Option<Version>> {
    let moves = moves(workspace, version);
    for (method, host) in moves.into_iter().filter(|(method, host)| tried.insert((method.name, *host))) {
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
    let is_call = |term| term == agreement.left();
    let restore = |term| Ok(if is_call(term) { agreement.clone().into() } else { Rewrite::unchanged(term) });
    let restored =
        if is_call(inside.left()) { restore(inside.left()) } else { workspace.under(inside.left(), restore) };
    workspace.provided_that(domain, workspace.transport(inside, restored?)?)
}
