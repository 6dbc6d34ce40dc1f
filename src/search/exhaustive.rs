//! The exhaustive lane as a coroutine, which is suspended between its ticks, and whose position lasts in the store.

use std::cell::RefCell;
use std::ops::ControlFlow;
use std::rc::Rc;

use specc_prover::exhaustive::{Bookmark, Position, enumerate};
use specc_prover::{Monitor, Pair};

use crate::store::Shelf;
use crate::suspended::{Suspended, Yielder};
use crate::{Function, Store};

pub enum Event {
    Ticks(u64),
    Found(Box<Pair>),
    Refused(String),
}

pub struct Lane {
    work: Suspended<Event>,
    place: Rc<Place>,
    /// What the store was last told.
    kept: Position,
}

struct Place {
    spec: Function,
    store: Option<Store>,
    /// Identifies the order of the proofs, once the lane has started.
    order: RefCell<Vec<u8>>,
    position: RefCell<Position>,
}

struct Suspender<'a> {
    yielder: &'a Yielder<Event>,
    jobs: usize,
}

impl Lane {
    pub fn new(spec: &Function, store: Option<Store>, jobs: usize) -> Lane {
        let place =
            Rc::new(Place { spec: spec.clone(), store, order: RefCell::default(), position: RefCell::default() });
        let own = place.clone();
        let work = Suspended::new(move |yielder| {
            if let Some(reason) = enumerate(&own.spec.module, &own.spec.name, &*own, &mut Suspender { yielder, jobs }) {
                let _ = yielder.suspend(Event::Refused(reason));
            }
        });
        Lane { work, place, kept: Position::default() }
    }

    pub fn advance(&mut self) -> Option<Event> {
        self.work.advance()
    }

    pub fn position(&self) -> Position {
        self.place.position.borrow().clone()
    }

    pub fn keep_position(&mut self, shelf: &Shelf) -> std::io::Result<()> {
        if self.position() == self.kept {
            return Ok(());
        }
        self.kept = self.position();
        shelf.keep_position(&self.place.order.borrow(), &self.kept)
    }
}

impl Bookmark for Place {
    fn start(&self, order: &[u8]) -> Position {
        let order = [env!("CARGO_PKG_VERSION").as_bytes(), order].concat();
        let stored = self.store.as_ref().and_then(|store| store.shelf(&self.spec).position(&order));
        self.order.replace(order);
        stored.unwrap_or_default()
    }

    fn position(&self) -> &RefCell<Position> {
        &self.position
    }
}

impl Monitor for Suspender<'_> {
    fn tick(&mut self, ticks: u64) -> ControlFlow<()> {
        self.yielder.suspend(Event::Ticks(ticks))
    }

    fn jobs(&self) -> usize {
        self.jobs
    }

    fn found(&mut self, pair: Pair) {
        let _ = self.yielder.suspend(Event::Found(Box::new(pair)));
    }
}
