//! Rechecks a certificate, and holds what it proves against what the user wrote.

use specc_kernel::{Certificate, Claim, Rejection};
use specc_lang::ItemKind;
use specc_lang::tip::GOAL;
use specc_vm::{FuncId, Program};

use crate::{File, Result};

/// What a certificate is held against. Names in it prove nothing, so only this ties it to your code.
#[derive(Clone, Copy, Default)]
pub struct Expected<'a> {
    /// Each claim must be about a spec, a lemma or a candidate of this file.
    pub spec: Option<&'a File>,
    /// A function of that file to take in place of its specs.
    pub function: Option<&'a str>,
    /// The faster program and its bound must be this file's spec `NAME` and its `NAME_bound`.
    pub program: Option<&'a File>,
}

/// What a valid certificate proves.
#[derive(Clone, Debug)]
pub struct Verification {
    /// Each claim in words.
    pub claims: Vec<String>,
    /// The lemmas and candidates of the spec's file that the certificate leaves out.
    pub not_covered: Vec<String>,
    pub inferences: usize,
}

type Verdict<T> = std::result::Result<T, Rejection>;

/// A function of a file, with the name that the file has for it.
struct Named {
    name: String,
    program: Program,
    id: FuncId,
}

struct Candidate {
    function: Named,
    spec: Named,
    within: Option<Named>,
}

/// What a file defines or claims.
#[derive(Default)]
struct Written {
    specs: Vec<Named>,
    lemmas: Vec<Named>,
    candidates: Vec<Candidate>,
}

/// Checks a certificate with the kernel alone. It is an error, not a rejection, if an expected file is at fault.
pub fn verify(certificate: &[u8], expected: Expected) -> Result<Verdict<Verification>> {
    let written = expected.spec.map(|file| Written::of(file, expected.function)).transpose()?;
    let fast = expected.program.map(fast_programs);
    Ok(Certificate::from_bytes(certificate).and_then(|certificate| {
        let verified = certificate.check()?;
        let (certified, claims) = (verified.program(), verified.claims());
        if claims.is_empty() {
            return reject("it claims nothing");
        } else if fast.is_some_and(|fast| !claims.iter().any(|claim| is_one_of(&fast, certified, claim))) {
            return reject("its program and bound are not those of the file given as the program");
        }
        let in_words = claims.iter().map(|claim| {
            let subject = match &written {
                Some(written) => written.subject(certified, claim)?,
                None => &certified[subject_of(claim)].name,
            };
            Ok(describe(certified, claim, subject))
        });
        let in_words = in_words.collect::<Verdict<_>>()?;
        let mut not_covered = written.map_or(Vec::new(), |written| written.not_covered(certified, claims));
        if expected.spec.is_some_and(|file| file.problem.is_some()) {
            if not_covered.iter().any(|name| name == GOAL) {
                return reject("it does not prove the goal of the problem");
            }
            // The rest are hints.
            not_covered.clear();
        }
        Ok(Verification { claims: in_words, not_covered, inferences: verified.steps() })
    }))
}

fn reject<T>(reason: impl Into<String>) -> Verdict<T> {
    Err(Rejection(reason.into()))
}

impl Named {
    fn compile(file: &File, name: &str) -> Result<Named> {
        let compiled = file.module().compile(&[name])?;
        Ok(Named { name: name.to_owned(), id: compiled.entries[0], program: compiled.program })
    }

    /// What `specc run` would run, which for a compiled file is its code and not its source.
    fn runnable(file: &File, name: &str) -> Result<Named> {
        let function = file.function(Some(name))?;
        Ok(Named { name: function.name, program: function.program, id: function.id })
    }

    fn is(&self, certified: &Program, id: FuncId) -> bool {
        self.program.same_code(self.id, certified, id)
    }

    /// Rejects, naming the innermost function that differs from its namesake in the certificate.
    fn differs<T>(&self, noun: &str, certified: &Program) -> Verdict<T> {
        let differing = (0..self.program.functions.len() as u32).map(FuncId).filter(|&id| {
            let namesake = certified.functions.iter().position(|other| other.name == self.program[id].name);
            namesake.is_some_and(|other| !self.program.same_code(id, certified, FuncId(other as u32)))
        });
        let innermost =
            differing.min_by_key(|&id| self.program.bits(id)).map_or(&self.name, |id| &self.program[id].name);
        reject(format!("its {noun} `{}` is not the file's: the code of `{innermost}` differs", self.name))
    }
}

impl Candidate {
    fn follows_from(&self, certified: &Program, claim: &Claim) -> bool {
        match (claim, &self.within) {
            (Claim::Within { shape, .. }, Some(within)) if !within.is(certified, *shape) => false,
            (&Claim::Within { spec, program, .. }, _) | (&Claim::Speedup { spec, program, .. }, None) => {
                self.spec.is(certified, spec) && self.function.is(certified, program)
            }
            _ => false,
        }
    }
}

impl Written {
    fn of(file: &File, function: Option<&str>) -> Result<Written> {
        let mut written = Written::default();
        let mut specs = function.map_or_else(|| file.specs(), |name| vec![name.to_owned()]);
        for item in file.module().items() {
            let named = |name| Named::compile(file, name);
            match &item.kind {
                ItemKind::Lemma => written.lemmas.push(named(&item.name)?),
                ItemKind::Candidate { spec, within } => {
                    let within = within.as_deref().map(named).transpose()?;
                    written.candidates.push(Candidate { function: named(&item.name)?, spec: named(spec)?, within });
                    specs.extend(function.is_none().then(|| spec.clone()));
                }
                ItemKind::Function | ItemKind::Spec => {}
            }
        }
        written.specs = specs.iter().map(|name| Named::runnable(file, name)).collect::<Result<_>>()?;
        Ok(written)
    }

    /// The file's name for what the claim is about.
    fn subject(&self, certified: &Program, claim: &Claim) -> Verdict<&String> {
        let (among, noun) = match claim {
            Claim::Lemma { .. } => (&self.lemmas, "lemma"),
            Claim::Speedup { .. } | Claim::Within { .. } => (&self.specs, "spec"),
        };
        // The search calls the original `NAME_original`, to leave `NAME` to the faster program.
        let (id, name) = (subject_of(claim), certified[subject_of(claim)].name.trim_end_matches("_original"));
        // Several may have the same code; the one of the same name is then meant.
        let Some(found) = among.iter().filter(|it| it.is(certified, id)).min_by_key(|it| it.name != name) else {
            return match among.iter().find(|it| it.name == name) {
                Some(namesake) => namesake.differs(noun, certified),
                None => reject(format!("its {noun} `{name}` is none of the file's")),
            };
        };
        if self.candidates.iter().any(|candidate| candidate.follows_from(certified, claim)) {
            return Ok(&found.name);
        }
        if let Claim::Speedup { program, .. } | Claim::Within { program, .. } = *claim
            && let Some(namesake) = self.candidates.iter().find(|it| it.function.name == certified[program].name)
            && !namesake.function.is(certified, program)
        {
            return namesake.function.differs("candidate", certified);
        }
        match claim {
            Claim::Within { .. } => reject(format!("the file does not make its claim about a candidate for `{name}`")),
            Claim::Speedup { .. } | Claim::Lemma { .. } => Ok(&found.name),
        }
    }

    fn not_covered(&self, certified: &Program, claims: &[Claim]) -> Vec<String> {
        let lemmas = self.lemmas.iter().filter(|lemma| {
            !claims.iter().any(|claim| matches!(*claim, Claim::Lemma { body } if lemma.is(certified, body)))
        });
        let candidates =
            self.candidates.iter().filter(|it| !claims.iter().any(|claim| it.follows_from(certified, claim)));
        lemmas.chain(candidates.map(|candidate| &candidate.function)).map(|it| it.name.clone()).collect()
    }
}

/// Each spec of the file with its bound.
fn fast_programs(file: &File) -> Vec<(Named, Named)> {
    let runnable = |name: &str| Named::runnable(file, name).ok();
    file.specs().iter().filter_map(|name| runnable(name).zip(runnable(&format!("{name}_bound")))).collect()
}

fn is_one_of(fast: &[(Named, Named)], certified: &Program, claim: &Claim) -> bool {
    let Claim::Speedup { program, bound, .. } = *claim else { return false };
    fast.iter().any(|(written, written_bound)| written.is(certified, program) && written_bound.is(certified, bound))
}

fn subject_of(claim: &Claim) -> FuncId {
    let (Claim::Speedup { spec: subject, .. } | Claim::Within { spec: subject, .. } | Claim::Lemma { body: subject }) =
        *claim;
    subject
}

fn describe(certified: &Program, claim: &Claim, subject: &str) -> String {
    let inputs = match certified[subject_of(claim)].requires {
        Some(_) => "every input that meets its `requires`",
        None => "every input",
    };
    let (program, bound) = match claim {
        Claim::Lemma { .. } => return format!("lemma `{subject}` halts and is true on {inputs}"),
        Claim::Speedup { program, bound, .. } => (program, format!("`{}`", certified[*bound].name)),
        Claim::Within { program, factor, offset, .. } => (program, format!("{factor} * (its `within`) + {offset}")),
    };
    let program = &certified[*program].name;
    format!(
        "spec `{subject}` halts on {inputs}, and the certified `{program}` gives the same result in at most {bound} steps"
    )
}
