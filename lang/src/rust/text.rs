//! Pieces of Rust as text.

use rustc_hash::FxHashSet;

/// How tightly an expression holds together.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    Braced,
    Or,
    And,
    Comparison,
    Sum,
    Product,
    Prefix,
    Atom,
}

pub struct Code {
    pub text: String,
    pub level: Level,
}

impl Level {
    pub fn code(self, text: impl Into<String>) -> Code {
        Code { text: text.into(), level: self }
    }
}

impl Code {
    /// In parentheses, unless it is at least this tight.
    pub fn at(self, level: Level) -> String {
        if self.level >= level { self.text } else { format!("({})", self.text) }
    }
}

/// Lines that are no longer than this leave room for their indentation.
const SHORT: usize = 72;

pub fn indented(text: &str) -> String {
    text.lines().map(|line| if line.is_empty() { "\n".to_owned() } else { format!("    {line}\n") }).collect()
}

pub fn braced(lines: &str) -> String {
    format!("{{\n{}}}", indented(lines))
}

pub fn is_short(text: &str) -> bool {
    text.len() <= SHORT && !text.contains('\n')
}

/// On one line, or else one part to a line.
pub fn bracketed(open: &str, parts: &[String], close: &str) -> String {
    let joined = parts.join(", ");
    let ends_in_block =
        parts.split_last().is_some_and(|(last, before)| last.contains('\n') && is_short(&before.join(", ")));
    if is_short(&joined) || ends_in_block {
        return format!("{open}{joined}{close}");
    }
    format!("{open}\n{}{close}", indented(&(parts.join(",\n") + ",")))
}

/// Rust compares and prints tuples of at most 12 parts, so a longer one is nested.
pub fn tuple(mut parts: Vec<String>) -> String {
    if parts.len() > 12 {
        let rest = tuple(parts.split_off(11));
        parts.push(rest);
    }
    bracketed("(", &parts, ")")
}

/// What selects a part of such a tuple.
pub fn part_of_tuple(number: usize, count: usize) -> String {
    if count > 12 && number >= 11 {
        format!(".11{}", part_of_tuple(number - 11, count - 11))
    } else {
        format!(".{number}")
    }
}

/// The names that are in use.
#[derive(Clone)]
pub struct Names(FxHashSet<String>);

const KEYWORDS: &str = "abstract as async await become box break const continue crate do dyn else enum extern false \
    final fn for gen if impl in let loop macro match mod move mut override priv pub ref return self Self static struct \
    super trait true try type typeof unsafe unsized use virtual where while yield";

impl Names {
    pub fn new() -> Names {
        const OURS: &str = "cons deep digits int ints list runtime share yielded Fn Int List Shared Sync Value Vec";
        Names(KEYWORDS.split(' ').chain(OURS.split(' ')).map(str::to_owned).collect())
    }

    pub fn is_keyword(name: &str) -> bool {
        KEYWORDS.split(' ').any(|keyword| keyword == name)
    }

    /// This name, or else one like it that is free.
    pub fn like(&self, wanted: &str) -> String {
        let wanted = wanted.replace('#', "_");
        let numbered = (2..).map(|number| format!("{wanted}_{number}"));
        std::iter::once(wanted.clone()).chain(numbered).find(|name| !self.0.contains(name)).expect("there is no end")
    }

    pub fn claim(&mut self, wanted: &str) -> String {
        let name = self.like(wanted);
        self.0.insert(name.clone());
        name
    }

    pub fn release(&mut self, name: &str) {
        self.0.remove(name);
    }
}
