//! Certificates: self-contained files of bytecode, claims about it and a proof.

use specc_vm::Program;
use specc_vm::bits::{BitReader, BitWriter};

use crate::wire::{Reader, Token, Wire, encode, wire_struct};
use crate::{Claim, Rejection, Result, Rule, Theorem, Theory, ensure, reject};

const MAGIC: &[u8] = b"\x89specc-cert";
const VERSION: u8 = 1;

/// The most [work](Theory::work) that a check does before it rejects: about ten seconds, and a little over a gigabyte.
const ALLOWANCE: u64 = 40_000_000;

/// Bytecode is decoded before any work is counted, and one bit of it can fill a hundred bytes.
const MAX_PROGRAM_BYTES: usize = 1 << 18;
const MAX_PROOF_BYTES: usize = 1 << 25;

wire_struct! {
    /// One inference of a proof.
    #[derive(Clone, Debug)]
    pub struct Step {
        pub rule: Rule,
        /// Earlier steps, counted backwards: 0 is the one just before.
        pub premises: Vec<u32>,
    }
}

/// A proof that nobody has checked yet.
#[derive(Clone, Debug)]
pub struct Certificate {
    program: Program,
    proof: Vec<u8>,
}

/// Claims that the kernel has checked, and the bytecode that they are about.
#[derive(Clone, Debug)]
pub struct Verified {
    program: Program,
    claims: Vec<Claim>,
    steps: usize,
}

impl Certificate {
    /// Each claim comes with the step that proves it, counted backwards from the last.
    pub fn new(theory: &Theory, steps: Vec<Step>, claims: Vec<(Claim, u32)>) -> Certificate {
        let mut tokens: Vec<Token> = Vec::new();
        (steps, claims).write(&mut tokens);
        let (program, proof) = encode(theory, tokens);
        Certificate { program, proof: proof.into_bytes() }
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        let mut program = BitWriter::new();
        self.program.encode(&mut program);
        self.program.encode_names(&mut program);
        let program = program.into_bytes();
        [MAGIC, &[VERSION], &(program.len() as u64).to_le_bytes(), &program, &self.proof].concat()
    }

    pub fn from_bytes(bytes: &[u8]) -> Result<Certificate> {
        let Some([version, rest @ ..]) = bytes.strip_prefix(MAGIC) else { return reject("this is not a certificate") };
        if *version != VERSION {
            return Err(Rejection(format!(
                "the certificate has format version {version}, and this specc reads {VERSION}"
            )));
        }
        let parts = rest
            .split_first_chunk()
            .and_then(|(length, rest)| rest.split_at_checked(usize::try_from(u64::from_le_bytes(*length)).ok()?));
        let Some((program, proof)) = parts else { return reject("the certificate is cut short") };
        ensure(program.len() <= MAX_PROGRAM_BYTES, "the certificate's bytecode is too long")?;
        ensure(proof.len() <= MAX_PROOF_BYTES, "the certificate's proof is too long")?;
        let mut input = BitReader::new(program);
        let mut program = Program::decode(&mut input)?;
        program.decode_names(&mut input)?;
        input.finish()?;
        Ok(Certificate { program, proof: proof.to_vec() })
    }

    /// l(proof), rounded up to whole bytes.
    pub fn proof_bits(&self) -> u64 {
        self.proof.len() as u64 * 8
    }

    /// Replays the proof from nothing, in bounded time and memory.
    pub fn check(&self) -> Result<Verified> {
        let theory = Theory::new(self.program.clone(), ALLOWANCE)?;
        let mut input = Reader::new(&theory, BitReader::new(&self.proof))?;
        let mut theorems: Vec<Theorem> = Vec::new();
        for index in 0..u32::read(&mut input)? {
            let step = Step::read(&mut input)?;
            let premises = step.premises.iter().map(|&back| earlier(&theorems, back)).collect::<Result<Vec<_>>>();
            let theorem = premises.and_then(|premises| theory.infer(&step.rule, &premises));
            theorems.push(theorem.map_err(|reason| Rejection(format!("step {index} of the proof: {reason}")))?);
        }
        let claims = Vec::<(Claim, u32)>::read(&mut input)?;
        input.bits.finish()?;
        for (claim, back) in &claims {
            let proved = theory.states(earlier(&theorems, *back)?, theory.statement(claim)?, theory.bool(true));
            theory.spend(1)?;
            ensure(proved, "the proof ends in something other than its claim")?;
        }
        let claims = claims.into_iter().map(|(claim, _)| claim).collect();
        Ok(Verified { program: self.program.clone(), claims, steps: theorems.len() })
    }
}

fn earlier(theorems: &[Theorem], back: u32) -> Result<&Theorem> {
    theorems.iter().nth_back(back as usize).map_or_else(|| reject("a premise is not an earlier step"), Ok)
}

impl Verified {
    pub fn program(&self) -> &Program {
        &self.program
    }

    pub fn claims(&self) -> &[Claim] {
        &self.claims
    }

    /// How many inferences the proof has.
    pub fn steps(&self) -> usize {
        self.steps
    }
}
