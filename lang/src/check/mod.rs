//! Resolves names and infers types, one file at a time.

mod advice;
mod aliases;
mod assign;
mod body;
mod call;
mod constants;
mod declare;
mod expr;
mod fields;
mod finite;
mod index;
mod loops;
mod pattern;
mod statement;
mod unify;

use std::sync::Arc;

use crate::definitions::{AliasDef, Definitions, FnDef, FnId, Home, Role, Scope, TypeName, Value, View};
use crate::diagnostic::{Diagnostic, Diagnostics, Severity, counted, did_you_mean};
use crate::module::Item;
use crate::source::{Source, Span};
use crate::syntax::ast::{self, TypeKind};
use crate::syntax::{habits, vocabulary};
use crate::types::{FnTy, Head, Holds, Ty};
use declare::Pending;
use unify::Unifier;

/// No more bodies are checked after this many.
const ENOUGH_ERRORS: usize = 100;

/// A file that has been checked.
#[derive(Debug)]
pub struct File {
    pub source: Arc<Source>,
    pub items: Vec<Item>,
    pub mentions: Vec<(Span, Mention)>,
    pub diagnostics: Diagnostics,
    /// It uses something that the first release did not have.
    is_novel: bool,
}

/// A piece of text that may have to change when files are joined or a function is renamed.
#[derive(Clone, Copy, Debug)]
pub enum Mention {
    /// The user's function, at its definition or a reference.
    Function(FnId),
    /// The keyword of this spec.
    Spec(FnId),
    PreludeValue,
    PreludeType,
    Use,
}

/// Adds the items of a file to `defs` and `scope`. `home` tells where the item at an offset belongs.
pub fn items(
    defs: &mut Definitions,
    scope: &mut Scope,
    source: &Arc<Source>,
    items: &[ast::Item],
    home: impl Fn(usize) -> Home,
) -> Result<File, Diagnostics> {
    let mut file = File::new(source);
    let pending = declare::items(defs, scope, &mut file, items, &home);
    if home(0) != Home::User {
        defs.prelude = Arc::new(scope.clone());
    }
    let mut uses = Vec::new();
    for pending in &pending {
        if file.diagnostics.error_count() >= ENOUGH_ERRORS {
            break;
        }
        let checked = body::check(View { defs, scope }, &mut file, pending);
        uses.push((pending.id, checked.constants));
        defs.bodies.push(Arc::new(checked.body));
    }
    if file.diagnostics.error_count() == 0 {
        constants::fold(defs, &mut file, uses);
    }
    if home(0) == Home::User {
        defs.is_novel |= file.is_novel;
        for doubt in habits::divisions_in_comments(source) {
            file.diagnostics.push(doubt).severity = Severity::Warning;
        }
    }
    file.finish()
}

/// Adds an expression as a function without parameters. Its type is inferred unless one is expected.
pub fn expression(
    defs: &mut Definitions,
    scope: &Scope,
    source: &Arc<Source>,
    value: &ast::Expr,
    name: String,
    expected: Option<Ty>,
) -> Result<FnId, Diagnostics> {
    let mut file = File::new(source);
    let id = FnId(defs.functions.len());
    defs.functions.push(Arc::new(FnDef {
        name,
        home: Home::User,
        role: Role::Expression,
        generics: Vec::new(),
        defaults_to_int: false,
        params: Vec::new(),
        result: expected.unwrap_or(Ty::Unknown(0)),
        source: source.clone(),
        span: value.span,
        requires: None,
        relation: None,
    }));
    let checked = body::check(
        View { defs, scope },
        &mut file,
        &Pending { id, value: Some(value), requires: None, decreases: None },
    );
    defs.bodies.push(Arc::new(checked.body));
    file.finish().map(|_| id)
}

impl File {
    fn new(source: &Arc<Source>) -> File {
        File {
            source: source.clone(),
            items: Vec::new(),
            mentions: Vec::new(),
            diagnostics: Diagnostics::default(),
            is_novel: false,
        }
    }

    fn finish(mut self) -> Result<File, Diagnostics> {
        self.diagnostics = self.diagnostics.into_warnings()?;
        self.mentions.sort_by_key(|(span, _)| *span);
        Ok(self)
    }

    fn error(&mut self, span: Span, message: impl Into<String>) -> &mut Diagnostic {
        self.diagnostics.push(Diagnostic::at(&self.source, span, message))
    }

    fn resolve_value(&mut self, view: View, path: &ast::Path) -> Option<Value> {
        let value = view.value(&path.name, path.in_prelude)?;
        match (view.home(value), value) {
            (Home::User, Value::Function(id)) => self.mentions.push((path.span, Mention::Function(id))),
            (Home::Core | Home::Prelude, _) if !path.in_prelude => {
                self.mentions.push((path.span, Mention::PreludeValue))
            }
            _ => {}
        }
        Some(value)
    }

    fn resolve_holds(&mut self, view: View, generics: &[String], ty: &ast::Type) -> Holds {
        let TypeKind::Function(params, result) = &ty.kind else {
            return Holds::Value(self.resolve_type(view, generics, ty));
        };
        let params = params.iter().map(|param| self.resolve_type(view, generics, param)).collect();
        Holds::Function(FnTy { params, result: self.resolve_type(view, generics, result) })
    }

    fn resolve_type(&mut self, view: View, generics: &[String], ty: &ast::Type) -> Ty {
        match &ty.kind {
            TypeKind::Tuple(parts) if parts.len() == 1 => self.resolve_type(view, generics, &parts[0]),
            TypeKind::Tuple(parts) => {
                Ty::Data(Head::Tuple, parts.iter().map(|part| self.resolve_type(view, generics, part)).collect())
            }
            TypeKind::Function(..) => {
                self.error(ty.span, "only a parameter of a declared function can have a function's type").help =
                    Some("functions are passed down, and never stored or returned".to_owned());
                Ty::Error
            }
            TypeKind::Named(path, args) => {
                let args: Arc<[Ty]> = args.iter().map(|arg| self.resolve_type(view, generics, arg)).collect();
                let Some((named, arity)) = self.resolve_type_name(view, generics, path, &args) else {
                    return Ty::Error;
                };
                if arity == args.len() {
                    return named;
                }
                let message = format!("`{}` takes {}, not {}", path.name, counted(arity, "type argument"), args.len());
                self.error(ty.span, message).help =
                    (arity > 0).then(|| format!("as in `{}<{}>`", path.name, vec!["Int"; arity].join(", ")));
                Ty::Error
            }
        }
    }

    /// The type, and the number of arguments that it should have.
    fn resolve_type_name(
        &mut self,
        view: View,
        generics: &[String],
        path: &ast::Path,
        args: &Arc<[Ty]>,
    ) -> Option<(Ty, usize)> {
        let name = path.name.as_str();
        if let Some(index) = generics.iter().position(|generic| generic == name && !path.in_prelude) {
            return Some((Ty::Param(index), 0));
        }
        if let Some(named) = view.type_named(name, path.in_prelude) {
            let (home, arity, ty) = match named {
                TypeName::Data(id) => {
                    (view.defs[id].home, view.defs[id].arity, Ty::Data(Head::Declared(id), args.clone()))
                }
                TypeName::Alias(id) => {
                    self.is_novel = true;
                    let alias = &view.defs.aliases[id.0];
                    (alias.home, alias.arity, self.expand(alias, args, path.span))
                }
            };
            if home != Home::User && !path.in_prelude {
                self.mentions.push((path.span, Mention::PreludeType));
            }
            return Some((ty, arity));
        }
        let help = match name {
            "Int" => return Some((Ty::Int, 0)),
            "Bool" => return Some((Ty::Bool, 0)),
            _ if name.len() == 1 => Some(format!("declare a type parameter after the item's name, as in `<{name}>`")),
            _ => vocabulary::instead_of_type(name).map(str::to_owned).or_else(|| {
                let declared = view.scope.types.keys().chain(view.defs.prelude.types.keys()).chain(generics);
                did_you_mean(name, declared.map(String::as_str).chain(["Int", "Bool"]))
            }),
        };
        self.error(path.span, format!("there is no type `{name}`")).help = help;
        None
    }

    /// Aliases that are made of aliases can double a type at each step, so its size is limited.
    fn expand(&mut self, alias: &AliasDef, args: &[Ty], span: Span) -> Ty {
        if args.len() != alias.arity {
            return Ty::Error;
        }
        Unifier { inferred: Vec::new() }.resolve(&alias.meaning.substitute(args)).unwrap_or_else(|_| {
            self.error(span, body::too_large_message());
            Ty::Error
        })
    }
}
