//! Says what to write in place of a name that means nothing, or of a call that does not fit.

use super::body::Checker;
use crate::definitions::{FnId, Home};
use crate::diagnostic::did_you_mean;
use crate::syntax::ast::Path;
use crate::syntax::vocabulary::{instead_of_call, instead_of_function};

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

    pub fn how_to_call(&self, function: FnId, argument_count: usize) -> String {
        let def = &self.view.defs[function];
        let habit = instead_of_call(&def.name, argument_count).filter(|_| def.home != Home::User);
        habit.map_or_else(|| format!("it is `{}`", self.view.spell_signature(function)), str::to_owned)
    }
}
