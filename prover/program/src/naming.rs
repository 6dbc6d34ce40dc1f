//! The names of derived functions and of variables.

use itertools::Itertools;
use specc_kernel::Term;
use specc_lang::Syntax;
use specc_logic::words;
use specc_vm::{FuncId, Type};

use crate::Workspace;

impl Workspace<'_> {
    /// A short name for a function, to build other names from.
    pub fn stem(&self, f: FuncId) -> &str {
        const SUFFIXES: &str =
            "_original _weights _boundary _window _fast _loop _summary _running _onto _fused _shifted _tree _walk";
        let mut stem = self.origin(f).stem.as_str();
        if self.is_derived(f) {
            stem = stem.trim_end_matches(|c: char| c.is_ascii_digit());
            stem = SUFFIXES.split(' ').find_map(|suffix| stem.strip_suffix(suffix)).unwrap_or(stem);
        }
        stem.strip_suffix("_original").unwrap_or(stem)
    }

    /// What source calls a function that was written out, which may be the user's name for the same code.
    pub fn name_of(&self, f: FuncId) -> &str {
        match &self.origin(f).syntax {
            Syntax::Call(name) => name,
            _ => unreachable!("a function that was written out has a name"),
        }
    }

    /// How source in the file's scope names a function of the prelude.
    pub fn prelude_name(&self, name: &str) -> String {
        let is_hidden = self.module.items().iter().any(|item| item.name == name);
        if is_hidden { format!("prelude::{name}") } else { name.to_owned() }
    }

    pub fn is_taken(&self, name: &str) -> bool {
        const KEYWORDS: &str = "candidate const decreases else ensures false fn for if in lemma let match prelude requires spec true type use within";
        self.module.defines(name)
            || self.reserved.iter().any(|reserved| reserved == name)
            || KEYWORDS.split(' ').contains(&name)
    }

    /// Reserves a name for a function: the wanted one, with a number if that is taken.
    pub fn fresh_name(&mut self, wanted: &str) -> String {
        let name = numbered(wanted, |name| self.is_taken(name));
        self.reserved.push(name.clone());
        name
    }

    /// A fresh variable that source will call by this name, or nearly so.
    pub fn named_variable(&self, name: &str, ty: Type) -> Term {
        let variable = self.fresh(ty);
        self.name_term(variable, name);
        variable
    }

    /// Says what source calls a variable, or a term if that gets a `let`.
    pub fn name_term(&self, term: Term, name: &str) {
        self.variable_names.borrow_mut().insert(term, name.to_owned());
    }

    pub(super) fn given_name(&self, term: Term) -> Option<String> {
        self.variable_names.borrow().get(&term).cloned()
    }

    pub fn variable_name(&self, variable: Term) -> String {
        self.given_name(variable).unwrap_or_else(|| "x".to_owned())
    }

    /// Fresh variables for the parameters of a function, with their names.
    pub fn named_parameters(&self, f: FuncId) -> Vec<Term> {
        let params = self.origin(f).params.iter().zip(self.program()[f].params());
        params.map(|(name, &ty)| self.named_variable(name, ty)).collect()
    }

    /// A few words for what a term computes, to name a variable after.
    pub fn gist(&self, term: Term) -> String {
        match self.subterms(&[term]).into_iter().rfind(|&part| self.is_loop(part)) {
            Some(call) => self.stem(self.called(call)).to_owned(),
            None => self.variables(&[term]).first().map_or("value".to_owned(), |&first| self.variable_name(first)),
        }
    }

    /// Drops the numbers from the names of derived functions, where the namesakes that they avoided are in no text.
    pub fn renumbered<const N: usize>(&self, texts: [&str; N]) -> [String; N] {
        let mut texts = texts.map(words);
        for (name, _) in &self.derived {
            let bare = name.trim_end_matches(|c: char| c.is_ascii_digit());
            let is_used = |other: &str| {
                let is_written = || texts.iter().flatten().any(|word| word == other);
                other != name && (is_written() || (self.module.defines(other) && self.source_of(other).is_none()))
            };
            let plain = numbered(bare, is_used);
            texts.iter_mut().flatten().filter(|word| *word == name).for_each(|word| word.clone_from(&plain));
        }
        texts.map(|words| words.concat())
    }
}

/// The first of `name`, `name2`, `name3` and so on that is free.
pub fn numbered(name: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let candidates = std::iter::once(name.to_owned()).chain((2..).map(|number| format!("{name}{number}")));
    candidates.into_iter().find(|candidate| !is_taken(candidate)).expect("there is no end of numbers")
}

/// The text with each word replaced for which `image` has an answer.
pub fn with_word<'a>(text: &str, image: impl Fn(&str) -> Option<&'a str>) -> String {
    words(text).into_iter().map(|word| image(&word).map_or(word, str::to_owned)).collect()
}
