//! Tests enumerated programs on examples, a stretch at a time and on several threads.

use std::ops::ControlFlow;
use std::panic::resume_unwind;
use std::sync::Mutex;
use std::thread;

use crate::programs::{Assembler, Enumerator, Node, Vocabulary};
use crate::written::Examples;

/// How many programs are tested between two ticks.
const STRETCH: usize = 4_096;

/// A program may take this many times the spec's steps on an example.
const SLACK: u64 = 2;

pub struct Screen<'a> {
    examples: &'a Examples,
    workers: Vec<(Enumerator<'a>, Assembler)>,
}

/// What became of a stretch, whatever the number of threads.
#[derive(Default)]
pub struct Screened {
    /// In the order of their paths.
    pub survivors: Vec<Survivor>,
    pub ticks: usize,
    /// The path at which the next stretch starts, unless there are no more programs of this length.
    pub next: Option<Vec<u64>>,
}

/// A program that gives the spec's results, and its steps on all the examples.
pub struct Survivor {
    pub path: Vec<u64>,
    pub nodes: Vec<Node>,
    pub steps: u64,
}

impl<'a> Screen<'a> {
    pub fn new(vocabulary: &'a Vocabulary, examples: &'a Examples, jobs: usize) -> Screen<'a> {
        let worker = |_| (Enumerator::new(vocabulary), Assembler::new(vocabulary));
        // Each worker walks the whole stretch, so more than a few gain nothing.
        Screen { examples, workers: (0..jobs.clamp(1, 16)).map(worker).collect() }
    }

    /// Goes through a stretch of the programs of this length, from the one with this path on.
    pub fn next_stretch(&mut self, bits: u32, from: &[u64]) -> Screened {
        let (examples, shares) = (self.examples, self.workers.len());
        let sift_share = |(share, (programs, assembler)): (usize, &mut (Enumerator, Assembler))| {
            let (mut sifted, mut places) = (Screened::default(), 0..STRETCH);
            let walk = programs.each(bits, from, &mut |nodes, path| {
                let Some(place) = places.next() else { return ControlFlow::Break(path.to_vec()) };
                if place % shares == share
                    && let Some(steps) = examples.steps_of(assembler.assemble(nodes), SLACK, &mut sifted.ticks)
                {
                    sifted.survivors.push(Survivor { path: path.to_vec(), nodes: nodes.to_vec(), steps });
                }
                ControlFlow::Continue(())
            });
            Screened { next: walk.break_value(), ..sifted }
        };
        // Whoever is free takes the next share, so nothing is lost if the system refuses a thread.
        let waiting = Mutex::new(self.workers.iter_mut().enumerate());
        let work = || std::iter::from_fn(|| waiting.lock().ok()?.next()).map(sift_share).collect::<Vec<_>>();
        let shares = thread::scope(|scope| {
            let spawn = |_| thread::Builder::new().spawn_scoped(scope, work).ok();
            let others: Vec<_> = (1..shares).filter_map(spawn).collect();
            let joined = others.into_iter().flat_map(|other| other.join().unwrap_or_else(|panic| resume_unwind(panic)));
            work().into_iter().chain(joined).collect::<Vec<_>>()
        });
        let mut all = Screened::default();
        for sifted in shares {
            all.survivors.extend(sifted.survivors);
            (all.ticks, all.next) = (all.ticks + sifted.ticks, sifted.next);
        }
        all.survivors.sort_by(|a, b| a.path.cmp(&b.path));
        all
    }
}
