//! Generates the code of expressions. Each is told where its value goes, which spares moves and jumps.

use rustc_hash::{FxHashMap, FxHashSet};
use specc_vm::{Arith, Compare, FuncId, Instr, Operand, Reg, Tag, Type};

use super::data::Substitution;
use super::graph::{BlockId, Exit, Graph};
use super::instance::{self, Instance, Part, Passed};
use super::statement::Exits;
use super::{Compiler, Result};
use crate::fold;
use crate::syntax::ast::Comparison;
use crate::tree::{Body, Callee, Expr, ExprKind, LocalId};
use crate::types::{CONS, Holds, NIL, Ty};

#[derive(Clone, Copy)]
pub enum Destination {
    Return,
    /// Into a register, and on to a block.
    Store(Reg, BlockId),
    Branch {
        yes: BlockId,
        no: BlockId,
    },
}

/// The last instruction of an expression, which still lacks its destination.
pub enum Outcome {
    Ready(Operand),
    Arith(Arith, Operand, Operand),
    Compare(Compare, Operand, Operand),
    Construct(Tag, Vec<Operand>),
    Call(FuncId, Vec<Operand>),
}

#[derive(Clone)]
struct Closure {
    callee: FuncId,
    captures: Vec<Operand>,
}

#[derive(Clone)]
enum Binding {
    Value(Operand),
    Function(Closure),
}

pub struct Emitter<'a, 'm> {
    pub compiler: &'a mut Compiler<'m>,
    pub graph: Graph,
    pub instance: &'a Instance,
    pub body: &'m Body,
    bindings: FxHashMap<LocalId, Binding>,
    /// The registers of the variables that may be assigned.
    pub overwritten: FxHashSet<Reg>,
    pub exits: Option<Exits<'m>>,
}

impl Compiler<'_> {
    pub fn instance_code(&mut self, id: FuncId, instance: &Instance) -> Result<Graph> {
        let (def, body) = (&self.view.defs[instance.function], &*self.view.defs.bodies[instance.function.0]);
        let mut params: Vec<_> = (0..self.program[id].arity).map(|index| Operand::Reg(Reg(index))).collect();
        let all_params = params.clone();

        // The inputs are the last parameters, so they are peeled off from the end.
        let mut bindings = FxHashMap::default();
        let mut functions = instance.functions.clone();
        for local in instance::inputs(body, def.params.len(), instance.part).into_iter().rev() {
            let binding = match body.locals[local.0].holds {
                Holds::Value(_) => params.pop().map(Binding::Value),
                Holds::Function(_) => functions.pop().map(|Passed { callee, captures }| {
                    Binding::Function(Closure { callee, captures: params.split_off(params.len() - captures) })
                }),
            };
            bindings.insert(local, binding.expect("the heading has a parameter for it"));
        }

        let (graph, overwritten) = (self.graph_for(id), FxHashSet::default());
        let mut emitter = Emitter { graph, compiler: self, instance, body, bindings, overwritten, exits: None };
        let value = match instance.part {
            Part::Inner(inner) => return emitter.inner(id, &body.inner[inner.0], all_params).map(|()| emitter.graph),
            Part::Requires => &body.requires,
            Part::Decreases => &body.decreases,
            Part::Whole | Part::Parameter(_) => &body.value,
        };
        emitter.emit(value.as_ref().expect("only what has code is generated"), Destination::Return)?;
        Ok(emitter.graph)
    }
}

impl Graph {
    pub fn deliver(&mut self, outcome: Outcome, ty: Type, destination: Destination) {
        match (destination, outcome) {
            (Destination::Return, Outcome::Call(callee, args)) => {
                self.exit(Exit::Leave(Instr::TailCall { callee, args }))
            }
            (Destination::Return, outcome) => {
                let src = self.settle(outcome, ty);
                self.exit(Exit::Leave(Instr::Return { src }));
            }
            (Destination::Store(dst, next), outcome) => {
                self.store(outcome, dst);
                self.exit(Exit::Goto(next));
            }
            (Destination::Branch { yes, no }, outcome) => {
                let condition = self.settle(outcome, ty);
                self.branch(condition, yes, no);
            }
        }
    }

    pub fn settle(&mut self, outcome: Outcome, ty: Type) -> Operand {
        if let Outcome::Ready(operand) = outcome { operand } else { Operand::Reg(self.in_new_register(outcome, ty)) }
    }

    pub fn in_register(&mut self, outcome: Outcome, ty: Type) -> Reg {
        if let Outcome::Ready(Operand::Reg(reg)) = outcome { reg } else { self.in_new_register(outcome, ty) }
    }

    fn in_new_register(&mut self, outcome: Outcome, ty: Type) -> Reg {
        let dst = self.register(ty);
        self.store(outcome, dst);
        dst
    }

    fn store(&mut self, outcome: Outcome, dst: Reg) {
        self.push(match outcome {
            Outcome::Ready(src) => Instr::Move { dst, src },
            Outcome::Arith(op, left, right) => Instr::Arith { op, dst, left, right },
            Outcome::Compare(op, left, right) => Instr::Compare { op, dst, left, right },
            Outcome::Construct(tag, fields) => Instr::Construct { dst, tag, fields },
            Outcome::Call(callee, args) => Instr::Call { dst, callee, args },
        });
    }
}

impl Emitter<'_, '_> {
    pub fn lower(&mut self, ty: &Ty) -> Result<Type> {
        self.compiler.lower(ty, Substitution { params: &self.instance.types, inferred: &self.body.inferred })
    }

    /// Variables share a register only where neither can change.
    pub fn bind(&mut self, local: LocalId, mut value: Operand) {
        let is_mutable = self.body.mutable.contains(&local);
        let needs_copy = match value {
            Operand::Reg(reg) => {
                self.overwritten.contains(&reg) || is_mutable && self.graph.registers[reg.0 as usize].name.is_some()
            }
            _ => is_mutable,
        };
        if needs_copy {
            let ty = self.graph.type_of(&value);
            value = Operand::Reg(self.graph.in_new_register(Outcome::Ready(value), ty));
        }
        if let Operand::Reg(reg) = value {
            self.graph.registers[reg.0 as usize].name.get_or_insert_with(|| self.body.locals[local.0].name.clone());
            self.overwritten.extend(is_mutable.then_some(reg));
        }
        self.bindings.insert(local, Binding::Value(value));
    }

    pub fn register_of(&self, mutable: LocalId) -> Reg {
        let Binding::Value(Operand::Reg(reg)) = self.bindings[&mutable] else { unreachable!("it has a register") };
        reg
    }

    pub fn emit(&mut self, expr: &Expr, destination: Destination) -> Result<()> {
        match (&expr.kind, destination) {
            (ExprKind::If(condition, then, otherwise), _) => {
                let (yes, no) = (self.graph.block(), self.graph.block());
                self.emit(condition, Destination::Branch { yes, no })?;
                for (block, value) in [(yes, then), (no, otherwise)] {
                    if self.graph.enter(block) {
                        self.emit(value, destination)?;
                    }
                }
            }
            (ExprKind::Match(subject, decision, arms), _) => {
                self.matching(subject, decision, arms, |emitter, value| emitter.emit(value, destination))?;
            }
            (ExprKind::Block(statements, value), _) => {
                self.statements(statements)?;
                value.iter().try_for_each(|value| self.emit(value, destination))?;
            }
            (ExprKind::WithField(subject, selector, value), _) => {
                self.with_field(subject, selector, value, destination)?
            }
            (ExprKind::List(items, Some(rest)), _) if items.is_empty() => self.emit(rest, destination)?,
            (ExprKind::Not(operand), Destination::Branch { yes, no }) => {
                self.emit(operand, Destination::Branch { yes: no, no: yes })?;
            }
            (ExprKind::Compare(Comparison::NotEqual, left, right), Destination::Branch { yes, no })
                if matches!(self.lower(&left.ty)?, Type::Data(_)) =>
            {
                let equal = self.compare(Comparison::Equal, left, right)?;
                self.graph.deliver(equal, Type::Bool, Destination::Branch { yes: no, no: yes });
            }
            _ => {
                let (outcome, ty) = (self.outcome(expr)?, self.lower(&expr.ty)?);
                self.graph.deliver(outcome, ty, destination);
            }
        }
        Ok(())
    }

    pub fn operand(&mut self, expr: &Expr) -> Result<Operand> {
        let (outcome, ty) = (self.outcome(expr)?, self.lower(&expr.ty)?);
        Ok(self.graph.settle(outcome, ty))
    }

    fn operands(&mut self, exprs: &[Expr]) -> Result<Vec<Operand>> {
        let mut operands = Vec::with_capacity(exprs.len());
        for expr in exprs {
            operands.push(self.operand(expr)?);
        }
        Ok(operands)
    }

    fn outcome(&mut self, expr: &Expr) -> Result<Outcome> {
        let outcome = match &expr.kind {
            ExprKind::Int(int) => Outcome::Ready(Operand::Int(int.clone())),
            ExprKind::Bool(truth) => Outcome::Ready(Operand::Bool(*truth)),
            ExprKind::Local(local) => match &self.bindings[local] {
                Binding::Value(operand) => Outcome::Ready(operand.clone()),
                Binding::Function(_) => unreachable!("a function is no value"),
            },
            ExprKind::Call { callee, args, functions } => self.call(callee, args, functions)?,
            ExprKind::Construct(tag, fields) => Outcome::Construct(*tag, self.operands(fields)?),
            ExprKind::Tuple(parts) => Outcome::Construct(0, self.operands(parts)?),
            ExprKind::List(items, rest) => self.list(items, rest.as_deref(), &expr.ty)?,
            ExprKind::Arith(op, left, right) => {
                let (left, right) = (self.operand(left)?, self.operand(right)?);
                fold::arith(*op, &left, &right).map_or(Outcome::Arith(*op, left, right), Outcome::Ready)
            }
            ExprKind::Power(base, exponent) => {
                let (base, exponent) = (self.operand(base)?, self.operand(exponent)?);
                match fold::power(&base, &exponent) {
                    Some(power) => Outcome::Ready(power),
                    None => Outcome::Call(self.compiler.builtin("pow", Vec::new())?, vec![base, exponent]),
                }
            }
            ExprKind::Compare(comparison, left, right) => self.compare(*comparison, left, right)?,
            ExprKind::Not(operand) => negation(self.operand(operand)?),
            ExprKind::Field(subject, selector) => self.field(subject, selector)?,
            ExprKind::Index { list, index, span } => self.element(list, index, None, *span)?,
            ExprKind::WithElement { list, index, element, span } => self.element(list, index, Some(element), *span)?,
            ExprKind::Block(statements, Some(value)) => {
                self.statements(statements)?;
                self.outcome(value)?
            }
            ExprKind::If(..) | ExprKind::Match(..) | ExprKind::Block(_, None) | ExprKind::WithField(..) => {
                let ty = self.lower(&expr.ty)?;
                let (dst, join) = (self.graph.register(ty), self.graph.block());
                self.emit(expr, Destination::Store(dst, join))?;
                self.graph.enter(join);
                Outcome::Ready(Operand::Reg(dst))
            }
        };
        match (&outcome, &expr.kind) {
            (_, ExprKind::Block(..)) => {}
            // A `for` is where the list that it walks is.
            (_, ExprKind::Call { callee: Callee::Inner(_), args, .. }) => {
                self.probe_call(args.iter().find_map(|arg| arg.span))?
            }
            (Outcome::Call(..), _) => self.probe_call(expr.span)?,
            _ => {}
        }
        Ok(outcome)
    }

    fn compare(&mut self, comparison: Comparison, left: &Expr, right: &Expr) -> Result<Outcome> {
        let (left, right) = (self.operand(left)?, self.operand(right)?);
        if let Some(known) = fold::compare(comparison, &left, &right) {
            return Ok(Outcome::Ready(known));
        }
        let ty = self.graph.type_of(&left);
        Ok(match comparison {
            Comparison::Equal => self.compiler.equal(ty, left, right)?,
            Comparison::NotEqual if matches!(ty, Type::Data(_)) => {
                let equal = self.compiler.equal(ty, left, right)?;
                negation(self.graph.settle(equal, Type::Bool))
            }
            Comparison::NotEqual => Outcome::Compare(Compare::Ne, left, right),
            Comparison::Less => self.compiler.precedes(&mut self.graph, Compare::Lt, left, right)?,
            Comparison::LessEqual => self.compiler.precedes(&mut self.graph, Compare::Le, left, right)?,
            Comparison::Greater => self.compiler.precedes(&mut self.graph, Compare::Lt, right, left)?,
            Comparison::GreaterEqual => self.compiler.precedes(&mut self.graph, Compare::Le, right, left)?,
        })
    }

    /// The list grows from its end in one register, so a long one needs no large frame.
    fn list(&mut self, items: &[Expr], rest: Option<&Expr>, ty: &Ty) -> Result<Outcome> {
        let (items, ty) = (self.operands(items)?, self.lower(ty)?);
        let mut list = match rest {
            Some(rest) => Outcome::Ready(self.operand(rest)?),
            None => Outcome::Construct(NIL, Vec::new()),
        };
        let spine = self.graph.register(ty);
        for item in items.into_iter().rev() {
            let tail = match list {
                Outcome::Ready(tail) => tail,
                built => {
                    self.graph.store(built, spine);
                    Operand::Reg(spine)
                }
            };
            list = Outcome::Construct(CONS, vec![item, tail]);
        }
        Ok(list)
    }

    pub fn call(&mut self, callee: &Callee, args: &[Expr], functions: &[Callee]) -> Result<Outcome> {
        if let Callee::Declared(id, _) = callee
            && let Some(value) = self.compiler.view.defs.folded.get(id)
        {
            return Ok(Outcome::Ready(value.clone()));
        }
        let mut args = self.operands(args)?;
        let Closure { callee, captures } = self.closure(callee, functions)?;
        args.extend(captures);
        Ok(Outcome::Call(callee, args))
    }

    /// Specialises a callee on the functions that it is given or has captured.
    fn closure(&mut self, callee: &Callee, functions: &[Callee]) -> Result<Closure> {
        let (function, types, part, given) = match callee {
            Callee::Parameter(local) => match &self.bindings[local] {
                Binding::Function(closure) => return Ok(closure.clone()),
                Binding::Value(_) => unreachable!("a value is no function"),
            },
            Callee::Declared(id, types) => {
                let types = types.iter().map(|ty| self.lower(ty)).collect::<Result<_>>()?;
                let given = functions.iter().map(|function| self.closure(function, &[]).map(Binding::Function));
                (*id, types, Part::Whole, given.collect::<Result<Vec<_>>>()?)
            }
            Callee::Inner(inner) => {
                let given = self.body.inner[inner.0].captures.iter().map(|local| self.bindings[local].clone());
                (self.instance.function, self.instance.types.clone(), Part::Inner(*inner), given.collect())
            }
        };
        let (mut functions, mut captures) = (Vec::new(), Vec::new());
        for binding in given {
            match binding {
                Binding::Value(operand) => captures.push(operand),
                Binding::Function(closure) => {
                    functions.push(Passed { callee: closure.callee, captures: closure.captures.len() });
                    captures.extend(closure.captures);
                }
            }
        }
        Ok(Closure { callee: self.compiler.instance(Instance { function, types, part, functions })?, captures })
    }
}

fn negation(truth: Operand) -> Outcome {
    match truth {
        Operand::Bool(known) => Outcome::Ready(Operand::Bool(!known)),
        _ => Outcome::Compare(Compare::Eq, truth, Operand::Bool(false)),
    }
}
