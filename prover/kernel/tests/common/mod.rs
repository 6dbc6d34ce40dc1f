//! Bytecode in brief, and a theory that remembers how each theorem was made.

// Each test binary uses a part of this module.
#![allow(dead_code)]

use std::cell::RefCell;
use std::fmt::Debug;
use std::ops::Deref;

use specc_kernel::{Certificate, Claim, Op, Result, Rule, Step, Term, Theorem, Theory};
use specc_vm::{
    Arith, Arm, Compare, Constructor, DataId, DataType, FuncId, Function, Instr, Int, Notation, Operand, Program, Reg,
    Type, Value, reference,
};

pub const INT: Type = Type::Int;
pub const BOOL: Type = Type::Bool;
/// Lists of integers, in a program whose first type is [`list`].
pub const LIST: Type = Type::Data(DataId(0));

pub fn data(constructors: &[&[Type]]) -> DataType {
    let constructors = constructors.iter().map(|fields| Constructor { name: "C".into(), fields: fields.to_vec() });
    DataType { name: "T".into(), notation: Notation::Named, constructors: constructors.collect() }
}

pub fn list() -> DataType {
    data(&[&[], &[INT, LIST]])
}

pub fn function(params: &[Type], locals: &[Type], result: Type, code: Vec<Instr>) -> Function {
    let registers = [params, locals].concat();
    Function { name: "f".into(), arity: params.len() as u32, registers, result, requires: None, code }
}

pub fn r(index: u32) -> Operand {
    Operand::Reg(Reg(index))
}

pub fn n(value: i64) -> Operand {
    Operand::Int(value.into())
}

pub fn arith(dst: u32, left: Operand, op: Arith, right: Operand) -> Instr {
    Instr::Arith { op, dst: Reg(dst), left, right }
}

pub fn compare(dst: u32, left: Operand, op: Compare, right: Operand) -> Instr {
    Instr::Compare { op, dst: Reg(dst), left, right }
}

pub fn unless(condition: u32, otherwise: u32) -> Instr {
    Instr::Branch { condition: Reg(condition), otherwise }
}

pub fn call(dst: u32, callee: FuncId, args: &[Operand]) -> Instr {
    Instr::Call { dst: Reg(dst), callee, args: args.to_vec() }
}

pub fn tail_call(callee: FuncId, args: &[Operand]) -> Instr {
    Instr::TailCall { callee, args: args.to_vec() }
}

pub fn ret(src: Operand) -> Instr {
    Instr::Return { src }
}

/// `length(xs)`, as function `itself`, for any type of lists.
pub fn length(itself: FuncId, list: Type) -> Function {
    let arms = vec![Arm { fields: vec![], target: 1 }, Arm { fields: vec![None, Some(Reg(0))], target: 2 }];
    let code = vec![
        Instr::Match { src: Reg(0), arms },
        ret(n(0)),
        call(1, itself, &[r(0)]),
        arith(1, r(1), Arith::Add, n(1)),
        ret(r(1)),
    ];
    function(&[list], &[INT], INT, code)
}

pub fn run(program: &Program, f: FuncId, args: &[Value]) -> Option<(Value, u64)> {
    reference::run(program, f, args, reference::Limits { fuel: 2_000, max_int_bits: 1 << 16 }).ok()
}

#[track_caller]
pub fn assert_rejected<T: Debug>(result: Result<T>, reason: &str) {
    let rejection = result.expect_err(reason).0;
    assert!(rejection.contains(reason), "expected `{reason}`, found `{rejection}`");
}

/// A theorem and the step that made it.
#[derive(Clone, Debug)]
pub struct Fact {
    pub theorem: Theorem,
    step: u32,
}

impl Deref for Fact {
    type Target = Theorem;

    fn deref(&self) -> &Theorem {
        &self.theorem
    }
}

pub struct Proof {
    theory: Theory,
    steps: RefCell<Vec<Step>>,
}

impl Deref for Proof {
    type Target = Theory;

    fn deref(&self) -> &Theory {
        &self.theory
    }
}

impl Proof {
    pub fn new(types: Vec<DataType>, functions: Vec<Function>) -> Proof {
        Proof { theory: Theory::new(Program { types, functions }, u64::MAX).unwrap(), steps: RefCell::default() }
    }

    pub fn attempt(&self, rule: Rule, premises: &[&Fact]) -> Result<Fact> {
        let theorem = self.infer(&rule, &premises.iter().map(|fact| &fact.theorem).collect::<Vec<_>>())?;
        let mut steps = self.steps.borrow_mut();
        let step = steps.len() as u32;
        steps.push(Step { rule, premises: premises.iter().map(|fact| step - 1 - fact.step).collect() });
        Ok(Fact { theorem, step })
    }

    #[track_caller]
    pub fn by(&self, rule: Rule, premises: &[&Fact]) -> Fact {
        self.attempt(rule, premises).unwrap()
    }

    #[track_caller]
    pub fn refuses(&self, rule: Rule, premises: &[&Fact], reason: &str) {
        assert_rejected(self.attempt(rule, premises), reason);
    }

    pub fn certificate(&self, claims: &[(Claim, &Fact)]) -> Certificate {
        let steps = self.steps.borrow().clone();
        let claims = claims.iter().map(|(claim, fact)| (claim.clone(), steps.len() as u32 - 1 - fact.step)).collect();
        Certificate::new(self, steps, claims)
    }

    pub fn var(&self, index: u32, ty: Type) -> Term {
        self.apply(Op::Var(index, ty), &[])
    }

    pub fn nil(&self) -> Term {
        self.apply(Op::Construct(DataId(0), 0), &[])
    }

    pub fn cons(&self, head: Term, tail: Term) -> Term {
        self.apply(Op::Construct(DataId(0), 1), &[head, tail])
    }

    pub fn assume(&self, formula: Term, value: bool) -> Fact {
        self.by(Rule::Assumption { literal: (formula, value) }, &[])
    }

    /// `left == right ⊢ left = right`
    pub fn suppose(&self, left: Term, right: Term) -> Fact {
        self.by(Rule::Reflection {}, &[&self.assume(self.eq(left, right), true)])
    }

    pub fn flip(&self, fact: &Fact) -> Fact {
        self.by(Rule::Symmetry {}, &[fact])
    }

    pub fn chain(&self, first: &Fact, second: &Fact) -> Fact {
        self.by(Rule::Transitivity {}, &[first, second])
    }

    pub fn unfold(&self, op: Op, args: &[Term]) -> Fact {
        self.by(Rule::Unfolding { call: self.apply(op, args) }, &[])
    }

    /// `⊢ halts(f, args)`, for a function that neither branches nor recurs.
    pub fn halting(&self, f: FuncId, args: &[Term]) -> Fact {
        let unfolded = self.unfold(Op::Halts(f), args);
        let (mut pending, mut calls) = (vec![unfolded.right()], Vec::new());
        while let Some(term) = pending.pop() {
            match self.op(term) {
                Op::Halts(callee) => calls.push(self.halting(callee, &self.args(term))),
                _ => pending.extend(&*self.args(term)),
            }
        }
        self.chain(&unfolded, &self.simplify(unfolded.right(), &calls.iter().collect::<Vec<_>>()))
    }

    /// `⊢ term = t`, where nothing in `t` reduces or is the left side of a known fact.
    pub fn simplify(&self, term: Term, known: &[&Fact]) -> Fact {
        let fact_about = |term| known.iter().find(|fact| fact.left() == term).map(|&fact| fact.clone());
        if let Some(fact) = fact_about(term) {
            return self.chain(&fact, &self.simplify(fact.right(), known));
        }
        let args: Vec<Fact> = self.args(term).iter().map(|&arg| self.simplify(arg, known)).collect();
        let inside = self.by(Rule::Congruence { term }, &args.iter().collect::<Vec<_>>());
        match fact_about(inside.right()).or_else(|| self.attempt(Rule::Reduction { term: inside.right() }, &[]).ok()) {
            Some(next) => self.chain(&self.chain(&inside, &next), &self.simplify(next.right(), known)),
            None => inside,
        }
    }

    /// `⊢ formula = true`, by simplification.
    #[track_caller]
    pub fn show(&self, formula: Term, known: &[&Fact]) -> Fact {
        let fact = self.simplify(formula, known);
        assert_eq!(self.as_bool(fact.right()), Some(true));
        fact
    }

    /// Joins two proofs of one formula, from `condition` and from its denial.
    pub fn by_cases(&self, condition: Term, affirmed: &Fact, denied: &Fact) -> Fact {
        let goal = affirmed.left();
        let absurd = |case: &Fact| self.chain(&self.flip(case), &self.assume(goal, false));
        let denial = self.by(Rule::Contradiction { literal: (condition, false) }, &[&absurd(affirmed)]);
        let absurd = self.by(Rule::Cut {}, &[&denial, &absurd(denied)]);
        self.by(Rule::Contradiction { literal: (goal, true) }, &[&absurd])
    }

    /// Proves a comparison, or its denial, by adding the opposite to the weighted facts.
    pub fn linear(&self, literal: (Term, bool), facts: &[(i64, &Fact)]) -> Fact {
        let opposite = self.assume(literal.0, !literal.1);
        let (weights, premises): (Vec<_>, Vec<_>) =
            facts.iter().chain([&(1, &opposite)]).map(|&(weight, fact)| (Int::from(weight), fact)).unzip();
        self.by(Rule::Contradiction { literal }, &[&self.by(Rule::Combination { weights }, &premises)])
    }
}

#[track_caller]
pub fn assert_states(theorem: &Theorem, hypotheses: &[(Term, bool)], left: Term, right: Term) {
    let mut hypotheses = hypotheses.to_vec();
    hypotheses.sort();
    assert_eq!((theorem.hypotheses(), theorem.left(), theorem.right()), (&hypotheses[..], left, right));
}

/// Overwrites, inserts or removes a few bytes.
pub fn damage(bytes: &[u8], rng: &mut fastrand::Rng) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    for _ in 0..rng.usize(1..4) {
        let at = rng.usize(..bytes.len());
        match rng.u8(..6) {
            0 => bytes.insert(at, rng.u8(..)),
            1 => drop(bytes.remove(at)),
            _ => bytes[at] = rng.u8(..),
        }
    }
    bytes
}
