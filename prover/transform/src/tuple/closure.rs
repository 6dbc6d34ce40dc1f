//! Closes a set of terms over a list or a tree under unfolding, so that one recursion can return them all.
//!
//! Each component is unfolded at each constructor. Every costly call that then depends on one recursive field alone
//! becomes a component too; one that depends on more is handed to lifting.

use itertools::Itertools;
use specc_kernel::{Op, Term};
use specc_logic::{Binding, OrRefuse, Result, refuse};
use specc_loops::source_of;
use specc_program::Decline::{GaveUp, NoGain, NoUpdate};
use specc_program::{Decline, Draft, Outcome, Unfolder, Workspace, optional};
use specc_vm::{FuncId, Tag, Type};

use super::MAX_COMPONENTS;
use super::components::Tuple;
use crate::lift::{Lifting, without_needless_tests};

const MAX_SEPARATIONS: usize = 12;

/// Terms over some parameters that one function is to return.
pub struct Summary {
    pub namesake: FuncId,
    pub params: Vec<Term>,
    /// The position of the parameter that it takes apart.
    pub principal: usize,
    /// The one that was asked for comes first.
    pub components: Vec<Term>,
}

/// A call of a summary on a recursive field.
struct Child {
    summary: usize,
    args: Vec<Term>,
}

/// A costly call, and the component of a child that has its value.
type Provision<'c> = (Term, &'c Child, Term);

/// A summary at one constructor of its principal parameter.
struct Case {
    fields: Vec<Term>,
    children: Vec<Child>,
    /// The components unfolded.
    values: Vec<Term>,
}

/// Summaries that call each other.
#[derive(Default)]
pub struct Closure {
    summaries: Vec<Summary>,
    cases: Vec<Vec<Case>>,
    /// Components that do not unfold, and so must be computed where they are needed. They are in canonical form.
    hopeless: Vec<Term>,
    first_hopeless: Option<Term>,
    pub lifting: Lifting,
    /// Whether some costly call is left in a step.
    pub has_leftovers: bool,
}

impl Closure {
    pub fn of(workspace: &mut Workspace, summaries: Vec<Summary>) -> Outcome<Closure> {
        let mut closure = Closure { summaries, ..Closure::default() };
        loop {
            let before = closure.width();
            if let Some(component) = closure.unfold_all(workspace)? {
                NoUpdate(component).unless(closure.summaries.iter().all(|other| other.components[0] != component))?;
                closure.hopeless.push(workspace.canonical(component).0);
                closure.first_hopeless.get_or_insert(component);
                closure.summaries.iter_mut().for_each(|summary| summary.components.truncate(1));
            } else if closure.width() == before {
                return Ok(closure);
            } else if closure.width() > MAX_COMPONENTS * closure.summaries.len() {
                return Err(GaveUp(format!("it would have to keep more than {MAX_COMPONENTS} values")));
            }
        }
    }

    /// Why it is of no use, if it is not.
    pub fn obstacle(&self) -> Decline {
        self.first_hopeless.map_or(NoGain, NoUpdate)
    }

    /// Whether anything is gained. Keeping a list at hand is no gain if it is still walked at each step.
    pub fn pays(&self, workspace: &Workspace) -> bool {
        let mut added = self.summaries.iter().flat_map(|summary| &summary.components[1..]);
        added.any(|&component| workspace.is_flat(workspace.ty(component)) || !self.has_leftovers)
    }

    /// How many components there are in all.
    fn width(&self) -> usize {
        self.summaries.iter().map(|summary| summary.components.len()).sum()
    }

    /// Unfolds all components once, adding those that they call for. Returns one that does not unfold.
    fn unfold_all(&mut self, workspace: &mut Workspace) -> Result<Option<Term>> {
        (self.cases, self.has_leftovers) = (Vec::new(), false);
        for index in 0..self.summaries.len() {
            let Summary { params, principal, components, .. } = &self.summaries[index];
            let (subject, components) = (params[*principal], components.clone());
            let Type::Data(id) = workspace.ty(subject) else { unreachable!("the principal parameter is data") };
            let mut cases = Vec::new();
            for (tag, constructor) in (0..).zip(workspace.program()[id].constructors.clone()) {
                let fields: Vec<Term> = constructor.fields.iter().map(|&ty| workspace.fresh(ty)).collect();
                let built = [(subject, workspace.apply(Op::Construct(id, tag), &fields))];
                let mut unfolder = Unfolder::new(workspace);
                let unfolded = |&component: &Term| unfolder.normalise(workspace.replace(component, &built));
                let mut values: Vec<Term> = components.iter().map(unfolded).try_collect()?;
                let Some(children) = self.children(workspace, index, &fields, values[0]) else {
                    return Ok(Some(components[0]));
                };
                for (&component, value) in components.iter().zip(&mut values) {
                    let leftovers;
                    (*value, leftovers) = self.lift(workspace, *value, &children)?;
                    let head = workspace.subterms(&[component]).into_iter().rev().find(|&part| workspace.is_loop(part));
                    if leftovers.iter().any(|&call| Some(workspace.op(call)) == head.map(|head| workspace.op(head))) {
                        return Ok(Some(component));
                    }
                    self.has_leftovers |= !leftovers.is_empty();
                    self.provide(workspace, *value, &children);
                }
                cases.push(Case { fields, children, values });
            }
            self.cases.push(cases);
        }
        Ok(None)
    }

    /// One call of a summary for each recursive field: with the arguments that the function itself passes, if any.
    fn children(&self, workspace: &Workspace, index: usize, fields: &[Term], root: Term) -> Option<Vec<Child>> {
        let (own, calls) = (&self.summaries[index], workspace.subterms(&[root]));
        let mut children = Vec::new();
        for (&field, (target, summary)) in fields.iter().cartesian_product(self.summaries.iter().enumerate()) {
            if workspace.ty(summary.params[summary.principal]) != workspace.ty(field) {
                continue;
            }
            let pattern = summary.components[0];
            let is_on_field = |&call: &Term| {
                workspace.op(call) == workspace.op(pattern) && workspace.args(call)[summary.principal] == field
            };
            let is_general = *workspace.args(pattern) == summary.params;
            let on_field = calls.iter().filter(|call| is_general && is_on_field(call));
            let mut made = on_field.map(|&call| workspace.args(call).to_vec()).collect_vec();
            if target == index {
                // Calls that differ by constants alone are so many components of one child.
                let mut unchanged = own.params.clone();
                unchanged[own.principal] = field;
                let is_fixed = |(&arg, &same): (&Term, &Term)| {
                    arg == same || workspace.is_value(arg) || workspace.as_negation(arg) == Some(same)
                };
                if made.iter().all(|args| args.iter().zip(&unchanged).all(is_fixed)) {
                    made = vec![unchanged];
                }
            }
            if made.len() > 1 {
                return None;
            }
            children.extend(made.pop().map(|args| Child { summary: target, args }));
        }
        Some(children)
    }

    /// The outermost costly calls in a term that some child can provide, and the costly calls around those.
    fn survey<'c>(&self, workspace: &Workspace, term: Term, children: &'c [Child]) -> (Vec<Provision<'c>>, Vec<Term>) {
        let (mut provided, mut leftovers) = (Vec::new(), Vec::new());
        workspace.replace_with(term, |part| {
            let is_unwrapped =
                workspace.op(part) == Op::Field(1, 0) && self.lifting.is_definite(workspace, workspace.args(part)[0]);
            if !workspace.is_loop(part) && !is_unwrapped {
                return None;
            }
            let found =
                children.iter().find_map(|child| Some((part, child, self.component_for(workspace, part, child)?)));
            leftovers.extend(found.is_none().then_some(part));
            provided.extend(found);
            found.map(|_| part)
        });
        (provided, leftovers)
    }

    /// Separates the costly calls that no child can provide, and returns those that remain.
    fn lift(&mut self, workspace: &mut Workspace, mut value: Term, children: &[Child]) -> Result<(Term, Vec<Term>)> {
        'separating: for _ in 0..MAX_SEPARATIONS {
            value = self.lifting.with_definite_extremes(workspace, value)?;
            let leftovers = self.survey(workspace, value, children).1;
            for (&call, child) in leftovers.iter().cartesian_product(children) {
                let passed = pairs(&self.summaries[child.summary].params, &child.args).into_iter();
                let statics = passed.filter_map(|(param, arg)| (param == arg).then_some(param)).collect_vec();
                let is_source = |term| self.component_for(workspace, term, child).is_some();
                let Some(source) = source_of(workspace, call, &is_source)? else { continue };
                if self.component_for(workspace, call, child).is_none()
                    && let Some(separated) = optional(self.lifting.separate(workspace, call, source, &statics))?
                {
                    value = Unfolder::new(workspace).normalise(workspace.replace(value, &[(call, separated)]))?;
                    continue 'separating;
                }
            }
            return Ok((value, leftovers));
        }
        refuse("each loop that it took apart left another")
    }

    fn provide(&mut self, workspace: &Workspace, value: Term, children: &[Child]) {
        let terms = [value].into_iter().chain(children.iter().flat_map(|child| child.args.clone()));
        for (_, child, component) in terms.flat_map(|term| self.survey(workspace, term, children).0).collect_vec() {
            let components = &mut self.summaries[child.summary].components;
            if !components.contains(&component) {
                components.push(component);
            }
        }
    }

    /// A term over a summary's parameters, if this one depends on nothing but a child's arguments.
    fn component_for(&self, workspace: &Workspace, term: Term, child: &Child) -> Option<Term> {
        let summary = &self.summaries[child.summary];
        if term == workspace.replace(summary.components[0], &pairs(&summary.params, &child.args)) {
            return Some(summary.components[0]);
        }
        let markers: Vec<Term> = child.args.iter().map(|&arg| workspace.fresh(workspace.ty(arg))).collect();
        let mut marking = pairs(&child.args, &markers);
        marking.retain(|&(arg, _)| !workspace.is_value(arg));
        let marked = workspace.replace(term, &marking);
        let variables = workspace.variables(&[marked]);
        let is_foreign = |variable| !markers.contains(variable);
        (variables.contains(&markers[summary.principal]) && !variables.iter().any(is_foreign)).then_some(())?;
        let component = guarded(workspace, workspace.replace(marked, &pairs(&markers, &summary.params)))?;
        (!self.hopeless.contains(&workspace.canonical(component).0)).then_some(component)
    }

    /// Defines a function for each summary, with the invariants that it returns its components.
    pub fn draft(&self, workspace: &mut Workspace, draft: &mut Draft) -> Result<Vec<Tuple>> {
        let mut tuples = Vec::new();
        for Summary { namesake, params, components, .. } in &self.summaries {
            let stem = workspace.stem(*namesake).to_owned();
            tuples.push(Tuple::declare(workspace, draft, &stem, params, components)?);
        }
        self.lifting.claim_lemmas(workspace, draft);
        let mut invariants = Vec::new();
        for ((summary, tuple), cases) in self.summaries.iter().zip(&tuples).zip(&self.cases) {
            let (subject, mut arms) = (summary.params[summary.principal], Vec::new());
            for (tag, Case { fields, children, values }) in (0 as Tag..).zip(cases) {
                let mut values = values.clone();
                for value in values.iter_mut().filter(|_| self.lifting.is_used()) {
                    *value = without_needless_tests(workspace, *value)?;
                }
                let arm = self.over_children(workspace, tuple.of(workspace, &values), children, &tuples, 0)?;
                let test = workspace.apply(Op::Is(tag), &[subject]);
                let selections = (0..).zip(fields).map(|(index, &field)| (field, workspace.field(tag, index, subject)));
                arms.push((test, workspace.replace(arm, &selections.collect_vec())));
            }
            let last = arms.pop().expect("a type has a constructor").1;
            let body = arms.into_iter().rfold(last, |rest, (test, arm)| workspace.ite(test, arm, rest));
            invariants.push(tuple.define(workspace, draft, body)?);
        }
        draft.claim(invariants);
        Ok(tuples)
    }

    /// Replaces what the children provide by parts of their calls. One child's arguments may need another's parts.
    fn over_children(
        &self,
        workspace: &Workspace,
        term: Term,
        children: &[Child],
        tuples: &[Tuple],
        depth: usize,
    ) -> Result<Term> {
        let mut images = Vec::new();
        for (call, child, component) in self.survey(workspace, term, children).0 {
            let position = self.summaries[child.summary].components.iter().position(|&known| known == component);
            let position = position.filter(|_| depth <= children.len()).or_refuse("its calls need each other")?;
            let args = child.args.iter().map(|&arg| self.over_children(workspace, arg, children, tuples, depth + 1));
            images.push((call, tuples[child.summary].part(workspace, &args.collect::<Result<Vec<_>>>()?, position)));
        }
        Ok(workspace.replace(term, &images))
    }
}

fn pairs(from: &[Term], to: &[Term]) -> Binding {
    from.iter().copied().zip(to.iter().copied()).collect()
}

/// Makes a term that selects fields of a variable total, by giving it a default where they do not exist.
fn guarded(workspace: &Workspace, term: Term) -> Option<Term> {
    let tests = workspace.subterms(&[term]).into_iter().filter_map(|part| match workspace.op(part) {
        Op::Field(tag, _) if workspace.is_partial_selection(part) && workspace.selected_from(part).is_some() => {
            Some(workspace.apply(Op::Is(tag), &workspace.args(part)))
        }
        _ => None,
    });
    let guard = |inner, test| Some(workspace.ite(test, inner, workspace.default_value(workspace.ty(term))?));
    tests.unique().collect_vec().into_iter().try_rfold(term, guard)
}
