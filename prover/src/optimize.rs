//! One search of the guided lane: applies derivations for as long as one succeeds, and certifies what results.

use itertools::Itertools;
use rustc_hash::FxHashSet;
use specc_kernel::Op;
use specc_lang::{Item, ItemKind, Module};
use specc_vm::FuncId;

use crate::bounds::Bounds;
use crate::certify::Spec;
use crate::derive::{DERIVATIONS, Derivation};
use crate::meter::{MILLISECOND, Result};
use crate::relation::Relation;
use crate::source::{Version, Workspace, with_word};
use crate::testing::Scale;
use crate::{Pair, Prover, Report};

/// A gain is certified before the search spends more than this on looking for the next.
const PATIENCE: u64 = 150 * MILLISECOND;
const DERIVING: u64 = 1_500 * MILLISECOND;
const CERTIFYING: u64 = 6_000 * MILLISECOND;
const CLAIMING: u64 = 3_000 * MILLISECOND;
const MAX_DERIVATIONS: usize = 24;

pub struct Listener<'a> {
    pub found: &'a dyn Fn(Pair),
    pub stage: &'a dyn Fn(&str),
    pub is_dead_end: &'a dyn Fn(&[u8]) -> bool,
    pub dead_end: &'a dyn Fn(&[u8]),
}

/// Where a search takes its programs from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Scope {
    Candidates,
    Derivations,
    Both,
}

#[derive(Default)]
pub struct Findings {
    pub report: Report,
    /// Notes that matter only if no search finds a pair.
    pub excuses: Vec<String>,
}

impl Findings {
    pub fn offer(&mut self, pair: Pair) {
        self.report.best = self.report.best.take().into_iter().chain([pair]).max_by_key(|pair| pair.rank);
    }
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
    scope: Scope,
    findings: &'a mut Findings,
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
    scope: Scope,
    listener: &Listener,
    findings: &mut Findings,
) -> Result<Derived<'m>> {
    let (workspace, spec) = Spec::load(prover, module, name)?;
    let bounds = Bounds::default();
    let mut search = Search {
        workspace,
        spec,
        bounds,
        listener,
        scope,
        findings,
        tried: FxHashSet::default(),
        uncertified: Vec::new(),
        last_certified_at: 0,
        versions: Vec::new(),
    };
    let mut claims = module.items();
    claims.retain(|item| item.kind == ItemKind::Lemma || scope != Scope::Derivations && is_candidate_for(item, name));
    if scope == Scope::Candidates {
        while claims.pop_if(|item| item.kind == ItemKind::Lemma).is_some() {}
    }
    let outcome = search.run(&claims);
    search.findings.report.notes.extend(search.workspace.unproved.take());
    let Search { workspace, spec, bounds, versions, findings, .. } = search;
    let original = &workspace.origin(spec.function).stem;
    findings
        .report
        .notes
        .iter_mut()
        .for_each(|note| *note = with_word(note, |word| (word == original).then_some(name)));
    outcome.map(|()| Derived { workspace, spec, bounds, versions })
}

pub fn has_candidates(module: &Module, name: &str) -> bool {
    module.items().iter().any(|item| is_candidate_for(item, name))
}

fn is_candidate_for(item: &Item, name: &str) -> bool {
    matches!(&item.kind, ItemKind::Candidate { spec, .. } if spec == name)
}

impl Search<'_, '_> {
    fn run(&mut self, claims: &[Item]) -> Result<()> {
        (self.listener.stage)("proving that the spec halts");
        let Some(mut version) = self.spec.as_version(&mut self.workspace)? else {
            self.findings.report.notes.push(self.workspace.why_not_halting(self.spec.function)?);
            return Ok(());
        };
        self.versions.push(version.clone());
        self.use_claims(&version, claims)?;
        if self.scope == Scope::Candidates {
            return Ok(());
        }
        if let Some(relation) = Relation::of(&self.workspace, self.spec.function) {
            (self.listener.stage)("bisection");
            let Some(bisection) = self.workspace.attempt(CLAIMING, |workspace| relation.bisect(workspace))? else {
                let hint = "bisection gave no program for the `ensures`; a `candidate` may help";
                self.findings.excuses.push(hint.to_owned());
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
        let tried = DERIVATIONS.iter().map(|derivation| derivation.name).join(", ");
        self.findings.excuses.push(format!("none of these gave a faster program: {tried}"));
        Ok(())
    }

    /// Proves what it can of the lemmas, for later proofs to use, and certifies the candidates.
    fn use_claims(&mut self, base: &Version, claims: &[Item]) -> Result<()> {
        for item in claims {
            let is_candidate = item.kind != ItemKind::Lemma;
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
                if !workspace.survives_tests(formula)? {
                    return Ok(None);
                }
                let mut fact = workspace.prove_in_round(formula, 1)?;
                if fact.is_none() && is_candidate {
                    fact = workspace.prove_by_deriving(base.entry, formula)?;
                }
                if fact.is_none() {
                    fact = workspace.prove_in_round(formula, 2)?;
                }
                Ok(fact.map(|fact| (f, fact)))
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
                None => self.findings.report.notes.push(format!("`{}` is not proved, and so is not used", item.name)),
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
            let Some(mut pair) =
                self.workspace.attempt(CERTIFYING, |workspace| spec.certify(workspace, bounds, &version))?
            else {
                self.findings.report.notes.push(format!(
                    "{}: proved equal, but no bound on its steps was proved",
                    version.history.join("; ")
                ));
                continue;
            };
            // Of two pairs that grow alike, a derived one beats a candidate, and a later one an earlier.
            pair.rank += u64::from(self.scope != Scope::Candidates) << u16::BITS | self.versions.len() as u64;
            self.findings.offer(pair.clone());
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
