//! Values in order of size, and the ways to make a value smaller.

use std::iter::{empty, once, successors};

use specc_vm::{Int, Tag, Type, Value};

use crate::Logic;

type Many<'a, T> = Box<dyn Iterator<Item = T> + 'a>;

/// No search gets this far on a type with endlessly many values.
const LARGEST: usize = 24;

impl Logic<'_> {
    /// Every choice of values for these types, the smallest first.
    pub fn all_values<'a>(&'a self, types: &'a [Type]) -> Many<'a, Vec<Value>> {
        Box::new((0..=LARGEST).flat_map(move |size| self.tuples(types, size)))
    }

    fn tuples<'a>(&'a self, types: &'a [Type], size: usize) -> Many<'a, Vec<Value>> {
        self.charge(40);
        match *types {
            [] => Box::new((size == 0).then(Vec::new).into_iter()),
            [only] => Box::new(self.values(only, size).map(|value| vec![value])),
            [first, ..] => Box::new((0..=size).flat_map(move |share| {
                self.values(first, share).flat_map(move |value| {
                    self.tuples(&types[1..], size - share).map(move |rest| [vec![value.clone()], rest].concat())
                })
            })),
        }
    }

    /// A constructor with fields counts one. The integers come in the order 0, 1, -1, 2, -2.
    fn values(&self, ty: Type, size: usize) -> Many<'_, Value> {
        let integer = |value: i64| Value::Int(value.into());
        match ty {
            Type::Bool => Box::new((size < 2).then_some(Value::Bool(size == 1)).into_iter()),
            Type::Int => Box::new(once(integer(if size % 2 == 1 { size as i64 / 2 + 1 } else { -(size as i64) / 2 }))),
            Type::Opaque(_) => Box::new(once(integer(size as i64))),
            Type::Data(id) => {
                Box::new((0..).zip(&self.program()[id].constructors).flat_map(move |(tag, constructor)| {
                    let fields = match size.checked_sub(usize::from(!constructor.fields.is_empty())) {
                        Some(size) => self.tuples(&constructor.fields, size),
                        None => Box::new(empty()),
                    };
                    fields.map(move |fields| Value::data(tag, fields))
                }))
            }
        }
    }

    /// The choices that are one step simpler than this one, the boldest first.
    pub fn shrunk(&self, values: &[Value], types: &[Type]) -> Vec<Vec<Value>> {
        let with = |index: usize, value| [&values[..index], &[value], &values[index + 1..]].concat();
        let each = |index| self.simpler(&values[index], types[index]).into_iter().map(move |value| with(index, value));
        (0..values.len()).flat_map(each).collect()
    }

    fn simpler(&self, value: &Value, ty: Type) -> Vec<Value> {
        self.charge(100);
        match (value, ty) {
            (Value::Int(value), _) => {
                let steps =
                    successors(Some(value.clone()), |step| Some(step / 2)).take_while(|step| *step != Int::ZERO);
                steps.map(|step| value - step).chain((*value < Int::ZERO).then(|| -value)).map(Value::Int).collect()
            }
            (Value::Bool(true), _) => vec![Value::Bool(false)],
            (Value::Data(data), Type::Data(id)) => {
                let constructors = &self.program()[id].constructors;
                let (types, fields) = (&constructors[data.tag() as usize].fields, data.fields());
                let is_leaf = |&tag: &Tag| {
                    constructors[tag as usize].fields.is_empty() && (tag < data.tag() || !fields.is_empty())
                };
                let leaves = (0..constructors.len() as Tag).filter(is_leaf).map(|tag| Value::data(tag, Vec::new()));
                let parts = fields.iter().zip(types).filter(|(_, field)| **field == ty).map(|(part, _)| part.clone());
                let inside = self.shrunk(fields, types).into_iter().map(|fields| Value::data(data.tag(), fields));
                leaves.chain(parts).chain(inside).collect()
            }
            _ => Vec::new(),
        }
    }
}
