//! Writes a program as source. The formatter lays it out afterwards.

use itertools::Itertools;
use specc_lang::Syntax;
use specc_program::{Level, constructed, numbered};
use specc_vm::{Arith, Int};

use super::{Node, Vocabulary};

/// A function's body, and the functions that it defines, each by name and text.
#[derive(Clone, Debug, Default)]
pub struct Source {
    pub body: String,
    pub helpers: Vec<(String, String)>,
}

type FreshName<'a> = &'a mut dyn FnMut() -> String;

struct Printer<'a> {
    vocabulary: &'a Vocabulary,
    nodes: std::slice::Iter<'a, Node>,
    fresh_name: FreshName<'a>,
    helpers: Vec<(String, String)>,
    /// The name of the function at hand, its arity, and the variables in scope.
    within: (String, usize, Vec<String>),
}

impl Vocabulary {
    /// The program as the body of a function with this name and these parameters. `fresh_name` names its helpers.
    pub fn print(&self, nodes: &[Node], name: &str, params: &[String], fresh_name: FreshName) -> Source {
        let within = (name.to_owned(), params.len(), params.to_vec());
        let mut printer = Printer { vocabulary: self, nodes: nodes.iter(), fresh_name, helpers: Vec::new(), within };
        Source { body: printer.expression().0, helpers: printer.helpers }
    }
}

impl Printer<'_> {
    fn expression(&mut self) -> (String, Level) {
        let program = &self.vocabulary.program;
        let atom = match *self.nodes.next().expect("the program is complete") {
            Node::Variable(index) => self.within.2[index].clone(),
            Node::Number(ref number) if *number < Int::ZERO => return (number.to_string(), Level::Product),
            Node::Number(ref number) => number.to_string(),
            Node::Truth(truth) => truth.to_string(),
            Node::Arith(op @ (Arith::Add | Arith::Sub)) => return self.infix(&format!(" {op} "), Level::Sum),
            Node::Arith(op) => return self.infix(&format!(" {op} "), Level::Product),
            Node::Compare(op) => return self.infix(&format!(" {op} "), Level::Comparison),
            Node::Construct(id, tag) => {
                let fields = self.expressions(program[id].constructors[tag as usize].fields.len());
                constructed(&program[id], tag, &fields)
            }
            Node::Call(f) => match self.vocabulary.functions.iter().find(|(known, _)| *known == f).map(|it| &it.1) {
                Some(Syntax::Equality) => return self.infix(" == ", Level::Comparison),
                Some(Syntax::Range) => return self.infix("..", Level::Range),
                Some(Syntax::Append) => return self.infix(" ++ ", Level::Append),
                Some(Syntax::Call(name)) => self.call(name, program[f].params().len()),
                _ => unreachable!("a vocabulary has only functions that source can call"),
            },
            Node::If(_) => {
                let parts = self.expressions(3);
                format!("if {} {{ {} }} else {{ {} }}", parts[0], parts[1], parts[2])
            }
            Node::Let => {
                let value = self.expression().0;
                let (names, body) = self.binding(1);
                format!("{{ let {} = {value}; {body} }}", names[0])
            }
            Node::Match(index, id, _) => {
                let arms = (0..).zip(&program[id].constructors).map(|(tag, constructor)| {
                    let (fields, value) = self.binding(constructor.fields.len());
                    format!("{} => {value}", constructed(&program[id], tag, &fields))
                });
                let arms = arms.collect_vec().join(", ");
                format!("match {} {{ {arms} }}", self.within.2[index])
            }
            Node::Define(ref shape) => {
                let (name, arity) = ((self.fresh_name)(), shape.params.len());
                let outer = std::mem::replace(&mut self.within, (name.clone(), arity, Vec::new()));
                let (names, body) = self.binding(arity);
                self.within = outer;
                let params =
                    names.iter().zip(&shape.params).map(|(name, &ty)| format!("{name}: {}", program.type_name(ty)));
                let heading = format!("{name}({}) -> {}", params.format(", "), program.type_name(shape.result));
                self.helpers.push((name.clone(), format!("fn {heading} {{ {body} }}\n")));
                self.call(&name, arity)
            }
            Node::Recur => self.call(&self.within.0.clone(), self.within.1),
        };
        (atom, Level::Atom)
    }

    fn expressions(&mut self, count: usize) -> Vec<String> {
        (0..count).map(|_| self.expression().0).collect()
    }

    fn call(&mut self, name: &str, arity: usize) -> String {
        format!("{name}({})", self.expressions(arity).join(", "))
    }

    fn infix(&mut self, symbol: &str, level: Level) -> (String, Level) {
        let [left, right] = [level >= Level::Sum, false].map(|chains| match self.expression() {
            (text, own) if own > level || (chains && own == level) => text,
            (text, _) => format!("({text})"),
        });
        (format!("{left}{symbol}{right}"), level)
    }

    /// The names of some new variables, and the next expression, which has them in scope.
    fn binding(&mut self, count: usize) -> (Vec<String>, String) {
        let outer = self.within.2.len();
        for letter in ('a'..='z').cycle().skip(outer).take(count) {
            let is_taken =
                |name: &str| self.vocabulary.module.defines(name) || self.within.2.iter().any(|it| it == name);
            self.within.2.push(numbered(&letter.to_string(), is_taken));
        }
        let body = self.expression().0;
        (self.within.2.split_off(outer), body)
    }
}
