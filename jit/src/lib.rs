//! The fast engines of specc. They give the results and the step counts of [`specc_vm::reference`].
//!
//! An [`Executable`] is a function made ready to run, and a [`Run`] is one call of it, which goes on for as many steps
//! as it is given:
//!
//! ```
//! use specc_jit::{Engine, Executable, Run, Status};
//! use specc_vm::{Arith, FuncId, Function, Instr, Operand, Program, Reg, Type, Value};
//!
//! let x = Operand::Reg(Reg(0));
//! let square = Function {
//!     name: "square".into(),
//!     arity: 1,
//!     registers: vec![Type::Int],
//!     result: Type::Int,
//!     requires: None,
//!     code: vec![
//!         Instr::Arith { op: Arith::Mul, dst: Reg(0), left: x.clone(), right: x.clone() },
//!         Instr::Return { src: x },
//!     ],
//! };
//! let executable = Executable::new(&Program { types: vec![], functions: vec![square] }, FuncId(0))?;
//!
//! let mut run = Run::new(&executable, &[Value::from(7)], Engine::Auto, 1 << 20);
//! assert_eq!(run.resume(1), Status::Paused);
//! assert_eq!(run.resume(100), Status::Done);
//! assert_eq!((run.result(), run.steps()), (Value::from(49), 2));
//! # Ok::<(), specc_jit::LoadError>(())
//! ```
//!
//! Bytecode is lowered once, to `code` that both engines execute on the same stack and the same heap. So a run can
//! change engines in mid-flight, and its use of memory does not depend on which one it is on.

mod big;
mod code;
mod executable;
mod interpreter;
mod layout;
mod lower;
mod memory;
mod native;
mod run;
mod wide;
mod word;

pub use executable::{Executable, LoadError};
pub use memory::{Image, ListBuilder, Sketch};
pub use run::{Engine, Run, Status};
