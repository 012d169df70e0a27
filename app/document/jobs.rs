//! Work that is done off the UI thread.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, TryRecvError};

use sinew_engine::formats::printable;

use super::Workbench;

/// Asks for another frame, from any thread.
pub type Waker = Arc<dyn Fn() + Send + Sync>;

/// What a job does with its result, back on the UI thread.
pub type Finish = Box<dyn FnOnce(&mut Workbench) -> anyhow::Result<()> + Send>;

pub struct Job {
    pub name: String,
    /// Whether it must finish after the earlier jobs that say so too, as files must open in the order asked for.
    keeps_order: bool,
    /// From 0 to 1, if it can be told.
    pub progress: Box<dyn Fn() -> Option<f32>>,
    cancelled: Arc<AtomicBool>,
    result: Receiver<Finish>,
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

    /// Runs `work` on a thread of its own. It may watch the flag, to stop early when cancelled.
    pub fn start(
        &mut self,
        name: String,
        keeps_order: bool,
        progress: impl Fn() -> Option<f32> + 'static,
        work: impl FnOnce(&AtomicBool) -> Finish + Send + 'static,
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

    pub(super) fn take_finished(&mut self) -> Option<Finish> {
        let first_in_order = self.running.iter().position(|job| job.keeps_order);
        let mut due =
            self.running.iter().enumerate().filter(|&(index, job)| !job.keeps_order || Some(index) == first_in_order);
        let (index, finish) = due.find_map(|(index, job)| match job.result.try_recv() {
            Ok(finish) => Some((index, finish)),
            Err(TryRecvError::Empty) => None,
            Err(TryRecvError::Disconnected) => {
                Some((index, Box::new(|_: &mut Workbench| anyhow::bail!("the work stopped on a fault"))))
            }
        })?;
        self.running.remove(index);
        Some(finish)
    }
}
