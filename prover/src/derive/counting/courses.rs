//! Follows a recursion's variables forwards through its turns, and its results back. It proves nothing.

use itertools::Itertools;
use specc_kernel::Term;
use specc_vm::Type;

use super::layout::agree;
use super::recursion::{Count, Recursion};
use super::scaled::Scaled;
use super::summation::{Sum, split};
use crate::auto::Context;
use crate::meter::{Result, refuse};
use crate::source::Workspace;

/// Variables, each with its value at some turn.
type Values = Vec<(Term, Scaled)>;

pub struct Courses<'a> {
    pub workspace: &'a Workspace<'a>,
    pub recursion: &'a Recursion,
    /// The values of the inner loops.
    pub inner: &'a [(Term, Scaled)],
    /// The number of turns taken.
    pub turn: Term,
}

impl Courses<'_> {
    /// The variables after the turns taken, given what one turn makes of them.
    pub fn of_variables(&self, running: &Context, next: &[(Term, Term)]) -> Result<Values> {
        let Courses { workspace, recursion, turn, .. } = *self;
        let (zero, index) = (workspace.int(0), workspace.fresh(Type::Int));
        let counters = recursion.counters_after(workspace, turn).into_iter();
        let mut courses = counters.map(|(counter, course)| (counter, course.into())).collect_vec();
        let updates = next.iter().copied().filter(|(variable, _)| !recursion.is_counter(*variable));
        for (variable, is_kept, addend) in self.in_order(updates)? {
            let course = if is_kept {
                let summand = self.put(&addend, &self.at(&courses, index))?;
                Sum::over(workspace, index, zero, turn)
                    .of_fraction(running, &summand)?
                    .plus(workspace, &variable.into())
            } else {
                let latest = self.put(&addend, &self.at(&courses, workspace.sub(turn, workspace.int(1))))?;
                Scaled::choice(workspace, workspace.le(turn, zero), &variable.into(), &latest)
            };
            courses.push((variable, course));
        }
        Ok(courses)
    }

    /// The parts of the recursion's result, over its variables.
    pub fn of_results(&self, count: &Count, next: &[(Term, Term)]) -> Result<Vec<Scaled>> {
        let Courses { workspace, recursion, turn, .. } = *self;
        let (zero, one, index) = (workspace.int(0), workspace.int(1), workspace.fresh(Type::Int));
        let (context, is_over) = (recursion.context(workspace)?, count.at_most(workspace, 0));
        let is_running =
            workspace.all(&[workspace.not(is_over), workspace.le(zero, turn), workspace.le(turn, count.turns)]);
        let Some(running) = context.assuming((is_running, true))? else { return refuse("no turn is taken") };
        let courses = self.of_variables(&running, next)?;
        let (results, steps) = recursion.results_in(workspace, count.step)?;
        let bases: Vec<Scaled> =
            workspace.leaves(count.base).into_iter().map(|base| self.expanded(base)).try_collect()?;
        let (mut returned, mut values) = (Values::new(), bases.clone());
        for (result, is_kept, addend) in self.in_order(results.iter().copied().zip(steps))? {
            let position = results.iter().position(|&other| other == result).expect("it is a result");
            let (base, last) = (&bases[position], self.put(&bases[position], &self.at(&courses, count.turns))?);
            let during = |when| [self.at(&courses, when), self.at(&returned, workspace.add(when, one))].concat();
            let course = if is_kept {
                let summand = self.put(&addend, &during(index))?;
                Sum::over(workspace, index, turn, count.turns).of_fraction(&running, &summand)?.plus(workspace, &last)
            } else {
                Scaled::choice(workspace, workspace.le(count.turns, turn), &last, &self.put(&addend, &during(turn))?)
            };
            // Where the formula also holds for no turns, the last turn is no case of its own.
            let (value, edge) = (
                &course.at(workspace, &[(turn, zero)]),
                context.assuming((workspace.eq(count.remaining, zero), true))?,
            );
            let holds_at_edge =
                count.fall == one && edge.map_or(Ok(false), |edge| agree(workspace, edge, base, value))?;
            let is_over = if holds_at_edge { workspace.lt(count.remaining, zero) } else { is_over };
            values[position] = split(workspace, &context, is_over, |context, is_over| {
                if is_over { base } else { value }.simplified(workspace, context)
            })?;
            returned.push((result, course));
        }
        Ok(values)
    }

    pub fn at(&self, courses: &[(Term, Scaled)], when: Term) -> Values {
        courses.iter().map(|(variable, course)| (*variable, course.at(self.workspace, &[(self.turn, when)]))).collect()
    }

    fn put(&self, value: &Scaled, images: &[(Term, Scaled)]) -> Result<Scaled> {
        value.with(self.workspace, images).map_or_else(|| refuse("a fraction is divided or passed on"), Ok)
    }

    /// A term with the inner loops replaced by their values.
    fn expanded(&self, term: Term) -> Result<Scaled> {
        let (workspace, mut value) = (self.workspace, Scaled::from(term));
        if workspace.ty(term) != Type::Int {
            return refuse("something other than an integer changes");
        }
        // One loop may be handed the result of another.
        while self.inner.iter().any(|&(part, _)| workspace.contains(value.numerator, part)) {
            value = self.put(&value, self.inner)?;
        }
        Ok(value)
    }

    /// Each variable, whether its update keeps it, and what else the update adds, which only mentions earlier ones.
    fn in_order(&self, updates: impl Iterator<Item = (Term, Term)>) -> Result<Vec<(Term, bool, Scaled)>> {
        let workspace = self.workspace;
        let mut waiting = Vec::new();
        for (variable, update) in updates {
            let update = self.expanded(update)?;
            let is_kept = workspace.contains(update.numerator, variable);
            if is_kept
                && workspace.slope(update.numerator, variable)? != Some(workspace.int(update.denominator.clone()))
            {
                return refuse("a variable is not just added to");
            }
            waiting.push((variable, is_kept, update.at(workspace, &[(variable, workspace.int(0))])));
        }
        let mut ordered = Vec::new();
        while !waiting.is_empty() {
            let is_ready = |(.., addend): &(Term, bool, Scaled)| {
                !waiting.iter().any(|(other, ..)| workspace.contains(addend.numerator, *other))
            };
            let Some(ready) = waiting.iter().position(is_ready) else { return refuse("variables feed each other") };
            ordered.push(waiting.remove(ready));
        }
        Ok(ordered)
    }
}
