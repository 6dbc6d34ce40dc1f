//! Values, the operators and the definition of U.

use std::hash::{BuildHasher, RandomState};

use specc_vm::reference::{self, Limits, Stop};
use specc_vm::{
    Arith, Compare, Constructor, DataId, DataType, FuncId, Function, Instr, Int, Notation, Operand, Program, Reg, Type,
    Value,
};

const TREE: Type = Type::Data(DataId(0));
const PAIR: Type = Type::Data(DataId(1));
const PAIRS: Type = Type::Data(DataId(2));

fn types() -> Program {
    let data = |notation, constructors: &[(&str, &[Type])]| {
        let constructors =
            constructors.iter().map(|&(name, fields)| Constructor { name: name.into(), fields: fields.into() });
        DataType { name: String::new(), notation, constructors: constructors.collect() }
    };
    let types = vec![
        data(Notation::Named, &[("Leaf", &[]), ("Node", &[TREE, Type::Int, TREE])]),
        data(Notation::Tuple, &[("", &[Type::Bool, TREE])]),
        data(Notation::List, &[("", &[]), ("", &[PAIR, PAIRS])]),
    ];
    Program { types, functions: vec![] }
}

fn leaf() -> Value {
    Value::data(0, vec![])
}

fn node(left: Value, label: i64, right: Value) -> Value {
    Value::data(1, vec![left, label.into(), right])
}

#[test]
fn values_print_as_source() {
    let pair = |truth: bool, tree| Value::data(0, vec![truth.into(), tree]);
    let pairs = Value::list([pair(true, leaf()), pair(false, node(leaf(), -5, leaf()))]);
    assert_eq!(pairs.display(&types(), PAIRS).to_string(), "[(true, Leaf), (false, Node(Leaf, -5, Leaf))]");
    assert_eq!(Value::list([]).display(&types(), PAIRS).to_string(), "[]");
    assert_eq!(format!("{:?}", node(leaf(), 1, leaf())), "#1(#0, 1, #0)");
}

#[test]
fn depth_is_no_obstacle() {
    const DEPTH: usize = 500_000;
    let grow = |tree, level| if level % 3 == 0 { node(leaf(), 7, tree) } else { node(tree, 7, leaf()) };
    let spine = |label| (1..DEPTH).fold(node(leaf(), label, leaf()), grow);
    let (deep, hasher) = (spine(1), RandomState::new());
    assert!(deep == spine(1) && deep != spine(2));
    assert_eq!(hasher.hash_one(&deep), hasher.hash_one(spine(1)));
    assert_eq!(deep.display(&types(), TREE).to_string().len(), "Node(Leaf, 7, )".len() * DEPTH + "Leaf".len());
}

#[test]
fn sharing_is_not_unfolded() {
    let doubled = |label| (0..100_000).fold(node(leaf(), label, leaf()), |tree, _| node(tree.clone(), 0, tree));
    assert!(doubled(1) == doubled(1) && doubled(1) != doubled(2));
    let (shared, hasher) = (doubled(1), RandomState::new());
    assert!(node(shared.clone(), 0, shared.clone()) != node(doubled(2), 0, doubled(1)));
    assert_eq!(hasher.hash_one(shared), hasher.hash_one(doubled(1)));
}

#[test]
fn division_is_euclidean_and_total() {
    let ints: Vec<Int> = (-7..=7).map(Int::from).chain([Int::from(-3).pow(99), Int::from(5).pow(40)]).collect();
    for (a, b) in ints.iter().flat_map(|a| ints.iter().map(move |b| (a, b))) {
        let (quotient, remainder) = (Arith::Div.apply(a, b), Arith::Rem.apply(a, b));
        assert_eq!(&quotient * b + &remainder, *a);
        assert!(if b.is_zero() { quotient.is_zero() } else { Int::ZERO <= remainder && remainder < b * b.signum() });
    }
}

/// `f(n) = if n <= 1 { 2 } else { square(f(n - 1)) }`, where `square` is reached by a tail call.
fn squarings() -> Program {
    let (n, done, int) = (Operand::Reg(Reg(0)), Reg(1), |value: i64| Operand::Int(value.into()));
    let function = |code| Function {
        name: "f".into(),
        arity: 1,
        registers: vec![Type::Int, Type::Bool],
        result: Type::Int,
        requires: None,
        code,
    };
    let functions = vec![
        function(vec![
            Instr::Compare { op: Compare::Le, dst: done, left: n.clone(), right: int(1) },
            Instr::Branch { condition: done, otherwise: 3 },
            Instr::Return { src: int(2) },
            Instr::Arith { op: Arith::Sub, dst: Reg(0), left: n.clone(), right: int(1) },
            Instr::Call { dst: Reg(0), callee: FuncId(0), args: vec![n.clone()] },
            Instr::TailCall { callee: FuncId(1), args: vec![n.clone()] },
        ]),
        function(vec![
            Instr::Arith { op: Arith::Mul, dst: Reg(0), left: n.clone(), right: n.clone() },
            Instr::Return { src: n },
        ]),
    ];
    Program { types: vec![], functions }
}

#[test]
fn a_step_is_an_instruction_and_the_limits_are_exact() {
    let run = |program: &Program, fuel, max_int_bits| {
        reference::run(program, FuncId(0), &[4.into()], Limits { fuel, max_int_bits })
    };
    let (mut program, steps) = (squarings(), 3 * (5 + 2) + 3);
    assert_eq!(run(&program, steps, 9), Ok((256.into(), steps)));
    assert_eq!(run(&program, steps - 1, 9), Err(Stop::OutOfFuel));
    assert_eq!(run(&program, steps, 8), Err(Stop::TooLarge));
    program.functions[1].code.clear();
    assert_eq!(run(&program, steps, 9), Err(Stop::Opaque));
}
