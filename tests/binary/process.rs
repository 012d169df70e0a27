//! Processes that run beside a test.

use std::process::Child;
use std::time::Duration;

/// Killed when the test ends, however it ends.
pub struct Running(pub Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

/// The limit only keeps a failure from hanging.
#[track_caller]
pub fn eventually<T>(mut attempt: impl FnMut() -> Option<T>) -> T {
    let found = (0..2400).find_map(|_| {
        std::thread::sleep(Duration::from_millis(50));
        attempt()
    });
    found.expect("it never happened")
}
