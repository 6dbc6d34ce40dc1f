//! Reads one integer, or says why a word is none.

use specc_vm::{Int, Value};

use super::flaw::Flaw;

/// These mark thousands whatever marks the decimals.
pub const GAPS: [char; 6] = ['\'', '’', ' ', '\u{a0}', '\u{202f}', '\u{2009}'];

const FOR_MISSING: &str = "fill it in, leave the row out, or take an `Option`";

pub fn parse(word: &str) -> Option<Value> {
    if let Ok(small) = word.parse::<i64>() {
        return Some(small.into());
    }
    // Files that were joined have a byte-order mark at each seam.
    let (is_negative, digits) = sign(word.trim_start_matches('\u{feff}'));
    let mut prefixes = [("0x", 16), ("0o", 8), ("0b", 2), ("", 10)].into_iter();
    let (digits, radix) = prefixes.find_map(|(prefix, radix)| Some((digits.strip_prefix(prefix)?, radix)))?;
    if !digits.starts_with(|first: char| first.is_digit(radix)) {
        return None;
    }
    let magnitude = Int::from_str_radix(digits, radix).ok()?;
    Some(if is_negative { -magnitude } else { magnitude }.into())
}

/// Whether it is negative, and the rest of it.
pub fn sign(word: &str) -> (bool, &str) {
    let negative = word.strip_prefix(['-', '−']);
    (negative.is_some(), negative.or(word.strip_prefix('+')).unwrap_or(word))
}

pub fn is_digits(word: &str) -> bool {
    !word.is_empty() && word.bytes().all(|it| it.is_ascii_digit())
}

pub fn explain(at: usize, word: &str) -> Flaw {
    let flaw = |problem| Flaw::about(at, word, problem);
    if let Some(flaw) = explain_in_general(at, word) {
        flaw
    } else if has_thousands(word) {
        ambiguous(at, word)
    } else if word.contains("..") {
        flaw("is not a whole number").with_help("a file holds values; give an expression as the argument itself")
    } else if is_digits_and(word, &['.', ','])
        || is_digits_and(word, &['.', 'e', 'E', '+', '-']) && word.contains(['e', 'E'])
    {
        flaw("is a decimal, and only whole numbers can be read")
            .with_help("write whole numbers in plain digits, or take `Cents` for two decimals")
    } else {
        flaw("is not a whole number")
    }
}

/// What is wrong with a word that is no number of any kind.
pub fn explain_in_general(at: usize, word: &str) -> Option<Flaw> {
    let is_negative = is_digits_and(word, &['(', ')', '.', ',']) && word.starts_with('(') && word.ends_with(')')
        || is_digits_and(word, &['-', '.', ',']) && word.ends_with('-');
    if word.is_empty() {
        Some(Flaw::new(at, "a value is missing here").with_help(FOR_MISSING))
    } else if is_missing(word) {
        Some(Flaw::about(at, word, "stands for a missing value").with_help(FOR_MISSING))
    } else {
        is_negative.then(|| {
            Flaw::about(at, word, "is not a plain number").with_help("write a negative number with `-` in front")
        })
    }
}

pub fn has_thousands(word: &str) -> bool {
    is_digits_and(word, &[',']) || is_digits_and(word, &GAPS)
}

fn is_digits_and(word: &str, marks: &[char]) -> bool {
    let (_, unsigned) = sign(word);
    unsigned.contains(|it: char| it.is_ascii_digit())
        && unsigned.chars().all(|it| it.is_ascii_digit() || marks.contains(&it))
}

pub fn ambiguous(at: usize, written: &str) -> Flaw {
    Flaw::about(at, written, "could be one number or several").with_help(
        "pick a column with `@PATH:NAME`, or write plain digits with `;` or a comma and a space between numbers",
    )
}

/// What spreadsheets and statistics packages put in an empty cell.
pub fn is_missing(word: &str) -> bool {
    let marks = ["n/a", "#n/a", "na", "nan", "null", "none", "inf", "-inf", "infinity", "-infinity"];
    marks.iter().any(|mark| word.eq_ignore_ascii_case(mark))
        || ["-", "--", "–", "—", ".", "?"].contains(&word)
        || word.starts_with('#') && word.ends_with(['!', '?'])
}
