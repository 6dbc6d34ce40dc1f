//! The derivations for recurrences, sums and searches over integers.

use super::Derivation;

pub const DERIVATIONS: &[Derivation] = &[];
