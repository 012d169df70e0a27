//! Auto-rigging: fits a humanoid skeleton to a mesh.

use glam::{Affine3A, Mat3, Vec3};

use super::landmarks::Landmarks;
use crate::model::character::{Character, Mesh, Skin};
use crate::model::error::Error;
use crate::model::hierarchy::Hierarchy;
use crate::model::index::{NodeIndex, PoseIndex};
use crate::model::pose::{EulerOrder, PosePool, Trs};
use crate::model::space::Known;
use crate::model::time::ClipPool;
use crate::tools::facing::facing;
use crate::tools::geometry::{Bounds, Surface};
use crate::tools::rest::{rebuilt, rest_meshes, transformed, triangles};

const TRUNK: [&str; 6] = ["Hips", "Spine", "Chest", "Neck", "Head", "Head_end"];
const ARM: [&str; 5] = ["Shoulder", "UpperArm", "LowerArm", "Hand", "Hand_end"];
const LEG: [&str; 5] = ["UpperLeg", "LowerLeg", "Foot", "Toes", "Toes_end"];
const HIPS: usize = 0;
const CHEST: usize = 2;

/// A character with the same meshes on a new skeleton of 26 joints that fits them, and no clips. The
/// meshes are attached rigidly to the root until they are bound.
///
/// The figure must stand in a T or an A pose, up as its [`space`](Character::space) says. If its
/// arms and toes show that it faces another way, the new character's space has that as a guess.
/// No joint is rotated at rest, and each is named for the bone that it moves:
///
/// - `Hips`, `Spine`, `Chest`, `Neck`, `Head`, `Head_end`;
/// - after `Left` or `Right`: `Shoulder`, `UpperArm`, `LowerArm`, `Hand`, `Hand_end`;
/// - after `Left` or `Right`: `UpperLeg`, `LowerLeg`, `Foot`, `Toes`, `Toes_end`.
///
/// A [`humanoid`](Character::humanoid) table, if there was one, is replaced by one of these joints.
/// Fails if the meshes enclose no volume.
pub fn fit_humanoid(character: &Character) -> Result<Character, Error> {
    let meshes = rest_meshes(character)?;
    let refuse = || Error::invalid("a figure to fit a skeleton to", "a mesh with an inside", &character.name);
    let mut space = character.space;
    let forward = facing(&meshes, Mat3::from_quat(space.upright())).unwrap_or(space.forward.value());
    if forward != space.forward.value() {
        space.forward = Known::Guessed(forward);
    }
    let upright = Mat3::from_quat(space.upright());
    let bounds = Bounds::of(triangles(&meshes).flatten().map(|corner| upright * corner));
    let height = Some(bounds.size().y).filter(|&height| height > 1e-3 * bounds.size().length()).ok_or_else(refuse)?;
    let feet = bounds.centre().with_y(bounds.low.y);
    let to_standard = |corner: Vec3| (upright * corner - feet) / height;
    let surface = Surface::new(triangles(&meshes).map(|triangle| triangle.map(to_standard)).collect());
    let bounds = Bounds { low: (bounds.low - feet) / height, high: (bounds.high - feet) / height };
    let landmarks = Landmarks::find(&surface, bounds).ok_or_else(refuse)?;

    let (mut joints, mut places) = (Vec::new(), Vec::new());
    let mut add_limb = |side: &str, names: &[&str], points: &[Vec3], mut parent: Option<usize>| {
        for (name, &point) in names.iter().zip(points) {
            joints.push((format!("{side}{name}"), parent.replace(places.len())));
            places.push(upright.transpose() * (point * height + feet));
        }
    };
    add_limb("", &TRUNK, &landmarks.trunk, None);
    for (index, side) in ["Left", "Right"].into_iter().enumerate() {
        add_limb(side, &ARM, &landmarks.arms[index], Some(CHEST));
        add_limb(side, &LEG, &landmarks.legs[index], Some(HIPS));
    }
    let mut pool = PosePool::new(Hierarchy::new(joints.iter().cloned())?, EulerOrder::default());
    for (joint, (_, parent)) in joints.iter().enumerate() {
        let translation = places[joint] - parent.map_or(Vec3::ZERO, |parent| places[parent]);
        pool.set_trs(PoseIndex::BASE, pool.hierarchy().source_order()[joint], Trs { translation, ..Trs::IDENTITY })?;
    }

    let to_hips = Affine3A::from_translation(-places[HIPS]);
    let on_hips = |mesh: &Mesh| rebuilt(mesh, transformed(mesh.geometry(), |_| to_hips), Skin::rigid(NodeIndex(0)));
    let meshes = meshes.iter().map(on_hips).collect::<Result<_, _>>()?;
    // The template's names are VRM's, but for the first letter.
    let bones = joints.iter().map(|(name, _)| name).filter(|name| !name.ends_with("_end"));
    let entry = |name: &String| (name[..1].to_lowercase() + &name[1..], name.clone());
    let humanoid = bones.filter(|_| !character.humanoid.is_empty()).map(entry).collect();
    Ok(Character { pool, clips: ClipPool::default(), meshes, space, humanoid, ..character.clone() })
}
