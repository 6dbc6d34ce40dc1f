//! Reads and writes dates, which are days since 1970-01-01.

use std::fmt;

use jiff::SignedDuration;
use jiff::civil::Date;
use specc_vm::Int;

use super::flaw::{Flaw, Note};
use super::number::{self, is_digits};
use super::spelling::{Doubt, Spelling};

const EPOCH: Date = Date::constant(1970, 1, 1);
const HOURS_IN_A_DAY: i64 = 24;

/// The calendar repeats after so many years and days, which takes it beyond the years that `jiff` knows.
const CYCLE_YEARS: i16 = 400;
const CYCLE_DAYS: i32 = 146_097;

/// The spellings with letters, and ISO 8601 by the week and by the day of the year.
const PATTERNS: [&str; 6] = ["%d %b %Y", "%d %B %Y", "%b %d %Y", "%B %d %Y", "%G W%V %u", "%Y %j"];

/// In ISO 8601, with the name of the month, or with day and month in the order that its column allows.
pub fn read(cell: &str, mut spelling: Spelling) -> Result<Int, Flaw> {
    // Large files have mostly this form.
    if let [_, _, _, _, b'-', _, _, b'-', _, _] = cell.as_bytes()
        && let Ok(date) = cell.parse()
    {
        return Ok(since_epoch(date).into());
    }
    let (written, time) = without_time(cell);
    if time.split(['+', '-']).next().is_some_and(|clock| clock.contains(|it| matches!(it, '1'..='9'))) {
        spelling.note(Note::TimeOfDay);
    }
    let flaw = |problem| Flaw::about(0, cell, problem).with_help("write dates as in 2026-03-31");
    spelling.choose(readings(written)).map(Option::unwrap_or_default).map_err(|doubt| match doubt {
        Doubt::Both => flaw("reads two ways: day and month cannot be told apart"),
        Doubt::Other => flaw("has another order than the dates before it: day and month cannot be told apart"),
        Doubt::Neither if cell.is_empty() || number::is_missing(cell) => number::explain(0, cell),
        Doubt::Neither if !written.as_bytes().windows(4).any(|it| it.iter().all(u8::is_ascii_digit)) => {
            flaw("is not a date with a year of four digits")
        }
        Doubt::Neither => flaw("is not a date"),
    })
}

/// In ISO 8601, which gives a sign to a year that is not of four digits.
pub fn display(days: &Int) -> impl fmt::Display {
    let within = days % CYCLE_DAYS;
    let date = EPOCH.saturating_add(SignedDuration::from_hours(HOURS_IN_A_DAY * i64::from(within)));
    let year = (days - within) / CYCLE_DAYS * CYCLE_YEARS + date.year();
    fmt::from_fn(move |f| {
        match u16::try_from(&year) {
            Ok(year @ ..=9999) => write!(f, "{year:04}")?,
            _ => write!(f, "{year:+07}")?,
        }
        write!(f, "-{:02}-{:02}", date.month(), date.day())
    })
}

fn without_time(cell: &str) -> (&str, &str) {
    let split =
        cell.find(':').and_then(|colon| cell[..colon].rfind(['T', ' ']).filter(|&at| is_digits(&cell[at + 1..colon])));
    split.map_or((cell, ""), |at| (&cell[..at], &cell[at + 1..]))
}

/// With the day before the month, and with the month before the day.
fn readings(written: &str) -> [Option<Int>; 2] {
    let (is_negative, unsigned) = number::sign(written);
    let words = unsigned.split(['-', '/', '.', ',', ' ']).filter(|word| !word.is_empty());
    let mut parts = words.clone();
    let only = match std::array::from_fn(|_| parts.next()) {
        [Some(year), Some(month), Some(day), None] if year.len() >= 4 && is_digits(year) && is_digits(month) => {
            days(is_negative, year, month, day)
        }
        _ if unsigned != written => None,
        [Some(one), Some(other), Some(year), None] if year.len() == 4 && is_digits(one) && is_digits(other) => {
            return [days(false, year, other, one), days(false, year, one, other)];
        }
        [Some(all), None, ..] if all.len() == 8 && is_digits(all) => days(false, &all[..4], &all[4..6], &all[6..]),
        [_, None, ..] => None,
        [Some(year), Some(day), None, _] if year.len() != 4 || day.len() != 3 => None,
        _ => {
            let spaced = words.collect::<Vec<_>>().join(" ");
            let date = PATTERNS.iter().find_map(|pattern| Date::strptime(pattern, &spaced).ok());
            date.filter(|date| date.year() >= 1000).map(|date| since_epoch(date).into())
        }
    };
    [only.clone(), only]
}

pub fn days(is_negative: bool, year: &str, month: &str, day: &str) -> Option<Int> {
    let year = year.parse::<i64>().map(Int::from).or_else(|_| year.parse()).ok()?;
    let year = if is_negative { -year } else { year };
    let within = &year % CYCLE_YEARS;
    let date = Date::new(within, month.parse().ok()?, day.parse().ok()?).ok()?;
    Some((year - within) / CYCLE_YEARS * CYCLE_DAYS + since_epoch(date))
}

fn since_epoch(date: Date) -> i64 {
    date.duration_since(EPOCH).as_hours() / HOURS_IN_A_DAY
}
