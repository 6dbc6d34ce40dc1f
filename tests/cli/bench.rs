//! `specc bench`.

use super::*;

#[test]
fn the_figures_are_those_of_plain_runs_and_a_program_stops_at_its_limit() {
    let sandbox = Sandbox::new();
    let report = sandbox.json(0, "bench fib.spec '2 * n' --sizes 5..100 --fuel 1e6");
    let rows = report["rows"].as_array().unwrap();
    assert_eq!(rows.iter().map(|row| number(&row["n"])).collect::<Vec<_>>(), [5, 10, 20, 50, 100]);
    assert_eq!(rows[1]["spec"]["steps"], sandbox.json(0, "run --plain fib.spec 20")["steps"]);
    assert_eq!((&rows[2]["spec"]["status"], &rows[3]["spec"]), (&json!("out_of_fuel"), &Json::Null));

    sandbox.json(0, "optimize fib.spec -o fast.spec");
    assert_eq!(rows[4]["derived"]["steps"], sandbox.json(0, "run --plain fast.spec 200")["steps"]);
    assert_eq!(rows[4]["bound"], sandbox.json(0, "eval fast.spec fib_bound(200)")["result"]);
}

#[test]
fn the_page_shows_the_proof_and_keeps_the_users_text_as_text() {
    let sandbox = Sandbox::new();
    sandbox.write("fib.spec", format!("// </pre><b>bold</b> &amp;\n{}", sandbox.read("fib.spec")));
    for output in ["page.html", "plot.svg"] {
        sandbox.json(0, &format!("bench fib.spec 'n + len(\"<b>\")' --sizes 0,3,9 -o {output}"));
        let written = sandbox.read(output);
        assert!(!written.contains("<b>") && written.contains("len(&quot;&lt;b&gt;&quot;)"), "{written}");
        assert!(!written.contains("NaN") && written.contains("proved bound"));
    }
    let page = sandbox.read("page.html");
    for part in ["// &lt;/pre&gt;&lt;b&gt;bold&lt;/b&gt; &amp;amp;", "fn fib_bound", "<code>halts:"] {
        assert!(page.contains(part), "{part}");
    }
}

#[test]
fn a_spec_that_is_not_improved_is_measured_alone() {
    let sandbox = Sandbox::new().with("double.spec", "spec double(n: Int) -> Int { n + n }");
    let report = sandbox.json(0, "bench double.spec n --sizes 7 -o page.html");
    assert_eq!((&report["status"], &report["rows"][0]["derived"]), (&json!("unimproved"), &Json::Null));
    assert!(sandbox.read("page.html").contains("No faster program was found"));
}

#[test]
fn mistakes_are_refused() {
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.refusal("bench fib.spec m"), "there is no variable `m`");
    assert!(sandbox.refusal("bench fib.spec n --sizes 9..3").contains("expected rising sizes"));
    assert!(sandbox.refusal("bench fib.spec n -o fib.spec").contains("it is an input"));
}
