//! Work that cannot look at a clock, such as reading a pipe or building a graph, goes to another thread.
//!
//! This one waits for it and heeds the limits. Work that a limit overtakes is left to end with the program.

use std::io::{self, Cursor, Read};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use centroidal::{Deadline, Error, Result, StopReason};

const POLL_INTERVAL: Duration = Duration::from_millis(10);
/// A graph is worth a short wait past the time limit, since there is no result without one.
const GRACE: Duration = Duration::from_millis(300);
const CHUNK_BYTES: usize = 1 << 16;

/// An iterator that works only when asked, so that its time and memory count for the item that they serve.
pub struct Background<T> {
    requests: Sender<()>,
    items: Receiver<T>,
    thread: Option<JoinHandle<()>>,
}

impl<T: Send + 'static> Background<T> {
    pub fn start<I: Iterator<Item = T>>(make: impl FnOnce() -> I + Send + 'static) -> Result<Self> {
        let (requests, asked) = mpsc::channel();
        let (sender, items) = mpsc::channel();
        let work = move || asked.into_iter().zip(make()).for_each(|((), item)| _ = sender.send(item));
        Ok(Self { requests, items, thread: Some(thread::Builder::new().stack_size(8 << 20).spawn(work)?) })
    }

    pub fn next(&mut self, deadline: &Deadline) -> Result<Option<T>, StopReason> {
        _ = self.requests.send(());
        loop {
            match (self.items.recv_timeout(POLL_INTERVAL), deadline.check()) {
                (Ok(item), _) => return Ok(Some(item)),
                (Err(RecvTimeoutError::Disconnected), _) => {
                    if let Some(Err(panic)) = self.thread.take().map(JoinHandle::join) {
                        std::panic::resume_unwind(panic);
                    }
                    return Ok(None);
                }
                (Err(_), Err(reason)) if reason != StopReason::TimeLimit || deadline.is_overdue(GRACE) => {
                    return Err(reason);
                }
                (Err(_), _) => {}
            }
        }
    }
}

pub fn wait_for<T: Send + 'static>(
    deadline: &Deadline,
    work: impl FnOnce() -> Result<T> + Send + 'static,
) -> Result<T> {
    Background::start(|| std::iter::once_with(work))?.next(deadline)?.expect("the work has one outcome")
}

/// A reader that fails with the reason, where another would wait past a limit.
pub struct DeadlineReader {
    chunks: Background<io::Result<Vec<u8>>>,
    chunk: Cursor<Vec<u8>>,
    deadline: Deadline,
}

impl DeadlineReader {
    pub fn new(mut reader: impl Read + Send + 'static, deadline: Deadline) -> Result<Self> {
        let next_chunk = move || {
            let mut chunk = vec![0; CHUNK_BYTES];
            let length = reader.read(&mut chunk)?;
            chunk.truncate(length);
            Ok(chunk)
        };
        Ok(Self {
            chunks: Background::start(|| std::iter::repeat_with(next_chunk))?,
            chunk: Cursor::default(),
            deadline,
        })
    }
}

impl Read for DeadlineReader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.chunk.position() == self.chunk.get_ref().len() as u64 {
            let chunk = self.chunks.next(&self.deadline).map_err(|reason| io::Error::other(Error::from(reason)))?;
            self.chunk = Cursor::new(chunk.transpose()?.unwrap_or_default());
        }
        self.chunk.read(buffer)
    }
}
