use sinew_engine::glam::Vec3;
use sinew_engine::retarget::JointMap;
use sinew_engine::*;

use crate::rig::*;

const CONVENTIONS: [Names; 9] = [
    MIXAMO,
    UNNAMED,
    (
        "root lowerback thorax upperneck head *clavicle *humerus *radius *wrist *wrist_end *femur *tibia *foot *toes *toes_end",
        ["l", "r"],
    ),
    (
        "Hips Chest Chest2 Neck Head *Collar *Shoulder *Elbow *Wrist *Wrist_end *Hip *Knee *Ankle *Toe *Toe_end",
        ["Left", "Right"],
    ),
    (
        "hip abdomen chest neck head *Collar *Shldr *ForeArm *Hand *Hand_end *Thigh *Shin *Foot *Toe *Toe_end",
        ["l", "r"],
    ),
    (
        "Pelvis Spine1 Spine3 Neck Head *Collar *Shoulder *Elbow *Wrist *Wrist_end *Hip *Knee *Ankle *Foot *Foot_end",
        ["f_avg_L_", "f_avg_R_"],
    ),
    (
        "Bip01_Pelvis Bip01_Spine Bip01_Spine1 Bip01_Neck Bip01_Head *Clavicle *UpperArm *Forearm *Hand *HandNub *Thigh *Calf *Foot *Toe0 *Toe0Nub",
        ["Bip01 L ", "Bip01 R "],
    ),
    (
        "pelvis spine_01 spine_02 neck_01 head clavicle* upperarm* lowerarm* hand* hand_end* thigh* calf* foot* ball* ball_end*",
        ["_l", "_r"],
    ),
    (
        "spine spine.001 spine.003 spine.004 spine.006 shoulder* upper_arm* forearm* hand* hand_end* thigh* shin* foot* toe* toe_end*",
        [".L", ".R"],
    ),
];

fn source_name<'a>(map: &'a JointMap, target: &str) -> Option<&'a str> {
    map.source_of(map.target().find(target).unwrap()).map(|node| map.source()[node].name())
}

/// The basic figure, with a new node halfway between each named node and its parent.
fn with_inserted(inserts: &[(&str, &str)]) -> Character {
    let basic = BASIC.build(&[]);
    let offset = |node: &Node| basic.pool.base().trs(node.index()).translation;
    let nodes = basic.hierarchy().nodes().iter();
    let mut joints: Vec<_> = nodes.map(|node| (node.name(), node.parent().map(NodeIndex::get), offset(node))).collect();
    for &(name, child) in inserts {
        let child = joints.iter().position(|joint| joint.0 == child).unwrap();
        joints[child].2 /= 2.0;
        joints.push((name, joints[child].1, joints[child].2));
        joints[child].1 = Some(joints.len() - 1);
    }
    let mut pool = PosePool::new(Hierarchy::new(joints.iter().map(|j| (j.0, j.1))).unwrap(), EulerOrder::Zyx);
    for (node, joint) in pool.hierarchy().source_order().to_vec().into_iter().zip(joints) {
        pool.set_trs(PoseIndex::BASE, node, Trs { translation: joint.2, ..Trs::IDENTITY }).unwrap();
    }
    Character::new("longer", pool)
}

#[test]
fn each_convention_matches_part_for_part() {
    for names in CONVENTIONS {
        let map = JointMap::guess(&BASIC.build(&[]), &Rig { names, ..BASIC }.build(&[]));
        for (&target, &source) in map.target().source_order().iter().zip(map.source().source_order()) {
            if !map.source()[source].name().ends_with("_end") {
                assert_eq!(map.source_of(target), Some(source), "{:?}", map.target()[target]);
            }
        }
        assert_eq!(map.unmatched_sources(), []);
    }
}

#[test]
fn spines_of_other_lengths_match_by_height_and_twist_bones_are_listed() {
    let long =
        with_inserted(&[("spine_b", "chest"), ("left_forearm_twist", "left_wrist"), ("left_arm_roll", "left_elbow")]);
    let onto_long = JointMap::guess(&BASIC.build(&[]), &long);
    assert_eq!(source_name(&onto_long, "spine_b"), Some("spine"));
    assert_eq!(source_name(&onto_long, "left_elbow"), Some("left_elbow"));
    let unmatched: Vec<_> = onto_long.unmatched_targets().iter().map(|&node| long.hierarchy()[node].name()).collect();
    assert_eq!(unmatched, ["left_arm_roll", "left_forearm_twist"]);

    // The short spine's one bone runs from 0.12 to 0.32. Of the long one's, that from 0.17 holds its middle.
    let long = with_inserted(&[("spine_c", "chest"), ("spine_b", "spine_c"), ("spine_d", "chest")]);
    let onto_short = JointMap::guess(&long, &BASIC.build(&[]));
    assert!(matches!(source_name(&onto_short, "spine"), Some("spine_b" | "spine_c")));
    assert_eq!(onto_short.unmatched_sources().len(), 3);

    let (target, clip) = retargeted(&BASIC.build(&moves()), long);
    let head = at(&target, clip, 0.1).object()[target.hierarchy().find("head").unwrap().get()].translation();
    assert!(head.abs_diff_eq(BASIC.place(&moves()[1])[4].1, 1e-4), "{head}");
    assert!(head.distance(Vec3::new(0.1, 1.57, 0.6)) > 0.05, "the spine should have bent");
}

#[test]
fn version_1_text_corrects_the_guess() {
    let (source, target) = (BASIC.build(&[]), Rig { names: MIXAMO, ..BASIC }.build(&[]));
    let text = "\u{feff}sinew joint map 1\r\n\r\nm:Head=neck # stiff\r\n  m%3A;Neck =\r\n";
    let map = JointMap::from_text(text, &source, &target).unwrap();
    let found = ["m:Head", "m:Neck", "m:LeftLeg"].map(|name| source_name(&map, name));
    assert_eq!(found, [Some("neck"), None, Some("left_knee")]);
}

#[test]
fn any_name_survives_the_text() {
    let odd = ["a = b", " #1\t", "50%3D;", "two\nlines", "膝\u{a0}"];
    let character =
        Character::new("odd", PosePool::new(Hierarchy::new(odd.map(|n| (n, None))).unwrap(), EulerOrder::Zyx));
    let mut map = JointMap::guess(&character, &character);
    (0..5).for_each(|node| map.set(NodeIndex(node), (node > 0).then_some(NodeIndex(4 - node))).unwrap());
    assert_eq!(JointMap::from_text(&map.to_string(), &character, &character), Ok(map));
}

#[test]
fn bad_text_and_bad_nodes_are_refused() {
    let character = BASIC.build(&[]);
    for (text, says) in [
        ("", "first line"),
        ("sinew joint map 2\n", "not \"sinew joint map 2\""),
        ("sinew joint map 1\n\nhead neck", "line 3"),
        ("sinew joint map 1\nhaed = neck", "no target joint is named \"haed\"; the nearest: \"head\""),
        ("sinew joint map 1\nhead = nek", "no source joint"),
    ] {
        let error = JointMap::from_text(text, &character, &character).unwrap_err();
        assert!(error.to_string().contains(says), "{error}");
    }
    let mut map = JointMap::guess(&character, &character);
    assert!(map.set(NodeIndex(25), None).is_err() && map.set(NodeIndex(0), Some(NodeIndex(25))).is_err());
}
