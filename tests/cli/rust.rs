//! Compiles what `optimize --emit rust` writes, and holds its answers against specc's own.

use specc::{Engine, File, Function, Limits, Reading};

use super::*;

/// Builds and runs `main.rs` with the `dashu-int` that these tests were built with. A warning is a failure.
fn run_rust(sandbox: &Sandbox) -> String {
    let libraries = std::env::current_exe().unwrap().parent().unwrap().to_owned();
    let built = std::fs::read_dir(&libraries).unwrap().map(|entry| entry.unwrap()).filter(|entry| {
        entry.file_name().to_str().is_some_and(|name| name.starts_with("libdashu_int-") && name.ends_with(".rlib"))
    });
    let dashu = built.max_by_key(|entry| entry.metadata().unwrap().modified().unwrap()).unwrap().path();
    let mut rustc = Command::new(std::env::var_os("RUSTC").unwrap_or("rustc".into()));
    rustc.args(["--edition", "2024", "-D", "warnings", "--extern"]).arg(format!("dashu_int={}", dashu.display()));
    rustc.arg("-L").arg(libraries).arg(sandbox.path("main.rs")).arg("-o").arg(sandbox.path("main"));
    let mut out = Vec::new();
    for mut command in [rustc, Command::new(sandbox.path("main"))] {
        let output = command.output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        out = output.stdout;
    }
    String::from_utf8(out).unwrap()
}

#[test]
fn derived_programs_answer_inputs_that_are_hopeless_as_written() {
    let sandbox = Sandbox::new().with_example("best_run").with_example("diameter");
    for name in ["fib", "best_run", "diameter"] {
        let said = sandbox.specc(&format!("optimize {name}.spec --emit rust -o {name}.rs --budget 300"));
        assert!(said.exit == 0 && said.err.contains("tested, not proved"), "{said:?}");
    }
    assert_eq!(sandbox.json(0, "optimize fib.spec --emit rust")["rust"], sandbox.read("fib.rs"));
    let main = r#"
        mod best_run;
        mod diameter;
        mod fib;

        fn main() {
            println!("{}", fib::fib(&fib::int(200)));
            println!("{}", best_run::best_run(&best_run::list((-5..=1_000_000).map(best_run::int))));
            use diameter::{Tree, int, share};
            let spine = (0..300_000).fold(Tree::Leaf, |tree, i| Tree::Node(share(tree), int(i), share(Tree::Leaf)));
            println!("{}", diameter::diameter(&spine));
        }"#;
    let answers = run_rust(&sandbox.with("main.rs", main));
    assert_eq!(answers, "280571172992510140037611932413038677189525\n500000500000\n300000\n");
}

#[test]
fn every_form_of_the_language_means_the_same_in_rust() {
    let mut module = File::open(project("tests/cli/forms.spec")).unwrap().module().clone();
    let (mut names, mut main, mut expected) = (Vec::new(), String::new(), Vec::new());
    let source = std::fs::read_to_string(project("tests/cli/forms.spec")).unwrap();
    for case in source.lines().filter_map(|line| line.strip_prefix("// try: ")) {
        let (function, limits) = (Function::expression(&module, case).unwrap(), Limits::default());
        let call = function.call(&[""; 0], &Reading::default()).unwrap();
        let value = call.run_plain(Engine::Auto, &limits, &mut |_| {}).result.unwrap();
        expected.push((case, function.show(&value, &limits).unwrap()));
        let name;
        (module, name) = module.with_expression("case", case, None).unwrap();
        main += &format!("println!(\"{{:?}}\", forms::{}());\n", name.replace('#', "_"));
        names.push(name);
    }
    let rust = module.to_rust(&names.iter().map(String::as_str).collect::<Vec<_>>()).unwrap();
    let main = format!("mod forms;\nfn main() {{\n{main}}}");
    let answers = run_rust(&Sandbox::new().with("forms.rs", rust).with("main.rs", main));
    assert_eq!(answers.lines().count(), expected.len());
    for (answer, (case, expected)) in answers.lines().zip(expected) {
        assert!(answer == expected, "{case} is {answer:.200} in Rust, and not {expected:.200}");
    }
}

/// Rust prints records and text in its own way, so each value is compared there.
#[test]
fn loops_records_and_the_prelude_mean_the_same_in_rust() {
    let (mut sandbox, mut main, mut calls, mut cases) = (Sandbox::new(), String::new(), String::new(), Vec::new());
    for file in ["statements", "records", "prelude"] {
        let source = std::fs::read_to_string(project(&format!("lang/tests/programs/{file}.spec"))).unwrap();
        let (mut module, mut names) = (File::parse(file, &source).unwrap().module().clone(), Vec::new());
        for (case, value) in source.lines().filter_map(|line| line.strip_prefix("//> ")?.rsplit_once(" => ")) {
            let name;
            (module, name) = module.with_expression("case", &format!("({case}) == ({value})"), None).unwrap();
            calls += &format!("println!(\"{{}}\", {file}::{}());\n", name.replace('#', "_"));
            names.push(name);
            cases.push(case.to_owned());
        }
        let rust = module.to_rust(&names.iter().map(String::as_str).collect::<Vec<_>>()).unwrap();
        sandbox = sandbox.with(&format!("{file}.rs"), rust);
        main += &format!("mod {file};\n");
    }
    let answers = run_rust(&sandbox.with("main.rs", format!("{main}fn main() {{\n{calls}}}")));
    assert_eq!(answers.lines().count(), cases.len());
    answers.lines().zip(cases).for_each(|(answer, case)| assert_eq!(answer, "true", "{case}"));
}

#[test]
fn a_record_has_its_fields_in_rust_and_text_converts() {
    let source = "type Sale = Sale(shop: Text, type: Int)
                  spec best(sales: List<Sale>) -> Sale { sort_by(sales, |s| (-s.type, s.shop))[0] }";
    let rust = File::parse("best.spec", source).unwrap().function(None).unwrap().to_rust(None).unwrap();
    let main = r#"
        mod best;
        use best::*;

        fn main() {
            let sales = [("b", 2), ("a", 2), ("c", 1)].map(|(shop, n)| Sale::Sale { shop: share(shop.into()), type_: int(n) });
            let sale = best(&list(sales));
            println!("{} {}", sale.shop(), sale.type_());
        }"#;
    assert_eq!(run_rust(&Sandbox::new().with("best.rs", rust).with("main.rs", main)), "a 2\n");
}

#[test]
fn a_function_without_a_body_is_refused() {
    let sandbox = Sandbox::new().with("any.spec", "spec above(n: Int) -> Int ensures result > n;");
    let refusal = sandbox.refusal("optimize any.spec --emit rust --budget 0");
    assert_eq!(refusal, "`above` has no body, so it has no translation to Rust");
}

#[test]
fn a_comment_comes_along_without_the_marks_that_rust_refuses() {
    let marked = "// \u{202b}right to left\u{202c}\nspec same(n: Int) -> Int { n }";
    let rust = File::parse("same.spec", marked).unwrap().function(None).unwrap().to_rust(None).unwrap();
    assert!(rust.contains("// right to left\n"));
}
