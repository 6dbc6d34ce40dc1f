//! Types as the source knows them, before generics are specialised away.

use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TypeId(pub usize);

/// The one built-in declaration.
pub const LIST: TypeId = TypeId(0);
pub const NIL: specc_vm::Tag = 0;
pub const CONS: specc_vm::Tag = 1;

/// Of the prelude's `Option`.
pub const NONE: specc_vm::Tag = 0;
pub const SOME: specc_vm::Tag = 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Head {
    Tuple,
    Declared(TypeId),
}

/// What an integer stands for. It matters only where values are read and written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Unit {
    /// An element of a `Text`.
    CodePoint,
    Date,
    Cents,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Ty {
    Int,
    /// The same type as `Int`.
    Unit(Unit),
    Bool,
    Data(Head, Arc<[Ty]>),
    /// A type parameter of the enclosing item.
    Param(usize),
    /// To be inferred. One that nothing constrains is taken to be `Int`.
    Unknown(usize),
    /// Already reported. It agrees with every type, so that one mistake gives one message.
    Error,
}

impl Ty {
    pub fn list(element: Ty) -> Ty {
        Ty::Data(Head::Declared(LIST), Arc::new([element]))
    }

    pub fn text() -> Ty {
        Ty::list(Ty::Unit(Unit::CodePoint))
    }

    /// Without its units.
    pub fn plain(&self) -> Ty {
        match self {
            Ty::Unit(_) => Ty::Int,
            Ty::Data(head, parts) => Ty::Data(*head, parts.iter().map(Ty::plain).collect()),
            _ => self.clone(),
        }
    }

    pub fn substitute(&self, args: &[Ty]) -> Ty {
        match self {
            Ty::Param(index) => args[*index].clone(),
            Ty::Data(head, parts) => Ty::Data(*head, parts.iter().map(|part| part.substitute(args)).collect()),
            _ => self.clone(),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FnTy {
    pub params: Vec<Ty>,
    pub result: Ty,
}

impl FnTy {
    pub fn substitute(&self, args: &[Ty]) -> FnTy {
        let params = self.params.iter().map(|param| param.substitute(args)).collect();
        FnTy { params, result: self.result.substitute(args) }
    }
}

/// What a variable holds. Only a parameter can hold a function.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Holds {
    Value(Ty),
    Function(FnTy),
}

impl Holds {
    pub fn substitute(&self, args: &[Ty]) -> Holds {
        match self {
            Holds::Value(ty) => Holds::Value(ty.substitute(args)),
            Holds::Function(ty) => Holds::Function(ty.substitute(args)),
        }
    }

    pub fn value(&self) -> Option<&Ty> {
        if let Holds::Value(ty) = self { Some(ty) } else { None }
    }
}

#[derive(Clone, Debug)]
pub struct Variable {
    pub name: String,
    pub holds: Holds,
}
