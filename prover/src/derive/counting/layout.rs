//! Lays a formula out as a person would: the fewest tests on the outside, and a factored fraction in each case.

use itertools::Itertools;
use specc_kernel::{Op, Polynomial, Term};
use specc_vm::{Int, Type};

use super::scaled::Scaled;
use crate::auto::{Algebra, Context};
use crate::logic::Fact;
use crate::meter::{MILLISECOND, Result, Stop};
use crate::source::Workspace;

/// Beyond this many tests on one path, the rest stay inside the arithmetic.
const MAX_DEPTH: u32 = 5;

pub enum Layout {
    /// One for each part of the result.
    Values(Vec<Scaled>),
    Test(Term, Box<[Layout; 2]>),
}

impl Layout {
    pub fn of(workspace: &Workspace, context: &Context, values: &[Scaled]) -> Result<Layout> {
        Layout::within(workspace, context, values, MAX_DEPTH)
    }

    fn within(workspace: &Workspace, context: &Context, values: &[Scaled], depth: u32) -> Result<Layout> {
        let values: Vec<Scaled> = values.iter().map(|value| value.simplified(workspace, context)).try_collect()?;
        let mut tests = values.iter().flat_map(|value| workspace.plain_tests(value.numerator));
        let Some(test) = tests.next().filter(|_| depth > 0) else { return Ok(Layout::Values(values)) };
        let side = |holds| -> Result<Option<(Context, Layout)>> {
            let Some(context) = context.assuming((test, holds))? else { return Ok(None) };
            let layout = Layout::within(workspace, &context, &values, depth - 1)?;
            Ok(Some((context, layout)))
        };
        Ok(match (side(true)?, side(false)?) {
            (Some((passing, then)), Some((failing, otherwise))) => {
                let pairs = then.values(workspace).into_iter().zip(otherwise.values(workspace)).collect_vec();
                let are_same = |context: &Context| {
                    pairs.iter().try_fold(true, |so_far, (a, b)| {
                        Ok::<_, Stop>(so_far && agree(workspace, context.branch(), a, b)?)
                    })
                };
                if are_same(&passing)? {
                    otherwise
                } else if are_same(&failing)? {
                    then
                } else {
                    Layout::Test(workspace.balanced(test)?, Box::new([then, otherwise]))
                }
            }
            (then, otherwise) => then.or(otherwise).map_or(Layout::Values(values), |(_, layout)| layout),
        })
    }

    fn values(&self, workspace: &Workspace) -> Vec<Scaled> {
        match self {
            Layout::Values(values) => values.clone(),
            Layout::Test(test, sides) => {
                let pairs = sides[0].values(workspace).into_iter().zip(sides[1].values(workspace));
                pairs.map(|(then, otherwise)| Scaled::choice(workspace, *test, &then, &otherwise)).collect()
            }
        }
    }

    /// The formula for a call.
    pub fn term(&self, workspace: &Workspace, call: Term) -> Result<Term> {
        match self {
            Layout::Values(values) => {
                let mut parts = Vec::new();
                for Scaled { numerator, denominator } in values {
                    let (numerator, divisor) =
                        (workspace.factored(&*workspace.polynomial(*numerator)?)?, denominator.clone());
                    parts.push(if divisor == Int::ONE {
                        numerator
                    } else {
                        workspace.quotient(numerator, workspace.int(divisor))
                    });
                }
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
                context.branch().divided(exact)?.map(|[quotient, _]| workspace.symmetric(quotient)).transpose()
            }),
            Layout::Test(_, sides) => context.equate_branches(call, term, |context, holds, branch| {
                sides[usize::from(!holds)].prove(workspace, context, algebra, call, branch)
            }),
        }
    }
}

/// Whether two values are soon shown to be the same.
pub fn agree(workspace: &Workspace, context: Context, a: &Scaled, b: &Scaled) -> Result<bool> {
    let gap = a.minus(workspace, b).numerator;
    let formula = workspace.implies(workspace.all(&context.assumptions()), workspace.vanishes(gap, None));
    if workspace.counterexample(formula, 24)?.is_some() {
        return Ok(false);
    }
    Ok(workspace.within(3 * MILLISECOND, || Algebra::default().vanishing(context, gap))?.is_some())
}

impl Workspace<'_> {
    /// A comparison of integers with what is subtracted moved to the other side.
    pub fn balanced(&self, test: Term) -> Result<Term> {
        let (op @ (Op::Le | Op::Eq), &[a, b]) = (self.op(test), &*self.args(test)) else { return Ok(test) };
        if self.ty(a) != Type::Int {
            return Ok(test);
        }
        let gap = self.polynomial(self.sub(b, a))?;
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
        let [left, right] = sides.map(|side| self.term_of(&side));
        let less = self.tidy(self.sub(left, self.int(1)))?;
        let is_strict = op == Op::Le && self.weight(less).size < self.weight(left).size;
        Ok(if is_strict { self.lt(less, right) } else { self.apply(op, &[left, right]) })
    }
}
