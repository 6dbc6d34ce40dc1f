//! Finds the constants of a shape, by a linear program over samples.

use std::iter::zip;
use std::ops::Range;

use dashu_int::ops::DivEuclid;
use itertools::Itertools;
use specc_kernel::Term;
use specc_logic::{Constraint, Result, Scale, Solution, minimise};
use specc_program::Workspace;
use specc_vm::{Int, Type};

use super::logarithms::is_logarithm;
use super::roots::{is_root, squares};
use super::sizes::Shape;
use super::{Bounds, Step};

/// Constants that only fit because the samples are small show up on these.
const LARGE: Scale = Scale { size: 45, fuel: 60_000 };

/// One for each function of a group, if they were found.
type Limits = Option<Vec<Term>>;

/// `Σ weight[k] * supplies[k] >= demand`, for all values of the variables within `domain`.
pub struct Requirement {
    pub domain: Term,
    pub supplies: Vec<Term>,
    pub demand: Term,
}

impl Requirement {
    /// The same on far larger integers, with their order and signs kept.
    fn stretched(&self, workspace: &Workspace) -> Requirement {
        self.mapped(|term| {
            workspace.replace_with(term, |n| {
                let is_integer = workspace.is_variable(n) && workspace.ty(n) == Type::Int;
                is_integer.then(|| workspace.add([n; 4].into_iter().fold(n, |power, n| workspace.mul(power, n)), n))
            })
        })
    }

    fn mapped(&self, image: impl Fn(Term) -> Term) -> Requirement {
        let supplies = self.supplies.iter().copied().map(&image).collect();
        Requirement { domain: image(self.domain), supplies, demand: image(self.demand) }
    }
}

impl Bounds {
    /// Limits of the given shape that cover each function's own cost and the limits of its recursive calls.
    pub(super) fn fit_steps(&mut self, workspace: &mut Workspace, steps: &[Step], shape: &Shape) -> Result<Limits> {
        let mut requirements = Vec::new();
        for step in steps {
            let demand = self.estimate(workspace, step.cost, &|_| None)?;
            let mut supplies = Vec::new();
            for (owner, terms) in steps.iter().zip(shape) {
                for &term in terms {
                    let with_term = self.estimate(workspace, step.cost, &|f| (f == owner.f).then_some(term))?;
                    let own = if owner.f == step.f { term } else { workspace.int(0) };
                    supplies.push(workspace.sub(own, workspace.sub(with_term, demand)));
                }
            }
            requirements.push(Requirement { domain: step.domain, supplies, demand });
        }
        // A logarithm or a root only tells itself from a constant on large integers.
        let grows_slowly = |term| is_logarithm(workspace, term) || is_root(workspace, term);
        if workspace.subterms(&shape.concat()).into_iter().any(grows_slowly) {
            requirements.extend(requirements.iter().map(|requirement| requirement.stretched(workspace)).collect_vec());
        }
        // Few samples come upon the last turn before a root.
        for (index, step) in steps.iter().enumerate() {
            if shape[index].iter().any(|&term| workspace.any_subterm(term, |part| is_root(workspace, part))) {
                for ([d, n], beyond) in squares(workspace, step.f)?.into_iter().cartesian_product([0, 1]) {
                    let square = workspace.add(workspace.mul(d, d), workspace.int(beyond));
                    requirements.push(requirements[index].mapped(|term| workspace.replace(term, &[(n, square)])));
                }
            }
        }
        fit(workspace, &requirements, shape)
    }
}

/// The sums of each list of terms, under the least whole weights that meet the requirements on samples.
pub fn fit(workspace: &Workspace, requirements: &[Requirement], shape: &Shape) -> Result<Limits> {
    let mut costs = Vec::new();
    for (requirement, terms) in requirements.iter().zip(shape) {
        let mut samples = workspace.samples_where(requirement.domain, terms, Scale::MEDIUM, 30)?;
        for &term in terms {
            let mut total = Int::ONE;
            for sample in &mut samples {
                total += workspace.integer_on(term, sample)?.unwrap_or_default().clamp(Int::ZERO, Int::from(1 << 16));
            }
            // Of two terms that serve alike, the plainer wins.
            costs.push(total * (20 + workspace.weight(term).size));
        }
    }
    let mut constraints = sampled(workspace, requirements, Scale::MEDIUM, 0..70)?;
    let weights = loop {
        let (solution, cells) = minimise(&costs, &constraints);
        workspace.tick(12 * cells)?;
        let Solution::Optimal { numerators, denominator } = solution else { return Ok(None) };
        let Some(fractional) = numerators.iter().rposition(|numerator| numerator % &denominator != Int::ZERO) else {
            break numerators.into_iter().map(|numerator| numerator / &denominator).collect::<Vec<Int>>();
        };
        if constraints.len() > 200 {
            return Ok(None);
        }
        let (floor, mut coefficients) =
            ((&numerators[fractional]).div_euclid(&denominator), vec![Int::ZERO; costs.len()]);
        coefficients[fractional] = Int::ONE;
        constraints.push(Constraint { constant: -floor - 1, coefficients });
    };
    let holds = |c: &Constraint| zip(&c.coefficients, &weights).map(|(a, w)| a * w).sum::<Int>() >= -&c.constant;
    if !sampled(workspace, requirements, LARGE, 130..150)?.iter().all(holds) {
        return Ok(None);
    }
    let mut weights = weights.into_iter();
    let mut sum = |terms: &Vec<Term>| {
        let weighted = zip(terms, &mut weights).map(|(&term, weight)| workspace.mul(workspace.int(weight), term));
        workspace.tidy(weighted.fold(workspace.int(0), |sum, term| workspace.add(sum, term)))
    };
    shape.iter().map(&mut sum).collect::<Result<_>>().map(Some)
}

fn sampled(workspace: &Workspace, needs: &[Requirement], scale: Scale, range: Range<usize>) -> Result<Vec<Constraint>> {
    let mut constraints: Vec<Constraint> = Vec::new();
    for Requirement { domain, supplies, demand } in needs {
        let terms = [&[*demand][..], supplies].concat();
        let mut wanted = range.len();
        let samples = workspace.samples_from(&[&terms[..], &[*domain]].concat(), scale, range.start);
        for mut sample in samples.take(10 * wanted) {
            if wanted == 0 || workspace.holds(*domain, &mut sample)? != Some(true) {
                continue;
            }
            wanted -= 1;
            let values = terms.iter().map(|&term| workspace.integer_on(term, &mut sample));
            let Some(mut coefficients) = values.collect::<Result<Option<Vec<Int>>>>()? else { continue };
            let constant = -coefficients.remove(0);
            match constraints.iter_mut().find(|known| known.coefficients == coefficients) {
                Some(known) => known.constant = constant.min(known.constant.clone()),
                None => constraints.push(Constraint { constant, coefficients }),
            }
        }
    }
    Ok(constraints)
}
