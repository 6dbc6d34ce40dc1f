//! Reads JSON as a value of a known type. Numbers are taken as they are written, so that none becomes a float.

use std::borrow::Cow;
use std::fmt;

use serde::Deserialize;
use serde::de::{self, DeserializeSeed, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;
use specc_jit::Sketch;
use specc_lang::{Shape, ShapeId, Shapes, Variant};
use specc_vm::{Tag, Value};

use super::flaw::{Flaw, Note, offset};
use super::layout::{Layout, is_alike};
use super::literal::{self, Dialect, after_blanks};
use super::shape::{self, NONE, SOME};
use super::spelling::Spellings;
use super::{Emit, cell, cents, number};

/// A value may be of any depth, so the stack grows by so much when so little is left.
const STACK_GROWTH: usize = 16 << 20;
const STACK_RESERVE: usize = 128 << 10;

/// Parts that lie deeper are made into values, so that no sketch nests further than a row with an option in it.
const SKETCHED: usize = 2;

type Parser<'t> = serde_json::Deserializer<serde_json::de::StrRead<'t>>;

pub struct Reader<'t, 'a> {
    text: &'t str,
    shapes: &'a Shapes,
    spellings: &'a mut Spellings,
    /// The error that serde is unwinding with, if its place is known better than serde knows it.
    flaw: Option<Flaw>,
    /// The innermost key above that error.
    key: Option<String>,
    /// The keys that some row has had.
    seen: Vec<bool>,
    /// It stopped at something that is not JSON at all.
    pub is_malformed: bool,
}

/// Where a value stands.
#[derive(Clone, Copy, Default)]
struct Place {
    depth: usize,
    /// Tells its column from the others.
    column: usize,
    /// There a number may stand for a text, and a text for a `List<Int>`. Elsewhere they are a file of another kind.
    is_in_object: bool,
}

/// What is wanted next.
#[derive(Clone, Copy)]
enum Wanted<'a> {
    Value(ShapeId),
    /// Those of a constructor, as an object if they have names.
    Fields(Tag, &'a Variant),
    /// This, or `null`.
    Optional(ShapeId),
    /// The object `{"Some": ...}` around an option within an option.
    Inner(ShapeId),
    Row(&'a Layout<'a>),
}

struct Seed<'r, 't, 'a> {
    reader: &'r mut Reader<'t, 'a>,
    wanted: Wanted<'a>,
    place: Place,
}

struct Rows<'r, 't, 'a> {
    reader: &'r mut Reader<'t, 'a>,
    layout: &'a Layout<'a>,
    emit: Emit<'r>,
}

#[derive(Deserialize)]
struct Borrowed<'t>(#[serde(borrow)] Cow<'t, str>);

impl<'t, 'a> Reader<'t, 'a> {
    pub fn new(text: &'t str, shapes: &'a Shapes, spellings: &'a mut Spellings) -> Reader<'t, 'a> {
        Reader { text, shapes, spellings, flaw: None, key: None, seen: Vec::new(), is_malformed: false }
    }

    pub fn value(&mut self, id: ShapeId) -> Result<Sketch<'t>, Flaw> {
        self.whole(|reader, parser| reader.seed(Wanted::Value(id), Place::default()).deserialize(parser))
    }

    /// The text is an array of rows.
    pub fn array(&mut self, layout: &'a Layout, emit: Emit) -> Result<(), Flaw> {
        self.whole(|reader, parser| parser.deserialize_seq(Rows { reader, layout, emit }))?;
        self.note_absent_keys(layout);
        Ok(())
    }

    /// The text is one row after another, as in JSON Lines.
    pub fn sequence(&mut self, layout: &'a Layout, emit: Emit) -> Result<(), Flaw> {
        let mut rest = after_blanks(self.text);
        while !rest.is_empty() {
            emit(self.next(&mut rest, |reader, parser| reader.row(layout).deserialize(parser))?);
        }
        self.note_absent_keys(layout);
        Ok(())
    }

    fn note_absent_keys(&mut self, layout: &Layout) {
        let absent = layout.columns.iter().zip(&self.seen).filter(|(_, is_seen)| !**is_seen);
        absent.filter_map(|(column, _)| column.name).for_each(|key| self.spellings.note(Note::AbsentKey(key.into())));
    }

    fn whole<T>(&mut self, read: impl FnOnce(&mut Self, &mut Parser<'t>) -> serde_json::Result<T>) -> Result<T, Flaw> {
        let mut rest = after_blanks(self.text);
        let value = self.next(&mut rest, read)?;
        self.is_malformed = !rest.is_empty();
        if rest.is_empty() { Ok(value) } else { Err(Flaw::new(offset(self.text, rest), "expected nothing more")) }
    }

    fn next<T>(
        &mut self,
        rest: &mut &'t str,
        read: impl FnOnce(&mut Self, &mut Parser<'t>) -> serde_json::Result<T>,
    ) -> Result<T, Flaw> {
        let mut parser = Parser::from_str(rest);
        parser.disable_recursion_limit();
        let value = read(self, &mut parser).map_err(|error| self.explain(&error, rest))?;
        *rest = after_blanks(&rest[parser.into_iter::<IgnoredAny>().byte_offset()..]);
        Ok(value)
    }

    fn explain(&mut self, error: &serde_json::Error, parsed: &str) -> Flaw {
        self.is_malformed = !error.is_data();
        let flaw = self.flaw.take().unwrap_or_else(|| {
            let lines = parsed.split_inclusive('\n').take(error.line().saturating_sub(1));
            let at = lines.map(str::len).sum::<usize>() + error.column().saturating_sub(1);
            let message = error.to_string();
            let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
            let message = if self.is_malformed { format!("this is not valid JSON: {cause}") } else { cause.to_owned() };
            Flaw::new(offset(self.text, parsed) + at.min(parsed.trim_end().len()), message)
        });
        Flaw { column: self.key.take().filter(|_| !self.is_malformed).map(|key| format!("`{key}`")), ..flaw }
    }

    fn row<'r>(&'r mut self, layout: &'a Layout) -> Seed<'r, 't, 'a> {
        self.seed(if layout.is_named() { Wanted::Row(layout) } else { Wanted::Value(layout.id) }, Place::default())
    }

    fn seed<'r>(&'r mut self, wanted: Wanted<'a>, place: Place) -> Seed<'r, 't, 'a> {
        Seed { reader: self, wanted, place }
    }

    /// A value that JSON writes without parts.
    fn simple(&mut self, written: &'t str, id: ShapeId, place: Place) -> Result<Sketch<'t>, Flaw> {
        let string = match written.strip_prefix('"').and_then(|it| it.strip_suffix('"')) {
            Some(inside) if inside.contains('\\') => {
                let unescaped = serde_json::from_str::<String>(written);
                Some(unescaped.map_err(|_| Flaw::new(0, "this holds an escape that is no character"))?.into())
            }
            inside => inside.map(Cow::Borrowed),
        };
        let is_bare = !written.starts_with(['[', '{']) && written != "null";
        let value = match (&self.shapes[id], string) {
            (Shape::Text, Some(text)) => return Ok(Sketch::Text(text)),
            (Shape::Text, None) if is_bare && place.is_in_object => return Ok(Sketch::Text(written.into())),
            (_, None) if written == "null" => return Err(number::explain(0, written)),
            (Shape::Text, None) => literal::read(written, self.shapes, id, Dialect::File)?,
            (Shape::Cents, None) if is_bare => cents::read_plain(written)?.into(),
            (Shape::Date, None) => return Err(Flaw::about(0, written, "is not a date in quotes")),
            (_, string) => {
                let word = string.as_deref().map_or(written, str::trim);
                cell::parse(word, self.shapes, id, self.spellings.of(place.column))?
            }
        };
        Ok(Sketch::Value(value))
    }
}

impl<'t, 'a> Seed<'_, 't, 'a> {
    fn part<'r>(&'r mut self, wanted: Wanted<'a>, column: usize) -> Seed<'r, 't, 'a> {
        self.reader.seed(wanted, Place { depth: self.place.depth + 1, column, ..self.place })
    }

    fn shape(&self, id: ShapeId) -> &'a Shape {
        &self.reader.shapes[id]
    }

    fn data(&self, tag: Tag, fields: Vec<Sketch<'t>>) -> Sketch<'t> {
        let data = Sketch::Data(tag, fields);
        if self.place.depth < SKETCHED { data } else { Sketch::Value(data.into()) }
    }

    fn simple<D: Deserializer<'t>>(&mut self, parser: D, id: ShapeId, may_lack: bool) -> Result<Sketch<'t>, D::Error> {
        let written = <&RawValue>::deserialize(parser)?.get();
        // Large files are mostly small numbers.
        if !may_lack
            && matches!(self.shape(id), Shape::Int)
            && let Ok(small) = written.parse::<i64>()
        {
            return Ok(Sketch::Value(small.into()));
        } else if may_lack && written == "\"\"" && *self.shape(id) != Shape::Text {
            return Ok(Sketch::Data(NONE, Vec::new()));
        }
        let value = self.reader.simple(written, id, self.place).map_err(|flaw| {
            self.reader.flaw = Some(flaw.after(offset(self.reader.text, written)));
            de::Error::custom("")
        })?;
        Ok(if may_lack { self.data(SOME, vec![value]) } else { value })
    }

    fn array<A: SeqAccess<'t>>(
        mut self,
        mut array: A,
        tag: Tag,
        parts: impl ExactSizeIterator<Item = &'a ShapeId>,
    ) -> Result<Sketch<'t>, A::Error> {
        let (count, mut fields) = (parts.len(), Vec::new());
        for id in parts {
            let seed = self.part(Wanted::Value(*id), std::ptr::from_ref(id).addr());
            let Some(field) = array.next_element_seed(seed)? else { break };
            fields.push(field);
        }
        if fields.len() < count || array.next_element::<IgnoredAny>()?.is_some() {
            return Err(de::Error::custom(format!("expected {count} values in this array")));
        }
        Ok(self.data(tag, fields))
    }

    /// The values of these keys. One that is spelt exactly so goes before one that is only like it.
    fn object<A: MapAccess<'t>>(
        &mut self,
        mut object: A,
        keys: impl ExactSizeIterator<Item = (&'a str, ShapeId)> + Clone,
    ) -> Result<Vec<Sketch<'t>>, A::Error> {
        let mut fields: Vec<_> = keys.clone().map(|_| None).collect();
        self.place.is_in_object = true;
        while let Some(Borrowed(written)) = object.next_key()? {
            let exact = keys.clone().enumerate().find(|(_, (key, _))| *key == written);
            let alike = || keys.clone().enumerate().find(|(_, (key, _))| is_alike(key, &written));
            let Some((index, (key, id))) = exact.or_else(alike) else {
                object.next_value::<IgnoredAny>()?;
                continue;
            };
            if fields[index].is_some() {
                return Err(de::Error::custom(format!("this object has two keys for `{key}`")));
            }
            let field = object.next_value_seed(self.part(Wanted::Value(id), key.as_ptr().addr()));
            fields[index] = Some(field.inspect_err(|_| _ = self.reader.key.get_or_insert(written.into_owned()))?);
        }
        if matches!(self.wanted, Wanted::Row(_)) {
            self.reader.seen.resize(fields.len(), false);
            self.reader.seen.iter_mut().zip(&fields).for_each(|(is_seen, field)| *is_seen |= field.is_some());
        }
        let complete = fields.into_iter().zip(keys).map(|(field, (key, id))| {
            let none = || matches!(self.shape(id), Shape::Option(_)).then(|| Sketch::Data(NONE, Vec::new()));
            field.or_else(none).ok_or_else(|| de::Error::custom(format!("this object has no key `{key}`")))
        });
        complete.collect()
    }

    /// An object whose only key is the name of a constructor.
    fn tagged<A: MapAccess<'t>>(
        mut self,
        mut object: A,
        fields_of: impl FnOnce(&str) -> Option<Wanted<'a>>,
    ) -> Result<Sketch<'t>, A::Error> {
        if let Some(wanted) = object.next_key()?.and_then(|Borrowed(key)| fields_of(&key)) {
            let value = object.next_value_seed(self.part(wanted, self.place.column))?;
            if object.next_key::<IgnoredAny>()?.is_none() {
                return Ok(if matches!(self.wanted, Wanted::Inner(_)) { self.data(SOME, vec![value]) } else { value });
            }
        }
        Err(de::Error::custom("expected an object whose only key is the name of a constructor"))
    }
}

fn is_simple(shape: &Shape) -> bool {
    matches!(shape, Shape::Int | Shape::Bool | Shape::Text | Shape::Date | Shape::Cents)
}

impl<'t> DeserializeSeed<'t> for Seed<'_, 't, '_> {
    type Value = Sketch<'t>;

    fn deserialize<D: Deserializer<'t>>(mut self, parser: D) -> Result<Sketch<'t>, D::Error> {
        if let Wanted::Value(id) = self.wanted {
            match self.shape(id) {
                shape if is_simple(shape) => return self.simple(parser, id, false),
                &Shape::Option(inner) => {
                    return parser.deserialize_option(Seed { wanted: Wanted::Optional(inner), ..self });
                }
                Shape::Data { variants, .. } if variants.len() == 1 && !cell::is_enumeration(variants) => {
                    self.wanted = Wanted::Fields(0, &variants[0]);
                }
                _ => {}
            }
        }
        stacker::maybe_grow(STACK_RESERVE, STACK_GROWTH, || parser.deserialize_any(self))
    }
}

impl<'t> Visitor<'t> for Seed<'_, 't, '_> {
    type Value = Sketch<'t>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.wanted {
            Wanted::Value(id) | Wanted::Optional(id) => write!(f, "`{}`", self.reader.shapes.type_name(id)),
            Wanted::Fields(_, variant) => write!(f, "the fields of `{}`", variant.name),
            Wanted::Inner(_) | Wanted::Row(_) => f.write_str("an object"),
        }
    }

    fn visit_none<E>(self) -> Result<Sketch<'t>, E> {
        Ok(Sketch::Data(NONE, Vec::new()))
    }

    fn visit_some<D: Deserializer<'t>>(mut self, parser: D) -> Result<Sketch<'t>, D::Error> {
        let Wanted::Optional(inner) = self.wanted else { unreachable!("only an option asks for this") };
        match self.shape(inner) {
            shape if is_simple(shape) => self.simple(parser, inner, true),
            Shape::Option(_) => Seed { wanted: Wanted::Inner(inner), ..self }.deserialize(parser),
            _ => {
                let value = self.part(Wanted::Value(inner), self.place.column).deserialize(parser)?;
                Ok(self.data(SOME, vec![value]))
            }
        }
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Sketch<'t>, E> {
        match self.wanted {
            Wanted::Value(id) if let Shape::Data { variants, .. } = self.shape(id) => {
                cell::constant(text, variants).map(Sketch::Value).map_err(|flaw| E::custom(flaw.message))
            }
            Wanted::Value(id) if self.place.is_in_object && shape::may_be_text(self.reader.shapes, id) => {
                Ok(Sketch::Text(text.to_owned().into()))
            }
            _ => Err(E::invalid_type(de::Unexpected::Other("text"), &self)),
        }
    }

    fn visit_seq<A: SeqAccess<'t>>(mut self, mut array: A) -> Result<Sketch<'t>, A::Error> {
        match self.wanted {
            Wanted::Value(id) if let &Shape::List(element) = self.shape(id) => {
                let (wanted, mut elements) = (Wanted::Value(element), Vec::new());
                while let Some(element) = array.next_element_seed(self.part(wanted, self.place.column))? {
                    elements.push(Value::from(element));
                }
                Ok(Sketch::Value(Value::list(elements)))
            }
            Wanted::Value(id) if let Shape::Tuple(parts) = self.shape(id) => self.array(array, 0, parts.iter()),
            Wanted::Fields(tag, variant) if !shape::is_named(variant) => {
                self.array(array, tag, variant.fields.iter().map(|field| &field.shape))
            }
            _ => Err(de::Error::invalid_type(de::Unexpected::Other("array"), &self)),
        }
    }

    fn visit_map<A: MapAccess<'t>>(mut self, object: A) -> Result<Sketch<'t>, A::Error> {
        match self.wanted {
            Wanted::Row(layout) => {
                let keys = layout.columns.iter().map(|column| (column.name.unwrap_or_default(), column.declared));
                Ok(layout.assemble(self.object(object, keys)?))
            }
            Wanted::Fields(tag, variant) if shape::is_named(variant) => {
                let keys = variant.fields.iter().map(|it| (it.name.as_deref().unwrap_or_default(), it.shape));
                let fields = self.object(object, keys)?;
                Ok(self.data(tag, fields))
            }
            Wanted::Value(id) if let Shape::Data { variants, .. } = self.shape(id) => self.tagged(object, |key| {
                let found = (0..).zip(variants).find(|(_, variant)| variant.name == key);
                found.map(|(tag, variant)| Wanted::Fields(tag, variant))
            }),
            Wanted::Inner(id) => self.tagged(object, |key| (key == "Some").then_some(Wanted::Value(id))),
            _ => Err(de::Error::invalid_type(de::Unexpected::Other("object"), &self)),
        }
    }
}

impl<'t> Visitor<'t> for Rows<'_, 't, '_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an array")
    }

    fn visit_seq<A: SeqAccess<'t>>(self, mut array: A) -> Result<(), A::Error> {
        while let Some(row) = array.next_element_seed(self.reader.row(self.layout))? {
            (self.emit)(row);
        }
        Ok(())
    }
}
