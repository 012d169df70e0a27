//! The built binary, from outside.

mod commands;
mod pictures;
mod rigging;
#[cfg(target_os = "linux")]
mod window;

use std::path::{Path, PathBuf};
use std::process::{Command, Output};

/// An arm of two bones, each 1 long. In its second frame the shoulder has moved 2 along z and turned 90° about it.
const ARM: &str = "HIERARCHY
ROOT shoulder { OFFSET 0 0 0 CHANNELS 2 Zposition Zrotation
  JOINT elbow { OFFSET 1 0 0 CHANNELS 0
    End Site { OFFSET 1 0 0 } } }
MOTION
Frames: 2
Frame Time: 0.5
0 0
2 90
";

/// An empty folder to work in, but for arm.bvh.
struct Folder(tempfile::TempDir);

impl Folder {
    fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        std::fs::write(folder.path("arm.bvh"), ARM).unwrap();
        folder
    }

    fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    /// `sinew` with these arguments, in this folder, with no display and a home of its own.
    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_sinew"));
        command.args(arguments.split_whitespace()).current_dir(self.0.path()).env("XDG_DATA_HOME", self.path("data"));
        command.env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY").env_remove("WAYLAND_SOCKET");
        command
    }

    /// Standard output, of a command that must succeed.
    #[track_caller]
    fn run(&self, arguments: &str) -> String {
        let Output { status, stdout, stderr } = self.command(arguments).output().unwrap();
        assert!(status.success(), "sinew {arguments}: {}", String::from_utf8_lossy(&stderr));
        String::from_utf8(stdout).unwrap()
    }

    #[track_caller]
    fn json(&self, arguments: &str) -> serde_json::Value {
        serde_json::from_str(&self.run(&format!("{arguments} --json"))).unwrap()
    }
}

#[track_caller]
fn assert_fails(command: &mut Command, code: i32, says: &str) {
    let Output { status, stdout, stderr } = command.output().unwrap();
    let stderr = String::from_utf8_lossy(&stderr);
    assert!(
        status.code() == Some(code) && stderr.contains(says) && stdout.is_empty(),
        "{command:?}: {status}, {stderr}"
    );
}
