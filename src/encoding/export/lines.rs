//! Fast text output for sinks, which cannot fail themselves.

use std::cell::RefCell;
use std::io::{self, Write};

use crate::base::error::Result;

const CHUNK: usize = 1 << 16;

/// The first write that failed, for whoever drives the sink to ask about.
#[derive(Default)]
pub(super) struct Failure(RefCell<Option<io::Error>>);

impl Failure {
    pub fn check(&self) -> Result<()> {
        self.0.take().map_or(Ok(()), |error| Err(error.into()))
    }
}

pub(super) struct Lines<'a> {
    out: &'a mut dyn Write,
    failure: &'a Failure,
    buffer: Vec<u8>,
    line_start: usize,
}

impl<'a> Lines<'a> {
    pub fn new(out: &'a mut dyn Write, failure: &'a Failure) -> Self {
        Self { out, failure, buffer: Vec::with_capacity(2 * CHUNK), line_start: 0 }
    }

    #[inline]
    pub fn text(&mut self, text: &str) -> &mut Self {
        self.buffer.extend_from_slice(text.as_bytes());
        self
    }

    #[inline]
    pub fn number(&mut self, number: impl itoa::Integer) -> &mut Self {
        self.text(itoa::Buffer::new().format(number))
    }

    /// The length of the line so far.
    #[inline]
    pub fn column(&self) -> usize {
        self.buffer.len() - self.line_start
    }

    /// Spaces up to this column, and at least one.
    pub fn pad_to(&mut self, column: usize) -> &mut Self {
        self.buffer.resize((self.line_start + column).max(self.buffer.len() + 1), b' ');
        self
    }

    pub fn end(&mut self) -> &mut Self {
        self.buffer.push(b'\n');
        if self.buffer.len() >= CHUNK {
            self.flush();
        }
        self.line_start = self.buffer.len();
        self
    }

    pub fn comments(&mut self, mark: &str, comments: &[String]) {
        for comment in comments {
            self.text(mark).text(comment).end();
        }
    }

    fn flush(&mut self) {
        if let Err(error) = self.out.write_all(&self.buffer) {
            self.failure.0.borrow_mut().get_or_insert(error);
        }
        self.buffer.clear();
    }

    pub fn finish(mut self) -> Result<()> {
        self.flush();
        self.failure.check()
    }
}
