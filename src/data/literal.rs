//! Reads a value of a known type from source syntax. Nothing here recurses, so it may be of any depth.

use specc_jit::Sketch;
use specc_lang::{Field, Shape, ShapeId, Shapes};
use specc_vm::{Data, Tag, Value};

use super::flaw::{Flaw, excerpt};
use super::shape::{self, NONE, SOME};
use super::{Emit, cents, date, number, plain};

/// What is printed before a name of the prelude that the file hides.
pub const PRELUDE: &str = "prelude::";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Dialect {
    Source,
    /// Also JSON that has gained comments or trailing commas: arrays for tuples, and numbers in quotes.
    File,
}

/// A value whose closing bracket is still to come.
struct Open<'a> {
    parts: Parts<'a>,
    close: char,
    /// Where its parts start among those that have been read.
    first: usize,
    /// Which field each part is, if they are given by name.
    order: Vec<usize>,
}

#[derive(Clone, Copy)]
enum Parts<'a> {
    Elements(ShapeId),
    Unnamed(Tag, &'a [ShapeId]),
    Fields(Tag, &'a [Field]),
}

struct Reader<'a> {
    text: &'a str,
    rest: &'a str,
    shapes: &'a Shapes,
    dialect: Dialect,
    /// Until a parenthesis shows that a file is source, `7` is an amount as it is in JSON, and not a number of cents.
    is_source: bool,
    open: Vec<Open<'a>>,
    read: Vec<Value>,
}

/// The first character that counts.
pub fn opening(text: &str) -> Option<char> {
    after_blanks(text).chars().next()
}

pub fn read(text: &str, shapes: &Shapes, id: ShapeId, dialect: Dialect) -> Result<Value, Flaw> {
    let mut reader = Reader::new(text, shapes, dialect);
    let value = reader.value(id)?;
    reader.end().map(|()| value)
}

/// Reads a file whose [`opening`] is `[` as a list.
pub fn read_list(text: &str, shapes: &Shapes, element: ShapeId, emit: Emit) -> Result<(), Flaw> {
    let mut reader = Reader::new(text, shapes, Dialect::File);
    let mut separated = reader.eat('[');
    while !reader.eat(']') {
        if !separated {
            return Err(reader.expected("`,` or `]`"));
        }
        emit(Sketch::Value(reader.value(element)?));
        separated = reader.eat(',');
    }
    reader.end()
}

/// Skips spaces, comments and the fences of a Markdown block.
pub fn after_blanks(mut text: &str) -> &str {
    loop {
        text = text.trim_start();
        if text.starts_with("//") || text.starts_with("```") {
            text = text.split_once('\n').map_or(&text[text.len()..], |(_, rest)| rest);
        } else if let Some((_, rest)) = text.strip_prefix("/*").and_then(|comment| comment.split_once("*/")) {
            text = rest;
        } else {
            return text;
        }
    }
}

impl<'a> Reader<'a> {
    fn new(text: &'a str, shapes: &'a Shapes, dialect: Dialect) -> Reader<'a> {
        let is_source = dialect == Dialect::Source;
        Reader { text, rest: after_blanks(text), shapes, dialect, is_source, open: Vec::new(), read: Vec::new() }
    }

    fn value(&mut self, id: ShapeId) -> Result<Value, Flaw> {
        let mut wanted = Some(id);
        while let Some(id) = wanted {
            self.begin(id)?;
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
    fn begin(&mut self, id: ShapeId) -> Result<(), Flaw> {
        let (shapes, word, at) = (self.shapes, self.word(), self.offset());
        let mismatch = |reader: &Self| reader.expected(&format!("`{}`", shapes.type_name(id)));
        let in_prelude = word.trim_start_matches(PRELUDE);
        let (parts, close) = match &shapes[id] {
            Shape::Int if self.rest.starts_with('\'') => {
                let text = self.quoted('\'')?;
                let mut characters = text.chars();
                let only = characters.next().filter(|_| characters.next().is_none());
                let only = only.ok_or_else(|| Flaw::new(at, "expected one character"))?;
                return self.simple(i64::from(u32::from(only)).into(), "");
            }
            Shape::Date if in_prelude == "date" => return self.date(word),
            Shape::Cents if word.contains('.') || !self.is_source && !word.is_empty() => {
                self.refuse_thousands(word)?;
                if self.is_source && word.split_once('.').is_some_and(|(_, decimals)| decimals.len() != 2) {
                    return Err(self.expected("two decimals"));
                }
                return self.simple(cents::read_plain(word).map_err(|flaw| flaw.after(at))?.into(), word);
            }
            Shape::Int | Shape::Date | Shape::Cents if !word.is_empty() => {
                self.refuse_thousands(word)?;
                let unquoted = word.strip_prefix('"').and_then(|word| word.strip_suffix('"'));
                let digits = unquoted.filter(|_| self.dialect == Dialect::File && shapes[id] == Shape::Int);
                let digits = digits.unwrap_or(word);
                return self.simple(number::parse(digits).ok_or_else(|| number::explain(at, digits))?, word);
            }
            Shape::Bool => return self.simple(Value::Bool(word.parse().map_err(|_| mismatch(self))?), word),
            _ if self.rest.starts_with('"') && shape::may_be_text(shapes, id) => {
                let text = self.quoted('"')?;
                return self.simple(Sketch::Text(text.into()).into(), "");
            }
            Shape::Text if self.eat('[') => return self.code_points(at),
            &Shape::List(element) if self.eat('[') => (Parts::Elements(element), ']'),
            Shape::Tuple(parts) if self.eat('(') => (Parts::Unnamed(0, parts), ')'),
            Shape::Tuple(parts) if self.dialect == Dialect::File && self.eat('[') => (Parts::Unnamed(0, parts), ']'),
            Shape::Option(_) if in_prelude == "None" => return self.simple(Value::data(NONE, Vec::new()), word),
            Shape::Option(inner) if in_prelude == "Some" => {
                self.enter(word)?;
                (Parts::Unnamed(SOME, std::slice::from_ref(inner)), ')')
            }
            Shape::Data { variants, .. } => {
                let (tag, variant) =
                    (0..).zip(variants).find(|(_, it)| it.name == word).ok_or_else(|| mismatch(self))?;
                if variant.fields.is_empty() {
                    return self.simple(Value::data(tag, Vec::new()), word);
                }
                self.enter(word)?;
                (Parts::Fields(tag, &variant.fields), ')')
            }
            _ => return Err(mismatch(self)),
        };
        self.is_source |= close == ')';
        self.open.push(Open { parts, close, first: self.read.len(), order: Vec::new() });
        Ok(())
    }

    /// Goes past the name of a constructor and its parenthesis.
    fn enter(&mut self, name: &str) -> Result<(), Flaw> {
        self.skip(name.len());
        if self.eat('(') { Ok(()) } else { Err(self.expected(&format!("the fields of `{name}`"))) }
    }

    fn date(&mut self, name: &str) -> Result<(), Flaw> {
        let at = self.offset();
        self.enter(name)?;
        let [year, month, day] = std::array::from_fn(|_| {
            let word = self.word();
            self.skip(word.len());
            self.eat(',');
            word
        });
        let days = date::days(false, year, month, day).filter(|_| self.eat(')'));
        self.simple(days.ok_or_else(|| Flaw::new(at, "this is not a date"))?.into(), "")
    }

    /// The rest of a text that is written as a list, whose bracket is at this offset.
    fn code_points(&mut self, at: usize) -> Result<(), Flaw> {
        let mut codes = Vec::new();
        while !self.eat(']') {
            let word = self.word();
            codes.push(number::parse(word).ok_or_else(|| self.expected("a code point"))?);
            self.skip(word.len());
            if !self.eat(',') && !self.rest.starts_with(']') {
                return Err(self.expected("`,` or `]`"));
            }
        }
        let list = Value::list(codes);
        // Only what has no quoted form is printed so. Any other list in a file was not meant as a text.
        if !self.is_source && shape::text(&list).is_ok() {
            return Err(Flaw::new(at, "expected `Text`, found a list"));
        }
        self.simple(list, "")
    }

    fn refuse_thousands(&self, word: &str) -> Result<(), Flaw> {
        if !word.starts_with('0') || self.dialect == Dialect::Source {
            return Ok(());
        }
        let Some(before) = self.text[..self.offset()].strip_suffix(',') else { return Ok(()) };
        let start = before.trim_end_matches(|it: char| it.is_ascii_digit()).len();
        if start < before.len() && plain::is_split_number(self.text, before.len(), word) {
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
    fn next_part(&mut self) -> Result<Option<ShapeId>, Flaw> {
        while let Some(mut open) = self.open.pop() {
            let count = self.read.len() - open.first;
            let separated = count == 0 || self.eat(',');
            let (next, complete) = match open.parts {
                Parts::Elements(element) => (Some(element), true),
                Parts::Unnamed(_, parts) => (parts.get(count).copied(), count == parts.len()),
                Parts::Fields(_, fields) => (fields.get(count).map(|it| it.shape), count == fields.len()),
            };
            if complete && self.eat(open.close) {
                let value = self.close(open);
                self.read.push(value);
            } else if separated && next.is_some() {
                let next = self.named_field(&mut open, count)?.or(next);
                self.open.push(open);
                return Ok(next);
            } else {
                let wanted = [next.map(|_| "`,`".to_owned()), complete.then(|| format!("`{}`", open.close))];
                return Err(self.expected(&wanted.into_iter().flatten().collect::<Vec<_>>().join(" or ")));
            }
        }
        Ok(None)
    }

    /// Goes past the name of the next field. Either all of them are given by name, or none is.
    fn named_field(&mut self, open: &mut Open<'a>, count: usize) -> Result<Option<ShapeId>, Flaw> {
        let Parts::Fields(_, fields) = open.parts else { return Ok(None) };
        let after = self.rest.trim_start_matches(|it: char| it.is_alphanumeric() || it == '_');
        let name = &self.rest[..self.rest.len() - after.len()];
        let is_named = after_blanks(after).starts_with(':');
        if open.order.is_empty() && (count > 0 || !is_named) {
            return Ok(None);
        }
        let mut left = fields.iter().enumerate().filter(|(index, _)| !open.order.contains(index));
        let Some((index, field)) = left.clone().find(|(_, field)| is_named && field.name.as_deref() == Some(name))
        else {
            let wanted = left.find_map(|(_, field)| field.name.as_ref());
            return Err(self.expected(&wanted.map_or("a value".to_owned(), |name| format!("the field `{name}`"))));
        };
        open.order.push(index);
        self.skip(name.len());
        self.eat(':');
        Ok(Some(field.shape))
    }

    fn close(&mut self, Open { parts, first, order, .. }: Open) -> Value {
        let read = self.read.drain(first..);
        match parts {
            Parts::Elements(_) => Value::list(read),
            Parts::Unnamed(tag, _) | Parts::Fields(tag, _) if order.is_sorted() => Value::Data(Data::new(tag, read)),
            Parts::Unnamed(tag, _) | Parts::Fields(tag, _) => {
                let mut fields: Vec<_> = order.into_iter().zip(read).collect();
                fields.sort_by_key(|&(index, _)| index);
                Value::Data(Data::new(tag, fields.into_iter().map(|(_, value)| value)))
            }
        }
    }

    /// The characters between two quotes, with the escapes of source or of JSON.
    fn quoted(&mut self, quote: char) -> Result<String, Flaw> {
        let mut escaped = false;
        let closes = |it| !std::mem::replace(&mut escaped, false) && { (escaped = it == '\\', it == quote).1 };
        let length =
            self.rest[1..].find(closes).ok_or_else(|| Flaw::new(self.offset(), "this quote is never closed"))?;
        let written = &self.rest[..length + 2];
        let text = specc_lang::unquote(written).or_else(|| serde_json::from_str(written).ok());
        let text = text.ok_or_else(|| Flaw::new(self.offset(), "this holds an unknown escape"))?;
        self.skip(written.len());
        Ok(text)
    }
}
