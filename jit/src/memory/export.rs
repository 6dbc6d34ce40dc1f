//! From words to a [`Value`]. What the objects share, the value shares.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;
use specc_vm::{Data, Tag, Type, Value};

use super::heap::{Heap, Region};
use crate::layout::Layouts;
use crate::word::Word;

enum Task {
    Read(Type, *const Word),
    /// Applies a constructor to the last values read.
    Build {
        tag: Tag,
        fields: u32,
        shared: Option<Word>,
    },
}

/// # Safety
/// The words at `place` are a value of type `ty` in `heap`.
pub unsafe fn export(heap: &Heap, layouts: &Layouts, ty: Type, place: *const Word) -> Value {
    // SAFETY: the caller vouches for the words.
    let sharing = unsafe { Sharing::find(heap, place, layouts.width(ty)) };
    let mut built: FxHashMap<i64, Value> = FxHashMap::default();
    let mut values = Vec::new();
    let mut tasks = vec![Task::Read(ty, place)];
    while let Some(task) = tasks.pop() {
        match task {
            // SAFETY: the place of each task holds a value of its type, here and below.
            Task::Read(Type::Int | Type::Opaque(_), at) => values.push(unsafe { heap.int(*at) }.into_owned().into()),
            // SAFETY: as above.
            Task::Read(Type::Bool, at) => values.push((unsafe { *at } == Word::TRUE).into()),
            Task::Read(Type::Data(id), at) => {
                // SAFETY: as above; a type that is not flat is one word.
                let word = if layouts.is_flat(id) { Word::immediate(0) } else { unsafe { *at } };
                let shared = Some(word).filter(|&word| word.is_pointer() && sharing.is_shared(word));
                if let Some(value) = shared.and_then(|word| built.get(&word.0)) {
                    values.push(value.clone());
                    continue;
                }
                let (tag, at) = match word.is_pointer() {
                    // SAFETY: an object starts with its header.
                    true => unsafe { ((*word.object()).header_tag(), word.object().add(1).cast_const()) },
                    false => (word, at),
                };
                let tag = tag.value() as Tag;
                let types = layouts.fields(id, tag);
                tasks.push(Task::Build { tag, fields: types.len() as u32, shared });
                let first = tasks.len();
                tasks.extend(layouts.offsets(types).map(|(ty, offset)| Task::Read(ty, at.wrapping_add(offset))));
                tasks[first..].reverse();
            }
            Task::Build { tag, fields, shared } => {
                let value = Value::Data(Data::new(tag, values.drain(values.len() - fields as usize..)));
                if let Some(word) = shared {
                    built.insert(word.0, value.clone());
                }
                values.push(value);
            }
        }
    }
    values.pop().expect("the tasks leave one value")
}

/// The objects that a value reaches in more than one way. Only these need to be remembered.
struct Sharing<'a> {
    regions: Vec<&'a Region>,
    /// A bit for each word of the regions.
    shared: FixedBitSet,
}

impl<'a> Sharing<'a> {
    /// # Safety
    /// The `width` words at `place` are live values in `heap`.
    unsafe fn find(heap: &'a Heap, place: *const Word, width: usize) -> Sharing<'a> {
        let regions = heap.regions();
        let words = regions.iter().map(|region| region.len).sum();
        let mut seen = FixedBitSet::with_capacity(words);
        let mut sharing = Sharing { regions, shared: FixedBitSet::with_capacity(words) };
        let mut pending = vec![(place, width)];
        while let Some((place, width)) = pending.pop() {
            // SAFETY: these are the caller's words, or the fields of an object that they reach.
            let words = unsafe { std::slice::from_raw_parts(place, width) };
            for &word in words.iter().rev().filter(|word| word.is_pointer()) {
                if seen.put(sharing.index(word)) {
                    sharing.shared.insert(sharing.index(word));
                } else {
                    // SAFETY: an object starts with its header.
                    pending.push(unsafe { (word.object().add(1), (*word.object()).header_fields()) });
                }
            }
        }
        sharing
    }

    fn index(&self, pointer: Word) -> usize {
        let mut before = 0;
        for region in &self.regions {
            match region.space.index_of(pointer.object()) {
                index if index < region.len => return before + index,
                _ => before += region.len,
            }
        }
        unreachable!("every object lies in a region")
    }

    fn is_shared(&self, pointer: Word) -> bool {
        self.shared[self.index(pointer)]
    }
}
