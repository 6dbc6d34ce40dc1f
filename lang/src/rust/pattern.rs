//! Writes patterns. Rust's cannot see through a pointer or name a large integer, so those parts become conditions.

use super::expr::literal;
use super::function::{Hold, Writer};
use super::is_shared;
use super::text::tuple;
use crate::decision::{Decision, Pattern, Test};
use crate::types::LIST;

impl Writer<'_> {
    /// A pattern for a reference. What it cannot say goes to `conditions`, each after those that it depends on.
    pub fn pattern(&mut self, pattern: &Pattern, hold: Hold, conditions: &mut Vec<String>) -> String {
        let (test, fields) = match pattern {
            Pattern::Any => return "_".to_owned(),
            Pattern::Bind(local) => return self.bind(*local, hold),
            Pattern::Test(test, fields) => (test, fields),
        };
        match test {
            _ if hold == Hold::Shared => {
                let name = self.fresh(if matches!(test, Test::Constructor(LIST, _)) { "tail" } else { "part" });
                let position = conditions.len();
                let inner = self.pattern(pattern, Hold::Borrowed, conditions);
                conditions.insert(position, format!("let {inner} = &**{name}"));
                name
            }
            Test::Bool(value) => value.to_string(),
            Test::Int(value) => {
                let name = self.fresh("number");
                conditions.push(format!("*{name} == {}", literal(value).text));
                name
            }
            Test::Tuple(_) => tuple(fields.iter().map(|field| self.pattern(field, hold, conditions)).collect()),
            Test::Constructor(id, tag) => {
                let (globals, tag) = (self.globals, *tag as usize);
                let fields = fields.iter().zip(&globals.view.defs[*id].variants[tag].fields).map(|(field, ty)| {
                    self.pattern(field, if is_shared(ty) { Hold::Shared } else { Hold::Borrowed }, conditions)
                });
                let name = format!("{}::{}", globals.type_name(*id), globals.variant(*id, tag));
                globals.with_fields(&name, &globals.view.defs[*id].variants[tag], &fields.collect::<Vec<_>>())
            }
        }
    }

    /// A pattern that cannot fail, and the `let`s that must follow it.
    pub fn irrefutable(&mut self, decision: &Decision) -> (String, String) {
        let mut lets = Vec::new();
        let pattern = self.pattern(&decision.patterns[0], Hold::Borrowed, &mut lets);
        (pattern, lets.into_iter().map(|binding| binding + ";\n").collect())
    }
}
