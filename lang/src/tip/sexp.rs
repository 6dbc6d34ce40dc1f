//! S-expressions, as SMT-LIB writes them.

use std::sync::Arc;

use logos::Logos;

use crate::diagnostic::Diagnostic;
use crate::limits;
use crate::source::{Source, Span};

#[derive(Logos)]
#[logos(skip r"\s+")]
#[logos(skip(r";[^\n]*", allow_greedy = true))]
enum Token {
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    #[regex(r#"[^\s()|";]+|"([^"]|"")*""#)]
    Word,
    #[regex(r"\|[^|]*\|")]
    Quoted,
}

#[derive(Debug)]
pub struct Sexp<'s> {
    pub kind: Kind<'s>,
    pub span: Span,
    is_quoted: bool,
}

#[derive(Debug)]
pub enum Kind<'s> {
    Symbol(&'s str),
    /// A number, a string or a keyword.
    Literal(&'s str),
    List(Vec<Sexp<'s>>),
}

impl<'s> Sexp<'s> {
    pub fn symbol(&self) -> Option<&'s str> {
        if let Kind::Symbol(symbol) = self.kind { Some(symbol) } else { None }
    }

    /// The symbol, unless it is between bars, which make a plain name even of a reserved word.
    pub fn word(&self) -> Option<&'s str> {
        self.symbol().filter(|_| !self.is_quoted)
    }

    pub fn list(&self) -> Option<&[Sexp<'s>]> {
        if let Kind::List(parts) = &self.kind { Some(parts) } else { None }
    }

    /// The symbol that a list starts with, and the rest of the list.
    pub fn form(&self) -> Option<(&'s str, &[Sexp<'s>])> {
        let (head, rest) = self.list()?.split_first()?;
        Some((head.symbol()?, rest))
    }

    /// Like [`form`](Self::form), for a list that starts with a reserved word.
    pub fn special_form(&self) -> Option<(&'s str, &[Sexp<'s>])> {
        let (head, rest) = self.list()?.split_first()?;
        Some((head.word()?, rest))
    }

    /// Such as `:named`.
    pub fn is_attribute(&self) -> bool {
        matches!(self.kind, Kind::Literal(text) if text.starts_with(':'))
    }
}

pub fn parse(source: &Arc<Source>) -> Result<Vec<Sexp<'_>>, Diagnostic> {
    let mut open: Vec<(Span, Vec<Sexp>)> = Vec::new();
    let mut current = Vec::new();
    for (token, range) in Token::lexer(&source.text).spanned() {
        let span = Span::new(range.start, source.text.ceil_char_boundary(range.end));
        let (text, error) = (&source[span], |message: &str| Diagnostic::at(source, span, message));
        let is_literal = text.starts_with(|first: char| first.is_ascii_digit() || "\"#:".contains(first));
        match token.map_err(|()| error("this quote is never closed"))? {
            Token::Open if open.len() >= limits::NESTING as usize => {
                return Err(error(&format!("this is nested more than {} levels deep", limits::NESTING)));
            }
            Token::Open => open.push((span, std::mem::take(&mut current))),
            Token::Close => {
                let (opening, outer) = open.pop().ok_or_else(|| error("this `)` closes nothing"))?;
                let kind = Kind::List(std::mem::replace(&mut current, outer));
                current.push(Sexp { kind, span: Span::new(opening.start, span.end), is_quoted: false });
            }
            Token::Word => {
                let kind = if is_literal { Kind::Literal(text) } else { Kind::Symbol(text) };
                current.push(Sexp { kind, span, is_quoted: false });
            }
            Token::Quoted => current.push(Sexp { kind: Kind::Symbol(&text[1..text.len() - 1]), span, is_quoted: true }),
        }
    }
    open.pop().map_or(Ok(current), |(span, _)| Err(Diagnostic::at(source, span, "this `(` is never closed")))
}
