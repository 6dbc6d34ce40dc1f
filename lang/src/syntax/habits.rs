//! Recognises, where the parser stopped, what people bring along from other languages.

use std::sync::Arc;

use super::explain::Stuck;
use super::token::{Token, scan};
use crate::diagnostic::Diagnostic;
use crate::source::Source;

/// A message and its help.
pub type Advice = (&'static str, &'static str);

pub const ALIAS: Advice =
    ("this declares no constructor", "another name for a type is written `alias Row = List<Int>;`");
pub const RECORD: Advice =
    ("a record is a constructor with named fields", "write `type Order = Order(customer: Text, amount: Int)`");
pub const NO_FRACTIONS: Advice = (
    "there are no fractions",
    "write `n * 3 / 2` for `n * 1.5`, and `1250` cents for `12.50`, which can stand only where the type is `Cents`",
);
pub const NEGATIVE_INDEX: Advice = (
    "an index is never negative",
    "write `last(xs, default)` for the last element, or count from the end, as in `xs[len(xs) - 1]`",
);
pub const TUPLE: Advice = ("a tuple stands in parentheses", "write `(a, b)`");
const REST: Advice =
    ("the rest of a list is written `..rest`, and comes last", "write `[x, ..rest]`, or join lists with `++`");
const BRACES: Advice = ("each branch of an `if` stands in braces", "write `if c { a } else { b }`");
const ONE_DOMAIN: Advice = ("a function has one `requires` for its domain", "write `requires a > 0 && b > 0`");

/// What the token means that the parser stopped at.
pub fn habit(stuck: &Stuck, found: Token) -> Option<Advice> {
    punctuation(stuck, found).or_else(|| construct(stuck, found))
}

fn punctuation(stuck: &Stuck, found: Token) -> Option<Advice> {
    use Token::*;
    let (previous, follows_value) = (stuck.back(1), stuck.follows_value());
    Some(match (previous, found) {
        (DotDot, Dot) => REST,
        (_, Dot) if stuck.expects("match") => NO_FRACTIONS,
        (Dot, _) if matches!(stuck.back(2), Number(_)) => NO_FRACTIONS,
        (Lower(_), DotDot) if stuck.expects("]") => REST,
        (Comma, _) if stuck.expected == ["]"] => REST,
        (ColonColon, _) if matches!(stuck.back(2), Lower(name) if name != "prelude") => REST,
        (Less, Less) | (Greater, Greater) if stuck.expects("match") => {
            ("there are no shifts", "multiply or divide by `2 ** k`")
        }
        (Equal | NotEqual, Assign) => ("there is one `=` too many", "compare with `==` or `!=`"),
        (_, Assign) if follows_value => ("`=` cannot stand here", "compare with `==`, or name a value with `let`"),
        (_, Equal | NotEqual | Less | LessEqual | Greater | GreaterEqual) if follows_value => {
            ("comparisons do not chain", "write `a < b && b < c`")
        }
        (_, Bar) if follows_value => {
            ("there is no `|` between values", "write `||` for conditions, and `bit_or(a, b)` for bits")
        }
        (_, Semicolon) if stuck.expects("=") => ("a variable starts with a value", "write `let mut x = 0;`"),
        (_, Semicolon) if stuck.is_inside("[") => ("a list has no `;`", "write `repeat(0, n)` for a list of zeros"),
        (Upper(_), OpenBrace) if !stuck.expects("{") => {
            ("the fields of a record stand in `( )`", "write `Order(id: 1, total: 200)`")
        }
        (_, Bar) if stuck.expects("=>") => {
            ("an arm has one pattern", "write an arm for each, or use a guard: `n if n == 0 || n == 1 =>`")
        }
        (_, Colon) if stuck.expects("->") => ("the type of a result follows `->`", "write `fn f(n: Int) -> Int`"),
        (_, FatArrow) if stuck.is_inside("(") && stuck.expects(",") => ("`=>` makes no function", "write `|x| x + 1`"),
        (_, Comma) if stuck.expects("in") || stuck.expected == [":", "="] => TUPLE,
        _ => return None,
    })
}

fn construct(stuck: &Stuck, found: Token) -> Option<Advice> {
    use Token::*;
    let (follows_value, in_heading) = (stuck.follows_value(), stuck.expects("decreases"));
    let is_alias = stuck.before.first().is_some_and(|first| first.token == Type)
        && (stuck.back(1) == Assign && found.opens() || stuck.back(2) == Assign && found == Less);
    Some(match found {
        OpenBrace if is_alias => RECORD,
        _ if is_alias => ALIAS,
        If if stuck.expects("for") => ("an `if` comes after the `for`", "write `[x for x in xs if x > 0]`"),
        Fn if stuck.expects("match") => {
            ("a function cannot be declared inside another", "move it out, or pass a lambda such as `|x| x + 1`")
        }
        Let if stuck.expects("match") => ("a `let` stands in a block", "write `{ let x = 2; x * x }`"),
        _ if stuck.back(1) == Lower("case") => ("there is no `case`", "write `match xs { [] => 0, [x, ..rest] => x }`"),
        Lower("then") if follows_value => BRACES,
        _ if stuck.back(1) == Else => BRACES,
        Lower("where") if in_heading => ONE_DOMAIN,
        Requires | Comma if in_heading && !stuck.expects("requires") => ONE_DOMAIN,
        _ => return None,
    })
}

/// What is wrong with text that is no token.
pub fn invalid(token: Token, written: &str) -> Option<Advice> {
    if token != Token::Invalid {
        return None;
    }
    Some(match written.chars().next()? {
        '/' => ("this comment is never closed", "end it with `*/`"),
        '"' | '\'' => ("this quote is never closed", "close it on the same line"),
        '^' => ("there is no `^`", "write `bit_xor(a, b)` for bits, and `a ** b` for a power"),
        '&' => ("there is no `&`", "write `bit_and(a, b)` for bits, and `&&` for conditions"),
        '~' => ("there is no `~`", "write `-n - 1` for the complement of the bits"),
        '#' => ("there is no `#`", "a comment starts with `//`"),
        '?' => ("there is no `?`", "write `if c { a } else { b }`"),
        '`' => ("a backtick has no meaning here", "if this is from a Markdown block, leave out its fences"),
        '‘' | '’' | '“' | '”' => ("this quote is a curly one", "write a straight `'` or `\"`"),
        '−' | '–' | '—' => ("this dash is no minus sign", "write `-`"),
        '\u{200b}'..='\u{200f}' | '\u{2060}' => ("there is an invisible character here", "delete it"),
        _ => ("this character has no meaning here", "outside quotes and comments, source is plain ASCII"),
    })
}

/// `n // 2` may well compile, and then means `n`.
pub fn divisions_in_comments(source: &Arc<Source>) -> Vec<Diagnostic> {
    use Token::*;
    let pairs = scan(&source.text).zip(scan(&source.text).skip(1));
    let doubtful = pairs.filter(|(value, comment)| {
        let Some(remark) = source[comment.span].strip_prefix("//") else { return false };
        let mut tokens = scan(remark).map(|lexeme| lexeme.token);
        matches!(value.token, Lower(_) | Upper(_) | Number(_) | CloseParen)
            && matches!(&source.text[value.span.end..comment.span.start], "" | " ")
            && matches!(tokens.next(), Some(Number(_)))
            && tokens.next().is_none_or(|next| next.closes() || matches!(next, Semicolon | OpenBrace))
    });
    let explain = |span| Diagnostic::at(source, span, "this is a comment, not a division");
    doubtful.map(|(_, comment)| explain(comment.span).with_help("`/` divides, and gives a whole number")).collect()
}
