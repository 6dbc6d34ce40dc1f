//! Division and factoring of polynomials.

use dashu_int::ops::Gcd;
use itertools::Itertools;
use specc_kernel::{Monomial, Polynomial, Term};
use specc_logic::{Result, cofactor, constant};
use specc_program::Workspace;
use specc_vm::Int;

/// No factor is looked for in a polynomial of more atoms than this.
const MOST_FACTORED_ATOMS: usize = 5;

fn leading(polynomial: &Polynomial) -> Option<(&Monomial, &Int)> {
    polynomial.iter().max_by_key(|(monomial, _)| (monomial.len(), monomial.iter().rev().collect_vec()))
}

/// The quotient, if nothing is left over.
pub fn exact_quotient(dividend: &Polynomial, divisor: &Polynomial) -> Option<Polynomial> {
    let (lead, factor) = leading(divisor)?;
    let (mut rest, mut quotient) = (dividend.clone(), Polynomial::default());
    while let Some((monomial, coefficient)) = leading(&rest) {
        (coefficient % factor == Int::ZERO).then_some(())?;
        let part = Polynomial::monomial(cofactor(monomial, lead)?, coefficient / factor);
        rest.add_scaled(&part.times(divisor), &Int::NEG_ONE);
        quotient.add_scaled(&part, &Int::ONE);
    }
    Some(quotient)
}

/// A polynomial that is linear in some atoms, with each of those written once.
pub fn collected(workspace: &Workspace, term: Term, is_wanted: impl Fn(Term) -> bool) -> Result<Term> {
    let (mut rest, mut multiples) = (term, Vec::new());
    for atom in workspace.atoms(&*workspace.polynomial(term)?).into_iter().filter(|&atom| is_wanted(atom)) {
        let Some([slope, others]) = workspace.as_linear(rest, atom)? else { return Ok(term) };
        multiples.push((slope, atom));
        rest = others;
    }
    Ok(multiples.into_iter().fold(rest, |sum, (slope, atom)| workspace.plus_multiple(sum, slope, atom)))
}

/// A polynomial as a person would write it: a product where it has linear factors, or a sum of such products.
pub fn factored(workspace: &Workspace, polynomial: &Polynomial) -> Result<Term> {
    let atoms = workspace.atoms(polynomial);
    let is_separable = atoms.len() > 1 && polynomial.iter().all(|(monomial, _)| monomial.iter().all_equal());
    let (factor, product) = as_product(workspace, polynomial)?;
    if product.len() > 1 {
        return Ok(product_of(workspace, factor, product));
    } else if !is_separable || polynomial.iter().all(|(monomial, _)| monomial.len() < 2) {
        return Ok(workspace.term_of(polynomial));
    }
    let mut summands = vec![(polynomial.coefficient(&[]), Vec::new())];
    for atom in atoms {
        let mut part = Polynomial::default();
        for (monomial, coefficient) in polynomial.iter().filter(|(monomial, _)| monomial.contains(&atom)) {
            part.add_scaled(&Polynomial::monomial(monomial.clone(), Int::ONE), coefficient);
        }
        summands.push(as_product(workspace, &part)?);
    }
    summands.retain(|(factor, _)| *factor != Int::ZERO);
    summands.sort_by_key(|(factor, product)| (product.is_empty(), *factor < Int::ZERO));
    let (factor, product) = summands.remove(0);
    let plus = |sum, (factor, product): (Int, _)| match factor < Int::ZERO {
        true => workspace.sub(sum, product_of(workspace, -factor, product)),
        false => workspace.add(sum, product_of(workspace, factor, product)),
    };
    Ok(summands.into_iter().fold(product_of(workspace, factor, product), plus))
}

fn product_of(workspace: &Workspace, factor: Int, mut product: Vec<Term>) -> Term {
    // The sign goes into a sum where it can, and `-1 * ...` is avoided.
    if factor == Int::NEG_ONE
        && let Some(last) = product.last_mut()
    {
        let negated = workspace.sub(workspace.int(0), *last);
        *last = workspace.tidy(negated).unwrap_or(negated);
        return product_of(workspace, Int::ONE, product);
    }
    let factor = (factor != Int::ONE || product.is_empty()).then(|| workspace.int(factor));
    factor.into_iter().chain(product).reduce(|a, b| workspace.mul(a, b)).expect("one factor stays")
}

/// A constant and the other factors.
fn as_product(workspace: &Workspace, polynomial: &Polynomial) -> Result<(Int, Vec<Term>)> {
    let Some((_, lead)) = leading(polynomial) else { return Ok((Int::ZERO, Vec::new())) };
    let content = polynomial.iter().fold(Int::ZERO, |common, (_, c)| Int::from((&common).gcd(c))) * lead.signum();
    let mut rest = exact_quotient(polynomial, &constant(content.clone())).expect("the content divides it");
    let atoms = Some(workspace.atoms(polynomial)).filter(|it| it.len() <= MOST_FACTORED_ATOMS).unwrap_or_default();
    let scaled = |factor: i32, atom| workspace.mul(workspace.int(factor), atom);
    let singles = (1..=4).cartesian_product(&atoms).map(|(factor, &atom)| scaled(factor, atom));
    let pairs = atoms.iter().tuple_combinations().flat_map(|(&a, &b)| [workspace.sub(b, a), workspace.add(a, b)]);
    let mut factors = Vec::new();
    for (stem, offset) in singles.chain(pairs).cartesian_product([0, -1, 1, -2, 2, -3, 3, -4, 4, -5, 5]) {
        let candidate = workspace.polynomial(workspace.add(stem, workspace.int(offset)))?;
        workspace.tick(40 * rest.iter().count())?;
        while let Some(quotient) = exact_quotient(&rest, &candidate) {
            factors.push(workspace.term_of(&candidate));
            rest = quotient;
        }
    }
    match rest.as_constant() {
        Some(unit) => Ok((content * unit, factors)),
        None => Ok((content, [factors, vec![workspace.term_of(&rest)]].concat())),
    }
}
