use std::io::{BufRead, BufReader};

use sha2::{Digest, Sha256};

use super::*;

const FIB_90: &str = "2880067194370816120";

fn warm() -> Sandbox {
    let sandbox = Sandbox::new();
    assert!(number(&sandbox.json(0, "optimize fib.spec")["ticks"]) > 0);
    sandbox
}

fn stored_files(sandbox: &Sandbox) -> Vec<PathBuf> {
    let inside = |folder: PathBuf| std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    inside(sandbox.path("store/v1")).filter(|path| path.is_dir()).flat_map(inside).collect()
}

/// Whether a run of Fibonacci's 90th number had to search.
fn searches(sandbox: &Sandbox, file: &str) -> bool {
    let report = sandbox.json(0, &format!("run {file} 90"));
    assert_eq!(report["result"], FIB_90);
    number(&report["steps_by"]["a"]) > 0
}

#[test]
fn proofs_outlast_comments_names_and_unrelated_edits() {
    let sandbox = warm();
    assert_eq!(sandbox.json(0, "optimize fib.spec")["ticks"], 0);
    let edited =
        format!("// Rabbits.\nfn other() -> Int {{ 1 }}\n{}", sandbox.read("fib.spec").replace("fib", "pairs"));
    let sandbox = sandbox.with("edited.spec", edited);
    assert!(!searches(&sandbox, "edited.spec"));
    assert!(sandbox.json(0, "optimize edited.spec")["source"].as_str().unwrap().contains("// Rabbits."));
}

#[test]
fn a_damaged_file_costs_a_search_and_is_replaced() {
    let sandbox = warm();
    for path in stored_files(&sandbox) {
        let mut bytes = std::fs::read(&path).unwrap();
        *bytes.last_mut().unwrap() ^= 1;
        std::fs::write(path, bytes).unwrap();
    }
    assert!(searches(&sandbox, "fib.spec"));
    sandbox.json(0, "optimize fib.spec");
    assert!(!searches(&sandbox, "fib.spec"));
}

#[test]
fn what_is_stored_beside_a_certificate_is_held_against_it() {
    let source = "type Parity = Even | Odd
        fn spare() -> Int { abs(-7) }
        spec f(n: Int, k: Int) -> Parity { if sum([i * i * i for i in 1..=n]) % 2 == k { Even } else { Odd } }";
    let sandbox = Sandbox::new().with("f.spec", source);
    let shown = || {
        let (report, run) = (sandbox.json(0, "optimize f.spec --emit rust"), sandbox.json(0, "run f.spec 10**12 0"));
        let listed = &sandbox.json(0, "store list")["specs"][0]["complexity"];
        let texts = ["source", "derived", "complexity", "rust"].map(|field| report[field].clone());
        (texts, [run["complexity"].clone(), listed.clone()], report["bound"].as_str().unwrap().to_owned())
    };
    let (texts, complexities, bound) = shown();
    for (true_part, false_part) in [
        ("/ 4", "/ 5"),
        ("O(1)", "O(0)"),
        ("Even | Odd", "Odd | Even"),
        ("abs(-7)", "abs(-8)"),
        ("fn f_bound", "fn abs(n: Int) -> Int { n } fn f_bound"),
        ("f_bound(n: Int, k: Int)", "f_bound(k: Int, n: Int)"),
        ("\"bound\":\"", "\"bound\":\"0 * "),
    ] {
        let mut is_edited = false;
        for path in stored_files(&sandbox).into_iter().filter(|path| path.extension().unwrap() == "pair") {
            let bytes = std::fs::read(&path).unwrap();
            let (heading, certificate) = bytes[33..].split_at(bytes[33..].iter().position(|&it| it == b'\n').unwrap());
            let heading = str::from_utf8(heading).unwrap();
            is_edited |= heading.contains(true_part);
            let rest = [heading.replace(true_part, false_part).as_bytes(), certificate].concat();
            let digest: String = Sha256::digest(&rest)[..16].iter().map(|byte| format!("{byte:02x}")).collect();
            std::fs::write(path, [digest.as_bytes(), b"\n", &rest].concat()).unwrap();
        }
        let after = shown();
        assert!(is_edited && (&after.0, &after.1) == (&texts, &complexities), "{false_part}: {after:?}");
        assert!(after.2 == bound || after.2 == "that of its certificate", "{after:?}");
    }
}

#[test]
fn a_proof_about_another_spec_is_not_used() {
    let sandbox = warm();
    let ours = stored_files(&sandbox);
    let sandbox =
        sandbox.with("lucas.spec", "spec l(n: Int) -> Int { if n < 2 { 2 - n } else { l(n - 1) + l(n - 2) } }");
    sandbox.json(0, "optimize lucas.spec");
    ours.iter().for_each(|path| std::fs::remove_file(path).unwrap());
    for theirs in stored_files(&sandbox) {
        std::fs::copy(&theirs, ours[0].with_file_name(theirs.file_name().unwrap())).unwrap();
    }
    assert!(searches(&sandbox, "fib.spec"));
}

#[test]
fn a_file_that_now_holds_another_spec_gets_no_program_of_the_old_one() {
    let sandbox = warm();
    assert!(!searches(&sandbox, "fib.spec"));
    sandbox.write("fib.spec", sandbox.read("fib.spec").replace("{ n }", "{ 2 - n }"));
    assert_eq!(sandbox.json(0, "run fib.spec 90")["result"], "6440026026380244498");
}

#[test]
fn a_store_that_cannot_be_written_changes_no_answer() {
    let sandbox = Sandbox::new().with("store", "not a folder");
    assert!(searches(&sandbox, "fib.spec"));
    assert!(sandbox.specc("optimize fib.spec").err.contains("note: cannot write to the store"));
}

#[test]
fn processes_can_share_a_store() {
    let sandbox = Sandbox::new();
    for mut child in [(); 3].map(|()| sandbox.start("optimize fib.spec")) {
        assert!(child.wait().unwrap().success());
    }
    assert!(!searches(&sandbox, "fib.spec"));
}

#[test]
fn clearing_removes_what_is_listed_and_nothing_else() {
    let sandbox = warm().with("store/notes.txt", "mine").with("store/v1/notes.pair", "mine");
    let listed = &sandbox.json(0, "store list")["specs"];
    assert_eq!((&listed[0]["name"], &listed[0]["finished"]), (&json!("fib"), &json!(true)));
    assert_eq!(sandbox.json(0, "store list --store elsewhere")["specs"], json!([]));
    assert_eq!(sandbox.json(0, "store clear")["removed"], 1);
    assert_eq!(sandbox.json(0, "store list")["specs"], json!([]));
    assert_eq!(std::fs::read_dir(sandbox.path("store/v1")).unwrap().count(), 1);
    assert_eq!([sandbox.read("store/notes.txt"), sandbox.read("store/v1/notes.pair")], ["mine", "mine"]);
}

#[test]
fn the_exhaustive_lane_goes_on_from_its_position_and_damage_loses_only_that() {
    let sandbox = warm();
    let enumerate = |fuel| {
        sandbox.json(3, &format!("run fib.spec 90 --search exhaustive --schedule paper --fuel {fuel}"));
        number(&sandbox.json(0, "store list")["specs"][0]["enumerated_bits"])
    };
    let first = enumerate("6e8");
    assert!((0..4).any(|_| enumerate("6e8") > first), "equal runs add up");
    let positions = stored_files(&sandbox).into_iter().filter(|path| path.extension().unwrap() == "position");
    let [position] = &positions.collect::<Vec<_>>()[..] else { panic!("only the furthest is kept") };
    std::fs::write(position, "damaged").unwrap();
    assert!(enumerate("6e8") <= first && !searches(&sandbox, "fib.spec"));
}

#[test]
fn a_search_that_is_killed_leaves_what_it_found() {
    let sandbox = Sandbox::new();
    let mut child = sandbox.start("stream fib.spec");
    assert!(BufReader::new(child.stdout.as_mut().unwrap()).lines().nth(90).is_some());
    child.kill().and_then(|()| child.wait()).unwrap();
    let report = sandbox.json(0, "run fib.spec 90 --schedule paper --fuel 1e6");
    assert_eq!(report["result"], FIB_90);
}

/// The folder was written by specc 0.1.0, before pairs had an origin.
#[test]
fn a_store_in_the_first_format_is_still_used() {
    let sandbox = Sandbox::new();
    let shelf = std::fs::read_dir(project("tests/cli/old_store/v1")).unwrap().next().unwrap().unwrap();
    let copy = sandbox.path("store/v1").join(shelf.file_name());
    std::fs::create_dir_all(&copy).unwrap();
    for file in std::fs::read_dir(shelf.path()).unwrap().map(Result::unwrap) {
        std::fs::copy(file.path(), copy.join(file.file_name())).unwrap();
    }
    assert_eq!(sandbox.json(0, "store list")["specs"][0]["finished"], true);
    assert_eq!(sandbox.json(0, "run fib.spec 90 --schedule paper --fuel 1e6")["result"], FIB_90);
}
