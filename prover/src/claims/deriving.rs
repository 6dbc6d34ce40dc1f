//! Proves a claim for a derived version of its subject, whose auxiliaries are often just what the proof lacks.

use rustc_hash::FxHashSet;
use specc_kernel::{Rule, Term};
use specc_vm::{FuncId, Type};

use crate::derive::DERIVATIONS;
use crate::logic::{Fact, Rewrite};
use crate::meter::{MILLISECOND, Result};
use crate::source::{Version, Workspace};

const ALL_VERSIONS: u64 = 4_000 * MILLISECOND;
const ONE_DERIVATION: u64 = 1_500 * MILLISECOND;

impl Workspace<'_> {
    /// The claim is the subject's call or an equation with it, on the subject's domain.
    pub fn prove_by_deriving(&mut self, subject: FuncId, claim: Term) -> Result<Option<Fact>> {
        if self.is_generic(subject) {
            return Ok(None);
        }
        let (params, domain) = (self.parameters(subject), self.declared_domain(subject));
        let original = self.call(subject, &params);
        let agreement = self.axiom(Rule::Reflexivity { term: original })?;
        let (mut version, mut tried) =
            (Version { entry: subject, domain, agreement, history: Vec::new() }, FxHashSet::default());
        self.attempt(ALL_VERSIONS, |workspace| {
            while let Some(next) = workspace.next_version(&version, &mut tried)? {
                version = next;
                let restated = workspace.replace(claim, &[(original, workspace.call(version.entry, &params))]);
                if let Some(fact) = workspace.prove_in_round(restated, 1)? {
                    return workspace.of_the_original(fact, &version).map(Some);
                }
            }
            Ok(None)
        })
    }

    /// Whether a function reaches something that source cannot name.
    fn is_generic(&self, f: FuncId) -> bool {
        let program = self.program().extract(&[f], &[]).0;
        let constructors = program.types.iter().flat_map(|data| &data.constructors);
        let registers = program.functions.iter().flat_map(|function| &function.registers);
        program.functions.iter().any(|function| function.is_opaque())
            || constructors
                .flat_map(|constructor| &constructor.fields)
                .chain(registers)
                .any(|ty| matches!(ty, Type::Opaque(_)))
    }

    fn next_version(&mut self, version: &Version, tried: &mut FxHashSet<(&str, FuncId)>) -> Result<Option<Version>> {
        let hosts = self.open_to_change(version.entry);
        for derivation in DERIVATIONS {
            for &host in hosts.iter().rev() {
                if derivation.applies_to(self, host)
                    && tried.insert((derivation.name, host))
                    && let Some(next) =
                        self.attempt(ONE_DERIVATION, |workspace| (derivation.method)(workspace, version, host))?
                    && next.entry != version.entry
                {
                    return Ok(Some(next));
                }
            }
        }
        Ok(None)
    }

    /// Carries a claim about a version over to the function that it was derived from.
    fn of_the_original(&self, fact: Fact, version: &Version) -> Result<Fact> {
        let Version { domain, ref agreement, .. } = *version;
        let inside = self.inside(fact, domain)?;
        let restore =
            |term| Ok(if term == agreement.left() { agreement.clone().into() } else { Rewrite::unchanged(term) });
        let restored = if inside.left() == agreement.left() {
            restore(inside.left())?
        } else {
            self.under(inside.left(), restore)?
        };
        self.provided_that(domain, self.transport(inside, restored)?)
    }
}
