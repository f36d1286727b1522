//! What a command found, and the exit status that says so.

use std::io::ErrorKind;

use centroidal::{Error, Result};

pub const FAILED: u8 = 2;
pub const INTERRUPTED: u8 = 130;

#[derive(Clone, Copy, PartialEq)]
pub enum Answer {
    Yes = 0,
    No = 1,
    /// A limit ended the reading of a stream, whose results so far stand.
    Unfinished = 2,
    /// An outside solver said something untrue, and `--blame` asked to hear of that.
    Refuted = 3,
}

impl Answer {
    pub fn yes_if(is_yes: bool) -> Self {
        if is_yes { Self::Yes } else { Self::No }
    }

    /// A no stands even if nobody reads it. A yes passes the closed pipe on, which ends a stream.
    pub fn after(self, printed: Result<()>) -> Result<Self> {
        match printed {
            Err(error) if self == Self::Yes || !is_closed_pipe(&error) => Err(error),
            Ok(()) | Err(_) => Ok(self),
        }
    }
}

pub fn is_closed_pipe(error: &Error) -> bool {
    matches!(error, Error::Io { source, .. } if source.kind() == ErrorKind::BrokenPipe)
}
