//! Reads values from text, as people and programs save them. Where the text could mean two things, it says so.

mod literal;
mod number;
mod table;

use specc_lang::Diagnostic;
use specc_vm::{Data, Notation, Program, Type, Value};

use literal::Dialect;

/// Something wrong with the text, at an offset in it.
#[derive(Debug)]
struct Flaw {
    at: usize,
    message: String,
    help: Option<&'static str>,
}

impl Flaw {
    fn new(at: usize, message: impl Into<String>) -> Flaw {
        Flaw { at, message: message.into(), help: None }
    }

    fn with_help(self, help: &'static str) -> Flaw {
        Flaw { help: Some(help), ..self }
    }

    fn diagnose(self, name: &str, text: &str) -> Diagnostic {
        let mut diagnostic = Diagnostic::in_text(name, text, self.at, self.message);
        diagnostic.help = self.help.map(str::to_owned);
        diagnostic
    }
}

/// A value exactly as source writes it.
pub fn literal(name: &str, text: &str, program: &Program, ty: Type) -> Result<Value, Diagnostic> {
    literal::read(text, program, ty, Dialect::Source).map_err(|flaw| flaw.diagnose(name, text))
}

/// A value in source syntax, in JSON or in columns. What is skipped is mentioned in `notes`.
pub fn file(
    name: &str,
    text: &str,
    program: &Program,
    ty: Type,
    as_text: bool,
    notes: &mut Vec<String>,
) -> Result<Value, Diagnostic> {
    if as_text && element_type(program, ty) == Some(Type::Int) {
        return Ok(code_points(text.chars()));
    }
    let value =
        match table::Shape::of(program, ty) {
            Some(shape) if !literal::is_bracketed(text) => match literal::read(text, program, ty, Dialect::Source) {
                // Only text in quotes gets here, and a spreadsheet may put a number in quotes too.
                Ok(_) if table::read(text, &shape).is_ok() => {
                    let help = "leave the quotes out; to read the characters, add `--text` as well";
                    Err(Flaw::new(0, "this could be text, or numbers in quotes").with_help(help))
                }
                Ok(value) => Ok(value),
                Err(_) => table::read(text, &shape).map(|table| {
                    let skipped = table.headers.iter();
                    notes.extend(skipped.map(|(line, header)| {
                        format!("skipped line {line} of {name} as a header: {}", excerpt(header))
                    }));
                    // A failed export leaves such a file.
                    if table.value == Value::list([]) {
                        notes.push(format!("{name} holds no values, so it is the empty list"));
                    }
                    table.value
                }),
            },
            _ => literal::read(text, program, ty, Dialect::SourceOrJson),
        };
    value.map_err(|flaw| flaw.diagnose(name, text))
}

/// The element of a list that stands on one line of a stream, written as it would be in a data file.
pub fn element(place: (&str, usize), line: &str, program: &Program, list: Type) -> Result<Value, Diagnostic> {
    let ty = element_type(program, list).expect("it is a list");
    literal::read(line, program, ty, Dialect::SourceOrJson).or_else(|flaw| {
        let row = table::Shape::of(program, list).and_then(|shape| table::read(line, &shape).ok());
        match row.as_ref().filter(|row| row.headers.is_empty()).and_then(|row| row.value.as_data()).map(Data::fields) {
            Some([only, Value::Data(rest)]) if rest.fields().is_empty() => Ok(only.clone()),
            _ => {
                let mut error = Diagnostic::new(format!("line {}: {}", place.1, flaw.message));
                error.help = flaw.help.map(str::to_owned);
                Err(on_line(place, line, error))
            }
        }
    })
}

/// Points an error at a line of a stream, of which nothing else is kept.
pub fn on_line((name, number): (&str, usize), line: &str, error: Diagnostic) -> Diagnostic {
    let mut located = Diagnostic::in_text(name, &("\n".repeat(number - 1) + line), number - 1, error.message);
    located.help = error.help;
    located
}

pub fn element_type(program: &Program, list: Type) -> Option<Type> {
    let Type::Data(id) = list else { return None };
    (program[id].notation == Notation::List).then(|| program[id].constructors[1].fields[0])
}

fn code_points(text: impl DoubleEndedIterator<Item = char>) -> Value {
    Value::list(text.map(|character| Value::from(i64::from(u32::from(character)))))
}

/// Text from a file, made short and harmless enough for a message.
fn excerpt(text: &str) -> String {
    const LONGEST: usize = 60;
    let shown: String = text.chars().take(LONGEST).map(|it| if it.is_control() { ' ' } else { it }).collect();
    if text.chars().nth(LONGEST).is_some() { shown + "..." } else { shown }
}

#[cfg(test)]
mod tests;
