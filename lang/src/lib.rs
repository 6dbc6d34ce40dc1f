//! The front end of specc: from source text to bytecode.
//!
//! ```
//! let module = specc_lang::Module::parse("double.spec", "spec double(n: Int) -> Int { 2 * n }")?;
//! let compiled = module.compile(&["double"])?;
//! assert_eq!(compiled.program[compiled.entries[0]].code.len(), 2);
//! # Ok::<(), specc_lang::Diagnostics>(())
//! ```
//!
//! Text becomes a syntax tree (`syntax`), which is checked into a typed tree (`check`, `tree`), whose functions are
//! specialised and turned into register code on demand (`compile`).

#![forbid(unsafe_code)]

mod check;
mod compile;
mod decision;
mod definitions;
mod diagnostic;
mod fold;
mod format;
mod index_tests;
pub mod limits;
mod load;
mod module;
mod profile;
mod rust;
mod shape;
mod source;
mod standalone;
mod syntax;
pub mod tip;
mod tree;
mod types;

pub use compile::{Compiled, Origin, Syntax};
pub use diagnostic::{Diagnostic, Diagnostics, Location, Severity};
pub use format::{format, format_named};
pub use module::{Item, ItemKind, Module, Signature};
pub use profile::CostlyLine;
pub use shape::{Field, Interface, Shape, ShapeId, Shapes, Variant};
pub use source::{decode, refuse_binary};
pub use syntax::{has_open_bracket, unquote};
