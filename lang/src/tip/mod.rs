//! Reads problems in the SMT-LIB dialect of TIP (Tons of Inductive Problems), by translating them to source.
//!
//! Whatever SMT-LIB leaves open becomes opaque: declared sorts and functions, division by zero, and a selector on the
//! wrong constructor. An `assert` becomes a lemma, which must be proved like any other before it helps.

mod declare;
mod names;
mod sexp;
mod term;

use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::module::Module;
use crate::source::{Source, Span};
use declare::Declarations;
use sexp::Sexp;

/// The name of the lemma that a problem asks for. All other lemmas of its module are hints.
pub const GOAL: &str = "goal";

#[derive(Clone, Debug)]
pub struct Problem {
    pub module: Module,
    /// The file asserts something and declares something that it does not define. The assertions may then be meant as
    /// axioms, so a counterexample that ignores them shows nothing.
    pub may_have_axioms: bool,
}

#[derive(Debug)]
pub enum Refusal {
    /// The text is not a sequence of S-expressions.
    Malformed(Diagnostics),
    /// The goal needs something that has no translation.
    Unsupported(Diagnostics),
}

/// Why a part of the problem has no translation.
#[derive(Clone)]
struct Obstacle {
    span: Span,
    reason: String,
}

type Translated<T> = Result<T, Obstacle>;

fn obstacle(at: &Sexp, reason: impl Into<String>) -> Obstacle {
    Obstacle { span: at.span, reason: reason.into() }
}

pub fn read(name: &str, text: &str) -> Result<Problem, Refusal> {
    let source = Source::new(name, text);
    let commands = sexp::parse(&source).map_err(|error| Refusal::Malformed(error.into()))?;
    let unsupported = |Obstacle { span, reason }| Refusal::Unsupported(Diagnostic::at(&source, span, reason).into());

    let mut declarations = Declarations::new();
    let (mut hints, mut goals) = (Vec::new(), Vec::new());
    for command in &commands {
        match command.form() {
            Some(("assert" | "lemma", [.., formula])) => hints.push(formula),
            Some(("prove" | "assert-not", [.., formula])) => goals.push(formula),
            Some(("set-logic" | "set-info" | "set-option" | "check-sat" | "exit", _)) => {}
            _ => declarations.command(command).map_err(unsupported)?,
        }
    }
    let [goal] = goals[..] else {
        let message = format!("{name} has {} `prove` commands, and a problem has one", goals.len());
        return Err(Refusal::Unsupported(Diagnostic::new(message).into()));
    };
    let may_have_axioms = declarations.has_undefined && !hints.is_empty();
    let goal = term::lemma(&mut declarations, GOAL, goal).map_err(unsupported)?;
    // A hint without a translation is only a hint less.
    let hints = hints.into_iter().filter_map(|hint| {
        let name = declarations.values.small("hint");
        Some((term::lemma(&mut declarations, &name, hint).ok()?, name))
    });
    let hints: Vec<_> = hints.collect();

    let untranslatable = |errors: Diagnostics| {
        let reason = errors.iter().next().map_or("", |error| &error.message);
        Refusal::Unsupported(Diagnostic::new(format!("{name} has no first-order translation: {reason}")).into())
    };
    let with_lemma = |module: &Module, text: &str, name: &str| {
        module.extended(text).and_then(|module| module.compile(&[name]).map(|_| module))
    };
    let mut module = Module::parse_translation(name, &declarations.text).map_err(untranslatable)?;
    for (text, name) in hints {
        module = with_lemma(&module, &text, &name).unwrap_or(module);
    }
    Ok(Problem { module: with_lemma(&module, &goal, GOAL).map_err(untranslatable)?, may_have_axioms })
}
