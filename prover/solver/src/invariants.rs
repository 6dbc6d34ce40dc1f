//! Proves a claim about a loop that starts from fixed values, by finding what holds at each of its turns.
//!
//! The loop is run on samples. Its states suggest an invariant, and a formula for what it returns from any of them.

use itertools::Itertools;
use specc_kernel::{Op, Term};
use specc_logic::{Bank, Binding, Fact, MILLISECOND, Operator, Result, Sample, Scale, trace};
use specc_vm::{Arith, FuncId, Type};

use crate::conditions::{Path, without_needless};
use crate::{Context, Effort, Plan, Prover, Role};

/// A call with variables for the arguments that its recursion changes.
struct Loop {
    general: Term,
    /// Each variable with its first value.
    start: Binding,
    /// The condition of each recursive call, with the next value of each variable.
    turns: Vec<(Term, Binding)>,
    /// What is known where the call is made.
    given: Vec<Term>,
}

/// A call that makes a list an element at a time: the call, the condition for there to be more, and what it then is.
type Producer = (Term, (Term, Term));

const RUNS: usize = 24;
const LONGEST_RUN: usize = 8;
const GUESSING: u64 = 60 * MILLISECOND;

impl Context<'_> {
    /// Proves a lemma about a loop in the goal from any of its states, and returns what that says of the first.
    pub(super) fn generalise_loop(&self, plan: Plan) -> Result<Option<Vec<Fact>>> {
        let prover = self.prover;
        let goal = prover.formula_of((prover.all(&self.unsplit(&[Role::Goal])), false));
        let given = self.unsplit(&[Role::Given]);
        let is_wanted =
            |call| plan.verified.is_none_or(|f| prover.functions.reachable(&[f]).contains(&prover.called(call)));
        let care = if plan.verified.is_some() { 5 } else { 1 };
        for call in prover.subterms_where(&[goal], |part| prover.is_loop(part) && is_wanted(part)).into_iter().rev() {
            let Some(cycle) = prover.as_loop(call, &given)? else { continue };
            let mut states = prover.states(&cycle, prover.all(&given), goal, care * RUNS)?;
            let open = prover.replace(goal, &[(call, cycle.general)]);
            let summary = prover.within(care as u64 * GUESSING, || prover.summarise(&cycle, open, &mut states))?;
            for conclusion in summary.into_iter().chain([open]) {
                let Some(limit) = prover.limit(&cycle, conclusion, &mut states)? else { continue };
                let conclusion = prover.provided(limit, conclusion);
                if plan.verified.is_some() {
                    let verify = || prover.verify(&cycle, conclusion, &mut states);
                    match prover.within(prover.ticks_left() / 3 * 2, verify)? {
                        Some(facts) => return Ok(Some(facts)),
                        None => continue,
                    }
                }
                let invariant = prover.all(&prover.invariant(&cycle, conclusion, Vec::new(), &mut states)?);
                let conjecture = prover.provided(invariant, conclusion);
                let effort = || Effort { depth: plan.depth, ticks: prover.ticks_left() / 4 * 3 };
                if prover.survives_more_tests(conjecture)?
                    && let Some(lemma) = prover.prove(conjecture, effort())?
                {
                    return Ok(Some(vec![prover.instance(&lemma, &cycle.start)?]));
                }
            }
        }
        Ok(None)
    }
}

impl Prover<'_> {
    /// Proves the conclusion by verification conditions, and returns the facts from which it follows at the start.
    fn verify(&self, cycle: &Loop, conclusion: Term, states: &mut [Sample]) -> Result<Option<Vec<Fact>>> {
        let counters = cycle.start.iter().filter(|&&(now, _)| self.ty(now) == Type::Int);
        let monotone = counters.flat_map(|&(now, first)| [self.le(now, first), self.le(first, now)]).collect();
        let (mut invariant, paths) = (self.invariant(cycle, conclusion, monotone, states)?, self.paths(cycle)?);
        let (given, mut facts) = (&cycle.given, Vec::new());
        for bracket in self.brackets(cycle, conclusion, states)? {
            let (with, mut is_kept) = ([&invariant[..], &[bracket]].concat(), true);
            for (path, (_, next)) in paths.iter().flat_map(|path| path.calls.iter().map(move |call| (path, call))) {
                is_kept = is_kept && self.keeps(&with, &path.tests, next, bracket)?.is_some();
            }
            if is_kept && let Some(first) = self.lemma_from(given.to_vec(), self.replace(bracket, &cycle.start))? {
                invariant = with;
                facts.push(first);
            }
        }
        let conjecture = self.provided(self.all(&invariant), conclusion);
        trace!("from any state: {}", self.show(conjecture));
        if !self.survives_more_tests(conjecture)? {
            return Ok(None);
        }
        let lemma = self.prove_by_conditions((cycle.general, &paths), &invariant, conclusion)?;
        lemma.map(|lemma| Ok([facts, vec![self.instance(&lemma, &cycle.start)?]].concat())).transpose()
    }

    /// How long the conclusion holds: always, or until a counter passes one of the claim's numbers. What is said of an
    /// element of a range is said of the rest of the range only while the element is still in it.
    fn limit(&self, cycle: &Loop, conclusion: Term, states: &mut [Sample]) -> Result<Option<Term>> {
        if self.holds_on_all(conclusion, states)? {
            return Ok(Some(self.bool(true)));
        }
        let is_counter =
            |&&(_, first): &&(Term, Term)| self.as_int(first).is_some() && self.is_counting(self.called(cycle.general));
        let mut ends = self.variables(&[conclusion]);
        ends.retain(|&end| self.ty(end) == Type::Int && !self.contains(cycle.general, end));
        for (&(now, first), end) in cycle.start.iter().filter(is_counter).cartesian_product(ends) {
            let limit = self.le(now, end);
            if self.holds_on_all(self.implies(limit, conclusion), states)?
                && self.follows(&cycle.given, self.le(first, end))?
            {
                return Ok(Some(limit));
            }
        }
        Ok(None)
    }

    fn paths(&self, cycle: &Loop) -> Result<Vec<Path>> {
        let with_state = |call| (call, self.next_state(cycle.general, call, &cycle.start));
        let path = |(tests, result)| {
            let calls = self.subterms_where(&[result], |part| self.op(part) == self.op(cycle.general));
            Path { tests, result, calls: calls.into_iter().map(with_state).collect() }
        };
        Ok(self.branches(self.body_at(cycle.general)?).into_iter().map(path).collect())
    }

    /// For a loop that closes in on a number, the tightest bounds on that number that its state always gives.
    fn brackets(&self, cycle: &Loop, conclusion: Term, states: &mut [Sample]) -> Result<Vec<Term>> {
        let is_fixed = |&it: &Term| self.ty(it) == Type::Int && self.replace(it, &cycle.start) == it;
        let Some(answer) = self.other_side(conclusion, cycle.general).filter(is_fixed) else { return Ok(Vec::new()) };
        let mut brackets = Vec::new();
        for &(now, _) in cycle.start.iter().filter(|&&(now, _)| self.ty(now) == Type::Int) {
            for [low, high] in [[now, answer], [answer, now]] {
                for gap in [1, 0, -1] {
                    let bracket = self.le(self.add(low, self.int(gap)), high);
                    if self.holds_on_all(bracket, states)? {
                        brackets.push(bracket);
                        break;
                    }
                }
            }
        }
        Ok(brackets)
    }

    /// The loop behind a call, if one of the arguments that it changes starts from something other than a variable.
    fn as_loop(&self, call: Term, given: &[Term]) -> Result<Option<Loop>> {
        let f = self.called(call);
        let (mut start, mut producer) = (Vec::new(), None);
        let general = self.generalised(call, &mut start, &mut producer)?;
        let is_general = start.iter().all(|&(_, first)| self.is_variable(first) && self.occurrences(call, first) == 1);
        if is_general || self.functions.group(f).len() > 1 {
            return Ok(None);
        }
        // A list that another loop makes is taken apart as it is made.
        let (mut current, mut has_more) = (general, self.bool(true));
        if let Some((list, (condition, pair))) = producer {
            (current, has_more) = (self.replace(general, &[(list, pair)]), condition);
        }
        let mut turns = Vec::new();
        for &next in &self.definition(f)?.recursive_calls {
            let reduced = |part| Ok(self.reduct(part).filter(|_| self.op(part) != Op::Size).unwrap_or(part));
            let at_current = |term| self.transform(self.at(term, f, &self.args(current)), reduced);
            let binding = self.next_state(general, at_current(self.rerolled(next))?, &start);
            let is_skipped = self.at_calls(f, |g, args| self.bool(self.call(g, args) != next))?;
            if binding.len() == start.len() {
                turns.push((self.and(has_more, self.not(at_current(is_skipped)?)), binding));
            }
        }
        Ok((!turns.is_empty()).then_some(Loop { general, start, turns, given: given.to_vec() }))
    }

    /// The call with a variable for each number or other part of each argument that changes.
    fn generalised(&self, call: Term, start: &mut Binding, producer: &mut Option<Producer>) -> Result<Term> {
        let f = self.called(call);
        let mut args = self.args(call).to_vec();
        for (arg, _) in args.iter_mut().zip(&self.definition(f)?.varies).filter(|(_, varies)| **varies) {
            *arg = match self.callee(*arg).filter(|_| producer.is_none()).map(|g| self.production(g)).transpose()? {
                Some(Some((condition, pair))) => {
                    let list = self.generalised(*arg, start, &mut Some((call, (call, call))))?;
                    let at = |term| self.at(term, self.called(list), &self.args(list));
                    *producer = Some((list, (at(condition), at(pair))));
                    list
                }
                _ => self.state_for(*arg, start),
            };
        }
        Ok(self.call(f, &args))
    }

    fn state_for(&self, first: Term, start: &mut Binding) -> Term {
        if self.is_constructed(first) && self.is_record(self.ty(first)) {
            let fields: Vec<Term> = self.args(first).iter().map(|&field| self.state_for(field, start)).collect();
            return self.apply(self.op(first), &fields);
        }
        start.push((self.fresh(self.ty(first)), first));
        start[start.len() - 1].0
    }

    /// The condition and the result of a function's step, if it puts one element before its own recursive call.
    fn production(&self, f: FuncId) -> Result<Option<(Term, Term)>> {
        let definition = self.definition(f)?;
        let &[next] = &definition.recursive_calls[..] else { return Ok(None) };
        let Some([test, then, otherwise]) = self.as_ite(definition.body) else { return Ok(None) };
        let extends = |&(_, branch): &(bool, Term)| self.is_constructed(branch) && self.args(branch).contains(&next);
        let step = [(true, then), (false, otherwise)].into_iter().find(extends);
        let counted = step.filter(|_| !matches!(self.op(test), Op::Is(_)));
        Ok(counted.map(|(holds, pair)| (self.formula_of((test, holds)), pair)))
    }

    /// What a recursive call makes of the variables of the state.
    fn next_state(&self, general: Term, call: Term, start: &Binding) -> Binding {
        let mut next = Vec::new();
        self.read_state(general, call, &mut next);
        next.into_iter().filter(|(variable, _)| start.iter().any(|(now, _)| now == variable)).collect()
    }

    /// Binds the variables of a general call to the parts of another call that stand in their places.
    fn read_state(&self, general: Term, other: Term, binding: &mut Binding) {
        match self.op(general) {
            Op::Var(..) if general != other || binding.iter().all(|(known, _)| *known != general) => {
                binding.push((general, other))
            }
            op if op == self.op(other) => {
                self.args(general).iter().zip(&*self.args(other)).for_each(|(&a, &b)| self.read_state(a, b, binding))
            }
            Op::Construct(id, tag) => self.read_state(general, self.rebuilt(id, tag, other), binding),
            _ => {}
        }
    }

    /// The states that some runs go through, with the values of the claim's own variables.
    fn states(&self, cycle: &Loop, given: Term, goal: Term, runs: usize) -> Result<Vec<Sample>> {
        let fixed: Binding = self.variables(&[given, goal]).into_iter().map(|variable| (variable, variable)).collect();
        let mut states = Vec::new();
        for mut state in self.samples_where(given, &[goal], Scale::SMALL, runs)? {
            let mut next = Some(&cycle.start);
            for _ in 0..LONGEST_RUN {
                let Some(binding) = next.take() else { break };
                let values = (fixed.iter().chain(binding))
                    .map(|&(variable, term)| Ok(self.evaluate(term, &mut state)?.map(|value| (variable, value))));
                let Some(values) = values.collect::<Result<Option<Vec<_>>>>()? else { break };
                state = Sample::new(values, Scale::SMALL.fuel);
                states.push(state.clone());
                for (condition, binding) in &cycle.turns {
                    if self.holds(*condition, &mut state)? == Some(true) {
                        next = Some(binding);
                    }
                }
            }
        }
        Ok(states)
    }

    fn holds_on_all(&self, formula: Term, states: &mut [Sample]) -> Result<bool> {
        let outcomes = states.iter_mut().map(|state| self.holds(formula, state));
        Ok(!outcomes.process_results(|mut outcomes| outcomes.contains(&Some(false)))? && !states.is_empty())
    }

    /// For a goal `loop == other`, an equation that gives the left side from any state, in the words of the right.
    fn summarise(&self, cycle: &Loop, goal: Term, states: &mut [Sample]) -> Result<Option<Term>> {
        let Some(sides) = self.as_binary(Op::Eq, goal) else { return Ok(None) };
        let (ours, theirs): (Vec<_>, Vec<_>) = sides.into_iter().partition(|&side| self.contains(side, cycle.general));
        let (&[ours], &[theirs]) = (&ours[..], &theirs[..]) else { return Ok(None) };
        // A state stands for the input that it starts from, be that as it is or reduced, as `base % m` is.
        let input = |first| {
            let is_input = |&it: &Term| self.ty(it) == self.ty(first) && !self.contains(cycle.general, it);
            let reduced = || self.variables(&[first]).into_iter().filter(is_input).exactly_one().ok();
            if self.is_variable(first) { Some(first) } else { self.as_division(first).and_then(|_| reduced()) }
        };
        let renaming: Binding = cycle.start.iter().filter_map(|&(now, first)| Some((input(first)?, now))).collect();
        let mut views = vec![self.replace(theirs, &renaming)];
        for bound in self.variables(&[theirs]).into_iter().filter(|&variable| self.ty(variable) == Type::Int) {
            for &(now, _) in cycle.start.iter().filter(|&&(now, _)| self.ty(now) == Type::Int) {
                let view = |value| self.replace(theirs, &[&[(bound, value)], &renaming[..]].concat());
                views.extend([now, self.sub(now, self.int(1))].map(view));
            }
        }
        let calls = self.subterms_where(&views[..1], |part| self.callee(part).is_some());
        let parts: Vec<Term> = calls.iter().flat_map(|&call| self.record_parts(call)).collect();
        let seeds = self.variables(&[ours]).into_iter().chain(parts.iter().copied()).chain(views);
        let Some(form) = self.express(ours, &seeds.unique().collect::<Vec<_>>(), &[], states)? else { return Ok(None) };
        calls.iter().try_for_each(|&call| self.learn_order_of_parts(call))?;
        Ok(Some(form))
    }

    /// An equation for the target, over the seeds and the helpers, that holds in every state.
    fn express(&self, target: Term, seeds: &[Term], helpers: &[FuncId], states: &mut [Sample]) -> Result<Option<Term>> {
        use Operator::{And, Max, Min, Not, Or, Symbol};
        let number = self.number(target);
        let mut seeds: Vec<Term> = seeds.iter().map(|&seed| self.number(seed).unwrap_or(seed)).collect();
        seeds.extend([self.int(0), self.int(1)]);
        let grammars = match self.ty(target) {
            _ if number.is_some() => vec![
                (vec![Operator::ADD, Operator::SUB, Operator::MUL, Max, Min, Symbol(Op::Arith(Arith::Rem))], 6),
                (vec![Operator::ADD, Max, Min], 7),
                (vec![Operator::ADD, Operator::MUL], 7),
            ],
            Type::Bool => vec![(vec![And, Or, Not, Symbol(Op::Le)], 5)],
            ty => vec![(self.operators_on(&[ty]).into_iter().map(|f| Symbol(Op::Value(f))).collect(), 5)],
        };
        let mut few: Vec<Sample> = states.iter().rev().step_by(states.len() / 24 + 1).cloned().collect();
        for (mut operators, cost) in grammars {
            operators.extend(helpers.iter().map(|&f| Symbol(Op::Value(f))));
            let mut accept = |guess| self.holds_on_all(self.has_number(target, guess)?, states);
            let value = number.unwrap_or(target);
            if let Some(form) = Bank::search(self, value, (&seeds, &operators), &mut few, cost, &mut accept)? {
                return self.has_number(target, form).map(Some);
            }
        }
        Ok(None)
    }

    /// Learns which of the integers that a function returns together are at least zero, or at least one another.
    fn learn_order_of_parts(&self, call: Term) -> Result<()> {
        let f = self.called(call);
        let mut parts = self.record_parts(self.general_call(f));
        parts.retain(|&part| self.ty(part) == Type::Int);
        let mut orderings = Vec::new();
        for pair in parts.iter().copied().chain([self.int(0)]).permutations(2).filter(|_| parts.len() > 1) {
            orderings.extend(self.survives_tests(self.le(pair[0], pair[1]))?.then(|| self.le(pair[0], pair[1])));
        }
        let lemma = if orderings.is_empty() { None } else { self.prove(self.all(&orderings), Effort::QUICK)? };
        lemma.iter().try_for_each(|lemma| self.learn(lemma))
    }

    /// The simple facts about the variables of the conclusion that hold in every state, and that each turn keeps.
    fn invariant(
        &self,
        cycle: &Loop,
        conclusion: Term,
        mut guesses: Vec<Term>,
        states: &mut [Sample],
    ) -> Result<Vec<Term>> {
        let (given, variables) = (&cycle.given, self.variables(&[conclusion]));
        let changes = |variable: &Term| cycle.start.iter().any(|(now, _)| now == variable);
        guesses.extend(given);
        for &(now, first) in &cycle.start {
            guesses.extend(given.iter().map(|&fact| self.replace(fact, &[(first, now)])));
        }
        let start_matters =
            |(_, first): &(Term, Term)| variables.contains(first) && !self.contains(cycle.general, *first);
        let moves = |side| self.variables(&[side]).iter().any(changes);
        let is_summary = self.as_binary(Op::Eq, conclusion).is_some_and(|sides| sides.into_iter().all(moves));
        if !is_summary || cycle.start.iter().any(start_matters) {
            guesses.extend(self.relations(cycle, conclusion, states)?);
        }
        let is_defined = |variable| guesses.iter().any(|&it| self.op(it) == Op::Eq && self.args(it)[0] == variable);
        let is_open = |&variable: &Term| self.ty(variable) == Type::Int && !is_defined(variable);
        let open = variables.iter().copied().filter(is_open).chain([self.int(0)]).collect_vec();
        for pair in open.into_iter().permutations(2).filter(|pair| pair.iter().any(changes)) {
            for gap in [1, 0, -1] {
                guesses.push(self.le(self.tidy(self.add(pair[0], self.int(gap)))?, pair[1]));
            }
        }
        let mut kept = Vec::new();
        for guess in guesses.into_iter().unique() {
            if self.variables(&[guess]).iter().all(|variable| variables.contains(variable))
                && self.holds_on_all(guess, states)?
                && self.follows(&[], self.provided(self.all(given), self.replace(guess, &cycle.start)))?
            {
                kept.push(guess);
            }
        }
        while let Some(index) = self.first_not_kept(cycle, &kept)? {
            kept.remove(index);
        }
        // What the others imply would only be more to prove.
        without_needless(kept, |fact, others| Ok(self.weight(fact).rank == 0 && self.follows(others, fact)?))
    }

    /// Guesses that tie a state to the goal: its parts with a variable for the result, and a formula for each variable.
    fn relations(&self, cycle: &Loop, goal: Term, states: &mut [Sample]) -> Result<Vec<Term>> {
        let is_comparison = |part| matches!(self.op(part), Op::Le) && self.contains(part, cycle.general);
        let mut guesses = Vec::new();
        let comparisons = self.subterms_where(&[goal], is_comparison);
        for (comparison, &(now, _)) in comparisons.into_iter().cartesian_product(&cycle.start) {
            for shift in [0, -1].into_iter().filter(|_| [self.ty(now), self.ty(cycle.general)] == [Type::Int; 2]) {
                let guess = self.replace(comparison, &[(cycle.general, self.add(now, self.int(shift)))]);
                guesses.extend([guess, self.not(guess)]);
            }
        }
        let outside = self.replace(goal, &[(cycle.general, self.fresh(self.ty(cycle.general)))]);
        let steers = |variable: &Term| cycle.turns.iter().any(|&(condition, _)| self.contains(condition, *variable));
        let (counters, carried): (Vec<Term>, Vec<Term>) = cycle.start.iter().map(|&(now, _)| now).partition(steers);
        let mut seeds = self.variables(&[goal]);
        seeds.retain(|seed| !carried.contains(seed));
        let functions: Vec<FuncId> = self.functions_in(outside).into_iter().unique().collect();
        for &now in carried.iter().filter(|&&now| !counters.is_empty() && self.ty(now) == Type::Int) {
            guesses.extend(self.within(GUESSING, || self.express(now, &seeds, &functions, states))?);
        }
        Ok(guesses)
    }

    fn first_not_kept(&self, cycle: &Loop, invariants: &[Term]) -> Result<Option<usize>> {
        for (index, &invariant) in invariants.iter().enumerate() {
            for (condition, next) in &cycle.turns {
                let after = self.replace(invariant, next);
                if after != invariant && !self.follows(&[invariants, &[*condition]].concat(), after)? {
                    return Ok(Some(index));
                }
            }
        }
        Ok(None)
    }
}
