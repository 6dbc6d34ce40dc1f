//! Makes a parameter of the constant that a recursion adds to all its results, so that fusion can accumulate it.

use specc_kernel::{Op, Term};
use specc_vm::{Arith, FuncId, Type};

use crate::meter::Result;
use crate::source::{Draft, Version, Workspace};

pub fn parameterise(workspace: &mut Workspace, base: &Version, host: FuncId) -> Result<Option<Version>> {
    let (_, body) = workspace.view(host)?;
    for call in
        workspace.subterms_where(&[body], |call| workspace.is_loop(call) && !workspace.is_flat(workspace.ty(call)))
    {
        let (f, args) = (workspace.callee(call).expect("it is a call"), workspace.args(call));
        let remaps =
            matches!(*args, [result] if workspace.ty(result) == workspace.ty(call) && workspace.recurses(host, result));
        if !remaps || workspace.functions.group(host).contains(&f) {
            continue;
        }
        let (params, body) = workspace.view(f)?;
        let constant_in = |term: Term| match workspace.op(term) {
            Op::Arith(Arith::Add | Arith::Sub | Arith::Mul) => {
                workspace.args(term).iter().position(|&arg| workspace.is_value(arg)).map(|index| (term, index))
            }
            _ => None,
        };
        let [(operation, index)] =
            workspace.subterms(&[body]).into_iter().filter_map(constant_in).collect::<Vec<_>>()[..]
        else {
            continue;
        };
        let (offset, constant) = (workspace.named_variable("offset", Type::Int), workspace.args(operation)[index]);
        let mut draft = Draft::default();
        let name = format!("{}_shifted", workspace.stem(f));
        let symbol = draft.declare(workspace, &name, &[params[0], offset], workspace.ty(call))?;
        let general = workspace.transform(
            workspace.replace(body, &[(operation, workspace.with_argument(operation, index, offset))]),
            |part| {
                Ok(if workspace.callee(part) == Some(f) {
                    workspace.call(symbol, &[workspace.args(part)[0], offset])
                } else {
                    part
                })
            },
        )?;
        draft.define(symbol, String::new(), general);
        let special = workspace.call(symbol, &[params[0], constant]);
        draft.claim(vec![workspace.eq(workspace.call(f, &params), special)]);
        draft.replace(workspace, f, &params, special);
        return draft.commit(
            workspace,
            base,
            format!("restating: the constant in {} becomes a parameter", workspace.phrase(workspace.call(f, &params))?),
        );
    }
    Ok(None)
}
