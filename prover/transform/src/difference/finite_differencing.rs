//! Finite differencing: a loop carries the costly terms that it needs as parameters, and updates them as it goes.
//!
//! ```text
//! before  f([x, ..rest], seen) = [x - sum(seen), ..f(rest, seen ++ [x])]
//! after   f([x, ..rest], total) = [x - total, ..f(rest, x + total)]
//! ```
//!
//! That also hoists what never changes, and keeps a list that grows at its end in reverse. A term is not carried if it
//! reads the current element, or if its update calls the same function again.

use itertools::Itertools;
use specc_kernel::{Op, Term};
use specc_lang::Syntax;
use specc_logic::{Binding, Result};
use specc_loops::approach;
use specc_program::Decline::{Needs, NoUpdate};
use specc_program::{Draft, Outcome, Unfolder, Version, Workspace};
use specc_solver::Advice;
use specc_vm::FuncId;

use crate::Transformation;
use crate::tuple::MAX_COMPONENTS;

/// A term over the old parameters that becomes a parameter.
struct Slot {
    meaning: Term,
    variable: Term,
    /// Its value at each recursive call, over the variables of the slots.
    updates: Vec<Term>,
}

struct Differencer {
    host: FuncId,
    params: Vec<Term>,
    calls: Vec<Term>,
    slots: Vec<Slot>,
    /// Terms that no cheap update was found for.
    hopeless: Vec<Term>,
    draft: Draft,
}

pub struct FiniteDifferencing;

impl Transformation for FiniteDifferencing {
    const NAME: &str = "finite differencing";

    fn propose(workspace: &mut Workspace, base: &Version, host: FuncId) -> Outcome<Version> {
        Needs("a loop without mutual recursion").unless(workspace.functions.group(host).len() == 1)?;
        let (params, body) = workspace.view(host)?;
        // Records come apart, so that their parts can be treated separately.
        let records = params.iter().map(|&param| Ok((param, workspace.unpacked(param)?.term)));
        let opened = workspace.replace(body, &records.collect::<Result<Binding>>()?);
        let opened = Unfolder::cautious(workspace).normalise(opened)?;
        let calls = workspace.subterms_where(&[opened], |part| workspace.callee(part) == Some(host));
        let parts = params.iter().flat_map(|&param| workspace.record_parts(param)).collect_vec();
        let (draft, mut gains) = (Draft::default(), Vec::new());
        let mut differencer = Differencer { host, params, calls, slots: Vec::new(), hopeless: Vec::new(), draft };
        let mut body = differencer.choose_slots(workspace, &parts, opened)?;
        for index in differencer.live(workspace, body) {
            if index >= parts.len() {
                gains.push(workspace.phrase(differencer.slots[index].meaning)?);
            } else if let Some(reversed) = differencer.reverse(workspace, index, body)? {
                gains.push(format!("{} in reverse", workspace.phrase(differencer.slots[index].meaning)?));
                body = reversed;
            }
        }
        if gains.is_empty() {
            // A list that grows at each turn and is never read needs no keeping.
            let live = differencer.live(workspace, body);
            let dropped = (0..parts.len()).filter(|index| !live.contains(index));
            if !dropped.flat_map(|index| &differencer.slots[index].updates).any(|&update| workspace.is_loop(update)) {
                let costly = differencer.hopeless.into_iter().find(|&term| workspace.contains(opened, term));
                return Err(costly.map_or(Needs("a costly value that does not read the current element"), NoUpdate));
            }
            gains.push("only what it reads".to_owned());
        }
        let step = format!("finite differencing: the loop keeps {}", gains.join(", "));
        differencer.define(workspace, body)?.commit(workspace, base, step)
    }
}

impl Differencer {
    /// Gives a slot to each of the parts, and to each costly term that has an update. Returns the body over them.
    fn choose_slots(&mut self, workspace: &Workspace, parts: &[Term], body: Term) -> Result<Term> {
        loop {
            self.slots.clear();
            for &part in parts {
                self.slot_for(workspace, part);
            }
            self.in_step(workspace, body);
            match self.close(workspace)? {
                Some(hopeless) => self.hopeless.push(hopeless),
                // The base cases can use every slot too.
                None => return Ok(self.in_step(workspace, body)),
            }
        }
    }

    fn slot_for(&mut self, workspace: &Workspace, meaning: Term) -> Term {
        if let Some(slot) = self.slots.iter().find(|slot| slot.meaning == meaning) {
            return slot.variable;
        }
        let name = workspace.gist(meaning) + if workspace.is_loop(meaning) { "_so_far" } else { "" };
        let variable = workspace.named_variable(&name, workspace.ty(meaning));
        self.slots.push(Slot { meaning, variable, updates: Vec::new() });
        variable
    }

    /// Rewrites the body over the slots, leaving the recursive calls as they are. What only a base case computes is
    /// computed once anyway, and gets no slot of its own.
    fn in_step(&mut self, workspace: &Workspace, body: Term) -> Term {
        match workspace.as_ite(body) {
            _ if !workspace.recurses(self.host, body) => self.over_slots(workspace, body, false),
            Some([test, then, otherwise]) if workspace.weight(body).size < 1_000 => {
                let test = self.over_slots(workspace, test, true);
                workspace.ite(test, self.in_step(workspace, then), self.in_step(workspace, otherwise))
            }
            _ => self.over_slots(workspace, body, true),
        }
    }

    fn over_slots(&mut self, workspace: &Workspace, term: Term, adds_slots: bool) -> Term {
        let looks_inside = |part| {
            matches!(workspace.op(part), Op::Field(..)) && !workspace.is_record(workspace.ty(workspace.args(part)[0]))
        };
        workspace.replace_with(term, |part| {
            if self.calls.contains(&part) {
                return Some(part);
            }
            let deserves_one = adds_slots
                && workspace.is_loop(part)
                && !self.hopeless.contains(&part)
                && !workspace.recurses(self.host, part)
                && !workspace.any_subterm(part, looks_inside);
            (deserves_one || self.slots.iter().any(|slot| slot.meaning == part)).then(|| self.slot_for(workspace, part))
        })
    }

    /// Finds the updates of all slots, adding the slots that those need. Returns a slot that has none.
    fn close(&mut self, workspace: &Workspace) -> Result<Option<Term>> {
        let (mut next, first_costly) = (0, self.slots.iter().position(|slot| workspace.is_loop(slot.meaning)));
        while let Some(meaning) = self.slots.get(next).map(|slot| slot.meaning) {
            for call in self.calls.clone() {
                let binding: Vec<_> = self.params.iter().copied().zip(workspace.args(call).iter().copied()).collect();
                let mut unfolder = Unfolder::cautious(workspace);
                let mut update = unfolder.normalise(workspace.replace(meaning, &binding))?;
                if workspace.is_loop(meaning) && !self.slots.iter().any(|slot| slot.meaning == update) {
                    update = approach(&mut unfolder, update, meaning)?;
                }
                let known = self.slots.len();
                let update = self.over_slots(workspace, update, true);
                let is_alike = |part| workspace.is_loop(meaning) && workspace.op(part) == workspace.op(meaning);
                let limit = workspace.weight(meaning).size + 2;
                let outgrows = |slot: &Slot| is_alike(slot.meaning) && workspace.weight(slot.meaning).size > limit;
                let is_endless = self.slots[known..].iter().any(outgrows);
                let blank = |part| self.calls.contains(&part).then(|| workspace.fresh(workspace.ty(part)));
                if is_endless || workspace.any_subterm(workspace.replace_with(update, blank), is_alike) {
                    return Ok(Some(meaning));
                }
                self.slots[next].updates.push(update);
            }
            if self.slots.len() > self.params.len() + 2 * MAX_COMPONENTS {
                return Ok(Some(self.slots[first_costly.unwrap_or(next)].meaning));
            }
            next += 1;
        }
        Ok(None)
    }

    /// The slots that the result depends on.
    fn live(&self, workspace: &Workspace, body: Term) -> Vec<usize> {
        let (mut terms, mut live) = (vec![body], Vec::new());
        loop {
            let used = workspace.variables(&terms);
            let is_new = |index: &usize| !live.contains(index) && used.contains(&self.slots[*index].variable);
            let Some(index) = (0..self.slots.len()).find(is_new) else { return live.into_iter().sorted().collect() };
            live.push(index);
            terms.extend(&self.slots[index].updates);
        }
    }

    /// Keeps a list in reverse if the loop only appends to it. Returns the body over the changed slot.
    fn reverse(&mut self, workspace: &mut Workspace, index: usize, body: Term) -> Result<Option<Term>> {
        let Slot { meaning, variable: list, .. } = self.slots[index];
        let is_append = |term| workspace.callee(term).is_some_and(|f| workspace.origin(f).syntax == Syntax::Append);
        let extends = |term| is_append(term) && workspace.args(term)[0] == list;
        let appends = workspace.subterms_where(&self.slots[index].updates, extends);
        let others = self.live(workspace, body).into_iter().filter(|&other| other != index);
        let others = others.flat_map(|other| self.slots[other].updates.clone()).collect_vec();
        let is_read = || workspace.variables(&others).contains(&list) || self.reads_in_step(workspace, body, list);
        if appends.is_empty() || is_read() {
            return Ok(None);
        }
        let (ty, append) = (workspace.ty(list), workspace.called(appends[0]));
        let [a, b, c] = [(); 3].map(|()| workspace.fresh(ty));
        let reversal = workspace.expression("prelude::reverse_onto(a, b)", &[a, b], ty)?;
        let (onto, empty) = (|x, y| workspace.apply(workspace.op(reversal), &[x, y]), workspace.empty_list(ty));
        let reversed = workspace.named_variable(&format!("{}_reversed", workspace.variable_name(list)), ty);
        let mut updates = Vec::new();
        for &update in &self.slots[index].updates {
            let update = prepended(workspace, update, (list, reversed), [Op::Value(append), workspace.op(reversal)]);
            if workspace.contains(update, list) {
                return Ok(None);
            }
            updates.push(Unfolder::cautious(workspace).normalise(update)?);
        }
        self.draft.claim(vec![workspace.eq(workspace.call(append, &[a, empty]), a)]);
        self.draft.claim(vec![workspace.eq(onto(workspace.call(append, &[a, b]), c), onto(b, onto(a, c)))]);
        self.draft.claim(vec![workspace.eq(onto(onto(a, b), c), onto(b, workspace.call(append, &[a, c])))]);
        self.slots[index] = Slot { meaning: onto(meaning, empty), variable: reversed, updates };
        Ok(Some(workspace.replace(body, &[(list, onto(reversed, empty))])))
    }

    fn reads_in_step(&self, workspace: &Workspace, body: Term, variable: Term) -> bool {
        let has_it = |term| workspace.contains(term, variable);
        let reads = |branch| self.reads_in_step(workspace, branch, variable);
        let is_read = |[test, then, otherwise]: [Term; 3]| has_it(test) || reads(then) || reads(otherwise);
        workspace.recurses(self.host, body) && has_it(body) && workspace.as_ite(body).is_none_or(is_read)
    }

    fn define(self, workspace: &mut Workspace, body: Term) -> Result<Draft> {
        let slots: Vec<&Slot> = self.live(workspace, body).into_iter().map(|index| &self.slots[index]).collect();
        let renaming: Binding = slots.iter().map(|slot| (slot.meaning, slot.variable)).collect();
        let (meanings, variables): (Vec<Term>, Vec<Term>) = renaming.iter().copied().unzip();
        let (mut draft, name) = (self.draft, format!("{}_running", workspace.stem(self.host)));
        let symbol = draft.declare(workspace, &name, &variables, workspace.ty(body))?;
        // A call inside the arguments of another comes first.
        let mut calls = Binding::new();
        for (index, &call) in self.calls.iter().enumerate() {
            let args: Vec<Term> = slots.iter().map(|slot| workspace.replace(slot.updates[index], &calls)).collect();
            calls.push((call, workspace.call(symbol, &args)));
        }
        let mut comment = Vec::new();
        for slot in slots.iter().filter(|slot| workspace.is_loop(slot.meaning)) {
            comment.push(format!("{} is {}.", workspace.variable_name(slot.variable), workspace.phrase(slot.meaning)?));
        }
        draft.define(symbol, comment.join("\n"), workspace.replace(body, &calls));

        let own = workspace.call(self.host, &self.params);
        let domain = workspace.domain_at(own)?;
        let renamed = workspace.replace(domain, &renaming);
        let is_expressible = workspace.variables(&[renamed]).iter().all(|variable| variables.contains(variable));
        draft.advise(symbol, Advice { domain: is_expressible.then_some(renamed), measure: Vec::new() });
        let start = workspace.call(symbol, &meanings);
        draft.claim(vec![workspace.provided(domain, workspace.eq(own, start))]);
        draft.replace(workspace, self.host, &self.params, start);
        Ok(draft)
    }
}

/// The reverse of a term that appends to `list`, given the reverse of `list`.
fn prepended(workspace: &Workspace, term: Term, (list, reversed): (Term, Term), [append, onto]: [Op; 2]) -> Term {
    let inner = |part| prepended(workspace, part, (list, reversed), [append, onto]);
    match (workspace.op(term), &*workspace.args(term)) {
        _ if term == list => reversed,
        (Op::Ite, &[test, then, otherwise]) => workspace.ite(test, inner(then), inner(otherwise)),
        (op, &[front, back]) if op == append => workspace.apply(onto, &[back, inner(front)]),
        _ => workspace.apply(onto, &[term, workspace.empty_list(workspace.ty(term))]),
    }
}
