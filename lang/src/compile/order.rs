//! Generates `prelude::compare`, one function for each type: by constructor, and then field by field.
//!
//! It tells all three outcomes apart, so that no part of a value is walked twice.

use std::cmp::Ordering;

use specc_vm::{Compare, FuncId, Operand, Reg, Type};

use super::emit::{Destination, Outcome};
use super::graph::Graph;
use super::{Compiler, Result};

fn sign(ordering: Ordering) -> Operand {
    Operand::Int((ordering as i8).into())
}

impl Compiler<'_> {
    /// `left < right` or `left <= right`.
    pub fn precedes(&mut self, graph: &mut Graph, op: Compare, left: Operand, right: Operand) -> Result<Outcome> {
        let ty = graph.type_of(&left);
        if ty == Type::Int {
            return Ok(Outcome::Compare(op, left, right));
        }
        let order = graph.settle(Outcome::Call(self.builtin("compare", vec![ty])?, vec![left, right]), Type::Int);
        Ok(Outcome::Compare(op, order, sign(Ordering::Equal)))
    }

    pub fn order_code(&mut self, id: FuncId, ty: Type) -> Result<Graph> {
        let (mut graph, constructors) = (self.graph_for(id), self.constructors_of(ty).to_vec());
        if constructors.is_empty() {
            return self.compare_fields(&mut graph, vec![(Reg(0), Reg(1))]).map(|()| graph);
        }
        let (before, after) = (graph.block(), graph.block());
        for (same, fields) in graph.match_both(&constructors, |order| if order.is_lt() { before } else { after }) {
            graph.enter(same);
            self.compare_fields(&mut graph, fields)?;
        }
        for (block, ordering) in [(before, Ordering::Less), (after, Ordering::Greater)] {
            graph.enter(block);
            graph.deliver(Outcome::Ready(sign(ordering)), Type::Int, Destination::Return);
        }
        Ok(graph)
    }

    /// Returns the order of the first pair that differs. The last is compared in tail position.
    fn compare_fields(&mut self, graph: &mut Graph, pairs: Vec<(Reg, Reg)>) -> Result<()> {
        let mut last = Outcome::Ready(sign(Ordering::Equal));
        for (left, right) in pairs {
            if let Outcome::Call(..) = last {
                let order = graph.settle(last, Type::Int);
                let differ = Outcome::Compare(Compare::Ne, order.clone(), sign(Ordering::Equal));
                graph.return_if(differ, Outcome::Ready(order), Type::Int);
            }
            let (left, right) = (Operand::Reg(left), Operand::Reg(right));
            last = match graph.type_of(&left) {
                ty @ (Type::Int | Type::Bool) => {
                    let (differ, same) = (graph.block(), graph.block());
                    let test = Outcome::Compare(Compare::Eq, left.clone(), right.clone());
                    graph.deliver(test, Type::Bool, Destination::Branch { yes: same, no: differ });
                    graph.enter(differ);
                    let less = if ty == Type::Int {
                        Outcome::Compare(Compare::Lt, left, right)
                    } else {
                        Outcome::Ready(right)
                    };
                    graph.return_if(less, Outcome::Ready(sign(Ordering::Less)), Type::Int);
                    graph.deliver(Outcome::Ready(sign(Ordering::Greater)), Type::Int, Destination::Return);
                    graph.enter(same);
                    Outcome::Ready(sign(Ordering::Equal))
                }
                ty => Outcome::Call(self.builtin("compare", vec![ty])?, vec![left, right]),
            };
        }
        graph.deliver(last, Type::Int, Destination::Return);
        Ok(())
    }
}
