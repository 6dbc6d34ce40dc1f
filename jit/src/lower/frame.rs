//! Which variable is in which slot at one point of a function, and the moves that get from one such point to another.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::graph::{Atom, Var};
use crate::code::{Slot, Source};

#[derive(Clone, Default)]
pub struct Frame {
    slots: FxHashMap<Var, Slot>,
    taken: FixedBitSet,
}

impl Frame {
    pub fn slot(&self, var: Var) -> Slot {
        self.slots[&var]
    }

    pub fn source(&self, atom: Atom) -> Source {
        match atom {
            Atom::Var(var) => Source::Slot(self.slot(var)),
            Atom::Immediate(word) => Source::Immediate(word),
        }
    }

    /// In the order of their slots.
    pub fn vars(&self) -> Vec<(Slot, Var)> {
        let mut vars: Vec<_> = self.slots.iter().map(|(&var, &slot)| (slot, var)).collect();
        vars.sort_unstable();
        vars
    }

    /// Takes the first of the `preferred` slots that is free, or else the lowest free one.
    pub fn take(&mut self, preferred: impl IntoIterator<Item = Slot>) -> Slot {
        let free = preferred.into_iter().map(|slot| slot as usize).find(|&slot| !self.taken.contains(slot));
        let slot = free.or_else(|| self.taken.zeroes().next()).unwrap_or(self.taken.len());
        self.taken.grow_and_insert(slot);
        slot as Slot
    }

    pub fn release(&mut self, slot: Slot) {
        self.taken.remove(slot as usize);
    }

    pub fn place(&mut self, var: Var, preferred: impl IntoIterator<Item = Slot>) -> Slot {
        let slot = self.take(preferred);
        self.slots.insert(var, slot);
        slot
    }

    pub fn forget(&mut self, var: Var) {
        if let Some(slot) = self.slots.remove(&var) {
            self.release(slot);
        }
    }

    pub fn retain(&mut self, keep: impl Fn(Var) -> bool) {
        self.slots.retain(|&var, &mut slot| {
            self.taken.set(slot as usize, keep(var));
            keep(var)
        });
    }

    /// The same variables in the lowest slots, with as few of them moved as possible.
    pub fn packed(&self) -> Frame {
        let mut packed = Frame::default();
        for (slot, var) in self.vars() {
            packed.place(var, Some(slot).filter(|&slot| (slot as usize) < self.slots.len()));
        }
        packed
    }
}

/// Orders simultaneous moves so that none overwrites what a later one reads. Every slot that matters afterwards must
/// be a destination, if only of a move to itself.
pub fn sequence(moves: Vec<(Slot, Source)>) -> Vec<(Slot, Source)> {
    let spare = moves.iter().map(|&(dst, src)| dst.max(src.slot().unwrap_or(0)) + 1).max().unwrap_or(0);
    let mut waiting = vec![None; spare as usize];
    let mut readers = vec![0_u32; spare as usize + 1];
    for &(dst, src) in moves.iter().filter(|&&(dst, src)| src != Source::Slot(dst)) {
        waiting[dst as usize] = Some(src);
        src.slot().into_iter().for_each(|src| readers[src as usize] += 1);
    }

    let mut ordered = Vec::new();
    // A move that is done may free its source for the next.
    for &(mut dst, _) in &moves {
        while readers[dst as usize] == 0
            && let Some(src) = waiting[dst as usize].take()
        {
            ordered.push((dst, src));
            let Source::Slot(src) = src else { break };
            readers[src as usize] -= 1;
            dst = src;
        }
    }
    // Only cycles are left.
    for &(start, _) in &moves {
        if waiting[start as usize].is_some() {
            ordered.push((spare, Source::Slot(start)));
            let mut dst = start;
            while let Some(Source::Slot(src)) = waiting[dst as usize].take() {
                ordered.push((dst, Source::Slot(if src == start { spare } else { src })));
                dst = src;
            }
        }
    }
    ordered
}
