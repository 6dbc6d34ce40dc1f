//! What can be wrong with a `requires`: no input meets it, or a run does not.

use std::cell::Cell;
use std::ops::ControlFlow;

use specc_kernel::{Op, Term};
use specc_lang::Module;
use specc_logic::{MILLISECOND, Meter, Result, Sample, Scale};
use specc_program::Workspace;
use specc_solver::Prover;
use specc_vm::{FuncId, Value};

const DENYING: u64 = 150 * MILLISECOND;

/// A run is followed through this many calls inside each other.
const DEEPEST: u32 = 40;

/// Whether it is soon proved that no input meets the `requires` of the named function.
pub fn has_empty_domain(module: &Module, name: &str) -> bool {
    let spent = Cell::new(0);
    let tick = |ticks| {
        spent.update(|spent| spent + ticks);
        if spent.get() > DENYING { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    let denial = Workspace::new(Prover::new(Meter::new(&tick)), module.clone()).attempt(DENYING, |workspace| {
        let f = workspace.load(&[name])?[0];
        let denial = workspace.not(workspace.declared_domain(f));
        if !workspace.survives_tests(denial)? {
            return Ok(None);
        }
        workspace.program()[f].requires.into_iter().try_for_each(|requires| workspace.prepare_library(requires))?;
        workspace.prove_ever_harder(denial, 2)
    });
    matches!(denial, Ok(Some(_)))
}

/// A call that is made where its callee's domain does not allow it.
pub struct Breach {
    pub caller: FuncId,
    /// The halting of the call and what that needs, both over the caller's parameters.
    pub call: Term,
    pub needed: Term,
}

impl Breach {
    /// Whether a run of `f` on these arguments comes to it.
    pub fn is_reached(&self, prover: &Prover, f: FuncId, args: &[Value]) -> Result<bool> {
        self.is_reached_within(prover, f, args, DEEPEST)
    }

    fn is_reached_within(&self, prover: &Prover, f: FuncId, args: &[Value], depth: u32) -> Result<bool> {
        let mut sample = Sample::new(prover.parameters(f).into_iter().zip(args.iter().cloned()), Scale::SMALL.fuel);
        let mut ahead = vec![prover.equations(f)?.halts];
        let leads_there = |callee| prover.functions.reachable(&[callee]).contains(&self.caller);
        let is_breach = |term| (f, term) == (self.caller, self.call);
        while let Some(term) = ahead.pop() {
            match (prover.op(term), &*prover.args(term)) {
                (Op::Ite, &[call, next, _]) if matches!(prover.op(call), Op::Halts(_)) => ahead.extend([next, call]),
                (Op::Ite, &[test, then, otherwise]) => {
                    let taken = prover.holds(test, &mut sample)?.map(|holds| if holds { then } else { otherwise });
                    ahead.extend(taken.into_iter().chain([test]));
                }
                (Op::Halts(_), _) if is_breach(term) && prover.holds(self.needed, &mut sample)? == Some(false) => {
                    return Ok(true);
                }
                (Op::Halts(callee), args) if depth > 0 && leads_there(callee) => {
                    let args =
                        args.iter().map(|&it| prover.evaluate(it, &mut sample)).collect::<Result<Option<Vec<_>>>>();
                    if args?.map_or(Ok(false), |args| self.is_reached_within(prover, callee, &args, depth - 1))? {
                        return Ok(true);
                    }
                }
                _ => {}
            }
        }
        Ok(false)
    }
}
