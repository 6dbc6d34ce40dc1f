//! Rewrites a term to its normal form in a context, with a proof.
//!
//! The branches of an `if` are simplified without assuming its condition, so shared terms are visited once.

use specc_kernel::{Op, Term};
use specc_logic::{Fact, Result, Rewrite, refuse};
use specc_vm::{Arith, Type};

use crate::knowledge::RewriteRule;
use crate::{Context, Prover};

const MAX_DEPTH: u32 = 900;

impl Context<'_> {
    pub fn simplify(&mut self, term: Term) -> Result<Rewrite> {
        let prover = self.prover;
        if prover.is_value(term) {
            return Ok(Rewrite::unchanged(term));
        }
        if let Some(known) = self.normal.get(&term) {
            return Ok(known.clone());
        }
        prover.tick(40)?;
        if self.depth > MAX_DEPTH {
            return refuse("rewriting does not end");
        }
        // A term that comes up again while it is being rewritten is left as it is.
        self.normal.insert(term, Rewrite::unchanged(term));
        self.depth += 1;
        let result = self.simplify_afresh(term);
        self.depth -= 1;
        let result = result?;
        self.normal.insert(term, result.clone());
        Ok(result)
    }

    /// The proof that a formula has this value, if simplification alone shows it.
    pub fn decides(&mut self, formula: Term, value: bool) -> Result<Option<Fact>> {
        let result = self.simplify(formula)?;
        (self.prover.as_bool(result.term) == Some(value)).then(|| self.prover.proof_of(result)).transpose()
    }

    /// Whether simplification shows a formula to hold.
    pub fn shows(&mut self, formula: Term) -> Result<bool> {
        Ok(self.decides(formula, true)?.is_some())
    }

    /// `a = b`, if simplification shows it.
    pub(super) fn shows_equal(&mut self, a: Term, b: Term) -> Result<Option<Fact>> {
        self.decides(self.prover.eq(a, b), true)?.map(|fact| self.prover.reflect(fact)).transpose()
    }

    fn simplify_afresh(&mut self, term: Term) -> Result<Rewrite> {
        if let Some(law) = self.measure_first(term)? {
            let rest = self.simplify(law.right())?;
            return self.prover.chain(law.into(), rest);
        }
        let inner = self.simplify_inside(term)?;
        let step = match inner.proof {
            Some(_) => Rewrite::unchanged(inner.term),
            None if let Some(step) = self.rewrite_head(term)? => step.into(),
            None => return Ok(inner),
        };
        let rest = self.simplify(step.term)?;
        self.prover.chain(self.prover.chain(inner, step)?, rest)
    }

    /// Applies a law for the size or length of a call before that call can unfold into cases.
    fn measure_first(&mut self, term: Term) -> Result<Option<Fact>> {
        let prover = self.prover;
        match *prover.args(term) {
            [arg] if prover.callee(arg).is_some() && prover.is_measuring() => self.apply_rules(term),
            _ => Ok(None),
        }
    }

    pub(super) fn simplify_inside(&mut self, term: Term) -> Result<Rewrite> {
        let prover = self.prover;
        if let Some([condition, ..]) = prover.as_ite(term) {
            let decided = self.simplify(condition)?;
            if prover.as_bool(decided.term).is_some() {
                let taken = decided.proof.map_or_else(|| prover.reduction(term), |proof| prover.branch(term, proof));
                return taken.map(Rewrite::from);
            }
        }
        if prover.is_compound_sum(term) {
            return self.simplify_atoms(term);
        }
        prover.under(term, |arg| self.simplify(arg))
    }

    /// Partial sums are left as they are: the whole is normalised once.
    fn simplify_atoms(&mut self, term: Term) -> Result<Rewrite> {
        let prover = self.prover;
        let is_small = prover.weight(term).size < 200;
        prover.under(term, |arg| {
            if is_small && prover.is_compound_sum(arg) { self.simplify_atoms(arg) } else { self.simplify(arg) }
        })
    }

    /// One step at the head of a term whose arguments are normal.
    fn rewrite_head(&mut self, term: Term) -> Result<Option<Fact>> {
        let prover = self.prover;
        if let Some(fact) = self.rewrites.get(&term) {
            return Ok(Some(fact.clone()));
        }
        if prover.reduct(term).is_some() {
            return prover.reduction(term).map(Some);
        }
        match prover.op(term) {
            Op::Ite => prover.propositional_step(term),
            Op::Eq => self.rewrite_equality(term),
            Op::Le => self.decide_comparison(term),
            Op::Arith(Arith::Div | Arith::Rem) => self.rewrite_division(term),
            Op::Arith(_) => {
                let normal = prover.tidy(term)?;
                (normal != term).then(|| prover.ring(term, normal)).transpose()
            }
            Op::Value(_) | Op::Halts(_) => self.rewrite_call(term),
            Op::Field(..) | Op::Size | Op::Is(_) => self.apply_rules(term),
            _ => Ok(None),
        }
    }

    fn rewrite_equality(&mut self, term: Term) -> Result<Option<Fact>> {
        let prover = self.prover;
        let [a, b] = prover.operands(term);
        if prover.compare(a, b).is_lt() {
            return prover.flipped(a, b).map(Some);
        }
        match prover.ty(a) {
            Type::Int => self.decide_equality(term),
            Type::Bool => prover.propositional_step(term),
            _ if let Some(fact) = self.apply_rules(term)? => Ok(Some(fact)),
            ty if prover.is_counted(ty) => self.compare_numerals(term),
            _ => self.refute_cycle(term),
        }
    }

    /// No value is a proper part of itself.
    fn refute_cycle(&mut self, equality: Term) -> Result<Option<Fact>> {
        let prover = self.prover;
        let [whole, part] = prover.operands(equality);
        if !prover.is_constructed(whole) || !prover.contains(whole, part) {
            return Ok(None);
        }
        let size = |term| prover.size(term);
        let Some(differ) = self.decides(prover.eq(size(whole), size(part)), false)? else { return Ok(None) };
        let same = prover.congruence(size(whole), vec![prover.reflect(prover.assume((equality, true))?)?])?;
        prover.by_contradiction((equality, false), prover.clash(prover.affirm(same)?, differ)?).map(Some)
    }

    pub(super) fn apply_rules(&mut self, term: Term) -> Result<Option<Fact>> {
        self.prover.rules_for(term).iter().find_map(|rule| self.apply_rule(rule, term).transpose()).transpose()
    }

    fn apply_rule(&mut self, rule: &RewriteRule, term: Term) -> Result<Option<Fact>> {
        let prover = self.prover;
        let Some((binding, _)) = prover.try_rule(rule, term) else { return Ok(None) };
        let mut conditions = Vec::new();
        for &(condition, value) in rule.fact.hypotheses() {
            if self.backchaining == 0 {
                return Ok(None);
            }
            self.backchaining -= 1;
            let proof = self.decides(prover.replace(condition, &binding), value);
            self.backchaining += 1;
            let Some(proof) = proof? else { return Ok(None) };
            conditions.push(proof);
        }
        let instance = prover.instance(&rule.fact, &binding)?;
        let instance = conditions.into_iter().try_fold(instance, |user, lemma| prover.cut(lemma, user))?;
        prover.proof_of(prover.chain(prover.up_to_ring(term, instance.left())?, instance.into())?).map(Some)
    }
}

impl Prover<'_> {
    /// Equates two terms that differ only in how their sums and products are arranged.
    fn up_to_ring(&self, from: Term, to: Term) -> Result<Rewrite> {
        if from == to {
            return Ok(Rewrite::unchanged(from));
        }
        if self.ty(from) == Type::Int && self.polynomial(from)? == self.polynomial(to)? {
            return Ok(self.ring(from, to)?.into());
        }
        let (mut done, targets) = (Rewrite::unchanged(from), self.args(to));
        if self.op(from) == self.op(to) {
            let mut targets = targets.iter();
            done = self.under(from, |arg| self.up_to_ring(arg, *targets.next().expect("one symbol has one arity")))?;
        }
        if done.term == to { Ok(done) } else { refuse("a match is not one up to arithmetic") }
    }
}
