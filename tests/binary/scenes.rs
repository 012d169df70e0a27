//! The commands, on a document that holds a scene.

use super::*;

/// Two arms 6 m apart, of which the left one plays and holds a blade.
fn with_scene() -> Folder {
    let folder = Folder::new();
    let sample = include_bytes!("../../engine/tests/text_formats/files/scene_1.sinew");
    std::fs::write(folder.path("scene.sinew"), sample).unwrap();
    folder
}

#[test]
fn a_scene_is_kept_in_a_document_and_listed_as_lost_in_any_other_file() {
    let folder = with_scene();
    folder.run("convert scene.sinew copy.sinew");
    assert_eq!(std::fs::read(folder.path("copy.sinew")).unwrap(), std::fs::read(folder.path("scene.sinew")).unwrap());
    let info = folder.json("info copy.sinew");
    assert!(info["name"] == "arm" && info["scene"]["other_characters"][0] == "blade");
    for command in ["convert scene.sinew a.bvh", "convert scene.sinew a.glb", "pack scene.sinew a.sinewpack"] {
        let Output { status, stderr, .. } = folder.command(command).output().unwrap();
        assert!(status.success() && String::from_utf8_lossy(&stderr).contains("other characters (1)"), "{command}");
    }
}

#[test]
fn render_films_every_actor_and_names_them_only_if_asked() {
    let folder = with_scene();
    let render = |flags: &str| {
        folder.run(&format!("render scene.sinew -o out.png --size 400x200 --hide ground {flags}"));
        image::open(folder.path("out.png")).unwrap().into_rgb8()
    };
    let [start, end] = ["--time 0", "--time 0.5"].map(render);
    let is_marked = |x: u32| (0..200).any(|y| start.get_pixel(x, y) != start.get_pixel(0, 0));
    assert_eq!((1..400).filter(|&x| is_marked(x) && !is_marked(x - 1)).count(), 2);
    let changes = |mut columns: std::ops::Range<u32>| {
        columns.any(|x| (0..200).any(|y| start.get_pixel(x, y) != end.get_pixel(x, y)))
    };
    assert!(changes(0..200) && !changes(200..400));
    assert!(render("--hide captions") == start && render("--show captions") != start);
}
