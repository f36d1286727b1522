//! A file that is being written, and gets its name when it is whole.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use tempfile::{Builder, NamedTempFile};

const HIDDEN: &str = ".centroidal-";

pub(crate) struct Draft {
    target: PathBuf,
    body: Body,
}

enum Body {
    /// It has no name yet, so not even a kill leaves it behind.
    Unnamed(File),
    /// For a system or a file system that has no such files.
    Hidden(NamedTempFile),
}

impl Draft {
    /// It is made as any file is, so that the umask decides who may read it.
    pub fn for_target(target: PathBuf) -> io::Result<Self> {
        let folder = folder_of(&target);
        let body = match unnamed::create_in(folder) {
            Ok(file) => Body::Unnamed(file),
            Err(_) => Body::Hidden(Builder::new().prefix(HIDDEN).make_in(folder, |path| File::create_new(path))?),
        };
        Ok(Self { target, body })
    }

    pub fn file(&self) -> &File {
        match &self.body {
            Body::Unnamed(file) => file,
            Body::Hidden(file) => file.as_file(),
        }
    }

    pub fn publish(self) -> io::Result<()> {
        let hidden = match self.body {
            Body::Hidden(file) => file.into_temp_path(),
            Body::Unnamed(file) => match unnamed::link(&file, &self.target) {
                // A link cannot replace a file, but a rename can.
                Err(error) if error.kind() == io::ErrorKind::AlreadyExists => Builder::new()
                    .prefix(HIDDEN)
                    .make_in(folder_of(&self.target), |path| unnamed::link(&file, path))?
                    .into_temp_path(),
                outcome => return outcome,
            },
        };
        hidden.persist(&self.target).map_err(|failure| failure.error)
    }
}

fn folder_of(target: &Path) -> &Path {
    target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

#[cfg(target_os = "linux")]
mod unnamed {
    use std::os::fd::AsRawFd;

    use rustix::fs::{AtFlags, CWD, Mode, OFlags, linkat, open};

    use super::{File, Path, io};

    pub fn create_in(folder: &Path) -> io::Result<File> {
        let file = File::from(open(folder, OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC, Mode::from(0o666))?);
        // Without /proc it could never be given a name.
        std::fs::metadata(path_of(&file))?;
        Ok(file)
    }

    pub fn link(file: &File, name: &Path) -> io::Result<()> {
        Ok(linkat(CWD, path_of(file), CWD, name, AtFlags::SYMLINK_FOLLOW)?)
    }

    fn path_of(file: &File) -> String {
        format!("/proc/self/fd/{}", file.as_raw_fd())
    }
}

#[cfg(not(target_os = "linux"))]
mod unnamed {
    use super::{File, Path, io};

    pub fn create_in(_: &Path) -> io::Result<File> {
        Err(io::ErrorKind::Unsupported.into())
    }

    pub fn link(_: &File, _: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}
