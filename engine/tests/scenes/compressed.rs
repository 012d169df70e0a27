//! Draco, meshopt, WebP and KTX2. quad.drc is a 1 by 2 rectangle, from Google's own encoder.

use serde_json::json;
use sinew_engine::Texture;

use crate::gltf_file::*;
use crate::support::*;

const WEBP: &[u8] = include_bytes!("two_pixels.webp");

fn draco(stream: &[u8]) -> File {
    let mut file = File::new();
    file.json["accessors"] = json!([{"componentType": 5126, "type": "VEC3", "count": 4}]);
    let extension = json!({"bufferView": file.view(stream), "attributes": {"POSITION": 0}});
    file.primitive()["extensions"] = json!({"KHR_draco_mesh_compression": extension});
    file.json["extensionsRequired"] = json!(["KHR_draco_mesh_compression"]);
    file
}

/// Compresses an accessor's view in place.
fn meshopt(file: &mut File, extension: &str, accessor: usize, stride: usize) {
    let index = file.json["accessors"][accessor]["bufferView"].as_u64().unwrap() as usize;
    let [start, length] =
        ["byteOffset", "byteLength"].map(|name| file.json["bufferViews"][index][name].as_u64().unwrap() as usize);
    let (count, mut packed) = (length / stride, vec![0; 4096]);
    let size =
        meshoptimizer::encode_vertex_buffer(&mut packed, 4096, &file.bin[start..][..length], count, stride).unwrap();
    file.bin[start..][..length].fill(0xff);
    let view = file.view(&packed[..size]);
    let mut source = file.json["bufferViews"][view].clone();
    (source["count"], source["byteStride"], source["mode"]) = (json!(count), json!(stride), json!("ATTRIBUTES"));
    file.json["bufferViews"][index]["extensions"] = json!({extension: source});
    file.json["bufferViews"][index]["buffer"] = json!(1);
    let fallback = json!({"byteLength": file.bin.len(), "extensions": {extension: {"fallback": true}}});
    File::push(&mut file.json["buffers"], fallback);
    file.json["extensionsRequired"] = json!([extension]);
}

/// One UASTC block of one colour: mode 8, whose code is 0x17 in five bits, then eight bits a channel.
fn ktx2(side: u32, color: [u8; 4]) -> Vec<u8> {
    let words = |words: &[u32]| Vec::from_iter(words.iter().flat_map(|word| word.to_le_bytes()));
    let header = words(&[0, 1, side, side, 0, 0, 1, 1, 0, 104, 44, 0, 0, 0, 0, 0, 0, 160, 0, 16, 0, 16, 0]);
    let description = words(&[44, 0, 0x28_0002, 0x02_01_a6, 0x0303, 16, 0, 0x037f_0000, 0, 0, u32::MAX, 0, 0, 0]);
    let block = 0x17 | u128::from(u32::from_le_bytes(color)) << 5;
    [&b"\xabKTX 20\xbb\r\n\x1a\n"[..], &header, &description, &block.to_le_bytes()].concat()
}

fn textured(extension: &str, picture: &[u8]) -> File {
    let mut file = File::new();
    file.json["images"] = json!([{"bufferView": file.view(picture), "name": "skin"}]);
    file.json["textures"] = json!([{"extensions": {extension: {"source": 0}}}]);
    file.json["materials"] = json!([{"pbrMetallicRoughness": {"baseColorTexture": {"index": 0}}}]);
    file.json["extensionsRequired"] = json!([extension]);
    file.primitive()["material"] = json!(0);
    file
}

#[test]
fn draco_is_decoded_and_damage_is_named() {
    let stream = include_bytes!("quad.drc");
    let character = draco(stream).load().character;
    let mut vertices = vertices_at(&character, 0.0);
    vertices.sort_by_key(|vertex| (vertex.x + vertex.y).round() as i32);
    assert_near(&vertices, &[[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 2.0, 0.0], [1.0, 2.0, 0.0]], 1e-3);
    assert_eq!(character.meshes[0].geometry().triangles.len(), 2);
    assert_refused("a.glb", draco(&stream[..30]).glb(), "Draco data cannot be decoded");
    assert_survives_damage("a.glb", &draco(stream).glb());
}

#[test]
fn meshopt_covers_meshes_and_animation_within_the_limits() {
    for extension in ["EXT_meshopt_compression", "KHR_meshopt_compression"] {
        let mut file = File::new();
        file.animate(2, "translation", "LINEAR", &[0.0, 1.0], &[[0.0; 3], [0.0, 0.0, 8.0]]);
        [0, 2].into_iter().for_each(|accessor| meshopt(&mut file, extension, accessor, 12));
        assert_near(
            &vertices_at(&file.load().character, 0.5),
            &[[0.0, 0.0, 4.0], [1.0, 0.0, 4.0], [0.0, 2.0, 4.0]],
            1e-6,
        );
        assert_survives_damage("a.glb", &file.glb());

        file.json["bufferViews"][0]["extensions"][extension]["count"] = json!(300_000_000);
        file.json["bufferViews"][0]["byteLength"] = json!(3_600_000_000u32);
        assert_refused("a.glb", file.glb(), "it would expand to 3600000000 bytes");
    }
}

#[test]
fn webp_and_ktx2_are_decoded_and_exported_as_png() {
    let cases = [
        ("EXT_texture_webp", WEBP.to_vec(), [2, 1], vec![255, 0, 0, 255, 0, 128, 255, 255]),
        ("KHR_texture_basisu", ktx2(4, [10, 200, 30, 255]), [4, 4], [10, 200, 30, 255].repeat(16)),
    ];
    for (extension, picture, size, rgba) in cases {
        let character = textured(extension, &picture).load().character;
        let pixels = character.textures[0].decode().unwrap().unwrap();
        assert_eq!((pixels.size, &pixels.rgba), (size, &rgba));

        let exported = through("a.glb", &character);
        let mut reader = png::Decoder::new(std::io::Cursor::new(&*exported.textures[0].bytes)).read_info().unwrap();
        let mut found = vec![0; rgba.len()];
        reader.next_frame(&mut found).unwrap();
        assert_eq!(found, rgba);
    }
}

#[test]
fn a_texture_that_cannot_be_decoded_does_not_stop_the_file() {
    let huge = Texture::new("", ktx2(60_000, [0; 4])).decode().unwrap_err().to_string();
    assert!(huge.contains("limit") || huge.contains("KTX2"), "{huge}");
    let loaded = textured("EXT_texture_webp", &WEBP[..24]).load();
    let (glb, losses) = written("a.glb", &loaded.character);
    assert_says(&[loaded.warnings, losses].concat(), "damaged WebP");
    assert_eq!(load("a.glb", glb).character.meshes.len(), 1);
}

#[test]
fn a_file_read_for_its_motion_decodes_no_mesh() {
    let mut file = File::skinned();
    meshopt(&mut file, "EXT_meshopt_compression", 0, 12);
    file.json["bufferViews"][0]["extensions"]["EXT_meshopt_compression"]["byteLength"] = json!(3);
    assert_refused("a.glb", file.glb(), "meshopt");
    let mut options = sinew_engine::formats::ReadOptions::default();
    options.motion_only = true;
    let character = sinew_engine::formats::read_bytes(&file.glb(), "a.glb", &options).unwrap().character;
    assert_eq!((character.clips.clips().len(), character.meshes[0].skin().bones().len()), (1, 2));
}
