//! Library source that is fitted to the user's types, by putting other words in the place of some of its own.

use itertools::Itertools;
use specc_logic::{Result, words};
use specc_vm::FuncId;

use crate::{Workspace, with_word};

#[derive(Default)]
pub struct Template {
    /// What each word stands for. A line with a word that stands for nothing is left out.
    words: Vec<(String, Option<String>)>,
}

impl Template {
    pub fn set(&mut self, word: &str, meaning: Option<String>) {
        self.words.push((word.to_owned(), meaning));
    }

    /// The text with its words replaced, and the names that its items had and have.
    pub(super) fn fill(&mut self, workspace: &mut Workspace, text: &str) -> (String, Vec<(String, String)>) {
        let headings = text.lines().filter_map(|line| line.strip_prefix("fn ").or(line.strip_prefix("lemma ")));
        let names = headings.filter_map(|heading| heading.split('(').next());
        let names = names.map(|name| (name.to_owned(), workspace.fresh_name(name))).collect_vec();
        names.iter().for_each(|(old, new)| self.set(old, Some(new.clone())));
        let meaning =
            |word: &str| self.words.iter().find(|(known, _)| known == word).map(|(_, meaning)| meaning.as_deref());
        let is_kept = |line: &&str| words(line).iter().all(|word| meaning(word) != Some(None));
        let filled = |line: &str| with_word(line, |word| meaning(word).flatten().filter(|_| !line.starts_with("//")));
        (text.lines().filter(is_kept).map(filled).join("\n"), names)
    }

    /// Defines the functions of a text, in which a blank line ends each.
    pub fn define(&mut self, workspace: &mut Workspace, text: &str) -> Result<Vec<FuncId>> {
        let (text, names) = self.fill(workspace, text);
        let functions = names.into_iter().zip(text.split("\n\n"));
        workspace.define(functions.map(|((_, name), text)| (name, format!("{text}\n"))).collect())
    }
}
