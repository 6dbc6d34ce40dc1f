//! Where the data of an argument comes from: `@PATH`, or `@PATH:a,b` for some of its columns.

use std::io::Read;
use std::path::Path;

use specc_jit::Image;

use super::file::File;
use super::flaw::Note;
use super::{Parameter, encoding};
use crate::{Error, Limit, Reading, Result};

pub const STANDARD_INPUT: &str = "standard input";

pub struct Source<'a> {
    path: &'a str,
    picks: Vec<&'a str>,
}

impl Source<'_> {
    /// There is none if the argument is an expression. Of the ways to cut it at a colon, the longest path wins.
    pub fn of(argument: &str) -> Option<Source<'_>> {
        let whole = argument.strip_prefix('@')?;
        let exists = |path: &str| path == "-" || Path::new(path).exists();
        let colons = whole.rmatch_indices(':').map(|(colon, _)| colon);
        let colon = colons.clone().find(|&colon| exists(&whole[..colon])).filter(|_| !exists(whole));
        Some(match colon {
            Some(colon) => {
                Source { path: &whole[..colon], picks: whole[colon + 1..].split(',').map(str::trim).collect() }
            }
            None => Source { path: whole, picks: Vec::new() },
        })
    }

    pub fn is_standard_input(&self) -> bool {
        self.path == "-"
    }

    pub fn read(&self, parameter: Parameter, reading: &Reading, notes: &mut Vec<String>) -> Result<Image> {
        let name = if self.is_standard_input() { STANDARD_INPUT } else { self.path };
        if self.picks.contains(&"") {
            return Err(Error::with_help(format!("a column of {name} is picked without a name"), "write `@PATH:a,b`"));
        }
        let (bytes, as_text) = (self.bytes(name, reading.limits.memory)?, reading.as_text);
        let guess = encoding::is_code_page(&bytes).then(|| Note::CodePage.about(name));
        let text = if as_text { specc_lang::decode(bytes) } else { encoding::decode(bytes) };
        let image = File { name, text: &text, picks: &self.picks, as_text }.read(parameter, notes)?;
        notes.extend(guess);
        Ok(image)
    }

    fn bytes(&self, name: &str, most: usize) -> Result<Vec<u8>> {
        let (input, size) = match self.path {
            "-" => (Ok(Box::new(std::io::stdin()) as Box<dyn Read>), 0),
            path => {
                let size = std::fs::metadata(path).map_or(0, |metadata| metadata.len());
                (std::fs::File::open(path).map(|file| Box::new(file) as Box<dyn Read>), size)
            }
        };
        let mut bytes = Vec::new();
        if size >= most as u64 || bytes.try_reserve_exact(size as usize).is_err() {
            return Err(Limit::Memory.into());
        }
        (input.and_then(|input| input.take(most as u64).read_to_end(&mut bytes)))
            .map_err(|reason| Error::io("read", Path::new(name), reason))?;
        if bytes.len() == most { Err(Limit::Memory.into()) } else { Ok(bytes) }
    }
}
