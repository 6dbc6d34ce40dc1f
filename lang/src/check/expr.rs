//! Checks expressions against the type that their context expects, and removes sugar on the way.

use specc_vm::{Arith, Int};

use super::body::{Checker, too_large_message};
use super::unify::Clash;
use crate::decision::Decision;
use crate::diagnostic::Severity;
use crate::source::Span;
use crate::syntax::ast::{self, Literal, Operator};
use crate::syntax::habits;
use crate::tree::{Arm, Callee, Expr, ExprKind, LocalId};
use crate::types::{Head, LIST, Ty, Unit};

/// Stands in for an expression that has been reported, and so is never compiled.
pub const REPORTED: ExprKind = ExprKind::Bool(false);

fn boolean(value: bool) -> Box<Expr> {
    Box::new(Expr::implied(ExprKind::Bool(value), Ty::Bool))
}

fn integer(value: impl Into<Int>) -> Expr {
    Expr::implied(ExprKind::Int(value.into()), Ty::Int)
}

pub fn successor(value: Expr) -> Expr {
    Expr::implied(ExprKind::Arith(Arith::Add, Box::new(value), Box::new(integer(1))), Ty::Int)
}

/// `12.50` or `-12.50`.
fn is_decimal(expr: &ast::Expr) -> bool {
    match &expr.without_parentheses().kind {
        ast::ExprKind::Negate(operand) => is_decimal(operand),
        kind => matches!(kind, ast::ExprKind::Decimal),
    }
}

impl Checker<'_> {
    /// Checks an operand, which cannot assign to the variables around it.
    pub fn check(&mut self, expr: &ast::Expr, expected: &Ty) -> Expr {
        let outside = std::mem::replace(&mut self.first_assignable, LocalId(self.locals.len()));
        let checked = self.check_in_turn(expr, expected);
        self.first_assignable = outside;
        checked
    }

    /// Checks what is worked out while no other value is waiting.
    pub fn check_in_turn(&mut self, expr: &ast::Expr, expected: &Ty) -> Expr {
        use ast::ExprKind as Written;
        let expr = expr.without_parentheses();
        let span = expr.span;
        self.file.is_novel |=
            matches!(expr.kind, Written::Decimal | Written::Select(..) | Written::Index(..) | Written::Slice(..));
        let kind = match &expr.kind {
            Written::Literal(literal) => self.literal(literal, span, expected),
            Written::Decimal => self.amount(span, expected),
            Written::Path(path) => self.path(path, expected),
            Written::Call(path, args) => self.call(path, args, span, expected),
            Written::Select(subject, name) => self.select(subject, name, expected),
            Written::Index(list, index) => self.index(list, index, span, expected),
            Written::Slice(list, start, range, end) => {
                self.slice(list, start.as_deref(), *range, end.as_deref(), span, expected)
            }
            Written::Tuple(parts) => self.tuple(parts, span, expected),
            Written::List(items, rest) => self.list(items, rest.as_deref(), span, expected),
            Written::Comprehension(element, clauses) => self.comprehension(element, clauses, span, expected),
            Written::Negate(operand) if is_decimal(operand) => {
                ExprKind::Arith(Arith::Sub, Box::new(integer(0)), self.boxed(operand, expected))
            }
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
            Written::Block(statements, last) => self.block(statements, last.as_deref(), span, expected),
            Written::If(condition, yes, no) => self.choice(condition, yes, no.as_deref(), expected),
            Written::Match(subject, arms) => self
                .matching(subject, arms, span, |checker, value| checker.check_in_turn(value, expected))
                .map_or(REPORTED, |(subject, decision, arms)| {
                    ExprKind::Match(Box::new(subject), Box::new(decision), arms)
                }),
            Written::Assign(..)
            | Written::For(..)
            | Written::While(..)
            | Written::Break
            | Written::Continue
            | Written::Return(_) => self.command(expr),
        };
        Expr { kind, ty: expected.clone(), span: Some(span) }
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
        self.file.error(span, message).help = self.conversion(found, expected).map(str::to_owned);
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

    pub fn measure(&mut self, measure: &ast::Expr) -> Expr {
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
                (ExprKind::List(text.chars().map(|it| integer(u32::from(it))).collect(), None), Ty::text())
            }
        };
        self.expect(span, &ty, expected);
        kind
    }

    fn amount(&mut self, span: Span, expected: &Ty) -> ExprKind {
        let written = &self.file.source[span];
        let cents =
            written.replace(['_', '.'], "").parse().ok().filter(|_| written.rfind('.') == written.len().checked_sub(3));
        let Some(cents) = cents else {
            let (message, help) = match self.types.follow(expected) {
                Ty::Unit(Unit::Cents) => ("an amount has exactly two decimals", "write it like `12.50`"),
                _ => habits::NO_FRACTIONS,
            };
            self.refuse(span, message, help);
            return REPORTED;
        };
        self.amounts.push((span, expected.clone()));
        ExprKind::Int(cents)
    }

    fn choice(&mut self, condition: &ast::Expr, yes: &ast::Expr, no: Option<&ast::Expr>, expected: &Ty) -> ExprKind {
        let checked = self.boxed(condition, &Ty::Bool);
        let Some(no) = no else {
            let help = "a value is needed here either way, so add `else { ... }`, or an expression after the `if`";
            self.refuse(Span::new(yes.span.end - 1, yes.span.end), "this `if` has no `else`", help);
            return REPORTED;
        };
        ExprKind::If(checked, Box::new(self.check_in_turn(yes, expected)), Box::new(self.check_in_turn(no, expected)))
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
        self.doubt_date(span, expected);
        let (operand, mut result) = match operator {
            Operator::Or | Operator::And => (Ty::Bool, Ty::Bool),
            Operator::Compare(_) if operator.orders() && self.view.defs.orders_only_integers => (Ty::Int, Ty::Bool),
            Operator::Compare(_) => (self.types.fresh(), Ty::Bool),
            Operator::Range | Operator::RangeInclusive => (Ty::Int, Ty::list(Ty::Int)),
            Operator::Arith(_) | Operator::Power => (Ty::Int, Ty::Int),
            Operator::Append => {
                let list = Ty::list(self.element_of(expected));
                (list.clone(), list)
            }
        };
        let (left, right) = if let Operator::Arith(_) = operator {
            let checked =
                if is_decimal(left) && !operator.is_additive() { self.check(left, &Ty::Int) } else { self.infer(left) };
            if self.refuses_sum(operator, &checked.ty, span) {
                _ = self.types.unify(&checked.ty, expected);
                return checked.kind;
            }
            // Amounts of money add up to one, and a decimal takes its type from the other side.
            if is_decimal(left) || *self.types.follow(&checked.ty) == Ty::Unit(Unit::Cents) {
                result = checked.ty.clone();
            } else {
                self.expect(left.span, &checked.ty, &operand);
            }
            let right = self.check(right, if operator.is_additive() { &result } else { &operand });
            (checked, right)
        } else {
            (self.check(left, &operand), self.check(right, &operand))
        };
        self.ordered.extend(operator.orders().then_some(operand));
        self.expect(span, &result, expected);
        self.operation(operator, left, right)
    }

    /// Reports arithmetic on a list.
    pub fn refuses_sum(&mut self, operator: Operator, left: &Ty, span: Span) -> bool {
        let (message, help) = match operator {
            _ if !self.types.is_list(left) => return false,
            Operator::Arith(Arith::Add) => ("`+` adds numbers, not lists or text", "join them with `++`"),
            Operator::Arith(Arith::Mul) => {
                ("`*` multiplies numbers, not lists", "write `repeat(0, n)` for a list of zeros")
            }
            _ => return false,
        };
        self.refuse(span, message, help);
        true
    }

    pub fn operation(&mut self, operator: Operator, left: Expr, right: Expr) -> ExprKind {
        let (left, right) = (Box::new(left), Box::new(right));
        match operator {
            Operator::Or => ExprKind::If(left, boolean(true), right),
            Operator::And => ExprKind::If(left, right, boolean(false)),
            Operator::Compare(comparison) => ExprKind::Compare(comparison, left, right),
            Operator::Range => self.builtin("range", Vec::new(), vec![*left, *right]),
            Operator::RangeInclusive => self.builtin("range", Vec::new(), vec![*left, successor(*right)]),
            Operator::Append => {
                let element = self.element_of(&left.ty);
                self.builtin("append", vec![element], vec![*left, *right])
            }
            Operator::Arith(op) => ExprKind::Arith(op, left, right),
            Operator::Power => ExprKind::Power(left, right),
        }
    }

    pub fn builtin(&self, name: &str, types: Vec<Ty>, args: Vec<Expr>) -> ExprKind {
        ExprKind::Call { callee: Callee::Declared(self.view.builtin(name), types), args, functions: Vec::new() }
    }

    /// `value` checks what follows each `=>`.
    pub fn matching<T>(
        &mut self,
        subject: &ast::Expr,
        arms: &[ast::Arm],
        span: Span,
        mut value: impl FnMut(&mut Self, &ast::Expr) -> T,
    ) -> Option<(Expr, Decision, Vec<Arm<T>>)> {
        let head = Span::new(span.start, subject.span.end);
        let subject = self.infer(subject);
        let (mut patterns, mut checked) = (Vec::new(), Vec::new());
        for arm in arms {
            let outside = self.visible.len();
            patterns.push(self.pattern(&arm.pattern, &subject.ty).map(|pattern| (pattern, arm.guard.is_some())));
            let guard = arm.guard.as_ref().map(|guard| self.check(guard, &Ty::Bool));
            checked.push(Arm { guard, value: value(self, &arm.value) });
            self.visible.truncate(outside);
        }
        let decision = self.exhaustive(patterns.into_iter().collect(), head)?;
        for (_, arm) in arms.iter().enumerate().filter(|(index, _)| !decision.reaches(*index)) {
            let warning = self.file.error(arm.pattern.span, "this arm is never reached");
            warning.severity = Severity::Warning;
            warning.help = Some("the arms above it match all that it does".to_owned());
        }
        Some((subject, decision, checked))
    }
}
