//! Finds the idioms of other languages in a file that does not parse, so that one run points out all of them.

use std::sync::Arc;

use super::context::same_level;
use super::habits::{Advice, NEGATIVE_INDEX, RECORD, TUPLE, invalid};
use super::token::{Lexeme, Token};
use super::vocabulary::{instead_of_call, instead_of_function, instead_of_type};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::source::{Source, Span};

const LIST_TYPE: Advice = ("a type has no `[ ]`", "write `List<Int>`");
const BORROWING: Advice = ("there are no references", "leave out each `&` and `*`: values are never changed in place");

/// A token of an item, with what is around it.
struct Spot<'a> {
    source: &'a Source,
    item: &'a [Lexeme<'a>],
    index: usize,
    /// The brackets that are open, the innermost last.
    open: Vec<Token<'a>>,
    /// The names that have a meaning so far.
    declared: Vec<&'a str>,
    /// The line so far holds a `=`, outside any `( )` and `[ ]`.
    line_assigns: bool,
    /// An `if`, a `for` or a `while` on this line still lacks its `{`.
    line_branches: bool,
    /// The innermost `for` has had no `in` yet.
    awaits_in: bool,
}

/// Each kind of idiom in an item once, and the parser's complaint about it unless one of those is the cause.
///
/// `is_defined` tells whether the file defines a name.
pub fn explain(
    source: &Arc<Source>,
    item: &[Lexeme],
    mut complaint: Option<Diagnostic>,
    is_defined: &dyn Fn(&str) -> bool,
) -> Diagnostics {
    // These hints are for a first draft, and none is longer.
    let (item, parses) = (&item[..item.len().min(2_000)], complaint.is_none());
    let (open, declared) = Default::default();
    let mut spot =
        Spot { source, item, index: 0, open, declared, line_assigns: false, line_branches: false, awaits_in: false };
    let mut found = Diagnostics::default();
    while let Some(Lexeme { span, .. }) = spot.lexeme(0) {
        let syntax = spot.punctuation().or_else(|| spot.word()).filter(|_| !parses);
        let advice = syntax.map(|(message, help)| (message.to_owned(), help.to_owned()));
        if let Some((message, help)) = advice.or_else(|| spot.name(is_defined)) {
            // The parser may take a token or two more before it stops.
            let reach = span.start..=spot.lexeme(2).map_or(usize::MAX, |lexeme| lexeme.span.start);
            complaint.take_if(|it| it.span().is_some_and(|span| reach.contains(&span.start)));
            if found.iter().all(|it| it.message != message && it.help.as_ref() != Some(&help)) {
                found.push(Diagnostic::at(source, span, message).with_help(help));
            }
        }
        spot.advance();
    }
    complaint.into_iter().for_each(|complaint| _ = found.push(complaint));
    found
}

impl<'a> Spot<'a> {
    fn lexeme(&self, distance: isize) -> Option<Lexeme<'a>> {
        self.item.get(self.index.wrapping_add_signed(distance)).copied()
    }

    fn at(&self, distance: isize) -> Token<'a> {
        self.lexeme(distance).map_or(Token::Comment, |lexeme| lexeme.token)
    }

    fn written(&self, distance: isize) -> &'a str {
        self.lexeme(distance).map_or("", |lexeme| &self.source[lexeme.span])
    }

    /// The text between a token and the one before it.
    fn gap(&self, distance: isize) -> &'a str {
        let pair = self.lexeme(distance - 1).zip(self.lexeme(distance));
        pair.map_or("\n", |(before, after)| &self.source[Span::new(before.span.end, after.span.start)])
    }

    fn starts_line(&self, distance: isize) -> bool {
        self.gap(distance).contains('\n')
    }

    fn follows_value(&self) -> bool {
        self.at(-1).ends_value() && !self.starts_line(0)
    }

    fn is_in_braces(&self) -> bool {
        self.open.last().is_none_or(|bracket| *bracket == Token::OpenBrace)
    }

    fn advance(&mut self) {
        match self.at(0) {
            Token::Lower(name) if self.at(1) != Token::Assign || !self.starts_line(0) => self.declared.push(name),
            Token::Assign | Token::Update(_) => self.line_assigns |= self.is_in_braces(),
            Token::For | Token::In => self.awaits_in = self.at(0) == Token::For,
            token if token.opens() => self.open.push(token),
            token if token.closes() => _ = self.open.pop(),
            _ => {}
        }
        self.line_branches = match self.at(0) {
            Token::If | Token::For | Token::While => self.is_in_braces(),
            token => self.line_branches && token != Token::OpenBrace && !self.starts_line(1),
        };
        let is_comment = self.written(0) == "#";
        self.index += 1;
        while is_comment && !self.starts_line(0) {
            self.index += 1;
        }
        self.line_assigns &= !(self.starts_line(0) && self.is_in_braces());
    }

    fn punctuation(&self) -> Option<Advice> {
        use Token::*;
        let innermost = self.open.last().copied();
        Some(match (self.at(-1), self.at(0), self.at(1)) {
            (_, Invalid, _) if self.written(0) == "&" && !self.follows_value() => BORROWING,
            (_, Invalid, _) => invalid(Invalid, self.written(0))?,
            (previous, Star, Lower(_)) if !previous.ends_value() || self.starts_line(0) && self.gap(1).is_empty() => {
                BORROWING
            }
            (_, Text("\"\""), Text(_)) => ("there are no docstrings", "a comment starts with `//`"),
            (Lower("f"), Text(_), _) => ("there are no f-strings", "write `\"total: \" ++ to_text(n)`"),
            (_, Colon | ColonColon, _)
                if innermost == Some(OpenBracket)
                    && self.written(-1) != "prelude"
                    && !matches!(self.at(-1), Upper(_)) =>
            {
                ("a slice has no `:`", "write `xs[a..b]`, `xs[a..]` or `xs[..b]`, and `reverse(xs)` for `xs[::-1]`")
            }
            (_, Colon, _) if (self.starts_line(1) || self.line_branches) && self.is_in_braces() => {
                ("a `:` starts no block", "put the block in braces, as in `for x in xs { total += x; }`")
            }
            (Upper("List" | "Option" | "Int"), OpenBracket, _) | (Colon | Arrow, OpenBracket, Upper(_)) => LIST_TYPE,
            (Invalid, OpenBracket, _) if matches!(self.at(-2), Colon | Arrow) => LIST_TYPE,
            (OpenBracket, Minus, Number(_)) if self.at(2) == CloseBracket && self.at(-2).ends_value() => NEGATIVE_INDEX,
            (Assign, OpenBrace, CloseBrace) => ("there are no dictionaries", instead_of_type("dict")?),
            (Upper("Vec" | "String" | "VecDeque"), ColonColon, _) => ("there is no `new`", "write `[]` or `\"\"`"),
            (Upper(_), ColonColon, Upper(_)) => {
                ("a constructor is written without its type", "write `Leaf`, not `Tree::Leaf`")
            }
            (Lower("vec"), Not, _) => ("there is no `vec!`", "write `[1, 2]`, or `repeat(0, n)` for `vec![0; n]`"),
            (OpenParen | Comma, Lower(_), Assign) if innermost == Some(OpenParen) => (
                "an argument has no `=`",
                "name a field as in `Order(id: 1)`, and give a function its arguments in order",
            ),
            (Number(_) | Character(_), DotDot | DotDotEqual, _) if self.at(2) == FatArrow => {
                ("a pattern is no range", "use a guard: `n if 1 <= n && n <= 5 =>`")
            }
            (_, PlusPlus, Semicolon) => ("there is no `x++`", "write `x += 1;`"),
            (Number(_) | Character(_) | Text(_) | Upper(_), Bar, _) if self.at(2) == FatArrow => {
                ("an arm has one pattern", "write an arm for each, or use a guard: `n if n == 0 || n == 1 =>`")
            }
            (_, Comma, _) if self.awaits_in && self.at(-2) == For || self.at(2) == Assign && self.is_in_braces() => {
                TUPLE
            }
            (_, token, Let | For | If | While | Return | Lower(_))
                if self.line_assigns
                    && token.ends_value()
                    && self.starts_line(1)
                    && self.is_in_braces()
                    && token != CloseBrace =>
            {
                ("a `;` is missing after this", "each `let` and each assignment ends in `;`")
            }
            _ => return None,
        })
    }

    fn word(&self) -> Option<Advice> {
        use Token::*;
        let follows_value = self.follows_value();
        Some(match (self.at(0), self.at(1)) {
            (Lower("def" | "fun" | "func" | "function"), Lower(_)) => (
                "a function starts with `spec` or `fn`",
                "write `spec total(xs: List<Int>) -> Int { ... }`, with all its types",
            ),
            (Lower("pub"), Comment) => ("there is no `pub`", "leave it out, and start the main function with `spec`"),
            (Lower("struct" | "record" | "class"), Upper(_)) => RECORD,
            (Lower("enum" | "data"), Upper(_)) => {
                ("a type is declared with `type`", "write `type Tree = Leaf | Node(Tree, Int, Tree)`")
            }
            (Lower("and"), _) if follows_value => ("there is no `and`", "write `&&`"),
            (Lower("or"), _) if follows_value => ("there is no `or`", "write `||`"),
            (Lower("mod"), _) if follows_value => ("there is no `mod`", "write `%`"),
            (Lower("is"), _) if follows_value => ("there is no `is`", "write `==` or `!=`"),
            (Lower("as"), _) if follows_value => ("there is no `as`", "leave it out: every number is an `Int`"),
            (Lower("not"), Lower(_) | Upper(_) | True | False | In) => ("there is no `not`", "write `!`"),
            (Lower("elif" | "elsif" | "elseif"), next) if next.starts_value() => {
                ("this is two words here", "write `else if`")
            }
            (Lower("lambda"), Lower(_)) => ("there is no `lambda`", "write `|x| x + 1`"),
            (Lower("loop"), OpenBrace) => ("there is no `loop`", "write `while true { ... }`"),
            (Lower("var"), Lower(_)) => ("there is no `var`", "write `let mut`"),
            (If | While | Lower("while"), Let) => {
                ("a condition holds no `let`", "write `match x { Some(v) => { ... } None => {} }`")
            }
            (Upper("True" | "False"), _) => ("a truth value starts with a small letter", "write `true` or `false`"),
            (In, _) if !self.awaits_in => ("`in` is no test", "write `contains(xs, x)`"),
            (For, _) if self.open.last() == Some(&OpenParen) => {
                ("a comprehension stands in `[ ]`", "write `sum([x for x in xs])`")
            }
            (If, _)
                if follows_value
                    && same_level(&self.item[self.index..]).find(|it| matches!(it, Else | OpenBrace)) == Some(Else) =>
            {
                ("an `if` comes before its values", "write `if c { a } else { b }`")
            }
            (Mut, Lower(_)) if self.at(2) == Colon && self.at(-1) != Let => {
                ("a parameter cannot be `mut`", "make a copy that can change, as in `let mut n = n;`")
            }
            (Lower(name), Assign) if self.starts_line(0) && self.is_in_braces() && !self.declared.contains(&name) => {
                ("a new variable needs `let`", "write `let x = 0;`, or `let mut x = 0;` if it is to change")
            }
            _ => return None,
        })
    }

    /// A method, or a type or a function that only other languages have.
    fn name(&self, is_defined: &dyn Fn(&str) -> bool) -> Option<(String, String)> {
        use Token::*;
        let (Lower(name) | Upper(name)) = self.at(0) else { return None };
        let (message, help) = match (self.at(-1), self.at(1)) {
            (Dot, OpenParen) => {
                return Some((format!("there are no methods such as `.{name}()`"), self.instead_of_method(name)));
            }
            (_, OpenParen) => match instead_of_call(name, self.argument_count()) {
                Some(help) => (format!("`{name}` takes other arguments here"), help),
                None => (format!("there is no function `{name}`"), instead_of_function(name)?),
            },
            (Colon | Arrow | Less | Invalid | OpenBracket, _) | (_, ColonColon) if !self.declared.contains(&name) => {
                (format!("there is no type `{name}`"), instead_of_type(name)?)
            }
            _ => return None,
        };
        (!is_defined(name)).then(|| (message, help.to_owned()))
    }

    fn instead_of_method(&self, name: &str) -> String {
        let count = self.argument_count();
        let is_variable = matches!(self.at(-2), Token::Lower(_)) && self.at(-3) != Token::Dot;
        let subject = if is_variable { self.written(-2) } else { "x" };
        match (name, instead_of_function(name).or_else(|| instead_of_call(name, count + 1))) {
            (_, Some(help)) => help.to_owned(),
            ("get", _) => {
                "write `nth(xs, i, default)` for an index, and `find(pairs, |p| p.0 == k)` for a key".to_owned()
            }
            ("join", _) => "write `join(parts, separator)`".to_owned(),
            ("sort" | "reverse", _) => format!("write `{subject} = {name}({subject});`"),
            _ => format!("write `{name}({subject}{})`", if count > 0 { ", ..." } else { "" }),
        }
    }

    /// Of the call whose name is here.
    fn argument_count(&self) -> usize {
        let (mut count, mut in_lambda) = (0, false);
        for token in same_level(&self.item[self.index + 2..]) {
            in_lambda ^= token == Token::Bar;
            count = count.max(1) + usize::from(token == Token::Comma && !in_lambda);
        }
        count
    }
}
