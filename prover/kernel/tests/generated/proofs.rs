//! Random sequences of rules.

use std::collections::{BTreeSet, HashMap};
use std::mem::discriminant;

use fastrand::Rng;
use specc_kernel::{Appeal, Certificate, Goal, Morphism, Op, Rule, Term};
use specc_vm::{Arith, DataId, FuncId, Type};

use crate::common::*;
use crate::model::Model;
use crate::programs::{self, RANDOM, TYPES, pick};

const RULES: usize = 21;

struct Walk {
    proof: Proof,
    rng: Rng,
    facts: Vec<Fact>,
}

impl Walk {
    /// Tries rules at random, and tells `accepted` of each that the kernel accepts.
    fn take(seed: u64, attempts: usize, mut accepted: impl FnMut(&Rule)) -> Walk {
        let mut rng = Rng::with_seed(seed);
        let program = programs::program(&mut rng);
        let proof = Proof::new(program.types, program.functions);
        let mut walk = Walk { facts: vec![proof.assume(proof.bool(true), true)], proof, rng };
        for _ in 0..attempts {
            let (rule, premises) = walk.step();
            if let Ok(fact) = walk.proof.attempt(rule.clone(), &premises.iter().collect::<Vec<_>>()) {
                accepted(&rule);
                walk.facts.push(fact);
            }
        }
        walk
    }

    fn step(&mut self) -> (Rule, Vec<Fact>) {
        let first = pick(&mut self.rng, &self.facts);
        let second = self.related(&first);
        let ty = pick(&mut self.rng, &TYPES);
        let (term, left, right) = (self.term(ty, 2), self.term(INT, 1), self.term(INT, 1));
        let literal = (self.term(BOOL, 1), self.rng.bool());
        let substitution = vec![(self.proof.var(0, ty), term)];
        let p = &self.proof;
        let (rule, premises) = match self.rng.usize(..RULES) {
            0 => (Rule::Reflexivity { term }, 0),
            1 => (Rule::Symmetry {}, 1),
            2 => (Rule::Transitivity {}, 2),
            3 => (Rule::Congruence { term: p.eq(first.left(), first.right()) }, self.rng.usize(1..3)),
            4 => (Rule::Reflection {}, 1),
            5 => (Rule::Assumption { literal }, 0),
            6 => (Rule::Cut {}, 2),
            7 => {
                let is_absurd = |fact: &&Fact| (fact.left(), fact.right()) == (p.bool(true), p.bool(false));
                let premise = self.facts.iter().rfind(is_absurd).unwrap_or(&first);
                let assumed = self.rng.choice(premise.hypotheses()).map_or(literal.0, |hypothesis| hypothesis.0);
                return (Rule::Contradiction { literal: (assumed, literal.1) }, vec![premise.clone()]);
            }
            8 => (Rule::Instance { substitution }, 1),
            9 => (Rule::Reduction { term: pick(&mut self.rng, &[term, first.right()]) }, 0),
            10 => (Rule::Exhaustion { term }, 0),
            11 => (Rule::Unfolding { call: term }, 0),
            12 => (Rule::Evaluation { call: term, fuel: self.rng.u32(..100) }, 0),
            13 => (Rule::Ring { left, right }, 0),
            14 => {
                let weights = (0..3).map(|_| self.rng.i64(-1..2).into()).collect();
                return (Rule::Combination { weights }, [self.comparisons(left, right), vec![first]].concat());
            }
            15 => return (Rule::Product {}, self.comparisons(left, right)),
            16 => return (Rule::Antisymmetry {}, self.comparisons(left, right)),
            17 => (Rule::Natural { term }, 0),
            18 => (Rule::Division { dividend: left, divisor: right }, 0),
            19 => {
                let appeals = vec![Appeal { goal: 0, substitution }];
                (Rule::Induction { goals: vec![Goal { formula: first.left(), measure: vec![left], appeals }] }, 1)
            }
            _ => (Rule::Specialisation { morphism: Morphism::default() }, 1),
        };
        (rule, [first, second][..premises].to_vec())
    }

    /// Assumes or denies each of `a <= b` and `b <= a`.
    fn comparisons(&mut self, a: Term, b: Term) -> Vec<Fact> {
        [(a, b), (b, a)].map(|(a, b)| self.proof.assume(self.proof.le(a, b), self.rng.bool())).to_vec()
    }

    /// A fact that shares a side or a hypothesis with `fact`, or is about one of the same arguments.
    fn related(&mut self, fact: &Fact) -> Fact {
        let p = &self.proof;
        let mentions = |fact: &Fact| {
            let assumed = fact.hypotheses().iter().map(|hypothesis| hypothesis.0);
            assumed.chain([fact.left(), fact.right()]).chain(p.args(fact.left()).to_vec()).collect::<BTreeSet<_>>()
        };
        let wanted = mentions(fact);
        let mut candidates = (0..20).map(|_| &self.facts[self.rng.usize(..self.facts.len())]);
        candidates.find(|other| !wanted.is_disjoint(&mentions(other))).unwrap_or(fact).clone()
    }

    fn term(&mut self, ty: Type, depth: u32) -> Term {
        if depth == 0 {
            return match (ty, self.rng.bool()) {
                (_, true) => self.proof.var(self.rng.u32(..2), ty),
                (INT, _) => self.proof.int(self.rng.i64(-2..3)),
                (BOOL, _) => self.proof.bool(self.rng.bool()),
                _ => self.proof.nil(),
            };
        }
        loop {
            let (any, tag) = (pick(&mut self.rng, &TYPES), self.rng.u32(..2));
            let f = FuncId(self.rng.u32(..=RANDOM[1].0));
            let (op, types) = match self.rng.u8(..11) {
                0 => (Op::Ite, vec![BOOL, ty, ty]),
                1 => (Op::Eq, vec![any, any]),
                2 => (Op::Le, vec![INT, INT]),
                3 | 4 => (Op::Arith(pick(&mut self.rng, &Arith::ALL)), vec![INT, INT]),
                5 => (Op::Construct(DataId(0), 1), vec![INT, LIST]),
                6 | 7 => (pick(&mut self.rng, &[Op::Is(tag), Op::Field(1, tag), Op::Size]), vec![LIST]),
                _ => {
                    let op = pick(&mut self.rng, &[Op::Value(f), Op::Steps(f), Op::Halts(f)]);
                    (op, self.proof.program()[f].params().to_vec())
                }
            };
            let shape: Vec<Term> = types.iter().map(|&ty| self.proof.var(0, ty)).collect();
            if self.proof.ty(self.proof.apply(op, &shape)) == ty {
                let depths: Vec<u32> = types.iter().map(|_| self.rng.u32(..depth)).collect();
                let args: Vec<Term> = types.iter().zip(depths).map(|(&ty, depth)| self.term(ty, depth)).collect();
                return self.proof.apply(op, &args);
            }
        }
    }
}

#[test]
fn theorems_hold_on_random_values() {
    let mut uses = HashMap::new();
    for seed in 0..150 {
        let mut walk = Walk::take(seed, 1_000, |rule| *uses.entry(discriminant(rule)).or_insert(0) += 1);
        for _ in 0..10 {
            let mut model = Model::new(&walk.proof, &mut walk.rng);
            for fact in &walk.facts {
                assert!(model.satisfies(fact), "seed {seed}: {fact:?}");
            }
        }
    }
    assert!(uses.len() == RULES && uses.values().all(|&count| count >= 20), "{uses:?}");
}

#[test]
fn any_proof_survives_the_file_and_no_damage_causes_a_panic() {
    let check = |bytes: &[u8]| Certificate::from_bytes(bytes)?.check();
    let mut refused_steps = 0;
    for seed in 0..100 {
        let mut walk = Walk::take(seed, 100, |_| ());
        let bytes = walk.proof.certificate(&[]).to_bytes();
        assert!(check(&bytes).unwrap().steps() >= walk.facts.len(), "seed {seed}");
        let rejections = (0..200).filter_map(|_| check(&damage(&bytes, &mut walk.rng)).err());
        refused_steps += rejections.filter(|rejection| rejection.0.starts_with("step")).count();
    }
    assert!(refused_steps > 500, "only {refused_steps} damaged files get as far as the rules");
}
