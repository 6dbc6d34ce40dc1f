//! Settles, before the parser reads them, the tokens whose meaning depends on where they stand.
//!
//! No word of the statements is reserved, and a `}` may end an arm or a statement with no `,` or `;` after it. A grammar
//! with one token of lookahead cannot tell `{ a } - 1` from `{ a }` followed by the arm `-1 => b`.

use super::token::{Lexeme, Token, scan};
use crate::source::Span;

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

/// Outside all brackets and just after a whole type or expression, no name can stand, so `ensures` starts a clause.
fn mark_ensures(lexemes: &mut [Lexeme]) {
    use Token::*;
    let (mut open, mut in_result_type, mut after_whole) = (0usize, false, false);
    for Lexeme { token, .. } in lexemes {
        if *token == Lower("ensures") && open == 0 && after_whole {
            *token = Ensures;
        }
        open = (open + usize::from(token.opens())).saturating_sub(usize::from(token.closes()));
        in_result_type = match token {
            Arrow => true,
            Requires | Decreases | Ensures | OpenBrace | Semicolon => false,
            _ => in_result_type,
        };
        after_whole = token.ends_value() || *token == Greater && in_result_type;
    }
}

/// A field may be named by a keyword, since tables have columns such as `type`.
fn mark_fields<'s>(text: &'s str, lexemes: &mut [Lexeme<'s>], brackets: &[Bracket]) {
    for index in 0..lexemes.len() {
        let written = &text[lexemes[index].span.range()];
        let is_label = brackets[index] == Bracket::Fields && at(lexemes, index + 1) == Token::Colon;
        let is_selected =
            before(lexemes, index) == Token::Dot && lexemes[index - 1].span.end == lexemes[index].span.start;
        if (is_label || is_selected) && written.starts_with(|it: char| it.is_ascii_lowercase()) {
            lexemes[index].token = Token::Lower(written);
        }
    }
}

/// A word is a keyword where it could not be a name. Where it could be either, as in `{ return -1 }`, it is a keyword
/// unless something may go by that name.
fn mark_statements(lexemes: &mut [Lexeme], brackets: &[Bracket], is_name: &dyn Fn(&str) -> bool) {
    use Token::*;
    let (mut names, mut doubtful) = (Vec::new(), Vec::new());
    for index in 0..lexemes.len() {
        let Lower(word) = lexemes[index].token else { continue };
        let (previous, next, rest) = (before(lexemes, index), at(lexemes, index + 1), &lexemes[index + 1..]);
        let is_first = previous == FatArrow
            || brackets[index] == Bracket::Block && matches!(previous, OpenBrace | CloseBrace | Semicolon);
        let may_go_on = matches!(next, OpenParen | OpenBracket | Minus);
        let starts_value = next.starts_value() && !may_go_on;
        let (keyword, is_certain, is_possible) = match word {
            "alias" => (Alias, matches!(next, Upper(_)), false),
            "mut" => (Mut, matches!(next, Lower(_)) || previous == Let && next == OpenParen, false),
            "break" | "continue" => (
                if word == "break" { Break } else { Continue },
                is_first && next == Semicolon,
                is_first && matches!(next, Comma | CloseBrace),
            ),
            "return" if is_first && may_go_on => (Return, ends_in_semicolon(rest), true),
            "return" => (Return, is_first && starts_value, false),
            "while" => (While, is_first && (starts_value || may_go_on && has_body(rest)), false),
            _ => continue,
        };
        if is_certain {
            lexemes[index].token = keyword;
        } else if is_possible {
            doubtful.push((index, word, keyword));
        } else if !names.contains(&word) {
            names.push(word);
        }
    }
    // Another file may define a function of that name.
    let uses_files = !doubtful.is_empty() && lexemes.iter().any(|lexeme| lexeme.token == Use);
    for (index, word, keyword) in doubtful {
        if !(uses_files || names.contains(&word) || is_name(word)) {
            lexemes[index].token = keyword;
        }
    }
}

fn ends_in_semicolon(statement: &[Lexeme]) -> bool {
    use Token::*;
    same_level(statement).find(|token| matches!(token, Semicolon | Comma | Assign | Update(_))) == Some(Semicolon)
}

/// Whether a condition is followed by a block that nothing in it asks for.
fn has_body(condition: &[Lexeme]) -> bool {
    use Token::*;
    let (mut awaited, mut previous) = (0usize, Invalid);
    for token in same_level(condition).take_while(|token| !matches!(token, Semicolon | Comma)) {
        match token {
            If | Match => awaited += 1,
            OpenBrace if previous.ends_value() && awaited == 0 => return true,
            OpenBrace if previous.ends_value() => awaited -= 1,
            _ => {}
        }
        previous = token;
    }
    false
}

/// The statement, or the value of an arm, that is being read.
#[derive(Default)]
struct Action {
    /// Its first token has been passed.
    has_begun: bool,
    /// It is an `if`, a `match`, a loop or a block, and nothing more so far.
    is_braced: bool,
    /// The blocks that the conditions so far still lack.
    awaited: usize,
    /// It is certain to have no value.
    is_command: bool,
    /// One of its branches ends in a value.
    has_value: bool,
}

impl Action {
    fn gives_value(&self) -> bool {
        self.has_begun && !self.is_command && (self.has_value || !self.is_braced)
    }
}

/// What is known inside one bracket.
#[derive(Default)]
struct Level {
    is_block: bool,
    action: Action,
    /// The action is the value of an arm.
    in_arm: bool,
    /// An earlier arm has a value.
    arm_has_value: bool,
    /// These braces are those that a condition of the action around them was waiting for.
    was_awaited: bool,
}

impl Level {
    fn end_action(&mut self) {
        self.arm_has_value |= self.in_arm && self.action.gives_value();
        (self.action, self.in_arm) = (Action::default(), false);
    }
}

/// Adds the `,` or `;` that is left out after a `}`.
fn with_separators<'s>(written: &[Lexeme<'s>], brackets: &[Bracket]) -> Vec<Lexeme<'s>> {
    use Token::*;
    let mut lexemes = Vec::with_capacity(written.len());
    let (mut level, mut enclosing) = (Level::default(), Vec::new());
    for (index, &lexeme) in written.iter().enumerate() {
        lexemes.push(lexeme);
        let (token, next, action) = (lexeme.token, at(written, index + 1), &mut level.action);
        if !token.closes() && !std::mem::replace(&mut action.has_begun, true) {
            action.is_braced = matches!(token, If | Match | For | While | OpenBrace);
            action.is_command = matches!(token, For | While | Break | Continue | Return);
        } else if action.awaited == 0 && !token.closes() && token != Else && before(written, index) != Else {
            action.is_braced = action.is_braced && matches!(token, Semicolon | Comma);
        }
        match token {
            If | Match | For | While => action.awaited += 1,
            Assign | Update(_) => action.is_command = true,
            Semicolon | Comma => level.end_action(),
            FatArrow => (level.action, level.in_arm) = (Action::default(), true),
            _ if token.opens() => {
                let was_awaited = token == OpenBrace && action.awaited > 0 && before(written, index).ends_value();
                let is_block = brackets[index] == Bracket::Block;
                enclosing.push(std::mem::replace(&mut level, Level { is_block, was_awaited, ..Level::default() }));
            }
            _ if token.closes() => {
                let inner = std::mem::replace(&mut level, enclosing.pop().unwrap_or_default());
                let action = &mut level.action;
                action.awaited -= usize::from(inner.was_awaited);
                if token != CloseBrace {
                    continue;
                }
                action.has_value |= action.awaited == 0 && (inner.arm_has_value || inner.action.gives_value());
                let separator = if level.in_arm {
                    starts_arm(&written[index + 1..]).then_some(Comma)
                } else if level.is_block && action.is_braced && action.awaited == 0 {
                    (starts_statement(next) || next == Minus && !action.gives_value()).then_some(Semicolon)
                } else {
                    None
                };
                if let Some(token) = separator {
                    lexemes.push(Lexeme { token, span: Span::new(lexeme.span.end, lexeme.span.end) });
                    level.end_action();
                }
            }
            _ => {}
        }
    }
    lexemes
}

fn starts_statement(token: Token) -> bool {
    use Token::*;
    token != Minus && token.starts_value() || matches!(token, Let | For | While | Break | Continue | Return)
}

fn starts_arm(rest: &[Lexeme]) -> bool {
    use Token::*;
    match at(rest, 0) {
        Minus => matches!((at(rest, 1), at(rest, 2)), (Number(_), FatArrow | If)),
        Lower(_) | Upper(_) | Number(_) | Character(_) | Text(_) | True | False => true,
        token => matches!(token, Underscore | OpenParen | OpenBracket),
    }
}
