//! Values as immutable trees. Nothing here recurses, so a value may be of any depth.

use std::collections::HashSet;
use std::hash::{Hash, Hasher};
use std::sync::Arc;
use std::{fmt, mem};

use crate::{Int, Notation, Program, Tag, Type};

/// A value of any type. A clone shares the fields of the original.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Value {
    Int(Int),
    Bool(bool),
    Data(Data),
}

/// A constructor and its fields.
#[derive(Clone)]
pub struct Data {
    tag: Tag,
    fields: Option<Arc<[Value]>>,
}

impl Value {
    pub fn data(tag: Tag, fields: Vec<Value>) -> Value {
        Value::Data(Data::new(tag, fields))
    }

    /// The value of a type in [`Notation::List`] that has these elements.
    pub fn list(elements: impl IntoIterator<Item = Value, IntoIter: DoubleEndedIterator>) -> Value {
        elements.into_iter().rfold(Value::data(0, Vec::new()), |tail, head| Value::Data(Data::new(1, [head, tail])))
    }

    pub fn as_int(&self) -> Option<&Int> {
        if let Value::Int(int) = self { Some(int) } else { None }
    }

    pub fn as_bool(&self) -> Option<bool> {
        if let Value::Bool(truth) = self { Some(*truth) } else { None }
    }

    pub fn as_data(&self) -> Option<&Data> {
        if let Value::Data(data) = self { Some(data) } else { None }
    }

    /// Prints a value of type `ty` on one line, as the source writes it.
    pub fn display<'a>(&'a self, program: &'a Program, ty: Type) -> impl fmt::Display + 'a {
        fmt::from_fn(move |f| print(f, self, Some((program, ty))))
    }
}

impl From<Int> for Value {
    fn from(int: Int) -> Value {
        Value::Int(int)
    }
}

impl From<i64> for Value {
    fn from(int: i64) -> Value {
        Value::Int(int.into())
    }
}

impl From<bool> for Value {
    fn from(truth: bool) -> Value {
        Value::Bool(truth)
    }
}

impl Data {
    pub fn new(tag: Tag, fields: impl IntoIterator<Item = Value, IntoIter: ExactSizeIterator>) -> Data {
        let fields = fields.into_iter();
        Data { tag, fields: (fields.len() > 0).then(|| fields.collect()) }
    }

    pub fn tag(&self) -> Tag {
        self.tag
    }

    pub fn fields(&self) -> &[Value] {
        self.fields.as_deref().unwrap_or_default()
    }

    /// The address of the fields, if another value holds them too. A walk that remembers these visits each part once.
    pub fn shared_address(&self) -> Option<usize> {
        self.fields.as_ref().filter(|fields| Arc::strong_count(fields) > 1).map(|fields| fields.as_ptr().addr())
    }

    /// If nothing else holds the fields, empties them: returns one child and adds the others to `orphans`.
    fn disown(&mut self, orphans: &mut Vec<Data>) -> Option<Data> {
        let mut last = None;
        for field in Arc::get_mut(self.fields.as_mut()?)? {
            if let Value::Data(child @ Data { fields: Some(_), .. }) = field {
                orphans.extend(last.replace(mem::replace(child, Data { tag: 0, fields: None })));
            }
        }
        last
    }
}

impl Drop for Data {
    fn drop(&mut self) {
        let mut orphans = Vec::new();
        let mut next = self.disown(&mut orphans);
        while let Some(mut data) = next {
            next = data.disown(&mut orphans).or_else(|| orphans.pop());
            data.fields = None;
        }
    }
}

/// Equality and hashing treat a value with no more constructors than this as a plain tree.
const SMALL: usize = 512;

impl PartialEq for Data {
    fn eq(&self, other: &Data) -> bool {
        let mut pending = Vec::new();
        let mut next = Some((self, other));
        let mut visits = 0;
        // Sharing can make a tree exponentially larger than its memory.
        let mut seen = HashSet::new();
        while let Some((left, right)) = next.take().or_else(|| pending.pop()) {
            if left.tag != right.tag || left.fields().len() != right.fields().len() {
                return false;
            }
            visits += 1;
            let addresses = (left.fields().as_ptr(), right.fields().as_ptr());
            let remember = visits > SMALL && left.shared_address().or(right.shared_address()).is_some();
            if addresses.0 == addresses.1 || remember && !seen.insert(addresses) {
                continue;
            }
            for pair in left.fields().iter().zip(right.fields()) {
                match pair {
                    (Value::Data(left), Value::Data(right)) => pending.extend(next.replace((left, right))),
                    (left, right) if left != right => return false,
                    _ => {}
                }
            }
        }
        true
    }
}

impl Eq for Data {}

impl Hash for Data {
    /// Looks at a bounded part of the value, for the same reason that equality remembers what it has seen.
    fn hash<H: Hasher>(&self, state: &mut H) {
        let mut pending = Vec::new();
        let mut next = Some(self);
        for _ in 0..SMALL {
            let Some(data) = next.take().or_else(|| pending.pop()) else { return };
            data.tag.hash(state);
            for field in data.fields() {
                match field {
                    Value::Data(child) => pending.extend(next.replace(child)),
                    scalar => scalar.hash(state),
                }
            }
        }
    }
}

impl fmt::Debug for Value {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        print(f, self, None)
    }
}

impl fmt::Debug for Data {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        Value::Data(self.clone()).fmt(f)
    }
}

/// What remains to be printed.
enum Piece<'a> {
    Text(&'static str),
    Value(&'a Value, Option<Type>),
    /// The rest of a list after `separator`, and its closing bracket.
    Elements {
        list: &'a Data,
        element: Type,
        separator: &'static str,
    },
}

/// Where the type is not known, a constructor is shown by its tag: `#1(5, #0)`.
fn print(f: &mut fmt::Formatter, value: &Value, typed: Option<(&Program, Type)>) -> fmt::Result {
    let (program, ty) = typed.unzip();
    let mut pending = vec![Piece::Value(value, ty)];
    while let Some(piece) = pending.pop() {
        match piece {
            Piece::Text(text) => f.write_str(text)?,
            Piece::Value(Value::Int(int), _) => match i64::try_from(int) {
                Ok(small) => write!(f, "{small}")?,
                Err(_) => write!(f, "{int}")?,
            },
            Piece::Value(Value::Bool(truth), _) => write!(f, "{truth}")?,
            Piece::Value(Value::Data(data), ty) => {
                let mut types: &[Type] = &[];
                let mut parenthesised = !data.fields().is_empty();
                if let (Some(program), Some(Type::Data(id))) = (program, ty) {
                    let constructors = &program[id].constructors;
                    types = &constructors[data.tag as usize].fields;
                    match program[id].notation {
                        Notation::Named => f.write_str(&constructors[data.tag as usize].name)?,
                        Notation::Tuple => parenthesised = true,
                        Notation::List => {
                            f.write_str("[")?;
                            pending.push(Piece::Elements {
                                list: data,
                                element: constructors[1].fields[0],
                                separator: "",
                            });
                            continue;
                        }
                    }
                } else {
                    write!(f, "#{}", data.tag)?;
                }
                if parenthesised {
                    f.write_str("(")?;
                    pending.push(Piece::Text(")"));
                    for (index, field) in data.fields().iter().enumerate().rev() {
                        pending.push(Piece::Value(field, types.get(index).copied()));
                        pending.extend((index > 0).then_some(Piece::Text(", ")));
                    }
                }
            }
            Piece::Elements { list, element, separator } => match list.fields() {
                [head, Value::Data(tail)] => {
                    f.write_str(separator)?;
                    pending.push(Piece::Elements { list: tail, element, separator: ", " });
                    pending.push(Piece::Value(head, Some(element)));
                }
                _ => f.write_str("]")?,
            },
        }
    }
    Ok(())
}
