//! Background jobs. Each owns a copy of what it needs, and returns a typed result to the UI thread.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, TryRecvError};

use sinew_engine::formats::printable;

use super::authoring::background::Rigged;
use super::files::open::ReadResult;
use super::motions::MotionRead;
use super::{AssetKey, Opening};

/// Seconds between redraws of a progress bar. More often would take time from the work itself.
const PROGRESS_INTERVAL: f64 = 0.3;

/// Asks for another frame, from any thread.
pub type Waker = Arc<dyn Fn() + Send + Sync>;

/// A job's result.
pub enum Finished {
    Opened(Vec<ReadResult>, Opening),
    Reloaded(AssetKey, Vec<ReadResult>),
    MotionRead(MotionRead),
    Rigged(Box<Rigged>),
    /// A picture or a video was written, with these warnings.
    Exported(PathBuf, Vec<String>),
}

pub struct Job {
    pub name: String,
    /// Jobs with this set finish in the order that they started, so that files open in the order asked for.
    keeps_order: bool,
    /// From 0 to 1, if it is known.
    pub progress: Box<dyn Fn() -> Option<f32>>,
    cancelled: Arc<AtomicBool>,
    result: Receiver<anyhow::Result<Finished>>,
}

pub struct Jobs {
    running: Vec<Job>,
    waker: Waker,
}

impl Jobs {
    pub(super) fn new(waker: Waker) -> Self {
        Self { running: Vec::new(), waker }
    }

    pub fn running(&self) -> &[Job] {
        &self.running
    }

    /// Seconds until the progress bars need redrawing.
    pub(super) fn due_in(&self) -> Option<f64> {
        (!self.running.is_empty()).then_some(PROGRESS_INTERVAL)
    }

    /// Runs `work` on a thread of its own. It may watch the flag, to stop early when cancelled.
    pub fn start(
        &mut self,
        name: String,
        keeps_order: bool,
        progress: impl Fn() -> Option<f32> + 'static,
        work: impl FnOnce(&AtomicBool) -> anyhow::Result<Finished> + Send + 'static,
    ) {
        let (sender, result) = mpsc::channel();
        let (cancelled, waker) = (Arc::new(AtomicBool::new(false)), Arc::clone(&self.waker));
        self.running.push(Job {
            name: printable(&name),
            keeps_order,
            progress: Box::new(progress),
            cancelled: Arc::clone(&cancelled),
            result,
        });
        std::thread::spawn(move || {
            // Nobody is listening if the job was cancelled.
            let _ = sender.send(work(&cancelled));
            waker();
        });
    }

    pub(super) fn cancel(&mut self, index: usize) {
        if index < self.running.len() {
            self.running.remove(index).cancelled.store(true, Ordering::Relaxed);
        }
    }

    /// Cancels, and gives each job a moment to remove what it has half written.
    pub(super) fn stop(&mut self) {
        for job in self.running.drain(..) {
            job.cancelled.store(true, Ordering::Relaxed);
            let _ = job.result.recv_timeout(std::time::Duration::from_secs(2));
        }
    }

    pub(super) fn take_finished(&mut self) -> Option<anyhow::Result<Finished>> {
        let first_in_order = self.running.iter().position(|job| job.keeps_order);
        let mut due =
            self.running.iter().enumerate().filter(|&(index, job)| !job.keeps_order || Some(index) == first_in_order);
        let (index, finish) = due.find_map(|(index, job)| match job.result.try_recv() {
            Ok(finish) => Some((index, finish)),
            Err(TryRecvError::Empty) => None,
            Err(TryRecvError::Disconnected) => Some((index, Err(anyhow::anyhow!("the work stopped on a fault")))),
        })?;
        self.running.remove(index);
        Some(finish)
    }
}
