//! Turns the body of the recursion into that of a cell, in which each recursive call is a look-up.

use itertools::Itertools;
use specc_kernel::Term;
use specc_vm::FuncId;

use super::calls::{is_impossible, operands_with_facts};
use super::carried::{Carried, selection_tests};
use super::layout::Storage;
use super::model::{blank, guarded};
use super::writer::{Routine, Writer};
use crate::contracts::Meaning;
use crate::meter::{Result, refuse};

/// Where a term stands.
#[derive(Clone)]
pub struct Scope {
    pub facts: Vec<Term>,
    /// What needs fewer loops than this around it is worked out further out.
    pub stage: usize,
    /// Whether the table is finished.
    is_outside: bool,
    /// The helper whose body it is in.
    helper: Option<FuncId>,
}

impl Scope {
    pub fn inside(facts: Vec<Term>, stage: usize) -> Scope {
        Scope { facts, stage, is_outside: false, helper: None }
    }

    pub fn outside(facts: Vec<Term>) -> Scope {
        Scope { facts, stage: 1, is_outside: true, helper: None }
    }

    fn knowing(&self, facts: impl IntoIterator<Item = Term>) -> Scope {
        Scope { facts: self.facts.iter().copied().chain(facts).collect(), ..*self }
    }
}

impl Writer<'_, '_> {
    pub fn translate(&mut self, term: Term, scope: &Scope) -> Result<Term> {
        let (workspace, members) = (&*self.workspace, &self.recursion.members);
        workspace.tick(100)?;
        if !workspace.any_subterm(term, |part| workspace.is_loop(part)) {
            return Ok(term);
        }
        if members.is_call(workspace, term) {
            return self.look_up(term, scope);
        }
        if members.is_reached_by(workspace, term) && workspace.callee(term) != scope.helper {
            return self.helper_call(term, scope);
        }
        if workspace.is_loop(term)
            && !members.occur_in(workspace, term)
            && let Some(cheaper) = self.cheaper(term, scope)?
        {
            return Ok(cheaper);
        }
        let operands = operands_with_facts(self.workspace, term).into_iter();
        let operands = operands.map(|(part, fact)| self.translate(part, &scope.knowing(fact)));
        let operands = operands.collect::<Result<Vec<Term>>>()?;
        Ok(self.workspace.apply(self.workspace.op(term), &operands))
    }

    /// The call that works out a part of the present cell.
    pub fn cell_call(&mut self, index: usize) -> Result<Term> {
        match self.cells.get(&index) {
            Some(&Some(call)) => return Ok(call),
            Some(None) => return refuse("the parts of a cell ask for one another"),
            None => self.cells.insert(index, None),
        };
        let (part, depth) = (&self.recursion.parts[index], self.layout.levels.len());
        let given = self.layout.facts(self.workspace, self.recursion, depth);
        let given = [&given[..], &part.domain, &self.layout.cones].concat();
        let body = self.translate(part.body, &Scope::inside(given.clone(), depth))?;
        let routine = Routine {
            name: format!("{}_cell", self.stem_of(part.call)),
            comment: format!("{}, from the cells that are already filled.", self.workspace.phrase(part.call)?),
            leading: Vec::new(),
            given,
            meaning: Meaning::Follows(part.call),
            turns: None,
        };
        let call = self.add(routine, &self.workspace.variables(&[body]), self.workspace.ty(body), |_, _| Ok(body))?;
        self.cells.insert(index, Some(call));
        Ok(call)
    }

    fn stem_of(&self, call: Term) -> &str {
        self.workspace.stem(self.workspace.callee(call).expect("it is a call"))
    }

    /// The call that works out a part at a place beyond the table, where it does not recurse.
    fn base_call(&mut self, index: usize, target: &[Term], scope: &Scope) -> Result<Term> {
        let (recursion, part) = (self.recursion, &self.recursion.parts[index]);
        if !self.bases.contains_key(&index) {
            let Some((stops, value)) = part.base_case else { return refuse("a call may leave the table") };
            let workspace = &*self.workspace;
            let renamed =
                |&variable: &Term| workspace.named_variable(&workspace.variable_name(variable), workspace.ty(variable));
            let place = recursion.coordinates.iter().map(renamed).collect_vec();
            let suffixes = self.layout.levels.iter().flat_map(|level| level.axis.invariants.clone());
            let facts =
                suffixes.chain(part.domain.clone()).chain([stops]).map(|fact| recursion.at(workspace, fact, &place));
            let given = recursion.given.iter().copied().chain(facts).collect_vec();
            let [value, meaning] = [value, part.call].map(|term| recursion.at(workspace, term, &place));
            let body = self.translate(value, &Scope::outside(given.clone()))?;
            let routine = Routine {
                name: format!("{}_base", self.stem_of(part.call)),
                comment: format!("{} beyond the table, where it does not recurse.", self.workspace.phrase(meaning)?),
                leading: place.clone(),
                given,
                meaning: Meaning::Follows(meaning),
                turns: None,
            };
            let call =
                self.add(routine, &self.workspace.variables(&[body]), self.workspace.ty(body), |_, _| Ok(body))?;
            self.bases.insert(index, (call, place));
        }
        let (call, place) = self.bases[&index].clone();
        let target = target.iter().map(|&place| self.translate(place, scope)).collect::<Result<Vec<Term>>>()?;
        Ok(self.workspace.replace(call, &place.into_iter().zip(target).collect_vec()))
    }

    /// Writes a helper anew, so that it reads the table.
    fn helper_call(&mut self, call: Term, scope: &Scope) -> Result<Term> {
        let helper = self.recursion.members.helper(self.workspace, call)?;
        let f = self.workspace.callee(call).expect("it is a call");
        let stage = if scope.is_outside { 1 } else { self.layout.levels.len() + 1 };
        let inner = Scope { stage, helper: Some(f), ..scope.knowing(helper.invariants.clone()) };
        let mut body = self.translate(helper.body, &inner)?;
        let (mut given, mut start) = (inner.facts.clone(), Vec::new());
        for &(variable, first) in &helper.changing {
            start.push((variable, self.translate(first, scope)?));
        }
        // Its calls of itself keep only the arguments that change.
        let (workspace, general) = (&*self.workspace, self.workspace.args(helper.call));
        let onward = |turn: Term| {
            let changes = |(variable, _): &(Term, Term)| helper.changing.iter().any(|(known, _)| known == variable);
            general.iter().copied().zip(workspace.args(turn).iter().copied()).filter(changes).collect_vec()
        };
        let turns = workspace.subterms_where(&[body], |part| workspace.callee(part) == Some(f));
        let turns =
            turns.into_iter().map(|turn| (turn, workspace.fresh(workspace.ty(turn)), onward(turn))).collect_vec();
        body = workspace.replace(body, &turns.iter().map(|&(turn, hole, _)| (turn, hole)).collect_vec());
        for &(variable, value) in &helper.captured {
            let written = self.translate(value, &inner)?;
            if !self.workspace.args(written).is_empty()
                && !self.workspace.is_value(written)
                && self.workspace.contains(body, written)
            {
                body = self.workspace.replace(body, &[(written, variable)]);
                given.push(self.workspace.eq(variable, value));
                start.push((variable, written));
            }
        }
        let nexts = turns.iter().flat_map(|(.., onward)| onward).map(|&(_, next)| next);
        let mut needed = self.workspace.variables(&[body].into_iter().chain(nexts).collect_vec());
        needed.retain(|variable| turns.iter().all(|(_, hole, _)| hole != variable));
        let routine = Routine {
            name: format!("{}_choices", self.workspace.stem(f)),
            comment: format!("{}, read off the table.", self.workspace.phrase(helper.call)?),
            leading: start.iter().map(|&(variable, _)| variable).collect(),
            given,
            meaning: Meaning::Follows(helper.call),
            turns: helper.turns,
        };
        let call = self.add(routine, &needed, self.workspace.ty(body), |workspace, call| {
            let turns = turns.iter().map(|(_, hole, onward)| (*hole, workspace.replace(call, onward)));
            Ok(workspace.replace(body, &turns.collect_vec()))
        })?;
        Ok(self.workspace.replace(call, &start))
    }

    fn look_up(&mut self, call: Term, scope: &Scope) -> Result<Term> {
        let (recursion, layout, workspace) = (self.recursion, self.layout, &*self.workspace);
        if is_impossible(workspace, &scope.facts)? {
            return blank(workspace, workspace.ty(call));
        }
        let (part, target) = recursion.target_of(workspace, call);
        let (mut distances, mut conditions) = (Vec::new(), Vec::new());
        for axis in layout.levels.iter().map(|level| &level.axis) {
            let (from, asked) =
                (if scope.is_outside { axis.last } else { axis.coordinate }, recursion.asked(&target, axis.coordinate));
            let Some(distance) = axis.distance(workspace, from, asked)? else {
                return refuse("an argument is not a suffix");
            };
            distances.push(distance);
            conditions.extend(axis.range(workspace, asked));
        }
        let first = distances.iter().position(|&distance| scope.is_outside || distance != workspace.int(0));
        let Some(first) = first else { return self.cell_call(part) };
        conditions.extend(layout.cones.iter().map(|&cone| recursion.at(workspace, cone, &target)));
        let conditions = self.unproved(&scope.facts, &conditions)?;
        let within = scope.knowing(conditions.clone());

        let mut content = self.shelves[if scope.is_outside { layout.levels.len() } else { first }];
        for (depth, level) in layout.levels.iter().enumerate().skip(first) {
            let mut place = distances[depth];
            if level.storage == Storage::Array {
                let from = if scope.is_outside { level.axis.last } else { level.axis.coordinate };
                place = self.workspace.tidy(self.workspace.sub(level.axis.index(self.workspace, from)?, place))?;
            } else if !scope.is_outside && depth == first {
                place = self.workspace.tidy(self.workspace.sub(place, self.workspace.int(1)))?;
            } else if !scope.is_outside {
                let is_near = self.workspace.as_int(place).is_some_and(|place| place <= 2.into());
                let shift = if is_near || !level.axis.is_integer() { self.workspace.int(0) } else { place };
                content = self.cursor(content, &distances[..depth], shift)?;
                place = self.workspace.tidy(self.workspace.sub(place, shift))?;
            }
            let place = self.translate(place, &within)?;
            content = self.model.shelves[depth].get(self.workspace, content, place);
        }
        if recursion.parts.len() > 1 {
            content = self.workspace.field(0, part, content);
        }
        if conditions.is_empty() {
            return Ok(content);
        }
        let test = self.translate(self.workspace.all(&conditions), scope)?;
        let beyond = self.base_call(part, &target, scope)?;
        Ok(self.workspace.ite(test, content, beyond))
    }

    /// A variable that walks along a finished list in step with the present one, `shift` places behind it. `distances`
    /// lead from the present places of the outer loops to those of that list.
    fn cursor(&mut self, list: Term, distances: &[Term], shift: Term) -> Result<Term> {
        let (workspace, depth) = (&*self.workspace, distances.len());
        let (axis, shelf) = (&self.layout.levels[depth].axis, self.model.shelves[depth]);
        let (mut place, mut exists) = (axis.back(workspace, shift)?, Vec::new());
        for (level, &distance) in
            self.layout.levels.iter().zip(distances).filter(|(_, distance)| **distance != workspace.int(0))
        {
            let back = level.axis.back(workspace, distance)?;
            exists.extend(match level.axis.is_integer() {
                true => level.axis.range(workspace, back[0].1),
                false => vec![workspace.le(distance, level.axis.index(workspace, level.axis.coordinate)?)],
            });
            place.extend(back);
        }
        let meaning = workspace.replace(self.model.contents[depth], &place);
        if let Some(known) = self.find_carried(meaning) {
            return Ok(known.variable);
        }
        let mut tests = selection_tests(workspace, shift);
        if !workspace.is_value(shift) {
            exists.push(workspace.le(workspace.int(0), shift));
            tests.push(workspace.le(shift, axis.index(workspace, axis.last)?));
        }
        let exists = [tests.clone(), exists].concat();
        let hole = workspace.fresh(workspace.ty(list));
        let outer = Scope::inside(self.layout.facts(workspace, self.recursion, depth), depth + 1);
        let name = if shift == workspace.int(0) { self.cursor_name(distances) } else { "shifted" };
        let variable = workspace.named_variable(name, workspace.ty(list));
        let next = Some(shelf.rewound(workspace, variable, workspace.int(1)));
        let invariant = workspace.provided(workspace.all(&exists), workspace.eq(variable, meaning));
        let shift = self.translate(shift, &outer)?;
        let tests = tests.into_iter().map(|test| self.translate(test, &outer)).collect::<Result<Vec<Term>>>()?;
        let value = guarded(self.workspace, &tests, shelf.rewound(self.workspace, hole, shift))?;
        let value = self.workspace.replace(value, &[(hole, list)]);
        self.carried.push(Carried { variable, stage: depth, value, next, meaning, invariant });
        Ok(variable)
    }

    fn cursor_name(&self, distances: &[Term]) -> &'static str {
        let is_moved = |&distance: &Term| distance != self.workspace.int(0);
        let is_layer = self.layout.levels.len() - distances.iter().position(is_moved).unwrap_or(0) > 2;
        if is_layer { "below" } else { "above" }
    }
}
