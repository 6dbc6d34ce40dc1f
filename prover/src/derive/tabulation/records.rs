//! A recursion that moves a position such as `(row, column)` takes its parts instead, so that each can be an axis.

use itertools::Itertools;
use specc_kernel::Term;
use specc_vm::FuncId;

use super::recursion::overlaps;
use crate::auto::Advice;
use crate::derive::unfolder::Unfolder;
use crate::meter::Result;
use crate::source::{Draft, Version, Workspace};

pub fn spread_records(workspace: &mut Workspace, base: &Version, host: FuncId) -> Result<Option<Version>> {
    let (types, definition) = (workspace.program()[host].params(), workspace.definition(host)?);
    let moves_record = types.iter().zip(&definition.varies).any(|(&ty, &varies)| varies && workspace.is_record(ty));
    if !moves_record || !overlaps(workspace, host)? {
        return Ok(None);
    }
    let leaves =
        |workspace: &Workspace, args: &[Term]| args.iter().flat_map(|&arg| workspace.leaves(arg)).collect_vec();
    let (params, mut parts, mut built) = (workspace.named_parameters(host), Vec::new(), Vec::new());
    for &param in &params {
        let name = |(index, leaf)| match leaf == param {
            true => param,
            false => {
                workspace.named_variable(&format!("{}_{index}", workspace.variable_name(param)), workspace.ty(leaf))
            }
        };
        let own = workspace.leaves(param).into_iter().enumerate().map(name).collect_vec();
        built.push(workspace.with_leaves(param, &own)?);
        parts.extend(own);
    }
    let (mut draft, own) = (Draft::default(), workspace.call(host, &built));
    let symbol = draft.declare(workspace, &format!("{}_at", workspace.stem(host)), &parts, workspace.ty(own))?;
    let spread = |args: &[Term]| workspace.call(symbol, &leaves(workspace, args));
    let body = workspace.transform(Unfolder::cautious(workspace).unfold(own)?, |part| {
        Ok(if workspace.callee(part) == Some(host) { spread(&workspace.args(part)) } else { part })
    })?;
    let domain = workspace.simplified(workspace.domain_at(own)?)?;
    draft.define(symbol, format!("{}.", workspace.phrase(own)?), body);
    draft.advise(symbol, Advice { domain: Some(domain), measure: workspace.measure_at(own)? });
    draft.claim(vec![workspace.provided(domain, workspace.eq(spread(&built), own))]);
    draft.replace(workspace, host, &params, spread(&params));
    let step = format!("restating: {} takes its arguments apart", workspace.phrase(workspace.call(host, &params))?);
    draft.commit(workspace, base, step)
}
