//! Reads the order of growth off a bound.

use std::collections::BTreeMap;
use std::fmt;

use itertools::Itertools;
use specc_kernel::{Op, Term};
use specc_vm::Type;

use super::Bounds;
use crate::derive::Blocks;
use crate::meter::Result;
use crate::source::Workspace;

/// For each size of the input, by its first parameter: its power in hundredths, and the power of its logarithm.
type Product = BTreeMap<Term, (u32, u32)>;

const WHOLE: u32 = 100;

/// The leading terms of a bound. Slower growth compares as less.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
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
    pub fn has_closed_form(&self) -> bool {
        self.degree.0 != u32::MAX
    }

    /// It is greater for slower growth.
    pub fn merit(&self) -> u32 {
        let [power, logarithmic] = [self.degree.0, self.degree.1].map(|degree| degree.min(u16::MAX.into()));
        !(power << u16::BITS | logarithmic)
    }
}

impl Bounds {
    pub fn growth(&self, workspace: &Workspace, limit: Term) -> Result<Growth> {
        let Some(products) = self.products(workspace, limit)? else {
            return Ok(Growth { degree: (u32::MAX, 0), text: "no closed form".to_owned() });
        };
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

    fn products(&self, workspace: &Workspace, limit: Term) -> Result<Option<Vec<Product>>> {
        let mut all = vec![Product::new()];
        for (monomial, _) in workspace.polynomial(limit)?.iter() {
            let mut products = vec![Product::new()];
            for &atom in monomial {
                let Some(factors) = self.factors(workspace, atom)? else { return Ok(None) };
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

    fn factors(&self, workspace: &Workspace, atom: Term) -> Result<Option<Vec<Product>>> {
        let of_size = |powers| {
            self.sizes_behind(workspace, atom).into_iter().map(|size| Product::from([(size, powers)])).collect()
        };
        Ok(match (workspace.op(atom), &*workspace.args(atom)) {
            (Op::Ite, &[_, a, b]) => {
                self.products(workspace, a)?.zip(self.products(workspace, b)?).map(|(a, b)| [a, b].concat())
            }
            (Op::Arith(_), &[a, _]) => self.products(workspace, a)?,
            (_, &[number]) if workspace.is_logarithm(atom) => {
                // A number such as `high - low` or `sum(xs)` is a size of its own.
                let is_computed = |part| workspace.callee(part).is_some_and(|f| !self.is_counter(f));
                let is_own = workspace.variables(&[number]).len() > 1 || workspace.any_subterm(number, is_computed);
                Some(if is_own { vec![Product::from([(number, (0, 1))])] } else { of_size((0, 1)) })
            }
            _ if side_of(workspace, atom).is_some() => Some(of_size((0, 1))),
            (Op::Value(f), &[base, depth])
                if workspace.program()[f].name == "prelude::pow"
                    && let Some(side) = side_of(workspace, depth)
                    && let Some(base) = workspace.as_int(base).and_then(|base| u32::try_from(base).ok()) =>
            {
                // Rounded up, so that it is still a bound, but not for the last digit of a whole power.
                Some(of_size(((f64::from(WHOLE) * f64::from(base).log(side.into()) - 1e-6).ceil() as u32, 0)))
            }
            (Op::Value(f), args)
                if !self.is_magnitude(workspace, atom)
                    && (!self.is_counter(f) || args.iter().any(|&arg| workspace.weight(arg).rank > 0)) =>
            {
                None
            }
            _ => Some(of_size((WHOLE, 0))).filter(|_| workspace.ty(atom) == Type::Int),
        })
    }
}

/// If the term is the depth of a tree along one path, by how much the tree's side grows with each level: a quadtree's
/// side doubles, as does that of a list in halves.
fn side_of(workspace: &Workspace, term: Term) -> Option<u32> {
    let (f, &[tree]) = (workspace.callee(term)?, &*workspace.args(term)) else { return None };
    let parts = Blocks::of(workspace, workspace.ty(tree)).filter(|_| workspace.has_hint(f))?.arity as u32;
    (2..=parts).find(|side| side.pow(parts.ilog(*side)) == parts)
}
