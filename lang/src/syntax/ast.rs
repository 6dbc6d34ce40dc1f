//! The source as a tree, just as it was written.

use specc_vm::{Arith, Int};

use crate::source::Span;

#[derive(Clone, Debug)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

/// `name` or `prelude::name`.
#[derive(Clone, Debug)]
pub struct Path {
    pub name: String,
    pub in_prelude: bool,
    pub span: Span,
}

#[derive(Debug)]
pub struct Item {
    pub kind: ItemKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum ItemKind {
    /// An opaque type has no variants.
    Type {
        name: Name,
        generics: Vec<Name>,
        variants: Vec<Variant>,
    },
    Const {
        name: Name,
        ty: Type,
        value: Expr,
    },
    Function(Box<Function>),
    Candidate {
        function: Path,
        spec: Path,
        within: Option<Expr>,
    },
    Use {
        path: Name,
    },
}

#[derive(Debug)]
pub struct Variant {
    pub name: Name,
    pub fields: Vec<Type>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Keyword {
    Fn,
    Spec,
    Lemma,
}

#[derive(Debug)]
pub struct Function {
    pub keyword: Keyword,
    pub name: Name,
    pub generics: Vec<Name>,
    pub params: Vec<(Name, Type)>,
    pub result: Option<Type>,
    pub requires: Option<Expr>,
    pub decreases: Option<Expr>,
    pub ensures: Option<Expr>,
    /// An opaque function has none, nor has one with `ensures`.
    pub body: Option<Expr>,
}

/// The parser refuses a node that is too deep, so later passes can recurse freely.
#[derive(Debug)]
pub struct Node<Kind> {
    pub kind: Kind,
    pub span: Span,
    pub depth: u32,
}

pub type Type = Node<TypeKind>;
pub type Pattern = Node<PatternKind>;
pub type Expr = Node<ExprKind>;

#[derive(Debug)]
pub enum TypeKind {
    Named(Path, Vec<Type>),
    /// With one part, mere parentheses. The same goes for patterns and expressions.
    Tuple(Vec<Type>),
    Function(Vec<Type>, Box<Type>),
}

#[derive(Debug)]
pub enum Literal {
    /// A number or a character.
    Int(Int),
    Bool(bool),
    Text(String),
}

#[derive(Debug)]
pub enum PatternKind {
    Wildcard,
    Variable(String),
    Literal(Literal),
    Tuple(Vec<Pattern>),
    Constructor(Path, Vec<Pattern>),
    /// The rest of `[p, ..]` is a wildcard.
    List(Vec<Pattern>, Option<Box<Pattern>>),
}

#[derive(Debug)]
pub enum ExprKind {
    Literal(Literal),
    Path(Path),
    Call(Path, Vec<Expr>),
    Tuple(Vec<Expr>),
    List(Vec<Expr>, Option<Box<Expr>>),
    Comprehension(Box<Expr>, Vec<Clause>),
    Negate(Box<Expr>),
    Not(Box<Expr>),
    Binary(Operator, Box<Expr>, Box<Expr>),
    Lambda(Vec<Pattern>, Box<Expr>),
    Block(Vec<Let>, Box<Expr>),
    If(Box<Expr>, Box<Expr>, Box<Expr>),
    Match(Box<Expr>, Vec<Arm>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Or,
    And,
    Compare(Comparison),
    Range,
    RangeInclusive,
    Append,
    Arith(Arith),
    Power,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    Equal,
    NotEqual,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
}

#[derive(Debug)]
pub struct Let {
    pub pattern: Pattern,
    pub ty: Option<Type>,
    pub value: Expr,
    pub span: Span,
}

#[derive(Debug)]
pub struct Arm {
    pub pattern: Pattern,
    pub guard: Option<Expr>,
    pub value: Expr,
}

#[derive(Debug)]
pub enum Clause {
    For(Pattern, Expr),
    If(Expr),
}

impl Expr {
    pub fn without_parentheses(&self) -> &Expr {
        match &self.kind {
            ExprKind::Tuple(parts) if parts.len() == 1 => parts[0].without_parentheses(),
            _ => self,
        }
    }
}

pub trait Nested {
    /// How deep a pass over the parts of this node recurses.
    fn inner_depth(&self) -> u32;
}

fn deepest<'a, Kind: 'a>(nodes: impl IntoIterator<Item = &'a Node<Kind>>) -> u32 {
    nodes.into_iter().map(|node| node.depth).max().unwrap_or(0)
}

impl Nested for TypeKind {
    fn inner_depth(&self) -> u32 {
        match self {
            TypeKind::Named(_, parts) | TypeKind::Tuple(parts) => deepest(parts),
            TypeKind::Function(params, result) => deepest(params).max(result.depth),
        }
    }
}

impl Nested for PatternKind {
    fn inner_depth(&self) -> u32 {
        match self {
            PatternKind::Literal(Literal::Text(text)) => text.chars().count() as u32,
            PatternKind::Wildcard | PatternKind::Variable(_) | PatternKind::Literal(_) => 0,
            PatternKind::Tuple(parts) | PatternKind::Constructor(_, parts) => deepest(parts),
            PatternKind::List(items, rest) => items.len() as u32 + deepest(items.iter().chain(rest.as_deref())),
        }
    }
}

impl Nested for ExprKind {
    fn inner_depth(&self) -> u32 {
        match self {
            ExprKind::Literal(_) | ExprKind::Path(_) => 0,
            ExprKind::Call(_, parts) | ExprKind::Tuple(parts) => deepest(parts),
            ExprKind::List(items, rest) => deepest(items.iter().chain(rest.as_deref())),
            ExprKind::Comprehension(element, clauses) => {
                let depths = clauses.iter().map(|clause| match clause {
                    Clause::For(pattern, list) => pattern.depth.max(list.depth),
                    Clause::If(condition) => condition.depth,
                });
                clauses.len() as u32 + depths.fold(element.depth, u32::max)
            }
            ExprKind::Negate(operand) | ExprKind::Not(operand) => operand.depth,
            ExprKind::Binary(_, left, right) => left.depth.max(right.depth),
            ExprKind::Lambda(params, body) => deepest(params).max(body.depth),
            ExprKind::Block(lets, value) => {
                lets.iter().map(|it| it.value.depth.max(it.pattern.depth)).fold(value.depth, u32::max)
            }
            ExprKind::If(condition, yes, no) => condition.depth.max(yes.depth).max(no.depth),
            ExprKind::Match(subject, arms) => arms
                .iter()
                .map(|arm| arm.pattern.depth.max(arm.value.depth).max(deepest(&arm.guard)))
                .fold(subject.depth, u32::max),
        }
    }
}
