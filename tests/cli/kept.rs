//! Files that specc 0.1.0 wrote, which every later version must open. They are never written anew.

use super::*;

fn with_kept_files() -> Sandbox {
    let kept = |name| std::fs::read(project("tests/cli/kept").join(name)).unwrap();
    Sandbox::new().with("old.specb", kept("steep.specb")).with("old.cert", kept("steep.cert"))
}

#[test]
fn a_compiled_file_runs_in_the_same_steps() {
    let report = with_kept_files().json(0, "run --plain old.specb [8,4,2,1]");
    assert_eq!((&report["result"], number(&report["steps"])), (&json!("true"), 54));
}

#[test]
fn a_certificate_is_valid_for_its_own_spec_and_no_other() {
    let sandbox = with_kept_files();
    assert_eq!(sandbox.json(0, "verify old.cert --spec old.specb")["status"], "valid");
    assert_eq!(sandbox.json(1, "verify old.cert --spec fib.spec")["status"], "rejected");
}
