//! Follows `use` items from file to file.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::definitions::{Definitions, Home, Scope};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::module::Contents;
use crate::source::Source;
use crate::syntax::ast::{ItemKind, Name};
use crate::{check, limits, syntax};

pub struct Loader {
    defs: Definitions,
    files: Vec<Arc<check::File>>,
    /// The names that each finished file offers. A file that is still being read has none.
    loaded: FxHashMap<PathBuf, Option<Scope>>,
}

impl Loader {
    /// Without a path, the source may not use other files.
    pub fn extend(base: Contents, source: &Arc<Source>, path: Option<&Path>) -> Result<Contents, Diagnostics> {
        let mut loader = Loader { defs: base.defs, files: base.files, loaded: FxHashMap::default() };
        let scope = loader.add(source, path, base.scope, 0)?;
        Ok(Contents { defs: loader.defs, scope, files: loader.files })
    }

    fn add(
        &mut self,
        source: &Arc<Source>,
        path: Option<&Path>,
        mut scope: Scope,
        depth: usize,
    ) -> Result<Scope, Diagnostics> {
        let items = syntax::parse_items(source, &|word| scope.values.contains_key(word))?;
        for item in &items {
            let ItemKind::Use { path: used } = &item.kind else { continue };
            let error = |message| Diagnostic::at(source, used.span, message);
            let path = path.ok_or_else(|| error("`use` is not allowed in text that must stand alone".to_owned()))?;
            if let Ok(own) = path.canonicalize() {
                self.loaded.entry(own).or_default();
            }
            let offered = self.follow(source, used, &path.with_file_name("").join(&used.text), depth + 1)?;
            if let Some(name) = merge(&mut scope.types, offered.types).or(merge(&mut scope.values, offered.values)) {
                return Err(error(format!("this file defines `{name}`, and so does one that is used before it")).into());
            }
        }
        let mut file = check::items(&mut self.defs, &mut scope, source, &items, |_| Home::User)?;
        file.items.iter_mut().for_each(|item| item.imported = depth > 0);
        self.files.push(Arc::new(file));
        Ok(scope)
    }

    fn follow(&mut self, user: &Arc<Source>, used: &Name, path: &Path, depth: usize) -> Result<Scope, Diagnostics> {
        let error = |message| Diagnostic::at(user, used.span, message);
        let unreadable = |reason| error(format!("cannot read {}: {reason}", path.display()));
        let identity = path.canonicalize().map_err(unreadable)?;
        match self.loaded.get(&identity) {
            Some(Some(scope)) => return Ok(scope.clone()),
            Some(None) => {
                let circle = error(format!("{} ends up using itself", path.display()));
                return Err(circle.with_help("move what the files share to one that uses neither").into());
            }
            None if depth > limits::USE_DEPTH => {
                return Err(error(format!("more than {} files use each other in a chain", limits::USE_DEPTH)).into());
            }
            None => {}
        }
        let scope = self.add(&Source::read(path).map_err(unreadable)?, Some(path), Scope::default(), depth)?;
        self.loaded.insert(identity, Some(scope.clone()));
        Ok(scope)
    }
}

/// Gives the first name that means one thing here and another there.
fn merge<T: Copy + PartialEq>(names: &mut FxHashMap<String, T>, more: FxHashMap<String, T>) -> Option<String> {
    more.into_iter()
        .filter(|(name, meaning)| names.entry(name.clone()).or_insert(*meaning) != meaning)
        .map(|it| it.0)
        .min()
}
