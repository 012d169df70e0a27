//! The built binary, from outside.

mod commands;
mod controllers;
mod destinations;
#[cfg(target_os = "linux")]
mod faults;
mod manual;
mod motion;
#[cfg(target_os = "linux")]
mod names;
mod numbers;
mod pictures;
mod preparing;
#[cfg(target_os = "linux")]
mod process;
mod released;
mod rigging;
mod scenes;
#[cfg(target_os = "linux")]
mod window;

use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use glam::Vec3;
use serde_json::Value;

const SINEW: &str = env!("CARGO_BIN_EXE_sinew");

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

/// A triangle along the arm.
const TRIANGLE: &str = "v 0 -0.1 0\nv 0.5 0.1 0\nv 2 0 0\nf 1 2 3\n";

/// An empty folder to work in, but for arm.bvh and skin.obj.
struct Folder(tempfile::TempDir);

impl Folder {
    fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        std::fs::write(folder.path("arm.bvh"), ARM).unwrap();
        std::fs::write(folder.path("skin.obj"), TRIANGLE).unwrap();
        folder
    }

    /// With a copy of every built-in character and motion too.
    fn with_assets() -> Self {
        let folder = Self::new();
        folder.copy_assets("");
        folder
    }

    fn copy_assets(&self, into: &str) {
        std::fs::create_dir_all(self.path(into)).unwrap();
        for asset in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/assets")).unwrap().map(Result::unwrap) {
            std::fs::copy(asset.path(), self.path(into).join(asset.file_name())).unwrap();
        }
    }

    fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    /// `sinew`, with these arguments.
    fn command(&self, arguments: &str) -> Command {
        let mut command = self.program(SINEW);
        command.args(arguments.split_whitespace());
        command
    }

    /// A program to run in this folder, with no display and a home of its own.
    fn program(&self, program: impl AsRef<std::ffi::OsStr>) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.0.path()).env("XDG_DATA_HOME", self.path("data"));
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
    fn json(&self, arguments: &str) -> Value {
        serde_json::from_str(&self.run(&format!("{arguments} --json"))).unwrap()
    }
}

fn point(value: &Value) -> Vec3 {
    Vec3::from_array(serde_json::from_value(value.clone()).unwrap())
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
