//! Recognises what people bring along from other languages.

use std::sync::Arc;

use super::explain::Stuck;
use super::token::{Token, scan};
use crate::diagnostic::Diagnostic;
use crate::source::Source;

/// A message and its help.
pub type Advice = (&'static str, &'static str);

pub const NO_RETURN: Advice = ("there is no `return`", "the value of a block is its last expression");
pub const NO_ALIASES: Advice =
    ("there are no aliases or records", "write the type out, or give it a constructor: `type Point = Point(Int, Int)`");
const NO_LOOPS: Advice =
    ("there are no loops", "use a comprehension such as `sum([i * i for i in 0..n])`, `fold`, or recursion");
const NO_CHANGE: Advice = ("variables never change", "a second `let` of the same name hides the first");
const NO_FRACTIONS: Advice =
    ("there are no fractions", "every number is an `Int`, of any size: scale it, as with cents for money");
const REST: Advice =
    ("the rest of a list is written `..rest`, and comes last", "write `[x, ..rest]`, or join lists with `++`");
const BRACES: Advice = ("each branch of an `if` stands in braces", "write `if c { a } else { b }`");
const ONE_DOMAIN: Advice = ("a function has one `requires` for its domain", "write `requires a > 0 && b > 0`");

/// A keyword of another language reads as a name, so the parser stops just after it.
pub fn foreign_keyword(word: &str) -> Option<Advice> {
    Some(match word {
        "return" => NO_RETURN,
        "while" | "loop" => NO_LOOPS,
        "mut" | "var" => NO_CHANGE,
        "not" => ("there is no `not`", "write `!`"),
        "lambda" => ("there is no `lambda`", "write `|x| x + 1`"),
        "case" => ("there is no `case`", "write `match xs { [] => 0, [x, ..rest] => x }`"),
        _ => return None,
    })
}

/// What the token means that the parser stopped at.
pub fn habit(stuck: &Stuck, found: Token, written: &str) -> Option<Advice> {
    punctuation(stuck, found, written).or_else(|| invalid(found, written)).or_else(|| construct(stuck, found))
}

fn punctuation(stuck: &Stuck, found: Token, written: &str) -> Option<Advice> {
    use Token::*;
    let (previous, follows_value) = (stuck.back(1), stuck.follows_value());
    Some(match (previous, found) {
        (DotDot, Invalid) if written == "." => REST,
        (_, Invalid) if written == "." && (matches!(previous, Number(_)) || stuck.expects("match")) => NO_FRACTIONS,
        (Lower(_), DotDot) if stuck.expects("]") => REST,
        (Comma, _) if stuck.expected == ["]"] => REST,
        (ColonColon, _) if matches!(stuck.back(2), Lower(name) if name != "prelude") => REST,
        (Upper(_), ColonColon) => ("a constructor is written without its type", "write `Leaf`, not `Tree::Leaf`"),
        (Less, Less) | (Greater, Greater) if stuck.expects("match") => {
            ("there are no shifts", "multiply or divide by `2 ** k`")
        }
        (Equal | NotEqual, Assign) => ("there is one `=` too many", "compare with `==` or `!=`"),
        (Plus | Minus | Star | Slash | Percent, Assign) => NO_CHANGE,
        (_, Assign) if follows_value => ("`=` cannot stand here", "compare with `==`, or name a value with `let`"),
        (_, Equal | NotEqual | Less | LessEqual | Greater | GreaterEqual) if follows_value => {
            ("comparisons do not chain", "write `a < b && b < c`")
        }
        (_, OpenBracket) if follows_value && stuck.touches_previous() => {
            ("a list cannot be indexed with `[ ]`", "write `nth(xs, i, default)`, or take it apart with `match`")
        }
        (_, Semicolon) if stuck.expects("}") => {
            ("only a `let` ends in `;`", "the value of a block is its last expression, with no `;`")
        }
        (Semicolon, CloseBrace) => ("this block has no value", "after its `let`s, a block ends in an expression"),
        (_, Bar) if follows_value => ("there is no `|` between values", "write `||`"),
        (_, Bar) if stuck.expects("=>") => {
            ("an arm has one pattern", "write an arm for each, or use a guard: `n if n == 0 || n == 1 =>`")
        }
        (_, Colon) if stuck.expects("->") => ("the type of a result follows `->`", "write `fn f(n: Int) -> Int`"),
        (_, FatArrow) if stuck.is_inside("(") && stuck.expects(",") => ("`=>` makes no function", "write `|x| x + 1`"),
        (_, Comma) if stuck.expects("in") || stuck.expected == [":", "="] => {
            ("a tuple stands in parentheses", "write `(a, b)`")
        }
        _ => return None,
    })
}

fn construct(stuck: &Stuck, found: Token) -> Option<Advice> {
    use Token::*;
    let (follows_value, in_heading) = (stuck.follows_value(), stuck.expects("decreases"));
    let is_alias = stuck.before.first().is_some_and(|first| first.token == Type)
        && (stuck.back(1) == Assign && found.opens() || stuck.back(2) == Assign && found == Less);
    Some(match found {
        _ if is_alias => NO_ALIASES,
        OpenBracket if stuck.expects("fn") || stuck.expects("<") && !follows_value => {
            ("a type has no `[ ]`", "write `List<Int>`")
        }
        For if stuck.is_inside("{") && stuck.expects("let") => NO_LOOPS,
        For if stuck.is_inside("(") && stuck.expects(",") => {
            ("a comprehension stands in `[ ]`", "write `sum([x for x in xs])`")
        }
        If if stuck.expects("for") => {
            ("an `if` comes before its values", "write `if c { a } else { b }`, or filter after the `for`")
        }
        In if follows_value && !stuck.expects(";") => ("`in` is no test", "write `contains(xs, x)`"),
        Fn if stuck.expects("match") => {
            ("a function cannot be declared inside another", "move it out, or pass a lambda such as `|x| x + 1`")
        }
        Let if stuck.expects("match") => ("a `let` stands in a block", "write `{ let x = 2; x * x }`"),
        Lower("and") if follows_value => ("there is no `and`", "write `&&`"),
        Lower("or") if follows_value => ("there is no `or`", "write `||`"),
        Lower("mod") if follows_value => ("there is no `mod`", "write `%`"),
        Lower("elif" | "elsif" | "elseif") if stuck.expects("else") => ("this is two words here", "write `else if`"),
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
        '0'..='9' => NO_FRACTIONS,
        '/' => ("this comment is never closed", "end it with `*/`"),
        '"' | '\'' => ("this quote is never closed", "close it on the same line"),
        '.' => ("there are no methods or fields", "write `len(xs)`, or take a value apart with `let (a, b) = pair;`"),
        '^' => ("there is no `^`", "a power is written `a ** b`"),
        '&' => ("there is no `&`", "write `&&`"),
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
