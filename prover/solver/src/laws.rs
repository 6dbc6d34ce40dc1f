//! Finds the laws that a stuck call needs, such as `sum(a ++ b) = sum(a) + sum(b)`.
//!
//! The call is cut down to a shape over variables, and a simpler term that agrees with it on tests is searched for.

use itertools::Itertools;
use rustc_hash::FxHashMap;
use specc_kernel::{Op, Term};
use specc_logic::{Bank, MILLISECOND, Operator, Result, Scale};
use specc_vm::{FuncId, Type};

use crate::{Context, Effort, Prover};

/// A call whose arguments are variables, but for at most one.
struct Shape {
    call: Term,
    /// The position of that one.
    compound: Option<usize>,
}

impl Prover<'_> {
    /// Looks for a new law about any of these calls, with a right side of at most the given cost, and learns it.
    pub(super) fn find_law_among(&self, calls: &[Term], max_cost: usize, effort: Effort) -> Result<bool> {
        let functions: Vec<FuncId> = calls.iter().filter_map(|&call| self.callee(call)).collect();
        let shapes = calls.iter().map(|&call| self.shapes_of(call)).flatten_ok().collect::<Result<Vec<Shape>>>()?;
        for shape in shapes.iter().sorted_by_key(|shape| shape.compound.is_none()) {
            let key = self.canonical(shape.call).0;
            let explored = self.knowledge.borrow().lemmas.explored.get(&key).copied();
            if explored.is_some_and(|(cost, depth)| cost >= max_cost && depth >= effort.depth) {
                continue;
            }
            self.knowledge.borrow_mut().lemmas.explored.insert(key, (max_cost, effort.depth));
            self.admit_all_in(shape.call)?;
            if Context::new(self).simplify(self.observed(shape.call))?.proof.is_none()
                && let Some(law) = self.within(40 * MILLISECOND, || self.guess_law(shape, &functions, max_cost))?
                && let Some(lemma) = self.prove(law, effort)?
            {
                if self.as_binary(Op::Eq, law).is_some_and(|[a, b]| self.match_exactly(b, a).is_some()) {
                    self.learn(&lemma)?
                } else {
                    self.forget_rules_that_undo(shape.call, law)?;
                    self.learn_directed(&lemma)?
                }
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// What a law for the call rewrites: the call itself, or its size if it is a numeral that is counted.
    fn observed(&self, call: Term) -> Term {
        self.size_of(call).filter(|_| self.is_counted(self.ty(call))).unwrap_or(call)
    }

    fn shapes_of(&self, call: Term) -> Result<Vec<Shape>> {
        let Some(f) = self.callee(call).filter(|&f| self.functions.is_recursive(f)) else { return Ok(Vec::new()) };
        let args = self.args(call);
        let mut shapes = Vec::new();
        for (position, &arg) in args.iter().enumerate() {
            // Equal arguments share a variable, since the law may depend on it.
            let mut named: FxHashMap<Term, Term> = FxHashMap::default();
            let is_nested = self.is_constructed(arg) || self.is_loop(arg);
            let is_successor = self.is_compound_sum(arg) && self.polynomial(arg)?.coefficient(&[]) > 0.into();
            if !is_nested && !is_successor {
                continue;
            }
            let mut variants = vec![(true, true), (false, true), (true, false)];
            variants.truncate(if is_nested { 3 } else { 1 });
            for (forgets_values, forgets_sharing) in variants {
                let mut part = |term: Term| match (self.is_value(term) && !forgets_values, forgets_sharing) {
                    (true, _) => term,
                    (false, true) => self.fresh(self.ty(term)),
                    (false, false) => *named.entry(term).or_insert_with(|| self.fresh(self.ty(term))),
                };
                let mut general: Vec<Term> = args.iter().map(|&other| part(other)).collect();
                general[position] = match is_nested {
                    true => self.apply(self.op(arg), &self.args(arg).iter().copied().map(part).collect_vec()),
                    false => self.add(general[position], self.int(1)),
                };
                // A law about counting from one number would only lead to another, which unfolds to the first.
                if forgets_values || !self.counts_from_literal(general[position])? {
                    shapes.push(Shape { call: self.call(f, &general), compound: Some(position) });
                }
            }
        }
        shapes.extend(self.joint_shape(call).filter(|_| self.is_rationed()));
        if !self.accumulators(f)?.is_empty() || self.program()[f].params() == [self.ty(args[0]); 2] {
            let general: Vec<Term> = args.iter().map(|&arg| self.fresh(self.ty(arg))).collect();
            shapes.push(Shape { call: self.call(f, &general), compound: None });
        }
        Ok(shapes)
    }

    /// The shape in which two calls on a common argument both stay, as in `take(xs ++ ys, len(xs))`.
    fn joint_shape(&self, call: Term) -> Option<Shape> {
        let args = self.args(call);
        let is_loop = |&arg: &Term| self.is_loop(arg);
        let (first, second) = args.iter().copied().filter(is_loop).collect_tuple()?;
        self.args(first).iter().any(|part| self.args(second).contains(part)).then_some(())?;
        let parts = args.iter().flat_map(|arg| if is_loop(arg) { self.args(*arg).to_vec() } else { vec![*arg] });
        let variables: Vec<(Term, Term)> = parts.unique().map(|part| (part, self.fresh(self.ty(part)))).collect();
        Some(Shape { call: self.replace(call, &variables), compound: args.iter().position(|&arg| arg == first) })
    }

    fn counts_from_literal(&self, call: Term) -> Result<bool> {
        let Some(f) = self.callee(call) else { return Ok(false) };
        let (args, definition) = (self.args(call), self.definition(f)?);
        Ok(self.gated_positions(f)?.into_iter().any(|at| definition.varies[at] && self.as_int(args[at]).is_some()))
    }

    /// The positions of the parameters that change without steering the recursion.
    pub fn accumulators(&self, f: FuncId) -> Result<Vec<usize>> {
        let (gated, definition) = (self.gated_positions(f)?, self.definition(f)?);
        Ok((0..definition.varies.len()).filter(|index| definition.varies[*index] && !gated.contains(index)).collect())
    }

    fn guess_law(&self, shape: &Shape, nearby: &[FuncId], max_cost: usize) -> Result<Option<Term>> {
        let (call, f) = (shape.call, self.called(shape.call));
        let mut domains = Vec::new();
        for part in self.subterms_where(&[call], |part| self.callee(part).is_some()) {
            let Some(_) = self.halting(self.called(part))? else { return Ok(None) };
            domains.extend(self.conjuncts(self.domain_at(part)?));
        }
        let condition = self.all(&domains);
        let (mut seeds, operators) = (self.seeds_for(shape)?, self.vocabulary(call, nearby)?);
        let is_gated = shape.compound.is_some_and(|at| self.gated_positions(f).is_ok_and(|gated| gated.contains(&at)));
        let has_instance = |term| self.any_subterm(term, |part| self.match_exactly(call, part).is_some());
        let is_copy = |part| self.op(part) == self.op(call) && !self.args(part).iter().any(|&arg| self.is_value(arg));
        let mut samples = self.samples_where(condition, &[call], Scale::SMALL, 24)?;
        let is_counted = self.is_counted(self.ty(call));
        let number = |term| self.number(term).filter(|_| is_counted);
        seeds.extend(seeds.iter().filter_map(|&seed| number(seed)).collect::<Vec<_>>());
        let equation = |guess| if is_counted { self.has_number(call, guess) } else { Ok(self.eq(call, guess)) };
        let law = |guess| equation(guess).map(|equation| self.provided(condition, equation));
        let mut accept = |guess: Term| {
            let is_simpler = match shape.compound {
                None => {
                    let permutes = self.match_exactly(guess, call).is_some();
                    !self.contains(guess, call)
                        && has_instance(guess)
                        && (permutes || !self.any_subterm(guess, is_copy))
                }
                Some(position) => {
                    let compound = self.args(call)[position];
                    let repeats = |part| self.op(part) == self.op(call) && self.contains(part, compound);
                    self.dominates(self.observed(call), guess)
                        || (is_gated && !has_instance(guess) && !self.any_subterm(guess, repeats))
                }
            };
            Ok(is_simpler
                && !self.contains(Context::new(self).simplify(guess)?.term, call)
                && self.survives_tests(law(guess)?)?)
        };
        let target = number(call).unwrap_or(call);
        Bank::search(self, target, (&seeds, &operators), &mut samples, max_cost, &mut accept)?.map(law).transpose()
    }

    /// The variables, small constants, and the call itself on simpler arguments.
    fn seeds_for(&self, shape: &Shape) -> Result<Vec<Term>> {
        let (call, f) = (shape.call, self.called(shape.call));
        let variables = self.variables(&[call]);
        let constants = |ty: Type| match ty {
            Type::Int => vec![self.int(0), self.int(1)],
            Type::Bool => vec![self.bool(false), self.bool(true)],
            _ => self.default_value(ty).into_iter().chain(self.numeral_one(ty)).collect(),
        };
        let mut calls = vec![call];
        if let Some(position) = shape.compound {
            let compound = self.args(call)[position];
            let parts = variables.iter().filter(|&&it| self.ty(it) == self.ty(compound) && self.contains(compound, it));
            calls = parts.map(|&part| self.with_argument(call, position, part)).collect();
            let threads = (0..self.args(call).len())
                .filter(|&index| index != position && self.ty(self.args(call)[index]) == self.ty(call));
            let threaded = threads.cartesian_product(calls.iter().copied().permutations(2));
            calls.extend(threaded.map(|(index, pair)| self.with_argument(pair[0], index, pair[1])).collect::<Vec<_>>());
            calls.push(compound);
        } else if let [a, b] = *self.args(call)
            && self.ty(a) == self.ty(b)
        {
            calls.push(self.call(f, &[b, a]));
        }
        for position in self.accumulators(f)? {
            let ours: Vec<Term> = calls.iter().copied().filter(|&other| self.callee(other) == Some(f)).collect();
            let emptied = ours.into_iter().cartesian_product(constants(self.ty(self.args(call)[position])));
            calls.extend(emptied.map(|(other, unit)| self.with_argument(other, position, unit)));
        }
        let types = self.subterms(&[call]).into_iter().map(|part| self.ty(part)).unique();
        Ok(types.flat_map(constants).chain(variables).chain(calls).filter(|&seed| seed != call).unique().collect())
    }

    /// The operators on the types of a term, and the total functions nearby that it does not outrank.
    fn vocabulary(&self, term: Term, nearby: &[FuncId]) -> Result<Vec<Operator>> {
        let types: Vec<Type> = self.subterms(&[term]).into_iter().map(|part| self.ty(part)).unique().collect();
        let mut operators = Vec::new();
        for &ty in &types {
            match ty {
                _ if ty == self.ty(term) && (ty == Type::Int || self.is_counted(ty)) => {
                    operators.extend([Operator::ADD, Operator::MUL, Operator::Max, Operator::Min, Operator::SUB])
                }
                Type::Bool => operators.extend([Operator::And, Operator::Or, Operator::Not]),
                Type::Data(id) => {
                    let constructors =
                        (0..).zip(&self.program()[id].constructors).filter(|(_, c)| !c.fields.is_empty());
                    operators.extend(constructors.map(|(tag, _)| Operator::Symbol(Op::Construct(id, tag))));
                }
                _ => {}
            }
        }
        for f in self.functions.reachable(nearby).into_iter().chain(self.operators_on(&types)).unique() {
            if self.functions.is_recursive(f) && self.functions.rank(f) <= self.weight(term).rank && self.is_total(f)? {
                operators.push(Operator::Symbol(Op::Value(f)));
            }
        }
        Ok(operators)
    }

    /// The functions that join two values of one of these types, as `++` does.
    pub(super) fn operators_on(&self, types: &[Type]) -> Vec<FuncId> {
        let everything = (0..self.program().functions.len() as u32).map(FuncId);
        everything.filter(|&f| self.functions.is_operator(f) && types.contains(&self.program()[f].result)).collect()
    }
}
