//! Reads values from text, as people and programs save them. Where the text could mean two things, it says so.

mod literal;
mod number;
mod table;

use specc_jit::{Executable, Image};
use specc_lang::Diagnostic;
use specc_vm::{Notation, Program, Type, Value};

use literal::Dialect;

/// The parameter of a function that a value is read for.
#[derive(Clone, Copy)]
pub struct Parameter<'a> {
    pub program: &'a Program,
    pub ty: Type,
    pub executable: &'a Executable,
    pub index: usize,
}

impl Parameter<'_> {
    pub fn image(self, value: &Value) -> Image {
        self.executable.argument(self.index, value)
    }

    /// The list of all that `read` emits. A long one is far cheaper to make this way than as a value.
    fn list(self, read: impl FnOnce(Emit) -> Result<(), Flaw>) -> Result<Image, Flaw> {
        let mut list = self.executable.list_argument(self.index);
        read(&mut |element| list.push(&element))?;
        Ok(list.finish())
    }
}

/// Takes the elements of a list as they are read.
type Emit<'a> = &'a mut dyn FnMut(Value);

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
    parameter: Parameter,
    as_text: bool,
    notes: &mut Vec<String>,
) -> Result<Image, Diagnostic> {
    let Parameter { program, ty, .. } = parameter;
    let image =
        match (element_type(program, ty), table::Shape::of(program, ty)) {
            (Some(Type::Int), _) if as_text => parameter.list(|emit| {
                text.chars().map(code_point).for_each(emit);
                Ok(())
            }),
            (Some(element), _) if literal::is_bracketed(text) => {
                parameter.list(|emit| literal::read_list(text, program, element, emit))
            }
            (_, Some(shape)) => match literal::read(text, program, ty, Dialect::Source) {
                // Only text in quotes gets here, and a spreadsheet may put a number in quotes too.
                Ok(_) if table::read(text, &shape, &mut drop).is_ok() => {
                    let help = "leave the quotes out; to read the characters, add `--text` as well";
                    Err(Flaw::new(0, "this could be text, or numbers in quotes").with_help(help))
                }
                Ok(value) => Ok(parameter.image(&value)),
                Err(_) => parameter.list(|emit| {
                    let table = table::read(text, &shape, emit)?;
                    let skipped = table.headers.iter();
                    notes.extend(skipped.map(|(line, header)| {
                        format!("skipped line {line} of {name} as a header: {}", excerpt(header))
                    }));
                    // A failed export leaves such a file.
                    notes.extend(table.is_empty.then(|| format!("{name} holds no values, so it is the empty list")));
                    Ok(())
                }),
            },
            _ => literal::read(text, program, ty, Dialect::SourceOrJson).map(|value| parameter.image(&value)),
        };
    image.map_err(|flaw| flaw.diagnose(name, text))
}

/// The element of a list that stands on one line of a stream, written as it would be in a data file.
pub fn element(place: (&str, usize), line: &str, program: &Program, list: Type) -> Result<Value, Diagnostic> {
    let ty = element_type(program, list).expect("it is a list");
    literal::read(line, program, ty, Dialect::SourceOrJson).or_else(|flaw| {
        let mut elements = Vec::new();
        let shape = table::Shape::of(program, list);
        let row = shape.and_then(|shape| table::read(line, &shape, &mut |element| elements.push(element)).ok());
        match (row, &elements[..]) {
            (Some(row), [only]) if row.headers.is_empty() => Ok(only.clone()),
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

fn code_point(character: char) -> Value {
    i64::from(u32::from(character)).into()
}

/// Text from a file, made short and harmless enough for a message.
fn excerpt(text: &str) -> String {
    const LONGEST: usize = 60;
    let shown: String = text.chars().take(LONGEST).map(|it| if it.is_control() { ' ' } else { it }).collect();
    if text.chars().nth(LONGEST).is_some() { shown + "..." } else { shown }
}

#[cfg(test)]
mod tests;
