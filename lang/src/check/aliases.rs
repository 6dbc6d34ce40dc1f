//! Resolves the aliases of a file, which may name each other in any order.

use std::sync::Arc;

use super::File;
use crate::definitions::{AliasId, Definitions, Scope, TypeName, View};
use crate::syntax::ast::{self, Name, TypeKind};

/// An alias that has a name but no meaning yet.
pub struct Declared<'a> {
    pub id: AliasId,
    pub name: &'a Name,
    pub generics: Vec<String>,
    pub ty: &'a ast::Type,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Progress {
    Waiting,
    Begun,
    Resolved,
}

/// Takes aliases with consecutive ids.
pub fn resolve(defs: &mut Definitions, scope: &Scope, file: &mut File, aliases: &[Declared]) {
    let mut needs = vec![Vec::new(); aliases.len()];
    for (alias, needs) in aliases.iter().zip(&mut needs) {
        each_name(alias.ty, &mut |name| {
            if let Some(TypeName::Alias(id)) = scope.types.get(name).filter(|_| !alias.generics.contains(name)) {
                needs.extend(id.0.checked_sub(aliases[0].id.0));
            }
        });
    }
    let mut progress = vec![Progress::Waiting; aliases.len()];
    let mut pending: Vec<_> = (0..aliases.len()).rev().collect();
    while let Some(&index) = pending.last() {
        let Declared { id, name, generics, ty } = &aliases[index];
        if progress[index] == Progress::Resolved {
            pending.pop();
            continue;
        }
        progress[index] = Progress::Begun;
        match needs[index].pop() {
            Some(needed) if progress[needed] == Progress::Begun => {
                file.error(name.span, format!("the alias `{}` leads back to itself", name.text)).help =
                    Some("only a `type` can be recursive, as in `type Tree = Node(List<Tree>)`".to_owned());
            }
            Some(needed) => pending.push(needed),
            None => {
                let meaning = file.resolve_type(View { defs, scope }, generics, ty);
                Arc::get_mut(&mut defs.aliases[id.0]).expect("it has just been made").meaning = meaning;
                progress[index] = Progress::Resolved;
            }
        }
    }
}

fn each_name(ty: &ast::Type, visit: &mut impl FnMut(&String)) {
    let (TypeKind::Named(_, parts) | TypeKind::Tuple(parts) | TypeKind::Function(parts, _)) = &ty.kind;
    parts.iter().for_each(|part| each_name(part, visit));
    if let TypeKind::Named(path, _) = &ty.kind
        && !path.in_prelude
    {
        visit(&path.name);
    }
}
