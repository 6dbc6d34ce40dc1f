//! The typed tree: names are resolved, sugar is gone and patterns have become decisions.

use std::collections::BTreeSet;
use std::fmt;

use specc_vm::{Arith, Int, Tag};

use crate::decision::Decision;
use crate::definitions::FnId;
use crate::source::Span;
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
    pub mutable: BTreeSet<LocalId>,
    pub inner: Vec<Inner>,
    pub has_indices: bool,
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
    /// `lambda1`, `for2`, `while3`
    pub label: String,
    /// The variables from outside that it uses, in the order of their declaration.
    pub captures: Vec<LocalId>,
    pub result: Ty,
    pub kind: InnerKind,
}

#[derive(Debug)]
pub enum InnerKind {
    Lambda { params: Vec<(Ty, Decision)>, body: Expr },
    Clause(Clause),
    Loop(Loop),
}

/// The heading of a `for`.
#[derive(Debug)]
pub struct Walk {
    /// The type of the list that it walks, or nothing where it counts through a range.
    pub list: Option<Ty>,
    pub pattern: Decision,
}

/// One `for` of a comprehension, with the `if`s and `let`s that follow it.
#[derive(Debug)]
pub struct Clause {
    pub walk: Walk,
    pub filters: Vec<Filter>,
    pub yields: Yield,
}

#[derive(Debug)]
pub enum Filter {
    If(Expr),
    Let(Decision, Expr),
}

/// A `for` or `while` statement.
///
/// Its function gives an `Option` of what it returns, if it can, and then the variables that it keeps: as a tuple, or
/// one alone, or `true` for none. One that never finishes gives just what it returns.
#[derive(Debug)]
pub struct Loop {
    pub repeat: Repeat,
    pub body: Vec<Statement>,
    /// The variables from outside that it assigns.
    pub assigned: BTreeSet<LocalId>,
    /// Those of them that may be read afterwards.
    pub kept: Vec<LocalId>,
    /// It can end otherwise than by `return`.
    pub finishes: bool,
    /// The type of what it returns, if it holds a `return`.
    pub returned: Option<Ty>,
}

#[derive(Debug)]
pub enum Repeat {
    For(Walk),
    While(Expr),
    Always,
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
    /// Where it is written, unless the checker made it up.
    pub span: Option<Span>,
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
    /// It has no value where its statements never get to their end.
    Block(Vec<Statement>, Option<Box<Expr>>),
    Match(Box<Expr>, Box<Decision>, Vec<Arm<Expr>>),
    Field(Box<Expr>, Selector),
    /// A copy with one field changed.
    WithField(Box<Expr>, Selector, Box<Expr>),
    Index {
        list: Box<Expr>,
        index: Box<Expr>,
        span: Span,
    },
    /// A copy with one element changed.
    WithElement {
        list: Box<Expr>,
        index: Box<Expr>,
        element: Box<Expr>,
        span: Span,
    },
}

/// No operand of an expression assigns to a variable from outside it, so the order of operands never matters.
#[derive(Debug)]
pub enum Statement {
    Let(Decision, Expr),
    Assign(LocalId, Expr),
    If(Expr, Vec<Statement>, Vec<Statement>),
    Match(Expr, Decision, Vec<Arm<Vec<Statement>>>),
    /// With the list that it walks, or the ends of its range.
    Loop(InnerId, Vec<Expr>),
    Break,
    Continue,
    Return(Expr),
}

#[derive(Clone, Debug)]
pub enum Selector {
    Name(String),
    Number(usize),
}

impl fmt::Display for Selector {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Selector::Name(name) => f.write_str(name),
            Selector::Number(number) => write!(f, "{number}"),
        }
    }
}

impl Expr {
    pub fn implied(kind: ExprKind, ty: Ty) -> Expr {
        Expr { kind, ty, span: None }
    }

    pub fn after(self, statements: Vec<Statement>) -> ExprKind {
        if statements.is_empty() { self.kind } else { ExprKind::Block(statements, Some(Box::new(self))) }
    }
}

#[derive(Debug)]
pub enum Callee {
    Declared(FnId, Vec<Ty>),
    Parameter(LocalId),
    Inner(InnerId),
}

#[derive(Debug)]
pub struct Arm<T> {
    pub guard: Option<Expr>,
    pub value: T,
}
