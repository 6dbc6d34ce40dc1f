use std::ops::ControlFlow;

use itertools::Itertools;
use specc_lang::Module;
use specc_vm::{Value, reference};

use super::*;

const SOURCE: &str = "fn twice(n: Int) -> Int { 2 * n + 1000 }";

fn vocabulary() -> Vocabulary {
    let module = Module::parse("test", SOURCE).unwrap();
    Vocabulary::new(&module, &["List<Int>".to_owned(), "Int".to_owned()], "Int", &["twice".to_owned()], "twice")
        .unwrap()
}

fn programs(vocabulary: &Vocabulary, bits: u32, from: &[u64]) -> Vec<(Vec<Node>, Vec<u64>)> {
    let mut found = Vec::new();
    let _ = Enumerator::new(vocabulary).each(bits, from, &mut |nodes, path| {
        found.push((nodes.to_vec(), path.to_vec()));
        ControlFlow::<()>::Continue(())
    });
    found
}

#[test]
fn lengths_obey_krafts_inequality_and_no_program_comes_twice() {
    let vocabulary = vocabulary();
    let by_length = (0..=20).map(|bits| programs(&vocabulary, bits, &[])).collect_vec();
    let sum: f64 = (0..).zip(&by_length).map(|(bits, programs)| programs.len() as f64 / 2f64.powi(bits)).sum();
    assert!(0.1 < sum && sum <= 1.0, "{sum}");
    // The number from the source has a second, shorter code.
    let all = by_length.iter().flatten().map(|(nodes, _)| nodes);
    assert!(all.filter(|nodes| !nodes.contains(&Node::Number(1000.into()))).all_unique());
}

#[test]
fn a_walk_goes_on_from_any_path() {
    let vocabulary = vocabulary();
    let all = programs(&vocabulary, 19, &[]);
    assert!(all.is_sorted_by_key(|(_, path)| path));
    for start in (0..all.len()).step_by(all.len() / 20) {
        assert_eq!(programs(&vocabulary, 19, &all[start].1), all[start..]);
    }
}

#[test]
fn bytecode_is_well_formed_and_does_what_the_source_says() {
    let (vocabulary, mut kinds) = (vocabulary(), Vec::new());
    let mut assembler = Assembler::new(&vocabulary);
    let all = (0..=25).flat_map(|bits| programs(&vocabulary, bits, &[])).map(|(nodes, _)| nodes);
    for nodes in all.unique_by(|nodes| nodes.iter().map(std::mem::discriminant).collect_vec()) {
        kinds.extend(nodes.iter().map(std::mem::discriminant));
        let (program, entry) = assembler.assemble(&nodes);
        program.extract(&[entry], &[]).0.verify().unwrap();
        let mut names = (0..).map(|index| format!("helper{index}"));
        let Source { body, helpers } =
            vocabulary.print(&nodes, "main", &["xs".to_owned(), "n".to_owned()], &mut || names.next().unwrap());
        let text =
            format!("fn main(xs: List<Int>, n: Int) -> Int {{ {body} }}\n{}", helpers.iter().map(|it| &it.1).join(""));
        let compiled = vocabulary.module.extended(&text).unwrap().compile(&["main"]).unwrap();
        let (args, limits) = (
            [Value::list([3, 1, 2].map(Value::from)), Value::from(5)],
            reference::Limits { fuel: 2_000, max_int_bits: 200 },
        );
        let run = |program, entry| reference::run(program, entry, &args, limits).ok().map(|(value, _)| value);
        assert_eq!(run(program, entry), run(&compiled.program, compiled.entries[0]), "{text}");
    }
    assert_eq!(kinds.iter().unique().count(), 12);
}
