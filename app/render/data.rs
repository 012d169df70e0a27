//! Packs a draw list into the buffer layout of shaders/common.wgsl.

use std::borrow::Cow;

use bytemuck::{Pod, Zeroable};
use glam::{Mat4, Vec3, Vec4};
use sinew_engine::Skinning;

use super::{DrawList, Gpu, MeshDraw, Rgb, SkeletonDraw, morphs, shadows};

/// The stride of a `Frame` or `Draw` slot. No device needs a larger dynamic offset alignment.
pub(super) const SLOT_BYTES: usize = 256;
const PLAIN_CLAY: [f32; 4] = [0.55, 0.53, 0.5, 1.0];

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Frame {
    clip_from_world: Mat4,
    shadow_from_world: Mat4,
    eye: Vec4,
    forward: Vec4,
    toward_sun: Vec4,
    sun_color: Vec4,
    background: Vec4,
    picture: Vec4,
}

impl Frame {
    pub fn new(list: &DrawList<'_>) -> Self {
        let (shadow_from_world, texel) = shadows::shadow_from_world(list.casters, list.toward_sun);
        Self {
            clip_from_world: list.clip_from_world,
            shadow_from_world,
            eye: list.eye.extend(list.eye.distance(list.focus)),
            forward: list.forward.extend(list.orthographic.into()),
            toward_sun: list.toward_sun.extend(texel),
            sun_color: linear(list.sun_color),
            background: Vec3::from(list.background.map(f32::from)).extend(255.0) / 255.0,
            picture: Vec4::new(list.size[0] as f32, list.size[1] as f32, list.focus.x, list.focus.z),
        }
    }

    /// The same frame, seen from the sun.
    pub fn for_shadows(self) -> Self {
        Self { clip_from_world: self.shadow_from_world, ..self }
    }
}

#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Draw {
    color: [f32; 4],
    matrices: u32,
    placements: u32,
    styles: u32,
    node_count: u32,
    alpha_cutoff: f32,
    dual_quaternions: u32,
    painted: u32,
    morphs: u32,
    morph_count: u32,
    padding: [u32; 3],
}

/// The storage buffer's contents. A crowd's matrices are borrowed, and go to the GPU as they are.
#[derive(Default)]
pub(super) struct Cells<'a> {
    parts: Vec<Cow<'a, [u8]>>,
    pub bytes: usize,
}

impl<'a> Cells<'a> {
    pub fn add_skeleton(&mut self, skeleton: &'a SkeletonDraw<'_>) -> Draw {
        Draw {
            matrices: self.borrow(&skeleton.object),
            placements: self.borrow(&skeleton.placements),
            styles: self.borrow(&skeleton.styles),
            node_count: skeleton.styles.len() as u32,
            ..Draw::default()
        }
    }

    pub fn add_mesh(&mut self, draw: &MeshDraw<'_>) -> Draw {
        let bones = draw.mesh.skin().bones().iter();
        let is_dual = draw.skinning == Skinning::DualQuaternion;
        let morphs = morphs::in_use(draw.mesh.geometry(), &draw.morph_weights);
        Draw {
            morph_count: morphs.clone().count() as u32,
            morphs: self.collect(morphs),
            color: draw.material.map_or(PLAIN_CLAY, |material| material.color),
            matrices: if is_dual {
                self.collect(bones.map(|bone| bone.dual(draw.object)))
            } else {
                self.collect(bones.map(|bone| bone.matrix(draw.object)))
            },
            placements: self.collect([draw.placement].into_iter()),
            styles: self.collect(draw.paint.iter().flatten().copied().map(linear)),
            alpha_cutoff: draw.material.and_then(|material| material.alpha_cutoff).unwrap_or(0.0),
            dual_quaternions: is_dual.into(),
            painted: draw.paint.is_some().into(),
            ..Draw::default()
        }
    }

    pub fn write(&self, gpu: &Gpu, buffer: &wgpu::Buffer) {
        let mut offset = 0;
        for part in &self.parts {
            gpu.queue.write_buffer(buffer, offset, part);
            offset += part.len() as u64;
        }
    }

    fn borrow<T: Pod>(&mut self, items: &'a [T]) -> u32 {
        self.parts.push(Cow::Borrowed(bytemuck::cast_slice(items)));
        self.advance(size_of_val(items))
    }

    fn collect<T: Pod>(&mut self, items: impl Iterator<Item = T>) -> u32 {
        let items: Vec<T> = items.collect();
        let bytes = bytemuck::cast_slice(&items);
        match self.parts.last_mut() {
            Some(Cow::Owned(last)) => last.extend_from_slice(bytes),
            _ => self.parts.push(Cow::Owned(bytes.to_vec())),
        }
        self.advance(bytes.len())
    }

    /// Returns the cell at which the new bytes start.
    fn advance(&mut self, bytes: usize) -> u32 {
        self.bytes += bytes;
        ((self.bytes - bytes) / 16) as u32
    }
}

fn linear(color: Rgb) -> Vec4 {
    Vec3::from(color.map(egui::ecolor::linear_f32_from_gamma_u8)).extend(1.0)
}
