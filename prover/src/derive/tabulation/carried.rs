//! Values that a cell would otherwise work out for itself, and that the loops hand to it instead.

use itertools::Itertools;
use specc_kernel::{Op, Term};
use specc_vm::{Int, Type};

use super::calls::domain_facts;
use super::cells::Scope;
use super::model::{blank, guarded};
use super::shelf::nth;
use super::writer::Writer;
use crate::auto::Effort;
use crate::contracts::Case;
use crate::meter::Result;
use crate::source::Workspace;

pub struct Carried {
    pub variable: Term,
    /// How many loops are around the place where it gets its value.
    pub stage: usize,
    pub value: Term,
    /// If the next loop inward changes it: what it is for the previous place. It then starts at that loop's last.
    pub next: Option<Term>,
    /// What it stands for, which tells it from the others.
    pub meaning: Term,
    pub invariant: Term,
}

impl Writer<'_, '_> {
    /// How many loops must be around a term for its variables to have values.
    pub fn depth(&self, term: Term) -> usize {
        let of_variable = |variable: Term| {
            let level = self.layout.levels.iter().position(|level| level.axis.variables().contains(&variable));
            let is_input = self.recursion.inputs.contains(&variable);
            level.map_or(if is_input { 0 } else { usize::MAX }, |level| level + 1)
        };
        self.workspace.variables(&[term]).into_iter().map(of_variable).max().unwrap_or(0)
    }

    /// A term with the values of the variables that get theirs at this stage.
    pub fn resolved(&self, term: Term, stage: usize) -> Term {
        let own = self.carried.iter().rev().filter(|carried| carried.stage == stage);
        own.fold(term, |term, carried| self.workspace.replace(term, &[(carried.variable, carried.value)]))
    }

    pub fn find_carried(&self, meaning: Term) -> Option<&Carried> {
        self.carried.iter().find(|carried| carried.meaning == meaning)
    }

    /// A cheaper way to the value of a loop that does not involve the table, if there is one.
    pub fn cheaper(&mut self, call: Term, scope: &Scope) -> Result<Option<Term>> {
        if let Some(element) = self.as_nth(call, scope)? {
            return self.translate(element, scope).map(Some);
        }
        let depth = self.depth(call);
        let called = self.workspace.subterms(&[call]).into_iter().filter_map(|part| self.workspace.callee(part));
        for f in called.collect_vec() {
            if !self.workspace.is_total(f)? {
                return Ok(None);
            }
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
        if self.find_carried(meaning).is_none() {
            let outer = Scope::inside(self.layout.facts(self.workspace, self.recursion, depth), depth);
            let value = self.translate(meaning, &outer)?;
            self.carry(&self.name_for(call), depth, value, meaning);
        }
        Ok(self.find_carried(meaning).map(|carried| carried.variable))
    }

    /// The prelude's `nth` in the place of a function that is proved to do the same.
    fn as_nth(&mut self, call: Term, scope: &Scope) -> Result<Option<Term>> {
        let workspace = &mut *self.workspace;
        let (f, args) = (workspace.callee(call).expect("it is a call"), workspace.args(call));
        let (params, ty) = (workspace.parameters(f), workspace.ty(call));
        let list = params.iter().copied().find(|&param| workspace.element_of(workspace.ty(param)) == Some(ty));
        let Some(list) = list.filter(|_| (2..=3).contains(&params.len())) else { return Ok(None) };
        let (nth, general, zero) = (nth(workspace, workspace.ty(list))?, workspace.call(f, &params), workspace.int(0));
        for &index in params.iter().filter(|&&param| f != nth && workspace.ty(param) == Type::Int) {
            let on_nothing =
                workspace.replace(general, &[(list, blank(workspace, workspace.ty(list))?), (index, zero)]);
            let default =
                Some(workspace.simplified(on_nothing)?).filter(|&default| workspace.callee(default).is_none());
            let element = workspace.call(nth, &[list, index, default.map_or_else(|| blank(workspace, ty), Ok)?]);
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

    fn carry(&mut self, name: &str, stage: usize, value: Term, meaning: Term) -> Term {
        let variable = self.workspace.named_variable(name, self.workspace.ty(value));
        self.workspace.name_term(value, name);
        let invariant = self.workspace.eq(variable, meaning);
        self.carried.push(Carried { variable, stage, value, next: None, meaning, invariant });
        variable
    }

    fn name_for(&self, call: Term) -> String {
        let workspace = &*self.workspace;
        let stem = workspace.stem(workspace.callee(call).expect("it is a call"));
        let subject = workspace.variables(&[call]).first().map(|&variable| workspace.variable_name(variable));
        [stem.to_owned()].into_iter().chain(subject).join("_")
    }

    /// A sum along an axis, such as the length of a suffix, loses a term from one place to the previous.
    fn running_total(&mut self, call: Term, level: usize) -> Result<Option<Term>> {
        let (workspace, axis) = (&*self.workspace, &self.layout.levels[level].axis);
        let previous = axis.previous(workspace)?;
        let forward = previous.iter().map(|&(here, before)| (before, here)).collect_vec();
        let (total, is_previous) = (workspace.replace(call, &forward), workspace.replace(call, &forward) != call);
        if self.find_carried(total).is_none() {
            let before = workspace.replace(total, &previous);
            let body = self.recursion.members.body(workspace, total)?;
            let [test, at_start, onward] = workspace.as_ite(body).unwrap_or([body; 3]);
            let is_along = test == axis.is_start(workspace) || (axis.is_integer() && workspace.is_value(at_start));
            if workspace.ty(total) != Type::Int || !is_along || !selection_tests(workspace, total).is_empty() {
                return Ok(None);
            }
            let term = workspace.tidy(workspace.sub(onward, before))?;
            let f = workspace.callee(total).expect("it is a call");
            if workspace.recurses(f, term) || workspace.polynomial(onward)?.coefficient(&[before]) != Int::ONE {
                return Ok(None);
            }
            let (name, whole) = (self.name_for(total), workspace.replace(total, &axis.at_last()));
            let outer = Scope::inside(self.layout.facts(workspace, self.recursion, level), level);
            let value = self.translate(whole, &outer)?;
            let variable = self.carry(&name, level, value, total);
            let next = self.workspace.tidy(self.workspace.sub(variable, term))?;
            self.carried.last_mut().expect("it was just added").next = Some(next);
        }
        let Some(&Carried { variable, next: Some(next), .. }) = self.find_carried(total) else { return Ok(None) };
        Ok(Some(if is_previous { next } else { variable }))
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
        if self.find_carried(meaning).is_none() {
            let outer = Scope::inside(self.layout.facts(self.workspace, self.recursion, stage), stage);
            let value = self.translate(meaning, &outer)?;
            self.carry(&format!("{}_array", self.workspace.gist(list)), stage, value, meaning);
        }
        let (array, index) =
            (self.find_carried(meaning).map(|carried| carried.variable), self.translate(index, scope)?);
        Ok(array.map(|array| arrays.entry(self.workspace, array, index)))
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

/// The tests under which each field that a term selects is there.
pub fn selection_tests(workspace: &Workspace, term: Term) -> Vec<Term> {
    let test = |field: Term| match (workspace.op(field), workspace.args(field)[0]) {
        (_, subject) if workspace.is_list(workspace.ty(subject)) => workspace.not(workspace.is_none(subject)),
        (Op::Field(tag, _), subject) => workspace.apply(Op::Is(tag), &[subject]),
        _ => unreachable!("it is a selection"),
    };
    workspace
        .subterms_where(&[term], |part| workspace.is_partial_selection(part))
        .into_iter()
        .map(test)
        .unique()
        .collect()
}
