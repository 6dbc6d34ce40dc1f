//! Learns what functions do to sizes, lengths and numerals, such as `len(take(xs, n)) = max(0, min(n, len(xs)))`.
//!
//! With these laws, a recursion through a helper or a claim about Peano numbers is a question of arithmetic.

use itertools::Itertools;
use specc_kernel::{Op, Term};
use specc_logic::{Bank, Fact, MILLISECOND, Operator, Result, Scale};
use specc_vm::{Arith, FuncId, Int, Type};

use crate::halting::Admission;
use crate::{Effort, Prover};

/// A way to turn data into a number.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Gauge {
    /// Reads integers and numerals, as every gauge does, and nothing else.
    Number,
    Size,
    /// Whichever function counts the elements of a list of that type.
    Length,
    Function(FuncId),
}

const PROVING: Effort = Effort { depth: 0, ticks: 120 * MILLISECOND };
const GUESSING: u64 = 40 * MILLISECOND;
const MOST_SUMMANDS: usize = 4;

impl Prover<'_> {
    /// Learns laws for the functions that a term reaches, callees first.
    pub(super) fn learn_measures(&self, gauge: Gauge, term: Term) -> Result<()> {
        for f in self.functions.reachable(&self.functions_in(term)) {
            let function = &self.program()[f];
            for &ty in function.params().iter().chain([&function.result]) {
                if self.is_numeral(ty) || (gauge == Gauge::Size && self.functions.is_inductive(ty)) {
                    self.learn_to_count(ty)?;
                }
            }
            let group = self.functions.group(f);
            if group.is_empty() || !matches!(self.admission(f), Admission::Halts(_)) {
                continue;
            }
            // What a function of numbers returns is the same by every gauge.
            let is_numeric = |&ty: &Type| ty == Type::Int || self.is_numeral(ty);
            let own = function.params().iter().all(is_numeric) && !self.functions.is_inductive(function.result)
                || function.params().iter().chain([&function.result]).all(is_numeric);
            let key = (if own { Gauge::Number } else { gauge }, group[0]);
            if !self.knowledge.borrow_mut().lemmas.gauged.insert(key) {
                continue;
            }
            let known = self.knowledge.borrow().measure_laws.get(&key).cloned();
            let laws = known.map_or_else(|| self.find_measure_laws(key.0, &group), Ok)?;
            laws.iter().try_for_each(|law| self.learn_directed(law))?;
            self.knowledge.borrow_mut().measure_laws.insert(key, laws);
        }
        Ok(())
    }

    pub(super) fn is_measuring(&self) -> bool {
        !self.knowledge.borrow().lemmas.gauged.is_empty()
    }

    /// Learns the laws for the gauges that a measure is made of.
    pub(super) fn learn_measures_for(&self, measure: Term, term: Term) -> Result<()> {
        let is_size = |part| self.op(part) == Op::Size && !self.is_numeral(self.ty(self.args(part)[0]));
        if self.any_subterm(measure, is_size) {
            self.learn_measures(Gauge::Size, term)?;
        }
        self.learn_measures(self.gauge_of(measure)?, term)
    }

    fn gauge_of(&self, measure: Term) -> Result<Gauge> {
        let takes_data = |f: FuncId| matches!(self.program()[f].params(), [Type::Data(_)]);
        let gauges = |&f: &FuncId| self.functions.is_recursive(f) && takes_data(f);
        Ok(match self.functions.reachable(&self.functions_in(measure)).into_iter().rfind(gauges) {
            Some(f) if self.is_length(f)? => Gauge::Length,
            Some(f) => Gauge::Function(f),
            None => Gauge::Size,
        })
    }

    /// Whether a function counts the turns of its recursion over a list.
    pub fn is_length(&self, f: FuncId) -> Result<bool> {
        let function = &self.program()[f];
        let (&[list @ Type::Data(id)], true) = (function.params(), self.functions.group(f).len() == 1) else {
            return Ok(false);
        };
        let [empty, pair] = &self.program()[id].constructors[..] else { return Ok(false) };
        let ([], &[element, rest]) = (&empty.fields[..], &pair.fields[..]) else { return Ok(false) };
        let count = |term| self.number(self.call(f, &[term]));
        let (x, xs) = (self.variable(0, element), self.variable(1, list));
        let Some(before) = count(xs).filter(|_| rest == list && function.code.len() <= 10) else { return Ok(false) };
        let after = count(self.apply(Op::Construct(id, 1), &[x, xs])).expect("it is a number");
        Ok(self.counterexample(self.eq(after, self.add(before, self.int(1))), 12)?.is_none() && self.is_total(f)?)
    }

    /// The function that gives the length of this type of list, one that `near` reaches if there is one.
    pub fn length_function(&self, list: Type, near: FuncId) -> Result<Option<FuncId>> {
        let everything = (0..self.program().functions.len() as u32).map(FuncId);
        for f in self.functions.reachable(&[near]).into_iter().chain(everything) {
            if self.program()[f].params() == [list] && self.is_length(f)? {
                return Ok(Some(f));
            }
        }
        Ok(None)
    }

    /// The integer or numeral that a gauge reads off a term.
    fn reading(&self, gauge: Gauge, term: Term, near: FuncId) -> Result<Option<Term>> {
        let ty = self.ty(term);
        Ok(match gauge {
            _ if self.number(term).is_some() => Some(term),
            Gauge::Number => None,
            Gauge::Size => self.size_of(term).filter(|_| !self.is_flat(ty)),
            Gauge::Length => self.length_function(ty, near)?.map(|length| self.call(length, &[term])),
            Gauge::Function(f) => (self.program()[f].params() == [ty]).then(|| self.call(f, &[term])),
        })
    }

    fn find_measure_laws(&self, gauge: Gauge, group: &[FuncId]) -> Result<Vec<Fact>> {
        // An equation says the most. Where it has no easy proof, a bound may.
        for is_exact in [true, false] {
            let mut formulas = Vec::new();
            for &f in group {
                formulas.extend(self.within(GUESSING, || self.guess_measure_law(gauge, f, is_exact))?);
            }
            if formulas.len() == group.len()
                && let Some(laws) = self.prove_together(&formulas, PROVING)?
            {
                return Ok(laws);
            }
        }
        Ok(Vec::new())
    }

    fn guess_measure_law(&self, gauge: Gauge, f: FuncId, is_exact: bool) -> Result<Option<Term>> {
        let Some(halting) = self.halting(f)? else { return Ok(None) };
        let (params, call, domain) = (self.parameters(f), self.general_call(f), halting.domain);
        let is_numeric = |term| self.number(term).is_some();
        let of_numbers = params.iter().all(|&param| is_numeric(param));
        let mut inputs = Vec::new();
        for &param in &params {
            let reading = self.reading(gauge, param, f)?.filter(|&reading| reading != call);
            inputs.extend(reading.and_then(|reading| Some((self.number(reading)?, is_numeric(param)))));
        }
        let all: Vec<Term> = inputs.iter().map(|&(input, _)| input).collect();
        if self.ty(call) == Type::Bool {
            let is_wanted = is_exact && params.iter().all(|&param| self.is_numeral(self.ty(param)));
            let guess = if is_wanted { self.closed_form(call, &all, domain)? } else { None };
            return Ok(guess.map(|guess| self.provided(domain, self.eq(call, guess))));
        }
        // An integer may be an element or a count. It has a bearing on a length only if it steers.
        let steers = self.any_subterm(self.equations(f)?.halts, |test| {
            matches!(self.op(test), Op::Le | Op::Eq) && self.args(test).iter().any(|&side| self.is_value(side))
        });
        let counts = |&&(it, is_number): &&(Term, bool)| !is_number || of_numbers || steers || !self.is_variable(it);
        let inputs: Vec<Term> = inputs.iter().filter(counts).map(|&(input, _)| input).collect();
        let (mut readings, mut laws) = (Vec::new(), Vec::new());
        for part in self.record_parts(call).into_iter().filter(|&part| of_numbers || !is_numeric(part)) {
            let Some(reading) = self.reading(gauge, part, f)? else { continue };
            let Some(target) = self.number(reading) else { continue };
            readings.push((reading, target));
            laws.extend(match self.closest_sum(target, &inputs, domain)? {
                Some((sum, true)) if is_exact => Some(self.has_number(reading, sum)?),
                Some((sum, _)) if !is_exact => Some(self.le(target, sum)),
                _ if is_exact && (gauge == Gauge::Length || is_numeric(part)) => {
                    self.closed_form(target, &inputs, domain)?.map(|form| self.has_number(reading, form)).transpose()?
                }
                _ => None,
            });
        }
        if is_exact && laws.len() < readings.len() {
            // Two parts may share out the input between them.
            let [(first, one), (_, other)] = readings[..] else { return Ok(None) };
            let Some((sum, true)) = self.closest_sum(self.add(one, other), &inputs, domain)? else { return Ok(None) };
            let least = self.int(u8::from(self.op(first) == Op::Size));
            let rest = self.has_number(first, self.sub(sum, other))?;
            laws = vec![rest, self.le(other, self.tidy(self.sub(sum, least))?)];
        }
        Ok((!laws.is_empty()).then(|| self.provided(domain, self.all(&laws))))
    }

    /// The least sum of some inputs and a small constant that seems to bound the target, and whether it is exact.
    fn closest_sum(&self, target: Term, inputs: &[Term], domain: Term) -> Result<Option<(Term, bool)>> {
        let mut samples = self.samples_where(domain, &[&[target], inputs].concat(), Scale::SMALL, 40)?;
        let mut bound = None;
        for chosen in inputs.iter().copied().take(MOST_SUMMANDS).powerset().skip(1) {
            let sum = chosen.into_iter().reduce(|a, b| self.add(a, b)).expect("some are chosen");
            let mut gaps = Vec::new();
            for sample in &mut samples {
                gaps.extend(self.integer_on(self.sub(target, sum), sample)?);
            }
            let Some(most) = gaps.iter().max().filter(|most| **most <= Int::from(2)) else { continue };
            let (sum, is_exact) = (self.tidy(self.add(sum, self.int(most.clone())))?, gaps.iter().all_equal());
            let claim = if is_exact { self.eq(target, sum) } else { self.le(target, sum) };
            if (is_exact || bound.is_none()) && self.survives_tests(self.provided(domain, claim))? {
                if is_exact {
                    return Ok(Some((sum, true)));
                }
                bound = Some((sum, false));
            }
        }
        Ok(bound)
    }

    /// An arithmetic term over the inputs that agrees with the target on tests.
    fn closed_form(&self, target: Term, inputs: &[Term], domain: Term) -> Result<Option<Term>> {
        use Operator::{Max, Min, Not, Symbol};
        let (divide, remainder) = (Symbol(Op::Arith(Arith::Div)), Symbol(Op::Arith(Arith::Rem)));
        let grammars: &[(&[Operator], &[i32], usize)] = match self.ty(target) {
            _ if inputs.is_empty() => &[],
            Type::Bool => &[(&[Symbol(Op::Le), Not, remainder], &[0, 2], 6)],
            _ => &[
                (&[Operator::ADD, Operator::MUL, Operator::SUB, Max, Min, divide, remainder], &[0, 1, 2, 3], 5),
                (&[Max, Min, Operator::SUB], &[0], 7),
                (&[Operator::ADD, Operator::MUL], &[1], 7),
                (&[Operator::ADD, divide], &[1, 3], 7),
            ],
        };
        let mut samples = self.samples_where(domain, &[&[target], inputs].concat(), Scale::SMALL, 30)?;
        for &(operators, constants, cost) in grammars {
            let seeds: Vec<Term> = inputs.iter().copied().chain(constants.iter().map(|&c| self.int(c))).collect();
            let law = |guess| self.provided(domain, self.eq(target, guess));
            let mut accept = |guess| Ok(self.counterexample(law(guess), 200)?.is_none());
            if let Some(form) = Bank::search(self, target, (&seeds, operators), &mut samples, cost, &mut accept)? {
                return Ok(Some(form));
            }
        }
        Ok(None)
    }
}
