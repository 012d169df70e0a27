//! The nodes that change a pose after forward kinematics. Points are in model space and the model's units.

use glam::Vec3;

use super::value::Value;

/// Puts each foot on the ground beneath it, aligns it with the slope, and lowers the pelvis to suit.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct FootPlacement {
    /// The node whose pose it changes.
    pub input: String,
    /// The joint that carries the body.
    pub pelvis: String,
    /// From one to eight.
    pub legs: Vec<Leg>,
    /// Clamped to 0 to 1.
    pub weight: Value,
}

impl Default for FootPlacement {
    fn default() -> Self {
        Self { input: String::new(), pelvis: String::new(), legs: Vec::new(), weight: Value::ONE }
    }
}

/// A leg of a [`FootPlacement`].
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Leg {
    /// The hip, the knee and the ankle.
    pub joints: [String; 3],
    /// The joint at the ball of the foot.
    pub toe: Option<String>,
    /// The float curve that is 1 while the foot is planted. With one, a planted foot is also held still.
    pub contact: Option<String>,
    /// The ankle's and the toe's heights when the foot is flat on the floor. `None` takes the rest pose's.
    pub heights: Option<[f32; 2]>,
    /// The way that the knee points, in the hip's frame. `None` is as it bends at rest, or else forward.
    pub bend: Option<Vec3>,
}

/// Points a joint at a target.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct LookAt {
    /// The node whose pose it changes.
    pub input: String,
    /// Such as the head. What faces forward in the rest pose is pointed, and what faces up is kept up.
    pub joint: String,
    /// How many joints share the turn: that one, its parent and so on.
    pub joints: u32,
    /// x, y and z.
    pub target: [Value; 3],
    /// Clamped to 0 to 1.
    pub weight: Value,
}

impl Default for LookAt {
    fn default() -> Self {
        Self { input: String::new(), joint: String::new(), joints: 1, target: Default::default(), weight: Value::ONE }
    }
}

/// Brings the end of a limb to a target. The end keeps its orientation.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Reach {
    /// The node whose pose it changes.
    pub input: String,
    /// Such as the shoulder, the elbow and the wrist.
    pub joints: [String; 3],
    /// x, y and z.
    pub target: [Value; 3],
    /// Clamped to 0 to 1.
    pub weight: Value,
}

impl Default for Reach {
    fn default() -> Self {
        Self { input: String::new(), joints: Default::default(), target: Default::default(), weight: Value::ONE }
    }
}
