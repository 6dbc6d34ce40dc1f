//! Rechecks a certificate, and holds what it proves against what the user wrote.

use specc_kernel::{Certificate, Claim, Rejection, Verified};
use specc_lang::tip::GOAL;
use specc_lang::{Item, ItemKind};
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
    /// Each claim in words. These use the certificate's names only if no file is expected.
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

/// A lemma or a candidate of a file, compiled.
pub(crate) struct Statement(Kind);

enum Kind {
    Lemma(Named),
    Candidate(Box<Candidate>),
}

/// What a file defines or claims.
struct Written {
    specs: Vec<Named>,
    statements: Vec<Statement>,
}

/// A spec of the file that is expected as the program.
struct Fast {
    program: Named,
    bound: Named,
    original: Option<Named>,
}

/// What to call the functions of a claim.
#[derive(Default)]
struct Names<'a> {
    subject: Option<&'a str>,
    program: Option<&'a str>,
    bound: Option<&'a str>,
}

/// Checks a certificate with the kernel alone. It is an error, not a rejection, if an expected file is at fault.
pub fn verify(certificate: &[u8], expected: Expected) -> Result<Verdict<Verification>> {
    let written = expected.spec.map(|file| Written::of(file, expected.function)).transpose()?;
    let fast = expected.program.map(Fast::all_of);
    Ok(Certificate::from_bytes(certificate).and_then(|certificate| {
        let verified = certificate.check()?;
        let (certified, claims) = (verified.program(), verified.claims());
        let fast_in = |claim| fast.iter().flatten().find(|fast| fast.is_in(certified, claim));
        if claims.is_empty() {
            return reject("it claims nothing");
        } else if fast.is_some() && claims.iter().find_map(fast_in).is_none() {
            return reject("its program and bound are not those of the file given as the program");
        }
        let in_words = claims.iter().map(|claim| {
            let in_program = fast_in(claim).map(|fast| fast.names(certified, claim));
            let names = match &written {
                Some(written) => written.names(certified, claim)?.or(in_program.unwrap_or_default()),
                None if fast.is_some() => in_program.unwrap_or_default(),
                None => Names::own(certified, claim),
            };
            Ok(names.describe(certified, claim))
        });
        let in_words = in_words.collect::<Verdict<_>>()?;
        let mut not_covered = written.map_or(Vec::new(), |written| written.not_covered(&verified));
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

impl Statement {
    /// Those of a file, in the order of its source.
    pub fn all_of(file: &File) -> Result<Vec<Statement>> {
        let named = |name: &str| Named::compile(file, name);
        let of = |item: &Item| match &item.kind {
            ItemKind::Lemma => Ok(Some(Kind::Lemma(named(&item.name)?))),
            ItemKind::Candidate { spec, within } => {
                let (function, spec) = (named(&item.name)?, named(spec)?);
                let within = within.as_deref().map(named).transpose()?;
                Ok(Some(Kind::Candidate(Box::new(Candidate { function, spec, within }))))
            }
            ItemKind::Function | ItemKind::Spec => Ok(None),
        };
        file.module().items().iter().filter_map(|item| of(item).transpose()).map(|kind| kind.map(Statement)).collect()
    }

    pub fn is_proved_by(&self, verified: &Verified) -> bool {
        verified.claims().iter().any(|claim| self.follows_from(verified.program(), claim))
    }

    pub fn follows_from(&self, certified: &Program, claim: &Claim) -> bool {
        match &self.0 {
            Kind::Lemma(lemma) => matches!(*claim, Claim::Lemma { body } if lemma.is(certified, body)),
            Kind::Candidate(candidate) => candidate.follows_from(certified, claim),
        }
    }

    fn as_lemma(&self) -> Option<&Named> {
        if let Kind::Lemma(lemma) = &self.0 { Some(lemma) } else { None }
    }

    fn as_candidate(&self) -> Option<&Candidate> {
        if let Kind::Candidate(candidate) = &self.0 { Some(candidate) } else { None }
    }
}

impl Written {
    fn of(file: &File, function: Option<&str>) -> Result<Written> {
        let statements = Statement::all_of(file)?;
        let with_candidates = statements.iter().filter_map(Statement::as_candidate).map(|it| it.spec.name.clone());
        let specs = function
            .map_or_else(|| file.specs().into_iter().chain(with_candidates).collect(), |name| vec![name.to_owned()]);
        let specs = specs.iter().map(|name| Named::runnable(file, name)).collect::<Result<_>>()?;
        Ok(Written { specs, statements })
    }

    /// The file's names for what the claim is about.
    fn names(&self, certified: &Program, claim: &Claim) -> Verdict<Names<'_>> {
        let (among, noun): (Vec<_>, _) = match claim {
            Claim::Lemma { .. } => (self.statements.iter().filter_map(Statement::as_lemma).collect(), "lemma"),
            Claim::Speedup { .. } | Claim::Within { .. } => (self.specs.iter().collect(), "spec"),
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
        let names = Names { subject: Some(&found.name), ..Names::default() };
        let (Claim::Speedup { program, .. } | Claim::Within { program, .. }) = *claim else { return Ok(names) };
        let candidates = || self.statements.iter().filter_map(Statement::as_candidate);
        let is_namesake = |it: &&Candidate| it.function.name == certified[program].name;
        if let Some(candidate) =
            candidates().filter(|it| it.follows_from(certified, claim)).min_by_key(|it| !is_namesake(it))
        {
            return Ok(Names { program: Some(&candidate.function.name), ..names });
        }
        match (candidates().find(is_namesake), claim) {
            (Some(namesake), _) if !namesake.function.is(certified, program) => {
                namesake.function.differs("candidate", certified)
            }
            (_, Claim::Within { .. }) => {
                reject(format!("the file does not make its claim about a candidate for `{}`", found.name))
            }
            _ => Ok(names),
        }
    }

    fn not_covered(&self, verified: &Verified) -> Vec<String> {
        let left_out = || self.statements.iter().filter(|it| !it.is_proved_by(verified));
        let candidates = left_out().filter_map(Statement::as_candidate).map(|candidate| &candidate.function);
        left_out().filter_map(Statement::as_lemma).chain(candidates).map(|it| it.name.clone()).collect()
    }
}

impl Fast {
    fn all_of(file: &File) -> Vec<Fast> {
        let of = |name: &String| {
            let [program, bound, original] =
                ["", "_bound", "_original"].map(|suffix| Named::runnable(file, &format!("{name}{suffix}")).ok());
            Some(Fast { program: program?, bound: bound?, original })
        };
        file.specs().iter().filter_map(of).collect()
    }

    fn is_in(&self, certified: &Program, claim: &Claim) -> bool {
        let Claim::Speedup { program, bound, .. } = *claim else { return false };
        self.program.is(certified, program) && self.bound.is(certified, bound)
    }

    fn names(&self, certified: &Program, claim: &Claim) -> Names<'_> {
        let original = self.original.as_ref().filter(|it| it.is(certified, subject_of(claim)));
        Names {
            subject: original.map(|it| &*it.name),
            program: Some(&self.program.name),
            bound: Some(&self.bound.name),
        }
    }
}

impl<'a> Names<'a> {
    fn own(certified: &'a Program, claim: &Claim) -> Names<'a> {
        let (program, bound) = match *claim {
            Claim::Lemma { .. } => (None, None),
            Claim::Speedup { program, bound, .. } => (Some(program), Some(bound)),
            Claim::Within { program, .. } => (Some(program), None),
        };
        let [subject, program, bound] =
            [Some(subject_of(claim)), program, bound].map(|id| id.map(|id| certified[id].name.as_str()));
        Names { subject, program, bound }
    }

    fn or(self, other: Names<'a>) -> Names<'a> {
        let Names { subject, program, bound } = other;
        Names { subject: self.subject.or(subject), program: self.program.or(program), bound: self.bound.or(bound) }
    }

    fn describe(&self, certified: &Program, claim: &Claim) -> String {
        let quoted = |name: Option<&str>| name.map(|name| format!("`{name}`"));
        let subject = |noun| self.subject.map_or(format!("some {noun}"), |name| format!("{noun} `{name}`"));
        let inputs = match certified[subject_of(claim)].requires {
            Some(_) => "every input that meets its `requires`",
            None => "every input",
        };
        let bound = match claim {
            Claim::Lemma { .. } => return format!("{} halts and is true on {inputs}", subject("lemma")),
            Claim::Speedup { .. } => quoted(self.bound).unwrap_or("(its bound)".to_owned()),
            Claim::Within { factor, offset, .. } => format!("{factor} * (its `within`) + {offset}"),
        };
        let (spec, program) = (subject("spec"), quoted(self.program).unwrap_or("program".to_owned()));
        format!("{spec} halts on {inputs}, and the certified {program} gives the same result in at most {bound} steps")
    }
}

fn subject_of(claim: &Claim) -> FuncId {
    let (Claim::Speedup { spec: subject, .. } | Claim::Within { spec: subject, .. } | Claim::Lemma { body: subject }) =
        *claim;
    subject
}
