//! The automation: one prover for derivations, bounds and users' lemmas.
//!
//! It works by refutation. A [`Context`] holds facts that cannot all be true, keeps them simplified by one another and
//! splits cases until arithmetic or a clash closes each. Induction adds instances of the claim itself. Where a case is
//! stuck, lemmas are conjectured from it, tested, and proved in the same way.

mod algebra;
mod arithmetic;
mod basics;
mod choices;
mod context;
mod division;
mod domains;
mod exploration;
mod following;
mod generalise;
mod induction;
mod instances;
mod invariants;
mod knowledge;
mod laws;
mod measures;
mod models;
mod numerals;
mod one_step;
mod recursion;
mod refute;
mod residues;
mod rounds;
mod rows;
mod simplify;
mod termination;
mod unfold;

pub use algebra::{Algebra, Identities, Induction, Law, cofactor};
pub use context::{Context, Role};
pub use generalise::Stuck;
pub use induction::{Effort, Obligation};
pub use knowledge::Knowledge;
pub use measures::Gauge;
pub use refute::Plan;
pub use rounds::LAST_ROUND;
pub use termination::Advice;
pub use unfold::Progress;
