//! Why a job could not be done.

use std::fmt;

use specc_lang::{Diagnostic, Diagnostics};

use crate::Limit;

#[derive(Debug)]
pub enum Error {
    /// The source, the input or the request is at fault.
    Invalid(Diagnostics),
    /// A TIP problem is well formed, but has no translation.
    Unsupported(Diagnostics),
    /// A limit was reached outside a run proper, for instance in working out an argument.
    Limit(Limit),
}

pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub fn new(message: impl Into<String>) -> Error {
        Diagnostic::new(message).into()
    }

    pub fn with_help(message: impl Into<String>, help: impl Into<String>) -> Error {
        Diagnostic::new(message).with_help(help).into()
    }

    /// `action` is a verb, such as "read".
    pub fn io(action: &str, path: &std::path::Path, reason: impl fmt::Display) -> Error {
        Error::new(format!("cannot {action} {}: {reason}", path.display()))
    }
}

impl From<Diagnostics> for Error {
    fn from(diagnostics: Diagnostics) -> Error {
        Error::Invalid(diagnostics)
    }
}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Error {
        Error::Invalid(diagnostic.into())
    }
}

impl From<Limit> for Error {
    fn from(limit: Limit) -> Error {
        Error::Limit(limit)
    }
}

impl From<specc_jit::LoadError> for Error {
    fn from(error: specc_jit::LoadError) -> Error {
        Error::new(error.to_string())
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Error::Invalid(diagnostics) | Error::Unsupported(diagnostics) => diagnostics.fmt(f),
            Error::Limit(limit) => limit.fmt(f),
        }
    }
}

impl std::error::Error for Error {}
