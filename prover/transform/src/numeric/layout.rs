//! Lays a formula out as a person would: the fewest tests on the outside, and a factored fraction in each case.

use itertools::Itertools;
use specc_kernel::{Op, Polynomial, Term};
use specc_logic::{Fact, MILLISECOND, Result};
use specc_loops::as_comparison;
use specc_program::Workspace;
use specc_solver::{Algebra, Context, divided, vanishes};
use specc_vm::Int;

use super::fraction::Fraction;

/// Beyond this many tests on one path, the rest stay inside the arithmetic.
const MAX_DEPTH: u32 = 5;

pub enum Layout {
    /// One for each part of the result.
    Values(Vec<Fraction>),
    Test(Term, Box<[Layout; 2]>),
}

impl Layout {
    pub fn of(workspace: &Workspace, context: &Context, values: &[Fraction]) -> Result<Layout> {
        Layout::within(workspace, context, values, MAX_DEPTH)
    }

    fn within(workspace: &Workspace, context: &Context, values: &[Fraction], depth: u32) -> Result<Layout> {
        let values: Vec<Fraction> = values.iter().map(|value| value.simplified(workspace, context)).try_collect()?;
        let mut tests = values.iter().flat_map(|value| workspace.plain_tests(value.numerator));
        let Some(test) = tests.next().filter(|_| depth > 0) else { return Ok(Layout::Values(values)) };
        let side = |holds| -> Result<Option<(Layout, Context)>> {
            let case = |context| Ok((Layout::within(workspace, &context, &values, depth - 1)?, context));
            context.assuming((test, holds))?.map(case).transpose()
        };
        Ok(match (side(true)?, side(false)?) {
            (Some((then, passing)), Some((otherwise, failing))) => {
                let pairs = then.values(workspace).into_iter().zip(otherwise.values(workspace)).collect_vec();
                let are_same = |context: &Context| {
                    let mut verdicts = pairs.iter().map(|(a, b)| agree(workspace, context.branch(), a, b));
                    verdicts.find(|verdict| !matches!(verdict, Ok(true))).unwrap_or(Ok(true))
                };
                if are_same(&passing)? {
                    otherwise
                } else if are_same(&failing)? {
                    then
                } else {
                    Layout::Test(balanced(workspace, test)?, Box::new([then, otherwise]))
                }
            }
            (then, otherwise) => then.or(otherwise).map_or(Layout::Values(values), |(layout, _)| layout),
        })
    }

    fn values(&self, workspace: &Workspace) -> Vec<Fraction> {
        match self {
            Layout::Values(values) => values.clone(),
            Layout::Test(test, sides) => {
                let pairs = sides[0].values(workspace).into_iter().zip(sides[1].values(workspace));
                pairs.map(|(then, otherwise)| Fraction::choice(workspace, *test, &then, &otherwise)).collect()
            }
        }
    }

    /// The formula for a call.
    pub fn term(&self, workspace: &Workspace, call: Term) -> Result<Term> {
        match self {
            Layout::Values(values) => {
                let parts: Vec<Term> = values.iter().map(|value| value.written(workspace)).try_collect()?;
                workspace.with_leaves(call, &parts)
            }
            Layout::Test(test, sides) => {
                Ok(workspace.ite(*test, sides[0].term(workspace, call)?, sides[1].term(workspace, call)?))
            }
        }
    }

    /// Proves `call == term`, where `term` is this layout's and the algebra has laws for the call.
    pub fn prove(
        &self,
        workspace: &Workspace,
        context: Context,
        algebra: &Algebra,
        call: Term,
        term: Term,
    ) -> Result<Option<Fact>> {
        match self {
            Layout::Values(values) => workspace.equate_leaves(call, term, |index, part, value| {
                if values[index].denominator == Int::ONE {
                    return algebra.equal(context.branch(), part, value);
                }
                let [numerator, divisor] = workspace.operands(value);
                let multiple = workspace.add(workspace.int(0), workspace.mul(divisor, part));
                let Some(exact) = algebra.equal(context.branch(), numerator, multiple)? else { return Ok(None) };
                divided(&mut context.branch(), exact)?.map(|[quotient, _]| workspace.symmetric(quotient)).transpose()
            }),
            Layout::Test(_, sides) => context.equate_branches(call, term, |context, holds, branch| {
                sides[usize::from(!holds)].prove(workspace, context, algebra, call, branch)
            }),
        }
    }
}

/// Whether two values are soon shown to be the same.
pub fn agree(workspace: &Workspace, context: Context, a: &Fraction, b: &Fraction) -> Result<bool> {
    let gap = a.minus(workspace, b).numerator;
    let formula = workspace.implies(workspace.all(&context.assumptions()), vanishes(workspace, gap, None));
    let prove = || Algebra::default().vanishing(context, gap);
    Ok(workspace.counterexample(formula, 24)?.is_none() && workspace.within(3 * MILLISECOND, prove)?.is_some())
}

/// A comparison of integers with what is subtracted moved to the other side.
pub fn balanced(workspace: &Workspace, test: Term) -> Result<Term> {
    let (Some([a, b]), op) = (as_comparison(workspace, test), workspace.op(test)) else { return Ok(test) };
    let gap = workspace.polynomial(workspace.sub(b, a))?;
    let mut sides = [Polynomial::default(), Polynomial::default()];
    for (monomial, coefficient) in gap.iter().rev() {
        // A constant stands alone where it can.
        let is_right = match monomial.is_empty() {
            true if sides[0] == Polynomial::default() => false,
            true if sides[1] == Polynomial::default() => true,
            _ => *coefficient > Int::ZERO,
        };
        let sign = if is_right { Int::ONE } else { Int::NEG_ONE };
        sides[usize::from(is_right)].add_scaled(&Polynomial::monomial(monomial.clone(), sign), coefficient);
    }
    let [left, right] = sides.map(|side| workspace.term_of(&side));
    let less = workspace.tidy(workspace.sub(left, workspace.int(1)))?;
    let is_strict = op == Op::Le && workspace.weight(less).size < workspace.weight(left).size;
    Ok(if is_strict { workspace.lt(less, right) } else { workspace.apply(op, &[left, right]) })
}
