//! Times whole runs of the `specc` command.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use tempfile::TempDir;
use wait4::Wait4;

/// Each comparison goes on for this long, and for at least this many rounds.
const DURATION: Duration = Duration::from_secs(1);
const ROUNDS: usize = 9;

/// A folder to work in, with a store of its own.
pub struct Desk(TempDir);

#[derive(Clone, Copy)]
pub struct Cost {
    pub seconds: f64,
    /// The most that the process held at once.
    pub mebibytes: f64,
}

pub fn project(path: &str) -> String {
    shlex::try_quote(&Path::new(env!("CARGO_MANIFEST_DIR")).join(path).to_string_lossy()).unwrap().into_owned()
}

impl Desk {
    pub fn new() -> Desk {
        Desk(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// The line is split into words as a shell would split it.
    fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_specc"));
        command.args(shlex::split(line).unwrap()).current_dir(self.0.path()).env("SPECC_STORE", self.path("store"));
        command
    }

    pub fn json(&self, line: &str) -> serde_json::Value {
        let output = self.command(line).arg("--json").output().unwrap();
        assert!(output.status.success(), "{line}: {output:?}");
        serde_json::from_slice(&output.stdout).unwrap()
    }

    pub fn run(&self, line: &str) -> Cost {
        let mut command = self.command(line);
        let started = Instant::now();
        let usage = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap().wait4().unwrap();
        let seconds = started.elapsed().as_secs_f64();
        assert!(usage.status.success(), "{line}: {}", usage.status);
        Cost { seconds, mebibytes: usage.rusage.maxrss as f64 / f64::from(1 << 20) }
    }

    /// The median cost of each command. They take turns, so that a slow spell of the machine falls on all alike.
    pub fn compare<const N: usize>(&self, lines: [String; N]) -> [Cost; N] {
        let (started, mut rounds) = (Instant::now(), Vec::new());
        while rounds.len() < ROUNDS || started.elapsed() < DURATION {
            rounds.push(lines.each_ref().map(|line| self.run(line)));
        }
        std::array::from_fn(|index| Cost {
            seconds: median(rounds.iter().map(|round| round[index].seconds)),
            mebibytes: median(rounds.iter().map(|round| round[index].mebibytes)),
        })
    }
}

pub fn median(figures: impl IntoIterator<Item = f64>) -> f64 {
    let mut figures: Vec<f64> = figures.into_iter().collect();
    figures.sort_by(f64::total_cmp);
    figures[figures.len() / 2]
}
