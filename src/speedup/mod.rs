//! The gate between the search and M: nothing passes without the kernel's word.

use serde::{Deserialize, Serialize};
use specc_jit::Executable;
use specc_kernel::{Certificate, Claim, Rejection};
use specc_prover::Pair;
use specc_vm::{FuncId, Program};

use crate::Function;

/// A program that is proved to give the results of a spec, and a bound that is proved on its steps.
pub struct Speedup {
    pub description: Description,
    certificate: Vec<u8>,
    pub(crate) code: Executable,
    pub(crate) bound_code: Executable,
    /// The certificate's bytecode, and the program's place in it.
    pub(crate) certified: Program,
    pub(crate) program: FuncId,
    lengths: Lengths,
}

/// What the search says about a speed-up, for people to read. M relies on none of it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Description {
    /// `O(log n)`
    pub complexity: String,
    /// The bound, as an expression over the spec's parameters.
    pub bound: String,
    /// How the program was found, a step to a line.
    pub derivation: Vec<String>,
    /// What its proof shows by induction.
    #[serde(default)]
    pub lemmas: Vec<String>,
    /// A file that stands alone, with the program as its spec.
    pub source: String,
    /// The part of that file which the user did not write.
    pub derived: String,
}

/// In bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lengths {
    pub program: u64,
    pub bound: u64,
    pub proof: u64,
}

/// A speed-up that the kernel has accepted, of a function that has yet to be compared with the spec.
pub(crate) struct Unmatched {
    speedup: Speedup,
    subject: FuncId,
}

impl Unmatched {
    /// The first speed-up in a certificate whose subject is wanted. The code is taken from the certificate.
    pub fn check(
        certificate: Vec<u8>,
        is_wanted: impl Fn(&Program, FuncId) -> bool,
    ) -> Result<Option<Unmatched>, Rejection> {
        let parsed = Certificate::from_bytes(&certificate)?;
        let verified = parsed.check()?;
        let certified = verified.program().clone();
        let claim = verified.claims().iter().find_map(|claim| match *claim {
            Claim::Speedup { spec, program, bound } if is_wanted(&certified, spec) => Some((spec, program, bound)),
            _ => None,
        });
        let Some((subject, program, bound)) = claim else { return Ok(None) };
        let load = |id| Executable::new(&certified, id).map_err(|reason| Rejection(reason.to_string()));
        let lengths =
            Lengths { program: certified.bits(program), bound: certified.bits(bound), proof: parsed.proof_bits() };
        let (code, bound_code, description) = (load(program)?, load(bound)?, Description::default());
        let speedup = Speedup { description, certificate, code, bound_code, certified, program, lengths };
        Ok(Some(Unmatched { speedup, subject }))
    }

    pub fn code(&self) -> &Executable {
        &self.speedup.code
    }

    /// The speed-up, if it is one of this very spec.
    pub fn of(self, spec: &Function, description: Description) -> Option<Speedup> {
        let is_ours = spec.program.same_code(spec.id, &self.speedup.certified, self.subject);
        is_ours.then_some(Speedup { description, ..self.speedup })
    }
}

impl Speedup {
    /// Checks the certificate, and that it speaks of this very spec. The code is taken from the certificate.
    pub fn check(spec: &Function, certificate: Vec<u8>, description: Description) -> Result<Speedup, Rejection> {
        Unmatched::check(certificate, |certified, subject| spec.program.same_code(spec.id, certified, subject))?
            .and_then(|unmatched| unmatched.of(spec, description))
            .ok_or_else(|| Rejection(format!("it proves no speed-up of `{}`", spec.name)))
    }

    pub(crate) fn from_search(spec: &Function, pair: Pair) -> Result<Speedup, Rejection> {
        let Pair { certificate, source, derived, complexity, bound, derivation, lemmas, .. } = pair;
        Speedup::check(
            spec,
            certificate.to_bytes(),
            Description { complexity, bound, derivation, lemmas, source, derived },
        )
    }

    /// As a file for [`verify`](crate::verify).
    pub fn certificate(&self) -> &[u8] {
        &self.certificate
    }

    pub fn lengths(&self) -> Lengths {
        self.lengths
    }

    /// Tests of the schedules need pairs that behave in given ways.
    #[cfg(test)]
    pub(crate) fn unproved(name: &str, program: &Function, bound: &Function) -> Speedup {
        let load = |function: &Function| Executable::new(&function.program, function.id).unwrap();
        let description = Description { complexity: name.to_owned(), ..Description::default() };
        let lengths = Lengths { program: program.bits(), bound: bound.bits(), proof: 0 };
        let (code, bound_code, certified) = (load(program), load(bound), program.program.clone());
        let certificate = format!("{name} {}", bound.name).into_bytes();
        Speedup { description, certificate, code, bound_code, certified, program: program.id, lengths }
    }
}

impl std::fmt::Debug for Speedup {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Speedup").field("description", &self.description).finish_non_exhaustive()
    }
}
