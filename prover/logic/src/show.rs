//! Terms as compact text, for traces.

use specc_kernel::{Op, Term};

use crate::Logic;

impl Logic<'_> {
    pub fn show(&self, term: Term) -> String {
        if self.weight(term).size > 2_000 {
            return "<large>".into();
        }
        let args: Vec<String> = self.args(term).iter().map(|&arg| self.show(arg)).collect();
        let name = |f: specc_vm::FuncId| self.program()[f].name.replace("prelude::", "");
        let head = match self.op(term) {
            Op::Var(index, _) => format!("v{index}"),
            Op::Int(_) => self.as_int(term).unwrap_or_default().to_string(),
            Op::Bool(value) => value.to_string(),
            Op::Ite => match (args[1].as_str(), args[2].as_str()) {
                ("false", "true") => return format!("!{}", args[0]),
                (then, "false") => return format!("({} && {then})", args[0]),
                (then, "true") => return format!("({} => {then})", args[0]),
                _ => "if".into(),
            },
            Op::Eq => return format!("({} == {})", args[0], args[1]),
            Op::Le => return format!("({} <= {})", args[0], args[1]),
            Op::Arith(op) => return format!("({} {} {})", args[0], ["+", "-", "*", "/", "%"][op as usize], args[1]),
            Op::Construct(id, tag) => self.program()[id].constructors[tag as usize].name.clone(),
            Op::Is(tag) => format!("is{tag}"),
            Op::Field(_, index) => return format!("{}.{index}", args[0]),
            Op::Size => "size".into(),
            Op::Value(f) => name(f),
            Op::Steps(f) => format!("tm:{}", name(f)),
            Op::Halts(f) => format!("halts:{}", name(f)),
        };
        if args.is_empty() { head } else { format!("{head}({})", args.join(", ")) }
    }
}
