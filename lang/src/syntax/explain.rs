//! Puts the parser's complaints in the programmer's words.

use std::sync::Arc;

use super::build::Failure;
use super::token::{Lexeme, Token};
use crate::diagnostic::{Diagnostic, did_you_mean};
use crate::source::{Source, Span};

const ITEMS: [&str; 7] = ["spec", "fn", "type", "const", "lemma", "candidate", "use"];

pub fn not_an_item(source: &Arc<Source>, found: Lexeme) -> Diagnostic {
    let written = &source[found.span];
    if let Some((message, help)) = invalid(found.token, written) {
        return Diagnostic::at(source, found.span, message).with_help(help);
    }
    let help = match written {
        "def" | "fun" | "func" | "function" => "a function starts with `fn`".to_owned(),
        "enum" | "struct" | "data" => "a type is declared like `type Tree = Leaf | Node(Tree, Int, Tree)`".to_owned(),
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
struct Stuck<'a> {
    source: &'a Arc<Source>,
    before: &'a [Lexeme<'a>],
    found: Option<Lexeme<'a>>,
    expected: Vec<&'a str>,
}

impl Stuck<'_> {
    fn explain(&self) -> Diagnostic {
        let previous = self.before.last().map_or(Span::default(), |lexeme| lexeme.span);
        if let Some((message, help)) = self.foreign_keyword(&self.source[previous]) {
            return Diagnostic::at(self.source, previous, message).with_help(help);
        }
        if self.expected == ["else"] {
            return Diagnostic::at(self.source, previous, "this `if` has no `else`")
                .with_help("an `if` gives a value either way, so add `else { ... }`");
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
        if let Some((message, help)) = invalid(found.token, written).or_else(|| self.habit(found.token)) {
            return Diagnostic::at(self.source, found.span, message).with_help(help);
        }
        if self.expected.is_empty() {
            return not_an_item(self.source, found);
        }
        let is_keyword = written.starts_with(char::is_lowercase) && !matches!(found.token, Token::Lower(_));
        let noun = if is_keyword { "the keyword " } else { "" };
        let mut error =
            Diagnostic::at(self.source, found.span, format!("expected {}, found {noun}`{written}`", self.wanted()));
        error.help = self.advice(found.token, written);
        error
    }

    fn expects(&self, terminal: &str) -> bool {
        self.expected.contains(&terminal)
    }

    fn follows_value(&self) -> bool {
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

    /// A keyword of another language reads as a name, so the parser stops just after it.
    fn foreign_keyword(&self, word: &str) -> Option<(&'static str, &'static str)> {
        Some(match word {
            "return" => ("there is no `return`", "the value of a block is its last expression"),
            "while" | "loop" => ("there are no loops", LOOP_HELP),
            "mut" | "var" => ("variables never change", "a second `let` of the same name hides the first"),
            "not" => ("there is no `not`", "write `!`"),
            "lambda" => ("there is no `lambda`", "write `|x| x + 1`"),
            _ => return None,
        })
    }

    /// What people bring along from other languages.
    fn habit(&self, found: Token) -> Option<(&'static str, &'static str)> {
        use Token::*;
        let previous = self.before.last().map(|lexeme| lexeme.token);
        let in_block = self.unclosed().is_some_and(|span| &self.source[span] == "{");
        Some(match found {
            OpenBracket if self.follows_value() && self.touches_previous() => {
                ("a list cannot be indexed with `[ ]`", "write `nth(xs, i, default)`, or take it apart with `match`")
            }
            Equal | NotEqual | Less | LessEqual | Greater | GreaterEqual if self.follows_value() => {
                ("comparisons do not chain", "write `a < b && b < c`")
            }
            Assign if matches!(previous, Some(Plus | Minus | Star | Slash | Percent)) => {
                ("variables never change", "a second `let` of the same name hides the first")
            }
            Assign if self.follows_value() => {
                ("`=` cannot stand here", "compare with `==`, or name a value with `let`")
            }
            Semicolon if self.expects("}") => {
                ("only a `let` ends in `;`", "the value of a block is its last expression, with no `;`")
            }
            CloseBrace if previous == Some(Semicolon) => {
                ("this block has no value", "after its `let`s, a block ends in an expression")
            }
            For if in_block && self.expects("let") => ("there are no loops", LOOP_HELP),
            Lower("and") if self.follows_value() => ("there is no `and`", "write `&&`"),
            Lower("or") if self.follows_value() => ("there is no `or`", "write `||`"),
            Bar if self.expects("=>") && !self.follows_value() => {
                ("an arm has one pattern", "write an arm for each, or use a guard: `n if n == 0 || n == 1 =>`")
            }
            _ => return None,
        })
    }

    fn touches_previous(&self) -> bool {
        self.before.last().zip(self.found).is_some_and(|(previous, found)| previous.span.end == found.span.start)
    }

    fn advice(&self, found: Token, written: &str) -> Option<String> {
        let previous = self.before.last().map(|lexeme| lexeme.token);
        match found {
            Token::Upper(_) if self.expects("Lower") => {
                Some("the names of functions and variables start with a small letter".to_owned())
            }
            Token::Lower(_) if self.expects("Upper") => Some(CAPITAL_HELP.to_owned()),
            _ if self.expected == ["::"] && matches!(previous, Some(Token::Lower(_))) => Some(CAPITAL_HELP.to_owned()),
            Token::Lower(_) => did_you_mean(written, self.expected.iter().copied().filter(|word| word.len() > 2)),
            _ if self.expected == [":"] => Some("write the type too, as in `n: Int`".to_owned()),
            _ => None,
        }
    }

    fn wanted(&self) -> String {
        let phrase = |text: &str| text.to_owned();
        if self.expects("match") {
            return phrase("an expression");
        } else if self.expects("Number") && self.expects("_") {
            return phrase("a pattern");
        } else if self.expects("fn") || self.expected == ["::"] {
            return phrase("a type");
        }
        const OPERATORS: [&str; 18] =
            ["||", "&&", "==", "!=", "<", "<=", ">", ">=", "..", "..=", "++", "+", "-", "*", "/", "%", "**", "("];
        let mut phrases: Vec<_> = (self.expected.iter())
            .filter(|terminal| **terminal != "::" && !(self.follows_value() && OPERATORS.contains(terminal)))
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

const LOOP_HELP: &str = "use a comprehension such as `sum([i * i for i in 0..n])`, `fold`, or recursion";
const CAPITAL_HELP: &str = "the names of types and constructors start with a capital, as in `Int` or `List<Int>`";

fn invalid(token: Token, written: &str) -> Option<(&'static str, &'static str)> {
    if token != Token::Invalid {
        return None;
    }
    Some(match written.chars().next()? {
        '0'..='9' => {
            ("there are no fractions", "every number is an `Int`, of any size: scale it, as with cents for money")
        }
        '/' => ("this comment is never closed", "end it with `*/`"),
        '"' | '\'' => ("this quote is never closed", "close it on the same line"),
        '.' => ("there are no methods or fields", "write `len(xs)`, or take a value apart with `let (a, b) = pair;`"),
        '^' => ("there is no `^`", "a power is written `a ** b`"),
        '&' => ("there is no `&`", "write `&&`"),
        '#' => ("there is no `#`", "a comment starts with `//`"),
        '?' => ("there is no `?`", "write `if c { a } else { b }`"),
        '‘' | '’' | '“' | '”' => ("this quote is a curly one", "write a straight `'` or `\"`"),
        _ => ("this character has no meaning here", "outside quotes and comments, source is plain ASCII"),
    })
}

fn one_of(mut phrases: Vec<String>) -> String {
    let last = phrases.pop().unwrap_or_default();
    if phrases.is_empty() { last } else { format!("{} or {last}", phrases.join(", ")) }
}
