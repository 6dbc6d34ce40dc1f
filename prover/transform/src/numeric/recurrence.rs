//! Finds the linear recurrence that a recursion's results obey as its number of turns grows. It proves nothing.
//!
//! The results after 0, 1, 2, ... turns are polynomials in the recursion's variables. If the turns are linear, some of
//! them soon depends on those before it.

use std::collections::BTreeMap;

use itertools::{Itertools, izip};
use specc_kernel::{Monomial, Op, Polynomial, Term};
use specc_logic::{Binding, OrRefuse, Result, constant, refuse};
use specc_loops::{Recursion, pruned};
use specc_program::Decline::Needs;
use specc_program::{Outcome, Workspace};
use specc_solver::Law;
use specc_vm::{Arith, Int, Type};

use super::counted::Counted;
use super::followers::Followers;
use super::polynomials::exact_quotient;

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
    pub modulus: Option<Term>,
    /// Whether `s` is the differences between successive results, and not the results.
    pub is_of_differences: bool,
    /// The parts of the result after no turn.
    pub origin: Vec<Term>,
    /// The parts of `s(0)`, `s(1)` and so on, below the order.
    pub first: Vec<Vec<Term>>,
}

impl Turn {
    pub fn of(workspace: &Workspace, Counted { recursion, count, next }: &Counted) -> Outcome<Turn> {
        let ((results, step), is_over) = (recursion.results_in(workspace, count.step)?, count.at_most(workspace, 0));
        let mut running = recursion.context(workspace)?.assuming((is_over, false))?.ok_or(Needs("a loop that runs"))?;
        let last = recursion.after(workspace, count.base, count.turns);
        let frozen = recursion.counters.iter().map(|&(counter, _)| (counter, workspace.fresh(Type::Int))).collect_vec();
        let last = workspace.leaves(workspace.replace(pruned(workspace, &mut running, last)?, &frozen));
        let has_turn = workspace.and(recursion.premise, workspace.not(is_over));
        let (mut followers, mut next) = (Followers::new(workspace, recursion, has_turn), next.clone());
        for (_, update) in &mut next {
            *update = followers.named(*update)?;
        }
        let step = step.into_iter().map(|step| followers.named(step)).try_collect()?;
        next.extend(followers.updates()?);
        let copies = frozen.iter().map(|&(counter, copy)| (copy, counter)).chain(followers.meanings).collect();
        Ok(Turn { next, results, step, last, copies, laws: followers.laws })
    }

    /// Whether the recursion returns what its recursive call does.
    pub fn is_tail(&self) -> bool {
        self.step == self.results
    }

    /// The turn of a loop that returns the variables in its last step, if that step does something to them.
    pub fn without_exit(self, workspace: &Workspace, Counted { recursion, count, .. }: &Counted) -> Option<Turn> {
        let last = recursion.varying_in(workspace, count.base);
        let is_bare = workspace.leaves(count.base).into_iter().all(|part| workspace.is_variable(part));
        let is_state = !last.is_empty() && !last.iter().any(|&variable| recursion.is_counter(variable));
        let results = last.iter().map(|&variable| workspace.fresh(workspace.ty(variable))).collect_vec();
        (self.is_tail() && !is_bare && is_state).then(|| Turn { step: results.clone(), results, last, ..self })
    }

    fn changes(&self, workspace: &Workspace, term: Term) -> bool {
        let is_updated = |part| self.next.iter().any(|(variable, _)| *variable == part);
        workspace.any_subterm(term, |part| self.results.contains(&part) || is_updated(part))
    }

    /// What every turn works out.
    fn repeated(&self) -> Vec<Term> {
        self.next.iter().map(|(_, update)| update).chain(&self.step).copied().collect()
    }

    /// The divisor of a remainder that a turn takes of something that changes.
    pub fn modulus(&self, workspace: &Workspace) -> Option<Term> {
        let parts = workspace.subterms(&[&self.repeated()[..], &self.last].concat());
        let mut remainders = parts.into_iter().filter_map(|part| workspace.as_binary(Op::Arith(Arith::Rem), part));
        remainders.find(|&[a, m]| self.changes(workspace, a) && !self.changes(workspace, m)).map(|[_, modulus]| modulus)
    }

    /// The same turn with no remainder by the modulus taken.
    fn unreduced(&self, workspace: &Workspace, modulus: Option<Term>) -> Turn {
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
        let later = parts.iter().map(|&part| workspace.replace(part, &self.next));
        let returned: Binding = self.results.iter().copied().zip(later).collect();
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

    /// The unchanging atoms that multiply what changes, if the turn is polynomial, and linear in its results.
    fn factors(&self, workspace: &Workspace, recursion: &Recursion) -> Outcome<Vec<Term>> {
        let mut factors = Vec::new();
        let terms = self.repeated().into_iter().map(|term| (term, true));
        for (term, is_repeated) in terms.chain(self.last.iter().map(|&term| (term, false))) {
            Needs("a loop in which only integers change").unless(workspace.ty(term) == Type::Int)?;
            for (monomial, _) in workspace.polynomial(term)?.iter() {
                let (changing, fixed): (Vec<_>, _) = monomial.iter().partition(|&&atom| self.changes(workspace, atom));
                let scales_a_result = changing.len() > 1 && changing.iter().any(|atom| self.results.contains(atom));
                if scales_a_result || !changing.iter().all(|&atom| workspace.is_variable(atom)) {
                    let term = workspace.replace(term, &self.copies);
                    return Err(recursion.blame(workspace, term, "linear in what the loop changes"));
                }
                factors.extend(fixed.into_iter().filter(|_| is_repeated && !changing.is_empty()));
            }
        }
        Ok(factors)
    }

    /// The shortest recurrence of the results, exact or modulo a number.
    pub fn solve(&self, workspace: &Workspace, recursion: &Recursion, modulus: Option<Term>) -> Outcome<Recurrence> {
        let turn = self.unreduced(workspace, modulus);
        let (factors, zero) = (&turn.factors(workspace, recursion)?, workspace.int(0));
        let zeros: Binding = turn.results.iter().map(|&result| (result, zero)).collect();
        let adds = |&step: &Term| workspace.tidy(workspace.replace(step, &zeros)).is_ok_and(|addend| addend != zero);
        // What a turn adds to the result is the same for all results, so only their differences can be combined.
        let combines_results = !turn.step.iter().any(adds);
        let mut echelons = [(); 2].map(|()| Echelon { factors, inserted: Vec::new(), rows: Vec::new() });
        let mut parts = turn.last.clone();
        for _ in 0..=HIGHEST_ORDER {
            let later = turn.after(workspace, &parts)?;
            let changes = later.iter().zip(&parts).map(|(&a, &b)| workspace.tidy(workspace.sub(a, b))).try_collect()?;
            for (echelon, row, is_of_differences) in izip!(&mut echelons, [parts, changes], [false, true]) {
                if (is_of_differences || combines_results)
                    && let Some(coefficients) = echelon.insert(workspace, row)?
                {
                    Needs("a result that changes").unless(!coefficients.is_empty())?;
                    let first = echelon.inserted.iter().map(|parts| turn.thawed(workspace, parts)).collect();
                    let origin = turn.thawed(workspace, &turn.last);
                    return Ok(Recurrence { coefficients, modulus, is_of_differences, origin, first });
                }
            }
            parts = later;
        }
        Err(Needs("a shorter recurrence"))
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

impl Echelon<'_> {
    /// Adds a row, unless it is a combination of the earlier ones: then returns their coefficients.
    fn insert(&mut self, workspace: &Workspace, parts: Vec<Term>) -> Result<Option<Vec<Term>>> {
        let mut row = Row::from([(Column::Share(self.rows.len()), constant(1))]);
        for (index, &part) in parts.iter().enumerate() {
            for (monomial, coefficient) in workspace.polynomial(part)?.iter() {
                let (factor, unknowns): (Monomial, _) = monomial.iter().partition(|atom| self.factors.contains(atom));
                if unknowns.len() > HIGHEST_DEGREE {
                    return refuse("the loop is not linear in its variables");
                }
                let entry = row.entry(Column::Entry(index, unknowns)).or_default();
                entry.add_scaled(&Polynomial::monomial(factor, Int::ONE), coefficient);
            }
        }
        let (mut divisor, zero) = (constant(1), Polynomial::default());
        for earlier in &self.rows {
            let (column, pivot) = earlier.first_key_value().expect("it has a pivot");
            let (own, mut reduced) = (row.get(column).unwrap_or(&zero), Row::new());
            for column in row.keys().chain(earlier.keys()).sorted().dedup() {
                let mut entry = row.get(column).unwrap_or(&zero).times(pivot);
                entry.add_scaled(&earlier.get(column).unwrap_or(&zero).times(own), &Int::NEG_ONE);
                let size = entry.iter().count();
                workspace.tick(100 * size * divisor.iter().count())?;
                let entry = exact_quotient(&entry, &divisor).filter(|_| size <= MOST_MONOMIALS);
                let entry = entry.or_refuse("the recurrence is too large")?;
                reduced.extend((size > 0).then(|| (column.clone(), entry)));
            }
            (row, divisor) = (reduced, pivot.clone());
        }
        if matches!(row.first_key_value(), Some((Column::Entry(..), _))) {
            self.rows.push(row);
            self.inserted.push(parts);
            return Ok(None);
        }
        let own = row[&Column::Share(self.rows.len())].times(&constant(-1));
        let coefficient = |index| exact_quotient(row.get(&Column::Share(index)).unwrap_or(&zero), &own);
        let coefficients: Option<Vec<_>> = (0..self.rows.len()).map(coefficient).collect();
        let coefficients = coefficients.or_refuse("the recurrence has fractions for coefficients")?;
        Ok(Some(coefficients.iter().map(|coefficient| workspace.term_of(coefficient)).collect()))
    }
}
