//! Works out the constants that are plain numbers or truth values, and refuses those that go round in a circle.

use rustc_hash::FxHashMap;
use specc_vm::Operand;

use super::File;
use crate::definitions::{Definitions, FnId, Role};
use crate::fold;
use crate::tree::{Callee, Expr, ExprKind};

/// Takes the file's functions, each with the constants that it names.
pub fn fold(defs: &mut Definitions, file: &mut File, uses: Vec<(FnId, Vec<FnId>)>) {
    let constants: Vec<_> = uses.into_iter().filter(|(id, _)| defs[*id].role == Role::Constant).collect();
    let mut users: FxHashMap<_, _> = constants.iter().map(|(id, _)| (*id, Vec::new())).collect();
    // How many mentions of constants that are not yet worked out each one has.
    let mut awaited = FxHashMap::default();
    for (id, named) in &constants {
        let open = named.iter().filter_map(|other| users.get_mut(other).map(|users| users.push(*id)));
        awaited.insert(*id, open.count());
    }
    let mut ready: Vec<_> = constants.iter().map(|(id, _)| *id).filter(|id| awaited[id] == 0).collect();
    while let Some(id) = ready.pop() {
        let value = defs.bodies[id.0].value.as_ref().and_then(|value| evaluate(value, &defs.folded));
        defs.folded.extend(value.map(|value| (id, value)));
        for user in &users[&id] {
            awaited.entry(*user).and_modify(|count| *count -= 1);
            ready.extend((awaited[user] == 0).then_some(*user));
        }
    }
    for (id, _) in constants.into_iter().filter(|(id, _)| awaited[id] > 0) {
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
