//! Algorithm A on a thread of its own.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::Duration;

use super::{Listener, Search};
use crate::Speedup;

/// How long the exhaustive lane sleeps between its bursts, so that it takes about a twentieth of a core.
const REST: Duration = Duration::from_millis(400);

/// The search stops at its next tick once this is dropped, and nobody waits for that.
pub struct Background {
    /// `None` says that the guided lane has ended.
    found: Receiver<Option<Arc<Speedup>>>,
    shared: Arc<Shared>,
    is_hopeful: bool,
}

#[derive(Default)]
struct Shared {
    ticks: AtomicU64,
    cancelled: AtomicBool,
}

struct Reporter {
    found: Sender<Option<Arc<Speedup>>>,
    shared: Arc<Shared>,
}

impl Background {
    pub fn start(search: Search) -> Option<Background> {
        let ((sender, found), shared) = (mpsc::channel(), Arc::<Shared>::default());
        let mut reporter = Reporter { found: sender, shared: shared.clone() };
        let thread = std::thread::Builder::new().name("search".to_owned()).stack_size(specc_prover::STACK_SIZE);
        thread.spawn(move || search(&mut reporter)).ok().map(|_| Background { found, shared, is_hopeful: true })
    }

    /// The next pair, if it comes in time.
    pub fn next(&mut self, patience: Duration) -> Option<Arc<Speedup>> {
        let received = self.found.recv_timeout(patience);
        self.is_hopeful &= !matches!(received, Ok(None) | Err(RecvTimeoutError::Disconnected));
        received.ok().flatten()
    }

    pub fn ticks(&self) -> u64 {
        self.shared.ticks.load(Relaxed)
    }

    pub fn is_hopeful(&self) -> bool {
        self.is_hopeful
    }
}

impl Drop for Background {
    fn drop(&mut self) {
        self.shared.cancelled.store(true, Relaxed);
    }
}

impl Listener for Reporter {
    fn tick(&mut self, ticks: u64) -> ControlFlow<()> {
        self.shared.ticks.fetch_add(ticks, Relaxed);
        if self.shared.cancelled.load(Relaxed) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    fn admit(&mut self, speedup: Arc<Speedup>) {
        // If nobody listens, the run is over.
        let _ = self.found.send(Some(speedup));
    }

    fn lower_hopes(&mut self) {
        let _ = self.found.send(None);
    }

    fn rest(&mut self) {
        std::thread::sleep(REST);
    }
}
