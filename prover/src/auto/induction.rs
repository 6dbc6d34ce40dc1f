//! Proves formulas, by induction where they need it.

use specc_kernel::{Appeal, Goal, Op, Rule, Term};
use specc_vm::Type;

use super::instances::Hypothesis;
use super::refute::Plan;
use super::termination::Admission;
use super::{Context, Role};
use crate::Prover;
use crate::logic::Fact;
use crate::meter::{MILLISECOND, Result, refuse};

/// How hard a proof tries.
#[derive(Clone, Copy)]
pub struct Effort {
    /// How deeply discovered lemmas may rest on further discovered lemmas.
    pub depth: u32,
    pub ticks: u64,
}

impl Effort {
    /// No lemma is discovered.
    pub const QUICK: Effort = Effort { depth: 0, ticks: 100 * MILLISECOND };
    pub const NORMAL: Effort = Effort { depth: 2, ticks: 600 * MILLISECOND };
}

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

const MAX_DISCOVERIES: u32 = 5;
const MAX_SCHEMES: usize = 4;

impl Prover<'_> {
    /// Proves a formula from some facts, without induction or new lemmas.
    pub fn prove_from(&self, facts: Vec<Fact>, formula: Term) -> Result<Option<Fact>> {
        self.admit_all_in(formula)?;
        let mut context = Context::new(self);
        facts.into_iter().for_each(|fact| context.add(fact, Role::Given));
        self.within(Effort::NORMAL.ticks, || context.prove(formula, Plan::DIRECT))
    }

    /// Proves a formula for all values of its variables. The same question is never worked on twice.
    pub fn prove(&self, formula: Term, effort: Effort) -> Result<Option<Fact>> {
        let (canonical, back) = self.canonical(formula);
        let known = self.knowledge.borrow().proved.get(&canonical).cloned();
        if let Some(fact) = known {
            return self.instance(&fact, &back).map(Some);
        }
        if self.knowledge.borrow().attempted.get(&canonical).is_some_and(|&depth| depth >= effort.depth) {
            return Ok(None);
        }
        self.admit_all_in(formula)?;
        self.knowledge.borrow_mut().attempted.insert(canonical, effort.depth);
        trace!("trying at depth {}: {}", effort.depth, self.show(canonical));
        self.knowledge.borrow_mut().nesting += 1;
        let proof = self.within(effort.ticks, || self.search_for_proof(canonical, effort.depth));
        self.knowledge.borrow_mut().nesting -= 1;
        let proof = proof?;
        trace!("{}: {}", if proof.is_some() { "proved" } else { "failed" }, self.show(canonical));
        let Some(fact) = proof else { return Ok(None) };
        let knowledge = &mut *self.knowledge.borrow_mut();
        knowledge.proved.insert(canonical, fact.clone());
        self.instance(&fact, &back).map(Some)
    }

    fn search_for_proof(&self, formula: Term, depth: u32) -> Result<Option<Fact>> {
        let share = self.ration(3, Effort::QUICK.ticks * u64::from(depth + 1));
        let directly = |plan| Context::new(self).prove(formula, plan);
        if let Some(fact) = self.within(share, || directly(Plan { splits: 0, ..Plan::DIRECT }))? {
            return Ok(Some(fact));
        }
        let schemes = self.schemes(formula)?;
        if depth > 0 {
            // The formula is no lemma for itself, whatever its wording.
            let restated = self.canonical(Context::new(self).simplify(formula)?.term).0;
            self.knowledge.borrow_mut().attempted.entry(restated).or_insert(depth - 1);
        }
        for scheme in &schemes {
            if let Some(mut facts) = self.within(share, || self.induct(std::slice::from_ref(scheme), 0))? {
                return Ok(facts.pop());
            }
        }
        if let Some(fact) = self.within(share, || directly(Plan::DIRECT))? {
            return Ok(Some(fact));
        }
        if depth == 0 {
            return Ok(None);
        }
        let plan = Plan { splits: 1, discoveries: MAX_DISCOVERIES, depth, ..Plan::DIRECT };
        let is_rationed = self.is_rationed();
        let share = |is_last| if is_rationed { self.ticks_left() / if is_last { 5 } else { 8 } * 4 } else { u64::MAX };
        for (index, scheme) in schemes.iter().enumerate() {
            if let Some(fact) = self.within(share(false), || self.prove_by_branches(scheme, plan))? {
                return Ok(Some(fact));
            }
            let induct = || self.induct(std::slice::from_ref(scheme), depth);
            if let Some(mut facts) = self.within(share(index + 1 == schemes.len()), induct)? {
                return Ok(facts.pop());
            }
        }
        self.within(u64::MAX, || directly(plan))
    }

    /// Proves formulas about mutually recursive functions in one induction, each following its leading call.
    pub fn prove_together(&self, formulas: &[Term], effort: Effort) -> Result<Option<Vec<Fact>>> {
        if let [formula] = *formulas {
            return Ok(self.prove(formula, effort)?.map(|fact| vec![fact]));
        }
        let mut obligations = Vec::new();
        for &formula in formulas {
            self.admit_all_in(formula)?;
            let Some(scheme) = self.schemes(formula)?.into_iter().next() else { return Ok(None) };
            obligations.push(scheme);
        }
        self.within(effort.ticks, || self.induct(&obligations, effort.depth))
    }

    /// The inductions that the calls in a formula suggest, the most promising first.
    fn schemes(&self, formula: Term) -> Result<Vec<Obligation>> {
        let Some(root) = self.denial(formula)? else { return Ok(Vec::new()) };
        let mut schemes: Vec<(i64, u64, Obligation)> = Vec::new();
        let terms = root.terms(&[Role::Goal, Role::Given]);
        let mut accumulators = Vec::new();
        for &call in &terms {
            let Some(f) = self.subject(call).filter(|&f| self.functions.is_recursive(f)) else { continue };
            let (args, gated, definition) = (self.args(call), self.gated_positions(f)?, self.definition(f)?);
            let changing = (0..args.len()).filter(|index| definition.varies[*index] && !gated.contains(index));
            accumulators.extend(changing.map(|index| args[index]));
            let measure: Vec<Term> = match self.admission(f) {
                Admission::Halts(halting) => halting.measure.iter().map(|&place| self.at(place, f, &args)).collect(),
                _ => gated.iter().filter_map(|&index| self.size_of(args[index])).collect(),
            };
            let is_plain = |term| match self.op(term) {
                Op::Size => {
                    let [measured] = self.operands(term);
                    let is_length = self.callee(measured).is_some() && !args.contains(&measured);
                    self.selected_from(measured).is_some() || (is_length && self.is_numeral(self.ty(measured)))
                }
                _ => true,
            };
            let steered: Vec<Term> =
                gated.iter().filter(|&&index| definition.varies[index]).map(|&index| args[index]).collect();
            let is_free = |&arg: &Term| !self.variables(&[arg]).is_empty() && self.weight(arg).rank == 0;
            if measure.is_empty()
                || !self.subterms(&measure).into_iter().all(is_plain)
                || !(steered.is_empty() || steered.iter().any(is_free))
            {
                continue;
            }
            let rank = self.functions.rank(f);
            match schemes.iter_mut().find(|(_, _, scheme)| scheme.measure == measure) {
                Some((votes, best, scheme)) => {
                    *votes += 1;
                    if rank > *best {
                        (*best, scheme.principal) = (rank, Some(call));
                    }
                }
                None => {
                    schemes.push((1, rank, Obligation { formula, measure, principal: Some(call), hints: Vec::new() }))
                }
            }
        }
        for (votes, _, scheme) in &mut schemes {
            // A variable that another call accumulates into does not shrink along with this one.
            *votes -=
                2 * i64::from(self.variables(&scheme.measure).iter().any(|variable| accumulators.contains(variable)));
        }
        schemes.sort_by_key(|(votes, rank, _)| std::cmp::Reverse((*votes > 0, *rank, *votes)));
        Ok(schemes.into_iter().take(MAX_SCHEMES).map(|(_, _, scheme)| scheme).collect())
    }

    pub fn size_of(&self, term: Term) -> Option<Term> {
        matches!(self.ty(term), Type::Data(_)).then(|| self.apply(Op::Size, &[term]))
    }

    /// The settled context that denies a formula, unless that is already absurd.
    pub(super) fn denial(&self, formula: Term) -> Result<Option<Context<'_>>> {
        let mut root = Context::new(self);
        root.add(self.assume((formula, false))?, Role::Goal);
        Ok(root.settle()?.is_none().then_some(root))
    }

    /// Proves the obligations in one induction, with lemma discovery to the given depth.
    pub fn induct(&self, obligations: &[Obligation], depth: u32) -> Result<Option<Vec<Fact>>> {
        let places = obligations.iter().map(|obligation| obligation.measure.len()).max().unwrap_or(0);
        let goal = |obligation: &Obligation| {
            let padded = obligation.measure.iter().copied().chain(std::iter::repeat(self.int(0)));
            Goal { formula: obligation.formula, measure: padded.take(places).collect(), appeals: Vec::new() }
        };
        let mut goals: Vec<Goal> = obligations.iter().map(goal).collect();
        let mut patterns = Vec::new();
        for (goal, obligation) in goals.iter().zip(obligations) {
            // A function that is unfolded by hand is wanted just where the hints have it.
            if let Some(call) = obligation.principal.filter(|&call| self.is_sealed(call)) {
                patterns.push((vec![call], vec![call], Vec::new()));
                continue;
            }
            let root = self.denial(goal.formula)?;
            let facts = root.iter().flat_map(|root| &root.known).map(|known| (known.fact.left(), known.fact.right()));
            let (defined, others): (Vec<_>, Vec<_>) =
                facts.partition(|&(left, right)| self.is_variable(left) && self.as_bool(right).is_none());
            let sides =
                others.into_iter().flat_map(|(left, right)| [left, right]).chain(defined.iter().map(|pair| pair.1));
            let triggers = self.triggers(&sides.collect::<Vec<_>>());
            let concluded = root.as_ref().map_or(Vec::new(), |root| root.terms(&[Role::Goal]));
            let leading = triggers.iter().copied().filter(|trigger| concluded.contains(trigger)).collect();
            patterns.push((triggers, leading, defined));
        }
        let mut steps = Vec::new();
        for (index, obligation) in obligations.iter().enumerate() {
            let mut context = Context::new(self);
            let hypothesis =
                |(used, (triggers, leading, defined)): (&Goal, &(Vec<Term>, Vec<Term>, Vec<_>))| Hypothesis {
                    user: goals[index].clone(),
                    used: used.clone(),
                    triggers: triggers.clone(),
                    leading: leading.clone(),
                    defined: defined.clone(),
                };
            context.hypotheses = goals.iter().zip(&patterns).map(hypothesis).collect();
            context.principal = obligation.principal;
            context.add(self.assume((obligation.formula, false))?, Role::Goal);
            obligation.hints.iter().for_each(|hint| context.add(hint.clone(), Role::Given));
            self.descents_for(obligation)?.into_iter().for_each(|fact| context.add(fact, Role::Lemma));
            let plan = Plan { discoveries: if depth > 0 { MAX_DISCOVERIES } else { 0 }, depth, ..Plan::DIRECT };
            let Some(absurd) = context.refute(plan)? else { return Ok(None) };
            let step = self.by_contradiction((obligation.formula, true), absurd)?;
            goals[index].appeals = step
                .hypotheses()
                .iter()
                .map(|&(used, _)| self.appeal_behind(used, &goals, index))
                .collect::<Result<_>>()?;
            steps.push(step);
        }
        let (mut rest, mut facts) = (self.infer(Rule::Induction { goals }, steps)?, Vec::new());
        for _ in 1..obligations.len() {
            let [first, others] = self.parts(&rest)?;
            facts.push(first);
            rest = others;
        }
        facts.push(rest);
        Ok(Some(facts))
    }

    /// Works out which instance a hypothesis is. Case splits have renamed its variables since it was chosen.
    fn appeal_behind(&self, assumed: Term, goals: &[Goal], user: usize) -> Result<Appeal> {
        for (index, used) in (0..).zip(goals) {
            // The user's measure is not instantiated, so the two are told apart by renaming.
            let variables = self.variables(&[&[used.formula][..], &used.measure].concat());
            let renaming: Vec<_> =
                variables.iter().map(|&variable| (variable, self.fresh(self.ty(variable)))).collect();
            let Some(binding) = self.match_exactly(self.induction_hypothesis(&goals[user], used, &renaming)?, assumed)
            else {
                continue;
            };
            let substitution: Vec<_> =
                renaming.iter().map(|&(variable, renamed)| (variable, self.replace(renamed, &binding))).collect();
            if self.induction_hypothesis(&goals[user], used, &substitution)? == assumed {
                return Ok(Appeal { goal: index, substitution });
            }
        }
        refuse("an induction step rests on something other than its hypotheses")
    }
}
