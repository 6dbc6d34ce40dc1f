//! Finds the linear recurrence that a recursion's results obey as its number of turns grows. It proves nothing.
//!
//! The results after 0, 1, 2, ... turns are polynomials in the recursion's variables. If the turns are linear, some of
//! them soon depends on those before it.

use std::collections::BTreeMap;

use itertools::Itertools;
use specc_kernel::{Monomial, Op, Polynomial, Term};
use specc_vm::{Arith, Int};

use super::followers::Followers;
use super::polynomials::exact_quotient;
use super::recursion::{Count, Recursion, pruned};
use crate::auto::Law;
use crate::logic::Binding;
use crate::logic::constant;
use crate::meter::{Result, Stop, refuse};
use crate::source::Workspace;

const HIGHEST_ORDER: usize = 24;
const HIGHEST_DEGREE: usize = 8;
const MOST_MONOMIALS: usize = 600;

/// One turn of a recursion, and what it returns when none is left.
#[derive(Clone)]
pub struct Turn {
    next: Binding,
    /// Variables for the parts of what the recursive call returns.
    results: Vec<Term>,
    step: Vec<Term>,
    /// Over the variables at the end, but with copies of the counters at the start, which no turn moves.
    last: Vec<Term>,
    /// What those copies, and the variables for inner loops, stand for.
    copies: Binding,
    /// How the inner loops move in a turn.
    pub laws: Vec<Law>,
}

/// `s(k + order) = Σ coefficients[j] * s(k + j)`
pub struct Recurrence {
    pub coefficients: Vec<Term>,
    /// Whether `s` is the differences between successive results, and not the results.
    pub is_of_differences: bool,
    /// The parts of the result after no turn.
    pub origin: Vec<Term>,
    /// The parts of `s(0)`, `s(1)` and so on, below the order.
    pub first: Vec<Vec<Term>>,
}

impl Turn {
    pub fn of(workspace: &Workspace, recursion: &Recursion, count: &Count) -> Result<Option<Turn>> {
        let Some(next) = recursion.next_in(workspace, count.step) else { return Ok(None) };
        let (results, step) = recursion.results_in(workspace, count.step)?;
        let is_over = workspace.le(count.remaining, workspace.int(0));
        let Some(mut running) = recursion.context(workspace)?.assuming((is_over, false))? else { return Ok(None) };
        let last = workspace.replace(count.base, &recursion.counters_after(workspace, count.turns));
        let copies: Binding =
            recursion.counters.iter().map(|&(counter, _)| (workspace.fresh(workspace.ty(counter)), counter)).collect();
        let frozen: Binding = copies.iter().map(|&(copy, counter)| (counter, copy)).collect();
        let last = workspace.leaves(workspace.replace(pruned(workspace, &mut running, last)?, &frozen));
        let mut followers =
            Followers::new(workspace, recursion, workspace.and(recursion.premise, workspace.not(is_over)));
        let mut next: Binding = next
            .into_iter()
            .map(|(variable, update)| Ok::<_, Stop>((variable, followers.named(update)?)))
            .try_collect()?;
        let step = step.into_iter().map(|step| followers.named(step)).try_collect()?;
        next.extend(followers.updates()?);
        Ok(Some(Turn {
            next,
            results,
            step,
            last,
            copies: [copies, followers.meanings].concat(),
            laws: followers.laws,
        }))
    }

    /// Whether the recursion returns what its recursive call does.
    pub fn is_tail(&self) -> bool {
        self.step == self.results
    }

    /// The turn of a loop that returns the variables in its last step, if that step does something to them.
    pub fn without_exit(&self, workspace: &Workspace, recursion: &Recursion, count: &Count) -> Option<Turn> {
        let last = workspace
            .variables(&[count.base])
            .into_iter()
            .filter(|&variable| recursion.varies(workspace, variable))
            .collect_vec();
        let is_bare = workspace.leaves(count.base).into_iter().all(|part| workspace.is_variable(part));
        let results = last.iter().map(|&variable| workspace.fresh(workspace.ty(variable))).collect_vec();
        (self.is_tail() && !is_bare && !last.is_empty() && !last.iter().any(|&variable| recursion.is_counter(variable)))
            .then(|| Turn { step: results.clone(), results, last, ..self.clone() })
    }

    fn changes(&self, workspace: &Workspace, term: Term) -> bool {
        workspace.any_subterm(term, |part| {
            self.results.contains(&part) || self.next.iter().any(|(variable, _)| *variable == part)
        })
    }

    /// The divisor of a remainder that a turn takes of something that changes.
    pub fn modulus(&self, workspace: &Workspace) -> Option<Term> {
        let terms = self
            .next
            .iter()
            .map(|(_, update)| *update)
            .chain(self.step.iter().chain(&self.last).copied())
            .collect_vec();
        let mut remainders =
            workspace.subterms(&terms).into_iter().filter_map(|part| workspace.as_binary(Op::Arith(Arith::Rem), part));
        remainders.find(|&[a, m]| self.changes(workspace, a) && !self.changes(workspace, m)).map(|[_, modulus]| modulus)
    }

    /// The same turn with no remainder by the modulus taken.
    pub fn unreduced(&self, workspace: &Workspace, modulus: Option<Term>) -> Turn {
        let strip = |&term: &Term| without_remainders(workspace, term, modulus);
        Turn {
            next: self.next.iter().map(|(variable, update)| (*variable, strip(update))).collect(),
            step: self.step.iter().map(strip).collect(),
            last: self.last.iter().map(strip).collect(),
            ..self.clone()
        }
    }

    /// From the result after some turns to the result after one more.
    fn after(&self, workspace: &Workspace, parts: &[Term]) -> Result<Vec<Term>> {
        let returned: Binding = self
            .results
            .iter()
            .zip(parts)
            .map(|(&result, &part)| (result, workspace.replace(part, &self.next)))
            .collect();
        self.step.iter().map(|&step| workspace.tidy(workspace.replace(step, &returned))).collect()
    }

    /// The parts of the result after exactly this many turns.
    pub fn result_after(&self, workspace: &Workspace, turns: usize) -> Result<Vec<Term>> {
        let parts = (0..turns).try_fold(self.last.clone(), |parts, _| self.after(workspace, &parts))?;
        Ok(self.thawed(workspace, &parts))
    }

    fn thawed(&self, workspace: &Workspace, parts: &[Term]) -> Vec<Term> {
        parts.iter().map(|&part| workspace.replace(part, &self.copies)).collect()
    }

    /// The unchanging atoms that multiply what changes, if the turn is made of polynomials and is linear in its results.
    fn factors(&self, workspace: &Workspace) -> Result<Option<Vec<Term>>> {
        let mut factors = Vec::new();
        let terms = self.next.iter().map(|(_, update)| update).chain(&self.step).map(|&term| (term, true));
        for (term, is_repeated) in terms.chain(self.last.iter().map(|&term| (term, false))) {
            if workspace.ty(term) != specc_vm::Type::Int {
                return Ok(None);
            }
            for (monomial, _) in workspace.polynomial(term)?.iter() {
                let (changing, fixed): (Vec<Term>, Vec<Term>) =
                    monomial.iter().partition(|&&atom| self.changes(workspace, atom));
                let scales_a_result = changing.len() > 1 && changing.iter().any(|atom| self.results.contains(atom));
                if scales_a_result || !changing.iter().all(|&atom| workspace.is_variable(atom)) {
                    return Ok(None);
                }
                factors.extend(fixed.into_iter().filter(|_| is_repeated && !changing.is_empty()));
            }
        }
        Ok(Some(factors))
    }

    pub fn recurrence(&self, workspace: &Workspace) -> Result<Option<Recurrence>> {
        let Some(factors) = self.factors(workspace)? else { return Ok(None) };
        let zeros: Binding = self.results.iter().map(|&result| (result, workspace.int(0))).collect();
        let adds = |&step: &Term| {
            workspace.tidy(workspace.replace(step, &zeros)).is_ok_and(|addend| addend != workspace.int(0))
        };
        // What a turn adds to the result is the same for all results, so only their differences can be combined.
        let combines_results = !self.step.iter().any(adds);
        let (mut results, mut differences) = (Echelon::new(&factors), Echelon::new(&factors));
        let mut parts = self.last.clone();
        for _ in 0..=HIGHEST_ORDER {
            let later = self.after(workspace, &parts)?;
            let difference =
                later.iter().zip(&parts).map(|(&a, &b)| workspace.tidy(workspace.sub(a, b))).try_collect()?;
            for (echelon, row, is_of_differences) in
                [(&mut results, parts, false), (&mut differences, difference, true)]
            {
                if (is_of_differences || combines_results)
                    && let Some(coefficients) = echelon.insert(workspace, row)?
                {
                    let first = echelon.inserted.iter().map(|parts| self.thawed(workspace, parts)).collect();
                    let origin = self.thawed(workspace, &self.last);
                    let recurrence = Recurrence { coefficients, is_of_differences, origin, first };
                    return Ok(Some(recurrence).filter(|recurrence| !recurrence.coefficients.is_empty()));
                }
            }
            parts = later;
        }
        Ok(None)
    }
}

/// A term with no remainder by the modulus in its sums, products and branches.
fn without_remainders(workspace: &Workspace, term: Term, modulus: Option<Term>) -> Term {
    let strip = |part| without_remainders(workspace, part, modulus);
    match (workspace.op(term), &*workspace.args(term)) {
        (Op::Arith(Arith::Rem), &[dividend, divisor]) if Some(divisor) == modulus => strip(dividend),
        (op @ Op::Arith(Arith::Add | Arith::Sub | Arith::Mul), &[a, b]) => workspace.apply(op, &[strip(a), strip(b)]),
        (Op::Ite, &[test, then, otherwise]) => workspace.ite(test, strip(then), strip(otherwise)),
        _ => term,
    }
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Column {
    /// A monomial in one part of the result.
    Entry(usize, Monomial),
    /// How much of an inserted row went into this one.
    Share(usize),
}

type Row = BTreeMap<Column, Polynomial>;

/// Bareiss's elimination, over the polynomials in some factors.
struct Echelon<'a> {
    factors: &'a [Term],
    inserted: Vec<Vec<Term>>,
    /// Each has its pivot first.
    rows: Vec<Row>,
}

impl<'a> Echelon<'a> {
    fn new(factors: &'a [Term]) -> Echelon<'a> {
        Echelon { factors, inserted: Vec::new(), rows: Vec::new() }
    }

    /// Adds a row, unless it is a combination of the earlier ones: then returns their coefficients.
    fn insert(&mut self, workspace: &Workspace, parts: Vec<Term>) -> Result<Option<Vec<Term>>> {
        let mut row = Row::from([(Column::Share(self.rows.len()), constant(1))]);
        for (index, &part) in parts.iter().enumerate() {
            for (monomial, coefficient) in workspace.polynomial(part)?.iter() {
                let (factor, unknowns): (Monomial, Monomial) =
                    monomial.iter().partition(|atom| self.factors.contains(atom));
                if unknowns.len() > HIGHEST_DEGREE {
                    return refuse("the turns are not linear");
                }
                row.entry(Column::Entry(index, unknowns))
                    .or_default()
                    .add_scaled(&Polynomial::monomial(factor, Int::ONE), coefficient);
            }
        }
        let mut divisor = constant(1);
        for earlier in &self.rows {
            let (column, pivot) = earlier.first_key_value().expect("it has a pivot");
            let own = row.get(column).cloned().unwrap_or_default();
            let mut reduced = Row::new();
            for column in row.keys().chain(earlier.keys()).sorted().dedup() {
                let mut entry = row.get(column).map(|entry| entry.times(pivot)).unwrap_or_default();
                entry
                    .add_scaled(&earlier.get(column).map(|entry| entry.times(&own)).unwrap_or_default(), &Int::NEG_ONE);
                let size = entry.iter().count();
                workspace.tick(100 * size * divisor.iter().count())?;
                match exact_quotient(&entry, &divisor).filter(|_| size <= MOST_MONOMIALS) {
                    Some(entry) => reduced.extend((size > 0).then(|| (column.clone(), entry))),
                    None => return refuse("the recurrence is too large"),
                }
            }
            (row, divisor) = (reduced, pivot.clone());
        }
        if matches!(row.first_key_value(), Some((Column::Entry(..), _))) {
            self.rows.push(row);
            self.inserted.push(parts);
            return Ok(None);
        }
        let own = row[&Column::Share(self.rows.len())].times(&constant(-1));
        let coefficient = |index| exact_quotient(&row.get(&Column::Share(index)).cloned().unwrap_or_default(), &own);
        match (0..self.rows.len()).map(coefficient).collect::<Option<Vec<_>>>() {
            Some(coefficients) => {
                Ok(Some(coefficients.iter().map(|coefficient| workspace.term_of(coefficient)).collect()))
            }
            None => refuse("the recurrence has fractions"),
        }
    }
}
