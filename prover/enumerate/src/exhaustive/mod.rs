//! The exhaustive lane of algorithm A: all proofs that a program computes the spec within a bound, in order of length.
//!
//! A proof has one of two codes. The *literal* code is a certificate bit for bit, so that every proof that the kernel
//! accepts has a place. The *abbreviated* code is a [program](crate::programs) alone: it stands for the bound and the
//! inferences that the automation fills in within a fixed number of ticks. Either kind is checked in bounded time.

pub mod literal;
mod screen;

use std::cell::RefCell;
use std::convert::Infallible;

use specc_lang::Module;
use specc_logic::{MILLISECOND, Meter, Result};
use specc_program::Workspace;
use specc_solver::Prover;
use specc_verify::{Bounds, Monitor, Pair, Spec};

use crate::programs::{Node, Vocabulary};
use crate::written::{Examples, certify_written, compile_written, enumerated_source, vocabulary_of};
use screen::{Screen, Screened, Survivor};

/// The lengths of the marks that tell the two codes apart. Were one shortened, a stored position would skip proofs.
const ABBREVIATED_MARK: u32 = 1;
const LITERAL_MARK: u32 = 16;

const FILLING_IN: u64 = 400 * MILLISECOND;

/// How far the lane is. Of two positions for one spec, the later compares as greater.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    /// All shorter proofs have been gone through.
    pub bits: u32,
    /// So have the abbreviated ones of this length.
    pub is_literal: bool,
    /// The choices that lead to the proof at hand.
    pub path: Vec<u64>,
    /// The fewest steps that a program found so far takes on the examples. An abbreviation must beat that.
    pub record: Option<u64>,
}

/// What the lane needs of its surroundings, besides a [`Monitor`].
pub trait Bookmark {
    /// Where to go on from, in the order of proofs that these bytes identify.
    fn start(&self, order: &[u8]) -> Position;

    /// Where the lane keeps its position.
    fn position(&self) -> &RefCell<Position>;
}

struct Lane<'a, 'm> {
    workspace: Workspace<'m>,
    spec: Spec,
    bounds: Bounds,
    position: &'a RefCell<Position>,
    found: &'a dyn Fn(Pair),
}

impl Lane<'_, '_> {
    fn run(&mut self, vocabulary: &Vocabulary, jobs: usize) -> Result<Infallible> {
        let (entry, domain) = (self.spec.function, self.workspace.declared_domain(self.spec.function));
        let examples = Examples::new(&self.workspace, entry, domain)?;
        let mut screen = Screen::new(vocabulary, &examples, jobs);
        loop {
            let Position { bits, is_literal, path: from, .. } = self.position.borrow().clone();
            if is_literal {
                self.literals(bits, &from)?;
            } else if let Some(bits) = bits.checked_sub(ABBREVIATED_MARK) {
                let Screened { survivors, ticks, next } = screen.next_stretch(bits, &from);
                self.workspace.tick(ticks)?;
                for Survivor { path, nodes, steps } in survivors {
                    self.position.borrow_mut().path = path;
                    if steps < self.position.borrow().record.unwrap_or(examples.steps()) {
                        self.fill_in(vocabulary, &nodes, steps)?;
                    }
                }
                if let Some(path) = next {
                    self.position.borrow_mut().path = path;
                    continue;
                }
            }
            let position = &mut *self.position.borrow_mut();
            *position =
                Position { bits: bits + u32::from(is_literal), is_literal: !is_literal, path: Vec::new(), ..*position };
        }
    }

    fn fill_in(&mut self, vocabulary: &Vocabulary, nodes: &[Node], steps: u64) -> Result<()> {
        let (spec, bounds) = (&self.spec, &mut self.bounds);
        let step = format!("enumeration: a proof of {} bits", self.position.borrow().bits);
        let proved = self.workspace.attempt(FILLING_IN, |workspace| {
            let Some(base) = spec.as_version(workspace)? else { return Ok(None) };
            let source = enumerated_source(spec, workspace, vocabulary, nodes);
            let entry = compile_written(spec, workspace, &source)?;
            certify_written(spec, workspace, bounds, &base, (entry, &source.body), &step)
        })?;
        if let Some((pair, _)) = proved {
            // Only once the pair is handed over may the position say that it is found.
            let rank = self.position.borrow().bits.into();
            (self.found)(Pair { rank, ..pair });
            self.position.borrow_mut().record = Some(steps);
        }
        Ok(())
    }

    fn literals(&self, bits: u32, from: &[u64]) -> Result<()> {
        let Some(length) = bits.checked_sub(LITERAL_MARK) else { return Ok(()) };
        let (spec, from) = ((self.workspace.program(), self.spec.function), from.iter().map(|&bit| bit == 1).collect());
        for (code, reading) in literal::Walk::new(spec, length as usize, from) {
            self.position.borrow_mut().path = code.iter().map(|&bit| bit.into()).collect();
            self.workspace.tick(100 + 4 * code.len())?;
            if let literal::Reading::Proof(certificate) = reading {
                let (source, derived, lemmas) = Default::default();
                let (complexity, bound) = ("no closed form".to_owned(), "that of its certificate".to_owned());
                let (derivation, rank) = (vec![format!("enumeration: a proof of {bits} bits")], bits.into());
                (self.found)(Pair { certificate, source, derived, complexity, bound, derivation, lemmas, rank });
            }
        }
        Ok(())
    }
}

/// Goes through the proofs about the named function until the monitor stops it. Tells why, if it cannot start.
pub fn enumerate(module: &Module, name: &str, bookmark: &dyn Bookmark, monitor: &mut dyn Monitor) -> Option<String> {
    let (jobs, monitor) = (monitor.jobs(), RefCell::new(monitor));
    let (tick, found) = (|ticks| monitor.borrow_mut().tick(ticks), |pair| monitor.borrow_mut().found(pair));
    let Err(stop) = Spec::load(Prover::new(Meter::new(&tick)), module, name).and_then(|(workspace, spec)| {
        let vocabulary = vocabulary_of(&spec, module)?;
        workspace.tick(4 * MILLISECOND as usize)?;
        bookmark.position().replace(bookmark.start(&vocabulary.fingerprint()));
        Lane { workspace, spec, bounds: Bounds::default(), position: bookmark.position(), found: &found }
            .run(&vocabulary, jobs)
    });
    stop.reason()
}
