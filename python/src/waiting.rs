//! Long work goes to a thread, while the caller's own looks for Ctrl-C and reports progress.

use std::panic::resume_unwind;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::Duration;

use centroidal::{Decimal, Limits, Progress};
use pyo3::prelude::*;

const POLL_INTERVAL: Duration = Duration::from_millis(40);
/// That of a main thread, on which the library runs elsewhere.
const STACK_BYTES: usize = 8 << 20;

/// What the work has come to, and the exception that cut it short, if one did.
pub type Interruptible<T> = (T, Option<PyErr>);

/// The lower bound, and the upper if there is one.
type Bounds = (Decimal, Option<Decimal>);

/// The bounds as they were last reported.
#[derive(Default)]
pub struct Newest(Arc<Mutex<Option<Bounds>>>);

impl Newest {
    pub fn listener(&self) -> Progress {
        let newest = Arc::clone(&self.0);
        Arc::new(move |lower, upper| *newest.lock().unwrap_or_else(PoisonError::into_inner) = Some((lower, upper)))
    }

    pub fn get(&self) -> Option<Bounds> {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// For work whose result is worth nothing after Ctrl-C. It must heed `limits`.
pub fn wait_for<T: Send>(py: Python<'_>, limits: &Limits, work: impl FnOnce() -> PyResult<T> + Send) -> PyResult<T> {
    match watch(py, limits, work, || Ok(()))? {
        (_, Some(exception)) => Err(exception),
        (result, None) => Ok(result),
    }
}

/// Calls `look` many times a second. An exception from it or from a signal's handler cancels the work.
///
/// The thread has ended when this returns.
pub fn watch<T: Send>(
    py: Python<'_>,
    limits: &Limits,
    work: impl FnOnce() -> PyResult<T> + Send,
    mut look: impl FnMut() -> PyResult<()>,
) -> PyResult<Interruptible<T>> {
    thread::scope(|scope| {
        let (alive, mut ended) = mpsc::channel::<()>();
        let worker = thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, move || {
            let _alive = alive;
            work()
        })?;
        let mut exception = None;
        while exception.is_none() {
            let ended = &mut ended;
            if py.detach(move || ended.recv_timeout(POLL_INTERVAL)) != Err(RecvTimeoutError::Timeout) {
                break;
            }
            exception = py.check_signals().and_then(|()| look()).err();
        }
        if exception.is_some() {
            limits.cancel.store(true, Relaxed);
        }
        match (py.detach(|| worker.join()).unwrap_or_else(|panic| resume_unwind(panic)), exception) {
            (Err(_), Some(exception)) => Err(exception),
            (result, exception) => Ok((result?, exception)),
        }
    })
}
