//! One search of the guided lane: applies derivations for as long as one succeeds, and certifies what results.

use itertools::chain;
use specc_lang::{Item, ItemKind, Module};
use specc_logic::{MILLISECOND, Result, Scale, trace};
use specc_program::{Decline, Version, Workspace, with_word};
use specc_solver::Prover;
use specc_transform::{Method, bisect_relation, moves};
use specc_verify::{Bounds, Derived, Listener, Pair, Relation, Shortfall, Spec, is_candidate_for, why_not_halting};
use specc_vm::{FuncId, Int};

use crate::Report;
use crate::dead_ends::attempt_once;
use crate::deriving::{Tried, prove_by_deriving};
use crate::misses::{Miss, NO_BOUND, Nearest, Weight};

/// A gain is certified before the search spends more than this on looking for the next.
const PATIENCE: u64 = 150 * MILLISECOND;
const DERIVING: u64 = 1_500 * MILLISECOND;
const CERTIFYING: u64 = 6_000 * MILLISECOND;
const CLAIMING: u64 = 3_000 * MILLISECOND;
const MAX_DERIVATIONS: usize = 24;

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
    pub shortfall: Option<Shortfall>,
}

impl Findings {
    pub fn offer(&mut self, pair: Pair) {
        self.report.best = self.report.best.take().into_iter().chain([pair]).max_by_key(|pair| pair.rank);
    }
}

struct Search<'a, 'm> {
    workspace: Workspace<'m>,
    spec: Spec,
    listener: &'a Listener<'a>,
    scope: Scope,
    findings: &'a mut Findings,
    progress: Progress,
}

#[derive(Default)]
struct Progress {
    bounds: Bounds,
    tried: Tried,
    /// The versions since the last one that was certified, and whether each may grow more slowly than the spec.
    uncertified: Vec<(Version, bool)>,
    last_certified_at: u64,
    versions: Vec<Version>,
    nearest: Nearest,
}

pub fn derive_versions<'m>(
    prover: Prover<'m>,
    module: &Module,
    name: &str,
    scope: Scope,
    listener: &Listener,
    findings: &mut Findings,
) -> Result<Derived<'m>> {
    let (workspace, spec) = Spec::load(prover, module, name)?;
    let mut search = Search { workspace, spec, listener, scope, findings, progress: Progress::default() };
    let mut claims = module.items();
    claims.retain(|item| item.kind == ItemKind::Lemma || scope != Scope::Derivations && is_candidate_for(item, name));
    if scope == Scope::Candidates {
        while claims.pop_if(|item| item.kind == ItemKind::Lemma).is_some() {}
    }
    let outcome = search.run(&claims);
    let Search { workspace, spec, findings, progress: Progress { bounds, versions, mut nearest, .. }, .. } = search;
    if outcome.is_err() && versions.is_empty() {
        nearest.offer(Miss::Halting("the search ended before the spec was proved to halt".to_owned()), (false, 0));
    }
    findings.report.notes.extend(workspace.unproved.take());
    if findings.report.best.is_none() {
        findings.shortfall = workspace.unwatched(|| nearest.in_words(&workspace)).ok();
    }
    let said = findings.shortfall.iter_mut().flat_map(|it| chain(&mut it.nearest, [&mut it.obstacle, &mut it.advice]));
    let original = &workspace.origin(spec.function).stem;
    for text in findings.report.notes.iter_mut().chain(said) {
        *text = with_word(text, |word| (word == original).then_some(name));
    }
    outcome.map(|()| Derived { workspace, spec, bounds, versions })
}

impl Search<'_, '_> {
    fn run(&mut self, claims: &[Item]) -> Result<()> {
        (self.listener.stage)("proving that the spec halts");
        let Some(mut version) = self.spec.as_version(&mut self.workspace)? else {
            let reason = why_not_halting(&self.workspace, self.spec.function)?;
            self.findings.report.notes.push(reason.clone());
            self.progress.nearest.offer(Miss::Halting(reason), (false, 0));
            return Ok(());
        };
        self.progress.versions.push(version.clone());
        self.use_claims(&version, claims)?;
        if self.scope == Scope::Candidates {
            return Ok(());
        }
        if let Some(relation) = Relation::of(&self.workspace, self.spec.function) {
            (self.listener.stage)("bisection");
            match self.workspace.trying(CLAIMING, |workspace| bisect_relation(&relation, workspace)) {
                Ok(bisection) => version = bisection,
                Err(reason) => return self.declined("bisection", version.entry, reason, (true, 0)),
            }
            self.add(&version, true);
            self.certify_latest()?;
        }
        let mut lowers_growth = false;
        while version.history.len() < MAX_DERIVATIONS
            && let Some((better, method)) = self.improve(&version)?
        {
            trace!("=== {}", better.history.last().expect("a step was taken"));
            lowers_growth |= method.lowers_growth;
            self.add(&better, lowers_growth);
            // A later derivation might unfold a function that has a hint, and so lose its bound.
            if self.workspace.functions.reachable(&[better.entry]).into_iter().any(|f| self.workspace.has_hint(f)) {
                self.certify_latest()?;
            }
            version = better;
        }
        self.certify_latest()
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
                let call = workspace.general_call(f);
                let formula = match is_candidate {
                    true => workspace.provided(base.domain, workspace.eq(call, base.agreement.left())),
                    false => workspace.provided(workspace.declared_domain(f), call),
                };
                if !workspace.survives_tests(formula)? {
                    return Ok(None);
                }
                let mut fact = workspace.prove_in_round(formula, 1)?;
                if fact.is_none() && is_candidate {
                    fact = prove_by_deriving(workspace, base.entry, formula, &mut |_, _| Ok(false))?;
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
                    self.add(&Version { entry, domain: base.domain, agreement, history }, true);
                    self.certify_latest()?;
                }
                Some((lemma, fact)) => self.workspace.learn_lemma(lemma, fact)?,
                None => {
                    let note = format!("`{}` is not proved, and so is not used", item.name);
                    if is_candidate {
                        self.progress.nearest.offer(Miss::Candidate(note.clone()), (false, 0));
                    }
                    self.findings.report.notes.push(note);
                }
            }
        }
        Ok(())
    }

    fn improve(&mut self, version: &Version) -> Result<Option<(Version, &'static Method)>> {
        for (method, host) in moves(&self.workspace, version) {
            if !self.progress.tried.insert((method.name, host)) {
                continue;
            }
            if self.workspace.ticks() - self.progress.last_certified_at > PATIENCE {
                self.certify_latest()?;
            }
            (self.listener.stage)(method.name);
            trace!("--- {} on {}", method.name, self.workspace.program()[host].name);
            let started = self.workspace.ticks();
            match attempt_once(&mut self.workspace, self.listener, method, version, host, DERIVING) {
                Ok(better) if better.entry != version.entry => return Ok(Some((better, method))),
                Ok(_) => {}
                Err(reason) => {
                    self.declined(method.name, host, reason, (method.lowers_growth, self.workspace.ticks() - started))?
                }
            }
        }
        Ok(None)
    }

    fn add(&mut self, version: &Version, lowers_growth: bool) {
        self.progress.versions.push(version.clone());
        self.progress.uncertified.push((version.clone(), lowers_growth));
    }

    fn declined(&mut self, method: &'static str, host: FuncId, reason: Decline, weight: Weight) -> Result<()> {
        if let Decline::Stopped(stop) = reason {
            return Err(stop);
        }
        trace!("declined: {reason:?}");
        self.progress.nearest.offer(Miss::Declined { method, host, reason }, weight);
        Ok(())
    }

    /// Certifies the latest version that is worth it and has a bound.
    fn certify_latest(&mut self) -> Result<()> {
        for (version, lowers_growth) in std::mem::take(&mut self.progress.uncertified).into_iter().rev() {
            if !lowers_growth && !self.takes_fewer_steps(&version)? {
                continue;
            }
            (self.listener.stage)("bounding the steps");
            let (spec, bounds) = (&self.spec, &mut self.progress.bounds);
            let found = self.workspace.attempt(CERTIFYING, |workspace| spec.certify(workspace, bounds, &version));
            if !matches!(found, Ok(Some(_))) {
                self.progress.nearest.offer(Miss::Bound(version.history.clone()), (lowers_growth, 0));
            }
            let Some(mut pair) = found? else {
                self.findings.report.notes.push(format!("{}: {NO_BOUND}", version.history.join("; ")));
                continue;
            };
            // Of two pairs that grow alike, a derived one beats a candidate, and a later one an earlier.
            let is_derived = self.scope != Scope::Candidates;
            pair.rank += u64::from(is_derived) << u16::BITS | self.progress.versions.len() as u64;
            self.findings.offer(pair.clone());
            (self.listener.found)(pair);
            break;
        }
        self.progress.last_certified_at = self.workspace.ticks();
        Ok(())
    }

    /// Whether a version saves a tenth of the spec's steps on samples.
    fn takes_fewer_steps(&self, version: &Version) -> Result<bool> {
        let workspace = &self.workspace;
        let params = workspace.parameters(version.entry);
        let steps = [version.entry, self.spec.function].map(|f| workspace.steps(f, &params));
        let (mut ours, mut theirs) = (Int::ZERO, Int::ZERO);
        for mut sample in workspace.samples_where(version.domain, &steps, Scale::MEDIUM, 60)? {
            if let Some(own) = workspace.integer_on(steps[0], &mut sample)? {
                ours += own;
                theirs += workspace.integer_on(steps[1], &mut sample)?.unwrap_or(Scale::MEDIUM.fuel.into());
            }
        }
        Ok(ours * 10 < theirs * 9)
    }
}
