//! Checks names, calls and the functions that are passed to calls.

use specc_vm::Tag;

use super::body::{Checker, Enclosure};
use super::expr::REPORTED;
use crate::decision::Pattern;
use crate::definitions::{FnId, Home, Role, Value};
use crate::diagnostic::counted;
use crate::source::Span;
use crate::syntax::ast::{self, Argument, Labelled, Path};
use crate::tree::{Callee, Expr, ExprKind, InnerKind};
use crate::types::{FnTy, Head, Holds, Ty, TypeId};

/// What can be called, with new unknowns for its type parameters.
struct Callable {
    target: Target,
    params: Vec<Holds>,
    result: Ty,
}

enum Target {
    Function(Callee),
    Constructor(Tag),
}

impl Checker<'_> {
    pub fn path(&mut self, path: &Path, expected: &Ty) -> ExprKind {
        match self.local(path, |holds| Some(holds.clone())) {
            Some((local, Holds::Value(ty))) => {
                self.expect(path.span, &ty, expected);
                self.reads.extend(self.mutable.get(&local));
                return ExprKind::Local(local);
            }
            Some((_, Holds::Function(_))) => return self.misplaced_function(path.span),
            None => {}
        }
        match self.view.value(&path.name, path.in_prelude) {
            Some(Value::Function(id)) if self.view.defs[id].role == Role::Constant => {
                self.file.resolve_value(self.view, path);
                self.constants.push(id);
                self.expect(path.span, &self.view.defs[id].result, expected);
                ExprKind::Call { callee: Callee::Declared(id, Vec::new()), args: Vec::new(), functions: Vec::new() }
            }
            Some(Value::Function(id)) => {
                self.file.error(path.span, format!("`{}` is a function, and a value is needed here", path.name)).help =
                    Some(format!("call it: `{}`", self.view.spell_signature(id)));
                REPORTED
            }
            Some(Value::Constructor(..)) => self.call(path, &[], path.span, expected),
            None => {
                self.unknown(
                    path,
                    if path.name.starts_with(char::is_uppercase) { "constructor or constant" } else { "variable" },
                );
                REPORTED
            }
        }
    }

    pub fn misplaced_function(&mut self, span: Span) -> ExprKind {
        self.file.error(span, "a function cannot stand here").help =
            Some("it can only be called, or passed straight to a parameter of a `fn` type".to_owned());
        REPORTED
    }

    pub fn call(&mut self, path: &Path, args: &[Argument], span: Span, expected: &Ty) -> ExprKind {
        if let Some(named) = args.iter().find(|arg| !matches!(arg, Argument::Given(Labelled { label: None, .. }))) {
            match self.file.resolve_value(self.view, path) {
                Some(Value::Constructor(id, tag)) => return self.record(path, (id, tag), args, span, expected),
                Some(Value::Function(id)) => {
                    let help = format!("give them in order: it is `{}`", self.view.spell_signature(id));
                    self.refuse(named.value().span, "the arguments of a function have no names", help);
                }
                None => self.unknown(path, "constructor"),
            }
            return REPORTED;
        }
        let written: Vec<_> = args.iter().map(Argument::value).collect();
        let callable = self.callable(path, expected);
        let Some(Callable { target, params, result }) = callable.filter(|it| self.takes(it, path, written.len(), span))
        else {
            for arg in
                written.iter().filter(|arg| !matches!(arg.kind, ast::ExprKind::Lambda(..) | ast::ExprKind::Path(_)))
            {
                self.infer(arg);
            }
            _ = self.types.unify(expected, &Ty::Error);
            return REPORTED;
        };
        let said_before = self.file.diagnostics.iter().len();
        // Values go first: what they reveal makes a mistake inside a lambda show up where it is.
        let (mut args, mut functions) = (Vec::new(), Vec::new());
        for (arg, param) in written.iter().zip(&params) {
            if let Holds::Value(ty) = param {
                args.push(self.check(arg, ty));
            }
        }
        for (arg, param) in written.iter().zip(&params) {
            if let Holds::Function(ty) = param {
                functions.extend(self.function_argument(arg.without_parentheses(), ty));
            }
        }
        if let Target::Function(Callee::Declared(id, _)) = target {
            self.show_heading(id, &written, said_before);
        }
        self.expect(span, &result, expected);
        match target {
            Target::Function(callee) => ExprKind::Call { callee, args, functions },
            Target::Constructor(tag) => ExprKind::Construct(tag, args),
        }
    }

    /// A variable that holds a value does not hide a function from a call, so `let len = len(xs);` does no harm.
    fn callable(&mut self, path: &Path, expected: &Ty) -> Option<Callable> {
        let parameter = self.local(path, |holds| if let Holds::Function(ty) = holds { Some(ty.clone()) } else { None });
        if let Some((local, FnTy { params, result })) = parameter {
            let params = params.into_iter().map(Holds::Value).collect();
            return Some(Callable { target: Target::Function(Callee::Parameter(local)), params, result });
        }
        match self.file.resolve_value(self.view, path) {
            Some(Value::Function(id)) if self.view.defs[id].role != Role::Constant => return Some(self.declared(id)),
            Some(Value::Constructor(id, tag)) => {
                let (fields, result) = self.constructor(id, tag, expected);
                let params = fields.into_iter().map(Holds::Value).collect();
                return Some(Callable { target: Target::Constructor(tag), params, result });
            }
            None if self.local(path, |_| Some(())).is_none() => {
                self.unknown(path, if path.name.starts_with(char::is_uppercase) { "constructor" } else { "function" });
            }
            _ => _ = self.file.error(path.span, format!("`{}` is a value, not a function", path.name)),
        }
        None
    }

    fn declared(&mut self, id: FnId) -> Callable {
        let def = &self.view.defs[id];
        let types = self.types.several(def.generics.len());
        let params = def.params.iter().map(|param| param.holds.substitute(&types));
        self.file.is_novel |= def.home == Home::Prelude;
        self.ordered.extend(types.iter().filter(|_| def.defaults_to_int).cloned());
        let (params, result) = (params.collect(), def.result.substitute(&types));
        Callable { target: Target::Function(Callee::Declared(id, types)), params, result }
    }

    /// The types of its fields, and the type that it makes.
    pub fn constructor(&mut self, id: TypeId, tag: Tag, expected: &Ty) -> (Vec<Ty>, Ty) {
        let def = &self.view.defs[id];
        let args = self.arguments_of(expected, Head::Declared(id), def.arity);
        let fields = def.variants[tag as usize].fields.iter().map(|field| field.substitute(&args)).collect();
        (fields, Ty::Data(Head::Declared(id), args))
    }

    fn takes(&mut self, callable: &Callable, path: &Path, given: usize, span: Span) -> bool {
        let wanted = callable.params.len();
        if wanted != given {
            let message = format!("`{}` takes {}, not {given}", path.name, counted(wanted, "argument"));
            self.file.error(span, message).help = match callable.target {
                Target::Function(Callee::Declared(id, _)) => Some(self.how_to_call(id, given)),
                _ => None,
            };
        }
        wanted == given
    }

    fn function_argument(&mut self, arg: &ast::Expr, expected: &FnTy) -> Option<Callee> {
        match &arg.kind {
            ast::ExprKind::Lambda(params, body) if params.len() == expected.params.len() => {
                let outside = self.open_inner("lambda", Enclosure::Lambda(expected.result.clone()));
                let typed = params.iter().zip(&expected.params);
                let params = typed.map(|(pattern, ty)| (ty.clone(), self.irrefutable(pattern, ty))).collect();
                let body = self.check(body, &expected.result);
                Some(Callee::Inner(self.close_inner(
                    outside,
                    expected.result.clone(),
                    InnerKind::Lambda { params, body },
                )))
            }
            ast::ExprKind::Lambda(params, _) => self.wrong_function(
                arg.span,
                expected,
                &format!("a function of {}", counted(params.len(), "parameter")),
            ),
            ast::ExprKind::Path(path) => self.named_function(path, expected),
            _ => self.wrong_function(arg.span, expected, "a value"),
        }
    }

    fn named_function(&mut self, path: &Path, expected: &FnTy) -> Option<Callee> {
        let Callable { target, params, result } = self.callable(path, &expected.result)?;
        let values = params.into_iter().map(|holds| if let Holds::Value(ty) = holds { Some(ty) } else { None });
        let Some(params) = values.collect() else {
            return self.wrong_function(path.span, expected, "a function that itself takes a function");
        };
        let found = FnTy { params, result };
        let mut pairs =
            found.params.iter().zip(&expected.params).chain(std::iter::once((&found.result, &expected.result)));
        if found.params.len() != expected.params.len() || !pairs.all(|(a, b)| self.types.unify(a, b).is_ok()) {
            return self.wrong_function(path.span, expected, &format!("`{}`", self.spell_function(&found)));
        }
        Some(match target {
            Target::Function(callee) => callee,
            Target::Constructor(tag) => self.constructor_as_lambda(tag, found),
        })
    }

    fn constructor_as_lambda(&mut self, tag: Tag, ty: FnTy) -> Callee {
        let outside = self.open_inner("lambda", Enclosure::Lambda(ty.result.clone()));
        let (mut params, mut fields) = (Vec::new(), Vec::new());
        for field in ty.params {
            let local = self.declare("field", &field);
            params.push((field.clone(), self.always_matching(Pattern::Bind(local))));
            fields.push(Expr::implied(ExprKind::Local(local), field));
        }
        let body = Expr::implied(ExprKind::Construct(tag, fields), ty.result.clone());
        Callee::Inner(self.close_inner(outside, ty.result, InnerKind::Lambda { params, body }))
    }

    fn wrong_function(&mut self, span: Span, expected: &FnTy, found: &str) -> Option<Callee> {
        let message = format!("expected `{}`, found {found}", self.spell_function(expected));
        self.file.error(span, message);
        None
    }

    fn spell_function(&self, ty: &FnTy) -> String {
        let params: Vec<_> = ty.params.iter().map(|param| self.spell(param)).collect();
        format!("fn({}) -> {}", params.join(", "), self.spell(&ty.result))
    }
}
