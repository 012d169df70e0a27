//! OBJ and OFF.

use sinew_engine::formats::{Format, Loaded};
use sinew_engine::glam::{Vec2, Vec3};
use sinew_engine::{Geometry, TextureWrap};

use crate::support::*;

const TRIANGLE: &str = "v 0 0 0\nv 1 0 0\nv 0 1 0\n";
const SQUARE: &str = "OFF\n# a square\n4 1 0\n0 0 0\n1 0 0\n1 1 0\n0 1 0\n4 0 1 2 3\n";

fn geometry(name: &str, text: &str) -> Geometry {
    Geometry::clone(load(name, text).character.meshes[0].geometry())
}

#[test]
fn vertices_keep_their_numbers_and_seams_come_last() {
    let text = format!(
        "{TRIANGLE}v 9 9 9\nv 1 1 0\nvt 0 0\nvt 1 0.25\nvn 0 0 2\nf 3/1/1 2/1/1 1/1/1\nF -1/-1/-1 2/2/1 \\\n 3/1/1\n"
    );
    let shape = geometry("seam.obj", &text);
    assert_eq!(shape.positions, [Vec3::ZERO, Vec3::X, Vec3::Y, Vec3::splat(9.0), Vec3::new(1.0, 1.0, 0.0), Vec3::X]);
    assert_eq!(shape.triangles, [[2, 1, 0], [4, 5, 2]]);
    assert_eq!((shape.uvs[1], shape.uvs[5], shape.normals[0]), (Vec2::Y, Vec2::new(1.0, 0.75), Vec3::Z));
}

#[test]
fn a_negative_index_counts_back_from_its_own_line() {
    let text = format!("{TRIANGLE}f -3 -2 -1\n{TRIANGLE}f -3 -2 -1\n");
    assert_eq!(geometry("two.obj", &text).triangles, [[0, 1, 2], [3, 4, 5]]);
}

#[test]
fn a_bare_mesh_rides_on_one_node_where_the_file_put_it() {
    let Loaded { character, .. } = load("sail.obj", format!("f 1 2 3\n{TRIANGLE}"));
    assert_eq!(character.hierarchy().nodes().iter().map(|node| node.name()).collect::<Vec<_>>(), ["sail"]);
    assert_near(&vertices_at(&character, 0.0), &[Vec3::ZERO, Vec3::X, Vec3::Y], 0.0);
}

#[test]
fn a_concave_polygon_is_covered_once_from_any_corner_and_either_side() {
    // An L of area 5, in the plane x = 0.
    let points = "v 0 0 0\nv 0 3 0\nv 0 3 1\nv 0 1 1\nv 0 1 3\nv 0 0 3\n";
    for (start, step, side) in (0..6).flat_map(|start| [(start, 1, 1.0), (start, 5, -1.0)]) {
        let face: String = (0..6).map(|corner| format!(" {}", (start + corner * step) % 6 + 1)).collect();
        let shape = geometry("l.obj", &format!("{points}f{face}"));
        let corners = shape.triangles.iter().map(|triangle| triangle.map(|corner| shape.positions[corner as usize]));
        let areas: Vec<f32> = corners.map(|[a, b, c]| side * (b - a).cross(c - a).x / 2.0).collect();
        assert!(areas.iter().all(|&area| area >= 0.0) && areas.iter().sum::<f32>() == 5.0, "{face}: {areas:?}");
    }
}

#[test]
fn materials_bring_colours_and_textures_and_a_missing_library_is_a_warning() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("painted.obj");
    let text = format!("mtllib my paints.mtl\n{TRIANGLE}usemtl Paint #1\nf 1 2 3\nusemtl Paint #2\nf 3 2 1\n");
    let Loaded { character, warnings, .. } = load(&path, &text);
    assert_eq!((character.meshes.len(), character.materials.len(), warnings.len()), (2, 0, 1));
    assert_says(&warnings, "my paints.mtl");

    let library =
        "newmtl Paint #1\nKd 1 0.5 0\nnewmtl Paint #2\nKd 0\nmap_Kd -s 1 1 1 -clamp on C:\\art\\old wood.png\n";
    std::fs::write(folder.path().join("my paints.mtl"), library).unwrap();
    std::fs::write(folder.path().join("old wood.png"), PNG).unwrap();
    let Loaded { character, warnings, sources, .. } = load(&path, &text);
    let paints: Vec<_> = character.meshes.iter().map(|mesh| &character.materials[mesh.material.unwrap()]).collect();
    assert_eq!((paints[0].color, paints[1].color, paints[1].texture), ([1.0, 0.5, 0.0, 1.0], [1.0; 4], Some(0)));
    assert_eq!((&*character.textures[0].bytes, character.textures[0].wrap), (PNG, [TextureWrap::Clamp; 2]));
    assert_eq!((warnings.len(), sources.len()), (0, 2));
}

#[test]
fn a_library_may_be_in_any_encoding_and_name_its_files_loosely() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("bois é.png"), PNG).unwrap();
    let library = "NEWMTL crème\r\nKd 0,5\t0,25 1 # blue\r\n\r\nnewmtl wood\r\nmap_kd \"Bois É.PNG\" # oak\r\n";
    let utf16: Vec<u8> = format!("\u{feff}{library}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let text = format!("mtllib \"My Paints.MTL\" # shared\n{TRIANGLE}usemtl crème\nf 1 2 3\nusemtl wood\nf 3 2 1\n");
    for bytes in [library.as_bytes().to_vec(), utf16, library.chars().map(|c| c as u8).collect()] {
        std::fs::write(folder.path().join("my paints.mtl"), bytes).unwrap();
        let Loaded { character, warnings, .. } = load(folder.path().join("m.obj"), &text);
        assert_eq!(warnings, [""; 0]);
        assert_eq!((character.materials[0].color, character.materials[1].texture), ([0.5, 0.25, 1.0, 1.0], Some(0)));
    }
}

#[test]
fn a_colour_that_is_not_rgb_costs_only_itself() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("m.mtl"), "newmtl a\nKd spectral a.rfl\nnewmtl b\nKd 1 0 0\nd 0.5").unwrap();
    let loaded = load(folder.path().join("m.obj"), format!("mtllib m.mtl\n{TRIANGLE}usemtl b\nf 1 2 3\n"));
    assert_eq!(loaded.character.materials[0].color, [1.0, 0.0, 0.0, 1.0]);
    assert_says(&loaded.warnings, "left out of \"m.mtl\", first on line 2");
    assert_says(&loaded.warnings, "left out: d");
}

#[test]
fn the_other_maps_of_the_materials_in_use_are_named_once() {
    let folder = tempfile::tempdir().unwrap();
    let library = "newmtl a\nmap_Ks s.png\nbump b.png\nnewmtl b\nmap_Ks t.png\nnewmtl unused\nmap_d d.png\n";
    std::fs::write(folder.path().join("m.mtl"), library).unwrap();
    let text = format!("mtllib m.mtl\n{TRIANGLE}usemtl a\nf 1 2 3\nusemtl b\nf 3 2 1\n");
    let warnings = load(folder.path().join("m.obj"), text).warnings;
    assert_eq!(warnings, ["materials keep only a base colour and texture; left out: bump, map_Ks"]);
}

#[test]
fn a_face_of_two_corners_is_left_out_with_a_warning() {
    let files = [format!("{TRIANGLE}f 1 2 3\nf 1 2\n"), "3 2 0\n0 0 0\n1 0 0\n0 1 0\n2 0 1\n3 0 1 2".to_owned()];
    for (name, text) in ["two.obj", "two.off"].into_iter().zip(files) {
        assert_eq!(geometry(name, &text).triangles, [[0, 1, 2]]);
        assert_says(&load(name, text).warnings, "fewer than 3 corners were left out, first on line 5");
    }
}

#[test]
fn an_off_header_has_many_spellings() {
    let square = geometry("square.off", SQUARE);
    assert_eq!((square.positions[2], &square.triangles[..]), (Vec3::new(1.0, 1.0, 0.0), &[[0, 1, 2], [0, 2, 3]][..]));
    for header in ["off ", "OFF", ""] {
        assert_eq!(geometry("square.off", &SQUARE.replace("OFF\n# a square\n", header)), square);
    }
    assert_eq!(load("square.obj", SQUARE.replace('\n', "\r")).format, Format::Off);
}

#[test]
fn colours_are_srgb_on_vertices_or_faces() {
    let files = [
        "COFF 3 1 0\n0 0 0 255 188 0 255\n1 0 0 1 1 1 255\n0 1 0 0 0 0 255\n3 0 1 2",
        "OFF 3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2 1.0 0.737 0.0",
        "COFF 3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2 255 188 0",
        "v 0 0 0 1 0.737 0\nv 1 0 0\nv 0 1 0\nf 1 2 3",
    ];
    for text in files {
        let [red, green, blue, alpha] = geometry("coloured", text).colors[0];
        assert!([red, blue, alpha] == [1.0, 0.0, 1.0] && (green - 0.503).abs() < 1e-3, "{text}");
    }
}

#[test]
fn an_off_vertex_has_its_colour_and_normal_in_either_order() {
    for (header, attributes) in [
        ("CNOFF", "0 0 1 255 0 0 255"),
        ("NCOFF", "255 0 0 255 0 0 1"),
        ("NCOFF", "1 0 0 0 0 1"),
        ("NCOFF", "0 0 1 255 0 0 255"),
        ("NCSTOFF", "255 0 0 255 0 0 1 0.5 0.25"),
        ("STCNOFF", "0 0 1 1 0 0 1 0.5 0.25"),
    ] {
        let vertices = ["0 0 0", "0 1 0", "0 0 1"].map(|position| format!("{position} {attributes}\n")).concat();
        let shape = geometry("m", &format!("{header}\n3 1 0\n{vertices}3 0 1 2"));
        assert_eq!((shape.normals[1], shape.colors[1]), (Vec3::Z, [1.0, 0.0, 0.0, 1.0]), "{header} {attributes}");
        assert_eq!(shape.uvs.first(), header.contains("ST").then_some(&Vec2::new(0.5, 0.75)));
    }
}

#[test]
fn each_fault_is_named_with_its_line() {
    let statements = [
        ("f 1 2 4", "there is no vertex 4"),
        ("f 0 1 2", "there is no vertex 0"),
        ("f -4 1 2", "there is no vertex -4"),
        ("f 1 2 x", "expected an index"),
        ("v 1 nan 1", "expected a finite number"),
        ("v 1 1", "the line ends too soon"),
    ];
    for (statement, cause) in statements {
        assert_refused("bad.obj", format!("{TRIANGLE}{statement}"), &format!("line 4: {cause}"));
    }
    assert_refused("bad.obj", TRIANGLE, "no faces");
    assert_refused("bad.off", SQUARE.replace("2 3\n", "2 4\n"), "line 8: there is no vertex 4");
    assert_refused("bad.off", SQUARE.replace("4 1 0", "4000000000 1 0"), "cut off");
    assert_refused("bad.off", SQUARE.replace("4 1 0", "4 4000000000 0"), "cut off");
    assert_refused("bad.off", SQUARE.replace("4 0 1", "4000000000 0 1"), "line 8: the line ends too soon");
}

#[test]
fn damage_is_survived() {
    assert_survives_damage("damaged.off", SQUARE.as_bytes());
    assert_survives_damage("damaged.obj", format!("{TRIANGLE}vt 0 1\nvn 0 0 1\nf 1/1/1 2/1/1 -1//1\n").as_bytes());
}
