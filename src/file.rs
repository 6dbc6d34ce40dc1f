//! A program as it comes from the disk: source, or compiled.

use std::io::Read;
use std::path::{Path, PathBuf};

use specc_lang::{Diagnostics, Item, ItemKind, Module, tip};
use specc_vm::{Binary, Entry, Program};

use crate::{Error, Function, Result};

/// A `.spec`, a `.specb` or a TIP problem, free of errors.
pub struct File {
    path: PathBuf,
    module: Module,
    /// What runs, where the file is a compiled one. The module is then the source that rides along.
    binary: Option<Binary>,
    /// The bytes of a source file, in its own encoding.
    saved: Option<Vec<u8>>,
    pub(crate) problem: Option<tip::Problem>,
}

impl File {
    /// A TIP problem is known by the extension `.smt2`.
    pub fn open(path: impl AsRef<Path>) -> Result<File> {
        let (path, name) = (path.as_ref(), path.as_ref().display().to_string());
        let bytes = read(path)?;
        if path.extension().is_some_and(|extension| extension == "smt2") {
            return match tip::read(&name, &specc_lang::decode(bytes)) {
                Ok(problem) => Ok(File {
                    path: path.into(),
                    module: problem.module.clone(),
                    binary: None,
                    saved: None,
                    problem: Some(problem),
                }),
                Err(tip::Refusal::Malformed(diagnostics)) => Err(Error::Invalid(diagnostics)),
                Err(tip::Refusal::Unsupported(diagnostics)) => Err(Error::Unsupported(diagnostics)),
            };
        } else if !bytes.starts_with(Binary::MAGIC) && path.extension().is_none_or(|extension| extension != "specb") {
            let saved = Some(bytes.clone());
            return Ok(File { path: path.into(), saved, ..File::parse(&name, &specc_lang::decode(bytes))? });
        }
        let binary = Binary::from_bytes(&bytes).map_err(|reason| Error::io("load", path, reason))?;
        // The code runs even if this compiler no longer understands its source.
        let module =
            Module::parse_standalone(&name, &binary.source).or_else(|_| Module::parse_standalone(&name, ""))?;
        Ok(File { path: path.into(), module, binary: Some(binary), saved: None, problem: None })
    }

    /// `name` is for messages, and the files that the text uses are found relative to it.
    pub fn parse(name: &str, text: &str) -> Result<File> {
        Ok(File { path: name.into(), module: Module::parse(name, text)?, binary: None, saved: None, problem: None })
    }

    pub fn module(&self) -> &Module {
        &self.module
    }

    /// Its source as a file that stands alone: byte for byte as it was saved, unless it uses other files.
    pub fn standalone(&self) -> Vec<u8> {
        self.saved
            .clone()
            .filter(|_| self.module.files().count() == 1)
            .unwrap_or_else(|| self.module.standalone(&[]).into())
    }

    /// Every file that was read to make this one.
    pub fn paths(&self) -> Vec<PathBuf> {
        // The name that a module has for a file is text, which not every path is.
        self.module.files().map(PathBuf::from).chain([self.path.clone()]).collect()
    }

    /// Compiles every item, which finds the errors that only specialisation shows. Gives the warnings, with those of
    /// testing the indices from its specs, or from all its functions if it has no spec.
    pub fn check(&self) -> Result<Diagnostics> {
        let items = self.module.items();
        self.module.compile(&items.iter().map(|item| item.name.as_str()).collect::<Vec<_>>())?;
        let has_spec = items.iter().any(|item| item.kind == ItemKind::Spec);
        let kind = if has_spec { ItemKind::Spec } else { ItemKind::Function };
        let tested = items.iter().filter(|item| item.kind == kind && !item.generic).map(|item| item.name.as_str());
        let mut warnings = self.module.warnings();
        warnings.append(self.module.test_indices(&tested.collect::<Vec<_>>())?);
        Ok(warnings)
    }

    /// The function of this name, or else the only spec.
    pub fn function(&self, name: Option<&str>) -> Result<Function> {
        let name = name.map_or_else(|| self.only_spec(), |name| Ok(name.to_owned()))?;
        if let Some(binary) = &self.binary
            && let Some(entry) = binary.entries.iter().find(|entry| entry.name == name)
        {
            let (program, renumbering) = binary.program.extract(&[entry.function], &[]);
            return Function::precompiled(name, program, renumbering.function(entry.function), &self.module);
        }
        Function::compile(name, &self.module)
    }

    /// Every function that can be run, with the source.
    pub fn build(&self) -> Result<Binary> {
        if let Some(binary) = &self.binary {
            return Ok(binary.clone());
        }
        let mut items = self.module.items();
        items.retain(|item| !item.generic && !matches!(item.kind, ItemKind::Candidate { .. }));
        let specs = self.specs();
        let compiled = self.module.compile(&items.iter().map(|item| item.name.as_str()).collect::<Vec<_>>())?;
        let entries = items.into_iter().zip(compiled.entries);
        let entries =
            entries.map(|(Item { name, .. }, function)| Entry { is_spec: specs.contains(&name), name, function });
        Ok(Binary { program: compiled.program, entries: entries.collect(), source: self.module.standalone(&[]) })
    }

    /// The code of one function and all that it calls, or of the whole file.
    pub fn program(&self, function: Option<&str>) -> Result<Program> {
        match function {
            Some(name) if self.binary.is_none() => Ok(self.module.compile(&[name])?.program),
            Some(_) => Ok(self.function(function)?.program),
            None => Ok(self.build()?.program),
        }
    }

    /// Its lemmas and candidates. Of a TIP problem that is the goal alone, since the rest are hints.
    pub fn claims(&self) -> Vec<Item> {
        let mut items = self.module.items();
        items.retain(|item| matches!(item.kind, ItemKind::Lemma | ItemKind::Candidate { .. }));
        items.retain(|item| self.problem.is_none() || item.name == tip::GOAL);
        items
    }

    /// The names of its specs. Those of the files that it uses count only where it has none of its own.
    pub fn specs(&self) -> Vec<String> {
        if let Some(binary) = &self.binary {
            return binary.entries.iter().filter(|entry| entry.is_spec).map(|entry| entry.name.clone()).collect();
        }
        let specs = self.module.items().into_iter().filter(|item| item.kind == ItemKind::Spec);
        let (imported, own): (Vec<_>, Vec<_>) = specs.partition(|spec| spec.imported);
        if own.is_empty() { imported } else { own }.into_iter().map(|spec| spec.name).collect()
    }

    fn only_spec(&self) -> Result<String> {
        match &self.specs()[..] {
            [only] => Ok(only.clone()),
            [] => Err(Error::with_help(
                format!("{} has no spec", self.path.display()),
                "declare the main function with `spec` instead of `fn`, or pick one with `--fn NAME`",
            )),
            several => Err(Error::with_help(
                format!("{} has several specs: {}", self.path.display(), several.join(", ")),
                "pick one with `--fn NAME`",
            )),
        }
    }
}

/// Reads a whole program, certificate or stored proof, none of which is ever very large.
pub fn read(path: &Path) -> Result<Vec<u8>> {
    const LARGEST: usize = 64 << 20;
    let mut bytes = Vec::new();
    let read = std::fs::File::open(path).and_then(|file| file.take(LARGEST as u64 + 1).read_to_end(&mut bytes));
    if read.map_err(|reason| Error::io("read", path, reason))? > LARGEST {
        return Err(Error::io("read", path, format!("it is larger than {} MiB", LARGEST >> 20)));
    }
    Ok(bytes)
}
