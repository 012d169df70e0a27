//! Game characters and avatars that cannot be kept in the repository.

use sinew_engine::retarget::JointMap;
use sinew_engine::*;

use crate::rig::*;
use crate::sketch::*;

fn open(name: &str) -> Character {
    let path = format!("{}/../../shared/data/{name}", env!("CARGO_MANIFEST_DIR"));
    formats::read(path, &Default::default()).unwrap().character
}

#[test]
#[ignore = "needs ../shared"]
fn game_characters_walk_with_no_doubts() {
    let walk = open("bvh/cmu_cgspeed_12_01_walk.bvh");
    let game =
        ["kenney/character.glb", "quaternius_mech.glb", "quaternius_rabbit.glb", "kaykit_knight.glb", "ual/ual.gltf"];
    for name in game.map(|name| format!("game/{name}")).into_iter().chain(["vrm/godette.vrm".into()]) {
        let (target, added) = retargeted(&walk, open(&name));
        let review = retarget::review(&target, added, &walk, ClipIndex(0), &JointMap::guess(&walk, &target));
        assert_eq!(review.unwrap().doubts, [], "{name}");
    }
}

#[test]
#[ignore = "needs ../shared"]
fn a_vrm_table_drives_every_finger() {
    let (source, avatar) = (open("rigs/src_mixamo.glb"), open("rigs/vrm1_bone_table.vrm"));
    let (expected, found) = (at(&source, ClipIndex(0), 0.05), played(&source, avatar.clone(), 0.05));
    for (finger, mixamo) in
        ["Thumb", "Index", "Middle", "Ring", "Little"].into_iter().zip(["Thumb", "Index", "Middle", "Ring", "Pinky"])
    {
        let joints = if finger == "Thumb" { ["Metacarpal", "Proximal"] } else { ["Proximal", "Intermediate"] };
        let [a, b] = joints.map(|joint| place(&found, &avatar.humanoid[&format!("right{finger}{joint}")]));
        let [c, d] = [1, 2].map(|joint| place(&expected, &format!("mixamorig:RightHand{mixamo}{joint}")));
        assert_parallel(b - a, d - c);
    }
}
