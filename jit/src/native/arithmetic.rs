//! Arithmetic on immediates, which are twice their values. What does not fit is left to the slow path.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, InstBuilder, Value, types};
use cranelift_frontend::FunctionBuilder;
use specc_vm::Arith;

use crate::word::Word;

const MIN: i128 = i64::MIN as i128;
const MAX: i128 = i64::MAX as i128;

/// Goes on in a new block unless `condition` sends control to `target`.
pub fn leave_if(builder: &mut FunctionBuilder, condition: Value, target: Block) {
    let next = builder.create_block();
    builder.ins().brif(condition, target, &[], next, &[]);
    builder.seal_block(next);
    builder.switch_to_block(next);
}

/// `left op right`, where `constant` is the value of `right` if it is known. Goes to `slow` if it has no result.
pub fn arith(
    builder: &mut FunctionBuilder,
    op: Arith,
    left: Value,
    right: Value,
    constant: Option<Word>,
    slow: Block,
) -> Value {
    let (result, overflows) = match (op, constant) {
        (Arith::Add, Some(Word(term))) => {
            (builder.ins().iadd(left, right), outside(builder, left, MIN - i128::from(term), MAX - i128::from(term)))
        }
        (Arith::Sub, Some(Word(term))) => {
            (builder.ins().isub(left, right), outside(builder, left, MIN + i128::from(term), MAX + i128::from(term)))
        }
        (Arith::Mul, Some(factor @ Word(1..))) => {
            let (product, factor) = (builder.ins().imul_imm_s(left, factor.value()), i128::from(factor.value()));
            (product, outside(builder, left, MIN / factor, MAX / factor))
        }
        (Arith::Add, _) => builder.ins().sadd_overflow(left, right),
        (Arith::Sub, _) => builder.ins().ssub_overflow(left, right),
        (Arith::Mul, _) => {
            let factor = builder.ins().sshr_imm_u(right, 1);
            builder.ins().smul_overflow(left, factor)
        }
        (Arith::Div | Arith::Rem, _) => {
            let (quotient, remainder) = match constant {
                Some(Word(divisor @ 1..)) => divide_by_constant(builder, left, divisor),
                _ => divide(builder, left, right, slow),
            };
            // The factors of two cancel in the quotient, and stay in the remainder.
            return if op == Arith::Div { builder.ins().ishl_imm_u(quotient, 1) } else { remainder };
        }
    };
    leave_if(builder, overflows, slow);
    result
}

/// Whether a word is outside `low..=high`, in one comparison. That is cheaper than to test for overflow afterwards.
fn outside(builder: &mut FunctionBuilder, word: Value, low: i128, high: i128) -> Value {
    match (low.max(MIN), high.min(MAX)) {
        (MIN, high) => builder.ins().icmp_imm_s(IntCC::SignedGreaterThan, word, high as i64),
        (low, MAX) => builder.ins().icmp_imm_s(IntCC::SignedLessThan, word, low as i64),
        (low, high) => {
            let distance = builder.ins().iadd_imm_s(word, -low as i64);
            builder.ins().icmp_imm_s(IntCC::UnsignedGreaterThan, distance, (high - low) as i64)
        }
    }
}

fn divide(builder: &mut FunctionBuilder, dividend: Value, divisor: Value, slow: Block) -> (Value, Value) {
    let unusual = builder.ins().icmp_imm_s(IntCC::SignedLessThanOrEqual, divisor, 0);
    leave_if(builder, unusual, slow);
    round_down(builder, dividend, divisor, |builder, natural| builder.ins().udiv(natural, divisor))
}

fn divide_by_constant(builder: &mut FunctionBuilder, dividend: Value, divisor: i64) -> (Value, Value) {
    let log = divisor.ilog2();
    if divisor.count_ones() == 1 {
        return (builder.ins().sshr_imm_u(dividend, i64::from(log)), builder.ins().band_imm_s(dividend, divisor - 1));
    }
    // The reciprocal is rounded up by less than 1 part in 2^63, which no dividend below 2^63 can show.
    let reciprocal = (1_u128 << (64 + log)).div_ceil(divisor as u128) as u64;
    let divisor = builder.ins().iconst(types::I64, divisor);
    round_down(builder, dividend, divisor, |builder, natural| {
        let reciprocal = builder.ins().iconst(types::I64, reciprocal as i64);
        let high = builder.ins().umulhi(natural, reciprocal);
        builder.ins().ushr_imm_u(high, i64::from(log))
    })
}

/// Extends a division of natural numbers by a positive divisor to all dividends: for negative n, n / d is !(!n / d).
fn round_down(
    builder: &mut FunctionBuilder,
    dividend: Value,
    divisor: Value,
    quotient_of: impl Fn(&mut FunctionBuilder, Value) -> Value,
) -> (Value, Value) {
    let (negative, done) = (builder.create_block(), builder.create_block());
    let is_negative = builder.ins().icmp_imm_s(IntCC::SignedLessThan, dividend, 0);
    leave_if(builder, is_negative, negative);
    let quotient = quotient_of(builder, dividend);
    builder.ins().jump(done, &[quotient.into()]);

    builder.set_cold_block(negative);
    builder.seal_block(negative);
    builder.switch_to_block(negative);
    let natural = builder.ins().bnot(dividend);
    let quotient = quotient_of(builder, natural);
    let quotient = builder.ins().bnot(quotient);
    builder.ins().jump(done, &[quotient.into()]);

    let quotient = builder.append_block_param(done, types::I64);
    builder.seal_block(done);
    builder.switch_to_block(done);
    let multiple = builder.ins().imul(quotient, divisor);
    (quotient, builder.ins().isub(dividend, multiple))
}
