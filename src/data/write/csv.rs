//! Writes rows as CSV, with the fewest quotes that let them be read back.

use std::fmt::Write;

use specc_lang::Shape;
use specc_vm::Value;

use super::Capped;
use crate::data::layout::{Column, Form, Layout};
use crate::data::rows::is_formula;
use crate::data::{date, shape};
use crate::{Error, Limit, Result};

pub struct Writer<'f> {
    layout: Layout<'f>,
    /// Something other than spaces has been written, by which a reader knows that the file is a table.
    has_begun: bool,
}

impl<'f> Writer<'f> {
    /// Fails with the reason why such rows would not read back.
    pub fn new(layout: Layout<'f>, is_stream: bool) -> std::result::Result<Writer<'f>, &'static str> {
        let Column { is_optional, content, .. } = layout.columns[0];
        if layout.is_ragged() && is_optional && layout.columns[0].is_text() {
            Err("a row of one `None` would look like an empty row")
        } else if layout.is_ragged() && is_stream && Layout::of(layout.shapes, content, false).form != Form::Cell {
            Err("each result of the stream would be a table of its own")
        } else {
            Ok(Writer { layout, has_begun: false })
        }
    }

    pub fn write<'v>(&mut self, out: &mut Capped, rows: impl IntoIterator<Item = &'v Value>) -> Result<()> {
        let full = |_| Limit::Memory;
        if self.layout.is_named() && !std::mem::replace(&mut self.has_begun, true) {
            let names: Vec<_> = self.layout.columns.iter().filter_map(|column| column.name).collect();
            writeln!(out, "{}", names.join(",")).map_err(full)?;
        }
        for row in rows {
            let start = out.text.len();
            let count = match self.layout.form {
                Form::Cell => self.cells(out, [row])?,
                Form::Fields => self.cells(out, shape::fields(row))?,
                Form::List => self.cells(out, shape::elements(row))?,
            };
            // A blank line is a row only where it is a `None`, a bare text, or an empty list of what may be empty itself.
            let column = &self.layout.columns[0];
            let may_be_blank = match self.layout.form {
                Form::List => count == 0 && column.may_be_empty,
                _ => column.is_optional || self.layout.is_text(),
            };
            out.write_str(if out.text.len() == start && !may_be_blank { "\"\"\n" } else { "\n" }).map_err(full)?;
            self.has_begun |= !out.text[start..].trim().is_empty();
        }
        Ok(())
    }

    /// Gives their number.
    fn cells<'v>(&self, out: &mut Capped, values: impl IntoIterator<Item = &'v Value>) -> Result<usize> {
        let mut count = 0;
        for (value, column) in values.into_iter().zip(self.layout.columns.iter().cycle()) {
            let separator = if count == 0 { "" } else { "," };
            let written = match self.content(value, column, out.room)? {
                None => out.write_str(separator),
                Some(text) if self.needs_quotes(&text, column, count) => {
                    write!(out, "{separator}\"{}\"", text.replace('"', "\"\""))
                }
                Some(text) => out.write_str(separator).and_then(|()| out.write_str(&text)),
            };
            written.map_err(|_| Limit::Memory)?;
            count += 1;
        }
        Ok(count)
    }

    /// There is none for a `None`.
    fn content(&self, value: &Value, column: &Column, room: usize) -> Result<Option<String>> {
        let Some(value) = (if column.is_optional { shape::fields(value).first() } else { Some(value) }) else {
            return Ok(None);
        };
        Ok(Some(match (column.shape, value) {
            (Shape::Text, _) => {
                let text = shape::text(value).map_err(|code| {
                    let message = format!("CSV cannot hold a text with {code:?} in it, which is no character");
                    Error::with_help(message, "use `--format json`")
                })?;
                if is_formula(&text) { format!("'{text}") } else { text }
            }
            (Shape::Date, Value::Int(days)) => date::display(days).to_string(),
            _ => {
                let mut cell = Capped { text: String::new(), room };
                write!(cell, "{}", self.layout.shapes.display(value, column.content)).map_err(|_| Limit::Memory)?;
                cell.text
            }
        }))
    }

    fn needs_quotes(&self, text: &str, column: &Column, position: usize) -> bool {
        // Without a header, it is the rows that tell a reader the separator, and that the file is no printed value.
        let misleads = || {
            let opening = text.trim_start();
            let is_like_a_value = opening.starts_with(['[', '{', '/', '`', '\u{feff}', '\0'])
                || opening.contains('(')
                || column.is_optional && ["None", "null"].iter().any(|word| opening.starts_with(word));
            text.contains([';', '\t']) || !self.has_begun && position == 0 && is_like_a_value
        };
        text.contains([',', '"', '\n', '\r'])
            || text.is_empty() && column.is_optional
            || !self.layout.is_named() && misleads()
    }
}
