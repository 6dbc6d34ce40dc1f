//! Checks assignments. One to a part of a variable becomes one of a changed copy to the whole.

use super::body::{Checker, Enclosure};
use crate::decision::{Pattern, Test};
use crate::source::Span;
use crate::syntax::ast::{self, Operator};
use crate::tree::{Expr, ExprKind, LocalId, Selector, Statement};
use crate::types::{Head, Ty};

/// A value that costs nothing to mention again.
pub struct Held {
    atom: Atom,
    ty: Ty,
}

enum Atom {
    Local(LocalId),
    Int(specc_vm::Int),
}

/// What stands on the left of `=`.
struct Place {
    variable: LocalId,
    /// From the variable inwards, each with the type that it is a step into.
    steps: Vec<(Step, Ty)>,
    ty: Ty,
    /// Works out the indices.
    preparation: Vec<Statement>,
}

enum Step {
    Field(Selector),
    Index(Held, Span),
}

impl Held {
    pub fn value(&self) -> Expr {
        let kind = match &self.atom {
            Atom::Local(local) => ExprKind::Local(*local),
            Atom::Int(int) => ExprKind::Int(int.clone()),
        };
        Expr::implied(kind, self.ty.clone())
    }
}

impl Step {
    fn read(&self, whole: Expr, ty: Ty) -> Expr {
        let kind = match self {
            Step::Field(selector) => ExprKind::Field(Box::new(whole), selector.clone()),
            Step::Index(index, span) => {
                ExprKind::Index { list: Box::new(whole), index: Box::new(index.value()), span: *span }
            }
        };
        Expr::implied(kind, ty)
    }

    fn write(self, whole: Expr, part: Expr) -> Expr {
        let (ty, whole, part) = (whole.ty.clone(), Box::new(whole), Box::new(part));
        let kind = match self {
            Step::Field(selector) => ExprKind::WithField(whole, selector, part),
            Step::Index(index, span) => {
                ExprKind::WithElement { list: whole, index: Box::new(index.value()), element: part, span }
            }
        };
        Expr::implied(kind, ty)
    }
}

impl Checker<'_> {
    /// The right side is worked out first, then the indices on the left.
    pub fn assign(
        &mut self,
        target: &ast::Expr,
        operator: Option<Operator>,
        value: &ast::Expr,
        out: &mut Vec<Statement>,
    ) {
        if let (ast::ExprKind::Tuple(targets), None) = (&target.without_parentheses().kind, operator) {
            return self.assign_parts(targets, value, out);
        }
        let reads_before = self.reads.len();
        let Some(place) = self.place(target) else {
            self.infer(value);
            return;
        };
        let reads = self.reads.split_off(reads_before);
        let mut checked = match operator {
            Some(operator) => {
                let ty = self.operand_of_update(operator, &place.ty, target.span);
                self.check_in_turn(value, &ty)
            }
            None => self.check_in_turn(value, &place.ty),
        };
        self.reads.extend(reads);
        let may_assign = matches!(checked.kind, ExprKind::Block(..) | ExprKind::If(..) | ExprKind::Match(..));
        if may_assign && (operator.is_some() || !place.steps.is_empty()) {
            checked = self.hold("value", checked, out).value();
        }
        self.store(place, operator, checked, out);
    }

    /// `(a, b) = (b, a)`
    fn assign_parts(&mut self, targets: &[ast::Expr], value: &ast::Expr, out: &mut Vec<Statement>) {
        let types = self.types.several(targets.len());
        let value = self.check_in_turn(value, &Ty::Data(Head::Tuple, types.clone().into()));
        let parts: Vec<_> = types.iter().map(|ty| self.temporary("part", ty)).collect();
        let pattern = Pattern::Test(Test::Tuple(parts.len()), parts.iter().map(|&part| Pattern::Bind(part)).collect());
        out.push(Statement::Let(self.always_matching(pattern), value));
        for ((target, part), ty) in targets.iter().zip(parts).zip(types) {
            if let Some(place) = self.place(target) {
                self.expect(target.span, &ty, &place.ty);
                self.store(place, None, Expr::implied(ExprKind::Local(part), ty), out);
            }
        }
    }

    fn operand_of_update(&mut self, operator: Operator, target: &Ty, span: Span) -> Ty {
        let wanted = if operator == Operator::Append { Ty::list(self.element_of(target)) } else { Ty::Int };
        if !self.refuses_sum(operator, target, span) {
            self.expect(span, target, &wanted);
        }
        if self.types.is_list(target) || operator.is_additive() { target.clone() } else { wanted }
    }

    fn store(&mut self, place: Place, operator: Option<Operator>, value: Expr, out: &mut Vec<Statement>) {
        let Place { variable, steps, ty, preparation } = place;
        out.extend(preparation);
        if operator.is_some() || !steps.is_empty() {
            self.reads.push(variable);
        }
        let mut wholes = vec![Held { atom: Atom::Local(variable), ty: steps.first().map_or(&ty, |it| &it.1).clone() }];
        for pair in steps.windows(2) {
            let part = pair[0].0.read(wholes[wholes.len() - 1].value(), pair[1].1.clone());
            wholes.push(self.hold("part", part, out));
        }
        let mut changed = value;
        if let Some(operator) = operator {
            let whole = wholes[wholes.len() - 1].value();
            let old = match steps.last() {
                Some((step, _)) => step.read(whole, ty.clone()),
                None => whole,
            };
            changed = Expr::implied(self.operation(operator, old, changed), ty);
        }
        for ((step, _), whole) in steps.into_iter().zip(wholes).rev() {
            changed = step.write(whole.value(), changed);
        }
        out.push(Statement::Assign(variable, changed));
    }

    fn place(&mut self, target: &ast::Expr) -> Option<Place> {
        let target = target.without_parentheses();
        let (mut place, step, ty) = match &target.kind {
            ast::ExprKind::Path(path) => return self.assignable(path),
            ast::ExprKind::Select(subject, name) => {
                let (place, ty) = (self.place(subject)?, self.types.fresh());
                let selector = self.selector(&place.ty, name, &ty);
                (place, Step::Field(selector), ty)
            }
            ast::ExprKind::Index(list, index) if index.as_range().is_none() => {
                let mut place = self.place(list)?;
                let (ty, index) = (self.indexed(&place.ty, list.span), self.position(index));
                let index = self.hold("index", index, &mut place.preparation);
                (place, Step::Index(index, target.span), ty)
            }
            _ => {
                let help = "only a variable, an element or a field can; to compare, write `==`";
                self.refuse(target.span, "this cannot be assigned to", help);
                return None;
            }
        };
        place.steps.push((step, std::mem::replace(&mut place.ty, ty)));
        Some(place)
    }

    fn assignable(&mut self, path: &ast::Path) -> Option<Place> {
        let name = &path.name;
        let Some((variable, ty)) = self.local(path, |holds| holds.value().cloned()) else {
            self.refuse(
                path.span,
                format!("there is no variable `{name}`"),
                format!("declare it with `let mut {name} = ...;`"),
            );
            // Its later uses are no further mistakes.
            let variable = self.declare(name, &Ty::Error);
            self.mutable.insert(variable);
            return None;
        };
        let inside = self.open.iter_mut().filter(|opened| variable < opened.first_local);
        let mut is_captured = false;
        for opened in inside {
            match &mut opened.kind {
                Enclosure::Loop(turn) => _ = turn.assigned.insert(variable),
                Enclosure::Lambda(_) | Enclosure::Comprehension => is_captured = true,
            }
        }
        if !self.mutable.contains(&variable) {
            let help = match variable.0 < self.def.params.len() {
                true => format!("make a copy that can change, with `let mut {name} = {name};`"),
                false => format!("declare it with `let mut {name}`"),
            };
            self.refuse(path.span, format!("`{name}` cannot change"), help);
        } else if is_captured {
            let message = format!("a lambda or a comprehension cannot assign to `{name}`, which it captures");
            self.refuse(path.span, message, "use a `for` loop");
        } else if variable < self.first_assignable && ty != Ty::Error {
            let message = format!("`{name}` cannot change in the middle of an expression");
            self.refuse(path.span, message, "work this part out first, with a `let`");
        }
        Some(Place { variable, steps: Vec::new(), ty, preparation: Vec::new() })
    }

    /// Gives the value a name, unless it is as simple as one.
    pub fn hold(&mut self, name: &str, value: Expr, out: &mut Vec<Statement>) -> Held {
        let ty = value.ty.clone();
        let atom = match value.kind {
            ExprKind::Local(local) => Atom::Local(local),
            ExprKind::Int(int) => Atom::Int(int),
            _ => {
                let local = self.temporary(name, &ty);
                out.push(Statement::Let(self.always_matching(Pattern::Bind(local)), value));
                Atom::Local(local)
            }
        };
        Held { atom, ty }
    }
}
