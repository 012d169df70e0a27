//! The weight brush.

use super::*;

impl User {
    /// The sum of a joint's weights over the mesh.
    fn weight_of(&self, joint: &str) -> f32 {
        let (mesh, node) = (&self.scene().character().meshes[0], self.scene().character().hierarchy().find(joint));
        let (skin, node) = (mesh.skin(), node.unwrap());
        let shares = (0..mesh.geometry().positions.len()).flat_map(|vertex| skin.influences(vertex));
        shares.filter(|share| skin.bones()[share.bone as usize].node == node).map(|share| share.weight).sum()
    }

    fn at_joint(&self, joint: &str) -> Pos2 {
        self.joint_on_screen(&self.scene().selected().name, joint)
    }
}

#[test]
fn a_mirrored_stroke_is_one_undo_step_that_holds_only_the_old_weights() {
    let mut user = User::rigged();
    user.press(Key::Num7);
    for control in ["Paint weights", "Mirror left and right", "LeftUpperArm"] {
        user.click(control);
    }
    let (before, camera) =
        (Arc::clone(&user.scene().asset_of(user.scene().selected()).character), user.bench().view.camera);
    let (shape, held) = (user.vertices(), user.scene().assets.history().bytes());
    let arms = |user: &User| ["LeftUpperArm", "RightUpperArm"].map(|joint| user.weight_of(joint));
    let (old, elbow, wrist) = (arms(&user), user.at_joint("LeftLowerArm"), user.at_joint("LeftHand"));

    user.drag(&[elbow + vec2(0.0, 150.0), elbow + vec2(20.0, 150.0)]);
    assert_eq!(user.scene().assets.history().next_undo(), Some("binding"), "a stroke in the air changes nothing");
    user.drag(&Vec::from_iter((0..=8).map(|step| elbow.lerp(wrist, step as f32 / 8.0))));
    let [left, right] = [0, 1].map(|side| arms(&user)[side] - old[side]);
    assert!(left > 10.0 && (left - right).abs() < 0.1 * left, "{left} {right}");
    assert!(user.vertices().iter().zip(&shape).all(|(new, old)| new.abs_diff_eq(*old, 1e-5)));
    assert_eq!(user.bench().view.camera, camera);
    // Four influences of eight bytes for each vertex, once.
    assert!((1..=33 * shape.len()).contains(&(user.scene().assets.history().bytes() - held)));
    assert!(Arc::ptr_eq(user.scene().character().meshes[0].geometry(), before.meshes[0].geometry()));

    user.press_with(Modifiers::COMMAND, Key::Z);
    assert!(*user.scene().character() == *before);
    user.click("Subtract");
    user.drag(&[elbow]);
    assert!(arms(&user)[0] < old[0] - 0.5);
}

#[test]
fn the_brush_paints_where_the_posed_limb_is() {
    let mut user = User::rigged();
    user.click("Animate");
    user.click("Play walk");
    user.press(Key::Space);
    user.click("Rig");
    let at_rest = user.at_joint("LeftHand");
    user.click("Paint weights");
    let posed = user.at_joint("LeftHand");
    assert!(posed.distance(at_rest) > 20.0 && user.bench().handle().is_none());
    user.click("Head");
    user.press(Key::OpenBracket);
    assert_eq!(user.bench().mode.tools.brush.radius, 25);
    let hand = user.weight_of("LeftHand");
    user.drag(&[posed]);
    assert!(user.weight_of("LeftHand") < hand - 0.5);
}
