//! Writes a value as JSON. Nothing here recurses, so it may be of any depth.

use std::fmt::{self, Write};

use specc_lang::{Shape, ShapeId, Shapes};
use specc_vm::Value;

use crate::data::{date, shape};

/// What remains to be written.
enum Piece<'a> {
    Text(&'static str),
    Key(&'a str),
    Value(&'a Value, ShapeId),
    /// The rest of a list after `separator`, and its closing bracket.
    Elements {
        list: &'a Value,
        element: ShapeId,
        separator: &'static str,
    },
}

pub fn write(out: &mut impl Write, shapes: &Shapes, shape: ShapeId, value: &Value) -> fmt::Result {
    let mut pending = vec![Piece::Value(value, shape)];
    while let Some(piece) = pending.pop() {
        match piece {
            Piece::Text(text) => out.write_str(text)?,
            Piece::Key(name) => write!(out, "\"{name}\":")?,
            Piece::Value(value, id) => begin(out, shapes, id, value, &mut pending)?,
            Piece::Elements { list, element, separator } => match shape::fields(list) {
                [head, tail] => {
                    out.write_str(separator)?;
                    pending.push(Piece::Elements { list: tail, element, separator: "," });
                    pending.push(Piece::Value(head, element));
                }
                _ => out.write_str("]")?,
            },
        }
    }
    Ok(())
}

/// Writes a simple value, or the opening of one that has parts.
fn begin<'a>(
    out: &mut impl Write,
    shapes: &'a Shapes,
    id: ShapeId,
    value: &'a Value,
    pending: &mut Vec<Piece<'a>>,
) -> fmt::Result {
    let fields = shape::fields(value);
    match (&shapes[id], value) {
        (Shape::Text, _) if let Ok(text) = shape::text(value) => write!(out, "{}", serde_json::Value::String(text)),
        (Shape::Date, Value::Int(days)) => write!(out, "\"{}\"", date::display(days)),
        (&Shape::List(element), _) => {
            pending.push(Piece::Elements { list: value, element, separator: "" });
            out.write_str("[")
        }
        (Shape::Option(_), _) if fields.is_empty() => out.write_str("null"),
        (&Shape::Option(inner), _) => {
            // One `null` cannot say which of two options is `None`.
            let (open, close) = if matches!(shapes[inner], Shape::Option(_)) { ("{\"Some\":", "}") } else { ("", "") };
            pending.extend([Piece::Text(close), Piece::Value(&fields[0], inner)]);
            out.write_str(open)
        }
        (Shape::Tuple(parts), _) => out.write_str(schedule(pending, fields, false, |index| (None, parts[index]))),
        (Shape::Data { variants, .. }, Value::Data(data)) => {
            let variant = &variants[data.tag() as usize];
            if fields.is_empty() {
                return write!(out, "\"{}\"", variant.name);
            } else if variants.len() > 1 {
                write!(out, "{{\"{}\":", variant.name)?;
                pending.push(Piece::Text("}"));
            }
            let field = |index: usize| (variant.fields[index].name.as_deref(), variant.fields[index].shape);
            out.write_str(schedule(pending, fields, shape::is_named(variant), field))
        }
        // Numbers, amounts, truth values and lists of code points are JSON as source writes them.
        _ => write!(out, "{}", shapes.display(value, id)),
    }
}

/// Gives the opening bracket.
fn schedule<'a>(
    pending: &mut Vec<Piece<'a>>,
    values: &'a [Value],
    is_object: bool,
    field: impl Fn(usize) -> (Option<&'a str>, ShapeId),
) -> &'static str {
    pending.push(Piece::Text(if is_object { "}" } else { "]" }));
    for (index, value) in values.iter().enumerate().rev() {
        let (name, shape) = field(index);
        pending.push(Piece::Value(value, shape));
        pending.extend(name.filter(|_| is_object).map(Piece::Key));
        pending.extend((index > 0).then_some(Piece::Text(",")));
    }
    if is_object { "{" } else { "[" }
}
