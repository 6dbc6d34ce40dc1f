//! The cheap sizes that bounds are made of, and the shapes that combine them.

use itertools::Itertools;
use specc_kernel::{Op, Term};
use specc_logic::Result;
use specc_program::{Draft, Workspace};
use specc_solver::Context;
use specc_vm::{FuncId, Int, Tag, Type};

use super::halves::most_calls;
use super::logarithms::logarithm_of;
use super::roots::distances_to_roots;
use super::{Bounds, Step, divides_its_counter};

/// For each function of a group, the terms over its parameters that its bound may be a weighted sum of.
pub type Shape = Vec<Vec<Term>>;

impl Bounds {
    /// The counts of each list and tree among a function's arguments.
    pub(super) fn data_sizes(&mut self, workspace: &mut Workspace, f: FuncId) -> Result<Vec<Term>> {
        self.sizes_of_parts(workspace, &workspace.parameters(f))
    }

    pub(super) fn sizes_of_parts(&mut self, workspace: &mut Workspace, values: &[Term]) -> Result<Vec<Term>> {
        let parts = values.iter().flat_map(|&value| workspace.record_parts(value)).collect_vec();
        parts.into_iter().map(|part| self.sizes_of(workspace, part)).flatten_ok().collect()
    }

    pub(super) fn sizes_of(&mut self, workspace: &mut Workspace, data: Term) -> Result<Vec<Term>> {
        let (ty, mut sizes) = (workspace.ty(data), Vec::new());
        for is_deep in [false, true] {
            if !workspace.is_flat(ty) && (is_deep || workspace.functions.is_inductive(ty)) {
                let counter = self.counter(workspace, ty, is_deep)?;
                sizes.push(workspace.call(counter, &[data]));
            }
        }
        Ok(sizes.into_iter().unique().collect())
    }

    /// Counts lists as a program itself does, so that its tests on lengths speak of the same sizes as its bound.
    pub(crate) fn adopt_lengths(&mut self, workspace: &Workspace, entry: FuncId) -> Result<()> {
        for f in workspace.functions.reachable(&[entry]) {
            if workspace.program()[f].result == Type::Int && workspace.is_length(f)? {
                let list = workspace.program()[f].params()[0];
                let starts_at_zero = |list| {
                    let empty = workspace.run_closed(workspace.call(f, &[workspace.empty_list(list)]));
                    empty.is_some_and(|(length, _)| length == workspace.int(0))
                };
                if workspace.is_list(list) && starts_at_zero(list) {
                    self.counters.entry((list, false)).or_insert(f);
                }
            }
        }
        Ok(())
    }

    pub(super) fn is_counter(&self, f: FuncId) -> bool {
        self.counters.values().contains(&f)
    }

    /// The function that counts the constructors with fields in a value: those of its own family of types, or all.
    fn counter(&mut self, workspace: &mut Workspace, ty: Type, is_deep: bool) -> Result<FuncId> {
        if let Some(&known) = self.counters.get(&(ty, is_deep)) {
            return Ok(known);
        }
        let (mut types, mut next) = (vec![ty], 0);
        while let Some(&Type::Data(id)) = types.get(next) {
            let fields = workspace.program()[id].constructors.iter().flat_map(|it| &it.fields).copied();
            let inside = fields.filter(|&field| {
                if is_deep { !workspace.is_flat(field) } else { workspace.functions.recurses_through(ty, field) }
            });
            types = types.iter().copied().chain(inside).unique().collect();
            next += 1;
        }
        let counters = if is_deep && types.iter().all(|&other| workspace.functions.recurses_through(ty, other)) {
            vec![self.counter(workspace, ty, false)?]
        } else if workspace.is_list(ty) && types.len() == 1 {
            let length = workspace.expression("prelude::len(a)", &[workspace.fresh(ty)], Type::Int)?;
            workspace.callee(length).into_iter().collect()
        } else {
            define_counters(workspace, &types)?
        };
        for (&counted, &counter) in types.iter().zip(&counters) {
            workspace.halting(counter)?;
            self.counters.entry((counted, is_deep)).or_insert(counter);
        }
        Ok(counters[0])
    }

    /// The sizes that fall as the function recurses.
    pub(super) fn integer_sizes(&self, workspace: &Workspace, f: FuncId) -> Result<Vec<Term>> {
        let Some(halting) = workspace.halting(f)? else { return Ok(Vec::new()) };
        let Some(mut domain) = Context::new(workspace).assuming((halting.domain, true))? else { return Ok(Vec::new()) };
        let mut sizes = Vec::new();
        let is_count =
            |it| !workspace.is_value(it) && !workspace.any_subterm(it, |part| workspace.op(part) == Op::Size);
        for &place in halting.measure.iter().filter(|&&place| is_count(place)) {
            let constant = workspace.int(workspace.polynomial(place)?.coefficient(&[]));
            for size in [workspace.sub(place, constant), workspace.add(place, workspace.int(1))] {
                let size = workspace.tidy(size)?;
                let is_natural = domain.shows(workspace.le(workspace.int(0), size))?;
                sizes.push(if is_natural { size } else { workspace.max(size, workspace.int(0)) });
            }
        }
        Ok(sizes.into_iter().unique().collect())
    }

    /// The shapes to try for a recursive group, the slowest growing first: those that are at most linear, and the rest.
    pub(super) fn shapes(&mut self, workspace: &mut Workspace, steps: &[Step]) -> Result<[Vec<Shape>; 2]> {
        let mut shapes: Vec<Shape> = vec![Vec::new(); 8];
        let (mut halves, mut squares, mut is_local_constant) = (false, false, true);
        for step in steps {
            let (data, integers) = (self.data_sizes(workspace, step.f)?, self.integer_sizes(workspace, step.f)?);
            let (gated, params) = (workspace.gated_positions(step.f)?, workspace.parameters(step.f));
            let is_steering =
                |&it: &Term| gated.is_empty() || gated.iter().any(|&at| workspace.contains(it, params[at]));
            let own: Vec<Term> = data.iter().copied().filter(is_steering).chain(integers.iter().copied()).collect();

            let local = self.estimate(workspace, step.cost, &|_| None)?;
            let mut carried = carried_monomials(workspace, local)?;
            carried.retain(|&term| !workspace.recurses(step.f, term));
            let is_bounded = |part| matches!(workspace.op(part), Op::Steps(f) if self.steps.contains_key(&f));
            is_local_constant &= !workspace.any_subterm(step.cost, is_bounded);
            let one = [workspace.int(1)];
            let mut linear = [&one[..], &data, &integers, &carried].concat();

            let divides = divides_its_counter(workspace, step.f)?;
            halves |= divides;
            let [logarithms, uneven] = halvings(workspace, step.f, if divides { &integers } else { &[] })?;
            if divides && most_calls(workspace, step.f, step.cost)? > Int::ONE {
                // A range that is split down to single elements has one split fewer than elements.
                for &size in &integers {
                    let splits = workspace.tidy(workspace.sub(unclamped(workspace, size), one[0]))?;
                    linear.push(workspace.max(splits, workspace.int(0)));
                }
            }
            let roots = distances_to_roots(workspace, step.f)?;
            squares |= !roots.is_empty();
            let times = |left: &[Term], right: &[Term]| -> Result<Vec<Term>> {
                let products = left.iter().cartesian_product(right).map(|(&a, &b)| workspace.tidy(workspace.mul(a, b)));
                Ok(right.iter().copied().chain(products.collect::<Result<Vec<_>>>()?).unique().collect())
            };
            let quadratic = times(&own, &linear)?;
            let cubic = times(&own, &quadratic)?;
            let plainest = logarithms.iter().copied().take(2).reduce(|a, b| workspace.add(a, b));
            let per_turn = [&one[..], &carried].concat();
            let each = [
                // Several such terms fit the samples in ways that are hard to prove, so the halvings come first.
                times(&plainest.into_iter().collect_vec(), &per_turn)?,
                times(&logarithms, &per_turn)?,
                times(&uneven, &per_turn)?,
                times(&roots, &per_turn)?,
                linear.clone(),
                times(&logarithms, &linear)?,
                quadratic,
                cubic,
            ];
            shapes.iter_mut().zip(each).for_each(|(shape, terms)| shape.push(terms));
        }
        let wanted = [halves, halves, halves, squares, true, halves && !is_local_constant, true, !is_local_constant];
        let mut shapes = shapes.into_iter().zip(wanted).map(|(shape, is_wanted)| is_wanted.then_some(shape));
        Ok([shapes.by_ref().take(5).flatten().collect(), shapes.flatten().collect()])
    }
}

/// Terms that count how often sizes can halve: rounding down, and for turns that take off less than half.
fn halvings(workspace: &mut Workspace, f: FuncId, sizes: &[Term]) -> Result<[Vec<Term>; 2]> {
    let (zero, one) = (workspace.int(0), workspace.int(1));
    let (mut even, mut uneven) = (Vec::new(), Vec::new());
    for &size in sizes {
        let size = unclamped(workspace, size);
        let less = workspace.tidy(workspace.sub(size, one))?;
        let [down, up] = [logarithm_of(workspace, size)?, logarithm_of(workspace, less)?];
        let last = |number| workspace.ite(workspace.le(one, number), one, zero);
        even.extend([down, last(size)]);
        // An odd size may first be made even. Where the larger half may be left, one less than the size halves.
        let parity = workspace.remainder(size, workspace.int(2));
        if workspace.contains(workspace.equations(f)?.halts, parity) {
            uneven.extend([workspace.add(down, last(size)), parity]);
        } else {
            uneven.push(workspace.add(up, last(less)));
        }
    }
    Ok([even, uneven])
}

fn unclamped(workspace: &Workspace, size: Term) -> Term {
    workspace.as_ite(size).map_or(size, |[_, _, unclamped]| unclamped)
}

/// The products in a local cost that can be computed from the parameters as they are.
fn carried_monomials(workspace: &Workspace, cost: Term) -> Result<Vec<Term>> {
    let is_extreme = |atom, [test, a, b]: [Term; 3]| workspace.max(b, a) == atom || workspace.le(a, b) == test;
    let mut found = Vec::new();
    for (monomial, _) in workspace.polynomial(cost)?.iter() {
        let is_selection = |part| {
            matches!(workspace.op(part), Op::Field(..) | Op::Is(_))
                && !workspace.is_record(workspace.ty(workspace.args(part)[0]))
        };
        match monomial[..] {
            [atom] if let Some([_, a, b]) = workspace.as_ite(atom).filter(|&parts| !is_extreme(atom, parts)) => {
                found.extend(carried_monomials(workspace, a)?);
                found.extend(carried_monomials(workspace, b)?);
            }
            _ => {
                let usable = monomial.iter().copied().filter(|&atom| !workspace.any_subterm(atom, is_selection));
                found.extend(usable.reduce(|a, b| workspace.mul(a, b)));
            }
        }
    }
    Ok(found.into_iter().unique().collect())
}

fn define_counters(workspace: &mut Workspace, types: &[Type]) -> Result<Vec<FuncId>> {
    let (mut draft, mut declared) = (Draft::default(), Vec::new());
    for &ty in types {
        let name = workspace.type_name(ty).to_lowercase();
        let word = name.split(|c: char| !c.is_alphanumeric()).find(|word| !word.is_empty()).unwrap_or_default();
        let subject = workspace.named_variable("data", ty);
        declared.push((draft.declare(workspace, &format!("{word}_size"), &[subject], Type::Int)?, subject));
    }
    let counter = |ty| Some(declared[types.iter().position(|&other| other == ty)?].0);
    for (&ty, &(symbol, subject)) in types.iter().zip(&declared) {
        let Type::Data(id) = ty else { continue };
        let count = |tag: Tag| {
            let fields = workspace.args(workspace.rebuilt(id, tag, subject));
            let own = workspace.int(u8::from(!fields.is_empty() && workspace.functions.is_inductive(ty)));
            let inner =
                fields.iter().filter_map(|&field| Some(workspace.call(counter(workspace.ty(field))?, &[field])));
            inner.fold(own, |sum, size| workspace.add(sum, size))
        };
        let last = workspace.program()[id].constructors.len() as Tag - 1;
        let case = |rest, tag| workspace.ite(workspace.apply(Op::Is(tag), &[subject]), count(tag), rest);
        let body = (0..last).rfold(count(last), case);
        draft.define(symbol, format!("The number of nodes in a {}.", workspace.type_name(ty)), body);
    }
    Ok(draft.compile(workspace)?.into_iter().map(|(_, f)| f).collect())
}
