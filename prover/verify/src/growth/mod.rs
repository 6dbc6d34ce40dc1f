//! Reads the order of growth off a bound.
//!
//! It looks at code alone, and at no name or hint, so a bound in a certificate is read as the search read it.

mod measures;

use std::collections::BTreeMap;
use std::fmt;
use std::ops::ControlFlow;

use itertools::Itertools;
use specc_kernel::{Op, Term};
use specc_logic::{Logic, MILLISECOND, Meter, Result};
use specc_vm::{FuncId, Program, Type};

pub use measures::with_only_loops;
use measures::{as_logarithm, as_power, as_root, counts_parts, is_magnitude, side_of};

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
        let mut logic = Logic::new(Meter::new(&|_| ControlFlow::Continue(())));
        let Ok(imported) = logic.import(&program.extract(&[bound], &[]).0) else { return no_closed_form() };
        let bound = imported.function(FuncId(0));
        let growth = logic.within(READING, || growth_of(&logic, logic.general_call(bound)).map(Some));
        growth.ok().flatten().unwrap_or_else(no_closed_form)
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

pub fn no_closed_form() -> Growth {
    Growth { degree: (u32::MAX, 0), text: "no closed form".to_owned() }
}

pub fn growth_of(logic: &Logic, limit: Term) -> Result<Growth> {
    // Letters go by the age of terms, which is then the order of the parameters.
    let params = logic.variables(&[limit]).into_iter().sorted_by_key(|&param| logic.op(param));
    let renewed = params.map(|param| (param, logic.fresh(logic.ty(param)))).collect_vec();
    let limit = with_only_loops(logic, logic.replace(limit, &renewed))?;
    let Some(products) = products(logic, limit, limit)? else { return Ok(no_closed_form()) };
    let reaches =
        |a: &Product, b: &Product| b.iter().all(|(size, powers)| a.get(size).is_some_and(|own| own >= powers));
    let is_leading = |b: &&Product| !products.iter().any(|a| a != *b && reaches(a, b));
    let leading: Vec<&Product> = products.iter().filter(is_leading).unique().sorted().collect();
    let sizes: Vec<Term> = leading.iter().flat_map(|product| product.keys()).copied().sorted().dedup().collect();
    let letter = |size: &Term| ["n", "m", "k", "l", "p", "q"][sizes.iter().position(|it| it == size).unwrap_or(0) % 6];
    let raised = |base: &str, power: u32| match power {
        0 => None,
        WHOLE => Some(base.to_owned()),
        _ => Some(format!("{base}^{}", f64::from(power) / f64::from(WHOLE))),
    };
    let spell = |product: &Product| {
        let powers = product.iter().filter_map(|(size, powers)| raised(letter(size), powers.0));
        let logarithm = |size, power| Some(format!("{} {}", raised("log", WHOLE * power)?, letter(size)));
        let logarithms = product.iter().filter_map(|(size, powers)| logarithm(size, powers.1));
        if product.is_empty() { "1".to_owned() } else { powers.chain(logarithms).join(" ") }
    };
    let total = |product: &&Product| product.values().fold((0, 0), |sum, powers| (sum.0 + powers.0, sum.1 + powers.1));
    let degree = leading.iter().map(total).max().unwrap_or_default();
    Ok(Growth { degree, text: format!("O({})", leading.into_iter().map(spell).join(" + ")) })
}

fn products(logic: &Logic, part: Term, limit: Term) -> Result<Option<Vec<Product>>> {
    let mut all = vec![Product::new()];
    for (monomial, _) in logic.polynomial(part)?.iter() {
        let mut products = vec![Product::new()];
        for &atom in monomial {
            let Some(factors) = factors(logic, atom, limit)? else { return Ok(None) };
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

fn factors(logic: &Logic, atom: Term, limit: Term) -> Result<Option<Vec<Product>>> {
    logic.tick(100)?;
    let of_size = |powers| -> Result<_> {
        Ok(Some(sizes_behind(logic, atom)?.into_iter().map(|size| Product::from([(size, powers)])).collect()))
    };
    let is_raised = |part| as_power(logic, part).is_some_and(|[_, exponent]| logic.op(exponent) == logic.op(atom));
    match (logic.op(atom), &*logic.args(atom)) {
        _ if logic.variables(&[atom]).is_empty() => Ok(Some(vec![Product::new()])),
        (Op::Ite, &[_, a, b]) => {
            Ok(products(logic, a, limit)?.zip(products(logic, b, limit)?).map(|(a, b)| [a, b].concat()))
        }
        (Op::Arith(_), &[a, _]) => products(logic, a, limit),
        _ if let Some(number) = as_logarithm(logic, atom) => {
            // A number such as `high - low` or `sum(xs)` is a size of its own.
            let is_computed = |part| logic.callee(part).is_some_and(|f| !counts_parts(logic, f));
            let is_own = logic.variables(&[number]).len() > 1 || logic.any_subterm(number, is_computed);
            if is_own { Ok(Some(vec![Product::from([(number, (0, 1))])])) } else { of_size((0, 1)) }
        }
        _ if let Some(number) = as_root(logic, atom) => {
            let halved = |product: Product| {
                product.into_iter().map(|(size, (power, log))| (size, (power.div_ceil(2), log))).collect()
            };
            Ok(products(logic, number, limit)?.map(|products| products.into_iter().map(halved).collect()))
        }
        _ if side_of(logic, atom).is_some() && logic.any_subterm(limit, is_raised) => of_size((0, 1)),
        _ if let Some([base, depth]) = as_power(logic, atom)
            && let Some(side) = side_of(logic, depth)
            && let Some(base) = logic.as_int(base).and_then(|base| u32::try_from(base).ok()) =>
        {
            // Rounded up, so that it is still a bound, but not for the last digit of a whole power.
            of_size(((f64::from(WHOLE) * f64::from(base).log(side.into()) - 1e-6).ceil() as u32, 0))
        }
        (Op::Value(f), args)
            if !is_magnitude(logic, atom)?
                && (!counts_parts(logic, f) || args.iter().any(|&arg| logic.weight(arg).rank > 0)) =>
        {
            Ok(None)
        }
        _ if logic.ty(atom) == Type::Int => of_size((WHOLE, 0)),
        _ => Ok(None),
    }
}

/// The inputs that a term grows with. The magnitude of a list stands apart from the list.
fn sizes_behind(logic: &Logic, term: Term) -> Result<Vec<Term>> {
    if is_magnitude(logic, term)? {
        let lists = logic.variables(&[term]).into_iter().filter_map(|input| logic.size_of(input));
        return Ok(vec![lists.min().unwrap_or(term)]);
    }
    let inner: Vec<_> = logic.args(term).iter().map(|&arg| sizes_behind(logic, arg)).try_collect()?;
    Ok(inner.into_iter().flatten().chain(logic.is_variable(term).then_some(term)).unique().collect())
}
