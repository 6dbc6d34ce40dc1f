//! A function made ready to run.

use std::fmt;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};
use std::thread;

use specc_vm::{FuncId, Program, Type, Value, VerifyError};

use crate::code::Code;
use crate::interpreter::Interpreter;
use crate::layout::Layouts;
use crate::lower::lower;
use crate::memory::{Image, ListBuilder, import};
use crate::native::Native;

/// Code is hot after this many steps, and this many more for each operation. Interpreting them takes about a quarter as
/// long as compiling, which runs do not wait for.
const HOT: (u64, u64) = (200_000, 5_000);
const COMPILER_STACK: usize = 8 << 20;

/// A function with all that it calls. Clones share one copy, also across threads, and so do its runs. Its native code
/// is made at most once, and is freed with the last of them.
#[derive(Clone)]
pub struct Executable(pub(crate) Arc<Loaded>);

pub(crate) struct Loaded {
    pub layouts: Arc<Layouts>,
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
        let layouts = Arc::new(Layouts::new(program));
        let code = lower(program, &layouts, entry)?;
        let (params, result) = (program[entry].params().to_vec(), program[entry].result);
        let (interpreter, native, heat) = (Interpreter::new(&code), OnceLock::new(), AtomicU64::new(0));
        Ok(Executable(Arc::new(Loaded { layouts, params, result, code, interpreter, native, heat })))
    }

    /// The argument for a parameter. It also serves any other function that takes the same type.
    ///
    /// # Panics
    /// If the value is not of that type. An integer stands for a value of an opaque sort.
    pub fn argument(&self, index: usize, value: &Value) -> Image {
        import(&self.0.layouts, self.0.params[index], value)
    }

    /// An [`argument`](Executable::argument) for each parameter.
    pub fn arguments(&self, values: &[Value]) -> Vec<Image> {
        values.iter().enumerate().map(|(index, value)| self.argument(index, value)).collect()
    }

    /// # Panics
    /// Unless the parameter is a list.
    pub fn list_argument(&self, index: usize) -> ListBuilder {
        ListBuilder::new(&self.0.layouts, self.0.params[index])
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

    /// The native code, if there is any, after `steps` more have been executed. Runs go on while it is being made.
    pub fn native_if_hot(self: &Arc<Loaded>, steps: u64) -> Option<&Native> {
        if let Some(native) = self.native.get() {
            return native.as_ref();
        }
        let hot = HOT.0 + HOT.1 * self.code.ops.len() as u64;
        let heat = self.heat.fetch_add(steps, Ordering::Relaxed);
        if !(heat..heat + steps).contains(&hot) {
            return None;
        }
        let loaded = Arc::clone(self);
        let compiler = thread::Builder::new().name("compiler".to_owned()).stack_size(COMPILER_STACK);
        compiler.spawn(move || loaded.native().is_some()).map_or_else(|_| self.native(), |_| None)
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
