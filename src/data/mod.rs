//! Reads values from text, as people and programs save them, and writes them. Where the text could mean two things,
//! it says so.

mod cell;
mod cents;
mod date;
mod encoding;
mod feed;
mod file;
mod flaw;
mod header;
mod json;
mod layout;
mod literal;
mod number;
mod plain;
mod rows;
mod shape;
mod source;
mod spelling;
mod table;
mod text;
mod value;
mod write;

use specc_jit::{Executable, Image, Sketch};
use specc_lang::{Diagnostic, ShapeId, Shapes};
use specc_vm::Value;

pub use feed::{Feed, blame};
use flaw::{Flaw, Note};
pub use source::Source;
use spelling::Spellings;
pub use write::{Format, Writer, show};

/// The parameter of a function that a value is read for.
#[derive(Clone, Copy)]
pub struct Parameter<'a> {
    pub shapes: &'a Shapes,
    pub shape: ShapeId,
    pub executable: &'a Executable,
    pub index: usize,
}

/// Takes the elements of a list as they are read.
type Emit<'a> = &'a mut dyn FnMut(Sketch);

impl Parameter<'_> {
    pub fn image(self, value: &Value) -> Image {
        self.executable.argument(self.index, value)
    }

    /// A value exactly as source writes it.
    pub fn literal(self, name: &str, text: &str) -> Result<Value, Diagnostic> {
        let read = literal::read(text, self.shapes, self.shape, literal::Dialect::Source);
        read.map_err(|flaw| flaw.diagnose(name, text))
    }

    /// The list of all that `read` emits. A long one is far cheaper to make this way than as a value.
    fn list(self, mut read: impl FnMut(&mut Spellings, Emit) -> Result<(), Flaw>) -> Result<(Image, Vec<Note>), Flaw> {
        Spellings::settle(|spellings| {
            let mut list = self.executable.list_argument(self.index);
            read(spellings, &mut |element| list.push_sketch(&element))?;
            Ok(list.finish())
        })
    }
}

#[cfg(test)]
mod tests;
