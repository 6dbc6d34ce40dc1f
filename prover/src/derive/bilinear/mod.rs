//! Bilinear block recursions with fewer products.

use super::Derivation;

pub const DERIVATIONS: &[Derivation] = &[];
