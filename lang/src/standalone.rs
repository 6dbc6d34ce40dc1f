//! Rewrites source so that it means the same once files are joined and functions renamed.

use crate::check::{File, Mention};
use crate::definitions::{FnId, View};
use crate::source::Span;

pub struct Rewriter<'a> {
    /// The scope of the joined text, before the renames.
    view: View<'a>,
    renames: Vec<(FnId, &'a str)>,
}

impl<'a> Rewriter<'a> {
    pub fn new(view: View<'a>, renames: &[(&str, &'a str)]) -> Rewriter<'a> {
        Rewriter { view, renames: renames.iter().filter_map(|&(old, new)| Some((view.function(old)?, new))).collect() }
    }

    pub fn rewrite(&self, file: &File, part: Span) -> String {
        let mut text = String::new();
        let mut copied = part.start;
        for &(span, mention) in file.mentions.iter().filter(|(span, _)| part.range().contains(&span.start)) {
            if let Some(replacement) = self.replacement(mention, &file.source[span]) {
                text += &file.source.text[copied..span.start];
                text += &replacement;
                let ends_line = matches!(mention, Mention::Use) && file.source.text[span.end..].starts_with('\n');
                copied = span.end + usize::from(ends_line && (text.is_empty() || text.ends_with('\n')));
            }
        }
        text + &file.source.text[copied..part.end]
    }

    fn replacement(&self, mention: Mention, written: &str) -> Option<String> {
        let renamed = |id| self.renames.iter().find(|(old, _)| *old == id).map(|(_, new)| (*new).to_owned());
        let qualified = |hidden: bool| hidden.then(|| format!("prelude::{written}"));
        match mention {
            Mention::Function(id) => renamed(id),
            Mention::Spec(id) => renamed(id).map(|_| "fn".to_owned()),
            Mention::PreludeValue => qualified(
                self.view.scope.values.contains_key(written) || self.renames.iter().any(|(_, new)| *new == written),
            ),
            Mention::PreludeType => qualified(self.view.scope.types.contains_key(written)),
            Mention::Use => Some(String::new()),
        }
    }
}
