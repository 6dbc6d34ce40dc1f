//! Checks patterns, and that they cover every value.

use super::body::{Checker, too_large_message};
use crate::decision::{Decision, Flaw, Pattern, Test};
use crate::definitions::Value;
use crate::diagnostic::counted;
use crate::source::Span;
use crate::syntax::ast::{self, Labelled, Literal, PatternKind};
use crate::types::{CONS, Head, LIST, NIL, Ty};

impl Checker<'_> {
    /// Brings its variables into scope. Gives nothing if a mistake has been reported.
    pub fn pattern(&mut self, pattern: &ast::Pattern, expected: &Ty) -> Option<Pattern> {
        let mutable_before = self.mutable.len();
        let checked = self.pattern_of_let(pattern, expected);
        if self.mutable.len() > mutable_before {
            let help = "make a copy that can change, as in `let mut x = x;`";
            self.refuse(pattern.span, "only a `let` statement can have `mut`", help);
        }
        checked
    }

    fn pattern_of_let(&mut self, pattern: &ast::Pattern, expected: &Ty) -> Option<Pattern> {
        let errors_before = self.file.diagnostics.error_count();
        let checked = self.part(pattern, expected, self.visible.len());
        match self.types.resolve(expected) {
            _ if self.file.diagnostics.error_count() > errors_before => None,
            // Against a type that is itself in error, patterns of different types would pass.
            Ok(ty) => (!has_error(&ty)).then_some(checked),
            Err(_) => {
                self.file.error(pattern.span, too_large_message());
                None
            }
        }
    }

    pub fn irrefutable(&mut self, pattern: &ast::Pattern, expected: &Ty) -> Decision {
        let checked = self.pattern(pattern, expected);
        self.unfailing(checked, pattern.span)
    }

    /// The pattern of a `let` statement.
    pub fn binding(&mut self, pattern: &ast::Pattern, expected: &Ty) -> Decision {
        let checked = self.pattern_of_let(pattern, expected);
        self.unfailing(checked, pattern.span)
    }

    fn unfailing(&mut self, checked: Option<Pattern>, span: Span) -> Decision {
        let Some(checked) = checked else { return Decision::trivial() };
        Decision::new(self.view, &[(checked, false)]).unwrap_or_else(|flaw| {
            self.report(flaw, span, "this pattern", "a pattern that can fail needs a `match`");
            Decision::trivial()
        })
    }

    pub fn exhaustive(&mut self, arms: Option<Vec<(Pattern, bool)>>, span: Span) -> Option<Decision> {
        let arms = arms?;
        let guarded = arms.iter().any(|(_, guarded)| *guarded);
        let help = if guarded { "add an arm for it: one with a guard does not count" } else { "add an arm for it" };
        Decision::new(self.view, &arms).map_err(|flaw| self.report(flaw, span, "this `match`", help)).ok()
    }

    fn report(&mut self, flaw: Flaw, span: Span, subject: &str, help: &str) {
        let (message, help) = match flaw {
            Flaw::Uncovered(example) => (format!("{subject} does not cover `{example}`"), help),
            Flaw::TooComplex => (format!("{subject} has too many cases"), "split it into several"),
        };
        self.file.error(span, message).help = Some(help.to_owned());
    }

    /// The variables from `first_visible` on belong to the same pattern.
    fn part(&mut self, pattern: &ast::Pattern, expected: &Ty, first_visible: usize) -> Pattern {
        let span = pattern.span;
        match &pattern.kind {
            PatternKind::Wildcard => Pattern::Any,
            PatternKind::Variable(name) => {
                if self.visible[first_visible..].iter().any(|local| self.locals[local.0].name == *name) {
                    self.file.error(span, format!("`{name}` stands twice in this pattern")).help =
                        Some("use two names, and compare them in a guard".to_owned());
                }
                Pattern::Bind(self.declare(name, expected))
            }
            PatternKind::Mutable(inner) => {
                let outside = self.visible.len();
                let checked = self.part(inner, expected, first_visible);
                self.mutable.extend(&self.visible[outside..]);
                checked
            }
            PatternKind::Literal(literal) => {
                let (checked, ty) = literal_pattern(literal);
                self.expect(span, &ty, expected);
                checked
            }
            PatternKind::Tuple(parts) if parts.len() == 1 => self.part(&parts[0], expected, first_visible),
            PatternKind::Tuple(parts) => {
                let types = self.arguments_of(expected, Head::Tuple, parts.len());
                self.expect(span, &Ty::Data(Head::Tuple, types.clone()), expected);
                only_case(Test::Tuple(parts.len()), self.parts(parts, types.iter(), first_visible))
            }
            PatternKind::List(items, rest) => {
                let element = self.element_of(expected);
                let list = Ty::list(element.clone());
                self.expect(span, &list, expected);
                let items = self.parts(items, std::iter::repeat(&element), first_visible);
                list_pattern(items, rest.as_ref().map(|rest| self.part(rest, &list, first_visible)))
            }
            PatternKind::Constructor(path, fields, is_open) => {
                self.constructor_pattern(path, (fields, *is_open), span, expected, first_visible)
            }
        }
    }

    fn parts<'t>(&mut self, parts: &[ast::Pattern], types: impl Iterator<Item = &'t Ty>, first: usize) -> Vec<Pattern> {
        parts.iter().zip(types).map(|(part, ty)| self.part(part, ty, first)).collect()
    }

    fn constructor_pattern(
        &mut self,
        path: &ast::Path,
        (fields, is_open): (&[Labelled<ast::Pattern>], bool),
        span: Span,
        expected: &Ty,
        first_visible: usize,
    ) -> Pattern {
        let name = &path.name;
        match self.file.resolve_value(self.view, path) {
            Some(Value::Constructor(id, tag)) => {
                let (types, made) = self.constructor(id, tag, expected);
                let (def, is_named) = (&self.view.defs[id], fields.iter().any(|field| field.label.is_some()));
                let labels: Vec<_> = fields.iter().map(|field| (field.label.as_ref(), field.span())).collect();
                if let Some((_, unnamed)) = labels.iter().find(|(label, _)| is_open && label.is_none()) {
                    self.refuse(*unnamed, "before `..`, each field needs its name", "write `Order(id: id, ..)`");
                } else if !is_named && !is_open && types.len() != fields.len() {
                    self.file
                        .error(span, format!("`{name}` has {}, not {}", counted(types.len(), "field"), fields.len()));
                } else if let Some(places) = self.arrange(&def.variants[tag as usize], &labels) {
                    self.expect(span, &made, expected);
                    let (test, mut parts) = (Test::Constructor(id, tag), vec![Pattern::Any; types.len()]);
                    for (field, place) in fields.iter().zip(places) {
                        parts[place] = self.part(&field.value, &types[place], first_visible);
                    }
                    return if def.variants.len() == 1 { only_case(test, parts) } else { Pattern::Test(test, parts) };
                }
            }
            Some(Value::Function(_)) => {
                self.file.error(path.span, format!("the constant `{name}` cannot stand in a pattern")).help =
                    Some(format!("compare with it in a guard: `x if x == {name} =>`"));
            }
            None => self.unknown(path, "constructor"),
        }
        fields.iter().for_each(|field| _ = self.part(&field.value, &Ty::Error, first_visible));
        Pattern::Any
    }
}

fn has_error(ty: &Ty) -> bool {
    *ty == Ty::Error || matches!(ty, Ty::Data(_, parts) if parts.iter().any(has_error))
}

/// The only constructor of a type needs no test unless its fields matter.
fn only_case(test: Test, fields: Vec<Pattern>) -> Pattern {
    if fields.iter().all(|field| matches!(field, Pattern::Any)) { Pattern::Any } else { Pattern::Test(test, fields) }
}

fn literal_pattern(literal: &Literal) -> (Pattern, Ty) {
    let leaf = |test| Pattern::Test(test, Vec::new());
    match literal {
        Literal::Int(value) => (leaf(Test::Int(value.clone())), Ty::Int),
        Literal::Bool(value) => (leaf(Test::Bool(*value)), Ty::Bool),
        Literal::Text(text) => {
            let items = text.chars().map(|character| leaf(Test::Int(u32::from(character).into()))).collect();
            (list_pattern(items, None), Ty::text())
        }
    }
}

fn list_pattern(items: Vec<Pattern>, rest: Option<Pattern>) -> Pattern {
    let end = rest.unwrap_or(Pattern::Test(Test::Constructor(LIST, NIL), Vec::new()));
    items.into_iter().rfold(end, |tail, head| Pattern::Test(Test::Constructor(LIST, CONS), vec![head, tail]))
}
