//! Rechecks a certificate, and holds what it proves against what the user wrote.

use specc_kernel::{Certificate, Claim, Rejection};
use specc_lang::ItemKind;
use specc_lang::tip::GOAL;
use specc_vm::{FuncId, Program};

use crate::{File, Result};

/// What a valid certificate proves.
#[derive(Clone, Debug)]
pub struct Verification {
    /// Each claim in words.
    pub claims: Vec<String>,
    /// The lemmas and candidates of the spec's file that the certificate leaves out.
    pub not_covered: Vec<String>,
    pub inferences: usize,
}

/// A function of a file, with the name that the file has for it.
struct Named {
    name: String,
    program: Program,
    id: FuncId,
}

/// What a file defines or claims.
#[derive(Default)]
struct Written {
    functions: Vec<Named>,
    lemmas: Vec<Named>,
    /// The function, its spec and the shape of its bound.
    candidates: Vec<(Named, Named, Option<Named>)>,
}

/// Checks a certificate with the kernel alone.
///
/// Given `spec`, each claim must be about the code of that file. Given `program`, the faster program and its bound must
/// be the code of that file's spec `NAME` and of its `NAME_bound`.
pub fn verify(
    certificate: &[u8],
    spec: Option<&File>,
    program: Option<&File>,
) -> Result<std::result::Result<Verification, Rejection>> {
    let written = spec.map(Written::of).transpose()?;
    let fast = program.map(fast_programs).transpose()?;
    Ok(Certificate::from_bytes(certificate).and_then(|certificate| {
        let verified = certificate.check()?;
        let (certified, claims) = (verified.program(), verified.claims());
        if claims.is_empty() {
            return Err(Rejection("it claims nothing".to_owned()));
        } else if fast.as_ref().is_some_and(|fast| !claims.iter().any(|claim| is_one_of(fast, certified, claim))) {
            return Err(Rejection("its program and bound are not those of the file given as the program".to_owned()));
        }
        let in_words = claims.iter().map(|claim| {
            let subject = match &written {
                Some(written) => written.subject(certified, claim)?,
                None => &certified[subject_of(claim)].name,
            };
            Ok(describe(certified, claim, subject))
        });
        let mut not_covered = written.as_ref().map_or(Vec::new(), |written| written.not_covered(certified, claims));
        if spec.is_some_and(|file| file.problem.is_some())
            && std::mem::take(&mut not_covered).iter().any(|name| name == GOAL)
        {
            return Err(Rejection("it does not prove the goal of the problem".to_owned()));
        }
        Ok(Verification {
            claims: in_words.collect::<std::result::Result<_, Rejection>>()?,
            not_covered,
            inferences: verified.steps(),
        })
    }))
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
}

impl Written {
    fn of(file: &File) -> Result<Written> {
        let mut written = Written::default();
        for name in file.specs() {
            written.functions.push(Named::runnable(file, &name)?);
        }
        for item in file.module().items() {
            let named = |name| Named::compile(file, name);
            match &item.kind {
                ItemKind::Lemma => written.lemmas.push(named(&item.name)?),
                ItemKind::Candidate { spec, within } => {
                    written.candidates.push((
                        named(&item.name)?,
                        named(spec)?,
                        within.as_deref().map(named).transpose()?,
                    ));
                }
                ItemKind::Function | ItemKind::Spec => written.functions.extend(Named::runnable(file, &item.name).ok()),
            }
        }
        Ok(written)
    }

    /// The file's name for what the claim is about.
    fn subject(&self, certified: &Program, claim: &Claim) -> std::result::Result<&String, Rejection> {
        let (among, noun) = match claim {
            Claim::Lemma { .. } => (&self.lemmas, "lemma"),
            Claim::Speedup { .. } | Claim::Within { .. } => (&self.functions, "spec"),
        };
        let (id, name) = (subject_of(claim), &certified[subject_of(claim)].name);
        // Several may have the same code; the one of the same name is then meant.
        match among.iter().filter(|it| it.is(certified, id)).min_by_key(|it| it.name != *name) {
            Some(found) => Ok(&found.name),
            // The search calls the original `NAME_original`, to leave `NAME` to the faster program.
            None => Err(Rejection(match among.iter().find(|it| it.name == name.trim_end_matches("_original")) {
                Some(own) => format!("its {noun} `{}` is not the file's: {}", own.name, difference(own, certified)),
                None => format!("its {noun} `{name}` is none of the file's"),
            })),
        }
    }

    fn not_covered(&self, certified: &Program, claims: &[Claim]) -> Vec<String> {
        let lemmas = self.lemmas.iter().filter(|lemma| {
            !claims.iter().any(|claim| matches!(*claim, Claim::Lemma { body } if lemma.is(certified, body)))
        });
        let candidates = self.candidates.iter().filter(|(function, original, within)| {
            !claims.iter().any(|claim| match (claim, within) {
                (Claim::Within { shape, .. }, Some(within)) if !within.is(certified, *shape) => false,
                (&Claim::Within { spec, program, .. }, _) | (&Claim::Speedup { spec, program, .. }, None) => {
                    original.is(certified, spec) && function.is(certified, program)
                }
                _ => false,
            })
        });
        lemmas.chain(candidates.map(|(function, ..)| function)).map(|it| it.name.clone()).collect()
    }
}

/// Each spec of the file with its bound.
fn fast_programs(file: &File) -> Result<Vec<(Named, Named)>> {
    let pair = |name: &String| {
        Some((Named::runnable(file, name).ok()?, Named::runnable(file, &format!("{name}_bound")).ok()?))
    };
    Ok(file.specs().iter().filter_map(pair).collect())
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

/// Names the innermost function that differs from its namesake in the certificate.
fn difference(written: &Named, certified: &Program) -> String {
    let differing = written.program.functions.iter().zip(0..).filter(|(function, index)| {
        let namesake = certified.functions.iter().position(|other| other.name == function.name);
        namesake.is_some_and(|other| !written.program.same_code(FuncId(*index), certified, FuncId(other as u32)))
    });
    let innermost = differing.min_by_key(|(_, index)| written.program.bits(FuncId(*index)));
    format!("the code of `{}` differs", innermost.map_or(&written.name, |(function, _)| &function.name))
}

fn describe(certified: &Program, claim: &Claim, subject: &str) -> String {
    let inputs = match certified[subject_of(claim)].requires {
        Some(_) => "every input that meets its `requires`",
        None => "every input",
    };
    let (program, bound) = match claim {
        Claim::Lemma { .. } => return format!("lemma `{subject}` halts and is true on {inputs}"),
        Claim::Speedup { program, bound, .. } => (program, format!("`{}`", certified[*bound].name)),
        Claim::Within { program, shape, factor, offset, .. } => {
            (program, format!("{factor} * `{}` + {offset}", certified[*shape].name))
        }
    };
    let program = &certified[*program].name;
    format!(
        "spec `{subject}` halts on {inputs}, and the certified `{program}` gives the same result in at most {bound} steps"
    )
}
