//! Writes files whole or not at all.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// What an unfinished file's name starts with.
pub(crate) const UNFINISHED: &str = ".specc-";

/// Whatever happens, `path` holds either what it held before or all of `bytes`.
pub fn replace_file(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let existing = std::fs::metadata(path).ok();
    // A device or a pipe cannot be replaced, only written to.
    if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
        return std::fs::write(path, bytes);
    }
    let path = destination(path)?;
    let mut file = tempfile::Builder::new()
        .prefix(UNFINISHED)
        .make_in(path.parent().unwrap_or(&path), |path| std::fs::File::create_new(path))
        // The error names the unfinished file, which means nothing to the reader.
        .map_err(|error| io::Error::from(error.kind()))?;
    if let Some(metadata) = existing {
        if metadata.permissions().readonly() {
            return Err(io::ErrorKind::PermissionDenied.into());
        }
        file.as_file().set_permissions(metadata.permissions())?;
    }
    file.write_all(bytes)?;
    file.as_file().sync_data()?;
    file.persist(path).map(drop).map_err(|failure| failure.error)
}

/// The file that writing to `path` makes or replaces. Through a link, it is the one behind it that is meant.
pub fn destination(path: &Path) -> io::Result<PathBuf> {
    match path.canonicalize() {
        Err(missing) if missing.kind() == io::ErrorKind::NotFound => {
            let path = std::path::absolute(path)?;
            let (folder, name) = path.parent().zip(path.file_name()).ok_or(missing)?;
            let path = folder.canonicalize()?.join(name);
            // A circle of links is another error than a missing file, so this ends.
            path.read_link().map_or(Ok(path.clone()), |behind| destination(&path.with_file_name("").join(behind)))
        }
        found => found,
    }
}
