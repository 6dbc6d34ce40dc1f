//! Prefix-free codes. Each value has exactly one code, and no code is the start of another of the same kind.

use std::fmt;

use dashu_int::ops::{BitTest, UnsignedAbs};
use dashu_int::{Sign, UBig};

use crate::Int;

/// Why bits are not the code of anything.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DecodeError(pub String);

impl DecodeError {
    pub fn new(problem: impl Into<String>) -> DecodeError {
        DecodeError(problem.into())
    }

    /// The input is sound as far as it goes, but stops too soon.
    pub fn truncated() -> DecodeError {
        DecodeError::new("the data ends too soon")
    }
}

impl fmt::Display for DecodeError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for DecodeError {}

/// Fills each byte from its highest bit down.
#[derive(Clone, Debug, Default)]
pub struct BitWriter {
    bytes: Vec<u8>,
    len: u64,
}

impl BitWriter {
    pub fn new() -> BitWriter {
        BitWriter::default()
    }

    pub fn bit(&mut self, bit: bool) {
        if self.len.is_multiple_of(8) {
            self.bytes.push(0);
        }
        self.bytes[(self.len / 8) as usize] |= u8::from(bit) << (7 - self.len % 8);
        self.len += 1;
    }

    fn fixed(&mut self, value: u128, width: u32) {
        (0..width).rev().for_each(|place| self.bit(value >> place & 1 == 1));
    }

    /// Elias's gamma code of `value + 1`: one bit for 0, three for 1 and 2, five for 3 to 6.
    pub fn natural(&mut self, value: u64) {
        let successor = u128::from(value) + 1;
        self.fixed(0, successor.ilog2());
        self.fixed(successor, successor.ilog2() + 1);
    }

    /// A number less than `bound`, in log2(bound) bits rounded up or down. A bound of 1 takes none.
    pub fn below(&mut self, value: u64, bound: u64) {
        assert!(value < bound, "{value} is not below {bound}");
        let (width, short) = short_codes(bound);
        match u128::from(value) {
            value if value < short => self.fixed(value, width),
            value => self.fixed(value + short, width + 1),
        }
    }

    /// The length of the magnitude, its bits after the leading one, and the sign.
    pub fn int(&mut self, value: &Int) {
        let magnitude = value.unsigned_abs();
        self.natural(magnitude.bit_len() as u64);
        if !value.is_zero() {
            (0..magnitude.bit_len() - 1).rev().for_each(|place| self.bit(magnitude.bit(place)));
            self.bit(value.sign() == Sign::Negative);
        }
    }

    pub fn text(&mut self, text: &str) {
        self.natural(text.len() as u64);
        text.bytes().for_each(|byte| self.fixed(byte.into(), 8));
    }

    pub fn len_bits(&self) -> u64 {
        self.len
    }

    /// The last byte is padded with zeros.
    pub fn into_bytes(self) -> Vec<u8> {
        self.bytes
    }
}

/// The width of the shorter codes of [`BitWriter::below`], and how many values get one.
fn short_codes(bound: u64) -> (u32, u128) {
    let width = bound.ilog2();
    (width, (2 << width) - u128::from(bound))
}

/// Fewer than sixteen bytes, from the top down.
#[cold]
fn padded(bytes: &[u8]) -> u128 {
    bytes.iter().zip((0..16).rev()).map(|(&byte, place)| u128::from(byte) << (8 * place)).sum()
}

/// Reads what a [`BitWriter`] wrote. It never allocates more than the input could fill.
#[derive(Clone, Debug)]
pub struct BitReader<'a> {
    bytes: &'a [u8],
    position: u64,
}

impl<'a> BitReader<'a> {
    pub fn new(bytes: &'a [u8]) -> BitReader<'a> {
        BitReader { bytes, position: 0 }
    }

    /// The number of bits read so far.
    pub fn position(&self) -> u64 {
        self.position
    }

    pub fn remaining(&self) -> u64 {
        self.bytes.len() as u64 * 8 - self.position
    }

    pub fn bit(&mut self) -> Result<bool, DecodeError> {
        let byte = self.bytes.get((self.position / 8) as usize).ok_or_else(DecodeError::truncated)?;
        let bit = byte >> (7 - self.position % 8) & 1 == 1;
        self.position += 1;
        Ok(bit)
    }

    /// The next 121 bits or more, from the top down, with zeros after the end.
    fn peek(&self) -> u128 {
        let rest = &self.bytes[(self.position / 8) as usize..];
        rest.first_chunk().map_or_else(|| padded(rest), |&bytes| u128::from_be_bytes(bytes)) << (self.position % 8)
    }

    /// Appends `width` bits, at most 66, to `start`.
    fn fixed(&mut self, start: u128, width: u32) -> Result<u128, DecodeError> {
        if u64::from(width) > self.remaining() {
            return Err(DecodeError::truncated());
        }
        let bits = self.peek().unbounded_shr(u128::BITS - width);
        self.position += u64::from(width);
        Ok(start << width | bits)
    }

    pub fn natural(&mut self) -> Result<u64, DecodeError> {
        let width = self.peek().leading_zeros().min(u64::BITS + 1);
        self.fixed(0, width + 1)?;
        u64::try_from(self.fixed(1, width)? - 1).map_err(|_| DecodeError::new("a number is too large"))
    }

    /// A natural number that fits an index.
    pub fn index(&mut self) -> Result<u32, DecodeError> {
        u32::try_from(self.natural()?).map_err(|_| DecodeError::new("an index is too large"))
    }

    /// A natural number that counts things still to be read, each of a bit or more.
    pub fn count(&mut self) -> Result<usize, DecodeError> {
        let count = self.natural()?;
        usize::try_from(count).ok().filter(|_| count <= self.remaining()).ok_or_else(DecodeError::truncated)
    }

    pub fn below(&mut self, bound: u64) -> Result<u64, DecodeError> {
        if bound == 0 {
            return Err(DecodeError::new("there is nothing to choose from"));
        }
        let (width, short) = short_codes(bound);
        let value = self.fixed(0, width)?;
        Ok(if value < short { value } else { self.fixed(value, 1)? - short } as u64)
    }

    pub fn int(&mut self) -> Result<Int, DecodeError> {
        let Some(top) = self.count()?.checked_sub(1) else { return Ok(Int::ZERO) };
        let mut magnitude = UBig::ONE << top;
        for place in (0..top).rev() {
            if self.bit()? {
                magnitude.set_bit(place);
            }
        }
        Ok(Int::from_parts(if self.bit()? { Sign::Negative } else { Sign::Positive }, magnitude))
    }

    pub fn text(&mut self) -> Result<String, DecodeError> {
        let bytes = (0..self.count()?).map(|_| Ok(self.fixed(0, 8)? as u8)).collect::<Result<_, _>>()?;
        String::from_utf8(bytes).map_err(|_| DecodeError::new("a text is not UTF-8"))
    }

    /// A text that messages will quote. All but letters, digits and plain marks is escaped, so that a file cannot end the
    /// quotation or the line, or speak to a terminal.
    pub fn name(&mut self) -> Result<String, DecodeError> {
        let is_plain = |it: char| it == ' ' || it.is_alphanumeric() || it.is_ascii_punctuation() && it != '`';
        let shown = |it: char| if is_plain(it) { it.to_string() } else { it.escape_unicode().to_string() };
        Ok(self.text()?.chars().map(shown).collect())
    }

    /// Succeeds if only the padding of the last byte is left.
    pub fn finish(mut self) -> Result<(), DecodeError> {
        let padded = self.remaining() < 8 && self.fixed(0, self.remaining() as u32)? == 0;
        if padded { Ok(()) } else { Err(DecodeError::new("there is more data after the end")) }
    }
}
