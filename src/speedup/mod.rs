//! The one door between the search or the store and all that runs or shows a program.
//!
//! Only [`Unmatched::check`] makes an `Unmatched`, and only [`Unmatched::of`] makes a [`Speedup`] of one. What was said
//! about the speed-up does not pass: its description is made anew, of the parts that compile to the certified code.

mod listing;

use std::sync::OnceLock;

use serde::{Deserialize, Serialize};
use specc_jit::Executable;
use specc_kernel::{Certificate, Claim, Rejection};
use specc_lang::Module;
use specc_prover::{Growth, Pair};
use specc_vm::{FuncId, Program};

use crate::Function;
use crate::gain::Race;
use listing::Listing;

/// A program that is proved to give the results of a spec, and a bound that is proved on its steps.
pub struct Speedup {
    pub description: Description,
    certificate: Vec<u8>,
    pub(crate) code: Executable,
    pub(crate) bound_code: Executable,
    /// The certificate's bytecode, and the places in it of the spec, the program and the bound.
    pub(crate) certified: Program,
    subject: FuncId,
    pub(crate) program: FuncId,
    bound: FuncId,
    pub(crate) growth: Growth,
    lengths: Lengths,
    listing: Option<Listing>,
    /// What comparing it with the spec needs, once that has been worked out.
    pub(crate) race: OnceLock<Race>,
    pub(crate) spec_growth: OnceLock<Option<Growth>>,
}

/// A speed-up for people to read. That of a [`Speedup`] has been held against its certificate, all but the commentary.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Description {
    /// `O(log n)`
    pub complexity: String,
    /// The bound, as an expression over the spec's parameters.
    pub bound: String,
    /// Commentary: how the program was found, a step to a line.
    pub derivation: Vec<String>,
    /// Commentary: what its proof shows by induction.
    #[serde(default)]
    pub lemmas: Vec<String>,
    /// A file that stands alone, with the program as its spec. It is empty if no such source is known.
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
pub(crate) struct Unmatched(Speedup);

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
            Claim::Speedup { spec, program, bound } if is_wanted(&certified, spec) => Some([spec, program, bound]),
            _ => None,
        });
        claim.map(|claim| Speedup::load(certificate, certified, claim, parsed.proof_bits()).map(Unmatched)).transpose()
    }

    pub fn code(&self) -> &Executable {
        &self.0.code
    }

    pub fn growth(&self) -> &Growth {
        &self.0.growth
    }

    /// The speed-up, if it is one of this very spec, with as much of what is said about it as proves true.
    pub fn of(self, spec: &Function, said: Description) -> Option<Speedup> {
        let speedup = Some(self.0).filter(|speedup| speedup.is_of(spec))?;
        let listing = Listing::check(spec, &speedup, &said);
        let scope = listing.as_ref().map_or(&spec.module, Listing::module);
        let bound = Some(printable(&said.bound)).filter(|text| listing::is_bound(text, scope, spec, &speedup));
        let (source, derived) = listing.as_ref().map(Listing::texts).unwrap_or_default();
        let commentary = |lines: &[String]| lines.iter().map(|line| printable(line).replace('\n', " ")).collect();
        let description = Description {
            complexity: speedup.growth.to_string(),
            bound: bound.unwrap_or_else(|| "that of its certificate".to_owned()),
            derivation: commentary(&said.derivation),
            lemmas: commentary(&said.lemmas),
            source,
            derived,
        };
        Some(Speedup { description, listing, ..speedup })
    }
}

impl Speedup {
    /// Checks the certificate, and that it speaks of this very spec. The code is taken from the certificate, and so is
    /// the complexity. The source and the bound of the description are kept only if they compile to that code.
    pub fn check(spec: &Function, certificate: Vec<u8>, description: Description) -> Result<Speedup, Rejection> {
        Unmatched::check(certificate, |certified, subject| spec.program.same_code(spec.id, certified, subject))?
            .and_then(|unmatched| unmatched.of(spec, description))
            .ok_or_else(|| Rejection(format!("it proves no speed-up of `{}`", spec.name)))
    }

    pub(crate) fn from_search(spec: &Function, pair: Pair) -> Result<Speedup, Rejection> {
        let Pair { certificate, source, derived, complexity, bound, derivation, lemmas, .. } = pair;
        let has_source = !source.is_empty();
        let said = Description { complexity, bound, derivation, lemmas, source, derived };
        let speedup = Speedup::check(spec, certificate.to_bytes(), said)?;
        if has_source && !speedup.has_source() {
            return Err(Rejection("its source does not compile to the code that it speaks of".to_owned()));
        }
        Ok(speedup)
    }

    fn load(certificate: Vec<u8>, certified: Program, claim: [FuncId; 3], proof: u64) -> Result<Speedup, Rejection> {
        let [subject, program, bound] = claim;
        let load = |id| Executable::new(&certified, id).map_err(|reason| Rejection(reason.to_string()));
        Ok(Speedup {
            description: Description::default(),
            certificate,
            code: load(program)?,
            bound_code: load(bound)?,
            growth: Growth::of(&certified, bound),
            lengths: Lengths { program: certified.bits(program), bound: certified.bits(bound), proof },
            certified,
            subject,
            program,
            bound,
            listing: None,
            race: OnceLock::new(),
            spec_growth: OnceLock::new(),
        })
    }

    /// As a file for [`verify`](crate::verify).
    pub fn certificate(&self) -> &[u8] {
        &self.certificate
    }

    pub fn lengths(&self) -> Lengths {
        self.lengths
    }

    pub(crate) fn has_source(&self) -> bool {
        self.listing.is_some()
    }

    /// The source that stands alone, if there is any and this is a speed-up of that function.
    pub(crate) fn source_for(&self, spec: &Function) -> Option<&Module> {
        self.listing.as_ref().filter(|listing| listing.name() == spec.name && self.is_of(spec)).map(Listing::module)
    }

    fn is_of(&self, spec: &Function) -> bool {
        spec.program.same_code(spec.id, &self.certified, self.subject)
    }

    /// Tests of the schedules need pairs that behave in given ways.
    #[cfg(test)]
    pub(crate) fn unproved(name: &str, program: &Function, bound: &Function) -> Speedup {
        let mut certified = program.program.clone();
        let claim = [program.id, program.id, certified.import(&bound.program).function(bound.id)];
        let speedup = Speedup::load(format!("{name} {}", bound.name).into_bytes(), certified, claim, 0).unwrap();
        Speedup { description: Description { complexity: name.to_owned(), ..Description::default() }, ..speedup }
    }
}

impl std::fmt::Debug for Speedup {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Speedup").field("description", &self.description).finish_non_exhaustive()
    }
}

/// Text from a file, without what a terminal would obey.
fn printable(text: &str) -> String {
    text.replace(|it: char| it.is_control() && !matches!(it, '\n' | '\t'), "\u{fffd}")
}
