//! The words of the language.

use logos::{Lexer, Logos};
use specc_vm::Arith;

use super::ast::Operator;
use crate::source::Span;

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[ \t\n\f\u{a0}\u{feff}\u{1a}]+")]
#[rustfmt::skip]
pub enum Token<'s> {
    #[regex(r"[a-z_][A-Za-z0-9_]*")] Lower(&'s str),
    #[regex(r"[A-Z][A-Za-z0-9_]*")] Upper(&'s str),
    #[regex(r"[0-9][A-Za-z0-9_]*")] Number(&'s str),
    #[regex(r"[0-9][0-9_]*\.[0-9]+")] Decimal(&'s str),
    #[regex(r"'([^'\\\n]|\\[^\n])*'")] Character(&'s str),
    #[regex(r#""([^"\\\n]|\\[^\n])*""#)] Text(&'s str),

    #[token("candidate")] Candidate,
    #[token("const")] Const,
    #[token("decreases")] Decreases,
    #[token("else")] Else,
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

    // Keywords only where no name can stand, which `context` decides.
    Alias, Break, Continue, Ensures, Mut, Return, While,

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
    #[token("+=", |_| Operator::Arith(Arith::Add))]
    #[token("-=", |_| Operator::Arith(Arith::Sub))]
    #[token("*=", |_| Operator::Arith(Arith::Mul))]
    #[token("/=", |_| Operator::Arith(Arith::Div))]
    #[token("%=", |_| Operator::Arith(Arith::Rem))]
    #[token("++=", |_| Operator::Append)] Update(Operator),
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
    #[token(".")] Dot,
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
    Invalid,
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

    pub fn starts_value(self) -> bool {
        self.is_atom() || self.opens() || matches!(self, Token::If | Token::Match | Token::Minus | Token::Not)
    }

    pub fn ends_value(self) -> bool {
        self.is_atom() || self.closes()
    }

    fn is_atom(self) -> bool {
        use Token::*;
        matches!(self, Lower(_) | Upper(_) | Number(_) | Decimal(_) | Character(_) | Text(_) | True | False)
    }
}

/// Every token, comments included.
pub fn scan(text: &str) -> impl Iterator<Item = Lexeme<'_>> {
    Token::lexer(text).spanned().map(|(token, range)| Lexeme {
        token: token.unwrap_or(Token::Invalid),
        span: Span::new(range.start, text.ceil_char_boundary(range.end)),
    })
}
