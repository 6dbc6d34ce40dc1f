//! Turns a version into `FAST.spec`, its bound and the certificate for both.

use itertools::{Itertools, chain};
use specc_kernel::{Certificate, Claim, Term};
use specc_lang::{Item, ItemKind, Module, Signature};
use specc_logic::{MILLISECOND, OrRefuse, Result};
use specc_program::{Draft, Version, Workspace, numbered, realised, uncompiled};
use specc_solver::Prover;
use specc_vm::FuncId;

use crate::domains::{infer_domains, learn_gauges, learn_signs_of_elements};
use crate::statement::prove_claim;
use crate::{Bounds, Growth, Relation};

/// For working out the domains of a spec's helpers.
const PROMISING: u64 = 1_000 * MILLISECOND;

/// A program that computes the spec, and a bound on its steps.
#[derive(Clone, Debug)]
pub struct Pair {
    /// Holds one [`Claim::Speedup`](specc_kernel::Claim::Speedup).
    pub certificate: Certificate,
    /// The whole of `FAST.spec`.
    pub source: String,
    /// The end of `source`: the functions that the user did not write.
    pub derived: String,
    /// Such as `O(n log n)`.
    pub complexity: String,
    /// The body of the bound, over the spec's parameters.
    pub bound: String,
    /// How the program was found, a step a line.
    pub derivation: Vec<String>,
    /// What the proof shows by induction.
    pub lemmas: Vec<String>,
    /// Of two pairs from one lane, the better has the higher rank, whichever was found first.
    pub rank: u64,
}

/// What a finished search leaves for another to go on with.
pub struct Derived<'m> {
    pub workspace: Workspace<'m>,
    pub spec: Spec,
    pub bounds: Bounds,
    /// All that are proved to compute the spec, which is the first of them.
    pub versions: Vec<Version>,
}

/// What `FAST.spec` starts with, before a blank line and the derived functions.
pub struct Preamble {
    /// The user's file, in which the spec and any `NAME_bound` have other names.
    pub source: String,
    /// What the spec is called there, and its heading.
    pub original: String,
    pub signature: Signature,
}

impl Preamble {
    pub fn of(module: &Module, name: &str) -> Option<Preamble> {
        let bound = format!("{name}_bound");
        let unused = |wanted: String| numbered(&wanted, |name| module.defines(name));
        let (original, displaced) = (unused(format!("{name}_original")), unused(format!("{bound}_original")));
        let renames = [(name, original.as_str()), (bound.as_str(), displaced.as_str())];
        let (source, signature) = (module.standalone(&renames), module.renamed_signature(name, &renames)?);
        Some(Preamble { source, original, signature })
    }
}

/// The user's spec, under the name that it keeps in `FAST.spec`.
pub struct Spec {
    pub function: FuncId,
    pub name: String,
    pub signature: Signature,
    /// The user's file with the spec renamed.
    source: String,
}

impl Spec {
    pub fn load<'m>(prover: Prover<'m>, module: &Module, name: &str) -> Result<(Workspace<'m>, Spec)> {
        let Preamble { source, original, signature } =
            Preamble::of(module, name).or_refuse("there is no such function")?;
        // The name stays in use, for the `candidate` items that mention it.
        let args = signature.params.iter().map(|(name, _)| name).join(", ");
        let stand_in = format!("spec {name}{} {{ {original}({args}) }}", heading(&signature, &signature.result, true));
        // A spec that is named like a function of the prelude hides that from derived source too.
        let is_mentioned =
            has_candidates(module, name) || Module::parse_standalone("prelude", "").is_ok_and(|it| it.defines(name));
        let text = if is_mentioned { format!("{source}\n{stand_in}") } else { source.clone() };
        let renamed = Module::parse_standalone("FAST.spec", &text).map_err(uncompiled)?;
        let mut workspace = Workspace::new(prover, renamed);
        workspace.fresh_name(name);
        workspace.fresh_name(&format!("{name}_bound"));
        let function = workspace.load(&[&original])?[0];
        workspace.prepare_library(function)?;
        learn_signs_of_elements(&mut workspace, function)?;
        learn_gauges(&workspace, function)?;
        Ok((workspace, Spec { function, name: name.to_owned(), signature, source }))
    }

    /// The spec as its own first version, if it halts on its domain or leaves that to a [`Relation`].
    pub fn as_version(&self, workspace: &mut Workspace) -> Result<Option<Version>> {
        let domain = workspace.declared_domain(self.function);
        if Relation::of(workspace, self.function).is_none() {
            if workspace.halting(self.function)?.is_none_or(|halting| halting.domain != domain) {
                workspace.attempt(PROMISING, |workspace| infer_domains(workspace, self.function).map(Some))?;
            }
            if workspace.halts_on(self.function, domain)?.is_none() {
                return Ok(None);
            }
        }
        Version::first(workspace, self.function).map(Some)
    }

    /// Fresh variables for its parameters, with their names.
    pub fn parameters(&self, workspace: &Workspace) -> Vec<Term> {
        let typed = self.signature.params.iter().zip(workspace.program()[self.function].params());
        typed.map(|((name, _), &ty)| workspace.named_variable(name, ty)).collect()
    }

    pub fn certify(&self, workspace: &mut Workspace, bounds: &mut Bounds, version: &Version) -> Result<Option<Pair>> {
        let params = self.parameters(workspace);
        let call = workspace.call(version.entry, &params);
        let is_inlined = workspace.is_derived(version.entry) && !workspace.functions.is_recursive(version.entry);
        let body = self.spell(workspace, &params, if is_inlined { workspace.body_at(call)? } else { call })?;
        let program = self.compile(workspace, &self.signature.result, true, &body)?;
        self.certify_as(workspace, bounds, version, program, &body)
    }

    /// Certifies a program that computes what the version does, and that the spec compiles to if this is its body.
    pub fn certify_as(
        &self,
        workspace: &mut Workspace,
        bounds: &mut Bounds,
        version: &Version,
        program: FuncId,
        body: &str,
    ) -> Result<Option<Pair>> {
        let params = self.parameters(workspace);
        let Some(bound) = bounds.of(workspace, program)? else { return Ok(None) };
        let limit = self.spell(workspace, &params, workspace.at(bound.limit, program, &params))?;
        let timer = self.compile(workspace, "Int", false, &limit)?;

        let claim = Claim::Speedup { spec: self.function, program, bound: timer };
        let inputs = workspace.parameters(program);
        let same = workspace.eq(workspace.call(program, &inputs), version.agreement.left());
        let Some(same) = workspace.prove_on(version.domain, same, Vec::new())? else { return Ok(None) };
        let agrees = workspace.affirm(workspace.transitive(workspace.reflect(same)?, version.agreement.clone())?)?;
        let in_time = workspace.le(workspace.steps(program, &inputs), workspace.call(timer, &inputs));
        let prove = || workspace.prove_on(version.domain, in_time, vec![bound.fact.clone()]);
        let in_time =
            prove()?.map_or_else(|| workspace.with_loops_folded(bound.limit, prove), |fact| Ok(Some(fact)))?;
        let Some(in_time) = in_time else { return Ok(None) };
        let Some(proof) = prove_claim(workspace, &claim, vec![agrees, in_time])? else { return Ok(None) };
        let lemmas = workspace.lemmas_of(&proof);
        let certificate = Certificate::from_bytes(&workspace.certificate(&[(claim, proof)]).to_bytes())?;

        let growth = Growth::of(workspace.program(), timer);
        let [derived, bound] = workspace.renumbered([&self.derived_source(workspace, &growth, body, &limit), &limit]);
        let derived = specc_lang::format(&derived).map_err(uncompiled)?;
        let (source, derivation) = (format!("{}\n{derived}", self.source), version.history.clone());
        let (complexity, rank) = (growth.to_string(), u64::from(growth.merit()) << u32::BITS);
        Ok(Some(Pair { certificate, source, derived, complexity, bound, derivation, lemmas, rank }))
    }

    /// The fast spec and its bound, each followed by the functions that it needs.
    fn derived_source(&self, workspace: &Workspace, growth: &Growth, body: &str, limit: &str) -> String {
        let Spec { name, signature, .. } = self;
        let [own, timing] = [heading(signature, &signature.result, true), heading(signature, "Int", false)];
        let fast = format!("{}\nspec {name}{own} {{\n{body}\n}}\n", title(growth));
        let comment = format!("// Proved to be no less than the steps that {name} takes.");
        let timed = format!("{comment}\nfn {name}_bound{timing} {{\n{limit}\n}}\n");
        let helpers = workspace.sources_needed_by(body);
        let counters = workspace.sources_needed_by(limit).into_iter().filter(|source| !helpers.contains(source));
        chain!([fast.as_str()], helpers.iter().copied(), [timed.as_str()], counters).join("\n")
    }

    /// The source of a term over the parameters, with whatever it calls given a name.
    pub fn spell(&self, workspace: &mut Workspace, params: &[Term], term: Term) -> Result<String> {
        let mut draft = Draft::default();
        let term = draft.nameable(workspace, term, false)?;
        let compiled = draft.compile(workspace)?;
        Ok(workspace.print(params, realised(workspace, term, &compiled)?)?.1)
    }

    pub fn compile(&self, workspace: &mut Workspace, result: &str, has_domain: bool, body: &str) -> Result<FuncId> {
        let name = workspace.fresh_name(&format!("{}_{}", self.name, if has_domain { "derived" } else { "limit" }));
        let text = format!("fn {name}{} {{ {body} }}", heading(&self.signature, result, has_domain));
        Ok(workspace.load_text(&text, &[&name])?[0])
    }
}

/// The comment that the derived functions start with.
pub fn title(growth: &Growth) -> String {
    format!("// {growth}. Proved to return what the original does.")
}

/// `(params) -> Result requires ...`
pub fn heading(signature: &Signature, result: &str, has_domain: bool) -> String {
    let params = signature.params.iter().map(|(name, ty)| format!("{name}: {ty}")).join(", ");
    let requires = signature.requires.iter().filter(|_| has_domain).map(|it| format!(" requires {it}")).join("");
    format!("({params}) -> {result}{requires}")
}

pub fn has_candidates(module: &Module, name: &str) -> bool {
    module.items().iter().any(|item| is_candidate_for(item, name))
}

pub fn is_candidate_for(item: &Item, name: &str) -> bool {
    matches!(&item.kind, ItemKind::Candidate { spec, .. } if spec == name)
}
