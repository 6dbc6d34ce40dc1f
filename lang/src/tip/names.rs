//! Turns SMT-LIB's symbols into identifiers.

use rustc_hash::FxHashSet;

use crate::syntax::token::{Token, scan};

/// The identifiers that are taken in one namespace.
#[derive(Clone, Default)]
pub struct Names(FxHashSet<String>);

impl Names {
    pub fn without(reserved: &[&str]) -> Names {
        Names(reserved.iter().map(|&name| name.to_owned()).collect())
    }

    pub fn small(&mut self, symbol: &str) -> String {
        self.fresh(symbol, str::to_ascii_lowercase)
    }

    /// A name that is free in both namespaces, and is taken in both from now on.
    pub fn small_beside(&mut self, other: &mut Names, symbol: &str) -> String {
        other.0.extend(self.0.iter().cloned());
        let name = other.small(symbol);
        self.0.insert(name.clone());
        name
    }

    pub fn capital(&mut self, symbol: &str) -> String {
        self.fresh(symbol, str::to_ascii_uppercase)
    }

    fn fresh(&mut self, symbol: &str, case: fn(&str) -> String) -> String {
        let spelled = spell(symbol);
        let stem = case(&spelled[..1]) + &spelled[1..];
        let is_identifier = |name: &str| scan(name).all(|it| matches!(it.token, Token::Lower(_) | Token::Upper(_)));
        let mut candidates = std::iter::once(stem.clone()).chain((2..).map(|number| format!("{stem}_{number}")));
        candidates.find(|name| is_identifier(name) && self.0.insert(name.clone())).expect("there is no end to them")
    }
}

/// In letters, digits and underscores, starting with a letter.
fn spell(symbol: &str) -> String {
    let mut spelled = String::new();
    for character in symbol.chars() {
        spelled += match character {
            _ if character.is_ascii_alphanumeric() => {
                spelled.push(character);
                continue;
            }
            '+' => "_plus_",
            '-' if spelled.is_empty() => "minus_",
            '*' => "_times_",
            '<' => "_less_",
            '>' => "_greater_",
            '=' => "_equal_",
            '&' => "_and_",
            '!' => "_bang_",
            '\'' => "_prime_",
            _ => "_",
        };
    }
    let words = spelled.split('_').filter(|word| !word.is_empty()).collect::<Vec<_>>().join("_");
    if words.starts_with(char::is_alphabetic) { words } else { format!("op{words}") }
}
