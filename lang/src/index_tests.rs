//! Looks for small inputs on which an index is out of range. That is no error, but it is seldom meant.

use std::collections::BTreeSet;

use specc_vm::reference::{self, Limits, Stop};
use specc_vm::{FuncId, Instr, Operand, Program, Value};

use crate::compile::{self, Probe, Probing};
use crate::definitions::{FnId, View};
use crate::diagnostic::{Diagnostic, Diagnostics, Severity};
use crate::shape::{self, Interface, Shape, ShapeId, Shapes};

/// The inputs for each function, and the most steps for each. A `run` waits for these.
const INPUTS: usize = 200;
const LIMITS: Limits = Limits { fuel: 5_000, max_int_bits: 1 << 12 };
/// The steps for all the inputs of one function.
const BUDGET: u64 = 200_000;
/// The constructors in one input.
const NODES: usize = 300;
/// The longest list that a number in the code is taken to ask for.
const LONGEST: i64 = 30;

pub fn run(view: View, entries: &[FnId]) -> Result<Diagnostics, Diagnostic> {
    let mut warnings = Diagnostics::default();
    if !view.defs.bodies.iter().any(|body| body.has_indices) {
        return Ok(warnings);
    }
    let (compiled, mut armed) = compile::with_probes(view, entries, Probing::Indices)?;
    let landmarks = &landmarks(&compiled.program);
    let mut tester = Tester { harmless: compiled.program.clone(), program: compiled.program, spent: 0 };
    armed.iter().for_each(|probe| tester.arm(probe.id, true));
    for (&function, &entry) in entries.iter().zip(&compiled.entries) {
        let Some(interface) = shape::interface(view, function) else { continue };
        let mut random = fastrand::Rng::with_seed(0);
        tester.spent = 0;
        for trial in 0..INPUTS {
            // The plainest inputs come first, since the first that fails is the one to show.
            let (size, landmarks) = (trial.isqrt() / 2, if trial < INPUTS / 3 { &[][..] } else { landmarks });
            let mut sampler = Sampler { shapes: &interface.shapes, random: &mut random, size, landmarks, room: NODES };
            let args = interface.params.iter().map(|&shape| sampler.value(shape, 0));
            let Some(args) = args.collect::<Option<Vec<_>>>() else { continue };
            if armed.is_empty() || tester.spent > BUDGET {
                break;
            }
            for probe in tester.tripped(entry, &args, &mut armed) {
                warnings.push(warning(view, probe, function, &interface, &args));
            }
        }
    }
    Ok(warnings)
}

/// The numbers and characters that the user's code mentions, and so treats apart.
fn landmarks(program: &Program) -> Vec<i64> {
    let own = program.functions.iter().filter(|function| !function.name.starts_with("prelude::"));
    let operands = own.flat_map(|function| &function.code).flat_map(Instr::operands);
    let numbers = operands.filter_map(|it| if let Operand::Int(int) = it { i32::try_from(int).ok() } else { None });
    numbers.map(i64::from).collect::<BTreeSet<_>>().into_iter().collect()
}

fn warning(view: View, probe: Probe, entry: FnId, interface: &Interface, args: &[Value]) -> Diagnostic {
    let args = args.iter().zip(&interface.params).map(|(arg, &shape)| interface.shapes.display(arg, shape).to_string());
    let call = format!("{}({})", view.defs[entry].name, args.collect::<Vec<_>>().join(", "));
    let message = format!("this index is out of range in `{call}`");
    let help = "out of range, a read gives the simplest value, such as `0`, and a write does nothing; \
        test the index first, exclude the input with `requires`, or write `nth(xs, i, default)`";
    let mut warning = Diagnostic::at(&view.defs[probe.function].source, probe.span, message).with_help(help);
    warning.severity = Severity::Warning;
    warning
}

/// A probe that is armed has no code, so a run that calls it stops.
struct Tester {
    program: Program,
    harmless: Program,
    spent: u64,
}

impl Tester {
    fn arm(&mut self, probe: FuncId, is_armed: bool) {
        self.program.functions[probe.0 as usize].code =
            if is_armed { Vec::new() } else { self.harmless[probe].code.clone() };
    }

    /// Takes out of `armed` the probes that a call in the domain reaches.
    fn tripped(&mut self, entry: FuncId, args: &[Value], armed: &mut Vec<Probe>) -> Vec<Probe> {
        let mut run = |program: &Program, function| {
            let outcome = reference::run(program, function, args, LIMITS);
            self.spent += outcome.as_ref().map_or(LIMITS.fuel, |(_, steps)| *steps);
            outcome.map(|(value, _)| value)
        };
        if self.program[entry].requires.is_some_and(|domain| run(&self.harmless, domain) != Ok(Value::Bool(true)))
            || run(&self.program, entry) != Err(Stop::Opaque)
            || run(&self.harmless, entry) == Err(Stop::Opaque)
        {
            return Vec::new();
        }
        armed.iter().for_each(|probe| self.arm(probe.id, false));
        let tripped = armed.extract_if(.., |probe| {
            self.arm(probe.id, true);
            let is_reached = reference::run(&self.program, entry, args, LIMITS) == Err(Stop::Opaque);
            self.arm(probe.id, false);
            is_reached
        });
        let tripped = tripped.collect();
        armed.iter().for_each(|probe| self.arm(probe.id, true));
        tripped
    }
}

struct Sampler<'a> {
    shapes: &'a Shapes,
    random: &'a mut fastrand::Rng,
    /// About how long lists are, and how large numbers.
    size: usize,
    landmarks: &'a [i64],
    room: usize,
}

impl Sampler<'_> {
    /// Half of the time, one that passes the test.
    fn landmark(&mut self, fits: impl Fn(i64) -> bool) -> Option<i64> {
        let fitting: Vec<_> = self.landmarks.iter().copied().filter(|&it| fits(it)).collect();
        self.random.choice(fitting).filter(|_| self.random.bool())
    }

    fn length(&mut self, depth: usize) -> usize {
        match self.landmark(|it| depth == 0 && (2..=LONGEST).contains(&it)) {
            Some(near) => near as usize + self.random.usize(..2),
            None => self.random.usize(..=self.size.saturating_sub(depth)),
        }
    }

    /// Gives nothing for an opaque type, or where the value grows too large.
    fn value(&mut self, shape: ShapeId, depth: usize) -> Option<Value> {
        self.room = self.room.checked_sub(1)?;
        let size = self.size;
        let (tag, fields) = match &self.shapes[shape] {
            Shape::Int | Shape::Date | Shape::Cents => {
                let near = self.landmark(|_| true).map(|near| near + self.random.i64(-1..=1));
                return Some(near.unwrap_or_else(|| self.random.i64(-(size as i64 / 3)..=size as i64)).into());
            }
            Shape::Bool => return Some(self.random.bool().into()),
            Shape::Text => {
                let is_character = |code| (32..0xd800).contains(&code);
                let characters = (0..self.length(0))
                    .map(|_| self.landmark(is_character).unwrap_or_else(|| self.random.u8(b'a'..=b'c').into()).into());
                return Some(Value::list(characters.collect::<Vec<_>>()));
            }
            Shape::List(element) => {
                let elements = (0..self.length(depth)).map(|_| self.value(*element, depth + 1));
                return elements.collect::<Option<Vec<_>>>().map(Value::list);
            }
            Shape::Option(content) if self.random.bool() => (1, vec![*content]),
            Shape::Option(_) => (0, Vec::new()),
            Shape::Tuple(parts) => (0, parts.clone()),
            Shape::Data { variants, .. } => {
                let smallest = (0..variants.len()).min_by_key(|&tag| variants[tag].fields.len())?;
                let tag = if depth > size { smallest } else { self.random.usize(..variants.len()) };
                (tag as u32, variants[tag].fields.iter().map(|field| field.shape).collect())
            }
            Shape::Opaque => return None,
        };
        Some(Value::data(tag, fields.into_iter().map(|field| self.value(field, depth + 1)).collect::<Option<_>>()?))
    }
}
