//! Fusion, which does away with the lists and trees that one loop builds for another, and what prepares for it.

mod deforestation;
mod generalisation;
mod ropes;

pub use deforestation::{Deforestation, RangeFusion};
pub use generalisation::ConstantGeneralisation;
pub use ropes::Ropes;
