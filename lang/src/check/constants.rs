//! Works out the constants that are plain numbers or truth values, and refuses those that go round in a circle.

use rustc_hash::{FxHashMap, FxHashSet};
use specc_vm::Operand;

use super::File;
use crate::definitions::{Definitions, FnId, Role};
use crate::fold;
use crate::tree::{Callee, Expr, ExprKind};

/// Takes the file's functions, each with the constants that it names.
pub fn fold(defs: &mut Definitions, file: &mut File, uses: Vec<(FnId, Vec<FnId>)>) {
    let mut waiting: Vec<_> = uses.into_iter().filter(|(id, _)| defs[*id].role == Role::Constant).collect();
    let mut open: FxHashSet<_> = waiting.iter().map(|(id, _)| *id).collect();
    loop {
        let before = waiting.len();
        waiting.retain(|(id, named)| {
            let blocked = named.iter().any(|other| open.contains(other));
            if !blocked {
                open.remove(id);
                let value = defs.bodies[id.0].value.as_ref().and_then(|value| evaluate(value, &defs.folded));
                defs.folded.extend(value.map(|value| (*id, value)));
            }
            blocked
        });
        if waiting.len() == before {
            break;
        }
    }
    for (id, _) in waiting {
        file.error(
            defs[id].span,
            format!("`{}` rests on a constant that is defined in terms of itself", defs[id].name),
        );
    }
}

fn evaluate(expr: &Expr, folded: &FxHashMap<FnId, Operand>) -> Option<Operand> {
    let value = |expr| evaluate(expr, folded);
    match &expr.kind {
        ExprKind::Int(int) => Some(Operand::Int(int.clone())),
        ExprKind::Bool(truth) => Some(Operand::Bool(*truth)),
        ExprKind::Call { callee: Callee::Declared(id, _), .. } => folded.get(id).cloned(),
        ExprKind::Arith(op, left, right) => fold::arith(*op, &value(left)?, &value(right)?),
        ExprKind::Power(base, exponent) => fold::power(&value(base)?, &value(exponent)?),
        ExprKind::Compare(comparison, left, right) => fold::compare(*comparison, &value(left)?, &value(right)?),
        ExprKind::Not(operand) => Some(Operand::Bool(value(operand)? == Operand::Bool(false))),
        ExprKind::If(condition, yes, no) => value(if value(condition)? == Operand::Bool(true) { yes } else { no }),
        _ => None,
    }
}
