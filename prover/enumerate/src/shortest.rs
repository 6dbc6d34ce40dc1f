//! Looks for ever shorter programs that provably compute the spec: upper bounds on K''.

use std::ops::ControlFlow;

use itertools::Itertools;
use specc_kernel::Term;
use specc_lang::{Module, Syntax};
use specc_logic::{MILLISECOND, Result};
use specc_program::{Version, with_word};
use specc_solver::Context;
use specc_verify::{Derived, Listener};
use specc_vm::Type;

use crate::programs::{Assembler, Enumerator, Node, Source};
use crate::written::{Examples, certify_written, compile_written, enumerated_source, vocabulary_of};

const PROVING: u64 = 800 * MILLISECOND;

/// A shorter program may be this many times slower on the examples.
const SLACK: u64 = 16;

/// A larger body is not simplified part by part.
const LARGEST_BODY: usize = 200;

struct Search<'a, 'm> {
    derived: Derived<'m>,
    listener: &'a Listener<'a>,
    examples: Examples,
    /// The length to beat.
    bits: u64,
}

/// Simplifies each version, then goes through programs by length until the search is stopped.
pub fn search_for_shorter(module: &Module, derived: Derived, listener: &Listener) -> Result<()> {
    let Some(original) = derived.versions.first().cloned() else { return Ok(()) };
    let examples = Examples::new(&derived.workspace, original.entry, original.domain)?;
    let (bits, versions) = (derived.workspace.program().bits(original.entry), derived.versions.clone());
    let mut search = Search { derived, listener, examples, bits };
    (listener.stage)("simplifying");
    for mut version in versions {
        while let Some(shorter) = search.simplify(&version)? {
            version = shorter;
        }
    }
    search.enumerate(module, &original)
}

impl Search<'_, '_> {
    /// Tries the body as it is, in normal form, with a call inlined, and with a part in place of a larger one.
    fn simplify(&mut self, version: &Version) -> Result<Option<Version>> {
        let workspace = &self.derived.workspace;
        let params = self.derived.spec.parameters(workspace);
        let call = workspace.call(version.entry, &params);
        let body = workspace.body_at(call)?;
        let mut variants = vec![body];
        variants.extend(workspace.within(PROVING, || Ok(Some(Context::new(workspace).simplify(body)?.term)))?);
        let parts = Some(workspace.subterms(&[body])).filter(|parts| parts.len() <= LARGEST_BODY).unwrap_or_default();
        for &part in parts.iter().rev() {
            for simpler in self.simpler(part)? {
                variants.push(workspace.computed_throughout(workspace.replace(body, &[(part, simpler)]))?);
            }
        }
        let domain = workspace.at(version.domain, version.entry, &params);
        for variant in variants.into_iter().unique() {
            let workspace = &self.derived.workspace;
            if workspace.counterexample(workspace.provided(domain, workspace.eq(variant, call)), 30)?.is_none()
                && let Some(source) = self.spell(version, &params, variant)?
                && let Some(shorter) = self.offer(version, &source, "simplification")?
            {
                return Ok(Some(shorter));
            }
        }
        Ok(None)
    }

    fn simpler(&self, term: Term) -> Result<Vec<Term>> {
        let workspace = &self.derived.workspace;
        let (ty, args) = (workspace.ty(term), workspace.args(term));
        let nearby = args.iter().flat_map(|&arg| [&[arg], &*workspace.args(arg)].concat());
        let mut simpler =
            nearby.chain(workspace.variables(&[term])).filter(|&part| workspace.ty(part) == ty).collect_vec();
        simpler.extend(workspace.default_value(ty));
        simpler.extend((ty == Type::Bool).then(|| workspace.bool(true)));
        simpler.push(workspace.tidy(term)?);
        if workspace.callee(term).is_some_and(|f| !workspace.program()[f].is_opaque()) {
            simpler.push(workspace.body_at(term)?);
        }
        Ok(simpler)
    }

    /// A body for the spec, which calls itself wherever the term calls the version.
    fn spell(&mut self, version: &Version, params: &[Term], term: Term) -> Result<Option<Source>> {
        let Derived { workspace, spec, .. } = &mut self.derived;
        let text = workspace.attempt(PROVING, |workspace| spec.spell(workspace, params, term).map(Some))?;
        let is_own = |word: &str| matches!(&workspace.origin(version.entry).syntax, Syntax::Call(name) if name == word);
        let body = text.map(|text| with_word(&text, |word| is_own(word).then_some(&spec.name)));
        Ok(body.map(|body| Source { body, helpers: Vec::new() }))
    }

    fn enumerate(&mut self, module: &Module, original: &Version) -> Result<()> {
        let vocabulary = vocabulary_of(&self.derived.spec, module)?;
        let (mut programs, mut assembler) = (Enumerator::new(&vocabulary), Assembler::new(&vocabulary));
        for bits in 0.. {
            (self.listener.stage)(&format!("trying programs of {bits} bits"));
            let mut visit = |nodes: &[Node]| -> Result<()> {
                let (program, entry) = assembler.assemble(nodes);
                if self.examples.are_passed_by(&self.derived.workspace, (program, entry), SLACK)?
                    && program.bits(entry) < self.bits
                {
                    let source = enumerated_source(&self.derived.spec, &mut self.derived.workspace, &vocabulary, nodes);
                    self.offer(original, &source, "enumeration")?;
                }
                Ok(())
            };
            let walk = programs
                .each(bits, &[], &mut |nodes, _| visit(nodes).map_or_else(ControlFlow::Break, ControlFlow::Continue));
            walk.break_value().map_or(Ok(()), Err)?;
        }
        Ok(())
    }

    /// Proves a program equal to a version, if it is the shortest so far.
    fn offer(&mut self, base: &Version, source: &Source, step: &str) -> Result<Option<Version>> {
        let Derived { workspace, spec, bounds, .. } = &mut self.derived;
        let proved = workspace.attempt(PROVING, |workspace| {
            let entry = compile_written(spec, workspace, source)?;
            let is_shorter = workspace.program().bits(entry) < self.bits;
            if !is_shorter || !self.examples.are_passed_by(workspace, (workspace.program(), entry), SLACK)? {
                return Ok(None);
            }
            certify_written(spec, workspace, bounds, base, (entry, &source.body), step)
        })?;
        Ok(proved.map(|(pair, version)| {
            self.bits = workspace.program().bits(version.entry);
            (self.listener.found)(pair);
            version
        }))
    }
}
