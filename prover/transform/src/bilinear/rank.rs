//! Bilinear rank: a block recursion that multiplies parts and adds up the results does so with fewer products. For a
//! quadtree's product this comes to Strassen's algorithm, and for a product of two halves to Karatsuba's.
//!
//! ```text
//! before  f((a, b), (c, d)) = (f(a, c), f(a, d) + f(b, c), f(b, d))
//! after   f((a, b), (c, d)) = let (p, q) = (f(a, c), f(b, d)); (p, f(a + b, c + d) - p - q, q)
//! ```
//!
//! Sums are entry by entry, perhaps by a modulus, and small blocks keep the first form. The domain must show that both
//! blocks are full and equally deep. All coefficients are 1 or -1, and the scheme is searched for, so it may be missed.

use itertools::Itertools;
use specc_kernel::{Op, Term};
use specc_logic::{Fact, Result, Stop};
use specc_program::Decline::{Needs, NoGain};
use specc_program::{Bound, Draft, Hint, Outcome, Unfolder, Version, Workspace};
use specc_solver::Effort;
use specc_vm::{FuncId, Int, Type};

use super::blocks::Blocks;
use super::product::{Operation, Product, Role};
use super::program::Program;
use super::proof::Proof;
use super::scheme::Scheme;
use super::steps::{Steps, compared};
use crate::Transformation;

const HIGHEST_CUT_OFF: u32 = 8;
const EFFORT: Effort = Effort { depth: 1, ..Effort::NORMAL };

pub struct BilinearRank;

impl Transformation for BilinearRank {
    const NAME: &str = "bilinear rank";

    fn propose(workspace: &mut Workspace, base: &Version, host: FuncId) -> Outcome<Version> {
        let product = Product::read(workspace, host)?;
        let (params, own) = (workspace.named_parameters(base.entry), workspace.general_call(base.entry));
        let body = if base.entry == host { own } else { Unfolder::cautious(workspace).unfold(own)? };
        let calls = workspace.subterms_where(&[body], |part| workspace.callee(part) == Some(host));
        Needs("a product that the spec itself calls").unless(!calls.is_empty())?;
        let schoolbook = product.tensor.schoolbook().without_negation().ok_or(Needs("a term to add in each sum"))?;
        let scheme = product.tensor.search(workspace, product.has_signs(workspace))?.ok_or(NoGain)?;
        let (stem, after, before) = (workspace.stem(host), scheme.0.len(), schoolbook.0.len());
        let step = format!("bilinear rank: {stem} takes {after} products of parts, not {before}");

        let program = Program::new(workspace, &product)?;
        let small = program.define_schoolbook(workspace, &schoolbook)?;
        let proof = Proof::new(workspace, &program, small)?;
        let depth = product.operands.define_depth(workspace)?;
        let (mut steps, helpers) = (Steps::new(workspace, &proof)?, helpers_of(workspace, host)?);
        let about_depth = learn_about_domains(workspace, &proof, depth, &[base.domain, workspace.domain_of(host)?])?;
        let small = proof.unfolding(workspace, &proof.schoolbook, 0)?;
        let mut laws = proof.fullness(workspace, &helpers, &small)?;
        let mut operations = program.on_operands.iter().chain(&program.on_results).chain([&proof.schoolbook]);
        workspace.with_rules(&laws, || operations.try_for_each(|operation| steps.bound(workspace, operation, 0)))?;
        let cut_off = cut_off(&proof, &steps, &schoolbook, &scheme);
        let fast = program.define_fast(workspace, &scheme, proof.schoolbook.f, cut_off)?;

        let distributions = proof.distributions(workspace, &small, &laws)?;
        let agreement = |operation, floor, laws: &[Fact]| {
            let unfolding = workspace.with_passing_lemmas(|| {
                about_depth.iter().try_for_each(|law| workspace.learn(law))?;
                proof.unfolding(workspace, operation, floor)
            })?;
            workspace.with_rules(laws, || proof.agreement(workspace, &unfolding, &small))
        };
        let mut replacements = vec![agreement(&fast, cut_off, &[laws.clone(), distributions].concat())?];
        if host != proof.schoolbook.f {
            replacements.push(agreement(&product.operation, 0, &laws)?);
        }
        laws.push(replacements[0].clone());
        workspace.with_rules(&laws, || steps.bound(workspace, &fast, cut_off))?;

        about_depth.iter().try_for_each(|law| workspace.learn(law))?;
        let (mut draft, mut images) = (Draft::default(), Vec::new());
        for call in calls {
            let blocks = product.operation.arguments(workspace, call, Role::Block);
            let (image, same) = replacement(workspace, &proof, (&fast, depth), &replacements, base.domain, call)?
                .ok_or_else(|| workspace.not_proved(&step, proof.are_full(workspace, &blocks)))?;
            workspace.remember(&same)?;
            draft.claim(vec![same.left()]);
            images.push((call, image));
        }
        supply_bounds(workspace, &steps, &fast, depth)?;
        let body = workspace.at(workspace.replace(body, &images), base.entry, &params);
        draft.replace(workspace, base.entry, &params, body);
        draft.commit(workspace, base, step)
    }
}

/// The user's own sums and differences, which the product combines its parts with.
fn helpers_of(workspace: &Workspace, host: FuncId) -> Result<Vec<Operation>> {
    let mut helpers = workspace.functions.reachable(&[host]);
    helpers.retain(|f| workspace.functions.is_recursive(*f) && !workspace.functions.group(host).contains(f));
    helpers.retain(|&f| Blocks::of(workspace, workspace.program()[f].result).is_some());
    helpers.into_iter().map(|f| Operation::of(workspace, f)).flatten_ok().collect()
}

/// The highest level at which the products that the scheme saves are worth less than the additions that it costs.
fn cut_off(proof: &Proof, steps: &Steps, schoolbook: &Scheme, scheme: &Scheme) -> u32 {
    let program = proof.program;
    let one_level = |scheme: &Scheme, k: u32| {
        let cost = |f: FuncId, times: usize| steps.of(f).map_or(Int::ZERO, |limit| limit.powers.at(k) * times);
        let terms = |&(_, form): &(usize, usize)| scheme.0.iter().filter(|product| product[2][form] != 0).count();
        let cells = program.product.cells.iter().flatten();
        cost(proof.schoolbook.f, scheme.0.len())
            + cost(program.on_operands[0].f, scheme.additions_in_factors())
            + cost(program.on_results[0].f, cells.map(|cell| cell.iter().map(terms).sum::<usize>() - 1).sum())
    };
    (0..HIGHEST_CUT_OFF).find(|&k| one_level(scheme, k) < one_level(schoolbook, k)).unwrap_or(HIGHEST_CUT_OFF)
}

/// Learns to restate the user's own ways of saying that a block is full, and returns the laws of its ways to a depth.
fn learn_about_domains(workspace: &mut Workspace, proof: &Proof, depth: FuncId, domains: &[Term]) -> Result<Vec<Fact>> {
    let (x, k) = (proof.x, proof.k);
    let logarithm = workspace.expression("prelude::log2(a)", &[k], Type::Int)?;
    let workspace = &*workspace;
    let (is_full, levels) = (|level| proof.operands.is_full(workspace, x, level), workspace.call(depth, &[x]));
    let mut depths = vec![(workspace.implies(is_full(k), workspace.eq(levels, k)), levels)];
    let mut restatements = Vec::new();
    let called = workspace.subterms(domains).into_iter().filter_map(|part| workspace.subject(part)).collect_vec();
    for f in workspace.functions.reachable(&called).into_iter().filter(|&f| workspace.functions.is_recursive(f)) {
        let params = workspace.program()[f].params();
        let argument = |&ty: &Type| if ty == workspace.ty(x) { x } else { workspace.fresh(ty) };
        let call = workspace.call(f, &params.iter().map(argument).collect_vec());
        let level = workspace.args(call).iter().copied().find(|&arg| workspace.ty(arg) == Type::Int);
        match (workspace.ty(call), params.len(), level) {
            _ if f == depth || f == proof.operands.full || !workspace.args(call).contains(&x) => {}
            (Type::Bool, 2, Some(size)) => {
                let logarithm = workspace.with_argument(logarithm, 0, size);
                restatements.push((workspace.eq(call, is_full(size)), call));
                restatements.push((workspace.implies(call, is_full(logarithm)), call));
            }
            (Type::Bool, 2, None) => {
                let call = workspace.call(f, &[x, proof.y]);
                let is_other_full = proof.operands.is_full(workspace, proof.y, k);
                restatements.push((workspace.implies(call, workspace.eq(is_full(k), is_other_full)), call))
            }
            (Type::Bool, 1, _) => restatements.push((workspace.eq(call, is_full(levels)), call)),
            (Type::Int, 1, _) if workspace.survives_tests(workspace.eq(call, levels))? => {
                depths.insert(0, (workspace.eq(call, levels), call))
            }
            (Type::Int, 1, _) => {
                let is_shared = |size| workspace.eq(size, workspace.with_argument(size, 0, proof.y));
                depths.push((workspace.implies(is_shared(call), is_shared(levels)), call))
            }
            _ => {}
        }
    }
    let mut proved = Vec::new();
    workspace.with_passing_lemmas(|| {
        for (law, call) in depths.into_iter().chain(restatements) {
            if workspace.survives_tests(law)?
                && let Some(fact) = workspace.prove_following(law, call, Vec::new(), EFFORT)?
            {
                workspace.learn_directed(&fact)?;
                proved.push(fact);
            }
        }
        Ok::<_, Stop>(())
    })?;
    let (equations, laws): (Vec<_>, _) = proved.into_iter().partition(|fact| workspace.op(fact.left()) == Op::Eq);
    equations.iter().try_for_each(|equation| workspace.learn_directed(equation))?;
    Ok(laws)
}

/// The faster call that stands in for one of the user's, and the proof that it does within the domain.
fn replacement(
    workspace: &Workspace,
    proof: &Proof,
    (fast, depth): (&Operation, FuncId),
    agreements: &[Fact],
    domain: Term,
    call: Term,
) -> Result<Option<(Term, Fact)>> {
    let product = proof.program.product;
    let arguments = |role| product.operation.arguments(workspace, call, role);
    let (blocks, fixed) = (arguments(Role::Block), arguments(Role::Fixed));
    let (level, fixed) = (workspace.call(depth, &blocks[..1]), fixed.first().copied().unwrap_or(product.fixed));
    let binding = [(proof.x, blocks[0]), (proof.y, blocks[1]), (proof.k, level), (product.fixed, fixed)];
    let are_full = workspace.replace(proof.are_full(workspace, &[proof.x, proof.y]), &binding);
    let Some(are_full) = workspace.prove(workspace.provided(domain, are_full), EFFORT)? else { return Ok(None) };
    // The bound of the caller rests on this too.
    workspace.learn(&are_full)?;
    let mut facts = vec![are_full];
    for given in arguments(Role::Level) {
        facts.extend(workspace.prove(workspace.provided(domain, workspace.eq(given, level)), EFFORT)?);
    }
    for agreement in agreements {
        facts.push(workspace.instance(agreement, &binding)?);
    }
    let image = fast.on(workspace, &blocks, level, fixed);
    let claim = workspace.provided(domain, workspace.eq(call, image));
    Ok(workspace.with_sealed(&[call, image], || workspace.prove_from(facts, claim))?.map(|same| (image, same)))
}

fn supply_bounds(workspace: &mut Workspace, steps: &Steps, fast: &Operation, depth: FuncId) -> Result<()> {
    let fact = &steps.of(fast.f).expect("it was bounded").fact;
    let [counted, _] = compared(workspace, fact);
    let renaming = workspace.args(counted).iter().copied().zip(workspace.parameters(fast.f)).collect_vec();
    let fact = workspace.instance(fact, &renaming)?;
    let [_, limit] = compared(workspace, &fact);
    workspace.hint(fast.f, Hint::Proved(Bound { limit, fact }));
    workspace.hint(depth, Hint::Shape(vec![workspace.int(1), workspace.general_call(depth)]));
    Ok(())
}
