//! Induction on the level of full blocks, with a step that only rewrites.
//!
//! A case split on each of a dozen blocks would swamp the automation, and none is needed: above level 0, each function
//! is replaced by its body on nodes, and the rules that say which terms are full do the rest.

use specc_kernel::{Appeal, Goal, Op, Rule, Term};

use super::entries::Entries;
use crate::auto::{Context, Role};
use crate::logic::{Fact, Rewrite};
use crate::meter::{Result, refuse};
use crate::source::Workspace;

/// The step of an induction, in which the premise holds and the level is above a floor.
pub struct Level<'w> {
    workspace: &'w Workspace<'w>,
    context: Context<'w>,
    premise: Term,
    level: Term,
    /// The case that the step leaves out: `level <= floor`.
    pub is_low: Term,
    /// Applied from left to right, before anything is simplified.
    equations: Vec<Fact>,
    appeals: Vec<Appeal>,
}

impl<'w> Level<'w> {
    pub fn above(workspace: &'w Workspace<'w>, premise: Term, level: Term, floor: u32) -> Result<Level<'w>> {
        let (mut context, is_low) = (Context::new(workspace).chaining_far(), workspace.le(level, workspace.int(floor)));
        workspace.admit_all_in(premise)?;
        context.add(workspace.assume((premise, true))?, Role::Given);
        context.add(workspace.assume((is_low, false))?, Role::Given);
        context.settle()?;
        Ok(Level { workspace, context, premise, level, is_low, equations: Vec::new(), appeals: Vec::new() })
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
        let step = match self.equations.iter().find(|equation| equation.left() == result.term) {
            None if matches!(workspace.op(result.term), Op::Field(..)) && workspace.reduct(result.term).is_some() => {
                Some(workspace.reduction(result.term)?)
            }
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
            return refuse("a step about blocks does not follow");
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
        let goal = self.goal(conclusion);
        let granted =
            self.workspace.assume((self.workspace.induction_hypothesis(&goal, &goal, &substitution)?, true))?;
        self.appeals.push(Appeal { goal: 0, substitution });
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

    /// Proves equations between results, which agree down to blocks of the level below, and those in their entries.
    pub fn equate(&mut self, formula: Term, entries: &Entries) -> Result<Fact> {
        let workspace = self.workspace;
        if let Some([first, rest, _]) = workspace.as_ite(formula) {
            let first = self.equate(first, entries)?;
            return workspace.transitive(workspace.branch(formula, first)?, self.equate(rest, entries)?);
        }
        let [left, right] = workspace.operands(formula);
        let (left, right) = (self.simplify(left)?, self.simplify(right)?);
        let same = self.same(left.term, right.term, entries)?;
        let back = workspace.symmetric(workspace.proof_of(right)?)?;
        workspace.affirm(workspace.transitive(workspace.transitive(workspace.proof_of(left)?, same)?, back)?)
    }

    fn same(&mut self, left: Term, right: Term, entries: &Entries) -> Result<Fact> {
        let workspace = self.workspace;
        if left == right {
            return workspace.proof_of(Rewrite::unchanged(left));
        }
        if workspace.is_constructed(left) && workspace.op(left) == workspace.op(right) {
            let parts = workspace.args(left).to_vec().into_iter().zip(workspace.args(right).to_vec());
            return workspace.congruence(left, parts.map(|(a, b)| self.same(a, b, entries)).collect::<Result<_>>()?);
        }
        workspace.reflect(self.detach(entries.extensionality(workspace, [left, right, self.below()])?)?)
    }

    /// Proves a comparison as a linear consequence of others.
    pub fn by_arithmetic(&mut self, facts: Vec<Fact>, formula: Term) -> Result<Fact> {
        for fact in facts {
            self.know(if self.workspace.as_bool(fact.right()).is_some() {
                fact
            } else {
                self.workspace.affirm(fact)?
            })?;
        }
        self.establish(formula)
    }

    /// Leaves a formula to the automation.
    pub fn by_cases(&self, facts: Vec<Fact>, formula: Term) -> Result<Fact> {
        let workspace = self.workspace;
        let known = [workspace.assume((self.premise, true))?, workspace.assume((self.is_low, false))?];
        let proof = workspace.prove_from(known.into_iter().chain(facts).collect(), formula)?;
        proof.map_or_else(|| refuse("a step about blocks is not proved"), Ok)
    }

    fn goal(&self, conclusion: Term) -> Goal {
        Goal {
            formula: self.workspace.implies(self.premise, conclusion),
            measure: vec![self.level],
            appeals: Vec::new(),
        }
    }

    /// `premise → conclusion` at every level, given the step and some facts that help the automation with low levels.
    pub fn conclude(self, step: Fact, hints: Vec<Fact>) -> Result<Fact> {
        let (workspace, conclusion) = (self.workspace, step.left());
        let known = [workspace.assume((self.premise, true))?, workspace.assume((self.is_low, true))?];
        let Some(low) = workspace.prove_from(known.into_iter().chain(hints).collect(), conclusion)? else {
            return refuse("a claim about small blocks is not proved");
        };
        let step = workspace.as_implied_by(self.premise, workspace.by_cases(self.is_low, low, step)?)?;
        let goal = Goal { appeals: self.appeals.clone(), ..self.goal(conclusion) };
        workspace.infer(Rule::Induction { goals: vec![goal] }, vec![step])
    }
}

/// `premise → call == body`, where the body is the function's own with what the premise says about it put to use.
pub fn unfolded(workspace: &Workspace, call: Term, premise: Term, body: Term) -> Result<Fact> {
    let (f, equation) = (workspace.callee(call).expect("it is a call"), workspace.eq(call, body));
    workspace.admit_all_in(workspace.implies(premise, equation))?;
    let context = Context::new(workspace).assuming((premise, true))?;
    let unfolding = match context.map(|mut context| context.unfolding(f, call)).transpose()?.flatten() {
        Some(unfolding) => unfolding,
        // The user's `requires` may say in another way that the blocks are full.
        None => match workspace.prove_on(premise, workspace.halts(f, &workspace.args(call)), Vec::new())? {
            Some(halts) => workspace.cut(halts, workspace.axiom(Rule::Unfolding { call })?)?,
            None => return refuse("a function is not known to halt on full blocks"),
        },
    };
    let facts = vec![workspace.assume((premise, true))?, unfolding];
    match workspace.with_sealed(&[call], || workspace.prove_from(facts, equation))? {
        Some(fact) => workspace.as_implied_by(premise, fact),
        None => refuse("a function does not unfold on nodes"),
    }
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
