//! Output that cannot be written: closed pipes, full disks, read-only folders and Ctrl-C.

use std::fs::{self, File, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::Stdio;

use super::process::{Running, eventually};
use super::*;

/// Each command that prints a result.
const PRINTING: [&str; 10] = [
    "info arm.bvh",
    "info arm.bvh --json",
    "pose arm.bvh",
    "ik arm.bvh --end elbow_end --target 1,1,0 --json",
    "bind skin.obj arm.bvh a.sinew --weights nearest",
    "pack arm.bvh a.sinewpack",
    "bench arm.bvh --instances 1",
    "completions bash",
    "--help",
    "--version",
];

/// Each command that writes a file, which is its last word.
const WRITING: [&str; 8] = [
    "convert arm.bvh out.sinew",
    "convert arm.bvh out.bvh",
    "convert arm.bvh out.glb",
    "pack arm.bvh out.sinewpack",
    "bind skin.obj arm.bvh --weights nearest out.sinew",
    "render arm.bvh --size 32x32 -o out.png",
    "render arm.bvh --size 32x32 --fps 4 -o out.gif",
    "render arm.bvh --size 32x32 --fps 4 -o out.mp4",
];

fn closed_pipe() -> Stdio {
    std::io::pipe().unwrap().1.into()
}

fn full_device() -> Stdio {
    File::options().write(true).open("/dev/full").unwrap().into()
}

fn count_files(folder: &Folder) -> usize {
    fs::read_dir(folder.path("")).unwrap().count()
}

/// `attempt` must leave the file that `arguments` would replace as it was, and no other beside it.
fn assert_harmless(folder: &Folder, arguments: &str, attempt: impl FnOnce()) {
    let old = folder.path(arguments.rsplit(' ').next().unwrap());
    fs::write(&old, "old").unwrap();
    let before = count_files(folder);
    attempt();
    assert_eq!((fs::read(old).unwrap(), count_files(folder)), (b"old".into(), before), "{arguments}");
}

#[test]
fn a_closed_pipe_ends_quietly_and_a_full_device_is_an_error() {
    let folder = Folder::new();
    for arguments in PRINTING {
        let output = folder.command(arguments).stdout(closed_pipe()).output().unwrap();
        assert!(output.status.success() && !String::from_utf8_lossy(&output.stderr).contains("error"), "{output:?}");
        assert_fails(folder.command(arguments).stdout(full_device()), 1, "standard output cannot be written");
    }
}

#[test]
fn standard_error_that_cannot_be_written_changes_no_exit_code() {
    let folder = Folder::new();
    // A warning, two errors, and bad usage.
    for (arguments, code) in [("pack arm.bvh a.sinewpack", 0), ("info gone.bvh", 1), ("", 1), ("info", 2)] {
        assert!(!folder.command(arguments).output().unwrap().stderr.is_empty(), "{arguments}");
        for stderr in [closed_pipe(), full_device()] {
            assert_eq!(
                folder.command(arguments).stderr(stderr).output().unwrap().status.code(),
                Some(code),
                "{arguments}"
            );
        }
    }
}

#[test]
fn a_file_that_cannot_grow_leaves_the_old_one_whole() {
    let folder = Folder::new();
    for arguments in WRITING {
        // A write past this limit fails as one to a full disk does.
        let mut command = folder.program("sh");
        command.args(["-c", r#"ulimit -f 0 && exec "$0" "$@""#, SINEW]).args(arguments.split(' '));
        command.env("MESA_SHADER_CACHE_DISABLE", "true");
        assert_harmless(&folder, arguments, || assert_fails(&mut command, 1, "cannot be written"));
    }
}

#[test]
fn a_read_only_folder_is_left_as_it_was() {
    const NOBODY: u32 = 65534;
    let folder = Folder::new();
    let set_mode = |mode| fs::set_permissions(folder.path(""), Permissions::from_mode(mode)).unwrap();
    // Permissions do not bind root, and another user may not reach the build folder. While this
    // process had the copy open, another test's child could inherit it and keep it from running.
    let is_root = folder.path("").metadata().unwrap().uid() == 0;
    assert!(folder.program("cp").args([SINEW, "sinew"]).status().unwrap().success());
    for arguments in WRITING {
        let mut command = folder.program(folder.path("sinew"));
        command.args(arguments.split(' '));
        if is_root {
            command.uid(NOBODY).gid(NOBODY);
        }
        assert_harmless(&folder, arguments, || {
            set_mode(0o555);
            assert_fails(&mut command, 1, "cannot be written: Permission denied");
            set_mode(0o755);
        });
    }
}

#[test]
fn an_interrupted_video_leaves_the_old_one_whole() {
    let folder = Folder::new();
    fs::write(folder.path("slow.bvh"), ARM.replace("Time: 0.5", "Time: 5000")).unwrap();
    for (name, signal) in [("out.gif", 2), ("out.mp4", 15)] {
        let arguments = format!("render slow.bvh --size 32x32 -o {name}");
        assert_harmless(&folder, &arguments, || {
            let before = count_files(&folder);
            let mut sinew = Running(folder.command(&arguments).stderr(Stdio::piped()).spawn().unwrap());
            eventually(|| (count_files(&folder) > before).then_some(()));
            folder.program("sh").args(["-c", &format!("kill -{signal} {}", sinew.0.id())]).status().unwrap();
            assert_eq!(eventually(|| sinew.0.try_wait().unwrap()).signal(), Some(signal));
            let said = std::io::read_to_string(sinew.0.stderr.take().unwrap()).unwrap();
            assert!(said.contains(&format!("interrupted; {name} was not written")), "{said}");
        });
    }
}
