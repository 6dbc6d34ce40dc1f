//! The one case splitter. A strategy chooses a [`Split`] and says how to refute a case; this joins the cases.
//!
//! A refutation that does not use its case refutes the whole, so the remaining cases are skipped.

use specc_kernel::{Literal, Op, Term};
use specc_logic::{Binding, Fact, Result};
use specc_vm::{DataId, Tag, Type};

use crate::Prover;

#[derive(Clone, Copy)]
pub enum Split {
    /// This value of a formula, and then the other.
    Formula(Literal),
    /// Each constructor of a value, over fresh variables.
    Constructors(Term, DataId),
    /// `subject == modulus * quotient + r` for each remainder `r`, where the quotient is a fresh variable.
    Residues { subject: Term, modulus: u8, quotient: Term },
}

impl Split {
    /// Data by its constructors, or a formula with this value first.
    pub fn on(prover: &Prover, subject: Term, first: bool) -> Split {
        if let Type::Data(id) = prover.ty(subject) {
            Split::Constructors(subject, id)
        } else {
            Split::Formula((subject, first))
        }
    }

    /// Each case, with the terms that its fresh variables stand for.
    pub fn cases<'p>(self, prover: &'p Prover) -> impl Iterator<Item = (Literal, Binding)> + use<'p> {
        let count = match self {
            Split::Formula(_) => 2,
            Split::Constructors(_, id) => prover.program()[id].constructors.len() as Tag,
            Split::Residues { modulus, .. } => modulus.into(),
        };
        (0..count).map(move |index| match self {
            Split::Formula((formula, first)) => ((formula, first == (index == 0)), Vec::new()),
            Split::Constructors(subject, id) => {
                let types = prover.program()[id].constructors[index as usize].fields.iter();
                let fields: Vec<Term> = types.map(|&ty| prover.fresh(ty)).collect();
                let case = prover.eq(subject, prover.apply(Op::Construct(id, index), &fields));
                ((case, true), (0..).zip(fields).map(|(at, it)| (it, prover.field(index, at, subject))).collect())
            }
            Split::Residues { subject, modulus, quotient } => {
                let case = prover.eq(subject, prover.add(prover.mul(prover.int(modulus), quotient), prover.int(index)));
                ((case, true), vec![(quotient, prover.quotient(subject, prover.int(modulus)))])
            }
        })
    }

    /// A contradiction, given one in each case. `refute` is handed the case as an assumption, and its truth value.
    pub fn refute(
        self,
        prover: &Prover,
        mut refute: impl FnMut(Fact, bool) -> Result<Option<Fact>>,
    ) -> Result<Option<Fact>> {
        let mut refuted = Vec::new();
        for (case, meanings) in self.cases(prover) {
            match refute(prover.assume(case)?, case.1)? {
                Some(absurd) if absurd.assumes(case) => refuted.push((case, prover.instance(&absurd, &meanings)?)),
                other => return Ok(other),
            }
        }
        self.exhaust(prover, refuted)
    }

    /// Shows that the refuted cases leave no other.
    fn exhaust(self, prover: &Prover, mut refuted: Vec<(Literal, Fact)>) -> Result<Option<Fact>> {
        match self {
            Split::Formula(_) => {
                let [(_, first), (other, second)] = [refuted.remove(0), refuted.remove(0)];
                prover.cut(prover.by_contradiction(other, first)?, second).map(Some)
            }
            Split::Constructors(subject, _) => {
                let (_, last) = refuted.pop().expect("every data type has a constructor");
                let mut remaining = prover.exhaustion(subject)?;
                for (_, absurd) in refuted {
                    let test = prover.args(remaining.right())[0];
                    let taken = prover.taking(remaining.clone(), prover.assume((test, true))?)?;
                    let absurd = prover.cut(prover.affirm(taken)?, absurd)?;
                    remaining = prover.taking(remaining, prover.by_contradiction((test, false), absurd)?)?;
                }
                prover.cut(prover.affirm(remaining)?, last).map(Some)
            }
            Split::Residues { subject, modulus, quotient } => {
                let meaning = [(quotient, prover.quotient(subject, prover.int(modulus)))];
                let denial = |((it, _), absurd)| prover.by_contradiction((prover.replace(it, &meaning), false), absurd);
                prover.refute_without_dividing(refuted.into_iter().map(denial).collect::<Result<_>>()?)
            }
        }
    }
}
