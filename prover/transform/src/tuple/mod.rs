//! Tupling and its kin: a recursion returns or shares what it would otherwise compute again.

mod closure;
mod common_subexpressions;
mod components;
mod integer;
mod pipelines;
mod structural;

pub use common_subexpressions::CommonSubexpressions;
pub use components::MAX_COMPONENTS;
pub use integer::IntegerTupling;
pub use pipelines::{EntryLifting, PipelineLifting};
pub use structural::Tupling;
