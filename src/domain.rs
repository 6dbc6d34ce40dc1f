//! Checks arguments against `requires`, which is sped up like any spec if it turns out to be costly.

use specc_jit::{Executable, Image};
use specc_vm::Value;

use crate::call::run_alone;
use crate::{Call, Function, Limit, Limits, Options, Progress, Result, Store};

/// A check that takes a few passes over the input is done before any search could help.
const LEAST_STEPS: u64 = 1 << 21;
const STEPS_PER_BYTE: u64 = 4;

/// Is told how far the check of a `requires` is, as a call of its own.
pub type DomainProgress<'a> = &'a mut dyn FnMut(&Call, Progress);

impl Function {
    /// Fuel does not limit it.
    pub(crate) fn admits(&self, args: &[Image], options: &Options, progress: DomainProgress) -> Result<bool> {
        let Some(requires) = self.program[self.id].requires else { return Ok(true) };
        let executable = Executable::new(&self.program, requires)?;
        let fuel = LEAST_STEPS + STEPS_PER_BYTE * args.iter().map(Image::bytes).sum::<usize>() as u64;
        let limits = Limits { fuel, ..options.limits };
        let result = match run_alone(&executable, args, options.engine, &limits, &mut |_| {}).result {
            Err(Limit::Fuel | Limit::Memory) if let Some(domain) = self.domain() => {
                let call = Call { function: &domain, executable, args: args.to_vec(), notes: Vec::new() };
                // What the store has noted about the file is for the spec.
                let store = options.store.as_ref().map(|store| Store::at(store.folder()));
                let options = Options { store, limits: Limits { fuel: u64::MAX, ..limits }, ..options.clone() };
                call.run(&options, &mut |it| progress(&call, it)).result
            }
            result => result,
        };
        Ok(result? == Value::Bool(true))
    }
}
