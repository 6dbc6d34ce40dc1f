//! The files that commands write.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use specc::{Error, Result};

/// It may be a file that the shell has opened to append to, so it is never replaced.
pub fn is_standard_output(path: &Path) -> bool {
    ["-", "/dev/stdout"].iter().any(|name| path == Path::new(name))
}

pub fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    let written = if is_standard_output(path) { print(bytes) } else { specc::replace_file(path, bytes) };
    written.map_err(|reason| Error::io("write", path, reason))
}

/// A reader that has seen enough and left is no failure.
pub fn print(bytes: &[u8]) -> io::Result<()> {
    let mut out = io::stdout().lock();
    match out.write_all(bytes).and_then(|()| out.flush()) {
        Err(reason) if reason.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        written => written,
    }
}

/// To be asked before the work starts, so that none is wasted either.
pub fn refuse_overwriting(inputs: &[PathBuf], outputs: &[&PathBuf]) -> Result<()> {
    let identity = |path: &Path| if is_standard_output(path) { Ok("-".into()) } else { specc::destination(path) };
    for (index, output) in outputs.iter().enumerate() {
        let target = identity(output).map_err(|reason| match reason.kind() {
            io::ErrorKind::NotFound => Error::io("write", output, "its folder does not exist"),
            _ => Error::io("write", output, reason),
        })?;
        if inputs.iter().any(|input| identity(input).is_ok_and(|it| it == target)) {
            return Err(Error::io("write", output, "it is an input of this command"));
        } else if target.is_dir() || output.to_string_lossy().ends_with(std::path::is_separator) {
            return Err(Error::io("write", output, "it is a folder"));
        } else if outputs[..index].iter().any(|earlier| identity(earlier).is_ok_and(|it| it == target))
            && target != Path::new("/dev/null")
        {
            return Err(Error::io("write", output, "it is named for two outputs"));
        }
    }
    Ok(())
}
