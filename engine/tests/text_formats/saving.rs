use std::io::{self, Write};

use sinew_engine::ClipIndex;
use sinew_engine::formats;

use crate::common::*;

#[test]
fn every_extension_is_written_and_read() {
    let arm = read("arm.bvh", BVH);
    for extension in ["sinew", "bvh"].iter().chain(cfg!(feature = "gltf").then_some(&"glb")) {
        let (bytes, _) = save(&arm, &format!("arm.{}", extension.to_uppercase()));
        let loaded = try_read("unnamed", bytes).unwrap();
        assert!(loaded.format.extensions().contains(extension));
        assert_place(&loaded.character, rest(), "coudé", [1.0, 12.5, 3.0]);
    }
}

#[test]
fn a_bad_request_is_named() {
    let arm = read("arm.bvh", BVH);
    let cases =
        [("a.txt", None, ".sinew, .bvh"), ("a.bvh", Some(ClipIndex(1)), "no clip 1"), ("no/a.bvh", None, "folder")];
    for (name, clip, cause) in cases {
        assert_says(&try_save(&arm, name, clip).unwrap_err().to_string(), &[name, cause]);
    }
}

#[test]
fn a_write_that_fails_leaves_the_old_file_and_nothing_else() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.sinew");
    std::fs::write(&path, "old").unwrap();
    let failed = formats::write_atomically(&path, |file| {
        file.write_all(&[0; 100_000])?;
        Err(io::ErrorKind::StorageFull.into())
    });
    assert_eq!(failed.unwrap_err().path(), path);
    assert_eq!(std::fs::read_to_string(&path).unwrap(), "old");
    assert_eq!(std::fs::read_dir(&folder).unwrap().count(), 1);
}

#[test]
fn a_read_only_file_is_left_alone() {
    let file = tempfile::Builder::new().suffix(".bvh").tempfile().unwrap();
    let mut permissions = file.path().metadata().unwrap().permissions();
    permissions.set_readonly(true);
    file.as_file().set_permissions(permissions).unwrap();
    let refused = formats::write(&file, &read("arm.bvh", BVH), &Default::default());
    assert_says(refused.unwrap_err().cause(), &["read-only"]);
    assert_eq!(file.path().metadata().unwrap().len(), 0);
}

#[test]
#[cfg(unix)]
fn a_link_is_followed_even_to_a_file_that_is_not_there_yet() {
    let folder = tempfile::tempdir().unwrap();
    let [link, target, ring] = ["link", "target", "ring"].map(|name| folder.path().join(name));
    std::os::unix::fs::symlink("target", &link).unwrap();
    std::os::unix::fs::symlink("ring", &ring).unwrap();
    formats::write_atomically(&link, |file| file.write_all(b"new")).unwrap();
    assert!(link.is_symlink() && std::fs::read(target).unwrap() == b"new");
    assert_says(formats::write_atomically(&ring, |_| Ok(())).unwrap_err().cause(), &["loop"]);
}
