//! Finds an integer result by bisection, as the least number at which some parts of the relation begin to hold.
//!
//! Bisection ends between a number where they fail and the next, where they hold. Nothing needs to be monotone for
//! that: if the whole relation holds there, its uniqueness does the rest.

use itertools::Itertools;
use specc_kernel::{Op, Term};
use specc_vm::{FuncId, Type};

use super::Relation;
use crate::auto::{Advice, Context, Induction};
use crate::logic::Fact;
use crate::meter::Result;
use crate::source::{Draft, Version, Workspace};
use crate::testing::Scale;

/// How many ends of the range that pass their tests are put to the proof.
const MAX_TRIES: usize = 3;

/// The parts of the relation that hold from the result upwards.
#[derive(Clone, Copy)]
struct Test {
    formula: Term,
    result: Term,
}

/// The ends of a range, with the proof that the test begins to hold inside it.
struct Range {
    low: Term,
    high: Term,
    fact: Fact,
}

impl Test {
    fn at(self, workspace: &Workspace, place: Term) -> Term {
        workspace.replace(self.formula, &[(self.result, place)])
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
}

impl Relation {
    pub fn bisect(&self, workspace: &mut Workspace) -> Result<Option<Version>> {
        let result = workspace.parameters(self.holds)[self.params.len()];
        if workspace.ty(result) != Type::Int {
            return Ok(None);
        }
        let parts = parts_of(workspace, self.at(workspace, result))?;
        let test = self.rising(workspace, &parts, result)?;
        let Some(range) = self.range(workspace, test, &self.sizes(workspace, &parts, result))? else { return Ok(None) };
        let is_right = workspace.implies(test.begins_at(workspace, result), self.at(workspace, result));
        let Some(is_right) = self.prove(workspace, is_right)? else { return Ok(None) };

        let (entry, halving, phrase) = self.write(workspace, test, &range)?;
        let Some(boundary) = self.boundary(workspace, test, halving, &range)? else { return Ok(None) };
        let witness = workspace.call(entry, &self.params);
        let found = workspace.call(halving, &[&self.params[..], &[range.low, range.high]].concat());
        let Some(starts) = workspace.prove_from(Vec::new(), workspace.eq(witness, found))? else { return Ok(None) };
        let is_alike = workspace.reflect(workspace.select(self.alike(workspace, witness, found)?, starts)?)?;
        let satisfies = workspace.select(workspace.instance(&is_right, &[(result, found)])?, boundary)?;
        let satisfies = workspace.transitive(is_alike, satisfies)?;
        let agreement = self.agreement(workspace, satisfies)?;
        let history = vec![format!("bisection: the least result with {phrase}")];
        Ok(Some(Version { entry, domain: self.domain, agreement: workspace.reflect(agreement)?, history }))
    }

    fn rising(&self, workspace: &Workspace, parts: &[Term], result: Term) -> Result<Test> {
        let (answer, mut rising) = (workspace.call(self.spec, &self.params), Vec::new());
        for &formula in parts.iter().filter(|&&part| workspace.contains(part, result)) {
            let above =
                [1, 2, 9].map(|gap| Test { formula, result }.at(workspace, workspace.add(answer, workspace.int(gap))));
            if self.is_plausible(workspace, workspace.all(&above))? {
                rising.push(formula);
            }
        }
        Ok(Test { formula: workspace.all(&rising), result })
    }

    fn range(&self, workspace: &Workspace, test: Test, sizes: &[Term]) -> Result<Option<Range>> {
        let (zero, one) = (workspace.int(0), workspace.int(1));
        let lows = [zero, one].into_iter().chain(sizes.iter().map(|&size| workspace.sub(zero, size)));
        let Some((low, fails)) = self.end(workspace, lows.collect(), |low| test.fails_below(workspace, low))? else {
            return Ok(None);
        };
        let highs = sizes.iter().flat_map(|&size| [size, workspace.add(size, one)]);
        let Some((high, holds)) =
            self.end(workspace, highs.collect(), |high| test.holds_above(workspace, low, high))?
        else {
            return Ok(None);
        };
        Ok(Some(Range { low, high, fact: workspace.conjoin(fails, holds)? }))
    }

    /// The program, the function that halves the range, and the test in words.
    fn write(&self, workspace: &mut Workspace, test: Test, range: &Range) -> Result<(FuncId, FuncId, String)> {
        let (mut draft, params, name) =
            (Draft::default(), workspace.named_parameters(self.spec), workspace.stem(self.spec).to_owned());
        let [low, high, result] = ["low", "high", "result"].map(|name| workspace.named_variable(name, Type::Int));
        let with = |more: &[Term]| [&params[..], more].concat();
        let entry = draft.declare(workspace, &format!("{name}_fast"), &params, Type::Int)?;
        let halving = draft.declare(workspace, &format!("{name}_between"), &with(&[low, high]), Type::Int)?;
        let probe = draft.declare(workspace, &format!("{name}_is_reached"), &with(&[result]), Type::Bool)?;
        let between = |low, high| workspace.call(halving, &with(&[low, high]));
        let middle = workspace.quotient(workspace.add(low, high), workspace.int(2));
        let above = between(workspace.add(middle, workspace.int(1)), high);
        let onward = workspace.ite(workspace.call(probe, &with(&[middle])), between(low, middle), above);
        let comment = format!("The result at which {name} is first reached, if that is from low to high.");
        draft.define(halving, comment, workspace.ite(workspace.le(high, low), high, onward));
        draft.advise(halving, Advice { domain: None, measure: vec![workspace.sub(high, low)] });
        let [start, end, formula] =
            [range.low, range.high, test.at(workspace, result)].map(|it| workspace.at(it, self.spec, &params));
        draft.define(entry, String::new(), between(start, end));
        draft.define(probe, String::new(), formula);
        let compiled = draft.compile(workspace)?;
        Ok((compiled[0].1, compiled[1].1, workspace.phrase(formula)?))
    }

    /// That the test begins to hold where the halving of the range ends, assuming the domain.
    fn boundary(&self, workspace: &Workspace, test: Test, halving: FuncId, range: &Range) -> Result<Option<Fact>> {
        let params = workspace.parameters(halving);
        let [.., low, high] = params[..] else { unreachable!("the range comes last") };
        let call = workspace.call(halving, &params);
        let premise = workspace.and(test.fails_below(workspace, low), test.holds_above(workspace, low, high));
        let (conclusion, definition) = (test.begins_at(workspace, call), workspace.definition(halving)?);
        let appeals =
            definition.recursive_calls.iter().map(|&it| workspace.binding(halving, &workspace.args(it))).collect_vec();
        let induction = Induction { premise, conclusion, measure: vec![workspace.sub(high, low)], appeals: &appeals };
        let Some(fact) = induction.prove(workspace, |context, granted| context.proves(conclusion, &[call], granted))?
        else {
            return Ok(None);
        };
        workspace
            .select(workspace.instance(&fact, &[(low, range.low), (high, range.high)])?, range.fact.clone())
            .map(Some)
    }

    /// The result assumes the domain.
    fn prove(&self, workspace: &Workspace, formula: Term) -> Result<Option<Fact>> {
        let fact = workspace.prove_ever_harder(workspace.provided(self.domain, formula), 1)?;
        fact.map(|fact| workspace.inside(fact, self.domain)).transpose()
    }

    fn is_plausible(&self, workspace: &Workspace, formula: Term) -> Result<bool> {
        for mut sample in workspace.samples_where(self.domain, &[formula], Scale::SMALL, 30)? {
            if workspace.holds(formula, &mut sample)? == Some(false) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The first candidate of which a formula is proved, assuming the domain.
    fn end(
        &self,
        workspace: &Workspace,
        candidates: Vec<Term>,
        formula: impl Fn(Term) -> Term,
    ) -> Result<Option<(Term, Fact)>> {
        let mut tries = 0;
        for candidate in candidates {
            if tries < MAX_TRIES && self.is_plausible(workspace, formula(candidate))? {
                tries += 1;
                if let Some(fact) = self.prove(workspace, formula(candidate))? {
                    return Ok(Some((candidate, fact)));
                }
            }
        }
        Ok(None)
    }

    /// What the result may be bounded by: the numbers that the relation mentions, and their magnitudes.
    fn sizes(&self, workspace: &Workspace, parts: &[Term], result: Term) -> Vec<Term> {
        let users = workspace.subterms_where(parts, |part| workspace.contains(part, result));
        let mentioned = users.into_iter().flat_map(|user| workspace.args(user).to_vec());
        let known = self
            .params
            .iter()
            .copied()
            .chain(mentioned)
            .filter(|&it| workspace.ty(it) == Type::Int && !workspace.contains(it, result));
        let known = known.unique().collect_vec();
        let magnitudes = known
            .iter()
            .filter(|&&it| !workspace.is_value(it))
            .map(|&it| workspace.max(it, workspace.sub(workspace.int(0), it)))
            .collect_vec();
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
