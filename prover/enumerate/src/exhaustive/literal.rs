//! The literal code of a proof: the bits of a certificate's bytecode, then the bytes of its inferences.

use specc_kernel::{Certificate, Claim, Rejection, Theory};
use specc_vm::bits::{BitReader, BitWriter};
use specc_vm::{DecodeError, FuncId, Program};

/// The magic bytes and the version that every certificate starts with.
const HEADER_BYTES: usize = 12;

/// What some bits are, as the start of a proof that a program computes the spec within a bound.
#[derive(Debug)]
pub enum Reading {
    /// Nothing that starts this way is one.
    Hopeless,
    Unfinished,
    /// The kernel accepts it.
    Proof(Certificate),
}

/// The code of a certificate that the kernel accepts.
pub fn encode(certificate: &Certificate) -> Result<Vec<bool>, Rejection> {
    let (mut code, file) = (BitWriter::new(), certificate.to_bytes());
    certificate.check()?.program().encode(&mut code);
    let (length, proof) = (code.len_bits() as usize, &file[file.len() - certificate.proof_bits() as usize / 8..]);
    Ok(unpacked(&code.into_bytes()).take(length).chain(unpacked(proof)).collect())
}

/// Bytecode is hopeless once it is malformed or is complete without the spec, and a proof at its first wrong inference.
pub fn read((source, spec): (&Program, FuncId), code: &[bool]) -> Reading {
    let (bytes, truncated) = (packed(code), DecodeError::truncated());
    let mut input = BitReader::new(&bytes);
    let decoded = Program::decode(&mut input);
    let Some(proof) = code.get(input.position() as usize..) else { return Reading::Unfinished };
    let program = match decoded {
        Ok(program) => program,
        Err(error) if error == truncated => return Reading::Unfinished,
        Err(_) => return Reading::Hopeless,
    };
    let is_spec = |f| source.same_code(spec, &program, f);
    if !(0..program.functions.len() as u32).map(FuncId).any(is_spec) {
        return Reading::Hopeless;
    }
    let speeds_up = |claim: &Claim| matches!(*claim, Claim::Speedup { spec, .. } if is_spec(spec));
    let certificate = assemble(&program, &packed(&proof[..proof.len() / 8 * 8]));
    match certificate.and_then(|certificate| Ok((certificate.check()?, certificate))) {
        Ok((verified, certificate)) if proof.len() % 8 == 0 && verified.claims().iter().any(speeds_up) => {
            Reading::Proof(certificate)
        }
        Err(reason) if reason.0 == truncated.0 => Reading::Unfinished,
        _ => Reading::Hopeless,
    }
}

fn assemble(program: &Program, proof: &[u8]) -> Result<Certificate, Rejection> {
    let blank = Certificate::new(&Theory::new(Program::default(), 0)?, Vec::new(), Vec::new()).to_bytes();
    let mut code = BitWriter::new();
    program.encode(&mut code);
    program.encode_names(&mut code);
    let code = code.into_bytes();
    Certificate::from_bytes(&[&blank[..HEADER_BYTES], &(code.len() as u64).to_le_bytes(), &code, proof].concat())
}

fn packed(bits: &[bool]) -> Vec<u8> {
    let mut out = BitWriter::new();
    bits.iter().for_each(|&bit| out.bit(bit));
    out.into_bytes()
}

fn unpacked(bytes: &[u8]) -> impl Iterator<Item = bool> {
    bytes.iter().flat_map(|byte| (0..8).rev().map(move |place| byte >> place & 1 == 1))
}

/// Goes through the codes of one length in order, and leaves a start as soon as it is hopeless. It gives each start
/// that it looks at, and a proof only at the full length.
pub struct Walk<'a> {
    spec: (&'a Program, FuncId),
    length: usize,
    next: Option<Vec<bool>>,
}

impl<'a> Walk<'a> {
    pub fn new(spec: (&'a Program, FuncId), length: usize, from: Vec<bool>) -> Walk<'a> {
        Walk { spec, length, next: Some(from) }
    }
}

impl Iterator for Walk<'_> {
    type Item = (Vec<bool>, Reading);

    fn next(&mut self) -> Option<Self::Item> {
        let code = self.next.take()?;
        let reading = match read(self.spec, &code) {
            Reading::Proof(_) if code.len() < self.length => Reading::Hopeless,
            reading => reading,
        };
        self.next = match reading {
            Reading::Unfinished if code.len() < self.length => Some([&code[..], &[false]].concat()),
            _ => code.iter().rposition(|bit| !bit).map(|place| [&code[..place], &[true]].concat()),
        };
        Some((code, reading))
    }
}
