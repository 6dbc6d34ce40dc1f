//! Checks indices and slices.

use super::body::Checker;
use super::expr::successor;
use crate::source::Span;
use crate::syntax::ast::{self, Literal, Operator};
use crate::syntax::habits::NEGATIVE_INDEX;
use crate::tree::{Expr, ExprKind};
use crate::types::{Head, LIST, Ty};

impl Checker<'_> {
    pub fn index(&mut self, list: &ast::Expr, index: &ast::Expr, span: Span, expected: &Ty) -> ExprKind {
        if let Some((start, range, end)) = index.as_range() {
            return self.slice(list, Some(start), range, Some(end), span, expected);
        }
        let checked = self.infer(list);
        let element = self.indexed(&checked.ty, list.span);
        let index = self.position(index);
        self.expect(span, &element, expected);
        ExprKind::Index { list: Box::new(checked), index: Box::new(index), span }
    }

    pub fn slice(
        &mut self,
        list: &ast::Expr,
        start: Option<&ast::Expr>,
        range: Operator,
        end: Option<&ast::Expr>,
        span: Span,
        expected: &Ty,
    ) -> ExprKind {
        let mut slice = self.infer(list);
        let (element, ty) = (self.indexed(&slice.ty, list.span), slice.ty.clone());
        let (start, end) = (start.map(|start| self.position(start)), end.map(|end| self.position(end)));
        let end = end.map(|end| if range == Operator::RangeInclusive { successor(end) } else { end });
        for (function, count) in [("take", end), ("drop", start)] {
            if let Some(count) = count {
                slice = Expr::implied(self.builtin(function, vec![element.clone()], vec![slice, count]), ty.clone());
            }
        }
        self.expect(span, &ty, expected);
        slice.kind
    }

    /// The type of the elements of what stands before a `[`.
    pub fn indexed(&mut self, list: &Ty, span: Span) -> Ty {
        let element = self.element_of(list);
        let help = match self.types.head(list) {
            Ty::Error => return Ty::Error,
            Ty::Unknown(_) | Ty::Data(Head::Declared(LIST), _) => {
                self.expect(span, list, &Ty::list(element.clone()));
                return element;
            }
            Ty::Data(Head::Tuple, _) => Some("the parts of a tuple are written `p.0` and `p.1`"),
            Ty::Data(..) => Some("a field is written `o.name`"),
            _ => None,
        };
        let message = format!("only a list can be indexed, and this is `{}`", self.spell(list));
        self.file.error(span, message).help = help.map(str::to_owned);
        Ty::Error
    }

    pub fn position(&mut self, index: &ast::Expr) -> Expr {
        self.has_indices = true;
        if let ast::ExprKind::Negate(size) = &index.without_parentheses().kind
            && let ast::ExprKind::Literal(Literal::Int(size)) = &size.without_parentheses().kind
            && !size.is_zero()
        {
            self.refuse(index.span, NEGATIVE_INDEX.0, NEGATIVE_INDEX.1);
        }
        let checked = self.infer(index);
        if self.types.unify(&checked.ty, &Ty::Int).is_err() {
            let message = format!("an index is an `Int`, and this is `{}`", self.spell(&checked.ty));
            self.refuse(
                index.span,
                message,
                "to look up by a key, keep a list of pairs and write `find(pairs, |p| p.0 == key)`",
            );
        }
        checked
    }
}
