//! Searches for a way to compute some bilinear forms with fewer products.
//!
//! The search is a random walk over F2, from scheme to scheme by flips: where two products share a factor, their other
//! factors can be rearranged, and now and then one of the two vanishes. Signs that make a scheme right over the
//! integers are then solved for.

use fastrand::Rng;
use itertools::{Itertools, iproduct};
use specc_logic::{MILLISECOND, Result};
use specc_solver::Prover;

/// A coefficient for each part of the left operand, each part of the right operand and each form.
#[derive(Default)]
pub struct Tensor {
    pub sizes: [usize; 3],
    /// The coefficients that are not zero.
    pub entries: Vec<([usize; 3], i32)>,
}

/// For each product: the coefficients in its left factor, those in its right factor, and its own in each form.
pub struct Scheme(pub Vec<[Vec<i32>; 3]>);

/// A product over F2, as three sets of bits.
type Summand = [u64; 3];

pub const MAX_SIZE: usize = 64;
const TICKS: u64 = 600 * MILLISECOND;
const WALKS: usize = 24;

/// A walk ends after this many draws without a gain, times the cube of its rank.
const PATIENCE: usize = 100;

/// How many of the schemes at the end of a walk are compared for their number of additions.
const FINALISTS: usize = 60;

impl Tensor {
    /// One product for each pair of parts that occurs.
    pub fn schoolbook(&self) -> Scheme {
        let pairs = self.entries.iter().map(|&([i, j, _], _)| [i, j]).sorted().dedup();
        let unit = |side: usize, index| (0..self.sizes[side]).map(|place| i32::from(place == index)).collect();
        let product = |[i, j]: [usize; 2]| {
            [unit(0, i), unit(1, j), (0..self.sizes[2]).map(|form| self.coefficient([i, j, form])).collect()]
        };
        Scheme(pairs.map(product).collect())
    }

    fn coefficient(&self, place: [usize; 3]) -> i32 {
        self.entries.iter().find(|(known, _)| *known == place).map_or(0, |&(_, coefficient)| coefficient)
    }

    /// The scheme with the fewest products, then additions, that the walks come by, if it beats the schoolbook's.
    pub fn search(&self, prover: &Prover, needs_signs: bool) -> Result<Option<Scheme>> {
        let bits = |factor: &Vec<i32>| factor.iter().rfold(0, |bits, coefficient| bits << 1 | (coefficient & 1) as u64);
        let start: Vec<Summand> = self.schoolbook().0.iter().map(|product| product.each_ref().map(bits)).collect();
        let (mut random, deadline) = (Rng::with_seed(1), prover.ticks() + TICKS);
        let mut best: Option<((usize, u32), Scheme)> = None;
        for _ in (0..WALKS).take_while(|_| prover.ticks() < deadline) {
            let (mut summands, mut calm) = (start.clone(), 0);
            while calm < PATIENCE * summands.len().pow(3) && summands.len() > 1 && prover.ticks() < deadline {
                let rank = summands.len();
                calm += wander(prover, &mut summands, &mut random, 64)?;
                calm *= usize::from(summands.len() == rank);
            }
            for _ in 0..if summands.len() < start.len() { FINALISTS } else { 0 } {
                let cost = (summands.len(), summands.iter().flatten().map(|bits| bits.count_ones()).sum());
                if best.as_ref().is_none_or(|(least, _)| cost < *least) {
                    let unsigned = || Some(self.spelled(&summands, |_| 1));
                    let scheme = if needs_signs { self.signed(prover, &summands)? } else { unsigned() };
                    best = scheme.and_then(Scheme::without_negation).map(|scheme| (cost, scheme)).or(best);
                }
                wander(prover, &mut summands, &mut random, 256)?;
            }
        }
        Ok(best.map(|(_, scheme)| scheme))
    }

    /// The scheme in which each bit that is set becomes the given coefficient.
    fn spelled(&self, summands: &[Summand], coefficient: impl Fn([usize; 3]) -> i32) -> Scheme {
        let is_set = |[product, side, index]: [usize; 3]| summands[product][side] >> index & 1 == 1;
        let spell = |bit| if is_set(bit) { coefficient(bit) } else { 0 };
        let factor = |product, side: usize| (0..self.sizes[side]).map(|index| spell([product, side, index])).collect();
        Scheme((0..summands.len()).map(|product| [0, 1, 2].map(|side| factor(product, side))).collect())
    }

    /// Gives each bit a sign. Modulo 4, a sum of signed ones is linear in which of them are negative.
    fn signed(&self, prover: &Prover, summands: &[Summand]) -> Result<Option<Scheme>> {
        let places = || iproduct!(0..self.sizes[0], 0..self.sizes[1], 0..self.sizes[2]).map(<[usize; 3]>::from);
        let mut equations = Equations::default();
        for place in places() {
            let reaches = |summand: &Summand| (0..3).all(|side| summand[side] >> place[side] & 1 == 1);
            let bits = |product| [0, 1, 2].map(|side| [product, side, place[side]]);
            let unknowns = summands.iter().positions(reaches).flat_map(bits).collect_vec();
            let excess = unknowns.len() as i32 / 3 - self.coefficient(place);
            prover.tick(20 * summands.len() + 50 * unknowns.len() * equations.0.len())?;
            if !equations.add(unknowns, excess.rem_euclid(4) == 2) {
                return Ok(None);
            }
        }
        let negative = equations.solution();
        let scheme = self.spelled(summands, |bit| if negative.contains(&bit) { -1 } else { 1 });
        let total = |[i, j, form]: [usize; 3]| scheme.0.iter().map(|[a, b, c]| a[i] * b[j] * c[form]).sum::<i32>();
        Ok(places().all(|place| total(place) == self.coefficient(place)).then_some(scheme))
    }
}

/// Draws pairs of summands, and flips those that share a factor. Returns the number of draws.
fn wander(prover: &Prover, summands: &mut Vec<Summand>, random: &mut Rng, draws: usize) -> Result<usize> {
    prover.tick(4 * draws)?;
    for _ in 0..draws {
        let (s, t, shared) = (random.usize(..summands.len()), random.usize(..summands.len()), random.usize(..3));
        if s == t || summands[s][shared] != summands[t][shared] {
            continue;
        }
        // a b c + a b' c' = a (b + b') c + a b' (c' - c)
        let turn = random.usize(1..=2);
        let (b, c) = ((shared + turn) % 3, (shared + 2 * turn) % 3);
        summands[s][b] ^= summands[t][b];
        summands[t][c] ^= summands[s][c];
        summands.retain(|summand| !summand.contains(&0));
    }
    Ok(draws)
}

type Unknown = [usize; 3];

/// Linear equations over F2: the sum of some unknowns, and its value. None has the first unknown of an earlier one.
#[derive(Default)]
struct Equations(Vec<(Vec<Unknown>, bool)>);

impl Equations {
    /// Says whether the equation is consistent with the others.
    fn add(&mut self, mut unknowns: Vec<Unknown>, mut value: bool) -> bool {
        for (others, other) in &self.0 {
            if unknowns.contains(&others[0]) {
                let both = unknowns.iter().chain(others).copied().sorted().dedup_with_count();
                unknowns = both.filter(|&(count, _)| count == 1).map(|(_, unknown)| unknown).collect();
                value ^= other;
            }
        }
        let is_consistent = !unknowns.is_empty() || !value;
        self.0.extend((!unknowns.is_empty()).then_some((unknowns, value)));
        is_consistent
    }

    /// The unknowns that are 1.
    fn solution(&self) -> Vec<Unknown> {
        let mut ones = Vec::new();
        for (unknowns, value) in self.0.iter().rev() {
            let is_odd = unknowns.iter().filter(|unknown| ones.contains(*unknown)).count() % 2 == 1;
            ones.extend((is_odd != *value).then_some(unknowns[0]));
        }
        ones
    }
}

impl Scheme {
    /// The same scheme with something to add in each of its sums, so that the rest can be subtracted from that.
    pub fn without_negation(mut self) -> Option<Scheme> {
        let negate = |factor: &mut Vec<i32>| factor.iter_mut().for_each(|coefficient| *coefficient = -*coefficient);
        for (product, side) in iproduct!(0..self.0.len(), 0..2) {
            if !self.0[product][side].contains(&1) {
                [side, 2].into_iter().for_each(|side| negate(&mut self.0[product][side]));
            }
        }
        let forms = self.0.first()?[2].len();
        (0..forms).all(|form| self.0.iter().any(|product| product[2][form] == 1)).then_some(self)
    }

    /// How many sums and differences the factors take.
    pub fn additions_in_factors(&self) -> usize {
        let terms = |factor: &Vec<i32>| factor.iter().filter(|&&coefficient| coefficient != 0).count();
        self.0.iter().map(|[left, right, _]| terms(left) + terms(right) - 2).sum()
    }
}
