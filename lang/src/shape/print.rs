//! Prints values as source. Nothing here recurses, so a value may be of any depth.

use std::fmt::{self, Formatter, Write};

use dashu_int::ops::UnsignedAbs;
use jiff::civil::{Date, date};
use specc_vm::{Int, Value};

use super::{Shape, ShapeId, Shapes};

/// What remains to be printed.
enum Piece<'a> {
    Text(&'a str),
    Value(&'a Value, ShapeId),
    /// The rest of a list after a separator, and its closing bracket.
    Elements(&'a Value, ShapeId, &'static str),
}

impl Shapes {
    /// A value on one line, as an expression that gives it.
    pub fn display<'a>(&'a self, value: &'a Value, shape: ShapeId) -> impl fmt::Display + 'a {
        fmt::from_fn(move |f| {
            let mut pending = vec![Piece::Value(value, shape)];
            while let Some(piece) = pending.pop() {
                match piece {
                    Piece::Text(text) => f.write_str(text)?,
                    Piece::Value(value, shape) => self.start(f, value, shape, &mut pending)?,
                    Piece::Elements(list, element, separator) => match fields(list) {
                        [head, tail] => {
                            f.write_str(separator)?;
                            pending.extend([Piece::Elements(tail, element, ", "), Piece::Value(head, element)]);
                        }
                        _ => f.write_str("]")?,
                    },
                }
            }
            Ok(())
        })
    }

    /// Prints a value as far as its first part, and leaves the rest pending.
    fn start<'a>(&'a self, f: &mut Formatter, value: &'a Value, id: ShapeId, rest: &mut Vec<Piece<'a>>) -> fmt::Result {
        let mut open = |f: &mut Formatter, name: &str, field: &dyn Fn(usize) -> (Option<&'a str>, ShapeId)| {
            f.write_str(name)?;
            if fields(value).is_empty() {
                return Ok(());
            }
            rest.push(Piece::Text(")"));
            for (index, part) in fields(value).iter().enumerate().rev() {
                let (label, shape) = field(index);
                rest.push(Piece::Value(part, shape));
                rest.extend(label.into_iter().flat_map(|label| [Piece::Text(": "), Piece::Text(label)]));
                rest.extend((index > 0).then_some(Piece::Text(", ")));
            }
            f.write_str("(")
        };
        match (&self[id], value) {
            (Shape::Date, Value::Int(days)) => match civil(days) {
                Some(it) => write!(f, "{}({}, {}, {})", self.date_name, it.year(), it.month(), it.day()),
                None => write!(f, "{days}"),
            },
            (Shape::Cents, Value::Int(cents)) => {
                let (sign, size) = (if *cents < Int::ZERO { "-" } else { "" }, cents.unsigned_abs());
                write!(f, "{sign}{}.{:02}", &size / 100u8, &size % 100u8)
            }
            (_, Value::Int(int)) => match i64::try_from(int) {
                Ok(small) => write!(f, "{small}"),
                Err(_) => write!(f, "{int}"),
            },
            (Shape::Text, _) => text(f, value),
            (Shape::List(element), _) => {
                rest.push(Piece::Elements(value, *element, ""));
                f.write_str("[")
            }
            (Shape::Tuple(parts), _) => open(f, "", &|index| (None, parts[index])),
            (Shape::Option(content), Value::Data(data)) => {
                open(f, &self.option_names[data.tag() as usize], &|_| (None, *content))
            }
            (Shape::Data { variants, .. }, Value::Data(data)) => {
                let variant = &variants[data.tag() as usize];
                open(f, &variant.name, &|index| (variant.fields[index].name.as_deref(), variant.fields[index].shape))
            }
            _ => write!(f, "{value:?}"),
        }
    }
}

fn fields(value: &Value) -> &[Value] {
    value.as_data().map_or(&[], |data| data.fields())
}

fn elements(list: &Value) -> impl Iterator<Item = &Value> {
    std::iter::successors(Some(list), |list| fields(list).get(1)).filter_map(|list| fields(list).first())
}

fn civil(days: &Int) -> Option<Date> {
    let span = jiff::Span::new().try_days(i64::try_from(days).ok()?).ok()?;
    date(1970, 1, 1).checked_add(span).ok()
}

/// In quotes, unless it holds a number that is no character.
fn text(f: &mut Formatter, list: &Value) -> fmt::Result {
    let character = |element: &Value| char::from_u32(u32::try_from(element.as_int()?).ok()?);
    if !elements(list).all(|element| character(element).is_some()) {
        f.write_char('[')?;
        for (index, element) in elements(list).enumerate() {
            write!(f, "{}{element:?}", if index > 0 { ", " } else { "" })?;
        }
        return f.write_char(']');
    }
    f.write_char('"')?;
    for character in elements(list).filter_map(character) {
        // What cannot be seen is spelled out, so that text cannot steer a terminal.
        let is_invisible = matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{feff}');
        if is_invisible || character.is_control() || matches!(character, '"' | '\\') {
            write!(f, "{}", character.escape_default())?;
        } else {
            f.write_char(character)?;
        }
    }
    f.write_char('"')
}
