//! The `.specb` file: a program with its names, its entry points and its source.

use crate::bits::{BitReader, BitWriter, DecodeError};
use crate::{FuncId, Program};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Binary {
    pub program: Program,
    pub entries: Vec<Entry>,
    pub source: String,
}

/// A function that can be asked for by name.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry {
    pub name: String,
    pub function: FuncId,
    pub is_spec: bool,
}

impl Binary {
    /// The first byte is not UTF-8, so no source file starts this way.
    pub const MAGIC: &[u8] = b"\x89specb";
    pub const VERSION: u8 = 1;

    pub fn to_bytes(&self) -> Vec<u8> {
        let mut out = BitWriter::new();
        self.program.encode(&mut out);
        self.program.encode_names(&mut out);
        out.natural(self.entries.len() as u64);
        for entry in &self.entries {
            out.text(&entry.name);
            out.below(entry.function.0.into(), self.program.functions.len() as u64);
            out.bit(entry.is_spec);
        }
        out.text(&self.source);
        let body = out.into_bytes();
        [Self::MAGIC, &[Self::VERSION], &checksum(&body), &body].concat()
    }

    /// The program that this returns is verified.
    pub fn from_bytes(bytes: &[u8]) -> Result<Binary, DecodeError> {
        let rest = bytes.strip_prefix(Self::MAGIC).ok_or_else(|| DecodeError::new("this is not a .specb file"))?;
        let (&version, rest) = rest.split_first().ok_or_else(DecodeError::truncated)?;
        if version != Self::VERSION {
            let known = Self::VERSION;
            return Err(DecodeError(format!("the file has format version {version}, and this specc reads {known}")));
        }
        let (&sum, body) = rest.split_first_chunk().ok_or_else(DecodeError::truncated)?;
        if sum != checksum(body) {
            return Err(DecodeError::new("the file is damaged: its checksum is wrong"));
        }

        let mut input = BitReader::new(body);
        let mut program = Program::decode(&mut input)?;
        program.decode_names(&mut input)?;
        let mut entries = Vec::new();
        for _ in 0..input.count()? {
            let name = input.name()?;
            let function = FuncId(input.below(program.functions.len() as u64)? as u32);
            entries.push(Entry { name, function, is_spec: input.bit()? });
        }
        let source = input.text()?;
        input.finish()?;
        Ok(Binary { program, entries, source })
    }
}

/// FNV-1a. It catches accidents; the verifier deals with the rest.
fn checksum(bytes: &[u8]) -> [u8; 8] {
    let mix = |hash: u64, &byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    bytes.iter().fold(0xcbf2_9ce4_8422_2325, mix).to_le_bytes()
}
