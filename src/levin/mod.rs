//! Levin search: runs all programs from a value to a candidate input, and checks each candidate.
//!
//! In phase k every program p of at most k bits gets `QUANTUM * 2^(k - l(p))` steps from its start, for its own run
//! and for the check together. So if one solves the problem in T steps, the search takes O(2^l(p) T).

mod problem;

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use specc_prover::programs::{Assembler, Enumerator, Node};
use specc_vm::{Int, Program, Value, reference};

use crate::runner::{Ran, Runner};
use crate::{File, Limit, Limits, Reading, Result};
use problem::Problem;

/// The steps of a program in its first phase. Making its code costs about as much.
const QUANTUM: u64 = 64;

/// How many programs run between two looks at the clock.
const BETWEEN_REPORTS: u64 = 256;

/// What an input is wanted for.
#[derive(Clone, Copy, Debug)]
pub enum Aim<'a> {
    /// To give this result, which is written like an argument.
    Equal(&'a str),
    /// To give the greatest result. The search stops early if it reaches this one.
    Maximize(Option<&'a str>),
}

/// How a search ended.
#[derive(Debug, Default)]
pub struct Inversion {
    /// The input that was wanted, or the best so far.
    pub best: Option<Solution>,
    /// What ended the search, unless it reached its aim.
    pub stopped_by: Option<Limit>,
    /// Of all programs and all checks.
    pub steps: u64,
    /// The length of the longest programs that were run.
    pub phase: u32,
    pub runs: u64,
    /// The runs that took long enough to be given to the fast engines.
    pub long_runs: u64,
}

#[derive(Clone, Debug)]
pub struct Solution {
    /// The input as source: a tuple, if the function has several parameters.
    pub input: String,
    /// The function's result there, if that is being maximised.
    pub score: Option<Int>,
    /// The program that made it, as a function of the value.
    pub source: String,
    pub bits: u32,
}

struct Search<'a> {
    problem: &'a Problem,
    reading: &'a Reading,
    assembler: Assembler,
    judge: Runner,
    /// Those of the largest number that the value has.
    given_bits: usize,
    progress: &'a mut dyn FnMut(&Inversion),
    outcome: Inversion,
}

impl File {
    /// Searches for an input of the named function, or of the only spec, until a limit of `reading` is reached. A
    /// generic function is taken on integers.
    pub fn invert(
        &self,
        name: Option<&str>,
        aim: Aim,
        reading: &Reading,
        progress: &mut dyn FnMut(&Inversion),
    ) -> Result<Inversion> {
        let problem = Problem::new(self, name, aim, reading)?;
        let (assembler, judge) = (Assembler::new(&problem.vocabulary), Runner::new(problem.judge.id));
        let given_bits = widest(&problem.value);
        let mut search = Search {
            problem: &problem,
            reading,
            assembler,
            judge,
            given_bits,
            progress,
            outcome: Inversion::default(),
        };
        let mut programs = Enumerator::new(&problem.vocabulary);
        loop {
            for bits in 0..=search.outcome.phase {
                if let ControlFlow::Break(stopped_by) =
                    programs.each(bits, &[], &mut |nodes, _| search.try_program(nodes, bits))
                {
                    return Ok(Inversion { stopped_by, ..search.outcome });
                }
            }
            search.outcome.phase += 1;
        }
    }
}

impl Search<'_> {
    /// Breaks with the limit that was reached, or with none at the aim.
    fn try_program(&mut self, nodes: &[Node], bits: u32) -> ControlFlow<Option<Limit>> {
        let (problem, Reading { engine, limits, .. }, outcome) = (self.problem, self.reading, &self.outcome);
        if outcome.steps >= limits.fuel {
            return ControlFlow::Break(Some(Limit::Fuel));
        }
        let fuel = QUANTUM.saturating_mul(2u64.saturating_pow(outcome.phase - bits)).min(limits.fuel - outcome.steps);
        let (given_bits, long_runs) = (self.given_bits, self.outcome.long_runs);
        let mut run = |runner: &Runner, program: &Program, args: &[Value], fuel| {
            let (result, steps) =
                run_within(runner, program, args, (fuel, given_bits), (*engine, limits), &mut self.outcome.long_runs);
            self.outcome.steps += steps;
            Some((result.ok()?, fuel - steps))
        };

        let (program, entry) = self.assembler.assemble(nodes);
        let args = &std::slice::from_ref(&problem.value)[..problem.vocabulary.shape.params.len()];
        let judged = run(&Runner::new(entry), program, args, fuel).and_then(|(input, fuel)| {
            let (verdict, _) = run(&self.judge, &problem.judge.program, &[input.clone(), problem.value.clone()], fuel)?;
            let [Value::Bool(true), Value::Int(score)] = verdict.as_data()?.fields() else { return None };
            Some((input, score.clone()))
        });
        self.outcome.runs += 1;
        if let Some((input, score)) = judged
            && self.outcome.best.as_ref().is_none_or(|best| best.score.as_ref() < Some(&score))
            && let Some(solution) = problem.solution(nodes, bits, &input, &score, limits)
        {
            self.outcome.best = Some(solution);
            (self.progress)(&self.outcome);
            if problem.enough.as_ref().is_some_and(|enough| score >= *enough) {
                return ControlFlow::Break(None);
            }
        }
        if self.outcome.runs.is_multiple_of(BETWEEN_REPORTS) || self.outcome.long_runs > long_runs {
            (self.progress)(&self.outcome);
            if limits.is_late() {
                return ControlFlow::Break(Some(Limit::Time));
            }
        }
        ControlFlow::Continue(())
    }
}

/// A step on a huge number takes long, so a run has numbers, memory and time only in measure of its fuel. All three
/// grow without end, and so no program is shut out for good.
fn run_within(
    runner: &Runner,
    program: &Program,
    args: &[Value],
    (fuel, given_bits): (u64, usize),
    (engine, limits): (specc_jit::Engine, &Limits),
    long_runs: &mut u64,
) -> Ran {
    const GRACE: Duration = Duration::from_millis(250);
    match runner.briefly(program, args, fuel, 4 * given_bits + 64 + 16 * fuel.isqrt() as usize) {
        Ok(ran) => ran,
        Err(reference::Stop::OutOfFuel) => {
            *long_runs += 1;
            let memory = usize::try_from(fuel.saturating_mul(64)).unwrap_or(usize::MAX).saturating_add(16 << 20);
            let deadline = limits.no_later_than(Instant::now() + GRACE + Duration::from_nanos(fuel.min(1 << 50) * 50));
            runner.at_length(
                program,
                args,
                engine,
                &Limits { fuel, memory: memory.min(limits.memory), deadline: Some(deadline), ..*limits },
            )
        }
        Err(_) => (Err(Limit::Memory), fuel.min(QUANTUM)),
    }
}

/// The bits of the largest number near the top of a value, which may be enormous.
fn widest(value: &Value) -> usize {
    let (mut pending, mut widest) = (vec![value], 0);
    for _ in 0..1 << 16 {
        match pending.pop() {
            Some(Value::Int(number)) => widest = widest.max(number.as_sign_words().1.len() * 64),
            Some(Value::Data(data)) => pending.extend(data.fields()),
            Some(Value::Bool(_)) => {}
            None => break,
        }
    }
    widest
}
