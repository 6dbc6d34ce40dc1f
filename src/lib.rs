//! Finds a faster program for a slow definition, proves it equal and fast, and runs it.
//!
//! ```
//! use specc::{Engine, Expected, File, Limit, Limits, Options, Reading};
//!
//! let file = File::parse("fib.spec", "spec fib(n: Int) -> Int { if n < 2 { n } else { fib(n - 1) + fib(n - 2) } }")?;
//! let fib = file.function(None)?;
//! let call = fib.call(&["90"], &Reading::default())?;
//!
//! // As written, it is hopeless.
//! let limits = Limits { fuel: 1_000_000, ..Limits::default() };
//! assert_eq!(call.run_plain(Engine::Auto, &limits, &mut |_| {}).result, Err(Limit::Fuel));
//!
//! // M finds something better on the way.
//! let outcome = call.run(&Options::default(), &mut |_| {});
//! assert_eq!(fib.show(&outcome.result?, &limits)?, "2880067194370816120");
//!
//! // The search alone gives source to read, and a certificate that anyone can recheck.
//! let best = fib.optimize(None, None, &mut |_| {})?.best.expect("Fibonacci can be sped up");
//! let fast = File::parse("fast.spec", &best.description.source)?;
//! let expected = Expected { spec: Some(&file), program: Some(&fast), function: None };
//! assert!(specc::verify(best.certificate(), expected)?.is_ok());
//! # Ok::<(), specc::Error>(())
//! ```

#![forbid(unsafe_code)]

mod bench;
mod call;
mod claims;
mod data;
mod domain;
mod error;
mod file;
mod function;
mod gain;
mod levin;
mod limits;
mod outlook;
mod output;
mod runner;
mod schedule;
mod search;
mod shortest;
mod speedup;
mod store;
mod stream;
mod suspended;
mod verify;

pub use bench::{Bench, Cost, Measurement};
pub use call::{Call, Options, PlainOutcome};
pub use claims::Proofs;
pub use data::{Format, Writer};
pub use domain::DomainProgress;
pub use error::{Error, Result};
pub use file::{File, read as read_file};
pub use function::{Function, Reading};
pub use gain::{Comparison, Gain, Lap};
pub use levin::{Aim, Inversion, Solution};
pub use limits::{Limit, Limits};
pub use output::{destination, replace_file};
pub use schedule::{Outcome, Progress, Schedule, Steps, Winner};
pub use search::{Lanes, Optimization, Plan, SearchProgress};
pub use specc_jit::Engine;
pub use specc_lang::CostlyLine;
pub use specc_prover::{Shortfall, Stage, Status, Verdict};
pub use specc_vm::{Int, Value};
pub use speedup::{Description, Lengths, Speedup};
pub use store::{Store, Summary};
pub use stream::Stream;
pub use verify::{Expected, Verification, verify};
