//! Writes a generated program as source.

use std::fmt::{Display, Formatter, Result};

use super::{Arith, Expr, Place, Statement, Step, Test, Type};

fn sign(op: Arith) -> char {
    match op {
        Arith::Add => '+',
        Arith::Sub => '-',
        Arith::Mul => '*',
        Arith::Div => '/',
        Arith::Rem => '%',
    }
}

fn joined(parts: &[impl Display], separator: &str) -> String {
    parts.iter().map(ToString::to_string).collect::<Vec<_>>().join(separator)
}

fn block(statements: &[Statement]) -> String {
    format!("{{\n{}\n}}", joined(statements, "\n"))
}

impl Display for Type {
    fn fmt(&self, f: &mut Formatter) -> Result {
        f.write_str(["Int", "List<Int>", "List<List<Int>>", "Item", "(Int, Item)"][*self as usize])
    }
}

impl Display for Expr {
    fn fmt(&self, f: &mut Formatter) -> Result {
        match self {
            Expr::Number(number) => write!(f, "{number}"),
            Expr::Variable(variable) => write!(f, "v{variable}"),
            Expr::Arith(op, left, right) => write!(f, "({left} {} {right})", sign(*op)),
            Expr::Build(Type::Item, parts) => write!(f, "Item(marks: {}, size: {})", parts[1], parts[0]),
            Expr::Build(Type::Pair, parts) => write!(f, "({})", joined(parts, ", ")),
            Expr::Build(_, parts) => write!(f, "[{}]", joined(parts, ", ")),
            Expr::Part(whole, step) => write!(f, "({whole}){step}"),
            Expr::Slice(list, start, end) => write!(f, "({list})[{start}..{end}]"),
            Expr::Append(front, back) => write!(f, "({front} ++ {back})"),
            Expr::If(test, yes, no) => write!(f, "if {test} {{ {yes} }} else {{ {no} }}"),
            Expr::Block(statements, value) => write!(f, "{{\n{}\n{value} }}", joined(statements, "\n")),
        }
    }
}

impl Display for Step {
    fn fmt(&self, f: &mut Formatter) -> Result {
        match self {
            Step::Field(Type::Item, place) => f.write_str([".size", ".marks"][*place]),
            Step::Field(_, place) => write!(f, ".{place}"),
            Step::Index(index, _) => write!(f, "[{index}]"),
        }
    }
}

impl Display for Test {
    fn fmt(&self, f: &mut Formatter) -> Result {
        write!(f, "{} {} {}", self.0, self.1, self.2)
    }
}

impl Display for Place {
    fn fmt(&self, f: &mut Formatter) -> Result {
        write!(f, "v{}{}", self.0, joined(&self.1, ""))
    }
}

impl Display for Statement {
    fn fmt(&self, f: &mut Formatter) -> Result {
        match self {
            Statement::Let { variable, is_mutable, ty, value } => {
                write!(f, "let {}v{variable}: {ty} = {value};", if *is_mutable { "mut " } else { "" })
            }
            Statement::Assign(place, op, value) => write!(f, "{place} {}= {value};", op.map_or(' ', sign)),
            Statement::AssignBoth(places, values) => {
                write!(f, "({}) = ({});", joined(places, ", "), joined(values, ", "))
            }
            Statement::If(test, yes, no) if no.is_empty() => write!(f, "if {test} {}", block(yes)),
            Statement::If(test, yes, no) => write!(f, "if {test} {} else {}", block(yes), block(no)),
            Statement::Match(row, empty, [head, tail], other) => {
                write!(f, "match {row} {{ [] => {} [v{head}, ..v{tail}] => {} }}", block(empty), block(other))
            }
            Statement::Count(variable, end, body) => write!(f, "for v{variable} in 0..{end} {}", block(body)),
            Statement::Each(variable, row, body) => write!(f, "for v{variable} in {row} {}", block(body)),
            Statement::While(Some(test), body) => write!(f, "while {test} {}", block(body)),
            Statement::While(None, body) => write!(f, "while true {}", block(body)),
            Statement::Break => f.write_str("break;"),
            Statement::Continue => f.write_str("continue;"),
            Statement::Return(value) => write!(f, "return {value};"),
        }
    }
}
