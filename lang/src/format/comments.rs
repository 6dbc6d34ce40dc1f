//! Puts comments and blank lines back between the parts of the tree.

use pretty::DocAllocator;

use super::{Doc, Printer};
use crate::source::Span;

impl<'a> Printer<'a> {
    pub fn has_comment_before(&self, offset: usize) -> bool {
        self.comments.last().is_some_and(|comment| comment.start < offset)
    }

    /// A blank line, if the source has one before whatever comes next on the way to `offset`.
    pub fn gap(&self, offset: usize) -> Doc<'a> {
        let before = &self.source.text[..self.comments.last().map_or(offset, |comment| comment.start.min(offset))];
        self.blank_line_if(before[before.trim_end().len()..].matches('\n').count() > 1)
    }

    /// The comments that stand before `offset`, each with the break or space that follows it.
    pub fn leading(&mut self, offset: usize) -> Doc<'a> {
        let mut doc = self.arena.nil();
        while let Some(comment) = self.comments.pop_if(|comment| comment.start < offset) {
            let after = &self.source.text[comment.end..];
            doc += self.comment(comment);
            doc += match after[..after.len() - after.trim_start().len()].matches('\n').count() {
                0 => self.text(" "),
                newlines => self.arena.hardline() + self.blank_line_if(newlines > 1),
            };
        }
        doc
    }

    /// The comment that ends the line on which a part ends at `offset`. A line break must be able to follow.
    pub fn trailing(&mut self, offset: usize) -> Doc<'a> {
        let text = &self.source.text;
        let ends_this_line = |comment: &mut Span| {
            text.get(offset..comment.start).is_some_and(|between| between.chars().all(|it| " \t,;".contains(it)))
                && !text[comment.range()].contains('\n')
                && text[comment.end..].chars().find(|it| !" \t".contains(*it)).is_none_or(|it| it == '\n')
        };
        let Some(comment) = self.comments.pop_if(ends_this_line) else { return self.arena.nil() };
        // It counts as having no width, so that a long remark does not break up the code before it.
        let remark = self.arena.alloc(pretty::Doc::OwnedText(format!(" {}", &self.source[comment]).into()));
        pretty::DocBuilder(self.arena, pretty::Doc::RenderLen(0, remark).into()) + self.must_break()
    }

    /// The comments that are left before a closing bracket, each on its own line.
    pub fn dangling(&mut self, offset: usize) -> Doc<'a> {
        let mut doc = self.arena.nil();
        while self.has_comment_before(offset) {
            doc += self.arena.hardline() + self.gap(offset);
            doc += self.arena.concat(self.comments.pop().map(|comment| self.comment(comment)));
        }
        doc
    }

    /// The later lines of a block comment keep their place relative to the first.
    fn comment(&self, span: Span) -> Doc<'a> {
        let source = self.source;
        if !source[span].contains('\n') {
            return self.text(&source[span]);
        }
        let line = &source.text[source.text[..span.start].rfind('\n').map_or(0, |newline| newline + 1)..];
        let margin = &line[..line.len() - line.trim_start().len()];
        let lines = source[span].lines().map(|line| self.text(line.strip_prefix(margin).unwrap_or(line.trim_start())));
        self.arena.intersperse(lines, self.arena.hardline())
    }

    fn blank_line_if(&self, wanted: bool) -> Doc<'a> {
        if wanted { self.arena.hardline() } else { self.arena.nil() }
    }
}
