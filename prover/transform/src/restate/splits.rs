//! Loops over splits: nested loops over the positions of a list run over the ways to cut it, which lifting can work on.
//!
//! ```text
//! before  [sum(drop(take(xs, j), i)) for i in 0..len(xs) + 1 for j in i..len(xs) + 1]
//! after   [sum(part) for (_, back) in splits(xs) for (part, _) in splits(back)]
//! ```
//!
//! At the split `(front, back)` the position is `len(front)`, `take` is `front` and `drop` is `back`. An inner loop
//! runs over the splits of `front` or of `back`. Only the spec's own body is restated, and only if it is not recursive.

use itertools::Itertools;
use specc_kernel::Term;
use specc_logic::{Binding, Fact, Result};
use specc_loops::{Count, Recursion, Site, by_last_turn, is_aggregate, nests_loops, threshold};
use specc_program::Decline::{GaveUp, Needs};
use specc_program::{Decline, Draft, Outcome, Unfolder, Version, Workspace};
use specc_solver::{Context, Induction};
use specc_vm::{FuncId, Type};

use super::split_laws::SplitLaws;
use crate::Transformation;

const NO_NEST: Decline = Needs("nested loops over the positions of one list");

pub struct Splits;

impl Transformation for Splits {
    const NAME: &str = "lifting over splits";
    const TAKES_ANY_FUNCTION: bool = true;

    fn propose(workspace: &mut Workspace, base: &Version, host: FuncId) -> Outcome<Version> {
        NO_NEST.unless(host == base.entry && !workspace.functions.is_recursive(host))?;
        let (params, body) = workspace.view(host)?;
        NO_NEST.unless_any(workspace.subterms_where(&[body], |call| workspace.is_loop(call)), |call| {
            let f = workspace.called(call);
            let (_, end) = workspace.counted_loop(f)?.ok_or(NO_NEST)?;
            let takes_list = |part| matches!(*workspace.args(part), [list] if workspace.is_list(workspace.ty(list)));
            let is_length = |&part: &Term| workspace.is_loop(part) && takes_list(part);
            let length = workspace.subterms(&[workspace.args(call)[end]]).into_iter().find(is_length).ok_or(NO_NEST)?;
            // A single loop is left to index elimination, whose result serves more derivations.
            let nests = |g| workspace.is_counting(g) || nests_loops(workspace, workspace.general_call(g));
            NO_NEST.unless(workspace.functions.reachable(&[f]).into_iter().any(|g| g != f && nests(g)))?;
            let laws = SplitLaws::of(workspace, length, f)?;
            let domain = Context::folded(workspace).assuming((workspace.at(base.domain, host, &params), true))?;
            let is_argument = |variable| workspace.ty(variable) == Type::Int && workspace.contains(call, variable);
            let is_plain = |&fact: &Term| workspace.variables(&[fact]).into_iter().all(is_argument);
            let facts = domain.iter().flat_map(Context::assumptions).filter(is_plain).collect_vec();
            let (restated, equation) = restate(workspace, &laws, call, &facts)?;
            let mut draft = Draft::default();
            draft.replace(workspace, host, &params, workspace.replace(body, &[(call, restated)]));
            draft.rely_on(equation);
            let step = format!("restating: {} over the splits of the list", workspace.phrase(call)?);
            draft.commit(workspace, base, step)
        })
    }
}

/// A loop over splits, and the proof that the facts make the call equal to it.
fn restate(workspace: &mut Workspace, laws: &SplitLaws, call: Term, facts: &[Term]) -> Outcome<(Term, Fact)> {
    let f = workspace.called(call);
    let (counter, end) = workspace.counted_loop(f)?.ok_or(NO_NEST)?;
    let at_call = |law| workspace.instance(&law, &workspace.binding(f, &workspace.args(call)));
    let narrowing = narrowed(workspace, f, [counter, end])?.map(at_call).transpose()?;
    let narrow = narrowing.as_ref().map_or(call, |law| workspace.args(law.left())[1]);
    let narrow = laws.simplified(workspace, facts, narrow)?;
    let (start, limit) = (workspace.args(narrow)[counter], workspace.args(narrow)[end]);
    let atoms = workspace.atoms(&*workspace.polynomial(workspace.sub(limit, start))?).into_iter();
    let length = atoms.filter(|&atom| workspace.callee(atom) == Some(laws.length)).exactly_one().ok();
    let whole = length.map(|length| workspace.args(length)[0]).filter(|&whole| workspace.is_variable(whole));
    let site = Site { original: narrow, call: narrow, meanings: Vec::new(), facts: facts.to_vec() };
    let recursion = workspace.with_rules(&laws.rules, || Recursion::at(workspace, &site))?;
    let (whole, recursion) = whole.zip(recursion).ok_or(NO_NEST)?;
    let count = workspace.with_rules(&laws.rules, || recursion.count(workspace))?.ok_or(NO_NEST)?;

    let (position, taken) = (workspace.args(recursion.call)[counter], workspace.fresh(Type::Int));
    let [front, back] = ["front", "back"].map(|name| workspace.named_variable(name, workspace.ty(whole)));
    let (length, joined) = (workspace.call(laws.length, &[front]), workspace.call(laws.append, &[front, back]));
    let sweep = Sweep { laws, facts, f, recursion, count, position, start, whole, front, back, length, joined };
    let (has_turn, step) = sweep.turn(workspace, taken)?;
    let (step, lemmas) = sweep.with_inner_splits(workspace, has_turn, step)?;
    let over_rest = sweep.define(workspace, has_turn, step)?;
    let over_all = workspace.with_argument(over_rest, 0, workspace.call(laws.splits, &[whole]));
    let restated = workspace.replace(over_all, &sweep.recursion.start);
    let proof = workspace.with_rules(&laws.rules, || {
        let Some(lemma) = sweep.prove(workspace, over_rest, lemmas)? else { return Ok(None) };
        let first_split = [(front, workspace.empty_list(workspace.ty(whole))), (back, whole)];
        let first = workspace.instance(&lemma, &[&sweep.recursion.start[..], &first_split].concat())?;
        let goal = workspace.implies(workspace.all(facts), workspace.eq(call, restated));
        Context::folded(workspace).proves(goal, &[], [first].into_iter().chain(narrowing).collect())
    })?;
    let unproved = || GaveUp("a loop was not shown to equal one over the ways to cut its list".to_owned());
    Ok((restated, proof.ok_or_else(unproved)?))
}

/// A loop whose counter moves along a list.
struct Sweep<'a> {
    laws: &'a SplitLaws,
    facts: &'a [Term],
    f: FuncId,
    recursion: Recursion,
    count: Count,
    /// The counter, and its first value.
    position: Term,
    start: Term,
    /// Variables for the list, and for its two sides where the counter is.
    whole: Term,
    front: Term,
    back: Term,
    /// `len(front)` and `front ++ back`.
    length: Term,
    joined: Term,
}

impl Sweep<'_> {
    /// Whether the loop takes a turn at the split, and what it does then. `taken` is a variable for the turns before.
    fn turn(&self, workspace: &Workspace, taken: Term) -> Result<(Term, Term)> {
        let Sweep { laws, facts, .. } = *self;
        let split = [(taken, self.length), (self.whole, self.joined)];
        let here = |term| workspace.replace(term, &[(self.position, workspace.add(self.start, taken))]);
        let has_turn = workspace.not(here(self.count.at_most(workspace, 0)));
        let inside = [facts, &[workspace.le(workspace.int(0), taken), has_turn]].concat();
        // What does not move with the position keeps the whole list.
        let is_moving = |&arg: &Term| workspace.ty(arg) == Type::Int && workspace.contains(arg, taken);
        let is_other_call = |part| workspace.callee(part).is_some_and(|g| g != self.f);
        let step = workspace.transform(laws.simplified(workspace, &inside, here(self.count.step))?, |part| {
            let is_indexed = is_other_call(part) && workspace.args(part).iter().any(is_moving);
            Ok(if is_indexed { workspace.replace(part, &split) } else { part })
        })?;
        let has_turn = laws.simplified(workspace, facts, workspace.replace(has_turn, &split))?;
        Ok((has_turn, workspace.replace(step, &split[..1])))
    }

    /// The step with its inner loops over splits too, and the lemmas that say so.
    fn with_inner_splits(&self, workspace: &mut Workspace, has_turn: Term, step: Term) -> Outcome<(Term, Vec<Fact>)> {
        let (f, inside, mut lemmas) = (self.f, [self.facts, &[has_turn]].concat(), Vec::new());
        let mut step = self.laws.simplified(workspace, &inside, step)?;
        let is_inner = |part| workspace.callee(part).is_some_and(|g| g != f && workspace.is_counting(g));
        let sums = |part, inner| is_aggregate(workspace, part) && workspace.contains(part, inner);
        let is_summed = |inner| workspace.any_subterm(step, |part| sums(part, inner) && !workspace.recurses(f, part));
        for inner in workspace.subterms_where(&[step], |part| is_inner(part) && is_summed(part)) {
            if let Some(law) = without_last_turn(workspace, inner, self.length)? {
                let [_, peeled] = workspace.operands(law.left());
                step = self.laws.simplified(workspace, &inside, workspace.replace(step, &[(inner, peeled)]))?;
                lemmas.push(law);
            }
        }
        for inner in workspace.subterms_where(&[step], is_inner) {
            let (restated, lemma) = restate(workspace, self.laws, inner, &inside)?;
            step = workspace.replace(step, &[(inner, workspace.replace(restated, &[(self.joined, self.whole)]))]);
            lemmas.push(lemma);
        }
        Ok((step, lemmas))
    }

    /// Compiles the loop over splits, and returns its call on those from the present one on.
    fn define(&self, workspace: &mut Workspace, has_turn: Term, step: Term) -> Result<Term> {
        let Sweep { laws, f, ref recursion, position, front, back, .. } = *self;
        // What an outer loop reads from the list that it has cut is passed in, so that it can be read from the whole.
        let is_joined = |&arg: &Term| workspace.callee(arg) == Some(laws.append);
        let moves = |variable| [front, back].contains(&variable) || recursion.varies(workspace, variable);
        let is_read = |part| is_aggregate(workspace, part) && workspace.args(part).iter().any(is_joined);
        let is_outer_read = |part| is_read(part) && !workspace.variables(&[part]).into_iter().any(moves);
        let named = |read| (read, workspace.named_variable("outer", workspace.ty(read)));
        let reads: Binding = workspace.subterms_where(&[step], is_outer_read).into_iter().map(named).collect();
        let step = workspace.replace(step, &reads);

        let all = workspace.call(laws.splits_after, &[front, back]);
        let cuts = workspace.named_variable("cuts", workspace.ty(all));
        let goes_on = |part| (workspace.callee(part) == Some(f)).then(|| recursion.binding_at(workspace, part));
        let hollow = workspace.replace_with(step, |part| goes_on(part).map(|_| workspace.fresh(workspace.ty(part))));
        let updates = workspace.subterms(&[step]).into_iter().filter_map(goes_on).flatten();
        let updates = updates.filter(|&(variable, _)| variable != position).map(|(_, update)| update);
        let used = workspace.variables(&updates.chain([hollow, has_turn, self.count.base, cuts]).collect_vec());
        let mut params = workspace.variables(&[cuts, recursion.call]);
        params.extend(reads.iter().map(|&(_, variable)| variable));
        params.retain(|&param| param != position && (used.contains(&param) || recursion.varies(workspace, param)));

        let (mut draft, name) = (Draft::default(), format!("{}_loop", workspace.stem(f)));
        let symbol = draft.declare(workspace, &name, &params, workspace.ty(recursion.call))?;
        let onward = workspace.with_argument(workspace.call(symbol, &params), 0, workspace.field(1, 1, cuts));
        let redirected = |call| workspace.replace(onward, &recursion.binding_at(workspace, call));
        let step = workspace.replace_with(step, |part| (workspace.callee(part) == Some(f)).then(|| redirected(part)));
        let halves: Binding = [front, back].into_iter().zip(workspace.leaves(workspace.field(1, 0, cuts))).collect();
        let turn = workspace.replace(workspace.computed(workspace.ite(has_turn, step, onward)), &halves);
        let body = workspace.ite(workspace.is_none(cuts), self.count.base, turn);
        draft.define(symbol, "Goes through the ways to cut a list in two.".to_owned(), body);
        let compiled = draft.compile_as_written(workspace, symbol)?;
        let actual = reads.into_iter().map(|(read, variable)| (variable, read)).chain([(cuts, all)]).collect_vec();
        Ok(workspace.replace(workspace.call(compiled, &params), &actual))
    }

    /// That the loop, from the split on, is `restated`. The induction is on the back of the split.
    fn prove(&self, workspace: &Workspace, restated: Term, lemmas: Vec<Fact>) -> Result<Option<Fact>> {
        let Sweep { ref recursion, position, front, back, .. } = *self;
        let next = workspace.cons(workspace.field(1, 0, back), workspace.empty_list(workspace.ty(back)));
        let moved = [(front, workspace.with_argument(self.joined, 1, next)), (back, workspace.field(1, 1, back))];
        let here = workspace.add(self.start, self.length);
        let at_split = |term| workspace.replace(term, &[(position, here)]);
        let appeal = |next: Binding| {
            let state = next.into_iter().filter(|&(variable, _)| variable != position);
            state.map(|(variable, update)| (variable, at_split(update))).chain(moved).collect_vec()
        };
        let appeals = recursion.appeals(workspace)?.into_iter().chain([Vec::new()]).map(appeal).unique().collect_vec();
        let general = at_split(recursion.call);
        let premise = workspace.all(&[self.facts, &[workspace.eq(self.whole, self.joined)]].concat());
        let (conclusion, measure) = (workspace.eq(general, restated), vec![workspace.size(back)]);
        Induction::on(workspace, workspace.implies(premise, conclusion), measure).prove(&appeals, |context, granted| {
            let is_last = at_split(self.count.at_most(workspace, 1));
            let skip = vec![(position, workspace.add(position, workspace.int(1)))];
            let mut facts = [granted, lemmas].concat();
            // Once the loop is over, its later calls are too.
            for next in recursion.appeals(workspace)?.into_iter().chain([skip]) {
                let call = at_split(workspace.replace(recursion.call, &next));
                let Some(unfolding) = context.branch().opened(call)? else { return Ok(None) };
                facts.push(workspace.as_implied_by(is_last, workspace.affirm(unfolding)?)?);
            }
            let prove = |context: Context, _| context.proves(conclusion, &[general], facts.clone());
            context.either_way(workspace.is_none(back), conclusion, prove)
        })
    }
}

/// The law that sets the last turn of an inner loop apart, if that is the one turn beyond the front of a split.
fn without_last_turn(workspace: &Workspace, call: Term, front_length: Term) -> Result<Option<Fact>> {
    let (f, args) = (workspace.called(call), workspace.args(call));
    let Some((counter, end)) = workspace.counted_loop(f)? else { return Ok(None) };
    let last = workspace.tidy(workspace.add(args[counter], front_length))?;
    let goes_on = |place| {
        let body = Unfolder::cautious(workspace).unfold(workspace.with_argument(call, counter, place));
        body.map(|body| workspace.recurses(f, body))
    };
    let excess = workspace.tidy(workspace.sub(args[end], last))?;
    if !workspace.is_value(excess) || !goes_on(last)? || goes_on(workspace.add(last, workspace.int(1)))? {
        return Ok(None);
    }
    let at_call = |law| workspace.instance(&law, &workspace.binding(f, &args));
    by_last_turn(workspace, f, counter, end)?.map(at_call).transpose()
}

/// The proof that a loop which skips its turns on one side of a linear test may as well start or end there.
fn narrowed(workspace: &Workspace, f: FuncId, [counter, end]: [usize; 2]) -> Result<Option<Fact>> {
    let params = workspace.parameters(f);
    let (call, mut context) = (workspace.call(f, &params), Context::folded(workspace));
    let tests = workspace.plain_tests(workspace.definition(f)?.body);
    for test in tests.into_iter().filter(|&test| !workspace.contains(test, params[end])) {
        let Some((cut, _)) = threshold(workspace, &mut context, test, params[counter])? else { continue };
        let (later_start, earlier_end) = (workspace.max(params[counter], cut), workspace.min(params[end], cut));
        for (position, limit) in [(counter, later_start), (end, earlier_end)] {
            let law = workspace.eq(call, workspace.with_argument(call, position, limit));
            if workspace.survives_tests(law)?
                && let Some(law) = workspace.prove_apart(law)?
            {
                return Ok(Some(law));
            }
        }
    }
    Ok(None)
}
