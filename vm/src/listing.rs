//! The disassembler, which uses the notation of the comments on [`Instr`].

use std::fmt::{self, Display, Formatter, from_fn};

use crate::{Constructor, DataType, FuncId, Function, Instr, Notation, Operand, Program, Reg, Type};

impl Display for Reg {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        write!(f, "r{}", self.0)
    }
}

impl Display for Operand {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Operand::Reg(reg) => reg.fmt(f),
            Operand::Int(int) => int.fmt(f),
            Operand::Bool(truth) => truth.fmt(f),
        }
    }
}

/// Lists a verified program.
impl Display for Program {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let mut gap = "";
        for data in self.types.iter().filter(|data| data.notation == Notation::Named) {
            let constructors = data
                .constructors
                .iter()
                .map(|constructor| applied(data, constructor, constructor.fields.iter().map(|&ty| self.type_name(ty))));
            writeln!(f, "type {} = {}", data.name, joined(constructors, " | "))?;
            gap = "\n";
        }
        for id in 0..self.functions.len() as u32 {
            write!(f, "{gap}{}", self.listing(FuncId(id)))?;
            gap = "\n";
        }
        Ok(())
    }
}

impl Program {
    pub fn type_name(&self, ty: Type) -> impl Display {
        from_fn(move |f| match ty {
            Type::Int => f.write_str("Int"),
            Type::Bool => f.write_str("Bool"),
            Type::Data(id) => f.write_str(&self[id].name),
            Type::Opaque(sort) => write!(f, "Sort{sort}"),
        })
    }

    /// Lists one function of a verified program.
    pub fn listing(&self, id: FuncId) -> impl Display {
        let function = &self[id];
        let declared = move |registers: std::ops::Range<u32>| {
            let typed = |index| format!("{}: {}", Reg(index), self.type_name(function.registers[index as usize]));
            joined(registers.map(typed), ", ")
        };
        from_fn(move |f| {
            let kind = if function.is_opaque() { "opaque fn" } else { "fn" };
            write!(
                f,
                "{kind} {}({}) -> {}",
                function.name,
                declared(0..function.arity),
                self.type_name(function.result)
            )?;
            match function.requires {
                Some(domain) => writeln!(f, " requires {}", self[domain].name)?,
                None => writeln!(f)?,
            }
            if function.registers.len() > function.params().len() {
                writeln!(f, "       {}", declared(function.arity..function.registers.len() as u32))?;
            }
            for (at, instr) in function.code.iter().enumerate() {
                writeln!(f, "{at:5}  {}", self.instr_text(function, instr))?;
            }
            Ok(())
        })
    }

    fn instr_text(&self, function: &Function, instr: &Instr) -> String {
        let data_in = |reg: &Reg| match function.registers[reg.0 as usize] {
            Type::Data(id) => &self[id],
            _ => panic!("the program is not verified"),
        };
        match instr {
            Instr::Move { dst, src } => format!("{dst} = {src}"),
            Instr::Arith { op, dst, left, right } => format!("{dst} = {left} {op} {right}"),
            Instr::Compare { op, dst, left, right } => format!("{dst} = {left} {op} {right}"),
            Instr::Construct { dst, tag, fields } => {
                let data = data_in(dst);
                format!("{dst} = {}", applied(data, &data.constructors[*tag as usize], fields))
            }
            Instr::Match { src, arms } => {
                let data = data_in(src);
                let arms = arms.iter().zip(&data.constructors).map(|(arm, constructor)| {
                    let fields = arm.fields.iter().map(|field| field.map_or("_".to_owned(), |reg| reg.to_string()));
                    format!("{} => goto {}", applied(data, constructor, fields), arm.target)
                });
                format!("match {src} {{ {} }}", joined(arms, ", "))
            }
            Instr::Branch { condition, otherwise } => format!("unless {condition} goto {otherwise}"),
            Instr::Jump { target } => format!("goto {target}"),
            Instr::Call { dst, callee, args } => format!("{dst} = {}({})", self[*callee].name, joined(args, ", ")),
            Instr::TailCall { callee, args } => format!("return {}({})", self[*callee].name, joined(args, ", ")),
            Instr::Return { src } => format!("return {src}"),
        }
    }
}

fn joined(parts: impl IntoIterator<Item: Display>, separator: &str) -> String {
    parts.into_iter().map(|part| part.to_string()).collect::<Vec<_>>().join(separator)
}

fn applied(data: &DataType, constructor: &Constructor, fields: impl IntoIterator<Item: Display>) -> String {
    match data.notation {
        Notation::List => format!("[{}]", joined(fields, ", ..")),
        Notation::Tuple => format!("({})", joined(fields, ", ")),
        Notation::Named if constructor.fields.is_empty() => constructor.name.clone(),
        Notation::Named => format!("{}({})", constructor.name, joined(fields, ", ")),
    }
}
