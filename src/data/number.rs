//! Reads one integer, or says why a word is none.

use specc_vm::{Int, Value};

use super::{Flaw, excerpt};

pub fn parse(word: &str) -> Option<Value> {
    if let Ok(small) = word.parse::<i64>() {
        return Some(small.into());
    }
    // Files that were joined have a byte-order mark at each seam.
    let word = word.trim_start_matches('\u{feff}');
    let negative = word.strip_prefix(['-', '−']);
    let digits = negative.or(word.strip_prefix('+')).unwrap_or(word);
    let mut prefixes = [("0x", 16), ("0o", 8), ("0b", 2), ("", 10)].into_iter();
    let (digits, radix) = prefixes.find_map(|(prefix, radix)| Some((digits.strip_prefix(prefix)?, radix)))?;
    if !digits.starts_with(|first: char| first.is_digit(radix)) {
        return None;
    }
    let magnitude = Int::from_str_radix(digits, radix).ok()?;
    Some(if negative.is_some() { -magnitude } else { magnitude }.into())
}

pub fn explain(at: usize, word: &str) -> Flaw {
    let flaw = |problem: &str| Flaw::new(at, format!("`{}` {problem}", excerpt(word)));
    let digits_and = |marks: &[char]| {
        let unsigned = word.strip_prefix(['-', '−', '+']).unwrap_or(word);
        unsigned.contains(|it: char| it.is_ascii_digit())
            && unsigned.chars().all(|it| it.is_ascii_digit() || marks.contains(&it))
    };
    if word.is_empty() {
        Flaw::new(at, "a value is missing here")
    } else if is_missing(word) {
        flaw("stands for a missing value").with_help("fill it in, or leave the row out")
    } else if digits_and(&[',', '\'', '’', ' ', '\u{a0}', '\u{202f}', '\u{2009}']) {
        ambiguous(at, word)
    } else if digits_and(&['(', ')']) && word.starts_with('(') && word.ends_with(')')
        || digits_and(&['-']) && word.ends_with('-')
    {
        flaw("is not a plain number").with_help("write a negative number with `-` in front")
    } else if word.contains("..") {
        flaw("is not a whole number").with_help("a file holds values; give an expression as the argument itself")
    } else if digits_and(&['.', ',']) || digits_and(&['.', 'e', 'E', '+', '-']) && word.contains(['e', 'E']) {
        flaw("is a decimal, and only whole numbers can be read")
            .with_help("write whole numbers in plain digits; scale fractions first, as with cents for money")
    } else {
        flaw("is not a whole number")
    }
}

pub fn ambiguous(at: usize, written: &str) -> Flaw {
    Flaw::new(at, format!("`{}` could be one number or several", excerpt(written)))
        .with_help("write each number in plain digits, and put `;` or a comma and a space between numbers")
}

/// What spreadsheets and statistics packages put in an empty cell.
pub fn is_missing(word: &str) -> bool {
    let marks = ["n/a", "#n/a", "na", "nan", "null", "none", "inf", "-inf", "infinity", "-infinity"];
    marks.iter().any(|mark| word.eq_ignore_ascii_case(mark))
        || ["-", "--", "–", "—", ".", "?"].contains(&word)
        || word.starts_with('#') && word.ends_with(['!', '?'])
}
