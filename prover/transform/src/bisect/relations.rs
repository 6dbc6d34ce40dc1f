//! Bisection on the answer: an integer result is the least number at which some parts of the relation begin to hold.
//!
//! ```text
//! before  root(n) requires n >= 0 ensures result >= 0 && result * result <= n && n < (result + 1) * (result + 1)
//! after   root(n) = between(n, 0, n)
//!         between(n, low, high) = if low >= high { high } else { let m = (low + high) / 2;
//!             if m >= 0 && (m + 1) * (m + 1) > n { between(n, low, m) } else { between(n, m + 1, high) } }
//! ```
//!
//! Bisection ends between a number where they fail and the next, where they hold. Nothing needs to be monotone for
//! that: if the whole relation holds there, its uniqueness does the rest. The result must lie within the numbers
//! that the relation mentions, or their magnitudes.

use itertools::Itertools;
use specc_kernel::{Op, Term};
use specc_logic::{Fact, Result, Scale};
use specc_loops::proved;
use specc_program::Decline::Needs;
use specc_program::{Draft, Outcome, Version, Workspace};
use specc_solver::{Advice, Context};
use specc_verify::Relation;
use specc_vm::{FuncId, Type};

use super::halving::Halving;
use super::monotone::holds_on_samples;

/// How many ends of the range that pass their tests are put to the proof.
const MAX_TRIES: usize = 3;

/// The search for the least result that passes a test.
#[derive(Clone, Copy)]
struct Search<'a> {
    relation: &'a Relation,
    result: Term,
    /// The parts of the relation that hold from the result upwards.
    test: Term,
}

pub fn bisect_relation(relation: &Relation, workspace: &mut Workspace) -> Outcome<Version> {
    let result = workspace.parameters(relation.holds)[relation.params.len()];
    Needs("a result that is an integer").unless(workspace.ty(result) == Type::Int)?;
    let parts = parts_of(workspace, relation.at(workspace, result))?;
    let search = Search::among(workspace, relation, &parts, result)?;
    let (sizes, zero, one) = (search.sizes(workspace, &parts), workspace.int(0), workspace.int(1));
    let no_range = || Needs("a result that is shown to lie within the numbers that its `ensures` mentions");
    let lows = [zero, one].into_iter().chain(sizes.iter().map(|&size| workspace.sub(zero, size))).collect();
    let (low, fails) = search.end(workspace, lows, |low| search.fails_below(workspace, low))?.ok_or_else(no_range)?;
    let highs = sizes.iter().flat_map(|&size| [size, workspace.add(size, one)]).collect();
    let high = search.end(workspace, highs, |high| search.holds_above(workspace, low, high))?;
    let (high, holds) = high.ok_or_else(no_range)?;
    let is_right = workspace.implies(search.begins_at(workspace, result), relation.at(workspace, result));
    let is_right = search.prove(workspace, is_right)?.ok_or(Needs("a result at which some test begins to hold"))?;

    let (entry, found, boundary) = search.write(workspace, [low, high])?;
    let boundary = workspace.select(boundary, workspace.conjoin(fails, holds)?)?;
    let witness = workspace.call(entry, &relation.params);
    let starts = proved(workspace.prove_from(Vec::new(), workspace.eq(witness, found))?)?;
    let is_alike = workspace.reflect(workspace.select(relation.alike(workspace, witness, found)?, starts)?)?;
    let satisfies = workspace.select(workspace.instance(&is_right, &[(result, found)])?, boundary)?;
    let agreement = relation.agreement(workspace, workspace.transitive(is_alike, satisfies)?)?;
    let named = [workspace.named_parameters(relation.spec), vec![workspace.named_variable("result", Type::Int)]];
    let phrase = workspace.phrase(workspace.at(search.test, relation.holds, &named.concat()))?;
    let history = vec![format!("bisection: the least result with {phrase}")];
    Ok(Version { entry, domain: relation.domain, agreement: workspace.reflect(agreement)?, history })
}

impl<'a> Search<'a> {
    fn among(workspace: &Workspace, relation: &'a Relation, parts: &[Term], result: Term) -> Result<Search<'a>> {
        let (answer, mut rising) = (workspace.call(relation.spec, &relation.params), Vec::new());
        for &test in parts.iter().filter(|&&part| workspace.contains(part, result)) {
            let search = Search { relation, result, test };
            let above = [1, 2, 9].map(|gap| search.at(workspace, workspace.add(answer, workspace.int(gap))));
            rising.extend(search.is_plausible(workspace, workspace.all(&above))?.then_some(test));
        }
        Ok(Search { relation, result, test: workspace.all(&rising) })
    }

    fn at(self, workspace: &Workspace, place: Term) -> Term {
        workspace.replace(self.test, &[(self.result, place)])
    }

    fn fails_below(self, workspace: &Workspace, place: Term) -> Term {
        workspace.not(self.at(workspace, workspace.sub(place, workspace.int(1))))
    }

    fn holds_above(self, workspace: &Workspace, low: Term, high: Term) -> Term {
        workspace.and(workspace.le(low, high), self.at(workspace, high))
    }

    fn begins_at(self, workspace: &Workspace, place: Term) -> Term {
        workspace.and(self.fails_below(workspace, place), self.at(workspace, place))
    }

    /// The program, its call that halves the range, and that the test begins to hold there if it does in the range.
    fn write(self, workspace: &mut Workspace, [first, last]: [Term; 2]) -> Outcome<(FuncId, Term, Fact)> {
        let Relation { spec, params: ref own_params, .. } = *self.relation;
        let (mut draft, params) = (Draft::default(), workspace.named_parameters(spec));
        let (name, halving) = (workspace.stem(spec).to_owned(), Halving::new(workspace));
        let (&Halving { low, high, middle, .. }, result) = (&halving, workspace.named_variable("result", Type::Int));
        let with = |more: &[Term]| [&params[..], more].concat();
        let entry = draft.declare(workspace, &format!("{name}_fast"), &params, Type::Int)?;
        let between = draft.declare(workspace, &format!("{name}_between"), &with(&[low, high]), Type::Int)?;
        let probe = draft.declare(workspace, &format!("{name}_is_reached"), &with(&[result]), Type::Bool)?;
        let (own, probed) = (workspace.call(between, &with(&[low, high])), workspace.call(probe, &with(&[middle])));
        let comment = format!("The result at which {name} is first reached, if that is from low to high.");
        draft.define(between, comment, halving.body(workspace, own, (probed, false)));
        draft.advise(between, Advice { domain: None, measure: halving.measure(workspace) });
        let named = |term| workspace.at(term, spec, &params);
        draft.define(entry, String::new(), workspace.call(between, &with(&[named(first), named(last)])));
        draft.define(probe, String::new(), named(self.at(workspace, result)));
        let compiled = draft.compile(workspace)?;
        let [entry, between, probe] = [0, 1, 2].map(|index| compiled[index].1);

        let call = |f, more: &[Term]| workspace.call(f, &[&own_params[..], more].concat());
        let own = call(between, &[low, high]);
        let premise = workspace.and(self.fails_below(workspace, low), self.holds_above(workspace, low, high));
        let claim = workspace.implies(premise, self.begins_at(workspace, own));
        let fact = proved(halving.prove(workspace, (own, (call(probe, &[middle]), false)), claim, Vec::new(), &[])?)?;
        Ok((entry, call(between, &[first, last]), workspace.instance(&fact, &[(low, first), (high, last)])?))
    }

    /// The result assumes the domain.
    fn prove(self, workspace: &Workspace, formula: Term) -> Result<Option<Fact>> {
        let fact = workspace.prove_ever_harder(workspace.provided(self.relation.domain, formula), 1)?;
        fact.map(|fact| workspace.inside(fact, self.relation.domain)).transpose()
    }

    fn is_plausible(self, workspace: &Workspace, formula: Term) -> Result<bool> {
        holds_on_samples(workspace, self.relation.domain, formula, Scale::SMALL, 30)
    }

    /// The first of some ends of which a claim is proved, assuming the domain.
    fn end(self, workspace: &Workspace, ends: Vec<Term>, claim: impl Fn(Term) -> Term) -> Result<Option<(Term, Fact)>> {
        let mut tries = 0;
        for end in ends {
            if tries < MAX_TRIES && self.is_plausible(workspace, claim(end))? {
                tries += 1;
                if let Some(fact) = self.prove(workspace, claim(end))? {
                    return Ok(Some((end, fact)));
                }
            }
        }
        Ok(None)
    }

    /// What the result may be bounded by: the numbers that the relation mentions, and their magnitudes.
    fn sizes(self, workspace: &Workspace, parts: &[Term]) -> Vec<Term> {
        let users = workspace.subterms_where(parts, |part| workspace.contains(part, self.result));
        let mentioned = users.into_iter().flat_map(|user| workspace.args(user).to_vec());
        let is_known = |&term: &Term| workspace.ty(term) == Type::Int && !workspace.contains(term, self.result);
        let known = self.relation.params.iter().copied().chain(mentioned).filter(is_known).unique().collect_vec();
        let magnitude = |&term: &Term| workspace.max(term, workspace.sub(workspace.int(0), term));
        let magnitudes = known.iter().filter(|&&term| !workspace.is_value(term)).map(magnitude).collect_vec();
        let total = magnitudes.iter().copied().reduce(|a, b| workspace.add(a, b));
        known.into_iter().chain(magnitudes).chain(total).unique().collect()
    }
}

/// The conjuncts of a formula, inside the functions that it calls too. An equation is two comparisons.
fn parts_of(workspace: &Workspace, formula: Term) -> Result<Vec<Term>> {
    let mut parts = Vec::new();
    for part in workspace.conjuncts(formula) {
        match (workspace.op(part), &*workspace.args(part)) {
            (Op::Value(f), _) if !workspace.functions.is_recursive(f) && !workspace.program()[f].is_opaque() => {
                parts.extend(parts_of(workspace, workspace.body_at(part)?)?)
            }
            (Op::Eq, &[a, b]) if workspace.ty(a) == Type::Int => parts.extend([workspace.le(a, b), workspace.le(b, a)]),
            _ => parts.push(part),
        }
    }
    // A power with a fixed exponent is written out, since its steps are then plain.
    workspace.admit_all_in(formula)?;
    let unrolled = |term| match workspace.callee(term) {
        Some(_) if workspace.args(term).iter().any(|&arg| workspace.as_int(arg).is_some()) => {
            Ok(Context::new(workspace).simplify(term)?.term)
        }
        _ => Ok(term),
    };
    parts.into_iter().map(|part| workspace.transform(part, unrolled)).collect()
}
