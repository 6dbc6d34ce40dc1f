//! Types as the source knows them, before generics are specialised away.

use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TypeId(pub usize);

/// The one built-in declaration.
pub const LIST: TypeId = TypeId(0);
pub const NIL: specc_vm::Tag = 0;
pub const CONS: specc_vm::Tag = 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Head {
    Tuple,
    Declared(TypeId),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Ty {
    Int,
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

#[derive(Clone, Debug)]
pub struct Variable {
    pub name: String,
    pub holds: Holds,
}
