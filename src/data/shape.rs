//! What readers and writers both need to know of types and their values.

use specc_lang::{Shape, ShapeId, Shapes, Variant};
use specc_vm::{Tag, Value};

pub const NONE: Tag = 0;
pub const SOME: Tag = 1;

pub fn may_be_text(shapes: &Shapes, id: ShapeId) -> bool {
    shapes[id] == Shape::Text || matches!(shapes[id], Shape::List(element) if shapes[element] == Shape::Int)
}

pub fn is_named(variant: &Variant) -> bool {
    variant.fields.iter().any(|field| field.name.is_some())
}

pub fn fields(value: &Value) -> &[Value] {
    value.as_data().map_or(&[], |data| data.fields())
}

pub fn elements(mut list: &Value) -> impl Iterator<Item = &Value> {
    std::iter::from_fn(move || {
        let [head, tail] = fields(list) else { return None };
        list = tail;
        Some(head)
    })
}

/// Fails with the first number that is no character.
pub fn text(list: &Value) -> Result<String, &Value> {
    let character = |code: &Value| char::from_u32(code.as_int()?.try_into().ok()?);
    elements(list).map(|code| character(code).ok_or(code)).collect()
}
