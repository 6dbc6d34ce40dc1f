//! A function made ready to run.

use std::fmt;
use std::sync::Arc;

use specc_vm::{FuncId, Program, Type, VerifyError};

use crate::code::Code;
use crate::interpreter::Interpreter;
use crate::layout::Layouts;
use crate::lower::lower;

/// A function with all that it calls. Clones share one copy, also across threads, and so do its runs. Its native code
/// is made at most once, and is freed with the last of them.
#[derive(Clone)]
pub struct Executable(pub(crate) Arc<Loaded>);

pub(crate) struct Loaded {
    pub layouts: Layouts,
    pub params: Vec<Type>,
    pub result: Type,
    pub code: Code,
    pub interpreter: Interpreter,
}

/// Why a function cannot be run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum LoadError {
    Malformed(VerifyError),
    /// It may call the opaque function of this name.
    Opaque(String),
    TooLarge,
}

impl Executable {
    /// Verifies `program` and lowers what `entry` calls. Nothing is compiled to native code yet.
    pub fn new(program: &Program, entry: FuncId) -> Result<Executable, LoadError> {
        program.verify().map_err(LoadError::Malformed)?;
        let layouts = Layouts::new(program);
        let code = lower(program, &layouts, entry)?;
        let (params, result) = (program[entry].params().to_vec(), program[entry].result);
        Ok(Executable(Arc::new(Loaded { layouts, params, result, interpreter: Interpreter::new(&code), code })))
    }
}

impl fmt::Display for LoadError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            LoadError::Malformed(error) => write!(f, "the bytecode is malformed: {error}"),
            LoadError::Opaque(name) => write!(f, "`{name}` has no definition, so it cannot be run"),
            LoadError::TooLarge => f.write_str("the program is too large to run"),
        }
    }
}

impl std::error::Error for LoadError {}
