//! The files that a file refers to.

use std::path::Path;

use serde_json::json;
use sinew_engine::formats::Format;

use crate::gltf_file::File;
use crate::support::*;

#[test]
fn a_uri_is_data_or_a_relative_path_to_a_regular_file() {
    let (folder, file) = (tempfile::tempdir().unwrap(), File::new());
    let (path, buffer) = (folder.path().join("named.wrongly"), folder.path().join("the buffer.bin"));
    std::fs::write(&buffer, &file.bin).unwrap();
    std::fs::write(folder.path().join("short.bin"), &file.bin[1..]).unwrap();
    let escaped: String = file.bin.iter().map(|byte| format!("%{byte:02x}")).collect();
    let base64 = "data:application/gltf-buffer;base64,AAAAAAAAAAAAAAAAAACAPwAAAAAAAAAAAAAAAAAAAEAAAAAA";
    for uri in ["the%20buffer.bin", &format!("data:,{escaped}"), base64] {
        let loaded = load(&path, file.with_uri(uri));
        assert_eq!((loaded.format, loaded.character.meshes), (Format::Gltf, file.load().character.meshes));
    }
    assert_eq!(load(&path, file.with_uri("the buffer.bin")).sources, std::slice::from_ref(&buffer));
    let absolute = buffer.to_str().unwrap();
    for uri in [absolute, &absolute.replace('/', "%2F"), &format!("file://{absolute}"), "scheme:name.bin", "C:\\a.bin"]
    {
        assert_refused(&path, file.with_uri(uri), "not a relative path");
    }
    for (uri, cause) in
        [("gone.bin", "gone.bin"), (".", "folder"), ("short.bin", "35 of its 36"), ("data:;base64,!", "base64")]
    {
        assert_refused(&path, file.with_uri(uri), cause);
    }
}

/// Names `file` as a buffer, as an image, as a material library, and as a map from another machine.
#[track_caller]
fn assert_never_read(file: &Path, cause: &str) {
    let (name, mut gltf) = (file.file_name().unwrap().to_str().unwrap(), File::new());
    assert_refused(file.with_file_name("a.gltf"), gltf.with_uri(name), &format!("buffer 0: {name:?} {cause}"));

    gltf.json["materials"] = json!([{"pbrMetallicRoughness": {"baseColorTexture": {"index": 0}}}]);
    (gltf.json["textures"], gltf.json["images"]) = (json!([{"source": 0}]), json!([{"uri": name}]));
    assert_says(&load(file.with_file_name("a.glb"), gltf.glb()).warnings, &format!("{name:?} {cause}"));

    std::fs::write(file.with_file_name("a.mtl"), format!("newmtl a\nmap_Kd C:\\art\\{name}")).unwrap();
    for library in [name, "a.mtl"] {
        let text = format!("mtllib {library}\nv 0 0 0\nusemtl a\nf 1 1 1");
        assert_says(&load(file.with_file_name("a.obj"), text).warnings, &format!("{name}\" {cause}"));
    }
}

#[test]
fn a_folder_or_an_empty_file_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let [inner, empty] = ["inner", "empty"].map(|name| folder.path().join(name));
    std::fs::create_dir(&inner).unwrap();
    assert_never_read(&inner, "is a folder");
    std::fs::write(&empty, "").unwrap();
    assert_never_read(&empty, "is empty");
}

#[cfg(unix)]
#[test]
fn a_pipe_a_device_or_a_huge_file_is_refused_unread() {
    let folder = tempfile::tempdir().unwrap();
    let [pipe, device, huge] = ["pipe", "device", "huge"].map(|name| folder.path().join(name));
    assert!(std::process::Command::new("mkfifo").arg(&pipe).status().unwrap().success());
    assert_never_read(&pipe, "is not a regular file");
    std::os::unix::fs::symlink("/dev/null", &device).unwrap();
    assert_never_read(&device, "is not a regular file");

    // It is all one hole, and takes no room.
    let resize = |bytes: usize| std::fs::File::create(&huge).unwrap().set_len(bytes as u64).unwrap();
    resize(sinew_engine::limits::FILE_BYTES + 1);
    assert_never_read(&huge, "is too large");
    resize(sinew_engine::limits::FILE_BYTES);
    let mut file = File::new();
    std::fs::write(folder.path().join("small"), &file.bin).unwrap();
    File::push(&mut file.json["buffers"], json!({"byteLength": 1, "uri": "huge"}));
    assert_refused(folder.path().join("a.gltf"), file.with_uri("small"), "2000000036 bytes of linked files");
}

#[cfg(unix)]
#[test]
fn an_escaped_colon_is_part_of_a_name() {
    let (folder, file) = (tempfile::tempdir().unwrap(), File::new());
    std::fs::write(folder.path().join("rig:body.bin"), &file.bin).unwrap();
    let loaded = load(folder.path().join("made.gltf"), file.with_uri("rig%3Abody.bin"));
    assert_eq!(loaded.character, file.load().character);
}
