//! A function made ready to run.

use std::fmt;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};

use specc_vm::{FuncId, Program, Type, VerifyError};

use crate::code::Code;
use crate::interpreter::Interpreter;
use crate::layout::Layouts;
use crate::lower::lower;
use crate::native::Native;

/// Compiling takes about as long as interpreting this many steps, and this many more for each operation. To compile
/// once that much has been interpreted is never much more than twice as slow as the better engine.
const COMPILE_COST: (u64, u64) = (200_000, 20_000);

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
    native: OnceLock<Option<Native>>,
    /// The steps that runs have interpreted while they waited for native code.
    heat: AtomicU64,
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
        let (interpreter, native, heat) = (Interpreter::new(&code), OnceLock::new(), AtomicU64::new(0));
        Ok(Executable(Arc::new(Loaded { layouts, params, result, code, interpreter, native, heat })))
    }

    /// Compiles to native code now, unless that is done. Returns `false` on a system that cannot run native code, where
    /// every engine interprets.
    pub fn compile(&self) -> bool {
        self.0.native().is_some()
    }

    pub fn is_compiled(&self) -> bool {
        matches!(self.0.native.get(), Some(Some(_)))
    }
}

impl Loaded {
    pub fn native(&self) -> Option<&Native> {
        self.native.get_or_init(|| Native::compile(&self.code, &self.layouts.scalars(&self.params))).as_ref()
    }

    /// The native code, if there is any, after `steps` more have been executed.
    pub fn native_if_hot(&self, steps: u64) -> Option<&Native> {
        let cost = COMPILE_COST.0 + COMPILE_COST.1 * self.code.ops.len() as u64;
        let hot = self.native.get().is_some() || self.heat.fetch_add(steps, Ordering::Relaxed) + steps > cost;
        if hot { self.native() } else { None }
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
