//! The bytecode: typed, monomorphic, first-order register code.
//!
//! Every instruction is one step. Jumps only go forward and loops are tail calls, so a function's body is a finite
//! graph without cycles. Names ride along for people to read; they have no meaning and do not count in l(p).

use crate::Int;

/// An index into [`Program::functions`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FuncId(pub u32);

/// An index into [`Program::types`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct DataId(pub u32);

/// An index into [`Function::registers`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Reg(pub u32);

/// An index into [`Function::code`], always beyond the instruction that holds it.
pub type Label = u32;

/// An index into [`DataType::constructors`].
pub type Tag = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Type {
    Int,
    Bool,
    Data(DataId),
    /// A non-empty sort of which nothing else is known.
    Opaque(u32),
}

/// An algebraic data type. It has a finite value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DataType {
    /// As the source writes it: `Tree<Int>`, `List<Bool>`, `(Int, Int)`.
    pub name: String,
    pub notation: Notation,
    pub constructors: Vec<Constructor>,
}

/// How the values of a data type are written. Like a name, it has no meaning.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    /// `Node(l, v, r)`
    Named,
    /// `[a, b]`: constructor 0 has no fields, and constructor 1 holds a head and a tail.
    List,
    /// `(a, b)`: one constructor.
    Tuple,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Constructor {
    pub name: String,
    pub fields: Vec<Type>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Function {
    pub name: String,
    /// The first `arity` registers hold the arguments.
    pub arity: u32,
    pub registers: Vec<Type>,
    pub result: Type,
    /// The domain: a Boolean function of the same parameters. The machine never runs it at a call.
    pub requires: Option<FuncId>,
    /// Empty for an opaque function: a total one of unknown value and cost, which no engine can run.
    pub code: Vec<Instr>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Program {
    pub types: Vec<DataType>,
    pub functions: Vec<Function>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Operand {
    Reg(Reg),
    Int(Int),
    Bool(bool),
}

/// Division is Euclidean and total: `0 <= a % b < |b|`, `a / 0 == 0` and `a % 0 == a`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Arith {
    Add,
    Sub,
    Mul,
    Div,
    Rem,
}

/// `Eq` and `Ne` take two values of one type that is not a data type; `Lt` and `Le` take integers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Compare {
    Eq,
    Ne,
    Lt,
    Le,
}

/// Where [`Instr::Match`] goes for one constructor.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Arm {
    /// One entry a field: the register that receives it, if any. No register stands twice.
    pub fields: Vec<Option<Reg>>,
    pub target: Label,
}

/// An instruction reads all its operands before it writes.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Instr {
    /// `dst = src`
    Move { dst: Reg, src: Operand },
    /// `dst = left op right`
    Arith { op: Arith, dst: Reg, left: Operand, right: Operand },
    /// `dst = left op right`
    Compare { op: Compare, dst: Reg, left: Operand, right: Operand },
    /// `dst = Constructor(fields)`, of the data type of `dst`
    Construct { dst: Reg, tag: Tag, fields: Vec<Operand> },
    /// `match src { Constructor(fields) => goto target, ... }`, with one arm a constructor
    Match { src: Reg, arms: Vec<Arm> },
    /// `unless condition goto otherwise`
    Branch { condition: Reg, otherwise: Label },
    /// `goto target`
    Jump { target: Label },
    /// `dst = callee(args)`
    Call { dst: Reg, callee: FuncId, args: Vec<Operand> },
    /// `return callee(args)`, in constant space
    TailCall { callee: FuncId, args: Vec<Operand> },
    /// `return src`
    Return { src: Operand },
}

impl Instr {
    /// Its operands, which may be constants. A `Match` and a `Branch` read a register, and have none.
    pub fn operands(&self) -> Vec<&Operand> {
        match self {
            Instr::Move { src, .. } | Instr::Return { src } => vec![src],
            Instr::Arith { left, right, .. } | Instr::Compare { left, right, .. } => vec![left, right],
            Instr::Construct { fields: all, .. }
            | Instr::Call { args: all, .. }
            | Instr::TailCall { args: all, .. } => all.iter().collect(),
            Instr::Match { .. } | Instr::Branch { .. } | Instr::Jump { .. } => Vec::new(),
        }
    }
}

impl Function {
    pub fn params(&self) -> &[Type] {
        &self.registers[..self.arity as usize]
    }

    pub fn is_opaque(&self) -> bool {
        self.code.is_empty()
    }
}

impl std::ops::Index<FuncId> for Program {
    type Output = Function;

    fn index(&self, id: FuncId) -> &Function {
        &self.functions[id.0 as usize]
    }
}

impl std::ops::Index<DataId> for Program {
    type Output = DataType;

    fn index(&self, id: DataId) -> &DataType {
        &self.types[id.0 as usize]
    }
}
