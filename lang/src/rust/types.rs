//! Declares data types, with what the module's functions need of them.

use super::text::{Names, braced, bracketed};
use super::{Globals, is_shared, mentions};
use crate::definitions::Variant;
use crate::diagnostic::Diagnostic;
use crate::tree::Selector;
use crate::types::TypeId;

/// The name of a field, and of the method that reads it.
pub fn field_name(selector: &Selector) -> String {
    let name = match selector {
        Selector::Name(name) => name.clone(),
        Selector::Number(number) => return format!("_{number}"),
    };
    // The `_` keeps it apart from the methods that every value has, and from those that change a field.
    let is_taken = Names::is_keyword(&name)
        || matches!(
            &*name,
            "clone"
                | "get"
                | "cmp"
                | "eq"
                | "ne"
                | "lt"
                | "le"
                | "gt"
                | "ge"
                | "min"
                | "max"
                | "clamp"
                | "into"
                | "try_into"
                | "default"
        )
        || name.starts_with("with_")
        || name.starts_with('_')
        || name.ends_with('_');
    if is_taken { name + "_" } else { name }
}

impl Globals<'_> {
    /// A constructor with its fields, in a declaration, a pattern or an expression.
    pub fn with_fields(&self, name: &str, variant: &Variant, fields: &[String]) -> String {
        let labelled =
            variant.names.iter().zip(fields).map(|(name, field)| match field_name(&Selector::Name(name.clone())) {
                name if name == *field => name,
                name => format!("{name}: {field}"),
            });
        match (fields, &variant.names[..]) {
            ([], _) => name.to_owned(),
            (_, []) => bracketed(&format!("{name}("), fields, ")"),
            _ => bracketed(&format!("{name} {{ "), &labelled.collect::<Vec<_>>(), " }")
                .replace(" \n", "\n")
                .replace("\n }", "\n}"),
        }
    }

    pub fn declaration(&self, id: TypeId) -> Result<String, Diagnostic> {
        let def = &self.view.defs[id];
        let fields = || def.variants.iter().flat_map(|variant| &variant.fields);
        if def.variants.is_empty() {
            return Err(Diagnostic::new(format!("`{}` is opaque, so it has no translation to Rust", def.name)));
        } else if !(0..def.arity).all(|param| fields().any(|field| mentions(field, param, Some(id)))) {
            return Err(Diagnostic::new(format!(
                "`{}` has a parameter that it never holds, which Rust forbids",
                def.name
            )));
        }
        let mut names = self.names.clone();
        let generics: Vec<_> = (0..def.arity).map(|_| names.claim("T")).collect();
        let variants = def.variants.iter().enumerate().map(|(tag, variant)| {
            let fields = variant.fields.iter().map(|field| match self.spell(field, &generics) {
                ty if is_shared(field) => format!("Shared<{ty}>"),
                ty => ty,
            });
            self.with_fields(&self.variant(id, tag), variant, &fields.collect::<Vec<_>>()) + ",\n"
        });
        let (name, variants) = (&self.types[id.0], braced(&variants.collect::<String>()));
        let derived = if self.needs.order { ", Eq, PartialOrd, Ord" } else { "" };
        let bounds = self.bounded(&generics, false);
        let mut items =
            vec![format!("#[derive(Clone, Debug, PartialEq{derived})]\npub enum {name}{bounds} {variants}")];

        let applied = if generics.is_empty() { name.clone() } else { format!("{name}<{}>", generics.join(", ")) };
        let named = def.variants[0].names.iter().cloned().map(Selector::Name);
        let numbered = self.needs.numbered.iter().filter(|(owner, _)| *owner == id).map(|it| Selector::Number(it.1));
        let methods: Vec<_> = named.chain(numbered).filter_map(|it| self.accessors(id, &it, &generics)).collect();
        items
            .extend((!methods.is_empty()).then(|| format!("impl{bounds} {applied} {}", braced(&methods.join("\n\n")))));
        if self.needs.defaults {
            let function = format!("fn default() -> Self {}", braced(&self.simplest_value(id)?));
            items.push(format!("impl{bounds} std::default::Default for {applied} {}", braced(&function)));
        }
        Ok(items.join("\n\n"))
    }

    /// The methods that read a field and that make a copy with another, if every constructor has it at one type.
    fn accessors(&self, id: TypeId, selector: &Selector, generics: &[String]) -> Option<String> {
        let def = &self.view.defs[id];
        let (places, name) = (def.places(selector)?, field_name(selector));
        let field = &def.variants[0].fields[places[0]];
        let mut patterns = Vec::new();
        for (tag, (variant, place)) in def.variants.iter().zip(places).enumerate() {
            (variant.fields[place].plain() == field.plain()).then_some(())?;
            let label =
                variant.names.get(place).map_or(place.to_string(), |it| field_name(&Selector::Name(it.clone())));
            let binding = if label == "field" { label } else { format!("{label}: field") };
            patterns.push(format!("Self::{} {{ {binding}, .. }}", self.variant(id, tag)));
        }
        let (ty, pattern) = (self.spell(field, generics), patterns.join(" | "));
        let pattern = if patterns.len() > 1 { format!("({pattern})") } else { pattern };
        let stored = if is_shared(field) { "share(value)" } else { "value" };
        let read = braced(&format!("let {pattern} = self;\nfield"));
        let write =
            braced(&format!("let mut copy = self.clone();\nlet {pattern} = &mut copy;\n*field = {stored};\ncopy"));
        Some(format!("pub fn {name}(&self) -> &{ty} {read}\n\npub fn with_{name}(&self, value: {ty}) -> Self {write}"))
    }

    fn simplest_value(&self, id: TypeId) -> Result<String, Diagnostic> {
        let def = &self.view.defs[id];
        let mut tags = self.simplest.iter().filter(|(owner, _)| *owner == id).map(|&(_, tag)| tag as usize);
        let tag = tags.next().or_else(|| def.variants.iter().position(|it| it.fields.is_empty())).unwrap_or(0);
        if tags.any(|other| other != tag) {
            let message =
                format!("the simplest `{}` depends on its type arguments, which Rust cannot express", def.name);
            return Err(Diagnostic::new(message).with_help("write `nth(xs, i, default)` in place of each `xs[i]`"));
        }
        let fields = vec!["std::default::Default::default()".to_owned(); def.variants[tag].fields.len()];
        Ok(self.with_fields(&format!("Self::{}", self.variant(id, tag)), &def.variants[tag], &fields))
    }
}
