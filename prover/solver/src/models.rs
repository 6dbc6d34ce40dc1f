//! Values on which a formula may be false: the cases of its denial are followed, and the arithmetic of each is solved.

use std::ops::ControlFlow;
use std::rc::Rc;

use dashu_int::ops::DivEuclid;
use itertools::Itertools;
use specc_kernel::{Monomial, Term};
use specc_logic::{Result, Sample, Scale, Solution};
use specc_vm::{Int, Type, Value};

use crate::rows::Row;
use crate::split::Split;
use crate::{Context, Prover, Role};

type Visit<'a> = &'a mut dyn FnMut(Vec<Value>) -> Result<ControlFlow<()>>;

const MAX_BRANCHING: u32 = 16;

impl Prover<'_> {
    /// Suggests values for some variables, from the cases in which calls unfold at most `splits` times.
    pub fn models(&self, formula: Term, variables: &[Term], splits: u32, visit: Visit) -> Result<ControlFlow<()>> {
        self.admit_all_in(formula)?;
        Context::new(self).denying(formula)?.visit_cases(variables, splits, visit)
    }

    /// Small integers for the monomials, each taken as an unknown, that satisfy the rows and the disequations.
    fn solve(&self, rows: &[Rc<Row>], unequal: &[[Term; 2]], branching: u32) -> Result<Option<Vec<(Monomial, Int)>>> {
        let columns = rows.iter().flat_map(|row| row.monomials()).map(|(m, _)| m.clone()).unique().collect_vec();
        self.charge(500);
        let solution = self.solve_rationally(&columns, &rows.iter().flat_map(Row::rounded).collect_vec())?;
        let Solution::Optimal { numerators, denominator } = solution else { return Ok(None) };
        let floors = numerators.iter().map(|numerator| numerator.div_euclid(&denominator));
        let model: Vec<(Monomial, Int)> = columns.into_iter().zip(floors).collect();

        let fractional = numerators.iter().position(|numerator| numerator % &denominator != Int::ZERO);
        let test = fractional.map(|index| self.monomial_at_most(&model[index].0, model[index].1.clone()));
        let mut branches = test.map(|test| [(test, true), (test, false)]);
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
        for (case, _) in Split::on(prover, subject, true).cases(prover) {
            let mut context = self.branch().knowing([prover.assume(case)?]);
            context.depth += 1;
            if context.visit_cases(variables, splits, visit)?.is_break() {
                return Ok(ControlFlow::Break(()));
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    /// Values that meet the linear facts. Whatever those leave open is as simple as can be.
    fn model(&mut self, variables: &[Term]) -> Result<Option<Vec<Value>>> {
        let prover = self.prover;
        let mut rows = self.rows();
        for part in self.terms(&[Role::Goal, Role::Given]).into_iter().filter(|&part| prover.ty(part) == Type::Int) {
            rows.extend(prover.intrinsic_rows(part)?.iter().cloned());
        }
        let unequal = self.disequations().iter().map(|(fact, _)| prover.operands(fact.left())).collect_vec();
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
