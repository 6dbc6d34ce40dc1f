//! Finds where a `}` ends an arm or a statement with no `,` or `;` after it.
//!
//! A grammar with one token of lookahead cannot tell `{ a } - 1` from `{ a }` followed by the arm `-1 => b`.

use super::{Bracket, at, before};
use crate::source::Span;
use crate::syntax::token::{Lexeme, Token};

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
pub fn with_separators<'s>(written: &[Lexeme<'s>], brackets: &[Bracket]) -> Vec<Lexeme<'s>> {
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
