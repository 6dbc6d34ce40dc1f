//! The words of the language.

use logos::{Lexer, Logos};

use crate::source::Span;

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[ \t\n\f\u{a0}\u{feff}\u{1a}]+")]
#[rustfmt::skip]
pub enum Token<'s> {
    #[regex(r"[a-z_][A-Za-z0-9_]*")] Lower(&'s str),
    #[regex(r"[A-Z][A-Za-z0-9_]*")] Upper(&'s str),
    #[regex(r"[0-9][A-Za-z0-9_]*")] Number(&'s str),
    #[regex(r"'([^'\\\n]|\\[^\n])*'")] Character(&'s str),
    #[regex(r#""([^"\\\n]|\\[^\n])*""#)] Text(&'s str),

    #[token("candidate")] Candidate,
    #[token("const")] Const,
    #[token("decreases")] Decreases,
    #[token("else")] Else,
    /// A keyword only where a clause can stand, which [`for_parser`] decides.
    Ensures,
    #[token("false")] False,
    #[token("fn")] Fn,
    #[token("for")] For,
    #[token("if")] If,
    #[token("in")] In,
    #[token("lemma")] Lemma,
    #[token("let")] Let,
    #[token("match")] Match,
    #[token("requires")] Requires,
    #[token("spec")] Spec,
    #[token("true")] True,
    #[token("type")] Type,
    #[token("use")] Use,
    #[token("within")] Within,

    #[token("(")] OpenParen,
    #[token(")")] CloseParen,
    #[token("[")] OpenBracket,
    #[token("]")] CloseBracket,
    #[token("{")] OpenBrace,
    #[token("}")] CloseBrace,
    #[token(",")] Comma,
    #[token(";")] Semicolon,
    #[token(":")] Colon,
    #[token("::")] ColonColon,
    #[token("->")] Arrow,
    #[token("=>")] FatArrow,
    #[token("=")] Assign,
    #[token("_", priority = 3)] Underscore,
    #[token("|")] Bar,
    #[token("||")] Or,
    #[token("&&")] And,
    #[token("!")] Not,
    #[token("==")] Equal,
    #[token("!=")] NotEqual,
    #[token("<")] Less,
    #[token("<=")] LessEqual,
    #[token(">")] Greater,
    #[token(">=")] GreaterEqual,
    #[token("..")] DotDot,
    #[token("..=")] DotDotEqual,
    #[token("++")] PlusPlus,
    #[token("+")] Plus,
    #[token("-")] Minus,
    #[token("*")] Star,
    #[token("/")] Slash,
    #[token("%")] Percent,
    #[token("**")] StarStar,

    #[token("//", line_comment)]
    #[token("/*", block_comment)] Comment,
    /// No rule of the grammar accepts this, so the parser is the one to report it.
    #[regex(r"[0-9][0-9_]*\.[0-9]+")] Invalid,
}

fn line_comment<'s>(lexer: &mut Lexer<'s, Token<'s>>) {
    let rest = lexer.remainder();
    lexer.bump(rest.find('\n').unwrap_or(rest.len()));
}

fn block_comment<'s>(lexer: &mut Lexer<'s, Token<'s>>) -> bool {
    let rest = lexer.remainder();
    let close = rest.find("*/");
    lexer.bump(close.map_or(rest.len(), |close| close + 2));
    close.is_some()
}

#[derive(Clone, Copy, Debug)]
pub struct Lexeme<'s> {
    pub token: Token<'s>,
    pub span: Span,
}

impl Token<'_> {
    pub fn opens(self) -> bool {
        matches!(self, Token::OpenParen | Token::OpenBracket | Token::OpenBrace)
    }

    pub fn closes(self) -> bool {
        matches!(self, Token::CloseParen | Token::CloseBracket | Token::CloseBrace)
    }
}

/// Every token, comments included.
pub fn scan(text: &str) -> impl Iterator<Item = Lexeme<'_>> {
    Token::lexer(text).spanned().map(|(token, range)| Lexeme {
        token: token.unwrap_or(Token::Invalid),
        span: Span::new(range.start, text.ceil_char_boundary(range.end)),
    })
}

/// What the parser reads: no comments, and a comma after each arm of a `match` that ends in `}` and leaves it out.
///
/// A grammar with one token of lookahead cannot tell `{ a } - 1` from `{ a }` followed by the arm `-1 => b`.
pub fn for_parser(text: &str) -> Vec<Lexeme<'_>> {
    let mut written: Vec<_> = scan(text).filter(|lexeme| lexeme.token != Token::Comment).collect();
    mark_ensures(&mut written);
    let mut lexemes = Vec::with_capacity(written.len());
    let mut in_arm = false;
    let mut enclosing = Vec::new();
    for (index, &lexeme) in written.iter().enumerate() {
        lexemes.push(lexeme);
        match lexeme.token {
            Token::FatArrow => in_arm = true,
            Token::Comma => in_arm = false,
            token if token.opens() => enclosing.push(std::mem::take(&mut in_arm)),
            token if token.closes() => in_arm = enclosing.pop().unwrap_or(false),
            _ => {}
        }
        if in_arm && lexeme.token == Token::CloseBrace && starts_arm(&written[index + 1..]) {
            lexemes.push(Lexeme { token: Token::Comma, span: Span::new(lexeme.span.end, lexeme.span.end) });
            in_arm = false;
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
        after_whole = match token {
            Lower(_) | Upper(_) | Number(_) | Character(_) | Text(_) | True | False => true,
            Greater => in_result_type,
            _ => token.closes(),
        };
    }
}

fn starts_arm(rest: &[Lexeme]) -> bool {
    use Token::*;
    let ahead = |distance: usize| rest.get(distance).map_or(Invalid, |lexeme| lexeme.token);
    match ahead(0) {
        Minus => matches!((ahead(1), ahead(2)), (Number(_), FatArrow | If)),
        Lower(_) | Upper(_) | Number(_) | Character(_) | Text(_) | True | False => true,
        token => matches!(token, Underscore | OpenParen | OpenBracket),
    }
}
