//! Tabulation of recursions whose calls overlap.

use super::Derivation;

pub const DERIVATIONS: &[Derivation] = &[];
