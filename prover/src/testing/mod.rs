//! Running terms on random values. Most conjectures are false, and a test is far cheaper than a failed proof.

mod enumerate;
mod evaluate;
mod families;
mod samples;
mod stand_ins;
mod values;

pub use enumerate::{Bank, Operator};
pub use families::Families;
pub use samples::{Sample, Scale};
pub use stand_ins::StandIns;
