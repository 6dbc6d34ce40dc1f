//! Tupling: a recursion returns, beside its result, whatever its caller would otherwise compute from the same part.
//!
//! Each component is unfolded one step. Every costly call that then depends on one recursive argument alone becomes a
//! component too, until the set is closed. This module does it for data types, and `window` for integers.

use itertools::Itertools;
use specc_kernel::{Op, Term};
use specc_vm::{FuncId, Tag, Type};

use super::tuple::{MAX_COMPONENTS, Tuple};
use super::unfolder::Unfolder;
use crate::meter::Result;
use crate::source::{Draft, Version, Workspace};

/// A function of the recursive group, and the terms over its parameters that its replacement returns.
struct Summary {
    params: Vec<Term>,
    /// The position of the parameter that it takes apart.
    principal: usize,
    /// The function's own call comes first.
    components: Vec<Term>,
}

/// A summary at one constructor of its principal parameter.
struct Case {
    fields: Vec<Term>,
    /// The components unfolded.
    values: Vec<Term>,
    /// The calls in those that a smaller summary provides: the call, which summary, its arguments, which component.
    provided: Vec<(Term, usize, Vec<Term>, usize)>,
}

enum Closure {
    Closed(Vec<Vec<Case>>),
    /// This component does not unfold, so it must be computed where it is needed.
    Hopeless(Term),
    Open,
}

struct Tupling {
    summaries: Vec<Summary>,
    hopeless: Vec<Term>,
}

pub fn tuple(workspace: &mut Workspace, base: &Version, host: FuncId) -> Result<Option<Version>> {
    let mut summaries = Vec::new();
    for &f in workspace.functions.group(host).iter() {
        let (params, definition) = (workspace.named_parameters(f), workspace.definition(f)?);
        let is_taken_apart = |&index: &usize| {
            let is_part = |arg: Term| {
                arg != workspace.parameters(f)[index]
                    && workspace.selected_from(arg) == Some(workspace.parameters(f)[index])
            };
            let mut args = definition.recursive_calls.iter().flat_map(|&call| workspace.args(call).to_vec());
            workspace.functions.is_inductive(workspace.ty(params[index]))
                && (args.any(is_part) || workspace.gated_positions(f).is_ok_and(|gated| gated == [index]))
        };
        let Some(principal) = (0..params.len()).find(is_taken_apart) else { return Ok(None) };
        summaries.push(Summary { components: vec![workspace.call(f, &params)], params, principal });
    }
    let mut tupling = Tupling { summaries, hopeless: Vec::new() };
    let cases = loop {
        match tupling.close(workspace)? {
            Closure::Closed(cases) => break cases,
            Closure::Hopeless(root) if tupling.summaries.iter().any(|summary| summary.components[0] == root) => {
                return Ok(None);
            }
            Closure::Hopeless(component) => {
                tupling.hopeless.push(workspace.canonical(component).0);
                tupling.summaries.iter_mut().for_each(|summary| summary.components.truncate(1));
            }
            Closure::Open if tupling.summaries.iter().any(|summary| summary.components.len() > MAX_COMPONENTS) => {
                return Ok(None);
            }
            Closure::Open => {}
        }
    };
    if tupling.summaries.iter().all(|summary| summary.components.len() == 1) {
        return Ok(None);
    }
    tupling.propose(workspace, base, cases)
}

impl Tupling {
    /// Unfolds all components once, adding those that they call for.
    fn close(&mut self, workspace: &Workspace) -> Result<Closure> {
        let count = |tupling: &Tupling| tupling.summaries.iter().map(|summary| summary.components.len()).sum::<usize>();
        let (before, mut all_cases) = (count(self), Vec::new());
        for index in 0..self.summaries.len() {
            let (params, components) = (self.summaries[index].params.clone(), self.summaries[index].components.clone());
            let subject = params[self.summaries[index].principal];
            let Type::Data(id) = workspace.ty(subject) else { unreachable!("the principal parameter is data") };
            let mut cases = Vec::new();
            for (tag, constructor) in (0..).zip(&workspace.program()[id].constructors) {
                let fields: Vec<Term> = constructor.fields.iter().map(|&ty| workspace.fresh(ty)).collect();
                let built = [(subject, workspace.apply(Op::Construct(id, tag), &fields))];
                let mut unfolder = Unfolder::new(workspace);
                let values =
                    components.iter().map(|&component| unfolder.normalise(workspace.replace(component, &built)));
                let mut case = Case { fields, values: values.collect::<Result<_>>()?, provided: Vec::new() };
                let Some(children) = self.children(workspace, index, &case) else {
                    return Ok(Closure::Hopeless(components[0]));
                };
                for (&component, value) in components.iter().zip(case.values.clone()) {
                    let leftovers = self.provide(workspace, value, &children, &mut case)?;
                    let head = workspace.subterms(&[component]).into_iter().rev().find(|&part| workspace.is_loop(part));
                    if leftovers.iter().any(|&call| Some(workspace.op(call)) == head.map(|head| workspace.op(head))) {
                        return Ok(Closure::Hopeless(component));
                    }
                }
                cases.push(case);
            }
            all_cases.push(cases);
        }
        Ok(if count(self) == before { Closure::Closed(all_cases) } else { Closure::Open })
    }

    /// One call of a summary for each recursive field: with the arguments that the function itself passes, if any.
    fn children(&self, workspace: &Workspace, index: usize, case: &Case) -> Option<Vec<(usize, Vec<Term>)>> {
        let own = &self.summaries[index];
        let calls = workspace.subterms(&case.values[..1]);
        let mut children = Vec::new();
        for &field in &case.fields {
            for (target, summary) in self.summaries.iter().enumerate() {
                if workspace.ty(summary.params[summary.principal]) != workspace.ty(field) {
                    continue;
                }
                let is_on_field = |&call: &Term| {
                    workspace.op(call) == workspace.op(summary.components[0])
                        && workspace.args(call)[summary.principal] == field
                };
                let mut made: Vec<Vec<Term>> =
                    calls.iter().copied().filter(is_on_field).map(|call| workspace.args(call).to_vec()).collect();
                if target == index {
                    // Calls that differ by constants alone are so many components of one child.
                    let mut unchanged = own.params.clone();
                    unchanged[own.principal] = field;
                    let is_fixed = |args: &Vec<Term>| {
                        args.iter().zip(&unchanged).all(|(&arg, &same)| {
                            arg == same || workspace.is_value(arg) || workspace.as_negation(arg) == Some(same)
                        })
                    };
                    if made.iter().all(is_fixed) {
                        made = vec![unchanged];
                    }
                }
                if made.len() > 1 {
                    return None;
                }
                children.extend(made.pop().map(|args| (target, args)));
            }
        }
        Some(children)
    }

    /// Finds a component for each costly call in a term, and returns the calls for which there is none.
    fn provide(
        &mut self,
        workspace: &Workspace,
        term: Term,
        children: &[(usize, Vec<Term>)],
        case: &mut Case,
    ) -> Result<Vec<Term>> {
        let mut leftovers = Vec::new();
        workspace.replace_with(term, |part| {
            if !workspace.is_loop(part) {
                return None;
            }
            let found = children
                .iter()
                .find_map(|(target, args)| Some((*target, args, self.component_for(workspace, part, *target, args)?)));
            let Some((target, args, component)) = found else {
                leftovers.push(part);
                return None;
            };
            let components = &mut self.summaries[target].components;
            if !components.contains(&component) {
                components.push(component);
            }
            case.provided.push((part, target, args.clone(), components.iter().position(|&known| known == component)?));
            Some(part)
        });
        workspace.tick(0)?;
        Ok(leftovers)
    }

    /// The call as a term over a summary's parameters, if it depends on nothing but these arguments.
    fn component_for(&self, workspace: &Workspace, call: Term, target: usize, args: &[Term]) -> Option<Term> {
        let summary = &self.summaries[target];
        let markers: Vec<Term> = args.iter().map(|&arg| workspace.fresh(workspace.ty(arg))).collect();
        let pairs = |from: &[Term], to: &[Term]| from.iter().copied().zip(to.iter().copied()).collect::<Vec<_>>();
        let is_own_call = workspace.op(call) == workspace.op(summary.components[0]) && *workspace.args(call) == *args;
        let marked = workspace.replace(
            call,
            &pairs(args, &markers).into_iter().filter(|(arg, _)| !workspace.is_value(*arg)).collect::<Vec<_>>(),
        );
        let variables = workspace.variables(&[marked]);
        if is_own_call {
            return Some(summary.components[0]);
        }
        (variables.contains(&markers[summary.principal])
            && variables.iter().all(|variable| markers.contains(variable)))
        .then_some(())?;
        let component = guarded(workspace, workspace.replace(marked, &pairs(&markers, &summary.params)))?;
        (!self.hopeless.contains(&workspace.canonical(component).0)).then_some(component)
    }

    fn propose(&self, workspace: &mut Workspace, base: &Version, cases: Vec<Vec<Case>>) -> Result<Option<Version>> {
        let mut draft = Draft::default();
        let tuples = self
            .summaries
            .iter()
            .map(|summary| Tuple::declare(workspace, &mut draft, &summary.params, &summary.components));
        let tuples = tuples.collect::<Result<Vec<Tuple>>>()?;
        let mut invariants = Vec::new();
        for ((summary, tuple), cases) in self.summaries.iter().zip(&tuples).zip(cases) {
            let subject = summary.params[summary.principal];
            let mut arms = Vec::new();
            for (tag, case) in (0 as Tag..).zip(cases) {
                let provided = case
                    .provided
                    .iter()
                    .map(|(call, target, args, index)| (*call, tuples[*target].part(workspace, args, *index)));
                let arm = workspace.replace(tuple.of(workspace, &case.values), &provided.collect::<Vec<_>>());
                let selections =
                    (0..).zip(&case.fields).map(|(index, &field)| (field, workspace.field(tag, index, subject)));
                arms.push((
                    workspace.apply(Op::Is(tag), &[subject]),
                    workspace.replace(arm, &selections.collect::<Vec<_>>()),
                ));
            }
            let last = arms.pop().expect("a type has a constructor").1;
            let body = arms.into_iter().rfold(last, |rest, (test, arm)| workspace.ite(test, arm, rest));
            invariants.push(tuple.finish(workspace, &mut draft, body)?);
        }
        draft.claim(invariants);
        let richest = tuples.iter().max_by_key(|tuple| tuple.components.len()).expect("a group has a member");
        draft.commit(workspace, base, format!("tupling: {} together", richest.listed(workspace)?))
    }
}

/// Makes a term that selects fields total, by giving it a default where they do not exist.
fn guarded(workspace: &Workspace, term: Term) -> Option<Term> {
    let tests =
        workspace.subterms(&[term]).into_iter().filter_map(|part| match (workspace.op(part), &*workspace.args(part)) {
            (Op::Field(tag, _), &[subject]) if !workspace.is_record(workspace.ty(subject)) => {
                Some(workspace.apply(Op::Is(tag), &[subject]))
            }
            _ => None,
        });
    tests
        .unique()
        .collect::<Vec<_>>()
        .into_iter()
        .try_rfold(term, |inner, test| Some(workspace.ite(test, inner, workspace.default_value(workspace.ty(term))?)))
}
