//! A small file cannot ask for a large pool, and what Sinew writes is never too small.

use sinew_engine::glam::Vec3;
use sinew_engine::*;

use crate::common::*;

const TOO_SMALL: &str = "from so small a file";

fn bvh(still_joints: usize, frames: usize) -> String {
    let (joints, rows) = ("JOINT j { }\n".repeat(still_joints), "0\n".repeat(frames));
    format!("HIERARCHY\nROOT r {{ CHANNELS 1 Xposition\n{joints}}}\nMOTION\nFrame Time: 1\n{rows}")
}

#[test]
fn joints_with_no_channels_count() {
    assert_refused("big.bvh", bvh(2999, 3000), &["9000000 node poses", TOO_SMALL]);
}

#[test]
fn segments_with_no_rows_count() {
    let segments: String = (0..3000).map(|segment| format!("s{segment} GLOBAL\n")).collect();
    let rows: String = (0..3000).map(|frame| format!("{frame} 0 0 0 0 0 0 1\n")).collect();
    let text = format!("[Header]\n[SegmentNames&Hierarchy]\n{segments}[s0]\n{rows}[EndOfFile]\n");
    assert_refused("big.htr", text, &["9000000 node poses", TOO_SMALL]);
}

#[test]
fn clips_over_the_same_frames_count() {
    let set: String = (0..2000).map(|clip| format!("@ c{clip} 1 0 4999 < >\n")).collect();
    let error = apply_clips(&mut read("long.bvh", bvh(0, 5000)), set).unwrap_err();
    assert_says(&error.to_string(), &["keyframes", TOO_SMALL]);
}

/// 1,000 nodes, of which one moves. In 8,000 frames that is two million node poses more than come free.
fn mostly_still(frames: u32) -> Character {
    let hierarchy = Hierarchy::new((0..1000).map(|node| (format!("n{node}"), None))).unwrap();
    let mut pool = PosePool::new(hierarchy, EulerOrder::default());
    pool.add_poses(2).unwrap();
    pool.set(PoseIndex(2), NodeIndex(0), SpatialPose { translation: Vec3::X, ..SpatialPose::IDENTITY }).unwrap();
    let mut character = Character::new("still", pool);
    let keys = (0..frames).map(|frame| Key::new(PoseIndex(1 + frame % 2), 0.125, Interpolation::Step));
    character.clips.add("shake", ClipKind::Sampled, keys).unwrap();
    character
}

#[track_caller]
fn assert_reads_back(name: &str, bytes: &[u8]) {
    let character = read(name, bytes);
    assert!(place(&character, frame(7999), "n0").abs_diff_eq(Vec3::X, 1e-3));
}

#[cfg(feature = "gltf")]
#[test]
fn a_glb_is_padded_so_that_it_reads_back() {
    assert_reads_back("still.glb", &save(&mostly_still(8000), "still.glb").0);
}

#[test]
fn a_pack_is_unpacked_only_with_the_padding_that_it_is_written_with() {
    // Packing 8,000 frames is slow, so two are repeated, at the places that docs/formats/sinewpack.md gives.
    let file = Pack::new(&mostly_still(2), Some(1e-3)).unwrap().to_bytes();
    let mut sections = crate::sinew::sections(&file);
    let bytes = &mut sections[2].1;
    let run = bytes.windows(5).position(|name| name == b"shake").unwrap() + 5 + 2 * 6 + 4 + 4;
    let words = run + 2 * 18 + 13 + 13 + 24;
    assert_eq!((bytes[run - 4], bytes[run + 8], bytes[words - 25]), (2, 1, 1), "runs, keyframes and levels");
    bytes[run + 8..][..4].copy_from_slice(&7999_u32.to_le_bytes());
    let repeated = bytes[words..][..8].repeat(4000);
    bytes.splice(words..words + 8, repeated);
    let bytes = [&file[..12], &crate::sinew::sealed(&sections)[12..]].concat();
    assert_refused("still.sinewpack", &bytes, &["8000000 node poses", TOO_SMALL]);

    let padded = Pack::from_bytes(&bytes).unwrap().to_bytes();
    assert!((0..32).contains(&(padded.len() - 2_000_000 / 8)));
    assert_reads_back("still.sinewpack", &padded);
}
