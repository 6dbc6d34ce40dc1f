//! Derivations for recursions that count: each replaces one call of such a recursion where it stands.

mod bisection;
mod closed;
mod courses;
mod deciding;
mod followers;
mod layout;
mod monotone;
mod polynomials;
mod powering;
mod records;
mod recurrence;
mod recursion;
mod restating;
mod scaled;
mod site;
mod summation;
mod weights;

pub use bisection::bisect;
pub use closed::close;
pub use deciding::decide;
pub use powering::power;
pub use recursion::{Recursion, pruned};
pub use restating::unroll;
pub use site::Site;
pub use summation::threshold;
