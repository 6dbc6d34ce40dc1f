//! The one way to set up an induction: state the claim and its measure, assume it where needed, and conclude.

use specc_kernel::{Appeal, Goal, Rule, Term};
use specc_logic::{Binding, Fact, Result, refuse};

use crate::context::Hypothesis;
use crate::{Context, Plan, Prover, Role};

/// A formula together with the way to prove it by induction.
#[derive(Clone)]
pub struct Obligation {
    pub formula: Term,
    pub measure: Vec<Term>,
    /// The call whose tests are split first.
    pub principal: Option<Term>,
    /// Facts for the induction step, which may rest on the formula's own hypotheses.
    pub hints: Vec<Fact>,
}

/// Claims that are being proved together, and the places where their steps have assumed them so far.
pub struct Induction<'p> {
    prover: &'p Prover<'p>,
    goals: Vec<Goal>,
}

impl<'p> Induction<'p> {
    pub fn on(prover: &'p Prover<'p>, formula: Term, measure: Vec<Term>) -> Induction<'p> {
        Induction::mutual(prover, &[(formula, measure)])
    }

    /// Each formula with its own measure. The shorter measures end in zeros.
    fn mutual(prover: &'p Prover<'p>, claims: &[(Term, Vec<Term>)]) -> Induction<'p> {
        let places = claims.iter().map(|(_, measure)| measure.len()).max().unwrap_or(0);
        let goal = |(formula, measure): &(Term, Vec<Term>)| {
            let padded = measure.iter().copied().chain(std::iter::repeat(prover.int(0)));
            Goal { formula: *formula, measure: padded.take(places).collect(), appeals: Vec::new() }
        };
        Induction { prover, goals: claims.iter().map(goal).collect() }
    }

    /// Assumes `the measure is smaller → the claim`, for these values of its variables.
    pub fn hypothesis(&mut self, substitution: &Binding) -> Result<Fact> {
        let goal = &mut self.goals[0];
        let granted = self.prover.induction_hypothesis(goal, goal, substitution)?;
        if goal.appeals.iter().all(|appeal| appeal.substitution != *substitution) {
            goal.appeals.push(Appeal { goal: 0, substitution: substitution.clone() });
        }
        self.prover.assume((granted, true))
    }

    /// From the step, which rests on nothing but its hypotheses, to the claim.
    pub fn conclude(self, step: Fact) -> Result<Fact> {
        self.prover.infer(Rule::Induction { goals: self.goals }, vec![step])
    }

    /// Proves an implication. `step` gets a folded context that knows the premise, and the hypothesis at each appeal.
    pub fn prove(
        mut self,
        appeals: &[Binding],
        step: impl FnOnce(Context, Vec<Fact>) -> Result<Option<Fact>>,
    ) -> Result<Option<Fact>> {
        let (prover, formula) = (self.prover, self.goals[0].formula);
        let [premise, conclusion, _] = prover.operands(formula);
        prover.admit_all_in(formula)?;
        let granted = appeals.iter().map(|appeal| self.hypothesis(appeal)).collect::<Result<_>>()?;
        let inside = [prover.assume((premise, true))?];
        let proof = Context::folded(prover).given(inside, conclusion, |context| step(context, granted))?;
        let proof = proof.map(|proof| prover.as_implied_by(premise, proof)).transpose()?;
        proof.map(|proof| if appeals.is_empty() { Ok(proof) } else { self.conclude(proof) }).transpose()
    }

    /// The same as [`conclude`](Self::conclude) for each claim, where the automation chose the hypotheses.
    fn conclude_each(mut self, steps: Vec<Fact>) -> Result<Vec<Fact>> {
        for (user, step) in steps.iter().enumerate() {
            let appeals = step.hypotheses().iter().map(|&(assumed, _)| self.appeal_behind(assumed, user));
            self.goals[user].appeals = appeals.collect::<Result<_>>()?;
        }
        let count = steps.len();
        self.prover.each_conjunct(self.prover.infer(Rule::Induction { goals: self.goals }, steps)?, count)
    }

    /// Works out which instance a hypothesis is. Case splits have renamed its variables since it was chosen.
    fn appeal_behind(&self, assumed: Term, user: usize) -> Result<Appeal> {
        let (prover, user) = (self.prover, &self.goals[user]);
        for (goal, used) in (0..).zip(&self.goals) {
            // The user's measure is not instantiated, so the two are told apart by renaming.
            let variables = prover.variables(&[&[used.formula][..], &used.measure].concat());
            let renaming: Binding = variables.iter().map(|&it| (it, prover.fresh(prover.ty(it)))).collect();
            let general = prover.induction_hypothesis(user, used, &renaming)?;
            let Some(binding) = prover.match_exactly(general, assumed) else { continue };
            let substitution: Binding = renaming.iter().map(|&(it, new)| (it, prover.replace(new, &binding))).collect();
            if prover.induction_hypothesis(user, used, &substitution)? == assumed {
                return Ok(Appeal { goal, substitution });
            }
        }
        refuse("an induction step rests on something other than its hypotheses")
    }
}

impl Prover<'_> {
    /// Proves the obligations in one induction, with lemma discovery to the given depth.
    pub fn induct(&self, obligations: &[Obligation], depth: u32) -> Result<Option<Vec<Fact>>> {
        let claims: Vec<_> = obligations.iter().map(|it| (it.formula, it.measure.clone())).collect();
        let induction = Induction::mutual(self, &claims);
        let goals = || induction.goals.iter().zip(obligations);
        let hypotheses =
            goals().map(|(goal, it)| self.as_hypothesis(goal, it.principal)).collect::<Result<Vec<_>>>()?;
        let mut steps = Vec::new();
        for (user, obligation) in goals() {
            let mut context = Context::new(self).denying(obligation.formula)?.knowing(obligation.hints.clone());
            context.hypotheses = hypotheses.iter().map(|it| Hypothesis { user: user.clone(), ..it.clone() }).collect();
            context.principal = obligation.principal;
            self.descents_for(obligation)?.into_iter().for_each(|fact| context.add(fact, Role::Lemma));
            let Some(absurd) = context.refute(Plan::discovering(depth))? else { return Ok(None) };
            steps.push(self.by_contradiction((obligation.formula, true), absurd)?);
        }
        induction.conclude_each(steps).map(Some)
    }

    /// A goal as its own step may assume it.
    fn as_hypothesis(&self, goal: &Goal, principal: Option<Term>) -> Result<Hypothesis> {
        let (user, used) = (goal.clone(), goal.clone());
        // A function that is unfolded by hand is wanted just where the hints have it.
        if let Some(call) = principal.filter(|&call| self.is_sealed(call)) {
            return Ok(Hypothesis { user, used, triggers: vec![call], leading: vec![call], defined: Vec::new() });
        }
        let root = self.denial(goal.formula)?.unwrap_or_else(|| Context::new(self));
        let defines = |&(left, right): &(Term, Term)| self.is_variable(left) && self.as_bool(right).is_none();
        let (defined, others): (Binding, Binding) = root.known.iter().map(|known| known.sides()).partition(defines);
        let sides = others.into_iter().flat_map(|(left, right)| [left, right]).chain(defined.iter().map(|it| it.1));
        let (triggers, concluded) = (self.triggers(&sides.collect::<Vec<_>>()), root.terms(&[Role::Goal]));
        let leading = triggers.iter().copied().filter(|trigger| concluded.contains(trigger)).collect();
        Ok(Hypothesis { user, used, triggers, leading, defined })
    }

    /// The settled context that denies a formula, unless that is already absurd.
    pub(super) fn denial(&self, formula: Term) -> Result<Option<Context<'_>>> {
        let mut root = Context::new(self).denying(formula)?;
        Ok(root.settle()?.is_none().then_some(root))
    }
}
