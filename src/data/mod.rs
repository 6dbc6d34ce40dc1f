//! Reads values from text, as people and programs save them. Where the text could mean two things, it says so.

mod header;
mod literal;
mod number;
mod table;

use specc_jit::{Executable, Image};
use specc_lang::Diagnostic;
use specc_vm::{Notation, Program, Type, Value};

use literal::Dialect;
use table::{Shape, Table};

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
    fn list<T>(self, read: impl FnOnce(Emit) -> Result<T, Flaw>) -> Result<(Image, T), Flaw> {
        let mut list = self.executable.list_argument(self.index);
        let outcome = read(&mut |element| list.push(&element))?;
        Ok((list.finish(), outcome))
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
    let read = match element_type(parameter.program, parameter.ty) {
        Some(Type::Int) if as_text => parameter.list(|emit| {
            text.chars().map(code_point).for_each(emit);
            Ok(Table::default())
        }),
        Some(element) => list(text, parameter, element),
        None => single(text, parameter.program, parameter.ty).map(|(value, table)| (parameter.image(&value), table)),
    };
    let (image, Table { is_empty, headers }) = read.map_err(|flaw| match specc_lang::refuse_binary(name, text) {
        Ok(()) => flaw.diagnose(name, text),
        Err(error) => error.with_help("unpack an archive first, and save a spreadsheet as CSV"),
    })?;
    notes
        .extend(headers.iter().map(|(line, it)| format!("skipped line {line} of {name} as a header: {}", excerpt(it))));
    // A failed export leaves such a file.
    notes.extend(is_empty.then(|| format!("{name} holds no values, so it is the empty list")));
    Ok(image)
}

fn list<'a>(text: &'a str, parameter: Parameter, element: Type) -> Result<(Image, Table<'a>), Flaw> {
    let (program, opening) = (parameter.program, literal::opening(text));
    if opening == Some('{') {
        return Err(Flaw::new(text.find('{').unwrap_or(0), "a list does not start with `{`")
            .with_help("write it in `[ ]`, and take it out of any JSON object around it"));
    }
    let whole = if opening == Some('[') {
        parameter.list(|emit| literal::read_list(text, program, element, emit).map(|()| Table::default()))
    } else {
        let value = literal::read(text, program, parameter.ty, Dialect::Source);
        value.map(|value| (parameter.image(&value), Table::default()))
    };
    let shape = Shape::of(program, element).filter(|_| opening != Some('['));
    match (whole, shape.map(|shape| parameter.list(|emit| table::read(text, &shape, emit)))) {
        // Only text in quotes is both, and a spreadsheet may put a number in quotes too.
        (Ok(_), Some(Ok(_))) => Err(Flaw::new(0, "this could be text, or numbers in quotes")
            .with_help("leave the quotes out; to read the characters, add `--text` as well")),
        (Ok(read), _) | (_, Some(Ok(read))) => Ok(read),
        (Err(flaw), None) | (_, Some(Err(flaw))) => one_to_a_line(text, parameter, element).unwrap_or(Err(flaw)),
    }
}

/// Elements with parts, as in JSON Lines. Gives nothing unless there are several lines and the first is one.
fn one_to_a_line<'a>(text: &str, parameter: Parameter, element: Type) -> Option<Result<(Image, Table<'a>), Flaw>> {
    let mut values = text.lines().filter(|line| literal::opening(line).is_some()).map(|line| {
        let value = literal::read(line, parameter.program, element, Dialect::SourceOrJson);
        value.map_err(|flaw| Flaw { at: offset(text, line) + flaw.at, ..flaw })
    });
    let mut first = values.clone();
    let fits = matches!(element, Type::Data(_)) && first.next()?.is_ok() && first.next().is_some();
    fits.then(|| parameter.list(|emit| values.try_for_each(|value| value.map(&mut *emit)).map(|()| Table::default())))
}

/// A value, which may also be written as the only row of a table.
fn single<'a>(text: &'a str, program: &Program, ty: Type) -> Result<(Value, Table<'a>), Flaw> {
    literal::read(text, program, ty, Dialect::SourceOrJson).map(|value| (value, Table::default())).or_else(|flaw| {
        let Some(shape) = Shape::of(program, ty).filter(|_| !matches!(literal::opening(text), Some('[' | '('))) else {
            return Err(flaw);
        };
        let mut rows = Vec::new();
        let table = match table::read(text, &shape, &mut |row| rows.push(row)) {
            // Where there are only words, the first of them is at fault.
            Err(_) if !text.contains(char::is_numeric) => return Err(flaw),
            table => table?,
        };
        <[Value; 1]>::try_from(rows).map(|[only]| (only, table)).map_err(|_| flaw)
    })
}

/// The element of a list that stands on one line of a stream, written as it would be in a data file.
pub fn element(place: (&str, usize), line: &str, program: &Program, list: Type) -> Result<Value, Diagnostic> {
    let ty = element_type(program, list).expect("it is a list");
    single(line, program, ty).map(|(value, _)| value).map_err(|flaw| {
        let mut error = Diagnostic::new(format!("line {}: {}", place.1, flaw.message));
        error.help = flaw.help.map(str::to_owned);
        on_line(place, line, error)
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

/// Where a part of the text starts.
fn offset(text: &str, part: &str) -> usize {
    part.as_ptr().addr() - text.as_ptr().addr()
}

fn truth(cell: &str) -> Option<Value> {
    cell.to_ascii_lowercase().parse().ok().map(Value::Bool)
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
