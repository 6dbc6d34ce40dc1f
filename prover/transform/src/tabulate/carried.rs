//! Values that a cell would otherwise work out for itself, and that the loops hand to it instead.

use itertools::Itertools;
use specc_kernel::Term;
use specc_logic::Result;
use specc_loops::{domain_facts, nth};
use specc_solver::Effort;
use specc_verify::Case;
use specc_vm::{Int, Type};

use super::blanks::{blank, guarded, selection_tests};
use super::writer::{Carried, Scope, Writer};

impl Writer<'_, '_> {
    /// How many loops must be around a term for its variables to have values.
    fn depth(&self, term: Term) -> usize {
        let of_variable = |variable: Term| {
            let level = self.layout.axes().position(|axis| axis.variables().contains(&variable));
            level.map_or(if self.recursion.inputs.contains(&variable) { 0 } else { usize::MAX }, |level| level + 1)
        };
        self.workspace.variables(&[term]).into_iter().map(of_variable).max().unwrap_or(0)
    }

    /// A cheaper way to the value of a loop that does not involve the table, if there is one.
    pub fn cheaper(&mut self, call: Term, scope: &Scope) -> Result<Option<Term>> {
        if let Some(element) = self.as_nth(call, scope)? {
            return self.translate(element, scope).map(Some);
        }
        let depth = self.depth(call);
        let are_total = self.workspace.functions_in(call).into_iter().map(|f| self.workspace.is_total(f));
        if are_total.process_results(|mut verdicts| verdicts.contains(&false))? {
            return Ok(None);
        }
        if (1..=scope.stage.min(self.layout.levels.len())).contains(&depth)
            && let Some(total) = self.running_total(call, depth - 1)?
        {
            return Ok(Some(total));
        }
        if depth >= scope.stage {
            return self.indexed(call, scope);
        }
        let meaning = guarded(self.workspace, &selection_tests(self.workspace, call), call)?;
        self.carry(&self.name_for(call), depth, meaning, meaning).map(Some)
    }

    /// The prelude's `nth` in the place of a function that is proved to do the same.
    fn as_nth(&mut self, call: Term, scope: &Scope) -> Result<Option<Term>> {
        let workspace = &mut *self.workspace;
        let (f, args) = (workspace.called(call), workspace.args(call));
        let (params, ty) = (workspace.parameters(f), workspace.ty(call));
        let list = params.iter().copied().find(|&param| workspace.element_of(workspace.ty(param)) == Some(ty));
        let Some(list) = list.filter(|_| (2..=3).contains(&params.len())) else { return Ok(None) };
        let (nth, general, zero) = (nth(workspace, workspace.ty(list))?, workspace.call(f, &params), workspace.int(0));
        for &index in params.iter().filter(|&&param| f != nth && workspace.ty(param) == Type::Int) {
            let nothing = [(list, blank(workspace, workspace.ty(list))?), (index, zero)];
            let default = workspace.simplified(workspace.replace(general, &nothing))?;
            let default = if workspace.callee(default).is_none() { default } else { blank(workspace, ty)? };
            let element = workspace.call(nth, &[list, index, default]);
            let conditions = [domain_facts(workspace, general)?, vec![workspace.le(zero, index)]].concat();
            let law = workspace.implies(workspace.all(&conditions), workspace.eq(general, element));
            if workspace.survives_tests(law)?
                && Case::new(workspace, &scope.facts)?.implies(workspace.at(workspace.all(&conditions), f, &args))?
                && let Some(law) = workspace.prove(law, Effort::QUICK)?
            {
                workspace.learn_directed(&law)?;
                return Ok(Some(workspace.at(element, f, &args)));
            }
        }
        Ok(None)
    }

    /// The variable that stands for `meaning`. A new one starts as `first`, which is worked out at the stage.
    fn carry(&mut self, name: &str, stage: usize, first: Term, meaning: Term) -> Result<Term> {
        if let Some(known) = self.find_carried(meaning) {
            return Ok(known.variable);
        }
        let value = self.translate(first, &self.inside(stage))?;
        let variable = self.workspace.named_variable(name, self.workspace.ty(value));
        self.workspace.name_term(value, name);
        let invariant = self.workspace.eq(variable, meaning);
        self.carried.push(Carried { variable, stage, value, next: None, meaning, invariant });
        Ok(variable)
    }

    fn name_for(&self, call: Term) -> String {
        let subject = self.workspace.variables(&[call]).first().map(|&variable| self.workspace.variable_name(variable));
        [self.stem_of(call).to_owned()].into_iter().chain(subject).join("_")
    }

    /// A sum along an axis, such as the length of a suffix, loses a term from one place to the previous.
    fn running_total(&mut self, call: Term, level: usize) -> Result<Option<Term>> {
        let (workspace, axis) = (&*self.workspace, &self.layout.levels[level].axis);
        let previous = axis.previous(workspace)?;
        let forward = previous.iter().map(|&(here, before)| (before, here)).collect_vec();
        let total = workspace.replace(call, &forward);
        if self.find_carried(total).is_none() {
            let before = workspace.replace(total, &previous);
            let body = self.recursion.members.body(workspace, total)?;
            let [test, at_start, onward] = workspace.as_ite(body).unwrap_or([body; 3]);
            let is_along = test == axis.is_start(workspace) || (axis.is_integer() && workspace.is_value(at_start));
            if workspace.ty(total) != Type::Int || !is_along || !selection_tests(workspace, total).is_empty() {
                return Ok(None);
            }
            let (f, term) = (workspace.called(total), workspace.tidy(workspace.sub(onward, before))?);
            if workspace.recurses(f, term) || workspace.polynomial(onward)?.coefficient(&[before]) != Int::ONE {
                return Ok(None);
            }
            let (name, whole) = (self.name_for(total), workspace.replace(total, &axis.at_last()));
            let variable = self.carry(&name, level, whole, total)?;
            let next = self.workspace.tidy(self.workspace.sub(variable, term))?;
            self.carried.last_mut().expect("it was just added").next = Some(next);
        }
        let carried = self.find_carried(total).and_then(|carried| Some((carried.variable, carried.next?)));
        Ok(carried.map(|(variable, next)| if total == call { variable } else { next }))
    }

    /// `nth` on a list that stays the same for a whole row reads from an array.
    fn indexed(&mut self, call: Term, scope: &Scope) -> Result<Option<Term>> {
        let workspace = &mut *self.workspace;
        let &[list, index, default] = &*workspace.args(call) else { return Ok(None) };
        let is_nth = workspace.is_list(workspace.ty(list))
            && workspace.ty(index) == Type::Int
            && workspace.callee(call) == Some(nth(workspace, workspace.ty(list))?);
        let (stage, innermost) = (self.depth(list).max(self.depth(default)), self.layout.levels.len());
        if !is_nth || stage >= scope.stage.min(innermost) || self.depth(index) < innermost {
            return Ok(None);
        }
        let Some(count) = self.count_beyond(index, scope)? else { return Ok(None) };
        let list = guarded(self.workspace, &selection_tests(self.workspace, list), list)?;
        let (arrays, meaning) = self.library.array_of(self.workspace, [list, count, default])?;
        let array = self.carry(&format!("{}_array", self.workspace.gist(list)), stage, meaning, meaning)?;
        let index = self.translate(index, scope)?;
        Ok(Some(arrays.entry(self.workspace, array, index)))
    }

    /// A count over the inputs such that the index is in `0..count`.
    fn count_beyond(&self, index: Term, scope: &Scope) -> Result<Option<Term>> {
        let workspace = &*self.workspace;
        let mut case = Case::new(workspace, &scope.facts)?;
        if case.implies(workspace.le(workspace.int(0), index))? {
            for (slack, &size) in [0, 2].into_iter().cartesian_product(self.sizes) {
                let count = workspace.tidy(workspace.add(size, workspace.int(slack)))?;
                if case.implies(workspace.lt(index, count))? {
                    return Ok(Some(count));
                }
            }
        }
        Ok(None)
    }
}
