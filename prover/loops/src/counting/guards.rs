//! What becomes of the tests in a loop, given what is known about its counter.

use specc_kernel::{Op, Term};
use specc_logic::{Binding, OrRefuse, Result};
use specc_program::Workspace;
use specc_solver::Context;
use specc_vm::{Arith, Int, Type};

/// A test can unfold a call in its branch, which holds the next test, and so on for ever.
const MAX_NESTING: usize = 48;

/// A term in normal form, with each branch simplified by the tests that lead to it.
pub fn pruned(workspace: &Workspace, context: &mut Context, term: Term) -> Result<Term> {
    pruned_within(workspace, context, term, MAX_NESTING)
}

fn pruned_within(workspace: &Workspace, context: &mut Context, term: Term, nesting: usize) -> Result<Term> {
    let nesting = nesting.checked_sub(1).or_refuse("the cases do not end")?;
    let term = context.simplify(term)?.term;
    let (mut choices, mut images) = (Vec::new(), Binding::new());
    workspace.replace_with(term, |part| workspace.as_ite(part).map(|_| choices.push(part)).map(|()| part));
    for choice in choices.into_iter().filter(|&choice| workspace.as_extreme(choice).is_none()) {
        let [test, then, otherwise] = workspace.operands(choice);
        let branch = |holds, term| {
            let inner = context.assuming((test, holds))?;
            inner.map(|mut inner| pruned_within(workspace, &mut inner, term, nesting)).transpose()
        };
        let image = match (branch(true, then)?, branch(false, otherwise)?) {
            (Some(then), Some(otherwise)) => workspace.computed(workspace.ite(test, then, otherwise)),
            (then, otherwise) => then.or(otherwise).unwrap_or(choice),
        };
        images.push((choice, image));
    }
    Ok(workspace.replace(term, &images))
}

/// The sides of `<=` or `==` on integers.
pub fn as_comparison(workspace: &Workspace, test: Term) -> Option<[Term; 2]> {
    let sides = workspace.as_binary(Op::Le, test).or(workspace.as_binary(Op::Eq, test));
    sides.filter(|&[left, _]| workspace.ty(left) == Type::Int)
}

/// For a test that is linear in `x`: the first `x` at which it changes its answer, and whether its right side rises
/// against its left.
pub fn threshold(workspace: &Workspace, context: &mut Context, test: Term, x: Term) -> Result<Option<(Term, bool)>> {
    let linear = as_comparison(workspace, test).map(|[a, b]| workspace.as_linear(workspace.sub(b, a), x));
    let Some([slope, rest]) = linear.transpose()?.flatten() else { return Ok(None) };
    let negated = |term| workspace.tidy(workspace.sub(workspace.int(0), term));
    if context.shows(workspace.le(workspace.int(1), slope))? {
        return Ok(Some((ceiling(workspace, negated(rest)?, slope)?, true)));
    }
    let falls = context.shows(workspace.le(slope, workspace.int(-1)))?;
    let beyond = workspace.add(rest, workspace.int(u8::from(workspace.op(test) == Op::Le)));
    falls.then(|| Ok((ceiling(workspace, beyond, negated(slope)?)?, false))).transpose()
}

/// The quotient by a positive divisor, rounded up. A quotient of a quotient becomes one.
pub fn ceiling(workspace: &Workspace, dividend: Term, divisor: Term) -> Result<Term> {
    if divisor == workspace.int(1) {
        return workspace.tidy(dividend);
    }
    let raised = workspace.sub(workspace.add(dividend, divisor), workspace.int(1));
    let quotient = |a, b| Ok(workspace.quotient(workspace.tidy(a)?, workspace.tidy(b)?));
    for atom in workspace.atoms(&*workspace.polynomial(raised)?) {
        if let Some([inner, first]) = workspace.as_binary(Op::Arith(Arith::Div), atom)
            && workspace.as_int(first).is_some_and(|first| first > Int::ZERO)
            && let Some([_, rest]) = workspace.as_linear(raised, atom)?.filter(|&[slope, _]| slope == workspace.int(1))
        {
            return quotient(workspace.add(inner, workspace.mul(first, rest)), workspace.mul(first, divisor));
        }
    }
    quotient(raised, divisor)
}
