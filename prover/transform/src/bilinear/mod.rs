//! Products of blocks with fewer multiplications: how one is read, improved, written out, proved and bounded.

mod blocks;
mod entries;
mod level;
mod product;
mod program;
mod proof;
mod rank;
mod scheme;
mod steps;

pub use rank::BilinearRank;
