//! Theorems that remember their proofs, and the rules derived from the kernel's.

use std::rc::Rc;

use specc_kernel::{Literal, Rule, Term, Theorem};
use specc_vm::Int;

use crate::{Logic, OrRefuse, Result};

/// A theorem with the inference that made it. Proofs that lead nowhere are freed with their facts.
#[derive(Clone)]
pub struct Fact(pub(super) Rc<Inference>);

pub(super) struct Inference {
    pub theorem: Theorem,
    pub rule: Rule,
    pub premises: Vec<Fact>,
}

impl std::ops::Deref for Fact {
    type Target = Theorem;

    fn deref(&self) -> &Theorem {
        &self.0.theorem
    }
}

impl Fact {
    pub fn assumes(&self, literal: Literal) -> bool {
        self.hypotheses().binary_search(&literal).is_ok()
    }
}

impl Logic<'_> {
    pub fn infer(&self, rule: Rule, premises: Vec<Fact>) -> Result<Fact> {
        let theorems: Vec<&Theorem> = premises.iter().map(|premise| &**premise).collect();
        let theorem = (**self).infer(&rule, &theorems)?;
        Ok(Fact(Rc::new(Inference { theorem, rule, premises })))
    }

    pub fn axiom(&self, rule: Rule) -> Result<Fact> {
        self.infer(rule, Vec::new())
    }

    pub fn assume(&self, literal: Literal) -> Result<Fact> {
        self.axiom(Rule::Assumption { literal })
    }

    pub fn reflexive(&self, term: Term) -> Result<Fact> {
        self.axiom(Rule::Reflexivity { term })
    }

    pub fn truth(&self) -> Result<Fact> {
        self.reflexive(self.bool(true))
    }

    /// What the code says of a call's value, steps or halting. The first two assume that it halts.
    pub fn equation_of(&self, call: Term) -> Result<Fact> {
        self.axiom(Rule::Unfolding { call })
    }

    /// Equates a value with a choice among the constructors of its type.
    pub fn exhaustion(&self, term: Term) -> Result<Fact> {
        self.axiom(Rule::Exhaustion { term })
    }

    pub fn reduction(&self, term: Term) -> Result<Fact> {
        self.axiom(Rule::Reduction { term })
    }

    pub fn ring(&self, left: Term, right: Term) -> Result<Fact> {
        self.axiom(Rule::Ring { left, right })
    }

    pub fn symmetric(&self, fact: Fact) -> Result<Fact> {
        match &fact.0.rule {
            Rule::Symmetry {} => Ok(fact.0.premises[0].clone()),
            _ => self.infer(Rule::Symmetry {}, vec![fact]),
        }
    }

    pub fn transitive(&self, first: Fact, second: Fact) -> Result<Fact> {
        self.infer(Rule::Transitivity {}, vec![first, second])
    }

    /// From `a = b`, `b = c` and so on, that the first equals the last.
    pub fn end_to_end(&self, first: Fact, others: impl IntoIterator<Item = Fact>) -> Result<Fact> {
        others.into_iter().try_fold(first, |so_far, next| self.transitive(so_far, next))
    }

    pub fn congruence(&self, term: Term, arguments: Vec<Fact>) -> Result<Fact> {
        self.infer(Rule::Congruence { term }, arguments)
    }

    pub fn instance(&self, fact: &Fact, substitution: &[(Term, Term)]) -> Result<Fact> {
        let substitution: Vec<_> = substitution.iter().copied().filter(|(variable, image)| variable != image).collect();
        if substitution.is_empty() {
            return Ok(fact.clone());
        }
        self.infer(Rule::Instance { substitution }, vec![fact.clone()])
    }

    /// Discharges the hypothesis of `user` that `lemma` proves.
    pub fn cut(&self, lemma: Fact, user: Fact) -> Result<Fact> {
        self.infer(Rule::Cut {}, vec![lemma, user])
    }

    /// Concludes a literal from a contradiction that assumes its opposite.
    pub fn by_contradiction(&self, literal: Literal, absurd: Fact) -> Result<Fact> {
        self.infer(Rule::Contradiction { literal }, vec![absurd])
    }

    /// The contradiction between `p = true` and `p = false`, in either order.
    pub fn clash(&self, one: Fact, other: Fact) -> Result<Fact> {
        let (affirmed, denied) = if self.as_bool(one.right()) == Some(true) { (one, other) } else { (other, one) };
        self.transitive(self.symmetric(affirmed)?, denied)
    }

    pub fn combination(&self, weighted: Vec<(Int, Fact)>) -> Result<Fact> {
        let (weights, premises) = weighted.into_iter().unzip();
        self.infer(Rule::Combination { weights }, premises)
    }

    /// From two comparisons, that the product of their slacks is not negative.
    pub fn product(&self, first: Fact, second: Fact) -> Result<Fact> {
        self.infer(Rule::Product {}, vec![first, second])
    }

    /// `term <= limit`, whose denial the weighted premises contradict.
    pub fn at_most<W: Into<Int>>(&self, term: Term, limit: Term, premises: Vec<(W, Fact)>) -> Result<Fact> {
        let goal = self.le(term, limit);
        let mut premises: Vec<_> = premises.into_iter().map(|(weight, fact)| (weight.into(), fact)).collect();
        premises.push((Int::ONE, self.assume((goal, false))?));
        self.by_contradiction((goal, true), self.combination(premises)?)
    }

    /// From `a = b` to `(a == b) = true`.
    pub fn affirm(&self, equation: Fact) -> Result<Fact> {
        let same = self.congruence(self.eq(equation.left(), equation.right()), vec![equation])?;
        self.transitive(same.clone(), self.reduction(same.right())?)
    }

    /// From `(a == b) = true` to `a = b`.
    pub fn reflect(&self, fact: Fact) -> Result<Fact> {
        self.infer(Rule::Reflection {}, vec![fact])
    }

    /// Equates an `if` with the branch that `condition` selects.
    pub fn branch(&self, ite: Term, condition: Fact) -> Result<Fact> {
        let decided = self.congruence(ite, vec![condition])?;
        self.transitive(decided.clone(), self.reduction(decided.right())?)
    }

    /// From `v = if c { a } else { b }` and the value of `c`, to `v = a` or `v = b`.
    pub fn taking(&self, equation: Fact, condition: Fact) -> Result<Fact> {
        self.transitive(equation.clone(), self.branch(equation.right(), condition)?)
    }

    /// From `(if c { a } else { b }) = v` and the value of `c`, to `a = v` or `b = v`: modus ponens and its kin.
    pub fn select(&self, fact: Fact, condition: Fact) -> Result<Fact> {
        self.transitive(self.symmetric(self.branch(fact.left(), condition)?)?, fact)
    }

    /// Splits a fact about an `if` with a constant branch that cannot have been taken: `p && q` into `p` and `q`.
    pub fn decompose(&self, fact: &Fact) -> Result<Option<[Fact; 2]>> {
        let (Some([condition, then, otherwise]), Some(value)) = (self.as_ite(fact.left()), self.as_bool(fact.right()))
        else {
            return Ok(None);
        };
        let holds = match (self.as_bool(then), self.as_bool(otherwise)) {
            (_, Some(constant)) if constant != value => true,
            (Some(constant), _) if constant != value => false,
            _ => return Ok(None),
        };
        let wrong_way = self.branch(fact.left(), self.assume((condition, !holds))?)?;
        let condition = self.by_contradiction((condition, holds), self.clash(fact.clone(), wrong_way)?)?;
        Ok(Some([condition.clone(), self.select(fact.clone(), condition)?]))
    }

    /// Both sides of `p && q`, or for `!p` its `p = false` first.
    pub fn parts(&self, fact: &Fact) -> Result<[Fact; 2]> {
        self.decompose(fact)?.or_refuse("the fact has no parts")
    }

    /// Joins a proof of some literal that assumes `condition` with one that assumes its opposite.
    pub fn by_cases(&self, condition: Term, when_true: Fact, when_false: Fact) -> Result<Fact> {
        let value = self.as_bool(when_true.right()).or_refuse("cases prove a literal")?;
        let denial = self.assume((when_true.left(), !value))?;
        let ruled_out = self.by_contradiction((condition, false), self.clash(denial.clone(), when_true.clone())?)?;
        self.by_contradiction((when_true.left(), value), self.clash(denial, self.cut(ruled_out, when_false)?)?)
    }

    pub fn conjoin(&self, first: Fact, second: Fact) -> Result<Fact> {
        self.transitive(self.branch(self.and(first.left(), second.left()), first)?, second)
    }

    /// From the conjuncts to the formula that [`all`](specc_kernel::Theory::all) makes of them.
    pub fn conjunction(&self, conjuncts: Vec<Fact>) -> Result<Fact> {
        let mut conjuncts = conjuncts.into_iter().rev();
        let Some(last) = conjuncts.next() else { return self.truth() };
        conjuncts.try_fold(last, |rest, first| self.conjoin(first, rest))
    }

    /// The inverse of [`conjunction`](Self::conjunction).
    pub fn each_conjunct(&self, mut fact: Fact, count: usize) -> Result<Vec<Fact>> {
        let mut conjuncts = Vec::new();
        for _ in 1..count {
            let [first, rest] = self.parts(&fact)?;
            conjuncts.push(first);
            fact = rest;
        }
        conjuncts.extend((count > 0).then_some(fact));
        Ok(conjuncts)
    }

    /// From a proof that assumes the premise, to the implication.
    pub fn as_implied_by(&self, premise: Term, proof: Fact) -> Result<Fact> {
        let implication = self.implies(premise, proof.left());
        let when_true = self.transitive(self.branch(implication, self.assume((premise, true))?)?, proof)?;
        self.by_cases(premise, when_true, self.branch(implication, self.assume((premise, false))?)?)
    }

    /// The same for any number of premises, which the proof assumes one by one.
    pub fn as_implied_by_all(&self, premises: &[Term], proof: Fact) -> Result<Fact> {
        if premises.is_empty() {
            return Ok(proof);
        }
        let all = self.all(premises);
        let conjuncts = self.each_conjunct(self.assume((all, true))?, premises.len())?;
        self.as_implied_by(all, conjuncts.into_iter().try_fold(proof, |user, lemma| self.cut(lemma, user))?)
    }

    /// From `domain → p` to `p`, assuming the domain.
    pub fn inside(&self, fact: Fact, domain: Term) -> Result<Fact> {
        if self.as_bool(domain) == Some(true) { Ok(fact) } else { self.select(fact, self.assume((domain, true))?) }
    }

    /// From a fact that assumes the domain, to the implication.
    pub fn provided_that(&self, domain: Term, fact: Fact) -> Result<Fact> {
        if self.as_bool(domain) == Some(true) { Ok(fact) } else { self.as_implied_by(domain, fact) }
    }
}
