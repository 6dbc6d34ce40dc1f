//! Reads amounts of money, digit by digit and never through a float.

use specc_vm::Int;

use super::flaw::Flaw;
use super::number::{self, GAPS};
use super::spelling::{Doubt, Spelling};

/// A number, which has no value in cents if it has too many decimals.
type Reading = Option<Int>;

/// With a point or a comma, as its column allows.
pub fn read(word: &str, spelling: Spelling) -> Result<Int, Flaw> {
    let flaw = |problem| Flaw::about(0, word, problem);
    match spelling.choose([reading(word, '.', ','), reading(word, ',', '.')]) {
        Ok(None) => Ok(Int::ZERO),
        Ok(Some(reading)) => reading.ok_or_else(|| too_fine(word)),
        Err(Doubt::Neither) => Err(explain(word)),
        Err(Doubt::Other) => Err(flaw("does not have the decimal mark of the amounts before it")
            .with_help("use a point throughout the column, or a comma throughout")),
        Err(Doubt::Both) => Err(flaw("could have three decimals or a mark for thousands")
            .with_help("write it with two decimals, or without the mark")),
    }
}

/// As JSON and source write a number.
pub fn read_plain(word: &str) -> Result<Int, Flaw> {
    let Some((digits, exponent)) = word.split_once(['e', 'E']) else {
        return reading(word, '.', '_').ok_or_else(|| explain(word))?.ok_or_else(|| too_fine(word));
    };
    let (whole, decimals) = digits.split_once('.').unwrap_or((digits, ""));
    let (Ok(digits), Ok(exponent)) = (format!("{whole}{decimals}").parse::<Int>(), exponent.parse::<i8>()) else {
        return Err(explain(word));
    };
    let zeros = usize::try_from(i16::from(exponent) + 2).ok().and_then(|places| places.checked_sub(decimals.len()));
    Ok(digits * Int::from(10).pow(zeros.ok_or_else(|| too_fine(word))?))
}

fn reading(word: &str, point: char, thousands: char) -> Option<Reading> {
    let (is_negative, unsigned) = number::sign(word);
    let (whole, decimals) = match unsigned.split_once(point) {
        Some(("", decimals)) => ("0", decimals),
        parts => parts.unwrap_or((unsigned, "0")),
    };
    let is_mark = |it: char| it == thousands || GAPS.contains(&it);
    if !number::is_digits(decimals) || !number::is_digits(whole) && !is_grouped(whole.rsplit(is_mark)) {
        return None;
    } else if decimals.len() > 2 {
        return Some(None);
    }
    let digits = whole.bytes().filter(u8::is_ascii_digit).chain(decimals.bytes().chain([b'0']).take(2));
    let small = digits.clone().try_fold(0_i64, |sum, digit| sum.checked_mul(10)?.checked_add((digit - b'0').into()));
    let cents = small.map(Int::from).or_else(|| digits.map(char::from).collect::<String>().parse().ok())?;
    Some(Some(if is_negative { -cents } else { cents }))
}

/// As in `1,234,567`, or in the Indian `12,34,567`. The groups come last first.
fn is_grouped<'a>(mut groups: impl DoubleEndedIterator<Item = &'a str> + Clone) -> bool {
    groups.next().is_some_and(|last| last.len() == 3 && number::is_digits(last))
        && groups.next_back().is_some_and(|first| {
            let are_of =
                |size| first.len() <= size && groups.clone().all(|it| it.len() == size && number::is_digits(it));
            number::is_digits(first) && !first.starts_with('0') && (are_of(3) || are_of(2))
        })
}

fn too_fine(word: &str) -> Flaw {
    Flaw::about(0, word, "has more than two decimals").with_help("round it to whole cents")
}

fn explain(word: &str) -> Flaw {
    number::explain_in_general(0, word).unwrap_or_else(|| {
        Flaw::about(0, word, "is not an amount").with_help("write at most two decimals, and no currency or exponent")
    })
}
