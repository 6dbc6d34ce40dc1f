//! The lines of standard input as they come, in any encoding that a data file may have.

use std::collections::VecDeque;
use std::io::{self, BufRead, BufReader, Read};

use encoding_rs_io::DecodeReaderBytes;
use specc::{Error, Limit, Result};

use crate::running::say_notes;

pub const INPUT: &str = "standard input";

const BUFFER: usize = 1 << 16;

pub struct Lines {
    input: BufReader<Box<dyn Read>>,
    /// One read gives several where lines end in a carriage return alone.
    decoded: VecDeque<String>,
    count: usize,
    has_guessed: bool,
}

impl Lines {
    pub fn new() -> Lines {
        Lines {
            input: BufReader::with_capacity(BUFFER, Box::new(io::stdin())),
            decoded: VecDeque::new(),
            count: 0,
            has_guessed: false,
        }
    }

    /// The next one will come without waiting.
    pub fn is_ready(&self) -> bool {
        !self.decoded.is_empty() || self.input.buffer().contains(&b'\n')
    }

    /// With its number and without its line end. It must have fewer than `most` bytes.
    pub fn next(&mut self, most: usize) -> Result<Option<(usize, String)>> {
        if self.decoded.is_empty() {
            let bytes = self.read(most).map_err(|reason| Error::io("read", INPUT.as_ref(), reason))?;
            if bytes.len() == most {
                return Err(Limit::Memory.into());
            } else if str::from_utf8(&bytes).is_err() && !std::mem::replace(&mut self.has_guessed, true) {
                say_notes(&[format!("read the lines of {INPUT} that are not valid UTF-8 as Windows-1252")]);
            }
            self.decoded.extend(specc_lang::decode(bytes).lines().map(str::to_owned));
        }
        self.count += 1;
        Ok(self.decoded.pop_front().map(|line| (self.count, line)))
    }

    fn read(&mut self, most: usize) -> io::Result<Vec<u8>> {
        // In UTF-16 a line end is not a byte, so the mark of that is looked for first.
        if self.count == 0 && matches!(self.input.fill_buf()?, [0xff, 0xfe, ..] | [0xfe, 0xff, ..]) {
            let wide = std::mem::replace(&mut self.input, BufReader::new(Box::new(io::empty())));
            self.input = BufReader::with_capacity(BUFFER, Box::new(DecodeReaderBytes::new(wide)));
        }
        let mut bytes = Vec::new();
        self.input.by_ref().take(most as u64).read_until(b'\n', &mut bytes)?;
        Ok(bytes)
    }
}
