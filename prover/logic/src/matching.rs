//! Finds the instance of a pattern that a term is.

use rustc_hash::FxHashSet;
use specc_kernel::{Op, Polynomial, Term};
use specc_vm::{Arith, Int};

use crate::Logic;

pub type Binding = Vec<(Term, Term)>;

fn bound(binding: &Binding, variable: Term) -> Option<Term> {
    binding.iter().find(|(known, _)| *known == variable).map(|(_, image)| *image)
}

impl Logic<'_> {
    /// Matches symbol for symbol.
    pub fn match_exactly(&self, pattern: Term, term: Term) -> Option<Binding> {
        let (mut binding, mut seen, mut pairs) = (Vec::new(), FxHashSet::default(), vec![(pattern, term)]);
        while let Some((pattern, term)) = pairs.pop() {
            self.charge(8);
            if !seen.insert((pattern, term)) {
                continue;
            }
            if self.is_variable(pattern) {
                self.bind(pattern, term, &mut binding).then_some(())?;
            } else {
                (self.op(pattern) == self.op(term)).then_some(())?;
                pairs.extend(self.args(pattern).iter().copied().zip(self.args(term).iter().copied()));
            }
        }
        Some(binding)
    }

    /// Extends a binding so that the pattern becomes the term up to the laws of `+`, `-` and `*`: `f(n + 1)` matches
    /// `f(m)` with `n = m - 1`.
    pub fn match_pattern(&self, pattern: Term, term: Term, known: &Binding) -> Option<Binding> {
        let (mut binding, mut sums) = (known.clone(), Vec::new());
        self.match_structure(pattern, term, &mut binding, &mut sums).then_some(())?;
        while !sums.is_empty() {
            // A sum may only be solvable once another has bound some of its variables.
            if let Some(solved) = sums.iter().position(|&sum| self.match_sum(sum, &mut binding).is_some()) {
                sums.remove(solved);
            } else {
                let (pattern, term) = sums.pop()?;
                self.match_arguments(pattern, term, &mut binding, &mut sums).then_some(())?;
            }
        }
        Some(binding)
    }

    fn bind(&self, variable: Term, term: Term, binding: &mut Binding) -> bool {
        match bound(binding, variable) {
            Some(image) => image == term,
            None => {
                binding.push((variable, term));
                self.ty(variable) == self.ty(term)
            }
        }
    }

    fn match_structure(&self, pattern: Term, term: Term, binding: &mut Binding, sums: &mut Binding) -> bool {
        self.charge(6);
        match self.op(pattern) {
            Op::Var(..) => self.bind(pattern, term, binding),
            Op::Arith(Arith::Add | Arith::Sub | Arith::Mul) => {
                sums.push((pattern, term));
                true
            }
            Op::Ite if self.weight(pattern).size > 200 => false,
            _ => self.match_arguments(pattern, term, binding, sums),
        }
    }

    fn match_arguments(&self, pattern: Term, term: Term, binding: &mut Binding, sums: &mut Binding) -> bool {
        self.op(pattern) == self.op(term)
            && (self.args(pattern).iter().zip(self.args(term).iter()))
                .all(|(&pattern, &term)| self.match_structure(pattern, term, binding, sums))
    }

    /// Solves for the one unbound variable of a sum, or checks the sum if it has none.
    fn match_sum(&self, (pattern, term): (Term, Term), binding: &mut Binding) -> Option<()> {
        let mut unbound = self.variables(&[pattern]);
        unbound.retain(|&variable| bound(binding, variable).is_none());
        let (factor, rest) = match unbound[..] {
            [] => (Int::ZERO, pattern),
            [variable] => {
                let mut rest = (*self.polynomial(pattern).ok()?).clone();
                let factor = rest.coefficient(&[variable]);
                rest.add_scaled(&Polynomial::monomial(vec![variable], Int::NEG_ONE), &factor);
                let rest = self.term_of(&rest);
                (!self.contains(rest, variable) && factor != Int::ZERO).then_some((factor, rest))?
            }
            _ => return None,
        };
        let difference = self.polynomial(self.sub(term, self.replace(rest, binding))).ok()?;
        let Some(&variable) = unbound.first() else { return (difference.iter().count() == 0).then_some(()) };
        let mut image = Polynomial::default();
        for (monomial, coefficient) in difference.iter() {
            (coefficient % &factor == Int::ZERO).then_some(())?;
            image.add_scaled(&Polynomial::monomial(monomial.clone(), coefficient / &factor), &Int::ONE);
        }
        binding.push((variable, self.term_of(&image)));
        Some(())
    }
}
