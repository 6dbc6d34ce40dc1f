//! The actions of the grammar that can fail.

use specc_vm::Int;

use super::ast::{Expr, ExprKind, Nested, Node, Operator, Path};
use super::token::Token;
use crate::limits;
use crate::source::Span;

pub struct Mistake {
    pub span: Span,
    pub message: String,
    pub help: String,
}

pub type Failure<'s> = lalrpop_util::ParseError<usize, Token<'s>, Mistake>;

fn mistake<'s>(span: Span, message: impl Into<String>, help: impl Into<String>) -> Failure<'s> {
    Failure::User { error: Mistake { span, message: message.into(), help: help.into() } }
}

pub fn node<'s, Kind: Nested>(start: usize, kind: Kind, end: usize) -> Result<Node<Kind>, Failure<'s>> {
    let (span, depth) = (Span::new(start, end), kind.inner_depth() + 1);
    if depth > limits::NESTING {
        let message = format!("this is nested more than {} levels deep", limits::NESTING);
        return Err(mistake(span, message, "name a part of it with `let`, or move it to a function"));
    }
    Ok(Node { kind, span, depth })
}

pub fn binary<'s>(left: Expr, operator: Operator, right: Expr) -> Result<Expr, Failure<'s>> {
    let (start, end) = (left.span.start, right.span.end);
    node(start, ExprKind::Binary(operator, Box::new(left), Box::new(right)), end)
}

pub fn qualified<'s>(qualifier: &str, name: &str, span: Span) -> Result<Path, Failure<'s>> {
    if qualifier != "prelude" {
        let help = "the items of a `use`d file go by their plain names";
        return Err(mistake(span, "only `prelude` can stand before `::`", help));
    }
    Ok(Path { name: name.to_owned(), in_prelude: true, span })
}

pub fn number<'s>(written: &str, span: Span) -> Result<Int, Failure<'s>> {
    let (digits, radix) = match written.split_at_checked(2) {
        Some(("0x", digits)) => (digits, 16),
        Some(("0o", digits)) => (digits, 8),
        Some(("0b", digits)) => (digits, 2),
        _ => (written, 10),
    };
    Int::from_str_radix(&digits.replace('_', ""), radix).map_err(|_| {
        let help = "numbers look like `42`, `1_000`, `0xff` or `10 ** 9`, and a product needs its `*`";
        mistake(span, format!("`{written}` is not a number"), help)
    })
}

pub fn character<'s>(quoted: &str, span: Span) -> Result<Int, Failure<'s>> {
    match text(quoted, span)?.chars().collect::<Vec<_>>()[..] {
        [only] => Ok(u32::from(only).into()),
        _ => Err(mistake(span, "single quotes hold exactly one character", "text goes in double quotes")),
    }
}

pub fn text<'s>(quoted: &str, span: Span) -> Result<String, Failure<'s>> {
    let mut chars = quoted[1..quoted.len() - 1].chars();
    let mut text = String::new();
    while let Some(next) = chars.next() {
        let help = r#"the escapes are `\n`, `\r`, `\t`, `\0`, `\\`, `\'`, `\"` and `\u{1f600}`"#;
        let unescaped = if next == '\\' { escape(&mut chars) } else { Some(next) };
        text.push(unescaped.ok_or_else(|| mistake(span, "this holds an unknown escape", help))?);
    }
    Ok(text)
}

fn escape(chars: &mut std::str::Chars) -> Option<char> {
    match chars.next()? {
        'n' => Some('\n'),
        'r' => Some('\r'),
        't' => Some('\t'),
        '0' => Some('\0'),
        itself @ ('\\' | '\'' | '"') => Some(itself),
        'u' => {
            let (digits, rest) = chars.as_str().strip_prefix('{')?.split_once('}')?;
            *chars = rest.chars();
            char::from_u32(u32::from_str_radix(digits, 16).ok()?)
        }
        _ => None,
    }
}
