//! The function that says how much each of a recurrence's first values adds to the nth, and its two laws.
//!
//! For `s(k + 2) = s(k) + s(k + 1)` the weights are the coefficients of `x^n` where `x^2 = 1 + x`, so they are found by
//! repeated squaring. Where the recurrence is one of differences, they are those of `1 + x + ... + x^(n - 1)`.

use itertools::Itertools;
use specc_kernel::Term;
use specc_logic::{Binding, OrRefuse, Result};
use specc_program::{Draft, Workspace};
use specc_solver::{Identities, Law};
use specc_vm::{FuncId, Int, Type};

use super::counted::gaps;
use super::recurrence::Recurrence;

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
    modulus: Option<Term>,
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
            for (i, j) in (0..weights.len()).cartesian_product(0..weights.len()) {
                let (a, gap) = (weights[i], workspace.sub(raised[j], weights[j]));
                product[i + j] = workspace.plus_multiple(product[i + j], a, workspace.tidy(gap).unwrap_or(gap));
            }
            return self.reduced(product);
        }
        for (i, &a) in weights.iter().enumerate() {
            for (j, &b) in weights.iter().enumerate().skip(i) {
                let factor = if i == j { a } else { workspace.mul(workspace.int(2), a) };
                product[i + j] = workspace.plus_multiple(product[i + j], one, workspace.mul(factor, b));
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

    /// The body of the function that finds the weights, which `own` calls on `n` and its other parameters.
    fn body(&self, own: Term, n: Term) -> Result<Term> {
        let (workspace, [zero, one, two]) = (self.workspace, [0, 1, 2].map(|value| self.workspace.int(value)));
        let smaller = if self.is_binomial { workspace.sub(n, one) } else { workspace.quotient(n, two) };
        let earlier = workspace.leaves(workspace.with_argument(own, 0, smaller));
        let small = |weight| self.modulus.map_or(weight, |modulus| workspace.remainder(weight, modulus));
        let step = if self.is_binomial {
            workspace.with_leaves(own, &self.successor(&earlier))?
        } else {
            let even = self.doubled(&earlier).into_iter().map(small).collect_vec();
            even.iter().enumerate().for_each(|(j, &weight)| workspace.name_term(weight, &format!("v{j}")));
            let odd = self.successor(&even).into_iter().map(|it| if even.contains(&it) { it } else { small(it) });
            let (odd, is_even) = (odd.collect_vec(), workspace.eq(workspace.remainder(n, two), zero));
            workspace.ite(is_even, workspace.with_leaves(own, &even)?, workspace.with_leaves(own, &odd)?)
        };
        Ok(workspace.ite(workspace.le(n, zero), workspace.with_leaves(own, &self.zero())?, step))
    }

    /// Proves that function's two laws.
    fn laws(&self, own: Term, n: Term) -> Result<Vec<Law>> {
        let (&Ring { workspace, modulus, .. }, zero) = (self, self.workspace.int(0));
        let later = workspace.with_argument(own, 0, workspace.add(n, workspace.int(1)));
        let claim = |premise, call, values: &[_]| Identities { premise, modulus, parts: gaps(workspace, call, values) };
        let start = claim(workspace.le(n, zero), own, &self.zero()).prove(workspace, &[own], &[], Vec::new(), &[])?;
        let start = start.or_refuse("the first values of the recurrence were not proved")?;
        let halved = vec![(n, workspace.quotient(n, workspace.int(2)))];
        let at_half: Vec<Law> = start.iter().map(|law| law.at(workspace, &halved)).try_collect()?;
        let successor = claim(workspace.le(zero, n), later, &self.successor(&workspace.leaves(own)));
        let step = match self.is_binomial {
            true => successor.prove(workspace, &[later], &[], Vec::new(), &[])?,
            false => successor.prove(workspace, &[later, own], &at_half, vec![n], &[halved])?,
        };
        Ok([start, step.or_refuse("repeated squaring was not proved to follow the recurrence")?].concat())
    }

    fn comment(&self) -> Result<String> {
        let (workspace, order) = (self.workspace, self.coefficients.len());
        if self.is_binomial {
            return Ok("The ways to choose 1 of n, 2 of n and so on.".to_owned());
        }
        let modulus = self.modulus.map(|modulus| workspace.phrase(modulus)).transpose()?;
        let how = modulus.map_or(String::new(), |modulus| format!(" modulo {modulus}")) + ", by doubling.";
        if let [factor] = *self.coefficients {
            let factor = workspace.phrase(factor)?;
            let factor = if factor.starts_with('-') { format!("({factor})") } else { factor.replace(['(', ')'], "") };
            let sum = self.is_of_differences.then(|| format!("The sum of {factor} ** k for k below n"));
            return Ok(sum.unwrap_or(format!("{factor} ** n")) + &how);
        }
        let (letter, kind, origin) =
            if self.is_of_differences { ("d", "whose differences d obey", "s(0) + ") } else { ("s", "with", "") };
        let name = |j| if j == 0 { format!("{letter}(k)") } else { format!("{letter}(k + {j})") };
        let plus = |sum, (j, &c)| workspace.plus_multiple(sum, c, workspace.named_variable(&name(j), Type::Int));
        let rule = workspace.phrase(self.coefficients.iter().enumerate().rfold(workspace.int(0), plus))?;
        let sum = (0..order).map(|j| format!("w{j} * {letter}({j})")).join(" + ");
        Ok(format!("For a sequence s {kind} {} = {rule}:\nthe weights in s(n) = {origin}{sum}{how}", name(order)))
    }
}

impl Weights {
    pub fn define(workspace: &mut Workspace, stem: &str, recurrence: &Recurrence) -> Result<Weights> {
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
        let coefficients = &(0..order).map(|j| parameter(recurrence.coefficients[j], &format!("c{j}"))).collect_vec();
        let modulus = recurrence.modulus.filter(|_| !is_binomial).map(|modulus| parameter(modulus, "modulus"));
        let n = workspace.named_variable("n", Type::Int);
        let params = std::iter::once(n).chain(meanings.iter().map(|(param, _)| *param)).collect_vec();

        let mut draft = Draft::default();
        let ty = if order == 1 { Type::Int } else { Type::Data(workspace.tuple_type(&vec![Type::Int; order])?) };
        let symbol = draft.declare(workspace, &format!("{stem}_weights"), &params, ty)?;
        draft.name_parts(workspace, symbol, (0..order).map(|j| format!("w{j}")).collect());
        let ring = Ring { workspace, coefficients, modulus, is_of_differences, is_binomial };
        let body = ring.body(workspace.call(symbol, &params), n)?;
        draft.define(symbol, ring.comment()?, body);
        let function = draft.compile(workspace)?[0].1;
        let ring = Ring { workspace, coefficients, modulus, is_of_differences, is_binomial };
        let laws = ring.laws(workspace.call(function, &params), n)?;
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
            let weighted = workspace.leaves(call).into_iter().zip(values);
            weighted.fold(origin, |sum, (weight, value)| workspace.add(sum, workspace.mul(value, weight)))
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
