//! Restates nested loops over the positions of a list as loops over its splits, which lifting can work on.
//!
//! At the split `(front, back)` the position is `len(front)`, `take` is `front` and `drop` is `back`. An inner loop
//! runs over the splits of `front` or of `back`. Which function is which is found by testing.

use itertools::Itertools;
use specc_kernel::{Op, Term};
use specc_vm::{FuncId, Type};

use super::counting::{Recursion, Site, pruned, threshold};
use super::tupling::{lift, nests_loops};
use super::unfolder::{LAW_EFFORT, Unfolder};
use crate::auto::{Context, Induction};
use crate::logic::{Binding, Fact};
use crate::meter::{Result, refuse};
use crate::source::{Draft, Version, Workspace};

/// The laws of one type of list, as rules that move positions into it.
struct Positions {
    list: Type,
    length: FuncId,
    append: FuncId,
    splits: FuncId,
    splits_after: FuncId,
    laws: Vec<Fact>,
}

pub fn lift_over_splits(workspace: &mut Workspace, base: &Version, host: FuncId) -> Result<Option<Version>> {
    if host != base.entry || workspace.functions.is_recursive(host) {
        return Ok(None);
    }
    let (params, body) = workspace.view(host)?;
    for call in workspace.subterms_where(&[body], |call| workspace.is_loop(call)) {
        let f = workspace.callee(call).expect("it is a call");
        let Some((_, end)) = workspace.counted_loop(f)? else { continue };
        let is_length = |&part: &Term| matches!(*workspace.args(part), [list] if workspace.is_loop(part) && workspace.is_list(workspace.ty(list)));
        let Some(length) = workspace.subterms(&[workspace.args(call)[end]]).into_iter().find(is_length) else {
            continue;
        };
        // A single loop is left to `walk`, whose result serves more derivations.
        let nests = |&g: &FuncId| {
            g != f && (workspace.is_counting(g) || nests_loops(workspace, workspace.call(g, &workspace.parameters(g))))
        };
        if !workspace.functions.reachable(&[f]).iter().any(nests) {
            continue;
        }
        let Some(mut positions) = Positions::of(workspace, length, f)? else { continue };
        let domain = Context::folded(workspace).assuming((workspace.at(base.domain, host, &params), true))?;
        let is_plain = |&fact: &Term| {
            workspace
                .variables(&[fact])
                .into_iter()
                .all(|variable| workspace.ty(variable) == Type::Int && workspace.contains(call, variable))
        };
        let facts = domain.iter().flat_map(Context::assumptions).filter(is_plain).collect_vec();
        let Some(equation) = positions.restate(workspace, call, &facts)? else { continue };
        let mut draft = Draft::default();
        draft.replace(
            workspace,
            host,
            &params,
            workspace.replace(body, &[(call, workspace.operands::<2>(workspace.args(equation.left())[1])[1])]),
        );
        draft.rely_on(equation);
        let step = format!("restating: {} over the splits of the list", workspace.phrase(call)?);
        let Some(restated) = draft.commit(workspace, base, step)? else { continue };
        return lift(workspace, &restated, restated.entry);
    }
    Ok(None)
}

impl Positions {
    fn of(workspace: &mut Workspace, length: Term, root: FuncId) -> Result<Option<Positions>> {
        let list = workspace.ty(workspace.args(length)[0]);
        let [a, b, c] = [(); 3].map(|()| workspace.fresh(list));
        let (x, k) = (workspace.fresh(workspace.element_of(list).expect("it is a list")), workspace.fresh(Type::Int));
        let name = workspace.type_name(list);
        let pairs = workspace.named_type(&format!("List<({name}, {name})>"))?;
        let (joined, splits) =
            (workspace.expression("a ++ b", &[a, b], list)?, workspace.expression("prelude::splits(a)", &[a], pairs)?);
        let later = workspace.expression("prelude::splits_after(a, b)", &[a, b], pairs)?;
        let longer = workspace.expression("prelude::splits_after([c, ..a], b)", &[a, b, x], pairs)?;
        let prefixed =
            workspace.expression("prelude::with_front(c, prelude::splits_after(a, b))", &[a, b, x], pairs)?;
        let [length, append, splits, splits_after] =
            [length, joined, splits, later].map(|call| workspace.callee(call).expect("it is a call"));
        let (zero, empty) = (workspace.int(0), workspace.empty_list(list));
        let (len, join) = (|list| workspace.call(length, &[list]), |a, b| workspace.call(append, &[a, b]));
        let always = workspace.bool(true);
        let mut conjectures = vec![
            (always, len(joined), vec![workspace.add(len(a), len(b))]),
            (always, join(joined, c), vec![join(a, join(b, c))]),
            (always, join(a, empty), vec![a]),
            (always, longer, vec![prefixed]),
            (always, workspace.call(splits_after, &[empty, a]), vec![workspace.call(splits, &[a])]),
        ];
        for g in workspace.functions.reachable(&[root]) {
            let params = workspace.parameters(g);
            let place = |ty| params.iter().positions(|&param| workspace.ty(param) == ty).collect_vec();
            let (&[whole], true) = (&place(list)[..], workspace.functions.is_recursive(g) && !workspace.is_counting(g))
            else {
                continue;
            };
            for index in place(Type::Int) {
                let on = |list, position| {
                    workspace.with_argument(
                        workspace.with_argument(workspace.call(g, &params), whole, list),
                        index,
                        position,
                    )
                };
                let is_list = workspace.program()[g].result == list;
                let lists = |options: &dyn Fn() -> Vec<Term>| if is_list { options() } else { Vec::new() };
                conjectures.extend([
                    (
                        workspace.le(zero, k),
                        on(joined, workspace.add(len(a), k)),
                        [vec![on(b, k)], lists(&|| vec![join(a, on(b, k))])].concat(),
                    ),
                    (
                        workspace.lt(k, len(a)),
                        on(joined, k),
                        [vec![on(a, k)], lists(&|| vec![join(on(a, k), b)])].concat(),
                    ),
                    (workspace.le(k, len(a)), on(joined, k), lists(&|| vec![on(a, k), join(on(a, k), b)])),
                    (workspace.le(k, zero), on(a, k), lists(&|| vec![a, empty])),
                    (workspace.le(len(a), k), on(a, k), lists(&|| vec![a, empty])),
                ]);
            }
        }
        let mut positions = Positions { list, length, append, splits, splits_after, laws: Vec::new() };
        for (premise, left, rights) in conjectures {
            positions.try_law(
                workspace,
                rights.into_iter().map(|right| workspace.provided(premise, workspace.eq(left, right))),
            )?;
        }
        Ok(Some(positions).filter(|positions| positions.laws.len() > 5))
    }

    /// Keeps the first of some formulas that is proved.
    fn try_law(&mut self, workspace: &Workspace, formulas: impl IntoIterator<Item = Term>) -> Result<Option<Fact>> {
        for formula in formulas {
            if workspace.survives_tests(formula)?
                && let Some(law) = workspace.with_rules(&self.laws, || workspace.prove(formula, LAW_EFFORT))?
            {
                self.laws.push(law.clone());
                return Ok(Some(law));
            }
        }
        Ok(None)
    }

    fn simplified(&self, workspace: &Workspace, facts: &[Term], term: Term) -> Result<Term> {
        workspace.with_rules(&self.laws, || {
            match Context::folded(workspace).assuming((workspace.all(facts), true))? {
                Some(mut context) => pruned(workspace, &mut context, term),
                None => refuse("a loop takes no turn"),
            }
        })
    }

    /// The proof of `facts → call == ...`, with a loop over splits on the right.
    fn restate(&mut self, workspace: &mut Workspace, call: Term, facts: &[Term]) -> Result<Option<Fact>> {
        let f = workspace.callee(call).expect("it is a call");
        let Some((counter, end)) = workspace.counted_loop(f)? else { return Ok(None) };
        let narrowing = narrowed(workspace, f, [counter, end])?
            .map(|law| workspace.instance(&law, &workspace.binding(f, &workspace.args(call))))
            .transpose()?;
        let narrow = narrowing.as_ref().map_or(call, |law| workspace.args(law.left())[1]);
        let narrow = self.simplified(workspace, facts, narrow)?;
        let (start, limit) = (workspace.args(narrow)[counter], workspace.args(narrow)[end]);
        let lengths = workspace
            .atoms(&*workspace.polynomial(workspace.sub(limit, start))?)
            .into_iter()
            .filter(|&atom| workspace.callee(atom) == Some(self.length));
        let whole = lengths
            .map(|length| workspace.args(length)[0])
            .exactly_one()
            .ok()
            .filter(|&whole| workspace.is_variable(whole));
        let site = Site { original: narrow, call: narrow, meanings: Vec::new(), facts: facts.to_vec() };
        let Some((whole, recursion)) = whole.zip(workspace.with_rules(&self.laws, || Recursion::at(workspace, &site))?)
        else {
            return Ok(None);
        };
        let Some(count) = workspace.with_rules(&self.laws, || recursion.count(workspace))? else { return Ok(None) };

        let (position, taken) = (workspace.args(recursion.call)[counter], workspace.fresh(Type::Int));
        let [front, back] = ["front", "back"].map(|name| workspace.named_variable(name, self.list));
        let split =
            [(taken, workspace.call(self.length, &[front])), (whole, workspace.call(self.append, &[front, back]))];
        let here = |term| workspace.replace(term, &[(position, workspace.add(start, taken))]);
        let has_turn = workspace.not(here(count.at_most(workspace, 0)));
        let step = self.simplified(
            workspace,
            &[facts, &[workspace.le(workspace.int(0), taken), has_turn]].concat(),
            here(count.step),
        )?;
        // What does not move with the position keeps the whole list.
        let step = workspace.transform(step, |part| {
            let is_moving = |&arg: &Term| workspace.ty(arg) == Type::Int && workspace.contains(arg, taken);
            let is_indexed =
                workspace.callee(part).is_some_and(|g| g != f) && workspace.args(part).iter().any(is_moving);
            Ok(if is_indexed { workspace.replace(part, &split) } else { part })
        })?;
        let has_turn = self.simplified(workspace, facts, workspace.replace(has_turn, &split))?;
        let inside = [facts, &[has_turn]].concat();
        let mut step = self.simplified(workspace, &inside, workspace.replace(step, &split[..1]))?;
        let mut lemmas = Vec::new();
        let is_inner = |part| workspace.callee(part).is_some_and(|g| g != f && workspace.is_counting(g));
        let is_summed = |inner| {
            let is_sum = |part| {
                workspace.is_flat(workspace.ty(part)) && workspace.callee(part) != Some(f) && workspace.is_loop(part)
            };
            workspace.any_subterm(step, |part| {
                is_sum(part) && workspace.contains(part, inner) && !workspace.recurses(f, part)
            })
        };
        for inner in workspace.subterms_where(&[step], |part| is_inner(part) && is_summed(part)) {
            if let Some(law) = without_last_turn(workspace, inner, split[0].1)? {
                let [_, peeled] = workspace.operands(law.left());
                step = self.simplified(workspace, &inside, workspace.replace(step, &[(inner, peeled)]))?;
                lemmas.push(law);
            }
        }
        let is_inner = |part| workspace.callee(part).is_some_and(|g| g != f && workspace.is_counting(g));
        for inner in workspace.subterms_where(&[step], is_inner) {
            let Some(lemma) = self.restate(workspace, inner, &inside)? else { return Ok(None) };
            let restated = workspace.args(workspace.args(lemma.left())[1])[1];
            step = workspace.replace(step, &[(inner, workspace.replace(restated, &[(split[1].1, whole)]))]);
            lemmas.push(lemma);
        }
        // What an outer loop reads from the list that it has cut is passed in, so that it can be read from the whole.
        let is_outer_read = |part| {
            let is_joined = |&arg: &Term| workspace.callee(arg) == Some(self.append);
            workspace.is_loop(part)
                && workspace.is_flat(workspace.ty(part))
                && workspace.args(part).iter().any(is_joined)
                && !workspace
                    .variables(&[part])
                    .iter()
                    .any(|&v| [front, back].contains(&v) || recursion.varies(workspace, v))
        };
        let reads = workspace.subterms_where(&[step], is_outer_read);
        let reads: Binding =
            reads.into_iter().map(|read| (read, workspace.named_variable("outer", workspace.ty(read)))).collect();
        let step = workspace.replace(step, &reads);

        let all = workspace.call(self.splits_after, &[front, back]);
        let cuts = workspace.named_variable("cuts", workspace.ty(all));
        let goes_on = |part| (workspace.callee(part) == Some(f)).then(|| recursion.binding_at(workspace, part));
        let hollow = workspace.replace_with(step, |part| goes_on(part).map(|_| workspace.fresh(workspace.ty(part))));
        let updates = workspace
            .subterms(&[step])
            .into_iter()
            .filter_map(goes_on)
            .flatten()
            .filter(|(variable, _)| *variable != position);
        let used =
            workspace.variables(&updates.map(|(_, update)| update).chain([hollow, has_turn, count.base]).collect_vec());
        let mut params = workspace.variables(&[cuts, recursion.call]);
        params.extend(reads.iter().map(|&(_, variable)| variable));
        params.retain(|&variable| {
            variable == cuts
                || (variable != position && (used.contains(&variable) || recursion.varies(workspace, variable)))
        });
        let (mut draft, name, ty) = (Draft::default(), format!("{}_loop", workspace.stem(f)), workspace.ty(call));
        let symbol = draft.declare(workspace, &name, &params, ty)?;
        let onward = workspace.with_argument(workspace.call(symbol, &params), 0, workspace.field(1, 1, cuts));
        let step = workspace.replace_with(step, |part| {
            (workspace.callee(part) == Some(f))
                .then(|| workspace.replace(onward, &recursion.binding_at(workspace, part)))
        });
        let halves: Binding = [front, back].into_iter().zip(workspace.leaves(workspace.field(1, 0, cuts))).collect();
        let turn = workspace.replace(workspace.computed(workspace.ite(has_turn, step, onward)), &halves);
        draft.define(
            symbol,
            "Goes through the ways to cut a list in two.".to_owned(),
            workspace.ite(workspace.is_none(cuts), count.base, turn),
        );
        let compiled = draft.compile_as_written(workspace, symbol)?;
        let reads: Binding = reads.into_iter().map(|(read, variable)| (variable, read)).collect();
        let over =
            |cuts| workspace.with_argument(workspace.replace(workspace.call(compiled, &params), &reads), 0, cuts);

        let empty = workspace.empty_list(self.list);
        let Type::Data(id) = self.list else { return Ok(None) };
        let moved = [
            (
                front,
                workspace.call(
                    self.append,
                    &[front, workspace.apply(Op::Construct(id, 1), &[workspace.field(1, 0, back), empty])],
                ),
            ),
            (back, workspace.field(1, 1, back)),
        ];
        let at_split = [(position, workspace.add(start, split[0].1))];
        let appeal = |next: Binding| {
            let state = next
                .into_iter()
                .filter(|(variable, _)| *variable != position)
                .map(|(variable, update)| (variable, workspace.replace(update, &at_split)));
            state.chain(moved).collect_vec()
        };
        let appeals =
            recursion.appeals(workspace)?.into_iter().map(appeal).chain([moved.to_vec()]).unique().collect_vec();
        let (general, premise) = (
            workspace.replace(recursion.call, &at_split),
            workspace.all(&[facts, &[workspace.eq(whole, split[1].1)]].concat()),
        );
        let (conclusion, measure) = (workspace.eq(general, over(all)), vec![workspace.apply(Op::Size, &[back])]);
        let goal = workspace.eq(call, workspace.replace(over(workspace.call(self.splits, &[whole])), &recursion.start));
        let proof = workspace.with_rules(&self.laws, || {
            let lemma = Induction { premise, conclusion, measure, appeals: &appeals }.prove(
                workspace,
                |context, granted| {
                    let ends = [count.at_most(workspace, 0), count.at_most(workspace, 1)]
                        .map(|test| workspace.replace(test, &at_split));
                    let later = recursion
                        .appeals(workspace)?
                        .into_iter()
                        .chain([vec![(position, workspace.add(position, workspace.int(1)))]]);
                    let mut facts = [granted, lemmas].concat();
                    // Once the loop is over, its later calls are too.
                    for next in later {
                        let call = workspace.replace(workspace.replace(recursion.call, &next), &at_split);
                        let Some(unfolding) = context.branch().opened(call)? else { return Ok(None) };
                        facts.push(workspace.as_implied_by(ends[1], workspace.affirm(unfolding)?)?);
                    }
                    context.either_way(workspace.is_none(back), conclusion, |context, _| {
                        context.proves(conclusion, &[general], facts.clone())
                    })
                },
            )?;
            let Some(lemma) = lemma else { return Ok(None) };
            let first =
                workspace.instance(&lemma, &[&recursion.start[..], &[(front, empty), (back, whole)]].concat())?;
            Context::folded(workspace).proves(
                workspace.implies(workspace.all(facts), goal),
                &[],
                [first].into_iter().chain(narrowing).collect(),
            )
        })?;
        Ok(proof)
    }
}

/// The law that sets the last turn of an inner loop apart, if that is the one turn beyond the front of a split.
fn without_last_turn(workspace: &Workspace, call: Term, front_length: Term) -> Result<Option<Fact>> {
    let (f, args) = (workspace.callee(call).expect("it is a call"), workspace.args(call));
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
    workspace
        .by_last_turn(f, counter, end)?
        .map(|law| workspace.instance(&law, &workspace.binding(f, &args)))
        .transpose()
}

/// The proof that a loop which skips its turns on one side of a linear test may as well start or end there.
fn narrowed(workspace: &Workspace, f: FuncId, [counter, end]: [usize; 2]) -> Result<Option<Fact>> {
    let params = workspace.parameters(f);
    let (call, mut context) = (workspace.call(f, &params), Context::folded(workspace));
    for test in workspace
        .plain_tests(workspace.definition(f)?.body)
        .into_iter()
        .filter(|&test| !workspace.contains(test, params[end]))
    {
        let Some((cut, _)) = threshold(workspace, &mut context, test, params[counter])? else { continue };
        for (position, limit) in
            [(counter, workspace.max(params[counter], cut)), (end, workspace.min(params[end], cut))]
        {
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
