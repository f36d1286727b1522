//! Running the command in a folder of its own.

use std::fs;
use std::path::PathBuf;
use std::process::{Command, Output, Stdio};

use centroidal::serde_json::{self, Value};
use tempfile::TempDir;

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_centroidal");

/// Far past what any test takes. It only keeps a hang from holding up the suite.
const DEADLINE_SECONDS: &str = "300";

pub struct Folder(TempDir);

#[derive(Debug)]
pub struct Ran {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl From<Output> for Ran {
    fn from(output: Output) -> Self {
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Self { status: output.status.code().unwrap_or(-1), out: text(&output.stdout), err: text(&output.stderr) }
    }
}

impl Ran {
    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap_or_else(|_| panic!("no JSON: {self:?}"))
    }

    #[track_caller]
    pub fn assert_refused(&self, cause: &str) {
        assert!(self.status == 2 && self.err.contains(cause), "expected {cause:?}: {self:?}");
    }
}

impl Folder {
    pub fn new() -> Self {
        let folder = Self(TempDir::new().unwrap());
        fs::create_dir(folder.path("tmp")).unwrap();
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        fs::write(self.path(name), content).unwrap();
        self
    }

    /// A new folder with copies of the fixtures in this one of theirs.
    pub fn with_fixtures(name: &str) -> Self {
        let folder = Self::new();
        for file in fs::read_dir(super::fixture(name)).unwrap().map(Result::unwrap) {
            fs::copy(file.path(), folder.path("").join(file.file_name())).unwrap();
        }
        folder
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// What the command has left in its temporary folder, and as drafts here.
    pub fn litter(&self) -> usize {
        let is_draft = |entry: &fs::DirEntry| entry.file_name().to_string_lossy().starts_with('.');
        fs::read_dir(self.path("tmp")).unwrap().count()
            + fs::read_dir(self.path("")).unwrap().flatten().filter(is_draft).count()
    }

    fn command(&self, program: &str) -> Command {
        // `timeout` kills all that the program has started, too.
        let mut command = Command::new("timeout");
        command.args(["--signal=KILL", DEADLINE_SECONDS, program]);
        let folders = [PathBuf::from(PROGRAM).with_file_name("")].into_iter();
        let path =
            std::env::join_paths(folders.chain(std::env::split_paths(&std::env::var_os("PATH").unwrap()))).unwrap();
        command.current_dir(self.path("")).env("TMPDIR", self.path("tmp")).env("PATH", path);
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    /// `centroidal` with these arguments, quoted as for a shell.
    pub fn centroidal(&self, arguments: &str) -> Command {
        let mut command = self.command(PROGRAM);
        command.args(shlex::split(arguments).unwrap());
        command
    }

    pub fn run(&self, arguments: &str) -> Ran {
        self.centroidal(arguments).output().unwrap().into()
    }

    #[track_caller]
    pub fn ok(&self, arguments: &str) -> Ran {
        let ran = self.run(arguments);
        assert_eq!(ran.status, 0, "{arguments}: {ran:?}");
        ran
    }

    #[track_caller]
    pub fn json(&self, arguments: &str) -> Value {
        self.ok(&format!("{arguments} --json")).json()
    }

    /// A line for bash, with `centroidal` on its path.
    pub fn shell(&self, line: &str) -> Ran {
        self.command("bash").args(["-o", "pipefail", "-c", line]).output().unwrap().into()
    }
}
