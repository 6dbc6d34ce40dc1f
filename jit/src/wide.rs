//! Integers of up to 128 bits, such as hashes and products of two words, which need no library and no table.

use specc_vm::Arith;

use crate::word::Word;

/// The object of a wide integer: a header, and its bits in three immediates, the lowest first.
pub type Object = [Word; WORDS];
pub const WORDS: usize = 4;
pub const HEADER: Word = Word::header(2, WORDS - 1);

const PART_BITS: u32 = 63;

pub fn object(value: i128) -> Object {
    let part = |index: u32| Word::immediate((value >> (index * PART_BITS)) as i64);
    [HEADER, part(0), part(1), part(2)]
}

pub fn value([_, low, middle, high]: Object) -> i128 {
    let part = |word: Word, index: u32| i128::from(word.0 as u64 >> 1) << (index * PART_BITS);
    part(low, 0) | part(middle, 1) | part(high, 2)
}

/// Nothing if the result is wider still, or the divisor is zero.
pub fn apply(op: Arith, left: i128, right: i128) -> Option<i128> {
    match op {
        Arith::Add => left.checked_add(right),
        Arith::Sub => left.checked_sub(right),
        Arith::Mul => left.checked_mul(right),
        Arith::Div => left.checked_div_euclid(right),
        Arith::Rem => left.checked_rem_euclid(right),
    }
}
