//! Makes equal code one function, so that a lemma about it serves all its copies.

use itertools::Itertools;
use rustc_hash::FxHashSet;
use specc_lang::{Compiled, Module};
use specc_logic::{Result, Stop, words};
use specc_vm::{FuncId, Instr, Program, Type};

use crate::numbered;

pub fn uncompiled(diagnostics: specc_lang::Diagnostics) -> Stop {
    Stop::Fault(format!("derived source does not compile: {diagnostics}"))
}

pub(super) fn compile(module: &Module, names: &[&str]) -> Result<Compiled> {
    module.compile(names).map_err(uncompiled)
}

/// Whether the two functions could stand in for each other, in source as well as on the machine.
fn interchangeable(ours: &Program, f: FuncId, theirs: &Program, g: FuncId) -> bool {
    let (a, b) = (&ours[f], &theirs[g]);
    let same_type = |(&x, &y)| ours.type_name(x).to_string() == theirs.type_name(y).to_string();
    !a.is_opaque()
        && (a.code.len(), a.registers.len()) == (b.code.len(), b.registers.len())
        && a.code.iter().zip(&b.code).all(|(x, y)| std::mem::discriminant(x) == std::mem::discriminant(y))
        && a.params().iter().chain([&a.result]).zip(b.params().iter().chain([&b.result])).all(same_type)
        && ours.same_code(f, theirs, g)
        // Code alone does not tell one opaque function from another.
        && opaque_names(ours, f) == opaque_names(theirs, g)
}

fn opaque_names(program: &Program, f: FuncId) -> Vec<String> {
    let reached = program.extract(&[f], &[]).0.functions;
    reached.into_iter().filter(|function| function.is_opaque()).map(|function| function.name).collect()
}

fn ids(program: &Program) -> impl Iterator<Item = FuncId> + use<> {
    (0..program.functions.len() as u32).map(FuncId)
}

/// Importing takes opaque functions of one name for one, and instances at two types that are spelled alike have one name.
fn tell_opaque_apart(program: &mut Program) {
    let mut names = FxHashSet::default();
    for function in program.functions.iter_mut().filter(|function| function.is_opaque()) {
        while !names.insert(function.name.clone()) {
            function.name.push('\'');
        }
    }
}

/// Redirects every call to the first copy of its callee, and names each function after its copy in `known`, which
/// importing then reuses. Returns the first copy of each function.
pub(super) fn merge_copies(program: &mut Program, known: &Program) -> Vec<FuncId> {
    tell_opaque_apart(program);
    let first_copy = |g| ids(program).find(|&f| f == g || interchangeable(program, f, program, g)).unwrap_or(g);
    let firsts: Vec<FuncId> = ids(program).map(first_copy).collect();
    for function in &mut program.functions {
        let callees = function.code.iter_mut().filter_map(|instr| match instr {
            Instr::Call { callee, .. } | Instr::TailCall { callee, .. } => Some(callee),
            _ => None,
        });
        callees.chain(&mut function.requires).for_each(|callee| *callee = firsts[callee.0 as usize]);
    }
    for g in ids(program) {
        if let Some(f) = ids(known).find(|&f| interchangeable(known, f, program, g)) {
            program.functions[g.0 as usize].name = known[f].name.clone();
        }
    }
    firsts
}

/// Gives the prelude's types in a program the names that they have in a module, whose own types may hide them.
/// Importing tells types apart by their names.
pub(super) fn respell_types(program: &mut Program, module: &Module) -> Result<()> {
    let qualified = |word: String| {
        let is_declared = word.starts_with(char::is_alphabetic) && word != "Int" && word != "Bool";
        if is_declared { format!("prelude::{word}") } else { word }
    };
    let spelling = |name: &str| words(&name.replace("prelude::", "")).into_iter().map(qualified).join("");
    let params = program.types.iter().map(|data| format!("_: {}", spelling(&data.name))).join(", ");
    let name = numbered("types", |name| module.defines(name));
    let text = format!("fn {name}({params}) -> Int {{ 0 }}");
    let spelled = compile(&module.extended(&text).map_err(uncompiled)?, &[&name])?;
    for (data, &ty) in program.types.iter_mut().zip(spelled.program[spelled.entries[0]].params()) {
        let Type::Data(id) = ty else { unreachable!("it is the same type") };
        data.name.clone_from(&spelled.program[id].name);
        let constructors = data.constructors.iter_mut().zip(&spelled.program[id].constructors);
        constructors.for_each(|(ours, theirs)| ours.name.clone_from(&theirs.name));
    }
    Ok(())
}
