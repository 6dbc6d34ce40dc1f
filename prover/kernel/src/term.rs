//! Terms: well-typed by construction, shared, and free of binders.

use std::rc::Rc;

use specc_vm::{Arith, DataId, FuncId, Int, Tag, Type};

use crate::hash::Map;
use crate::polynomial::words;
use crate::{Rejection, Result, Theory, ensure};

/// Recursive passes refuse deeper terms, so that they fit a thread's default stack.
const MAX_DEPTH: u32 = 2_000;

/// The work that pays for the memory of a new term.
const NODE_WORK: usize = 6;

/// A term of one [`Theory`]. Equal terms have equal handles, and a term is greater than its arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Term(u32);

/// An integer literal, read with [`Theory::as_int`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Numeral(u32);

/// Every symbol denotes a total function. Where a comment leaves a value open, it is some fixed value of its type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Op {
    Var(u32, Type),
    Int(Numeral),
    Bool(bool),
    /// `if a { b } else { c }`, which also spells the connectives.
    Ite,
    Eq,
    Le,
    Arith(Arith),
    Construct(DataId, Tag),
    /// Whether the argument was built by this constructor.
    Is(Tag),
    /// A field of this constructor; open on the others.
    Field(Tag, u32),
    /// The number of constructors in a value of a data type.
    Size,
    /// `u(f, x...)`: what the machine returns; open where it runs for ever.
    Value(FuncId),
    /// `tm(f, x...)`: how many steps the machine takes; some natural number where it runs for ever.
    Steps(FuncId),
    /// The run ends, and this call and every call that it executes meet their `requires`.
    Halts(FuncId),
}

struct Node {
    op: Op,
    args: Rc<[Term]>,
    ty: Type,
    depth: u32,
}

#[derive(Default)]
pub(crate) struct Table {
    nodes: Vec<Node>,
    handles: Map<Op, Map<Rc<[Term]>, Term>>,
    integers: Vec<Int>,
    numerals: Map<Int, Numeral>,
}

impl Theory {
    /// Applies a symbol to arguments, if their types fit.
    pub fn try_apply(&self, op: Op, args: &[Term]) -> Result<Term> {
        self.count(1 + args.len() / 4);
        if let Some(&term) = self.table.borrow().handles.get(&op).and_then(|terms| terms.get(args)) {
            return Ok(term);
        }
        let ty = self.result_type(op, args).ok_or_else(|| Rejection("a term is ill-typed".into()))?;
        self.count(NODE_WORK);
        let table = &mut *self.table.borrow_mut();
        let depth = 1 + args.iter().map(|arg| table.nodes[arg.0 as usize].depth).max().unwrap_or(0);
        let (term, args) = (Term(table.nodes.len() as u32), Rc::<[Term]>::from(args));
        table.handles.entry(op).or_default().insert(args.clone(), term);
        table.nodes.push(Node { op, args, ty, depth });
        Ok(term)
    }

    fn result_type(&self, op: Op, args: &[Term]) -> Option<Type> {
        let program = self.program();
        let constructor = |data: DataId, tag: Tag| program.types.get(data.0 as usize)?.constructors.get(tag as usize);
        let types: Vec<Type> = args.iter().map(|&arg| self.ty(arg)).collect();
        let callee = |f: FuncId| program.functions.get(f.0 as usize).filter(|function| function.params() == types);
        match (op, &types[..]) {
            (Op::Var(_, Type::Data(data)), []) => program.types.get(data.0 as usize).map(|_| Type::Data(data)),
            (Op::Var(_, ty), []) => Some(ty),
            (Op::Int(numeral), []) => self.table.borrow().integers.get(numeral.0 as usize).map(|_| Type::Int),
            (Op::Bool(_), []) | (Op::Le, [Type::Int, Type::Int]) => Some(Type::Bool),
            (Op::Ite, &[Type::Bool, a, b]) if a == b => Some(a),
            (Op::Eq, [a, b]) if a == b => Some(Type::Bool),
            (Op::Arith(_), [Type::Int, Type::Int]) | (Op::Size, [Type::Data(_)]) => Some(Type::Int),
            (Op::Construct(data, tag), _) => (constructor(data, tag)?.fields == types).then_some(Type::Data(data)),
            (Op::Is(tag), &[Type::Data(data)]) => constructor(data, tag).map(|_| Type::Bool),
            (Op::Field(tag, index), &[Type::Data(data)]) => constructor(data, tag)?.fields.get(index as usize).copied(),
            (Op::Value(f), _) => callee(f).map(|function| function.result),
            (Op::Steps(f), _) => callee(f).map(|_| Type::Int),
            (Op::Halts(f), _) => callee(f).map(|_| Type::Bool),
            _ => None,
        }
    }

    pub fn op(&self, term: Term) -> Op {
        self.table.borrow().nodes[term.0 as usize].op
    }

    pub fn args(&self, term: Term) -> Rc<[Term]> {
        self.table.borrow().nodes[term.0 as usize].args.clone()
    }

    pub fn ty(&self, term: Term) -> Type {
        self.table.borrow().nodes[term.0 as usize].ty
    }

    pub fn as_int(&self, term: Term) -> Option<Int> {
        let Op::Int(numeral) = self.op(term) else { return None };
        let value = self.table.borrow().integers[numeral.0 as usize].clone();
        self.count(words(&value) / 4);
        Some(value)
    }

    pub fn as_bool(&self, term: Term) -> Option<bool> {
        if let Op::Bool(value) = self.op(term) { Some(value) } else { None }
    }

    pub(crate) fn ensure_shallow(&self, term: Term) -> Result<()> {
        ensure(self.table.borrow().nodes[term.0 as usize].depth <= MAX_DEPTH, "a term is nested too deeply")
    }

    /// Replaces variables, all at once, by terms of their types.
    pub fn substitute(&self, term: Term, substitution: &[(Term, Term)]) -> Result<Term> {
        self.spend(substitution.len())?;
        for &(variable, image) in substitution {
            ensure(matches!(self.op(variable), Op::Var(..)), "only a variable can be substituted")?;
            ensure(self.ty(variable) == self.ty(image), "a substitution changes a type")?;
        }
        let mut images = Map::with_capacity_and_hasher(28, Default::default());
        images.extend(substitution.iter().copied());
        self.rebuild(term, &mut images, &|op, args| self.try_apply(op, args))
    }

    /// Builds a term anew from its leaves up, visiting each shared part once.
    pub(crate) fn rebuild(
        &self,
        term: Term,
        images: &mut Map<Term, Term>,
        build: &dyn Fn(Op, &[Term]) -> Result<Term>,
    ) -> Result<Term> {
        if let Some(&image) = images.get(&term) {
            return Ok(image);
        }
        self.ensure_shallow(term)?;
        self.spend(1)?;
        let mut args = self.args(term).to_vec();
        for arg in &mut args {
            *arg = self.rebuild(*arg, images, build)?;
        }
        let image = build(self.op(term), &args)?;
        images.insert(term, image);
        Ok(image)
    }
}

/// Builders for arguments whose types are known to fit. They panic on others.
impl Theory {
    pub fn apply(&self, op: Op, args: &[Term]) -> Term {
        self.try_apply(op, args).unwrap_or_else(|_| panic!("{op:?} does not take these arguments"))
    }

    pub fn int(&self, value: impl Into<Int>) -> Term {
        let value = value.into();
        self.count(words(&value) / 2);
        let numeral = {
            let Table { integers, numerals, .. } = &mut *self.table.borrow_mut();
            *numerals.entry(value).or_insert_with_key(|value| {
                integers.push(value.clone());
                Numeral(integers.len() as u32 - 1)
            })
        };
        self.apply(Op::Int(numeral), &[])
    }

    pub fn bool(&self, value: bool) -> Term {
        self.apply(Op::Bool(value), &[])
    }

    pub fn ite(&self, condition: Term, then: Term, otherwise: Term) -> Term {
        self.apply(Op::Ite, &[condition, then, otherwise])
    }

    pub fn not(&self, p: Term) -> Term {
        self.ite(p, self.bool(false), self.bool(true))
    }

    pub fn and(&self, p: Term, q: Term) -> Term {
        self.ite(p, q, self.bool(false))
    }

    pub fn or(&self, p: Term, q: Term) -> Term {
        self.ite(p, self.bool(true), q)
    }

    pub fn implies(&self, p: Term, q: Term) -> Term {
        self.ite(p, q, self.bool(true))
    }

    pub fn all(&self, conjuncts: &[Term]) -> Term {
        conjuncts.iter().copied().rev().reduce(|rest, p| self.and(p, rest)).unwrap_or_else(|| self.bool(true))
    }

    pub fn eq(&self, a: Term, b: Term) -> Term {
        self.apply(Op::Eq, &[a, b])
    }

    pub fn le(&self, a: Term, b: Term) -> Term {
        self.apply(Op::Le, &[a, b])
    }

    pub fn lt(&self, a: Term, b: Term) -> Term {
        self.not(self.le(b, a))
    }

    pub fn add(&self, a: Term, b: Term) -> Term {
        self.apply(Op::Arith(Arith::Add), &[a, b])
    }

    pub fn sub(&self, a: Term, b: Term) -> Term {
        self.apply(Op::Arith(Arith::Sub), &[a, b])
    }

    pub fn mul(&self, a: Term, b: Term) -> Term {
        self.apply(Op::Arith(Arith::Mul), &[a, b])
    }

    /// The variables that stand for a function's parameters, in its equations and in claims about it.
    pub fn parameters(&self, f: FuncId) -> Vec<Term> {
        (0..).zip(self.program()[f].params()).map(|(index, &ty)| self.apply(Op::Var(index, ty), &[])).collect()
    }
}
