//! Writes the nest of loops that fills a table, and the function that reads the answer off it.

use itertools::Itertools;
use specc_kernel::Term;
use specc_logic::Result;
use specc_verify::{Contract, Meaning};

use super::axis::Kind;
use super::blanks::{cell_of, guarded};
use super::layout::{Level, Storage};
use super::writer::{Carried, Routine, Scope, Writer, Written};

impl Writer<'_, '_> {
    /// Writes all the functions. The last contract is about the one that takes the host's place.
    pub fn write(mut self) -> Result<Written> {
        self.declare_shelves()?;
        let depth = self.layout.levels.len();
        let answer = self.translate(self.recursion.answer, &Scope::outside(self.recursion.given.clone()))?;
        let cell = self.cell()?;
        let table = (0..depth).rev().try_fold(cell, |content, level| self.level(level, content))?;
        let answer = self.resolved(self.workspace.replace(answer, &[(self.carried[depth].variable, table)]), 0);

        let Writer { workspace, recursion, mut written, .. } = self;
        let (params, stem) = (workspace.named_parameters(recursion.host), workspace.stem(recursion.host).to_owned());
        let symbol = written.draft.declare(workspace, &format!("{stem}_by_table"), &params, workspace.ty(answer))?;
        let body = workspace.replace(answer, &recursion.inputs.iter().copied().zip(params).collect_vec());
        written.draft.define(symbol, "Fills the table and reads the answer off it.".to_owned(), body);
        let [original, call] = [recursion.host, symbol].map(|f| workspace.call(f, &recursion.inputs));
        let is_member = recursion.members.is_call(workspace, original);
        let meaning = if is_member { Meaning::Equals(original) } else { Meaning::Follows(original) };
        written.contracts.push(Contract { call, given: recursion.given.clone(), meaning, turns: None });
        Ok(written)
    }

    /// A term with the values of the variables that get theirs at this stage.
    fn resolved(&self, term: Term, stage: usize) -> Term {
        let own = self.carried.iter().rev().filter(|carried| carried.stage == stage);
        own.fold(term, |term, carried| self.workspace.replace(term, &[(carried.variable, carried.value)]))
    }

    fn declare_shelves(&mut self) -> Result<()> {
        let (workspace, levels) = (&*self.workspace, &self.layout.levels);
        for (depth, (Level { axis, .. }, &all)) in levels.iter().zip(&self.model.contents).enumerate() {
            let name = ["before", "above", "below", "below"][levels.len() - 1 - depth];
            let variable = workspace.named_variable(name, workspace.ty(all));
            let mut invariant = workspace.eq(variable, workspace.replace(all, &axis.previous(workspace)?));
            if !axis.is_integer() {
                invariant = workspace.implies(workspace.not(axis.is_start(workspace)), invariant);
            }
            let stage = depth + 1;
            self.carried.push(Carried { variable, stage, value: variable, next: None, meaning: variable, invariant });
        }
        let meaning = workspace.replace(self.model.contents[0], &levels[0].axis.at_last());
        let variable = workspace.named_variable("table", workspace.ty(meaning));
        let invariant = workspace.eq(variable, meaning);
        self.carried.push(Carried { variable, stage: usize::MAX, value: variable, next: None, meaning, invariant });
        Ok(())
    }

    /// The content of the present cell. A part that is outside its domain or a cone is left blank.
    fn cell(&mut self) -> Result<Term> {
        let (scope, mut values) = (self.inside(self.layout.levels.len()), Vec::new());
        for (index, part) in self.recursion.parts.iter().enumerate() {
            let conditions = self.unsettled(&scope.facts, self.layout.conditions(&part.domain))?;
            let (conditions, value) = (self.translate_all(conditions, &scope)?, self.cell_call(index)?);
            values.push(guarded(self.workspace, &conditions, value)?);
        }
        cell_of(self.workspace, &values)
    }

    /// Writes the loop of a level around its content, and returns the call that runs it to its last place.
    fn level(&mut self, depth: usize, content: Term) -> Result<Term> {
        let (levels, shelf, earlier) = (&self.layout.levels, self.model.shelves[depth], self.carried[depth].variable);
        let (axis, outside) = (&levels[depth].axis, Scope { stage: 1, ..self.inside(depth) });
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

        let stem = workspace.stem(self.recursion.members.functions[0]);
        let name = format!("{stem}_{}", ["row", "rows", "layers", "blocks"][levels.len() - 1 - depth]);
        let range = axis.range(workspace, axis.coordinate).into_iter().skip(1);
        let given = outside.knowing(range.chain(axis.invariants.clone())).facts;
        let (comment, follows) = (self.describe_level(depth)?, self.model.contents[depth]);
        let turns = Some(axis.turns(workspace, axis.coordinate)?).filter(|_| needed.contains(&earlier));
        let routine = Routine { name, comment, leading: axis.variables(), given, follows, turns };
        let needed = needed.into_iter().filter(|&variable| variable != earlier).collect_vec();
        let call = self.add(routine, &needed, |workspace, call| {
            let previous = workspace.replace(call, &onward);
            let either = shelf.earlier(workspace, axis, previous);
            for term in [previous, either] {
                workspace.name_term(term, &workspace.variable_name(earlier));
            }
            let with = |body, shelf| workspace.replace(body, &[(earlier, shelf)]);
            if axis.is_integer() || !workspace.contains(body, axis.is_start(workspace)) {
                return Ok(with(body, either));
            }
            // A second `match` on the list would get a call of its own.
            let arm = |tag, shelf| workspace.knowing(axis.coordinate, tag, body).map(|body| with(body, shelf));
            Ok(workspace.ite(axis.is_start(workspace), arm(0, shelf.empty)?, arm(1, previous)?))
        })?;
        Ok(self.workspace.replace(call, &start))
    }

    fn describe_level(&self, depth: usize) -> Result<String> {
        let (workspace, levels) = (&*self.workspace, &self.layout.levels);
        let (axis, name) = (&levels[depth].axis, workspace.variable_name(levels[depth].axis.coordinate));
        let content = ["cell", "row", "layer", "block"][levels.len() - 1 - depth];
        let places = match &axis.kind {
            Kind::Integers { first, .. } => format!("from {name} back to {}", workspace.phrase(*first)?),
            Kind::Suffixes { .. } => format!("for {name} and each of its suffixes"),
        };
        let latest = format!("The {content} for {name}");
        Ok(match levels[depth].storage {
            Storage::Window(1) => {
                format!("{latest}. Each {content} is made from the one before, and no other is kept.")
            }
            Storage::Window(width) => format!("{latest} and the {} before it. No others are kept.", width - 1),
            Storage::List => format!("The {content}s {places}."),
            Storage::Array => format!("The {content}s {places}, by {}.", workspace.phrase(axis.position(workspace)?)?),
        })
    }
}
