//! Running another program so that nothing of it outlives the run.

use std::ffi::OsString;
use std::io::{self, Read};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::Path;
use std::process::{Command, ExitStatus, Stdio};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use super::error::{Error, Result};
use super::memory;
use super::wording::quoted;

/// Output beyond this many bytes on one stream is a flood.
pub(crate) const OUTPUT_LIMIT: usize = 64 << 20;

const BETWEEN_MEASUREMENTS: Duration = Duration::from_millis(20);

pub(crate) struct Finished {
    pub status: ExitStatus,
    /// Whether it was told to end, by the caller or for flooding.
    pub was_stopped: bool,
    pub flooded: bool,
    pub stdout: String,
    pub stderr: String,
    pub wall: Duration,
    pub cpu: Duration,
    pub peak_bytes: u64,
}

/// The words of a command line, quoted as for a shell. There is at least one.
pub(crate) fn split_words(line: &str) -> Result<Vec<String>> {
    let words = shlex::split(line).filter(|words| !words.is_empty());
    words.ok_or_else(|| Error::usage(format!("the command {} is empty or has an open quote", quoted(line))))
}

/// The command, with each mark replaced by its path. A path never splits a word, and is not searched for marks.
pub(crate) fn filled(words: &[String], paths: &[(&str, &Path)]) -> Command {
    let fill = |word: &String| {
        let (mut done, mut rest) = (OsString::new(), word.as_str());
        while let Some((at, mark, path)) =
            paths.iter().filter_map(|&(mark, path)| Some((rest.find(mark)?, mark, path))).min()
        {
            done.extend([rest[..at].as_ref(), path.as_os_str()]);
            rest = &rest[at + mark.len()..];
        }
        done.push(rest);
        done
    };
    let mut command = Command::new(fill(&words[0]));
    command.args(words[1..].iter().map(fill));
    command
}

/// Runs `command` in a process group of its own, until it ends or `should_stop`, given its resident bytes, says so.
///
/// The group then gets SIGTERM, so that an optimiser can print its best, and SIGKILL after `grace`.
pub(crate) fn run(
    mut command: Command,
    grace: Duration,
    mut should_stop: impl FnMut(u64) -> bool,
) -> io::Result<Finished> {
    command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped()).process_group(0);
    let started = Instant::now();
    let mut child = command.spawn()?;
    let group = ProcessGroup(child.id() as libc::pid_t);
    let (stdout, stderr) = (Capture::start(child.stdout.take()), Capture::start(child.stderr.take()));
    let (mut told_to_stop, mut measured, mut resident) = (None::<Instant>, started, 0);
    let (status, usage) = loop {
        if let Some(end) = group.try_reap_leader()? {
            break end;
        }
        // Measuring takes time from the program, so a short run is left alone.
        if measured.elapsed() > BETWEEN_MEASUREMENTS {
            (measured, resident) = (Instant::now(), memory::resident_with_children(child.id()));
        }
        match told_to_stop {
            Some(when) if when.elapsed() > grace => group.signal(libc::SIGKILL),
            None if stdout.is_flooded() || stderr.is_flooded() || should_stop(resident) => {
                group.signal(libc::SIGTERM);
                told_to_stop = Some(Instant::now());
            }
            _ => {}
        }
        // Looking at about 2% of the time so far keeps short runs exactly timed and long ones undisturbed.
        thread::sleep((started.elapsed() / 50).clamp(Duration::from_micros(50), Duration::from_millis(10)));
    };
    let wall = started.elapsed();
    drop(group);
    let duration = |time: libc::timeval| Duration::new(time.tv_sec as u64, time.tv_usec as u32 * 1000);
    Ok(Finished {
        status,
        was_stopped: told_to_stop.is_some(),
        flooded: stdout.is_flooded() || stderr.is_flooded(),
        stdout: stdout.finish(),
        stderr: stderr.finish(),
        wall,
        cpu: duration(usage.ru_utime) + duration(usage.ru_stime),
        peak_bytes: usage.ru_maxrss as u64 * if cfg!(target_os = "macos") { 1 } else { 1024 },
    })
}

/// A process group that we started, killed when dropped.
struct ProcessGroup(libc::pid_t);

impl ProcessGroup {
    fn signal(&self, signal: libc::c_int) {
        // SAFETY: the call takes no pointers, and the id is that of our own child.
        unsafe { libc::killpg(self.0, signal) };
    }

    /// `wait4`, because the standard library does not report what a child used.
    fn try_reap_leader(&self) -> io::Result<Option<(ExitStatus, libc::rusage)>> {
        let mut status = 0;
        // SAFETY: `rusage` is plain integers, and both pointers are valid for the call.
        let (reaped, usage) = unsafe {
            let mut usage: libc::rusage = std::mem::zeroed();
            (libc::wait4(self.0, &mut status, libc::WNOHANG, &mut usage), usage)
        };
        match reaped {
            0 => Ok(None),
            -1 => Err(io::Error::last_os_error()),
            _ => Ok(Some((ExitStatus::from_raw(status), usage))),
        }
    }
}

impl Drop for ProcessGroup {
    fn drop(&mut self) {
        self.signal(libc::SIGKILL);
    }
}

/// One output stream, drained by a thread so that the program never blocks on it.
struct Capture {
    bytes: Arc<Mutex<Vec<u8>>>,
    reader: JoinHandle<()>,
}

impl Capture {
    fn start(pipe: Option<impl Read + Send + 'static>) -> Self {
        let bytes = Arc::new(Mutex::new(Vec::new()));
        let shared = Arc::clone(&bytes);
        let reader = thread::spawn(move || {
            let Some(mut pipe) = pipe.map(|pipe| pipe.take(OUTPUT_LIMIT as u64 + 1)) else { return };
            let mut chunk = vec![0; 1 << 16];
            while let (Ok(count @ 1..), Ok(mut bytes)) = (pipe.read(&mut chunk), shared.lock()) {
                bytes.extend_from_slice(&chunk[..count]);
            }
        });
        Self { bytes, reader }
    }

    fn is_flooded(&self) -> bool {
        self.bytes.lock().is_ok_and(|bytes| bytes.len() > OUTPUT_LIMIT)
    }

    fn finish(self) -> String {
        // A descendant that left the group may hold the pipe open for ever.
        let deadline = Instant::now() + Duration::from_millis(200);
        while !self.reader.is_finished() && Instant::now() < deadline {
            thread::sleep(Duration::from_micros(100));
        }
        self.bytes.lock().map(|bytes| String::from_utf8_lossy(&bytes).into_owned()).unwrap_or_default()
    }
}
