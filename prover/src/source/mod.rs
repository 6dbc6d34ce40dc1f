//! Between terms and source text.
//!
//! A derived function is written out as source and compiled like any other, so what is proved about it is proved about
//! the code that `FAST.spec` compiles to.

mod draft;
mod gloss;
mod laws;
mod library;
mod link;
mod print;
mod sharing;
mod template;
mod workspace;

pub use draft::{Draft, Version, realised};
pub use gloss::Gloss;
pub use laws::Laws;
pub use template::Template;
pub use workspace::{Workspace, numbered, uncompiled, with_word};
