//! Lays out expressions.

use pretty::DocAllocator;
use specc_vm::Arith;

use super::{Doc, INDENT, Printer};
use crate::source::Span;
use crate::syntax::ast::{Argument, Arm, Clause, Comparison, Expr, ExprKind, Labelled, Operator};

impl<'a> Printer<'a> {
    pub fn expr(&mut self, expr: &'a Expr) -> Doc<'a> {
        let comments = self.leading(expr.span.start);
        comments
            + match &expr.kind {
                ExprKind::Literal(_) | ExprKind::Decimal | ExprKind::Path(_) | ExprKind::Break | ExprKind::Continue => {
                    self.tokens(expr.span)
                }
                ExprKind::Call(path, args) => {
                    self.tokens(path.span) + self.arguments(args.iter().map(with_prefix).collect(), expr.span.end)
                }
                ExprKind::Select(subject, name) => self.expr(subject) + "." + self.text(&name.text),
                ExprKind::Index(list, index) => self.expr(list) + "[" + self.expr(index) + "]",
                ExprKind::Slice(list, start, range, end) => {
                    let mut doc = self.expr(list) + "[";
                    doc += self.arena.concat(start.as_ref().map(|start| self.expr(start))) + notation(*range).0;
                    doc + self.arena.concat(end.as_ref().map(|end| self.expr(end))) + "]"
                }
                ExprKind::Tuple(parts) if parts.len() == 1 => self.text("(") + self.expr(&parts[0]) + ")",
                ExprKind::Tuple(parts) => {
                    self.arguments(parts.iter().map(|it| (String::new(), it.span, it)).collect(), expr.span.end)
                }
                ExprKind::List(items, rest) => self.list(items, rest.as_deref(), expr.span.end),
                ExprKind::Comprehension(element, clauses) => self.comprehension(element, clauses, expr.span.end),
                ExprKind::Negate(operand) => self.text("-") + self.expr(operand),
                ExprKind::Not(operand) => self.text("!") + self.expr(operand),
                ExprKind::Binary(operator, ..) => self.chain(expr, *operator),
                ExprKind::Lambda(params, body) => {
                    let params = self.arena.intersperse(params.iter().map(|param| self.tokens(param.span)), ", ");
                    self.text("|") + params + "| " + self.expr(body)
                }
                ExprKind::Block(..) => self.braced(expr).group(),
                ExprKind::If(..) => self.conditional(expr),
                ExprKind::Match(subject, arms) => self.matching(subject, arms, expr.span.end),
                ExprKind::Assign(place, operator, value) => {
                    self.expr(place) + " " + operator.map_or("", |it| notation(it).0) + "=" + self.assigned(value)
                }
                ExprKind::For(pattern, list, body) => {
                    self.text("for ") + self.tokens(pattern.span) + " in " + self.expr(list) + self.body(body)
                }
                ExprKind::While(condition, body) => self.text("while ") + self.expr(condition) + self.body(body),
                ExprKind::Return(value) => self.text("return ") + self.expr(value),
            }
    }

    /// What follows `=`. A value with brackets of its own stays on the line, and any other moves down as a whole.
    pub fn assigned(&mut self, value: &'a Expr) -> Doc<'a> {
        match value.kind {
            ExprKind::Binary(..) => (self.arena.line() + self.expr(value)).nest(INDENT).group(),
            _ => self.text(" ") + self.expr(value),
        }
    }

    fn conditional(&mut self, mut expr: &'a Expr) -> Doc<'a> {
        let mut doc = self.arena.nil();
        while let ExprKind::If(condition, yes, no) = &expr.kind {
            doc += self.text("if ") + self.expr(condition) + " " + self.braced(yes);
            let Some(no) = no else { return doc.group() };
            doc += " else ";
            expr = no;
        }
        (doc + self.braced(expr)).group()
    }

    fn matching(&mut self, subject: &'a Expr, arms: &'a [Arm], end: usize) -> Doc<'a> {
        let head = self.text("match ") + self.expr(subject) + " {";
        let mut inside = self.arena.nil();
        for (index, Arm { pattern, guard, value }) in arms.iter().enumerate() {
            inside += self.arena.hardline() + if index > 0 { self.gap(pattern.span.start) } else { self.arena.nil() };
            inside += self.leading(pattern.span.start) + self.tokens(pattern.span);
            if let Some(guard) = guard {
                inside += self.text(" if ") + self.expr(guard);
            }
            inside += self.text(" =>");
            inside += match value.kind {
                _ if self.has_comment_before(value.span.start) => self.below(value) + ",",
                ExprKind::Block(..) | ExprKind::If(.., None) | ExprKind::For(..) | ExprKind::While(..) => {
                    self.assigned(value)
                }
                ExprKind::If(..) => self.below(value) + ",",
                _ => self.assigned(value) + ",",
            };
            inside += self.trailing(value.span.end);
        }
        head + (inside + self.dangling(end)).nest(INDENT) + self.arena.hardline() + "}"
    }

    fn below(&mut self, value: &'a Expr) -> Doc<'a> {
        (self.arena.line() + self.expr(value)).nest(INDENT).group()
    }

    /// Takes each argument after its prefix and its whole span.
    fn arguments(&mut self, args: Vec<(String, Span, &'a Expr)>, end: usize) -> Doc<'a> {
        // A last argument with brackets of its own breaks inside those.
        let has_brackets = |last: &Expr| match &last.kind {
            ExprKind::Lambda(_, body) => matches!(body.kind, ExprKind::Block(..) | ExprKind::Match(..)),
            kind => args.len() == 1 && matches!(kind, ExprKind::List(..) | ExprKind::Comprehension(..)),
        };
        let argument =
            |printer: &mut Self, index: usize| printer.text(args[index].0.clone()) + printer.expr(args[index].2);
        if args.last().is_some_and(|(.., last)| has_brackets(last) && !self.has_comment_before(last.span.start)) {
            let args: Vec<_> = (0..args.len()).map(|index| argument(self, index)).collect();
            return self.text("(") + self.arena.intersperse(args, ", ") + ")";
        }
        let spans: Vec<_> = args.iter().map(|(_, span, _)| *span).collect();
        self.bracketed(("(", ")"), &spans, end, argument)
    }

    fn list(&mut self, items: &'a [Expr], rest: Option<&'a Expr>, end: usize) -> Doc<'a> {
        if items.len() > 1 && rest.is_none() && items.iter().all(is_atomic) && !self.has_comment_before(end) {
            let items: Vec<_> = items.iter().map(|item| self.expr(item)).collect();
            let filled = self.arena.intersperse(items, self.text(",") + self.arena.softline());
            let inside = self.arena.line_() + filled + self.text(",").flat_alt(self.arena.nil());
            return (self.text("[") + inside.nest(INDENT) + self.arena.line_() + "]").group();
        }
        let parts: Vec<_> = items.iter().chain(rest).collect();
        let spans: Vec<_> = parts.iter().map(|part| part.span).collect();
        self.bracketed(("[", "]"), &spans, end, |printer, index| {
            printer.text(if index < items.len() { "" } else { ".." }) + printer.expr(parts[index])
        })
    }

    fn comprehension(&mut self, element: &'a Expr, clauses: &'a [Clause], end: usize) -> Doc<'a> {
        let mut inside = self.arena.line_() + self.expr(element) + self.trailing(element.span.end);
        for clause in clauses {
            let (opening, value) = match clause {
                Clause::For(pattern, list) => (self.text("for ") + self.tokens(pattern.span) + " in ", list),
                Clause::If(condition) => (self.text("if "), condition),
                Clause::Let(binding) => {
                    inside += self.arena.line() + self.leading(binding.value.span.start) + self.binding(binding);
                    inside += self.trailing(binding.span.end);
                    continue;
                }
            };
            inside += self.arena.line() + self.leading(value.span.start) + opening;
            inside += self.expr(value) + self.trailing(value.span.end);
        }
        (self.text("[") + (inside + self.dangling(end)).nest(INDENT) + self.arena.line_() + "]").group()
    }

    /// Operators that bind equally break together, each at the start of its line.
    fn chain(&mut self, expr: &'a Expr, operator: Operator) -> Doc<'a> {
        let (mut operands, mut operators) = (Vec::new(), Vec::new());
        flatten(expr, notation(operator).1, &mut operands, &mut operators);
        let first = self.expr(operands[0]);
        let mut rest = self.arena.nil();
        for (pair, operator) in operands.windows(2).zip(operators) {
            let symbol = notation(operator).0;
            rest += match operator {
                Operator::Range | Operator::RangeInclusive => self.text(symbol),
                Operator::Power => self.text(" ** "),
                _ => {
                    self.trailing(pair[0].span.end)
                        + self.arena.line()
                        + self.leading(pair[1].span.start)
                        + symbol
                        + " "
                }
            };
            rest += self.expr(pair[1]);
        }
        (first + rest.nest(INDENT)).group()
    }
}

fn with_prefix(argument: &Argument) -> (String, Span, &Expr) {
    match argument {
        Argument::Given(field @ Labelled { label, value }) => {
            (label.as_ref().map_or(String::new(), |label| format!("{}: ", label.text)), field.span(), value)
        }
        Argument::Base(base) => ("..".to_owned(), base.span, base),
    }
}

fn is_atomic(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Negate(operand) => is_atomic(operand),
        kind => matches!(kind, ExprKind::Literal(_) | ExprKind::Decimal | ExprKind::Path(_)),
    }
}

fn flatten<'a>(expr: &'a Expr, level: u8, operands: &mut Vec<&'a Expr>, operators: &mut Vec<Operator>) {
    match &expr.kind {
        ExprKind::Binary(operator, left, right) if notation(*operator).1 == level => {
            flatten(left, level, operands, operators);
            operators.push(*operator);
            flatten(right, level, operands, operators);
        }
        _ => operands.push(expr),
    }
}

/// Its symbol, and how tightly it binds.
fn notation(operator: Operator) -> (&'static str, u8) {
    match operator {
        Operator::Or => ("||", 0),
        Operator::And => ("&&", 1),
        Operator::Compare(Comparison::Equal) => ("==", 2),
        Operator::Compare(Comparison::NotEqual) => ("!=", 2),
        Operator::Compare(Comparison::Less) => ("<", 2),
        Operator::Compare(Comparison::LessEqual) => ("<=", 2),
        Operator::Compare(Comparison::Greater) => (">", 2),
        Operator::Compare(Comparison::GreaterEqual) => (">=", 2),
        Operator::Range => ("..", 3),
        Operator::RangeInclusive => ("..=", 3),
        Operator::Append => ("++", 4),
        Operator::Arith(Arith::Add) => ("+", 5),
        Operator::Arith(Arith::Sub) => ("-", 5),
        Operator::Arith(Arith::Mul) => ("*", 6),
        Operator::Arith(Arith::Div) => ("/", 6),
        Operator::Arith(Arith::Rem) => ("%", 6),
        Operator::Power => ("**", 7),
    }
}
