//! Types as people read and write their values. Bytecode knows neither the names of fields nor what a number stands for.

mod print;
mod resolve;

use specc_vm::{FuncId, Notation, Program, Type};

pub(crate) use resolve::interface;

/// An index into [`Shapes`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ShapeId(usize);

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shape {
    Int,
    Bool,
    /// A list of code points.
    Text,
    /// An integer: the days since 1970-01-01.
    Date,
    /// An integer: hundredths of a unit of money.
    Cents,
    List(ShapeId),
    /// The prelude's: `None` has the tag 0, and `Some` the tag 1.
    Option(ShapeId),
    Tuple(Vec<ShapeId>),
    /// The variants are in the order of their tags.
    Data {
        name: String,
        variants: Vec<Variant>,
    },
    /// It has no values that can be written.
    Opaque,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Variant {
    pub name: String,
    pub fields: Vec<Field>,
}

/// Either all fields of a variant have names, or none has.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Field {
    pub name: Option<String>,
    pub shape: ShapeId,
}

/// Shapes that refer to each other, as recursive types do.
#[derive(Clone, Debug, Default)]
pub struct Shapes {
    /// Each with its type as the source spells it.
    shapes: Vec<(Shape, String)>,
    /// How the file spells `None` and `Some`, which its own constructors may hide.
    option_names: [String; 2],
    /// Likewise the function `date`.
    date_name: String,
}

/// What a function takes and gives.
#[derive(Clone, Debug)]
pub struct Interface {
    pub shapes: Shapes,
    /// Those that hold values, in the order of the compiled function's.
    pub params: Vec<ShapeId>,
    pub result: ShapeId,
}

impl Shapes {
    pub fn type_name(&self, id: ShapeId) -> &str {
        &self.shapes[id.0].1
    }

    pub(crate) fn contains(&self, wanted: &Shape) -> bool {
        self.shapes.iter().any(|(shape, _)| shape == wanted)
    }

    fn add(&mut self, shape: Shape, type_name: String) -> ShapeId {
        self.shapes.push((shape, type_name));
        ShapeId(self.shapes.len() - 1)
    }
}

impl std::ops::Index<ShapeId> for Shapes {
    type Output = Shape;

    fn index(&self, id: ShapeId) -> &Shape {
        &self.shapes[id.0].0
    }
}

impl Interface {
    /// As much as bytecode tells, for a function that has no source.
    pub fn of_code(program: &Program, function: FuncId) -> Interface {
        let scalars = [(Shape::Int, "Int"), (Shape::Bool, "Bool"), (Shape::Opaque, "_")];
        let first_data = scalars.len();
        let id = |ty: &Type| match ty {
            Type::Int => ShapeId(0),
            Type::Bool => ShapeId(1),
            Type::Opaque(_) => ShapeId(2),
            Type::Data(data) => ShapeId(first_data + data.0 as usize),
        };
        let data = program.types.iter().map(|data| {
            let variants = data.constructors.iter().map(|constructor| Variant {
                name: constructor.name.clone(),
                fields: constructor.fields.iter().map(|ty| Field { name: None, shape: id(ty) }).collect(),
            });
            let shape = match data.notation {
                Notation::List => Shape::List(id(&data.constructors[1].fields[0])),
                Notation::Tuple => Shape::Tuple(data.constructors[0].fields.iter().map(id).collect()),
                Notation::Named => Shape::Data { name: data.name.clone(), variants: variants.collect() },
            };
            (shape, data.name.as_str())
        });
        let shapes = scalars.into_iter().chain(data).map(|(shape, name)| (shape, name.to_owned())).collect();
        let (shapes, code) = (Shapes { shapes, ..Shapes::default() }, &program[function]);
        Interface { shapes, params: code.params().iter().map(id).collect(), result: id(&code.result) }
    }
}
