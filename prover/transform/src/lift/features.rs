//! Finds the features in one element's share of an aggregate: the parts that depend on that element alone.

use std::collections::BTreeMap;

use dashu_int::ops::Gcd;
use itertools::Itertools;
use specc_kernel::{Monomial, Op, Polynomial, Term};
use specc_logic::Result;
use specc_program::{Extreme, Monoid, Unfolder, Workspace};
use specc_solver::Context;
use specc_vm::{Arith, Int, Type};

/// One auxiliary is kept for each residue.
const LARGEST_MODULUS: u32 = 12;

#[derive(Clone, Copy)]
pub struct Features<'a> {
    /// The variables of one element.
    pub element: &'a [Term],
    /// Variables that a feature may depend on as well.
    pub statics: &'a [Term],
}

impl Features<'_> {
    pub fn is_own(self, workspace: &Workspace, term: Term) -> bool {
        let variables = workspace.variables(&[term]);
        variables.iter().any(|variable| self.element.contains(variable))
            && variables.iter().all(|variable| self.element.contains(variable) || self.statics.contains(variable))
    }

    pub fn has_element(self, workspace: &Workspace, term: Term) -> bool {
        self.element.iter().any(|&variable| workspace.contains(term, variable))
    }

    /// Whether a term depends on the element and on more.
    pub fn is_mixed(self, workspace: &Workspace, term: Term) -> bool {
        self.has_element(workspace, term) && !self.is_own(workspace, term)
    }

    /// The largest features in a term, as far as they have this type.
    pub fn of(self, workspace: &Workspace, term: Term, ty: Type) -> Vec<Term> {
        let is_feature = |part| matches!(workspace.ty(part), Type::Int | Type::Bool) && self.is_own(workspace, part);
        workspace.outermost(term, is_feature).into_iter().filter(|&feature| workspace.ty(feature) == ty).collect()
    }

    /// A remainder by a small constant that depends on the element and on more, with its feature and its modulus.
    pub fn mixed_remainder(self, workspace: &Workspace, share: Term) -> Option<(Term, Term, u32)> {
        workspace.subterms(&[share]).into_iter().find_map(|remainder| {
            let [dividend, divisor] = workspace.as_binary(Op::Arith(Arith::Rem), remainder)?;
            let modulus = u32::try_from(workspace.as_int(divisor)?).ok()?;
            (1..=LARGEST_MODULUS).contains(&modulus).then_some(())?;
            let feature = *self.of(workspace, dividend, Type::Int).first()?;
            (!self.is_own(workspace, remainder)).then_some((remainder, feature, modulus))
        })
    }

    /// If a share depends on the element through a single number, that number and the share over `hole` in its place.
    pub fn single(self, workspace: &Workspace, share: Term, hole: Term) -> Result<Option<(Term, Term)>> {
        let (mut features, mut images) = (Vec::new(), Vec::new());
        for own in [Type::Int, Type::Bool].into_iter().flat_map(|ty| self.of(workspace, share, ty)) {
            let negated = workspace.as_negation(own);
            let number = match workspace.as_binary(Op::Le, negated.unwrap_or(own)) {
                Some([a, b]) => workspace.sub(b, a),
                None if workspace.ty(own) == Type::Int => own,
                None => return Ok(None),
            };
            let (constant, varying) = linear_form(workspace, &*workspace.polynomial(number)?);
            let Some((content, feature)) = varying else { return Ok(None) };
            let image = workspace.add(workspace.int(constant), workspace.mul(workspace.int(content), hole));
            let image = workspace.tidy(image)?;
            let compared = || workspace.formula_of((workspace.le(workspace.int(0), image), negated.is_none()));
            images.push((own, if number == own { image } else { compared() }));
            features.push(feature);
        }
        let (feature, share) = (features.into_iter().all_equal_value().ok(), workspace.replace(share, &images));
        Ok(feature.filter(|_| !self.has_element(workspace, share)).map(|feature| (feature, share)))
    }

    /// The share where a part of it is known to have this value.
    pub fn given(self, workspace: &Workspace, share: Term, part: Term, value: Term) -> Result<Term> {
        let mut share = workspace.replace(share, &[(part, value)]);
        // A list that is known to be empty says nothing more about its element.
        if let (Op::Is(0), &[list], Some(true)) = (workspace.op(part), &*workspace.args(part), workspace.as_bool(value))
            && workspace.is_list(workspace.ty(list))
        {
            share = workspace.replace(share, &[(list, workspace.empty_list(workspace.ty(list)))]);
        }
        self.regrouped(workspace, Unfolder::thorough(workspace).normalise(share)?)
    }

    /// Rearranges sums so that what depends on the element alone stands together.
    pub fn regrouped(self, workspace: &Workspace, share: Term) -> Result<Term> {
        let simplified = |part| Ok(Context::new(workspace).simplify(part)?.term);
        let extremes = Extreme::BOTH.map(Monoid::Extreme);
        let is_extreme = |part| extremes.iter().any(|extreme| extreme.split(workspace, part).is_some());
        let share = workspace.transform(share, |part| match (workspace.op(part), &*workspace.args(part)) {
            // `(len(s) + 2) % 2` is no new feature.
            (Op::Arith(Arith::Rem), _) if self.is_own(workspace, part) => simplified(part),
            _ if !self.is_mixed(workspace, part) => Ok(part),
            _ if workspace.is_compound_sum(part) => self.regrouped_sum(workspace, part),
            _ if is_extreme(part) => Ok(part),
            (Op::Ite, &[test, then, otherwise]) => Ok(workspace.ite(self.one_sided(workspace, test)?, then, otherwise)),
            _ => Ok(part),
        })?;
        self.one_sided(workspace, share)
    }

    /// A comparison with the element on one side only.
    fn one_sided(self, workspace: &Workspace, test: Term) -> Result<Term> {
        let has_element = |side| self.has_element(workspace, side);
        match workspace.as_binary(Op::Le, test) {
            Some([a, b]) if has_element(a) && has_element(b) && !self.is_own(workspace, test) => {
                Ok(workspace.le(workspace.int(0), self.regrouped_sum(workspace, workspace.sub(b, a))?))
            }
            _ => Ok(test),
        }
    }

    fn regrouped_sum(self, workspace: &Workspace, sum: Term) -> Result<Term> {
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
    let divisor = varying.clone().fold(Int::ZERO, |divisor, (_, coefficient)| Int::from((&divisor).gcd(coefficient)));
    let content = varying.clone().next().map(|(_, first)| divisor * first.signum());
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
pub fn grouped(polynomial: &Polynomial, is_chosen: impl Fn(Term) -> bool) -> BTreeMap<Monomial, Polynomial> {
    let mut groups: BTreeMap<Monomial, Polynomial> = BTreeMap::new();
    for (monomial, coefficient) in polynomial.iter() {
        let (chosen, others) = monomial.iter().partition(|&&atom| is_chosen(atom));
        groups.entry(chosen).or_default().add_scaled(&Polynomial::monomial(others, coefficient.clone()), &Int::ONE);
    }
    groups
}
