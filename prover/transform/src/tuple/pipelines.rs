//! Lifting: an aggregate with a loop inside a loop becomes one recursion, which returns auxiliary values beside it.
//!
//! ```text
//! before  best(xs) = maximum([sum(s) for s in segments(xs)], 0)
//! after   both([x, ..rest]) = { let (best, front) = both(rest); (max(best, x + front), max(0, x + front)) }
//! ```
//!
//! The pipeline must run over one list or tree, its result must have a bounded size, and no loop may be left in a step.

use std::iter::zip;

use itertools::Itertools;
use specc_kernel::{Op, Term};
use specc_loops::{is_aggregate, nests_loops, source_of};
use specc_program::Decline::Needs;
use specc_program::{Decline, Draft, Outcome, Version, Workspace};
use specc_vm::FuncId;

use super::closure::{Closure, Summary};
use crate::Transformation;
use crate::lift::without_needless_tests;

const NO_PIPELINE: Decline = Needs("a sum, a best or a test over one list or tree, with a loop inside a loop");

pub struct PipelineLifting;

impl Transformation for PipelineLifting {
    const NAME: &str = "lifting";
    const TAKES_ANY_FUNCTION: bool = true;

    fn propose(workspace: &mut Workspace, base: &Version, host: FuncId) -> Outcome<Version> {
        lift(workspace, base, host)
    }
}

/// Lifts the whole of a program or nothing. With only its inner loops lifted, a program over splits is a dead end.
pub struct EntryLifting;

impl Transformation for EntryLifting {
    const NAME: &str = "lifting of the entry";

    fn propose(workspace: &mut Workspace, base: &Version, host: FuncId) -> Outcome<Version> {
        NO_PIPELINE.unless(host == base.entry)?;
        lift(workspace, base, host)
    }
}

fn lift(workspace: &mut Workspace, base: &Version, host: FuncId) -> Outcome<Version> {
    let (params, body) = workspace.view(host)?;
    let is_pipeline = |part| is_aggregate(workspace, part) && !workspace.recurses(host, part);
    let mut pipelines = workspace.outermost(body, is_pipeline);
    pipelines.retain(|&pipeline| nests_loops(workspace, pipeline));
    NO_PIPELINE.unless_any(pipelines, |pipeline| {
        let (summary, inputs) = summary_of(workspace, host, pipeline)?;
        let closure = Closure::of(workspace, vec![summary])?;
        closure.obstacle().unless(closure.pays(workspace) && !closure.has_leftovers)?;
        let mut draft = Draft::default();
        let tuple = closure.draft(workspace, &mut draft)?.remove(0);
        let body = if workspace.recurses(host, body) { body } else { without_needless_tests(workspace, body)? };
        let body = workspace.replace(body, &[(pipeline, tuple.part(workspace, &inputs, 0))]);
        draft.replace(workspace, host, &params, body);
        draft.commit(workspace, base, format!("lifting: {} together", tuple.listed(workspace)?))
    })
}

/// A pipeline over variables for its inputs, and those inputs. The one that it runs over comes first.
fn summary_of(workspace: &Workspace, host: FuncId, pipeline: Term) -> Outcome<(Summary, Vec<Term>)> {
    let source = source_of(workspace, pipeline, &|term| !workspace.is_loop(term))?.ok_or(NO_PIPELINE)?;
    let is_input = |part| part == source || matches!(workspace.op(part), Op::Var(..) | Op::Field(..));
    let inputs = [source].into_iter().chain(workspace.outermost(pipeline, is_input)).unique().collect_vec();
    let named = |&input: &Term| workspace.named_variable(&workspace.gist(input), workspace.ty(input));
    let params = inputs.iter().map(named).collect_vec();
    let root = workspace.replace(pipeline, &zip(inputs.clone(), params.clone()).collect_vec());
    Ok((Summary { namesake: host, params, principal: 0, components: vec![root] }, inputs))
}
