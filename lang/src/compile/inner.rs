//! Generates the functions that stand inside others: lambdas, loops, and the `for`s of comprehensions.

use specc_vm::{Arith, Compare, FuncId, Operand, Type};

use super::Result;
use super::emit::{Destination, Emitter, Outcome};
use super::graph::{BlockId, Exit};
use super::statement::Exits;
use crate::tree::{Clause, Filter, Inner, InnerKind, Loop, Repeat, Walk, Yield};
use crate::types::{CONS, NIL};

/// A function that calls itself with its own parameters, as they then stand.
struct Cursor {
    id: FuncId,
    params: Vec<Operand>,
    advance: Advance,
}

/// What the first parameter becomes.
enum Advance {
    Rest(Operand),
    Count,
    Stay,
}

impl<'m> Emitter<'_, 'm> {
    pub fn inner(&mut self, id: FuncId, inner: &'m Inner, params: Vec<Operand>) -> Result<()> {
        let cursor = Cursor { id, params, advance: Advance::Stay };
        match &inner.kind {
            InnerKind::Lambda { params: patterns, body } => {
                for ((_, pattern), value) in patterns.iter().zip(cursor.params) {
                    self.destructure(pattern, value)?;
                }
                self.emit(body, Destination::Return)
            }
            InnerKind::Clause(clause) => self.for_clause(clause, cursor),
            InnerKind::Loop(each) => self.turn(each, cursor),
        }
    }

    fn for_clause(&mut self, clause: &Clause, mut cursor: Cursor) -> Result<()> {
        let result = self.compiler.program[cursor.id].result;
        let (done, more, skip) = (self.graph.block(), self.graph.block(), self.graph.block());
        let item = self.next_item(&clause.walk, &mut cursor, more, done);

        self.graph.enter(done);
        self.graph.deliver(Outcome::Construct(NIL, Vec::new()), result, Destination::Return);

        let mut reached = self.graph.enter(more);
        self.destructure(&clause.walk.pattern, item)?;
        for filter in &clause.filters {
            match filter {
                _ if !reached => {}
                Filter::If(condition) => {
                    let kept = self.graph.block();
                    self.emit(condition, Destination::Branch { yes: kept, no: skip })?;
                    reached = self.graph.enter(kept);
                }
                Filter::Let(pattern, value) => self.binding(pattern, value)?,
            }
        }
        if reached {
            let (Yield::Element(front) | Yield::Elements(front)) = &clause.yields;
            let front = self.operand(front)?;
            let others = self.again(&cursor);
            let parts = vec![front, self.graph.settle(others, result)];
            let joined = match clause.yields {
                Yield::Element(_) => Outcome::Construct(CONS, parts),
                Yield::Elements(_) => {
                    let element = self.element_type(result);
                    Outcome::Call(self.compiler.builtin("append", vec![element])?, parts)
                }
            };
            self.graph.deliver(joined, result, Destination::Return);
        }
        if self.graph.enter(skip) {
            let others = self.again(&cursor);
            self.graph.deliver(others, result, Destination::Return);
        }
        Ok(())
    }

    /// The variables that a loop assigns are parameters of its function, and are overwritten where they are.
    fn turn(&mut self, each: &'m Loop, mut cursor: Cursor) -> Result<()> {
        let result = self.compiler.program[cursor.id].result;
        let (finish, more, next_turn) = (self.graph.block(), self.graph.block(), self.graph.block());
        let exits = Exits { each, next_turn, finish, result };
        self.exits = Some(exits);
        self.overwritten = each.assigned.iter().map(|&local| self.register_of(local)).collect();
        match &each.repeat {
            Repeat::For(walk) => {
                let item = self.next_item(walk, &mut cursor, more, finish);
                self.graph.enter(more);
                self.destructure(&walk.pattern, item)?;
            }
            Repeat::While(condition) => {
                self.emit(condition, Destination::Branch { yes: more, no: finish })?;
                self.graph.enter(more);
            }
            Repeat::Always => {}
        }
        self.statements(&each.body)?;
        self.graph.exit(Exit::Goto(next_turn));

        self.graph.enter(next_turn);
        let again = self.again(&cursor);
        self.graph.deliver(again, result, Destination::Return);
        if self.graph.enter(finish) {
            self.leave_loop(exits, None);
        }
        Ok(())
    }

    /// Goes to `more` if the list that is left, or the range, has an item. Gives that item.
    fn next_item(&mut self, walk: &Walk, cursor: &mut Cursor, more: BlockId, done: BlockId) -> Operand {
        match cursor.params[0] {
            Operand::Reg(src) if walk.list.is_some() => {
                let list = self.graph.type_of(&cursor.params[0]);
                let (item, rest) = (self.graph.register(self.element_type(list)), self.graph.register(list));
                self.graph
                    .exit(Exit::Match { src, arms: vec![(Vec::new(), done), (vec![Some(item), Some(rest)], more)] });
                cursor.advance = Advance::Rest(Operand::Reg(rest));
                Operand::Reg(item)
            }
            _ => {
                let in_range = Outcome::Compare(Compare::Lt, cursor.params[0].clone(), cursor.params[1].clone());
                self.graph.deliver(in_range, Type::Bool, Destination::Branch { yes: more, no: done });
                cursor.advance = Advance::Count;
                cursor.params[0].clone()
            }
        }
    }

    fn again(&mut self, Cursor { id, params, advance }: &Cursor) -> Outcome {
        let mut args = params.clone();
        match advance {
            Advance::Rest(rest) => args[0] = rest.clone(),
            Advance::Count => {
                let next = Outcome::Arith(Arith::Add, params[0].clone(), Operand::Int(1.into()));
                args[0] = self.graph.settle(next, Type::Int);
            }
            Advance::Stay => {}
        }
        Outcome::Call(*id, args)
    }

    pub fn element_type(&self, list: Type) -> Type {
        self.compiler.constructors_of(list)[CONS as usize].fields[0]
    }
}
