//! Sums a polynomial with tests, quotients and remainders in it over a range. It proves nothing.
//!
//! A linear test cuts the range in two. A test of a remainder picks a progression out of it. Any other use of a
//! quotient or a remainder makes it a sum over both. What is left is a polynomial, which is summed by its differences.

use dashu_int::ops::{Gcd, RemEuclid};
use itertools::Itertools;
use specc_kernel::{Op, Term};
use specc_logic::{OrRefuse, Result, refuse};
use specc_loops::{ceiling, threshold};
use specc_program::Decline::Needs;
use specc_program::{Outcome, Workspace, optional};
use specc_solver::Context;
use specc_vm::{Arith, Int, Type};

use super::fraction::Fraction;
use super::layout::agree;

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

    pub fn of_fraction(&self, context: &Context, summand: &Fraction) -> Result<Fraction> {
        self.of(context, summand.numerator)?.over(&summand.denominator).reduced(self.workspace)
    }

    fn of(&self, context: &Context, summand: Term) -> Result<Fraction> {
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
            let case = |context: &Context, holds: bool| deeper.of(context, branches(test)[usize::from(!holds)]);
            return split(workspace, context, test, case);
        }
        let cuts = tests.iter().map(|&test| deeper.around_cut(context, &mut inside, test, branches(test)));
        let progressions = tests.iter().map(|&test| deeper.along_progression(context, test, branches(test)));
        let divisions = workspace.subterms(&hard).into_iter().filter_map(|part| workspace.as_division(part));
        let mut sums = cuts.chain(progressions).chain(divisions.map(|it| deeper.by_division(context, it, summand)));
        sums.find_map(|sum| optional(sum).transpose()).or_refuse("the summand is not a polynomial in pieces")?
    }

    /// By Newton's series: the sum of `C(x, k)` below `y` is `C(y, k + 1)`.
    fn of_polynomial(&self, summand: Term) -> Result<Fraction> {
        let Sum { workspace, x, .. } = *self;
        let power = |monomial: &[Term]| monomial.iter().filter(|&&atom| atom == x).count();
        let degree = workspace.polynomial(summand)?.iter().map(|(monomial, _)| power(monomial)).max().unwrap_or(0);
        let mut differences = (0..=degree).map(|k| workspace.replace(summand, &[(x, workspace.int(k))])).collect_vec();
        let (mut sum, mut factorial) = (Fraction::from(workspace.int(0)), Int::ONE);
        let mut falling = [workspace.int(1); 2];
        for k in 0..=degree {
            factorial *= k + 1;
            falling = [(falling[0], self.high), (falling[1], self.low)]
                .map(|(product, end)| workspace.mul(product, workspace.sub(end, workspace.int(k))));
            let numerator = workspace.mul(differences[0], workspace.sub(falling[0], falling[1]));
            sum = sum.plus(workspace, &Fraction { numerator, denominator: factorial.clone() }).reduced(workspace)?;
            differences =
                differences.iter().tuple_windows().map(|(&a, &b)| workspace.tidy(workspace.sub(b, a))).try_collect()?;
        }
        Ok(sum)
    }

    /// For a test that is linear in the variable.
    fn around_cut(&self, context: &Context, inside: &mut Context, test: Term, cases: [Term; 2]) -> Outcome<Fraction> {
        let (Sum { workspace, x, low, high, .. }, [passed, failed]) = (*self, cases);
        let (cut, rises) = threshold(workspace, inside, test, x)?.ok_or(Needs("a linear test"))?;
        for (holds, kept) in [(false, passed), (true, failed)] {
            let region = inside.assuming((test, holds))?;
            if region.map_or(Ok(true), |region| agree(workspace, region, &passed.into(), &failed.into()))? {
                return Ok(self.of(context, kept)?);
            }
        }
        if workspace.op(test) == Op::Eq {
            let is_hit = workspace.all(&[workspace.le(low, x), workspace.lt(x, high), test]);
            let extra = workspace.ite(is_hit, workspace.sub(passed, failed), workspace.int(0));
            return Ok(self.of(context, failed)?.plus(workspace, &workspace.replace(extra, &[(x, cut)]).into()));
        }
        let [below, above] = if rises { [failed, passed] } else { cases };
        let (first, second) = (self.part(x, low, cut), self.part(x, cut, high));
        let starting_below = |context: &Context, ends_below| match ends_below {
            true => self.of(context, below),
            false => Ok(first.of(context, below)?.plus(workspace, &second.of(context, above)?)),
        };
        Ok(split(workspace, context, workspace.le(cut, low), |context, starts_above| match starts_above {
            true => self.of(context, above),
            false => split(workspace, context, workspace.le(high, cut), starting_below),
        })?)
    }

    /// For a test that a remainder has some value.
    fn along_progression(&self, context: &Context, test: Term, [passed, failed]: [Term; 2]) -> Outcome<Fraction> {
        let (Sum { workspace, x, .. }, zero) = (*self, self.workspace.int(0));
        let sides = workspace.as_binary(Op::Eq, test).into_iter().flat_map(|[a, b]| [[a, b], [b, a]]);
        let mut options = sides.filter_map(|[a, b]| Some((workspace.as_binary(Op::Arith(Arith::Rem), a)?, b)));
        let congruence = options.find(|&([_, modulus], value)| !workspace.contains(workspace.add(modulus, value), x));
        let ([dividend, modulus], value) = congruence.ok_or(Needs("a test of a remainder"))?;
        let [slope, rest] = workspace.as_linear(dividend, x)?.ok_or(Needs("a linear dividend"))?;
        Needs("a positive modulus").unless(context.branch().shows(workspace.le(workspace.int(1), modulus))?)?;
        let solutions = solutions(workspace, slope, workspace.tidy(workspace.sub(value, rest))?, modulus)?;
        let others = self.of(context, failed)?;
        let Some(progression) = solutions else { return Ok(others) };
        let is_possible = workspace.and(workspace.le(zero, value), workspace.lt(value, modulus));
        let excess = workspace.ite(is_possible, workspace.sub(passed, failed), zero);
        Ok(others.plus(workspace, &self.strided(context, workspace.fresh(Type::Int), progression, excess)?))
    }

    /// The sum over those values in the range that are `stride * k + first`.
    fn strided(&self, context: &Context, k: Term, [first, stride]: [Term; 2], summand: Term) -> Result<Fraction> {
        let Sum { workspace, x, low, high, .. } = *self;
        let index = |end| ceiling(workspace, workspace.sub(end, first), stride);
        let summand = workspace.replace(summand, &[(x, workspace.add(workspace.mul(stride, k), first))]);
        self.part(k, index(low)?, index(high)?).of(context, summand)
    }

    /// Sums over the quotient and the remainder of `x + offset`, or over each class of `x` where it has a factor.
    fn by_division(&self, context: &Context, [dividend, divisor]: [Term; 2], summand: Term) -> Outcome<Fraction> {
        let Sum { workspace, x, low, high, .. } = *self;
        let (zero, one) = (workspace.int(0), workspace.int(1));
        let linear = workspace.as_linear(dividend, x)?.filter(|&[slope, _]| slope != zero);
        let [slope, offset] = linear.ok_or(Needs("a linear dividend"))?;
        let is_fixed = !workspace.contains(divisor, x);
        Needs("a fixed, positive divisor").unless(is_fixed && context.branch().shows(workspace.le(one, divisor))?)?;
        let (q, r) = (workspace.fresh(Type::Int), workspace.fresh(Type::Int));
        let mut divisions = workspace.subterms(&[summand]).into_iter().filter_map(|part| workspace.as_division(part));
        let has_blocks = slope == one && divisions.all(|it| it == [dividend, divisor] || !workspace.contains(it[0], x));
        let classes = workspace.as_int(divisor).and_then(|count| i32::try_from(count).ok());
        if let Some(classes) = classes.filter(|&classes| classes <= MOST_CLASSES && (!has_blocks || classes == 2)) {
            let mut sums = (0..classes).map(|class| self.strided(context, q, [workspace.int(class), divisor], summand));
            return Ok(sums.fold_ok(Fraction::from(zero), |sum, part| sum.plus(workspace, &part))?);
        }
        Needs("one division of the counter").unless(has_blocks)?;
        let divided = |term| [workspace.quotient(term, divisor), workspace.remainder(term, divisor)];
        let whole = workspace.sub(workspace.add(workspace.mul(divisor, q), r), offset);
        let ([quotient, remainder], length) = (divided(dividend), workspace.fresh(Type::Int));
        let is_within_block = workspace.and(workspace.le(zero, length), workspace.le(length, divisor));
        let within = context.assuming((is_within_block, true))?.ok_or(Needs("a positive divisor"))?;
        let summand = workspace.replace(summand, &[(quotient, q), (remainder, r), (x, whole)]);
        let block = self.part(r, zero, length).of(&within, summand)?;
        let [from, to] = [workspace.tidy(workspace.add(low, offset))?, workspace.tidy(workspace.add(high, offset))?];
        let begun = |end| block.at(workspace, &[q, length].into_iter().zip(divided(end)).collect_vec());
        let blocks = self.part(q, workspace.quotient(from, divisor), workspace.quotient(to, divisor));
        let full = blocks.of_fraction(context, &block.at(workspace, &[(length, divisor)]))?;
        Ok(full.plus(workspace, &begun(to)).minus(workspace, &begun(from)))
    }
}

/// A value worked out where a test holds and where it fails, as far as each can happen.
pub fn split(
    workspace: &Workspace,
    context: &Context,
    test: Term,
    mut case: impl FnMut(&Context, bool) -> Result<Fraction>,
) -> Result<Fraction> {
    let mut side = |holds| context.assuming((test, holds))?.map(|context| case(&context, holds)).transpose();
    Ok(match (side(true)?, side(false)?) {
        (Some(then), Some(otherwise)) => Fraction::choice(workspace, test, &then, &otherwise),
        (then, otherwise) => then.or(otherwise).unwrap_or(workspace.int(0).into()),
    })
}

/// Solves `slope * x = value` modulo a number: `[first, stride]` if there are solutions.
fn solutions(workspace: &Workspace, slope: Term, value: Term, modulus: Term) -> Outcome<Option<[Term; 2]>> {
    let factor = workspace.as_int(slope).ok_or(Needs("a constant factor"))?;
    if factor == Int::ONE || factor == Int::NEG_ONE {
        return Ok(Some([workspace.tidy(workspace.mul(slope, value))?, modulus]));
    }
    let is_small = |modulus: &Int| *modulus <= LARGEST_SOLVED_MODULUS.into();
    let modulus = workspace.as_int(modulus).filter(is_small).ok_or(Needs("a small modulus"))?;
    let common = Int::from((&factor).gcd(&modulus));
    let stride = workspace.int(&modulus / &common);
    let solve = |goal: Int| (0..LARGEST_SOLVED_MODULUS).find(|&x| (&factor * x - &goal).rem_euclid(&modulus).is_zero());
    match workspace.as_int(value) {
        Some(value) if &value % &common != Int::ZERO => Ok(None),
        Some(value) => Ok(solve(value).map(|first| [workspace.int(first), stride])),
        None if common == Int::ONE => Ok(solve(Int::ONE).map(|it| [workspace.mul(workspace.int(it), value), stride])),
        None => Err(Needs("a factor that has an inverse")),
    }
}
