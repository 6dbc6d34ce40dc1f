//! From text to a syntax tree.

pub mod ast;
mod build;
mod explain;
pub mod habits;
pub mod token;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all)]
    grammar,
    "/syntax/grammar.rs"
);

use std::sync::Arc;

use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::limits::FILE_SIZE;
use crate::source::{Source, Span, refuse_binary};
use token::{Lexeme, Token};

pub enum Entry {
    Item(ast::Item),
    Expr(ast::Expr),
}

/// Parses each item by itself, so that a mistake in one hides nothing in the next.
pub fn parse_items(source: &Arc<Source>) -> Result<Vec<ast::Item>, Diagnostics> {
    if source.text.len() > FILE_SIZE {
        let error = Diagnostic::new(format!("{} is larger than {} MiB", source.name, FILE_SIZE >> 20));
        return Err(error.with_help("large data belongs in a file of its own, given as the argument `@PATH`").into());
    }
    let lexemes = token::for_parser(&source.text);
    let mut items = Vec::new();
    let mut errors = Diagnostics::default();
    for lexemes in split_items(source, &lexemes) {
        match parse(source, None, lexemes) {
            Ok(Entry::Item(item)) => items.push(item),
            Ok(Entry::Expr(_)) => unreachable!("only an item is parsed without the mark"),
            Err(error) => _ = errors.push(error),
        }
    }
    if errors.error_count() > 0 {
        refuse_binary(&source.name, &source.text)?;
        habits::divisions_in_comments(source).into_iter().for_each(|error| _ = errors.push(error));
    }
    errors.into_warnings().map(|_| items)
}

pub fn parse_expression(source: &Arc<Source>) -> Result<ast::Expr, Diagnostic> {
    let mark = Lexeme { token: Token::ColonColon, span: Span::default() };
    match parse(source, Some(mark), &token::for_parser(&source.text))? {
        Entry::Expr(expr) => Ok(expr),
        Entry::Item(_) => unreachable!("no item starts with the mark"),
    }
}

/// The characters that a literal in single or double quotes stands for.
pub fn unquote(literal: &str) -> Option<String> {
    let is_quoted =
        ['"', '\''].into_iter().any(|quote| literal.strip_prefix(quote).is_some_and(|it| it.ends_with(quote)));
    is_quoted.then(|| build::text(literal, Span::default()).ok())?
}

/// Whether more text must follow, as a prompt needs to know.
pub fn has_open_bracket(text: &str) -> bool {
    token::scan(text).map(|lexeme| i64::from(lexeme.token.opens()) - i64::from(lexeme.token.closes())).sum::<i64>() > 0
}

fn parse(source: &Arc<Source>, mark: Option<Lexeme>, lexemes: &[Lexeme]) -> Result<Entry, Diagnostic> {
    if mark.is_none() && !starts_item(lexemes) {
        return Err(explain::not_an_item(source, lexemes[0]));
    }
    let input = mark.iter().chain(lexemes).map(|lexeme| Ok((lexeme.span.start, lexeme.token, lexeme.span.end)));
    grammar::EntryParser::new().parse(input).map_err(|failure| explain::failure(source, lexemes, failure))
}

fn starts_item(lexemes: &[Lexeme]) -> bool {
    use Token::*;
    match lexemes[0].token {
        Fn => lexemes.get(1).is_none_or(|next| next.token != OpenParen),
        token => matches!(token, Type | Const | Spec | Lemma | Candidate | Use),
    }
}

/// An item starts at its keyword. Inside open brackets that must begin a line, or it is a misplaced keyword.
fn split_items<'a, 's>(source: &Source, lexemes: &'a [Lexeme<'s>]) -> Vec<&'a [Lexeme<'s>]> {
    let mut items = Vec::new();
    let (mut start, mut open) = (0, 0usize);
    for (index, lexeme) in lexemes.iter().enumerate() {
        let begins_line = || source.text[..lexeme.span.start].ends_with('\n');
        if index > start && starts_item(&lexemes[index..]) && (open == 0 || begins_line()) {
            items.push(&lexemes[start..index]);
            (start, open) = (index, 0);
        }
        open = (open + usize::from(lexeme.token.opens())).saturating_sub(usize::from(lexeme.token.closes()));
    }
    items.extend(Some(&lexemes[start..]).filter(|rest| !rest.is_empty()));
    items
}
