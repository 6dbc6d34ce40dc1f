//! Settles, before the parser reads them, the tokens whose meaning depends on where they stand.

mod keywords;
mod separators;

use super::token::{Lexeme, Token, scan};
use crate::source::Span;
use keywords::{mark_ensures, mark_fields, mark_statements};
use separators::with_separators;

/// What the parser reads. `is_name` tells whether something outside the text goes by a word.
pub fn for_parser<'s>(text: &'s str, is_name: &dyn Fn(&str) -> bool) -> Vec<Lexeme<'s>> {
    let mut lexemes = with_parts_apart(scan(text).filter(|lexeme| lexeme.token != Token::Comment));
    let brackets = brackets(&lexemes);
    mark_fields(text, &mut lexemes, &brackets);
    mark_ensures(&mut lexemes);
    mark_statements(&mut lexemes, &brackets, is_name);
    with_separators(&lexemes, &brackets)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Bracket {
    Block,
    /// The braces of a `match`.
    Arms,
    /// The parentheses of a constructor.
    Fields,
    Other,
}

/// For each lexeme, the innermost bracket that it stands in or opens.
fn brackets(lexemes: &[Lexeme]) -> Vec<Bracket> {
    let (mut kinds, mut open) = (vec![Bracket::Other], Vec::new());
    let numbers = lexemes.iter().enumerate().map(|(index, lexeme)| {
        if lexeme.token.opens() {
            open.push(kinds.len());
            kinds.push(match (before(lexemes, index), lexeme.token) {
                (_, Token::OpenBrace) => Bracket::Block,
                (Token::Upper(_), Token::OpenParen) => Bracket::Fields,
                _ => Bracket::Other,
            });
        }
        let number = if lexeme.token.closes() { open.pop() } else { open.last().copied() }.unwrap_or(0);
        if lexeme.token == Token::FatArrow && kinds[number] == Bracket::Block {
            kinds[number] = Bracket::Arms;
        }
        number
    });
    numbers.collect::<Vec<_>>().into_iter().map(|number| kinds[number]).collect()
}

fn at<'s>(lexemes: &[Lexeme<'s>], index: usize) -> Token<'s> {
    lexemes.get(index).map_or(Token::Invalid, |lexeme| lexeme.token)
}

fn before<'s>(lexemes: &[Lexeme<'s>], index: usize) -> Token<'s> {
    at(lexemes, index.wrapping_sub(1))
}

/// The tokens up to the end of the bracket that they start in, without what lies inside further brackets.
pub fn same_level<'a, 's>(lexemes: &'a [Lexeme<'s>]) -> impl Iterator<Item = Token<'s>> + 'a {
    let levels = lexemes.iter().scan(0usize, |depth, &Lexeme { token, .. }| {
        let level = depth.checked_sub(usize::from(token.closes()))?;
        *depth = level + usize::from(token.opens());
        Some((level, token))
    });
    levels.filter(|(level, _)| *level == 0).map(|(_, token)| token)
}

/// `p.0.1` holds no decimal.
fn with_parts_apart<'s>(written: impl Iterator<Item = Lexeme<'s>>) -> Vec<Lexeme<'s>> {
    let mut lexemes = Vec::new();
    for Lexeme { token, span } in written {
        if let (Token::Dot, Token::Decimal(digits)) = (before(&lexemes, lexemes.len()), token)
            && let Some((outer, inner)) = digits.split_once('.')
        {
            let point = span.start + outer.len();
            lexemes.extend([
                Lexeme { token: Token::Number(outer), span: Span::new(span.start, point) },
                Lexeme { token: Token::Dot, span: Span::new(point, point + 1) },
                Lexeme { token: Token::Number(inner), span: Span::new(point + 1, span.end) },
            ]);
        } else {
            lexemes.push(Lexeme { token, span });
        }
    }
    lexemes
}
