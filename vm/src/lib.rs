//! The reference machine of specc: bytecode, values and the interpreter.

mod program;

pub use dashu_int::IBig as Int;
pub use program::*;
