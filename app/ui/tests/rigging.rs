//! The IK and Rig panels.

use sinew_engine::Skinning;

use super::*;
use crate::compose::{self, Shot, palette};
use crate::document::Surface;

impl User {
    fn chain(&self) -> Vec<&str> {
        let nodes = self.scene().selected().chains.last().unwrap().path.nodes();
        nodes.iter().map(|&node| self.scene().character().hierarchy()[node].name()).collect()
    }

    pub(super) fn picture(&self) -> crate::render::DrawList<'_> {
        compose::draw_list(
            self.scene(),
            &Shot {
                tools: Some((self.bench().mode.workspace, self.bench().mode.tools)),
                ..Shot::for_export(&self.bench().view)
            },
        )
    }

    pub(super) fn vertices(&self) -> Vec<Vec3> {
        let mesh = &self.scene().character().meshes[0];
        let mut positions = vec![Vec3::ZERO; mesh.geometry().positions.len()];
        mesh.skin_vertices(Skinning::Linear, self.scene().selected().pose.object(), &mut positions).unwrap();
        positions
    }

    pub(super) fn rigged() -> Self {
        let mut user = Self::new();
        user.open_scene("A bare mesh, to rig");
        for (step, status) in [("Fit a humanoid", "Not bound yet"), ("Bind smoothly", "It is bound")] {
            user.click(step);
            user.finish_jobs();
            assert!(user.sees(status));
        }
        user
    }
}

#[test]
fn a_picked_leaf_turns_its_chain_red_and_follows_a_dragged_or_nudged_target() {
    let mut user = User::new();
    user.click("IK");
    user.drag(&[user.joint_on_screen("Base pose", "LeftToes")]);
    assert_eq!(user.chain(), ["LeftHip", "LeftKnee", "LeftAnkle", "LeftToes"]);
    let red = user
        .picture()
        .skeletons
        .iter()
        .flat_map(|draw| draw.styles.clone())
        .filter(|style| style.bone_color[..3] == palette::CHAIN)
        .count();
    assert_eq!(red, 3);

    user.drag_handle(1, 0.3);
    assert!(user.joint("Base pose", "LeftToes").abs_diff_eq(Vec3::new(0.095, 0.32, 0.15), 2e-3));
    let before = user.joint("Base pose", "LeftToes");
    user.press_with(Modifiers::SHIFT, Key::X);
    // A hundredth of the figure, which is 1.72 from its toes to its crown.
    assert_near(user.joint("Base pose", "LeftToes") - before, [-0.0172, 0.0, 0.0]);
    assert_near(user.joint("Base pose", "RightToes"), [-0.095, 0.02, 0.15]);
    assert!(
        user.reads("iterations, ").ends_with(", reached")
            && !user.scene().asset_of(user.scene().selected()).has_unsaved_edits()
    );

    user.click("Solve by CCD");
    user.fill("Most iterations", "1");
    assert!(user.reads("iterations, ").ends_with("1 iterations, not reached"));
    let [ccd, fabrik] = user.scene().selected().convergence(user.scene().asset_of(user.scene().selected())).unwrap();
    let start = user.scene().selected().chains[0].target.distance(Vec3::new(0.095, 0.02, 0.15));
    assert!((ccd[0] - start).abs() < 1e-5 && ccd[0] == fabrik[0] && ccd[1] < start && ccd[1] != fabrik[1]);
}

#[test]
fn a_chain_may_climb_from_a_toe_and_its_pose_can_be_keyed() {
    let mut user = User::new();
    user.click("IK");
    user.click("LeftFingers");
    user.choose("Chain start", "RightHip");
    user.control("LeftToes").click_modifiers(Modifiers::SHIFT);
    user.settle();
    assert!(user.chain().contains(&"Hips"));
    for (axis, value) in [("x", "0.9"), ("y", "0.8"), ("z", "0.3")] {
        user.fill(&format!("Target {axis}"), value);
    }
    user.click("Key the solved pose, and drop the chains");
    assert!(user.scene().selected().chains.is_empty());
    assert_near(user.joint("Key poses", "LeftFingers"), [0.9, 0.8, 0.3]);
    assert_near(user.joint("Key poses", "LeftToes"), [0.095, 0.02, 0.15]);
}

#[test]
fn a_two_bone_leg_spans_a_twist_bone_and_holds_its_foot_flat() {
    let mut user = User::new();
    let file = user.0.state().home.path().join("leg.json");
    let joints = [("hips", 1.0, "thigh"), ("thigh", 0.9, "twist"), ("twist", 0.7, "shin"), ("shin", 0.5, "foot")];
    let joint = |(name, y, child)| format!(r#""{name}": {{"pos": [0, {y}, 0], "children": ["{child}"]}}"#);
    let foot = r#""foot": {"pos": [0, 0.1, 0], "children": ["toe"]}, "toe": {"pos": [0, 0, 0.1], "children": []}"#;
    std::fs::write(&file, format!("{{{}, {foot}}}", joints.map(joint).join(", "))).unwrap();
    user.drop_files(&[&file]);
    user.click("IK");
    user.click("toe");
    user.choose("Chain end", "foot");
    user.choose("Chain start", "thigh");
    user.click("Two-bone");
    user.click("Hold the end's orientation");
    user.fill("Target y", "0.42");
    let name = user.scene().selected().name.clone();
    // The thigh, the shin and a line of 0.48 make a triangle whose height is 0.32.
    assert_near(user.joint(&name, "twist"), [0.0, 0.78, 0.16]);
    assert_near(user.joint(&name, "toe"), [0.0, 0.32, 0.1]);
}

#[test]
fn a_head_looks_at_its_target_upright() {
    let mut user = User::new();
    user.click("IK");
    user.drag(&[user.joint_on_screen("Base pose", "HeadTop")]);
    user.choose("Chain end", "Head");
    user.click("Look at");
    let top = user.joint("Base pose", "HeadTop");
    user.fill("Target x", "500");
    user.fill("Target z", "-866");
    let (pose, node) = (&user.state("Base pose").pose, user.scene().selected().chains[0].path.end());
    assert!(
        pose.object()[node.get()].to_affine().transform_vector3(Vec3::Z).abs_diff_eq(Vec3::new(0.5, 0.0, -0.866), 1e-3)
    );
    assert!((user.joint("Base pose", "HeadTop").y - top.y).abs() < 1e-4);
}

#[test]
fn the_built_in_chains_keep_up_with_their_moving_targets() {
    let mut user = User::new();
    user.open_scene("IK on a smooth skin");
    for _ in 0..8 {
        let before = user.vertices();
        user.wait(0.5);
        let state = user.scene().selected();
        let miss = |chain: &crate::document::IkChain| {
            state.pose.object()[chain.path.end().get()].translation().distance(chain.current_target)
        };
        assert!(state.chains.len() == 3 && state.chains.iter().all(|chain| miss(chain) < 0.01));
        assert!(before.iter().zip(user.vertices()).any(|(a, b)| a.distance(b) > 0.05));
    }
}

#[test]
fn a_mesh_is_rigged_from_the_template_and_its_knee_bends_alone() {
    let mut user = User::rigged();
    let rest = user.vertices();
    user.click("Animate");
    user.click("LeftLowerLeg");
    let viewport = user.0.state().panels.viewport;
    user.fill("Pose orientation x", "90");
    assert_eq!(user.0.state().panels.viewport, viewport, "the timeline comes without moving the picture");
    for (rest, bent) in rest.into_iter().zip(user.vertices()) {
        if rest.y > 0.9 || rest.x < -0.03 {
            assert!(rest.distance(bent) < 0.005, "{rest} was dragged");
        } else if rest.y < 0.1 {
            assert!(bent.z < -0.3, "{rest} stayed behind");
        }
    }
}

#[test]
fn clicked_joints_go_inside_the_limb_and_are_named_mirrored_reparented_and_deleted() {
    let mut user = User::rigged();
    let name = user.scene().selected().name.clone();
    user.click("LeftUpperLeg");
    let thigh = user.joint(&name, "LeftUpperLeg").midpoint(user.joint(&name, "LeftLowerLeg"));
    user.click("A click adds a child, inside the limb");
    user.drag(&[user.on_screen(thigh)]);
    user.fill("Joint name", "LeftTwist");
    let added = user.joint(&name, "LeftTwist");
    let clearance = user.vertices().iter().map(|vertex| vertex.distance(added)).fold(f32::MAX, f32::min);
    assert!(added.distance(thigh) < 0.03 && clearance > 0.04, "{added}, {clearance} from the surface");

    user.click("A click selects; drag the handle to move");
    user.drag_handle(1, 0.1);
    user.click("Mirror to the other side");
    assert!(user.joint(&name, "RightTwist").abs_diff_eq(Vec3::new(-added.x, added.y + 0.1, added.z), 3e-3));
    user.choose("Joint parent", "Spine");
    let hierarchy = user.scene().character().hierarchy();
    assert_eq!(hierarchy[hierarchy.find("RightTwist").unwrap()].parent(), hierarchy.find("Spine").ok());
    user.click("Delete the joint");
    assert_eq!(user.scene().character().pool.node_count(), 27);
}

#[test]
fn each_debug_view_draws_its_own_thing() {
    let mut user = User::rigged();
    let vertices = user.vertices().len();
    for surface in Surface::ALL {
        user.click(surface.name());
        let list = user.picture();
        let colours = list
            .meshes
            .iter()
            .flat_map(|mesh| mesh.paint.iter().flatten())
            .collect::<std::collections::HashSet<_>>()
            .len();
        let dots = list.lines.iter().filter(|line| line.start == line.end).count();
        let found = (list.meshes.len(), colours.min(15), dots);
        let expected = match surface {
            Surface::Material => (1, 0, 0),
            Surface::JointsAlone => (0, 0, 0),
            Surface::Points | Surface::BoneLocal => (0, 0, vertices),
            Surface::ByBone => (1, 15, 0),
            Surface::Weights => (1, 2, 0),
        };
        assert_eq!(found, expected, "{surface:?}");
    }
}

#[test]
fn under_export_the_viewport_shows_what_the_picture_will() {
    let mut user = User::new();
    user.open_scene("Pip, to animate");
    let skeleton = |user: &User| {
        let shot = Shot {
            tools: Some((user.bench().mode.workspace, user.bench().mode.tools)),
            display: user.bench().display(),
            ..Shot::for_export(&user.bench().view)
        };
        let draw = compose::draw_list(user.scene(), &shot).skeletons.remove(0);
        (draw.bones, draw.styles.iter().any(|style| style.joint_color[..3] == palette::SELECTED))
    };
    assert_eq!(skeleton(&user), (true, true));
    user.press(Key::Num5);
    assert!(skeleton(&user) == (false, false) && user.bench().handle().is_none());
}
