//! Adds up the straight-line costs in a step equation, so that twenty `if`s in a row are not a million cases.

use rustc_hash::FxHashMap;
use specc_kernel::{Op, Polynomial, Term};
use specc_vm::{Arith, Int, Type};

use super::{Bounds, Step};
use crate::logic::Fact;
use crate::meter::Result;
use crate::source::Workspace;

/// `term <= limit`, with the limit in normal form.
type Upper = (Term, Fact);

impl Bounds {
    /// From `steps = body` to `steps <= cost`, where the cost branches only if its branches make different calls.
    pub fn upper(&self, workspace: &Workspace, equation: Fact) -> Result<Upper> {
        let (cost, below) = self.upper_of(workspace, equation.right(), &mut FxHashMap::default())?;
        Ok((cost, workspace.at_most(equation.left(), cost, vec![(1, below), (-1, equation)])?))
    }

    fn upper_of(&self, workspace: &Workspace, term: Term, done: &mut FxHashMap<Term, Upper>) -> Result<Upper> {
        if let Some(known) = done.get(&term) {
            return Ok(known.clone());
        }
        workspace.tick(100)?;
        let constant_bound = |f| {
            let bound = self.steps.get(&f)?;
            (workspace.is_value(bound.limit) && workspace.op(bound.fact.left()) == Op::Le).then_some(bound)
        };
        let upper = match (workspace.op(term), &*workspace.args(term)) {
            (Op::Arith(Arith::Add), &[a, b]) => {
                let (a, b) = (self.upper_of(workspace, a, done)?, self.upper_of(workspace, b, done)?);
                let limit = workspace.tidy(workspace.add(a.0, b.0))?;
                (limit, workspace.at_most(term, limit, vec![(1, a.1), (1, b.1)])?)
            }
            (Op::Ite, &[_, a, b]) => {
                join(workspace, term, [self.upper_of(workspace, a, done)?, self.upper_of(workspace, b, done)?])?
            }
            (Op::Steps(f), args) if let Some(bound) = constant_bound(f) => {
                (bound.limit, workspace.instance(&bound.fact, &workspace.binding(f, args))?)
            }
            _ => (term, workspace.at_most::<u8>(term, term, Vec::new())?),
        };
        done.insert(term, upper.clone());
        Ok(upper)
    }
}

fn join(workspace: &Workspace, ite: Term, branches: [Upper; 2]) -> Result<Upper> {
    let test = workspace.args(ite)[0];
    let (a, b) = (workspace.polynomial(branches[0].0)?, workspace.polynomial(branches[1].0)?);
    let mut shared = Polynomial::default();
    for (monomial, coefficient) in a.iter() {
        shared.add_scaled(
            &Polynomial::monomial(monomial.clone(), coefficient.clone().min(b.coefficient(monomial))),
            &Int::ONE,
        );
    }
    let shared = workspace.term_of(&shared);
    let [a, b] =
        [workspace.tidy(workspace.sub(branches[0].0, shared))?, workspace.tidy(workspace.sub(branches[1].0, shared))?];
    let rest = match (workspace.as_int(a), workspace.as_int(b)) {
        (Some(a), Some(b)) => workspace.int(a.max(b)),
        _ => workspace.ite(test, a, b),
    };
    let limit = workspace.tidy(workspace.add(shared, rest))?;
    let case = |holds: bool, (_, below): &Upper| {
        let case = workspace.assume((test, holds))?;
        let mut premises = vec![(1, below.clone()), (-1, workspace.branch(ite, case.clone())?)];
        if !workspace.is_value(rest) {
            premises.push((1, workspace.branch(rest, case)?));
        }
        workspace.at_most(ite, limit, premises)
    };
    Ok((limit, workspace.by_cases(test, case(true, &branches[0])?, case(false, &branches[1])?)?))
}

impl Workspace<'_> {
    /// `term <= limit`, whose denial the weighted premises contradict.
    pub fn at_most<W: Into<Int>>(&self, term: Term, limit: Term, premises: Vec<(W, Fact)>) -> Result<Fact> {
        let goal = self.le(term, limit);
        let mut premises: Vec<_> = premises.into_iter().map(|(weight, fact)| (weight.into(), fact)).collect();
        premises.push((Int::ONE, self.assume((goal, false))?));
        self.by_contradiction((goal, true), self.combination(premises)?)
    }

    /// A variable for each test in a cost that looks at what a loop returns.
    pub(super) fn unknown_tests(&self, cost: Term) -> Vec<(Term, Term)> {
        let tests = self.subterms(&[cost]).into_iter().filter_map(|part| Some(self.as_ite(part)?[0]));
        let tests = tests.filter(|&test| self.any_subterm(test, |part| self.is_loop(part)));
        tests.map(|test| (test, self.fresh(Type::Bool))).collect()
    }

    /// Proves a limit whatever the tests on loops' results say, if there are such tests. Their cases only distract.
    pub(super) fn on_any_path(&self, step: &Step, limit: Term) -> Result<Option<Fact>> {
        let unknowns = self.unknown_tests(step.cost);
        if unknowns.is_empty() {
            return Ok(None);
        }
        let general = self.le(self.replace(step.cost, &unknowns), limit);
        let Some(general) = self.with_logarithms(&[limit], || self.prove_on(step.domain, general, Vec::new()))? else {
            return Ok(None);
        };
        let covers =
            self.instance(&general, &unknowns.into_iter().map(|(test, unknown)| (unknown, test)).collect::<Vec<_>>())?;
        let fact = self.at_most(self.args(step.fact.left())[0], limit, vec![(1, step.fact.clone()), (1, covers)])?;
        if self.as_bool(step.domain).is_some() {
            Ok(Some(fact))
        } else {
            self.as_implied_by(step.domain, fact).map(Some)
        }
    }

    /// A bound with no `if` left between polynomials in sizes: each monomial gets its larger coefficient.
    pub(super) fn flattened(&self, limit: Term) -> Result<Term> {
        let mut sum = self.int(0);
        for (monomial, coefficient) in self.polynomial(limit)?.iter() {
            let mut product = self.int(coefficient.clone());
            for &atom in monomial {
                product = self.mul(product, self.widest_branch(atom)?.unwrap_or(atom));
            }
            sum = self.add(sum, product);
        }
        self.tidy(sum)
    }

    fn widest_branch(&self, atom: Term) -> Result<Option<Term>> {
        let Some([test, a, b]) = self.as_ite(atom) else { return Ok(None) };
        let is_extremum = self.as_binary(Op::Le, test).is_some_and(|sides| sides == [a, b] || sides == [b, a]);
        // A tail or a subtree is no larger than the whole.
        let widened = |branch| {
            self.replace_with(branch, |size| {
                let &[part] = &*self.args(size) else { return None };
                let whole =
                    self.selected_from(part).filter(|&whole| self.is_loop(size) && self.ty(whole) == self.ty(part))?;
                Some(self.with_argument(size, 0, whole))
            })
        };
        let (a, b) = (widened(a), widened(b));
        let selects = self.any_subterm(self.add(a, b), |part| self.is_partial_selection(part));
        if is_extremum || selects {
            return Ok(None);
        }
        let (a, b) = (self.polynomial(self.flattened(a)?)?, self.polynomial(self.flattened(b)?)?);
        let mut widest = (*a).clone();
        for (monomial, coefficient) in b.iter() {
            let excess = (coefficient - a.coefficient(monomial)).max(Int::ZERO);
            widest.add_scaled(&Polynomial::monomial(monomial.clone(), excess), &Int::ONE);
        }
        Ok(Some(self.term_of(&widest)))
    }
}
