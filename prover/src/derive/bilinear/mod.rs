//! Bilinear rank: a block recursion that multiplies parts and adds up the results does so with fewer products.
//!
//! For a quadtree's product this comes to Strassen's algorithm, and for a product of two halves to Karatsuba's.

mod blocks;
mod entries;
mod level;
mod product;
mod program;
mod proof;
mod scheme;
mod steps;

use itertools::Itertools;
use specc_kernel::{Op, Term};
use specc_vm::{FuncId, Int, Type};

use super::unfolder::Unfolder;
use crate::auto::Effort;
use crate::bounds::{Bound, Hint};
use crate::logic::Fact;
use crate::meter::Result;
use crate::source::{Draft, Version, Workspace};
pub use blocks::Blocks;
use product::{Operation, Product, Role};
use program::Program;
use proof::Proof;
use scheme::Scheme;
use steps::Steps;

const HIGHEST_CUT_OFF: u32 = 8;
const EFFORT: Effort = Effort { depth: 1, ..Effort::NORMAL };

pub fn lower_rank(workspace: &mut Workspace, base: &Version, host: FuncId) -> Result<Option<Version>> {
    let Some(product) = Product::read(workspace, host)? else { return Ok(None) };
    let params = workspace.named_parameters(base.entry);
    let own = workspace.call(base.entry, &workspace.parameters(base.entry));
    let body = if base.entry == host { own } else { Unfolder::cautious(workspace).unfold(own)? };
    let calls = workspace.subterms_where(&[body], |part| workspace.callee(part) == Some(host));
    let (Some(schoolbook), false) = (product.tensor.schoolbook().without_negation(), calls.is_empty()) else {
        return Ok(None);
    };
    let Some(scheme) = product.tensor.search(workspace, product.has_signs(workspace))? else { return Ok(None) };
    let step = format!(
        "bilinear rank: {} takes {} products of parts, not {}",
        workspace.stem(host),
        scheme.0.len(),
        schoolbook.0.len()
    );

    let program = Program::new(workspace, &product)?;
    let small = program.define_schoolbook(workspace, &schoolbook)?;
    let proof = Proof::new(workspace, &program, small)?;
    let depth = product.operands.define_depth(workspace)?;
    let (mut steps, helpers) = (Steps::new(workspace, &proof)?, helpers_of(workspace, host)?);
    let about_depth = learn_about_domains(workspace, &proof, depth, &[base.domain, workspace.domain_of(host)?])?;
    let small = proof.unfolding(workspace, &proof.schoolbook, 0)?;
    let mut laws = proof.laws_of_fullness(workspace, &helpers, &small)?;
    let mut operations = program.on_operands.iter().chain(&program.on_results).chain([&proof.schoolbook]);
    workspace.with_rules(&laws, || operations.try_for_each(|operation| steps.bound(workspace, operation, 0)))?;
    let cut_off = cut_off(&proof, &steps, &schoolbook, &scheme);
    let fast = program.define_fast(workspace, &scheme, proof.schoolbook.f, cut_off)?;

    let mut distributions = Vec::new();
    for (sign, sum) in program.on_operands.iter().unique_by(|sum| sum.f).enumerate() {
        let adding = proof.unfolding(workspace, sum, 0)?;
        for side in 0..2 {
            distributions
                .extend(workspace.with_rules(&laws, || proof.distribution(workspace, &small, (sign, &adding), side))?);
        }
    }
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
    let mut draft = Draft::default();
    let mut images = Vec::new();
    for call in calls {
        let Some((image, same)) = replacement(workspace, &proof, (&fast, depth), &replacements, base.domain, call)?
        else {
            workspace.note_unproved(
                &step,
                proof.are_full(workspace, &product.operation.arguments(workspace, call, Role::Block)),
            )?;
            return Ok(None);
        };
        workspace.remember(&same)?;
        draft.claim(vec![same.left()]);
        images.push((call, image));
    }
    supply_bounds(workspace, &steps, &fast, depth)?;
    draft.replace(workspace, base.entry, &params, workspace.at(workspace.replace(body, &images), base.entry, &params));
    draft.commit(workspace, base, step)
}

/// The user's own sums and differences, which the product combines its parts with.
fn helpers_of(workspace: &Workspace, host: FuncId) -> Result<Vec<Operation>> {
    let functions = &workspace.functions;
    let is_helper = |&f: &FuncId| {
        let gives_blocks = Blocks::of(workspace, workspace.program()[f].result).is_some();
        gives_blocks && functions.is_recursive(f) && !functions.group(host).contains(&f)
    };
    functions
        .reachable(&[host])
        .into_iter()
        .filter(is_helper)
        .map(|f| Operation::of(workspace, f))
        .flatten_ok()
        .collect()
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
    let (mut restatements, mut depths) =
        (Vec::new(), vec![(workspace.implies(is_full(k), workspace.eq(levels, k)), levels)]);
    let called = workspace.subterms(domains).into_iter().filter_map(|part| workspace.subject(part)).collect_vec();
    for f in workspace.functions.reachable(&called).into_iter().filter(|&f| workspace.functions.is_recursive(f)) {
        let params = workspace.program()[f].params();
        let call = workspace.call(
            f,
            &params.iter().map(|&ty| if ty == workspace.ty(x) { x } else { workspace.fresh(ty) }).collect_vec(),
        );
        let level = workspace.args(call).iter().copied().find(|&arg| workspace.ty(arg) == Type::Int);
        match (workspace.ty(call), params.len(), level) {
            _ if f == depth || f == proof.operands.full || !workspace.args(call).contains(&x) => {}
            (Type::Bool, 2, Some(size)) => {
                let logarithm = workspace.with_argument(logarithm, 0, size);
                restatements.extend(
                    [workspace.eq(call, is_full(size)), workspace.implies(call, is_full(logarithm))]
                        .map(|law| (law, call)),
                )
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
                let [same_size, same_depth] =
                    [call, levels].map(|size| workspace.eq(size, workspace.with_argument(size, 0, proof.y)));
                depths.push((workspace.implies(same_size, same_depth), call))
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
        Ok::<_, crate::meter::Stop>(())
    })?;
    let (equations, laws): (Vec<Fact>, Vec<Fact>) =
        proved.into_iter().partition(|fact| workspace.op(fact.left()) == Op::Eq);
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
    let [blocks, levels, fixed] =
        [Role::Block, Role::Level, Role::Fixed].map(|role| product.operation.arguments(workspace, call, role));
    let (level, fixed) = (workspace.call(depth, &blocks[..1]), fixed.first().copied().unwrap_or(product.fixed));
    let binding = [(proof.x, blocks[0]), (proof.y, blocks[1]), (proof.k, level), (product.fixed, fixed)];
    let are_full = workspace.replace(proof.are_full(workspace, &[proof.x, proof.y]), &binding);
    let Some(are_full) = workspace.prove(workspace.provided(domain, are_full), EFFORT)? else { return Ok(None) };
    // The bound of the caller rests on this too.
    workspace.learn(&are_full)?;
    let mut facts = vec![are_full];
    for &given in &levels {
        facts.extend(workspace.prove(workspace.provided(domain, workspace.eq(given, level)), EFFORT)?);
    }
    for agreement in agreements {
        facts.push(workspace.instance(agreement, &binding)?);
    }
    let image = fast.on(workspace, &blocks, level, fixed);
    let same = workspace.with_sealed(&[call, image], || {
        workspace.prove_from(facts, workspace.provided(domain, workspace.eq(call, image)))
    })?;
    Ok(same.map(|same| (image, same)))
}

fn supply_bounds(workspace: &mut Workspace, steps: &Steps, fast: &Operation, depth: FuncId) -> Result<()> {
    let fact = &steps.of(fast.f).expect("it was bounded").fact;
    let call = workspace.subterms(&[fact.left()]).into_iter().find(|&part| workspace.op(part) == Op::Steps(fast.f));
    let renaming = workspace
        .args(call.expect("the fact bounds the steps"))
        .iter()
        .copied()
        .zip(workspace.parameters(fast.f))
        .collect_vec();
    let fact = workspace.instance(fact, &renaming)?;
    let limit = workspace.args(workspace.args(fact.left())[1])[1];
    workspace.hint(fast.f, Hint::Proved(Bound { limit, fact }));
    workspace.hint(depth, Hint::Shape(vec![workspace.int(1), workspace.call(depth, &workspace.parameters(depth))]));
    Ok(())
}
