//! The automation: one prover for derivations, bounds and users' lemmas. It knows terms and bytecode, and nothing of
//! source text or of what anything is called.
//!
//! It works by refutation. A [`Context`] holds facts that cannot all be true, keeps them simplified by one another and
//! splits cases until arithmetic or a clash closes each. Induction adds instances of the claim itself. Where a case is
//! stuck, lemmas are conjectured from it, tested, and proved in the same way.
//!
//! - Ways in: `prove`, `rounds`, and for a caller who knows the proof, `following`, `guided` and `algebra`.
//! - Rewriting: `context`, `simplify`, `unfold`, `knowledge`.
//! - Arithmetic: `rows`, `arithmetic`, `division`, `choices`, `numerals`, `models`.
//! - Cases and induction: `split` and `induction` build the proofs; `refute`, `instances` and `branches` choose.
//! - Termination: `halting`, `termination`, `domains`.
//! - Lemma discovery: `basics`, `laws`, `measures`, `generalise`, `invariants`, `exploration`.
//! - For two programs that should agree: `summaries`, `ranges`, `conditions`.

#![forbid(unsafe_code)]

mod algebra;
mod arithmetic;
mod basics;
mod branches;
mod choices;
mod conditions;
mod context;
mod division;
mod domains;
mod exploration;
mod following;
mod generalise;
mod guided;
mod halting;
mod induction;
mod instances;
mod invariants;
mod knowledge;
mod laws;
mod measures;
mod models;
mod numerals;
mod prove;
mod ranges;
mod refute;
mod rounds;
mod rows;
mod simplify;
mod split;
mod summaries;
mod termination;
mod unfold;

use std::cell::RefCell;
use std::ops::{Deref, DerefMut};

use specc_logic::{Logic, Meter};

pub use algebra::{Algebra, Identities, Law, divided, vanishes};
pub use conditions::without_needless;
pub use context::{Context, Role};
pub use generalise::Stuck;
pub use halting::Advice;
pub use induction::{Induction, Obligation};
use knowledge::Knowledge;
pub use prove::{Effort, LAW_EFFORT};
pub use refute::Plan;
pub use rounds::LAST_ROUND;
pub use unfold::Progress;

/// A [`Logic`], and what has been proved in it.
///
/// Nearly everything takes `&self`, because a proof in progress proves lemmas on the way.
pub struct Prover<'m> {
    logic: Logic<'m>,
    knowledge: RefCell<Knowledge>,
}

impl<'m> Prover<'m> {
    pub fn new(meter: Meter<'m>) -> Prover<'m> {
        Prover { logic: Logic::new(meter), knowledge: RefCell::default() }
    }
}

impl<'m> Deref for Prover<'m> {
    type Target = Logic<'m>;

    fn deref(&self) -> &Logic<'m> {
        &self.logic
    }
}

impl<'m> DerefMut for Prover<'m> {
    fn deref_mut(&mut self) -> &mut Logic<'m> {
        &mut self.logic
    }
}
