//! Tells from its code what a function in a bound measures: a count of parts, a depth, a magnitude or a logarithm.

use std::sync::LazyLock;

use itertools::Itertools;
use specc_kernel::{Op, Term};
use specc_lang::{Compiled, Module};
use specc_vm::{FuncId, Int, Type};

use crate::Prover;
use crate::derive::Blocks;
use crate::meter::Result;

static LOGARITHM_AND_POWER: LazyLock<Compiled> = LazyLock::new(|| {
    let prelude = Module::parse_standalone("prelude", "");
    prelude.and_then(|prelude| prelude.compile(&["log2", "pow"])).expect("the prelude has these")
});

impl Prover<'_> {
    /// The term with each call replaced by its body, unless that recurses or is a constant.
    pub(super) fn with_only_loops(&self, term: Term) -> Result<Term> {
        self.transform(term, |part| match self.callee(part) {
            Some(f) if !self.functions.is_recursive(f) && !self.args(part).is_empty() => {
                self.tick(1_000)?;
                Ok(self.at(self.with_only_loops(self.equations(f)?.value)?, f, &self.args(part)))
            }
            _ => Ok(part),
        })
    }

    pub(super) fn as_logarithm(&self, term: Term) -> Option<Term> {
        self.calls_prelude(term, 0).then(|| self.args(term)[0])
    }

    pub(super) fn as_power(&self, term: Term) -> Option<[Term; 2]> {
        self.calls_prelude(term, 1).then(|| self.operands(term))
    }

    fn calls_prelude(&self, term: Term, entry: usize) -> bool {
        let Compiled { program, entries, .. } = &*LOGARITHM_AND_POWER;
        self.callee(term).is_some_and(|f| program.same_code(entries[entry], self.program(), f))
    }

    /// Whether a function visits each part of a value at most once, and adds a constant for it.
    pub(super) fn counts_parts(&self, f: FuncId) -> bool {
        self.functions.reachable(&[f]).into_iter().all(|counter| {
            let (&[data], Ok(equations)) = (&self.parameters(counter)[..], self.equations(counter)) else {
                return false;
            };
            let is_field = |&part: &Term| matches!(self.op(part), Op::Field(..)) && self.args(part)[0] == data;
            self.ty(data) != Type::Int
                && self.outcomes(equations.value).into_iter().all(|outcome| {
                    self.summands(outcome).is_some_and(|summands| {
                        let visited = summands.iter().map(|&call| self.callee(call).map(|_| self.args(call)));
                        let visited: Option<Vec<_>> = visited.collect();
                        visited.is_some_and(|args| {
                            args.iter().flat_map(|it| &**it).all(is_field) && args.iter().all_unique()
                        })
                    })
                })
        })
    }

    /// Whether the term is a number that comes from the elements of a list, as `sum(xs)` does, or a running total.
    pub(super) fn is_magnitude(&self, term: Term) -> Result<bool> {
        let Some(f) = self.callee(term).filter(|&f| self.functions.is_recursive(f) && !self.counts_parts(f)) else {
            return Ok(false);
        };
        let recurses = |part| self.callee(part).is_some_and(|g| self.functions.group(f).contains(&g));
        let outcomes = self.outcomes(self.equations(f)?.value);
        let (onward, last): (Vec<_>, Vec<_>) = outcomes.into_iter().partition(|&it| self.any_subterm(it, recurses));
        // A function that counts steps has at least one for its last call, or adds that before it looks.
        let counts_steps = |&outcome: &Term| self.polynomial(outcome).is_ok_and(|it| it.coefficient(&[]) > Int::ZERO);
        if self.ty(term) != Type::Int || last.is_empty() || last.iter().any(counts_steps) {
            return Ok(false);
        }
        let is_list = |&arg: &Term| self.selected_from(arg).is_some() && self.is_list(self.ty(arg));
        let args = self.args(term);
        let folds_list = args.iter().any(is_list) && args.iter().all(|arg| is_list(arg) || self.is_value(*arg));
        let adds_stride = |&outcome: &Term| -> bool {
            let Ok(sum) = self.polynomial(outcome) else { return false };
            let (calls, strides): (Vec<_>, Vec<_>) =
                self.atoms(&sum).into_iter().partition(|&atom| self.any_subterm(atom, recurses));
            matches!(calls[..], [call] if recurses(call) && sum.coefficient(&[call]) == Int::ONE) && !strides.is_empty()
        };
        Ok(folds_list || onward.iter().all(adds_stride))
    }

    /// If the term is the depth of a tree along one path, by how much the tree's side grows with each level: a
    /// quadtree's side doubles, as does that of a list in halves.
    pub(super) fn side_of(&self, term: Term) -> Option<u32> {
        let (f, &[tree]) = (self.callee(term).filter(|&f| self.functions.is_recursive(f))?, &*self.args(term)) else {
            return None;
        };
        let parts = Blocks::of(self, self.ty(tree))?.arity as u32;
        let descends = |outcome| match self.summands(outcome).as_deref() {
            Some(&[call]) => {
                self.callee(call) == Some(f) && self.polynomial(outcome).is_ok_and(|it| it.coefficient(&[]) == Int::ONE)
            }
            other => other == Some(&[]),
        };
        self.outcomes(self.equations(f).ok()?.value).into_iter().all(descends).then_some(())?;
        (2..=parts).find(|side| side.pow(parts.ilog(*side)) == parts)
    }

    /// What a term can come to, by the branches of its outermost choices.
    fn outcomes(&self, term: Term) -> Vec<Term> {
        let (mut terms, mut next) = (vec![term], 0);
        while let Some(&term) = terms.get(next) {
            let branches = self.as_ite(term).into_iter().flat_map(|[_, a, b]| [a, b]);
            terms = terms.into_iter().chain(branches).unique().collect();
            next += 1;
        }
        terms.into_iter().filter(|&term| self.as_ite(term).is_none()).collect()
    }

    /// The terms that a sum adds to a constant, if it has each just once.
    fn summands(&self, sum: Term) -> Option<Vec<Term>> {
        let sum = (self.ty(sum) == Type::Int).then(|| self.polynomial(sum).ok())??;
        let varying = sum.iter().filter(|(monomial, _)| !monomial.is_empty());
        varying.map(|(monomial, factor)| (monomial.len() == 1 && *factor == Int::ONE).then(|| monomial[0])).collect()
    }
}
