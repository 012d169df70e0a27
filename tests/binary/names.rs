//! Names stay text, wherever they are printed.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;

use serde_json::json;

use super::*;

/// An escape, a line break, a C1 control, a delete and a bidi override, among what formats quote.
const NAME: &str = "a\"{\\/}\x1b[2J\nforged\r\u{9b}\x7f\u{202e}é😀";
/// The same kinds, in a name that is not UTF-8.
const FILE: &[u8] = b"\x1b[2J\nforged\xc2\x9b\xe2\x80\xae\xff";

/// A folder with named.gltf, whose node, mesh, material, texture and clips all have [`NAME`].
fn named() -> Folder {
    let folder = Folder::new();
    let numbers: [f32; 11] = [0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 1.0];
    std::fs::write(folder.path("numbers.bin"), bytemuck::bytes_of(&numbers)).unwrap();
    let clip = json!({
        "name": NAME,
        "samplers": [{"input": 1, "output": 2}],
        "channels": [{"sampler": 0, "target": {"node": 0, "path": "translation"}}],
    });
    let gltf = json!({
        "asset": {"version": "2.0"},
        "scenes": [{"nodes": [0]}],
        "nodes": [{"name": NAME, "mesh": 0, "children": [1]}, {"name": "tip", "translation": [0, 1, 0]}],
        "meshes": [{"name": NAME, "primitives": [{"attributes": {"POSITION": 0}, "material": 0}]}],
        "materials": [{"name": NAME, "pbrMetallicRoughness": {"baseColorTexture": {"index": 0}}}],
        "textures": [{"name": NAME, "source": 0}],
        "images": [{"name": NAME, "uri": NAME}],
        "animations": [clip, clip],
        "buffers": [{"uri": "numbers.bin", "byteLength": 44}],
        "bufferViews": [{"buffer": 0, "byteLength": 44}],
        "accessors": [
            {"bufferView": 0, "componentType": 5126, "type": "VEC3", "count": 3, "min": [0, 0, 0], "max": [1, 1, 0]},
            {"bufferView": 0, "componentType": 5126, "type": "SCALAR", "count": 2, "byteOffset": 36},
            {"bufferView": 0, "componentType": 5126, "type": "VEC3", "count": 2},
        ],
    });
    std::fs::write(folder.path("named.gltf"), gltf.to_string()).unwrap();
    folder
}

/// The command must print the name, and none of its controls.
#[track_caller]
fn assert_text(command: &mut Command, code: i32) {
    // Or clap would strip escapes from what is not a terminal. Its own are the ones that end in m.
    let Output { status, stdout, stderr } = command.env("CLICOLOR_FORCE", "1").output().unwrap();
    let text = String::from_utf8([stdout, stderr].concat()).unwrap();
    let steers = ["\x1b[2J", "\nforged", "\r", "\u{9b}", "\x7f", "\u{202e}"].iter().any(|raw| text.contains(raw));
    assert!(status.code() == Some(code) && text.contains("forged") && !steers, "{command:?}: {status}, {text:?}");
}

#[test]
fn the_names_in_a_file_cannot_steer_the_terminal() {
    let folder = named();
    for (arguments, code) in [
        ("info named.gltf", 0),
        ("info named.gltf --json", 0),
        ("pose named.gltf --vertices", 0),
        ("pose named.gltf --clip b", 1),
        ("pose named.gltf --frame 99", 1),
        ("ik named.gltf --end tip --target 1,0,0", 0),
        ("ik named.gltf --end b --target 1,0,0", 1),
        ("convert named.gltf a.bvh", 0),
        ("pack named.gltf a.sinewpack", 0),
        ("pack named.gltf a.sinewpack --json", 0),
    ] {
        assert_text(&mut folder.command(arguments), code);
    }
}

#[test]
fn json_gives_a_name_back_exactly() {
    let folder = named();
    assert_eq!(folder.json("pose named.gltf")["nodes"][0]["name"], NAME);
    let info = folder.json("info named.gltf");
    assert!(["nodes", "clips", "meshes"].iter().all(|list| info[list][0]["name"] == NAME), "{info}");
}

#[test]
fn nor_can_the_name_of_a_file() {
    let folder = Folder::new();
    let file = |extension: &str| OsStr::from_bytes(&[FILE, extension.as_bytes()].concat()).to_owned();
    std::fs::write(folder.path(file(".bvh")), ARM).unwrap();
    std::fs::write(folder.path(file(".obj")), TRIANGLE).unwrap();
    std::fs::write(folder.path(file(".cut")), "SINEWPAK").unwrap();
    for (arguments, extension, code) in [
        ("info", ".bvh", 0),
        ("info --json", ".bvh", 0),
        ("info", ".gone", 1),
        ("info arm.bvh", ".bvh", 2),
        ("info arm.bvh --clips", ".bvh", 1),
        ("pose --frame 1", ".obj", 1),
        ("pose arm.bvh --motion", ".obj", 1),
        ("pose arm.bvh --motion arm.bvh --joint-map", ".obj", 1),
        ("bench", ".obj", 1),
        ("bench", ".cut", 1),
        ("bind skin.obj arm.bvh", ".txt", 1),
        ("convert arm.bvh", ".txt", 1),
        ("pack arm.bvh", ".sinewpack", 0),
        ("pack arm.bvh", ".txt", 1),
        ("render -o", ".txt", 1),
    ] {
        assert_text(folder.command(arguments).arg(file(extension)), code);
    }
    assert!(folder.path(file(".sinewpack")).exists());
}
