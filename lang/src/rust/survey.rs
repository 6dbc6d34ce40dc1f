//! What a function uses, and which of its calls can be a loop.

use std::collections::BTreeSet;

use crate::definitions::{FnId, View};
use crate::tree::{Body, Callee, Expr, ExprKind, InnerKind, LocalId, Yield};
use crate::types::{Holds, Ty};

#[derive(Default)]
pub struct Survey {
    /// The functions that it calls or passes on, but for its own calls that become a loop.
    pub callees: Vec<FnId>,
    pub read: BTreeSet<LocalId>,
    pub loops: bool,
    /// The parameters that a turn of the loop changes.
    pub changed: BTreeSet<LocalId>,
}

/// One function and its body.
#[derive(Clone, Copy)]
pub struct Subject<'a> {
    pub view: View<'a>,
    pub id: FnId,
    pub body: &'a Body,
}

impl<'a> Subject<'a> {
    pub fn new(view: View<'a>, id: FnId) -> Subject<'a> {
        Subject { view, id, body: &view.defs.bodies[id.0] }
    }

    pub fn resolve(self, ty: &Ty) -> Ty {
        match ty {
            Ty::Unknown(index) => self.body.inferred[*index].as_ref().map_or(Ty::Int, |ty| self.resolve(ty)),
            Ty::Data(head, parts) => Ty::Data(*head, parts.iter().map(|part| self.resolve(part)).collect()),
            _ => ty.clone(),
        }
    }

    /// If this calls the function itself, with the same types and functions: the parameters that get new values.
    pub fn changes(self, expr: &'a Expr) -> Option<Vec<(LocalId, &'a Expr)>> {
        let ExprKind::Call { callee: Callee::Declared(id, types), args, functions } = &expr.kind else { return None };
        let params = (0..self.view.defs[self.id].params.len()).map(LocalId);
        let (values, passed): (Vec<_>, Vec<_>) =
            params.partition(|param| matches!(self.body.locals[param.0].holds, Holds::Value(_)));
        let is_same = *id == self.id
            && types.iter().enumerate().all(|(index, ty)| self.resolve(ty) == Ty::Param(index))
            && functions.iter().zip(passed).all(|(given, own)| matches!(given, Callee::Parameter(it) if *it == own));
        let is_kept = |(param, arg): &(LocalId, &Expr)| matches!(arg.kind, ExprKind::Local(it) if it == *param);
        is_same.then(|| values.into_iter().zip(args).filter(|it| !is_kept(it)).collect())
    }

    pub fn survey(self) -> Survey {
        let mut survey = Survey::default();
        self.body.value.iter().for_each(|value| self.visit(value, true, &mut survey));
        survey
    }

    fn visit(self, expr: &'a Expr, is_last: bool, survey: &mut Survey) {
        if is_last && let Some(changes) = self.changes(expr) {
            survey.loops = true;
            for (param, value) in changes {
                survey.changed.insert(param);
                self.visit(value, false, survey);
            }
            return;
        }
        let (mut parts, mut results): (Vec<&Expr>, Vec<&Expr>) = (Vec::new(), Vec::new());
        match &expr.kind {
            ExprKind::Int(_) | ExprKind::Bool(_) => {}
            ExprKind::Local(local) => _ = survey.read.insert(*local),
            ExprKind::Call { callee, args, functions } => {
                parts.extend(args);
                for callee in functions.iter().chain([callee]) {
                    match callee {
                        Callee::Declared(id, _) => survey.callees.push(*id),
                        Callee::Parameter(local) => _ = survey.read.insert(*local),
                        Callee::Inner(id) => match &self.body.inner[id.0].kind {
                            InnerKind::Lambda { body, .. } => parts.push(body),
                            InnerKind::Loop(each) => {
                                let (Yield::Element(made) | Yield::Elements(made)) = &each.yields;
                                parts.extend(each.filters.iter().chain([made]));
                            }
                        },
                    }
                }
            }
            ExprKind::Construct(_, fields) | ExprKind::Tuple(fields) => parts.extend(fields),
            ExprKind::List(items, rest) => parts.extend(items.iter().chain(rest.as_deref())),
            ExprKind::Arith(_, left, right) | ExprKind::Compare(_, left, right) => parts.extend([&**left, right]),
            ExprKind::Power(base, exponent) => {
                survey.callees.push(self.view.builtin("pow"));
                parts.extend([&**base, exponent]);
            }
            ExprKind::Not(operand) => parts.push(operand),
            ExprKind::If(condition, yes, no) => {
                parts.push(condition);
                results.extend([&**yes, no]);
            }
            ExprKind::Block(lets, value) => {
                parts.extend(lets.iter().map(|(_, value)| value));
                results.push(value);
            }
            ExprKind::Match(subject, _, arms) => {
                parts.extend(arms.iter().flat_map(|arm| &arm.guard).chain([&**subject]));
                results.extend(arms.iter().map(|arm| &arm.value));
            }
        }
        parts.into_iter().for_each(|part| self.visit(part, false, survey));
        results.into_iter().for_each(|result| self.visit(result, is_last, survey));
    }
}
