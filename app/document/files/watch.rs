//! Detects files that change on disk.
//!
//! It polls: that works on network drives, and on a file that an editor replaces by renaming.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, SystemTime};

use crate::document::Waker;

const INTERVAL: Duration = Duration::from_millis(300);

type Stamp = Option<(SystemTime, u64)>;

#[derive(Clone, Copy)]
struct Watched {
    /// When it was last read or reported.
    known: Stamp,
    /// At the last poll.
    seen: Stamp,
}

impl Watched {
    /// A file that is still being written, or is gone, does not count yet.
    fn has_settled_on(&self, now: Stamp) -> bool {
        now.is_some() && now != self.known && now == self.seen
    }
}

#[derive(Default)]
struct Shared {
    files: HashMap<PathBuf, Watched>,
    changed: Vec<PathBuf>,
}

pub struct Watch(Arc<Mutex<Shared>>);

impl Watch {
    /// Its thread ends when it is dropped.
    pub fn new(waker: Waker) -> Self {
        let shared = Arc::<Mutex<Shared>>::default();
        let weak = Arc::downgrade(&shared);
        std::thread::spawn(move || {
            while let Some(watch) = weak.upgrade().map(Self) {
                if watch.poll() {
                    waker();
                }
                drop(watch);
                std::thread::sleep(INTERVAL);
            }
        });
        Self(shared)
    }

    /// Records a file's current state, so that only later changes are reported.
    pub fn add(&self, path: &Path) {
        let now = stamp(path);
        let mut shared = self.lock();
        shared.files.insert(path.to_owned(), Watched { known: now, seen: now });
        shared.changed.retain(|changed| changed != path);
    }

    /// Watches these files and no others.
    pub fn set(&self, mut paths: Vec<&Path>) {
        self.lock().files.retain(|path, _| paths.contains(&path.as_path()));
        paths.retain(|&path| !self.lock().files.contains_key(path));
        paths.into_iter().for_each(|path| self.add(path));
    }

    pub fn take_changed(&self) -> Vec<PathBuf> {
        std::mem::take(&mut self.lock().changed)
    }

    fn poll(&self) -> bool {
        let paths: Vec<PathBuf> = self.lock().files.keys().cloned().collect();
        for path in paths {
            // Outside the lock, since a slow disk must not stall the window.
            let now = stamp(&path);
            let Shared { files, changed } = &mut *self.lock();
            let Some(watched) = files.get_mut(&path) else { continue };
            if watched.has_settled_on(now) {
                watched.known = now;
                changed.push(path);
            }
            watched.seen = now;
        }
        !self.lock().changed.is_empty()
    }

    fn lock(&self) -> MutexGuard<'_, Shared> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn stamp(path: &Path) -> Stamp {
    let metadata = path.metadata().ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}
