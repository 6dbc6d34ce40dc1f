//! What native code knows about the slots at each operation, across the whole program.
//!
//! Native code stops rather than make a big integer, so the result of arithmetic is an immediate. That spreads through
//! arguments and results, and removes nearly every tag check. Whatever the interpreter hands over is checked on entry.

use std::ops::Range;

use crate::code::{Code, OUTER_WINDOW, Op, Pc, Slot, Source};

/// The slots from this one up are never kept in registers, which bounds the work at each exit.
pub const TRACKED: Slot = u64::BITS;

/// A set of tracked slots.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Slots(u64);

impl Slots {
    pub const NONE: Slots = Slots(0);

    pub fn range(slots: Range<Slot>) -> Slots {
        (slots.start..slots.end.min(TRACKED)).collect()
    }

    pub fn contains(self, slot: Slot) -> bool {
        self.0.unbounded_shr(slot) & 1 == 1
    }

    pub fn set(&mut self, slot: Slot, member: bool) {
        self.0 = self.0 & !1_u64.unbounded_shl(slot) | u64::from(member).unbounded_shl(slot);
    }

    pub fn and(self, other: Slots) -> Slots {
        Slots(self.0 & other.0)
    }

    pub fn without(self, other: Slots) -> Slots {
        Slots(self.0 & !other.0)
    }

    pub fn iter(self) -> impl Iterator<Item = Slot> {
        (0..TRACKED - self.0.leading_zeros()).filter(move |&slot| self.contains(slot))
    }
}

impl FromIterator<Slot> for Slots {
    fn from_iter<I: IntoIterator<Item = Slot>>(slots: I) -> Slots {
        Slots(slots.into_iter().fold(0, |bits, slot| bits | 1_u64.unbounded_shl(slot)))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Facts {
    /// The slots that are sure to hold immediates.
    pub immediate: Slots,
    /// The slots whose values are in the frame, and not only in registers.
    pub stored: Slots,
}

impl Facts {
    pub fn is_immediate(self, source: Source) -> bool {
        source.slot().is_none_or(|slot| self.immediate.contains(slot))
    }

    /// The operands that must be checked before `op` can treat them as immediates.
    pub fn unchecked(self, op: &Op) -> impl Iterator<Item = Slot> + use<> {
        let operands = match *op {
            // An immediate equals nothing but itself.
            Op::Branch { test, left, right, .. }
                if test.is_equality() && (self.is_immediate(right) || self.immediate.contains(left)) =>
            {
                [None, None]
            }
            Op::Arith { left, right, .. } | Op::Branch { left, right, .. } => [Some(left), right.slot()],
            _ => [None, None],
        };
        operands.into_iter().flatten().filter(move |&slot| !self.immediate.contains(slot))
    }

    /// What holds after an operation other than a call.
    fn after(mut self, op: &Op) -> Facts {
        self.unchecked(op).for_each(|slot| self.immediate.set(slot, true));
        let immediate = match *op {
            Op::Move { src, .. } => self.is_immediate(src),
            _ => matches!(op, Op::Arith { .. } | Op::Tag { .. }),
        };
        for dst in op.writes() {
            self.immediate.set(dst, immediate);
            self.stored.set(dst, false);
        }
        self
    }
}

/// Functions that tail-call each other, and so return to the same places.
#[derive(Clone, Default)]
pub struct Family {
    pub calls: Vec<Pc>,
    pub results: u32,
    /// The results that are sure to be immediates, if any function of the family can return.
    pub immediate: Option<Slots>,
}

pub struct Analysis {
    /// What holds before each operation, if native code can get there.
    pub facts: Vec<Option<Facts>>,
    /// For each operation, an index into `families`.
    pub family_of: Vec<usize>,
    pub families: Vec<Family>,
    /// For each operation, the slots of which anything is assumed.
    relevant: Vec<Slots>,
    changed: bool,
}

impl Analysis {
    pub fn new(code: &Code, immediate_args: &[bool]) -> Analysis {
        let (family_of, families) = families(&code.ops);
        let facts = vec![None; code.ops.len()];
        let mut analysis = Analysis { facts, family_of, families, relevant: relevant(code), changed: false };
        let immediate = (OUTER_WINDOW..).zip(immediate_args).filter(|(_, is)| **is).map(|(slot, _)| slot).collect();
        analysis.reach(0, Facts { immediate, stored: Slots::NONE });
        while std::mem::take(&mut analysis.changed) {
            for (pc, op) in (0..).zip(&code.ops) {
                if let Some(facts) = analysis.facts[pc as usize] {
                    analysis.propagate(pc, op, facts);
                }
            }
        }
        analysis
    }

    fn propagate(&mut self, pc: Pc, op: &Op, facts: Facts) {
        match *op {
            Op::Call { target, window, .. } => {
                self.reach(
                    target,
                    Facts { immediate: Slots(facts.immediate.0.unbounded_shr(window)), stored: Slots::NONE },
                );
                if let Some(results) = self.families[self.family_of[target as usize]].immediate {
                    let stored = Slots::range(0..window - 1);
                    let immediate = Slots(facts.immediate.and(stored).0 | results.0.unbounded_shl(window));
                    self.reach(pc + 1, Facts { immediate, stored });
                }
            }
            Op::Return { .. } => {
                let known = &mut self.families[self.family_of[pc as usize]].immediate;
                let common = Some(known.unwrap_or(facts.immediate).and(facts.immediate));
                self.changed |= std::mem::replace(known, common) != common;
            }
            _ => op.successors(pc).for_each(|next| self.reach(next, facts.after(op))),
        }
    }

    fn reach(&mut self, pc: Pc, facts: Facts) {
        let known = &mut self.facts[pc as usize];
        let before = known.unwrap_or(facts);
        let immediate = facts.immediate.and(before.immediate).and(self.relevant[pc as usize]);
        let common = Some(Facts { immediate, stored: facts.stored.and(before.stored) });
        self.changed |= std::mem::replace(known, common) != common;
    }
}

pub fn live(code: &Code, pc: Pc) -> Slots {
    code.live[pc as usize].ones().map(|slot| slot as Slot).take_while(|&slot| slot < TRACKED).collect()
}

/// The live slots, except that a loop assumes nothing of a slot that it never touches. Otherwise one big integer that
/// waits outside would keep the whole loop in the interpreter.
fn relevant(code: &Code) -> Vec<Slots> {
    let mut relevant: Vec<Slots> = (0..code.ops.len() as Pc).map(|pc| live(code, pc)).collect();
    let mut seen = vec![false; code.ops.len()];
    for (end, op) in code.ops.iter().enumerate().rev() {
        if let Op::Jump { target, .. } = *op
            && let (start, Op::Loop) = (target as usize, &code.ops[target as usize])
            && start < end
            && !std::mem::replace(&mut seen[start], true)
        {
            let mut touched = Slots::NONE;
            for op in &code.ops[start..end] {
                op.writes().for_each(|slot| touched.set(slot, true));
                if !matches!(op, Op::Call { .. }) {
                    op.reads(|slot| touched.set(slot, true));
                }
            }
            relevant[start] = relevant[start].and(touched);
        }
    }
    relevant
}

fn families(ops: &[Op]) -> (Vec<usize>, Vec<Family>) {
    let mut functions = 0;
    let function_of: Vec<usize> = ops
        .iter()
        .map(|op| {
            functions += usize::from(matches!(op, Op::Enter));
            functions
        })
        .collect();

    // Union-find, with path halving.
    let mut parents: Vec<usize> = (0..=functions).collect();
    let root = |parents: &mut [usize], pc: usize| {
        let mut function = function_of[pc];
        while parents[function] != function {
            parents[function] = parents[parents[function]];
            function = parents[function];
        }
        function
    };
    for (pc, op) in ops.iter().enumerate() {
        if let Op::Jump { target, .. } = *op {
            let (from, to) = (root(&mut parents, pc), root(&mut parents, target as usize));
            parents[from] = to;
        }
    }
    let family_of: Vec<usize> = (0..ops.len()).map(|pc| root(&mut parents, pc)).collect();

    let mut families = vec![Family::default(); functions + 1];
    for (pc, op) in (0..).zip(ops) {
        if let Op::Call { target, results, .. } = *op {
            let family = &mut families[family_of[target as usize]];
            family.calls.push(pc);
            family.results = results;
        }
    }
    (family_of, families)
}
