//! Lets a search that was cut short go on from where it was, by leaving out the long attempts that failed before.

use specc_logic::MILLISECOND;
use specc_program::{Decline, Outcome, Version, Workspace};
use specc_transform::Method;
use specc_verify::Listener;
use specc_vm::FuncId;
use specc_vm::bits::BitWriter;

/// A shorter attempt is cheaper to repeat than to remember.
const MEMORABLE: u64 = 50 * MILLISECOND;

/// Tries a transformation on one function of a version, unless that is known to lead nowhere.
pub fn attempt_once(
    workspace: &mut Workspace,
    listener: &Listener,
    method: &Method,
    version: &Version,
    host: FuncId,
    ticks: u64,
) -> Outcome<Version> {
    let mut attempt = BitWriter::new();
    attempt.text(method.name);
    attempt.bit(host == version.entry);
    workspace.program().extract(&[version.entry, host], &[]).0.encode(&mut attempt);
    let (attempt, started) = (attempt.into_bytes(), workspace.ticks());
    if (listener.is_dead_end)(&attempt) {
        return Err(Decline::GaveUp("an earlier search tried it in vain".to_owned()));
    }
    let found = workspace.trying(ticks, |workspace| (method.propose)(workspace, version, host));
    if !matches!(found, Ok(_) | Err(Decline::Stopped(_))) && workspace.ticks() - started > MEMORABLE {
        (listener.dead_end)(&attempt);
    }
    found
}

#[cfg(test)]
mod tests {
    use std::cell::RefCell;
    use std::ops::ControlFlow;

    use specc_lang::Module;

    use specc_logic::Meter;
    use specc_solver::Prover;
    use specc_transform::{Transformation, method};
    use specc_verify::Spec;

    use super::*;

    struct InVain;

    impl Transformation for InVain {
        const NAME: &str = "in vain";

        fn propose(workspace: &mut Workspace, _: &Version, _: FuncId) -> Outcome<Version> {
            workspace.tick(2 * MEMORABLE as usize)?;
            Err(Decline::NoGain)
        }
    }

    #[test]
    fn a_long_failure_is_not_repeated_on_the_same_code_under_any_name() {
        let known = RefCell::new(Vec::new());
        let listener = Listener {
            found: &|_| {},
            stage: &|_| {},
            is_dead_end: &|attempt| known.borrow().contains(&attempt.to_vec()),
            dead_end: &|attempt| known.borrow_mut().push(attempt.to_vec()),
        };
        let is_tried = |name: &str, body: &str| {
            let module = Module::parse("test", &format!("spec {name}(n: Int) -> Int {{ {body} }}")).unwrap();
            let (mut workspace, spec) =
                Spec::load(Prover::new(Meter::new(&|_| ControlFlow::Continue(()))), &module, name).unwrap();
            let version = spec.as_version(&mut workspace).unwrap().unwrap();
            let _ = attempt_once(&mut workspace, &listener, &method::<InVain>(), &version, version.entry, u64::MAX);
            workspace.ticks() > MEMORABLE
        };
        assert_eq!([is_tried("f", "n + 1"), is_tried("g", "n + 1"), is_tried("f", "n + 2")], [true, false, true]);
    }
}
