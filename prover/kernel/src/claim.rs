//! The statements that a certificate can make. The kernel writes each one out from the bytecode alone.

use specc_vm::{FuncId, Int, Type};

use crate::wire::wire_enum;
use crate::{Op, Result, Term, Theory};

wire_enum! {
    /// Every claim also says that the `requires` of its first function always halts, and speaks only of inputs that
    /// meet it.
    #[derive(Clone, Debug, PartialEq, Eq)]
    pub enum Claim {
        /// All three halt; `program` returns what `spec` does, in at most as many steps as `bound` returns.
        Speedup { spec: FuncId, program: FuncId, bound: FuncId },
        /// `body` halts and returns true.
        Lemma { body: FuncId },
        /// All three halt; `program` returns what `spec` does, in at most `factor * shape + offset` steps.
        Within { spec: FuncId, program: FuncId, shape: FuncId, factor: Int, offset: Int },
    }
}

impl Theory {
    /// The formula that a proof of the claim must end in.
    pub fn statement(&self, claim: &Claim) -> Result<Term> {
        let (Claim::Speedup { spec: subject, .. }
        | Claim::Within { spec: subject, .. }
        | Claim::Lemma { body: subject }) = *claim;
        let input = self.parameters(subject);
        let halts = |f| self.try_apply(Op::Halts(f), &input);
        let value = |f| self.try_apply(Op::Value(f), &input);
        let typed_value = |f: FuncId, ty| {
            crate::ensure(self.program()[f].result == ty, "a function of the claim has the wrong result type")?;
            value(f)
        };
        let as_fast = |program, timer, limit| -> Result<Term> {
            let agrees = self.try_apply(Op::Eq, &[value(program)?, value(subject)?])?;
            let in_time = self.le(self.apply(Op::Steps(program), &input), limit);
            Ok(self.all(&[halts(subject)?, halts(program)?, halts(timer)?, agrees, in_time]))
        };
        let body = match claim {
            Claim::Lemma { body } => self.and(halts(*body)?, typed_value(*body, Type::Bool)?),
            Claim::Speedup { program, bound, .. } => as_fast(*program, *bound, typed_value(*bound, Type::Int)?)?,
            Claim::Within { program, shape, factor, offset, .. } => {
                let scaled = self.mul(self.int(factor.clone()), typed_value(*shape, Type::Int)?);
                as_fast(*program, *shape, self.add(scaled, self.int(offset.clone())))?
            }
        };
        Ok(match self.program()[subject].requires {
            Some(requires) => self.and(halts(requires)?, self.implies(value(requires)?, body)),
            None => body,
        })
    }
}
