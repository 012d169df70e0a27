//! Where actors stand: in the row, at a place of their own, or on another actor's joint.

use std::sync::Arc;

use anyhow::{Context, ensure};
use glam::{Affine3A, EulerRot, Quat, Vec3};
use serde::{Deserialize, Serialize};
use sinew_engine::NodeIndex;

use super::{Instance, InstanceKey, Stage};
use crate::document::Drag;
use crate::document::assets::Assets;

/// The width of an instance's slot in the row, relative to the figure's size.
const SPACING: f32 = 1.02;
/// Metres. Farther out, 32 bits cannot place a vertex to a millimetre.
const FARTHEST: f32 = 10_000.0;

/// An actor's transform in the world, or a prop's offset in its joint's frame.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Place {
    /// Metres.
    pub position: [f32; 3],
    /// Degrees about x, y and z. Roll (z) is applied first, then pitch (x), then heading (y).
    pub rotation: [f32; 3],
    /// Multiplies a prop's own size. Other actors ignore it.
    pub scale: f32,
}

impl Default for Place {
    fn default() -> Self {
        Self { position: [0.0; 3], rotation: [0.0; 3], scale: 1.0 }
    }
}

impl Place {
    /// With each number brought within its range.
    pub(in crate::document) fn clamped(self) -> anyhow::Result<Self> {
        let mut numbers = self.position.iter().chain(&self.rotation).chain([&self.scale]);
        ensure!(numbers.all(|number| number.is_finite()), "a place must be finite");
        Ok(Self {
            position: self.position.map(|metres| metres.clamp(-FARTHEST, FARTHEST)),
            rotation: self.rotation.map(|degrees| degrees % 360.0),
            scale: self.scale.clamp(1e-3, 1e3),
        })
    }

    fn orientation(self) -> Quat {
        let [x, y, z] = self.rotation.map(f32::to_radians);
        Quat::from_euler(EulerRot::YXZ, y, x, z)
    }

    pub(super) fn rigid(self) -> Affine3A {
        Affine3A::from_rotation_translation(self.orientation(), self.position.into())
    }

    /// After a drag in the world. `parent` is the rigid frame that it is relative to.
    pub(in crate::document) fn dragged(self, drag: Drag, parent: Affine3A) -> Self {
        let local = |vector| parent.inverse().transform_vector3(vector);
        match drag {
            Drag::Move(by) => Self { position: (Vec3::from(self.position) + local(by)).into(), ..self },
            Drag::Turn(axis, radians) => {
                let turn = Quat::from_axis_angle(local(axis).normalize_or(Vec3::Y), radians);
                let (y, x, z) = (turn * self.orientation()).to_euler(EulerRot::YXZ);
                Self { rotation: [x, y, z].map(f32::to_degrees), ..self }
            }
            Drag::Scale(_) => self,
        }
    }
}

/// The joint that carries a prop.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Attachment {
    pub holder: InstanceKey,
    pub joint: NodeIndex,
}

impl Instance {
    /// Its own place, or else its slot in the row.
    pub fn current_place(&self) -> Place {
        let position = if self.attachment.is_some() { Vec3::ZERO } else { self.slot };
        self.place.unwrap_or(Place { position: position.into(), ..Place::default() })
    }

    fn is_in_row(&self) -> bool {
        self.place.is_none() && self.attachment.is_none()
    }
}

impl Stage {
    /// An instance, its holder, that one's holder, and so on.
    pub fn holders(&self, key: InstanceKey) -> impl Iterator<Item = InstanceKey> {
        std::iter::successors(Some(key), |&key| Some(self[key].attachment?.holder))
    }

    /// The frame that an instance's place is relative to. A joint's scale is left out, so a prop keeps its own size.
    pub(in crate::document) fn parent_frame(&self, key: InstanceKey) -> Affine3A {
        let Some(Attachment { holder, joint }) = self[key].attachment else { return Affine3A::IDENTITY };
        let frame = self[holder].world(joint);
        let y = Vec3::from(frame.y_axis).normalize_or(Vec3::Y);
        let z = Vec3::from(frame.x_axis).cross(y).try_normalize().unwrap_or_else(|| y.any_orthonormal_vector());
        Affine3A::from_cols(y.cross(z).into(), y.into(), z.into(), frame.translation)
    }

    pub(in crate::document) fn set_place(&mut self, key: InstanceKey, place: Place) -> anyhow::Result<()> {
        let place = place.clamped()?;
        if self[key].attachment.is_none() {
            self.pin_row();
        }
        self[key].place = Some(place);
        Ok(())
    }

    /// Gives each actor of the row the place where it stands, so that the row does not close up.
    pub(in crate::document) fn pin_row(&mut self) {
        for &key in &self.row {
            let instance = &mut self.instances[key];
            if instance.is_in_row() {
                instance.place = Some(instance.current_place());
            }
        }
    }

    /// Puts every actor but the props back in the row.
    pub(in crate::document) fn line_up(&mut self) {
        for &key in &self.row {
            let instance = &mut self.instances[key];
            instance.place = instance.place.filter(|_| instance.attachment.is_some());
        }
    }

    /// With `None`, the prop goes back to the row. One that only changes joints keeps its offset.
    pub(in crate::document) fn attach(&mut self, key: InstanceKey, to: Option<Attachment>) -> anyhow::Result<()> {
        if let Some(Attachment { holder, joint }) = to {
            let nodes = self.get(holder).context("that actor has been removed")?.pose.object().len();
            ensure!(joint.get() < nodes, "that actor has no joint {joint}");
            ensure!(self.holders(holder).all(|other| other != key), "an actor cannot be attached to its own prop");
        }
        let instance = &mut self[key];
        instance.place = instance.place.filter(|_| instance.attachment.is_some() == to.is_some());
        instance.attachment = to;
        Ok(())
    }

    /// The x at which the actors that have a place of their own end.
    pub(in crate::document) fn right_edge(&self, assets: &Assets) -> Option<f32> {
        let standing = self.instances().filter(|(_, instance)| instance.attachment.is_none());
        let edges = standing.filter_map(|(_, actor)| Some(actor.place?.position[0] + width(actor, assets) / 2.0));
        edges.reduce(f32::max)
    }

    /// The row is centred, or else starts at the right of the actors that have a place.
    pub(super) fn lay_out_row(&mut self, assets: &Assets) {
        let in_row = self.instances().filter(|(_, instance)| instance.is_in_row());
        let whole: f32 = in_row.map(|(_, instance)| width(instance, assets)).sum();
        let mut left = self.right_edge(assets).unwrap_or(-whole / 2.0);
        for &key in &self.row {
            let instance = &mut self.instances[key];
            if instance.is_in_row() {
                instance.slot = Vec3::X * (left + width(instance, assets) / 2.0);
                left += width(instance, assets);
            }
        }
    }

    /// Follows each prop's joint through an edit of its holder's skeleton: by name, by index if it was only renamed,
    /// and otherwise to its nearest ancestor. It must run while the holders still have the old hierarchy.
    pub(super) fn remap_joints(&mut self, assets: &Assets) {
        for &key in &self.row {
            let Some(Attachment { holder, joint }) = self.instances[key].attachment else { continue };
            let (old, new) = (self[holder].pose.hierarchy(), assets[self[holder].asset].character.hierarchy());
            if !Arc::ptr_eq(old, new) {
                let by_name = |node: NodeIndex| new.find(old[node].name()).ok();
                let mut upward = std::iter::successors(Some(joint), |&node| old[node].parent());
                let renamed = (old.parents() == new.parents()).then_some(joint);
                let joint = by_name(joint).or(renamed).or_else(|| upward.find_map(by_name)).unwrap_or_default();
                self.instances[key].attachment = Some(Attachment { holder, joint });
            }
        }
    }
}

pub(in crate::document) fn width(instance: &Instance, assets: &Assets) -> f32 {
    SPACING * assets[instance.asset].fit.size
}
