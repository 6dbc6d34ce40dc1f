//! `check`, `build`, `disasm` and `fmt`.

use super::*;

#[test]
fn check_reports_every_error_with_its_place() {
    let sandbox = Sandbox::new().with("bad.spec", "fn f() -> Int { true }\n/* é */ fn g() -> Int { h() }");
    let report = sandbox.json(2, "check bad.spec");
    let places =
        report["diagnostics"].as_array().unwrap().iter().map(|it| (number(&it["line"]), number(&it["column"])));
    assert_eq!(places.collect::<Vec<_>>(), [(1, 17), (2, 25)]);
    assert!(!sandbox.specc("check bad.spec").err.contains('\u{1b}'));
    assert_eq!(sandbox.json(0, "check fib.spec")["diagnostics"], json!([]));
}

#[test]
fn a_compiled_file_does_all_that_its_source_does() {
    let sandbox = Sandbox::new().with("main.spec", "use \"fib.spec\";\nfn ten() -> Int { 10 }");
    assert!(number(&sandbox.json(0, "build main.spec -o out.specb")["bits"]) > 0);
    let listing = sandbox.specc("disasm main.spec").out;
    std::fs::remove_file(sandbox.path("fib.spec")).unwrap();
    assert_eq!(sandbox.specc("disasm out.specb").out, listing);
    assert_eq!(sandbox.json(0, "run out.specb 9*ten()")["result"], "2880067194370816120");
    assert_eq!(sandbox.json(0, "run out.specb --fn ten")["result"], "10");

    let mut bytes = std::fs::read(sandbox.path("out.specb")).unwrap();
    bytes[20] ^= 1;
    assert!(sandbox.with("out.specb", bytes).refusal("run out.specb 1").contains("damaged"));
}

#[test]
fn it_is_the_code_of_a_compiled_file_that_runs_and_not_its_source() {
    let sandbox = Sandbox::new();
    let mut binary = specc::File::open(sandbox.path("fib.spec")).unwrap().build().unwrap();
    binary.source = "spec fib(n: Int) -> Int { 0 }".to_owned();
    let sandbox = sandbox.with("odd.specb", binary.to_bytes());
    assert_eq!(sandbox.json(0, "run odd.specb 25")["result"], "75025");
    assert_eq!(sandbox.refusal("optimize odd.specb"), "the source that came with `fib` does not compile to its code");
}

#[test]
fn an_input_is_never_overwritten() {
    let sandbox = Sandbox::new().with("main.spec", "use \"fib.spec\";");
    let before = sandbox.read("fib.spec");
    for line in ["build main.spec -o ./fib.spec", "optimize fib.spec -o fib.spec", "optimize fib.spec --cert fib.spec"]
    {
        assert!(sandbox.refusal(line).ends_with("it is an input of this command"));
    }
    assert_eq!(sandbox.refusal("optimize fib.spec -o x --cert ./x"), "cannot write ./x: it is named for two outputs");
    assert_eq!(sandbox.refusal("build fib.spec -o no/x"), "cannot write no/x: its folder does not exist");
    assert_eq!(sandbox.refusal("build fib.spec -o new/"), "cannot write new/: it is a folder");
    assert_eq!(sandbox.read("fib.spec"), before);
}

#[cfg(target_os = "linux")]
#[test]
fn a_file_is_known_under_any_of_its_names() {
    use std::os::unix::{ffi::OsStrExt, fs::symlink};
    let sandbox = Sandbox::new();
    let before = sandbox.read("fib.spec");
    symlink("fib.spec", sandbox.path("soft")).unwrap();
    symlink("new", sandbox.path("ahead")).unwrap();
    std::fs::hard_link(sandbox.path("fib.spec"), sandbox.path("hard")).unwrap();
    assert!(sandbox.refusal("build fib.spec -o soft").ends_with("it is an input of this command"));
    assert!(sandbox.refusal("optimize fib.spec -o ahead --cert new").ends_with("it is named for two outputs"));
    for output in ["hard", "ahead"] {
        sandbox.json(0, &format!("build fib.spec -o {output}"));
    }
    assert_eq!((sandbox.read("fib.spec"), sandbox.specc("run new 10").out.as_str()), (before.clone(), "55\n"));

    let odd = sandbox.0.path().join(std::ffi::OsStr::from_bytes(b"caf\xe9.spec"));
    std::fs::write(&odd, &before).unwrap();
    let said = Command::new(env!("CARGO_BIN_EXE_specc")).arg("build").arg(&odd).arg("-o").arg(&odd).output().unwrap();
    assert_eq!((said.status.code(), std::fs::read_to_string(odd).unwrap()), (Some(2), before));
}

#[test]
fn a_file_may_go_to_standard_output_in_place_of_the_result() {
    let sandbox = Sandbox::new();
    sandbox.json(0, "optimize fib.spec -o fast.spec");
    assert_eq!(sandbox.specc("optimize fib.spec -o -").out, sandbox.read("fast.spec"));
    assert_eq!(sandbox.refusal("optimize fib.spec -o -"), "standard output cannot take both a file and the JSON");
}

#[test]
fn fmt_changes_all_files_or_none() {
    let (untidy, tidy) = ("const A:Int=1;// one", "const A: Int = 1; // one\n");
    let sandbox = Sandbox::new().with("a.spec", untidy).with("bad.spec", "const");
    assert_eq!(sandbox.json(1, "fmt --check a.spec fib.spec")["changed"], json!(["a.spec"]));
    sandbox.refusal("fmt a.spec bad.spec");
    assert_eq!(sandbox.read("a.spec"), untidy);
    sandbox.json(0, "fmt a.spec");
    assert_eq!([sandbox.read("a.spec"), sandbox.pipe(untidy, "fmt -").out], [tidy, tidy]);
}
