//! Files that appear whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use flate2::{Compression, write::GzEncoder};

use super::error::{Error, Result};

/// Runs `write`, and gives the file its name only if that succeeds.
///
/// A name ending in `.gz` is gzipped. A device or a pipe is written directly, and a symbolic link is followed.
pub fn write_file<T>(path: &Path, write: impl FnOnce(&mut dyn Write) -> Result<T>) -> Result<T> {
    write_whole(path, write).map_err(|error| match error {
        Error::Io { file, source } if file == "output" => Error::io(path.display(), source),
        other => other,
    })
}

/// A folder that is removed, with all in it, when dropped.
pub(crate) fn temporary_folder() -> Result<tempfile::TempDir> {
    tempfile::Builder::new().prefix("centroidal-").tempdir().map_err(|error| Error::io("a temporary folder", error))
}

fn write_whole<T>(path: &Path, write: impl FnOnce(&mut dyn Write) -> Result<T>) -> Result<T> {
    let gzip = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz"));
    let existing = fs::metadata(path).ok();
    // `/dev/stdout` may lead to a regular file, which its owner still holds open.
    let is_descriptor = ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc"].iter().any(|root| path.starts_with(root));
    if is_descriptor || existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
        return stream(&File::options().append(true).open(path)?, gzip, write);
    }
    let target = follow_links(path);
    let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    // Made as any file is, so that the umask decides who may read it.
    let draft = tempfile::Builder::new().prefix(".centroidal-").make_in(folder, |path| File::create_new(path))?;
    if let Some(metadata) = existing {
        draft.as_file().set_permissions(metadata.permissions())?;
    }
    let result = stream(draft.as_file(), gzip, write)?;
    draft.persist(target).map_err(|failure| failure.error)?;
    Ok(result)
}

fn follow_links(path: &Path) -> PathBuf {
    const MOST_LINKS: usize = 40;
    let step = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    std::iter::successors(Some(path.to_owned()), step).take(MOST_LINKS).last().unwrap_or_default()
}

fn stream<T>(file: &File, gzip: bool, write: impl FnOnce(&mut dyn Write) -> Result<T>) -> Result<T> {
    fn buffered<W: Write, T>(sink: W, write: impl FnOnce(&mut dyn Write) -> Result<T>) -> Result<(T, W)> {
        let mut buffer = BufWriter::with_capacity(1 << 16, sink);
        let result = write(&mut buffer)?;
        Ok((result, buffer.into_inner().map_err(io::IntoInnerError::into_error)?))
    }
    if !gzip {
        return Ok(buffered(file, write)?.0);
    }
    let (result, encoder) = buffered(GzEncoder::new(file, Compression::fast()), write)?;
    encoder.finish()?;
    Ok(result)
}
