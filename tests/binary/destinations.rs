//! An output is checked before the work, and never destroys an input.

use std::fs;

use super::*;

impl Folder {
    /// Standard error, of a command that must succeed.
    #[track_caller]
    fn warnings(&self, arguments: &str) -> String {
        let Output { status, stderr, .. } = self.command(arguments).output().unwrap();
        assert!(status.success(), "sinew {arguments}: {}", String::from_utf8_lossy(&stderr));
        String::from_utf8(stderr).unwrap()
    }

    fn bytes(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }
}

#[test]
fn a_bad_output_is_refused_before_the_input_is_opened() {
    let folder = Folder::new();
    for (command, extension) in [
        ("convert gone.bvh", "glb"),
        ("pack gone.bvh", "sinewpack"),
        ("bind gone.obj arm.bvh", "sinew"),
        ("render gone.bvh -o", "png"),
    ] {
        fs::create_dir(folder.path(format!("folder.{extension}"))).unwrap();
        let refused =
            |output: String, says: &str| assert_fails(&mut folder.command(&format!("{command} {output}")), 1, says);
        refused("out.txt".to_owned(), &format!(".{extension}"));
        refused(format!("missing/out.{extension}"), "its folder does not exist");
        refused(format!("folder.{extension}"), "not a regular file");
        refused(format!("out.{extension}"), "cannot be read");
    }
}

#[test]
fn an_input_that_is_replaced_is_kept_beside_it() {
    for (arguments, input, kept) in [
        ("convert arm.bvh ./arm.bvh", "arm.bvh", "arm.original.bvh"),
        ("convert a.sinew arm.bvh --motion arm.bvh", "arm.bvh", "arm.original.bvh"),
        ("convert a.sinew a.sinew --clips clips.txt", "a.sinew", "a.original.sinew"),
        ("bind skin.obj a.sinew a.sinew", "a.sinew", "a.original.sinew"),
        ("pack a.sinewpack a.sinewpack --clips clips.txt", "a.sinewpack", "a.original.sinewpack"),
    ] {
        let folder = Folder::new();
        folder.run("convert arm.bvh a.sinew");
        folder.run("pack arm.bvh a.sinewpack");
        fs::write(folder.path("clips.txt"), "@ first 1 0 0 | |").unwrap();
        let before = folder.bytes(input);
        assert!(folder.warnings(arguments).contains(kept), "{arguments}");
        assert!(folder.bytes(kept) == before && folder.bytes(input) != before, "{arguments}");
    }
}

#[cfg(unix)]
#[test]
fn a_link_to_the_input_is_the_input_and_an_earlier_copy_stays() {
    let folder = Folder::new();
    std::os::unix::fs::symlink("arm.bvh", folder.path("link.glb")).unwrap();
    fs::write(folder.path("arm.original.bvh"), "earlier").unwrap();
    assert!(folder.warnings("convert arm.bvh link.glb").contains("arm.original-2.bvh"));
    assert_eq!([folder.bytes("arm.original.bvh"), folder.bytes("arm.original-2.bvh")], [b"earlier", ARM.as_bytes()]);
}

#[test]
fn no_copy_is_kept_where_nothing_is_lost() {
    let folder = Folder::new();
    for arguments in ["arm.bvh a.sinew", "a.sinew a.sinew --unit cm", "arm.bvh a.bvh", "a.bvh a.bvh", "arm.bvh a.bvh"] {
        assert!(!folder.warnings(&format!("convert {arguments}")).contains("original"), "{arguments}");
    }
    assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 4);
}

#[test]
fn a_long_name_or_argument_is_not_printed_whole() {
    let (folder, long) = (Folder::new(), "x".repeat(50_000));
    let joint = r#"{"name": "a", "parent": -1, "translation": [0, 0, 0]}"#;
    let character = format!(r#"{{"name": "{long}", "skeleton": {{"joints": [{joint}]}}, "rigid_parts": []}}"#);
    fs::write(folder.path("a.asset.json"), character).unwrap();
    for arguments in [
        "info a.asset.json",
        "pose a.asset.json --frame 1",
        "info LONG",
        "info arm.bvh --up LONG",
        "convert arm.bvh LONG.glb",
    ] {
        let Output { stdout, stderr, .. } = folder.command(&arguments.replace("LONG", &long)).output().unwrap();
        let text = String::from_utf8([stdout, stderr].concat()).unwrap();
        assert!(text.contains("xxx...xxx") && text.len() < 2000, "{arguments}: {} bytes", text.len());
    }
}
