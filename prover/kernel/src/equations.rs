//! Reads a function's equations off its bytecode.
//!
//! A forward pass gives each register a term, merging at joins; backward passes then fold the blocks into one shared
//! graph for each of the value, the step count and halting. Nothing is repeated for each path.

use std::collections::{BTreeMap, BTreeSet};

use specc_vm::{Compare, FuncId, Function, Instr, Label, Operand, Reg, Type};

use crate::rule::Sequent;
use crate::{Op, Result, Term, Theory, reject};

/// The right sides of a function's three equations, over [`Theory::parameters`].
#[derive(Clone, Copy, Debug)]
pub struct Equations {
    pub value: Term,
    pub steps: Term,
    pub halts: Term,
}

/// `None` where a register is unset on some path. The verifier has shown that no such register is read.
type Registers = Vec<Option<Term>>;

/// A run of instructions that is entered only at its start.
#[derive(Default)]
struct Block {
    length: u32,
    calls: Vec<(FuncId, Vec<Term>)>,
    /// Control takes the first edge whose test holds. A block that returns has none.
    edges: Vec<Edge>,
    returned: Option<Term>,
}

struct Edge {
    /// Ignored on a block's last edge.
    test: Term,
    target: Label,
    registers: Registers,
}

struct Reader<'a> {
    theory: &'a Theory,
    function: &'a Function,
    starts: BTreeSet<Label>,
    blocks: BTreeMap<Label, Block>,
}

impl Theory {
    /// The equations of a function that has code.
    pub fn equations(&self, f: FuncId) -> Result<Equations> {
        if let Some(&known) = self.equations.borrow().get(&f) {
            return Ok(known);
        }
        let function = &self.program()[f];
        if function.is_opaque() {
            return reject("an opaque function has no equation");
        }
        let mut reader = Reader { theory: self, function, starts: block_starts(function), blocks: BTreeMap::new() };
        let mut equations = reader.read(&self.parameters(f))?;
        if let Some(domain) = self.domain(f) {
            equations.halts = self.and(domain, equations.halts);
        }
        self.equations.borrow_mut().insert(f, equations);
        Ok(equations)
    }

    /// The formula that the function's `requires`, if it has one, halts and holds on its parameters.
    pub fn domain(&self, f: FuncId) -> Option<Term> {
        let (requires, params) = (self.program()[f].requires?, self.parameters(f));
        Some(self.and(self.apply(Op::Halts(requires), &params), self.apply(Op::Value(requires), &params)))
    }

    pub(crate) fn unfold(&self, call: Term) -> Result<Sequent> {
        let (op, args) = (self.op(call), self.args(call));
        let (Op::Value(f) | Op::Steps(f) | Op::Halts(f)) = op else { return reject("the term is not a call") };
        let halting = vec![(self.apply(Op::Halts(f), &args), true)];
        let (hypotheses, body) = match op {
            Op::Value(_) => (halting, self.equations(f)?.value),
            Op::Steps(_) => (halting, self.equations(f)?.steps),
            _ if self.program()[f].is_opaque() => (Vec::new(), self.bool(true)),
            _ => (Vec::new(), self.equations(f)?.halts),
        };
        let binding: Vec<_> = self.parameters(f).into_iter().zip(args.iter().copied()).collect();
        Ok((hypotheses, call, self.substitute(body, &binding)?))
    }
}

fn block_starts(function: &Function) -> BTreeSet<Label> {
    let mut starts = BTreeSet::from([0]);
    for (next, instr) in (1..).zip(&function.code) {
        match instr {
            Instr::Match { arms, .. } => starts.extend(arms.iter().map(|arm| arm.target)),
            Instr::Branch { otherwise, .. } => starts.extend([next, *otherwise]),
            Instr::Jump { target } => starts.extend([target]),
            _ => {}
        }
    }
    starts
}

impl Reader<'_> {
    fn read(&mut self, parameters: &[Term]) -> Result<Equations> {
        let theory = self.theory;
        for start in self.starts.clone() {
            let registers = match start {
                0 => (0..self.function.registers.len()).map(|index| parameters.get(index).copied()).collect(),
                _ => self.registers_on_entry(start)?,
            };
            self.blocks.insert(start, self.read_block(start, registers)?);
        }
        let value = self.fold_back(|block, onward| onward.or(block.returned));
        let steps = self.fold_back(|block, onward| {
            let calls = block.calls.iter().map(|(callee, args)| theory.apply(Op::Steps(*callee), args));
            Some(calls.chain(onward).fold(theory.int(block.length), |sum, steps| theory.add(sum, steps)))
        });
        let halts = self.fold_back(|block, onward| {
            let calls = block.calls.iter().map(|(callee, args)| theory.apply(Op::Halts(*callee), args));
            Some(theory.all(&calls.chain(onward).collect::<Vec<_>>()))
        });
        match (value, steps, halts) {
            (Some(value), Some(steps), Some(halts)) => Ok(Equations { value, steps, halts }),
            _ => reject("a function never returns"),
        }
    }

    fn read_block(&self, start: Label, mut registers: Registers) -> Result<Block> {
        let theory = self.theory;
        let mut block = Block::default();
        for (next, instr) in (start + 1..).zip(&self.function.code[start as usize..]) {
            block.length += 1;
            let get = |register: &Reg| registers[register.0 as usize].expect("verified code reads set registers");
            let read = |operand: &Operand| match operand {
                Operand::Reg(register) => get(register),
                Operand::Int(value) => theory.int(value.clone()),
                Operand::Bool(value) => theory.bool(*value),
            };
            let mut call = |callee: FuncId, args: &[Operand]| {
                let args: Vec<Term> = args.iter().map(read).collect();
                let value = theory.apply(Op::Value(callee), &args);
                block.calls.push((callee, args));
                value
            };
            let edge = |test, target| Edge { test, target, registers: registers.clone() };
            let always = theory.bool(true);
            let (dst, term) = match instr {
                Instr::Move { dst, src } => (dst, read(src)),
                Instr::Arith { op, dst, left, right } => {
                    (dst, theory.apply(Op::Arith(*op), &[read(left), read(right)]))
                }
                Instr::Compare { op, dst, left, right } => (dst, compare(theory, *op, read(left), read(right))),
                Instr::Construct { dst, tag, fields } => {
                    let Type::Data(data) = self.function.registers[dst.0 as usize] else {
                        return reject("a constructor builds something other than data");
                    };
                    (dst, theory.apply(Op::Construct(data, *tag), &fields.iter().map(read).collect::<Vec<_>>()))
                }
                Instr::Call { dst, callee, args } => (dst, call(*callee, args)),
                Instr::TailCall { callee, args } => {
                    let returned = Some(call(*callee, args));
                    return Ok(Block { returned, ..block });
                }
                Instr::Return { src } => return Ok(Block { returned: Some(read(src)), ..block }),
                Instr::Jump { target } => return Ok(Block { edges: vec![edge(always, *target)], ..block }),
                Instr::Branch { condition, otherwise } => {
                    return Ok(Block { edges: vec![edge(get(condition), next), edge(always, *otherwise)], ..block });
                }
                Instr::Match { src, arms } => {
                    theory.spend(arms.len().saturating_mul(registers.len()))?;
                    for (tag, arm) in (0..).zip(arms) {
                        let mut edge = edge(theory.apply(Op::Is(tag), &[get(src)]), arm.target);
                        for (index, field) in (0..).zip(&arm.fields) {
                            if let Some(field) = field {
                                edge.registers[field.0 as usize] =
                                    Some(theory.apply(Op::Field(tag, index), &[get(src)]));
                            }
                        }
                        block.edges.push(edge);
                    }
                    return Ok(block);
                }
            };
            registers[dst.0 as usize] = Some(term);
            if self.starts.contains(&next) {
                return Ok(Block { edges: vec![Edge { test: always, target: next, registers }], ..block });
            }
        }
        reject("control runs off the end of a function")
    }

    /// What each register holds when control arrives at `join`, by whichever edge.
    fn registers_on_entry(&self, join: Label) -> Result<Registers> {
        let edges: Vec<&Edge> = self.blocks.values().flat_map(|block| &block.edges).collect();
        let incoming: Vec<&Edge> = edges.iter().copied().filter(|edge| edge.target == join).collect();
        self.theory.spend(edges.len() + incoming.len() * self.function.registers.len())?;
        let merge = |register: usize| {
            let held: Option<Vec<Term>> = incoming.iter().map(|edge| edge.registers[register]).collect();
            match held.as_deref() {
                None | Some([]) => Ok(None),
                Some([first, rest @ ..]) if rest.iter().all(|other| other == first) => Ok(Some(*first)),
                Some(_) => {
                    self.theory.spend(edges.len())?;
                    let arriving = |edge: &Edge| edge.registers[register].filter(|_| edge.target == join);
                    Ok(self.fold_back_from(arriving, |_, onward| onward))
                }
            }
        };
        (0..self.function.registers.len()).map(merge).collect()
    }

    fn fold_back(&self, extend: impl Fn(&Block, Option<Term>) -> Option<Term>) -> Option<Term> {
        self.fold_back_from(|_| None, extend)
    }

    /// Folds the blocks read so far into a term for the first. An edge that leads beyond them takes its term from
    /// `leaving`; where that is `None`, control is known not to go that way, and its test is left out.
    fn fold_back_from(
        &self,
        leaving: impl Fn(&Edge) -> Option<Term>,
        extend: impl Fn(&Block, Option<Term>) -> Option<Term>,
    ) -> Option<Term> {
        let mut terms: BTreeMap<Label, Option<Term>> = BTreeMap::new();
        for (&start, block) in self.blocks.iter().rev() {
            let onward = block.edges.iter().rfold(None, |later, edge| {
                match (terms.get(&edge.target).copied().unwrap_or_else(|| leaving(edge)), later) {
                    (Some(taken), Some(later)) if taken != later => Some(self.theory.ite(edge.test, taken, later)),
                    (taken, later) => taken.or(later),
                }
            });
            terms.insert(start, extend(block, onward));
        }
        terms[&0]
    }
}

fn compare(theory: &Theory, op: Compare, a: Term, b: Term) -> Term {
    match op {
        Compare::Eq => theory.eq(a, b),
        Compare::Ne => theory.not(theory.eq(a, b)),
        Compare::Lt => theory.lt(a, b),
        Compare::Le => theory.le(a, b),
    }
}
