//! Bipeds that lack joints, have others that look like limbs, or are not one tree.

use sinew_engine::glam::{Vec3, vec3};
use sinew_engine::retarget::JointMap;
use sinew_engine::*;

use crate::rig::*;
use crate::sketch::*;

fn step() -> Character {
    variants()[1].build(&moves())
}

const TOY: [(&str, &str, [f32; 3]); 4] = [
    ("base", "", [0.0; 3]),
    ("leg-*", "base", [0.1, 0.3, 0.0]),
    ("torso", "base", [0.0, 0.3, 0.0]),
    ("arm-*", "torso", [0.25, 0.7, 0.0]),
];

/// Legs of 0.3 with feet that jut forward, and arms of 0.3 whose pivots are off their middle.
fn toy(joints: &[Joint]) -> Character {
    let mut toy = build(joints);
    let node = |at: usize| build(joints).hierarchy().source_order()[at];
    (1..3).for_each(|leg| add_box(&mut toy, node(leg), vec3(-0.05, -0.3, -0.05), vec3(0.05, 0.05, 0.12)));
    add_box(&mut toy, node(4), vec3(-0.1, -0.03, -0.06), vec3(0.3, 0.09, 0.06));
    add_box(&mut toy, node(5), vec3(-0.3, -0.03, -0.06), vec3(0.1, 0.09, 0.06));
    toy
}

#[test]
fn a_limb_of_one_bone_points_at_the_wrist_or_ankle_and_stands_on_the_ground() {
    for joints in [drawn(&TOY), numbered(&drawn(&TOY))] {
        let state = played(&step(), toy(&joints), 0.1);
        let [leg, planted, arm] = [1, 2, 4].map(|at| matrix(&state, &joints[at].0));
        assert_parallel(leg.transform_vector3(Vec3::NEG_Y), in_step("left_ankle") - in_step("left_hip"));
        assert_parallel(arm.transform_vector3(Vec3::X), in_step("left_wrist") - in_step("left_shoulder"));
        // The step is 0.1 across and 0.6 ahead, on legs of 0.82.
        assert_near(planted.translation.into(), vec3(-0.1, 0.3, 0.0) + vec3(0.1, 0.0, 0.6) * 0.3 / 0.82);
    }
}

#[test]
fn a_source_with_limbs_of_one_bone_holds_the_targets_straight() {
    let swung = [("leg-left", [-30.0, 0.0, 0.0], [0.0; 3]), ("arm-left", [0.0, 0.0, -60.0], [0.0; 3])];
    let bent = Pose { turns: vec![("left_elbow", [0.0, -40.0, 0.0])], travel: Vec3::ZERO };
    for source in [toy(&drawn(&TOY)), build(&drawn(&TOY))] {
        let state = played(&with_pose(source, &swung), BASIC.build_resting(&bent, &[]), 0.0);
        let (sin, cos) = (0.5, 0.75_f32.sqrt());
        assert_near(place(&state, "left_ankle") - place(&state, "left_hip"), 0.82 * vec3(0.0, -cos, sin));
        assert_near(place(&state, "left_wrist") - place(&state, "left_shoulder"), 0.53 * vec3(sin, -cos, 0.0));
        assert!(place(&state, "right_toe").y.abs() < 1e-3);
    }
}

#[test]
fn arms_without_hands_and_bipeds_without_arms_are_driven() {
    let claws = [("*_claw_a", "*_elbow", [0.71, 1.41, 0.03]), ("*_claw_b", "*_elbow", [0.71, 1.41, -0.03])];
    let state = played(&step(), build(&altered(&["wrist", "hand"], &claws)), 0.1);
    assert_near(place(&state, "left_claw_a").midpoint(place(&state, "left_claw_b")), in_step("left_wrist"));

    let armless = played(&step(), build(&altered(&["collar", "shoulder", "elbow", "wrist", "hand"], &[])), 0.1);
    for state in [state, armless] {
        ["left_toe", "right_toe", "head"].into_iter().for_each(|name| assert_near(place(&state, name), in_step(name)));
    }
}

#[test]
fn joints_that_are_named_for_the_bone_that_ends_there_are_a_whole_limb() {
    let leg = [("*_thigh", "*_hip", [0.1, 0.48, 0.0]), ("*_shin", "*_thigh", [0.1, 0.08, 0.0])];
    let state = played(&step(), build(&altered(&["knee", "ankle", "toe"], &leg)), 0.1);
    assert_near(place(&state, "left_shin"), in_step("left_ankle"));
}

#[test]
fn long_ears_are_not_arms_whether_or_not_they_are_named() {
    let ears = [
        ("*_ear1", "head", [0.05, 1.7, 0.0]),
        ("*_ear2", "*_ear1", [0.1, 2.3, 0.0]),
        ("*_ear3", "*_ear2", [0.15, 2.9, 0.0]),
    ];
    let named = altered(&[], &ears);
    for joints in [numbered(&named), named.clone()] {
        let state = played(&step(), build(&joints), 0.1);
        let found = |name: &str| place(&state, &joints[named.iter().position(|joint| joint.0 == name).unwrap()].0);
        ["left_wrist", "right_wrist", "left_toe"].into_iter().for_each(|name| assert_near(found(name), in_step(name)));
        let turn = BASIC.place(&moves()[1])[4].0;
        assert_near(found("left_ear3"), in_step("head") + turn * vec3(0.15, 2.9 - 1.57, 0.0));
    }
}

#[test]
fn a_flat_hierarchy_moves_as_its_tree_would() {
    let names = "DEF-spine DEF-spine.001 DEF-spine.003 DEF-spine.004 DEF-spine.006 DEF-shoulder* DEF-upper_arm* \
        DEF-forearm* DEF-hand* DEF-hand_end* DEF-thigh* DEF-shin* DEF-foot* DEF-toe* DEF-toe_end*";
    let (plain, rigify) = (crate::rig::names(PLAIN), crate::rig::names((names, [".L", ".R"])));
    let rename = |name: &String| plain.iter().position(|own| own == name).map_or(name.clone(), |at| rigify[at].clone());
    let limbs_only: fn(&str) -> bool = |name| ["collar", "shoulder", "hip"].iter().any(|part| name.ends_with(part));
    for is_loose in [limbs_only, |name| !name.ends_with("_end") && name != "root"] {
        let loosen = |(name, parent, at): &Joint| {
            (rename(name), if is_loose(name) { Some("root".into()) } else { parent.as_ref().map(rename) }, *at)
        };
        let mut joints: Vec<_> = figure("").iter().map(loosen).collect();
        joints.push(("DEF-breast.L".into(), Some("root".into()), vec3(0.05, 1.33, 0.1)));
        let mut flat = build(&joints);
        add_skin(&mut flat, &build(&joints), Default::default());

        let state = played(&step(), flat, 0.1);
        plain.iter().for_each(|name| assert_near(place(&state, &rename(name)), in_step(name)));
        let chest = BASIC.place(&moves()[1])[2];
        assert_near(place(&state, "DEF-breast.L"), chest.1 + chest.0 * vec3(0.05, 1.33 - 1.27, 0.1));
    }
}

#[test]
fn the_humanoid_table_outranks_names_and_ignores_missing_nodes() {
    let mut target = Rig { names: (PLAIN.0, ["right_", "left_"]), ..BASIC }.build(&[]);
    let parts =
        "Shoulder collar UpperArm shoulder LowerArm elbow Hand wrist UpperLeg hip LowerLeg knee Foot ankle Toes toe";
    for [bone, part] in parts.split(' ').collect::<Vec<_>>().as_chunks().0 {
        target.humanoid.insert(format!("left{bone}"), format!("right_{part}"));
        target.humanoid.insert(format!("right{bone}"), format!("left_{part}"));
    }
    target.humanoid.extend([("hips", "pelvis"), ("head", "gone")].map(|(bone, node)| (bone.into(), node.into())));
    assert_placed(&played(&step(), target, 0.1), &BASIC, &moves()[1]);
}

#[test]
fn a_table_of_nonsense_does_not_panic() {
    let bones = ["hips", "chest", "head", "leftUpperArm", "leftHand", "leftUpperLeg", "leftFoot", "rightUpperLeg"];
    for stride in 0..25 {
        let mut odd = BASIC.build(&moves());
        let name = |at: usize| names(PLAIN)[at * stride % 25].clone();
        odd.humanoid = bones.iter().enumerate().map(|(at, &bone)| (bone.to_owned(), name(at))).collect();
        for state in [played(&step(), odd.clone(), 0.1), played(&odd, step(), 0.1)] {
            assert!(state.object().iter().all(|matrix| matrix.to_affine().is_finite()));
        }
    }
}

#[test]
fn a_limb_that_is_paired_by_hand_points_as_its_source() {
    let second = [
        ("spare_a", "chest", [0.1, 1.2, 0.0]),
        ("spare_b", "spare_a", [0.2, 1.0, 0.0]),
        ("spare_c", "spare_b", [0.3, 0.8, 0.0]),
    ];
    let (source, mut target) = (BASIC.build(&moves()), build(&altered(&[], &second)));
    let mut map = JointMap::guess(&source, &target);
    for (node, driver) in [("spare_a", "left_shoulder"), ("spare_b", "left_elbow"), ("spare_c", "left_wrist")] {
        map.set(target.hierarchy().find(node).unwrap(), source.hierarchy().find(driver).ok()).unwrap();
    }
    let clip = retarget::add_clip(&mut target, &source, ClipIndex(0), &map).unwrap();
    let state = at(&target, clip, 0.1);
    assert_parallel(place(&state, "spare_c") - place(&state, "spare_b"), in_step("left_wrist") - in_step("left_elbow"));
    assert_near(place(&state, "right_toe"), in_step("right_toe"));
}

#[test]
fn one_arm_that_drives_both_leaves_the_rest_of_the_body_as_it_was() {
    let (source, mut target) = (step(), BASIC.build(&[]));
    let map = JointMap::from_text("sinew joint map 1\nleft_shoulder = m:RightArm", &source, &target).unwrap();
    let clip = retarget::add_clip(&mut target, &source, ClipIndex(0), &map).unwrap();
    let state = at(&target, clip, 0.1);
    ["head", "right_wrist", "left_toe"].into_iter().for_each(|name| assert_near(place(&state, name), in_step(name)));
}

#[test]
fn with_no_names_or_toes_the_knees_show_the_front_and_the_mesh_shows_the_legs() {
    let more = [
        ("*_knee", "*_hip", [0.1, 0.48, -0.1]),
        ("*_ankle", "*_knee", [0.1, 0.08, 0.0]),
        ("*_control", "root", [0.1, 0.5, 0.0]),
        ("*_control2", "*_control", [0.1, 0.0, 0.3]),
        ("*_control3", "*_control2", [0.1, -0.5, 0.0]),
    ];
    let named = altered(&["knee", "ankle", "toe"], &more);
    let mut target = build(&numbered(&named));
    let node = |name: &str| build(&named).hierarchy().find(name).unwrap();
    for end in ["left_wrist", "right_wrist", "left_ankle", "right_ankle"] {
        add_box(&mut target, node(end), Vec3::splat(-0.08), Vec3::splat(0.08));
    }
    // The knees bend toward -z, so the joints at +x are on its right.
    let map = JointMap::guess(&BASIC.build(&[]), &target);
    let driver = |name| map.source_of(node(name)).map(|driver| map.source()[driver].name());
    assert_eq!(
        ["left_knee", "left_elbow", "left_control2"].map(driver),
        [Some("right_knee"), Some("right_elbow"), None]
    );
}
