//! Edits of a skeleton, and the ray that places a joint.

use sinew_engine::glam::{Vec3, vec3};
use sinew_engine::rig::{self, Children};
use sinew_engine::*;

use crate::figures::*;

const KEY: PoseIndex = PoseIndex(1);

/// A person with turned and scaled joints, a key pose, a rigid part and a weighted one.
fn dressed() -> Character {
    let mut person = person();
    change(&mut person, PoseIndex::BASE, "l_shoulder", |pose| {
        (pose.orientation.z, pose.scale) = (-30.0, Vec3::splat(2.0))
    });
    person.pool.set_order(node(&person, "l_knee"), EulerOrder::Xzy).unwrap();
    person.pool.add_poses(1).unwrap();
    change(&mut person, KEY, "l_knee", |pose| pose.orientation.x = 370.0);
    change(&mut person, KEY, "l_elbow", |pose| pose.orientation.y = 40.0);
    person.clips.add_sampled("kick", [PoseIndex::BASE, KEY], 1.0).unwrap();

    let (state, shape) = (rest(&person), tube(Vec3::NEG_X, Vec3::X, 0.1));
    let bones = ["l_shoulder", "l_elbow"].map(|name| node(&person, name));
    let bones = bones.map(|node| Bone { node, inverse_bind: state.object()[node.get()].to_affine().inverse().into() });
    let halves = shape.positions.iter().map(|_| [0, 1].map(|bone| Influence { bone, weight: 0.5 }));
    person.meshes.push(Mesh::new("soft", shape.clone(), Skin::weighted(bones.to_vec(), halves).unwrap()).unwrap());
    person.meshes.push(Mesh::new("hard", shape, Skin::rigid(bones[1].node)).unwrap());
    person
}

/// Edits the named joint, and checks what every edit keeps. `moved` may be elsewhere at rest.
fn edited(
    name: &str,
    moved: &[&str],
    edit: impl FnOnce(&mut Character, NodeIndex) -> Result<NodeIndex, Error>,
) -> (Character, Node) {
    let (before, mut after) = (dressed(), dressed());
    let concerned = edit(&mut after, node(&before, name)).unwrap();
    after.validate().unwrap();
    assert_same_shape(&skinned(&after, PoseIndex::BASE), &skinned(&before, PoseIndex::BASE));
    for name in before.hierarchy().nodes().iter().map(Node::name).filter(|name| !moved.contains(name)) {
        assert_near(at(&rest(&after), name), at(&rest(&before), name), 1e-5);
    }
    assert_eq!(after.pool.get(KEY, node(&after, "l_knee")), before.pool.get(KEY, node(&before, "l_knee")));
    assert_eq!(after.clips, before.clips);
    let concerned = after.hierarchy()[concerned];
    (after, concerned)
}

fn keyed(character: &Character, name: &str) -> Vec3 {
    at(&character.state_at(KeySample::pose(KEY)).unwrap(), name)
}

#[test]
fn added_joint_is_where_it_was_put_and_has_its_own_name() {
    let (after, added) = edited("l_shoulder", &[], |it, parent| rig::add(it, "head", Some(parent), Vec3::ONE));
    assert_eq!((added.name(), added.parent()), ("head_2", Some(node(&after, "l_shoulder"))));
    assert_near(at(&rest(&after), "head_2"), Vec3::ONE, 1e-5);
    assert_same_shape(&skinned(&after, KEY), &skinned(&dressed(), KEY));
}

#[test]
fn moved_joint_takes_its_children_or_leaves_them() {
    let before = rest(&dressed());
    let to = at(&before, "l_elbow") + Vec3::Y;
    for (children, hand_shift) in [(Children::Follow, Vec3::Y), (Children::Stay, Vec3::ZERO)] {
        let (after, _) = edited("l_elbow", &["l_elbow", "l_hand"], |it, elbow| rig::move_to(it, elbow, to, children));
        assert_near(at(&rest(&after), "l_elbow"), to, 1e-5);
        assert_near(at(&rest(&after), "l_hand"), at(&before, "l_hand") + hand_shift, 1e-5);
    }
}

#[test]
fn renaming_changes_only_the_name() {
    let (mut after, renamed) = edited("head", &["head"], |it, head| rig::rename(it, head, "tête"));
    assert_eq!(renamed.name(), "tête");
    rig::rename(&mut after, renamed.index(), "head").unwrap();
    assert!(after == dressed());
}

#[test]
fn reparented_joint_keeps_its_place_and_its_own_motion() {
    let (after, elbow) = edited("l_elbow", &[], |it, elbow| rig::reparent(it, elbow, Some(NodeIndex(0))));
    assert_eq!((elbow.name(), elbow.parent()), ("l_elbow", Some(NodeIndex(0))));
    assert_same_shape(&skinned(&after, KEY), &skinned(&dressed(), KEY));
}

#[test]
fn deleted_joint_leaves_its_children_weights_and_motion() {
    let (after, heir) = edited("l_elbow", &["l_elbow"], rig::delete);
    assert_eq!(heir.name(), "l_shoulder");
    assert_eq!(after.hierarchy()[node(&after, "l_hand")].parent(), Some(heir.index()));
    assert_eq!(after.meshes[0].skin().influences(0), [Influence { bone: 0, weight: 1.0 }]);
    assert_eq!(after.meshes[1].skin().rigid_node(), Some(heir.index()));
    assert_near(keyed(&after, "l_hand"), keyed(&dressed(), "l_hand"), 1e-5);
    assert_eq!(edited("hips", &["hips"], rig::delete).0.hierarchy().roots().count(), 3);
}

#[test]
fn mirroring_updates_twins_and_adds_the_missing() {
    let mut person = person();
    change(&mut person, PoseIndex::BASE, "l_hip", |pose| pose.orientation = vec3(10.0, 20.0, 30.0));
    for (top, twin, below) in
        [("l_hip", "r_hip", ["knee", "foot", "toe"]), ("l_shoulder", "r_shoulder", ["elbow", "hand", "hand"])]
    {
        let top = node(&person, top);
        assert_eq!(rig::mirror(&mut person, top), Ok(node(&person, twin)));
        for name in below {
            let [left, right] = ["l", "r"].map(|side| at(&rest(&person), &format!("{side}_{name}")));
            assert_near(right, left * vec3(-1.0, 1.0, 1.0), 1e-5);
        }
    }
    assert_eq!(person.pool.node_count(), 17);
}

#[test]
fn mirrored_names_swap_their_side_and_pair_up() {
    let names = [
        ("LeftArm", "LeftArm", "RightArm"),
        ("ARM_RIGHT", "ARM_RIGHT", "ARM_LEFT"),
        ("rig:lHip", "rig:lHip", "rig:rHip"),
        ("LHip", "LHip", "RHip"),
        ("hand.R", "hand.R", "hand.L"),
        ("Leg", "Leg_L", "Leg_R"),
        ("bright", "bright_L", "bright_R"),
    ];
    for (name, becomes, twin) in names {
        // Up is +Z and forward -Y, so left is +X; the middle is at x = 5.
        let mut figure = skeleton(&[("hub", "", [5.0, 0.0, 0.0]), (name, "hub", [1.0, 2.0, 3.0])]);
        (figure.space.up, figure.space.forward) = (Known::Stated(Axis::Z), Known::Stated(Axis::NegY));
        rig::mirror(&mut figure, NodeIndex(1)).unwrap();
        assert_near(at(&rest(&figure), becomes), [6.0, 2.0, 3.0], 1e-6);
        assert_near(at(&rest(&figure), twin), [4.0, 2.0, 3.0], 1e-6);
        // The two are known for twins now, so mirroring again adds nothing.
        rig::mirror(&mut figure, NodeIndex(1)).unwrap();
        assert_eq!(figure.pool.node_count(), 3);
    }
}

#[test]
fn refused_edit_changes_nothing() {
    let mut person = dressed();
    change(&mut person, PoseIndex::BASE, "head", |pose| pose.scale = Vec3::ZERO);
    let before = person.clone();
    let [hips, chest, head, elbow] = ["hips", "chest", "head", "l_elbow"].map(|name| node(&person, name));
    let results = [
        rig::add(&mut person, "x", Some(NodeIndex(99)), Vec3::ZERO),
        rig::add(&mut person, "x", Some(head), Vec3::ZERO),
        rig::move_to(&mut person, chest, Vec3::NAN, Children::Stay),
        rig::rename(&mut person, chest, "head"),
        rig::rename(&mut person, chest, ""),
        rig::reparent(&mut person, hips, Some(elbow)),
        rig::reparent(&mut person, elbow, Some(head)),
        rig::mirror(&mut person, hips),
        rig::delete(&mut skeleton(&[("only", "", [0.0; 3])]), NodeIndex(0)),
    ];
    assert!(results.iter().all(Result::is_err), "{results:?}");
    assert!(person == before);
}

#[test]
fn ray_stops_midway_through_the_first_limb() {
    let limb = |z: f32, radius| tube(vec3(0.0, -1.0, z), vec3(0.0, 1.0, z), radius);
    let figure = [limb(0.0, 0.5), limb(0.1, 0.2), limb(-3.0, 0.5)].into_iter().fold(arm(), with_mesh);
    let cast = |origin, direction| rig::inside_limb(&figure, origin, direction);
    // These pass exactly through vertices.
    assert_near(cast(Vec3::Z * 9.0, Vec3::NEG_Z * 2.0).unwrap().unwrap(), Vec3::ZERO, 1e-5);
    assert_near(cast(Vec3::Z * -9.0, Vec3::Z).unwrap().unwrap(), Vec3::Z * -3.0, 1e-5);
    assert_eq!(cast(Vec3::Z * 9.0, Vec3::Z), Ok(None));
    assert!(cast(Vec3::ZERO, Vec3::ZERO).is_err());
}

#[test]
fn the_humanoid_table_follows_a_rename_and_drops_a_deleted_joint() {
    let mut person = person();
    let table = |entries: &[(&str, &str)]| entries.iter().map(|&(bone, node)| (bone.into(), node.into())).collect();
    person.humanoid = table(&[("head", "head"), ("leftToes", "l_toe"), ("hips", "hips"), ("jaw", "gone")]);
    let (head, toe) = (node(&person, "head"), node(&person, "l_toe"));
    rig::rename(&mut person, head, "gone").unwrap();
    rig::delete(&mut person, toe).unwrap();
    assert_eq!(person.humanoid, table(&[("head", "gone"), ("hips", "hips")]));
}
