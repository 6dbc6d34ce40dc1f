//! Checks loops and comprehensions, each of which becomes a function that calls itself, and the jumps out of them.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::body::{Checker, Enclosure};
use super::expr::successor;
use super::statement::Flow;
use crate::source::Span;
use crate::syntax::ast::{self, Literal, Operator};
use crate::tree::{Callee, Clause, Expr, ExprKind, Filter, InnerKind, LocalId, Loop, Repeat, Statement, Walk, Yield};
use crate::types::{Head, Ty};

/// What the body of a loop has been seen to do.
#[derive(Default)]
pub struct Turn {
    pub assigned: BTreeSet<LocalId>,
    /// The condition of a `while` lies before that.
    has_begun: bool,
    breaks: bool,
    returned: Option<Ty>,
}

impl Checker<'_> {
    pub fn comprehension(
        &mut self,
        element: &ast::Expr,
        clauses: &[ast::Clause],
        span: Span,
        expected: &Ty,
    ) -> ExprKind {
        let element_ty = self.element_of(expected);
        let kind = self.for_clause(element, &element_ty, clauses);
        self.expect(span, &Ty::list(element_ty), expected);
        kind
    }

    /// The call of the function for the first of these clauses.
    fn for_clause(&mut self, element: &ast::Expr, element_ty: &Ty, clauses: &[ast::Clause]) -> ExprKind {
        let [ast::Clause::For(pattern, over), clauses @ ..] = clauses else {
            unreachable!("filters stay with their `for`")
        };
        let (args, walk, outside) = self.open_walk(pattern, over, Enclosure::Comprehension);
        let filters = clauses.iter().map_while(|clause| match clause {
            ast::Clause::For(..) => None,
            ast::Clause::If(condition) => Some(Filter::If(self.check(condition, &Ty::Bool))),
            ast::Clause::Let(binding) => {
                self.file.is_novel = true;
                let ty = self.annotation(binding);
                let value = self.check(&binding.value, &ty);
                Some(Filter::Let(self.irrefutable(&binding.pattern, &ty), value))
            }
        });
        let (filters, result): (Vec<_>, _) = (filters.collect(), Ty::list(element_ty.clone()));
        let yields = match &clauses[filters.len()..] {
            [] => Yield::Element(self.check(element, element_ty)),
            rest => Yield::Elements(Expr::implied(self.for_clause(element, element_ty, rest), result.clone())),
        };
        let callee =
            Callee::Inner(self.close_inner(outside, result, InnerKind::Clause(Clause { walk, filters, yields })));
        ExprKind::Call { callee, args, functions: Vec::new() }
    }

    /// Opens the function of a `for`. Also gives the arguments that it starts from.
    fn open_walk(&mut self, pattern: &ast::Pattern, over: &ast::Expr, kind: Enclosure) -> (Vec<Expr>, Walk, usize) {
        let (args, item_ty, list) = match over.as_range() {
            Some((from, range, end)) => {
                let (from, end) = (self.check(from, &Ty::Int), self.check(end, &Ty::Int));
                (vec![from, if range == Operator::Range { end } else { successor(end) }], Ty::Int, None)
            }
            None => {
                let item_ty = self.types.fresh();
                let list = Ty::list(item_ty.clone());
                (vec![self.check(over, &list)], item_ty, Some(list))
            }
        };
        let outside = self.open_inner("for", kind);
        (args, Walk { list, pattern: self.irrefutable(pattern, &item_ty) }, outside)
    }

    pub fn for_loop(
        &mut self,
        pattern: &ast::Pattern,
        over: &ast::Expr,
        body: &ast::Expr,
    ) -> (Option<Statement>, Flow) {
        let (args, walk, outside) = self.open_walk(pattern, over, Enclosure::Loop(Turn::default()));
        self.close_loop(Repeat::For(walk), args, body, outside)
    }

    pub fn while_loop(&mut self, condition: &ast::Expr, body: &ast::Expr, span: Span) -> (Option<Statement>, Flow) {
        let outside = self.open_inner("while", Enclosure::Loop(Turn::default()));
        let repeat = match condition.without_parentheses().kind {
            ast::ExprKind::Literal(Literal::Bool(true)) => Repeat::Always,
            _ => Repeat::While(self.check(condition, &Ty::Bool)),
        };
        let checked = self.close_loop(repeat, Vec::new(), body, outside);
        if let Some(InnerKind::Loop(Loop { finishes: false, returned: None, .. })) =
            self.inner.last().map(|it| &it.kind)
        {
            self.refuse(
                Span::new(span.start, condition.span.end),
                "this loop never ends",
                "leave it with `break` or `return`",
            );
        }
        checked
    }

    fn close_loop(
        &mut self,
        repeat: Repeat,
        args: Vec<Expr>,
        written: &ast::Expr,
        outside: usize,
    ) -> (Option<Statement>, Flow) {
        self.turn().expect("the loop is open").has_begun = true;
        let mut body = Vec::new();
        self.action(written, &mut body);
        let Turn { assigned, breaks, returned, .. } = std::mem::take(self.turn().expect("the loop is open"));
        let finishes = breaks || !matches!(repeat, Repeat::Always);
        let kind = InnerKind::Loop(Loop { repeat, body, assigned, kept: Vec::new(), finishes, returned });
        let id = self.close_inner(outside, Ty::Error, kind);
        let around = self.open.last().filter(|opened| matches!(opened.kind, Enclosure::Loop(_)));
        self.loop_ends.push((id, self.reads.len(), around.map_or(LocalId(0), |opened| opened.first_local)));
        (Some(Statement::Loop(id, args)), if finishes { Flow::GoesOn } else { Flow::Leaves })
    }

    /// Of the innermost inner function, if that is a loop.
    fn turn(&mut self) -> Option<&mut Turn> {
        if let Enclosure::Loop(turn) = &mut self.open.last_mut()?.kind { Some(turn) } else { None }
    }

    /// `break` or `continue`.
    pub fn jump(&mut self, jump: Statement, span: Span) -> Option<Statement> {
        let Some(turn) = self.turn().filter(|turn| turn.has_begun) else {
            let message = format!("`{}` stands outside the body of a loop", &self.file.source[span]);
            self.refuse(span, message, "it cannot leave a lambda or a comprehension");
            return None;
        };
        turn.breaks |= matches!(jump, Statement::Break);
        Some(jump)
    }

    pub fn early_return(&mut self, value: &ast::Expr, span: Span) -> Option<Statement> {
        let boundary = self.open.iter().rposition(|opened| !matches!(opened.kind, Enclosure::Loop(_)));
        let returned = match boundary.map(|index| &self.open[index].kind) {
            Some(Enclosure::Lambda(result)) => Some(result.clone()),
            Some(_) => None,
            None => self.returned.cloned(),
        };
        for opened in &mut self.open[boundary.map_or(0, |index| index + 1)..] {
            if let Enclosure::Loop(turn) = &mut opened.kind {
                turn.returned = Some(returned.clone().unwrap_or(Ty::Error));
            }
        }
        let Some(returned) = returned else {
            self.refuse(
                span,
                "`return` cannot leave a comprehension or a clause",
                "move this to a function of its own",
            );
            return None;
        };
        Some(Statement::Return(self.check_in_turn(value, &returned)))
    }

    /// Gives each loop its result. That holds a variable only if the variable may be read afterwards.
    pub fn settle_loops(&mut self) {
        let last_reads: FxHashMap<_, _> = self.reads.iter().zip(0..).collect();
        for &(id, end, first_fresh) in &self.loop_ends {
            let inner = &mut self.inner[id.0];
            let InnerKind::Loop(each) = &mut inner.kind else { unreachable!("only a loop has an end") };
            let is_live =
                |local: &&LocalId| **local < first_fresh || last_reads.get(local).is_some_and(|&read| read >= end);
            each.kept = each.assigned.iter().filter(is_live).copied().collect();
            let option = |ty: &Ty| Ty::Data(Head::Declared(self.view.option()), [ty.clone()].into());
            let kept = each.kept.iter().filter_map(|local| self.locals[local.0].holds.value().cloned());
            let parts: Vec<_> = each.returned.iter().map(option).chain(kept).collect();
            inner.result = match (&each.returned, &parts[..]) {
                (Some(returned), _) if !each.finishes => returned.clone(),
                (_, []) => Ty::Bool,
                (_, [only]) => only.clone(),
                _ => Ty::Data(Head::Tuple, parts.into()),
            };
        }
    }
}
