//! The codes, and the files made of them.

mod generate;

use fastrand::Rng;
use generate::ENTRY;
use specc_vm::bits::{BitReader, BitWriter};
use specc_vm::reference::{self, Limits};
use specc_vm::{Binary, DecodeError, Entry, Int, Program};

fn encoded(write: impl FnOnce(&mut BitWriter)) -> (Vec<u8>, u64) {
    let mut out = BitWriter::new();
    write(&mut out);
    (out.clone().into_bytes(), out.len_bits())
}

fn binary(seed: u64) -> Binary {
    let entries = vec![Entry { name: "größe".into(), function: ENTRY, is_spec: true }];
    Binary { program: generate::case(seed).0, entries, source: "// ∀".into() }
}

#[test]
fn codes_read_back_in_sequence() -> Result<(), DecodeError> {
    let naturals = [0, 1, 2, 3, 255, 1 << 32, u64::MAX - 1, u64::MAX];
    let choices = [(0, 1), (1, 2), (0, 3), (2, 3), (6, 7), (7, 8), (0, u64::MAX), (u64::MAX - 1, u64::MAX)];
    let ints = [Int::ZERO, Int::ONE, Int::NEG_ONE, i64::MIN.into(), Int::from(-3).pow(201)];
    let (bytes, _) = encoded(|out| {
        naturals.iter().for_each(|&natural| out.natural(natural));
        choices.iter().for_each(|&(value, bound)| out.below(value, bound));
        ints.iter().for_each(|int| out.int(int));
        out.text("λx");
    });
    let mut input = BitReader::new(&bytes);
    for natural in naturals {
        assert_eq!(input.natural()?, natural);
    }
    for (value, bound) in choices {
        assert_eq!(input.below(bound)?, value);
    }
    for int in ints {
        assert_eq!(input.int()?, int);
    }
    assert_eq!(input.text()?, "λx");
    input.finish()
}

#[test]
fn a_choice_wastes_no_code() {
    for bound in 1..70 {
        let weight = |value| 1_u64 << (32 - encoded(|out| out.below(value, bound)).1);
        assert_eq!((0..bound).map(weight).sum::<u64>(), 1 << 32);
    }
}

#[test]
fn a_length_must_be_backed_by_input() {
    let (bytes, _) = encoded(|out| out.natural(1 << 60));
    assert_eq!(BitReader::new(&bytes).int(), Err(DecodeError::truncated()));
    assert_eq!(BitReader::new(&bytes).text(), Err(DecodeError::truncated()));
    assert_eq!(Program::decode(&mut BitReader::new(&bytes)), Err(DecodeError::truncated()));
    assert!(BitReader::new(&[0; 40]).natural().is_err());
}

#[test]
fn a_program_ends_where_its_code_does_and_has_no_names() {
    for seed in 0..200 {
        let (program, _) = generate::case(seed);
        let (mut bytes, length) = encoded(|out| program.encode(out));
        bytes.extend([0xa5; 4]);
        let mut input = BitReader::new(&bytes);
        let decoded = Program::decode(&mut input).unwrap();
        assert_eq!(input.position(), length);
        assert!(decoded.same_code(ENTRY, &program, ENTRY));
        assert_eq!(decoded.bits(ENTRY), program.bits(ENTRY));
        assert!(Program::decode(&mut BitReader::new(&bytes[..(length as usize - 1) / 8])).is_err());
    }
}

/// The reference interpreter panics on any operand that is not what the verifier promised.
#[test]
fn whatever_damaged_bits_decode_to_is_safe_to_run_and_has_that_encoding() {
    let mut survivors = 0;
    for seed in 0..300 {
        let (program, args) = generate::case(seed);
        let (sound, length) = encoded(|out| program.encode(out));
        let mut rng = Rng::with_seed(seed);
        for _ in 0..40 {
            let (mut bytes, bit) = (sound.clone(), rng.usize(..length as usize));
            bytes[bit / 8] ^= 0x80 >> (bit % 8);
            let mut input = BitReader::new(&bytes);
            let Ok(mutant) = Program::decode(&mut input) else { continue };
            assert_eq!(encoded(|out| mutant.encode(out)).1, input.position());
            let shapes =
                |it: &Program| encoded(|out| Program { types: it.types.clone(), functions: vec![] }.encode(out));
            if shapes(&mutant) == shapes(&program)
                && mutant.functions.first().map(|f| f.params()) == Some(program[ENTRY].params())
            {
                let outcome = reference::run(&mutant, ENTRY, &args, Limits { fuel: 500, max_int_bits: 500 });
                survivors += usize::from(outcome.is_ok());
            }
        }
    }
    assert!(survivors > 500, "only {survivors} mutants ran");
}

#[test]
fn a_binary_reads_back() {
    for seed in 0..50 {
        assert_eq!(Binary::from_bytes(&binary(seed).to_bytes()), Ok(binary(seed)));
    }
}

#[test]
fn a_damaged_binary_says_what_is_wrong() {
    let bytes = binary(1).to_bytes();
    for at in 0..bytes.len() {
        let mut damaged = bytes.clone();
        damaged[at] ^= 4;
        let expected = match at.cmp(&Binary::MAGIC.len()) {
            std::cmp::Ordering::Less => "not a .specb file",
            std::cmp::Ordering::Equal => "format version 5",
            std::cmp::Ordering::Greater => "checksum",
        };
        assert!(Binary::from_bytes(&damaged).unwrap_err().0.contains(expected));
        assert!(Binary::from_bytes(&bytes[..at]).is_err());
    }
}
