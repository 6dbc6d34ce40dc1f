//! The shape of the bytecode, which proofs depend on.

use specc_lang::Syntax;
use specc_vm::{FuncId, Type};

use super::*;

const SOURCE: &str = "
    const M: Int = 10 ** 9 + 7;
    const TABLE: List<Int> = [1, 2];
    fn conditions(a: Int, b: Bool) -> Bool { let _ = len(TABLE); if a > M || !b && -a == 1 { !b } else { b && a != 0 } }
    fn shared(xs: List<Int>, ys: List<Int>) -> Int {
        1 + match (xs, ys) { ([x, ..], [y, ..]) if x < y => x, ([_, ..rest], _) => shared(rest, ys), _ => 0 }
    }
    fn loops(n: Int, xs: List<Int>) -> List<Int> requires xs != [] { [i * x for i in 1..=n if i != n for x in xs] }
    fn scale(k: Int, xs: List<Int>) -> List<Int> decreases k { map(xs, |x| k * x) }
    lemma law<T>(xs: List<T>, f: fn(T) -> T) { len(map(xs, f)) == len(xs ++ []) }
";

fn listings(compiled: &Compiled) -> Vec<String> {
    (0..compiled.program.functions.len() as u32).map(|id| compiled.program.listing(FuncId(id)).to_string()).collect()
}

#[test]
fn code_is_plain() {
    insta::assert_snapshot!(listings(&compile(&parse(SOURCE), &["conditions", "shared", "loops", "scale"])).join("\n"));
}

#[test]
fn code_and_names_do_not_depend_on_other_items_or_entries() {
    let module = parse(SOURCE);
    let extended = module.extended("fn more(n: Int) -> List<Bool> { map(0..n, |i| [i] == []) }").unwrap();
    let together = listings(&compile(&extended, &["more", "law", "scale", "loops", "shared", "conditions"]));
    for item in module.items() {
        for listing in listings(&compile(&module, &[&item.name])) {
            assert!(together.contains(&listing), "{listing}");
        }
    }
}

#[test]
fn code_does_not_depend_on_names() {
    let one = compile(&parse("fn f(a: Int, z: Int) -> List<Int> { [z - a + i for i in 0..a] }"), &["f"]);
    let other = compile(&parse("fn g(z: Int, a: Int) -> List<Int> { [a - z + b for b in 0..z] }"), &["g"]);
    assert!(one.program.same_code(one.entries[0], &other.program, other.entries[0]));
}

#[test]
fn a_generic_entry_is_compiled_over_opaque_sorts_and_functions() {
    let Compiled { program, entries, .. } = compile(&parse(SOURCE), &["law"]);
    let [Type::Data(list)] = program[entries[0]].params() else { panic!("it takes one list") };
    assert_eq!(program[*list].constructors[1].fields[0], Type::Opaque(0));
    assert_eq!(program.functions.iter().filter(|function| function.is_opaque()).count(), 1);
}

#[test]
fn origins_tell_how_source_reaches_a_function() {
    let module = parse(&format!("{SOURCE} fn sum(xs: List<Int>) -> Int {{ prelude::sum(0..len(xs)) }}"));
    let Compiled { program, origins, .. } = compile_all(&module);
    let origin = |name| &origins[program.functions.iter().position(|function| function.name == name).unwrap()];
    assert_eq!(origin("prelude::len<Int>").syntax, Syntax::Call("len".to_owned()));
    assert_eq!(origin("prelude::sum").syntax, Syntax::Call("prelude::sum".to_owned()));
    assert_eq!(origin("TABLE").syntax, Syntax::Constant("TABLE".to_owned()));
    assert_eq!(origin("prelude::append<Int>").syntax, Syntax::Append);
    assert_eq!(origin("prelude::range").syntax, Syntax::Range);
    assert_eq!(origin("==<List<Int>>").syntax, Syntax::Equality);
    assert_eq!(program[origin("scale").decreases.unwrap()].name, "scale#decreases");

    let specialised = origin("prelude::map<Int, Int, scale#lambda1>");
    assert_eq!((&specialised.syntax, specialised.stem.as_str()), (&Syntax::Anonymous, "map"));
    assert_eq!(specialised.params, ["xs", "k"]);
    assert_eq!(specialised.registers.iter().flatten().collect::<Vec<_>>(), ["xs", "k", "x", "rest"]);
}
