//! Scalar evolution: follows a recursion's variables through its turns, and its results back. It proves nothing.

use itertools::Itertools;
use specc_kernel::Term;
use specc_loops::{Count, Recursion};
use specc_program::Decline::Needs;
use specc_program::{Outcome, Workspace};
use specc_solver::Context;
use specc_vm::Type;

use super::fraction::Fraction;
use super::layout::agree;
use super::summation::{Sum, split};

/// Variables, each with its value at some turn.
pub type Values = Vec<(Term, Fraction)>;

pub struct Evolution<'a> {
    pub workspace: &'a Workspace<'a>,
    pub recursion: &'a Recursion,
    /// The values of the inner loops.
    pub inner: &'a [(Term, Fraction)],
    /// The number of turns taken.
    pub turn: Term,
}

impl Evolution<'_> {
    /// The variables after the turns taken, given what one turn makes of them.
    pub fn of_variables(&self, running: &Context, next: &[(Term, Term)]) -> Outcome<Values> {
        let Evolution { workspace, recursion, turn, .. } = *self;
        let (zero, index) = (workspace.int(0), workspace.fresh(Type::Int));
        let counters = recursion.counters.iter().map(|&(counter, _)| counter);
        let mut courses = counters.map(|it| (it, recursion.after(workspace, it, turn).into())).collect_vec();
        let updates = next.iter().copied().filter(|(variable, _)| !recursion.is_counter(*variable));
        for (variable, is_kept, addend) in self.in_order(updates)? {
            let course = if is_kept {
                let sum = Sum::over(workspace, index, zero, turn);
                self.total(running, sum, &addend, &self.at(&courses, index))?.plus(workspace, &variable.into())
            } else {
                let latest = self.put(&addend, &self.at(&courses, workspace.sub(turn, workspace.int(1))))?;
                Fraction::choice(workspace, workspace.le(turn, zero), &variable.into(), &latest)
            };
            courses.push((variable, course));
        }
        Ok(courses)
    }

    /// The parts of the recursion's result, over its variables.
    pub fn of_results(&self, count: &Count, next: &[(Term, Term)]) -> Outcome<Vec<Fraction>> {
        let Evolution { workspace, recursion, turn, .. } = *self;
        let (zero, one, index) = (workspace.int(0), workspace.int(1), workspace.fresh(Type::Int));
        let (context, is_over) = (recursion.context(workspace)?, count.at_most(workspace, 0));
        let is_running = [workspace.not(is_over), workspace.le(zero, turn), workspace.le(turn, count.turns)];
        let running = context.assuming((workspace.all(&is_running), true))?.ok_or(Needs("a loop that runs"))?;
        let courses = self.of_variables(&running, next)?;
        let (results, steps) = recursion.results_in(workspace, count.step)?;
        let bases: Vec<_> = workspace.leaves(count.base).into_iter().map(|base| self.expanded(base)).try_collect()?;
        let (mut returned, mut values) = (Values::new(), bases.clone());
        for (result, is_kept, addend) in self.in_order(results.iter().copied().zip(steps))? {
            let position = results.iter().position(|&other| other == result).expect("it is a result");
            let (base, last) = (&bases[position], self.put(&bases[position], &self.at(&courses, count.turns))?);
            let during = |when| [self.at(&courses, when), self.at(&returned, workspace.add(when, one))].concat();
            let course = if is_kept {
                let sum = Sum::over(workspace, index, turn, count.turns);
                self.total(&running, sum, &addend, &during(index))?.plus(workspace, &last)
            } else {
                Fraction::choice(workspace, workspace.le(count.turns, turn), &last, &self.put(&addend, &during(turn))?)
            };
            // Where the formula also holds for no turns, the last turn is no case of its own.
            let value = &course.at(workspace, &[(turn, zero)]);
            let edge = context.assuming((workspace.eq(count.remaining, zero), true))?.filter(|_| count.fall == one);
            let holds_at_edge = edge.map_or(Ok(false), |edge| agree(workspace, edge, base, value))?;
            let is_over = if holds_at_edge { workspace.lt(count.remaining, zero) } else { is_over };
            values[position] = split(workspace, &context, is_over, |context, is_over| {
                if is_over { base } else { value }.simplified(workspace, context)
            })?;
            returned.push((result, course));
        }
        Ok(values)
    }

    fn at(&self, courses: &[(Term, Fraction)], when: Term) -> Values {
        courses.iter().map(|(variable, course)| (*variable, course.at(self.workspace, &[(self.turn, when)]))).collect()
    }

    fn put(&self, value: &Fraction, images: &[(Term, Fraction)]) -> Outcome<Fraction> {
        let numerator = Fraction::of(self.workspace, value.numerator, images);
        Ok(numerator.ok_or(Needs("totals that are only added, multiplied and compared"))?.over(&value.denominator))
    }

    /// What the turns add up to, given the variables at each.
    fn total(&self, context: &Context, sum: Sum, addend: &Fraction, variables: &Values) -> Outcome<Fraction> {
        let (workspace, summand) = (self.workspace, self.put(addend, variables)?);
        match workspace.within(u64::MAX, || sum.of_fraction(context, &summand).map(Some))? {
            Some(total) => Ok(total),
            None => {
                Err(self.recursion.blame(workspace, workspace.tidy(addend.numerator)?, "a polynomial in the counter"))
            }
        }
    }

    /// A term with the inner loops replaced by their values.
    fn expanded(&self, term: Term) -> Outcome<Fraction> {
        let (workspace, mut value) = (self.workspace, Fraction::from(term));
        Needs("a loop in which only integers change").unless(workspace.ty(term) == Type::Int)?;
        // One loop may be handed the result of another.
        while self.inner.iter().any(|&(part, _)| workspace.contains(value.numerator, part)) {
            value = self.put(&value, self.inner)?;
        }
        Ok(value)
    }

    /// Each variable, whether its update keeps it, and what else the update adds, which only mentions earlier ones.
    fn in_order(&self, updates: impl Iterator<Item = (Term, Term)>) -> Outcome<Vec<(Term, bool, Fraction)>> {
        let (workspace, mut waiting, mut ordered) = (self.workspace, Vec::new(), Vec::new());
        for (variable, update) in updates {
            let update = self.expanded(update)?;
            let (is_kept, unit) = (workspace.contains(update.numerator, variable), update.denominator.clone());
            let only_adds = !is_kept || workspace.slope(update.numerator, variable)? == Some(workspace.int(unit));
            Needs("variables that are only added to").unless(only_adds)?;
            waiting.push((variable, is_kept, update.at(workspace, &[(variable, workspace.int(0))])));
        }
        while !waiting.is_empty() {
            let is_ready = |addend| !waiting.iter().any(|(other, ..)| workspace.contains(addend, *other));
            let ready = waiting.iter().position(|(.., addend)| is_ready(addend.numerator));
            ordered.push(waiting.remove(ready.ok_or(Needs("variables that do not feed each other"))?));
        }
        Ok(ordered)
    }
}
