//! The verifier. What it accepts cannot go wrong on any engine; it takes any input without a panic.

use std::collections::HashSet;
use std::{fmt, iter};

use crate::{
    Arm, Compare, Constructor, DataId, DataType, FuncId, Function, Instr, Label, Notation, Operand, Program, Reg, Type,
};

/// Why a program is malformed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct VerifyError(String);

impl fmt::Display for VerifyError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for VerifyError {}

type Check<T = ()> = Result<T, String>;

fn require(holds: bool, problem: &str) -> Check {
    if holds { Ok(()) } else { Err(problem.to_owned()) }
}

/// The most that a function's jumps times its registers may be. That product is the cost of tracking assignments.
const MAX_FLOW: usize = 1 << 30;

impl Function {
    /// Whether the verifier refuses it for its size alone.
    pub fn is_too_large(&self) -> bool {
        let jumps = self.code.iter().map(|instr| match instr {
            Instr::Match { arms, .. } => arms.len(),
            Instr::Branch { .. } | Instr::Jump { .. } => 1,
            _ => 0,
        });
        jumps.sum::<usize>().saturating_mul(self.registers.len()) > MAX_FLOW
    }
}

impl Program {
    pub fn verify(&self) -> Result<(), VerifyError> {
        self.verify_from(0, 0)
    }

    /// Verifies the items that were appended to a verified program with this many types and functions.
    pub fn verify_from(&self, first_type: usize, first_function: usize) -> Result<(), VerifyError> {
        for data in self.types.iter().skip(first_type) {
            self.check_data(data).map_err(|problem| VerifyError(format!("type `{}`: {problem}", data.name)))?;
        }
        if let Some(data) = self.find_empty_type(first_type) {
            return Err(VerifyError(format!("type `{}`: it has no finite value", data.name)));
        }
        let functions = || self.functions.iter().skip(first_function);
        let blame = |function: &Function, problem| VerifyError(format!("function `{}`: {problem}", function.name));
        // Bodies rely on the signatures of their callees.
        for function in functions() {
            self.check_signature(function).map_err(|problem| blame(function, problem))?;
        }
        for function in functions() {
            self.check_domain(function).map_err(|problem| blame(function, problem))?;
            Body::check(self, function).map_err(|problem| blame(function, problem))?;
        }
        Ok(())
    }

    fn check_type(&self, ty: Type) -> Check {
        require(!matches!(ty, Type::Data(id) if id.0 as usize >= self.types.len()), "a type is out of range")
    }

    fn check_data(&self, data: &DataType) -> Check {
        data.constructors.iter().flat_map(|constructor| &constructor.fields).try_for_each(|&ty| self.check_type(ty))?;
        let fits = match (data.notation, &data.constructors[..]) {
            (Notation::Named, _) | (Notation::Tuple, [_]) => true,
            (Notation::List, [nil, cons]) => {
                nil.fields.is_empty()
                    && matches!(cons.fields[..], [_, Type::Data(tail)] if std::ptr::eq(&self[tail], data))
            }
            _ => false,
        };
        require(fits, "its notation does not fit its constructors")
    }

    /// Finds a type from `first` on that has no finite value, in linear time. The types before `first` have one.
    fn find_empty_type(&self, first: usize) -> Option<&DataType> {
        let types = self.types.get(first..)?;
        // For each constructor, its type and the number of its fields not yet known to have a value.
        let mut constructors = Vec::new();
        let mut waiting = vec![Vec::new(); types.len()];
        let mut ready = Vec::new();
        for (owner, data) in types.iter().enumerate() {
            for constructor in &data.constructors {
                let mut missing = 0_usize;
                for field in &constructor.fields {
                    if let Type::Data(DataId(id)) = *field
                        && let Some(index) = (id as usize).checked_sub(first)
                    {
                        waiting[index].push(constructors.len());
                        missing += 1;
                    }
                }
                constructors.push((owner, missing));
                ready.extend((missing == 0).then_some(owner));
            }
        }
        let mut inhabited = vec![false; types.len()];
        while let Some(index) = ready.pop() {
            inhabited[index] = true;
            for constructor in std::mem::take(&mut waiting[index]) {
                let (owner, missing) = &mut constructors[constructor];
                *missing -= 1;
                ready.extend((*missing == 0).then_some(*owner));
            }
        }
        inhabited.iter().position(|known| !known).map(|index| &types[index])
    }

    fn check_signature(&self, function: &Function) -> Check {
        require(function.arity as usize <= function.registers.len(), "it has more parameters than registers")?;
        function.registers.iter().chain([&function.result]).try_for_each(|&ty| self.check_type(ty))
    }

    fn check_domain(&self, function: &Function) -> Check {
        let Some(domain) = function.requires else { return Ok(()) };
        require(!function.is_opaque(), "an opaque function is total, so it has no `requires`")?;
        let domain = self.function(domain)?;
        require(
            domain.result == Type::Bool && domain.params() == function.params(),
            "its `requires` is not a Boolean function of the same parameters",
        )
    }

    fn function(&self, id: FuncId) -> Check<&Function> {
        self.functions.get(id.0 as usize).ok_or_else(|| "a function is out of range".to_owned())
    }
}

/// A set of registers.
#[derive(Clone)]
struct Assigned(Vec<u64>);

impl Assigned {
    fn insert(&mut self, reg: Reg) {
        self.0[reg.0 as usize / 64] |= 1 << (reg.0 % 64);
    }

    fn contains(&self, reg: Reg) -> bool {
        self.0[reg.0 as usize / 64] & 1 << (reg.0 % 64) != 0
    }
}

/// One pass over a body. Jumps go forward, so every way into an instruction is known by the time it is reached.
struct Body<'a> {
    program: &'a Program,
    function: &'a Function,
    at: usize,
    /// For each instruction still to come, the registers assigned on all the ways into it so far.
    incoming: Vec<Option<Assigned>>,
}

impl<'a> Body<'a> {
    fn check(program: &'a Program, function: &'a Function) -> Check {
        if function.is_opaque() {
            return Ok(());
        }
        require(!function.is_too_large(), "it is too large")?;

        let mut params = Assigned(vec![0; function.registers.len().div_ceil(64)]);
        (0..function.arity).for_each(|index| params.insert(Reg(index)));
        let incoming = iter::once(Some(params)).chain(iter::repeat(None)).take(function.code.len()).collect();
        let mut body = Body { program, function, at: 0, incoming };
        for (at, instr) in function.code.iter().enumerate() {
            body.at = at;
            body.check_instr(instr).map_err(|problem| format!("instruction {at}: {problem}"))?;
        }
        Ok(())
    }

    fn check_instr(&mut self, instr: &Instr) -> Check {
        let mut assigned = self.incoming[self.at].take().ok_or("it is unreachable")?;
        let (dst, ty) = match instr {
            Instr::Move { dst, src } => (dst, self.read(&assigned, src)?),
            Instr::Arith { dst, left, right, .. } => {
                self.expect(&assigned, left, Type::Int)?;
                self.expect(&assigned, right, Type::Int)?;
                (dst, Type::Int)
            }
            Instr::Compare { op, dst, left, right } => {
                let ty = self.read(&assigned, left)?;
                self.expect(&assigned, right, ty)?;
                match op {
                    Compare::Eq | Compare::Ne => require(!matches!(ty, Type::Data(_)), "data cannot be compared")?,
                    Compare::Lt | Compare::Le => require(ty == Type::Int, "only integers are ordered")?,
                }
                (dst, Type::Bool)
            }
            Instr::Construct { dst, tag, fields } => {
                let ty = self.register(*dst)?;
                let constructor = self.constructors(ty)?.get(*tag as usize).ok_or("a constructor is out of range")?;
                self.expect_all(&assigned, fields, &constructor.fields)?;
                (dst, ty)
            }
            Instr::Call { dst, callee, args } => (dst, self.call(&assigned, *callee, args)?),
            Instr::Match { src, arms } => {
                let constructors = self.constructors(self.read(&assigned, &Operand::Reg(*src))?)?;
                require(arms.len() == constructors.len(), "a match needs one arm a constructor")?;
                return iter::zip(arms, constructors).try_for_each(|(arm, of)| self.arm(assigned.clone(), arm, of));
            }
            Instr::Branch { condition, otherwise } => {
                self.expect(&assigned, &Operand::Reg(*condition), Type::Bool)?;
                self.jump(assigned.clone(), *otherwise)?;
                return self.flow(assigned, self.at + 1);
            }
            Instr::Jump { target } => return self.jump(assigned, *target),
            Instr::TailCall { callee, args } => {
                let result = self.call(&assigned, *callee, args)?;
                return require(result == self.function.result, "the callee's result has the wrong type");
            }
            Instr::Return { src } => return self.expect(&assigned, src, self.function.result),
        };
        self.write(&mut assigned, *dst, ty)?;
        self.flow(assigned, self.at + 1)
    }

    fn register(&self, reg: Reg) -> Check<Type> {
        self.function.registers.get(reg.0 as usize).copied().ok_or_else(|| format!("r{} is out of range", reg.0))
    }

    fn constructors(&self, ty: Type) -> Check<&'a [Constructor]> {
        match ty {
            Type::Data(id) => Ok(&self.program[id].constructors),
            _ => Err("only data types have constructors".to_owned()),
        }
    }

    fn read(&self, assigned: &Assigned, operand: &Operand) -> Check<Type> {
        match operand {
            Operand::Int(_) => Ok(Type::Int),
            Operand::Bool(_) => Ok(Type::Bool),
            Operand::Reg(reg) => {
                let ty = self.register(*reg)?;
                if assigned.contains(*reg) { Ok(ty) } else { Err(format!("r{} may be unassigned", reg.0)) }
            }
        }
    }

    fn expect(&self, assigned: &Assigned, operand: &Operand, ty: Type) -> Check {
        require(self.read(assigned, operand)? == ty, "an operand has the wrong type")
    }

    fn expect_all(&self, assigned: &Assigned, operands: &[Operand], types: &[Type]) -> Check {
        require(operands.len() == types.len(), "the number of operands is wrong")?;
        iter::zip(operands, types).try_for_each(|(operand, &ty)| self.expect(assigned, operand, ty))
    }

    fn write(&self, assigned: &mut Assigned, dst: Reg, ty: Type) -> Check {
        require(self.register(dst)? == ty, "a destination has the wrong type")?;
        assigned.insert(dst);
        Ok(())
    }

    fn call(&self, assigned: &Assigned, callee: FuncId, args: &[Operand]) -> Check<Type> {
        let callee = self.program.function(callee)?;
        self.expect_all(assigned, args, callee.params())?;
        Ok(callee.result)
    }

    fn arm(&mut self, mut assigned: Assigned, arm: &Arm, constructor: &Constructor) -> Check {
        require(arm.fields.len() == constructor.fields.len(), "an arm needs one entry a field")?;
        let mut written = HashSet::new();
        for (dst, &ty) in iter::zip(&arm.fields, &constructor.fields) {
            if let Some(dst) = *dst {
                require(written.insert(dst), "a register stands twice in an arm")?;
                self.write(&mut assigned, dst, ty)?;
            }
        }
        self.jump(assigned, arm.target)
    }

    fn jump(&mut self, assigned: Assigned, target: Label) -> Check {
        require(target as usize > self.at, "a jump does not go forward")?;
        self.flow(assigned, target as usize)
    }

    fn flow(&mut self, assigned: Assigned, target: usize) -> Check {
        match self.incoming.get_mut(target).ok_or("control runs off the end")? {
            Some(known) => iter::zip(&mut known.0, assigned.0).for_each(|(known, word)| *known &= word),
            unreached => *unreached = Some(assigned),
        }
        Ok(())
    }
}
