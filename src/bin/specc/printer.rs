//! Turns results into text, in the format that the user has chosen.

use specc::{Format, Function, Limits, Result, Value, Writer};

use crate::report::Style;

pub struct Printer<'f> {
    pub function: &'f Function,
    /// There is none unless a format is chosen.
    writer: Option<Writer<'f>>,
    limits: Limits,
    is_json: bool,
}

pub struct Printed {
    /// For standard output. Within the object of `--json` it is source, whatever the format.
    pub text: String,
    /// What the object of `--json` has beside that, if a format is chosen.
    pub formatted: Option<String>,
}

impl<'f> Printer<'f> {
    /// Fails if the format cannot hold the results, so it is made before they are worked out.
    pub fn new(function: &'f Function, format: Option<Format>, limits: Limits, style: Style) -> Result<Printer<'f>> {
        Ok(Printer::with(function, format.map(|format| function.writer(format)).transpose()?, limits, style))
    }

    pub fn with(function: &'f Function, writer: Option<Writer<'f>>, limits: Limits, style: Style) -> Printer<'f> {
        Printer { function, writer, limits, is_json: style.json }
    }

    pub fn print(&mut self, result: &Value) -> Result<Printed> {
        Ok(match self.writer.as_mut().map(|writer| writer.write(result, &self.limits)).transpose()? {
            Some(text) if !self.is_json => Printed { text, formatted: None },
            formatted => Printed { text: self.function.show(result, &self.limits)?, formatted },
        })
    }
}
