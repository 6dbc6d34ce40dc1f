//! From [`Value`]s to words. What the values share, the objects share.

use std::iter;

use rustc_hash::FxHashMap;
use specc_vm::{Data, DataId, Int, Type, Value};

use super::OutOfMemory;
use super::heap::{Heap, Region};
use crate::layout::Layouts;
use crate::word::Word;

/// A heap that holds the values, and their words.
///
/// # Panics
/// If the values are not of these types. The engines trust every word to be what its type says.
pub fn import(layouts: &Layouts, types: &[Type], values: &[Value]) -> Result<(Heap, Vec<Word>), OutOfMemory> {
    let (image, pending, shared, bigs) = (Region::EMPTY, Vec::new(), FxHashMap::default(), Vec::new());
    let mut importer = Importer { layouts, image, pending, shared, bigs };
    let width = layouts.total_width(types);
    let first = importer.claim(width)?;
    importer.schedule(values, types, first);
    while let Some((value, ty, at)) = importer.pending.pop() {
        importer.store(value, ty, at)?;
    }

    let Importer { mut image, bigs, .. } = importer;
    // The room is not touched until it is needed, and saves copying the arguments at the first collections.
    image.space.resize(2 * image.len)?;
    let base = image.space.at(0).expose_provenance() as i64;
    let relocated = |word: Word| if word.is_pointer() { Word(word.0 + base) } else { word };
    // SAFETY: every word that was claimed has been stored.
    let words = unsafe { std::slice::from_raw_parts_mut(image.space.at(0), image.len) };
    words.iter_mut().for_each(|word| *word = relocated(*word));
    let words = words[..width].to_vec();
    Ok((Heap::new(image, bigs.into_iter().map(|(object, value)| (relocated(object), value))), words))
}

struct Importer<'a> {
    layouts: &'a Layouts,
    /// It moves as it grows, so its pointers are relative to its start.
    image: Region,
    /// Values with the places that have been claimed for them.
    pending: Vec<(&'a Value, Type, usize)>,
    shared: FxHashMap<(usize, u32, DataId), Word>,
    bigs: Vec<(Word, Int)>,
}

impl<'a> Importer<'a> {
    fn claim(&mut self, words: usize) -> Result<usize, OutOfMemory> {
        if self.image.room() < words {
            self.image.space.resize(2 * (self.image.len + words))?;
        }
        self.image.len += words;
        Ok(self.image.len - words)
    }

    fn write(&mut self, at: usize, word: Word) {
        assert!(at < self.image.len);
        // SAFETY: the place is in the image.
        unsafe { *self.image.space.at(at) = word }
    }

    fn schedule(&mut self, values: &'a [Value], types: &[Type], at: usize) {
        assert_eq!(values.len(), types.len(), "an argument has the wrong type, or their number is wrong");
        let first = self.pending.len();
        let places = iter::zip(values, self.layouts.offsets(types));
        self.pending.extend(places.map(|(value, (ty, offset))| (value, ty, at + offset)));
        // The tail of a list goes last, so that its heads do not pile up.
        self.pending[first..].reverse();
    }

    fn store(&mut self, value: &'a Value, ty: Type, at: usize) -> Result<(), OutOfMemory> {
        let word = match (value, ty) {
            (Value::Int(int), Type::Int | Type::Opaque(_)) => Word::small(int).map_or_else(|| self.big(int), Ok)?,
            (Value::Bool(truth), Type::Bool) => Word::immediate((*truth).into()),
            (Value::Data(data), Type::Data(id)) if self.layouts.allocates(id, data.tag()) => self.object(data, id)?,
            (Value::Data(data), Type::Data(id)) => {
                self.schedule(data.fields(), self.layouts.fields(id, data.tag()), at);
                if self.layouts.is_flat(id) {
                    return Ok(());
                }
                Word::immediate(data.tag().into())
            }
            _ => panic!("an argument has the wrong type"),
        };
        self.write(at, word);
        Ok(())
    }

    fn big(&mut self, int: &Int) -> Result<Word, OutOfMemory> {
        let words = Heap::big_object(self.bigs.len());
        let at = self.claim(words.len())?;
        iter::zip(at.., words).for_each(|(at, word)| self.write(at, word));
        self.bigs.push((relative_pointer(at), int.clone()));
        Ok(relative_pointer(at))
    }

    fn object(&mut self, data: &'a Data, id: DataId) -> Result<Word, OutOfMemory> {
        let key = data.shared_address().map(|address| (address, data.tag(), id));
        if let Some(&object) = key.and_then(|key| self.shared.get(&key)) {
            return Ok(object);
        }
        let types = self.layouts.fields(id, data.tag());
        let fields = self.layouts.total_width(types);
        let at = self.claim(1 + fields)?;
        self.write(at, Word::header(data.tag(), fields));
        self.schedule(data.fields(), types, at + 1);
        self.shared.extend(key.map(|key| (key, relative_pointer(at))));
        Ok(relative_pointer(at))
    }
}

fn relative_pointer(at: usize) -> Word {
    Word((at * Word::BYTES) as i64 + Word::POINTER)
}
