//! Enters the names and signatures of a file's items, so that bodies can refer to them in any order.

use std::sync::Arc;

use rustc_hash::FxHashSet;
use specc_vm::Tag;

use super::{File, Mention, aliases, finite};
use crate::definitions::{
    AliasDef, AliasId, Definitions, FnDef, FnId, Home, Role, Scope, TypeDef, TypeName, Value, Variant, View,
};
use crate::diagnostic::did_you_mean;
use crate::limits;
use crate::module::{Item, ItemKind};
use crate::source::Span;
use crate::syntax::ast::{self, Keyword, Name};
use crate::syntax::habits;
use crate::types::{Holds, Ty, TypeId, Variable};

/// A function whose body is still to be checked.
pub struct Pending<'a> {
    pub id: FnId,
    pub value: Option<&'a ast::Expr>,
    pub requires: Option<&'a ast::Expr>,
    pub decreases: Option<&'a ast::Expr>,
}

struct Declarer<'a, 'ast> {
    defs: &'a mut Definitions,
    scope: &'a mut Scope,
    file: &'a mut File,
    home: &'a dyn Fn(usize) -> Home,
    pending: Vec<Pending<'ast>>,
    /// With the offset of each.
    items: Vec<(usize, Item)>,
}

pub fn items<'ast>(
    defs: &mut Definitions,
    scope: &mut Scope,
    file: &mut File,
    items: &'ast [ast::Item],
    home: &dyn Fn(usize) -> Home,
) -> Vec<Pending<'ast>> {
    let mut declarer = Declarer { defs, scope, file, home, pending: Vec::new(), items: Vec::new() };
    declarer.types(items);
    for item in items {
        match &item.kind {
            ast::ItemKind::Const { name, ty, value } => declarer.constant(name, ty, value),
            ast::ItemKind::Function(function) => declarer.function(function, item.span),
            ast::ItemKind::Use { .. } => declarer.file.mentions.push((item.span, Mention::Use)),
            ast::ItemKind::Type { .. } | ast::ItemKind::Alias { .. } | ast::ItemKind::Candidate { .. } => {}
        }
    }
    for item in items {
        if let ast::ItemKind::Candidate { function, spec, within } = &item.kind {
            declarer.candidate(function, spec, within.as_ref());
        }
    }
    declarer.items.sort_by_key(|(offset, _)| *offset);
    declarer.file.items = declarer.items.into_iter().map(|(_, item)| item).collect();
    declarer.pending
}

impl<'ast> Declarer<'_, 'ast> {
    fn types(&mut self, items: &[ast::Item]) {
        let mut declared = Vec::new();
        for item in items {
            let ast::ItemKind::Type { name, generics, variants } = &item.kind else { continue };
            let id = TypeId(self.defs.types.len());
            let home = (self.home)(item.span.start);
            let def = TypeDef { name: name.text.clone(), home, arity: generics.len(), variants: Vec::new() };
            self.defs.types.push(Arc::new(def));
            self.name_type(name, TypeName::Data(id));
            if variants.len() > limits::CONSTRUCTORS {
                self.file.error(name.span, format!("a type may have at most {} constructors", limits::CONSTRUCTORS));
            }
            if let [only] = &variants[..]
                && only.fields.is_empty()
                && matches!(only.name.text.as_str(), "Int" | "Bool")
                && only.name.text != name.text
            {
                let (message, help) = habits::ALIAS;
                self.file.error(only.span, message).help = Some(help.to_owned());
            }
            declared.push((id, name, generics, variants));
        }

        self.aliases(items);

        for &(id, _, generics, variants) in &declared {
            let generics = self.distinct(generics.iter(), "parameters");
            for (tag, variant) in variants.iter().enumerate() {
                self.define(&variant.name, Value::Constructor(id, tag as Tag));
                let variant = self.variant(variant, &generics);
                Arc::get_mut(&mut self.defs.types[id.0]).expect("it has just been made").variants.push(variant);
            }
        }

        let mut finite = finite::Finite::new(self.defs);
        for (_, name, ..) in declared.into_iter().filter(|(id, ..)| !finite.has_value(*id)) {
            self.file.error(name.span, format!("`{}` has no finite value", name.text)).help =
                Some("add a constructor that does not lead back to the type itself".to_owned());
        }
    }

    fn name_type(&mut self, name: &Name, meaning: TypeName) {
        if matches!(name.text.as_str(), "Int" | "Bool") || self.scope.types.contains_key(&name.text) {
            self.file.error(name.span, format!("there is already a type `{}`", name.text));
        } else {
            self.scope.types.insert(name.text.clone(), meaning);
        }
    }

    fn aliases(&mut self, items: &[ast::Item]) {
        let mut declared = Vec::new();
        for item in items {
            let ast::ItemKind::Alias { name, generics, ty } = &item.kind else { continue };
            let (id, home) = (AliasId(self.defs.aliases.len()), (self.home)(item.span.start));
            self.defs.aliases.push(Arc::new(AliasDef { home, arity: generics.len(), meaning: Ty::Error }));
            self.name_type(name, TypeName::Alias(id));
            declared.push(aliases::Declared { id, name, generics: self.distinct(generics.iter(), "parameters"), ty });
        }
        aliases::resolve(self.defs, self.scope, self.file, &declared);
    }

    fn variant(&mut self, variant: &ast::Variant, generics: &[String]) -> Variant {
        let mut names = self.distinct(variant.fields.iter().filter_map(|field| field.label.as_ref()), "fields");
        self.file.is_novel |= !names.is_empty();
        if let Some(unnamed) = variant.fields.iter().find(|field| field.label.is_none() && !names.is_empty()) {
            self.file.error(unnamed.span(), "this field has no name").help =
                Some("name all the fields of a constructor, or none".to_owned());
            names.clear();
        }
        let view = View { defs: self.defs, scope: self.scope };
        let fields = variant.fields.iter().map(|field| self.file.resolve_type(view, generics, &field.value)).collect();
        Variant { name: variant.name.text.clone(), fields, names }
    }

    fn constant(&mut self, name: &Name, ty: &ast::Type, value: &'ast ast::Expr) {
        let result = self.file.resolve_type(View { defs: self.defs, scope: self.scope }, &[], ty);
        self.add(name, self.blank(name, Role::Constant, result), Some(value), None, None);
    }

    fn function(&mut self, function: &'ast ast::Function, span: Span) {
        let ast::Function { keyword, name, requires, decreases, ensures, body, .. } = function;
        let generics = self.distinct(function.generics.iter(), "parameters");
        if generics.len() > limits::TYPE_PARAMETERS {
            self.file
                .error(name.span, format!("a function may have at most {} type parameters", limits::TYPE_PARAMETERS));
        }
        let names = self.distinct(function.params.iter().map(|(name, _)| name), "parameters");
        let view = View { defs: self.defs, scope: self.scope };
        let holds = function.params.iter().map(|(_, ty)| self.file.resolve_holds(view, &generics, ty));
        let params = names.into_iter().zip(holds).map(|(name, holds)| Variable { name, holds }).collect();
        let result = match (&function.result, keyword) {
            (None, Keyword::Lemma) => Ty::Bool,
            (Some(ty), Keyword::Lemma) => {
                self.file.error(ty.span, "a lemma has no result type").help = Some("its body is a `Bool`".to_owned());
                Ty::Bool
            }
            (Some(ty), _) => self.file.resolve_type(view, &generics, ty),
            (None, _) => {
                self.file.error(name.span, format!("`{}` has no result type", name.text)).help =
                    Some("write it after the parameters, as in `-> Int`".to_owned());
                Ty::Error
            }
        };
        let (role, kind) = match keyword {
            Keyword::Fn => (Role::Function, ItemKind::Function),
            Keyword::Spec => (Role::Spec, ItemKind::Spec),
            Keyword::Lemma => (Role::Lemma, ItemKind::Lemma),
        };
        let mut def =
            FnDef { generics, params, requires: requires.as_ref().map(|it| it.span), ..self.blank(name, role, result) };
        let generic = !def.generics.is_empty() || def.takes_functions();
        if role == Role::Spec && generic {
            self.file.error(name.span, "a spec can have no type parameters and take no functions").help =
                Some("make this a `fn`, and call it from a spec".to_owned());
        }
        if let Some(ensures) = ensures {
            def.relation = Some(self.relation(function, &def, ensures));
        } else if body.is_none()
            && (role != Role::Function || def.takes_functions() || requires.is_some() || decreases.is_some())
        {
            self.file.error(name.span, format!("`{}` needs a body", name.text)).help =
                Some("or an `ensures`; only a `fn` of values, without clauses, can be left opaque".to_owned());
        }
        let id = self.add(name, def, body.as_ref(), requires.as_ref(), decreases.as_ref());
        if role == Role::Spec {
            self.file.mentions.push((Span::new(span.start, span.start + "spec".len()), Mention::Spec(id)));
        }
        self.items.push((span.start, Item { name: name.text.clone(), kind, generic, imported: false }));
    }

    fn relation(&mut self, function: &ast::Function, def: &FnDef, ensures: &'ast ast::Expr) -> FnId {
        let fault = match def.role {
            Role::Lemma => Some(("a lemma has no `ensures`", "its body is what it claims")),
            _ if function.body.is_some() => Some((
                "a function has either a body or an `ensures`",
                "end it with `;`, and offer the body as another `fn` with a `candidate`",
            )),
            _ if function.decreases.is_some() => {
                Some(("a function with `ensures` has no `decreases`", "remove that clause"))
            }
            _ if !def.generics.is_empty() || def.takes_functions() => Some((
                "a function with `ensures` cannot be generic",
                "its result is searched for, so its types must be known",
            )),
            _ if def.params.iter().any(|param| param.name == "result") => {
                Some(("a parameter is named `result`", "in `ensures`, that name stands for the function's result"))
            }
            _ => None,
        };
        if let Some((message, help)) = fault {
            self.file.error(function.name.span, message).help = Some(help.to_owned());
        }
        // A name that is defined twice is reported once.
        let suffix = if self.scope.values.contains_key(&def.name) {
            self.defs.functions.len().to_string()
        } else {
            String::new()
        };
        let name = Name { text: format!("{}#ensures{suffix}", def.name), span: function.name.span };
        let result = Variable { name: "result".to_owned(), holds: Holds::Value(def.result.clone()) };
        let params = def.params.iter().cloned().chain([result]).collect();
        let relation =
            FnDef { params, generics: def.generics.clone(), ..self.blank(&name, Role::Expression, Ty::Bool) };
        self.add(&name, relation, Some(ensures), None, None)
    }

    fn candidate(&mut self, function: &ast::Path, spec: &ast::Path, within: Option<&'ast ast::Expr>) {
        let view = View { defs: self.defs, scope: self.scope };
        // The spec is not recorded as a mention: a candidate stays with the name when the definition moves away.
        let found = [self.file.resolve_value(view, function), view.value(&spec.name, spec.in_prelude)];
        let [Some(Value::Function(function_id)), Some(Value::Function(spec_id))] = found else {
            for (path, _) in [function, spec].into_iter().zip(found).filter(|(_, found)| found.is_none()) {
                self.file.error(path.span, format!("there is no function `{}`", path.name)).help =
                    did_you_mean(&path.name, view.value_names());
            }
            return;
        };
        let (claimed, original) = (self.defs[function_id].by_itself(), &self.defs[spec_id]);
        let types = |def: &FnDef| -> Vec<_> {
            let types = def.params.iter().map(|param| param.holds.value()).chain([Some(&def.result)]);
            types.map(|ty| ty.map(Ty::plain)).collect()
        };
        if original.role != Role::Spec {
            self.file.error(spec.span, format!("`{}` is not a spec", spec.name)).help =
                Some("a candidate stands for a function declared with `spec`".to_owned());
            return;
        } else if !claimed.generics.is_empty() || types(&claimed) != types(original) {
            let message = format!("`{}` does not have the types of `{}`", function.name, spec.name);
            let help =
                format!("compare `{}` with `{}`", view.spell_signature(function_id), view.spell_signature(spec_id));
            self.file.error(function.span, message).help = Some(help);
            return;
        }

        let name = view.spell_value(Value::Function(function_id));
        let params = original.params.clone();
        let within = within.map(|shape| {
            let entry = Name { text: format!("{}#{}#within", spec.name, function.name), span: function.span };
            self.add(
                &entry,
                FnDef { params, ..self.blank(&entry, Role::Expression, Ty::Int) },
                Some(shape),
                None,
                None,
            );
            entry.text
        });
        let kind = ItemKind::Candidate { spec: spec.name.clone(), within };
        self.items.push((function.span.start, Item { name, kind, generic: false, imported: false }));
    }

    fn blank(&self, name: &Name, role: Role, result: Ty) -> FnDef {
        let home = (self.home)(name.span.start);
        FnDef {
            name: name.text.clone(),
            home,
            role,
            generics: Vec::new(),
            defaults_to_int: home != Home::User && specc_stdlib::ORDERING.contains(&name.text.as_str()),
            params: Vec::new(),
            result,
            source: self.file.source.clone(),
            span: name.span,
            requires: None,
            relation: None,
        }
    }

    fn add(
        &mut self,
        name: &Name,
        def: FnDef,
        value: Option<&'ast ast::Expr>,
        requires: Option<&'ast ast::Expr>,
        decreases: Option<&'ast ast::Expr>,
    ) -> FnId {
        let id = FnId(self.defs.functions.len());
        if def.role != Role::Expression {
            self.file.mentions.push((name.span, Mention::Function(id)));
        }
        self.defs.functions.push(Arc::new(def));
        self.define(name, Value::Function(id));
        self.pending.push(Pending { id, value, requires, decreases });
        id
    }

    fn define(&mut self, name: &Name, value: Value) {
        let earlier = *self.scope.values.entry(name.text.clone()).or_insert(value);
        if earlier == value {
            return;
        }
        let help = match earlier {
            Value::Constructor(id, _) => format!("it is already a constructor of `{}`", self.defs[id].name),
            Value::Function(id) => {
                let FnDef { source, span, .. } = &self.defs[id];
                format!("the first is on line {} of {}", source.position(span.start).0, source.name)
            }
        };
        let message = format!("`{}` is defined twice", &self.file.source[name.span]);
        self.file.error(name.span, message).help = Some(help);
    }

    fn distinct<'n>(&mut self, names: impl Iterator<Item = &'n Name>, noun: &str) -> Vec<String> {
        let (mut seen, mut all) = (FxHashSet::default(), Vec::new());
        for name in names {
            if name.text != "_" && !seen.insert(&name.text) {
                self.file.error(name.span, format!("there are two {noun} named `{}`", name.text));
            }
            all.push(name.text.clone());
        }
        all
    }
}
