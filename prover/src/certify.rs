//! Turns a version into `FAST.spec`, its bound and the certificate for both.

use itertools::Itertools;
use specc_kernel::{Certificate, Claim, Op, Rule, Term};
use specc_lang::{Module, Signature};
use specc_vm::FuncId;

use crate::bounds::{Bounds, Growth};
use crate::logic::Fact;
use crate::meter::{MILLISECOND, Result, refuse};
use crate::optimize::has_candidates;
use crate::relation::Relation;
use crate::source::{Draft, Version, Workspace, numbered, realised, uncompiled};
use crate::{Pair, Prover};

/// For working out the domains of a spec's helpers.
const PROMISING: u64 = 1_000 * MILLISECOND;

/// The user's spec, under the name that it keeps in `FAST.spec`.
pub struct Spec {
    pub function: FuncId,
    pub name: String,
    pub signature: Signature,
    /// The user's file with the spec renamed.
    source: String,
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

/// The comment that the derived functions start with.
pub fn title(growth: &Growth) -> String {
    format!("// {growth}. Proved to return what the original does.")
}

impl Spec {
    pub fn load<'m>(prover: Prover<'m>, module: &Module, name: &str) -> Result<(Workspace<'m>, Spec)> {
        let Some(Preamble { source, original, signature }) = Preamble::of(module, name) else {
            return refuse("there is no such function");
        };
        // The name stays in use, for the `candidate` items that mention it.
        let stand_in = format!(
            "spec {name}{} {{ {original}({}) }}",
            heading(&signature, &signature.result, true),
            signature.params.iter().map(|(name, _)| name).join(", ")
        );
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
        workspace.learn_signs_of_elements(function)?;
        workspace.learn_gauges(function)?;
        Ok((workspace, Spec { function, name: name.to_owned(), signature, source }))
    }

    /// The spec as its own first version, if it halts on its domain or leaves that to a [`Relation`].
    pub fn as_version(&self, workspace: &mut Workspace) -> Result<Option<Version>> {
        let (params, domain) = (workspace.parameters(self.function), workspace.declared_domain(self.function));
        if Relation::of(workspace, self.function).is_none() {
            if workspace.halting(self.function)?.is_none_or(|halting| halting.domain != domain) {
                workspace.attempt(PROMISING, |workspace| workspace.infer_domains(self.function).map(Some))?;
            }
            if workspace.halts_on(self.function, domain)?.is_none() {
                return Ok(None);
            }
        }
        let agreement = workspace.axiom(Rule::Reflexivity { term: workspace.call(self.function, &params) })?;
        Ok(Some(Version { entry: self.function, domain, agreement, history: Vec::new() }))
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
        let in_time = workspace.le(workspace.apply(Op::Steps(program), &inputs), workspace.call(timer, &inputs));
        let prove = || workspace.prove_on(version.domain, in_time, vec![bound.fact.clone()]);
        let in_time =
            prove()?.map_or_else(|| workspace.with_loops_folded(bound.limit, prove), |fact| Ok(Some(fact)))?;
        let Some(in_time) = in_time else { return Ok(None) };
        let Some(proof) = workspace.prove_claim(&claim, vec![agrees, in_time])? else { return Ok(None) };
        let lemmas = workspace.lemmas_of(&proof);
        let certificate = Certificate::from_bytes(&workspace.certificate(&[(claim, proof)]).to_bytes())?;

        let (name, growth) = (&self.name, Growth::of(workspace.program(), timer));
        let fast = format!(
            "{}\nspec {name}{} {{\n{body}\n}}\n",
            title(&growth),
            heading(&self.signature, &self.signature.result, true)
        );
        let timed = format!(
            "// Proved to be no less than the steps that {name} takes.\nfn {name}_bound{} {{\n{limit}\n}}\n",
            heading(&self.signature, "Int", false)
        );
        let helpers = workspace.sources_needed_by(body);
        let counters = workspace.sources_needed_by(&limit).into_iter().filter(|source| !helpers.contains(source));
        let derived = [fast.as_str()]
            .into_iter()
            .chain(helpers.iter().copied())
            .chain([timed.as_str()])
            .chain(counters)
            .join("\n");
        let [derived, bound] = workspace.renumbered([&derived, &limit]);
        let derived = specc_lang::format(&derived).map_err(uncompiled)?;
        let source = format!("{}\n{derived}", self.source);
        let pair = Pair {
            certificate,
            source,
            derived,
            complexity: growth.to_string(),
            bound,
            derivation: version.history.clone(),
            lemmas,
            rank: u64::from(growth.merit()) << u32::BITS,
        };
        Ok(Some(pair))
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
        Ok(workspace
            .load_text(&format!("fn {name}{} {{ {body} }}", heading(&self.signature, result, has_domain)), &[&name])?
            [0])
    }
}

/// `(params) -> Result requires ...`
pub fn heading(signature: &Signature, result: &str, has_domain: bool) -> String {
    let params = signature.params.iter().map(|(name, ty)| format!("{name}: {ty}")).join(", ");
    let requires =
        signature.requires.iter().filter(|_| has_domain).map(|requires| format!(" requires {requires}")).join("");
    format!("({params}) -> {result}{requires}")
}

impl Workspace<'_> {
    /// Proves a formula from the domain, which the result assumes, and some facts.
    pub fn prove_on(&self, domain: Term, formula: Term, facts: Vec<Fact>) -> Result<Option<Fact>> {
        let given = (self.as_bool(domain) != Some(true)).then(|| self.assume((domain, true))).transpose()?;
        self.prove_from(given.into_iter().chain(facts).collect(), formula)
    }

    /// That a function halts on a domain, which the result assumes.
    pub fn halts_on(&self, f: FuncId, domain: Term) -> Result<Option<Fact>> {
        if let Some(fact) = self.halting_specs.get(&f).filter(|_| domain == self.declared_domain(f)) {
            return Ok(Some(fact.clone()));
        }
        let halts = self.provided(domain, self.halts(f, &self.parameters(f)));
        self.prove(halts, crate::auto::Effort::NORMAL)?.map(|fact| self.inside(fact, domain)).transpose()
    }

    /// Proves the statement of a claim. `facts` prove its parts other than halting, assuming the domain.
    pub fn prove_claim(&self, claim: &Claim, facts: Vec<Fact>) -> Result<Option<Fact>> {
        let (Claim::Speedup { spec: subject, .. }
        | Claim::Within { spec: subject, .. }
        | Claim::Lemma { body: subject }) = *claim;
        let (statement, domain) = (self.statement(claim)?, self.domain(subject));
        let body = domain.map_or(statement, |_| self.args(self.args(statement)[1])[1]);
        let Some(body) = self.prove_parts(body, domain.unwrap_or(self.bool(true)), &facts)? else { return Ok(None) };
        let Some(domain) = domain else { return Ok(Some(body)) };
        let [checkable, inside, _] = self.operands(domain);
        let Some(checkable) = self.prove(checkable, crate::auto::Effort::NORMAL)? else { return Ok(None) };
        let body = self.cut(self.conjoin(checkable.clone(), self.assume((inside, true))?)?, body)?;
        let implication = self.args(statement)[1];
        let when_inside = self.transitive(self.branch(implication, self.assume((inside, true))?)?, body)?;
        let when_outside = self.branch(implication, self.assume((inside, false))?)?;
        self.conjoin(checkable, self.by_cases(inside, when_inside, when_outside)?).map(Some)
    }

    fn prove_parts(&self, formula: Term, domain: Term, facts: &[Fact]) -> Result<Option<Fact>> {
        match (facts.iter().find(|fact| fact.left() == formula), self.op(formula), self.as_ite(formula)) {
            (Some(fact), ..) => Ok(Some(fact.clone())),
            (_, Op::Halts(f), _) => self.halts_on(f, domain),
            (_, _, Some([first, rest, _])) => {
                let parts = self.prove_parts(first, domain, facts)?.zip(self.prove_parts(rest, domain, facts)?);
                parts.map(|(first, rest)| self.conjoin(first, rest)).transpose()
            }
            _ => Ok(None),
        }
    }
}
