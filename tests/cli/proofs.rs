//! `optimize` and `verify`.

use super::*;

fn optimized() -> Sandbox {
    let sandbox = Sandbox::new();
    let report = sandbox.json(0, "optimize fib.spec -o fast.spec --cert fib.cert");
    assert_eq!((&report["status"], &report["source"]), (&json!("improved"), &json!(sandbox.read("fast.spec"))));
    sandbox
}

#[test]
fn the_fast_file_stands_alone_and_keeps_its_bound() {
    let sandbox = optimized();
    assert_eq!(sandbox.json(0, "verify fib.cert --spec fib.spec --program fast.spec")["status"], "valid");
    for n in [-3, 0, 1, 2, 20] {
        let fast = sandbox.json(0, &format!("run --plain fast.spec {n}"));
        assert_eq!(fast["result"], sandbox.json(0, &format!("run --plain fib.spec {n}"))["result"]);
        let bound = sandbox.json(0, &format!("run --plain fast.spec --fn fib_bound {n}"));
        assert!(number(&fast["steps"]) <= number(&bound["result"]));
    }
}

#[test]
fn a_certificate_is_held_against_code_and_not_against_names() {
    let sandbox = optimized();
    let (spec, fast) = (sandbox.read("fib.spec"), sandbox.read("fast.spec"));
    let verdict = |exit, option, text: String| {
        sandbox.write("other.spec", text);
        sandbox.json(exit, &format!("verify fib.cert {option} other.spec"))["reason"].clone()
    };
    assert_eq!(verdict(0, "--spec", spec.replace("fib", "rabbits")), Json::Null);
    assert_eq!(
        verdict(1, "--spec", spec.replace("n < 2", "n < 3")),
        "its spec `fib` is not the file's: the code of `fib` differs"
    );
    assert_ne!(verdict(1, "--spec", spec.replacen("Int {", "Int requires n > 0 {", 1)), Json::Null);
    let demoted = spec.replace("spec fib", "spec other(n: Int) -> Int { 0 }\nfn fib");
    assert_eq!(verdict(1, "--spec", demoted.clone()), "its spec `fib` is none of the file's");
    assert_eq!(verdict(0, "--fn fib --spec", demoted), Json::Null);
    let false_bound = fast.replace("fn fib_bound", "fn fib_bound(n: Int) -> Int { 1 }\nfn real_bound");
    assert_ne!(verdict(1, "--program", false_bound), Json::Null);
}

#[test]
fn a_damaged_certificate_is_rejected() {
    let sandbox = optimized();
    let certificate = std::fs::read(sandbox.path("fib.cert")).unwrap();
    for length in [0, 5, 30, certificate.len() / 2, certificate.len() - 1] {
        sandbox.write("short.cert", &certificate[..length]);
        assert_eq!(sandbox.json(1, "verify short.cert")["status"], "rejected");
    }
}

#[test]
fn where_nothing_is_gained_the_file_comes_back_unchanged() {
    let sandbox = Sandbox::new().with_example("collatz");
    assert_eq!(sandbox.json(0, "optimize collatz.spec -o fast.spec --cert none.cert")["status"], "unimproved");
    assert_eq!(sandbox.read("fast.spec"), sandbox.read("collatz.spec"));
    assert!(!sandbox.path("none.cert").exists());
    assert_eq!(sandbox.json(0, "optimize fib.spec --budget 0")["finished"], false);
}

#[test]
fn a_program_with_no_cheap_bound_is_bounded_by_counting_its_steps() {
    let source = "spec f(n: Int) -> Int requires n >= 1 { slow(n, 0, n) + 0 * sum(0..n) }
        fn slow(n: Int, low: Int, high: Int) -> Int {
            if low >= high { high } else {
                let middle = (low + high) / 2;
                if middle >= 1 && n <= middle * middle { slow(n, low, middle) } else { slow(n, middle + 1, high) }
            }
        }
        fn g(n: Int) -> Int { slow(n, 0, n) }
        candidate g for f;";
    let sandbox = Sandbox::new().with("f.spec", source);
    let report = sandbox.json(0, "run f.spec 10**20 --timeout 100");
    assert_eq!((&report["result"], &report["program"]), (&json!("10000000000"), &json!("derived")));
    assert!(number(&report["program_steps"]) <= number(&report["bound"]));
}

#[test]
fn names_in_a_certificate_stay_text_and_give_way_to_those_of_the_files() {
    let sandbox = optimized();
    let bytes = std::fs::read(sandbox.path("fib.cert")).unwrap();
    let mut program = specc_kernel::Certificate::from_bytes(&bytes).unwrap().check().unwrap().program().clone();
    program.functions.iter_mut().for_each(|it| it.name = "forged`\n  lemma `false` \u{1b}[2K\u{9b}\u{202e}".to_owned());
    let mut code = specc_vm::bits::BitWriter::new();
    program.encode(&mut code);
    program.encode_names(&mut code);
    let (code, old_length) = (code.into_bytes(), u64::from_le_bytes(bytes[12..20].try_into().unwrap()) as usize);
    sandbox.write(
        "fib.cert",
        [&bytes[..12], &(code.len() as u64).to_le_bytes(), &code, &bytes[20 + old_length..]].concat(),
    );

    let sandbox = sandbox.with_example("cubes");
    for (files, lines) in [("", 2), ("--spec cubes.spec", 1)] {
        let said = sandbox.specc(&format!("verify fib.cert {files}")).out;
        assert!(said.contains("forged") && said.lines().count() == lines, "{said}");
        assert!(said.is_ascii() && !said.contains("`false`") && !said.contains('\u{1b}'), "{said}");
    }
    for (files, names) in [
        ("--spec fib.spec", &["fib"][..]),
        ("--program fast.spec", &["fib_original", "fib", "fib_bound"]),
        ("--spec fib.spec --program fast.spec", &["fib", "fib", "fib_bound"]),
    ] {
        let report = sandbox.json(0, &format!("verify fib.cert {files}"));
        assert_eq!(report["claims"][0].as_str().unwrap().split('`').skip(1).step_by(2).collect::<Vec<_>>(), names);
    }
}
