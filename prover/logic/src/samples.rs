//! Seeded random values for the variables of a term.

use fastrand::Rng;
use itertools::Itertools;
use rustc_hash::FxHashMap;
use specc_kernel::Term;
use specc_vm::{Instr, Int, Operand, Type, Value};

use crate::{Logic, Result};

/// Values for some variables, and for the terms that have been evaluated on them. `None` marks a term that has no
/// value there or took too long.
#[derive(Clone)]
pub struct Sample {
    pub(super) values: FxHashMap<Term, Option<Value>>,
    pub(super) fuel: u64,
}

/// How large the values of a sample may be.
#[derive(Clone, Copy)]
pub struct Scale {
    /// The most constructors in a list or a tree, and about the largest integer.
    pub size: usize,
    /// The most steps for one call.
    pub fuel: u64,
}

impl Scale {
    pub const SMALL: Scale = Scale { size: 6, fuel: 4_000 };
    pub const MEDIUM: Scale = Scale { size: 14, fuel: 30_000 };
}

impl Sample {
    pub fn new(values: impl IntoIterator<Item = (Term, Value)>, fuel: u64) -> Sample {
        Sample { values: values.into_iter().map(|(variable, value)| (variable, Some(value))).collect(), fuel }
    }
}

/// Each sample has a mood of its own, so that unlikely events such as a sorted or an all-equal list do happen.
struct Generator<'a> {
    logic: &'a Logic<'a>,
    random: Rng,
    lowest: i64,
    highest: i64,
    constants: &'a [Int],
    favours_constants: bool,
}

impl Generator<'_> {
    fn value(&mut self, ty: Type, size: usize) -> Value {
        self.logic.charge(20);
        let id = match ty {
            Type::Bool => return Value::Bool(self.random.bool()),
            Type::Opaque(_) => return Value::Int(self.random.i64(0..=self.highest).into()),
            Type::Int => return Value::Int(self.integer()),
            Type::Data(id) => id,
        };
        let functions = &self.logic.functions;
        let constructors = &self.logic.program()[id].constructors;
        let recurses = |field: &&Type| functions.recurses_through(ty, **field);
        let recursive_fields = |tag: usize| constructors[tag].fields.iter().filter(recurses).count();
        let fitting = (0..constructors.len()).filter(|&tag| (recursive_fields(tag) > 0) == (size > 0)).collect_vec();
        let tag = match self.random.choice(&fitting) {
            Some(&tag) => tag,
            None if size == 0 => functions.simplest_constructor(id) as usize,
            None => self.random.usize(..constructors.len()),
        };
        let (mut left, mut sharers) = (size.saturating_sub(1), recursive_fields(tag));
        let mut fields = Vec::new();
        for &field in &constructors[tag].fields {
            let share = if functions.recurses_through(ty, field) {
                sharers -= 1;
                let share = if sharers == 0 { left } else { self.random.usize(..=left) };
                left -= share;
                share
            } else {
                self.random.usize(..=if functions.is_inductive(ty) { 3 } else { size })
            };
            fields.push(self.value(field, share));
        }
        Value::data(tag as u32, fields)
    }

    fn integer(&mut self) -> Int {
        match self.random.choice(self.constants) {
            Some(constant) if self.favours_constants && self.random.u8(..4) > 0 => {
                constant + [0, 0, 0, 0, 1, -1][self.random.usize(..6)]
            }
            _ => self.random.i64(self.lowest..=self.highest).into(),
        }
    }
}

impl Logic<'_> {
    /// An endless, repeatable series of samples for the variables of these terms, the smallest first.
    pub fn samples(&self, terms: &[Term], scale: Scale) -> Box<dyn Iterator<Item = Sample> + '_> {
        self.samples_from(terms, scale, 0)
    }

    pub fn samples_from(&self, terms: &[Term], scale: Scale, first: usize) -> Box<dyn Iterator<Item = Sample> + '_> {
        let (variables, constants) = (self.variables(terms), self.constants(terms));
        let logic: &Logic = self;
        Box::new((first..).map(move |index: usize| {
            let mut random = Rng::with_seed((index as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15) ^ scale.size as u64);
            let size = scale.size.min(2 + index / 3);
            let highest = [1, 2, 4, size as i64, size as i64 + 3][random.usize(..5)];
            let lowest = [0, -1, -highest, -highest][random.usize(..4)];
            let favours_constants = index % 4 == 3;
            let mut generator = Generator { logic, random, lowest, highest, constants: &constants, favours_constants };
            let mut value = |variable| {
                let size = generator.random.usize(..=size);
                generator.value(logic.ty(variable), size)
            };
            Sample::new(variables.iter().map(|&variable| (variable, value(variable))), scale.fuel)
        }))
    }

    /// A small value that depends on the seed alone.
    pub(super) fn random_value(&self, ty: Type, seed: u64) -> Value {
        let mut random = Rng::with_seed(seed);
        let size = random.usize(..3);
        Generator { logic: self, random, lowest: -3, highest: 5, constants: &[], favours_constants: false }
            .value(ty, size)
    }

    /// Up to `count` samples that meet a condition.
    pub fn samples_where(&self, condition: Term, terms: &[Term], scale: Scale, count: usize) -> Result<Vec<Sample>> {
        let mut found = Vec::new();
        for mut sample in self.samples(&[terms, &[condition]].concat(), scale).take(12 * count) {
            if self.holds(condition, &mut sample)? == Some(true) {
                found.push(sample);
            }
            if found.len() == count {
                break;
            }
        }
        Ok(found)
    }

    /// A sample on which the formula is false, among the first `count`.
    pub fn counterexample(&self, formula: Term, count: usize) -> Result<Option<Sample>> {
        let mut inconclusive = 0;
        for mut sample in self.samples(&[formula], Scale::SMALL).take(count) {
            match self.holds(formula, &mut sample)? {
                Some(false) => return Ok(Some(sample)),
                Some(true) => {}
                None if inconclusive > count / 4 => break,
                None => inconclusive += 1,
            }
        }
        Ok(None)
    }

    pub fn survives_tests(&self, formula: Term) -> Result<bool> {
        Ok(self.counterexample(formula, 80)?.is_none())
    }

    /// For a formula whose premises few samples meet.
    pub fn survives_more_tests(&self, formula: Term) -> Result<bool> {
        let samples = self.samples_from(&[formula], Scale::SMALL, 250).take(400);
        samples.map(|mut sample| self.holds(formula, &mut sample)).process_results(|mut it| !it.contains(&Some(false)))
    }

    /// The integers, other than the smallest, that these terms and the code behind them mention.
    pub fn constants(&self, terms: &[Term]) -> Vec<Int> {
        let parts = self.subterms(terms);
        let called = parts.iter().filter_map(|&term| self.subject(term)).collect_vec();
        let code = self.functions.reachable(&called).into_iter().flat_map(|f| &self.program()[f].code);
        let compared = code.filter(|instr| matches!(instr, Instr::Compare { .. })).flat_map(numbers_in).cloned();
        let constants = parts.iter().filter_map(|&term| self.as_int(term)).chain(compared);
        constants.filter(|constant| !(Int::from(-2)..=Int::from(2)).contains(constant)).sorted().dedup().collect()
    }
}

/// The integer literals among the operands of an instruction.
pub fn numbers_in(instr: &Instr) -> impl Iterator<Item = &Int> {
    instr.operands().into_iter().filter_map(|it| if let Operand::Int(number) = it { Some(number) } else { None })
}
