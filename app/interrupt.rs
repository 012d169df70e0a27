//! Defers Ctrl-C while a file is being written, since a process that it ends removes no temporary file.

use std::io::Write;
use std::path::Path;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

use crate::paths::shown;

struct Signals {
    /// The window may be exporting several files.
    writers: Mutex<usize>,
    end_at_once: Arc<AtomicBool>,
    /// The number of the signal that is being deferred, or 0.
    held: Arc<AtomicUsize>,
}

static SIGNALS: LazyLock<Signals> = LazyLock::new(|| {
    let signals = Signals { writers: Mutex::new(0), end_at_once: Arc::new(true.into()), held: Arc::default() };
    // SIGHUP is left alone, or `nohup` would stop working. Where a handler is refused, so is the signal.
    for signal in [SIGINT, SIGTERM] {
        let _ = flag::register_conditional_default(signal, Arc::clone(&signals.end_at_once))
            .and_then(|_| flag::register_usize(signal, Arc::clone(&signals.held), signal as usize));
    }
    // With any handler, a write past the file size limit fails, and does not end the process.
    #[cfg(unix)]
    let _ = flag::register(signal_hook::consts::SIGXFSZ, Arc::<AtomicBool>::default());
    signals
});

/// Runs `write`, which writes `path`. If a signal comes meanwhile, it ends the process afterwards.
pub fn after<T, E>(path: &Path, write: impl FnOnce() -> Result<T, E>) -> Result<T, E> {
    let _writer = Writer::begin();
    let result = write();
    if check().is_err() {
        let outcome = if result.is_ok() { "had been written" } else { "was not written" };
        let _ = writeln!(std::io::stderr(), "error: interrupted; {} {outcome}", shown(path));
    }
    result
}

/// Fails once a signal is being deferred. A long write should ask often.
pub fn check() -> anyhow::Result<()> {
    anyhow::ensure!(SIGNALS.held.load(SeqCst) == 0, "interrupted");
    Ok(())
}

struct Writer;

impl Writer {
    fn begin() -> Self {
        let mut writers = SIGNALS.writers.lock().unwrap_or_else(PoisonError::into_inner);
        *writers += 1;
        SIGNALS.end_at_once.store(false, SeqCst);
        Self
    }
}

impl Drop for Writer {
    fn drop(&mut self) {
        let mut writers = SIGNALS.writers.lock().unwrap_or_else(PoisonError::into_inner);
        *writers -= 1;
        if *writers == 0 {
            SIGNALS.end_at_once.store(true, SeqCst);
            // Ending by the signal, and not by an exit code, is what stops a shell's loop too.
            if let signal @ 1.. = SIGNALS.held.load(SeqCst) {
                let _ = signal_hook::low_level::emulate_default_handler(signal as i32);
            }
        }
    }
}
