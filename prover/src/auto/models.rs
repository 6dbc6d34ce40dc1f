//! Values on which a formula may be false: the cases of its denial are followed, and the arithmetic of each is solved.

use std::ops::ControlFlow;
use std::rc::Rc;

use dashu_int::ops::DivEuclid;
use itertools::Itertools;
use specc_kernel::{Monomial, Op, Term};
use specc_vm::{Int, Type, Value};

use super::rows::Row;
use super::{Context, Role};
use crate::Prover;
use crate::meter::Result;
use crate::simplex::{Constraint, Solution, minimise};
use crate::testing::{Sample, Scale};

type Visit<'a> = &'a mut dyn FnMut(Vec<Value>) -> Result<ControlFlow<()>>;

const MAX_BRANCHING: u32 = 16;

impl Prover<'_> {
    /// Suggests values for some variables, from the cases in which calls unfold at most `splits` times.
    pub fn models(&self, formula: Term, variables: &[Term], splits: u32, visit: Visit) -> Result<ControlFlow<()>> {
        self.admit_all_in(formula)?;
        let mut denial = Context::new(self);
        denial.add(self.assume((formula, false))?, Role::Goal);
        denial.visit_cases(variables, splits, visit)
    }

    /// Small integers for the monomials, each taken as an unknown, that satisfy the rows and the disequations.
    fn solve(&self, rows: &[Rc<Row>], unequal: &[[Term; 2]], branching: u32) -> Result<Option<Vec<(Monomial, Int)>>> {
        let columns: Vec<Monomial> =
            rows.iter().flat_map(|row| row.monomials()).map(|(monomial, _)| monomial.clone()).unique().collect();
        let constraint = |row: Rc<Row>| Constraint {
            constant: row.polynomial.coefficient(&[]),
            coefficients: columns.iter().map(|m| row.polynomial.coefficient(m)).flat_map(|c| [c.clone(), -c]).collect(),
        };
        let constraints: Vec<Constraint> = rows.iter().flat_map(Row::rounded).map(constraint).collect();
        let (solution, cells) = minimise(&vec![Int::ONE; 2 * columns.len()], &constraints);
        self.tick(500 + 12 * cells)?;
        let Solution::Optimal { numerators, denominator } = solution else { return Ok(None) };
        let values: Vec<Int> = numerators.chunks(2).map(|pair| &pair[0] - &pair[1]).collect();
        let floors = values.iter().map(|value| value.div_euclid(&denominator));
        let model: Vec<(Monomial, Int)> = columns.into_iter().zip(floors).collect();

        let mut branches = values.iter().position(|value| value % &denominator != Int::ZERO).map(|index| {
            let product = model[index].0.iter().copied().reduce(|a, b| self.mul(a, b)).expect("it is not a constant");
            [true, false].map(|holds| (self.le(product, self.int(model[index].1.clone())), holds))
        });
        for &[a, b] in unequal {
            let gap = self.polynomial(self.sub(a, b))?;
            let linear: Int = model.iter().map(|(monomial, value)| gap.coefficient(monomial) * value).sum();
            if branches.is_none() && linear + gap.coefficient(&[]) == Int::ZERO {
                branches = Some([(self.le(a, b), false), (self.le(b, a), false)]);
            }
        }
        let Some(branches) = branches else { return Ok(Some(model)) };
        for literal in branches.into_iter().filter(|_| branching > 0) {
            let rows = [rows, &[Row::assuming(self, literal)?]].concat();
            if let Some(model) = self.solve(&rows, unequal, branching - 1)? {
                return Ok(Some(model));
            }
        }
        Ok(None)
    }
}

impl Context<'_> {
    fn visit_cases(mut self, variables: &[Term], splits: u32, visit: Visit) -> Result<ControlFlow<()>> {
        let prover = self.prover;
        if self.settle()?.is_some() {
            return Ok(ControlFlow::Continue(()));
        }
        let (subject, splits) = match self.evident_split() {
            Some(subject) => (subject, splits),
            None => {
                if let Some(values) = self.model(variables)?
                    && visit(values)?.is_break()
                {
                    return Ok(ControlFlow::Break(()));
                }
                match self.blockers()?.first() {
                    Some(&subject) if splits > 0 => (subject, splits - 1),
                    _ => return Ok(ControlFlow::Continue(())),
                }
            }
        };
        let cases = match prover.ty(subject) {
            Type::Data(id) => (0..)
                .zip(&prover.program()[id].constructors)
                .map(|(tag, constructor)| {
                    let fields: Vec<Term> = constructor.fields.iter().map(|&ty| prover.fresh(ty)).collect();
                    (prover.eq(subject, prover.apply(Op::Construct(id, tag), &fields)), true)
                })
                .collect(),
            _ => vec![(subject, true), (subject, false)],
        };
        for case in cases {
            let mut context = self.branch();
            context.depth += 1;
            context.add(prover.assume(case)?, Role::Given);
            if context.visit_cases(variables, splits, visit)?.is_break() {
                return Ok(ControlFlow::Break(()));
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    /// Values that meet the linear facts. Whatever those leave open is as simple as can be.
    fn model(&mut self, variables: &[Term]) -> Result<Option<Vec<Value>>> {
        let prover = self.prover;
        let mut rows: Vec<Rc<Row>> = self.known.iter().filter_map(|known| known.row.clone()).collect();
        for part in self.terms(&[Role::Goal, Role::Given]).into_iter().filter(|&part| prover.ty(part) == Type::Int) {
            rows.extend(prover.intrinsic_rows(part)?.iter().cloned());
        }
        let denied = self.known.iter().filter(|known| prover.as_bool(known.fact.right()) == Some(false));
        let mut unequal: Vec<_> = denied.filter_map(|known| prover.as_binary(Op::Eq, known.fact.left())).collect();
        unequal.retain(|&[a, _]| prover.ty(a) == Type::Int);
        let Some(model) = prover.solve(&rows, &unequal, MAX_BRANCHING)? else { return Ok(None) };

        let shapes = variables.iter().map(|&variable| Ok(self.simplify(variable)?.term)).collect::<Result<Vec<_>>>()?;
        let value = |(index, free): (usize, Term)| {
            let value = match model.iter().find(|(monomial, _)| *monomial == [free]) {
                Some((_, value)) => Value::Int(value.clone()),
                None if matches!(prover.ty(free), Type::Opaque(_)) => Value::Int(index.into()),
                None => prover.all_values(&[prover.ty(free)]).next()?.pop()?,
            };
            Some((free, value))
        };
        let free = prover.variables(&shapes).into_iter().enumerate().filter_map(value);
        let mut sample = Sample::new(free, Scale::MEDIUM.fuel);
        shapes.into_iter().map(|shape| prover.evaluate(shape, &mut sample)).collect()
    }
}
