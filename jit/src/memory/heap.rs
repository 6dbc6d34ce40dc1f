//! A copying heap with two generations.
//!
//! Objects never change and a collection empties the nursery, so nothing old points to anything young: there is no
//! write barrier. A big integer is an object with one field, its index in a table that owns the digits.

use std::borrow::Cow;
use std::mem;

use specc_vm::Int;

use super::OutOfMemory;
use super::space::Space;
use crate::word::Word;

/// The size of the object of a big integer.
pub const BIG_WORDS: usize = 2;

pub struct Heap {
    pub nursery: Region,
    pub old: Region,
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
}

impl Heap {
    /// A heap of the objects in `old`, with the big integers among them in the order of their indices.
    pub fn new(old: Region, bigs: impl Iterator<Item = (Word, Int)>) -> Heap {
        let bigs: Vec<Big> = bigs.map(|(object, value)| Big { object, value }).collect();
        let (old_bigs, old_big_bytes) = (bigs.len(), bigs.iter().map(Big::bytes).sum());
        Heap { nursery: Region::EMPTY, old, bigs, old_bigs, young_big_bytes: 0, old_big_bytes }
    }

    pub fn big_object(index: usize) -> [Word; BIG_WORDS] {
        [Word::header(0, 1), Word::immediate(index as i64)]
    }

    /// The nursery must have room for [`BIG_WORDS`].
    pub fn alloc_int(&mut self, value: Int) -> Word {
        Word::small(&value).unwrap_or_else(|| {
            assert!(self.nursery.room() >= BIG_WORDS);
            let object = self.nursery.space.at(self.nursery.len);
            self.nursery.len += BIG_WORDS;
            // SAFETY: these words of the nursery were free.
            unsafe { object.cast::<[Word; BIG_WORDS]>().write(Heap::big_object(self.bigs.len())) };
            let big = Big { object: Word::pointer(object), value };
            self.young_big_bytes += big.bytes();
            self.bigs.push(big);
            Word::pointer(object)
        })
    }

    /// # Safety
    /// The word is an immediate, or points to a big integer of this heap.
    pub unsafe fn int(&self, word: Word) -> Cow<'_, Int> {
        if word.is_immediate() {
            return Cow::Owned(word.value().into());
        }
        // SAFETY: the object has one field.
        Cow::Borrowed(&self.bigs[unsafe { *word.object().add(1) }.value() as usize].value)
    }

    /// Moves what survives in the nursery to the old region, which must have room for all of it.
    ///
    /// # Safety
    /// `roots` visits every word outside the heap that points into the nursery and will be used again, and no stale one.
    pub unsafe fn collect_young(&mut self, roots: impl FnOnce(&mut Copier)) {
        assert!(self.old.room() >= self.nursery.len);
        let from = (self.nursery.space.at(0).addr(), self.nursery.len * Word::BYTES);
        self.old.len = Copier::run(&self.old, from, roots);
        self.sweep_bigs();
    }

    /// Moves all that survives to a new old region, with room for `spare` words more than there are now.
    ///
    /// # Safety
    /// `roots` visits every word outside the heap that points into it and will be used again, once, and no stale one.
    pub unsafe fn collect_all(&mut self, spare: usize, roots: impl FnOnce(&mut Copier)) -> Result<(), OutOfMemory> {
        let to = Region { space: Space::new(self.old.len + self.nursery.len + spare)?, len: 0 };
        let from = mem::replace(&mut self.old, to);
        self.old.len = Copier::run(&self.old, (0, usize::MAX), roots);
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
    /// The first address, and the number of bytes, of the objects to be moved.
    from: (usize, usize),
    free: *mut Word,
}

impl Copier {
    /// Returns the new length of `to`, which has room for every object in `from`.
    fn run(to: &Region, from: (usize, usize), roots: impl FnOnce(&mut Copier)) -> usize {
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
            if !word.is_pointer() || (word.0 as usize).wrapping_sub(self.from.0) >= self.from.1 {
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
