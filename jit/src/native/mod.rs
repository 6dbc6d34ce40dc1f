//! The native engine: all of a program's [`Code`] as one Cranelift function that calls nothing.
//!
//! A call is a jump and a return is a switch on the link, so the fuel, the frame and the allocation pointer stay in
//! registers throughout, and there is no machine stack to scan, to grow or to suspend. Where the interpreter would
//! stop, native code writes its live registers to the frame and stops at the same operation.

mod arithmetic;
mod facts;
mod translate;

use std::mem::{self, ManuallyDrop};
use std::sync::Mutex;

use cranelift_codegen::ir::{AbiParam, types};
use cranelift_codegen::settings::{self, Configurable};
use cranelift_jit::{JITBuilder, JITModule};
use cranelift_module::{Module, default_libcall_names};

use crate::code::{Code, Registers};

type Entry = unsafe extern "C" fn(&mut Registers) -> bool;

pub struct Native {
    entry: Entry,
    /// Owns the machine code. The mutex is never locked: it only lets threads share the rest.
    module: ManuallyDrop<Mutex<JITModule>>,
}

impl Native {
    /// `immediate_args` says which argument words are expected to be immediates.
    ///
    /// `None` if Cranelift does not know this processor, or the system forbids executable memory.
    pub fn compile(code: &Code, immediate_args: &[bool]) -> Option<Native> {
        let mut flags = settings::builder();
        let verify = if cfg!(debug_assertions) { "true" } else { "false" };
        let general = [("opt_level", "speed"), ("enable_verifier", verify), ("unwind_info", "false")];
        // Spilled values can fill more than a page, and such a frame could step over the guard of the thread's stack.
        let probes = [("enable_probestack", "true"), ("probestack_strategy", "inline")];
        for (name, value) in general.into_iter().chain(probes) {
            flags.set(name, value).expect("Cranelift has this setting");
        }
        let isa = cranelift_native::builder().ok()?.finish(settings::Flags::new(flags)).ok()?;
        let mut module = JITModule::new(JITBuilder::with_isa(isa, default_libcall_names()));

        let mut context = module.make_context();
        context.func.signature.params.push(AbiParam::new(types::I64));
        context.func.signature.returns.push(AbiParam::new(types::I8));
        translate::translate(
            code,
            &facts::Analysis::new(code, immediate_args),
            &mut context.func,
            module.target_config(),
        );
        let id = module.declare_anonymous_function(&context.func.signature).ok()?;
        module.define_function(id, &mut context).ok()?;
        module.finalize_definitions().ok()?;
        // SAFETY: the function was made with this signature, in the host's calling convention.
        let entry = unsafe { mem::transmute::<*const u8, Entry>(module.get_finalized_function(id)) };
        Some(Native { entry, module: ManuallyDrop::new(Mutex::new(module)) })
    }

    /// Takes over at an `Enter`, a `Loop` or a `Return`. It declines, and changes nothing, if it finds a big integer
    /// where it counts on an immediate.
    ///
    /// # Safety
    /// The registers describe a stack and a heap as the compiled [`Code`] leaves them when it reaches their `pc`.
    pub unsafe fn run(&self, registers: &mut Registers) -> bool {
        // SAFETY: native code relies on nothing else that it does not check.
        unsafe { (self.entry)(registers) }
    }
}

impl Drop for Native {
    fn drop(&mut self) {
        // SAFETY: the field is not used again, and the code runs only while `self` is borrowed.
        unsafe { ManuallyDrop::take(&mut self.module).into_inner().expect("it is never locked").free_memory() }
    }
}
