//! Transformations of recursions that count. Most replace one call of such a recursion where it stands.

mod closed_forms;
mod counted;
mod evolution;
mod followers;
mod fraction;
mod index_set_splitting;
mod layout;
mod polynomials;
mod powering;
mod recurrence;
mod restating;
mod summation;
mod unrolling;
mod weights;

pub use closed_forms::ClosedForms;
pub use index_set_splitting::IndexSetSplitting;
pub use layout::balanced;
pub use powering::Powering;
pub use restating::without_totals;
pub use unrolling::Unrolling;
