//! The rules of inference. `Γ` and `Δ` are sets of hypotheses, and `b` is `true` or `false`.

use specc_vm::{Int, Type};

use crate::wire::wire_enum;
use crate::{Goal, Literal, Morphism, Op, Result, Term, Theorem, Theory, ensure, reject};

wire_enum! {
    /// Each conclusion also keeps the hypotheses of its premises, except for those that its figure discharges.
    #[derive(Clone, Debug)]
    pub enum Rule {
        /// ```text
        /// ─────────
        /// ⊢ t = t
        /// ```
        Reflexivity { term: Term },
        /// ```text
        /// ⊢ s = t
        /// ─────────
        /// ⊢ t = s
        /// ```
        Symmetry {},
        /// ```text
        /// ⊢ s = t    ⊢ t = u
        /// ────────────────────
        /// ⊢ s = u
        /// ```
        Transitivity {},
        /// Each premise rewrites the next argument that is its left side.
        /// ```text
        /// ⊢ s = t   ...
        /// ─────────────────────────
        /// ⊢ f(.. s ..) = f(.. t ..)
        /// ```
        Congruence { term: Term },
        /// ```text
        /// ⊢ (s == t) = true
        /// ───────────────────
        /// ⊢ s = t
        /// ```
        Reflection {},
        /// ```text
        /// ───────────────
        /// p = b ⊢ p = b
        /// ```
        Assumption { literal: Literal },
        /// ```text
        /// Γ ⊢ p = b    Δ, p = b ⊢ s = t
        /// ───────────────────────────────
        /// Γ, Δ ⊢ s = t
        /// ```
        Cut {},
        /// ```text
        /// Γ, p = !b ⊢ true = false
        /// ──────────────────────────
        /// Γ ⊢ p = b
        /// ```
        Contradiction { literal: Literal },
        /// ```text
        /// Γ ⊢ s = t
        /// ──────────────
        /// Γσ ⊢ sσ = tσ
        /// ```
        Instance { substitution: Vec<(Term, Term)> },
        /// `⊢ t = t'`, where a built-in symbol at the head of `t` meets constructors or literals: see `reduce.rs`.
        Reduction { term: Term },
        /// ```text
        /// ────────────────────────────────────────────────────────────────────────
        /// ⊢ t = if t is C₀ { C₀(fields of t) } else ... else { Cₙ(fields of t) }
        /// ```
        Exhaustion { term: Term },
        /// The right sides are read off the bytecode: see `equations.rs`.
        /// ```text
        /// ──────────────────   ───────────────────────────   ────────────────────────────
        /// ⊢ halts(f, x) = ..   halts(f, x) ⊢ u(f, x) = ..    halts(f, x) ⊢ tm(f, x) = ..
        /// ```
        Unfolding { call: Term },
        /// `⊢ u(f, v) = w` or `⊢ tm(f, v) = n`, where the machine, run on the values `v`, says so within the fuel.
        Evaluation { call: Term, fuel: u32 },
        /// `⊢ s = t`, where the two sides are the same polynomial.
        Ring { left: Term, right: Term },
        /// Each premise is read as `P ≥ 0` or `P = 0`; only the latter may have a negative weight.
        /// ```text
        /// ⊢ P₁ ≥ 0  ...  ⊢ Pₙ ≥ 0    c₁P₁ + ... + cₙPₙ is a negative constant
        /// ─────────────────────────────────────────────────────────────────────
        /// ⊢ true = false
        /// ```
        Combination { weights: Vec<Int> },
        /// ```text
        /// ⊢ P ≥ 0    ⊢ Q ≥ 0
        /// ────────────────────
        /// ⊢ 0 <= P * Q
        /// ```
        Product {},
        /// ```text
        /// ⊢ s <= t    ⊢ t <= s
        /// ──────────────────────
        /// ⊢ s = t
        /// ```
        Antisymmetry {},
        /// `⊢ 0 <= size(t)` or `⊢ 0 <= tm(f, x)`.
        Natural { term: Term },
        /// With `q = a / b` and `r = a % b`:
        /// ```text
        /// ──────────────────────────────────────────────────────────────────────────
        /// ⊢ a == b * q + r && if b == 0 { q == 0 } else { 0 <= r && r < abs(b) }
        /// ```
        Division { dividend: Term, divisor: Term },
        /// Well-founded induction over several formulas at once: see `induction.rs`.
        Induction { goals: Vec<Goal> },
        /// Gives meanings to opaque sorts and functions: see `specialise.rs`.
        Specialisation { morphism: Morphism },
    }
}

/// A conclusion: its hypotheses in any order, and its two sides.
pub(crate) type Sequent = (Vec<Literal>, Term, Term);

impl Theory {
    /// Applies a rule. This is the only way to a theorem.
    pub fn infer(&self, rule: &Rule, premises: &[&Theorem]) -> Result<Theorem> {
        for premise in premises {
            ensure(premise.stamp == self.stamp, "a premise belongs to another theory")?;
            self.spend(1 + premise.hypotheses.len())?;
        }
        let (mut hypotheses, left, right) = self.conclude(rule, premises)?;
        self.spend(2)?;
        hypotheses.sort_unstable();
        hypotheses.dedup();
        Ok(Theorem { stamp: self.stamp, hypotheses, left, right })
    }

    fn conclude(&self, rule: &Rule, premises: &[&Theorem]) -> Result<Sequent> {
        let inheriting =
            |left, right| Ok((premises.iter().flat_map(|p| p.hypotheses()).copied().collect(), left, right));
        let holds = |formula| inheriting(formula, self.bool(true));
        match (rule, premises) {
            (&Rule::Reflexivity { term }, []) => inheriting(term, term),
            (Rule::Symmetry {}, [premise]) => inheriting(premise.right, premise.left),
            (Rule::Transitivity {}, [first, second]) => {
                ensure(first.right == second.left, "the equations do not meet")?;
                inheriting(first.left, second.right)
            }
            (&Rule::Congruence { term }, _) => inheriting(term, self.rewrite_arguments(term, premises)?),
            (Rule::Reflection {}, [premise]) => match (self.op(premise.left), self.as_bool(premise.right)) {
                (Op::Eq, Some(true)) => inheriting(self.args(premise.left)[0], self.args(premise.left)[1]),
                _ => reject("the premise does not affirm an equality"),
            },
            (&Rule::Assumption { literal }, []) => self.literal_under(vec![literal], literal),
            (Rule::Cut {}, [lemma, user]) => {
                let kept = user.hypotheses_except(self.concluded_literal(lemma)?);
                Ok((kept.chain(lemma.hypotheses.iter().copied()).collect(), user.left, user.right))
            }
            (&Rule::Contradiction { literal: (formula, value) }, [premise]) => {
                let absurd = (premise.left, premise.right) == (self.bool(true), self.bool(false));
                ensure(absurd, "the premise is not a contradiction")?;
                self.literal_under(premise.hypotheses_except((formula, !value)).collect(), (formula, value))
            }
            (Rule::Instance { substitution }, [premise]) => {
                self.translate(premise, &mut |term| self.substitute(term, substitution))
            }
            (&Rule::Reduction { term }, []) => inheriting(term, self.reduce(term)?),
            (&Rule::Exhaustion { term }, []) => inheriting(term, self.exhaust(term)?),
            (&Rule::Unfolding { call }, []) => self.unfold(call),
            (&Rule::Evaluation { call, fuel }, []) => inheriting(call, self.evaluate(call, fuel)?),
            (&Rule::Ring { left, right }, []) => {
                ensure(self.same_polynomial(left, right)?, "the sides are different polynomials")?;
                inheriting(left, right)
            }
            (Rule::Combination { weights }, _) => {
                self.check_combination(weights, premises)?;
                inheriting(self.bool(true), self.bool(false))
            }
            (Rule::Product {}, [p, q]) => holds(self.le(self.int(0), self.mul(self.slack(p)?, self.slack(q)?))),
            (Rule::Antisymmetry {}, [below, above]) => {
                let (left, right) = self.squeezed(below, above)?;
                inheriting(left, right)
            }
            (&Rule::Natural { term }, []) => {
                ensure(matches!(self.op(term), Op::Size | Op::Steps(_)), "the term is not a count")?;
                holds(self.le(self.int(0), term))
            }
            (&Rule::Division { dividend, divisor }, []) => holds(self.division(dividend, divisor)?),
            (Rule::Induction { goals }, _) => Ok((Vec::new(), self.induct(goals, premises)?, self.bool(true))),
            (Rule::Specialisation { morphism }, [generic, obligations @ ..]) => {
                self.specialise(morphism, generic, obligations)
            }
            _ => reject("the rule takes another number of premises"),
        }
    }

    fn rewrite_arguments(&self, term: Term, premises: &[&Theorem]) -> Result<Term> {
        let mut unused = premises.iter().peekable();
        let rewrite = |&arg: &Term| unused.next_if(|premise| premise.left == arg).map_or(arg, |premise| premise.right);
        let args: Vec<Term> = self.args(term).iter().map(rewrite).collect();
        ensure(unused.next().is_none(), "a premise rewrites no argument")?;
        self.try_apply(self.op(term), &args)
    }

    fn literal_under(&self, hypotheses: Vec<Literal>, (formula, value): Literal) -> Result<Sequent> {
        ensure(self.ty(formula) == Type::Bool, "the term is not a formula")?;
        Ok((hypotheses, formula, self.bool(value)))
    }

    pub(crate) fn concluded_literal(&self, theorem: &Theorem) -> Result<Literal> {
        match self.as_bool(theorem.right) {
            Some(value) => Ok((theorem.left, value)),
            None => reject("the premise neither affirms nor denies a formula"),
        }
    }

    /// Whether the theorem is exactly `⊢ left = right`.
    pub(crate) fn states(&self, theorem: &Theorem, left: Term, right: Term) -> bool {
        theorem.hypotheses.is_empty() && (theorem.left, theorem.right) == (left, right)
    }

    pub(crate) fn translate(&self, theorem: &Theorem, image: &mut dyn FnMut(Term) -> Result<Term>) -> Result<Sequent> {
        let hypotheses = theorem.hypotheses.iter().map(|&(formula, value)| Ok((image(formula)?, value)));
        Ok((hypotheses.collect::<Result<_>>()?, image(theorem.left)?, image(theorem.right)?))
    }
}
