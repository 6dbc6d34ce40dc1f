//! From text to a syntax tree.

pub mod ast;
mod build;
mod context;
mod explain;
pub mod habits;
mod idioms;
pub mod token;
pub mod vocabulary;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, clippy::too_many_lines)]
    grammar,
    "/syntax/grammar.rs"
);

use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::limits::FILE_SIZE;
use crate::source::{Source, Span, refuse_binary};
use token::{Lexeme, Token};

pub enum Entry {
    Item(ast::Item),
    Expr(ast::Expr),
}

/// Parses each item by itself, so that a mistake in one hides nothing in the next.
///
/// `is_name` tells whether something that is defined outside the source goes by a word.
pub fn parse_items(source: &Arc<Source>, is_name: &dyn Fn(&str) -> bool) -> Result<Vec<ast::Item>, Diagnostics> {
    if source.text.len() > FILE_SIZE {
        let error = Diagnostic::new(format!("{} is larger than {} MiB", source.name, FILE_SIZE >> 20));
        return Err(error.with_help("large data belongs in a file of its own, given as the argument `@PATH`").into());
    }
    let lexemes = context::for_parser(&source.text, is_name);
    let parts = split_items(source, &lexemes);
    let parsed: Vec<_> = parts.iter().map(|item| parse(source, None, item)).collect();
    if parsed.iter().all(Result::is_ok) {
        let items = parsed.into_iter().flatten().map(|entry| match entry {
            Entry::Item(item) => item,
            Entry::Expr(_) => unreachable!("only an item is parsed without the mark"),
        });
        return Ok(items.collect());
    }
    refuse_binary(&source.name, &source.text)?;
    let defined: FxHashSet<_> = parts.iter().filter_map(|item| Some(&source[item.get(1)?.span])).collect();
    let mut errors = Diagnostics::default();
    for (item, outcome) in parts.into_iter().zip(parsed) {
        errors.append(idioms::explain(source, item, outcome.err(), &|name| defined.contains(name)));
    }
    habits::divisions_in_comments(source).into_iter().for_each(|error| _ = errors.push(error));
    errors.into_warnings().map(|_| Vec::new())
}

pub fn parse_expression(source: &Arc<Source>, is_name: &dyn Fn(&str) -> bool) -> Result<ast::Expr, Diagnostics> {
    let mark = Lexeme { token: Token::ColonColon, span: Span::default() };
    let lexemes = context::for_parser(&source.text, is_name);
    match parse(source, Some(mark), &lexemes)
        .map_err(|error| idioms::explain(source, &lexemes, Some(error), &|_| false))?
    {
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
        token => matches!(token, Type | Alias | Const | Spec | Lemma | Candidate | Use),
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
