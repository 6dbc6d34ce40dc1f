//! Lays source out for people to read. Only spacing and optional punctuation change.

mod comments;
mod expr;
mod statement;

use pretty::{Arena, DocAllocator, DocBuilder};

use crate::diagnostic::Diagnostics;
use crate::source::{Source, Span};
use crate::syntax;
use crate::syntax::ast::{Function, Item, ItemKind, Keyword, Name, Variant};
use crate::syntax::token::{Token, scan};

const WIDTH: usize = 100;
const INDENT: isize = 4;

type Doc<'a> = DocBuilder<'a, Arena<'a>>;

/// Its methods must be called in the order of the source, since each takes the comments that it passes.
struct Printer<'a> {
    arena: &'a Arena<'a>,
    source: &'a Source,
    /// Those not yet printed, the next one last.
    comments: Vec<Span>,
}

/// Formats source that parses; it need not be well typed. Comments are kept, and the compiled code stays the same.
pub fn format(text: &str) -> Result<String, Diagnostics> {
    format_named("source", text)
}

/// Like [`format()`], with the name of the file for messages.
pub fn format_named(name: &str, text: &str) -> Result<String, Diagnostics> {
    let source = Source::new(name, text);
    let items = syntax::parse_items(&source, &|_| false)?;
    let mut comments: Vec<_> = scan(&source.text).filter(|it| it.token == Token::Comment).map(|it| it.span).collect();
    comments.reverse();
    let arena = Arena::new();
    let laid_out = Printer { arena: &arena, source: &source, comments }.file(&items).pretty(WIDTH).to_string();
    Ok(laid_out.trim().lines().map(|line| format!("{}\n", line.trim_end())).collect())
}

impl<'a> Printer<'a> {
    fn text(&self, text: impl Into<std::borrow::Cow<'a, str>>) -> Doc<'a> {
        self.arena.text(text.into())
    }

    fn file(&mut self, items: &'a [Item]) -> Doc<'a> {
        let mut doc = self.arena.nil();
        let mut previous: Option<&Item> = None;
        for item in items {
            // Short items of one kind may stand together.
            let together = previous.is_some_and(|previous| {
                std::mem::discriminant(&previous.kind) == std::mem::discriminant(&item.kind)
                    && !matches!(item.kind, ItemKind::Function(_))
            });
            doc += self.arena.hardline() + if together { self.gap(item.span.start) } else { self.arena.hardline() };
            doc += self.leading(item.span.start) + self.item(item) + self.trailing(item.span.end);
            previous = Some(item);
        }
        doc + self.dangling(usize::MAX)
    }

    fn item(&mut self, item: &'a Item) -> Doc<'a> {
        match &item.kind {
            ItemKind::Type { name, variants, .. } if variants.is_empty() => self.text(format!("type {};", name.text)),
            ItemKind::Type { name, generics, variants }
                if variants.len() == 1
                    && is_record(&variants[0])
                    && !self.has_comment_before(variants[0].span.start) =>
            {
                self.text(format!("type {}{} = ", name.text, angled(generics))) + self.variant(&variants[0])
            }
            ItemKind::Type { name, generics, variants } => {
                let mut cases = self.arena.nil();
                for (index, variant) in variants.iter().enumerate() {
                    let bar = if index == 0 { self.text("| ").flat_alt(self.arena.nil()) } else { self.text("| ") };
                    cases += self.arena.line() + self.leading(variant.span.start) + bar + self.variant(variant);
                    if index + 1 < variants.len() || self.source[item.span].contains('\n') {
                        cases += self.trailing(variant.span.end);
                    }
                }
                self.text(format!("type {}{} =", name.text, angled(generics))) + cases.nest(INDENT).group()
            }
            ItemKind::Alias { name, generics, ty } => {
                self.text(format!("alias {}{} = ", name.text, angled(generics))) + self.tokens(ty.span) + ";"
            }
            ItemKind::Const { name, ty, value } => {
                self.text(format!("const {}: ", name.text)) + self.tokens(ty.span) + " =" + self.assigned(value) + ";"
            }
            ItemKind::Function(function) => self.function(function),
            ItemKind::Candidate { function, spec, within } => {
                let claim = self.text("candidate ") + self.tokens(function.span) + " for " + self.tokens(spec.span);
                let within = within.as_ref().map(|shape| self.arena.line() + "within " + self.expr(shape));
                claim + self.arena.concat(within).nest(INDENT).group() + ";"
            }
            ItemKind::Use { path } => self.text("use ") + self.tokens(path.span) + ";",
        }
    }

    fn variant(&mut self, variant: &'a Variant) -> Doc<'a> {
        if !is_record(variant) {
            return self.tokens(variant.span);
        }
        let spans: Vec<_> = variant.fields.iter().map(|field| field.span()).collect();
        self.text(&variant.name.text)
            + self.bracketed(("(", ")"), &spans, variant.span.end, |printer, index| printer.tokens(spans[index]))
    }

    fn function(&mut self, function: &'a Function) -> Doc<'a> {
        let Function { keyword, name, generics, params, result, requires, decreases, ensures, body } = function;
        let keyword = match keyword {
            Keyword::Fn => "fn",
            Keyword::Spec => "spec",
            Keyword::Lemma => "lemma",
        };
        let mut heading = self.text(format!("{keyword} {}{}", name.text, angled(generics)));
        let spans: Vec<_> = params.iter().map(|(name, ty)| Span::new(name.span.start, ty.span.end)).collect();
        let last = spans.last().unwrap_or(&name.span).end;
        let close = scan(&self.source.text[last..]).find(|lexeme| lexeme.token == Token::CloseParen);
        let end = last + close.expect("the parameters are closed").span.start;
        heading += self.bracketed(("(", ")"), &spans, end, |printer, index| printer.tokens(spans[index]));
        if let Some(result) = result {
            heading += self.text(" -> ") + self.tokens(result.span);
        }

        let mut clauses: Vec<_> = [("requires ", requires), ("decreases ", decreases), ("ensures ", ensures)]
            .into_iter()
            .filter_map(|(word, clause)| Some((word, clause.as_ref()?)))
            .collect();
        clauses.sort_by_key(|(_, clause)| clause.span);
        for &(word, clause) in &clauses {
            let end = clause.span.end;
            let clause = self.leading(clause.span.start) + word + self.expr(clause);
            let clause = clause + self.trailing(if body.is_some() { end } else { usize::MAX });
            heading += (self.arena.line() + clause).nest(INDENT);
        }
        let Some(body) = body else { return heading.group() + ";" };
        let before_brace = if clauses.is_empty() { self.text(" ") } else { self.arena.line() };
        (heading + before_brace).group() + (self.braced(body) + self.must_break()).group()
    }

    /// Parts with commas between them: on one line, or one to a line. The closing bracket is at `end`.
    fn bracketed(
        &mut self,
        (open, close): (&'a str, &'a str),
        spans: &[Span],
        end: usize,
        mut part: impl FnMut(&mut Self, usize) -> Doc<'a>,
    ) -> Doc<'a> {
        let mut inside = self.arena.nil();
        for (index, span) in spans.iter().enumerate() {
            let comma = self.text(",");
            inside += if index == 0 { self.arena.line_() } else { self.arena.line() };
            inside += self.leading(span.start) + part(self, index);
            inside += if index + 1 < spans.len() { comma } else { comma.flat_alt(self.arena.nil()) };
            inside += self.trailing(span.end);
        }
        if spans.is_empty() && !self.has_comment_before(end) {
            return self.text(open) + close;
        }
        (self.text(open) + (inside + self.dangling(end)).nest(INDENT) + self.arena.line_() + close).group()
    }

    /// A pattern, type, name or literal, on one line and as it is spelled.
    fn tokens(&self, span: Span) -> Doc<'a> {
        let written = &self.source[span];
        let mut lexemes = scan(written).filter(|lexeme| lexeme.token != Token::Comment).peekable();
        let mut text = String::new();
        while let Some(lexeme) = lexemes.next() {
            text += match lexeme.token {
                Token::Comma if lexemes.peek().is_some_and(|it| it.token.closes() || it.token == Token::Greater) => "",
                Token::Comma => ", ",
                Token::Colon => ": ",
                Token::Arrow => " -> ",
                Token::Lower("mut") if lexemes.peek().is_some_and(|it| it.token.starts_value()) => "mut ",
                _ => &written[lexeme.span.range()],
            };
        }
        self.text(text)
    }

    /// Keeps every group around it from being put on one line.
    fn must_break(&self) -> Doc<'a> {
        self.arena.nil().flat_alt(self.arena.fail())
    }
}

fn is_record(variant: &Variant) -> bool {
    variant.fields.iter().any(|field| field.label.is_some())
}

fn angled(generics: &[Name]) -> String {
    let names: Vec<_> = generics.iter().map(|name| name.text.as_str()).collect();
    if names.is_empty() { String::new() } else { format!("<{}>", names.join(", ")) }
}
