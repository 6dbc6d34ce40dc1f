//! Each condition of the verifier, with a program that breaks only that one.

use specc_vm::{
    Arith, Arm, Compare, Constructor, DataId, DataType, FuncId, Function, Instr, Notation, Operand, Program, Reg, Type,
};

const LIST: Type = Type::Data(DataId(0));
const XS: Reg = Reg(0);
const HEAD: Reg = Reg(1);
const TAIL: Reg = Reg(2);
const SMALL: Reg = Reg(3);

fn int(value: i64) -> Operand {
    Operand::Int(value.into())
}

fn data(name: &str, notation: Notation, constructors: &[&[Type]]) -> DataType {
    let constructors = constructors.iter().map(|fields| Constructor { name: "C".into(), fields: fields.to_vec() });
    DataType { name: name.into(), notation, constructors: constructors.collect() }
}

/// Has every kind of instruction, and a domain.
fn sound() -> Program {
    use Operand::Reg as R;
    let arms = vec![Arm { fields: vec![], target: 1 }, Arm { fields: vec![Some(HEAD), Some(TAIL)], target: 3 }];
    let code = vec![
        Instr::Match { src: XS, arms },
        Instr::Move { dst: HEAD, src: int(0) },
        Instr::Jump { target: 8 },
        Instr::Compare { op: Compare::Lt, dst: SMALL, left: R(HEAD), right: int(9) },
        Instr::Branch { condition: SMALL, otherwise: 7 },
        Instr::Construct { dst: XS, tag: 1, fields: vec![int(9), R(TAIL)] },
        Instr::TailCall { callee: FuncId(0), args: vec![R(XS)] },
        Instr::Call { dst: HEAD, callee: FuncId(0), args: vec![R(TAIL)] },
        Instr::Arith { op: Arith::Add, dst: HEAD, left: R(HEAD), right: int(1) },
        Instr::Return { src: R(HEAD) },
    ];
    let registers = vec![LIST, Type::Int, LIST, Type::Bool];
    let f = Function { name: "f".into(), arity: 1, registers, result: Type::Int, requires: Some(FuncId(1)), code };
    let code = vec![Instr::Return { src: Operand::Bool(true) }];
    let domain =
        Function { name: "d".into(), arity: 1, registers: vec![LIST], result: Type::Bool, requires: None, code };
    Program { types: vec![data("List", Notation::List, &[&[], &[Type::Int, LIST]])], functions: vec![f, domain] }
}

#[track_caller]
fn rejects(problem: &str, damage: impl FnOnce(&mut Program)) {
    let mut program = sound();
    damage(&mut program);
    let error = program.verify().expect_err("the damage is noticed").to_string();
    assert!(error.contains(problem), "{error}");
}

#[track_caller]
fn rejects_instr(problem: &str, at: usize, instr: Instr) {
    rejects(&format!("instruction {at}: {problem}"), |program| program.functions[0].code[at] = instr);
}

fn arms(program: &mut Program) -> &mut Vec<Arm> {
    let Instr::Match { arms, .. } = &mut program.functions[0].code[0] else { unreachable!() };
    arms
}

#[test]
fn the_sound_program_is_accepted_and_listed() {
    assert_eq!(sound().verify(), Ok(()));
    let listing = "\
fn f(r0: List) -> Int requires d
       r1: Int, r2: List, r3: Bool
    0  match r0 { [] => goto 1, [r1, ..r2] => goto 3 }
    1  r1 = 0
    2  goto 8
    3  r3 = r1 < 9
    4  unless r3 goto 7
    5  r0 = [9, ..r2]
    6  return f(r0)
    7  r1 = f(r2)
    8  r1 = r1 + 1
    9  return r1

fn d(r0: List) -> Bool
    0  return true
";
    assert_eq!(sound().to_string(), listing);
}

#[test]
fn types_are_in_range_finite_and_fit_their_notation() {
    let [second, third] = [1, 2].map(|id| Type::Data(DataId(id)));
    rejects("a type is out of range", |it| it.types.push(data("T", Notation::Named, &[&[], &[third]])));
    rejects("no finite value", |it| it.types.push(data("T", Notation::Named, &[])));
    rejects("no finite value", |it| it.types.push(data("T", Notation::Named, &[&[LIST, second]])));
    rejects("no finite value", |it| {
        it.types.extend([data("T", Notation::Named, &[&[third]]), data("U", Notation::Named, &[&[second], &[third]])])
    });
    rejects("notation", |it| it.types[0].notation = Notation::Tuple);
    rejects("notation", |it| it.types.push(data("T", Notation::List, &[&[], &[Type::Int, LIST]])));
    rejects("notation", |it| it.types.push(data("T", Notation::List, &[&[Type::Int], &[Type::Int, second]])));
}

#[test]
fn signatures_and_domains_are_well_formed() {
    rejects("more parameters than registers", |it| it.functions[1].arity = 2);
    rejects("a type is out of range", |it| it.functions[0].registers.push(Type::Data(DataId(1))));
    rejects("a type is out of range", |it| it.functions[1].result = Type::Data(DataId(1)));
    rejects("a function is out of range", |it| it.functions[0].requires = Some(FuncId(2)));
    rejects("not a Boolean function", |it| it.functions[0].requires = Some(FuncId(0)));
    rejects("of the same parameters", |it| it.functions[1].arity = 0);
    rejects("an opaque function is total", |it| it.functions[0].code.clear());
}

#[test]
fn operands_are_typed() {
    let (wrong, yes, xs) = ("an operand has the wrong type", Operand::Bool(true), Operand::Reg(XS));
    let compare = |op, left: &Operand, right: &Operand| Instr::Compare {
        op,
        dst: SMALL,
        left: left.clone(),
        right: right.clone(),
    };
    rejects_instr("a destination has the wrong type", 1, Instr::Move { dst: HEAD, src: yes.clone() });
    rejects_instr("r4 is out of range", 1, Instr::Move { dst: Reg(4), src: int(0) });
    rejects_instr("r4 is out of range", 1, Instr::Move { dst: HEAD, src: Operand::Reg(Reg(4)) });
    rejects_instr(wrong, 8, Instr::Arith { op: Arith::Add, dst: HEAD, left: yes.clone(), right: int(1) });
    rejects_instr(wrong, 8, Instr::Arith { op: Arith::Add, dst: HEAD, left: int(1), right: yes.clone() });
    rejects_instr(wrong, 3, compare(Compare::Eq, &int(1), &yes));
    rejects_instr("data cannot be compared", 3, compare(Compare::Eq, &xs, &xs));
    rejects_instr("only integers are ordered", 3, compare(Compare::Le, &yes, &yes));
    rejects_instr(wrong, 4, Instr::Branch { condition: HEAD, otherwise: 7 });
    rejects_instr("only data types have constructors", 5, Instr::Construct { dst: HEAD, tag: 0, fields: vec![] });
    rejects_instr("a constructor is out of range", 5, Instr::Construct { dst: XS, tag: 2, fields: vec![] });
    rejects_instr("the number of operands", 5, Instr::Construct { dst: XS, tag: 1, fields: vec![int(1)] });
    rejects_instr(wrong, 5, Instr::Construct { dst: XS, tag: 1, fields: vec![int(1), int(1)] });
    rejects_instr("the callee's result", 6, Instr::TailCall { callee: FuncId(1), args: vec![xs.clone()] });
    rejects_instr("a function is out of range", 6, Instr::TailCall { callee: FuncId(2), args: vec![] });
    rejects_instr(wrong, 7, Instr::Call { dst: HEAD, callee: FuncId(0), args: vec![int(1)] });
    rejects_instr("a destination", 7, Instr::Call { dst: HEAD, callee: FuncId(1), args: vec![xs] });
    rejects_instr(wrong, 9, Instr::Return { src: yes });
}

#[test]
fn a_match_fits_its_type() {
    rejects("one arm a constructor", |it| drop(arms(it).pop()));
    rejects("one entry a field", |it| arms(it)[0].fields.push(None));
    rejects("a destination has the wrong type", |it| arms(it)[1].fields.reverse());
    rejects("stands twice", |it| arms(it)[1].fields[1] = Some(HEAD));
}

#[test]
fn control_goes_forward_and_reaches_everything() {
    rejects_instr("a jump does not go forward", 2, Instr::Jump { target: 2 });
    rejects_instr("a jump does not go forward", 4, Instr::Branch { condition: SMALL, otherwise: 0 });
    rejects("a jump does not go forward", |it| arms(it)[0].target = 0);
    rejects_instr("control runs off the end", 2, Instr::Jump { target: 10 });
    rejects_instr("control runs off the end", 9, Instr::Move { dst: HEAD, src: int(0) });
    rejects("instruction 10: it is unreachable", |it| it.functions[0].code.push(Instr::Return { src: int(0) }));
}

#[test]
fn a_register_is_assigned_on_every_path_to_its_use() {
    rejects_instr("r1 may be unassigned", 1, Instr::Move { dst: HEAD, src: Operand::Reg(HEAD) });
    rejects("instruction 8: r1 may be unassigned", |it| it.functions[0].code[1] = Instr::Jump { target: 2 });
    rejects("instruction 5: r2 may be unassigned", |it| arms(it)[1].fields[1] = None);
}

#[test]
fn the_work_is_bounded() {
    rejects("too large", |it| {
        it.functions[1].registers.resize(1 << 16, Type::Int);
        it.functions[1].code.splice(..0, (1..=1 << 15).map(|target| Instr::Jump { target }));
    });
}

#[test]
fn verify_from_checks_just_what_was_appended() {
    let mut program = sound();
    program.functions[0].code.pop();
    program.types.push(data("Wrapper", Notation::Named, &[&[LIST]]));
    assert_eq!(program.verify_from(1, 1), Ok(()));
    assert!(program.verify_from(1, 0).is_err());
    program.types.push(data("Empty", Notation::Named, &[&[LIST, Type::Data(DataId(2))]]));
    assert!(program.verify_from(2, 1).is_err());
}
