//! Tells keywords from names. No word of the statements is reserved, and a field may be named by one that is.

use super::{Bracket, at, before, same_level};
use crate::syntax::token::{Lexeme, Token};

/// Outside all brackets and just after a whole type or expression, no name can stand, so `ensures` starts a clause.
pub fn mark_ensures(lexemes: &mut [Lexeme]) {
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
pub fn mark_fields<'s>(text: &'s str, lexemes: &mut [Lexeme<'s>], brackets: &[Bracket]) {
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
pub fn mark_statements(lexemes: &mut [Lexeme], brackets: &[Bracket], is_name: &dyn Fn(&str) -> bool) {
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
