//! Exact linear programming, by the dual simplex method on a fraction-free tableau.

use specc_vm::Int;

/// `constant + coefficients · y >= 0`
pub struct Constraint {
    pub constant: Int,
    pub coefficients: Vec<Int>,
}

pub enum Solution {
    /// The best `y`, as numerators over one positive denominator.
    Optimal { numerators: Vec<Int>, denominator: Int },
    /// A weight for each constraint, none negative, under which they add up to something negative for every `y >= 0`.
    Infeasible { weights: Vec<Int> },
}

/// Minimises `costs · y` over `y >= 0`, where no cost is negative. Also returns how many cells it computed.
pub fn minimise(costs: &[Int], constraints: &[Constraint]) -> (Solution, usize) {
    let width = costs.len();
    // Row i says: denominator * basic[i] = row[width] + Σ row[j] * nonbasic[j]. Slack variables are numbered after y.
    let row = |coefficients: &[Int], constant: &Int| [coefficients, std::slice::from_ref(constant)].concat();
    let mut rows: Vec<Vec<Int>> = constraints.iter().map(|c| row(&c.coefficients, &c.constant)).collect();
    rows.push(row(costs, &Int::ZERO));
    let mut basic: Vec<usize> = (width..width + constraints.len()).collect();
    let mut nonbasic: Vec<usize> = (0..width).collect();
    let (mut denominator, mut cells) = (Int::ONE, rows.len() * width);

    // Bland's rule, the lowest number first, keeps the pivots from cycling.
    while let Some(leaving) = (0..basic.len()).filter(|&i| rows[i][width] < Int::ZERO).min_by_key(|&i| basic[i]) {
        let (pivot_row, objective) = (rows[leaving].clone(), &rows[basic.len()]);
        let entering = (0..width).filter(|&j| pivot_row[j] > Int::ZERO).min_by(|&j, &k| {
            (&objective[j] * &pivot_row[k]).cmp(&(&objective[k] * &pivot_row[j])).then(nonbasic[j].cmp(&nonbasic[k]))
        });
        let Some(entering) = entering else {
            let mut weights = vec![Int::ZERO; width + constraints.len()];
            weights[basic[leaving]] = denominator;
            (0..width).for_each(|j| weights[nonbasic[j]] = -&pivot_row[j]);
            return (Solution::Infeasible { weights: weights.split_off(width) }, cells);
        };
        let pivot = &pivot_row[entering];
        for (i, row) in rows.iter_mut().enumerate() {
            let factor = row[entering].clone();
            if i != leaving && factor == Int::ZERO && *pivot == denominator {
                continue;
            }
            cells += width;
            for (j, cell) in row.iter_mut().enumerate() {
                // Most cells are zero, and few pivots change the scale.
                let stays =
                    || (cell.is_zero() || *pivot == denominator) && (factor.is_zero() || pivot_row[j].is_zero());
                *cell = match (i == leaving, j == entering) {
                    (true, true) => denominator.clone(),
                    (true, false) => -&*cell,
                    (false, is_entering) if is_entering || stays() => continue,
                    (false, _) => (&*cell * pivot - &factor * &pivot_row[j]) / &denominator,
                };
            }
        }
        denominator = pivot.clone();
        std::mem::swap(&mut basic[leaving], &mut nonbasic[entering]);
    }
    let value = |y| basic.iter().position(|&variable| variable == y).map_or(Int::ZERO, |i| rows[i][width].clone());
    (Solution::Optimal { numerators: (0..width).map(value).collect(), denominator }, cells)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_answer_carries_its_own_evidence() {
        let mut random = fastrand::Rng::with_seed(1);
        let (mut optimal, mut infeasible) = (0, 0);
        for _ in 0..500 {
            let mut number = || Int::from(random.i32(-4..5));
            let constraints: Vec<Constraint> = (0..5)
                .map(|_| Constraint { constant: number(), coefficients: (0..3).map(|_| number()).collect() })
                .collect();
            match minimise(&[Int::ONE, Int::ONE, Int::from(2)], &constraints).0 {
                Solution::Optimal { numerators, denominator } => {
                    optimal += 1;
                    for c in &constraints {
                        let linear: Int = c.coefficients.iter().zip(&numerators).map(|(a, y)| a * y).sum();
                        assert!(linear + &c.constant * &denominator >= Int::ZERO);
                    }
                }
                Solution::Infeasible { weights } => {
                    infeasible += 1;
                    let total = |part: &dyn Fn(&Constraint) -> &Int| -> Int {
                        constraints.iter().zip(&weights).map(|(c, weight)| part(c) * weight).sum()
                    };
                    assert!(weights.iter().all(|weight| *weight >= Int::ZERO));
                    assert!(total(&|c| &c.constant) < Int::ZERO);
                    assert!((0..3).all(|j| total(&|c| &c.coefficients[j]) <= Int::ZERO));
                }
            }
        }
        assert!(optimal > 50 && infeasible > 50);
    }
}
