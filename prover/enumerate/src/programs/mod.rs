//! All programs of a given type, in order of length.
//!
//! A program is an expression: a series of choices, each among all that can stand in the next open place. A choice
//! with the share s of its place is ⌈log2(1 / s)⌉ bits long, so the lengths obey Kraft's inequality. The functions of a
//! [`Vocabulary`] are one choice each, however long their code. A program may define recursive functions of its own,
//! which makes the language universal.

mod compile;
mod grammar;
mod print;
#[cfg(test)]
mod tests;
mod vocabulary;

use specc_vm::{Arith, Compare, DataId, FuncId, Int, Tag, Type};

pub use compile::Assembler;
pub use grammar::Enumerator;
pub use print::Source;
pub use vocabulary::{Vocabulary, instantiate};

/// The types that a function takes and gives.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Shape {
    pub params: Vec<Type>,
    pub result: Type,
}

/// One choice. A program lists its nodes from the root down and from left to right.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    /// Counted from the first parameter.
    Variable(usize),
    Number(Int),
    Truth(bool),
    Arith(Arith),
    Compare(Compare),
    Construct(DataId, Tag),
    Call(FuncId),
    If(Type),
    /// A value, then an expression that has it as its last variable.
    Let,
    /// On a variable. An arm for each constructor follows, with the fields as its last variables.
    Match(usize, DataId, Type),
    /// The body of a new function, then the arguments that it is called with.
    Define(Shape),
    /// A call of the function in whose body it stands.
    Recur,
}
