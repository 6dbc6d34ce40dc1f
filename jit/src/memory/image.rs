//! A value in the engines' own form, which any number of runs read in place.

use std::sync::Arc;

use specc_vm::{Type, Value};

use super::export::export;
use super::heap::Heap;
use crate::layout::Layouts;
use crate::word::Word;

/// An argument that is ready for runs. They share it, across threads too, and their collectors pass it by.
#[derive(Clone)]
pub struct Image(Arc<Frozen>);

struct Frozen {
    layouts: Arc<Layouts>,
    ty: Type,
    words: Vec<Word>,
    heap: Heap,
}

impl Image {
    /// # Safety
    /// The words are a value of this type in this heap.
    pub(super) unsafe fn new(layouts: Arc<Layouts>, ty: Type, words: Vec<Word>, mut heap: Heap) -> Image {
        heap.freeze();
        Image(Arc::new(Frozen { layouts, ty, words, heap }))
    }

    /// The memory that it holds.
    pub fn bytes(&self) -> usize {
        self.0.heap.old_bytes() + self.0.heap.borrowed.iter().map(Image::bytes).sum::<usize>()
    }

    pub fn to_value(&self) -> Value {
        let Frozen { layouts, ty, words, heap } = &*self.0;
        // SAFETY: the words are a value of this type in this heap, which has not changed.
        unsafe { export(heap, layouts, *ty, words.as_ptr()) }
    }

    /// Its words, if it can stand for a value of a type of another program.
    pub(super) fn words_as(&self, layouts: &Layouts, ty: Type) -> Option<&[Word]> {
        self.0.layouts.is_alike(self.0.ty, layouts, ty).then_some(&self.0.words)
    }

    pub(super) fn heap(&self) -> &Heap {
        &self.0.heap
    }
}
