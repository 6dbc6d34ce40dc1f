//! Induction on the level of full blocks, with a step that only rewrites.
//!
//! A case split on each of a dozen blocks would swamp the automation, and none is needed: above level 0, each function
//! is replaced by its body on nodes, and the rules that say which terms are full do the rest.

use specc_kernel::{Op, Term};
use specc_logic::{Fact, OrRefuse, Result, Rewrite, refuse, trace};
use specc_program::Workspace;
use specc_solver::{Context, Induction, Role};

pub const UNPROVED: &str = "a law of its blocks was not proved";

/// The step of an induction, in which the premise holds and the level is above a floor.
pub struct Level<'w> {
    workspace: &'w Workspace<'w>,
    context: Context<'w>,
    premise: Term,
    level: Term,
    /// The case that the step leaves out: `level <= floor`.
    is_low: Term,
    /// Applied from left to right, before anything is simplified.
    equations: Vec<Fact>,
    /// Set up by the first appeal, which says what is being proved.
    induction: Option<Induction<'w>>,
}

impl<'w> Level<'w> {
    pub fn above(workspace: &'w Workspace<'w>, premise: Term, level: Term, floor: u32) -> Result<Level<'w>> {
        let (mut context, is_low) = (Context::new(workspace).chaining_far(), workspace.le(level, workspace.int(floor)));
        workspace.admit_all_in(premise)?;
        context.add(workspace.assume((premise, true))?, Role::Given);
        context.add(workspace.assume((is_low, false))?, Role::Given);
        context.settle()?;
        Ok(Level { workspace, context, premise, level, is_low, equations: Vec::new(), induction: None })
    }

    /// The level below.
    pub fn below(&self) -> Term {
        self.workspace.sub(self.level, self.workspace.int(1))
    }

    pub fn simplify(&mut self, term: Term) -> Result<Rewrite> {
        let rewritten = self.rewritten(term, &mut Default::default())?;
        let simplified = self.context.simplify(rewritten.term)?;
        self.workspace.chain(rewritten, simplified)
    }

    fn rewritten(&self, term: Term, done: &mut rustc_hash::FxHashMap<Term, Rewrite>) -> Result<Rewrite> {
        let workspace = self.workspace;
        if let Some(known) = done.get(&term) {
            return Ok(known.clone());
        }
        workspace.tick(40)?;
        let mut result = workspace.under(term, |arg| self.rewritten(arg, done))?;
        let selects = |term| matches!(workspace.op(term), Op::Field(..)) && workspace.reduct(term).is_some();
        let step = match self.equations.iter().find(|equation| equation.left() == result.term) {
            None if selects(result.term) => Some(workspace.reduction(result.term)?),
            found => found.cloned(),
        };
        if let Some(step) = step {
            let rest = self.rewritten(step.right(), done)?;
            result = workspace.chain(workspace.chain(result, step.into())?, rest)?;
        }
        done.insert(term, result.clone());
        Ok(result)
    }

    pub fn establish(&mut self, formula: Term) -> Result<Fact> {
        let simplified = self.simplify(formula)?;
        if self.workspace.as_bool(simplified.term) != Some(true) {
            trace!("left over: {}", self.workspace.show(simplified.term));
            return refuse(UNPROVED);
        }
        self.workspace.proof_of(simplified)
    }

    /// The conclusion of an implication whose premise holds here.
    pub fn detach(&mut self, law: Fact) -> Result<Fact> {
        let premise = self.establish(self.workspace.args(law.left())[0])?;
        self.workspace.select(law, premise)
    }

    /// The conclusion of the induction hypothesis, one level down.
    pub fn appeal(&mut self, conclusion: Term, mut substitution: Vec<(Term, Term)>) -> Result<Fact> {
        substitution.push((self.level, self.below()));
        let claim = self.workspace.implies(self.premise, conclusion);
        let induction = self.induction.get_or_insert_with(|| Induction::on(self.workspace, claim, vec![self.level]));
        let granted = induction.hypothesis(&substitution)?;
        let instance = self.detach(granted)?;
        self.detach(instance)
    }

    /// From now on, rewrites with each part of a conjunction: an equation to its right side, anything else to `true`.
    pub fn rewrite_with(&mut self, fact: Fact) -> Result<()> {
        let workspace = self.workspace;
        if let Some(parts) = workspace.decompose(&fact)? {
            return parts.into_iter().try_for_each(|part| self.rewrite_with(part));
        }
        self.equations.push(if workspace.op(fact.left()) == Op::Eq { workspace.reflect(fact)? } else { fact });
        Ok(())
    }

    /// From now on, simplification knows the fact.
    pub fn know(&mut self, fact: Fact) -> Result<()> {
        let simplified = self.simplify(fact.left())?;
        self.context.add(self.workspace.transport(fact, simplified)?, Role::Given);
        self.context.settle().map(drop)
    }

    /// Proves a comparison as a linear consequence of others.
    pub fn by_arithmetic(&mut self, facts: Vec<Fact>, formula: Term) -> Result<Fact> {
        let workspace = self.workspace;
        for fact in facts {
            self.know(if workspace.as_bool(fact.right()).is_some() { fact } else { workspace.affirm(fact)? })?;
        }
        self.establish(formula)
    }

    /// Leaves a formula to the automation, at the low levels or at those above.
    pub fn by_cases(&self, is_low: bool, facts: Vec<Fact>, formula: Term) -> Result<Fact> {
        let known = vec![self.workspace.assume((self.premise, true))?, self.workspace.assume((self.is_low, is_low))?];
        self.workspace.prove_from([known, facts].concat(), formula)?.or_refuse(UNPROVED)
    }

    /// `premise → conclusion` at every level, given the step and some facts that help the automation with low levels.
    pub fn conclude(self, step: Fact, hints: Vec<Fact>) -> Result<Fact> {
        let (workspace, low) = (self.workspace, self.by_cases(true, hints, step.left())?);
        let step = workspace.as_implied_by(self.premise, workspace.by_cases(self.is_low, low, step)?)?;
        let unused = || Induction::on(workspace, step.left(), vec![self.level]);
        self.induction.unwrap_or_else(unused).conclude(step)
    }
}

/// `premise → call == body`, where the body is the function's own with what the premise says about it put to use.
pub fn unfolded(workspace: &Workspace, call: Term, premise: Term, body: Term) -> Result<Fact> {
    let (f, equation) = (workspace.called(call), workspace.eq(call, body));
    workspace.admit_all_in(workspace.implies(premise, equation))?;
    let context = Context::new(workspace).assuming((premise, true))?;
    let unfolding = match context.map(|mut context| context.unfolding(f, call)).transpose()?.flatten() {
        Some(unfolding) => unfolding,
        // The user's `requires` may say in another way that the blocks are full.
        None => {
            let halts = workspace.prove_on(premise, workspace.halts(f, &workspace.args(call)), Vec::new())?;
            workspace.cut(halts.or_refuse("it may not halt on full blocks")?, workspace.equation_of(call)?)?
        }
    };
    let facts = vec![workspace.assume((premise, true))?, unfolding];
    let fact = workspace.with_sealed(&[call], || workspace.prove_from(facts, equation))?;
    workspace.as_implied_by(premise, fact.or_refuse(UNPROVED)?)
}

/// A law for each part of an implication's conclusion, which is first passed through `restate`.
pub fn each_part(workspace: &Workspace, law: Fact, restate: impl Fn(Fact) -> Result<Fact>) -> Result<Vec<Fact>> {
    let premise = workspace.args(law.left())[0];
    let mut parts = vec![workspace.inside(law, premise)?];
    while let Some(both) = workspace.decompose(&parts[parts.len() - 1])? {
        parts.splice(parts.len() - 1.., both);
    }
    parts.into_iter().map(|part| workspace.as_implied_by(premise, restate(part)?)).collect()
}
