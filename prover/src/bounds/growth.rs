//! Reads the order of growth off a bound.
//!
//! It looks at code alone, and at no name or hint, so a bound in a certificate is read as the search read it.

use std::collections::BTreeMap;
use std::fmt;
use std::ops::ControlFlow;

use itertools::Itertools;
use specc_kernel::{Op, Term};
use specc_vm::{FuncId, Program, Type};

use crate::Prover;
use crate::meter::{MILLISECOND, Meter, Result};

const READING: u64 = 50 * MILLISECOND;

/// For each size of the input, by its first parameter: its power in hundredths, and the power of its logarithm.
type Product = BTreeMap<Term, (u32, u32)>;

const WHOLE: u32 = 100;

/// The leading terms of a bound. Slower growth compares as less.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Growth {
    /// The highest total power and logarithmic power, or the greatest value if the bound has no closed form.
    degree: (u32, u32),
    text: String,
}

impl fmt::Display for Growth {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl Growth {
    /// That of the values of a function with integer results.
    pub fn of(program: &Program, bound: FuncId) -> Growth {
        let mut prover = Prover::new(Meter::new(&|_| ControlFlow::Continue(())));
        let Ok(imported) = prover.import(&program.extract(&[bound], &[]).0) else { return Growth::open() };
        let bound = imported.function(FuncId(0));
        let growth = prover.within(READING, || prover.growth(prover.call(bound, &prover.parameters(bound))).map(Some));
        growth.ok().flatten().unwrap_or_else(Growth::open)
    }

    pub(crate) fn open() -> Growth {
        Growth { degree: (u32::MAX, 0), text: "no closed form".to_owned() }
    }

    pub fn has_closed_form(&self) -> bool {
        self.degree.0 != u32::MAX
    }

    /// The highest total power, if it has a closed form.
    pub fn power(&self) -> Option<f64> {
        self.has_closed_form().then(|| f64::from(self.degree.0) / f64::from(WHOLE))
    }

    /// It is greater for slower growth.
    pub fn merit(&self) -> u32 {
        let [power, logarithmic] = [self.degree.0, self.degree.1].map(|degree| degree.min(u16::MAX.into()));
        !(power << u16::BITS | logarithmic)
    }
}

impl Prover<'_> {
    pub fn growth(&self, limit: Term) -> Result<Growth> {
        // Letters go by the age of terms, which is then the order of the parameters.
        let params = self.variables(&[limit]).into_iter().sorted_by_key(|&param| self.op(param));
        let renewed = params.map(|param| (param, self.fresh(self.ty(param)))).collect_vec();
        let limit = self.with_only_loops(self.replace(limit, &renewed))?;
        let Some(products) = self.products(limit, limit)? else { return Ok(Growth::open()) };
        let covers = |a: &Product, b: &Product| {
            a != b && b.iter().all(|(size, powers)| a.get(size).is_some_and(|own| own >= powers))
        };
        let leading: Vec<&Product> =
            products.iter().filter(|b| !products.iter().any(|a| covers(a, b))).unique().sorted().collect();
        let sizes: Vec<Term> = leading.iter().flat_map(|product| product.keys()).copied().sorted().dedup().collect();
        let letter =
            |size: Term| ["n", "m", "k", "l", "p", "q"][sizes.iter().position(|&other| other == size).unwrap_or(0) % 6];
        let raised = |base: String, power: u32| {
            (power > 0)
                .then(|| if power == WHOLE { base } else { format!("{base}^{}", f64::from(power) / f64::from(WHOLE)) })
        };
        let spell = |product: &Product| {
            let powers = product.iter().filter_map(|(size, powers)| raised(letter(*size).to_owned(), powers.0));
            let logarithms = product.iter().filter_map(|(size, powers)| {
                Some(format!("{} {}", raised("log".to_owned(), WHOLE * powers.1)?, letter(*size)))
            });
            if product.is_empty() { "1".to_owned() } else { powers.chain(logarithms).join(" ") }
        };
        let total =
            |product: &&Product| product.values().fold((0, 0), |sum, powers| (sum.0 + powers.0, sum.1 + powers.1));
        Ok(Growth {
            degree: leading.iter().map(total).max().unwrap_or_default(),
            text: format!("O({})", leading.into_iter().map(spell).join(" + ")),
        })
    }

    fn products(&self, part: Term, limit: Term) -> Result<Option<Vec<Product>>> {
        let mut all = vec![Product::new()];
        for (monomial, _) in self.polynomial(part)?.iter() {
            let mut products = vec![Product::new()];
            for &atom in monomial {
                let Some(factors) = self.factors(atom, limit)? else { return Ok(None) };
                let multiply = |(a, b): (&Product, &Product)| {
                    let mut product = a.clone();
                    for (&size, powers) in b {
                        let own = product.entry(size).or_default();
                        *own = (own.0 + powers.0, own.1 + powers.1);
                    }
                    product
                };
                products = products.iter().cartesian_product(&factors).map(multiply).unique().collect();
            }
            all.extend(products);
        }
        Ok(Some(all))
    }

    fn factors(&self, atom: Term, limit: Term) -> Result<Option<Vec<Product>>> {
        self.tick(100)?;
        let of_size = |powers| -> Result<_> {
            Ok(Some(self.sizes_behind(atom)?.into_iter().map(|size| Product::from([(size, powers)])).collect()))
        };
        let is_raised = |part| self.as_power(part).is_some_and(|[_, exponent]| self.op(exponent) == self.op(atom));
        match (self.op(atom), &*self.args(atom)) {
            _ if self.variables(&[atom]).is_empty() => Ok(Some(vec![Product::new()])),
            (Op::Ite, &[_, a, b]) => {
                Ok(self.products(a, limit)?.zip(self.products(b, limit)?).map(|(a, b)| [a, b].concat()))
            }
            (Op::Arith(_), &[a, _]) => self.products(a, limit),
            _ if let Some(number) = self.as_logarithm(atom) => {
                // A number such as `high - low` or `sum(xs)` is a size of its own.
                let is_computed = |part| self.callee(part).is_some_and(|f| !self.counts_parts(f));
                let is_own = self.variables(&[number]).len() > 1 || self.any_subterm(number, is_computed);
                if is_own { Ok(Some(vec![Product::from([(number, (0, 1))])])) } else { of_size((0, 1)) }
            }
            _ if self.side_of(atom).is_some() && self.any_subterm(limit, is_raised) => of_size((0, 1)),
            _ if let Some([base, depth]) = self.as_power(atom)
                && let Some(side) = self.side_of(depth)
                && let Some(base) = self.as_int(base).and_then(|base| u32::try_from(base).ok()) =>
            {
                // Rounded up, so that it is still a bound, but not for the last digit of a whole power.
                of_size(((f64::from(WHOLE) * f64::from(base).log(side.into()) - 1e-6).ceil() as u32, 0))
            }
            (Op::Value(f), args)
                if !self.is_magnitude(atom)?
                    && (!self.counts_parts(f) || args.iter().any(|&arg| self.weight(arg).rank > 0)) =>
            {
                Ok(None)
            }
            _ if self.ty(atom) == Type::Int => of_size((WHOLE, 0)),
            _ => Ok(None),
        }
    }

    /// The inputs that a term grows with. The magnitude of a list stands apart from the list.
    fn sizes_behind(&self, term: Term) -> Result<Vec<Term>> {
        if self.is_magnitude(term)? {
            let lists = self.variables(&[term]).into_iter().filter_map(|input| self.size_of(input));
            return Ok(vec![lists.min().unwrap_or(term)]);
        }
        let inner: Vec<_> = self.args(term).iter().map(|&arg| self.sizes_behind(arg)).try_collect()?;
        Ok(inner.into_iter().flatten().chain(self.is_variable(term).then_some(term)).unique().collect())
    }
}
