//! Axis views and orthographic projection, and what the viewport draws of names and root bones.

use sinew_engine::{EulerOrder, Hierarchy, PosePool};

use super::*;
use crate::compose::short_names;

#[test]
fn each_view_looks_along_its_axis_and_has_no_foreshortening() {
    let mut user = User::new();
    let [x, y, z] = Vec3::AXES;
    for (held, key, right, up) in [
        (Modifiers::NONE, Key::Num7, x, y),
        (Modifiers::COMMAND, Key::Num7, -x, y),
        (Modifiers::NONE, Key::Num8, -z, y),
        (Modifiers::COMMAND, Key::Num8, z, y),
        (Modifiers::NONE, Key::Num9, x, -z),
        (Modifiers::COMMAND, Key::Num9, x, z),
    ] {
        user.press_with(held, key);
        let [across, above, behind] =
            [right, up, up.cross(right)].map(|to| user.on_screen(to) - user.on_screen(Vec3::ZERO));
        assert!(across.x > 20.0 && across.y.abs() < 0.01 && behind.length() < 0.01, "{across} {behind}");
        assert!((above - vec2(0.0, -across.x)).length() < 0.01, "{above}");
        let viewport = user.0.state().panels.viewport.unwrap();
        assert!(
            ["LeftFingers", "RightToes", "Head"]
                .iter()
                .all(|joint| viewport.contains(user.joint_on_screen("Base pose", joint)))
        );
    }
    user.press(Key::Num7);
    (0..6).for_each(|_| user.press_with(Modifiers::ALT, Key::ArrowRight));
    assert_eq!(user.bench().view.camera.viewpoint().map(|view| view.name()), Some("Left"));
    user.click("Top view");
    user.click("Projection");
    assert!(user.on_screen(x + y).x > user.on_screen(x).x + 1.0, "in perspective, nearer is larger");
}

#[test]
fn picking_and_handles_work_in_orthographic_views() {
    let mut user = User::rigged();
    let name = user.scene().selected().name.clone();
    let selected = |user: &User| user.scene().character().hierarchy()[user.scene().node()].name().to_owned();
    for (held, nearer) in [(Modifiers::COMMAND, "RightLowerLeg"), (Modifiers::NONE, "LeftLowerLeg")] {
        user.press_with(held, Key::Num8);
        user.drag(&[user.joint_on_screen(&name, nearer)]);
        assert_eq!(selected(&user), nearer);
    }
    let (knee, from) = (user.joint(&name, "LeftLowerLeg"), user.joint_on_screen(&name, "LeftLowerLeg"));
    let by = user.on_screen(Vec3::new(0.0, 0.1, 0.2)) - user.on_screen(Vec3::ZERO);
    user.drag(&[from, from + by / 2.0, from + by]);
    assert_near(user.joint(&name, "LeftLowerLeg") - knee, [0.0, 0.1, 0.2]);

    user.press(Key::Num7);
    user.click("A click moves the joint there, inside the limb");
    user.drag(&[user.on_screen(user.scene().selected().placement.transform_point3(knee))]);
    assert!(user.joint(&name, "LeftLowerLeg").abs_diff_eq(knee, 0.03));
}

#[test]
fn an_edge_on_ring_turns_the_way_that_its_near_side_is_dragged() {
    let mut user = User::new();
    user.click("Animate");
    user.click("Hips");
    user.press(Key::Home);
    user.press(Key::Num7);
    let from = user.on_screen(user.bench().handle().unwrap().origin) + vec2(20.0, 0.0);
    user.drag(&[from, from + vec2(15.0, 0.0), from + vec2(31.0, 0.0)]);
    // Half of the ring's radius is half a radian, which swings the front toward +X.
    let hips = user.scene().selected().world(user.scene().node());
    assert!(hips.transform_vector3(Vec3::Z).abs_diff_eq(Vec3::new(0.5_f32.sin(), 0.0, 0.5_f32.cos()), 0.02), "{hips}");
}

#[test]
fn with_four_states_each_name_is_beside_its_own_joint_and_on_its_own_side() {
    let mut user = User::new();
    user.0.state_mut().bench.apply(crate::document::Action::AddInstance(crate::document::Driver::Controller));
    user.press(Key::N);
    let viewport = user.0.state().panels.viewport.unwrap();
    let shot = crate::compose::Shot {
        size: [viewport.width() as u32, viewport.height() as u32],
        scale: 1.0,
        ..crate::compose::Shot::for_export(&user.bench().view)
    };
    let labels = crate::compose::draw_list(user.scene(), &shot).labels;
    let sizes: Vec<_> = labels.iter().map(|label| vec2(6.0 + 5.5 * label.text.len() as f32, 13.0)).collect();
    let rects = crate::render::arrange(&labels, &sizes, egui::Rect::from_min_size(Pos2::ZERO, viewport.size()));
    let mut legs = 0;
    for (label, rect) in labels.iter().zip(rects).filter_map(|(label, rect)| Some((label, rect?))) {
        let at = |label: &crate::render::Label| Pos2::new(label.at.x, label.at.y);
        let joints = labels.iter().filter(|other| !other.caption);
        assert!(label.caption || joints.clone().all(|other| !rect.contains(at(other))), "{} hides a joint", label.text);
        if label.text.ends_with("Hip") {
            let hips = joints.filter(|other| other.text.ends_with("Hip"));
            let nearest = hips.min_by(|a, b| rect.distance_to_pos(at(a)).total_cmp(&rect.distance_to_pos(at(b))));
            assert_eq!(nearest.map(at), Some(at(label)), "{}", label.text);
            legs += 1;
        }
    }
    assert_eq!(legs, 8);
}

/// Opens a BVH of a small biped inside `above`, and returns the joints that have no bone to their parent.
fn unlinked(above: &[(&str, &str)], hips: &str) -> (Vec<String>, f32) {
    let joint =
        |name: &str, offset: &str, inside: &str| format!("JOINT {name} {{ OFFSET {offset} CHANNELS 0 {inside} }}");
    let limb = |name: &str, offset: &str, step: &str| {
        joint(name, offset, &joint(&format!("{name}2"), step, &joint(&format!("{name}3"), step, "")))
    };
    let limbs =
        [limb("spine", "0 .1 0", "0 .3 0"), limb("legL", ".1 0 0", "0 -.45 0"), limb("legR", "-.1 0 0", "0 -.45 0")];
    let body = format!("JOINT hips {{ OFFSET {hips} CHANNELS 1 Zposition {} }}", limbs.join(" "));
    let tree = above.iter().rev().fold(body, |inside, (name, offset)| joint(name, offset, &inside));
    let text = format!("HIERARCHY\n{}\nMOTION\nFrames: 2\nFrame Time: 1\n0\n30\n", tree.replacen("JOINT", "ROOT", 1));
    let mut user = User::new();
    let file = user.0.state().home.path().join("travel.bvh");
    std::fs::write(&file, text).unwrap();
    user.drop_files(&[&file]);
    user.press(Key::End);
    let (list, nodes) = (user.picture(), user.scene().character().hierarchy().nodes());
    let styles = nodes.iter().zip(&list.skeletons[0].styles);
    let loose = styles.filter(|(node, style)| style.parent == node.index().0).map(|(node, _)| node.name().to_owned());
    (loose.collect(), list.casters.1)
}

#[test]
fn a_root_that_stays_behind_has_no_bone_and_does_not_coarsen_the_shadows() {
    let (plain, radius) = unlinked(&[], "0 .9 0");
    assert_eq!(plain, ["hips"]);
    for (above, hips) in [
        (&[("root", "0 0 0")][..], "0 .9 0"),
        (&[("armature", "0 0 0"), ("root", "0 0 0")], "0 .9 0"),
        (&[("reference", "0 .9 0")], "0 0 0"),
    ] {
        let (loose, found) = unlinked(above, hips);
        assert_eq!(loose, Vec::from_iter(above.iter().map(|node| node.0).chain(["hips"])));
        // The hips have gone 30 m.
        assert!(found < 4.0 && (found - radius).abs() < 0.1, "{found} {radius}");
    }
}

#[test]
fn a_robot_arm_that_stands_on_the_floor_keeps_all_its_bones() {
    let mut user = User::new();
    let file = user.0.state().home.path().join("robot.bvh");
    let finger = |name, x| {
        let joint = |number| format!("JOINT {name}{number} {{ OFFSET {x} .1 0 CHANNELS 0 ");
        (1..=3).map(joint).collect::<String>() + "} } }"
    };
    let hand = format!("JOINT hand {{ OFFSET 0 1 0 CHANNELS 0 {} {} }}", finger("a", 0.1), finger("b", -0.1));
    let tree = format!("ROOT base {{ OFFSET 0 0 0 CHANNELS 1 Yrotation {hand} }}");
    std::fs::write(&file, format!("HIERARCHY\n{tree}\nMOTION\nFrames: 1\nFrame Time: 1\n0\n")).unwrap();
    user.drop_files(&[&file]);
    let parents = user.picture().skeletons[0].styles.iter().map(|style| style.parent).collect::<Vec<_>>();
    assert_eq!(parents, [0, 0, 1, 1, 2, 3, 4, 5]);
}

#[test]
#[ignore = "needs ../shared"]
fn the_soldier_has_no_bone_from_its_armature() {
    let mut user = User::new();
    user.drop_files(&[&std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/data/gltf/soldier.glb")]);
    let find = |name| user.scene().character().hierarchy().find(name).unwrap();
    let parent = |name| user.picture().skeletons[0].styles[find(name).get()].parent;
    assert_eq!(["mixamorig:Hips", "mixamorig:LeftUpLeg"].map(parent), [find("mixamorig:Hips").0; 2]);
}

#[test]
fn a_shared_prefix_or_suffix_is_left_out_unless_it_tells_joints_apart() {
    for (names, expected) in [
        (["pelvis_Armature", "shin.l_Armature", "shin.r_Armature", "Hair"], ["pelvis", "shin.l", "shin.r", "Hair"]),
        (["Bip01 Pelvis", "Bip01 L Calf", "Bip01 Head", "Head"], ["Pelvis", "L Calf", "Bip01 Head", "Head"]),
        (["joint_1", "joint_2", "joint_3", "root"], ["joint_1", "joint_2", "joint_3", "root"]),
        (["left_arm", "left_hand", "left_thumb", "root"], ["left_arm", "left_hand", "left_thumb", "root"]),
    ] {
        let pool = PosePool::new(Hierarchy::new(names.map(|name| (name, None))).unwrap(), EulerOrder::Zyx);
        assert_eq!(Vec::from_iter(pool.hierarchy().roots().map(short_names(pool.hierarchy()))), expected);
    }
}
