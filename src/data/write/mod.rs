//! Writes results. What is written in any format reads back as the same value.

mod csv;
mod json;

use std::fmt::{self, Write};

use specc_lang::{Shape, ShapeId, Shapes};
use specc_vm::Value;

use super::layout::Layout;
use super::shape;
use crate::{Error, Limit, Limits, Result};

/// How a result is written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Format {
    /// As source, on one line.
    #[default]
    Spec,
    Csv,
    /// On one line.
    Json,
}

/// Writes the results of one function in one format.
pub struct Writer<'f> {
    shapes: &'f Shapes,
    shape: ShapeId,
    style: Style<'f>,
}

enum Style<'f> {
    Spec,
    Json,
    /// The elements of a result are rows.
    Table(csv::Writer<'f>),
    /// A result is a row.
    Row(csv::Writer<'f>),
}

/// Sharing lets a small value have an enormous text, so there is a limit on it.
struct Capped {
    text: String,
    room: usize,
}

impl<'f> Writer<'f> {
    /// In a stream, the results together are one table.
    pub(crate) fn new(shapes: &'f Shapes, shape: ShapeId, format: Format, is_stream: bool) -> Result<Writer<'f>> {
        let rows = |id| {
            csv::Writer::new(Layout::of(shapes, id, false), is_stream).map_err(|reason| {
                let message = format!("CSV cannot hold `{}`: {reason}", shapes.type_name(shape));
                Error::with_help(message, "use `--format json`")
            })
        };
        let style = match (format, &shapes[shape]) {
            (Format::Spec, _) => Style::Spec,
            (Format::Json, _) => Style::Json,
            (Format::Csv, &Shape::List(element)) if !is_stream => Style::Table(rows(element)?),
            (Format::Csv, _) => Style::Row(rows(shape)?),
        };
        Ok(Writer { shapes, shape, style })
    }

    /// The text of the next result. That of CSV is whole lines, with the header first, and any other has no line end.
    ///
    /// It fails at the limit on memory, and for CSV if a text holds a number that is no character.
    pub fn write(&mut self, result: &Value, limits: &Limits) -> Result<String> {
        let mut out = Capped::new(limits);
        match &mut self.style {
            Style::Spec => return Ok(show(self.shapes, self.shape, result, limits)?),
            Style::Json => json::write(&mut out, self.shapes, self.shape, result).map_err(|_| Limit::Memory)?,
            Style::Table(writer) => writer.write(&mut out, shape::elements(result))?,
            Style::Row(writer) => writer.write(&mut out, [result])?,
        }
        Ok(out.text)
    }
}

/// A value as source.
pub fn show(shapes: &Shapes, shape: ShapeId, value: &Value, limits: &Limits) -> std::result::Result<String, Limit> {
    let mut out = Capped::new(limits);
    write!(out, "{}", shapes.display(value, shape)).map_err(|_| Limit::Memory)?;
    Ok(out.text)
}

impl Capped {
    fn new(limits: &Limits) -> Capped {
        Capped { text: String::new(), room: limits.memory }
    }
}

impl Write for Capped {
    fn write_str(&mut self, more: &str) -> fmt::Result {
        self.room = self.room.checked_sub(more.len()).ok_or(fmt::Error)?;
        self.text.write_str(more)
    }
}
