//! A block of uninitialised words.
//!
//! It comes from the system's allocator, which grows a large block without a copy and gives it back at once.

use std::alloc::{GlobalAlloc, Layout, System};
use std::ptr::NonNull;

use super::OutOfMemory;
use crate::word::Word;

pub struct Space {
    start: NonNull<Word>,
    capacity: usize,
}

// SAFETY: a space owns its allocation, as a `Vec` does.
unsafe impl Send for Space {}
// SAFETY: as above. It only hands out addresses, and whoever writes to them must rule out a race.
unsafe impl Sync for Space {}

impl Space {
    pub const EMPTY: Space = Space { start: NonNull::dangling(), capacity: 0 };

    pub fn new(capacity: usize) -> Result<Space, OutOfMemory> {
        let mut space = Space::EMPTY;
        space.resize(capacity)?;
        Ok(space)
    }

    pub fn capacity(&self) -> usize {
        self.capacity
    }

    /// The address of a word, or of the end.
    pub fn at(&self, index: usize) -> *mut Word {
        debug_assert!(index <= self.capacity);
        self.start.as_ptr().wrapping_add(index)
    }

    /// The inverse of [`Space::at`]. For an address outside, it is more than the capacity.
    pub fn index_of(&self, address: *mut Word) -> usize {
        address.addr().wrapping_sub(self.start.addr().get()) / Word::BYTES
    }

    /// Keeps the words that still fit, but perhaps not at the same address.
    pub fn resize(&mut self, capacity: usize) -> Result<(), OutOfMemory> {
        let capacity = capacity.max(1);
        let layout = Layout::array::<Word>(capacity).map_err(|_| OutOfMemory)?;
        // SAFETY: the new size is valid and not zero, and a space with a capacity was allocated with its own layout.
        let start = unsafe {
            match self.capacity {
                0 => System.alloc(layout),
                _ => System.realloc(self.start.as_ptr().cast(), self.layout(), layout.size()),
            }
        };
        (self.start, self.capacity) = (NonNull::new(start.cast()).ok_or(OutOfMemory)?, capacity);
        #[cfg(target_os = "linux")]
        self.ask_for_huge_pages();
        Ok(())
    }

    fn layout(&self) -> Layout {
        Layout::array::<Word>(self.capacity).expect("the space was allocated with this layout")
    }

    /// To fault a large space in by small pages costs more than to fill it.
    #[cfg(target_os = "linux")]
    fn ask_for_huge_pages(&self) {
        const WORTHWHILE: usize = 4 << 20;
        if self.capacity * Word::BYTES >= WORTHWHILE {
            // SAFETY: the advice changes no contents, and it covers only pages on which the space lies.
            unsafe {
                let page = libc::sysconf(libc::_SC_PAGESIZE) as usize;
                let start = self.at(0).map_addr(|address| address / page * page);
                libc::madvise(start.cast(), self.at(self.capacity).addr() - start.addr(), libc::MADV_HUGEPAGE);
            }
        }
    }
}

impl Drop for Space {
    fn drop(&mut self) {
        if self.capacity > 0 {
            // SAFETY: a space with a capacity was allocated with this layout.
            unsafe { System.dealloc(self.start.as_ptr().cast(), self.layout()) }
        }
    }
}
