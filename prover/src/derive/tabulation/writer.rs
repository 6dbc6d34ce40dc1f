//! Writes the loops that fill a table, each with the contract that explains it.

use itertools::Itertools;
use rustc_hash::FxHashMap;
use specc_kernel::Term;
use specc_vm::FuncId;

use super::carried::Carried;
use super::cells::Scope;
use super::layout::{Layout, Storage};
use super::model::{Model, cell_of, guarded};
use super::recursion::Recursion;
use super::shelf::Library;
use crate::contracts::{Case, Contract, Meaning};
use crate::meter::{Result, Stop};
use crate::source::{Draft, Workspace};

pub struct Writer<'a, 'm> {
    pub workspace: &'a mut Workspace<'m>,
    pub library: &'a mut Library,
    pub recursion: &'a Recursion,
    pub layout: &'a Layout,
    pub model: &'a Model,
    /// The sizes of the problem.
    pub sizes: &'a [Term],
    pub draft: Draft,
    /// Callees first.
    pub contracts: Vec<Contract>,
    pub carried: Vec<Carried>,
    /// For each level, what its loop has done before the present place; and at the end, the finished table.
    pub shelves: Vec<Term>,
    /// The call of each part's function for a cell, or `None` while that is being written.
    pub cells: FxHashMap<usize, Option<Term>>,
    /// The same for base cases, with the variables that stand for the coordinates.
    pub bases: FxHashMap<usize, (Term, Vec<Term>)>,
}

/// A function that is still to be declared.
pub struct Routine {
    pub name: String,
    pub comment: String,
    /// The parameters that come first, and are there even if the body has no use for them.
    pub leading: Vec<Term>,
    pub given: Vec<Term>,
    pub meaning: Meaning,
    pub turns: Option<Term>,
}

impl Writer<'_, '_> {
    /// Writes all the functions. The last contract is about the one that takes the host's place.
    pub fn write(&mut self) -> Result<()> {
        self.declare_shelves()?;
        let depth = self.layout.levels.len();
        let answer = self.translate(self.recursion.answer, &Scope::outside(self.recursion.given.clone()))?;
        let mut content = self.cell()?;
        for level in (0..depth).rev() {
            content = self.level(level, content)?;
        }
        let answer = self.resolved(self.workspace.replace(answer, &[(self.shelves[depth], content)]), 0);

        let (workspace, recursion) = (&mut *self.workspace, self.recursion);
        let (params, stem) = (workspace.named_parameters(recursion.host), workspace.stem(recursion.host).to_owned());
        let symbol = self.draft.declare(workspace, &format!("{stem}_by_table"), &params, workspace.ty(answer))?;
        let body = workspace.replace(answer, &recursion.inputs.iter().copied().zip(params).collect_vec());
        self.draft.define(symbol, "Fills the table and reads the answer off it.".to_owned(), body);
        let original = workspace.call(recursion.host, &recursion.inputs);
        let is_member = recursion.members.is_call(workspace, original);
        self.contracts.push(Contract {
            call: workspace.call(symbol, &recursion.inputs),
            given: recursion.given.clone(),
            meaning: if is_member { Meaning::Equals(original) } else { Meaning::Follows(original) },
            turns: None,
        });
        Ok(())
    }

    fn declare_shelves(&mut self) -> Result<()> {
        let (workspace, levels) = (&*self.workspace, &self.layout.levels);
        for (depth, level) in levels.iter().enumerate() {
            let name = match levels.len() - depth {
                1 => "before",
                2 => "above",
                _ => "below",
            };
            let (axis, all) = (&level.axis, self.model.contents[depth]);
            let variable = workspace.named_variable(name, workspace.ty(all));
            let holds = workspace.eq(variable, workspace.replace(all, &axis.previous(workspace)?));
            let invariant = if axis.is_integer() {
                holds
            } else {
                workspace.implies(workspace.not(axis.is_start(workspace)), holds)
            };
            self.carried.push(Carried {
                variable,
                stage: depth + 1,
                value: variable,
                next: None,
                meaning: variable,
                invariant,
            });
            self.shelves.push(variable);
        }
        let whole = workspace.replace(self.model.contents[0], &levels[0].axis.at_last());
        let variable = workspace.named_variable("table", workspace.ty(whole));
        let invariant = workspace.eq(variable, whole);
        self.carried.push(Carried {
            variable,
            stage: usize::MAX,
            value: variable,
            next: None,
            meaning: whole,
            invariant,
        });
        self.shelves.push(variable);
        Ok(())
    }

    /// The content of the present cell. A part that is outside its domain or a cone is left blank.
    fn cell(&mut self) -> Result<Term> {
        let facts = self.layout.facts(self.workspace, self.recursion, self.layout.levels.len());
        let mut values = Vec::new();
        for (index, part) in self.recursion.parts.iter().enumerate() {
            let conditions = self.unproved(&facts, &[&part.domain[..], &self.layout.cones].concat())?;
            let scope = Scope::inside(facts.clone(), self.layout.levels.len());
            let conditions =
                conditions.into_iter().map(|test| self.translate(test, &scope)).collect::<Result<Vec<_>>>()?;
            let value = self.cell_call(index)?;
            values.push(guarded(self.workspace, &conditions, value)?);
        }
        cell_of(self.workspace, &values)
    }

    /// The conditions that the facts do not settle.
    pub fn unproved(&self, facts: &[Term], conditions: &[Term]) -> Result<Vec<Term>> {
        let mut open = Vec::new();
        if !conditions.is_empty() {
            let mut case = Case::new(self.workspace, facts)?;
            for &condition in conditions {
                open.extend((!case.implies(condition)?).then_some(condition));
            }
        }
        Ok(open)
    }

    /// Writes the loop of a level around its content, and returns the call that runs it to its last place.
    fn level(&mut self, depth: usize, content: Term) -> Result<Term> {
        let (layout, shelf, earlier) = (self.layout, self.model.shelves[depth], self.shelves[depth]);
        let axis = &layout.levels[depth].axis;
        let outside = Scope::inside(layout.facts(self.workspace, self.recursion, depth), 1);
        let hole = self.workspace.fresh(self.workspace.ty(content));
        let frame = self.translate(shelf.filled(self.workspace, axis, earlier, hole)?, &outside)?;
        let body = self.workspace.replace(frame, &[(hole, self.resolved(content, depth + 1))]);
        let mut start = axis.at_last();
        for (_, last) in &mut start {
            *last = self.translate(*last, &outside)?;
        }

        let workspace = &*self.workspace;
        let mut onward = axis.previous(workspace)?;
        let used = workspace.variables(&[body]);
        let moving = self.carried.iter().filter(|carried| carried.stage == depth && used.contains(&carried.variable));
        onward.extend(moving.filter_map(|carried| Some((carried.variable, carried.next?))));
        let needed = workspace.variables(&onward.iter().map(|&(_, next)| next).chain([body]).collect_vec());

        let (stem, levels) = (workspace.stem(self.recursion.members.functions[0]), layout.levels.len());
        let range = axis.range(workspace, axis.coordinate).into_iter().skip(1);
        let routine = Routine {
            name: format!("{stem}_{}", ["row", "rows", "layers", "blocks"][levels - 1 - depth]),
            comment: self.describe_level(depth)?,
            leading: axis.variables(),
            given: outside.facts.iter().copied().chain(range).chain(axis.invariants.clone()).collect(),
            meaning: Meaning::Follows(self.model.contents[depth]),
            turns: Some(axis.turns(workspace, axis.coordinate)?).filter(|_| needed.contains(&earlier)),
        };
        let needed = needed.into_iter().filter(|&variable| variable != earlier).collect_vec();
        let call = self.add(routine, &needed, workspace.ty(body), |workspace, call| {
            let previous = workspace.replace(call, &onward);
            let either = shelf.earlier(workspace, axis, previous);
            for term in [previous, either] {
                workspace.name_term(term, &workspace.variable_name(earlier));
            }
            if axis.is_integer() || !workspace.contains(body, axis.is_start(workspace)) {
                return Ok(workspace.replace(body, &[(earlier, either)]));
            }
            // A second `match` on the list would get a call of its own.
            let arm = |tag, shelf| {
                Ok::<_, Stop>(workspace.replace(workspace.knowing(axis.coordinate, tag, body)?, &[(earlier, shelf)]))
            };
            Ok(workspace.ite(axis.is_start(workspace), arm(0, shelf.empty)?, arm(1, previous)?))
        })?;
        Ok(self.workspace.replace(call, &start))
    }

    fn describe_level(&self, depth: usize) -> Result<String> {
        let (workspace, levels) = (&*self.workspace, &self.layout.levels);
        let (axis, name) = (&levels[depth].axis, workspace.variable_name(levels[depth].axis.coordinate));
        let content = ["cell", "row", "layer", "block"][levels.len() - 1 - depth];
        let places = match &axis.kind {
            super::axis::Kind::Integers { first, .. } => format!("from {name} back to {}", workspace.phrase(*first)?),
            super::axis::Kind::Suffixes { .. } => format!("for {name} and each of its suffixes"),
        };
        Ok(match levels[depth].storage {
            Storage::Window(1) => {
                format!("The {content} for {name}. Each {content} is made from the one before, and no other is kept.")
            }
            Storage::Window(width) => {
                format!("The {content} for {name} and the {} before it. No others are kept.", width - 1)
            }
            Storage::List => format!("The {content}s {places}."),
            Storage::Array => {
                format!("The {content}s {places}, by {}.", workspace.phrase(axis.index(workspace, axis.coordinate)?)?)
            }
        })
    }

    /// Declares a function over the variables that it needs, and returns its call on them.
    pub fn add(
        &mut self,
        routine: Routine,
        needed: &[Term],
        result: specc_vm::Type,
        body: impl FnOnce(&Workspace, Term) -> Result<Term>,
    ) -> Result<Term> {
        let Routine { name, comment, leading, mut given, meaning, turns } = routine;
        let carried = self.carried.iter().filter(|carried| needed.contains(&carried.variable)).collect_vec();
        let order = self.recursion.coordinates.iter().chain(&self.recursion.inputs).copied();
        let is_carried = |variable: &Term| carried.iter().any(|carried| carried.variable == *variable);
        let plain =
            order.chain(needed.iter().copied()).filter(|variable| needed.contains(variable) && !is_carried(variable));
        let params = leading.into_iter().chain(plain).chain(carried.iter().rev().map(|carried| carried.variable));
        let params = params.unique().collect_vec();
        given.extend(carried.iter().map(|carried| carried.invariant));
        given.retain(|&fact| self.workspace.as_bool(fact) != Some(true));

        let symbol: FuncId = self.draft.declare(self.workspace, &name, &params, result)?;
        let call = self.workspace.call(symbol, &params);
        self.draft.define(symbol, comment, body(self.workspace, call)?);
        self.contracts.push(Contract { call, given: given.into_iter().unique().collect(), meaning, turns });
        Ok(call)
    }
}
