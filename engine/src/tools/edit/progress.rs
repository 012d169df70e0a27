//! Progress and cancellation.

use std::cell::Cell;

use crate::model::error::Error;

/// Frames between reports.
const STRIDE: usize = 256;

/// Counts passes over frames, against an estimate of how many there will be.
pub(crate) struct Progress<'a> {
    /// Takes a fraction from 0 to 1, and returns whether to go on.
    report: &'a dyn Fn(f32) -> bool,
    done: Cell<usize>,
    expected: usize,
}

impl<'a> Progress<'a> {
    pub fn new(report: &'a dyn Fn(f32) -> bool, expected: usize) -> Self {
        Self { report, done: Cell::new(0), expected }
    }

    /// A progress that nobody watches.
    pub fn unwatched() -> Self {
        Self::new(&|_| true, 1)
    }

    pub fn advance(&self, frames: usize) -> Result<(), Error> {
        let before = self.done.replace(self.done.get() + frames);
        let is_due = before == 0 || before / STRIDE != self.done.get() / STRIDE;
        let fraction = (self.done.get() as f32 / self.expected.max(1) as f32).min(0.99);
        if is_due && !(self.report)(fraction) { Err(Error::Cancelled) } else { Ok(()) }
    }
}
