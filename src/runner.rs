//! Calls that are made by the million, and nearly all of which are over in a few steps.

use std::cell::OnceCell;

use specc_jit::{Engine, Executable};
use specc_vm::{FuncId, Program, Value, reference};

use crate::call::run_alone;
use crate::{Limit, Limits};

/// A run that takes more steps than this is worth lowering its code and copying its arguments.
const BRIEF: u64 = 1 << 12;

/// A function of a verified program. Its code for the fast engines is made when it is needed, and freed with it.
pub(crate) struct Runner {
    entry: FuncId,
    executable: OnceCell<Option<Executable>>,
}

/// How a run ended, and its steps.
pub(crate) type Ran = (Result<Value, Limit>, u64);

impl Runner {
    pub fn new(entry: FuncId) -> Runner {
        Runner { entry, executable: OnceCell::new() }
    }

    /// On the reference interpreter if it is brief and its numbers have at most so many bits, and otherwise anew.
    pub fn run(&self, program: &Program, args: &[Value], engine: Engine, limits: &Limits) -> Ran {
        const MODEST_BITS: usize = 1 << 12;
        self.briefly(program, args, limits.fuel, MODEST_BITS)
            .unwrap_or_else(|_| self.at_length(program, args, engine, limits))
    }

    /// A run that is neither done nor out of fuel fails with what stopped it.
    pub fn briefly(
        &self,
        program: &Program,
        args: &[Value],
        fuel: u64,
        max_int_bits: usize,
    ) -> Result<Ran, reference::Stop> {
        match reference::run(program, self.entry, args, reference::Limits { fuel: fuel.min(BRIEF), max_int_bits }) {
            Ok((value, steps)) => Ok((Ok(value), steps)),
            Err(reference::Stop::OutOfFuel) if fuel <= BRIEF => Ok((Err(Limit::Fuel), fuel)),
            Err(stop) => Err(stop),
        }
    }

    /// Code that cannot be loaded counts as too large for the memory.
    pub fn at_length(&self, program: &Program, args: &[Value], engine: Engine, limits: &Limits) -> Ran {
        let load = || Executable::new(&program.extract(&[self.entry], &[]).0, FuncId(0)).ok();
        let Some(executable) = self.executable.get_or_init(load) else { return (Err(Limit::Memory), 0) };
        let outcome = run_alone(executable, &executable.arguments(args), engine, limits, &mut |_| {});
        (outcome.result, outcome.steps)
    }
}
