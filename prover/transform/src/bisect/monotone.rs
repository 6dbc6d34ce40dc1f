//! Proves that a test changes its answer at most once over a range.

use itertools::Itertools;
use specc_kernel::{Op, Term};
use specc_logic::{Fact, MILLISECOND, Result, Scale};
use specc_program::Decline::{Needs, Unproved};
use specc_program::{Outcome, Workspace};
use specc_solver::{Context, Effort, Induction};
use specc_vm::{Arith, Type};

const EFFORT: Effort = Effort { depth: 2, ticks: 300 * MILLISECOND };

/// A test that holds up to some place and fails from there on.
pub struct Falling {
    /// The test that was asked about, or its denial.
    pub test: Term,
    pub is_as_written: bool,
    counter: Term,
    earlier: Term,
    /// Inside the range, and where `earlier <= counter`, the test at the counter implies it at `earlier`.
    fact: Fact,
}

/// The claim that a test at the counter implies it at an earlier place.
struct Conjecture<'a> {
    workspace: &'a Workspace<'a>,
    /// The facts, and that both places are in the range and in order.
    premise: Term,
    counter: Term,
    earlier: Term,
    test: Term,
}

impl Falling {
    /// For a counter in the range, given the facts.
    pub fn prove(workspace: &Workspace, facts: Term, counter: Term, range: [Term; 2], test: Term) -> Outcome<Self> {
        let ([low, high], earlier) = (range, workspace.fresh(Type::Int));
        let premise = [facts, workspace.le(low, earlier), workspace.le(earlier, counter), workspace.lt(counter, high)];
        let premise = workspace.all(&premise);
        Needs("a test that changes its answer once").unless_any([true, false], |is_as_written| {
            let test = workspace.formula_of((test, is_as_written));
            let conjecture = Conjecture { workspace, premise, counter, earlier, test };
            let is_hard = workspace.any_subterm(test, |it| workspace.is_loop(it) || divides_by_unknown(workspace, it));
            Needs("the other direction").unless(conjecture.is_plausible(premise, conjecture.claim())?)?;
            let prove = || if is_hard { conjecture.at_once() } else { conjecture.step_by_step() };
            match workspace.with_passing_lemmas(prove)? {
                Some(fact) => Ok(Falling { test, is_as_written, counter, earlier, fact }),
                None => Err(Unproved(format!("{} changes its answer only once", workspace.phrase(test)?))),
            }
        })
    }

    pub fn at(&self, workspace: &Workspace, place: Term) -> Term {
        workspace.replace(self.test, &[(self.counter, place)])
    }

    /// That the test holds at one place if it does at a later one.
    pub fn between(&self, workspace: &Workspace, earlier: Term, later: Term) -> Result<Fact> {
        workspace.instance(&self.fact, &[(self.earlier, earlier), (self.counter, later)])
    }
}

impl Conjecture<'_> {
    fn before(&self, term: Term) -> Term {
        self.workspace.replace(term, &[(self.counter, self.earlier)])
    }

    fn claim(&self) -> Term {
        self.workspace.implies(self.test, self.before(self.test))
    }

    fn is_plausible(&self, premise: Term, claim: Term) -> Result<bool> {
        let workspace = self.workspace;
        // The counter is drawn near the earlier place, since few samples would meet the premise otherwise.
        let gap = workspace.remainder(self.counter, workspace.int(3));
        let near = |term| workspace.replace(term, &[(self.counter, workspace.add(self.earlier, gap))]);
        holds_on_samples(workspace, near(premise), near(claim), Scale::MEDIUM, 120)
    }

    /// A polynomial is easier to compare with itself one place earlier.
    fn step_by_step(&self) -> Result<Option<Fact>> {
        let Conjecture { workspace, premise, counter, earlier, test } = *self;
        let (previous, claim) = (workspace.sub(counter, workspace.int(1)), self.claim());
        let for_one_step = |claim| workspace.replace(workspace.implies(premise, claim), &[(earlier, previous)]);
        let (step, appeal) = (for_one_step(claim), vec![(counter, previous)]);
        // Each quotient rounds by itself.
        let is_quotient = |part| workspace.op(part) == Op::Arith(Arith::Div) && workspace.contains(part, counter);
        let (quotients, mut lemmas) = (workspace.subterms_where(&[test], is_quotient), Vec::new());
        for &quotient in &quotients {
            let before = self.before(quotient);
            for moves in [workspace.le(before, quotient), workspace.le(quotient, before)] {
                let lemma = for_one_step(moves);
                if self.is_plausible(premise, moves)? {
                    lemmas.extend(workspace.within(EFFORT.ticks, || workspace.prove_from(Vec::new(), lemma))?);
                }
            }
        }
        let prove = || match workspace.prove_hiding(step, lemmas, &workspace.subterms_where(&[step], is_quotient))? {
            Some(proof) => Ok(Some(proof)),
            None => {
                let stays = quotients.iter().map(|&it| workspace.eq(workspace.replace(it, &appeal), it));
                by_cases(Context::folded(workspace), &stays.collect_vec(), step)
            }
        };
        let Some(step) = workspace.within(EFFORT.ticks, prove)? else { return Ok(None) };
        let same = workspace.assume((workspace.eq(counter, earlier), true))?;
        let moved = workspace.proof_of(workspace.rewrite_everywhere(test, &[workspace.reflect(same.clone())?])?)?;
        let start = workspace.as_implied_by(same.left(), workspace.affirm(moved)?)?;
        let facts = vec![step, start, workspace.assume((premise, true))?];
        let hidden = [test, workspace.replace(test, &appeal), self.before(test)];
        Induction::on(workspace, workspace.implies(premise, claim), vec![workspace.sub(counter, earlier)])
            .prove(&[appeal], |_, granted| workspace.prove_hiding(claim, [granted, facts].concat(), &hidden))
    }

    fn at_once(&self) -> Result<Option<Fact>> {
        let Conjecture { workspace, premise, counter, test, .. } = *self;
        learn_how_quotients_compare(workspace, test, counter)?;
        // What a loop in the test returns usually moves one way, which is easier to prove by itself.
        let mut lemmas = Vec::new();
        let loops = workspace.subterms_where(&[test], |it| workspace.is_loop(it) && workspace.ty(it) == Type::Int);
        for call in loops.into_iter().filter(|&call| workspace.contains(call, counter)) {
            let premise = relevant(workspace, premise, workspace.add(call, self.before(call)));
            for [less, more] in [[call, self.before(call)], [self.before(call), call]] {
                if self.is_plausible(premise, workspace.le(less, more))? {
                    lemmas.extend(self.compare(premise, less, more)?);
                }
            }
        }
        let formula = workspace.implies(premise, self.claim());
        let direct = workspace.within(EFFORT.ticks, || workspace.prove_from(lemmas, formula))?;
        if direct.is_some() { Ok(direct) } else { workspace.prove(formula, EFFORT) }
    }

    /// A lemma from which `premise → less <= more` follows, for two calls of one function.
    ///
    /// Where that carries a state, as a greedy count does, one call is never worse off, or else is a whole step ahead.
    fn compare(&self, premise: Term, less: Term, more: Term) -> Result<Option<Fact>> {
        let (workspace, f) = (self.workspace, self.workspace.called(less));
        let (zero, definition, gated) = (workspace.int(0), workspace.definition(f)?, workspace.gated_positions(f)?);
        let (lesser, greater) = (workspace.args(less), workspace.args(more));
        let integers = lesser.iter().positions(|&arg| workspace.ty(arg) == Type::Int);
        let carried = integers.filter(|position| definition.varies[*position] && !gated.contains(position));
        let carried = carried.map(|position| (position, [(); 2].map(|()| workspace.fresh(Type::Int)))).collect_vec();
        let general = |call, side: usize| {
            carried.iter().fold(call, |call, (position, pair)| workspace.with_argument(call, *position, pair[side]))
        };
        let starts = carried.iter().flat_map(|&(index, [a, b])| [(a, lesser[index]), (b, greater[index])]);
        for &(state, [a, b]) in &carried {
            let counts = carried.iter().filter(|(position, _)| *position != state);
            let limit = counts.fold(general(more, 1), |sum, (_, [a, b])| workspace.add(sum, workspace.sub(*a, *b)));
            let premise = workspace.all(&[premise, workspace.le(zero, a), workspace.le(zero, b)]);
            for is_ahead in [workspace.le(a, b), workspace.le(b, a)] {
                let (less, slack) = (general(less, 0), workspace.ite(is_ahead, zero, workspace.int(1)));
                let claim = workspace.le(less, workspace.add(limit, slack));
                if self.is_plausible(premise, claim)?
                    && let Some(lemma) = workspace.prove(workspace.implies(premise, claim), EFFORT)?
                {
                    return workspace.instance(&lemma, &starts.collect_vec()).map(Some);
                }
            }
        }
        workspace.prove(workspace.implies(premise, workspace.le(less, more)), EFFORT)
    }
}

/// Whether a claim fails on none of the samples that meet a premise.
pub fn holds_on_samples(workspace: &Workspace, premise: Term, claim: Term, scale: Scale, count: usize) -> Result<bool> {
    for mut sample in workspace.samples_where(premise, &[claim], scale, count)? {
        if workspace.holds(claim, &mut sample)? == Some(false) {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Proves a formula for each outcome of some tests.
fn by_cases(context: Context, tests: &[Term], formula: Term) -> Result<Option<Fact>> {
    match tests {
        [] => context.proves(formula, &[], Vec::new()),
        [test, rest @ ..] => context.either_way(*test, formula, |context, _| by_cases(context, rest, formula)),
    }
}

fn divides_by_unknown(workspace: &Workspace, term: Term) -> bool {
    workspace.as_division(term).is_some_and(|[_, divisor]| !workspace.is_value(divisor))
}

/// The parts of a premise that speak only of a term's variables.
fn relevant(workspace: &Workspace, premise: Term, term: Term) -> Term {
    let variables = workspace.variables(&[term]);
    let mut parts = workspace.conjuncts(premise);
    parts.retain(|&part| workspace.variables(&[part]).iter().all(|variable| variables.contains(variable)));
    workspace.all(&parts)
}

/// Where a test might divide by its counter, or divide that by something unknown, learns how quotients compare.
fn learn_how_quotients_compare(workspace: &Workspace, test: Term, counter: Term) -> Result<()> {
    let moving = workspace.subterms_where(&[test], |part| workspace.contains(part, counter));
    let called = moving.into_iter().filter_map(|part| workspace.callee(part)).collect_vec();
    let mut bodies = vec![test];
    for f in workspace.functions.reachable(&called).into_iter().filter(|&f| !workspace.program()[f].is_opaque()) {
        bodies.push(workspace.definition(f)?.body);
    }
    if !workspace.subterms(&bodies).into_iter().any(|part| divides_by_unknown(workspace, part)) {
        return Ok(());
    }
    let [a, b, c] = [0, 1, 2].map(|index| workspace.variable(index, Type::Int));
    let (one, quotient) = (workspace.int(1), |a, b| workspace.quotient(a, b));
    // Rounding up is written with a dividend that may be -1.
    let in_divisor = workspace.all(&[workspace.le(workspace.int(-1), a), workspace.le(one, b), workspace.le(b, c)]);
    let in_dividend = workspace.and(workspace.le(a, b), workspace.le(one, c));
    let smaller = quotient(a, c);
    for (premise, larger) in [(in_divisor, quotient(a, b)), (in_dividend, quotient(b, c))] {
        let claim = workspace.implies(premise, workspace.le(smaller, larger));
        let case = |context: Context, _| context.proves(claim, &[], Vec::new());
        let law = Context::new(workspace).either_way(workspace.le(workspace.int(0), smaller), claim, case)?;
        law.iter().try_for_each(|law| workspace.learn(law))?;
    }
    Ok(())
}
