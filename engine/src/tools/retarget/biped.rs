//! What clip editing needs of a biped: its hips, its legs and the outline of its soles.

use glam::{DQuat, Quat, Vec3};

use super::body::{self, Body};
use super::feet;
use super::label::{LEFT, RIGHT};
use super::retarget_rig::RetargetRig;
use super::tree::Tree;
use crate::model::character::Character;
use crate::model::index::NodeIndex;
use crate::model::pose::{Matrix, Trs};
use crate::runtime::ik::LegChain;

/// The sine of a rest bend that shows which way a knee points, even backward.
const CLEAR_BEND: f32 = 0.35;

pub(crate) struct Biped {
    /// The lowest node that carries the whole body.
    pub top: NodeIndex,
    /// Undoes that node's model-space rotation when the body stands and faces `forward`.
    pub unrotation: DQuat,
    pub forward: Vec3,
    /// Left, then right.
    pub feet: [Foot; 2],
    /// From hip to knee to ankle; above 0.
    pub leg: f32,
    /// `None` if the feet have no mesh.
    pub sole: Option<Sole>,
}

/// The mesh's lowest point in the reference pose.
#[derive(Clone, Copy)]
pub(crate) struct Sole {
    pub rest_height: f32,
    pub below_toe: f32,
}

pub(crate) struct Foot {
    /// `None` for a leg with no knee, or no foot.
    pub chain: Option<LegChain>,
    /// A node and a point in its frame: the ankle itself, or the tip of a leg that has none.
    pub ankle: (NodeIndex, Vec3),
    pub toe: Option<NodeIndex>,
    /// The part that follows the ankle, and the part that follows the toe.
    pub parts: [FootPart; 2],
}

/// In the frame of the joint that it follows.
pub(crate) struct FootPart {
    /// Those that can touch the floor.
    pub points: Vec<Vec3>,
    /// The floor's normal when it is flat.
    pub up: Vec3,
}

impl Foot {
    /// With no toe, the ankle twice.
    pub fn ankle_and_toe(&self, object: &[Matrix]) -> [Vec3; 2] {
        let ankle = object[self.ankle.0.get()].to_affine().transform_point3(self.ankle.1);
        [ankle, self.toe.map_or(ankle, |toe| object[toe.get()].translation())]
    }
}

impl Biped {
    pub fn of(character: &Character) -> Option<Self> {
        let (tree, limbs) = body::analyse(character);
        let body = Body::of(limbs)?;
        let (rig, top) = (RetargetRig::new(&tree, Some(body)), body.top(&tree).or(body.pelvis(&tree))?);
        let posture = &rig.reference;
        let standing = Quat::from_mat3(&(rig.stage * rig.stance.transpose()));
        let unrotation =
            (standing * Trs::from_affine(posture.model(top).object).rotation).as_dquat().normalize().conjugate();

        let outlines = body.legs.map(|leg| feet::outline(&tree, &rig, leg.last()));
        let height = |point: Vec3| point.dot(rig.stance.y_axis);
        let lowest = outlines.iter().flatten().map(|&point| height(posture.place(point))).reduce(f32::min);
        let toes = [LEFT, RIGHT]
            .map(|side| body.toe(&tree, side).map_or(body.legs[side].places(posture)[2], |toe| posture.position(toe)));
        let sole = lowest
            .map(|lowest| Sole { rest_height: lowest, below_toe: height(toes[LEFT].midpoint(toes[RIGHT])) - lowest });
        let feet = [LEFT, RIGHT].map(|side| foot(&tree, &rig, body, side, &outlines[side]));
        let leg = Some(body.leg_length(posture)).filter(|length| length.is_normal())?;
        Some(Self { top, unrotation, forward: rig.stage.z_axis, feet, leg, sole })
    }

    pub fn chains(&self) -> Option<[LegChain; 2]> {
        Some([self.feet[LEFT].chain?, self.feet[RIGHT].chain?])
    }
}

fn foot(tree: &Tree<'_>, rig: &RetargetRig<'_>, body: Body, side: usize, outline: &[(NodeIndex, Vec3)]) -> Foot {
    let (posture, leg, toe) = (&rig.reference, body.legs[side], body.toe(tree, side));
    let (ankle, hierarchy) = (leg.last(), tree.character.hierarchy());
    let local = |node: NodeIndex, point: Vec3| posture.model(node).step_for(point - posture.position(node));

    let joints = tree.subtree(ankle).iter().filter(|_| outline.is_empty()).map(|&node| (node, Vec3::ZERO));
    let (mut heel, mut tip) = (Vec::new(), Vec::new());
    for point in outline.iter().copied().chain(joints) {
        match toe.filter(|&toe| tree.holds(toe, point.0)) {
            Some(toe) => tip.push(local(toe, posture.place(point))),
            None => heel.push(local(ankle, posture.place(point))),
        }
    }

    let [thigh, shin] = leg.bones(posture).map(Vec3::normalize_or_zero);
    let knee_forward = match thigh.cross(shin).length() > CLEAR_BEND {
        true => (thigh - shin).reject_from(thigh),
        false => rig.frame_in(posture, leg.upper).z_axis,
    };
    let knee_forward = posture.model(leg.upper).step_for(knee_forward).normalize_or_zero();
    let knee = leg.lower.filter(|&knee| hierarchy.subtree(leg.upper).any(|node| node == knee));
    let chain = knee.zip(leg.end).map(|(knee, ankle)| LegChain { hip: leg.upper, knee, ankle, knee_forward });
    let part =
        |node, points| FootPart { points, up: posture.model(node).step_for(rig.frame_in(posture, ankle).y_axis) };
    let parts = [part(ankle, heel), part(toe.unwrap_or(ankle), tip)];
    Foot { chain, ankle: (ankle, local(ankle, leg.places(posture)[2])), toe, parts }
}
