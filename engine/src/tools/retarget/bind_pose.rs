//! Recovers the bind pose from a skin. A file's node transforms may be any frame of an animation.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::f32::consts::FRAC_PI_2;

use glam::{Affine3A, Mat3, Quat};

use super::posture::Posture;
use crate::model::character::{Character, Skin};
use crate::model::index::NodeIndex;
use crate::model::pose::Trs;

/// A skin is trusted if most of its bones have their nodes' length, within this fraction.
const SAME_LENGTH: f32 = 0.1;
/// Differences below this, in quaternion components or in bone lengths, are rounding.
const ROUNDING: f32 = 1e-3;

/// For each node: the skins that bind it, largest first, each with its inverse bind matrix.
type Bindings = Vec<Vec<(usize, Affine3A)>>;

/// The bind pose, or `None` if no skin tells it. Nodes that no skin binds keep their local transforms,
/// and every node keeps its scale.
pub(super) fn bind_pose<'a>(character: &Character, rest: &Posture<'a>) -> Option<Posture<'a>> {
    let mut skins: Vec<_> = character.meshes.iter().filter_map(|mesh| trusted(character, mesh.skin())).collect();
    skins.sort_by_key(|skin| Reverse(skin.len()));
    let mut bindings = vec![Vec::new(); character.pool.node_count()];
    for (number, skin) in skins.iter().enumerate() {
        skin.iter().for_each(|(node, &inverse_bind)| bindings[node.get()].push((number, inverse_bind)));
    }
    let posed = |levels| place(character, rest, &bindings, skins.len(), levels);
    let as_it_is = posed(false);
    let is_posed = rest.nodes().any(|node| as_it_is.local(node) != rest.local(node));
    (!skins.is_empty()).then(|| if is_posed { posed(true) } else { as_it_is })
}

/// A skin's inverse bind matrices, if they describe this skeleton.
fn trusted(character: &Character, skin: &Skin) -> Option<HashMap<NodeIndex, Affine3A>> {
    let matrices = skin.bones().iter().map(|bone| (bone.node, bone.inverse_bind.to_affine()));
    let mut matrices: HashMap<_, _> = matrices.filter(|(_, matrix)| matrix.inverse().is_finite()).collect();
    let agrees = |(&node, own): (&NodeIndex, &Affine3A)| {
        let above = matrices.get(&character.hierarchy()[node].parent()?)?;
        let bound = (*above * own.inverse()).translation.length();
        let length = character.pool.base().trs(node).translation.length();
        (length > 0.0).then_some((node, (bound - length).abs() < SAME_LENGTH * length))
    };
    let bones: Vec<_> = matrices.iter().filter_map(agrees).collect();
    // Some exporters write the identity for a joint that has no weights.
    for (node, _) in bones.iter().filter(|(_, agrees)| !agrees) {
        if matrices[node] == Affine3A::IDENTITY {
            matrices.remove(node);
        }
    }
    (2 * bones.iter().filter(|(_, agrees)| *agrees).count() > bones.len()).then_some(matrices)
}

/// Inverse bind matrices are in their mesh's space, so each skin is placed by its first bone.
fn place<'a>(
    character: &Character,
    rest: &Posture<'a>,
    bindings: &Bindings,
    skins: usize,
    levels: bool,
) -> Posture<'a> {
    let (mut posture, mut models) = (rest.clone(), Vec::<Affine3A>::new());
    let (mut mesh_spaces, mut first_space) = (vec![None::<Affine3A>; skins], None::<Affine3A>);
    for (node, bindings) in rest.nodes().zip(bindings) {
        let above = character.hierarchy()[node].parent().map_or(Affine3A::IDENTITY, |parent| models[parent.get()]);
        let posed = above * rest.local(node).to_affine();
        let known = bindings.iter().find_map(|&(skin, inverse)| Some(mesh_spaces[skin]? * inverse.inverse()));
        let first = |&(_, inverse): &(usize, Affine3A)| match first_space {
            None => levels.then(|| level(posed, inverse, above)),
            // The meshes of one figure usually share a space.
            Some(space) => Some(space * inverse.inverse()).filter(|model| {
                model.translation.distance(posed.translation)
                    < SAME_LENGTH * posed.translation.distance(above.translation)
            }),
        };
        let model = known.or_else(|| first(bindings.first()?)).filter(|model| model.is_finite()).unwrap_or(posed);
        for &(skin, inverse) in bindings {
            first_space.get_or_insert(*mesh_spaces[skin].get_or_insert(model * inverse));
        }
        models.push(model);
        let own = rest.local(node);
        posture.set(node, if bindings.is_empty() { own } else { local(above.inverse() * model, own) });
    }
    posture
}

/// The top bone's model-space matrix without the rotation that the pose gave it. A mesh's space is the
/// model's or the armature's, perhaps with another up axis, so the nearest of those is taken.
fn level(posed: Affine3A, inverse_bind: Affine3A, above: Affine3A) -> Affine3A {
    let [found, armature] = [posed * inverse_bind, above].map(|matrix| Trs::from_affine(matrix).rotation);
    if Mat3::from_quat(found).to_cols_array().iter().all(|entry| (entry - entry.round()).abs() < ROUNDING) {
        return posed;
    }
    let ups = [0.0, FRAC_PI_2, -FRAC_PI_2].map(Quat::from_rotation_x);
    let spaces = [armature, Quat::IDENTITY].into_iter().flat_map(|space| ups.map(|up| space * up));
    let nearest = spaces.max_by(|a, b| a.dot(found).abs().total_cmp(&b.dot(found).abs())).unwrap_or(found);
    Affine3A { translation: posed.translation, ..Affine3A::from_quat(nearest * found.conjugate()) * posed }
}

/// `bound` as a local transform with `own`'s scale. What differs only by rounding stays exactly as it is.
fn local(bound: Affine3A, own: Trs) -> Trs {
    let Trs { translation, rotation, .. } = Trs::from_affine(bound * Affine3A::from_scale(own.scale.signum()));
    let moved = translation.distance(own.translation) > ROUNDING * own.translation.length().max(0.01);
    let turned = (own.rotation.conjugate() * rotation).xyz().length() > ROUNDING;
    Trs {
        translation: if moved && bound.is_finite() { translation } else { own.translation },
        rotation: if turned && bound.is_finite() { rotation } else { own.rotation },
        scale: own.scale,
    }
}
