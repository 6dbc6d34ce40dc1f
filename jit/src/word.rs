//! The machine word. Its low bits say what it is, so the collector needs neither types nor stack maps.
//!
//! | Low bits | Meaning |
//! | --- | --- |
//! | `0` | An immediate: a 63-bit integer, a Boolean or a constructor without fields. Headers look like one too. |
//! | `01` | A pointer to an object: a header, then its fields. |
//! | `11` | A [`Link`] on the stack. |

use std::ops::Range;
use std::ptr;

use specc_vm::Tag;

use crate::code::{Pc, Slot};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(transparent)]
pub struct Word(pub i64);

impl Word {
    pub const BYTES: usize = size_of::<Word>();
    pub const FALSE: Word = Word::immediate(0);
    pub const TRUE: Word = Word::immediate(1);
    /// What is added to the address of an object to make a pointer.
    pub const POINTER: i64 = 1;

    pub const fn immediate(value: i64) -> Word {
        Word(value << 1)
    }

    /// An integer that fits is always an immediate, so an immediate never equals a big integer.
    pub fn small(int: impl TryInto<i64>) -> Option<Word> {
        int.try_into().ok()?.checked_mul(2).map(Word)
    }

    pub fn is_immediate(self) -> bool {
        self.0 & 1 == 0
    }

    /// The number in an immediate.
    pub fn value(self) -> i64 {
        self.0 >> 1
    }

    pub fn pointer(object: *mut Word) -> Word {
        Word(object.expose_provenance() as i64 + Word::POINTER)
    }

    pub fn is_pointer(self) -> bool {
        self.0 & 3 == Word::POINTER
    }

    /// The address of the header that a pointer points to.
    pub fn object(self) -> *mut Word {
        ptr::with_exposed_provenance_mut((self.0 - Word::POINTER) as usize)
    }

    /// The low half of a header is the tag as an immediate, and the high half is the number of fields.
    pub const fn header(tag: Tag, fields: usize) -> Word {
        Word((fields as i64) << 32 | Word::immediate(tag as i64).0)
    }

    pub fn header_tag(self) -> Word {
        Word((self.0 as u32).into())
    }

    pub fn header_fields(self) -> usize {
        (self.0 >> 32) as usize
    }
}

/// The word below a frame, which says where to return to.
#[derive(Clone, Copy, Debug)]
#[repr(transparent)]
pub struct Link(pub Word);

impl Link {
    const KIND: i64 = 0b11;
    const NATIVE: i64 = 0b100;
    pub const PC_BITS: Range<u32> = 3..32;
    pub const WINDOW_BITS: Range<u32> = 32..63;
    const SCANNED: i64 = i64::MIN;
    /// A link has room for any lower address.
    pub const PC_LIMIT: usize = 1 << (Link::PC_BITS.end - Link::PC_BITS.start);

    /// The caller goes on at `pc`, and its frame starts `window` words below the callee's.
    pub fn new(pc: Pc, window: Slot) -> Link {
        Link(Word(i64::from(window) << Link::WINDOW_BITS.start | i64::from(pc) << Link::PC_BITS.start | Link::KIND))
    }

    pub fn of(word: Word) -> Option<Link> {
        (word.0 & Link::KIND == Link::KIND).then_some(Link(word))
    }

    pub fn pc(self) -> Pc {
        self.0.0 as u32 >> Link::PC_BITS.start
    }

    pub fn window(self) -> usize {
        ((self.0.0 & !Link::SCANNED) >> Link::WINDOW_BITS.start) as usize
    }

    /// Marks a call that native code made. What it knew of the values that it saved still holds on return.
    pub fn native(self) -> Link {
        Link(Word(self.0.0 | Link::NATIVE))
    }

    pub fn is_native(self) -> bool {
        self.0.0 & Link::NATIVE != 0
    }

    /// Marks that nothing below points into the nursery. Nothing below can change until the link is popped.
    pub fn scanned(self) -> Link {
        Link(Word(self.0.0 | Link::SCANNED))
    }

    pub fn is_scanned(self) -> bool {
        self.0.0 & Link::SCANNED != 0
    }
}
