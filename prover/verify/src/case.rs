//! What is known on one path through a function.

use specc_kernel::{Op, Term};
use specc_logic::{Binding, Fact, Result};
use specc_solver::{Context, Induction, Plan, Prover, Role};
use specc_vm::{Arith, Type};

const BRIEFLY: Plan = Plan { splits: 0, instantiations: 1, ..Plan::DIRECT };

/// The values that a path has matched. The automation sees them as constructors over fresh variables.
#[derive(Clone, Default)]
pub struct Shapes {
    /// The field that each fresh variable stands for.
    fields: Binding,
    /// That each value is its constructor over its fields.
    rebuilt: Vec<Fact>,
}

impl Shapes {
    /// The fact without the fresh variables and what was assumed of them.
    pub fn discharge(&self, prover: &Prover, fact: &Fact) -> Result<Fact> {
        let fact = prover.instance(fact, &self.fields)?;
        self.rebuilt.iter().rev().try_fold(fact, |user, lemma| prover.cut(lemma.clone(), user))
    }
}

pub struct Case<'p> {
    prover: &'p Prover<'p>,
    context: Context<'p>,
    absurd: Option<Fact>,
    shapes: Shapes,
}

impl<'p> Case<'p> {
    pub fn new(prover: &'p Prover<'p>, assumed: &[Term]) -> Result<Case<'p>> {
        Case { prover, context: Context::new(prover), absurd: None, shapes: Shapes::default() }.with(assumed)
    }

    /// Any input of a domain.
    pub(super) fn within(prover: &'p Prover<'p>, domain: Term) -> Result<Case<'p>> {
        Case::new(prover, prover.as_bool(domain).is_none().then_some(domain).as_slice())
    }

    pub fn with(&self, assumed: &[Term]) -> Result<Case<'p>> {
        let facts = assumed.iter().map(|&formula| self.prover.assume((formula, true)));
        self.knowing(facts.collect::<Result<_>>()?)
    }

    pub fn knowing(&self, facts: Vec<Fact>) -> Result<Case<'p>> {
        let mut case = self.clone();
        if case.absurd.is_none() {
            facts.into_iter().try_for_each(|fact| case.add(fact))?;
            case.absurd = case.context.settle()?;
        }
        Ok(case)
    }

    fn add(&mut self, fact: Fact) -> Result<()> {
        let prover = self.prover;
        if let Some(parts) = prover.decompose(&fact)? {
            return parts.into_iter().try_for_each(|part| self.add(part));
        }
        if let (Op::Is(0), &[subject]) = (prover.op(fact.left()), &*prover.args(fact.left()))
            && matches!(prover.ty(subject), Type::Data(id) if prover.program()[id].constructors.len() == 2)
        {
            let rebuilt = prover.taking(prover.exhaustion(subject)?, fact)?;
            let fields = prover.args(rebuilt.right());
            let fresh: Vec<Term> = fields.iter().map(|&field| prover.fresh(prover.ty(field))).collect();
            let shape = prover.eq(subject, prover.apply(prover.op(rebuilt.right()), &fresh));
            self.shapes.fields.extend(fresh.into_iter().zip(fields.iter().copied()));
            self.shapes.rebuilt.push(prover.affirm(rebuilt)?);
            self.context.add(prover.assume((shape, true))?, Role::Given);
        } else {
            self.context.add(fact, Role::Given);
        }
        Ok(())
    }

    /// Lemmas check their conditions by linear arithmetic, which knows nothing of `k * k` or `k * weight` by itself.
    pub(super) fn learn_signs_of_products(&mut self, terms: &[Term]) -> Result<()> {
        let prover = self.prover;
        let is_unknown = |factor: &Term| !prover.is_value(*factor);
        let is_product =
            |term| prover.as_binary(Op::Arith(Arith::Mul), term).is_some_and(|it| it.iter().all(is_unknown));
        for &term in terms.iter().filter(|&&term| prover.ty(term) == Type::Int) {
            for product in prover.subterms_where(&[term], is_product) {
                for floor in [1, 0] {
                    if let Some(fact) = self.check(prover.le(prover.int(floor), product))? {
                        *self = self.knowing(vec![fact])?;
                        break;
                    }
                }
            }
        }
        Ok(())
    }

    /// The contradiction, if no input takes this path.
    pub fn absurd(&self) -> Option<&Fact> {
        self.absurd.as_ref()
    }

    pub(super) fn shapes(&self) -> &Shapes {
        &self.shapes
    }

    pub fn simplified(&mut self, term: Term) -> Result<Term> {
        Ok(self.context.simplify(term)?.term)
    }

    /// Proves a formula that is expected to hold.
    pub fn show(&mut self, formula: Term) -> Result<Option<Fact>> {
        self.show_by(formula, Plan::DIRECT)
    }

    /// Proves a guess, and gives up early.
    pub fn check(&mut self, formula: Term) -> Result<Option<Fact>> {
        self.show_by(formula, BRIEFLY)
    }

    /// The conclusion of an implication whose premise is expected to hold.
    pub(super) fn detach(&mut self, implication: Fact) -> Result<Option<Fact>> {
        let premise = self.show(self.prover.args(implication.left())[0])?;
        premise.map(|premise| self.prover.select(implication, premise)).transpose()
    }

    /// What the hypothesis grants of a call, if the call is shown to be smaller and inside the domain.
    pub(super) fn appeal(&mut self, induction: &mut Induction, domain: Term, call: &Binding) -> Result<Option<Fact>> {
        match self.detach(induction.hypothesis(call)?)? {
            Some(granted) if self.prover.as_bool(domain).is_none() => self.detach(granted),
            granted => Ok(granted),
        }
    }

    pub fn implies(&mut self, formula: Term) -> Result<bool> {
        Ok(self.check(formula)?.is_some())
    }

    fn show_by(&mut self, formula: Term, plan: Plan) -> Result<Option<Fact>> {
        let prover = self.prover;
        if let Some(absurd) = &self.absurd {
            return prover.by_contradiction((formula, true), absurd.clone()).map(Some);
        }
        match self.context.decides(formula, true)? {
            Some(fact) => Ok(Some(fact)),
            None => self.context.branch().prove(formula, plan),
        }
    }
}

impl Clone for Case<'_> {
    fn clone(&self) -> Self {
        Case { context: self.context.branch(), absurd: self.absurd.clone(), shapes: self.shapes.clone(), ..*self }
    }
}
