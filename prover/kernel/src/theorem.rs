//! What the kernel vouches for.

use crate::Term;

/// A Boolean term with the value that it is assumed to have.
pub type Literal = (Term, bool);

/// `hypotheses ⊢ left = right`, for all values of its variables and all meanings of the opaque sorts and functions.
///
/// A formula `p` is stated as `p = true`, and a contradiction as `true = false`.
#[derive(Clone, Debug)]
pub struct Theorem {
    pub(crate) stamp: u64,
    pub(crate) hypotheses: Vec<Literal>,
    pub(crate) left: Term,
    pub(crate) right: Term,
}

impl Theorem {
    /// Sorted, and without repeats.
    pub fn hypotheses(&self) -> &[Literal] {
        &self.hypotheses
    }

    pub fn left(&self) -> Term {
        self.left
    }

    pub fn right(&self) -> Term {
        self.right
    }

    pub(crate) fn hypotheses_except(&self, discharged: Literal) -> impl Iterator<Item = Literal> {
        self.hypotheses.iter().copied().filter(move |&hypothesis| hypothesis != discharged)
    }
}
