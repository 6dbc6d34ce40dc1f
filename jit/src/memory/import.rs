//! From [`Value`]s to an [`Image`]. What a value shares, the objects share.

use std::borrow::Cow;
use std::iter;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use specc_vm::{Data, DataId, Int, Tag, Type, Value};

use super::Image;
use super::heap::{Heap, Region};
use crate::layout::Layouts;
use crate::wide;
use crate::word::Word;

/// The engines trust every word to be what its type says.
pub const ILL_TYPED: &str = "an argument has the wrong type";
const EXHAUSTED: &str = "the system has memory for the arguments";

/// A column often repeats a few texts. So many are remembered, and stored only once.
const SHARED_TEXTS: usize = 1 << 14;

const EMPTY_LIST: Tag = 0;
const LIST_CELL: Tag = 1;

/// # Panics
/// If the value is not of this type.
pub fn import(layouts: &Arc<Layouts>, ty: Type, value: &Value) -> Image {
    let mut draft = Draft::new(layouts, ty);
    draft.store(layouts, value, ty, 0);
    // SAFETY: the value has filled all the words that were claimed.
    unsafe { draft.finish(layouts) }
}

/// A value on its way into a list. As a [`Value`], each character of a text would be an allocation.
pub enum Sketch<'a> {
    Value(Value),
    /// The list of its code points.
    Text(Cow<'a, str>),
    /// These are walked by recursion, so they must not nest deeply.
    Data(Tag, Vec<Sketch<'a>>),
}

impl From<Sketch<'_>> for Value {
    fn from(sketch: Sketch) -> Value {
        match sketch {
            Sketch::Value(value) => value,
            Sketch::Text(text) => Value::list(text.chars().map(|it| i64::from(u32::from(it)).into())),
            Sketch::Data(tag, fields) => Value::Data(Data::new(tag, fields.into_iter().map(Value::from))),
        }
    }
}

/// Makes the [`Image`] of a list from its elements, so that a long one is never a [`Value`].
pub struct ListBuilder {
    layouts: Arc<Layouts>,
    element: Type,
    draft: Draft,
    /// The one word that is claimed and not yet stored.
    tail: usize,
}

impl ListBuilder {
    pub(crate) fn new(layouts: &Arc<Layouts>, list: Type) -> ListBuilder {
        let element = element_type(layouts, list);
        ListBuilder { layouts: layouts.clone(), element, draft: Draft::new(layouts, list), tail: 0 }
    }

    /// # Panics
    /// If the element has the wrong type.
    pub fn push(&mut self, element: &Value) {
        let head = self.draft.append(&mut self.tail, self.layouts.width(self.element));
        self.draft.store(&self.layouts, element, self.element, head);
    }

    /// # Panics
    /// If the element has the wrong type.
    pub fn push_sketch(&mut self, element: &Sketch) {
        let head = self.draft.append(&mut self.tail, self.layouts.width(self.element));
        self.draft.whole(|draft| draft.store_sketch(&self.layouts, element, self.element, head));
    }

    pub fn finish(mut self) -> Image {
        self.draft.write(self.tail, Word::immediate(EMPTY_LIST.into()));
        // SAFETY: each cell holds an element and points to the next, and the last has just been ended.
        unsafe { self.draft.finish(&self.layouts) }
    }
}

/// The words of a value, and then its objects. They move as they grow, so pointers are relative to their start.
struct Draft {
    ty: Type,
    region: Region,
    bigs: Vec<(Word, Int)>,
    texts: FxHashMap<String, Word>,
    /// A value is being stored, or a panic has left one half stored.
    is_torn: bool,
}

/// Stores one value, without recursion.
struct Importer<'a> {
    layouts: &'a Layouts,
    draft: &'a mut Draft,
    /// Values with the places that have been claimed for them.
    pending: Vec<(&'a Value, Type, usize)>,
    shared: FxHashMap<(usize, Tag, DataId), Word>,
}

impl Draft {
    fn new(layouts: &Layouts, ty: Type) -> Draft {
        let mut draft =
            Draft { ty, region: Region::EMPTY, bigs: Vec::new(), texts: FxHashMap::default(), is_torn: false };
        draft.claim(layouts.width(ty));
        draft
    }

    fn claim(&mut self, words: usize) -> usize {
        if self.region.room() < words {
            self.region.space.resize(2 * (self.region.len + words)).expect(EXHAUSTED);
        }
        self.region.len += words;
        self.region.len - words
    }

    fn write(&mut self, at: usize, word: Word) {
        assert!(at < self.region.len);
        // SAFETY: the place is in the region.
        unsafe { *self.region.space.at(at) = word }
    }

    fn claim_object(&mut self, tag: Tag, fields: usize) -> usize {
        let at = self.claim(1 + fields);
        self.write(at, Word::header(tag, fields));
        at
    }

    /// Adds a cell at the open end of a list, and gives the place of its head, which has so many words.
    fn append(&mut self, tail: &mut usize, width: usize) -> usize {
        let cell = self.claim_object(LIST_CELL, width + 1);
        self.write(std::mem::replace(tail, cell + width + 1), relative_pointer(cell));
        cell + 1
    }

    /// If `fill` panics, the draft is of no more use.
    fn whole(&mut self, fill: impl FnOnce(&mut Draft)) {
        assert!(!std::mem::replace(&mut self.is_torn, true), "{ILL_TYPED}");
        fill(self);
        self.is_torn = false;
    }

    fn store(&mut self, layouts: &Layouts, value: &Value, ty: Type, at: usize) {
        self.whole(|draft| draft.store_value(layouts, value, ty, at));
    }

    fn store_value(&mut self, layouts: &Layouts, value: &Value, ty: Type, at: usize) {
        let mut importer = Importer { layouts, draft: self, pending: Vec::new(), shared: FxHashMap::default() };
        importer.store(value, ty, at);
        while let Some((value, ty, at)) = importer.pending.pop() {
            importer.store(value, ty, at);
        }
    }

    fn store_sketch(&mut self, layouts: &Layouts, sketch: &Sketch, ty: Type, mut at: usize) {
        match (sketch, ty) {
            (Sketch::Value(value), _) => self.store_value(layouts, value, ty, at),
            (Sketch::Text(text), _) => {
                assert_eq!(element_type(layouts, ty), Type::Int, "{ILL_TYPED}");
                let list = self.text(text);
                self.write(at, list);
            }
            (&Sketch::Data(tag, ref fields), Type::Data(id)) => {
                let types = layouts.fields(id, tag);
                assert_eq!(fields.len(), types.len(), "{ILL_TYPED}");
                if layouts.allocates(id, tag) {
                    let object = self.claim_object(tag, layouts.total_width(types));
                    self.write(at, relative_pointer(object));
                    at = object + 1;
                } else if !layouts.is_flat(id) {
                    self.write(at, Word::immediate(tag.into()));
                }
                for (field, (ty, offset)) in iter::zip(fields, layouts.offsets(types)) {
                    self.store_sketch(layouts, field, ty, at + offset);
                }
            }
            (Sketch::Data(..), _) => panic!("{ILL_TYPED}"),
        }
    }

    fn text(&mut self, text: &str) -> Word {
        if let Some(&list) = self.texts.get(text) {
            return list;
        }
        let list = text.chars().rfold(Word::immediate(EMPTY_LIST.into()), |tail, character| {
            self.object(&[Word::header(LIST_CELL, 2), Word::immediate(u32::from(character).into()), tail])
        });
        if self.texts.len() < SHARED_TEXTS {
            self.texts.insert(text.to_owned(), list);
        }
        list
    }

    fn int(&mut self, int: &Int) -> Word {
        Word::small(int).unwrap_or_else(|| match i128::try_from(int) {
            Ok(value) => self.object(&wide::object(value)),
            Err(_) => {
                let object = self.object(&Heap::big_object(self.bigs.len()));
                self.bigs.push((object, int.clone()));
                object
            }
        })
    }

    fn object(&mut self, words: &[Word]) -> Word {
        let at = self.claim(words.len());
        iter::zip(at.., words).for_each(|(at, &word)| self.write(at, word));
        relative_pointer(at)
    }

    /// # Safety
    /// Unless it is torn, every word that was claimed has been stored, and together they are a value of its type.
    unsafe fn finish(self, layouts: &Arc<Layouts>) -> Image {
        let Draft { ty, mut region, bigs, is_torn, .. } = self;
        assert!(!is_torn, "{ILL_TYPED}");
        region.space.resize(region.len).expect(EXHAUSTED);
        let base = region.space.at(0).expose_provenance() as i64;
        let relocated = |word: Word| if word.is_pointer() { Word(word.0 + base) } else { word };
        // SAFETY: the words are initialised.
        let words = unsafe { std::slice::from_raw_parts_mut(region.space.at(0), region.len) };
        words.iter_mut().for_each(|word| *word = relocated(*word));
        let words = words[..layouts.width(ty)].to_vec();
        let heap = Heap::new(region, bigs.into_iter().map(|(object, value)| (relocated(object), value)));
        // SAFETY: the caller vouches for the value.
        unsafe { Image::new(layouts.clone(), ty, words, heap) }
    }
}

impl<'a> Importer<'a> {
    fn schedule(&mut self, values: &'a [Value], types: &[Type], at: usize) {
        assert_eq!(values.len(), types.len(), "{ILL_TYPED}");
        let first = self.pending.len();
        for (value, (ty, offset)) in iter::zip(values, self.layouts.offsets(types)) {
            match value {
                Value::Data(_) => self.pending.push((value, ty, at + offset)),
                _ => self.store(value, ty, at + offset),
            }
        }
        // The tail of a list goes last, so that its heads do not pile up.
        self.pending[first..].reverse();
    }

    fn store(&mut self, value: &'a Value, ty: Type, at: usize) {
        let word = match (value, ty) {
            (Value::Int(int), Type::Int | Type::Opaque(_)) => self.draft.int(int),
            (Value::Bool(truth), Type::Bool) => Word::immediate((*truth).into()),
            (Value::Data(data), Type::Data(id)) if self.layouts.allocates(id, data.tag()) => self.object(data, id),
            (Value::Data(data), Type::Data(id)) => {
                self.schedule(data.fields(), self.layouts.fields(id, data.tag()), at);
                if self.layouts.is_flat(id) {
                    return;
                }
                Word::immediate(data.tag().into())
            }
            _ => panic!("{ILL_TYPED}"),
        };
        self.draft.write(at, word);
    }

    fn object(&mut self, data: &'a Data, id: DataId) -> Word {
        let key = data.shared_address().map(|address| (address, data.tag(), id));
        if let Some(&object) = key.and_then(|key| self.shared.get(&key)) {
            return object;
        }
        let types = self.layouts.fields(id, data.tag());
        let at = self.draft.claim_object(data.tag(), self.layouts.total_width(types));
        self.schedule(data.fields(), types, at + 1);
        if let Some(key) = key {
            self.shared.insert(key, relative_pointer(at));
        }
        relative_pointer(at)
    }
}

/// # Panics
/// Unless the type is a list.
fn element_type(layouts: &Layouts, list: Type) -> Type {
    let Type::Data(id) = list else { panic!("{ILL_TYPED}") };
    match (layouts.fields(id, EMPTY_LIST), layouts.fields(id, LIST_CELL)) {
        ([], &[element, tail]) if tail == list => element,
        _ => panic!("{ILL_TYPED}"),
    }
}

fn relative_pointer(at: usize) -> Word {
    Word((at * Word::BYTES) as i64 + Word::POINTER)
}
