//! Lifting invents the auxiliary values that let tupling close. Here too are the methods that use them by themselves.

mod aggregate;
mod auxiliaries;
mod factoring;
mod features;
mod lifting;
mod prune;
mod separation;
mod subsequences;

pub use factoring::Factoring;
pub use lifting::Lifting;
pub use prune::without_needless_tests;
pub use subsequences::SubsequenceFusion;
