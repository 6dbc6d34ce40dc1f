//! Generates the code of statements.
//!
//! A mutable variable has one register, which each assignment overwrites, so branches join without a move. Code that
//! follows a jump goes to a block that nothing leads to.

use specc_vm::{Operand, Reg, Type};

use super::Result;
use super::emit::{Destination, Emitter, Outcome};
use super::graph::{BlockId, Exit};
use crate::tree::{Callee, Expr, InnerId, InnerKind, Loop, Repeat, Statement};
use crate::types::{NONE, SOME};

/// The loop whose function is being generated.
#[derive(Clone, Copy)]
pub struct Exits<'m> {
    pub each: &'m Loop,
    pub next_turn: BlockId,
    pub finish: BlockId,
    pub result: Type,
}

impl Emitter<'_, '_> {
    pub fn statements(&mut self, statements: &[Statement]) -> Result<()> {
        statements.iter().try_for_each(|statement| self.statement(statement))
    }

    fn statement(&mut self, statement: &Statement) -> Result<()> {
        if let Statement::Let(pattern, value) = statement {
            return self.binding(pattern, value);
        }
        let next = self.graph.block();
        let then_next = |emitter: &mut Self, statements: &Vec<Statement>| {
            emitter.statements(statements).map(|()| emitter.graph.exit(Exit::Goto(next)))
        };
        match statement {
            Statement::Let(..) => unreachable!("it needs no block"),
            Statement::Assign(local, value) => self.emit(value, Destination::Store(self.register_of(*local), next))?,
            Statement::If(condition, then, otherwise) => {
                let (yes, no) = (self.graph.block(), self.graph.block());
                self.emit(condition, Destination::Branch { yes, no })?;
                for (block, statements) in [(yes, then), (no, otherwise)] {
                    if self.graph.enter(block) {
                        then_next(self, statements)?;
                    }
                }
            }
            Statement::Match(subject, decision, arms) => self.matching(subject, decision, arms, then_next)?,
            Statement::Loop(id, args) => self.run_loop(*id, args, next)?,
            Statement::Break => self.graph.exit(Exit::Goto(self.exits.expect("it is in a loop").finish)),
            Statement::Continue => self.graph.exit(Exit::Goto(self.exits.expect("it is in a loop").next_turn)),
            Statement::Return(value) if self.exits.is_none_or(|exits| !exits.each.finishes) => {
                self.emit(value, Destination::Return)?;
            }
            Statement::Return(value) => {
                let (value, ty) = (self.operand(value)?, self.lower(&value.ty)?);
                self.give_back(Outcome::Ready(value), ty);
            }
        }
        self.graph.enter(next);
        Ok(())
    }

    /// Calls the function of a loop, and takes its result apart.
    fn run_loop(&mut self, id: InnerId, args: &[Expr], next: BlockId) -> Result<()> {
        let inner = &self.body.inner[id.0];
        let InnerKind::Loop(each) = &inner.kind else { unreachable!("it is a loop") };
        let (call, result) = (self.call(&Callee::Inner(id), args, &[])?, self.lower(&inner.result)?);
        let condition = if let Repeat::While(condition) = &each.repeat { Some(condition) } else { None };
        self.probe_call(args.iter().chain(condition).find_map(|it| it.span))?;
        if !each.finishes {
            self.give_back(call, result);
            return Ok(());
        }
        let option = each.returned.as_ref().map(|_| self.graph.register(self.option_in(each, result)));
        let parts: Vec<_> = option.into_iter().chain(each.kept.iter().map(|&local| self.register_of(local))).collect();
        let unpacked = self.graph.block();
        if let [only] = parts[..] {
            self.graph.deliver(call, result, Destination::Store(only, unpacked));
        } else {
            let src = self.graph.in_register(call, result);
            let arms = vec![(parts.iter().copied().map(Some).collect(), unpacked)];
            self.graph.exit(if parts.is_empty() { Exit::Goto(unpacked) } else { Exit::Match { src, arms } });
        }
        self.graph.enter(unpacked);
        let Some((src, returned)) = option.zip(each.returned.as_ref()) else {
            self.graph.exit(Exit::Goto(next));
            return Ok(());
        };
        let ty = self.lower(returned)?;
        let (value, returns) = (self.graph.register(ty), self.graph.block());
        self.graph.exit(Exit::Match { src, arms: vec![(Vec::new(), next), (vec![Some(value)], returns)] });
        self.graph.enter(returns);
        self.give_back(Outcome::Ready(Operand::Reg(value)), ty);
        Ok(())
    }

    /// What `return` does.
    fn give_back(&mut self, value: Outcome, ty: Type) {
        match self.exits.filter(|exits| exits.each.finishes) {
            Some(exits) => {
                let value = self.graph.settle(value, ty);
                self.leave_loop(exits, Some(value));
            }
            None => self.graph.deliver(value, ty, Destination::Return),
        }
    }

    /// Returns from the function of a loop that can finish.
    pub fn leave_loop(&mut self, Exits { each, result, .. }: Exits, returned: Option<Operand>) {
        let option = each.returned.as_ref().map(|_| {
            let option = Outcome::Construct(if returned.is_some() { SOME } else { NONE }, Vec::from_iter(returned));
            self.graph.in_register(option, self.option_in(each, result))
        });
        let parts: Vec<Reg> =
            option.into_iter().chain(each.kept.iter().map(|&local| self.register_of(local))).collect();
        let outcome = match parts[..] {
            [] => Outcome::Ready(Operand::Bool(true)),
            [only] => Outcome::Ready(Operand::Reg(only)),
            _ => Outcome::Construct(0, parts.into_iter().map(Operand::Reg).collect()),
        };
        self.graph.deliver(outcome, result, Destination::Return);
    }

    /// The type of the part of a loop's result that tells whether it returned.
    fn option_in(&self, each: &Loop, result: Type) -> Type {
        if each.kept.is_empty() { result } else { self.compiler.constructors_of(result)[0].fields[0] }
    }
}
