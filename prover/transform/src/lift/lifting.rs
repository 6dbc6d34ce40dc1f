//! Rewrites an aggregate over auxiliary ones, and keeps the lemmas that say so.
//!
//! Tupling sticks on an aggregate such as `maximum([x + sum(p) for p in ps], 0)`, which depends both on a smaller part
//! of the input, through `ps`, and on the element `x` that was taken off. The aggregate's contribution for a single
//! element is worked out symbolically and separated into what depends on `x` and what does not. The parts that do not
//! become aggregates of their own, here the greatest `sum(p)`, and the equation that rebuilds the original from them is
//! a lemma, proved by induction on `ps`.

use itertools::Itertools;
use rustc_hash::FxHashMap;
use specc_kernel::{Op, Term};
use specc_logic::{Result, trace};
use specc_loops::{is_aggregate, source_of};
use specc_program::{Draft, Monoid, Outcome, Unfolder, Workspace, optional};
use specc_vm::Type;

use super::aggregate::Aggregate;
use super::auxiliaries::Auxiliaries;
use super::features::Features;
use super::separation::{INSEPARABLE, Separation};

#[derive(Default)]
pub struct Lifting {
    auxiliaries: Auxiliaries,
    /// The lemmas that the separations rest on, each after those that it needs.
    lemmas: Vec<Term>,
    /// The patterns of optional extremes that always exist.
    definite: Vec<Term>,
    /// What became of each call, in canonical form.
    separated: FxHashMap<Term, Option<Term>>,
}

impl Lifting {
    pub fn claim_lemmas(&self, workspace: &Workspace, draft: &mut Draft) {
        let existence = self.definite.iter().map(|&extreme| workspace.not(workspace.is_none(extreme)));
        self.lemmas.iter().copied().chain(existence).for_each(|lemma| draft.claim(vec![lemma]));
    }

    pub fn is_used(&self) -> bool {
        !self.lemmas.is_empty()
    }

    /// Rewrites a call into a cheap term over calls that depend only on `source` and the `statics`.
    pub fn separate(&mut self, workspace: &mut Workspace, call: Term, source: Term, statics: &[Term]) -> Outcome<Term> {
        // Other costly terms in the call are just values to it.
        let is_apart = |term| !workspace.contains(term, source) && !workspace.contains(source, term);
        let is_aside = |term| is_aggregate(workspace, term) && is_apart(term);
        let has_aside = |&arg: &Term| workspace.is_flat(workspace.ty(arg)) && workspace.any_subterm(arg, is_aside);
        if let Some(aside) = workspace.args(call).iter().copied().find(has_aside) {
            let value = workspace.fresh(workspace.ty(aside));
            let separated = self.separate(workspace, workspace.replace(call, &[(aside, value)]), source, statics)?;
            return Ok(workspace.replace(separated, &[(value, aside)]));
        }
        let (canonical, back) = workspace.canonical(call);
        if let Some(known) = self.separated.get(&canonical) {
            return Ok(workspace.replace(known.ok_or(INSEPARABLE)?, &back));
        }
        let mut separated = optional(self.separate_anew(workspace, call, source, statics))?;
        if let Some(term) = &mut separated {
            self.find_definite_extremes(workspace, *term)?;
            *term = self.with_definite_extremes(workspace, *term)?;
        }
        let forth = back.iter().map(|&(canonical, own)| (own, canonical)).collect_vec();
        self.separated.insert(canonical, separated.map(|term| workspace.replace(term, &forth)));
        trace!("separating {} gives {:?}", workspace.show(call), separated.map(|term| workspace.show(term)));
        separated.ok_or(INSEPARABLE)
    }

    fn separate_anew(
        &mut self,
        workspace: &mut Workspace,
        call: Term,
        source: Term,
        statics: &[Term],
    ) -> Outcome<Term> {
        let aggregate = Aggregate::of(workspace, call, source)?;
        let Aggregate { ref container, whole, start, share, .. } = aggregate;
        // This finds the laws for `++` that the lemma's induction will need.
        Unfolder::new(workspace).normalise(aggregate.on(workspace, container.node(workspace)))?;
        let Some(monoid) = aggregate.monoid(workspace)? else { return self.by_passed(workspace, &aggregate, statics) };
        let share = if monoid == Monoid::Sum { workspace.sub(share, start) } else { share };
        let features = Features { element: &container.element, statics };
        let share = self.separate_inside(workspace, share, features)?;
        let add_up = |workspace: &mut Workspace, auxiliaries: &mut Auxiliaries, share| {
            Separation { auxiliaries, container, features, monoid, start }.of(workspace, share)
        };
        if let Some(term) = optional(add_up(workspace, &mut self.auxiliaries, share))?
            && self.claim(workspace, whole, term)?
        {
            return Ok(workspace.replace(term, &[(container.items, source)]));
        }
        // All prefixes of a list begin alike, so what looks at an element's head may look at that list's instead.
        let (share, list) = with_common_head(workspace, share, &container.element, source).ok_or(INSEPARABLE)?;
        let term = add_up(workspace, &mut self.auxiliaries, share)?;
        let separated =
            self.with_settled_existence(workspace, workspace.replace(term, &[(container.items, source)]))?;
        INSEPARABLE.unless(workspace.survives_tests(workspace.eq(call, separated))?)?;
        self.claim_for_any_parts(workspace, &aggregate, term, list)?;
        self.claim(workspace, call, separated)?.then_some(separated).ok_or(INSEPARABLE)
    }

    /// Separates an aggregate that has no monoid from the values that are passed along it.
    fn by_passed(&mut self, workspace: &Workspace, aggregate: &Aggregate, statics: &[Term]) -> Outcome<Term> {
        let (&Aggregate { whole, source, start, .. }, items) = (aggregate, aggregate.container.items);
        let passed_in = |term| workspace.variables(&[term]).into_iter().filter(|part| !statics.contains(part));
        // They may only be there for the empty case.
        let with_default = |variable| Some((variable, workspace.default_value(workspace.ty(variable))?));
        let defaults: Option<Vec<_>> = passed_in(whole).filter(|&part| part != items).map(with_default).collect();
        if let Some(defaults) = defaults.filter(|defaults| !defaults.is_empty()) {
            let is_filled = workspace.apply(Op::Is(aggregate.container.tag), &[items]);
            let guess = workspace.ite(is_filled, workspace.replace(whole, &defaults), start);
            if self.claim(workspace, whole, guess)? {
                return Ok(workspace.replace(guess, &[(items, source)]));
            }
        }
        // Or one may only be scaled and added to, as the number that digits are appended to is.
        let is_passed = |&arg: &Term| workspace.ty(arg) == Type::Int && passed_in(arg).next().is_some();
        let position = workspace.args(whole).iter().positions(is_passed).exactly_one().or(Err(INSEPARABLE))?;
        INSEPARABLE.unless(workspace.ty(whole) == Type::Int)?;
        let (any, given) = (workspace.fresh(Type::Int), workspace.args(whole)[position]);
        let [origin, unit] = [0, 1].map(|value| workspace.with_argument(whole, position, workspace.int(value)));
        let guess = workspace.add(origin, workspace.mul(any, workspace.sub(unit, origin)));
        INSEPARABLE.unless(self.claim(workspace, workspace.with_argument(whole, position, any), guess)?)?;
        Ok(workspace.replace(guess, &[(items, source), (any, given)]))
    }

    /// Claims why a term that looks at the head of `list` will do: the source puts that head in front of any parts.
    fn claim_for_any_parts(&mut self, workspace: &Workspace, over: &Aggregate, term: Term, list: Term) -> Result<()> {
        let (head, items) = (workspace.fresh(workspace.ty(workspace.field(1, 0, list))), over.container.items);
        let filled = (list, workspace.cons(head, workspace.fresh(workspace.ty(list))));
        let opened = Unfolder::new(workspace).normalise(workspace.replace(over.source, &[filled]))?;
        let is_given_head = |part| workspace.is_loop(part) && workspace.args(part).contains(&head);
        for part in workspace.subterms_where(&[opened], is_given_head) {
            let general = workspace.replace_with(part, |inner| {
                (inner != part && workspace.is_loop(inner)).then(|| workspace.fresh(workspace.ty(inner)))
            });
            if workspace.ty(general) == workspace.ty(items) {
                let term =
                    self.with_settled_existence(workspace, workspace.replace(term, &[(items, general), filled]))?;
                self.claim(workspace, over.on(workspace, general), term)?;
            }
        }
        Ok(())
    }

    /// Puts its answer for each question whether some element exists that tests always answer alike.
    fn with_settled_existence(&self, workspace: &Workspace, mut term: Term) -> Result<Term> {
        let is_question = |part| workspace.ty(part) == Type::Bool && self.auxiliaries.has(workspace, part);
        let questions = workspace.subterms_where(&[term], is_question);
        for (question, answer) in questions.into_iter().cartesian_product([true, false]) {
            if workspace.survives_tests(workspace.formula_of((question, answer)))? {
                term = workspace.replace(term, &[(question, workspace.bool(answer))]);
            }
        }
        Unfolder::cautious(workspace).normalise(term)
    }

    /// Separates the calls in one element's share that are themselves aggregates over that element.
    fn separate_inside(&mut self, workspace: &mut Workspace, mut share: Term, features: Features) -> Outcome<Term> {
        for _ in 0..8 {
            let is_mixed = |&term: &Term| workspace.is_loop(term) && features.is_mixed(workspace, term);
            let Some(call) = workspace.subterms(&[share]).into_iter().rev().find(is_mixed) else { return Ok(share) };
            // In a product of two lists, it goes through one that has nothing to do with the element.
            let is_source = |term| !features.is_mixed(workspace, term);
            let Some(source) = source_of(workspace, call, &is_source)? else { return Ok(share) };
            // That the other list's extremes exist is only proved after this share's lemma, which cannot rest on it.
            let separate = if features.has_element(workspace, source) { Self::separate } else { Self::separate_anew };
            let term = separate(self, workspace, call, source, features.statics)?;
            share = Unfolder::thorough(workspace).normalise(workspace.replace(share, &[(call, term)]))?;
        }
        Err(INSEPARABLE)
    }

    /// Notes `left == right` as a lemma, if it passes its tests.
    fn claim(&mut self, workspace: &Workspace, left: Term, right: Term) -> Result<bool> {
        let orders = self.auxiliaries.orders_in(workspace, right);
        let lemma = workspace.all(&[workspace.eq(left, right)].into_iter().chain(orders).collect_vec());
        // A part of a tuple is a variable of its own by the time that the lemma is used.
        let is_part = |part| {
            workspace.selected_from(part).is_some_and(|whole| whole != part && workspace.is_record(workspace.ty(whole)))
        };
        let with_variable = |part| (part, workspace.fresh(workspace.ty(part)));
        let parts = workspace.subterms_where(&[left], is_part).into_iter().map(with_variable).collect_vec();
        let lemma = workspace.replace(lemma, &parts);
        let holds = workspace.counterexample(lemma, 150)?.is_none();
        self.lemmas.extend(holds.then_some(lemma));
        Ok(holds)
    }

    /// Notes the extremes in a term whose sources always have an element that qualifies.
    fn find_definite_extremes(&mut self, workspace: &Workspace, term: Term) -> Result<()> {
        for test in workspace.subterms_where(&[term], |part| workspace.op(part) == Op::Is(0)) {
            let [call] = workspace.operands(test);
            if self.auxiliaries.has(workspace, call) && !self.is_definite(workspace, call) {
                let any = |part| workspace.selected_from(part).map(|_| workspace.fresh(workspace.ty(part)));
                let general = workspace.replace_with(call, any);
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

/// The share with the head of a list in the source in place of that of the element, and that list.
fn with_common_head(workspace: &Workspace, share: Term, element: &[Term], source: Term) -> Option<(Term, Term)> {
    let &[part] = element else { return None };
    let list = workspace.variables(&[source]).into_iter().find(|&list| workspace.ty(list) == workspace.ty(part))?;
    let is_head = |&field: &Term| workspace.op(field) == Op::Field(1, 0) && workspace.args(field)[0] == part;
    let head = workspace.subterms(&[share]).into_iter().find(is_head)?;
    let (is_empty, default) = (workspace.is_none(list), workspace.default_value(workspace.ty(head))?);
    let first = workspace.ite(is_empty, default, workspace.field(1, 0, list));
    Some((workspace.replace(share, &[(head, first)]), list))
}
