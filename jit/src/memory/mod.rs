//! The stack and the heap of one run, and the policy that keeps them within its limit.
//!
//! Every decision here follows from the sizes of what the code has allocated, never from an address or a clock.

mod export;
mod heap;
mod image;
mod import;
mod space;

use std::borrow::Cow;
use std::iter;
use std::sync::Arc;

use fixedbitset::FixedBitSet;
use specc_vm::{Int, Type, Value};

use self::heap::{Copier, Heap, Region, big_bytes};
pub use self::image::Image;
use self::import::ILL_TYPED;
pub use self::import::{ListBuilder, Sketch, import};
use self::space::Space;
use crate::code::{OUTER_WINDOW, Pc, Registers, Slot, Source};
use crate::layout::Layouts;
use crate::wide;
use crate::word::{Link, Word};

#[derive(Clone, Copy, Debug)]
pub struct OutOfMemory;

/// In words. A short run stays small, a long one soon fills the cache, and only one that keeps much goes beyond.
const FIRST_NURSERY: usize = 1 << 7;
const CACHED_NURSERY: usize = 1 << 15;
const LARGEST_NURSERY: usize = 1 << 22;
/// The nursery takes no more than this fraction of the limit.
const NURSERY_SHARE: usize = 16;
/// The old generation is collected when it has grown to this multiple of what was live.
const GROWTH: usize = 3;
/// A run with less than this fraction of its data to spare would do little but collect, so it is out of memory.
const MIN_SLACK: usize = 16;

pub struct Memory {
    stack: Space,
    /// The index of the running frame in the stack.
    frame: usize,
    frame_size: usize,
    heap: Heap,
    /// The size of the old generation, in bytes, beyond which it is collected.
    old_allowance: usize,
    pub limit: usize,
}

impl Memory {
    /// The memory of a run that is about to make the call at address 0.
    pub fn new(layouts: &Layouts, types: &[Type], args: &[Image], frame_size: usize, limit: usize) -> Memory {
        assert_eq!(args.len(), types.len(), "the number of arguments is wrong");
        let mut heap = Heap::new(Region::EMPTY, iter::empty());
        heap.borrowed = args.to_vec();
        let stack = Space::new(2 * frame_size + 32).expect("the system has memory for one frame");
        let mut memory = Memory { stack, frame: 0, frame_size, heap, old_allowance: 0, limit };
        let words = iter::zip(args, types).flat_map(|(arg, &ty)| arg.words_as(layouts, ty).expect(ILL_TYPED));
        (OUTER_WINDOW..).zip(words).for_each(|(slot, &word)| memory.set(slot, word));
        memory
    }

    /// Keeps the result, and nothing else.
    ///
    /// # Safety
    /// The run has halted with a result of this type.
    pub unsafe fn into_image(self, layouts: &Arc<Layouts>, ty: Type) -> Result<Image, OutOfMemory> {
        // SAFETY: the result lies in the outer window.
        let mut words = unsafe { std::slice::from_raw_parts(self.place(OUTER_WINDOW), layouts.width(ty)) }.to_vec();
        let Memory { mut heap, stack, .. } = self;
        drop(stack);
        // SAFETY: its words are the only roots that are left.
        unsafe { heap.collect_all(0, |copier| words.iter_mut().for_each(|word| copier.visit(word)))? };
        heap.nursery = Region::EMPTY;
        // SAFETY: the collection has kept them up to date.
        Ok(unsafe { Image::new(layouts.clone(), ty, words, heap) })
    }

    /// # Safety
    /// The run has halted with a result of this type.
    pub unsafe fn result(&self, layouts: &Layouts, ty: Type) -> Value {
        // SAFETY: the result lies in the outer window.
        unsafe { export::export(&self.heap, layouts, ty, self.place(OUTER_WINDOW)) }
    }

    /// The bytes that count against the limit. Objects count twice, since a collection may have to copy them all.
    pub fn used(&self) -> usize {
        let Heap { nursery, old, young_big_bytes, old_big_bytes, .. } = &self.heap;
        (self.stack.capacity() + 2 * (nursery.space.capacity() + old.len)) * Word::BYTES
            + young_big_bytes
            + old_big_bytes
    }

    pub fn registers(&self, pc: Pc, fuel: i64) -> Registers {
        let Region { space: nursery, len } = &self.heap.nursery;
        Registers {
            pc: pc as usize,
            fuel,
            frame: self.stack.at(self.frame),
            last_frame: self.stack.at(self.stack.capacity() - self.frame_size),
            free: nursery.at(*len),
            nursery_end: nursery.at(nursery.capacity()),
        }
    }

    pub fn update(&mut self, registers: &Registers) {
        self.frame = self.stack.index_of(registers.frame);
        self.heap.nursery.len = self.heap.nursery.space.index_of(registers.free);
    }

    pub fn stack_is_full(&self) -> bool {
        self.frame + self.frame_size > self.stack.capacity()
    }

    fn place(&self, slot: Slot) -> *mut Word {
        self.stack.at(self.frame + slot as usize)
    }

    fn set(&mut self, slot: Slot, word: Word) {
        assert!(self.frame + (slot as usize) < self.stack.capacity());
        // SAFETY: the slot is in the stack.
        unsafe { *self.place(slot) = word }
    }

    /// [`Collector::reserve_int`] must come first.
    pub fn set_int(&mut self, slot: Slot, value: Int) {
        let word = self.heap.alloc_int(value);
        self.set(slot, word);
    }

    /// [`Collector::reserve_wide`] must come first.
    pub fn set_wide(&mut self, slot: Slot, value: i128) {
        let word = self.heap.alloc_wide(value);
        self.set(slot, word);
    }

    /// # Safety
    /// The source is an immediate, or a live slot that holds an integer.
    pub unsafe fn int(&self, source: Source) -> Cow<'_, Int> {
        // SAFETY: the caller vouches for the source.
        unsafe { self.heap.int(self.word(source)) }
    }

    /// Both integers, if neither is more than wide.
    ///
    /// # Safety
    /// As for [`Memory::int`].
    pub unsafe fn wide(&self, left: Slot, right: Source) -> Option<(i128, i128)> {
        // SAFETY: the caller vouches for the sources.
        unsafe { self.heap.wide(self.word(Source::Slot(left))).zip(self.heap.wide(self.word(right))) }
    }

    /// # Safety
    /// The source is an immediate or a live slot.
    unsafe fn word(&self, source: Source) -> Word {
        match source {
            // SAFETY: a live slot is initialised, and collections keep it up to date.
            Source::Slot(slot) => unsafe { *self.place(slot) },
            Source::Immediate(word) => word,
        }
    }

    /// The operations that may collect.
    ///
    /// # Safety
    /// `live` holds exactly the live slots of the running frame.
    pub unsafe fn collector<'a>(&'a mut self, live: &'a FixedBitSet) -> Collector<'a> {
        Collector { memory: self, live }
    }

    fn fits(&self, bytes: usize) -> bool {
        self.used().saturating_add(bytes) <= self.limit
    }
}

/// A [`Memory`] whose roots are known.
pub struct Collector<'a> {
    memory: &'a mut Memory,
    live: &'a FixedBitSet,
}

impl<'a> Collector<'a> {
    /// Makes sure that `bytes` more would be within the limit, if need be by giving up all that is not in use.
    pub fn reserve(&mut self, bytes: usize) -> Result<(), OutOfMemory> {
        if self.memory.fits(bytes) {
            return Ok(());
        }
        self.collect_all()?;
        let memory = &mut *self.memory;
        let stack = memory.frame + memory.frame / 4 + 2 * memory.frame_size;
        memory.stack.resize(stack.min(memory.stack.capacity()))?;
        memory.heap.nursery = Region::EMPTY;
        if memory.fits(bytes.saturating_add(memory.used() / MIN_SLACK)) { Ok(()) } else { Err(OutOfMemory) }
    }

    /// Makes room for an integer, and for the work on it, of this many words in all.
    pub fn reserve_int(&mut self, words: usize) -> Result<(), OutOfMemory> {
        self.reserve(big_bytes(words))?;
        let heap = &self.memory.heap;
        let allowance = heap.nursery.space.capacity().max(CACHED_NURSERY) * Word::BYTES;
        if heap.nursery.room() < wide::WORDS || heap.young_big_bytes > allowance {
            self.empty_nursery(wide::WORDS, big_bytes(words))?;
        }
        Ok(())
    }

    pub fn reserve_wide(&mut self) -> Result<(), OutOfMemory> {
        if self.memory.heap.nursery.room() < wide::WORDS { self.empty_nursery(wide::WORDS, 0) } else { Ok(()) }
    }

    pub fn grow_stack(&mut self) -> Result<(), OutOfMemory> {
        let capacity = self.memory.stack.capacity();
        let least = capacity / MIN_SLACK + self.memory.frame_size;
        self.reserve(least * Word::BYTES)?;
        // Half of what is free stays for the heap.
        let affordable = (self.memory.limit - self.memory.used()) / Word::BYTES / 2;
        self.memory.stack.resize(capacity + capacity.min(affordable).max(least))
    }

    /// Collects, so that the nursery has room for `words` and another `bytes` would be within the limit.
    pub fn empty_nursery(&mut self, words: usize, bytes: usize) -> Result<(), OutOfMemory> {
        let Memory { heap, old_allowance, .. } = &*self.memory;
        let (capacity, old_len) = (heap.nursery.space.capacity(), heap.old.len);
        let promoted = if heap.old.room() < heap.nursery.len || heap.old_bytes() > *old_allowance {
            self.collect_all()?;
            0
        } else {
            let roots = self.roots(true);
            // SAFETY: the stack holds all the roots, and what lies below a scanned link is old.
            unsafe { self.memory.heap.collect_young(roots) };
            self.memory.heap.old.len - old_len
        };

        let wanted = match capacity {
            ..CACHED_NURSERY => (4 * capacity).max(FIRST_NURSERY),
            _ if promoted > capacity / 8 => (2 * capacity).min(LARGEST_NURSERY),
            _ => capacity,
        };
        let wanted = wanted.min(self.memory.limit / NURSERY_SHARE / Word::BYTES).max(words);
        if wanted != capacity || !self.memory.fits(bytes) {
            self.memory.heap.nursery = Region::EMPTY;
            self.reserve(bytes + 2 * wanted * Word::BYTES)?;
            self.memory.heap.nursery.space = Space::new(wanted)?;
        }
        Ok(())
    }

    fn collect_all(&mut self) -> Result<(), OutOfMemory> {
        let roots = self.roots(false);
        let memory = &mut *self.memory;
        // The stack is scanned each time too, so a deep one makes collections rarer.
        let other_work = memory.frame + memory.heap.nursery.space.capacity();
        let spare = (GROWTH - 1) * (memory.heap.old.len + memory.heap.nursery.len) + (GROWTH + 1) * other_work;
        // SAFETY: the stack holds all the roots.
        unsafe { memory.heap.collect_all(spare.min(memory.limit / Word::BYTES / 2), roots)? };
        memory.old_allowance = GROWTH * (memory.heap.old_bytes() + other_work * Word::BYTES);
        Ok(())
    }

    /// Visits the running frame and then the stack from the top down, which for `young` roots can end early.
    fn roots(&self, young: bool) -> impl FnOnce(&mut Copier) + use<'a> {
        let (bottom, frame, live) = (self.memory.stack.at(0), self.memory.place(0), self.live);
        // SAFETY: the live slots hold values, and every word below the running frame is a live value or a link.
        move |copier| unsafe {
            live.ones().for_each(|slot| copier.visit(frame.add(slot)));
            let mut place = frame;
            while place > bottom {
                place = place.sub(1);
                match Link::of(*place) {
                    Some(link) if young && link.is_scanned() => break,
                    Some(link) => *place = link.scanned().0,
                    None => copier.visit(place),
                }
            }
        }
    }
}
