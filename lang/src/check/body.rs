//! What is known while one function is checked: its variables, its inner functions and the questions left for the end.

use std::collections::BTreeSet;

use super::File;
use super::declare::Pending;
use super::fields::Selection;
use super::loops::Turn;
use super::unify::Unifier;
use crate::decision::{Decision, Pattern};
use crate::definitions::{FnDef, FnId, View};
use crate::limits;
use crate::source::Span;
use crate::syntax::ast;
use crate::syntax::habits::NO_FRACTIONS;
use crate::tree::{Body, Inner, InnerId, InnerKind, LocalId};
use crate::types::{Holds, Ty, Unit, Variable};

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
    pub mutable: BTreeSet<LocalId>,
    /// The locals before this one cannot be assigned, since an operation is waiting for the expression at hand.
    pub first_assignable: LocalId,
    /// Each read of a mutable local, in the order of the source.
    pub reads: Vec<LocalId>,
    pub constants: Vec<FnId>,
    pub inner: Vec<Inner>,
    /// The inner functions that enclose the expression at hand.
    pub open: Vec<Opened>,
    /// What a `return` outside any lambda gives. It has no place in a clause.
    pub returned: Option<&'a Ty>,
    /// For each loop, how many `reads` precede its end, and the first local that does not outlive a loop around it.
    pub loop_ends: Vec<(InnerId, usize, LocalId)>,
    /// The fields that were selected from values whose types were not known yet.
    pub selections: Vec<Selection>,
    /// The decimals, with the types that they must turn out to have.
    pub amounts: Vec<(Span, Ty)>,
    /// The types whose values are put in order.
    pub ordered: Vec<Ty>,
    pub has_indices: bool,
    lambda_count: usize,
    loop_count: usize,
}

pub struct Opened {
    label: String,
    pub first_local: LocalId,
    captures: BTreeSet<LocalId>,
    pub kind: Enclosure,
}

pub enum Enclosure {
    /// With the type of its result.
    Lambda(Ty),
    Comprehension,
    Loop(Turn),
}

pub fn check(view: View, file: &mut File, pending: &Pending) -> Checked {
    let def = &view.defs[pending.id];
    let errors_before = file.diagnostics.error_count();
    let mut checker = Checker::new(view, file, def);
    // The body goes first, so that the names of its inner functions do not depend on the clauses.
    let value = pending.value.map(|value| checker.check(value, &def.result));
    checker.returned = None;
    let requires = pending.requires.map(|condition| checker.check(condition, &Ty::Bool));
    let decreases = pending.decreases.map(|measure| checker.measure(measure));
    checker.settle_selections(errors_before);
    checker.settle_amounts();
    checker.settle_loops();
    checker.settle_quotes();

    let Checker { types, locals, mutable, inner, has_indices, constants, .. } = checker;
    let too_large = types.inferred.iter().flatten().any(|ty| types.resolve(ty).is_err());
    if too_large && file.diagnostics.error_count() == errors_before {
        file.error(def.span, too_large_message());
    }
    let body = Body { locals, mutable, inner, has_indices, inferred: types.inferred, value, requires, decreases };
    Checked { body, constants }
}

pub fn too_large_message() -> String {
    format!("a type here has more than {} parts", limits::TYPE_SIZE)
}

impl<'a> Checker<'a> {
    fn new(view: View<'a>, file: &'a mut File, def: &'a FnDef) -> Checker<'a> {
        Checker {
            view,
            file,
            def,
            // The first unknown is the result of an expression whose type is not given.
            types: Unifier { inferred: vec![None] },
            locals: def.params.clone(),
            visible: (0..def.params.len()).map(LocalId).collect(),
            mutable: BTreeSet::new(),
            first_assignable: LocalId(0),
            reads: Vec::new(),
            constants: Vec::new(),
            inner: Vec::new(),
            open: Vec::new(),
            returned: Some(&def.result),
            loop_ends: Vec::new(),
            selections: Vec::new(),
            amounts: Vec::new(),
            ordered: Vec::new(),
            has_indices: false,
            lambda_count: 0,
            loop_count: 0,
        }
    }

    /// Reports a mistake, with what to do about it.
    pub fn refuse(&mut self, span: Span, message: impl Into<String>, help: impl Into<String>) {
        self.file.error(span, message).help = Some(help.into());
    }

    /// Returns how many locals are visible outside. `word` is `lambda`, `for` or `while`.
    pub fn open_inner(&mut self, word: &str, kind: Enclosure) -> usize {
        let count = if matches!(kind, Enclosure::Lambda(_)) { &mut self.lambda_count } else { &mut self.loop_count };
        *count += 1;
        let label = format!("{word}{count}");
        self.open.push(Opened { label, first_local: LocalId(self.locals.len()), captures: BTreeSet::new(), kind });
        self.visible.len()
    }

    pub fn close_inner(&mut self, outside: usize, result: Ty, kind: InnerKind) -> InnerId {
        self.visible.truncate(outside);
        let Opened { label, captures, .. } = self.open.pop().expect("it was opened");
        self.inner.push(Inner { label, captures: captures.into_iter().collect(), result, kind });
        InnerId(self.inner.len() - 1)
    }

    pub fn declare(&mut self, name: &str, ty: &Ty) -> LocalId {
        let local = self.temporary(name, ty);
        self.visible.push(local);
        local
    }

    /// A variable that the source cannot name.
    pub fn temporary(&mut self, name: &str, ty: &Ty) -> LocalId {
        self.locals.push(Variable { name: name.to_owned(), holds: Holds::Value(ty.clone()) });
        LocalId(self.locals.len() - 1)
    }

    pub fn always_matching(&self, pattern: Pattern) -> Decision {
        Decision::new(self.view, &[(pattern, false)]).unwrap_or_else(|_| Decision::trivial())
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

    fn settle_amounts(&mut self) {
        let cents = Ty::Unit(Unit::Cents);
        for (span, ty) in std::mem::take(&mut self.amounts) {
            if self.types.unify(&ty, &cents).is_err()
                || !matches!(self.types.follow(&ty), Ty::Unit(Unit::Cents) | Ty::Error)
            {
                self.refuse(span, NO_FRACTIONS.0, NO_FRACTIONS.1);
            }
        }
    }

    /// The first release printed `"ab"` as `[97, 98]`, so an expression that it could evaluate still prints that way.
    fn settle_quotes(&mut self) {
        let orders_data = self.ordered.iter().any(|ty| !matches!(self.types.head(ty), Ty::Int | Ty::Unknown(_)));
        self.file.is_novel |= orders_data;
        if self.def.result == Ty::Unknown(0) && !self.file.is_novel && !self.view.defs.is_novel {
            self.types.inferred[0] =
                self.types.resolve(&Ty::Unknown(0)).ok().map(|ty| ty.plain()).filter(|ty| *ty != Ty::Unknown(0));
        }
    }
}
