use super::*;

/// The spec makes three calls for each item, the candidate two, and the table takes a step for each unit of room.
const KNAPSACK: &str = "
    spec knapsack(items: List<(Int, Int)>, room: Int) -> Int
        requires room >= 0 && all([weight >= 0 for (weight, _) in items])
    {
        match items {
            [] => 0,
            [(weight, value), ..rest] =>
                if weight <= room && knapsack(rest, room) <= value + knapsack(rest, room - weight) {
                    value + knapsack(rest, room - weight)
                } else {
                    knapsack(rest, room)
                },
        }
    }

    fn plain(items: List<(Int, Int)>, room: Int) -> Int {
        match items {
            [] => 0,
            [(weight, value), ..rest] =>
                if weight > room { plain(rest, room) } else { max(plain(rest, room), value + plain(rest, room - weight)) },
        }
    }

    candidate plain for knapsack;
";

#[test]
fn b_picks_one_program_for_a_few_items_and_another_for_many() {
    let sandbox = Sandbox::new().with("knapsack.spec", KNAPSACK);
    assert_eq!(sandbox.json(0, "optimize knapsack.spec")["complexity"], "O(n m)");
    let run = |items: u32, room: u32| {
        let report =
            sandbox.json(0, &format!("run knapsack.spec '[(2, i) for i in 1..={items}]' {room} --schedule paper"));
        assert_eq!(report["program"], "derived");
        (number(&report["result"]), report["complexity"].as_str().unwrap().to_owned())
    };
    assert_eq!(run(14, 100_000), ((1..=14).sum(), "no closed form".to_owned()));
    assert_eq!(run(100, 100), ((51..=100).sum(), "O(n m)".to_owned()));
}

#[test]
fn the_spec_answers_where_the_table_would_be_huge() {
    let spec = std::fs::read(project("prover/tests/specs/tabulation/knapsack.spec")).unwrap();
    let sandbox = Sandbox::new().with("knapsack.spec", spec);
    assert_eq!(sandbox.json(0, "optimize knapsack.spec")["complexity"], "O(n m)");
    let call = "knapsack.spec '[(10**11, i) for i in 1..=20]' 10**12";
    let alone = number(&sandbox.json(0, &format!("run --plain {call}"))["steps"]);
    // The spec keeps a step for every 32 of the table's, which would need 10¹⁵ in all.
    let report = sandbox.json(0, &format!("run {call} --max-memory 256M --fuel {}", 40 * alone));
    assert_eq!((number(&report["result"]), &report["program"]), ((11..=20).sum(), &json!("spec")));
}
