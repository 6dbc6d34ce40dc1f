//! Takes what changes out of an inner loop over another list, as `a` comes out of `sum([a * b for b in ys])`.
//!
//! What is left depends on that list alone, so that `caching` computes it once, or keeps it up as the list grows.

use itertools::Itertools;
use specc_kernel::Term;
use specc_vm::FuncId;

use super::lifting::{Lifting, source_of};
use crate::meter::Result;
use crate::source::{Draft, Version, Workspace};

pub fn factor(workspace: &mut Workspace, base: &Version, host: FuncId) -> Result<Option<Version>> {
    if workspace.functions.group(host).len() != 1 {
        return Ok(None);
    }
    let (params, body) = workspace.view(host)?;
    let (varies, gated) = (workspace.definition(host)?.varies.clone(), workspace.gated_positions(host)?);
    let statics = params.iter().zip(varies).filter(|(_, varies)| !varies).map(|(param, _)| *param).collect_vec();
    let is_inner =
        |part| workspace.is_loop(part) && workspace.is_flat(workspace.ty(part)) && workspace.callee(part) != Some(host);
    for call in workspace.subterms_where(&[body], is_inner) {
        let Some(source) = source_of(workspace, call, &|list| {
            params.iter().position(|&param| param == list).is_some_and(|index| !gated.contains(&index))
        })?
        else {
            continue;
        };
        let is_changing = |&arg: &Term| {
            workspace.is_flat(workspace.ty(arg))
                && !workspace.variables(&[arg]).iter().all(|part| statics.contains(part))
        };
        let changing = workspace.args(call).iter().copied().filter(is_changing).collect_vec();
        if changing.is_empty() || changing.iter().any(|&arg| workspace.contains(arg, source)) {
            continue;
        }
        let names = changing.into_iter().map(|arg| (arg, workspace.fresh(workspace.ty(arg)))).collect_vec();
        let (mut lifting, general) = (Lifting::default(), workspace.replace(call, &names));
        let Some(separated) = lifting.separate(workspace, general, source, &statics)? else { continue };
        let separated = workspace.replace(separated, &names.into_iter().map(|(arg, name)| (name, arg)).collect_vec());
        let mut draft = Draft::default();
        lifting.lemmas(workspace).into_iter().for_each(|lemma| draft.claim(vec![lemma]));
        draft.replace(workspace, host, &params, workspace.replace(body, &[(call, separated)]));
        return draft.commit(
            workspace,
            base,
            format!("lifting: what changes comes out of {}", workspace.phrase(call)?),
        );
    }
    Ok(None)
}
