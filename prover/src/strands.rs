//! Shares independent parts of a search among threads.
//!
//! A strand has a prover of its own and hears nothing from the others, so what it returns does not depend on how many
//! threads there are.

use std::ops::ControlFlow;
use std::sync::Mutex;
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;

use specc_logic::{MILLISECOND, STACK_SIZE};
use specc_verify::{Monitor, Pair};

pub type Strand<'a, T> = &'a (dyn Fn(&mut dyn Monitor) -> T + Sync);

enum Event {
    Ticks(u64),
    Found(Box<Pair>),
}

/// What the strands return, in their order. That is also the order in which one thread does them.
///
/// The strand at `lead` always has this thread, and so all that the monitor offers. Of the others it is told only the
/// ticks and the pairs.
pub fn weave<T: Send>(strands: &[Strand<T>], lead: usize, monitor: &mut dyn Monitor) -> Vec<T> {
    let helpers = monitor.jobs().min(strands.len()).saturating_sub(1);
    if helpers == 0 {
        return strands.iter().map(|strand| strand(monitor)).collect();
    }
    let waiting = Mutex::new((0..strands.len()).filter(|&index| index != lead));
    let take_turns = |monitor: &mut dyn Monitor| -> Vec<(usize, T)> {
        let next = || waiting.lock().ok()?.next();
        std::iter::from_fn(next).map(|index| (index, strands[index](monitor))).collect()
    };
    let mut results = thread::scope(|scope| {
        let (sender, events) = mpsc::channel();
        let spawn = |events| {
            let builder = thread::Builder::new().name("strand".to_owned()).stack_size(STACK_SIZE);
            builder.spawn_scoped(scope, || take_turns(&mut Relay { events, ticks: 0 })).ok()
        };
        let helpers: Vec<_> = std::iter::repeat_n(sender, helpers).filter_map(spawn).collect();
        let mut hub = Hub { monitor, events: Some(events) };
        let mut results = vec![(lead, strands[lead](&mut hub))];
        results.extend(take_turns(&mut hub));
        hub.pass_on(|events| events.recv().ok());
        for helper in helpers {
            results.extend(helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        }
        results
    });
    results.sort_by_key(|&(index, _)| index);
    results.into_iter().map(|(_, result)| result).collect()
}

/// The monitor of a strand on another thread. It stops the strand once nobody listens.
struct Relay {
    events: Sender<Event>,
    /// Those that are not yet passed on.
    ticks: u64,
}

impl Monitor for Relay {
    fn tick(&mut self, ticks: u64) -> ControlFlow<()> {
        self.ticks += ticks;
        if self.ticks >= MILLISECOND {
            self.events.send(Event::Ticks(self.ticks)).map_or(ControlFlow::Break(()), ControlFlow::Continue)?;
            self.ticks = 0;
        }
        ControlFlow::Continue(())
    }

    fn found(&mut self, pair: Pair) {
        let _ = self.events.send(Event::Found(Box::new(pair)));
    }
}

impl Drop for Relay {
    fn drop(&mut self) {
        let _ = self.events.send(Event::Ticks(self.ticks));
    }
}

/// The real monitor, which also hears from the relays until it stops the search.
struct Hub<'a> {
    monitor: &'a mut dyn Monitor,
    events: Option<Receiver<Event>>,
}

impl Hub<'_> {
    fn pass_on(&mut self, next: impl Fn(&Receiver<Event>) -> Option<Event>) {
        while let Some(event) = self.events.as_ref().and_then(&next) {
            match event {
                Event::Ticks(ticks) => self.count(ticks),
                Event::Found(pair) => self.monitor.found(*pair),
            }
        }
    }

    fn count(&mut self, ticks: u64) {
        if self.monitor.tick(ticks).is_break() {
            // What is already proved is not lost.
            for event in self.events.take().iter().flat_map(Receiver::try_iter) {
                if let Event::Found(pair) = event {
                    self.monitor.found(*pair);
                }
            }
        }
    }
}

impl Monitor for Hub<'_> {
    fn tick(&mut self, ticks: u64) -> ControlFlow<()> {
        self.count(ticks);
        self.pass_on(|events| events.try_recv().ok());
        if self.events.is_some() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    }

    fn found(&mut self, pair: Pair) {
        self.monitor.found(pair);
    }

    fn stage(&mut self, stage: &str) {
        self.monitor.stage(stage);
    }

    fn dead_end(&mut self, attempt: &[u8]) {
        self.monitor.dead_end(attempt);
    }

    fn is_dead_end(&mut self, attempt: &[u8]) -> bool {
        self.monitor.is_dead_end(attempt)
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Barrier;

    use super::*;

    struct Budget {
        jobs: usize,
        left: u64,
    }

    impl Monitor for Budget {
        fn tick(&mut self, ticks: u64) -> ControlFlow<()> {
            self.left = self.left.saturating_sub(ticks);
            if self.left == 0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        }

        fn jobs(&self) -> usize {
            self.jobs
        }
    }

    #[test]
    fn results_and_ticks_do_not_depend_on_the_threads() {
        let working = |ticks| move |monitor: &mut dyn Monitor| monitor.tick(ticks).map_continue(|()| ticks);
        let amounts = [1, 3 * MILLISECOND, 20, 300];
        let strands = amounts.map(working);
        for jobs in 1..=5 {
            let mut budget = Budget { jobs, left: 4 * MILLISECOND };
            let results = weave(&strands.each_ref().map(|strand| strand as Strand<_>), 2, &mut budget);
            assert_eq!((results, budget.left), (amounts.map(ControlFlow::Continue).into(), MILLISECOND - 321));
        }
    }

    #[test]
    fn strands_run_at_once_and_all_stop_with_the_monitor() {
        let together = Barrier::new(3);
        let endless = |monitor: &mut dyn Monitor| {
            together.wait();
            while monitor.tick(1_000).is_continue() {}
        };
        let mut budget = Budget { jobs: 3, left: 50 * MILLISECOND };
        assert_eq!((weave(&[&endless, &endless, &endless], 0, &mut budget).len(), budget.left), (3, 0));
    }
}
