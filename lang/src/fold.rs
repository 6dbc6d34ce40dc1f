//! Arithmetic at compile time. Each function gives nothing unless its operands are constants and its result is modest.

use dashu_int::ops::{BitTest, UnsignedAbs};
use specc_vm::{Arith, Int, Operand};

use crate::limits::FOLDED_BITS;
use crate::syntax::ast::Comparison;

fn bits(int: &Int) -> usize {
    int.unsigned_abs().bit_len()
}

pub fn arith(op: Arith, left: &Operand, right: &Operand) -> Option<Operand> {
    let (Operand::Int(left), Operand::Int(right)) = (left, right) else { return None };
    // Only a product can outgrow the text that it is written in.
    (op != Arith::Mul || bits(left) + bits(right) <= FOLDED_BITS).then(|| Operand::Int(op.apply(left, right)))
}

pub fn power(base: &Operand, exponent: &Operand) -> Option<Operand> {
    let (Operand::Int(base), Operand::Int(exponent)) = (base, exponent) else { return None };
    let exponent = usize::try_from(exponent).ok()?;
    (bits(base).max(1).checked_mul(exponent)? <= FOLDED_BITS).then(|| Operand::Int(base.pow(exponent)))
}

pub fn compare(comparison: Comparison, left: &Operand, right: &Operand) -> Option<Operand> {
    let order = match (left, right) {
        (Operand::Int(left), Operand::Int(right)) => left.cmp(right),
        (Operand::Bool(left), Operand::Bool(right)) => left.cmp(right),
        _ => return None,
    };
    Some(Operand::Bool(match comparison {
        Comparison::Equal => order.is_eq(),
        Comparison::NotEqual => order.is_ne(),
        Comparison::Less => order.is_lt(),
        Comparison::LessEqual => order.is_le(),
        Comparison::Greater => order.is_gt(),
        Comparison::GreaterEqual => order.is_ge(),
    }))
}
