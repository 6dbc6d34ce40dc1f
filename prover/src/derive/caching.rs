//! Finite differencing: a loop carries the costly terms that it needs as parameters, and updates them as it goes.
//!
//! That hoists what never changes, summarises an accumulator that is only read through such terms, and keeps a list
//! that grows at its end in reverse.

use specc_kernel::{Op, Term};
use specc_lang::Syntax;
use specc_vm::{FuncId, Type};

use super::tuple::MAX_COMPONENTS;
use super::unfolder::Unfolder;
use crate::auto::Advice;
use crate::meter::Result;
use crate::source::{Draft, Version, Workspace};

/// A term over the old parameters that becomes a parameter.
struct Slot {
    meaning: Term,
    variable: Term,
    /// Its value at each recursive call, over the variables of the slots.
    updates: Vec<Term>,
}

struct Caching {
    host: FuncId,
    params: Vec<Term>,
    calls: Vec<Term>,
    slots: Vec<Slot>,
    /// Terms that no cheap update was found for.
    hopeless: Vec<Term>,
}

pub fn cache(workspace: &mut Workspace, base: &Version, host: FuncId) -> Result<Option<Version>> {
    if workspace.functions.group(host).len() != 1 {
        return Ok(None);
    }
    let (params, body) = workspace.view(host)?;
    // Records come apart, so that their parts can be treated separately.
    let body = Unfolder::cautious(workspace)
        .normalise(workspace.replace_with(body, |part| params.contains(&part).then(|| opened(workspace, part))))?;
    let calls = workspace.subterms_where(&[body], |part| workspace.callee(part) == Some(host));
    let mut caching = Caching { host, params, calls, slots: Vec::new(), hopeless: Vec::new() };
    let (plain, mut body) = loop {
        let parts: Vec<Term> = caching.params.iter().flat_map(|&param| workspace.record_parts(param)).collect();
        caching.slots.clear();
        for &part in &parts {
            caching.slot_for(workspace, part);
        }
        caching.in_step(workspace, body);
        match caching.close(workspace)? {
            Some(hopeless) => caching.hopeless.push(hopeless),
            // Now the base cases can use every slot too.
            None => break (parts.len(), caching.in_step(workspace, body)),
        }
    };
    let mut draft = Draft::default();
    let mut gains: Vec<String> = Vec::new();
    for index in caching.live(workspace, body) {
        if index >= plain {
            gains.push(workspace.phrase(caching.slots[index].meaning)?);
        } else if let Some(reversed) = caching.reverse(workspace, &mut draft, index, body)? {
            gains.push(format!("{} in reverse", workspace.phrase(caching.slots[index].meaning)?));
            body = reversed;
        }
    }
    // A list that grows at each turn and is never read needs no keeping.
    let live = caching.live(workspace, body);
    let is_dropped = |index: usize| {
        !live.contains(&index) && caching.slots[index].updates.iter().any(|&update| workspace.is_loop(update))
    };
    if gains.is_empty() && (0..plain).any(is_dropped) {
        gains.push("only what it reads".to_owned());
    }
    if gains.is_empty() {
        return Ok(None);
    }
    caching.propose(workspace, &mut draft, body)?;
    draft.commit(workspace, base, format!("running values: the loop keeps {}", gains.join(", ")))
}

fn opened(workspace: &Workspace, term: Term) -> Term {
    match workspace.ty(term) {
        ty @ Type::Data(id) if workspace.is_record(ty) => {
            let fields: Vec<Term> =
                workspace.args(workspace.rebuilt(id, 0, term)).iter().map(|&field| opened(workspace, field)).collect();
            workspace.apply(Op::Construct(id, 0), &fields)
        }
        _ => term,
    }
}

impl Caching {
    fn slot_for(&mut self, workspace: &Workspace, meaning: Term) -> Term {
        if let Some(slot) = self.slots.iter().find(|slot| slot.meaning == meaning) {
            return slot.variable;
        }
        let name = match workspace.is_loop(meaning) {
            true => format!("{}_so_far", workspace.gist(meaning)),
            false => workspace.gist(meaning),
        };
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
        workspace.replace_with(term, |part| {
            if self.calls.contains(&part) {
                return Some(part);
            }
            let deserves_one = adds_slots
                && workspace.is_loop(part)
                && !self.hopeless.contains(&part)
                && !workspace.recurses(self.host, part)
                && !workspace.any_subterm(part, |inner| {
                    matches!(workspace.op(inner), Op::Field(..))
                        && !workspace.is_record(workspace.ty(workspace.args(inner)[0]))
                });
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
                    update = unfolder.approach(update, meaning)?;
                }
                let known = self.slots.len();
                let update = self.over_slots(workspace, update, true);
                let is_alike = |part| workspace.is_loop(meaning) && workspace.op(part) == workspace.op(meaning);
                let is_endless = self.slots[known..].iter().any(|slot| {
                    is_alike(slot.meaning) && workspace.weight(slot.meaning).size > workspace.weight(meaning).size + 2
                });
                if workspace.any_subterm(
                    workspace.replace_with(update, |part| {
                        self.calls.contains(&part).then(|| workspace.fresh(workspace.ty(part)))
                    }),
                    is_alike,
                ) || is_endless
                {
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
        let mut terms = vec![body];
        let mut live: Vec<usize> = Vec::new();
        loop {
            let used = workspace.variables(&terms);
            let Some(index) = (0..self.slots.len())
                .find(|index| !live.contains(index) && used.contains(&self.slots[*index].variable))
            else {
                live.sort_unstable();
                return live;
            };
            live.push(index);
            terms.extend(&self.slots[index].updates);
        }
    }

    /// Keeps a list in reverse if the loop only appends to it. Returns the body over the changed slot.
    fn reverse(
        &mut self,
        workspace: &mut Workspace,
        draft: &mut Draft,
        index: usize,
        body: Term,
    ) -> Result<Option<Term>> {
        let Slot { meaning, variable: list, .. } = self.slots[index];
        let is_append = |term| workspace.callee(term).is_some_and(|f| workspace.origin(f).syntax == Syntax::Append);
        let appends = workspace
            .subterms_where(&self.slots[index].updates, |term| is_append(term) && workspace.args(term)[0] == list);
        let others = self
            .live(workspace, body)
            .into_iter()
            .filter(|&other| other != index)
            .flat_map(|other| &self.slots[other].updates);
        if appends.is_empty()
            || workspace.variables(&others.copied().collect::<Vec<_>>()).contains(&list)
            || self.reads_in_step(workspace, body, list)
        {
            return Ok(None);
        }
        let (ty, append) = (workspace.ty(list), workspace.callee(appends[0]).expect("it is a call"));
        let [a, b, c] = [(); 3].map(|()| workspace.fresh(ty));
        let onto = workspace.expression("prelude::reverse_onto(a, b)", &[a, b], ty)?;
        let onto = |x, y| workspace.apply(workspace.op(onto), &[x, y]);
        let empty = workspace.empty_list(ty);
        let reversed = workspace.named_variable(&format!("{}_reversed", workspace.variable_name(list)), ty);
        let mut updates = Vec::new();
        for &update in &self.slots[index].updates {
            let update = prepended(workspace, update, (list, reversed), append, &onto);
            if workspace.contains(update, list) {
                return Ok(None);
            }
            updates.push(Unfolder::cautious(workspace).normalise(update)?);
        }
        draft.claim(vec![workspace.eq(workspace.call(append, &[a, empty]), a)]);
        draft.claim(vec![workspace.eq(onto(workspace.call(append, &[a, b]), c), onto(b, onto(a, c)))]);
        draft.claim(vec![workspace.eq(onto(onto(a, b), c), onto(b, workspace.call(append, &[a, c])))]);
        self.slots[index] = Slot { meaning: onto(meaning, empty), variable: reversed, updates };
        Ok(Some(workspace.replace(body, &[(list, onto(reversed, empty))])))
    }

    fn reads_in_step(&self, workspace: &Workspace, body: Term, variable: Term) -> bool {
        workspace.recurses(self.host, body)
            && workspace.contains(body, variable)
            && workspace.as_ite(body).is_none_or(|[test, then, otherwise]| {
                workspace.contains(test, variable)
                    || [then, otherwise].iter().any(|&branch| self.reads_in_step(workspace, branch, variable))
            })
    }

    fn propose(&self, workspace: &mut Workspace, draft: &mut Draft, body: Term) -> Result<()> {
        let slots: Vec<&Slot> = self.live(workspace, body).into_iter().map(|index| &self.slots[index]).collect();
        let (meanings, variables): (Vec<Term>, Vec<Term>) =
            slots.iter().map(|slot| (slot.meaning, slot.variable)).unzip();
        let symbol = draft.declare(
            workspace,
            &format!("{}_running", workspace.stem(self.host)),
            &variables,
            workspace.ty(body),
        )?;
        // A call inside the arguments of another comes first.
        let mut calls: Vec<(Term, Term)> = Vec::new();
        for (index, &call) in self.calls.iter().enumerate() {
            let args: Vec<Term> = slots.iter().map(|slot| workspace.replace(slot.updates[index], &calls)).collect();
            calls.push((call, workspace.call(symbol, &args)));
        }
        let mut comment = Vec::new();
        for slot in slots.iter().filter(|slot| workspace.is_loop(slot.meaning)) {
            comment.push(format!("{} is {}.", workspace.variable_name(slot.variable), workspace.phrase(slot.meaning)?));
        }
        draft.define(symbol, comment.join("\n"), workspace.replace(body, &calls));

        let domain = workspace.at(workspace.domain_of(self.host)?, self.host, &self.params);
        let renamed =
            workspace.replace(domain, &meanings.iter().copied().zip(variables.iter().copied()).collect::<Vec<_>>());
        let is_expressible = workspace.variables(&[renamed]).iter().all(|variable| variables.contains(variable));
        draft.advise(symbol, Advice { domain: is_expressible.then_some(renamed), measure: Vec::new() });
        let start = workspace.call(symbol, &meanings);
        draft.claim(vec![workspace.provided(domain, workspace.eq(workspace.call(self.host, &self.params), start))]);
        draft.replace(workspace, self.host, &self.params, start);
        Ok(())
    }
}

/// The reverse of a term that appends to `list`, given the reverse of `list`.
fn prepended(
    workspace: &Workspace,
    term: Term,
    (list, reversed): (Term, Term),
    append: FuncId,
    onto: &dyn Fn(Term, Term) -> Term,
) -> Term {
    let inner = |part| prepended(workspace, part, (list, reversed), append, onto);
    match (workspace.op(term), &*workspace.args(term)) {
        _ if term == list => reversed,
        (Op::Ite, &[test, then, otherwise]) => workspace.ite(test, inner(then), inner(otherwise)),
        (Op::Value(f), &[front, back]) if f == append => onto(back, inner(front)),
        _ => onto(term, workspace.empty_list(workspace.ty(term))),
    }
}
