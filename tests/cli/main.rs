//! Runs the `specc` command as a user would.

mod bench;
mod bilinear;
mod bystanders;
mod claims;
mod data;
mod examples;
mod exhaustive;
mod input;
mod invert;
mod jobs;
mod kept;
mod manual;
mod outlook;
mod proofs;
mod relations;
mod running;
mod rust;
mod shortest;
mod shortfall;
mod sources;
mod store;
mod stream;
mod tables;

use std::io::Write;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};

use serde_json::{Value as Json, json};
use tempfile::TempDir;

/// A folder to work in, with a store of its own and a copy of `fib.spec`.
struct Sandbox(TempDir);

#[derive(Debug)]
struct Said {
    exit: i32,
    out: String,
    err: String,
}

fn project(path: &str) -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join(path)
}

impl Sandbox {
    fn new() -> Sandbox {
        Sandbox(tempfile::tempdir().unwrap()).with_example("fib")
    }

    fn with(self, name: &str, contents: impl AsRef<[u8]>) -> Sandbox {
        self.write(name, contents);
        self
    }

    fn with_example(self, name: &str) -> Sandbox {
        self.with(&format!("{name}.spec"), std::fs::read(project(&format!("examples/{name}.spec"))).unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), contents).unwrap();
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// The line is split into words as a shell would split it.
    fn start(&self, line: &str) -> Child {
        let mut command = Command::new(env!("CARGO_BIN_EXE_specc"));
        command.args(shlex::split(line).unwrap()).current_dir(self.0.path()).env("SPECC_STORE", self.path("store"));
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
    }

    fn pipe(&self, input: &str, line: &str) -> Said {
        let mut child = self.start(line);
        let mut feed = child.stdin.take().unwrap();
        // A stream answers while it reads, and a command that fails may not read at all.
        let output = std::thread::scope(|scope| {
            scope.spawn(move || feed.write_all(input.as_bytes()));
            child.wait_with_output().unwrap()
        });
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Said { exit: output.status.code().unwrap(), out: text(output.stdout), err: text(output.stderr) }
    }

    fn specc(&self, line: &str) -> Said {
        self.pipe("", line)
    }

    /// The one JSON object of a command that ends with this exit code.
    #[track_caller]
    fn json(&self, exit: i32, line: &str) -> Json {
        let said = self.specc(&format!("{line} --json"));
        assert_eq!(said.exit, exit, "{line}: {said:?}");
        serde_json::from_str(&said.out).unwrap()
    }

    /// The first message of a command that is refused.
    #[track_caller]
    fn refusal(&self, line: &str) -> String {
        let report = self.json(2, line);
        assert_eq!(report["status"], "error");
        report["diagnostics"][0]["message"].as_str().unwrap().to_owned()
    }
}

fn number(json: &Json) -> u64 {
    json.as_u64().or_else(|| json.as_str()?.parse().ok()).unwrap()
}
