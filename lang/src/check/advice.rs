//! Says what to write in place of a name that means nothing, or of a call or a value that does not fit.

use super::body::Checker;
use crate::definitions::{FnId, Home};
use crate::diagnostic::{Severity, did_you_mean};
use crate::source::Span;
use crate::syntax::ast::{Expr, Path};
use crate::syntax::vocabulary::{instead_of_call, instead_of_function};
use crate::types::{Head, LIST, Ty, Unit};

const DATE: &str = "a date is written `date(2026, 3, 1)`";

impl Checker<'_> {
    pub fn unknown(&mut self, path: &Path, noun: &str) {
        let locals = self.visible.iter().map(|local| self.locals[local.0].name.as_str());
        let help = match path.name.as_str() {
            "True" | "False" => Some(format!("did you mean `{}`?", path.name.to_lowercase())),
            "null" | "nil" => Some("did you mean `None`?".to_owned()),
            "pass" => Some("an empty block is `{}`".to_owned()),
            "return" => Some("the statement has a value, and ends in `;`: `return -1;`".to_owned()),
            word @ ("break" | "continue") => Some(format!("the statement ends in `;`, as in `{{ {word}; }}`")),
            name if noun != "variable" && instead_of_function(name).is_some() => {
                instead_of_function(name).map(str::to_owned)
            }
            name if self.view.value(name, true).is_some() => Some(format!("did you mean `prelude::{name}`?")),
            name => did_you_mean(name, self.view.value_names().chain(locals)),
        };
        let message = format!("there is no {noun} `{}`", &self.file.source[path.span]);
        self.file.error(path.span, message).help = help;
    }

    /// How to get a value of one type from one of another.
    pub fn conversion(&self, found: &Ty, expected: &Ty) -> Option<&'static str> {
        let is_text = |ty| self.types.resolve(ty) == Ok(Ty::text());
        let is_option =
            |ty| matches!(self.types.head(ty), Ty::Data(Head::Declared(id), _) if *id == self.view.option());
        Some(match (self.types.head(found), self.types.head(expected)) {
            _ if is_option(found) => "take the value out of an `Option` with `match` or `unwrap_or`",
            _ if is_option(expected) => "a value that is there is written `Some(x)`",
            _ if *self.types.follow(expected) == Ty::Unit(Unit::Date) => DATE,
            (_, Ty::Int) if is_text(found) => "one character stands in single quotes, as in `'a'`",
            (Ty::Int, _) if is_text(expected) => "a text stands in double quotes, and `to_text(n)` spells a number",
            (Ty::Int, Ty::Bool) => "a number is no condition: compare it, as in `n != 0`",
            (Ty::Data(Head::Declared(LIST), _), Ty::Bool) => "a list is no condition: compare it, as in `xs != []`",
            (Ty::Bool, Ty::Int) => "to count a condition, write `if c { 1 } else { 0 }`",
            (Ty::Int, Ty::Data(Head::Declared(LIST), _)) => "a list of one element is written `[x]`",
            _ => return None,
        })
    }

    /// `2026-03-01` and `01/03/2026` are well typed, and surely not meant.
    pub fn doubt_date(&mut self, arithmetic: Span, expected: &Ty) {
        let written = &self.file.source[arithmetic];
        if written.len() > "2026-03-01".len() || !written.bytes().all(|it| it.is_ascii_digit() || b"-/".contains(&it)) {
            return;
        }
        let widths: Vec<_> = written.split(['-', '/']).map(str::len).collect();
        if matches!(widths[..], [4, 1..=2, 1..=2] | [1..=2, 1..=2, 4]) {
            let is_date = *self.types.follow(expected) == Ty::Unit(Unit::Date);
            let doubt = self.file.error(arithmetic, "this is arithmetic, not a date");
            doubt.severity = if is_date { Severity::Error } else { Severity::Warning };
            doubt.help = Some(DATE.to_owned());
        }
    }

    /// A mistake in an argument as a whole may well be one of order. Those before `said_before` are of other calls.
    pub fn show_heading(&mut self, function: FnId, args: &[&Expr], said_before: usize) {
        for error in self.file.diagnostics.after(said_before) {
            let is_guess = error.help.as_ref().is_some_and(|help| help.ends_with('?'));
            if !is_guess && args.iter().any(|arg| error.span() == Some(arg.span)) {
                let heading = format!("it is an argument of `{}`", self.view.spell_signature(function));
                error.help = Some(error.help.take().map_or(heading.clone(), |help| format!("{help}; {heading}")));
            }
        }
    }

    pub fn how_to_call(&self, function: FnId, argument_count: usize) -> String {
        let def = &self.view.defs[function];
        let habit = instead_of_call(&def.name, argument_count).filter(|_| def.home != Home::User);
        habit.map_or_else(|| format!("it is `{}`", self.view.spell_signature(function)), str::to_owned)
    }
}
