//! What a function uses, and which of its calls can be a loop.

use std::collections::BTreeSet;

use crate::definitions::{FnId, View};
use crate::syntax::ast::Operator;
use crate::tree::{Body, Callee, Expr, ExprKind, Filter, InnerKind, LocalId, Repeat, Selector, Statement, Yield};
use crate::types::{Head, Holds, Ty, TypeId};

#[derive(Default)]
pub struct Survey {
    /// The functions that it calls or passes on, but for its own calls that become a loop.
    pub callees: Vec<FnId>,
    pub read: BTreeSet<LocalId>,
    pub loops: bool,
    /// The parameters that a turn of the loop changes.
    pub changed: BTreeSet<LocalId>,
    /// It has a statement other than a `let` of what never changes.
    pub is_imperative: bool,
}

/// What the functions of a module ask of its types.
#[derive(Default)]
pub struct Needs {
    /// Values other than integers are ordered.
    pub order: bool,
    /// A list is indexed, so any type may need its simplest value.
    pub defaults: bool,
    /// The fields of declared types that are selected by their numbers.
    pub numbered: Vec<(TypeId, usize)>,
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
        self.body.resolve(ty).plain()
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

    pub fn survey(self, needs: &mut Needs) -> Survey {
        let survey = Survey { is_imperative: !self.body.mutable.is_empty(), ..Survey::default() };
        let mut surveyor = Surveyor { subject: self, survey, needs };
        self.body.value.iter().for_each(|value| surveyor.visit(value, true));
        surveyor.survey
    }
}

struct Surveyor<'a, 'n> {
    subject: Subject<'a>,
    survey: Survey,
    needs: &'n mut Needs,
}

impl<'a> Surveyor<'a, '_> {
    fn statements(&mut self, statements: &'a [Statement]) {
        for statement in statements {
            self.survey.is_imperative |= !matches!(statement, Statement::Let(..));
            match statement {
                Statement::Let(_, value) | Statement::Assign(_, value) | Statement::Return(value) => {
                    self.visit(value, false)
                }
                Statement::If(condition, yes, no) => {
                    self.visit(condition, false);
                    [yes, no].into_iter().for_each(|branch| self.statements(branch));
                }
                Statement::Match(subject, _, arms) => {
                    arms.iter().flat_map(|arm| &arm.guard).chain([subject]).for_each(|it| self.visit(it, false));
                    arms.iter().for_each(|arm| self.statements(&arm.value));
                }
                Statement::Loop(id, args) => {
                    let InnerKind::Loop(each) = &self.subject.body.inner[id.0].kind else {
                        unreachable!("it is a loop")
                    };
                    let condition = if let Repeat::While(condition) = &each.repeat { Some(condition) } else { None };
                    args.iter().chain(condition).for_each(|it| self.visit(it, false));
                    self.statements(&each.body);
                }
                Statement::Break | Statement::Continue => {}
            }
        }
    }

    /// A function that defaults to integers orders something else only if its caller does.
    fn order(&mut self, ty: &Ty) {
        self.needs.order |=
            !self.subject.view.defs[self.subject.id].defaults_to_int && self.subject.resolve(ty) != Ty::Int;
    }

    fn select(&mut self, subject: &Expr, selector: &Selector) {
        if let (Ty::Data(Head::Declared(id), _), Selector::Number(number)) =
            (self.subject.resolve(&subject.ty), selector)
            && !self.needs.numbered.contains(&(id, *number))
        {
            self.needs.numbered.push((id, *number));
        }
    }

    fn callee(&mut self, callee: &'a Callee, parts: &mut Vec<&'a Expr>) {
        match callee {
            Callee::Declared(id, types) => {
                self.survey.callees.push(*id);
                let is_ordering = self.subject.view.defs[*id].defaults_to_int;
                types.iter().filter(|_| is_ordering).for_each(|ty| self.order(ty));
                self.needs.order |= *id == self.subject.view.builtin("compare");
                self.needs.defaults |= *id == self.subject.view.builtin("simplest");
            }
            Callee::Parameter(local) => _ = self.survey.read.insert(*local),
            Callee::Inner(id) => match &self.subject.body.inner[id.0].kind {
                InnerKind::Lambda { body, .. } => parts.push(body),
                InnerKind::Clause(clause) => {
                    let (Yield::Element(made) | Yield::Elements(made)) = &clause.yields;
                    parts.extend(clause.filters.iter().map(|(Filter::If(it) | Filter::Let(_, it))| it).chain([made]));
                }
                InnerKind::Loop(_) => unreachable!("a loop is a statement"),
            },
        }
    }

    fn visit(&mut self, expr: &'a Expr, is_last: bool) {
        if is_last && let Some(changes) = self.subject.changes(expr) {
            self.survey.loops = true;
            for (param, value) in changes {
                self.survey.changed.insert(param);
                self.visit(value, false);
            }
            return;
        }
        let (mut parts, mut results): (Vec<&Expr>, Vec<&Expr>) = (Vec::new(), Vec::new());
        match &expr.kind {
            ExprKind::Int(_) | ExprKind::Bool(_) => {}
            ExprKind::Local(local) => _ = self.survey.read.insert(*local),
            ExprKind::Call { callee, args, functions } => {
                parts.extend(args);
                functions.iter().chain([callee]).for_each(|callee| self.callee(callee, &mut parts));
            }
            ExprKind::Construct(_, fields) | ExprKind::Tuple(fields) => parts.extend(fields),
            ExprKind::List(items, rest) => parts.extend(items.iter().chain(rest.as_deref())),
            ExprKind::Arith(_, left, right) => parts.extend([&**left, right]),
            ExprKind::Compare(comparison, left, right) => {
                if Operator::Compare(*comparison).orders() {
                    self.order(&left.ty);
                }
                parts.extend([&**left, right]);
            }
            ExprKind::Power(base, exponent) => {
                self.survey.callees.push(self.subject.view.builtin("pow"));
                parts.extend([&**base, exponent]);
            }
            ExprKind::Field(subject, selector) => {
                self.select(subject, selector);
                parts.push(subject);
            }
            ExprKind::WithField(subject, selector, value) => {
                self.select(subject, selector);
                parts.extend([&**subject, value]);
            }
            ExprKind::Index { list, index, .. } => {
                self.needs.defaults = true;
                parts.extend([&**list, index]);
            }
            ExprKind::WithElement { list, index, element, .. } => {
                self.survey.callees.push(self.subject.view.builtin("with_nth"));
                parts.extend([&**list, index, element]);
            }
            ExprKind::Not(operand) => parts.push(operand),
            ExprKind::If(condition, yes, no) => {
                parts.push(condition);
                results.extend([&**yes, no]);
            }
            ExprKind::Block(statements, value) => {
                self.statements(statements);
                results.extend(value.as_deref());
            }
            ExprKind::Match(subject, _, arms) => {
                parts.extend(arms.iter().flat_map(|arm| &arm.guard).chain([&**subject]));
                results.extend(arms.iter().map(|arm| &arm.value));
            }
        }
        parts.into_iter().for_each(|part| self.visit(part, false));
        results.into_iter().for_each(|result| self.visit(result, is_last));
    }
}
