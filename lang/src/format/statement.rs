//! Lays out blocks, and the statements in them.

use pretty::DocAllocator;

use super::{Doc, INDENT, Printer};
use crate::syntax::ast::{Expr, ExprKind, Let, Statement};
use crate::syntax::token::{Token, scan};

impl<'a> Printer<'a> {
    /// A block, for the caller to group: the branches of an `if` break together.
    pub fn braced(&mut self, block: &'a Expr) -> Doc<'a> {
        let ExprKind::Block(statements, last) = &block.kind else { unreachable!("the grammar puts a block here") };
        if statements.is_empty() && last.is_none() && !self.has_comment_before(block.span.end) {
            return self.text("{}");
        }
        let starts: Vec<_> = statements.iter().map(Statement::span).chain(last.iter().map(|it| it.span)).collect();
        let mut inside = if starts.is_empty() { self.arena.nil() } else { self.arena.line() };
        for (index, statement) in statements.iter().enumerate() {
            let next = starts.get(index + 1).map(|next| next.start);
            inside += match statement {
                Statement::Let(binding) => self.leading(binding.span.start) + self.binding(binding) + ";",
                Statement::Do(action) if self.needs_no_semicolon(action, next) => self.expr(action),
                Statement::Do(action) => self.expr(action) + ";",
            };
            inside += self.trailing(statement.span().end);
            inside += next.map_or(self.must_break(), |next| self.arena.hardline() + self.gap(next));
        }
        if let Some(last) = last {
            inside += self.expr(last) + self.trailing(last.span.end);
        }
        inside += self.dangling(block.span.end);
        self.text("{") + inside.nest(INDENT) + self.arena.line() + "}"
    }

    /// It ends in a `}` that ends the statement too. Only before a `-`, or at the end, can a written `;` matter.
    fn needs_no_semicolon(&self, action: &Expr, next: Option<usize>) -> bool {
        let token_at = |offset| scan(&self.source.text[offset..]).map(|it| it.token).find(|it| *it != Token::Comment);
        let matters = next.is_none_or(|next| token_at(next) == Some(Token::Minus));
        let is_braced = matches!(
            action.kind,
            ExprKind::If(..) | ExprKind::Match(..) | ExprKind::Block(..) | ExprKind::For(..) | ExprKind::While(..)
        );
        is_braced && !(matters && token_at(action.span.end) == Some(Token::Semicolon))
    }

    pub fn binding(&mut self, Let { pattern, ty, value, .. }: &'a Let) -> Doc<'a> {
        let ty = ty.as_ref().map(|ty| self.text(": ") + self.tokens(ty.span));
        self.text("let ") + self.tokens(pattern.span) + self.arena.concat(ty) + " =" + self.assigned(value)
    }

    /// The body of a loop.
    pub fn body(&mut self, block: &'a Expr) -> Doc<'a> {
        self.text(" ") + (self.braced(block) + self.must_break()).group()
    }
}
