//! Splits one element's share of an aggregate into what depends on the element and what does not.

use std::collections::BTreeMap;

use dashu_int::ops::Gcd;
use itertools::Itertools;
use specc_kernel::{Monomial, Op, Polynomial, Term};
use specc_vm::{Arith, Int, Type};

use super::auxiliary::Kind;
use super::{Container, Lifting};
use crate::auto::Context;
use crate::derive::monoid::{Extreme, Monoid};
use crate::derive::unfolder::Unfolder;
use crate::meter::{Result, Stop};
use crate::source::Workspace;

/// One auxiliary is kept for each residue.
const LARGEST_MODULUS: u32 = 12;

pub struct Separation {
    pub container: Container,
    /// The variables of one element.
    pub element: Vec<Term>,
    /// Variables that an auxiliary may depend on as well.
    pub statics: Vec<Term>,
    pub monoid: Monoid,
    /// The variable that stands for the container.
    pub items: Term,
    /// The aggregate of no elements.
    pub start: Term,
}

pub fn depends_only_on(workspace: &Workspace, term: Term, element: &[Term], statics: &[Term]) -> bool {
    let variables = workspace.variables(&[term]);
    variables.iter().any(|variable| element.contains(variable))
        && variables.iter().all(|variable| element.contains(variable) || statics.contains(variable))
}

fn inseparable<T>() -> Result<T> {
    Err(Stop::Refused(INSEPARABLE.to_owned()))
}

const INSEPARABLE: &str = "the share does not separate";

impl Separation {
    /// The whole aggregate, as a cheap term over auxiliaries of the items.
    pub fn of(&self, workspace: &mut Workspace, lifting: &mut Lifting, share: Term) -> Result<Option<Term>> {
        let share = self.regrouped(workspace, share)?;
        let total = match self.add_up(workspace, lifting, share, &[], self.start) {
            Err(Stop::Refused(reason)) if reason == INSEPARABLE => return Ok(None),
            total => total?,
        };
        Unfolder::thorough(workspace).normalise(total).map(Some)
    }

    fn is_own(&self, workspace: &Workspace, term: Term) -> bool {
        depends_only_on(workspace, term, &self.element, &self.statics)
    }

    fn has_element(&self, workspace: &Workspace, term: Term) -> bool {
        self.element.iter().any(|&variable| workspace.contains(term, variable))
    }

    /// The largest subterms of a type that depend on the element alone.
    fn features(&self, workspace: &Workspace, term: Term, ty: Type) -> Vec<Term> {
        let mut found = Vec::new();
        workspace.replace_with(term, |part| {
            let is_feature = matches!(workspace.ty(part), Type::Int | Type::Bool) && self.is_own(workspace, part);
            found.extend((is_feature && workspace.ty(part) == ty).then_some(part));
            is_feature.then_some(part)
        });
        found
    }

    /// Combines `rest` with the shares of the elements that meet the guards.
    fn add_up(
        &self,
        workspace: &mut Workspace,
        lifting: &mut Lifting,
        share: Term,
        guards: &[Term],
        rest: Term,
    ) -> Result<Term> {
        workspace.tick(500)?;
        if share == if self.monoid == Monoid::Sum { workspace.int(0) } else { self.start } {
            return Ok(rest);
        }
        if let Some([a, b]) = self.operands(workspace, share) {
            let rest = self.add_up(workspace, lifting, b, guards, rest)?;
            return self.add_up(workspace, lifting, a, guards, rest);
        }
        // Whether an inner extreme exists is settled first, so that the outer one is of a plain number.
        let asks = |test| {
            workspace.op(test) == Op::Is(0)
                && workspace.is_loop(workspace.args(test)[0])
                && self.is_own(workspace, test)
        };
        if let Some(&test) = workspace.subterms_where(&[share], asks).first().filter(|_| self.monoid != Monoid::Sum) {
            return [true, false].into_iter().try_fold(rest, |rest, holds| {
                let share = self.given(workspace, share, test, workspace.bool(holds))?;
                self.add_up(workspace, lifting, share, &[guards, &[workspace.formula_of((test, holds))]].concat(), rest)
            });
        }
        let guard = workspace.all(guards);
        if self.monoid != Monoid::Sum
            && let Some(total) = self.at_extremes(workspace, lifting, share, guard, rest)?
        {
            return Ok(total);
        }
        if let Some(total) = self.by_common_residue(workspace, lifting, share, guards, rest)? {
            return Ok(total);
        }
        if let Some(cases) = self.cases(workspace, share)? {
            return cases.into_iter().try_fold(rest, |rest, (guard, share)| {
                self.add_up(workspace, lifting, share, &[guards, &[guard]].concat(), rest)
            });
        }
        if self.monoid == Monoid::Sum {
            if let Some(sum) = self.sum(workspace, lifting, share, guard)? {
                return Ok(workspace.add(rest, sum));
            }
        } else if !self.has_element(workspace, share) {
            let exists = lifting.auxiliary(workspace, self, Kind::Exists, guard, workspace.bool(true))?;
            return Ok(workspace.ite(exists, self.monoid.combine(workspace, share, rest), rest));
        }
        // Otherwise decide a test that has nothing to do with the element.
        let tests = workspace
            .subterms(&[share])
            .into_iter()
            .rev()
            .filter(|&part| self.has_element(workspace, part))
            .filter_map(|part| workspace.as_ite(part));
        let Some(test) = tests.map(|[test, ..]| test).find(|&test| !self.has_element(workspace, test)) else {
            return inseparable();
        };
        let mut branch = |holds| {
            self.add_up(workspace, lifting, self.given(workspace, share, test, workspace.bool(holds))?, guards, rest)
        };
        let (then, otherwise) = (branch(true)?, branch(false)?);
        Ok(workspace.ite(test, then, otherwise))
    }

    /// The two halves of a share that is itself a combination, if an element may as well count twice.
    fn operands(&self, workspace: &Workspace, share: Term) -> Option<[Term; 2]> {
        match (self.monoid, workspace.op(share)) {
            (Monoid::OptionalExtreme(extreme, _), some @ Op::Construct(_, 1)) => Some(
                self.rivals(workspace, extreme, workspace.args(share)[0])?.map(|half| workspace.apply(some, &[half])),
            ),
            (Monoid::Extreme(extreme), _) => self.rivals(workspace, extreme, share),
            (Monoid::All | Monoid::Any, _) => self.monoid.split(workspace, share),
            _ => None,
        }
    }

    /// Two numbers whose extreme is this one: `c + max(a, b)` and `c - min(a, b)` are both maxima.
    fn rivals(&self, workspace: &Workspace, extreme: Extreme, number: Term) -> Option<[Term; 2]> {
        let polynomial = workspace.polynomial(number).ok()?;
        workspace.atoms(&polynomial).into_iter().find_map(|atom| {
            let factor = workspace.as_int(workspace.as_linear(number, atom).ok()??[0])?;
            let inner = Extreme::BOTH[usize::from((extreme == Extreme::Max) != (factor > Int::ZERO))];
            let is_mixed = atom == number || (self.has_element(workspace, atom) && !self.is_own(workspace, atom));
            let halves = Monoid::Extreme(inner).split(workspace, atom).filter(|_| is_mixed)?;
            let [a, b] = halves.map(|half| self.regrouped(workspace, workspace.replace(number, &[(atom, half)])).ok());
            Some([a?, b?])
        })
    }

    /// Sorts the elements into classes, by a residue or a test, within which the share is simpler.
    fn cases(&self, workspace: &Workspace, share: Term) -> Result<Option<Vec<(Term, Term)>>> {
        if let Some(&test) = self.features(workspace, share, Type::Bool).first() {
            let case = |holds| {
                self.given(workspace, share, test, workspace.bool(holds))
                    .map(|share| (workspace.formula_of((test, holds)), share))
            };
            return Ok(Some(vec![case(true)?, case(false)?]));
        }
        let Some((remainder, feature, modulus)) = self.mixed_remainder(workspace, share) else { return Ok(None) };
        let case = |residue: u32| {
            let residue = workspace.int(residue);
            let share = self.given(workspace, share, remainder, workspace.replace(remainder, &[(feature, residue)]))?;
            Ok((workspace.eq(workspace.remainder(feature, workspace.int(modulus)), residue), share))
        };
        (0..modulus).map(case).collect::<Result<_>>().map(Some)
    }

    /// A remainder by a small constant that depends on the element and on more, with its feature and its modulus.
    fn mixed_remainder(&self, workspace: &Workspace, share: Term) -> Option<(Term, Term, u32)> {
        workspace.subterms(&[share]).into_iter().find_map(|remainder| {
            let [dividend, divisor] = workspace.as_binary(Op::Arith(Arith::Rem), remainder)?;
            let modulus = u32::try_from(workspace.as_int(divisor)?)
                .ok()
                .filter(|modulus| (1..=LARGEST_MODULUS).contains(modulus))?;
            let feature = *self.features(workspace, dividend, Type::Int).first()?;
            (!self.is_own(workspace, remainder)).then_some((remainder, feature, modulus))
        })
    }

    /// Where a remainder adds something common to a feature, asks for the residue of that first. Each class of
    /// elements then moves to one other class, and not to whichever of them a test allows.
    fn by_common_residue(
        &self,
        workspace: &mut Workspace,
        lifting: &mut Lifting,
        share: Term,
        guards: &[Term],
        rest: Term,
    ) -> Result<Option<Term>> {
        let Some((remainder, feature, modulus)) = self.mixed_remainder(workspace, share) else { return Ok(None) };
        let [dividend, divisor] = workspace.operands(remainder);
        let common = workspace.tidy(workspace.replace(dividend, &[(feature, workspace.int(0))]))?;
        let own = workspace.tidy(workspace.sub(dividend, common))?;
        if self.has_element(workspace, common) || !self.is_own(workspace, own) {
            return Ok(None);
        }
        let mut totals = Vec::new();
        for offset in 0..modulus {
            let mut total = rest;
            for residue in 0..modulus {
                let sum =
                    workspace.add(workspace.replace(own, &[(feature, workspace.int(residue))]), workspace.int(offset));
                let share = self.given(workspace, share, remainder, workspace.remainder(sum, divisor))?;
                let class = workspace.eq(workspace.remainder(feature, divisor), workspace.int(residue));
                total = self.add_up(workspace, lifting, share, &[guards, &[class]].concat(), total)?;
            }
            totals.push((workspace.eq(workspace.remainder(common, divisor), workspace.int(offset)), total));
        }
        let last = totals.pop().map(|(_, total)| total);
        Ok(last.map(|last| {
            totals.into_iter().rfold(last, |otherwise, (test, total)| workspace.ite(test, total, otherwise))
        }))
    }

    fn given(&self, workspace: &Workspace, share: Term, part: Term, value: Term) -> Result<Term> {
        let mut share = workspace.replace(share, &[(part, value)]);
        // A list that is known to be empty says nothing more about its element.
        if let (Op::Is(0), &[list], Some(true)) = (workspace.op(part), &*workspace.args(part), workspace.as_bool(value))
            && let Some(empty) =
                workspace.element_of(workspace.ty(list)).and(workspace.default_value(workspace.ty(list)))
        {
            share = workspace.replace(share, &[(list, empty)]);
        }
        self.regrouped(workspace, Unfolder::thorough(workspace).normalise(share)?)
    }

    /// A sum of shares is a sum of products, each of something common to all elements and a sum over them.
    fn sum(&self, workspace: &mut Workspace, lifting: &mut Lifting, share: Term, guard: Term) -> Result<Option<Term>> {
        let polynomial = workspace.polynomial(share)?;
        if workspace
            .atoms(&polynomial)
            .iter()
            .any(|&atom| self.has_element(workspace, atom) && !self.is_own(workspace, atom))
        {
            return Ok(None);
        }
        let mut total = workspace.int(0);
        for (own, factor) in grouped(&polynomial, |atom| self.has_element(workspace, atom)) {
            let value = workspace.term_of(&Polynomial::monomial(own, Int::ONE));
            let sum = lifting.auxiliary(workspace, self, Kind::Sum, guard, value)?;
            total = workspace.add(total, workspace.mul(workspace.term_of(&factor), sum));
        }
        workspace.tidy(total).map(Some)
    }

    /// If a share depends on the element through a single number, that number and the share over `hole` in its place.
    fn single_feature(&self, workspace: &Workspace, share: Term, hole: Term) -> Result<Option<(Term, Term)>> {
        let (mut features, mut images) = (Vec::new(), Vec::new());
        for own in [Type::Int, Type::Bool].into_iter().flat_map(|ty| self.features(workspace, share, ty)) {
            let comparison = workspace.as_binary(Op::Le, workspace.as_negation(own).unwrap_or(own));
            if workspace.ty(own) == Type::Bool && comparison.is_none() {
                return Ok(None);
            }
            let number = comparison.map_or(own, |[a, b]| workspace.sub(b, a));
            let (constant, Some((content, feature))) = linear_form(workspace, &*workspace.polynomial(number)?) else {
                return Ok(None);
            };
            let number =
                workspace.tidy(workspace.add(workspace.int(constant), workspace.mul(workspace.int(content), hole)))?;
            let holds = workspace.as_negation(own).is_none();
            images.push((
                own,
                comparison.map_or(number, |_| workspace.formula_of((workspace.le(workspace.int(0), number), holds))),
            ));
            features.push(feature);
        }
        let share = workspace.replace(share, &images);
        Ok(features
            .into_iter()
            .all_equal_value()
            .ok()
            .filter(|_| !self.has_element(workspace, share))
            .map(|feature| (feature, share)))
    }

    /// If only the elements with the greatest or least feature can matter, or those two, the shares of those alone.
    fn at_extremes(
        &self,
        workspace: &mut Workspace,
        lifting: &mut Lifting,
        share: Term,
        guard: Term,
        rest: Term,
    ) -> Result<Option<Term>> {
        let [low, middle, high] = [(); 3].map(|()| workspace.fresh(Type::Int));
        let Some((feature, share)) = self.single_feature(workspace, share, middle)? else { return Ok(None) };
        let at = |workspace: &Workspace, value| workspace.replace(share, &[(middle, value)]);
        let (least, greatest) =
            (workspace.min(low, workspace.min(middle, high)), workspace.max(low, workspace.max(middle, high)));
        for extremes in [&Extreme::BOTH[..1], &Extreme::BOTH[1..], &Extreme::BOTH] {
            let shares =
                extremes.iter().map(|&extreme| at(workspace, if extreme == Extreme::Max { greatest } else { least }));
            let best = shares.fold(self.start, |sum, share| self.monoid.combine(workspace, share, sum));
            if workspace
                .counterexample(workspace.eq(self.monoid.combine(workspace, at(workspace, middle), best), best), 200)?
                .is_some()
            {
                continue;
            }
            let mut total = rest;
            for &extreme in extremes {
                let optional = lifting.auxiliary(workspace, self, Kind::Extreme(extreme), guard, feature)?;
                let combined = self.monoid.combine(workspace, at(workspace, workspace.field(1, 0, optional)), total);
                total = workspace.ite(workspace.is_none(optional), total, combined);
            }
            return Ok(Some(total));
        }
        Ok(None)
    }

    /// Rearranges sums so that what depends on the element alone stands together.
    fn regrouped(&self, workspace: &Workspace, share: Term) -> Result<Term> {
        workspace
            .transform(share, |part| {
                // `(len(s) + 2) % 2` is no new feature.
                if workspace.op(part) == Op::Arith(Arith::Rem) && self.is_own(workspace, part) {
                    return Ok(Context::new(workspace).simplify(part)?.term);
                }
                if !self.has_element(workspace, part) || self.is_own(workspace, part) {
                    return Ok(part);
                }
                match (workspace.op(part), &*workspace.args(part)) {
                    _ if workspace.is_compound_sum(part) => self.regrouped_sum(workspace, part),
                    _ if Extreme::BOTH
                        .iter()
                        .any(|&extreme| Monoid::Extreme(extreme).split(workspace, part).is_some()) =>
                    {
                        Ok(part)
                    }
                    (Op::Ite, &[test, then, otherwise]) => {
                        Ok(workspace.ite(self.one_sided(workspace, test)?, then, otherwise))
                    }
                    _ => Ok(part),
                }
            })
            .and_then(|share| self.one_sided(workspace, share))
    }

    /// A comparison with the element on one side only.
    fn one_sided(&self, workspace: &Workspace, test: Term) -> Result<Term> {
        match workspace.as_binary(Op::Le, test) {
            Some([a, b])
                if [a, b].iter().all(|&side| self.has_element(workspace, side)) && !self.is_own(workspace, test) =>
            {
                Ok(workspace.le(workspace.int(0), self.regrouped_sum(workspace, workspace.sub(b, a))?))
            }
            _ => Ok(test),
        }
    }

    fn regrouped_sum(&self, workspace: &Workspace, sum: Term) -> Result<Term> {
        let mut rest = Polynomial::default();
        let mut features = Vec::new();
        for (common, own) in grouped(&*workspace.polynomial(sum)?, |atom| !self.is_own(workspace, atom)) {
            let (constant, varying) = linear_form(workspace, &own);
            rest.add_scaled(&Polynomial::monomial(common.clone(), constant), &Int::ONE);
            features.extend(varying.map(|(content, feature)| (common, content, feature)));
        }
        let add = |sum, (common, content, feature): (Monomial, Int, Term)| {
            let factor = workspace.term_of(&Polynomial::monomial(common, content.clone() * content.signum()));
            let product = if factor == workspace.int(1) { feature } else { workspace.mul(factor, feature) };
            if content < Int::ZERO { workspace.sub(sum, product) } else { workspace.add(sum, product) }
        };
        Ok(features.into_iter().fold(workspace.term_of(&rest), add))
    }
}

/// A polynomial as `constant + content * feature`, with the same feature for all its multiples.
fn linear_form(workspace: &Workspace, polynomial: &Polynomial) -> (Int, Option<(Int, Term)>) {
    let varying = polynomial.iter().filter(|(monomial, _)| !monomial.is_empty());
    let content = varying.clone().next().map(|(_, first)| {
        varying.clone().fold(Int::ZERO, |content, (_, coefficient)| Int::from((&content).gcd(coefficient)))
            * first.signum()
    });
    let with_feature = |content: Int| {
        let mut primitive = Polynomial::default();
        for (monomial, coefficient) in varying {
            primitive.add_scaled(&Polynomial::monomial(monomial.clone(), coefficient / &content), &Int::ONE);
        }
        (content, workspace.term_of(&primitive))
    };
    (polynomial.coefficient(&[]), content.map(with_feature))
}

/// A polynomial as one in the chosen atoms, whose coefficients are polynomials in the others.
fn grouped(polynomial: &Polynomial, is_chosen: impl Fn(Term) -> bool) -> BTreeMap<Monomial, Polynomial> {
    let mut groups: BTreeMap<Monomial, Polynomial> = BTreeMap::new();
    for (monomial, coefficient) in polynomial.iter() {
        let (chosen, others) = monomial.iter().partition(|&&atom| is_chosen(atom));
        groups.entry(chosen).or_default().add_scaled(&Polynomial::monomial(others, coefficient.clone()), &Int::ONE);
    }
    groups
}
