//! The library's errors as Python's.

use std::fmt::Display;

use centroidal::Error;
use pyo3::exceptions::PyOSError;
use pyo3::prelude::*;

pyo3::import_exception!(centroidal._errors, InputError);
pyo3::import_exception!(centroidal._errors, SolverError);
pyo3::import_exception!(centroidal._errors, Stopped);
pyo3::import_exception!(centroidal._errors, UsageError);

pub fn usage(argument: &str, cause: impl Display) -> PyErr {
    let cause = cause.to_string();
    let named = format!("`{argument}`");
    UsageError::new_err(if cause.contains(&named) { cause } else { format!("{named}: {cause}") })
}

pub fn raised(error: Error) -> PyErr {
    let message = error.to_string();
    match error {
        Error::Input { file, line, .. } => InputError::new_err((message, file, line)),
        Error::Io { file, source, .. } => match source.raw_os_error() {
            // The number picks the subclass, such as `FileNotFoundError`.
            Some(number) => {
                let cause = source.to_string().replace(&format!(" (os error {number})"), "");
                PyOSError::new_err((number, cause, file))
            }
            None => std::io::Error::new(source.kind(), message).into(),
        },
        Error::Solver(_) => SolverError::new_err(message),
        Error::Stopped(reason) => {
            Stopped::new_err((format!("stopped before there was a result: {reason}"), reason.name()))
        }
        _ => UsageError::new_err(message),
    }
}

pub trait Raise<T> {
    fn raise(self) -> PyResult<T>;

    /// Where the request makes no sense, this argument is why.
    fn blame(self, argument: &str) -> PyResult<T>;
}

impl<T> Raise<T> for centroidal::Result<T> {
    fn raise(self) -> PyResult<T> {
        self.map_err(raised)
    }

    fn blame(self, argument: &str) -> PyResult<T> {
        self.map_err(|error| match error {
            Error::Usage(cause) => usage(argument, cause),
            other => raised(other),
        })
    }
}
