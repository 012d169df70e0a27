//! `render`, judged by where things are in the picture.

use image::RgbImage;

use super::*;

fn render(folder: &Folder, arguments: &str) -> RgbImage {
    folder.run(&format!("render {arguments} -o out.png"));
    image::open(folder.path("out.png")).unwrap().into_rgb8()
}

/// The pixels that are not the colour of the corner.
fn marks(picture: &RgbImage) -> impl Iterator<Item = (u32, u32)> {
    picture.enumerate_pixels().filter(|(.., pixel)| *pixel != picture.get_pixel(0, 0)).map(|(x, y, _)| (x, y))
}

fn extent(picture: &RgbImage) -> [u32; 2] {
    let (xs, ys): (Vec<u32>, Vec<u32>) = marks(picture).unzip();
    [xs, ys].map(|all| all.iter().max().unwrap() - all.iter().min().unwrap())
}

#[test]
fn the_built_in_scene_has_three_figures_side_by_side() {
    // 801 pixels make a row that the GPU has to pad.
    let picture = render(&Folder::new(), "--size 801x400 --hide ground,captions");
    assert_eq!(picture.dimensions(), (801, 400));
    let mut columns = [false; 801];
    marks(&picture).for_each(|(x, _)| columns[x as usize] = true);
    assert_eq!(columns.windows(2).filter(|pair| !pair[0] && pair[1]).count(), 3);
}

#[test]
fn the_picture_shows_the_frame_asked_for() {
    let folder = Folder::new();
    let [level, raised] =
        [0, 1].map(|frame| extent(&render(&folder, &format!("arm.bvh --frame {frame} --size 300x300 --hide ground"))));
    assert!(level[0] > 150 && level[1] < 60 && raised[0] < 60 && raised[1] > 200, "{level:?} {raised:?}");
}

#[test]
fn axes_are_red_green_and_blue_and_only_there_when_asked_for() {
    let folder = Folder::new();
    let has_axes = |picture: RgbImage| {
        [[238, 96, 96], [118, 204, 96], [92, 150, 255]].map(|axis| picture.pixels().any(|pixel| pixel.0 == axis))
    };
    assert_eq!(has_axes(render(&folder, "arm.bvh --show axes")), [true; 3]);
    assert_eq!(has_axes(render(&folder, "arm.bvh")), [false; 3]);
}

#[test]
fn a_video_lasts_as_long_as_the_clip_and_its_frames_are_the_pictures_of_their_times() {
    let folder = Folder::new();
    folder.run("render arm.bvh --size 120x90 --fps 10 -o out.gif");
    let mut options = gif::DecodeOptions::new();
    options.set_color_output(gif::ColorOutput::RGBA);
    let mut decoder = options.read_info(std::fs::File::open(folder.path("out.gif")).unwrap()).unwrap();
    let (mut canvas, mut delays) = (image::RgbaImage::new(120, 90), Vec::new());
    while let Some(frame) = decoder.read_next_frame().unwrap() {
        let patch = image::RgbaImage::from_raw(frame.width.into(), frame.height.into(), frame.buffer.to_vec());
        image::imageops::overlay(&mut canvas, &patch.unwrap(), frame.left.into(), frame.top.into());
        delays.push(frame.delay);
    }
    assert_eq!(delays, [10; 5]);
    let last = image::DynamicImage::from(canvas).into_rgb8();
    let [same, earlier] = [0.4, 0.3].map(|time| {
        let picture = render(&folder, &format!("arm.bvh --size 120x90 --time {time}"));
        picture.iter().zip(last.iter()).map(|(a, b)| a.abs_diff(*b)).max().unwrap()
    });
    assert!(same < 12 && earlier > 50, "{same} {earlier}");

    assert_fails(&mut folder.command("render arm.bvh --rest -o out.mp4"), 1, "needs a clip");
}

/// An upright square whose texture is red, green, blue and yellow, in reading order.
fn poster() -> Folder {
    let folder = Folder::new();
    let quarters = [[255, 0, 0], [0, 255, 0], [0, 0, 255], [255, 255, 0]];
    RgbImage::from_fn(64, 64, |x, y| quarters[(x / 32 + y / 32 * 2) as usize].into())
        .save(folder.path("poster.png"))
        .unwrap();
    std::fs::write(folder.path("poster.mtl"), "newmtl paper\nKd 1 1 1\nmap_Kd poster.png\n").unwrap();
    let square =
        "v -1 0 0\nv 1 0 0\nv 1 2 0\nv -1 2 0\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nusemtl paper\nf 1/1 2/2 3/3 4/4\n";
    std::fs::write(folder.path("poster.obj"), format!("mtllib poster.mtl\n{square}")).unwrap();
    folder
}

#[test]
fn a_texture_is_the_right_way_round_before_and_after_export() {
    let folder = poster();
    folder.run("convert poster.obj poster.glb");
    for file in ["poster.obj", "poster.glb"] {
        let picture = render(&folder, &format!("{file} --size 200x200"));
        let lit = [(70, 70), (130, 70), (70, 130), (130, 130)]
            .map(|(x, y)| picture.get_pixel(x, y).0.map(|byte| u8::from(byte > 128)));
        assert_eq!(lit, [[1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 0]], "{file}");
    }
}

#[test]
fn a_texture_wider_than_any_device_allows_is_shrunk() {
    let folder = poster();
    let halves = [[255, 0, 0], [0, 0, 255]];
    RgbImage::from_fn(40_000, 2, |x, _| halves[x as usize / 20_000].into()).save(folder.path("poster.png")).unwrap();
    let picture = render(&folder, "poster.obj --size 200x200");
    assert_eq!([70, 130].map(|x| picture.get_pixel(x, 70).0.map(|byte| u8::from(byte > 128))), [[1, 0, 0], [0, 0, 1]]);
}

#[test]
fn a_texture_that_cannot_be_decoded_gets_a_warning_and_the_mesh_is_still_drawn() {
    let folder = poster();
    let whole = std::fs::read(folder.path("poster.png")).unwrap();
    std::fs::write(folder.path("poster.png"), &whole[..60]).unwrap();
    let output = folder.command("render poster.obj -o out.png --size 50x50").output().unwrap();
    assert!(output.status.success() && String::from_utf8_lossy(&output.stderr).contains("cannot be shown"));
    assert!(
        image::open(folder.path("out.png")).unwrap().into_rgb8().get_pixel(25, 25).0.iter().all(|&byte| byte > 128)
    );
}

#[test]
fn the_shadow_falls_away_from_the_sun() {
    let folder = poster();
    // Grey ground that is darker than any lit ground, left and right of the middle.
    let shadow = |sun: &str| {
        let picture = render(&folder, &format!("poster.obj --size 600x200 --background ffffff --sun {sun}"));
        let is_dark = |pixel: &image::Rgb<u8>| pixel.0.iter().all(|byte| (110..170).contains(byte));
        [0..300, 300..600]
            .map(|side| picture.enumerate_pixels().filter(|(x, _, pixel)| side.contains(x) && is_dark(pixel)).count())
    };
    let ([left, right], [other_left, other_right]) = (shadow("-60,30"), shadow("60,30"));
    assert!(right > left + 200 && other_left > other_right + 200, "{left} {right}, {other_left} {other_right}");
}

#[test]
fn a_turntable_is_half_way_round_half_way_through() {
    let folder = poster();
    let picture = render(&folder, "poster.obj --size 200x200 --camera turntable --time 2");
    assert_eq!([70, 130].map(|x| picture.get_pixel(x, 70).0.map(|byte| u8::from(byte > 60))), [[0, 1, 0], [1, 0, 0]]);
}

#[cfg(target_os = "linux")]
#[test]
fn a_longer_video_takes_no_more_memory() {
    let folder = Folder::with_assets();
    let peak_kilobytes = |fps: u32| {
        let arguments = format!("render pip.asset.json --motion leap.motion.json -o out.mp4 --size 64x64 --fps {fps}");
        let (mut child, mut peak) = (folder.command(&arguments).spawn().unwrap(), 0);
        while child.try_wait().unwrap().is_none() {
            let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
            let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"));
            peak = line.map_or(peak, |line| line.trim_end_matches("kB").trim().parse::<u64>().unwrap());
            std::thread::sleep(std::time::Duration::from_millis(10));
        }
        assert!(child.wait().unwrap().success() && peak > 0);
        peak
    };
    let (short, long) = (peak_kilobytes(1), peak_kilobytes(8));
    assert!(long < short + 150_000, "{short} kB for 5 frames, and {long} kB for 38");
}

#[test]
fn axis_views_show_a_box_in_its_true_proportions() {
    let folder = Folder::new();
    // Two opposite edges of a 1 by 2 by 0.5 box make a tetrahedron with the same bounds.
    let solid = "v 0 0 0\nv 1 0 0.5\nv 1 2 0\nv 0 2 0.5\nf 1 2 3\nf 1 4 2\nf 1 3 4\nf 2 4 3\n";
    std::fs::write(folder.path("box.obj"), solid).unwrap();
    let ratio = |flags: &str| {
        let [width, height] = extent(&render(&folder, &format!("box.obj --up y --size 400x400 --hide ground {flags}")));
        width as f32 / height as f32
    };
    for (view, expected) in [("front", 0.5), ("side", 0.25), ("top", 2.0)] {
        let found = ratio(&format!("--view {view}"));
        assert!((found / expected - 1.0).abs() < 0.025, "{view}: {found}");
    }
    let [flat, deep] = ["orthographic", "perspective"]
        .map(|kind| render(&folder, &format!("box.obj --up y --size 99x99 --view top --projection {kind}")));
    assert!(flat != deep);
    // The ground is edge-on from the front, and still shows where the floor is.
    let front = render(&folder, "box.obj --up y --size 400x400 --view front");
    let [sky, floor] = [10..40, 365..395].map(|rows| rows.map(|y| front.get_pixel(5, y).0[0]).min().unwrap());
    assert!(floor > sky + 10, "{sky} {floor}");
}

#[test]
fn the_edge_of_a_shadow_is_antialiased() {
    let folder = Folder::new();
    // A tall triangle, whose shadow falls to the right with edges that are nearly level in the picture.
    std::fs::write(folder.path("sail.obj"), "v -0.5 0 0\nv 0.5 0 0\nv 0 2 0\nf 1 2 3\n").unwrap();
    let picture = render(&folder, "sail.obj --up y --size 600x300 --sun -60,40 --background ffffff");
    // The ground is 233 in the sun and 140 in shadow, and its lines are above 205. A jagged edge has nothing between.
    let shade = |x, y| (205.0 - f32::from(picture.get_pixel(x, y).0[0])).max(0.0) / 65.0;
    let widths: Vec<f32> = (350..420).map(|x| (150..300).map(|y| shade(x, y)).sum()).collect();
    let is_partial = |&x: &u32| (150..300).any(|y| (0.2..0.8).contains(&shade(x, y)));
    let partial = (350..420).filter(is_partial).count();
    assert!(widths.iter().all(|&width| width > 3.0) && partial > 45, "{partial} {widths:?}");
}

#[test]
fn a_graph_is_filmed_on_its_slope_from_a_document_or_a_pack_with_the_camera_following() {
    let folder = Folder::with_assets();
    folder.run("locomotion mannequin.asset.json hero.sinew --idle idle.motion.json --move run.motion.json");
    folder.run("pack hero.sinew hero.sinewpack");
    for file in ["hero.sinew", "hero.sinewpack"] {
        let script = format!("{file} --set speed=3 --slope 20 --seconds 4 --view side --size 480x240");
        // By then it is 11 m on and 4 m up, and still whole in the picture.
        let running = render(&folder, &format!("{script} --hide ground"));
        let [width, height] = extent(&running);
        assert!((30..200).contains(&width) && (100..230).contains(&height), "{file}: {width}x{height}");
        assert_ne!(running, render(&folder, &format!("{script} --hide ground --time 3.8")));

        // Edge on, the ground is a line that rises by tan 20° = 0.364 for each pixel across.
        let sloped = render(&folder, &script);
        let top = |x: u32| marks(&sloped).find(|mark| mark.0 == x).unwrap().1;
        assert!((top(10).abs_diff(top(150)) as f32 / 140.0 - 0.364).abs() < 0.02, "{file}");
    }
    assert_fails(&mut folder.command("render arm.bvh --seconds 1 -o out.png"), 1, "has no graph");
    assert_fails(&mut folder.command("render hero.sinew --set sped=1 -o out.png"), 1, "sped");
    assert_fails(&mut folder.command("render hero.sinew --seconds nan -o out.gif"), 1, "the seconds must be");
    assert_fails(&mut folder.command("render hero.sinew --seconds 1 --rest -o out.png"), 1, "cannot go with");
}
