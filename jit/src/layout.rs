//! How the values of each type are laid out in words.
//!
//! A small type with one constructor is *flat*: its value is the words of its fields, in registers and inside objects
//! alike. The choice depends on the type alone, so nothing is ever boxed or unboxed on the way.

use std::iter;

use rustc_hash::FxHashSet;
use specc_vm::{DataId, DataType, Program, Tag, Type};

/// The most constructors and words that a flat value may be made of. Larger ones are cheaper to share than to copy.
const MAX_FLAT_PARTS: usize = 40;

#[derive(Clone, Copy)]
struct Layout {
    flat: bool,
    words: usize,
    parts: usize,
}

const ONE_WORD: Layout = Layout { flat: false, words: 1, parts: 1 };

pub struct Layouts {
    types: Vec<DataType>,
    layouts: Vec<Layout>,
}

impl Layouts {
    pub fn new(program: &Program) -> Layouts {
        let mut known: Vec<Option<Layout>> =
            program.types.iter().map(|data| (data.constructors.len() > 1).then_some(ONE_WORD)).collect();
        // Every type has a finite value, so those with one constructor form no cycle.
        let mut pending: Vec<usize> = (0..known.len()).collect();
        while let Some(&index) = pending.last() {
            if known[index].is_some() {
                pending.pop();
                continue;
            }
            let waiting = pending.len();
            let mut flat = Layout { flat: true, words: 0, parts: 1 };
            for &field in &program.types[index].constructors[0].fields {
                let layout = match field {
                    Type::Data(DataId(id)) => known[id as usize].unwrap_or_else(|| {
                        pending.push(id as usize);
                        ONE_WORD
                    }),
                    _ => ONE_WORD,
                };
                flat.words += layout.words;
                flat.parts += layout.parts;
            }
            if pending.len() == waiting {
                known[index] = Some(if flat.parts <= MAX_FLAT_PARTS { flat } else { ONE_WORD });
            }
        }
        Layouts { types: program.types.clone(), layouts: known.into_iter().flatten().collect() }
    }

    pub fn is_flat(&self, id: DataId) -> bool {
        self.layouts[id.0 as usize].flat
    }

    pub fn width(&self, ty: Type) -> usize {
        match ty {
            Type::Data(id) => self.layouts[id.0 as usize].words,
            _ => 1,
        }
    }

    pub fn total_width(&self, types: &[Type]) -> usize {
        types.iter().map(|&ty| self.width(ty)).sum()
    }

    pub fn fields(&self, id: DataId, tag: Tag) -> &[Type] {
        &self.types[id.0 as usize].constructors[tag as usize].fields
    }

    /// Whether a constructor makes an object. Otherwise its type is flat, or its value is its tag as an immediate.
    pub fn allocates(&self, id: DataId, tag: Tag) -> bool {
        !self.is_flat(id) && self.fields(id, tag).iter().any(|&ty| self.width(ty) > 0)
    }

    /// Whether a type has the same values as one of another program, and so the same words for them.
    pub fn is_alike(&self, ours: Type, other: &Layouts, theirs: Type) -> bool {
        let (mut pending, mut assumed) = (vec![(ours, theirs)], FxHashSet::default());
        while let Some(pair) = pending.pop() {
            match pair {
                (Type::Int | Type::Opaque(_), Type::Int | Type::Opaque(_)) | (Type::Bool, Type::Bool) => {}
                (Type::Data(ours), Type::Data(theirs)) if !assumed.insert((ours, theirs)) => {}
                (Type::Data(ours), Type::Data(theirs)) => {
                    let [ours, theirs] = [&self.types[ours.0 as usize], &other.types[theirs.0 as usize]]
                        .map(|data| data.constructors.iter().map(|constructor| &constructor.fields));
                    if !ours.clone().map(Vec::len).eq(theirs.clone().map(Vec::len)) {
                        return false;
                    }
                    pending.extend(iter::zip(ours.flatten().copied(), theirs.flatten().copied()));
                }
                _ => return false,
            }
        }
        true
    }

    /// For each word of values of these types, whether it is an integer or a Boolean.
    pub fn scalars(&self, types: &[Type]) -> Vec<bool> {
        let words = |&ty: &Type| match ty {
            Type::Data(id) if self.is_flat(id) => self.scalars(self.fields(id, 0)),
            _ => vec![matches!(ty, Type::Int | Type::Bool)],
        };
        types.iter().flat_map(words).collect()
    }

    /// Each type with the offset of its first word, when they lie side by side.
    pub fn offsets<'a>(&'a self, types: &'a [Type]) -> impl Iterator<Item = (Type, usize)> + 'a {
        types.iter().scan(0, |next, &ty| {
            let offset = *next;
            *next += self.width(ty);
            Some((ty, offset))
        })
    }
}
