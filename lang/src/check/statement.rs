//! Checks blocks, and the statements in them.

use super::body::Checker;
use super::expr::REPORTED;
use crate::source::Span;
use crate::syntax::ast::{self, ExprKind as Written};
use crate::tree::{Arm, Expr, ExprKind, Statement};
use crate::types::Ty;

/// Whether what follows a statement can be reached.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Flow {
    Leaves,
    GoesOn,
}

impl Checker<'_> {
    /// A block that gives a value.
    pub fn block(
        &mut self,
        statements: &[ast::Statement],
        last: Option<&ast::Expr>,
        span: Span,
        expected: &Ty,
    ) -> ExprKind {
        if let (None, [before @ .., ast::Statement::Do(action)]) = (last, statements)
            && !action.is_command()
            && !matches!(action.kind, Written::If(..) | Written::Match(..) | Written::Block(..))
        {
            let help = "the value of a block is its last expression, with no `;`";
            self.refuse(action.span, "the `;` after this leaves the block without a value", help);
            return self.block(before, Some(action), span, expected);
        }
        let (outside, mut checked) = (self.visible.len(), Vec::new());
        let flow = self.statements(statements, &mut checked);
        let kind = match last {
            Some(last) => self.check_in_turn(last, expected).after(checked),
            None => self.without_value(checked, flow, Span::new(span.end - 1, span.end)),
        };
        self.visible.truncate(outside);
        kind
    }

    /// A statement that stands where a value is needed.
    pub fn command(&mut self, command: &ast::Expr) -> ExprKind {
        let mut checked = Vec::new();
        let flow = self.action(command, &mut checked);
        self.without_value(checked, flow, command.span)
    }

    fn without_value(&mut self, statements: Vec<Statement>, flow: Flow, span: Span) -> ExprKind {
        if flow == Flow::Leaves {
            return ExprKind::Block(statements, None);
        }
        self.refuse(span, "this block ends without a value", "end it with an expression, or with `return`");
        REPORTED
    }

    fn statements(&mut self, statements: &[ast::Statement], out: &mut Vec<Statement>) -> Flow {
        let mut flow = Flow::GoesOn;
        for statement in statements {
            flow = match statement {
                ast::Statement::Let(binding) => {
                    let ty = self.annotation(binding);
                    let value = self.check_in_turn(&binding.value, &ty);
                    out.push(Statement::Let(self.binding(&binding.pattern, &ty), value));
                    Flow::GoesOn
                }
                ast::Statement::Do(action) => self.action(action, out),
            };
        }
        flow
    }

    pub fn annotation(&mut self, binding: &ast::Let) -> Ty {
        match &binding.ty {
            Some(ty) => self.file.resolve_type(self.view, &self.def.generics, ty),
            None => self.types.fresh(),
        }
    }

    /// Checks what is there for its effect, and adds it to `out`.
    pub fn action(&mut self, action: &ast::Expr, out: &mut Vec<Statement>) -> Flow {
        self.file.is_novel = true;
        let (statement, flow) = match &action.kind {
            Written::Block(statements, last) => {
                let outside = self.visible.len();
                let flow = self.statements(statements, out);
                let flow = last.as_ref().map_or(flow, |last| self.action(last, out));
                self.visible.truncate(outside);
                return flow;
            }
            Written::Assign(target, operator, value) => {
                self.assign(target, *operator, value, out);
                return Flow::GoesOn;
            }
            Written::If(condition, yes, no) => {
                let (condition, mut then, mut otherwise) = (self.check(condition, &Ty::Bool), Vec::new(), Vec::new());
                let flow = self.action(yes, &mut then);
                let flow = flow.max(no.as_ref().map_or(Flow::GoesOn, |no| self.action(no, &mut otherwise)));
                (Some(Statement::If(condition, then, otherwise)), flow)
            }
            Written::Match(subject, arms) => self.match_statement(subject, arms, action.span),
            Written::For(pattern, list, body) => self.for_loop(pattern, list, body),
            Written::While(condition, body) => self.while_loop(condition, body, action.span),
            Written::Break => (self.jump(Statement::Break, action.span), Flow::Leaves),
            Written::Continue => (self.jump(Statement::Continue, action.span), Flow::Leaves),
            Written::Return(value) => (self.early_return(value, action.span), Flow::Leaves),
            _ => (self.unused(action), Flow::GoesOn),
        };
        out.extend(statement);
        flow
    }

    fn match_statement(&mut self, subject: &ast::Expr, arms: &[ast::Arm], span: Span) -> (Option<Statement>, Flow) {
        let mut flow = Flow::Leaves;
        let checked: Option<(Expr, _, Vec<Arm<_>>)> = self.matching(subject, arms, span, |checker, value| {
            let mut statements = Vec::new();
            flow = flow.max(checker.action(value, &mut statements));
            statements
        });
        (checked.map(|(subject, decision, arms)| Statement::Match(subject, decision, arms)), flow)
    }

    fn unused(&mut self, value: &ast::Expr) -> Option<Statement> {
        let errors_before = self.file.diagnostics.error_count();
        self.infer(value);
        if self.file.diagnostics.error_count() == errors_before {
            let help = match value.kind {
                Written::Call(..) => "a call changes nothing, so assign its result, as in `xs = sort(xs);`",
                _ => "to leave the function with it, write `return` before it",
            };
            self.refuse(value.span, "this value is not used", help);
        }
        None
    }
}
