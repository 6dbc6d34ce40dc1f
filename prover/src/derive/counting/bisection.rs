//! Bisection: a test that changes its answer only once as a recursion counts is replaced by a comparison with the
//! place where it changes. That leaves a recursion for the other derivations to finish.

use itertools::Itertools;
use specc_kernel::{Op, Term};
use specc_vm::{FuncId, Type};

use super::monotone::Falling;
use super::recursion::{Count, Recursion};
use super::site::{Host, Site};
use crate::auto::{Advice, Induction};
use crate::logic::{Binding, Fact};
use crate::meter::{Result, refuse};
use crate::source::{Draft, Version, Workspace};

/// A recursion, and the range of one of its counters.
struct Scan<'a> {
    site: &'a Site,
    recursion: &'a Recursion,
    count: Option<&'a Count>,
    counter: Term,
    low: Term,
    high: Term,
    /// What keeps the counter in that range, if no linear limit does.
    invariant: Term,
}

pub fn bisect(workspace: &mut Workspace, base: &Version, function: FuncId) -> Result<Option<Version>> {
    let Some(host) = Host::of(workspace, base, function)? else { return Ok(None) };
    let mut sites = host.sites(workspace, base)?;
    sites.retain(|site| workspace.is_flat(workspace.ty(site.call)));
    for site in &sites {
        let Some(recursion) = workspace.within(u64::MAX, || Recursion::at(workspace, site))? else { continue };
        let count = recursion.count(workspace)?;
        let is_scan = count.as_ref().is_none_or(|count| recursion.next_in(workspace, count.step).is_none());
        if is_scan
            && let Some(version) =
                workspace.attempt(u64::MAX, |workspace| host.without_totals(workspace, base, site, &recursion))?
        {
            return Ok(Some(version));
        }
        for (counter, test) in
            tests_of(workspace, &recursion, count.as_ref().map_or(recursion.body, |count| count.step))?
        {
            let Some(scan) = Scan::of(workspace, site, &recursion, count.as_ref(), counter, test)? else { continue };
            // An equation holds between the places where two comparisons change.
            let ordered = workspace.as_binary(Op::Eq, test).map(|[a, b]| workspace.le(a, b));
            let range = [scan.low, scan.high];
            let Some(falling) =
                Falling::prove(workspace, site.premise(workspace), counter, range, ordered.unwrap_or(test))?
            else {
                continue;
            };
            let step = format!("bisection: {} changes its answer once", workspace.phrase(ordered.unwrap_or(test))?);
            let Some(equation) = scan.by_boundary(workspace, &falling, test)? else { continue };
            return host.replace(workspace, base, site, vec![equation], step);
        }
    }
    Ok(None)
}

/// The tests in a body that depend on one counter alone and are not linear in it, each with that counter.
fn tests_of(workspace: &Workspace, recursion: &Recursion, body: Term) -> Result<Vec<(Term, Term)>> {
    let mut tests = Vec::new();
    for test in workspace.subterms(&[body]).into_iter().rev().filter(|&part| workspace.ty(part) == Type::Bool) {
        let varying =
            workspace.variables(&[test]).into_iter().filter(|&variable| recursion.varies(workspace, variable));
        let Some(counter) = varying.exactly_one().ok().filter(|&variable| recursion.is_counter(variable)) else {
            continue;
        };
        let is_wanted = match (workspace.op(test), &*workspace.args(test)) {
            (Op::Le | Op::Eq, &[a, b]) if workspace.ty(a) == Type::Int => {
                workspace.as_linear(workspace.sub(a, b), counter)?.is_none()
            }
            (Op::Value(_), _) => true,
            _ => false,
        };
        let is_inside_another = tests.iter().any(|&(_, other)| workspace.contains(other, test));
        if is_wanted && !is_inside_another && !workspace.recurses(recursion.function, test) {
            tests.push((counter, test));
        }
    }
    Ok(tests)
}

impl<'a> Scan<'a> {
    fn of(
        workspace: &Workspace,
        site: &'a Site,
        recursion: &'a Recursion,
        count: Option<&'a Count>,
        counter: Term,
        test: Term,
    ) -> Result<Option<Scan<'a>>> {
        let (one, at_start) = (workspace.int(1), |term| workspace.replace(term, &recursion.start));
        let stride = workspace.replace(counter, &recursion.counters);
        if ![one, workspace.int(-1)].contains(&stride) {
            return Ok(None);
        }
        let first = at_start(counter);
        let taken = workspace.mul(stride, workspace.sub(counter, first));
        let (turns, invariant) = match (count, &workspace.measure_at(recursion.call)?[..]) {
            (Some(count), _) => {
                let invariant = workspace.le(workspace.add(taken, count.turns), at_start(count.turns));
                (at_start(count.turns), invariant)
            }
            // What proves that the scan halts limits it. A test that loops on the counter would be ruinous that far out.
            (None, &[measure]) if !workspace.any_subterm(test, |part| is_steered_by(workspace, part, counter)) => {
                let turns = workspace.add(workspace.max(at_start(measure), workspace.int(-1)), workspace.int(2));
                let keeps_pace = workspace.le(workspace.add(taken, measure), at_start(measure));
                (turns, workspace.and(keeps_pace, workspace.lt(taken, turns)))
            }
            _ => return Ok(None),
        };
        let after = workspace.add(first, one);
        let range =
            if stride == one { [first, workspace.add(first, turns)] } else { [workspace.sub(after, turns), after] };
        let mut context = site.context(workspace)?;
        let [low, high] = [context.simplify(range[0])?.term, context.simplify(range[1])?.term];
        Ok(Some(Scan { site, recursion, count, counter, low, high, invariant }))
    }

    /// Equates the site's call with that of a recursion which is told where the test changes.
    fn by_boundary(&self, workspace: &mut Workspace, falling: &Falling, test: Term) -> Result<Option<Fact>> {
        let Scan { recursion, counter, .. } = *self;
        let (boundary, separates) = self.boundary(workspace, falling)?;
        let place = workspace.named_variable("boundary", Type::Int);
        let is_before = workspace.formula_of((workspace.lt(counter, place), falling.is_as_written));
        let image = match workspace.as_binary(Op::Eq, test) {
            Some([a, b]) => workspace.and(is_before, workspace.le(b, a)),
            None => is_before,
        };
        let body = match self.count {
            Some(count) => workspace.ite(
                workspace.balanced(count.at_most(workspace, 0))?,
                count.base,
                workspace.replace(count.step, &[(test, image)]),
            ),
            None => workspace.replace(recursion.body, &[(test, image)]),
        };
        let mut draft = Draft::default();
        let params = recursion
            .variables()
            .into_iter()
            .chain(workspace.variables(&[recursion.call, place]))
            .unique()
            .collect_vec();
        let name = format!("{}_loop", workspace.stem(recursion.function));
        let ty = workspace.ty(recursion.call);
        let symbol = draft.declare(workspace, &name, &params, ty)?;
        let own = workspace.call(symbol, &params);
        let body = workspace.replace_with(body, |part| {
            (workspace.callee(part) == Some(recursion.function))
                .then(|| workspace.replace(own, &recursion.binding_at(workspace, part)))
        });
        draft.define(symbol, format!("{}, told where its test changes.", workspace.phrase(recursion.call)?), body);
        draft.stands_for(symbol, recursion.call);
        let compiled = draft.compile_as_written(workspace, symbol)?;
        let told = workspace.call(compiled, &params);
        let told = workspace.replace(told, &[(place, boundary)]);
        recursion.equate(workspace, self.site, (told, self.invariant), &[told], vec![separates])
    }

    /// A call that finds where the test first fails, and the proof that the test says if the counter is below that.
    fn boundary(&self, workspace: &mut Workspace, falling: &Falling) -> Result<(Term, Fact)> {
        let Scan { site, counter, .. } = *self;
        let [low, high] = ["low", "high"].map(|name| workspace.named_variable(name, Type::Int));
        let others = workspace.variables(&[falling.test]).into_iter().filter(|&variable| variable != counter);
        let params = [low, high].into_iter().chain(others).collect_vec();
        let mut draft = Draft::default();
        let name = format!("{}_boundary", workspace.stem(self.recursion.function));
        let symbol = draft.declare(workspace, &name, &params, Type::Int)?;
        let middle = workspace.quotient(workspace.add(low, high), workspace.int(2));
        let halves: [Binding; 2] = [vec![(low, workspace.add(middle, workspace.int(1)))], vec![(high, middle)]];
        let (probe, is_empty) = (falling.at(workspace, middle), workspace.le(high, low));
        let body_of = |workspace: &Workspace, own| {
            workspace.ite(
                is_empty,
                high,
                workspace.ite(probe, workspace.replace(own, &halves[0]), workspace.replace(own, &halves[1])),
            )
        };
        let (name, test) = (workspace.variable_name(counter), workspace.phrase(falling.test)?);
        let comment =
            format!("The first {name} in low..high for which this fails, or else high, by bisection:\n{test}");
        draft.name_parts(workspace, symbol, vec!["boundary".to_owned()]);
        draft.define(symbol, comment, body_of(workspace, workspace.call(symbol, &params)));
        let within = [workspace.le(self.low, low), workspace.le(high, self.high)];
        let is_nameable = |&fact: &Term| workspace.variables(&[fact]).iter().all(|variable| params.contains(variable));
        let domain = workspace.all(&site.facts.iter().copied().chain(within).filter(is_nameable).collect_vec());
        draft.advise(symbol, Advice { domain: Some(domain), measure: vec![workspace.sub(high, low)] });
        let compiled = draft.compile_as_written(workspace, symbol)?;
        let own = workspace.call(compiled, &params);

        let (workspace, body) = (&*workspace, body_of(workspace, own));
        let inside = workspace.all(&[site.premise(workspace), within[0], within[1]]);
        // Each step looks at the test only at the counter and in the middle.
        let hidden = [falling.test, probe];
        let prove = |premise, conclusion, mut facts: Vec<Fact>| {
            let induction =
                Induction { premise, conclusion, measure: vec![workspace.sub(high, low)], appeals: &halves };
            let proof = induction.prove(workspace, |context, granted| {
                let Some(written) = context.proves_equal(own, body, &[own], Vec::new())? else { return Ok(None) };
                facts.extend(granted.into_iter().chain([written, workspace.assume((premise, true))?]));
                workspace.prove_hiding(conclusion, facts, &hidden)
            });
            proof?.map_or_else(|| refuse("a bisection is not proved right"), Ok)
        };
        let is_total = workspace.is_total(workspace.callee(own).expect("it is a call"))?;
        let below = prove(if is_total { workspace.bool(true) } else { inside }, workspace.le(own, high), Vec::new())?;
        let above = prove(workspace.and(inside, workspace.le(low, high)), workspace.le(low, own), Vec::new())?;
        let facts = vec![
            workspace.instance(&above, &halves[0])?,
            workspace.instance(&below, &halves[1])?,
            falling.between(workspace, counter, middle)?,
            falling.between(workspace, middle, counter)?,
        ];
        let premise = workspace.all(&[inside, workspace.le(low, counter), workspace.lt(counter, high)]);
        let separates = prove(premise, workspace.eq(falling.test, workspace.lt(counter, own)), facts)?;
        if is_total {
            workspace.learn(&workspace.select(below, workspace.truth()?)?)?;
        }
        let whole = [(low, self.low), (high, self.high)];
        Ok((workspace.replace(own, &whole), workspace.instance(&separates, &whole)?))
    }
}

/// Whether a term is a call that goes on for longer the larger the counter is.
fn is_steered_by(workspace: &Workspace, term: Term, counter: Term) -> bool {
    let steers = |f| {
        workspace
            .gated_positions(f)
            .is_ok_and(|gated| gated.iter().any(|&index| workspace.contains(workspace.args(term)[index], counter)))
    };
    workspace.callee(term).is_some_and(|f| workspace.is_counting(f) && steers(f))
}
