//! What a bound with `isqrt` in it needs: a loop that counts while `d * d <= n` stays below `isqrt(n)`.

use specc_kernel::{Op, Term};
use specc_logic::{Fact, OrRefuse, Result};
use specc_program::Workspace;
use specc_solver::Effort;
use specc_vm::{Arith, FuncId, Int, Type};

use super::is_prelude_call;

pub fn is_root(workspace: &Workspace, term: Term) -> bool {
    is_prelude_call(workspace, term, "isqrt")
}

/// Each `[d, n]` such that a function compares `d * d` with `n`, and changes `d` but not `n` as it recurses.
pub fn squares(workspace: &Workspace, f: FuncId) -> Result<Vec<[Term; 2]>> {
    let (definition, params) = (workspace.definition(f)?, workspace.parameters(f));
    let varies = |term| params.iter().zip(&definition.varies).any(|(&it, &on)| on && workspace.contains(term, it));
    let tests = workspace.subterms(&[workspace.equations(f)?.halts]).into_iter();
    let sides = tests.filter_map(|test| workspace.as_binary(Op::Le, test)).flat_map(|[a, b]| [[a, b], [b, a]]);
    let square = |[product, n]: [Term; 2]| {
        let [d, other] = workspace.as_binary(Op::Arith(Arith::Mul), product)?;
        let is_plain = workspace.weight(d).rank == 0 && workspace.is_made_of(d, &params);
        (d == other && is_plain && varies(d) && !varies(n)).then_some([d, n])
    };
    Ok(sides.filter_map(square).collect())
}

/// How far each counter that a function squares is from the root that it stops at.
pub fn distances_to_roots(workspace: &mut Workspace, f: FuncId) -> Result<Vec<Term>> {
    let mut distances = Vec::new();
    for [d, n] in squares(workspace, f)? {
        let beyond = workspace.expression("prelude::isqrt(a) + 1", &[n], Type::Int)?;
        workspace.admit_all_in(beyond)?;
        distances.push(workspace.max(workspace.tidy(workspace.sub(beyond, d))?, workspace.int(0)));
    }
    Ok(distances)
}

/// `d * d <= n → d <= isqrt(n)`, for each root in a function's limit.
pub fn counters_below_roots(workspace: &Workspace, f: FuncId, limit: Term) -> Result<Vec<Fact>> {
    let mut facts = Vec::new();
    for root in workspace.subterms_where(&[limit], |part| is_root(workspace, part)) {
        for [d, n] in squares(workspace, f)?.into_iter().filter(|&[_, n]| workspace.args(root)[0] == n) {
            let square = |term| workspace.mul(term, term);
            let next = |root| workspace.add(root, workspace.int(1));
            let natural = law(workspace, root, |_, root| workspace.le(workspace.int(0), next(root)))?;
            let passes = |n, root| workspace.le(next(n), square(next(root)));
            let (fits, goal) = (workspace.le(square(d), n), workspace.le(d, root));
            // Where `d >= r + 1`, `d d - (r + 1) (r + 1)` is `(d - r - 1) (d - r - 1) + 2 (d - r - 1) (r + 1)`.
            let beyond = workspace.at_most(next(root), d, vec![(1, workspace.assume((goal, false))?)])?;
            let absurd = workspace.combination(vec![
                (Int::ONE, workspace.product(beyond.clone(), beyond.clone())?),
                (Int::from(2), workspace.product(beyond, natural)?),
                (Int::ONE, workspace.assume((fits, true))?),
                (Int::ONE, law(workspace, root, passes)?),
            ])?;
            facts.push(workspace.as_implied_by(fits, workspace.by_contradiction((goal, true), absurd)?)?);
        }
    }
    Ok(facts)
}

/// That `isqrt(n)` is zero or at most a user's size, if every positive number whose square fits into `n` is.
pub fn root_below(workspace: &Workspace, root: Term, size: Term) -> Result<Option<Fact>> {
    let (d, zero, one) = (workspace.fresh(Type::Int), workspace.int(0), workspace.int(1));
    let fits = |n, d| workspace.le(workspace.mul(d, d), n);
    let from = |start, size| {
        let premise = workspace.and(workspace.le(start, d), fits(workspace.args(root)[0], d));
        workspace.implies(premise, workspace.le(d, size))
    };
    if !workspace.survives_tests(from(one, size))? {
        return Ok(None);
    }
    let mut general = None;
    // A search through a range needs the claim for any start of that range.
    for call in workspace.subterms_where(&[size], |part| workspace.is_loop(part)) {
        let Some((counter, _)) = workspace.counted_loop(workspace.called(call))? else { continue };
        let (start, any) = (workspace.args(call)[counter], workspace.fresh(Type::Int));
        if general.is_none() && [zero, one].contains(&start) {
            let size = workspace.replace(size, &[(call, workspace.with_argument(call, counter, any))]);
            let fact = workspace.prove_if_plausible(from(any, size), Effort { depth: 1, ..Effort::QUICK })?;
            general = fact.map(|fact| workspace.instance(&fact, &[(any, start), (d, root)])).transpose()?;
        }
    }
    if general.is_none() {
        let fact = workspace.prove_in_round(from(one, size), 1)?;
        general = fact.map(|fact| workspace.instance(&fact, &[(d, root)])).transpose()?;
    }
    let Some(general) = general else { return Ok(None) };
    let is_positive = workspace.assume((workspace.le(one, root), true))?;
    let fitting = law(workspace, root, |n, root| workspace.implies(workspace.le(one, root), fits(n, root)))?;
    let start = workspace.args(workspace.conjuncts(workspace.args(general.left())[0])[0])[0];
    let is_reached = workspace.at_most(start, root, vec![(1, is_positive.clone())])?;
    let premise = workspace.conjoin(is_reached, workspace.select(fitting, is_positive.clone())?)?;
    workspace.as_implied_by(is_positive.left(), workspace.select(general, premise)?).map(Some)
}

/// Proves a formula about any number and its root, and gives its instance for this root.
fn law(workspace: &Workspace, root: Term, formula: impl Fn(Term, Term) -> Term) -> Result<Fact> {
    let n = workspace.fresh(Type::Int);
    let general = workspace.prove_apart(formula(n, workspace.with_argument(root, 0, n)))?;
    workspace.instance(&general.or_refuse("a law of square roots is not proved")?, &[(n, workspace.args(root)[0])])
}
