//! Puts the parser's complaints in the programmer's words.

use std::sync::Arc;

use super::build::Failure;
use super::habits::habit;
use super::token::{Lexeme, Token};
use crate::diagnostic::{Diagnostic, did_you_mean};
use crate::source::{Source, Span};

const ITEMS: [&str; 8] = ["spec", "fn", "type", "alias", "const", "lemma", "candidate", "use"];

pub fn not_an_item(source: &Arc<Source>, found: Lexeme) -> Diagnostic {
    let written = &source[found.span];
    let help = match written {
        "let" => "a value outside any function is declared like `const N: Int = 10;`".to_owned(),
        "import" | "include" => "another file is brought in with `use \"other.spec\";`".to_owned(),
        _ => did_you_mean(written, ITEMS).unwrap_or_else(|| {
            format!("a definition starts with {}", one_of(ITEMS.map(|word| format!("`{word}`")).into()))
        }),
    };
    Diagnostic::at(source, found.span, format!("expected a definition, found `{written}`")).with_help(help)
}

pub fn failure(source: &Arc<Source>, lexemes: &[Lexeme], failure: Failure) -> Diagnostic {
    let (index, expected) = match failure {
        Failure::User { error } => return Diagnostic::at(source, error.span, error.message).with_help(error.help),
        Failure::UnrecognizedEof { expected, .. } => (lexemes.len(), expected),
        Failure::UnrecognizedToken { token: (start, ..), expected } => (position(lexemes, start), expected),
        Failure::ExtraToken { token: (start, ..) } | Failure::InvalidToken { location: start } => {
            (position(lexemes, start), Vec::new())
        }
    };
    let expected = expected.iter().map(|terminal| terminal.trim_matches('"')).collect();
    Stuck { source, before: &lexemes[..index], found: lexemes.get(index).copied(), expected }.explain()
}

fn position(lexemes: &[Lexeme], start: usize) -> usize {
    lexemes.partition_point(|lexeme| lexeme.span.start < start)
}

/// Where the parser stopped, and the terminals that it could have gone on with.
pub struct Stuck<'a> {
    source: &'a Arc<Source>,
    pub before: &'a [Lexeme<'a>],
    found: Option<Lexeme<'a>>,
    pub expected: Vec<&'a str>,
}

impl Stuck<'_> {
    fn explain(&self) -> Diagnostic {
        let previous = self.before.last().map_or(Span::default(), |lexeme| lexeme.span);
        if let Some(Lexeme { token, span }) = self.found
            && let Some((message, help)) = habit(self, token)
        {
            return Diagnostic::at(self.source, span, message).with_help(help);
        }
        let Some(found) = self.found else {
            return match self.unclosed() {
                Some(span) => {
                    Diagnostic::at(self.source, span, format!("this `{}` is never closed", &self.source[span]))
                }
                None => Diagnostic::at(self.source, previous, format!("expected {} after this", self.wanted())),
            };
        };
        let written = &self.source[found.span];
        if self.expected.is_empty() && super::starts_item(self.before) {
            return not_an_item(self.source, found);
        }
        let is_keyword = written.starts_with(char::is_lowercase) && !matches!(found.token, Token::Lower(_));
        let noun = if is_keyword { "the keyword " } else { "" };
        let mut error =
            Diagnostic::at(self.source, found.span, format!("expected {}, found {noun}`{written}`", self.wanted()));
        error.help = self.advice(found.token, written);
        error
    }

    pub fn expects(&self, terminal: &str) -> bool {
        self.expected.contains(&terminal)
    }

    pub fn follows_value(&self) -> bool {
        self.expects("&&")
    }

    fn unclosed(&self) -> Option<Span> {
        let mut open = Vec::new();
        for lexeme in self.before {
            if lexeme.token.opens() {
                open.push(lexeme.span);
            } else if lexeme.token.closes() {
                open.pop();
            }
        }
        open.pop()
    }

    /// The token so many places before the one that the parser stopped at.
    pub fn back(&self, distance: usize) -> Token<'_> {
        self.before.iter().nth_back(distance - 1).map_or(Token::Invalid, |lexeme| lexeme.token)
    }

    pub fn is_inside(&self, bracket: &str) -> bool {
        self.unclosed().is_some_and(|span| &self.source[span] == bracket)
    }

    fn advice(&self, found: Token, written: &str) -> Option<String> {
        match found {
            Token::Upper(_) if self.expects("Lower") => {
                Some("the names of functions and variables start with a small letter".to_owned())
            }
            Token::Lower(_) if self.expects("Upper") => Some(CAPITAL_HELP.to_owned()),
            _ if self.expected == ["::"] && matches!(self.back(1), Token::Lower(_)) => Some(CAPITAL_HELP.to_owned()),
            Token::Lower(_) => did_you_mean(written, self.expected.iter().copied().filter(|word| word.len() > 2)),
            _ if self.expected == [":"] => Some("write the type too, as in `n: Int`".to_owned()),
            _ => None,
        }
    }

    fn wanted(&self) -> String {
        let phrase = |text: &str| text.to_owned();
        if self.expected.is_empty() {
            return phrase("nothing more");
        } else if self.expects("match") {
            return phrase("an expression");
        } else if self.expects("Number") && self.expects("_") {
            return phrase("a pattern");
        } else if self.expects("fn") || self.expected == ["::"] {
            return phrase("a type");
        }
        const OPERATORS: &str = "|| && == != < <= > >= .. ..= ++ + - * / % ** ( [ . = += :";
        let mut phrases: Vec<_> = (self.expected.iter())
            .filter(|terminal| {
                **terminal != "::" && !(self.follows_value() && OPERATORS.split(' ').any(|it| it == **terminal))
            })
            .map(|&terminal| match terminal {
                "Lower" | "Upper" | "_" => phrase("a name"),
                "Number" => phrase("a number"),
                "Text" => phrase("text in double quotes"),
                _ => format!("`{terminal}`"),
            })
            .collect();
        phrases.sort();
        phrases.dedup();
        phrases.extend(self.follows_value().then(|| phrase("an operator")));
        one_of(phrases)
    }
}

const CAPITAL_HELP: &str = "the names of types and constructors start with a capital, as in `Int` or `List<Int>`";

fn one_of(mut phrases: Vec<String>) -> String {
    let last = phrases.pop().unwrap_or_default();
    if phrases.is_empty() { last } else { format!("{} or {last}", phrases.join(", ")) }
}
