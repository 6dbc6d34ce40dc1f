//! Adds up the shares of all elements, by keeping what depends on the element apart from what does not.

use specc_kernel::{Op, Polynomial, Term};
use specc_logic::Result;
use specc_program::Decline::Needs;
use specc_program::{Decline, Extreme, Monoid, Outcome, Unfolder, Workspace};
use specc_vm::{Int, Type};

use super::aggregate::Container;
use super::auxiliaries::{Auxiliaries, Kind, Query};
use super::features::{Features, grouped};

pub const INSEPARABLE: Decline = Needs("a loop in which what depends on the element can be kept apart from the rest");

pub struct Separation<'a> {
    pub auxiliaries: &'a mut Auxiliaries,
    pub container: &'a Container,
    pub features: Features<'a>,
    pub monoid: Monoid,
    /// The aggregate of no elements.
    pub start: Term,
}

impl Separation<'_> {
    /// The whole aggregate, as a cheap term over auxiliaries of the items.
    pub fn of(mut self, workspace: &mut Workspace, share: Term) -> Outcome<Term> {
        let share = self.features.regrouped(workspace, share)?;
        let total = self.add_up(workspace, share, &[], self.start)?;
        Ok(Unfolder::thorough(workspace).normalise(total)?)
    }

    fn auxiliary(&mut self, workspace: &mut Workspace, kind: Kind, guard: Term, value: Term) -> Result<Term> {
        self.auxiliaries.answer(workspace, self.container, Query { kind, guard, value })
    }

    /// Combines `rest` with the shares of the elements that meet the guards.
    fn add_up(&mut self, workspace: &mut Workspace, share: Term, guards: &[Term], rest: Term) -> Outcome<Term> {
        workspace.tick(500)?;
        let (features, is_sum) = (self.features, self.monoid == Monoid::Sum);
        if share == if is_sum { workspace.int(0) } else { self.start } {
            return Ok(rest);
        }
        if let Some([a, b]) = self.operands(workspace, share) {
            let rest = self.add_up(workspace, b, guards, rest)?;
            return self.add_up(workspace, a, guards, rest);
        }
        // Whether an inner extreme exists is settled first, so that the outer one is of a plain number.
        let asks = |test| workspace.op(test) == Op::Is(0) && workspace.is_loop(workspace.args(test)[0]);
        let questions = workspace.subterms_where(&[share], |test| asks(test) && features.is_own(workspace, test));
        if let Some(&test) = questions.first().filter(|_| !is_sum) {
            return [true, false].into_iter().try_fold(rest, |rest, holds| {
                let share = features.given(workspace, share, test, workspace.bool(holds))?;
                self.add_up(workspace, share, &[guards, &[workspace.formula_of((test, holds))]].concat(), rest)
            });
        }
        let guard = workspace.all(guards);
        if !is_sum && let Some(total) = self.at_extremes(workspace, share, guard, rest)? {
            return Ok(total);
        }
        if let Some(total) = self.by_residue(workspace, share, guards, rest)? {
            return Ok(total);
        }
        if let Some(cases) = self.cases(workspace, share)? {
            let add_case = |rest, (guard, share)| self.add_up(workspace, share, &[guards, &[guard]].concat(), rest);
            return cases.into_iter().try_fold(rest, add_case);
        }
        if is_sum && let Some(sum) = self.sum(workspace, share, guard)? {
            return Ok(workspace.add(rest, sum));
        }
        if !is_sum && !features.has_element(workspace, share) {
            let exists = self.auxiliary(workspace, Kind::Exists, guard, workspace.bool(true))?;
            return Ok(workspace.ite(exists, self.monoid.combine(workspace, share, rest), rest));
        }
        // Otherwise decide a test that has nothing to do with the element.
        let has_element = |part| features.has_element(workspace, part);
        let parts = workspace.subterms(&[share]).into_iter().rev().filter(|&part| has_element(part));
        let mut tests = parts.filter_map(|part| workspace.as_ite(part)).map(|[test, ..]| test);
        let test = tests.find(|&test| !has_element(test)).ok_or(INSEPARABLE)?;
        let mut branch = |holds| {
            let share = features.given(workspace, share, test, workspace.bool(holds))?;
            self.add_up(workspace, share, guards, rest)
        };
        let (then, otherwise) = (branch(true)?, branch(false)?);
        Ok(workspace.ite(test, then, otherwise))
    }

    /// The two halves of a share that is itself a combination, if an element may as well count twice.
    fn operands(&self, workspace: &Workspace, share: Term) -> Option<[Term; 2]> {
        match (self.monoid, workspace.op(share)) {
            (Monoid::OptionalExtreme(extreme, _), some @ Op::Construct(_, 1)) => {
                let halves = self.rivals(workspace, extreme, workspace.args(share)[0])?;
                Some(halves.map(|half| workspace.apply(some, &[half])))
            }
            (Monoid::Extreme(extreme), _) => self.rivals(workspace, extreme, share),
            (Monoid::All | Monoid::Any, _) => self.monoid.split(workspace, share),
            _ => None,
        }
    }

    /// Two numbers whose extreme is this one: `c + max(a, b)` and `c - min(a, b)` are both maxima.
    fn rivals(&self, workspace: &Workspace, extreme: Extreme, number: Term) -> Option<[Term; 2]> {
        workspace.atoms(&*workspace.polynomial(number).ok()?).into_iter().find_map(|atom| {
            let factor = workspace.as_int(workspace.as_linear(number, atom).ok()??[0])?;
            let inner = Extreme::BOTH[usize::from((extreme == Extreme::Max) != (factor > Int::ZERO))];
            let is_mixed = atom == number || self.features.is_mixed(workspace, atom);
            let rival = |half| self.features.regrouped(workspace, workspace.replace(number, &[(atom, half)])).ok();
            let [a, b] = Monoid::Extreme(inner).split(workspace, atom).filter(|_| is_mixed)?.map(rival);
            Some([a?, b?])
        })
    }

    /// Sorts the elements into classes, by a residue or a test, within which the share is simpler.
    fn cases(&self, workspace: &Workspace, share: Term) -> Result<Option<Vec<(Term, Term)>>> {
        let features = self.features;
        let given = |part, value| features.given(workspace, share, part, value);
        if let Some(&test) = features.of(workspace, share, Type::Bool).first() {
            let guard = |holds| workspace.formula_of((test, holds));
            let case = |holds| given(test, workspace.bool(holds)).map(|share| (guard(holds), share));
            return Ok(Some(vec![case(true)?, case(false)?]));
        }
        let Some((remainder, feature, modulus)) = features.mixed_remainder(workspace, share) else { return Ok(None) };
        let case = |residue: Term| {
            let share = given(remainder, workspace.replace(remainder, &[(feature, residue)]))?;
            Ok((workspace.eq(workspace.remainder(feature, workspace.int(modulus)), residue), share))
        };
        (0..modulus).map(|residue| case(workspace.int(residue))).collect::<Result<_>>().map(Some)
    }

    /// Where a remainder adds something common to a feature, asks for the residue of that first. Each class of
    /// elements then moves to one other class, and not to whichever of them a test allows.
    fn by_residue(
        &mut self,
        workspace: &mut Workspace,
        share: Term,
        guards: &[Term],
        rest: Term,
    ) -> Outcome<Option<Term>> {
        let features = self.features;
        let Some((remainder, feature, modulus)) = features.mixed_remainder(workspace, share) else { return Ok(None) };
        let [dividend, divisor] = workspace.operands(remainder);
        let common = workspace.tidy(workspace.replace(dividend, &[(feature, workspace.int(0))]))?;
        let own = workspace.tidy(workspace.sub(dividend, common))?;
        if features.has_element(workspace, common) || !features.is_own(workspace, own) {
            return Ok(None);
        }
        let mut totals = Vec::new();
        for offset in 0..modulus {
            let mut total = rest;
            for residue in 0..modulus {
                let own = workspace.replace(own, &[(feature, workspace.int(residue))]);
                let moved = workspace.remainder(workspace.add(own, workspace.int(offset)), divisor);
                let share = features.given(workspace, share, remainder, moved)?;
                let class = workspace.eq(workspace.remainder(feature, divisor), workspace.int(residue));
                total = self.add_up(workspace, share, &[guards, &[class]].concat(), total)?;
            }
            totals.push((workspace.eq(workspace.remainder(common, divisor), workspace.int(offset)), total));
        }
        let last = totals.pop().expect("the modulus is positive").1;
        Ok(Some(totals.into_iter().rfold(last, |otherwise, (test, total)| workspace.ite(test, total, otherwise))))
    }

    /// A sum of shares is a sum of products, each of something common to all elements and a sum over them.
    fn sum(&mut self, workspace: &mut Workspace, share: Term, guard: Term) -> Result<Option<Term>> {
        let polynomial = workspace.polynomial(share)?;
        if workspace.atoms(&polynomial).iter().any(|&atom| self.features.is_mixed(workspace, atom)) {
            return Ok(None);
        }
        let mut total = workspace.int(0);
        for (own, factor) in grouped(&polynomial, |atom| self.features.has_element(workspace, atom)) {
            let value = workspace.term_of(&Polynomial::monomial(own, Int::ONE));
            let sum = self.auxiliary(workspace, Kind::Sum, guard, value)?;
            total = workspace.add(total, workspace.mul(workspace.term_of(&factor), sum));
        }
        workspace.tidy(total).map(Some)
    }

    /// If only the elements with the greatest or least feature can matter, or those two, the shares of those alone.
    fn at_extremes(&mut self, workspace: &mut Workspace, share: Term, guard: Term, rest: Term) -> Result<Option<Term>> {
        let [low, middle, high] = [(); 3].map(|()| workspace.fresh(Type::Int));
        let Some((feature, share)) = self.features.single(workspace, share, middle)? else { return Ok(None) };
        let monoid = self.monoid;
        let with_share_at = |workspace: &Workspace, value, rest| {
            monoid.combine(workspace, workspace.replace(share, &[(middle, value)]), rest)
        };
        let least = workspace.min(low, workspace.min(middle, high));
        let greatest = workspace.max(low, workspace.max(middle, high));
        for extremes in [&Extreme::BOTH[..1], &Extreme::BOTH[1..], &Extreme::BOTH] {
            let values = extremes.iter().map(|&extreme| if extreme == Extreme::Max { greatest } else { least });
            let best = values.fold(self.start, |best, value| with_share_at(workspace, value, best));
            if workspace.counterexample(workspace.eq(with_share_at(workspace, middle, best), best), 200)?.is_none() {
                let mut total = rest;
                for &extreme in extremes {
                    let optional = self.auxiliary(workspace, Kind::Extreme(extreme), guard, feature)?;
                    let combined = with_share_at(workspace, workspace.field(1, 0, optional), total);
                    total = workspace.ite(workspace.is_none(optional), total, combined);
                }
                return Ok(Some(total));
            }
        }
        Ok(None)
    }
}
