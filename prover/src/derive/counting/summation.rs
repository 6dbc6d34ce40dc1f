//! Sums a polynomial with tests, quotients and remainders in it over a range. It proves nothing.
//!
//! A linear test cuts the range in two. A test of a remainder picks a progression out of it. Any other use of a
//! quotient or a remainder makes it a sum over both. What is left is a polynomial, which is summed by its differences.

use dashu_int::ops::{Gcd, RemEuclid};
use itertools::Itertools;
use specc_kernel::{Op, Term};
use specc_vm::{Arith, Int, Type};

use super::layout::agree;
use super::scaled::Scaled;
use crate::auto::Context;
use crate::meter::{Result, refuse};
use crate::source::Workspace;

const MOST_CLASSES: i32 = 16;
/// A congruence with a factor on its unknown is solved by trying up to this many values.
const LARGEST_SOLVED_MODULUS: i32 = 1 << 14;
const MAX_DEPTH: u32 = 24;

/// The values `low..high` of a variable, where `low <= high`.
#[derive(Clone, Copy)]
pub struct Sum<'w> {
    workspace: &'w Workspace<'w>,
    x: Term,
    low: Term,
    high: Term,
    depth: u32,
}

impl<'w> Sum<'w> {
    pub fn over(workspace: &'w Workspace<'w>, x: Term, low: Term, high: Term) -> Sum<'w> {
        Sum { workspace, x, low, high, depth: 0 }
    }

    fn part(&self, x: Term, low: Term, high: Term) -> Sum<'w> {
        Sum { x, low, high, depth: self.depth + 1, ..*self }
    }

    pub fn of_fraction(&self, context: &Context, summand: &Scaled) -> Result<Scaled> {
        self.of(context, summand.numerator)?.over(&summand.denominator).reduced(self.workspace)
    }

    fn of(&self, context: &Context, summand: Term) -> Result<Scaled> {
        let Sum { workspace, x, low, high, .. } = *self;
        let is_inside = workspace.and(workspace.le(low, x), workspace.lt(x, high));
        let Some(mut inside) = context.assuming((is_inside, true))? else { return Ok(workspace.int(0).into()) };
        let summand = inside.simplify(summand)?.term;
        let mut hard = workspace.atoms(&*workspace.polynomial(summand)?);
        hard.retain(|&atom| atom != x && workspace.contains(atom, x));
        if hard.is_empty() {
            return self.of_polynomial(summand);
        }
        if self.depth > MAX_DEPTH {
            return refuse("the sum has too many parts");
        }
        let deeper = self.part(x, low, high);
        let tests = hard.iter().flat_map(|&atom| workspace.plain_tests(atom)).unique().collect_vec();
        let branches = |test| [true, false].map(|holds| workspace.replace(summand, &[(test, workspace.bool(holds))]));
        if let Some(&test) = tests.iter().find(|&&test| !workspace.contains(test, x)) {
            return split(workspace, context, test, |context, holds| {
                deeper.of(context, branches(test)[usize::from(!holds)])
            });
        }
        for &test in &tests {
            if let Some(sum) = deeper.around_threshold(context, &mut inside, test, branches(test))? {
                return Ok(sum);
            }
        }
        for &test in &tests {
            if let Some(sum) = deeper.along_progression(context, test, branches(test))? {
                return Ok(sum);
            }
        }
        for division in workspace.subterms(&hard).into_iter().filter_map(|part| workspace.as_division(part)) {
            if let Some(sum) = deeper.by_division(context, division, summand)? {
                return Ok(sum);
            }
        }
        refuse("the summand is not a polynomial in pieces")
    }

    /// By Newton's series: the sum of `C(x, k)` below `y` is `C(y, k + 1)`.
    fn of_polynomial(&self, summand: Term) -> Result<Scaled> {
        let Sum { workspace, x, .. } = *self;
        let powers = workspace.polynomial(summand)?;
        let degree =
            powers.iter().map(|(monomial, _)| monomial.iter().filter(|&&atom| atom == x).count()).max().unwrap_or(0);
        let mut differences =
            (0..=degree).map(|point| workspace.replace(summand, &[(x, workspace.int(point))])).collect_vec();
        let (mut sum, mut factorial) = (Scaled::from(workspace.int(0)), Int::ONE);
        let mut falling = [workspace.int(1); 2];
        for k in 0..=degree {
            factorial *= k + 1;
            falling = [(falling[0], self.high), (falling[1], self.low)]
                .map(|(product, end)| workspace.mul(product, workspace.sub(end, workspace.int(k))));
            let numerator = workspace.mul(differences[0], workspace.sub(falling[0], falling[1]));
            sum = sum.plus(workspace, &Scaled { numerator, denominator: factorial.clone() }).reduced(workspace)?;
            differences =
                differences.iter().tuple_windows().map(|(&a, &b)| workspace.tidy(workspace.sub(b, a))).try_collect()?;
        }
        Ok(sum)
    }

    /// For a test that is linear in the variable.
    fn around_threshold(
        &self,
        context: &Context,
        inside: &mut Context,
        test: Term,
        [passed, failed]: [Term; 2],
    ) -> Result<Option<Scaled>> {
        let Sum { workspace, x, low, high, .. } = *self;
        let Some((threshold, rises)) = threshold(workspace, inside, test, x)? else { return Ok(None) };
        for (holds, kept) in [(false, passed), (true, failed)] {
            let region = inside.assuming((test, holds))?;
            if region.map_or(Ok(true), |region| agree(workspace, region, &passed.into(), &failed.into()))? {
                return self.of(context, kept).map(Some);
            }
        }
        if workspace.op(test) == Op::Eq {
            let is_hit = workspace.all(&[workspace.le(low, x), workspace.lt(x, high), test]);
            let extra = workspace.ite(is_hit, workspace.sub(passed, failed), workspace.int(0));
            return Ok(Some(
                self.of(context, failed)?.plus(workspace, &workspace.replace(extra, &[(x, threshold)]).into()),
            ));
        }
        let [below, above] = if rises { [failed, passed] } else { [passed, failed] };
        let sum = split(workspace, context, workspace.le(threshold, low), |context, is_all_above| match is_all_above {
            true => self.of(context, above),
            false => {
                split(workspace, context, workspace.le(high, threshold), |context, is_all_below| match is_all_below {
                    true => self.of(context, below),
                    false => {
                        let first = self.part(x, low, threshold).of(context, below)?;
                        Ok(first.plus(workspace, &self.part(x, threshold, high).of(context, above)?))
                    }
                })
            }
        });
        sum.map(Some)
    }

    /// For a test that a remainder has some value.
    fn along_progression(&self, context: &Context, test: Term, [passed, failed]: [Term; 2]) -> Result<Option<Scaled>> {
        let Sum { workspace, x, low, high, .. } = *self;
        let sides = workspace.as_binary(Op::Eq, test).into_iter().flat_map(|[a, b]| [[a, b], [b, a]]);
        let mut options = sides.filter_map(|[a, b]| Some((workspace.as_binary(Op::Arith(Arith::Rem), a)?, b)));
        let Some(([dividend, modulus], value)) =
            options.find(|&([_, m], b)| !workspace.contains(workspace.add(m, b), x))
        else {
            return Ok(None);
        };
        let Some([slope, rest]) = workspace.as_linear(dividend, x)? else { return Ok(None) };
        if !context.branch().shows(workspace.le(workspace.int(1), modulus))? {
            return Ok(None);
        }
        let Some(solutions) = solutions(workspace, slope, workspace.tidy(workspace.sub(value, rest))?, modulus)? else {
            return Ok(None);
        };
        let others = self.of(context, failed)?;
        let Some([first, stride]) = solutions else { return Ok(Some(others)) };
        let k = workspace.fresh(Type::Int);
        let index = |end| ceiling(workspace, workspace.sub(end, first), stride);
        let member = workspace.add(workspace.mul(stride, k), first);
        let excess = workspace.replace(workspace.sub(passed, failed), &[(x, member)]);
        let is_possible = workspace.and(workspace.le(workspace.int(0), value), workspace.lt(value, modulus));
        let picked = self
            .part(k, index(low)?, index(high)?)
            .of(context, workspace.ite(is_possible, excess, workspace.int(0)))?;
        Ok(Some(others.plus(workspace, &picked)))
    }

    /// Sums over the quotient and the remainder of `x + offset`, or over each class of `x` where it has a factor.
    fn by_division(&self, context: &Context, [dividend, divisor]: [Term; 2], summand: Term) -> Result<Option<Scaled>> {
        let Sum { workspace, x, low, high, .. } = *self;
        let (zero, one) = (workspace.int(0), workspace.int(1));
        let Some([slope, offset]) = workspace.as_linear(dividend, x)?.filter(|&[slope, _]| slope != zero) else {
            return Ok(None);
        };
        if workspace.contains(divisor, x) || !context.branch().shows(workspace.le(one, divisor))? {
            return Ok(None);
        }
        let (q, r) = (workspace.fresh(Type::Int), workspace.fresh(Type::Int));
        let divisions = workspace.subterms(&[summand]).into_iter().filter_map(|part| workspace.as_division(part));
        let is_alone =
            divisions.filter(|&[other, _]| workspace.contains(other, x)).all(|other| other == [dividend, divisor]);
        let classes = workspace
            .as_int(divisor)
            .and_then(|count| i32::try_from(count).ok())
            .filter(|&count| count <= MOST_CLASSES);
        if let Some(classes) = classes.filter(|&classes| slope != one || !is_alone || classes == 2) {
            let mut sum = Scaled::from(zero);
            for class in (0..classes).map(|class| workspace.int(class)) {
                let index = |end| ceiling(workspace, workspace.sub(end, class), divisor);
                let member = workspace.add(workspace.mul(divisor, q), class);
                let part =
                    self.part(q, index(low)?, index(high)?).of(context, workspace.replace(summand, &[(x, member)]))?;
                sum = sum.plus(workspace, &part);
            }
            return Ok(Some(sum));
        }
        if slope != one || !is_alone {
            return Ok(None);
        }
        let whole = workspace.sub(workspace.add(workspace.mul(divisor, q), r), offset);
        let images =
            [(workspace.quotient(dividend, divisor), q), (workspace.remainder(dividend, divisor), r), (x, whole)];
        let length = workspace.fresh(Type::Int);
        let is_within_block = workspace.and(workspace.le(zero, length), workspace.le(length, divisor));
        let Some(within) = context.assuming((is_within_block, true))? else { return Ok(None) };
        let block = self.part(r, zero, length).of(&within, workspace.replace(summand, &images))?;
        let [from, to] = [workspace.tidy(workspace.add(low, offset))?, workspace.tidy(workspace.add(high, offset))?];
        let begun = |end| {
            block.at(workspace, &[(q, workspace.quotient(end, divisor)), (length, workspace.remainder(end, divisor))])
        };
        let blocks = self.part(q, workspace.quotient(from, divisor), workspace.quotient(to, divisor));
        let full = blocks.of_fraction(context, &block.at(workspace, &[(length, divisor)]))?;
        Ok(Some(full.plus(workspace, &begun(to)).minus(workspace, &begun(from))))
    }
}

/// For a test that is linear in `x`: the first `x` at which it changes its answer, and whether its right side rises
/// against its left.
pub fn threshold(workspace: &Workspace, context: &mut Context, test: Term, x: Term) -> Result<Option<(Term, bool)>> {
    let (op @ (Op::Le | Op::Eq), &[a, b]) = (workspace.op(test), &*workspace.args(test)) else { return Ok(None) };
    let linear = if workspace.ty(a) == Type::Int { workspace.as_linear(workspace.sub(b, a), x)? } else { None };
    let Some([slope, rest]) = linear else { return Ok(None) };
    let negated = |term| workspace.tidy(workspace.sub(workspace.int(0), term));
    if context.shows(workspace.le(workspace.int(1), slope))? {
        return Ok(Some((ceiling(workspace, negated(rest)?, slope)?, true)));
    }
    if !context.shows(workspace.le(slope, workspace.int(-1)))? {
        return Ok(None);
    }
    let beyond = workspace.add(rest, workspace.int(u8::from(op == Op::Le)));
    Ok(Some((ceiling(workspace, beyond, negated(slope)?)?, false)))
}

/// A value worked out where a test holds and where it fails, as far as each can happen.
pub fn split(
    workspace: &Workspace,
    context: &Context,
    test: Term,
    mut case: impl FnMut(&Context, bool) -> Result<Scaled>,
) -> Result<Scaled> {
    let mut side = |holds| context.assuming((test, holds))?.map(|context| case(&context, holds)).transpose();
    Ok(match (side(true)?, side(false)?) {
        (Some(then), Some(otherwise)) => Scaled::choice(workspace, test, &then, &otherwise),
        (then, otherwise) => then.or(otherwise).unwrap_or(workspace.int(0).into()),
    })
}

/// The quotient by a positive divisor, rounded up. A quotient of a quotient becomes one.
fn ceiling(workspace: &Workspace, dividend: Term, divisor: Term) -> Result<Term> {
    if divisor == workspace.int(1) {
        return workspace.tidy(dividend);
    }
    let mut whole = [workspace.sub(workspace.add(dividend, divisor), workspace.int(1)), divisor];
    let polynomial = workspace.polynomial(whole[0])?;
    for atom in workspace.atoms(&polynomial) {
        if let Some([inner, first]) = workspace.as_binary(Op::Arith(Arith::Div), atom)
            && workspace.as_int(first).is_some_and(|first| first > Int::ZERO)
            && let Some([_, rest]) =
                workspace.as_linear(whole[0], atom)?.filter(|&[slope, _]| slope == workspace.int(1))
        {
            whole = [workspace.add(inner, workspace.mul(first, rest)), workspace.mul(first, divisor)];
            break;
        }
    }
    Ok(workspace.quotient(workspace.tidy(whole[0])?, workspace.tidy(whole[1])?))
}

/// Solves `slope * x = value` modulo a number: `[first, stride]` if there are solutions. The outer `None` is a failure.
fn solutions(workspace: &Workspace, slope: Term, value: Term, modulus: Term) -> Result<Option<Option<[Term; 2]>>> {
    let Some(factor) = workspace.as_int(slope) else { return Ok(None) };
    if factor == Int::ONE || factor == Int::NEG_ONE {
        return Ok(Some(Some([workspace.tidy(workspace.mul(slope, value))?, modulus])));
    }
    let Some(modulus) = workspace.as_int(modulus).filter(|modulus| *modulus <= LARGEST_SOLVED_MODULUS.into()) else {
        return Ok(None);
    };
    let common = Int::from((&factor).gcd(&modulus));
    let stride = workspace.int(&modulus / &common);
    let solve =
        |value: Int| (0..LARGEST_SOLVED_MODULUS).find(|&x| (&factor * x - &value).rem_euclid(&modulus).is_zero());
    Ok(match workspace.as_int(value) {
        Some(value) if &value % &common != Int::ZERO => Some(None),
        Some(value) => Some(solve(value).map(|first| [workspace.int(first), stride])),
        None if common == Int::ONE => {
            Some(solve(Int::ONE).map(|inverse| [workspace.mul(workspace.int(inverse), value), stride]))
        }
        None => None,
    })
}
