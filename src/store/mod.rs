//! Keeps what algorithm A finds between runs.
//!
//! Each spec has a folder, named after its code and domain. In it, each pair has a file, and so has each search that
//! ran to its end, each dead end of one that did not, and the position of the exhaustive lane. Files are written whole
//! and carry a checksum, so processes need no locks and damage stays in one file. Nothing here is trusted: a pair goes
//! through the kernel again before it is used.

mod forecast;

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use specc_prover::exhaustive::Position;
use specc_vm::bits::BitWriter;

use crate::output::{UNFINISHED, replace_file};
use crate::speedup::Unmatched;
use crate::{Description, Function, Speedup, file};
use forecast::{Forecast, NOTE};

const VERSION: &str = "v1";
const PAIR: &str = "pair";
const SEARCH: &str = "search";
const DEAD_END: &str = "tried";
const POSITION: &str = "position";
const DIGEST_LENGTH: usize = 32;

#[derive(Clone, Debug)]
pub struct Store {
    root: PathBuf,
    /// The file that says which folder the user's file led to last time.
    note: Option<PathBuf>,
    forecast: Option<Arc<Forecast>>,
}

/// What the store holds for one spec.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Summary {
    pub key: String,
    /// What the spec was called when it was last searched.
    pub name: String,
    pub programs: usize,
    /// Of the best program whose certificate the kernel accepts.
    pub complexity: Option<String>,
    /// A search ran to its end.
    pub finished: bool,
    /// The length of the proofs that the exhaustive lane has got to.
    pub enumerated_bits: Option<u32>,
    pub bytes: u64,
}

/// The folder of one spec.
pub(crate) struct Shelf<'a> {
    spec: &'a Function,
    folder: PathBuf,
    note: Option<PathBuf>,
}

/// A pair that has not been rechecked yet.
pub(crate) struct Stored {
    heading: PairHeading,
    certificate: Vec<u8>,
}

#[derive(Serialize, Deserialize)]
struct PairHeading {
    name: String,
    #[serde(default)]
    origin: Origin,
    /// It is greater for a better pair of the same origin.
    rank: u64,
    description: Description,
}

/// Where a pair comes from. Those of a later origin are tried first.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Origin {
    Exhaustive,
    #[default]
    Guided,
    Incremental,
}

#[derive(Serialize, Deserialize)]
struct DeadEndHeading {
    name: String,
    /// A digest of the identity of its search.
    search: String,
}

#[derive(Serialize, Deserialize)]
struct PositionHeading {
    name: String,
    /// A digest of the order that it is a position in.
    order: String,
    position: (u32, bool, Vec<u64>, Option<u64>),
    /// Digests of the certificates that were found on the way there.
    pairs: Vec<String>,
}

/// What every heading has.
#[derive(Deserialize)]
struct Named {
    name: String,
}

#[derive(Serialize, Deserialize)]
struct SearchHeading {
    name: String,
    /// Digests of the certificates that it found, the best last.
    pairs: Vec<String>,
}

impl Store {
    /// The folder is made when there is something to keep in it.
    pub fn at(folder: impl Into<PathBuf>) -> Store {
        Store { root: folder.into(), note: None, forecast: None }
    }

    /// In the folder that `SPECC_STORE` names, or else in the user's cache folder.
    pub fn usual() -> Option<Store> {
        let chosen = std::env::var_os("SPECC_STORE").filter(|folder| !folder.is_empty()).map(PathBuf::from);
        chosen.or_else(|| Some(dirs::cache_dir()?.join("specc"))).map(Store::at)
    }

    pub fn folder(&self) -> &Path {
        &self.root
    }

    pub fn list(&self) -> Vec<Summary> {
        let summaries = self.shelves().into_iter().filter_map(|folder| {
            let (pairs, named) = (pairs_in(&folder), |path: &PathBuf| Some(read::<Named>(path)?.0.name));
            let name = pairs.first().map(|best| best.heading.name.clone());
            let name = name.or_else(|| own_files(&folder).iter().find_map(named))?;
            let check = |pair: &Stored| Unmatched::check(pair.certificate.clone(), |_, _| true).ok()?;
            Some(Summary {
                key: folder.file_name()?.to_string_lossy().into_owned(),
                finished: files(&folder, SEARCH).iter().any(|path| named(path).is_some()),
                name: name.escape_debug().to_string(),
                programs: pairs.len(),
                complexity: pairs.iter().find_map(check).map(|best| best.growth().to_string()),
                enumerated_bits: positions_in(&folder).map(|(_, heading)| heading.position.0).max(),
                bytes: entries(&folder).iter().filter_map(|path| Some(path.metadata().ok()?.len())).sum(),
            })
        });
        let mut summaries: Vec<_> = summaries.collect();
        summaries.sort_by(|a, b| a.name.cmp(&b.name));
        summaries
    }

    /// Removes the store's own files and nothing else. Tells for how many specs it held any.
    pub fn clear(&self) -> io::Result<usize> {
        let shelves = self.shelves();
        for folder in &shelves {
            let is_unfinished =
                |path: &PathBuf| path.file_name().is_some_and(|it| it.to_string_lossy().starts_with(UNFINISHED));
            let unfinished = entries(folder).into_iter().filter(is_unfinished);
            own_files(folder).into_iter().chain(unfinished).try_for_each(std::fs::remove_file)?;
            if entries(folder).is_empty() {
                std::fs::remove_dir(folder)?;
            }
        }
        files(&self.root.join(VERSION), NOTE).into_iter().try_for_each(std::fs::remove_file)?;
        Ok(shelves.len())
    }

    pub(crate) fn shelf<'a>(&self, spec: &'a Function) -> Shelf<'a> {
        let mut code = BitWriter::new();
        spec.program.extract(&[spec.id], &[]).0.encode(&mut code);
        Shelf { spec, note: self.note.clone(), folder: self.root.join(VERSION).join(digest(&code.into_bytes())) }
    }

    fn shelves(&self) -> Vec<PathBuf> {
        entries(&self.root.join(VERSION)).into_iter().filter(|path| path.is_dir() && is_named_by_digest(path)).collect()
    }
}

impl Shelf<'_> {
    /// The best first, as far as that is known.
    pub fn pairs(&self) -> Vec<Stored> {
        pairs_in(&self.folder)
    }

    /// All that the search of this identity found, the best last, if it ran to its end and nothing is missing.
    pub fn finished(&self, search: &[u8]) -> Option<Vec<Stored>> {
        let (SearchHeading { pairs, .. }, _) = read(&self.path(&digest(search), SEARCH))?;
        pairs.iter().map(|name| read_pair(&self.path(name, PAIR))).collect()
    }

    pub fn keep(&self, speedup: &Speedup, origin: Origin, rank: u64) -> io::Result<()> {
        let (name, description) = (self.spec.name.clone(), speedup.description.clone());
        let heading = PairHeading { name, origin, rank, description };
        self.write(&digest(speedup.certificate()), PAIR, &heading, speedup.certificate())
    }

    pub fn keep_finished<'s>(&self, search: &[u8], found: impl Iterator<Item = &'s Speedup>) -> io::Result<()> {
        let pairs = found.map(|speedup| digest(speedup.certificate())).collect();
        self.write(&digest(search), SEARCH, &SearchHeading { name: self.spec.name.clone(), pairs }, &[])?;
        let is_its_own =
            |path: &PathBuf| read::<DeadEndHeading>(path).is_none_or(|(it, _)| it.search == digest(search));
        files(&self.folder, DEAD_END).into_iter().filter(is_its_own).for_each(discard);
        Ok(())
    }

    pub fn is_dead_end(&self, search: &[u8], attempt: &[u8]) -> bool {
        read::<DeadEndHeading>(&self.path(&digest(&[search, attempt].concat()), DEAD_END)).is_some()
    }

    pub fn keep_dead_end(&self, search: &[u8], attempt: &[u8]) -> io::Result<()> {
        let heading = DeadEndHeading { name: self.spec.name.clone(), search: digest(search) };
        self.write(&digest(&[search, attempt].concat()), DEAD_END, &heading, &[])
    }

    /// The furthest that the exhaustive lane has got in this order of proofs, with nothing missing of what it found.
    pub fn position(&self, order: &[u8]) -> Option<Position> {
        let positions = positions_in(&self.folder).filter(|(_, it)| it.order == digest(order) && self.has_pairs_of(it));
        let (bits, is_literal, path, record) = positions.map(|(_, heading)| heading.position).max()?;
        Some(Position { bits, is_literal, path, record })
    }

    /// Each position has a file of its own, so a process that lags never replaces that of one that leads.
    pub fn keep_position(&self, order: &[u8], position: &Position) -> io::Result<()> {
        let found = self.pairs().into_iter().filter(|pair| pair.origin() == Origin::Exhaustive);
        let heading = PositionHeading {
            name: self.spec.name.clone(),
            order: digest(order),
            position: (position.bits, position.is_literal, position.path.clone(), position.record),
            pairs: found.map(|pair| digest(&pair.certificate)).collect(),
        };
        self.write(&digest(&serde_json::to_vec(&heading)?), POSITION, &heading, &[])?;
        let is_behind = |other: &PositionHeading| other.position < heading.position || !self.has_pairs_of(other);
        let outdated = positions_in(&self.folder).filter(|(_, other)| other.order == heading.order && is_behind(other));
        outdated.for_each(|(path, _)| discard(path));
        Ok(())
    }

    fn has_pairs_of(&self, heading: &PositionHeading) -> bool {
        heading.pairs.iter().all(|name| read_pair(&self.path(name, PAIR)).is_some())
    }

    fn path(&self, name: &str, extension: &str) -> PathBuf {
        self.folder.join(name).with_extension(extension)
    }

    fn write(&self, name: &str, extension: &str, heading: &impl Serialize, body: &[u8]) -> io::Result<()> {
        std::fs::create_dir_all(&self.folder)?;
        write(&self.path(name, extension), heading, body)
    }
}

impl Stored {
    pub fn origin(&self) -> Origin {
        self.heading.origin
    }

    pub fn recheck(self, spec: &Function) -> Option<Speedup> {
        Speedup::check(spec, self.certificate, self.heading.description).ok()
    }
}

fn digest(bytes: &[u8]) -> String {
    Sha256::digest(bytes).iter().take(DIGEST_LENGTH / 2).map(|byte| format!("{byte:02x}")).collect()
}

fn is_named_by_digest(path: &Path) -> bool {
    let stem = path.file_stem().and_then(|stem| stem.to_str()).unwrap_or_default();
    stem.len() == DIGEST_LENGTH && stem.bytes().all(|byte| byte.is_ascii_hexdigit())
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<_> =
        std::fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path()).collect();
    paths.sort();
    paths
}

fn files(folder: &Path, extension: &str) -> Vec<PathBuf> {
    let is_wanted = |path: &PathBuf| is_named_by_digest(path) && path.extension().is_some_and(|it| it == extension);
    entries(folder).into_iter().filter(is_wanted).collect()
}

fn own_files(folder: &Path) -> Vec<PathBuf> {
    [PAIR, SEARCH, DEAD_END, POSITION].map(|extension| files(folder, extension)).concat()
}

/// Another process may have been first, and a file that stays does no harm.
fn discard(path: PathBuf) {
    let _ = std::fs::remove_file(path);
}

fn positions_in(folder: &Path) -> impl Iterator<Item = (PathBuf, PositionHeading)> {
    files(folder, POSITION).into_iter().filter_map(|path| read(&path).map(|(heading, _)| (path, heading)))
}

fn pairs_in(folder: &Path) -> Vec<Stored> {
    let mut pairs: Vec<_> = files(folder, PAIR).iter().filter_map(|path| read_pair(path)).collect();
    pairs.sort_by_key(|pair| std::cmp::Reverse((pair.heading.origin, pair.heading.rank)));
    pairs
}

fn read_pair(path: &Path) -> Option<Stored> {
    read(path).map(|(heading, certificate)| Stored { heading, certificate })
}

/// A file is a line with the digest of the rest, a line of JSON, and a body.
fn write(path: &Path, heading: &impl Serialize, body: &[u8]) -> io::Result<()> {
    let rest = [&serde_json::to_vec(heading)?[..], b"\n", body].concat();
    replace_file(path, &[digest(&rest).as_bytes(), b"\n", &rest].concat())
}

fn read<Heading: DeserializeOwned>(path: &Path) -> Option<(Heading, Vec<u8>)> {
    let bytes = file::read(path).ok()?;
    let (checksum, rest) = bytes.split_at_checked(DIGEST_LENGTH + 1)?;
    let (heading, body) = rest.split_at(rest.iter().position(|&byte| byte == b'\n')? + 1);
    checksum.starts_with(digest(rest).as_bytes()).then_some((serde_json::from_slice(heading).ok()?, body.to_vec()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dead_ends_belong_to_one_search_and_go_when_it_ends() {
        let (folder, spec) =
            (tempfile::tempdir().unwrap(), crate::File::parse("test", "spec f() -> Int { 1 }").unwrap());
        let spec = spec.function(None).unwrap();
        let shelf = Store::at(folder.path()).shelf(&spec);
        let known = || {
            [(b"one", b"a"), (b"one", b"b"), (b"two", b"a")].map(|(search, attempt)| shelf.is_dead_end(search, attempt))
        };
        shelf.keep_dead_end(b"one", b"a").unwrap();
        assert_eq!(known(), [true, false, false]);
        shelf.keep_dead_end(b"two", b"a").unwrap();
        shelf.keep_finished(b"one", std::iter::empty()).unwrap();
        assert_eq!(known(), [false, false, true]);
    }
}
