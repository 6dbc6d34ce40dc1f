//! Checks expressions against the type that their context expects, and removes sugar on the way.

use std::collections::BTreeSet;

use specc_vm::{Arith, Int};

use super::File;
use super::declare::Pending;
use super::unify::{Clash, Unifier};
use crate::definitions::{FnDef, FnId, View};
use crate::diagnostic::Severity;
use crate::limits;
use crate::source::Span;
use crate::syntax::ast::{self, Clause, Comparison, Literal, Operator};
use crate::tree::{Arm, Body, Callee, Expr, ExprKind, Inner, InnerId, InnerKind, LocalId, Loop, Yield};
use crate::types::{Head, Holds, LIST, Ty, Variable};

pub struct Checked {
    pub body: Body,
    /// The constants that it names.
    pub constants: Vec<FnId>,
}

pub struct Checker<'a> {
    pub view: View<'a>,
    pub file: &'a mut File,
    pub def: &'a FnDef,
    pub types: Unifier,
    pub locals: Vec<Variable>,
    /// The locals in scope, the innermost last.
    pub visible: Vec<LocalId>,
    pub constants: Vec<FnId>,
    inner: Vec<Inner>,
    /// The inner functions that enclose the expression at hand.
    open: Vec<Opened>,
    lambda_count: usize,
    loop_count: usize,
}

struct Opened {
    label: String,
    first_local: LocalId,
    captures: BTreeSet<LocalId>,
}

pub fn body(view: View, file: &mut File, pending: &Pending) -> Checked {
    let def = &view.defs[pending.id];
    let errors_before = file.diagnostics.error_count();
    let mut checker = Checker {
        view,
        file,
        def,
        // The first unknown is the result of an expression whose type is not given.
        types: Unifier { inferred: vec![None] },
        locals: def.params.clone(),
        visible: (0..def.params.len()).map(LocalId).collect(),
        constants: Vec::new(),
        inner: Vec::new(),
        open: Vec::new(),
        lambda_count: 0,
        loop_count: 0,
    };
    // The body goes first, so that the names of its inner functions do not depend on the clauses.
    let value = pending.value.map(|value| checker.check(value, &def.result));
    let requires = pending.requires.map(|condition| checker.check(condition, &Ty::Bool));
    let decreases = pending.decreases.map(|measure| checker.measure(measure));

    let Checker { types, locals, inner, constants, .. } = checker;
    let too_large = types.inferred.iter().flatten().any(|ty| types.resolve(ty).is_err());
    if too_large && file.diagnostics.error_count() == errors_before {
        file.error(def.span, too_large_message());
    }
    Checked { body: Body { locals, inner, inferred: types.inferred, value, requires, decreases }, constants }
}

pub fn too_large_message() -> String {
    format!("a type here has more than {} parts", limits::TYPE_SIZE)
}

fn boolean(value: bool) -> Box<Expr> {
    Box::new(Expr { kind: ExprKind::Bool(value), ty: Ty::Bool })
}

fn integer(value: impl Into<Int>) -> Expr {
    Expr { kind: ExprKind::Int(value.into()), ty: Ty::Int }
}

fn successor(value: Expr) -> Expr {
    Expr { kind: ExprKind::Arith(Arith::Add, Box::new(value), Box::new(integer(1))), ty: Ty::Int }
}

impl Checker<'_> {
    pub fn check(&mut self, expr: &ast::Expr, expected: &Ty) -> Expr {
        use ast::ExprKind as Written;
        let expr = expr.without_parentheses();
        let span = expr.span;
        let kind = match &expr.kind {
            Written::Literal(literal) => self.literal(literal, span, expected),
            Written::Path(path) => self.path(path, expected),
            Written::Call(path, args) => self.call(path, args, span, expected),
            Written::Tuple(parts) => self.tuple(parts, span, expected),
            Written::List(items, rest) => self.list(items, rest.as_deref(), span, expected),
            Written::Comprehension(element, clauses) => self.comprehension(element, clauses, span, expected),
            Written::Negate(operand) => {
                self.expect(span, &Ty::Int, expected);
                ExprKind::Arith(Arith::Sub, Box::new(integer(0)), self.boxed(operand, &Ty::Int))
            }
            Written::Not(operand) => {
                self.expect(span, &Ty::Bool, expected);
                ExprKind::Not(self.boxed(operand, &Ty::Bool))
            }
            Written::Binary(operator, left, right) => self.binary(*operator, left, right, span, expected),
            Written::Lambda(..) => self.misplaced_function(span),
            Written::Block(lets, value) => self.block(lets, value, expected),
            Written::If(condition, yes, no) => {
                ExprKind::If(self.boxed(condition, &Ty::Bool), self.boxed(yes, expected), self.boxed(no, expected))
            }
            Written::Match(subject, arms) => self.matching(subject, arms, span, expected),
        };
        Expr { kind, ty: expected.clone() }
    }

    pub fn infer(&mut self, expr: &ast::Expr) -> Expr {
        let ty = self.types.fresh();
        self.check(expr, &ty)
    }

    fn boxed(&mut self, expr: &ast::Expr, expected: &Ty) -> Box<Expr> {
        Box::new(self.check(expr, expected))
    }

    /// Reports unless what was found can have the expected type.
    pub fn expect(&mut self, span: Span, found: &Ty, expected: &Ty) {
        let Err(clash) = self.types.unify(found, expected) else { return };
        let message = match clash {
            Clash::Different => format!("expected `{}`, found `{}`", self.spell(expected), self.spell(found)),
            Clash::ContainsItself => "the type of this would have to contain itself".to_owned(),
            Clash::TooLarge => too_large_message(),
        };
        let help = match (self.types.head(expected), self.types.head(found)) {
            (Ty::Bool, Ty::Int) => Some("a number is no condition: compare it, as in `n != 0`"),
            (Ty::Int, Ty::Bool) => Some("to count a condition, write `if c { 1 } else { 0 }`"),
            (Ty::Data(Head::Declared(LIST), _), Ty::Int) => Some("a list of one element is written `[x]`"),
            _ => None,
        };
        self.file.error(span, message).help = help.map(str::to_owned);
    }

    pub fn spell(&self, ty: &Ty) -> String {
        self.view.spell_type(&self.types.resolve(ty).unwrap_or(Ty::Error), &self.def.generics)
    }

    /// The arguments of the expected type if it has this shape, or else new unknowns.
    pub fn arguments_of(&mut self, expected: &Ty, head: Head, count: usize) -> std::sync::Arc<[Ty]> {
        match self.types.head(expected) {
            Ty::Data(found, args) if *found == head && args.len() == count => args.clone(),
            _ => self.types.several(count).into(),
        }
    }

    pub fn element_of(&mut self, list: &Ty) -> Ty {
        self.arguments_of(list, Head::Declared(LIST), 1)[0].clone()
    }

    fn measure(&mut self, measure: &ast::Expr) -> Expr {
        let checked = self.infer(measure);
        let wanted = match self.types.head(&checked.ty) {
            Ty::Data(Head::Tuple, parts) => Ty::Data(Head::Tuple, vec![Ty::Int; parts.len()].into()),
            _ => Ty::Int,
        };
        if self.types.unify(&checked.ty, &wanted).is_err() {
            let message = format!("a measure is an `Int` or a tuple of them, not `{}`", self.spell(&checked.ty));
            self.file.error(measure.span, message).help = Some("for a list, use its `len`".to_owned());
        }
        checked
    }

    fn literal(&mut self, literal: &Literal, span: Span, expected: &Ty) -> ExprKind {
        let (kind, ty) = match literal {
            Literal::Int(value) => (ExprKind::Int(value.clone()), Ty::Int),
            Literal::Bool(value) => (ExprKind::Bool(*value), Ty::Bool),
            Literal::Text(text) => {
                (ExprKind::List(text.chars().map(|it| integer(u32::from(it))).collect(), None), Ty::list(Ty::Int))
            }
        };
        self.expect(span, &ty, expected);
        kind
    }

    fn tuple(&mut self, parts: &[ast::Expr], span: Span, expected: &Ty) -> ExprKind {
        let types = self.arguments_of(expected, Head::Tuple, parts.len());
        let parts = parts.iter().zip(types.iter()).map(|(part, ty)| self.check(part, ty)).collect();
        self.expect(span, &Ty::Data(Head::Tuple, types), expected);
        ExprKind::Tuple(parts)
    }

    fn list(&mut self, items: &[ast::Expr], rest: Option<&ast::Expr>, span: Span, expected: &Ty) -> ExprKind {
        let element = self.element_of(expected);
        let items = items.iter().map(|item| self.check(item, &element)).collect();
        let list = Ty::list(element);
        let rest = rest.map(|rest| self.boxed(rest, &list));
        self.expect(span, &list, expected);
        ExprKind::List(items, rest)
    }

    fn binary(
        &mut self,
        operator: Operator,
        left: &ast::Expr,
        right: &ast::Expr,
        span: Span,
        expected: &Ty,
    ) -> ExprKind {
        let (operand, result) = match operator {
            Operator::Or | Operator::And => (Ty::Bool, Ty::Bool),
            Operator::Compare(Comparison::Equal | Comparison::NotEqual) => (self.types.fresh(), Ty::Bool),
            Operator::Compare(_) => (Ty::Int, Ty::Bool),
            Operator::Range | Operator::RangeInclusive => (Ty::Int, Ty::list(Ty::Int)),
            Operator::Arith(_) | Operator::Power => (Ty::Int, Ty::Int),
            Operator::Append => {
                let list = Ty::list(self.element_of(expected));
                (list.clone(), list)
            }
        };
        let left = if operator == Operator::Arith(Arith::Add) {
            let augend = self.infer(left);
            if let Ty::Data(Head::Declared(LIST), _) = self.types.head(&augend.ty) {
                self.file.error(span, "`+` adds numbers, not lists").help =
                    Some("lists are joined with `++`".to_owned());
                return augend.kind;
            }
            self.expect(left.span, &augend.ty, &operand);
            Box::new(augend)
        } else {
            self.boxed(left, &operand)
        };
        let right = self.boxed(right, &operand);
        self.expect(span, &result, expected);
        match operator {
            Operator::Or => ExprKind::If(left, boolean(true), right),
            Operator::And => ExprKind::If(left, right, boolean(false)),
            Operator::Compare(comparison) => ExprKind::Compare(comparison, left, right),
            Operator::Range => self.builtin("range", Vec::new(), vec![*left, *right]),
            Operator::RangeInclusive => self.builtin("range", Vec::new(), vec![*left, successor(*right)]),
            Operator::Append => {
                let element = self.element_of(&operand);
                self.builtin("append", vec![element], vec![*left, *right])
            }
            Operator::Arith(op) => ExprKind::Arith(op, left, right),
            Operator::Power => ExprKind::Power(left, right),
        }
    }

    fn builtin(&self, name: &str, types: Vec<Ty>, args: Vec<Expr>) -> ExprKind {
        ExprKind::Call { callee: Callee::Declared(self.view.builtin(name), types), args, functions: Vec::new() }
    }

    fn block(&mut self, lets: &[ast::Let], value: &ast::Expr, expected: &Ty) -> ExprKind {
        if lets.is_empty() {
            return self.check(value, expected).kind;
        }
        let outside = self.visible.len();
        let mut checked = Vec::new();
        for ast::Let { pattern, ty, value, .. } in lets {
            let ty = match ty {
                Some(ty) => self.file.resolve_type(self.view, &self.def.generics, ty),
                None => self.types.fresh(),
            };
            let value = self.check(value, &ty);
            checked.push((self.irrefutable(pattern, &ty), value));
        }
        let value = self.boxed(value, expected);
        self.visible.truncate(outside);
        ExprKind::Block(checked, value)
    }

    fn matching(&mut self, subject: &ast::Expr, arms: &[ast::Arm], span: Span, expected: &Ty) -> ExprKind {
        let head = Span::new(span.start, subject.span.end);
        let subject = self.infer(subject);
        let (mut patterns, mut checked) = (Vec::new(), Vec::new());
        for arm in arms {
            let outside = self.visible.len();
            patterns.push(self.pattern(&arm.pattern, &subject.ty).map(|pattern| (pattern, arm.guard.is_some())));
            let guard = arm.guard.as_ref().map(|guard| self.check(guard, &Ty::Bool));
            checked.push(Arm { guard, value: self.check(&arm.value, expected) });
            self.visible.truncate(outside);
        }
        let Some(decision) = self.exhaustive(patterns.into_iter().collect(), head) else { return subject.kind };
        for (_, arm) in arms.iter().enumerate().filter(|(index, _)| !decision.reaches(*index)) {
            let warning = self.file.error(arm.pattern.span, "this arm is never reached");
            warning.severity = Severity::Warning;
            warning.help = Some("the arms above it match all that it does".to_owned());
        }
        ExprKind::Match(Box::new(subject), Box::new(decision), checked)
    }

    fn comprehension(&mut self, element: &ast::Expr, clauses: &[Clause], span: Span, expected: &Ty) -> ExprKind {
        let element_ty = self.element_of(expected);
        let kind = self.for_clause(element, &element_ty, clauses);
        self.expect(span, &Ty::list(element_ty), expected);
        kind
    }

    /// The call of the loop for the first of these clauses.
    fn for_clause(&mut self, element: &ast::Expr, element_ty: &Ty, clauses: &[Clause]) -> ExprKind {
        let [Clause::For(pattern, over), clauses @ ..] = clauses else { unreachable!("filters stay with their `for`") };
        let (args, item_ty, list) = match &over.without_parentheses().kind {
            ast::ExprKind::Binary(range @ (Operator::Range | Operator::RangeInclusive), from, end) => {
                let (from, end) = (self.check(from, &Ty::Int), self.check(end, &Ty::Int));
                (vec![from, if *range == Operator::Range { end } else { successor(end) }], Ty::Int, None)
            }
            _ => {
                let item_ty = self.types.fresh();
                let list = Ty::list(item_ty.clone());
                (vec![self.check(over, &list)], item_ty, Some(list))
            }
        };

        self.loop_count += 1;
        let outside = self.open_inner(format!("for{}", self.loop_count));
        let pattern = self.irrefutable(pattern, &item_ty);
        let conditions = clauses.iter().map_while(|clause| if let Clause::If(it) = clause { Some(it) } else { None });
        let filters: Vec<_> = conditions.map(|condition| self.check(condition, &Ty::Bool)).collect();
        let result = Ty::list(element_ty.clone());
        let yields = match &clauses[filters.len()..] {
            [] => Yield::Element(self.check(element, element_ty)),
            rest => Yield::Elements(Expr { kind: self.for_clause(element, element_ty, rest), ty: result.clone() }),
        };
        let callee = self.close_inner(outside, result, InnerKind::Loop(Loop { list, pattern, filters, yields }));
        ExprKind::Call { callee, args, functions: Vec::new() }
    }

    pub fn open_lambda(&mut self) -> usize {
        self.lambda_count += 1;
        self.open_inner(format!("lambda{}", self.lambda_count))
    }

    /// Returns how many locals are visible outside.
    fn open_inner(&mut self, label: String) -> usize {
        self.open.push(Opened { label, first_local: LocalId(self.locals.len()), captures: BTreeSet::new() });
        self.visible.len()
    }

    pub fn close_inner(&mut self, outside: usize, result: Ty, kind: InnerKind) -> Callee {
        self.visible.truncate(outside);
        let Opened { label, captures, .. } = self.open.pop().expect("it was opened");
        self.inner.push(Inner { label, captures: captures.into_iter().collect(), result, kind });
        Callee::Inner(InnerId(self.inner.len() - 1))
    }

    pub fn declare(&mut self, name: &str, ty: &Ty) -> LocalId {
        let local = LocalId(self.locals.len());
        self.locals.push(Variable { name: name.to_owned(), holds: Holds::Value(ty.clone()) });
        self.visible.push(local);
        local
    }

    /// The innermost variable of this name, with what it holds, if `wanted` accepts that. It counts as used.
    pub fn local<T>(&mut self, path: &ast::Path, wanted: impl Fn(&Holds) -> Option<T>) -> Option<(LocalId, T)> {
        let mut named = self.visible.iter().rev().filter(|it| !path.in_prelude && self.locals[it.0].name == path.name);
        let (local, holds) = named.find_map(|&local| Some((local, wanted(&self.locals[local.0].holds)?)))?;
        for opened in self.open.iter_mut().filter(|opened| local < opened.first_local) {
            opened.captures.insert(local);
        }
        Some((local, holds))
    }
}
