//! Checks what speaks of fields by name or by number: `o.id`, `p.0` and `Order(..o, id: 2)`.

use specc_vm::Tag;

use super::body::Checker;
use super::expr::REPORTED;
use crate::definitions::{TypeName, Variant};
use crate::diagnostic::{counted, did_you_mean};
use crate::source::Span;
use crate::syntax::ast::{self, Argument, Name, Path};
use crate::tree::{Expr, ExprKind, Selector};
use crate::types::{Head, LIST, Ty, TypeId};

/// That a type has a field of another type.
pub struct Selection {
    subject: Ty,
    selector: Selector,
    field: Ty,
    span: Span,
}

impl Checker<'_> {
    pub fn select(&mut self, subject: &ast::Expr, name: &Name, expected: &Ty) -> ExprKind {
        let subject = self.infer(subject);
        let selector = self.selector(&subject.ty, name, expected);
        ExprKind::Field(Box::new(subject), selector)
    }

    /// Demands that the subject has this field, now or once its type is known.
    pub fn selector(&mut self, subject: &Ty, name: &Name, field: &Ty) -> Selector {
        let selector = name.text.parse().map_or_else(|_| Selector::Name(name.text.clone()), Selector::Number);
        let selection =
            Selection { subject: subject.clone(), selector: selector.clone(), field: field.clone(), span: name.span };
        if self.is_open(&selection) {
            self.selections.push(selection);
        } else {
            self.settle(&selection);
        }
        selector
    }

    pub fn settle_selections(&mut self, errors_before: usize) {
        let mut waiting = std::mem::take(&mut self.selections);
        while !waiting.is_empty() {
            let count = waiting.len();
            waiting.retain(|selection| {
                let is_open = self.is_open(selection);
                if !is_open {
                    self.settle(selection);
                }
                is_open
            });
            if waiting.len() == count && !waiting.iter().any(|selection| self.guess_subject(selection)) {
                // After another mistake, a type may be unknown for that reason alone.
                if self.file.diagnostics.error_count() == errors_before {
                    let message = format!("the type before `.{}` is not known", waiting[0].selector);
                    self.refuse(
                        waiting[0].span,
                        message,
                        "state it with a `let`, as in `let xs: List<(Int, Int)> = [];`",
                    );
                }
                return;
            }
        }
    }

    fn is_open(&self, selection: &Selection) -> bool {
        matches!(self.types.head(&selection.subject), Ty::Unknown(_))
    }

    /// Takes the subject to be of the only type that has a field of this name.
    fn guess_subject(&mut self, Selection { subject, selector, .. }: &Selection) -> bool {
        let view = self.view;
        let owners = view.scope.types.values().filter_map(|name| match name {
            TypeName::Data(id) if view.defs[*id].places(selector).is_some() => Some(*id),
            _ => None,
        });
        let (Selector::Name(_), [owner]) = (selector, &owners.collect::<Vec<_>>()[..]) else { return false };
        let args = self.types.several(view.defs[*owner].arity).into();
        self.types.unify(subject, &Ty::Data(Head::Declared(*owner), args)).is_ok()
    }

    fn settle(&mut self, Selection { subject, selector, field, span }: &Selection) {
        let found = match (self.types.head(subject).clone(), selector) {
            (Ty::Error, _) => Some(vec![Ty::Error]),
            (Ty::Data(Head::Tuple, parts), Selector::Number(number)) => parts.get(*number).map(|it| vec![it.clone()]),
            (Ty::Data(Head::Declared(id), args), _) => self.view.defs[id].places(selector).map(|places| {
                let variants = self.view.defs[id].variants.iter().zip(places);
                variants.map(|(variant, place)| variant.fields[place].substitute(&args)).collect()
            }),
            _ => None,
        };
        let Some(types) = found else {
            let help = self.instead_of_field(subject, selector);
            self.file.error(*span, format!("`{}` has no field `{selector}`", self.spell(subject))).help = help;
            _ = self.types.unify(field, &Ty::Error);
            return;
        };
        if types.iter().all(|ty| self.types.unify(ty, &types[0]).is_ok()) {
            self.expect(*span, &types[0], field);
        } else {
            let message = format!("the constructors of `{}` give `{selector}` different types", self.spell(subject));
            self.refuse(*span, message, "take the value apart with `match`");
        }
    }

    fn instead_of_field(&self, subject: &Ty, selector: &Selector) -> Option<String> {
        let name = selector.to_string();
        Some(match self.types.head(subject) {
            Ty::Data(Head::Tuple, parts) => format!("its parts are `.0` to `.{}`", parts.len() - 1),
            Ty::Data(Head::Declared(LIST), _) => match selector {
                Selector::Number(number) => format!("an element of a list is written `xs[{number}]`"),
                _ if matches!(&*name, "len" | "length" | "size") => "write `len(xs)`".to_owned(),
                _ => format!("for that of each element, write `[x.{name} for x in xs]`"),
            },
            Ty::Data(Head::Declared(id), _) if *id == self.view.option() => {
                "take the value out first, with `match` or `unwrap_or`".to_owned()
            }
            Ty::Data(Head::Declared(id), _) => match &self.view.defs[*id].variants[..] {
                [only] if only.names.is_empty() => {
                    "name the fields, as in `type Point = Point(x: Int, y: Int)`".to_owned()
                }
                [only] => other_field(only, &name),
                _ => "only a field that all constructors have can be selected, so use `match`".to_owned(),
            },
            _ => return None,
        })
    }

    /// The field that each argument or pattern stands for. Those without a name come first.
    pub fn arrange(&mut self, variant: &Variant, labels: &[(Option<&Name>, Span)]) -> Option<Vec<usize>> {
        let (mut places, mut is_named) = (Vec::new(), false);
        for (position, &(label, span)) in labels.iter().enumerate() {
            is_named |= label.is_some();
            let place = match label {
                Some(label) => variant.names.iter().position(|name| *name == label.text),
                None => Some(position).filter(|_| !is_named && position < variant.fields.len()),
            };
            match (place, label) {
                (Some(place), _) if !places.contains(&place) => {
                    places.push(place);
                    continue;
                }
                (Some(place), _) => _ = self.file.error(span, format!("`{}` is given twice", variant.names[place])),
                (None, Some(Name { text, span })) => {
                    self.refuse(*span, format!("`{}` has no field `{text}`", variant.name), other_field(variant, text));
                }
                (None, None) if is_named => {
                    self.refuse(span, "this field needs its name", "after one field with a name, all have one");
                }
                (None, None) => {
                    let fields = counted(variant.fields.len(), "field");
                    self.file.error(span, format!("`{}` has only {fields}", variant.name));
                }
            }
            return None;
        }
        Some(places)
    }

    /// A constructor with named fields, or with a value that gives the rest.
    pub fn record(
        &mut self,
        path: &Path,
        (id, tag): (TypeId, Tag),
        args: &[Argument],
        span: Span,
        expected: &Ty,
    ) -> ExprKind {
        let (variant, (types, made)) =
            (&self.view.defs[id].variants[tag as usize], self.constructor(id, tag, expected));
        let (mut given, mut bases) = (Vec::new(), Vec::new());
        for arg in args {
            match arg {
                Argument::Given(field) => given.push(field),
                Argument::Base(base) => bases.push(base),
            }
        }
        if let Some(extra) = bases.get(1) {
            self.file.error(extra.span, "only one value can give the other fields");
        } else if let (Some(unnamed), [_]) = (given.iter().find(|field| field.label.is_none()), &bases[..]) {
            self.refuse(unnamed.span(), "this field needs its name", "write a changed copy like `Order(..o, id: 2)`");
        }
        let labels: Vec<_> = given.iter().map(|field| (field.label.as_ref(), field.span())).collect();
        let Some(places) = self.arrange(variant, &labels) else { return REPORTED };

        let mut statements = Vec::new();
        let base = bases.first().map(|base| {
            let checked = self.check(base, &made);
            (self.hold("base", checked, &mut statements), base.span)
        });
        let mut fields: Vec<_> = types.iter().map(|_| None).collect();
        for (field, place) in given.into_iter().zip(places) {
            fields[place] = Some(self.check(&field.value, &types[place]));
        }
        for (place, (field, ty)) in fields.iter_mut().zip(types).enumerate().filter(|(_, (field, _))| field.is_none()) {
            let text = variant.names.get(place).cloned().unwrap_or_else(|| place.to_string());
            let Some((base, span)) = &base else {
                self.file.error(span, format!("`{}` needs its field `{text}`", path.name));
                return REPORTED;
            };
            let selector = self.selector(&made, &Name { text, span: *span }, &ty);
            *field = Some(Expr::implied(ExprKind::Field(Box::new(base.value()), selector), ty));
        }
        self.expect(span, &made, expected);
        Expr::implied(ExprKind::Construct(tag, fields.into_iter().flatten().collect()), made).after(statements)
    }
}

fn other_field(variant: &Variant, wanted: &str) -> String {
    did_you_mean(wanted, variant.names.iter().map(String::as_str)).unwrap_or_else(|| match &variant.names[..] {
        [] => "its fields have no names".to_owned(),
        names => format!("it has `{}`", names.join("`, `")),
    })
}
