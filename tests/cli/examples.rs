//! The files of `examples/`.

use super::*;

/// An example, its arguments and its result.
const ANSWERS: &[(&str, &str, &str)] = &[
    ("already_linear", "[1,2]", "2502"),
    ("backwards", "1..=3", "[3, 2, 1]"),
    ("best_run", "[2,-5,3,-1,4,-9]", "6"),
    ("best_trade", "[7,1,5,3,6,4]", "5"),
    ("choose", "10 3", "120"),
    ("collatz", "27", "111"),
    ("common", "'\"banana\"' '\"atana\"'", "4"),
    ("cubes", "10", "3025"),
    ("diameter", "spine(4)", "6"),
    ("edit_distance", "'\"kitten\"' '\"sitting\"'", "3"),
    ("fib", "20", "6765"),
    ("gap_in_sum", "1234567", "762077221461"),
    ("has_duplicates", "[1,2,3,2]", "true"),
    ("in_order", "spine(3)", "[1, 4, 9]"),
    ("insertion_sort", "[3,-1,2]", "[-1, 2, 3]"),
    ("knapsack", "[(3,4),(4,5),(2,3)] 6", "8"),
    ("legs", "5", "20"),
    ("longest_cut", "[10,7] 3 20", "5"),
    ("longest_streak", "[1,0,2,3,-1]", "2"),
    ("lopsided", "spine(5)", "3"),
    ("multiples", "1000", "233168"),
    ("multiply", "0 Entry(6) Entry(-7)", "Entry(-42)"),
    ("multiply_bits", "0 Bit(3) Bit(5)", "Bit(1)"),
    ("no_neighbours", "[5,1,1,5]", "10"),
    ("pair_spread", "[0,1,3]", "14"),
    ("pi", "5", "9"),
    ("power_mod", "2 10 1000", "24"),
    ("rabbits", "10", "55"),
    ("ranks", "'[Sale(\"a\", 0.05)]'", "[Ranked(shop: \"a\", amount: 0.05, rank: 1)]"),
    ("root", "99", "9"),
    ("running_totals", "[1,2,3]", "[0, 1, 3, 6]"),
    ("skip_ahead", "0 1", "12345"),
    ("square_root", "99", "9"),
    ("stairs", "5", "13"),
    ("steep", "[8,4,2,1]", "true"),
    ("triples", "10", "120"),
    ("well_nested", "'\"(())()\"'", "true"),
];

#[test]
fn each_gives_its_answer_in_the_same_steps_on_both_engines() {
    for (name, args, result) in ANSWERS {
        let report = Sandbox::new().with_example(name).json(0, &format!("compare {name}.spec {args}"));
        assert_eq!((&report["result"], &report["agree"]), (&json!(result), &json!(true)), "{name}");
        assert_eq!(report["interp"]["steps"], report["jit"]["steps"]);
    }
}

#[test]
fn inputs_that_are_hopeless_as_written_are_answered() {
    let cases = [
        ("fib", "200", "280571172992510140037611932413038677189525"),
        ("diameter", "spine(300000)", "300002"),
        ("lopsided", "spine(300000)", "299998"),
    ];
    for (name, args, result) in cases {
        let report = Sandbox::new().with_example(name).json(0, &format!("run {name}.spec {args} --timeout 100"));
        assert_eq!((&report["result"], &report["program"]), (&json!(result), &json!("derived")));
        assert!(number(&report["program_steps"]) <= number(&report["bound"]));
    }
}

#[test]
fn a_trap_gives_the_true_answer_under_both_schedules() {
    for (name, args, result) in ANSWERS.iter().filter(|(name, ..)| ["collatz", "gap_in_sum"].contains(name)) {
        for schedule in ["auto", "paper"] {
            let line = format!("run {name}.spec {args} --schedule {schedule}");
            assert_eq!(Sandbox::new().with_example(name).json(0, &line)["result"], *result);
        }
    }
}
