//! Conveniences over the kernel: terms, derived rules, and what can be read off the bytecode.

mod export;
mod fact;
mod functions;
mod gate;
mod identities;
mod matching;
mod order;
mod outline;
mod show;
mod terms;

use std::cell::RefCell;

use rustc_hash::FxHashMap;
use specc_kernel::Term;

pub use fact::{Fact, Rewrite};
pub use functions::Functions;
pub use gate::{Definition, Gate};
pub use matching::Binding;
pub use order::Weight;
pub use terms::constant;

#[derive(Default)]
pub struct Caches {
    weights: RefCell<FxHashMap<Term, Weight>>,
    /// Small identities over variables, by their left sides.
    identities: RefCell<FxHashMap<Term, Fact>>,
}
