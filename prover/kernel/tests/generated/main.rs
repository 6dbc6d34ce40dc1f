//! Seeded tests that hold the kernel against the machine.

#[path = "../common/mod.rs"]
mod common;
mod equations;
mod model;
mod programs;
mod proofs;
