//! Turns the body of the recursion into that of a cell, in which each recursive call is a look-up.

use itertools::Itertools;
use specc_kernel::Term;
use specc_logic::{OrRefuse, Result};
use specc_loops::{Subcall, is_impossible, operands_with_facts};

use super::blanks::{blank, guarded, selection_tests};
use super::layout::{Level, Storage};
use super::writer::{Carried, Routine, Scope, Writer};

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
        let operands: Vec<Term> = operands.try_collect()?;
        Ok(self.workspace.apply(self.workspace.op(term), &operands))
    }

    pub fn translate_all(&mut self, terms: impl IntoIterator<Item = Term>, scope: &Scope) -> Result<Vec<Term>> {
        terms.into_iter().map(|term| self.translate(term, scope)).collect()
    }

    /// The call that works out a part of the present cell.
    pub fn cell_call(&mut self, index: usize) -> Result<Term> {
        if let Some(known) = self.written.cells.get(&index) {
            return known.or_refuse("the values in one cell of its table depend on one another");
        }
        self.written.cells.insert(index, None);
        let part = &self.recursion.parts[index];
        let scope = self.inside(self.layout.levels.len()).knowing(self.layout.conditions(&part.domain));
        let body = self.translate(part.body, &scope)?;
        let name = format!("{}_cell", self.stem_of(part.call));
        let comment = format!("{}, from the cells that are already filled.", self.workspace.phrase(part.call)?);
        let routine =
            Routine { name, comment, leading: Vec::new(), given: scope.facts, follows: part.call, turns: None };
        let call = self.add(routine, &self.workspace.variables(&[body]), |_, _| Ok(body))?;
        self.written.cells.insert(index, Some(call));
        Ok(call)
    }

    pub fn stem_of(&self, call: Term) -> &str {
        self.workspace.stem(self.workspace.called(call))
    }

    /// The call that works out a part at a place beyond the table, where it does not recurse.
    fn base_call(&mut self, site: &Subcall, scope: &Scope) -> Result<Term> {
        let (workspace, recursion, part) = (&*self.workspace, self.recursion, &self.recursion.parts[site.part]);
        if !self.written.bases.contains_key(&site.part) {
            let (stops, value) = part.base_case.or_refuse("a call may ask for a cell beyond its table")?;
            let renamed = |&old: &Term| workspace.named_variable(&workspace.variable_name(old), workspace.ty(old));
            let place = recursion.coordinates.iter().map(renamed).collect_vec();
            let renaming = recursion.coordinates.iter().copied().zip(place.clone()).collect_vec();
            let at_place = |term| workspace.replace(term, &renaming);
            let facts = self.layout.axes().flat_map(|axis| &axis.invariants).chain(&part.domain).chain([&stops]);
            let given = recursion.given.iter().copied().chain(facts.copied().map(at_place)).collect_vec();
            let [value, follows] = [value, part.call].map(at_place);
            let body = self.translate(value, &Scope::outside(given.clone()))?;
            let name = format!("{}_base", self.stem_of(part.call));
            let comment = format!("{} beyond the table, where it does not recurse.", self.workspace.phrase(follows)?);
            let routine = Routine { name, comment, leading: place.clone(), given, follows, turns: None };
            let call = self.add(routine, &self.workspace.variables(&[body]), |_, _| Ok(body))?;
            self.written.bases.insert(site.part, (call, place));
        }
        let (call, place) = self.written.bases[&site.part].clone();
        let target = self.translate_all(site.target.iter().map(|&(_, asked)| asked), scope)?;
        Ok(self.workspace.replace(call, &place.into_iter().zip(target).collect_vec()))
    }

    /// Writes a helper anew, so that it reads the table.
    fn helper_call(&mut self, call: Term, scope: &Scope) -> Result<Term> {
        let (helper, f) = (self.recursion.members.helper(self.workspace, call)?, self.workspace.called(call));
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
        let turns = workspace.subterms_where(&[body], |part| workspace.callee(part) == Some(f)).into_iter();
        let turns = turns.map(|turn| (turn, workspace.fresh(workspace.ty(turn)), onward(turn))).collect_vec();
        body = workspace.replace(body, &turns.iter().map(|&(turn, hole, _)| (turn, hole)).collect_vec());
        for &(variable, value) in &helper.captured {
            let written = self.translate(value, &inner)?;
            let is_computed = !self.workspace.args(written).is_empty() && !self.workspace.is_value(written);
            if is_computed && self.workspace.contains(body, written) {
                body = self.workspace.replace(body, &[(written, variable)]);
                given.push(self.workspace.eq(variable, value));
                start.push((variable, written));
            }
        }
        let nexts = turns.iter().flat_map(|(.., onward)| onward).map(|&(_, next)| next);
        let mut needed = self.workspace.variables(&[body].into_iter().chain(nexts).collect_vec());
        needed.retain(|variable| turns.iter().all(|(_, hole, _)| hole != variable));
        let name = format!("{}_choices", self.workspace.stem(f));
        let comment = format!("{}, read off the table.", self.workspace.phrase(helper.call)?);
        let leading = start.iter().map(|&(variable, _)| variable).collect();
        let routine = Routine { name, comment, leading, given, follows: helper.call, turns: helper.turns };
        let call = self.add(routine, &needed, |workspace, call| {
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
        let site = recursion.site(workspace, call, Vec::new(), scope.is_outside);
        let (mut distances, mut conditions) = (Vec::new(), Vec::new());
        for axis in layout.axes() {
            distances.push(axis.distance(workspace, &site)?.or_refuse("a call is not on a suffix of the list")?);
            conditions.extend(axis.range(workspace, site.asks(axis.coordinate)));
        }
        let first = distances.iter().position(|&distance| scope.is_outside || distance != workspace.int(0));
        let Some(first) = first else { return self.cell_call(site.part) };
        conditions.extend(layout.cones.iter().map(|&cone| workspace.replace(cone, &site.target)));
        let conditions = self.unsettled(&scope.facts, conditions)?;
        let within = scope.knowing(conditions.clone());

        let mut content = self.carried[if scope.is_outside { layout.levels.len() } else { first }].variable;
        for (depth, Level { axis, storage }) in layout.levels.iter().enumerate().skip(first) {
            let mut place = distances[depth];
            if *storage == Storage::Array {
                let origin = axis.index(self.workspace, axis.origin(&site))?;
                place = self.workspace.tidy(self.workspace.sub(origin, place))?;
            } else if !scope.is_outside && depth == first {
                place = self.workspace.tidy(self.workspace.sub(place, self.workspace.int(1)))?;
            } else if !scope.is_outside {
                let is_near = self.workspace.as_int(place).is_some_and(|place| place <= 2.into());
                let shift = if is_near || !axis.is_integer() { self.workspace.int(0) } else { place };
                content = self.cursor(content, &distances[..depth], shift)?;
                place = self.workspace.tidy(self.workspace.sub(place, shift))?;
            }
            let place = self.translate(place, &within)?;
            content = self.model.shelves[depth].get(self.workspace, content, place);
        }
        if recursion.parts.len() > 1 {
            content = self.workspace.field(0, site.part, content);
        }
        if conditions.is_empty() {
            return Ok(content);
        }
        let test = self.translate(self.workspace.all(&conditions), scope)?;
        let beyond = self.base_call(&site, scope)?;
        Ok(self.workspace.ite(test, content, beyond))
    }

    /// A variable that walks along a finished list in step with the present one, `shift` places behind it. `distances`
    /// lead from the present places of the outer loops to those of that list.
    fn cursor(&mut self, list: Term, distances: &[Term], shift: Term) -> Result<Term> {
        let (workspace, depth) = (&*self.workspace, distances.len());
        let (axis, shelf) = (&self.layout.levels[depth].axis, self.model.shelves[depth]);
        let (mut place, mut exists) = (axis.back(workspace, shift)?, Vec::new());
        let is_moved = |&distance: &Term| distance != workspace.int(0);
        for (axis, &distance) in self.layout.axes().zip(distances).filter(|(_, distance)| is_moved(distance)) {
            let back = axis.back(workspace, distance)?;
            exists.extend(match axis.is_integer() {
                true => axis.range(workspace, back[0].1),
                false => vec![workspace.le(distance, axis.position(workspace)?)],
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
        let outer = Scope { stage: depth + 1, ..self.inside(depth) };
        let is_layer = self.layout.levels.len() - distances.iter().position(is_moved).unwrap_or(0) > 2;
        let name = if is_moved(&shift) { "shifted" } else { ["above", "below"][usize::from(is_layer)] };
        let variable = workspace.named_variable(name, workspace.ty(list));
        let next = Some(shelf.rewound(workspace, variable, workspace.int(1)));
        let invariant = workspace.provided(workspace.all(&exists), workspace.eq(variable, meaning));
        let (shift, tests) = (self.translate(shift, &outer)?, self.translate_all(tests, &outer)?);
        let value = guarded(self.workspace, &tests, shelf.rewound(self.workspace, hole, shift))?;
        let value = self.workspace.replace(value, &[(hole, list)]);
        self.carried.push(Carried { variable, stage: depth, value, next, meaning, invariant });
        Ok(variable)
    }
}
