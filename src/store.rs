//! Keeps what algorithm A finds between runs.
//!
//! Each spec has a folder, named after its code and domain. In it, each pair has a file, and so has each search that
//! ran to its end. Files are written whole and carry a checksum, so processes need no locks and damage stays in one
//! file. Nothing here is trusted: a pair goes through the kernel again before it is used.

use std::io;
use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use specc_vm::bits::BitWriter;

use crate::output::{UNFINISHED, replace_file};
use crate::{Description, Function, Speedup, file};

const VERSION: &str = "v1";
const PAIR: &str = "pair";
const SEARCH: &str = "search";
const DIGEST_LENGTH: usize = 32;

#[derive(Clone, Debug)]
pub struct Store {
    root: PathBuf,
}

/// What the store holds for one spec.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Summary {
    pub key: String,
    /// What the spec was called when it was last searched.
    pub name: String,
    pub programs: usize,
    /// Of the best program.
    pub complexity: Option<String>,
    /// A search ran to its end.
    pub finished: bool,
    pub bytes: u64,
}

/// The folder of one spec.
pub(crate) struct Shelf<'a> {
    spec: &'a Function,
    folder: PathBuf,
}

/// A pair that has not been rechecked yet.
pub(crate) struct Stored {
    heading: PairHeading,
    certificate: Vec<u8>,
}

#[derive(Serialize, Deserialize)]
struct PairHeading {
    name: String,
    params: Vec<String>,
    /// A digest of the source that the description quotes.
    source: String,
    /// How many pairs the search had found before.
    rank: usize,
    description: Description,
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
        Store { root: folder.into() }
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
            let (pairs, searches) = (pairs_in(&folder), files(&folder, SEARCH));
            let search = searches.iter().find_map(|path| read::<SearchHeading>(path));
            Some(Summary {
                key: folder.file_name()?.to_string_lossy().into_owned(),
                finished: search.is_some(),
                name: pairs.first().map(|best| best.heading.name.clone()).or(search.map(|(search, _)| search.name))?,
                programs: pairs.len(),
                complexity: pairs.first().map(|best| best.heading.description.complexity.clone()),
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
            files(folder, PAIR)
                .into_iter()
                .chain(files(folder, SEARCH))
                .chain(unfinished)
                .try_for_each(std::fs::remove_file)?;
            if entries(folder).is_empty() {
                std::fs::remove_dir(folder)?;
            }
        }
        Ok(shelves.len())
    }

    pub(crate) fn shelf<'a>(&self, spec: &'a Function) -> Shelf<'a> {
        let mut code = BitWriter::new();
        spec.program.extract(&[spec.id], &[]).0.encode(&mut code);
        Shelf { spec, folder: self.root.join(VERSION).join(digest(&code.into_bytes())) }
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

    pub fn keep(&self, speedup: &Speedup, rank: usize) -> io::Result<()> {
        let (name, description) = (self.spec.name.clone(), speedup.description.clone());
        let heading = PairHeading { name, params: params(self.spec), source: source(self.spec), rank, description };
        self.write(&digest(speedup.certificate()), PAIR, &heading, speedup.certificate())
    }

    pub fn keep_finished<'s>(&self, search: &[u8], found: impl Iterator<Item = &'s Speedup>) -> io::Result<()> {
        let pairs = found.map(|speedup| digest(speedup.certificate())).collect();
        self.write(&digest(search), SEARCH, &SearchHeading { name: self.spec.name.clone(), pairs }, &[])
    }

    fn path(&self, name: &str, extension: &str) -> PathBuf {
        self.folder.join(name).with_extension(extension)
    }

    /// A file is a line with the digest of the rest, a line of JSON, and a body.
    fn write(&self, name: &str, extension: &str, heading: &impl Serialize, body: &[u8]) -> io::Result<()> {
        let rest = [&serde_json::to_vec(heading)?[..], b"\n", body].concat();
        std::fs::create_dir_all(&self.folder)?;
        replace_file(&self.path(name, extension), &[digest(&rest).as_bytes(), b"\n", &rest].concat())
    }
}

impl Stored {
    /// Whether its description quotes the source as it is now.
    pub fn is_current(&self, spec: &Function) -> bool {
        self.heading.name == spec.name && self.heading.source == source(spec)
    }

    pub fn recheck(self, spec: &Function) -> Option<Speedup> {
        let PairHeading { params: named, mut description, .. } = self.heading;
        if named != params(spec) {
            description.bound += &format!(", where the parameters are ({})", named.join(", "));
        }
        Speedup::check(spec, self.certificate, description).ok()
    }
}

fn params(spec: &Function) -> Vec<String> {
    spec.module.signature(&spec.name).into_iter().flat_map(|it| it.params).map(|(name, _)| name).collect()
}

fn source(spec: &Function) -> String {
    digest(spec.module.standalone(&[]).as_bytes())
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

fn pairs_in(folder: &Path) -> Vec<Stored> {
    let mut pairs: Vec<_> = files(folder, PAIR).iter().filter_map(|path| read_pair(path)).collect();
    pairs.sort_by_key(|pair| std::cmp::Reverse(pair.heading.rank));
    pairs
}

fn read_pair(path: &Path) -> Option<Stored> {
    read(path).map(|(heading, certificate)| Stored { heading, certificate })
}

fn read<Heading: DeserializeOwned>(path: &Path) -> Option<(Heading, Vec<u8>)> {
    let bytes = file::read(path).ok()?;
    let (checksum, rest) = bytes.split_at_checked(DIGEST_LENGTH + 1)?;
    let (heading, body) = rest.split_at(rest.iter().position(|&byte| byte == b'\n')? + 1);
    checksum.starts_with(digest(rest).as_bytes()).then_some((serde_json::from_slice(heading).ok()?, body.to_vec()))
}
