//! The guided lane of algorithm A: applies derivations for as long as one succeeds, and certifies what results.

use itertools::Itertools;
use rustc_hash::FxHashSet;
use specc_kernel::Op;
use specc_lang::{Item, ItemKind, Module};
use specc_vm::FuncId;

use crate::bounds::{Bounds, Growth};
use crate::certify::Spec;
use crate::derive::{DERIVATIONS, Derivation};
use crate::meter::{MILLISECOND, Result};
use crate::relation::Relation;
use crate::source::{Version, Workspace};
use crate::testing::Scale;
use crate::{Pair, Prover, Report};

/// A gain is certified before the search spends more than this on looking for the next.
const PATIENCE: u64 = 150 * MILLISECOND;
const DERIVING: u64 = 1_500 * MILLISECOND;
const CERTIFYING: u64 = 6_000 * MILLISECOND;
const CLAIMING: u64 = 2_000 * MILLISECOND;
const MAX_DERIVATIONS: usize = 24;

pub struct Listener<'a> {
    pub found: &'a dyn Fn(Pair),
    pub stage: &'a dyn Fn(&str),
    pub is_dead_end: &'a dyn Fn(&[u8]) -> bool,
    pub dead_end: &'a dyn Fn(&[u8]),
}

/// What a finished search leaves for another to go on with.
pub struct Derived<'m> {
    pub workspace: Workspace<'m>,
    pub spec: Spec,
    pub bounds: Bounds,
    /// All that are proved to compute the spec, which is the first of them.
    pub versions: Vec<Version>,
}

struct Search<'a, 'm> {
    workspace: Workspace<'m>,
    spec: Spec,
    bounds: Bounds,
    listener: &'a Listener<'a>,
    report: &'a mut Report,
    best: Option<Growth>,
    /// Which derivations have been tried on which functions.
    tried: FxHashSet<(&'static str, FuncId)>,
    /// The versions since the last one that was certified, and whether each may grow more slowly than the spec.
    uncertified: Vec<(Version, bool)>,
    last_certified_at: u64,
    versions: Vec<Version>,
}

pub fn optimize<'m>(
    prover: Prover<'m>,
    module: &Module,
    name: &str,
    listener: &Listener,
    report: &mut Report,
) -> Result<Derived<'m>> {
    let (workspace, spec) = Spec::load(prover, module, name)?;
    let bounds = Bounds::default();
    let mut search = Search {
        workspace,
        spec,
        bounds,
        listener,
        report,
        best: None,
        tried: FxHashSet::default(),
        uncertified: Vec::new(),
        last_certified_at: 0,
        versions: Vec::new(),
    };
    let outcome = search.run(&module.items(), name);
    search.report.notes.extend(search.workspace.unproved.take());
    let Search { workspace, spec, bounds, versions, .. } = search;
    outcome.map(|()| Derived { workspace, spec, bounds, versions })
}

impl Search<'_, '_> {
    fn run(&mut self, items: &[Item], name: &str) -> Result<()> {
        (self.listener.stage)("proving that the spec halts");
        let Some(mut version) = self.spec.as_version(&self.workspace)? else {
            self.report.notes.push(self.workspace.why_not_halting(self.spec.function)?);
            return Ok(());
        };
        self.versions.push(version.clone());
        self.use_claims(&version, items, name)?;
        if let Some(relation) = Relation::of(&self.workspace, self.spec.function) {
            (self.listener.stage)("bisection");
            let Some(bisection) = self.workspace.attempt(CLAIMING, |workspace| relation.bisect(workspace))? else {
                let hint = "bisection gave no program for the `ensures`; a `candidate` may help";
                self.report.notes.extend(self.report.best.is_none().then(|| hint.to_owned()));
                return Ok(());
            };
            self.versions.push(bisection.clone());
            self.uncertified.push((bisection.clone(), true));
            self.certify_latest()?;
            version = bisection;
        }
        let mut lowers_growth = false;
        while version.history.len() < MAX_DERIVATIONS
            && let Some((better, derivation)) = self.improve(&version)?
        {
            trace!("=== {}", better.history.last().expect("a step was taken"));
            self.versions.push(better.clone());
            lowers_growth |= derivation.lowers_growth;
            self.uncertified.push((better.clone(), lowers_growth));
            // A later derivation might unfold a function that has a hint, and so lose its bound.
            if self.workspace.functions.reachable(&[better.entry]).into_iter().any(|f| self.workspace.has_hint(f)) {
                self.certify_latest()?;
            }
            version = better;
        }
        self.certify_latest()?;
        if self.report.best.is_none() {
            let tried = DERIVATIONS.iter().map(|derivation| derivation.name).join(", ");
            self.report.notes.push(format!("none of these gave a faster program: {tried}"));
            return Ok(());
        }
        self.note_own_growth()
    }

    /// Says how the spec's own steps grow, if a bound in closed form is soon proved.
    fn note_own_growth(&mut self) -> Result<()> {
        let (function, bounds) = (self.spec.function, &mut self.bounds);
        let growth = self.workspace.attempt(PATIENCE, |workspace| {
            bounds.of(workspace, function)?.map(|bound| bounds.growth(workspace, bound.limit)).transpose()
        })?;
        let known = growth.filter(Growth::has_closed_form);
        self.report.notes.extend(known.map(|growth| format!("as it is written, the spec takes {growth} steps")));
        Ok(())
    }

    /// Proves what it can of the file's lemmas, for later proofs to use, and certifies the candidates for this spec.
    fn use_claims(&mut self, base: &Version, items: &[Item], name: &str) -> Result<()> {
        for item in items {
            let is_candidate = matches!(&item.kind, ItemKind::Candidate { spec, .. } if spec == name);
            if !is_candidate && item.kind != ItemKind::Lemma {
                continue;
            }
            (self.listener.stage)(&format!("proving {}", item.name));
            let proved = self.workspace.attempt(CLAIMING, |workspace| {
                let f = workspace.load(&[&item.name])?[0];
                if let Some(relation) = Relation::of(workspace, base.entry).filter(|_| is_candidate) {
                    return Ok(relation.prove_equal(workspace, f)?.map(|fact| (f, fact)));
                }
                let call = workspace.call(f, &workspace.parameters(f));
                let formula = match is_candidate {
                    true => workspace.provided(base.domain, workspace.eq(call, base.agreement.left())),
                    false => workspace.provided(workspace.declared_domain(f), call),
                };
                if workspace.survives_tests(formula)? {
                    Ok(workspace.prove_ever_harder(formula, 2)?.map(|fact| (f, fact)))
                } else {
                    Ok(None)
                }
            })?;
            match proved {
                Some((entry, fact)) if is_candidate => {
                    let agreement = self.workspace.reflect(self.workspace.inside(fact, base.domain)?)?;
                    let history = vec![format!("candidate: {}", item.name)];
                    let version = Version { entry, domain: base.domain, agreement, history };
                    self.versions.push(version.clone());
                    self.uncertified.push((version, true));
                    self.certify_latest()?;
                }
                Some((lemma, fact)) => self.workspace.learn_lemma(lemma, fact)?,
                None => self.report.notes.push(format!("`{}` is not proved, and so is not used", item.name)),
            }
        }
        Ok(())
    }

    fn improve(&mut self, version: &Version) -> Result<Option<(Version, &'static Derivation)>> {
        let functions = self.workspace.open_to_change(version.entry);
        for derivation in DERIVATIONS {
            (self.listener.stage)(derivation.name);
            // Callers first: what a caller needs may make its callee's improvement pointless.
            for &host in functions.iter().rev() {
                if !derivation.applies_to(&self.workspace, host) || !self.tried.insert((derivation.name, host)) {
                    continue;
                }
                if self.workspace.ticks() - self.last_certified_at > PATIENCE {
                    self.certify_latest()?;
                }
                trace!("--- {} on {}", derivation.name, self.workspace.program()[host].name);
                let found = self.workspace.attempt_once(self.listener, derivation, version, host, DERIVING)?;
                if let Some(better) = found.filter(|better| better.entry != version.entry) {
                    return Ok(Some((better, derivation)));
                }
            }
        }
        Ok(None)
    }

    /// Certifies the latest version that is worth it and has a bound.
    fn certify_latest(&mut self) -> Result<()> {
        for (version, lowers_growth) in std::mem::take(&mut self.uncertified).into_iter().rev() {
            if !lowers_growth && !self.takes_fewer_steps(&version)? {
                continue;
            }
            (self.listener.stage)("bounding the steps");
            let (spec, bounds) = (&self.spec, &mut self.bounds);
            let Some((pair, growth)) =
                self.workspace.attempt(CERTIFYING, |workspace| spec.certify(workspace, bounds, &version))?
            else {
                self.report.notes.push(format!(
                    "{}: proved equal, but no bound on its steps was proved",
                    version.history.join("; ")
                ));
                continue;
            };
            if self.best.as_ref().is_none_or(|best| !best.is_below(&growth)) {
                (self.best, self.report.best) = (Some(growth), Some(pair.clone()));
            }
            (self.listener.found)(pair);
            break;
        }
        self.last_certified_at = self.workspace.ticks();
        Ok(())
    }

    /// Whether a version saves a tenth of the spec's steps on samples.
    fn takes_fewer_steps(&self, version: &Version) -> Result<bool> {
        let workspace = &self.workspace;
        let params = workspace.parameters(version.entry);
        let steps = [version.entry, self.spec.function].map(|f| workspace.apply(Op::Steps(f), &params));
        let (mut ours, mut theirs) = (specc_vm::Int::ZERO, specc_vm::Int::ZERO);
        for mut sample in workspace.samples_where(version.domain, &steps, Scale::MEDIUM, 60)? {
            if let Some(own) = workspace.integer_on(steps[0], &mut sample)? {
                ours += own;
                theirs += workspace.integer_on(steps[1], &mut sample)?.unwrap_or(Scale::MEDIUM.fuel.into());
            }
        }
        Ok(ours * 10 < theirs * 9)
    }
}
