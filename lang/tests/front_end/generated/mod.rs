//! Holds the compiler against a direct evaluator, on random programs with loops, jumps and updates.

mod evaluate;
mod generate;
mod source;

use specc_vm::{Arith, Int};

use super::*;

const RECORD: &str = "type Item = Item(size: Int, marks: List<Int>)";

#[derive(Clone, Copy, PartialEq)]
enum Type {
    Int,
    /// `List<Int>`
    Row,
    /// `List<List<Int>>`
    Grid,
    Item,
    /// `(Int, Item)`
    Pair,
}

/// A list, a record and a tuple are all their parts. The derived order is the language's.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Value {
    Int(Int),
    Parts(Vec<Value>),
}

enum Expr {
    Number(i64),
    Variable(usize),
    Arith(Arith, Box<Expr>, Box<Expr>),
    Build(Type, Vec<Expr>),
    Part(Box<Expr>, Step),
    Slice(Box<Expr>, Box<Expr>, Box<Expr>),
    Append(Box<Expr>, Box<Expr>),
    If(Box<Test>, Box<Expr>, Box<Expr>),
    Block(Vec<Statement>, Box<Expr>),
}

enum Step {
    Field(Type, usize),
    /// With the type of the element.
    Index(Box<Expr>, Type),
}

struct Test(Expr, &'static str, Expr);

struct Place(usize, Vec<Step>);

enum Statement {
    Let {
        variable: usize,
        is_mutable: bool,
        ty: Type,
        value: Expr,
    },
    Assign(Place, Option<Arith>, Expr),
    AssignBoth([Place; 2], [Expr; 2]),
    If(Test, Vec<Statement>, Vec<Statement>),
    /// On a row, with the variables of its head and its tail.
    Match(Expr, Vec<Statement>, [usize; 2], Vec<Statement>),
    Count(usize, Expr, Vec<Statement>),
    Each(usize, Expr, Vec<Statement>),
    While(Option<Test>, Vec<Statement>),
    Break,
    Continue,
    Return(Expr),
}

#[test]
fn compiled_loops_and_updates_agree_with_a_direct_evaluator() {
    for seed in 0..400 {
        let body = generate::body(seed);
        let text = format!("{RECORD}\nfn f(v0: Int, v1: List<Int>) -> List<List<Int>> {body}");
        let Compiled { program, entries, .. } = compile(&parse(&text), &["f"]);
        assert_eq!(compile(&parse(&specc_lang::format(&text).unwrap()), &["f"]).program, program, "{text}");
        for (number, row) in [(0, &[][..]), (2, &[3, 1, 2]), (-1, &[0, 5, 5, -2])] {
            let args = [Value::Int(number.into()), Value::Parts(row.iter().map(|&it| Value::Int(it.into())).collect())];
            let (result, _) = reference::run(&program, entries[0], &args.each_ref().map(as_list), LIMITS).unwrap();
            assert_eq!(result, as_list(&evaluate::call(&body, args)), "seed {seed} on {number}, {row:?}: {text}");
        }
    }
}

fn as_list(value: &Value) -> specc_vm::Value {
    match value {
        Value::Int(int) => int.clone().into(),
        Value::Parts(parts) => specc_vm::Value::list(parts.iter().map(as_list)),
    }
}
