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
    Alias {
        name: Name,
        generics: Vec<Name>,
        ty: Type,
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
    pub fields: Vec<Labelled<Type>>,
    pub span: Span,
}

/// A field or an argument, which may have a name before it: `id: 1`.
#[derive(Debug)]
pub struct Labelled<T> {
    pub label: Option<Name>,
    pub value: T,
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
    /// `mut x`, or `mut (a, b)` for all the variables in it.
    Mutable(Box<Pattern>),
    Literal(Literal),
    Tuple(Vec<Pattern>),
    /// With whether `..` stands for the other fields.
    Constructor(Path, Vec<Labelled<Pattern>>, bool),
    /// The rest of `[p, ..]` is a wildcard.
    List(Vec<Pattern>, Option<Box<Pattern>>),
}

#[derive(Debug)]
pub enum ExprKind {
    Literal(Literal),
    /// `12.50`, which only an amount of money can be.
    Decimal,
    Path(Path),
    Call(Path, Vec<Argument>),
    /// A field by its name, or a part of a tuple by its number.
    Select(Box<Expr>, Name),
    /// Also `xs[a..b]`, whose index is a range.
    Index(Box<Expr>, Box<Expr>),
    /// A slice that lacks a start or an end.
    Slice(Box<Expr>, Option<Box<Expr>>, Operator, Option<Box<Expr>>),
    Tuple(Vec<Expr>),
    List(Vec<Expr>, Option<Box<Expr>>),
    Comprehension(Box<Expr>, Vec<Clause>),
    Negate(Box<Expr>),
    Not(Box<Expr>),
    Binary(Operator, Box<Expr>, Box<Expr>),
    Lambda(Vec<Pattern>, Box<Expr>),
    /// Statements, and what ends it without a `;`.
    Block(Vec<Statement>, Option<Box<Expr>>),
    If(Box<Expr>, Box<Expr>, Option<Box<Expr>>),
    Match(Box<Expr>, Vec<Arm>),

    // These have no value, and stand only in a block or as an arm.
    /// With the operator of `+=` and its like.
    Assign(Box<Expr>, Option<Operator>, Box<Expr>),
    For(Box<Pattern>, Box<Expr>, Box<Expr>),
    While(Box<Expr>, Box<Expr>),
    Break,
    Continue,
    Return(Box<Expr>),
}

#[derive(Debug)]
pub enum Argument {
    Given(Labelled<Expr>),
    /// `..o`, for the fields that are not given.
    Base(Expr),
}

#[derive(Debug)]
pub enum Statement {
    Let(Box<Let>),
    Do(Expr),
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
    Let(Let),
}

impl<Kind> Labelled<Node<Kind>> {
    pub fn span(&self) -> Span {
        Span::new(self.label.as_ref().map_or(self.value.span, |label| label.span).start, self.value.span.end)
    }
}

impl Argument {
    pub fn value(&self) -> &Expr {
        let (Argument::Given(Labelled { value, .. }) | Argument::Base(value)) = self;
        value
    }
}

impl Statement {
    pub fn span(&self) -> Span {
        match self {
            Statement::Let(binding) => binding.span,
            Statement::Do(action) => action.span,
        }
    }
}

impl Let {
    fn depth(&self) -> u32 {
        self.value.depth.max(self.pattern.depth)
    }
}

impl Expr {
    pub fn without_parentheses(&self) -> &Expr {
        match &self.kind {
            ExprKind::Tuple(parts) if parts.len() == 1 => parts[0].without_parentheses(),
            _ => self,
        }
    }

    /// The parts of `a..b` or `a..=b`.
    pub fn as_range(&self) -> Option<(&Expr, Operator, &Expr)> {
        match &self.without_parentheses().kind {
            ExprKind::Binary(range @ (Operator::Range | Operator::RangeInclusive), from, end) => {
                Some((from, *range, end))
            }
            _ => None,
        }
    }

    pub fn is_command(&self) -> bool {
        use ExprKind::*;
        matches!(self.kind, Assign(..) | For(..) | While(..) | Break | Continue | Return(_))
    }
}

impl Operator {
    pub fn orders(self) -> bool {
        matches!(self, Operator::Compare(it) if !matches!(it, Comparison::Equal | Comparison::NotEqual))
    }

    pub fn is_additive(self) -> bool {
        matches!(self, Operator::Arith(Arith::Add | Arith::Sub))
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
            PatternKind::Mutable(inner) => inner.depth,
            PatternKind::Tuple(parts) => deepest(parts),
            PatternKind::Constructor(_, fields, _) => deepest(fields.iter().map(|field| &field.value)),
            PatternKind::List(items, rest) => items.len() as u32 + deepest(items.iter().chain(rest.as_deref())),
        }
    }
}

impl Nested for ExprKind {
    fn inner_depth(&self) -> u32 {
        match self {
            ExprKind::Literal(_) | ExprKind::Decimal | ExprKind::Path(_) | ExprKind::Break | ExprKind::Continue => 0,
            ExprKind::Call(_, args) => deepest(args.iter().map(Argument::value)),
            ExprKind::Slice(list, start, _, end) => deepest(start.iter().chain(end).map(|it| &**it)).max(list.depth),
            ExprKind::Tuple(parts) => deepest(parts),
            ExprKind::List(items, rest) => deepest(items.iter().chain(rest.as_deref())),
            ExprKind::Comprehension(element, clauses) => {
                let depths = clauses.iter().map(|clause| match clause {
                    Clause::For(pattern, list) => pattern.depth.max(list.depth),
                    Clause::If(condition) => condition.depth,
                    Clause::Let(binding) => binding.depth(),
                });
                clauses.len() as u32 + depths.fold(element.depth, u32::max)
            }
            ExprKind::Negate(operand)
            | ExprKind::Not(operand)
            | ExprKind::Select(operand, _)
            | ExprKind::Return(operand) => operand.depth,
            ExprKind::Binary(_, left, right)
            | ExprKind::Index(left, right)
            | ExprKind::Assign(left, _, right)
            | ExprKind::While(left, right) => left.depth.max(right.depth),
            ExprKind::For(pattern, list, body) => pattern.depth.max(list.depth).max(body.depth),
            ExprKind::Lambda(params, body) => deepest(params).max(body.depth),
            ExprKind::Block(statements, last) => {
                let depths = statements.iter().map(|statement| match statement {
                    Statement::Let(binding) => binding.depth(),
                    Statement::Do(action) => action.depth,
                });
                depths.fold(deepest(last.as_deref()), u32::max)
            }
            ExprKind::If(condition, yes, no) => condition.depth.max(yes.depth).max(deepest(no.as_deref())),
            ExprKind::Match(subject, arms) => arms
                .iter()
                .map(|arm| arm.pattern.depth.max(arm.value.depth).max(deepest(&arm.guard)))
                .fold(subject.depth, u32::max),
        }
    }
}
