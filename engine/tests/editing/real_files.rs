//! Retargeting, looping and locking together, on real captures and game rigs from `../shared/data`.

use sinew_engine::edit::{self, Contacts, Operation::*};
use sinew_engine::retarget::{self, JointMap};
use sinew_engine::*;

use crate::support::*;

const CMU: [&str; 4] = ["LeftUpLeg", "LeftLeg", "LeftFoot", "LeftToeBase"];
const WALK: &str = "bvh/cmu_cgspeed_12_01_walk.bvh";

fn open(name: &str) -> Character {
    let folder = if name.ends_with(".json") { "../assets" } else { "../../shared/data" };
    formats::read(format!("{}/{folder}/{name}", env!("CARGO_MANIFEST_DIR")), &Default::default()).unwrap().character
}

/// Of the vertices that follow the ankle or the toe.
fn lowest_vertex(character: &Character, leg: [&str; 4], seconds: f64) -> f32 {
    let (state, up) = (state_at(character, seconds), character.space.up.value().vector());
    let skinned = character.meshes.iter().flat_map(|mesh| {
        let (mut vertices, skin) = (mesh.geometry().positions.clone(), mesh.skin());
        mesh.skin_vertices(Skinning::Linear, state.object(), &mut vertices).unwrap();
        let node = |vertex| skin.bones()[skin.influences(vertex)[0].bone as usize].node;
        (0..).zip(vertices).filter(move |&(vertex, _)| leg[2..].contains(&character.hierarchy()[node(vertex)].name()))
    });
    skinned.map(|(_, vertex)| vertex.dot(up)).reduce(f32::min).unwrap_or(0.0)
}

#[test]
#[ignore = "needs ../shared"]
fn the_walk_is_locked_on_every_rig() {
    let source = edited(&open(WALK), &[FindContacts]);
    let smpl = ["left_hip", "left_knee", "left_ankle", "left_foot"];
    let rigs = [
        (WALK, CMU),
        (
            "gltf/soldier.glb",
            ["mixamorig:LeftUpLeg", "mixamorig:LeftLeg", "mixamorig:LeftFoot", "mixamorig:LeftToeBase"],
        ),
        ("pip.asset.json", smpl),
        ("tor.asset.json", smpl),
        ("game/ual/ual.gltf", ["DEF-thigh.L", "DEF-shin.L", "DEF-foot.L", "DEF-toe.L"]),
        ("game/kaykit_knight.glb", ["upperleg.l", "lowerleg.l", "foot.l", "toes.l"]),
        ("rigs/long_shins.glb", ["J_Bip_L_UpperLeg", "J_Bip_L_LowerLeg", "J_Bip_L_Foot", "J_Bip_L_ToeBase"]),
        ("gltf/valid_avatar.glb", CMU),
    ];
    let mut faults = Vec::new();
    for (name, leg) in rigs {
        let mut plain = open(name);
        let map = JointMap::guess(&source, &plain);
        retarget::add_clip(&mut plain, &source, ClipIndex(0), &map).unwrap();
        let locked = edited(&plain, &[LockFeet]);
        // The frames in which the capture's left toe is down.
        let stances = [[120.0, 167.0], [273.0, 321.0], [429.0, 487.0]].map(|frames| frames.map(|frame| frame / 120.0));
        let [before, after] = [&plain, &locked].map(|character| {
            let slide = stances.into_iter().map(|stance| drift(character, leg, stance)).fold(0.0, f32::max);
            let lowest = (3..130).map(|step| lowest_vertex(character, leg, f64::from(step) / 30.0)).fold(0.0, f32::min);
            [slide, knee_pop(character, leg), lowest / leg_length(character, leg)]
        });
        println!("{name}: drift, knee pop and lowest vertex {before:?} become {after:?}");
        // The knight's feet are nearly as long as its legs, so its knees bend twice as fast as the capture's.
        let most_pop = before[1] * if name.contains("knight") { 2.0 } else { 1.0 };
        faults.extend((after[0] > 0.005 || after[1] > most_pop || after[2] < -0.015).then_some(name));
    }
    assert_eq!(faults, [""; 0]);
}

#[test]
#[ignore = "needs ../shared"]
fn captures_loop_one_stride_with_one_step_for_each_foot() {
    let takes = [
        (WALK, 1.1..1.5),
        ("amc/16_15.amc", 1.0..1.3),
        ("amc/16_35.amc", 0.7..0.9),
        ("bvh/cmu_daz_02_02.bvh", 0.8..1.2),
        ("bvh/comp7508_walking.bvh", 0.9..1.5),
        ("bvh/mixamo_blender_walking.bvh", 0.9..1.5),
        ("bvh/makehuman_walk.bvh", 0.5..1.6),
    ];
    let mut faults = Vec::new();
    for (name, stride) in takes {
        let mut looped = open(name);
        let result = edit::apply(&mut looped, ClipIndex(0), &[Loop, Resample(30.0), LockFeet, InPlace], |_| true);
        let (notes, all) = (looped.clips[ClipIndex(0)].annotations(), frames(&looped));
        let steps = Vec::from_iter(notes.events().iter().map(|event| event.name()));
        let gap = furthest(&all[0], &all[all.len() - 1]) / furthest(&all[0], &all[all.len() / 2]);
        println!(
            "{name}: {result:?}, {} s, seam {}, gap {gap}, {:.2?}",
            duration(&looped),
            seam_ratio(&looped),
            Contacts::of(&looped.clips[ClipIndex(0)])
        );
        let is_good = stride.contains(&duration(&looped)) && seam_ratio(&looped) <= 1.0 && gap < 1e-3;
        faults.extend((!is_good || steps.len() != 2 || steps[0] == steps[1]).then_some(name));
    }
    assert_eq!(faults, [""; 0]);
}

#[test]
#[ignore = "needs ../shared"]
fn game_clips_made_in_place_have_steps_and_rising_speeds() {
    let packs = [
        ("game/ual/ual.gltf", &["Idle_Loop", "Walk_Loop", "Jog_Fwd_Loop", "Sprint_Loop"][..]),
        ("game/kaykit_knight.glb", &["Idle", "Walking_A", "Running_A"]),
        ("gltf/soldier.glb", &["Idle", "Walk", "Run"]),
    ];
    for (name, clips) in packs {
        let (character, mut speeds) = (open(name), Vec::new());
        for (place, clip) in clips.iter().map(|clip| character.clips.find(clip).unwrap()).enumerate() {
            let mut marked = character.clone();
            edit::apply(&mut marked, clip, &[FindContacts], |_| true).unwrap();
            speeds.push(edit::ground_speed(&marked, clip).unwrap());
            println!(
                "{name} {place}: {} s, {speeds:.2?}, {:.2?}",
                marked.clips[clip].duration(),
                Contacts::of(&marked.clips[clip])
            );
            assert_eq!(
                marked.clips[clip].annotations().events().len(),
                if place == 0 { 0 } else { 2 },
                "{name} {place}"
            );
        }
        assert!(speeds[0] == 0.0 && speeds[1] > 0.3 && speeds.is_sorted(), "{name}: {speeds:?}");
    }
}

#[test]
#[ignore = "needs ../shared"]
fn a_capture_and_a_game_clip_are_reduced_within_the_tolerance() {
    for (name, tolerance) in [(WALK, 0.005), (WALK, 0.01), ("gltf/soldier.glb", 0.01)] {
        let (before, mut after) = (open(name), open(name));
        let done = edit::channels::reduce(&mut after, ClipIndex(0), tolerance).unwrap();
        assert!(done.keys_after * 4 < done.keys_before, "{name}: {done:?}");
        for (time, _) in before.clips.frames(ClipIndex(0)) {
            let [a, b] = [&before, &after].map(|character| state_at(character, time));
            let errors = a.object().iter().zip(b.object()).map(|(a, b)| a.translation().distance(b.translation()));
            assert!(f64::from(errors.fold(0.0, f32::max)) * before.space.unit.value().metres() <= tolerance);
        }
    }
}

#[test]
#[ignore = "needs ../shared"]
fn controllers_keep_their_feet_planted_on_game_rigs_and_raw_captures() {
    let mixamo = ["mixamorig:LeftUpLeg", "mixamorig:LeftLeg", "mixamorig:LeftFoot", "mixamorig:LeftToeBase"];
    let rigs = [
        (
            "game/ual/ual.gltf",
            &["Idle_Loop", "Walk_Loop", "Jog_Fwd_Loop", "Sprint_Loop"][..],
            ["DEF-thigh.L", "DEF-shin.L", "DEF-foot.L", "DEF-toe.L"],
            &[0.5, 1.1, 3.0, 6.0, 8.0][..],
        ),
        (
            "game/kaykit_knight.glb",
            &["Idle", "Walking_A", "Running_A"],
            ["upperleg.l", "lowerleg.l", "foot.l", "toes.l"],
            &[0.8, 2.0, 4.0],
        ),
        ("gltf/soldier.glb", &["Idle", "amc/16_15.amc", "amc/16_35.amc"], mixamo, &[0.5, 1.2, 2.0, 2.9]),
    ];
    let mut faults = Vec::new();
    for (name, clips, leg, speeds) in rigs {
        let mut hero = open(name);
        let mut find = |name: &&str| {
            hero.clips.find(name).unwrap_or_else(|_| {
                let source = edited(&open(name), &[FindContacts]);
                let map = JointMap::guess(&source, &hero);
                retarget::add_clip(&mut hero, &source, ClipIndex(0), &map).unwrap()
            })
        };
        let plan = graph::Locomotion::new(find(&clips[0]), Vec::from_iter(clips[1..].iter().map(find)));
        plan.build(&mut hero, |_| true).unwrap();
        let pack = Pack::new(&hero, None).unwrap();
        for (&speed, degrees) in speeds.iter().flat_map(|speed| [(speed, 0.0), (speed, 15.0)]) {
            let drive = crate::locomotion::drive((&hero, &pack), leg, speed, degrees);
            println!("{name} at {speed} m/s on {degrees}°: {drive:.4?}");
            faults.extend((!drive.is_good()).then_some((name, speed, degrees)));
        }
    }
    assert_eq!(faults, []);
}
