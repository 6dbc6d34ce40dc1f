//! A part of the search on a stack of its own, which runs only while it is resumed.

use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};

use corosensei::Coroutine;
use corosensei::stack::DefaultStack;

/// Hands an event out, and says on resuming whether the work should go on.
pub type Yielder<Event> = corosensei::Yielder<ControlFlow<()>, Event>;

pub struct Suspended<Event>(Option<Coroutine<ControlFlow<()>, Event, ()>>);

impl<Event: 'static> Suspended<Event> {
    /// Without memory for the stack, it has ended at once.
    pub fn new(work: impl FnOnce(&Yielder<Event>) + 'static) -> Suspended<Event> {
        let start = |yielder: &Yielder<Event>, wish: ControlFlow<()>| {
            if wish.is_continue() {
                work(yielder);
            }
        };
        Suspended(DefaultStack::new(specc_prover::STACK_SIZE).ok().map(|stack| Coroutine::with_stack(stack, start)))
    }
}

impl<Event> Suspended<Event> {
    pub fn has_ended(&self) -> bool {
        self.0.is_none()
    }

    /// Lets it work until its next event, or its end.
    pub fn advance(&mut self) -> Option<Event> {
        self.resume(ControlFlow::Continue(()))
    }

    fn resume(&mut self, wish: ControlFlow<()>) -> Option<Event> {
        let mut coroutine = self.0.take()?;
        // A fault in it costs speed, not the answer.
        let event = catch_unwind(AssertUnwindSafe(|| coroutine.resume(wish))).ok()?.as_yield()?;
        self.0 = Some(coroutine);
        Some(event)
    }
}

impl<Event> Drop for Suspended<Event> {
    /// It is asked to stop. Unwinding it would end a process that is built with `panic = "abort"`.
    fn drop(&mut self) {
        while self.resume(ControlFlow::Break(())).is_some() {}
    }
}
