//! The system's file dialog, which runs beside the window so that the picture keeps moving.

use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use sinew_engine::formats::Format;

use crate::document::{PathRequest, Waker};

const ALWAYS_HAS_DIALOG: bool = cfg!(any(windows, target_os = "macos"));
/// A dialog that cannot open looks like one that was cancelled, but few people cancel this fast.
const TOO_QUICK: Duration = Duration::from_secs(1);

pub(super) enum Answer {
    /// None, if the user declined.
    Paths(Vec<PathBuf>),
    NoDialog,
}

pub(super) fn open(request: PathRequest, suggested: &Path, waker: Waker) -> Receiver<Answer> {
    let (sender, receiver) = mpsc::channel();
    if !may_have_dialog() {
        let _ = sender.send(Answer::NoDialog);
        return receiver;
    }
    // macOS wants a dialog made on the main thread, so only the wait for it is on another.
    let mut dialog = rfd::AsyncFileDialog::new().set_title(request.title());
    let suggested = std::path::absolute(Path::new(".").join(suggested)).unwrap_or_default();
    let picked: std::pin::Pin<Box<dyn Future<Output = Vec<rfd::FileHandle>> + Send>> = match request.extension() {
        Some(extension) => {
            dialog = dialog.add_filter(extension, &[extension]).set_directory(suggested.parent().unwrap_or(&suggested));
            let file = dialog.set_file_name(suggested.file_name().unwrap_or_default().to_string_lossy()).save_file();
            Box::pin(async { file.await.into_iter().collect() })
        }
        None if request == PathRequest::LibraryFolder => {
            let folder = dialog.set_directory(suggested).pick_folder();
            Box::pin(async { folder.await.into_iter().collect() })
        }
        None => {
            let known = Format::ALL.iter().flat_map(|format| format.extensions()).chain(&["txt"]);
            let known: Vec<String> = known.flat_map(|known| [known.to_string(), known.to_uppercase()]).collect();
            dialog = dialog.add_filter("Characters and motions", &known).add_filter("All files", &["*"]);
            let files = dialog.set_directory(suggested).pick_files();
            Box::pin(async { files.await.unwrap_or_default() })
        }
    };
    std::thread::spawn(move || {
        let start = Instant::now();
        let paths: Vec<PathBuf> = pollster::block_on(picked).into_iter().map(PathBuf::from).collect();
        let answer = if !ALWAYS_HAS_DIALOG && paths.is_empty() && start.elapsed() < TOO_QUICK {
            Answer::NoDialog
        } else {
            Answer::Paths(paths)
        };
        // The window may have closed meanwhile.
        let _ = sender.send(answer);
        waker();
    });
    receiver
}

/// On Linux and the BSDs a dialog is the desktop portal's, over the session bus, or else zenity's.
fn may_have_dialog() -> bool {
    let is_in = |variable, name| {
        std::env::var_os(variable)
            .is_some_and(|folders| std::env::split_paths(&folders).any(|folder| folder.join(name).exists()))
    };
    ALWAYS_HAS_DIALOG
        || std::env::var_os("DBUS_SESSION_BUS_ADDRESS").is_some()
        || is_in("XDG_RUNTIME_DIR", "bus")
        || is_in("PATH", "zenity")
}
