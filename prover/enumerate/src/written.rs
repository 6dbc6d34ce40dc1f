//! Programs that come as source with no explanation: they are tested against the spec, then left to the automation.

use specc_kernel::Term;
use specc_lang::{Module, Syntax};
use specc_logic::{Result, Scale, Stop};
use specc_program::{Version, Workspace, with_word};
use specc_verify::{Bounds, Pair, Relation, Spec, heading};
use specc_vm::{FuncId, Program, Value, reference};

use crate::programs::{Node, Source, Vocabulary};

const MAX_INT_BITS: usize = 512;

/// Inputs of the spec's domain, the smallest first, each with its result and its steps.
pub struct Examples(Vec<(Vec<Value>, Value, u64)>);

impl Examples {
    pub fn new(workspace: &Workspace, spec: FuncId, domain: Term) -> Result<Examples> {
        let (params, mut examples) = (workspace.parameters(spec), Vec::new());
        let terms = [&params[..], &[workspace.call(spec, &params)]].concat();
        for scale in [Scale::SMALL, Scale::MEDIUM] {
            for mut sample in workspace.samples_where(domain, &terms, scale, 40)? {
                let args = params.iter().filter_map(|&param| workspace.evaluate(param, &mut sample).transpose());
                let args = args.collect::<Result<Vec<Value>>>()?;
                if examples.iter().all(|(known, _, _)| *known != args)
                    && let Some((result, steps)) = workspace.run(spec, &args, Scale::SMALL.fuel)
                {
                    examples.push((args, result, steps));
                }
            }
        }
        examples.sort_by_key(|(_, _, steps)| *steps);
        Ok(Examples(examples))
    }

    pub fn steps(&self) -> u64 {
        self.0.iter().map(|(_, _, steps)| steps).sum()
    }

    /// The steps of a program on all of them, if it gives each result in about `slack` times the steps of the spec.
    /// Adds its work to `ticks`.
    pub fn steps_of(&self, (program, entry): (&Program, FuncId), slack: u64, ticks: &mut usize) -> Option<u64> {
        let steps_on = |(args, expected, steps): &(Vec<Value>, Value, u64)| {
            let fuel = slack * (steps + 16);
            let outcome = reference::run(program, entry, args, reference::Limits { fuel, max_int_bits: MAX_INT_BITS });
            *ticks += 100 + 6 * outcome.as_ref().map_or(fuel, |(_, steps)| *steps) as usize;
            outcome.ok().filter(|(result, _)| result == expected).map(|(_, steps)| steps)
        };
        self.0.iter().map(steps_on).sum()
    }

    pub fn are_passed_by(&self, workspace: &Workspace, program: (&Program, FuncId), slack: u64) -> Result<bool> {
        let mut ticks = 0;
        let steps = self.steps_of(program, slack, &mut ticks);
        workspace.tick(ticks).map(|()| steps.is_some())
    }
}

/// The prelude and what the spec calls. Nothing else in the file has a say, so that no verdict depends on it.
pub fn vocabulary_of(spec: &Spec, module: &Module) -> Result<Vocabulary> {
    let build = || {
        let origins = module.compile(&[&spec.name])?.origins.into_iter().skip(1);
        let called =
            origins.filter_map(|origin| if let Syntax::Call(name) = origin.syntax { Some(name) } else { None });
        let params: Vec<String> = spec.signature.params.iter().map(|(_, ty)| ty.clone()).collect();
        Vocabulary::new(module, &params, &spec.signature.result, &called.collect::<Vec<_>>(), &spec.name)
    };
    build().map_err(|diagnostics| Stop::Refused(diagnostics.to_string()))
}

/// An enumerated program as a body for the spec.
pub fn enumerated_source(spec: &Spec, workspace: &mut Workspace, vocabulary: &Vocabulary, nodes: &[Node]) -> Source {
    let params: Vec<String> = spec.signature.params.iter().map(|(name, _)| name.clone()).collect();
    vocabulary.print(nodes, &spec.name, &params, &mut || workspace.fresh_name(&format!("{}_helper", spec.name)))
}

/// What the spec would compile to with this body, in which its name is a recursive call.
pub fn compile_written(spec: &Spec, workspace: &mut Workspace, source: &Source) -> Result<FuncId> {
    if !source.helpers.is_empty() {
        workspace.define(source.helpers.clone())?;
    }
    let name = workspace.fresh_name(&format!("{}_fast", spec.name));
    let body = with_word(&source.body, |word| (word == spec.name).then_some(&name));
    let heading = heading(&spec.signature, &spec.signature.result, true);
    Ok(workspace.define(vec![(name.clone(), format!("fn {name}{heading} {{ {body} }}\n"))])?[0])
}

/// Proves that the program with this body computes what a version does, and bounds its steps.
pub fn certify_written(
    spec: &Spec,
    workspace: &mut Workspace,
    bounds: &mut Bounds,
    base: &Version,
    (entry, body): (FuncId, &str),
    step: &str,
) -> Result<Option<(Pair, Version)>> {
    let call = workspace.general_call(entry);
    if workspace.halts_on(entry, base.domain)?.is_none() {
        return Ok(None);
    }
    workspace.prepare_library(entry)?;
    let claim = workspace.provided(base.domain, workspace.eq(call, base.agreement.left()));
    let same = match Relation::of(workspace, base.entry) {
        Some(relation) => relation.prove_equal(workspace, entry)?,
        None if workspace.survives_tests(claim)? => workspace.prove_ever_harder(claim, 2)?,
        None => None,
    };
    let Some(same) = same else { return Ok(None) };
    let version =
        base.then(workspace, entry, workspace.reflect(workspace.inside(same, base.domain)?)?, step.to_owned())?;
    Ok(spec.certify_as(workspace, bounds, &version, entry, body)?.map(|pair| (pair, version)))
}
