//! The derivations that sort.

use super::Derivation;

pub const DERIVATIONS: &[Derivation] = &[];
