//! The reference machine of specc: bytecode, values and the interpreter that defines U.
//!
//! The proof checker trusts this crate, so it is small, safe and knows nothing of the fast engines.

#![forbid(unsafe_code)]

mod binary;
pub mod bits;
mod encoding;
mod link;
mod listing;
mod operators;
mod program;
pub mod reference;
mod value;
mod verify;

pub use binary::{Binary, Entry};
pub use bits::DecodeError;
pub use dashu_int::IBig as Int;
pub use link::Renumbering;
pub use program::*;
pub use value::{Data, Value};
pub use verify::VerifyError;
