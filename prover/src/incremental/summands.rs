//! Writes a term as a sum, an extreme or a conjunction, in each summand of which the known stands apart from the unknown.

use itertools::Itertools;
use specc_kernel::{Literal, Op, Term};
use specc_logic::{Result, refuse};
use specc_program::Workspace;
use specc_vm::{Arith, Int, Type};

use super::unfolding::{List, folded};

const MAX_SUMMANDS: usize = 64;

/// How summands are put together, and how each is weighted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Join {
    /// The sum of `weight * core`.
    Sum,
    /// The extreme of `weight + core`.
    Max,
    Min,
    /// Whether each core is true, or if it is a number, `weight + core >= 0`.
    All,
}

/// It counts where its guard and its conditions hold. The guard and the weight say nothing of the rest of the list.
#[derive(Clone)]
pub struct Summand {
    pub guard: Term,
    pub conditions: Vec<Literal>,
    pub weight: Term,
    pub core: Option<Term>,
}

/// A guard and conditions.
pub type Case = (Term, Vec<Literal>);

pub struct Expander<'a> {
    pub workspace: &'a Workspace<'a>,
    pub list: List,
}

impl Join {
    pub fn neutral(self, workspace: &Workspace) -> Term {
        workspace.int(u8::from(self == Join::Sum))
    }

    pub fn weighted(self, workspace: &Workspace, a: Term, b: Term) -> Term {
        if self == Join::Sum { workspace.mul(a, b) } else { workspace.add(a, b) }
    }

    fn opposite(self) -> Join {
        match self {
            Join::Max => Join::Min,
            Join::Min => Join::Max,
            other => other,
        }
    }
}

impl Expander<'_> {
    pub fn expand(&self, join: Join, term: Term) -> Result<Vec<Summand>> {
        let workspace = self.workspace;
        workspace.tick(100)?;
        let summands = match (workspace.ty(term), join) {
            (Type::Bool, _) => self.conjuncts(term, true)?,
            (_, Join::All) => self.number(Join::Min, term)?,
            _ => self.number(join, term)?,
        };
        if summands.len() > MAX_SUMMANDS { refuse("a term has too many summands") } else { Ok(summands) }
    }

    fn alone(&self, weight: Term, core: Option<Term>) -> Vec<Summand> {
        vec![Summand { guard: self.workspace.bool(true), conditions: Vec::new(), weight, core }]
    }

    fn number(&self, join: Join, term: Term) -> Result<Vec<Summand>> {
        let workspace = self.workspace;
        if !self.list.occurs_in(workspace, term) {
            return Ok(self.alone(term, None));
        }
        let expand = |term| self.expand(join, term);
        Ok(match (workspace.op(term), &*workspace.args(term), join) {
            (Op::Ite, &[_, a, b], _) if self.extreme(term)? == Some(join) => [expand(a)?, expand(b)?].concat(),
            (Op::Ite, &[test, a, b], _) => self.either(test, expand(a)?, expand(b)?)?,
            (Op::Arith(Arith::Sub), &[a, b], _) => expand(workspace.add(a, workspace.mul(workspace.int(-1), b)))?,
            (Op::Arith(Arith::Add), &[a, b], Join::Sum) => [expand(a)?, expand(b)?].concat(),
            (Op::Arith(Arith::Mul), &[a, b], Join::Sum) | (Op::Arith(Arith::Add), &[a, b], _) => {
                self.products(join, &expand(a)?, &expand(b)?)?
            }
            (Op::Arith(Arith::Mul), &[factor, other] | &[other, factor], _) if workspace.as_int(factor).is_some() => {
                let is_negative = workspace.as_int(factor) < Some(Int::ZERO);
                let mut summands = self.expand(if is_negative { join.opposite() } else { join }, other)?;
                for Summand { weight, core, .. } in &mut summands {
                    *weight = workspace.mul(factor, *weight);
                    *core = core.map(|core| workspace.tidy(workspace.mul(factor, core))).transpose()?;
                }
                summands
            }
            _ => self.alone(join.neutral(workspace), Some(term)),
        })
    }

    /// Whether an `if` picks the greater of its branches, or the lesser.
    fn extreme(&self, ite: Term) -> Result<Option<Join>> {
        let workspace = self.workspace;
        let [test, then, otherwise] = workspace.operands(ite);
        let Some([low, high]) = workspace.as_binary(Op::Le, test) else { return Ok(None) };
        for (join, gain) in [(Join::Max, workspace.sub(then, otherwise)), (Join::Min, workspace.sub(otherwise, then))] {
            let excess = workspace.tidy(workspace.sub(gain, workspace.sub(high, low)))?;
            if [0, 1].map(|it| workspace.int(it)).contains(&excess) {
                return Ok(Some(join));
            }
        }
        Ok(None)
    }

    /// The summands that all hold just where the formula has this value.
    fn conjuncts(&self, formula: Term, value: bool) -> Result<Vec<Summand>> {
        let workspace = self.workspace;
        if !self.list.occurs_in(workspace, formula) {
            return self.restricted(&self.alone(workspace.int(-1), None), &self.cases(formula, !value)?);
        }
        let fails = |branch| workspace.as_bool(branch) == Some(!value);
        Ok(match (workspace.op(formula), &*workspace.args(formula)) {
            (Op::Le, &[a, b]) if value => self.expand(Join::Min, workspace.sub(b, a))?,
            (Op::Le, &[a, b]) => self.expand(Join::Min, workspace.sub(workspace.sub(a, b), workspace.int(1)))?,
            (Op::Ite, &[test, a, b]) if fails(b) => [self.conjuncts(test, true)?, self.conjuncts(a, value)?].concat(),
            (Op::Ite, &[test, a, b]) if fails(a) => [self.conjuncts(test, false)?, self.conjuncts(b, value)?].concat(),
            (Op::Ite, &[test, a, b]) => self.either(test, self.conjuncts(a, value)?, self.conjuncts(b, value)?)?,
            _ => self.alone(workspace.int(0), Some(workspace.formula_of((formula, value)))),
        })
    }

    fn either(&self, test: Term, then: Vec<Summand>, otherwise: Vec<Summand>) -> Result<Vec<Summand>> {
        let then = self.restricted(&then, &self.cases(test, true)?)?;
        Ok([then, self.restricted(&otherwise, &self.cases(test, false)?)?].concat())
    }

    fn products(&self, join: Join, left: &[Summand], right: &[Summand]) -> Result<Vec<Summand>> {
        let (workspace, mut products) = (self.workspace, Vec::new());
        for a in left {
            for b in self.restricted(right, &[(a.guard, a.conditions.clone())])? {
                let core = a.core.into_iter().chain(b.core).reduce(|a, b| join.weighted(workspace, a, b));
                let core = core.map(|core| workspace.tidy(core)).transpose()?;
                products.push(Summand { weight: join.weighted(workspace, a.weight, b.weight), core, ..b });
            }
        }
        Ok(products)
    }

    pub fn restricted(&self, summands: &[Summand], cases: &[Case]) -> Result<Vec<Summand>> {
        let mut restricted = Vec::new();
        for summand in summands {
            let both = self.both(cases, &[(summand.guard, summand.conditions.clone())])?;
            restricted.extend(both.into_iter().map(|(guard, conditions)| Summand { guard, conditions, ..*summand }));
        }
        Ok(restricted)
    }

    /// The cases, no two of which overlap, in which the formula has this value.
    pub fn cases(&self, formula: Term, value: bool) -> Result<Vec<Case>> {
        let workspace = self.workspace;
        workspace.tick(100)?;
        Ok(match workspace.as_ite(formula) {
            _ if !self.list.occurs_in(workspace, formula) => {
                let guard = folded(workspace, workspace.formula_of((formula, value)))?;
                Some((guard, Vec::new())).filter(|_| guard != workspace.bool(false)).into_iter().collect()
            }
            Some([test, then, otherwise]) => {
                let then = self.both(&self.cases(test, true)?, &self.cases(then, value)?)?;
                [then, self.both(&self.cases(test, false)?, &self.cases(otherwise, value)?)?].concat()
            }
            None => vec![(workspace.bool(true), vec![(formula, value)])],
        })
    }

    pub fn both(&self, left: &[Case], right: &[Case]) -> Result<Vec<Case>> {
        let (workspace, mut both) = (self.workspace, Vec::new());
        for (a, b) in left.iter().cartesian_product(right) {
            let guard = folded(workspace, workspace.and(a.0, b.0))?;
            let conditions = a.1.iter().chain(&b.1).copied().sorted().dedup().collect_vec();
            if guard != workspace.bool(false) && conditions.iter().map(|(formula, _)| formula).all_unique() {
                both.push((guard, conditions));
            }
        }
        Ok(both)
    }
}
