//! The typed tree: names are resolved, sugar is gone and patterns have become decisions.

use specc_vm::{Arith, Int, Tag};

use crate::decision::Decision;
use crate::definitions::FnId;
use crate::syntax::ast::Comparison;
use crate::types::{Ty, Variable};

/// An index into [`Body::locals`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LocalId(pub usize);

/// An index into [`Body::inner`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct InnerId(pub usize);

#[derive(Debug)]
pub struct Body {
    /// The parameters come first.
    pub locals: Vec<Variable>,
    pub inner: Vec<Inner>,
    /// What each [`Ty::Unknown`] turned out to be.
    pub inferred: Vec<Option<Ty>>,
    /// An opaque function has none.
    pub value: Option<Expr>,
    pub requires: Option<Expr>,
    pub decreases: Option<Expr>,
}

impl Body {
    /// The type with all that was inferred filled in.
    pub fn resolve(&self, ty: &Ty) -> Ty {
        match ty {
            Ty::Unknown(index) => self.inferred[*index].as_ref().map_or(Ty::Int, |ty| self.resolve(ty)),
            Ty::Data(head, parts) => Ty::Data(*head, parts.iter().map(|part| self.resolve(part)).collect()),
            _ => ty.clone(),
        }
    }
}

/// A part of a body that becomes a function of its own.
#[derive(Debug)]
pub struct Inner {
    /// `lambda1`, `for2`
    pub label: String,
    /// The variables from outside that it uses, in the order of their declaration.
    pub captures: Vec<LocalId>,
    pub result: Ty,
    pub kind: InnerKind,
}

#[derive(Debug)]
pub enum InnerKind {
    Lambda { params: Vec<(Ty, Decision)>, body: Expr },
    Loop(Loop),
}

/// One `for` of a comprehension, with the `if`s that follow it.
#[derive(Debug)]
pub struct Loop {
    /// The type of the list that it walks, or nothing where it counts through a range.
    pub list: Option<Ty>,
    pub pattern: Decision,
    pub filters: Vec<Expr>,
    pub yields: Yield,
}

#[derive(Debug)]
pub enum Yield {
    Element(Expr),
    /// The list that the next `for` makes.
    Elements(Expr),
}

#[derive(Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub ty: Ty,
}

#[derive(Debug)]
pub enum ExprKind {
    Int(Int),
    Bool(bool),
    Local(LocalId),
    /// A constant is a call without arguments.
    Call {
        callee: Callee,
        args: Vec<Expr>,
        functions: Vec<Callee>,
    },
    Construct(Tag, Vec<Expr>),
    Tuple(Vec<Expr>),
    List(Vec<Expr>, Option<Box<Expr>>),
    Arith(Arith, Box<Expr>, Box<Expr>),
    Power(Box<Expr>, Box<Expr>),
    Compare(Comparison, Box<Expr>, Box<Expr>),
    Not(Box<Expr>),
    If(Box<Expr>, Box<Expr>, Box<Expr>),
    Block(Vec<(Decision, Expr)>, Box<Expr>),
    Match(Box<Expr>, Box<Decision>, Vec<Arm>),
}

#[derive(Debug)]
pub enum Callee {
    Declared(FnId, Vec<Ty>),
    Parameter(LocalId),
    Inner(InnerId),
}

#[derive(Debug)]
pub struct Arm {
    pub guard: Option<Expr>,
    pub value: Expr,
}
