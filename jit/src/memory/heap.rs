//! A copying heap with two generations.
//!
//! Objects never change and a collection empties the nursery, so nothing old points to anything young: there is no
//! write barrier. An integer that is more than [wide](crate::wide) is an object with one field, its index in a table that
//! owns the digits.
//!
//! A frozen heap is never collected again, so other heaps may point into it. Its big integers hold the addresses of
//! their digits, since those heaps do not know its table.

use std::borrow::Cow;
use std::{mem, ptr};

use specc_vm::Int;

use super::space::Space;
use super::{Image, OutOfMemory};
use crate::wide;
use crate::word::Word;

/// The size of the object of a big integer.
const BIG_WORDS: usize = 2;
const FROZEN_BIG: Word = Word::header(1, 1);

pub struct Heap {
    pub nursery: Region,
    pub old: Region,
    /// The frozen heaps that it may point into.
    pub borrowed: Vec<Image>,
    /// The old ones come first.
    bigs: Vec<Big>,
    old_bigs: usize,
    pub young_big_bytes: usize,
    pub old_big_bytes: usize,
}

/// A space whose first `len` words hold objects.
pub struct Region {
    pub space: Space,
    pub len: usize,
}

/// The addresses of a region's objects.
#[derive(Clone, Copy)]
struct Extent {
    start: usize,
    bytes: usize,
}

impl Extent {
    const NONE: Extent = Extent { start: 0, bytes: 0 };

    fn holds(self, pointer: Word) -> bool {
        (pointer.0 as usize).wrapping_sub(self.start) < self.bytes
    }
}

struct Big {
    object: Word,
    value: Int,
}

impl Big {
    fn bytes(&self) -> usize {
        big_bytes(self.value.as_sign_words().1.len())
    }
}

/// What the table and the digits take for an integer of this many words.
pub fn big_bytes(words: usize) -> usize {
    size_of::<Big>() + words * Word::BYTES
}

impl Region {
    pub const EMPTY: Region = Region { space: Space::EMPTY, len: 0 };

    pub fn room(&self) -> usize {
        self.space.capacity() - self.len
    }

    fn extent(&self) -> Extent {
        Extent { start: self.space.at(0).addr(), bytes: self.len * Word::BYTES }
    }
}

impl Heap {
    /// A heap of the objects in `old`, with the big integers among them in the order of their indices.
    pub fn new(old: Region, bigs: impl Iterator<Item = (Word, Int)>) -> Heap {
        let bigs: Vec<Big> = bigs.map(|(object, value)| Big { object, value }).collect();
        let (old_bigs, old_big_bytes) = (bigs.len(), bigs.iter().map(Big::bytes).sum());
        Heap { nursery: Region::EMPTY, old, borrowed: Vec::new(), bigs, old_bigs, young_big_bytes: 0, old_big_bytes }
    }

    pub fn old_bytes(&self) -> usize {
        self.old.len * Word::BYTES + self.old_big_bytes
    }

    /// All that hold objects which it can reach.
    pub fn regions(&self) -> Vec<&Region> {
        let borrowed = self.borrowed.iter().flat_map(|image| image.heap().regions());
        [&self.old, &self.nursery].into_iter().filter(|region| region.len > 0).chain(borrowed).collect()
    }

    /// After this it must not allocate or collect.
    pub fn freeze(&mut self) {
        for Big { object, value } in &self.bigs {
            // The address is even, so it looks like an immediate.
            let digits = Word(ptr::from_ref(value).expose_provenance() as i64);
            // SAFETY: the table holds the objects of this heap's big integers.
            unsafe { object.object().cast::<[Word; BIG_WORDS]>().write([FROZEN_BIG, digits]) };
        }
    }

    pub fn big_object(index: usize) -> [Word; BIG_WORDS] {
        [Word::header(0, 1), Word::immediate(index as i64)]
    }

    /// The nursery must have room for a wide integer.
    pub fn alloc_int(&mut self, value: Int) -> Word {
        if let Ok(wide) = i128::try_from(&value) {
            return self.alloc_wide(wide);
        }
        let object = self.alloc(Heap::big_object(self.bigs.len()));
        let big = Big { object, value };
        self.young_big_bytes += big.bytes();
        self.bigs.push(big);
        object
    }

    /// The nursery must have room for it.
    pub fn alloc_wide(&mut self, value: i128) -> Word {
        Word::small(value).unwrap_or_else(|| self.alloc(wide::object(value)))
    }

    fn alloc<const WORDS: usize>(&mut self, words: [Word; WORDS]) -> Word {
        assert!(self.nursery.room() >= WORDS);
        let object = self.nursery.space.at(self.nursery.len);
        self.nursery.len += WORDS;
        // SAFETY: these words of the nursery were free.
        unsafe { object.cast::<[Word; WORDS]>().write(words) };
        Word::pointer(object)
    }

    /// The integer, unless it is in a table.
    ///
    /// # Safety
    /// As for [`Heap::int`].
    pub unsafe fn wide(&self, word: Word) -> Option<i128> {
        if word.is_immediate() {
            return Some(word.value().into());
        }
        // SAFETY: an object is as long as its header says.
        unsafe { (*word.object() == wide::HEADER).then(|| wide::value(word.object().cast::<wide::Object>().read())) }
    }

    /// # Safety
    /// The word is an immediate, or points to an integer of this heap or of one that it borrows.
    pub unsafe fn int(&self, word: Word) -> Cow<'_, Int> {
        // SAFETY: the caller vouches for the word.
        if let Some(value) = unsafe { self.wide(word) } {
            return Cow::Owned(value.into());
        }
        // SAFETY: any other integer has one field.
        Cow::Borrowed(match unsafe { word.object().cast::<[Word; BIG_WORDS]>().read() } {
            // SAFETY: the table of a frozen heap stays in place, and that heap lives as long as this one.
            [FROZEN_BIG, digits] => unsafe { &*ptr::with_exposed_provenance(digits.0 as usize) },
            [_, index] => &self.bigs[index.value() as usize].value,
        })
    }

    /// Moves what survives in the nursery to the old region, which must have room for all of it.
    ///
    /// # Safety
    /// `roots` visits every word outside the heap that points into the nursery and will be used again, and no stale one.
    pub unsafe fn collect_young(&mut self, roots: impl FnOnce(&mut Copier)) {
        assert!(self.old.room() >= self.nursery.len);
        self.old.len = Copier::run(&self.old, [self.nursery.extent(), Extent::NONE], roots);
        self.sweep_bigs();
    }

    /// Moves all that survives to a new old region, with room for `spare` words more than there are now.
    ///
    /// # Safety
    /// `roots` visits every word outside the heap that points into it and will be used again, once, and no stale one.
    pub unsafe fn collect_all(&mut self, spare: usize, roots: impl FnOnce(&mut Copier)) -> Result<(), OutOfMemory> {
        let to = Region { space: Space::new(self.old.len + self.nursery.len + spare)?, len: 0 };
        let from = mem::replace(&mut self.old, to);
        self.old.len = Copier::run(&self.old, [from.extent(), self.nursery.extent()], roots);
        (self.old_bigs, self.old_big_bytes) = (0, 0);
        self.sweep_bigs();
        drop(from);
        Ok(())
    }

    /// Ends a collection: frees the digits of the integers from `old_bigs` on whose objects were not copied.
    fn sweep_bigs(&mut self) {
        for index in self.old_bigs..self.bigs.len() {
            // SAFETY: the space that the object was in is not yet freed or reused.
            let copy = unsafe { *self.bigs[index].object.object() };
            if copy.is_pointer() {
                // SAFETY: the copy has one field.
                unsafe { *copy.object().add(1) = Word::immediate(self.old_bigs as i64) };
                self.bigs[index].object = copy;
                self.old_big_bytes += self.bigs[index].bytes();
                self.bigs.swap(self.old_bigs, index);
                self.old_bigs += 1;
            }
        }
        self.bigs.truncate(self.old_bigs);
        (self.nursery.len, self.young_big_bytes) = (0, 0);
    }
}

/// Cheney's algorithm. An object that has been copied has a pointer to the copy in place of its header.
pub struct Copier {
    /// The objects to be moved.
    from: [Extent; 2],
    free: *mut Word,
}

impl Copier {
    /// Returns the new length of `to`, which has room for every object in `from`.
    fn run(to: &Region, from: [Extent; 2], roots: impl FnOnce(&mut Copier)) -> usize {
        let mut scan = to.space.at(to.len);
        let mut copier = Copier { from, free: scan };
        roots(&mut copier);
        // Headers look like immediates, so the copies are just a row of words.
        while scan < copier.free {
            // SAFETY: the word is part of a copy, so it is a header or a live value.
            unsafe { copier.visit(scan) };
            scan = scan.wrapping_add(1);
        }
        to.space.index_of(scan)
    }

    /// Makes a word point to the copy of its object, if that is to be moved.
    ///
    /// # Safety
    /// The word is initialised, and if it is a pointer then it points to an object that is not itself a copy.
    #[inline(always)]
    pub unsafe fn visit(&mut self, place: *mut Word) {
        // SAFETY: an object is as long as its header says, and there is room for one copy of each.
        unsafe {
            let word = *place;
            if !word.is_pointer() || !(self.from[0].holds(word) || self.from[1].holds(word)) {
                return;
            }
            let object = word.object();
            let header = *object;
            if header.is_pointer() {
                *place = header;
                return;
            }
            let (copy, fields) = (self.free, header.header_fields());
            match fields {
                2 => copy.copy_from_nonoverlapping(object, 3),
                3 => copy.copy_from_nonoverlapping(object, 4),
                _ => copy.copy_from_nonoverlapping(object, 1 + fields),
            }
            self.free = copy.add(1 + fields);
            *object = Word::pointer(copy);
            *place = Word::pointer(copy);
        }
    }
}
