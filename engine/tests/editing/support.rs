//! Measurements of a clip, from its joints' positions alone.

use sinew_engine::edit::{self, Operation};
use sinew_engine::glam::Vec3;
use sinew_engine::*;

/// The character's last clip is the one under test.
pub fn clip(character: &Character) -> ClipIndex {
    character.clips.clips().last().unwrap().index()
}

#[track_caller]
pub fn edited(character: &Character, operations: &[Operation]) -> Character {
    let mut edited = character.clone();
    edit::apply(&mut edited, clip(character), operations, |_| true).unwrap();
    edited.validate().unwrap();
    edited
}

pub fn refusal(character: &Character, operation: Operation) -> String {
    let mut edited = character.clone();
    let error = edit::apply(&mut edited, clip(character), &[Operation::Mirror, operation], |_| true).unwrap_err();
    assert!(edited == *character, "a failed edit changed the character");
    error.to_string()
}

pub fn duration(character: &Character) -> f64 {
    character.clips[clip(character)].duration()
}

pub fn state_at(character: &Character, seconds: f64) -> HierarchyState {
    character.state_at(character.clips.sample(clip(character), seconds).unwrap()).unwrap()
}

pub fn at(character: &Character, name: &str, seconds: f64) -> Vec3 {
    state_at(character, seconds).object()[character.hierarchy().find(name).unwrap().get()].translation()
}

/// Every joint in every frame.
pub fn frames(character: &Character) -> Vec<Vec<Vec3>> {
    let joints = |(seconds, _)| state_at(character, seconds).object().iter().map(Matrix::translation).collect();
    character.clips.frames(clip(character)).map(joints).collect()
}

pub fn furthest(a: &[Vec3], b: &[Vec3]) -> f32 {
    a.iter().zip(b).map(|(a, b)| a.distance(*b)).fold(0.0, f32::max)
}

/// The largest second difference of any joint.
pub fn roughness([a, b, c]: [&Vec<Vec3>; 3]) -> f32 {
    (0..a.len()).map(|joint| (a[joint] - 2.0 * b[joint] + c[joint]).length()).fold(0.0, f32::max)
}

pub fn roughest(frames: &[Vec<Vec3>]) -> f32 {
    frames.array_windows().map(|[a, b, c]| roughness([a, b, c])).fold(0.0, f32::max)
}

/// The seam's roughness over that of the roughest other frame, for a loop that was made in place.
pub fn seam_ratio(character: &Character) -> f32 {
    let frames = frames(character);
    roughness([&frames[frames.len() - 2], &frames[0], &frames[1]]) / roughest(&frames)
}

pub fn leg_length(character: &Character, leg: [&str; 4]) -> f32 {
    let [hip, knee, ankle, _] = leg.map(|name| at(character, name, 0.0));
    hip.distance(knee) + knee.distance(ankle)
}

/// How far the toe goes between two times, in leg lengths. It is sampled between the frames too.
pub fn drift(character: &Character, leg: [&str; 4], [start, end]: [f64; 2]) -> f32 {
    let toes = (0..=40).map(|step| at(character, leg[3], start + (end - start) * f64::from(step) / 40.0));
    toes.map(|toe| toe.distance(at(character, leg[3], start))).fold(0.0, f32::max) / leg_length(character, leg)
}

/// The largest second difference of the knee's angle, in degrees, after the first two frames.
pub fn knee_pop(character: &Character, leg: [&str; 4]) -> f32 {
    let [hip, knee, ankle, _] = leg.map(|name| character.hierarchy().find(name).unwrap().get());
    let angle =
        |joints: &Vec<Vec3>| (joints[knee] - joints[hip]).angle_between(joints[ankle] - joints[knee]).to_degrees();
    let angles = Vec::from_iter(frames(character)[2..].iter().map(angle));
    angles.array_windows().map(|[a, b, c]| (a - 2.0 * b + c).abs()).fold(0.0, f32::max)
}
