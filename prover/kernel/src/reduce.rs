//! The facts of `if`, `==`, constructors and literals.

use specc_vm::{Arith, Tag, Type};

use crate::polynomial::words;
use crate::{Op, Result, Term, Theory, reject};

impl Theory {
    /// One step of computation at the head of a term, if there is one to take.
    pub fn reduct(&self, term: Term) -> Option<Term> {
        let built_by = |t: Term| if let Op::Construct(_, tag) = self.op(t) { Some(tag) } else { None };
        Some(match (self.op(term), &*self.args(term)) {
            // Derivable by cases, but every merge of two paths would pay for the derivation.
            (Op::Ite, &[_, a, b]) if a == b => a,
            (Op::Ite, &[condition, a, b]) => self.as_bool(condition).map(|holds| if holds { a } else { b })?,
            (Op::Eq, &[a, b]) if a == b => self.bool(true),
            (Op::Eq, &[a, b]) => match (self.op(a), self.op(b)) {
                (Op::Int(_), Op::Int(_)) | (Op::Bool(_), Op::Bool(_)) => self.bool(false),
                (Op::Construct(_, left), Op::Construct(_, right)) if left != right => self.bool(false),
                (Op::Construct(..), Op::Construct(..)) => {
                    let (left, right) = (self.args(a), self.args(b));
                    self.all(&left.iter().zip(&*right).map(|(&x, &y)| self.eq(x, y)).collect::<Vec<_>>())
                }
                _ => return None,
            },
            (Op::Le, &[a, b]) => self.bool(self.as_int(a)? <= self.as_int(b)?),
            (Op::Arith(op @ (Arith::Div | Arith::Rem)), &[a, b]) => {
                let (a, b) = (self.as_int(a)?, self.as_int(b)?);
                self.spend(words(&a).saturating_mul(words(&b))).ok()?;
                self.int(op.apply(&a, &b))
            }
            (Op::Is(tag), &[data]) => self.bool(built_by(data)? == tag),
            (Op::Field(tag, index), &[data]) if built_by(data)? == tag => self.args(data)[index as usize],
            (Op::Size, &[data]) if built_by(data).is_some() => {
                let fields = self.args(data);
                self.count(fields.len() / 4);
                let nested = fields.iter().filter(|&&field| matches!(self.ty(field), Type::Data(_)));
                nested.fold(self.int(1), |sum, &field| self.add(sum, self.apply(Op::Size, &[field])))
            }
            _ => return None,
        })
    }

    pub(crate) fn reduce(&self, term: Term) -> Result<Term> {
        let reduct = self.reduct(term);
        self.spend(1)?;
        reduct.map_or_else(|| reject("the term does not reduce"), Ok)
    }

    pub(crate) fn exhaust(&self, term: Term) -> Result<Term> {
        let Type::Data(data) = self.ty(term) else { return reject("the term is not of a data type") };
        let constructors = &self.program()[data].constructors;
        let rebuilt = |tag: Tag| {
            let fields = 0..constructors[tag as usize].fields.len() as u32;
            let fields: Vec<Term> = fields.map(|index| self.apply(Op::Field(tag, index), &[term])).collect();
            self.apply(Op::Construct(data, tag), &fields)
        };
        let last = constructors.len() as Tag - 1;
        Ok((0..last).rfold(rebuilt(last), |rest, tag| self.ite(self.apply(Op::Is(tag), &[term]), rebuilt(tag), rest)))
    }
}
