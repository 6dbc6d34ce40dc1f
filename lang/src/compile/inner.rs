//! Generates the functions that stand inside others: lambdas, and the loops of comprehensions.

use specc_vm::{Arith, Compare, FuncId, Operand, Type};

use super::Result;
use super::emit::{Destination, Emitter, Outcome};
use super::graph::Exit;
use crate::tree::{Inner, InnerKind, Loop, Yield};
use crate::types::{CONS, NIL};

impl Emitter<'_, '_> {
    pub fn inner(&mut self, id: FuncId, inner: &Inner, params: Vec<Operand>) -> Result<()> {
        match &inner.kind {
            InnerKind::Lambda { params: patterns, body } => {
                for ((_, pattern), value) in patterns.iter().zip(params) {
                    self.destructure(pattern, value)?;
                }
                self.emit(body, Destination::Return)
            }
            InnerKind::Loop(clause) => self.for_clause(id, clause, params),
        }
    }

    /// The first parameter is the list that is left or the counter, and is the only one that changes.
    fn for_clause(&mut self, id: FuncId, clause: &Loop, params: Vec<Operand>) -> Result<()> {
        let result = self.compiler.program[id].result;
        let (done, more, skip) = (self.graph.block(), self.graph.block(), self.graph.block());
        let (item, rest) = match params[0] {
            Operand::Reg(src) if clause.list.is_some() => {
                let list = self.graph.type_of(&params[0]);
                let (item, rest) = (self.graph.register(self.element_type(list)), self.graph.register(list));
                self.graph
                    .exit(Exit::Match { src, arms: vec![(Vec::new(), done), (vec![Some(item), Some(rest)], more)] });
                (Operand::Reg(item), Some(Operand::Reg(rest)))
            }
            _ => {
                let in_range = Outcome::Compare(Compare::Lt, params[0].clone(), params[1].clone());
                self.graph.deliver(in_range, Type::Bool, Destination::Branch { yes: more, no: done });
                (params[0].clone(), None)
            }
        };
        let again = |emitter: &mut Self| {
            let step = Outcome::Arith(Arith::Add, params[0].clone(), Operand::Int(1.into()));
            let next = emitter.graph.settle(rest.clone().map_or(step, Outcome::Ready), Type::Int);
            Outcome::Call(id, [&[next], &params[1..]].concat())
        };

        self.graph.enter(done);
        self.graph.deliver(Outcome::Construct(NIL, Vec::new()), result, Destination::Return);

        let mut reached = self.graph.enter(more);
        self.destructure(&clause.pattern, item)?;
        for filter in &clause.filters {
            if reached {
                let kept = self.graph.block();
                self.emit(filter, Destination::Branch { yes: kept, no: skip })?;
                reached = self.graph.enter(kept);
            }
        }
        if reached {
            let (Yield::Element(front) | Yield::Elements(front)) = &clause.yields;
            let front = self.operand(front)?;
            let others = again(self);
            let parts = vec![front, self.graph.settle(others, result)];
            let joined = match clause.yields {
                Yield::Element(_) => Outcome::Construct(CONS, parts),
                Yield::Elements(_) => Outcome::Call(self.builtin("append", vec![self.element_type(result)])?, parts),
            };
            self.graph.deliver(joined, result, Destination::Return);
        }
        if self.graph.enter(skip) {
            let others = again(self);
            self.graph.deliver(others, result, Destination::Return);
        }
        Ok(())
    }

    fn element_type(&self, list: Type) -> Type {
        self.compiler.constructors_of(list)[CONS as usize].fields[0]
    }
}
