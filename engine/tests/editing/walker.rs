//! A biped whose walk is worked out in closed form. A stride takes a second and covers a metre. The
//! left foot is down from 0.1 to 0.7 s of each, and the right half a stride later.

use std::f32::consts::TAU;

use sinew_engine::glam::{Quat, Vec3};
use sinew_engine::*;

const BONE: f32 = 0.45;
pub const LEG: [&str; 4] = ["LeftUpLeg", "LeftLeg", "LeftFoot", "LeftToeBase"];

#[derive(Clone, Copy, Debug)]
pub struct Walker {
    pub seconds: f64,
    pub fps: f64,
    pub scale: f32,
    pub in_place: bool,
    /// The metres that a planted foot slides forward in a second.
    pub slide: f32,
    /// Radians from +Z.
    pub heading: f32,
    /// Radians of irregular movement in the spine and the arms, so that no two strides are alike.
    pub wobble: f32,
    /// Whether the first frame is the rest pose.
    pub lead_in: bool,
}

pub const WALKER: Walker = Walker {
    seconds: 4.0,
    fps: 120.0,
    scale: 1.0,
    in_place: false,
    slide: 0.0,
    heading: 0.0,
    wobble: 0.0,
    lead_in: false,
};

impl Walker {
    pub fn make(self) -> Character {
        let mut joints = vec![("Hips".to_owned(), None, Vec3::Y * 0.98)];
        joints.extend([("Spine".to_owned(), Some(0), Vec3::Y * 0.4), ("Head".to_owned(), Some(1), Vec3::Y * 0.3)]);
        for (side, x) in [("Left", 1.0), ("Right", -1.0)] {
            let arm = [("Arm", Vec3::X * 0.2 * x), ("ForeArm", Vec3::X * 0.3 * x), ("Hand", Vec3::X * 0.25 * x)];
            let down = Vec3::NEG_Y * BONE;
            let leg =
                [("UpLeg", Vec3::X * 0.1 * x), ("Leg", down), ("Foot", down), ("ToeBase", Vec3::new(0.0, -0.06, 0.14))];
            for (mut parent, limb) in [(1, &arm[..]), (0, &leg[..])] {
                for &(name, offset) in limb {
                    joints.push((format!("{side}{name}"), Some(parent), offset));
                    parent = joints.len() - 1;
                }
            }
        }
        let hierarchy = Hierarchy::new(joints.iter().map(|(name, parent, _)| (name.clone(), *parent))).unwrap();
        let mut pool = PosePool::new(hierarchy.clone(), EulerOrder::Zyx);
        let set = |pool: &mut PosePool, pose, name: &str, translation: Vec3, rotation| {
            let value = Trs { translation: translation * self.scale, rotation, scale: Vec3::ONE };
            pool.set_trs(pose, hierarchy.find(name).unwrap(), value).unwrap();
        };
        joints.iter().for_each(|(name, _, offset)| set(&mut pool, PoseIndex::BASE, name, *offset, Quat::IDENTITY));

        let count = (self.seconds * self.fps).round() as u32 + 1;
        pool.add_poses(count as usize).unwrap();
        for frame in u32::from(self.lead_in)..count {
            let time = (f64::from(frame) / self.fps) as f32;
            self.pose(time, |name, translation, rotation| {
                set(&mut pool, PoseIndex(frame + 1), name, translation, rotation)
            });
        }
        let mut character = Character::new("walker", pool);
        character.clips.add_sampled("walk", (1..=count).map(PoseIndex), self.fps.recip()).unwrap();
        character
    }

    fn pose(self, time: f32, mut set: impl FnMut(&str, Vec3, Quat)) {
        let (facing, height) = (Quat::from_rotation_y(self.heading), 0.88 + 0.015 * (2.0 * TAU * time).sin());
        set("Hips", facing * Vec3::Z * if self.in_place { 0.0 } else { time } + Vec3::Y * (height - 0.98), facing);
        let wobble = |rate: f32| self.wobble * (rate * time).sin();
        set("Spine", Vec3::ZERO, Quat::from_rotation_x(wobble(2.3)) * Quat::from_rotation_z(wobble(0.9)));
        for (side, x, strike) in [("Left", 1.0, 0.1), ("Right", -1.0, 0.6)] {
            let phase = (time - strike).rem_euclid(1.0);
            let swing = ((phase - 0.6) / 0.4).max(0.0);
            let stepped = swing * swing * (3.0 - 2.0 * swing);
            let ahead = 0.3 - phase + stepped + self.slide * (phase.min(0.6) - 0.6 * stepped);
            let below = height - 0.08 - 0.12 * (swing * TAU / 2.0).sin();
            let (lean, bend) = (ahead.atan2(below), (ahead.hypot(below) / (2.0 * BONE)).acos());
            for (joint, angle) in [("UpLeg", -lean - bend), ("Leg", 2.0 * bend), ("Foot", lean - bend)] {
                set(&format!("{side}{joint}"), Vec3::ZERO, Quat::from_rotation_x(angle));
            }
            let arm = Quat::from_rotation_x(0.4 * (TAU * phase).cos() + wobble(1.7)) * Quat::from_rotation_z(-1.3 * x);
            set(&format!("{side}Arm"), Vec3::ZERO, arm);
        }
    }
}
