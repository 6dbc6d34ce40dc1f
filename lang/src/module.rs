//! A checked program, and the questions that can be asked of it.

use std::path::Path;
use std::sync::{Arc, LazyLock};

use crate::check::{self, File};
use crate::compile::{self, Compiled};
use crate::definitions::{Definitions, FnId, Home, Scope, Value, View};
use crate::diagnostic::{Diagnostic, Diagnostics, did_you_mean};
use crate::load::Loader;
use crate::shape::{self, Interface};
use crate::source::{Source, Span};
use crate::standalone::Rewriter;
use crate::syntax;
use crate::types::{Holds, Ty};

/// A file, the files that it uses and the prelude, free of errors. A clone is cheap.
#[derive(Clone, Debug)]
pub struct Module(Arc<Contents>);

#[derive(Clone, Debug)]
pub(crate) struct Contents {
    pub defs: Definitions,
    pub scope: Scope,
    /// Each comes after those that it uses.
    pub files: Vec<Arc<File>>,
}

/// A function, spec, lemma or candidate of the user's.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Item {
    /// What [`Module::compile`] knows it by. For a candidate, that is the function put forward.
    pub name: String,
    pub kind: ItemKind,
    /// It has type parameters or takes functions, so it cannot be run as it is.
    pub generic: bool,
    /// It comes from a `use`d file.
    pub imported: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ItemKind {
    Function,
    Spec,
    Lemma,
    /// `within` is a name for [`Module::compile`]: the shape of the bound, as a function of the spec's parameters.
    Candidate {
        spec: String,
        within: Option<String>,
    },
}

/// The heading of a function, as source in the file's scope.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Signature {
    pub generics: Vec<String>,
    /// Names and types.
    pub params: Vec<(String, String)>,
    pub result: String,
    pub requires: Option<String>,
}

static PRELUDE: LazyLock<Definitions> = LazyLock::new(|| {
    use specc_stdlib::{MORE_PRELUDE, PRELUDE, SUPPORT};
    let source = Source::new("prelude", &[PRELUDE, MORE_PRELUDE, SUPPORT].concat());
    // A checkout may have other line ends than the source, so the parts are measured as source.
    let [core, more] = [PRELUDE, MORE_PRELUDE].map(|part| Source::new("prelude", part).text.len());
    let home = |offset| match offset {
        _ if offset < core => Home::Core,
        _ if offset < core + more => Home::Prelude,
        _ => Home::Support,
    };
    let (mut defs, mut scope) = Definitions::built_in();
    let items = syntax::parse_items(&source, &|_| false).expect("the prelude parses");
    check::items(&mut defs, &mut scope, &source, &items, home).expect("the prelude is well typed");
    defs
});

impl Module {
    pub fn load(path: &Path) -> Result<Module, Diagnostics> {
        let source =
            Source::read(path).map_err(|error| Diagnostic::new(format!("cannot read {}: {error}", path.display())))?;
        Module::empty().add(&source, Some(path))
    }

    /// `name` is for messages. A `use` in the text is taken from the folder of `name`, as if that were its path.
    pub fn parse(name: &str, text: &str) -> Result<Module, Diagnostics> {
        Module::empty().add(&Source::new(name, text), Some(Path::new(name)))
    }

    /// Like [`Module::parse`], but for text that must stand alone: it reads no file, and a `use` is an error.
    pub fn parse_standalone(name: &str, text: &str) -> Result<Module, Diagnostics> {
        Module::empty().add(&Source::new(name, text), None)
    }

    /// Likewise, for text that is translated from SMT-LIB.
    pub(crate) fn parse_translation(name: &str, text: &str) -> Result<Module, Diagnostics> {
        let mut empty = Module::empty();
        Arc::make_mut(&mut empty.0).defs.orders_only_integers = true;
        empty.add(&Source::new(name, text), None)
    }

    /// This module with further items in the same scope.
    pub fn extended(&self, text: &str) -> Result<Module, Diagnostics> {
        self.add(&Source::new("extension", text), None)
    }

    /// This module with an expression as a function without parameters, and the name to compile that by.
    ///
    /// `label` is for messages. `argument_of` gives a function and the index of the parameter whose type it must have.
    pub fn with_expression(
        &self,
        label: &str,
        text: &str,
        argument_of: Option<(&str, usize)>,
    ) -> Result<(Module, String), Diagnostics> {
        let expected = argument_of.map(|(function, index)| self.parameter_type(function, index)).transpose()?;
        let source = Source::new(label, text);
        let expr = syntax::parse_expression(&source, &|word| self.defines(word))?;
        let Contents { mut defs, mut scope, files } = (*self.0).clone();
        let name = format!("value#{}", defs.functions.len());
        let id = check::expression(&mut defs, &scope, &source, &expr, name.clone(), expected)?;
        scope.values.insert(name.clone(), Value::Function(id));
        Ok((Module(Arc::new(Contents { defs, scope, files })), name))
    }

    /// Whether a function or constant of this name is visible: the user's or the prelude's.
    pub fn defines(&self, name: &str) -> bool {
        self.view().function(name).is_some()
    }

    /// Whether that is the prelude's.
    pub fn is_from_prelude(&self, name: &str) -> bool {
        self.defines(name) && !self.0.scope.values.contains_key(name)
    }

    /// In the order of the source, with those of a `use`d file first.
    pub fn items(&self) -> Vec<Item> {
        self.0.files.iter().flat_map(|file| file.items.iter().cloned()).collect()
    }

    /// The functions at the core of the prelude, in its order and as this file writes them.
    pub fn prelude_functions(&self) -> Vec<String> {
        let public = self.0.defs.functions.iter().enumerate().filter(|(_, def)| def.home == Home::Core);
        public.map(|(id, _)| self.view().spell_value(Value::Function(FnId(id)))).collect()
    }

    pub fn warnings(&self) -> Diagnostics {
        let mut warnings = Diagnostics::default();
        self.0.files.iter().for_each(|file| warnings.append(file.diagnostics.clone()));
        warnings
    }

    /// The names of the files that it was read from, each after those that it uses.
    pub fn files(&self) -> impl Iterator<Item = &str> {
        self.0.files.iter().map(|file| file.source.name.as_str())
    }

    /// Compiles the named functions and all that they reach.
    ///
    /// The type parameters of an entry become opaque sorts, and its `fn` parameters opaque functions. The code and the
    /// name of each function depend only on its own definition and on what it is specialised to.
    pub fn compile(&self, names: &[&str]) -> Result<Compiled, Diagnostics> {
        Ok(compile::compile(self.view(), &self.find_all(names)?)?)
    }

    /// The named functions and all that they reach as a Rust module, which needs the crate `dashu-int`.
    pub fn to_rust(&self, names: &[&str]) -> Result<String, Diagnostics> {
        // What cannot be specialised here, Rust could not instantiate either.
        let entries = self.find_all(names)?;
        let simplest = compile::simplest_constructors(self.view(), &entries)?;
        Ok(crate::rust::module(self.view(), &entries, &simplest)?)
    }

    /// Tries the named functions on small inputs, and warns of each index that one of those puts out of range.
    pub fn test_indices(&self, names: &[&str]) -> Result<Diagnostics, Diagnostics> {
        Ok(crate::index_tests::run(self.view(), &self.find_all(names)?)?)
    }

    /// Where the named function spends the most steps on these arguments, unless it has no call or loop.
    pub fn costliest_line(&self, name: &str, args: &[specc_vm::Value]) -> Option<crate::CostlyLine> {
        crate::profile::costliest_line(self.view(), self.find_all(&[name]).ok()?[0], args)
    }

    /// The user's source as one text that needs no other file, with functions renamed from the first name of each pair
    /// to the second. A renamed `spec` becomes a `fn`, and its candidates stay with the old name.
    pub fn standalone(&self, renames: &[(&str, &str)]) -> String {
        let rewriter = Rewriter::new(self.view(), renames);
        let texts = self.0.files.iter().map(|file| rewriter.rewrite(file, Span::new(0, file.source.text.len())));
        let mut joined = String::new();
        for text in texts {
            joined = match joined.trim_end() {
                "" => text,
                before => format!("{before}\n\n{}", text.trim_start_matches('\n')),
            };
        }
        // More may be appended, and the last line may be a comment.
        if joined.ends_with('\n') { joined } else { joined + "\n" }
    }

    pub fn signature(&self, name: &str) -> Option<Signature> {
        self.renamed_signature(name, &[])
    }

    /// How the arguments and the result of a function are read and written.
    pub fn interface(&self, name: &str) -> Option<Interface> {
        shape::interface(self.view(), self.view().function(name)?)
    }

    /// The signature as it reads in [`Module::standalone`] with the same renames.
    pub fn renamed_signature(&self, name: &str, renames: &[(&str, &str)]) -> Option<Signature> {
        let view = self.view();
        let def = view.defs[view.function(name)?].by_itself();
        let file = self.0.files.iter().find(|file| Arc::ptr_eq(&file.source, &def.source));
        Some(Signature {
            generics: def.generics.clone(),
            params: def.params.iter().map(|it| (it.name.clone(), view.spell_holds(&it.holds, &def.generics))).collect(),
            result: view.spell_type(&def.result, &def.generics),
            requires: def.requires.map(|span| match file {
                Some(file) => Rewriter::new(view, renames).rewrite(file, span),
                None => def.source[span].to_owned(),
            }),
        })
    }

    fn empty() -> Module {
        Module(Arc::new(Contents { defs: PRELUDE.clone(), scope: Scope::default(), files: Vec::new() }))
    }

    fn add(&self, source: &Arc<Source>, path: Option<&Path>) -> Result<Module, Diagnostics> {
        Ok(Module(Arc::new(Loader::extend((*self.0).clone(), source, path)?)))
    }

    fn view(&self) -> View<'_> {
        View { defs: &self.0.defs, scope: &self.0.scope }
    }

    fn find_all(&self, names: &[&str]) -> Result<Vec<FnId>, Diagnostic> {
        names.iter().map(|name| self.find(name)).collect()
    }

    fn find(&self, name: &str) -> Result<FnId, Diagnostic> {
        self.view().function(name).ok_or_else(|| {
            let mut error = Diagnostic::new(format!("there is no function `{name}`"));
            error.help = did_you_mean(name, self.view().value_names());
            error
        })
    }

    fn parameter_type(&self, function: &str, index: usize) -> Result<Ty, Diagnostic> {
        let def = self.0.defs[self.find(function)?].by_itself();
        match def.params.get(index).map(|param| &param.holds) {
            Some(Holds::Value(ty)) if def.generics.is_empty() => Ok(ty.clone()),
            _ => Err(Diagnostic::new(format!("`{function}` has no parameter {} of a fixed type", index + 1))),
        }
    }
}
