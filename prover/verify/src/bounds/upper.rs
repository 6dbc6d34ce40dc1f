//! Adds up the straight-line costs in a step equation, so that twenty `if`s in a row are not a million cases.

use rustc_hash::FxHashMap;
use specc_kernel::{Op, Polynomial, Term};
use specc_logic::{Binding, Fact, Result};
use specc_program::Workspace;
use specc_vm::{Arith, Int, Type};

use super::{Bounds, Step, widest, with_logarithms};

/// `term <= limit`, with the limit in normal form.
type Upper = (Term, Fact);

impl Bounds {
    /// From `steps = body` to `steps <= cost`, where the cost branches only if its branches make different calls.
    pub(crate) fn upper(&self, workspace: &Workspace, equation: Fact) -> Result<Upper> {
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
        let least = coefficient.clone().min(b.coefficient(monomial));
        shared.add_scaled(&Polynomial::monomial(monomial.clone(), least), &Int::ONE);
    }
    let shared = workspace.term_of(&shared);
    let beyond_shared = |(limit, _): &Upper| workspace.tidy(workspace.sub(*limit, shared));
    let (a, b) = (beyond_shared(&branches[0])?, beyond_shared(&branches[1])?);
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

/// A variable for each test in a cost that looks at what a loop returns.
pub fn unknown_tests(workspace: &Workspace, cost: Term) -> Binding {
    let tests = workspace.subterms(&[cost]).into_iter().filter_map(|part| Some(workspace.as_ite(part)?[0]));
    let tests = tests.filter(|&test| workspace.any_subterm(test, |part| workspace.is_loop(part)));
    tests.map(|test| (test, workspace.fresh(Type::Bool))).collect()
}

/// Proves a limit whatever the tests on loops' results say, if there are such tests. Their cases only distract.
pub fn prove_on_any_path(workspace: &Workspace, step: &Step, limit: Term) -> Result<Option<Fact>> {
    let unknowns = unknown_tests(workspace, step.cost);
    if unknowns.is_empty() {
        return Ok(None);
    }
    let general = workspace.le(workspace.replace(step.cost, &unknowns), limit);
    let general = with_logarithms(workspace, &[limit], || workspace.prove_on(step.domain, general, Vec::new()))?;
    let Some(general) = general else { return Ok(None) };
    let tests: Binding = unknowns.into_iter().map(|(test, unknown)| (unknown, test)).collect();
    let premises = vec![(1, step.fact.clone()), (1, workspace.instance(&general, &tests)?)];
    let fact = workspace.at_most(workspace.args(step.fact.left())[0], limit, premises)?;
    workspace.provided_that(step.domain, fact).map(Some)
}

/// Each monomial of a cost with the most that any path has of it, and with whole lists in place of their tails.
pub fn on_dearest_path(workspace: &Workspace, cost: Term) -> Result<Polynomial> {
    let mut sum = Polynomial::default();
    for (monomial, coefficient) in workspace.polynomial(cost)?.iter() {
        let part = match monomial[..] {
            [atom] if let Some([_, a, b]) = workspace.as_ite(atom) => {
                widest(&on_dearest_path(workspace, a)?, &on_dearest_path(workspace, b)?)
            }
            _ => Polynomial::monomial(monomial.iter().map(|&atom| widened(workspace, atom)).collect(), Int::ONE),
        };
        sum.add_scaled(&part, coefficient);
    }
    Ok(sum)
}

/// A tail or a subtree is no larger than the whole.
fn widened(workspace: &Workspace, term: Term) -> Term {
    workspace.replace_with(term, |size| {
        let &[part] = &*workspace.args(size) else { return None };
        let parent = |&part: &Term| matches!(workspace.op(part), Op::Field(..)).then(|| workspace.args(part)[0]);
        let wholes = std::iter::successors(Some(part), parent).filter(|&it| workspace.ty(it) == workspace.ty(part));
        workspace.selected_from(part).filter(|_| workspace.is_loop(size))?;
        Some(workspace.with_argument(size, 0, wholes.last()?))
    })
}

/// A bound with no `if` left between polynomials in sizes: each monomial gets its larger coefficient.
pub fn flattened(workspace: &Workspace, limit: Term) -> Result<Term> {
    let mut sum = workspace.int(0);
    for (monomial, coefficient) in workspace.polynomial(limit)?.iter() {
        let mut product = workspace.int(coefficient.clone());
        for &atom in monomial {
            product = workspace.mul(product, widest_branch(workspace, atom)?.unwrap_or(atom));
        }
        sum = workspace.add(sum, product);
    }
    workspace.tidy(sum)
}

fn widest_branch(workspace: &Workspace, atom: Term) -> Result<Option<Term>> {
    let Some([_, a, b]) = workspace.as_ite(atom) else { return Ok(None) };
    let (a, b) = (widened(workspace, a), widened(workspace, b));
    let selects = workspace.any_subterm(workspace.add(a, b), |part| workspace.is_partial_selection(part));
    if workspace.as_extreme(atom).is_some() || selects {
        return Ok(None);
    }
    let (a, b) = (workspace.polynomial(flattened(workspace, a)?)?, workspace.polynomial(flattened(workspace, b)?)?);
    Ok(Some(workspace.term_of(&widest(&a, &b))))
}
