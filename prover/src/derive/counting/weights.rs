//! The function that says how much each of a recurrence's first values adds to the nth, and its two laws.
//!
//! For `s(k + 2) = s(k) + s(k + 1)` the weights are the coefficients of `x^n` where `x^2 = 1 + x`, so they are found by
//! repeated squaring. Where the recurrence is one of differences, they are those of `1 + x + ... + x^(n - 1)`.

use itertools::Itertools;
use specc_kernel::Term;
use specc_vm::{FuncId, Int, Type};

use super::recurrence::Recurrence;
use crate::auto::{Identities, Law};
use crate::logic::Binding;
use crate::meter::{Result, refuse};
use crate::source::{Draft, Workspace};

pub struct Weights {
    function: FuncId,
    /// The count, then what else the function takes.
    params: Vec<Term>,
    /// The terms that those others stand for.
    meanings: Binding,
    /// The weights at `n + 1` by those at `n`, and the weights where `n <= 0`.
    laws: Vec<Law>,
    /// Whether they are binomial coefficients, which weigh the first difference, the second and so on.
    is_binomial: bool,
}

/// Arithmetic on polynomials in `x`, given by their coefficients, modulo that of the recurrence.
struct Ring<'w> {
    workspace: &'w Workspace<'w>,
    coefficients: &'w [Term],
    is_of_differences: bool,
    is_binomial: bool,
}

impl Ring<'_> {
    fn zero(&self) -> Vec<Term> {
        let one = |index| self.workspace.int(u8::from(index == 0 && !self.is_of_differences));
        (0..self.coefficients.len()).map(one).collect()
    }

    fn successor(&self, weights: &[Term]) -> Vec<Term> {
        let raised = [&[self.workspace.int(u8::from(self.is_of_differences))], weights].concat();
        if self.is_binomial {
            return weights.iter().zip(raised).map(|(&own, lower)| self.workspace.add(own, lower)).collect();
        }
        self.reduced(raised)
    }

    fn doubled(&self, weights: &[Term]) -> Vec<Term> {
        let (workspace, one) = (self.workspace, self.workspace.int(1));
        let mut product = vec![workspace.int(0); 2 * weights.len() - 1];
        if self.is_of_differences {
            // 1 + x^n = 2 + (x - 1) * weights
            let raised = self.reduced([&[workspace.int(2)], weights].concat());
            for ((i, &a), (j, (&b, &own))) in
                weights.iter().enumerate().cartesian_product(raised.iter().zip(weights).enumerate().collect_vec())
            {
                let gap = workspace.sub(b, own);
                product[i + j] = workspace.plus_multiple(product[i + j], a, workspace.tidy(gap).unwrap_or(gap));
            }
            return self.reduced(product);
        }
        for (i, &a) in weights.iter().enumerate() {
            for (j, &b) in weights.iter().enumerate().skip(i) {
                let term =
                    if i == j { workspace.mul(a, b) } else { workspace.mul(workspace.mul(workspace.int(2), a), b) };
                product[i + j] = workspace.plus_multiple(product[i + j], one, term);
            }
        }
        self.reduced(product)
    }

    fn reduced(&self, mut powers: Vec<Term>) -> Vec<Term> {
        while powers.len() > self.coefficients.len() {
            let (top, lowest) = (powers.pop().expect("it is too long"), powers.len() - self.coefficients.len());
            for (power, &coefficient) in powers[lowest..].iter_mut().zip(self.coefficients) {
                *power = self.workspace.plus_multiple(*power, coefficient, top);
            }
        }
        powers
    }
}

impl Weights {
    pub fn define(
        workspace: &mut Workspace,
        stem: &str,
        recurrence: &Recurrence,
        modulus: Option<Term>,
    ) -> Result<Weights> {
        let (order, is_of_differences) = (recurrence.coefficients.len(), recurrence.is_of_differences);
        let is_binomial = is_of_differences && is_polynomial(workspace, &recurrence.coefficients);
        let mut meanings = Binding::new();
        let mut parameter = |term: Term, name: &str| {
            if workspace.is_value(term) {
                return term;
            }
            let name = if workspace.is_variable(term) { workspace.variable_name(term) } else { name.to_owned() };
            meanings.push((workspace.named_variable(&name, Type::Int), term));
            meanings[meanings.len() - 1].0
        };
        let coefficients =
            recurrence.coefficients.iter().enumerate().map(|(j, &c)| parameter(c, &format!("c{j}"))).collect_vec();
        let modulus = modulus.filter(|_| !is_binomial).map(|modulus| parameter(modulus, "modulus"));
        let n = workspace.named_variable("n", Type::Int);
        let params = std::iter::once(n).chain(meanings.iter().map(|(param, _)| *param)).collect_vec();

        let mut draft = Draft::default();
        let ty = if order == 1 { Type::Int } else { Type::Data(workspace.tuple_type(&vec![Type::Int; order])?) };
        let symbol = draft.declare(workspace, &format!("{stem}_weights"), &params, ty)?;
        draft.name_parts(workspace, symbol, (0..order).map(|j| format!("w{j}")).collect());
        let ring = Ring { workspace, coefficients: &coefficients, is_of_differences, is_binomial };
        let own = workspace.call(symbol, &params);
        let (zero, one, two) = (workspace.int(0), workspace.int(1), workspace.int(2));
        let smaller = if is_binomial { workspace.sub(n, one) } else { workspace.quotient(n, two) };
        let earlier = workspace.leaves(workspace.with_argument(own, 0, smaller));
        let small = |weights: Vec<Term>, kept: &[Term]| {
            let reduce =
                |weight| modulus.filter(|_| !kept.contains(&weight)).map_or(weight, |m| workspace.remainder(weight, m));
            weights.into_iter().map(reduce).collect_vec()
        };
        let step = if is_binomial {
            workspace.with_leaves(own, &ring.successor(&earlier))?
        } else {
            let even = small(ring.doubled(&earlier), &[]);
            even.iter().enumerate().for_each(|(j, &weight)| workspace.name_term(weight, &format!("v{j}")));
            let odd = small(ring.successor(&even), &even);
            let is_even = workspace.eq(workspace.remainder(n, two), zero);
            workspace.ite(is_even, workspace.with_leaves(own, &even)?, workspace.with_leaves(own, &odd)?)
        };
        let body = workspace.ite(workspace.le(n, zero), workspace.with_leaves(own, &ring.zero())?, step);
        draft.define(symbol, ring.comment(modulus)?, body);
        let function = draft.compile(workspace)?[0].1;

        let ring = Ring { workspace, coefficients: &coefficients, is_of_differences, is_binomial };
        let own = workspace.call(function, &params);
        let later = workspace.with_argument(own, 0, workspace.add(n, one));
        let claim = |premise, call, values: Vec<Term>| {
            let parts = workspace.leaves(call).into_iter().zip(values);
            Identities {
                premise,
                modulus,
                parts: parts.map(|(part, value)| (part, workspace.sub(part, value))).collect(),
            }
        };
        let start = claim(workspace.le(n, zero), own, ring.zero());
        let Some(mut laws) = start.prove(workspace, &[own], &[], Vec::new(), &[])? else {
            return refuse("the weights start wrongly");
        };
        let halved = vec![(n, workspace.quotient(n, two))];
        let at_half: Vec<Law> = laws.iter().map(|law| law.at(workspace, &halved)).try_collect()?;
        let successor = claim(workspace.le(zero, n), later, ring.successor(&workspace.leaves(own)));
        let proved = match is_binomial {
            true => successor.prove(workspace, &[later], &[], Vec::new(), &[])?,
            false => successor.prove(workspace, &[later, own], &at_half, vec![n], &[halved])?,
        };
        laws.extend(proved.map_or_else(|| refuse("the weights do not follow the recurrence"), Ok)?);
        Ok(Weights { function, params, meanings, laws, is_binomial })
    }

    /// The parts of the result after a number of turns.
    pub fn result(&self, workspace: &Workspace, recurrence: &Recurrence, turns: Term) -> Vec<Term> {
        let call = workspace.replace(workspace.call(self.function, &self.params), &self.binding(turns));
        let part = |(index, &origin): (usize, &Term)| {
            let mut values = recurrence.first.iter().map(|parts| parts[index]).collect_vec();
            for order in (1..values.len()).filter(|_| self.is_binomial) {
                (order..values.len()).rev().for_each(|j| values[j] = workspace.sub(values[j], values[j - 1]));
            }
            let origin = if recurrence.is_of_differences { origin } else { workspace.int(0) };
            workspace
                .leaves(call)
                .into_iter()
                .zip(values)
                .fold(origin, |sum, (weight, value)| workspace.add(sum, workspace.mul(value, weight)))
        };
        recurrence.origin.iter().enumerate().map(part).collect()
    }

    /// The weights, as the atoms of a result.
    pub fn is_weight(&self, workspace: &Workspace, atom: Term) -> bool {
        workspace.any_subterm(atom, |part| workspace.callee(part) == Some(self.function))
    }

    /// What relates the weights after a number of turns to those after one more.
    pub fn laws_at(&self, workspace: &Workspace, turns: Term) -> Result<Vec<Law>> {
        self.laws.iter().map(|law| law.at(workspace, &self.binding(turns))).collect()
    }

    fn binding(&self, turns: Term) -> Binding {
        [&[(self.params[0], turns)], &self.meanings[..]].concat()
    }
}

/// Whether the recurrence says that some repeated difference is zero.
fn is_polynomial(workspace: &Workspace, coefficients: &[Term]) -> bool {
    let order = coefficients.len();
    let mut expected = Int::from(if order % 2 == 1 { 1 } else { -1 });
    coefficients.iter().enumerate().all(|(j, &coefficient)| {
        let is_expected = workspace.as_int(coefficient).as_ref() == Some(&expected);
        expected = -&expected * (order - j) / (j + 1);
        is_expected
    })
}

impl Ring<'_> {
    fn comment(&self, modulus: Option<Term>) -> Result<String> {
        let (workspace, order) = (self.workspace, self.coefficients.len());
        if self.is_binomial {
            return Ok("The ways to choose 1 of n, 2 of n and so on.".to_owned());
        }
        let how = modulus
            .map_or(Ok(String::new()), |modulus| workspace.phrase(modulus).map(|m| format!(" modulo {m}")))?
            + ", by doubling.";
        if let [factor] = *self.coefficients {
            let factor = workspace.phrase(factor)?;
            let value = if self.is_of_differences {
                format!("The sum of ({factor}) ** k for k below n")
            } else {
                format!("({factor}) ** n")
            };
            return Ok(if factor.starts_with('-') { value } else { value.replace(['(', ')'], "") } + &how);
        }
        let letter = if self.is_of_differences { "d" } else { "s" };
        let named = |name: String| workspace.named_variable(&name, Type::Int);
        let shifted = |j| named(if j == 0 { format!("{letter}(k)") } else { format!("{letter}(k + {j})") });
        let rule = self
            .coefficients
            .iter()
            .enumerate()
            .rfold(workspace.int(0), |sum, (j, &c)| workspace.plus_multiple(sum, c, shifted(j)));
        let sum = (0..order).map(|j| format!("w{j} * {letter}({j})")).join(" + ");
        let (sequence, origin) =
            if self.is_of_differences { ("whose differences d obey", "s(0) + ") } else { ("with", "") };
        Ok(format!(
            "For a sequence s {sequence} {letter}(k + {order}) = {}:\nthe weights in s(n) = {origin}{sum}{how}",
            workspace.phrase(rule)?
        ))
    }
}
