//! Reads a value of a known type from source syntax or JSON. Nothing here recurses, so it may be of any depth.

use specc_vm::{Data, Notation, Program, Tag, Type, Value};

use super::{Emit, Flaw, code_point, element_type, excerpt, number, table};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Dialect {
    Source,
    /// Also arrays for tuples, and numbers in quotes.
    SourceOrJson,
}

/// A value whose closing bracket is still to come.
struct Open<'p> {
    parts: Parts<'p>,
    close: char,
    /// Where its parts start among those that have been read.
    first: usize,
}

enum Parts<'p> {
    Elements(Type),
    Fields(Tag, &'p [Type]),
}

struct Reader<'a> {
    text: &'a str,
    rest: &'a str,
    program: &'a Program,
    dialect: Dialect,
    open: Vec<Open<'a>>,
    read: Vec<Value>,
}

/// The first character that counts.
pub fn opening(text: &str) -> Option<char> {
    after_blanks(text).chars().next()
}

pub fn read(text: &str, program: &Program, ty: Type, dialect: Dialect) -> Result<Value, Flaw> {
    let mut reader = Reader::new(text, program, dialect);
    let value = reader.value(ty)?;
    reader.end().map(|()| value)
}

/// Reads text whose [`opening`] is `[` as a list, in either dialect.
pub fn read_list(text: &str, program: &Program, element: Type, emit: Emit) -> Result<(), Flaw> {
    let mut reader = Reader::new(text, program, Dialect::SourceOrJson);
    let mut separated = reader.eat('[');
    while !reader.eat(']') {
        if !separated {
            return Err(reader.expected("`,` or `]`"));
        }
        emit(reader.value(element)?);
        separated = reader.eat(',');
    }
    reader.end()
}

/// Skips spaces, comments and the fences of a Markdown block.
fn after_blanks(mut text: &str) -> &str {
    loop {
        text = text.trim_start();
        if text.starts_with("//") || text.starts_with("```") {
            text = text.split_once('\n').map_or("", |(_, rest)| rest);
        } else if let Some((_, rest)) = text.strip_prefix("/*").and_then(|comment| comment.split_once("*/")) {
            text = rest;
        } else {
            return text;
        }
    }
}

impl<'a> Reader<'a> {
    fn new(text: &'a str, program: &'a Program, dialect: Dialect) -> Reader<'a> {
        Reader { text, rest: after_blanks(text), program, dialect, open: Vec::new(), read: Vec::new() }
    }

    fn value(&mut self, ty: Type) -> Result<Value, Flaw> {
        let mut wanted = Some(ty);
        while let Some(ty) = wanted {
            self.begin(ty)?;
            wanted = self.next_part()?;
        }
        Ok(self.read.pop().expect("nothing is open, so the value is complete"))
    }

    fn end(&self) -> Result<(), Flaw> {
        if self.rest.is_empty() { Ok(()) } else { Err(self.expected("nothing more")) }
    }

    fn offset(&self) -> usize {
        self.text.len() - self.rest.len()
    }

    fn skip(&mut self, bytes: usize) {
        self.rest = after_blanks(&self.rest[bytes..]);
    }

    fn eat(&mut self, mark: char) -> bool {
        let found = self.rest.starts_with(mark);
        if found {
            self.skip(mark.len_utf8());
        }
        found
    }

    fn word(&self) -> &'a str {
        let ends = |it: char| it.is_whitespace() || matches!(it, ',' | '(' | ')' | '[' | ']' | '{' | '}');
        &self.rest[..self.rest.find(ends).unwrap_or(self.rest.len())]
    }

    fn expected(&self, wanted: &str) -> Flaw {
        let found = match (self.word(), self.rest.chars().next()) {
            (_, None) => "the end".to_owned(),
            ("", Some(mark)) => format!("`{mark}`"),
            (word, _) => format!("`{}`", excerpt(word)),
        };
        Flaw::new(self.offset().min(self.text.trim_end().len()), format!("expected {wanted}, found {found}"))
    }

    /// Reads a simple value, or the opening of one that has parts.
    fn begin(&mut self, ty: Type) -> Result<(), Flaw> {
        let (program, word) = (self.program, self.word());
        let mismatch = |reader: &Self| reader.expected(&format!("`{}`", program.type_name(ty)));
        let (parts, close) = match ty {
            Type::Int if self.rest.starts_with('\'') => {
                let at = self.offset();
                let [character] = self.quoted('\'')?[..] else { return Err(Flaw::new(at, "expected one character")) };
                return self.simple(code_point(character), "");
            }
            Type::Int if !word.is_empty() => {
                self.refuse_thousands(word)?;
                let unquoted = word.strip_prefix('"').and_then(|word| word.strip_suffix('"'));
                let digits = unquoted.filter(|_| self.dialect == Dialect::SourceOrJson).unwrap_or(word);
                return self.simple(number::parse(digits).ok_or_else(|| number::explain(self.offset(), digits))?, word);
            }
            Type::Bool => return self.simple(Value::Bool(word.parse().map_err(|_| mismatch(self))?), word),
            Type::Data(id) => match (program[id].notation, element_type(program, ty)) {
                (_, Some(Type::Int)) if self.rest.starts_with('"') => {
                    let text = self.quoted('"')?;
                    return self.simple(Value::list(text.into_iter().map(code_point)), "");
                }
                (_, Some(element)) if self.eat('[') => (Parts::Elements(element), ']'),
                (Notation::Tuple, _) if self.eat('(') => (Parts::Fields(0, &program[id].constructors[0].fields), ')'),
                (Notation::Tuple, _) if self.dialect == Dialect::SourceOrJson && self.eat('[') => {
                    (Parts::Fields(0, &program[id].constructors[0].fields), ']')
                }
                (Notation::Named, _) => {
                    let mut constructors = program[id].constructors.iter().zip(0..);
                    let (constructor, tag) =
                        constructors.find(|(it, _)| it.name == word).ok_or_else(|| mismatch(self))?;
                    if constructor.fields.is_empty() {
                        return self.simple(Value::data(tag, Vec::new()), word);
                    }
                    self.skip(word.len());
                    if !self.eat('(') {
                        return Err(self.expected(&format!("the fields of `{word}`")));
                    }
                    (Parts::Fields(tag, &constructor.fields), ')')
                }
                _ => return Err(mismatch(self)),
            },
            Type::Int | Type::Opaque(_) => return Err(mismatch(self)),
        };
        self.open.push(Open { parts, close, first: self.read.len() });
        Ok(())
    }

    fn refuse_thousands(&self, word: &str) -> Result<(), Flaw> {
        if !word.starts_with('0') || self.dialect == Dialect::Source {
            return Ok(());
        }
        let Some(before) = self.text[..self.offset()].strip_suffix(',') else { return Ok(()) };
        let start = before.trim_end_matches(|it: char| it.is_ascii_digit()).len();
        if start < before.len() && table::is_split_number(self.text, before.len(), word) {
            return Err(number::ambiguous(start, &self.text[start..self.offset() + word.len()]));
        }
        Ok(())
    }

    fn simple(&mut self, value: Value, word: &str) -> Result<(), Flaw> {
        self.skip(word.len());
        self.read.push(value);
        Ok(())
    }

    /// Closes what is complete, and gives the type of the part that comes next, if any does.
    fn next_part(&mut self) -> Result<Option<Type>, Flaw> {
        while let Some(Open { parts, close, first }) = self.open.pop() {
            let count = self.read.len() - first;
            let separated = count == 0 || self.eat(',');
            let (next, complete) = match parts {
                Parts::Elements(ty) => (Some(ty), true),
                Parts::Fields(_, types) => (types.get(count).copied(), count == types.len()),
            };
            if complete && self.eat(close) {
                let read = self.read.drain(first..);
                let value = match parts {
                    Parts::Elements(_) => Value::list(read),
                    Parts::Fields(tag, _) => Value::Data(Data::new(tag, read)),
                };
                self.read.push(value);
            } else if separated && next.is_some() {
                self.open.push(Open { parts, close, first });
                return Ok(next);
            } else {
                let wanted = [next.map(|_| "`,`".to_owned()), complete.then(|| format!("`{close}`"))];
                return Err(self.expected(&wanted.into_iter().flatten().collect::<Vec<_>>().join(" or ")));
            }
        }
        Ok(None)
    }

    /// The characters between two quotes, with the escapes of source or of JSON.
    fn quoted(&mut self, quote: char) -> Result<Vec<char>, Flaw> {
        let mut escaped = false;
        let closes = |it| !std::mem::replace(&mut escaped, false) && { (escaped = it == '\\', it == quote).1 };
        let length =
            self.rest[1..].find(closes).ok_or_else(|| Flaw::new(self.offset(), "this quote is never closed"))?;
        let written = &self.rest[..length + 2];
        let text = specc_lang::unquote(written).or_else(|| serde_json::from_str(written).ok());
        let text = text.ok_or_else(|| Flaw::new(self.offset(), "this holds an unknown escape"))?;
        self.skip(written.len());
        Ok(text.chars().collect())
    }
}
