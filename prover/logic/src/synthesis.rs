//! Builds terms from the cheapest up, keeping one for each behaviour on a set of samples.

use std::rc::Rc;

use itertools::Itertools;
use rustc_hash::FxHashSet;
use specc_kernel::{Op, Term};
use specc_vm::{Arith, Type, Value};

use crate::{Logic, Result, Sample};

/// A way to combine terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    /// Arithmetic, `<=`, a constructor or a call.
    Symbol(Op),
    Max,
    Min,
    And,
    Or,
    Not,
}

impl Operator {
    pub const ADD: Operator = Operator::Symbol(Op::Arith(Arith::Add));
    pub const SUB: Operator = Operator::Symbol(Op::Arith(Arith::Sub));
    pub const MUL: Operator = Operator::Symbol(Op::Arith(Arith::Mul));

    fn signature(self, logic: &Logic) -> (Vec<Type>, Type) {
        match self {
            Operator::Symbol(Op::Value(f)) => (logic.program()[f].params().to_vec(), logic.program()[f].result),
            Operator::Symbol(Op::Construct(id, tag)) => {
                (logic.program()[id].constructors[tag as usize].fields.clone(), Type::Data(id))
            }
            Operator::Symbol(Op::Le) => (vec![Type::Int; 2], Type::Bool),
            Operator::Symbol(_) | Operator::Max | Operator::Min => (vec![Type::Int; 2], Type::Int),
            Operator::And | Operator::Or => (vec![Type::Bool; 2], Type::Bool),
            Operator::Not => (vec![Type::Bool], Type::Bool),
        }
    }

    fn commutes(self) -> bool {
        use Operator::{And, Max, Min, Or};
        matches!(self, Operator::ADD | Operator::MUL | Max | Min | And | Or)
    }

    pub fn build(self, logic: &Logic, args: &[Term]) -> Term {
        match self {
            Operator::Symbol(op) => logic.apply(op, args),
            Operator::Max => logic.max(args[0], args[1]),
            Operator::Min => logic.min(args[0], args[1]),
            Operator::And => logic.and(args[0], args[1]),
            Operator::Or => logic.or(args[0], args[1]),
            Operator::Not => logic.not(args[0]),
        }
    }

    fn operate(self, logic: &Logic, args: &[Value], fuel: u64) -> Option<Value> {
        match self {
            Operator::Symbol(op) => logic.operate(op, args, fuel),
            Operator::Max => Some(Value::Int(args[0].as_int()?.max(args[1].as_int()?).clone())),
            Operator::Min => Some(Value::Int(args[0].as_int()?.min(args[1].as_int()?).clone())),
            Operator::And => Some(Value::Bool(args[0].as_bool()? && args[1].as_bool()?)),
            Operator::Or => Some(Value::Bool(args[0].as_bool()? || args[1].as_bool()?)),
            Operator::Not => Some(Value::Bool(!args[0].as_bool()?)),
        }
    }
}

#[derive(Clone)]
struct Entry {
    term: Term,
    ty: Type,
    values: Rc<[Value]>,
}

/// The terms of one cost that one operator makes.
struct Form {
    operator: Operator,
    params: Vec<Type>,
    result: Type,
    cost: usize,
}

/// A search for terms that behave like a target. A seed and an operator each cost 1.
pub struct Bank<'p> {
    logic: &'p Logic<'p>,
    accept: Accept<'p>,
    target: Entry,
    /// The entries of each cost.
    levels: Vec<Vec<Entry>>,
    behaviours: FxHashSet<(Type, Rc<[Value]>)>,
    fuel: u64,
}

/// No level grows beyond this.
const MAX_ENTRIES: usize = 1_500;

type Accept<'a> = &'a mut dyn FnMut(Term) -> Result<bool>;

impl<'p> Bank<'p> {
    /// The cheapest term, of cost at most `max_cost`, that agrees with the target on the samples and is accepted.
    pub fn search(
        logic: &'p Logic<'p>,
        target: Term,
        (seeds, operators): (&[Term], &'p [Operator]),
        samples: &mut Vec<Sample>,
        max_cost: usize,
        accept: Accept,
    ) -> Result<Option<Term>> {
        let mut values = Vec::new();
        for mut sample in std::mem::take(samples) {
            if let Some(value) = logic.evaluate(target, &mut sample)? {
                values.push(value);
                samples.push(sample);
            }
        }
        let Some(fuel) = samples.first().map(|sample| sample.fuel) else { return Ok(None) };
        let target = Entry { term: target, ty: logic.ty(target), values: values.into() };
        let levels = vec![Vec::new(); max_cost + 1];
        let mut bank = Bank { logic, accept, target, levels, behaviours: FxHashSet::default(), fuel };
        for &seed in seeds {
            let values: Result<Option<Vec<Value>>> =
                samples.iter_mut().map(|sample| logic.evaluate(seed, sample)).collect();
            if let Some(values) = values?
                && let Some(found) = bank.consider(1, logic.ty(seed), values, || seed)?
            {
                return Ok(Some(found));
            }
        }
        for cost in 2..=max_cost {
            for &operator in operators {
                let (params, result) = operator.signature(logic);
                let form = Form { operator, params, result, cost };
                let is_useful = cost < max_cost || result == bank.target.ty;
                if is_useful && let Some(found) = bank.fill(&form, cost - 1, &mut Vec::new())? {
                    return Ok(Some(found));
                }
            }
        }
        Ok(None)
    }

    /// Tries every choice of the remaining arguments whose costs add up to `left`.
    fn fill(&mut self, form: &Form, left: usize, chosen: &mut Vec<Entry>) -> Result<Option<Term>> {
        let missing = form.params.len() - chosen.len();
        if missing == 0 {
            return if left == 0 { self.combine(form, chosen) } else { Ok(None) };
        }
        for part in if missing == 1 { left.max(1) } else { 1 }..=(left + 1).saturating_sub(missing) {
            for index in 0..self.levels[part].len() {
                let entry = &self.levels[part][index];
                let is_mirror = form.operator.commutes() && chosen.first().is_some_and(|first| first.term > entry.term);
                if entry.ty != form.params[chosen.len()] || is_mirror {
                    continue;
                }
                chosen.push(entry.clone());
                let found = self.fill(form, left - part, chosen)?;
                chosen.pop();
                if found.is_some() {
                    return Ok(found);
                }
            }
        }
        Ok(None)
    }

    fn combine(&mut self, form: &Form, args: &[Entry]) -> Result<Option<Term>> {
        let (logic, &Form { operator, result: ty, cost, .. }) = (self.logic, form);
        // A term that no later one can use matters only while it agrees with the target.
        let is_last = cost + 1 >= self.levels.len() || self.levels[cost].len() >= MAX_ENTRIES;
        let (mut values, mut row) = (Vec::new(), Vec::new());
        logic.tick(20)?;
        for (index, wanted) in self.target.values.iter().enumerate().rev() {
            logic.charge(12);
            row.clear();
            row.extend(args.iter().map(|arg| arg.values[index].clone()));
            match operator.operate(logic, &row, self.fuel) {
                Some(value) if !is_last || (ty == self.target.ty && value == *wanted) => values.push(value),
                _ => return Ok(None),
            }
        }
        values.reverse();
        self.consider(cost, ty, values, || operator.build(logic, &args.iter().map(|arg| arg.term).collect_vec()))
    }

    fn consider(&mut self, cost: usize, ty: Type, row: Vec<Value>, build: impl Fn() -> Term) -> Result<Option<Term>> {
        let values: Rc<[Value]> = row.into();
        if ty == self.target.ty && values == self.target.values {
            let term = build();
            return Ok((term != self.target.term && (self.accept)(term)?).then_some(term));
        }
        if self.behaviours.insert((ty, values.clone())) {
            self.levels[cost].push(Entry { term: build(), ty, values });
        }
        Ok(None)
    }
}
