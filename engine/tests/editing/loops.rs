//! Finding a cycle, closing its seam, and holding it in place.

use sinew_engine::edit::{self, Operation::*};
use sinew_engine::glam::{Quat, Vec3};
use sinew_engine::*;

use crate::support::*;
use crate::walker::*;

const CAPTURE: Walker = Walker { seconds: 4.3, heading: 2.0, wobble: 0.06, lead_in: true, ..WALKER };

#[test]
fn a_capture_loops_one_stride_straight_and_forward_at_any_scale_and_rate() {
    for (scale, fps) in [(1.0, 120.0), (100.0, 30.0), (0.01, 60.0)] {
        let walker = Walker { scale, fps, ..CAPTURE }.make();
        let moving = edited(&walker, &[Loop]);
        assert!((duration(&moving) - 1.0).abs() < 0.02, "{}", duration(&moving));
        let all = frames(&moving);
        let stride = Vec3::Z * scale * duration(&moving) as f32;
        let moved = Vec::from_iter(all[0].iter().map(|&joint| joint + stride));
        assert!(furthest(&moved, &all[all.len() - 1]) < 1e-3 * scale);
        assert!((at(&moving, "LeftUpLeg", 0.0) - at(&moving, "RightUpLeg", 0.0)).normalize().x > 0.999);

        let still = edited(&walker, &[Loop, Resample(25.0), InPlace]);
        assert!(seam_ratio(&still) <= 1.0, "{}", seam_ratio(&still));
        assert!(frames(&still).iter().all(|joints| joints[0].with_y(0.0).length() < 0.01 * scale));
        assert!((edit::ground_speed(&still, ClipIndex(0)).unwrap() / f64::from(scale) - 1.0).abs() < 0.03);
    }
}

#[test]
fn a_loop_is_kept_whole_and_gains_its_last_frame_if_it_lacks_it() {
    for seconds in [2.0, 2.0 - 1.0 / 30.0] {
        let walker = Walker { seconds, fps: 30.0, in_place: true, ..WALKER }.make();
        let looped = edited(&walker, &[Loop]);
        assert_eq!(frames(&looped).len(), 61);
        assert!(furthest(&frames(&looped)[20], &frames(&walker)[20]) < 1e-3);
    }
}

#[test]
fn a_walk_in_a_circle_keeps_its_turn() {
    let mut walker = Walker { in_place: true, seconds: 3.4, ..WALKER }.make();
    for pose in (1..walker.pool.pose_count() as u32).map(PoseIndex) {
        let (own, rotation) = (walker.pool.pose(pose).trs(NodeIndex(0)), Quat::from_rotation_y(pose.0 as f32 / 200.0));
        let translation = own.translation + rotation * Vec3::NEG_X / 0.6;
        walker.pool.set_trs(pose, NodeIndex(0), Trs { translation, rotation, ..own }).unwrap();
    }
    let looped = edited(&walker, &[Loop]);
    let [first, last] = [0.0, 9.0].map(|seconds| state_at(&looped, seconds).local().trs(NodeIndex(0)));
    assert!((first.rotation.angle_between(last.rotation) - 0.6).abs() < 0.01);
    assert!((first.translation.distance(last.translation) - 2.0 * 0.3_f32.sin() / 0.6).abs() < 0.01);
}

#[test]
fn a_clip_with_no_cycle_is_refused() {
    let part_of_a_stride = Walker { seconds: 0.7, ..WALKER }.make();
    let mut falling = Walker { seconds: 0.0, ..WALKER }.make();
    let flat = falling.pool.add_poses(1).unwrap();
    falling.pool.set(flat, NodeIndex(0), SpatialPose { orientation: Vec3::X * 90.0, ..SpatialPose::IDENTITY }).unwrap();
    falling.clips.add_sampled("fall", [PoseIndex(1), flat], 3.0).unwrap();
    for character in [part_of_a_stride, falling] {
        assert!(refusal(&character, Loop).contains("has no cycle"));
    }
}

#[test]
fn an_open_clip_is_held_in_place_facing_forward() {
    let still = edited(&Walker { lead_in: false, ..CAPTURE }.make(), &[InPlace]);
    for seconds in [0.0, 2.0, 4.3] {
        assert!(at(&still, "Hips", seconds).with_y(0.0).length() < 0.02);
        assert!((at(&still, "LeftUpLeg", seconds) - at(&still, "RightUpLeg", seconds)).normalize().x > 0.999);
    }
}
