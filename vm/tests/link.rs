//! Extracting, importing and comparing code.

mod generate;

use generate::ENTRY;
use specc_vm::reference::{self, Limits};
use specc_vm::{FuncId, Function, Instr, Operand, Program, Reg, Type};

const LIMITS: Limits = Limits { fuel: 2_000, max_int_bits: 500 };

fn function(name: &str, params: &[Type], result: Type, code: Vec<Instr>) -> Function {
    Function { name: name.into(), arity: params.len() as u32, registers: params.to_vec(), result, requires: None, code }
}

fn constant(name: &str, truth: bool) -> Function {
    function(name, &[], Type::Bool, vec![Instr::Return { src: Operand::Bool(truth) }])
}

/// Calls two functions without parameters.
fn caller(first: u32, second: u32) -> Function {
    let call = Instr::Call { dst: Reg(0), callee: FuncId(first), args: vec![] };
    let code = vec![call, Instr::TailCall { callee: FuncId(second), args: vec![] }];
    Function { registers: vec![Type::Bool], ..function("caller", &[], Type::Bool, code) }
}

fn program(functions: impl Into<Vec<Function>>) -> Program {
    let program = Program { types: vec![], functions: functions.into() };
    program.verify().unwrap();
    program
}

fn same(left: &Program, right: &Program) -> bool {
    let same = left.same_code(ENTRY, right, ENTRY);
    assert_eq!(same, right.same_code(ENTRY, left, ENTRY));
    same
}

#[test]
fn moved_code_is_the_same_code() {
    let mut all = Program::default();
    for seed in 0..60 {
        let (original, args) = generate::case(seed);
        let before = all.clone();
        let entry = all.import(&original).function(ENTRY);
        assert!(all.types.starts_with(&before.types) && all.functions.starts_with(&before.functions));
        assert_eq!(all.types.len(), original.types.len(), "every program has the same types");
        assert_eq!(all.verify_from(before.types.len(), before.functions.len()), Ok(()));
        assert!(all.same_code(entry, &original, ENTRY));
        assert_eq!(reference::run(&all, entry, &args, LIMITS), reference::run(&original, ENTRY, &args, LIMITS));

        let extracted = all.extract(&[entry], &[]).0;
        assert_eq!(extracted, original.extract(&[ENTRY], &[]).0, "the order is canonical");
        assert_eq!(extracted.verify(), Ok(()));
        let size = all.functions.len();
        assert_eq!(all.import(&extracted).function(ENTRY), entry);
        assert_eq!(all.functions.len(), size);
        assert!(seed == 0 || !all.same_code(entry, &all, FuncId(0)));
    }
}

#[test]
fn extract_keeps_the_domain_and_drops_the_unused() {
    let guarded = Function { requires: Some(FuncId(1)), ..constant("guarded", true) };
    let (extracted, renumbering) =
        program([constant("unused", true), constant("domain", true), guarded]).extract(&[FuncId(2)], &[]);
    assert_eq!(extracted.functions.iter().map(|f| &f.name).collect::<Vec<_>>(), ["guarded", "domain"]);
    assert!(!renumbering.has_function(FuncId(0)));
}

#[test]
fn import_reuses_nothing_that_differs_further_down() {
    let mut here = program([caller(1, 2), constant("a", true), constant("b", true)]);
    let renumbering = here.import(&program([caller(1, 2), constant("a", true), constant("b", false)]));
    assert_eq!([0, 1, 2].map(|id| renumbering.function(FuncId(id)).0), [3, 1, 4]);
    assert_eq!(here.import(&program([constant("c", true)])).function(ENTRY), FuncId(5));
}

#[test]
fn same_code_ignores_names_and_copies_but_not_domains() {
    let once = program([caller(1, 1), constant("a", true)]);
    assert!(same(&once, &program([caller(2, 1), constant("x", true), constant("y", true)])));
    assert!(!same(&once, &program([caller(2, 1), constant("x", true), constant("y", false)])));
    let guarded =
        |truth| program([Function { requires: Some(FuncId(1)), ..constant("f", true) }, constant("d", truth)]);
    assert!(same(&guarded(true), &guarded(true)));
    assert!(!same(&guarded(true), &guarded(false)));
    assert!(!same(&guarded(true), &program([constant("f", true)])));
}

#[test]
fn same_code_never_merges_opaque_things() {
    let opaque = || function("g", &[], Type::Bool, vec![]);
    let calling = |first, second| program([caller(first, second), opaque(), opaque()]);
    assert!(same(&calling(1, 2), &calling(2, 1)));
    assert!(!same(&calling(1, 2), &calling(1, 1)));
    let over =
        |sorts: [u32; 2]| program([function("f", &sorts.map(Type::Opaque), Type::Bool, constant("", true).code)]);
    assert!(same(&over([0, 1]), &over([7, 3])));
    assert!(!same(&over([0, 1]), &over([0, 0])));
}
