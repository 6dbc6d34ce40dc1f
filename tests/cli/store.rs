use super::*;

const FIB_90: &str = "2880067194370816120";

fn warm() -> Sandbox {
    let sandbox = Sandbox::new();
    assert!(number(&sandbox.json(0, "optimize fib.spec")["ticks"]) > 0);
    sandbox
}

fn stored_files(sandbox: &Sandbox) -> Vec<PathBuf> {
    let inside = |folder: PathBuf| std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    inside(sandbox.path("store/v1")).flat_map(inside).collect()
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
    assert_eq!([sandbox.read("store/notes.txt"), sandbox.read("store/v1/notes.pair")], ["mine", "mine"]);
}
