//! Translates checked functions to a Rust module that people can read. Nothing here is proved.
//!
//! Parameters and the variables of patterns are references, and results are owned. `runtime/` is not part of this
//! crate: each module gets a copy of the files that it needs.

mod expr;
mod function;
mod pattern;
mod statement;
mod survey;
mod text;
mod types;

use std::cell::RefCell;

use rustc_hash::{FxHashMap, FxHashSet};
use specc_vm::Tag;

use crate::definitions::{FnId, Home, View};
use crate::diagnostic::Diagnostic;
use crate::shape::{self, Shape};
use crate::types::{Head, LIST, Ty, TypeId};
use function::Writer;
use survey::{Needs, Subject, Survey};
use text::{Names, braced, tuple};

const PREAMBLE: &str = r#"//! This translation to Rust is tested, not proved. It needs Rust 1.95, edition 2024 and `dashu-int = "0.6.3"`.

#![allow(dead_code, nonstandard_style, irrefutable_let_patterns, unreachable_patterns)]

#[allow(unused_imports)]
pub use runtime::*;"#;

/// What all functions of the module have in common.
struct Globals<'a> {
    view: View<'a>,
    names: Names,
    functions: FxHashMap<FnId, String>,
    types: Vec<String>,
    /// The types that have been spelled, and so must be declared.
    mentioned: RefCell<Vec<TypeId>>,
    needs: Needs,
    /// The constructors that the bytecode takes for the simplest values.
    simplest: &'a [(TypeId, Tag)],
}

pub fn module(view: View, entries: &[FnId], simplest: &[(TypeId, Tag)]) -> Result<String, Diagnostic> {
    let (mut reached, mut surveys, mut needs) = (Vec::new(), FxHashMap::default(), Needs::default());
    let mut pending: Vec<_> = entries.iter().rev().copied().collect();
    while let Some(id) = pending.pop() {
        surveys.entry(id).or_insert_with(|| {
            let survey = Subject::new(view, id).survey(&mut needs);
            reached.push(id);
            pending.extend(survey.callees.iter().rev());
            survey
        });
    }
    reached.sort_by_key(|id| (!entries.contains(id), view.defs[*id].home != Home::User));

    let mut names = Names::new();
    let functions = reached.iter().map(|&id| (id, names.claim(&view.defs[id].name))).collect();
    // The user's types come last, and have the first claim to their names.
    let mut types: Vec<_> = view.defs.types[1..].iter().rev().map(|def| names.claim(&def.name)).collect();
    types.push("List".to_owned());
    types.reverse();
    let globals = Globals { view, names, functions, types, mentioned: RefCell::new(vec![LIST]), needs, simplest };

    let mut items = vec![PREAMBLE.to_owned()];
    for &id in &reached {
        let writer = Writer::new(&globals, Subject::new(view, id), &surveys[&id]);
        items.push(writer.item(entries.contains(&id), recurses(id, &surveys))?);
    }
    for id in (1..).map_while(|index| globals.mentioned.borrow().get(index).copied()) {
        items.push(globals.declaration(id)?);
    }
    let interfaces = entries.iter().filter_map(|&entry| shape::interface(view, entry));
    let has_text = interfaces.into_iter().any(|interface| interface.shapes.contains(&Shape::Text));
    let runtime = [
        (true, include_str!("runtime/values.rs")),
        (has_text, include_str!("runtime/text.rs")),
        (globals.needs.order, include_str!("runtime/order.rs")),
        (globals.needs.defaults, include_str!("runtime/defaults.rs")),
    ];
    let runtime: Vec<_> = runtime.into_iter().filter_map(|(is_needed, text)| is_needed.then_some(text)).collect();
    items.push(format!("mod runtime {}\n", braced(&runtime.join("\n"))));
    Ok(items.join("\n\n"))
}

fn recurses(function: FnId, surveys: &FxHashMap<FnId, Survey>) -> bool {
    let (mut seen, mut pending) = (FxHashSet::default(), vec![function]);
    while let Some(id) = pending.pop() {
        pending.extend(surveys[&id].callees.iter().filter(|callee| seen.insert(**callee)));
    }
    seen.contains(&function)
}

/// A field that could hold the type itself lies behind a pointer.
fn is_shared(field: &Ty) -> bool {
    match field {
        Ty::Data(Head::Tuple, parts) => parts.iter().any(is_shared),
        _ => matches!(field, Ty::Data(..)),
    }
}

/// Whether a type parameter occurs in a type, other than in the arguments of `except`.
fn mentions(ty: &Ty, param: usize, except: Option<TypeId>) -> bool {
    match ty {
        Ty::Data(head, parts) => {
            Some(*head) != except.map(Head::Declared) && parts.iter().any(|part| mentions(part, param, except))
        }
        _ => *ty == Ty::Param(param),
    }
}

impl Globals<'_> {
    fn bounded(&self, generics: &[String], is_ordered: bool) -> String {
        let order = if self.needs.order || is_ordered { " + std::cmp::Ord" } else { "" };
        let default = if self.needs.defaults { " + std::default::Default" } else { "" };
        let each: Vec<_> = generics.iter().map(|name| format!("{name}: Value{order}{default}")).collect();
        if each.is_empty() { String::new() } else { format!("<{}>", each.join(", ")) }
    }

    fn type_name(&self, id: TypeId) -> &str {
        let mut mentioned = self.mentioned.borrow_mut();
        if !mentioned.contains(&id) {
            mentioned.push(id);
        }
        &self.types[id.0]
    }

    fn variant(&self, id: TypeId, tag: usize) -> String {
        let name = &self.view.defs[id].variants[tag].name;
        if name == "Self" { "Self_".to_owned() } else { name.clone() }
    }

    fn spell(&self, ty: &Ty, generics: &[String]) -> String {
        let all = |parts: &[Ty]| parts.iter().map(|part| self.spell(part, generics)).collect::<Vec<_>>();
        match ty {
            Ty::Int | Ty::Unit(_) => "Int".to_owned(),
            Ty::Bool => "bool".to_owned(),
            Ty::Param(index) => generics[*index].clone(),
            Ty::Data(Head::Tuple, parts) => tuple(all(parts)),
            Ty::Data(Head::Declared(id), args) if args.is_empty() => self.type_name(*id).to_owned(),
            Ty::Data(Head::Declared(id), args) => format!("{}<{}>", self.type_name(*id), all(args).join(", ")),
            Ty::Unknown(_) | Ty::Error => unreachable!("the type is checked and resolved"),
        }
    }
}
