//! Finds the shapes of the types in a function's heading.

use rustc_hash::FxHashMap;

use super::{Field, Interface, Shape, ShapeId, Shapes, Variant};
use crate::definitions::{FnId, Value, View};
use crate::limits;
use crate::types::{Head, LIST, NONE, SOME, Ty, Unit};

struct Resolver<'a> {
    view: View<'a>,
    generics: &'a [String],
    shapes: Shapes,
    ids: FxHashMap<Ty, ShapeId>,
    /// The types that have a place but no shape yet.
    pending: Vec<(ShapeId, Ty)>,
}

/// Gives nothing where the types unfold without end.
pub fn interface(view: View, function: FnId) -> Option<Interface> {
    let (def, body) = (&*view.defs[function].by_itself(), &view.defs.bodies[function.0]);
    let option_names = [NONE, SOME].map(|tag| view.spell_value(Value::Constructor(view.option(), tag)));
    let date_name = if view.scope.values.contains_key("date") { "prelude::date" } else { "date" }.to_owned();
    let (shapes, (ids, pending)) = (Shapes { shapes: Vec::new(), option_names, date_name }, Default::default());
    let mut resolver = Resolver { view, generics: &def.generics, shapes, ids, pending };
    let values = def.params.iter().filter_map(|param| param.holds.value());
    let params = values.map(|ty| resolver.place(ty)).collect::<Option<_>>()?;
    let result = resolver.place(&body.resolve(&def.result))?;
    while let Some((id, ty)) = resolver.pending.pop() {
        resolver.shapes.shapes[id.0].0 = resolver.shape(&ty)?;
    }
    Some(Interface { shapes: resolver.shapes, params, result })
}

impl Resolver<'_> {
    fn place(&mut self, ty: &Ty) -> Option<ShapeId> {
        if let Some(&id) = self.ids.get(ty) {
            return Some(id);
        }
        let name = self.view.spell_type(ty, self.generics);
        if name.len() > limits::INSTANCE_NAME || self.ids.len() > limits::INSTANCES {
            return None;
        }
        let id = self.shapes.add(Shape::Opaque, name);
        self.ids.insert(ty.clone(), id);
        self.pending.push((id, ty.clone()));
        Some(id)
    }

    fn shape(&mut self, ty: &Ty) -> Option<Shape> {
        let view = self.view;
        Some(match ty {
            Ty::Int | Ty::Unit(Unit::CodePoint) => Shape::Int,
            Ty::Unit(Unit::Date) => Shape::Date,
            Ty::Unit(Unit::Cents) => Shape::Cents,
            _ if *ty == Ty::text() => Shape::Text,
            Ty::Bool => Shape::Bool,
            Ty::Data(Head::Tuple, parts) => Shape::Tuple(parts.iter().map(|it| self.place(it)).collect::<Option<_>>()?),
            Ty::Data(Head::Declared(LIST), args) => Shape::List(self.place(&args[0])?),
            Ty::Data(Head::Declared(id), args) if *id == view.option() => Shape::Option(self.place(&args[0])?),
            Ty::Data(Head::Declared(id), args) if !view.defs[*id].variants.is_empty() => {
                let mut variants = Vec::new();
                for (variant, tag) in view.defs[*id].variants.iter().zip(0..) {
                    let fields = variant.fields.iter().enumerate().map(|(index, field)| {
                        Some(Field {
                            name: variant.names.get(index).cloned(),
                            shape: self.place(&field.substitute(args))?,
                        })
                    });
                    let name = view.spell_value(Value::Constructor(*id, tag));
                    variants.push(Variant { name, fields: fields.collect::<Option<_>>()? });
                }
                Shape::Data { name: view.spell_type(ty, self.generics), variants }
            }
            _ => Shape::Opaque,
        })
    }
}
