//! Lifting: invents the auxiliary values that let tupling close.
//!
//! Tupling sticks on an aggregate such as `maximum([x + sum(p) for p in ps], 0)`, which depends both on a smaller part
//! of the input, through `ps`, and on the element `x` that was taken off. The aggregate's contribution for a single
//! element is worked out symbolically and separated into what depends on `x` and what does not. The parts that do not
//! become aggregates of their own, here the greatest `sum(p)`, and the equation that rebuilds the original from them is
//! a lemma, proved by induction on `ps`.

mod auxiliary;
mod choices;
mod prune;
mod separate;

use itertools::Itertools;
use rustc_hash::FxHashMap;
use specc_kernel::{Op, Term};
use specc_vm::{Tag, Type};

use super::monoid::Monoid;
use super::unfolder::Unfolder;
use crate::meter::Result;
use crate::source::Workspace;
use auxiliary::Auxiliary;
use separate::Separation;

pub use choices::take_or_leave;

#[derive(Default)]
pub struct Lifting {
    auxiliaries: Vec<Auxiliary>,
    /// The lemmas that the separations rest on, each after those that it needs.
    lemmas: Vec<Term>,
    /// The patterns of optional extremes that always exist.
    definite: Vec<Term>,
    /// What became of each call, in canonical form.
    separated: FxHashMap<Term, Option<Term>>,
}

/// A type of containers with one kind of element, such as lists and labelled trees.
#[derive(Clone)]
struct Container {
    ty: Type,
    empty: Term,
    /// The constructor that holds an element, and variables for all its fields.
    tag: Tag,
    fields: Vec<Term>,
}

impl Container {
    fn of(workspace: &Workspace, ty: Type) -> Option<Container> {
        let (&[id], empty) = (workspace.functions.family(ty), workspace.default_value(ty)?) else { return None };
        let [a, b] = &workspace.program()[id].constructors[..] else { return None };
        let (tag, holder) = if a.fields.is_empty() { (1, b) } else { (0, a) };
        let name = |field: Type| if workspace.functions.is_inductive(field) { "part" } else { "y" };
        let fields = holder.fields.iter().map(|&field| workspace.named_variable(name(field), field)).collect();
        workspace.args(empty).is_empty().then_some(Container { ty, empty, tag, fields })
    }

    fn children(&self, workspace: &Workspace) -> Vec<Term> {
        self.fields.iter().copied().filter(|&field| workspace.ty(field) == self.ty).collect()
    }

    fn element(&self, workspace: &Workspace) -> Vec<Term> {
        self.fields.iter().copied().filter(|&field| workspace.ty(field) != self.ty).collect()
    }

    fn node(&self, workspace: &Workspace) -> Term {
        let Type::Data(id) = self.ty else { unreachable!("a container is data") };
        workspace.apply(Op::Construct(id, self.tag), &self.fields)
    }

    fn singleton(&self, workspace: &Workspace) -> Term {
        workspace.replace_with(self.node(workspace), |part| {
            (self.fields.contains(&part) && workspace.ty(part) == self.ty).then_some(self.empty)
        })
    }
}

/// The container that a chain of calls works its way through: the outermost argument along it that is `is_source`.
pub fn source_of(workspace: &Workspace, call: Term, is_source: &dyn Fn(Term) -> bool) -> Result<Option<Term>> {
    let Some(f) = workspace.callee(call).filter(|_| workspace.is_loop(call)) else { return Ok(None) };
    let args = workspace.args(call);
    let walked = workspace.gated_positions(f)?.into_iter().map(|index| args[index]);
    match walked.into_iter().find(|&arg| workspace.functions.is_inductive(workspace.ty(arg))) {
        Some(arg) if is_source(arg) => Ok(Some(arg)),
        Some(arg) => source_of(workspace, arg, is_source),
        None => Ok(None),
    }
}

impl Lifting {
    /// What must be proved, in order.
    pub fn lemmas(&self, workspace: &Workspace) -> Vec<Term> {
        let existence = self.definite.iter().map(|&extreme| workspace.not(workspace.is_none(extreme)));
        self.lemmas.iter().copied().chain(existence).collect()
    }

    pub fn is_used(&self) -> bool {
        !self.lemmas.is_empty()
    }

    /// Rewrites a call into a cheap term over calls that depend only on `source` and the `statics`.
    pub fn separate(
        &mut self,
        workspace: &mut Workspace,
        call: Term,
        source: Term,
        statics: &[Term],
    ) -> Result<Option<Term>> {
        // Other costly terms in the call are just values to it.
        let is_aside = |term| {
            workspace.is_loop(term)
                && workspace.is_flat(workspace.ty(term))
                && !workspace.contains(term, source)
                && !workspace.contains(source, term)
        };
        let beside_chain = workspace
            .args(call)
            .iter()
            .copied()
            .find(|&arg| workspace.is_flat(workspace.ty(arg)) && workspace.any_subterm(arg, is_aside));
        if let Some(aside) = beside_chain {
            let value = workspace.fresh(workspace.ty(aside));
            let separated = self.separate(workspace, workspace.replace(call, &[(aside, value)]), source, statics)?;
            return Ok(separated.map(|term| workspace.replace(term, &[(value, aside)])));
        }
        let (canonical, back) = workspace.canonical(call);
        if let Some(known) = self.separated.get(&canonical) {
            return Ok(known.map(|term| workspace.replace(term, &back)));
        }
        let separated = match self.separate_afresh(workspace, call, source, statics)? {
            Some(term) => {
                self.find_definite_extremes(workspace, term)?;
                Some(self.with_definite_extremes(workspace, term)?)
            }
            None => None,
        };
        let forth: Vec<_> = back.iter().map(|&(canonical, own)| (own, canonical)).collect();
        self.separated.insert(canonical, separated.map(|term| workspace.replace(term, &forth)));
        trace!("separating {} gives {:?}", workspace.show(call), separated.map(|term| workspace.show(term)));
        Ok(separated)
    }

    fn separate_afresh(
        &mut self,
        workspace: &mut Workspace,
        call: Term,
        source: Term,
        statics: &[Term],
    ) -> Result<Option<Term>> {
        let Some(container) = Container::of(workspace, workspace.ty(source)) else { return Ok(None) };
        let items = workspace.named_variable("items", container.ty);
        let whole = with_source(workspace, call, source, items)?;
        let on = |workspace: &Workspace, part| workspace.replace(whole, &[(items, part)]);
        let start = Unfolder::thorough(workspace).normalise(on(workspace, container.empty))?;
        let mut share = Unfolder::thorough(workspace).normalise(on(workspace, container.singleton(workspace)))?;

        // This finds the laws for `++` that the lemma's induction will need.
        Unfolder::new(workspace).normalise(on(workspace, container.node(workspace)))?;

        let Some(monoid) = monoid_of(workspace, &container, (whole, items), start, share)? else {
            // What is passed along may only be there for the empty case.
            let passed = workspace
                .variables(&[whole])
                .into_iter()
                .filter(|variable| *variable != items && !statics.contains(variable));
            let defaults: Option<Vec<_>> =
                passed.map(|variable| Some((variable, workspace.default_value(workspace.ty(variable))?))).collect();
            if let Some(defaults) = defaults.filter(|defaults| !defaults.is_empty()) {
                let is_filled = workspace.apply(Op::Is(container.tag), &[items]);
                let guess = workspace.ite(is_filled, workspace.replace(whole, &defaults), start);
                if self.claim(workspace, whole, guess)? {
                    return Ok(Some(workspace.replace(guess, &[(items, source)])));
                }
            }
            // Or it may only be scaled and added to, as the number that digits are appended to is.
            let is_passed = |&arg: &Term| {
                workspace.ty(arg) == Type::Int && workspace.variables(&[arg]).iter().any(|part| !statics.contains(part))
            };
            if let (Ok(position), Type::Int) =
                (workspace.args(whole).iter().positions(is_passed).exactly_one(), workspace.ty(whole))
            {
                let (any, given) = (workspace.fresh(Type::Int), workspace.args(whole)[position]);
                let [origin, unit] = [0, 1].map(|value| workspace.with_argument(whole, position, workspace.int(value)));
                let guess = workspace.add(origin, workspace.mul(any, workspace.sub(unit, origin)));
                if self.claim(workspace, workspace.with_argument(whole, position, any), guess)? {
                    return Ok(Some(workspace.replace(guess, &[(items, source), (any, given)])));
                }
            }
            return Ok(None);
        };
        if monoid == Monoid::Sum {
            share = workspace.sub(share, start);
        }
        let element = container.element(workspace);
        let Some(share) = self.separate_inside(workspace, share, &element, statics)? else { return Ok(None) };
        let separation = Separation { container, element, statics: statics.to_vec(), monoid, items, start };
        if let Some(term) = separation.of(workspace, self, share)?
            && self.claim(workspace, whole, term)?
        {
            return Ok(Some(workspace.replace(term, &[(items, source)])));
        }
        // All prefixes of a list begin alike, so what looks at an element's head may look at that list's instead.
        let Some((share, list)) = with_common_head(workspace, share, &separation.element, source) else {
            return Ok(None);
        };
        let Some(term) = separation.of(workspace, self, share)? else { return Ok(None) };
        let separated = self.with_settled_existence(workspace, workspace.replace(term, &[(items, source)]))?;
        if !workspace.survives_tests(workspace.eq(call, separated))? {
            return Ok(None);
        }
        // The reason is that the source puts that head in front of each part, whatever the parts are.
        let Type::Data(id) = workspace.ty(list) else { return Ok(None) };
        let (head, tail) =
            (workspace.fresh(workspace.ty(workspace.field(1, 0, list))), workspace.fresh(Type::Data(id)));
        let filled = (list, workspace.apply(Op::Construct(id, 1), &[head, tail]));
        let opened = Unfolder::new(workspace).normalise(workspace.replace(source, &[filled]))?;
        for part in
            workspace.subterms_where(&[opened], |part| workspace.is_loop(part) && workspace.args(part).contains(&head))
        {
            let general = workspace.replace_with(part, |inner| {
                (inner != part && workspace.is_loop(inner)).then(|| workspace.fresh(workspace.ty(inner)))
            });
            if workspace.ty(general) == workspace.ty(items) {
                let separated =
                    self.with_settled_existence(workspace, workspace.replace(term, &[(items, general), filled]))?;
                self.claim(workspace, on(workspace, general), separated)?;
            }
        }
        Ok(self.claim(workspace, call, separated)?.then_some(separated))
    }

    /// Puts its answer for each question whether some element exists that tests always answer alike.
    fn with_settled_existence(&self, workspace: &Workspace, mut term: Term) -> Result<Term> {
        let is_question = |part| workspace.ty(part) == Type::Bool && self.auxiliary_behind(workspace, part).is_some();
        for (question, answer) in
            workspace.subterms_where(&[term], is_question).into_iter().cartesian_product([true, false])
        {
            if workspace.survives_tests(workspace.formula_of((question, answer)))? {
                term = workspace.replace(term, &[(question, workspace.bool(answer))]);
            }
        }
        Unfolder::cautious(workspace).normalise(term)
    }

    /// Separates the calls in one element's share that are themselves aggregates over that element.
    fn separate_inside(
        &mut self,
        workspace: &mut Workspace,
        mut share: Term,
        element: &[Term],
        statics: &[Term],
    ) -> Result<Option<Term>> {
        for _ in 0..8 {
            let is_own = |term| separate::depends_only_on(workspace, term, element, statics);
            let is_mixed = |&term: &Term| {
                workspace.is_loop(term) && !is_own(term) && element.iter().any(|&y| workspace.contains(term, y))
            };
            let Some(call) = workspace.subterms(&[share]).into_iter().rev().find(is_mixed) else {
                return Ok(Some(share));
            };
            // In a product of two lists, it goes through one that has nothing to do with the element.
            let is_apart = |term| !element.iter().any(|&y| workspace.contains(term, y));
            let Some(source) = source_of(workspace, call, &|term| is_own(term) || is_apart(term))? else {
                return Ok(Some(share));
            };
            // That the other list's extremes exist is only proved after this share's lemma, which cannot rest on it.
            let separate = if is_apart(source) { Lifting::separate_afresh } else { Lifting::separate };
            let Some(term) = separate(self, workspace, call, source, statics)? else { return Ok(None) };
            share = Unfolder::thorough(workspace).normalise(workspace.replace(share, &[(call, term)]))?;
        }
        Ok(None)
    }

    /// Notes `left == right` as a lemma, if it passes its tests.
    fn claim(&mut self, workspace: &Workspace, left: Term, right: Term) -> Result<bool> {
        // The least and the greatest of one feature exist together, in that order, and the induction needs to know it.
        let calls = workspace.subterms_where(&[right], |part| self.auxiliary_behind(workspace, part).is_some());
        let related =
            calls.iter().cartesian_product(&calls).filter(|&(&low, &high)| self.are_opposite(workspace, low, high));
        let ordered = related.map(|(&low, &high)| {
            let both = workspace.and(
                workspace.not(workspace.is_none(high)),
                workspace.le(workspace.field(1, 0, low), workspace.field(1, 0, high)),
            );
            workspace.ite(workspace.is_none(low), workspace.is_none(high), both)
        });
        let lemma = workspace.all(&[workspace.eq(left, right)].into_iter().chain(ordered).collect::<Vec<_>>());
        // A part of a tuple is a variable of its own by the time that the lemma is used.
        let is_part = |part| {
            workspace.selected_from(part).is_some_and(|whole| whole != part && workspace.is_record(workspace.ty(whole)))
        };
        let parts = workspace
            .subterms_where(&[left], is_part)
            .into_iter()
            .map(|part| (part, workspace.fresh(workspace.ty(part))));
        let lemma = workspace.replace(lemma, &parts.collect_vec());
        let holds = workspace.counterexample(lemma, 150)?.is_none();
        self.lemmas.extend(holds.then_some(lemma));
        Ok(holds)
    }

    /// Notes the extremes in a term whose sources always have an element that qualifies.
    fn find_definite_extremes(&mut self, workspace: &Workspace, term: Term) -> Result<()> {
        for test in workspace.subterms_where(&[term], |part| workspace.op(part) == Op::Is(0)) {
            let [call] = workspace.operands(test);
            if self.auxiliary_behind(workspace, call).is_some() && !self.is_definite(workspace, call) {
                let general = workspace.replace_with(call, |part| {
                    workspace.selected_from(part).map(|_| workspace.fresh(workspace.ty(part)))
                });
                if workspace.survives_tests(workspace.not(workspace.is_none(general)))? {
                    self.definite.push(general);
                }
            }
        }
        Ok(())
    }

    /// Drops the tests for the existence of those extremes.
    pub fn with_definite_extremes(&self, workspace: &Workspace, term: Term) -> Result<Term> {
        workspace.transform(term, |part| {
            let is_settled = workspace.op(part) == Op::Is(0) && self.is_definite(workspace, workspace.args(part)[0]);
            Ok(if is_settled { workspace.bool(false) } else { workspace.computed(part) })
        })
    }

    pub fn is_definite(&self, workspace: &Workspace, call: Term) -> bool {
        self.definite.iter().any(|&pattern| workspace.match_exactly(pattern, call).is_some())
    }
}

/// The call with another container at the end of its chain. Other uses of the old one stay.
fn with_source(workspace: &Workspace, call: Term, source: Term, items: Term) -> Result<Term> {
    if call == source {
        return Ok(items);
    }
    let (f, args) = (workspace.callee(call).expect("the chain is one of calls"), workspace.args(call));
    let walked = workspace
        .gated_positions(f)?
        .into_iter()
        .find(|&index| workspace.functions.is_inductive(workspace.ty(args[index])));
    let position = walked.expect("the chain leads to the source");
    Ok(workspace.with_argument(call, position, with_source(workspace, args[position], source, items)?))
}

/// The operation by which a term over a container adds up the shares of its elements.
fn monoid_of(
    workspace: &Workspace,
    container: &Container,
    (whole, items): (Term, Term),
    start: Term,
    share: Term,
) -> Result<Option<Monoid>> {
    let on = |part| workspace.replace(whole, &[(items, part)]);
    // Where few samples have any share at all, every operation passes. That of the outermost call is the likeliest.
    let likeliest = outermost_monoid(workspace, whole, items)?;
    for monoid in likeliest.into_iter().chain(Monoid::on(workspace, workspace.ty(whole))) {
        let rest = |child| if monoid == Monoid::Sum { workspace.sub(on(child), start) } else { on(child) };
        let combined = container
            .children(workspace)
            .into_iter()
            .fold(share, |sum, child| monoid.combine(workspace, sum, rest(child)));
        if !matches!(monoid, Monoid::Join(..) | Monoid::Product)
            && workspace.survives_tests(workspace.eq(on(container.node(workspace)), combined))?
        {
            return Ok(Some(monoid));
        }
    }
    Ok(None)
}

/// The operation of the last call in a chain, unless that is the only one.
fn outermost_monoid(workspace: &Workspace, whole: Term, items: Term) -> Result<Option<Monoid>> {
    let source = source_of(workspace, whole, &|_| true)?.filter(|&source| source != items);
    let Some((source, container)) =
        source.and_then(|source| Some((source, Container::of(workspace, workspace.ty(source))?)))
    else {
        return Ok(None);
    };
    let any = workspace.fresh(container.ty);
    let on = |part| with_source(workspace, whole, source, part);
    let start = Unfolder::thorough(workspace).normalise(on(container.empty)?)?;
    let share = Unfolder::thorough(workspace).normalise(on(container.singleton(workspace))?)?;
    monoid_of(workspace, &container, (on(any)?, any), start, share)
}

fn with_common_head(workspace: &Workspace, share: Term, element: &[Term], source: Term) -> Option<(Term, Term)> {
    let &[part] = element else { return None };
    let list = workspace.variables(&[source]).into_iter().find(|&list| workspace.ty(list) == workspace.ty(part))?;
    let head = workspace
        .subterms(&[share])
        .into_iter()
        .find(|&field| workspace.op(field) == Op::Field(1, 0) && workspace.args(field)[0] == part)?;
    let first = workspace.ite(
        workspace.is_none(list),
        workspace.default_value(workspace.ty(head))?,
        workspace.field(1, 0, list),
    );
    Some((workspace.replace(share, &[(head, first)]), list))
}
