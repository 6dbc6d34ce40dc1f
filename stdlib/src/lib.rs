//! The prelude of specc, as source text.

/// The functions that every file can call by name.
pub const PRELUDE: &str = include_str!("../prelude.spec");

/// What the prelude and the operators are built from. These share the prelude's namespace, but a user's file reaches
/// them only as `prelude::name`.
pub const SUPPORT: &str = include_str!("../support.spec");
