//! The draw list: everything in one rendered frame.

use std::borrow::Cow;

use bytemuck::{Pod, Zeroable};
use glam::{Mat4, Vec2, Vec3};
use sinew_engine::{Material, Matrix, Mesh, Skinning, Texture};

/// sRGB.
pub type Rgb = [u8; 3];

pub struct DrawList<'a> {
    /// In pixels.
    pub size: [u32; 2],
    /// Pixels per point. Line widths and labels are in points.
    pub scale: f32,
    /// The view-projection matrix, with reversed Z: 1 is near.
    pub clip_from_world: Mat4,
    pub eye: Vec3,
    pub forward: Vec3,
    pub orthographic: bool,
    /// What the camera looks at. The ground is centred under it.
    pub focus: Vec3,
    pub toward_sun: Vec3,
    pub sun_color: Rgb,
    pub background: Rgb,
    /// The bounding sphere of the shadow casters: centre and radius.
    pub casters: (Vec3, f32),
    pub ground: bool,
    pub skeletons: Vec<SkeletonDraw<'a>>,
    pub meshes: Vec<MeshDraw<'a>>,
    /// Drawn on top of the meshes.
    pub lines: Vec<Line>,
    /// Where two overlap, the earlier one stays.
    pub labels: Vec<Label>,
}

/// Any number of instances of one skeleton, in two draw calls.
pub struct SkeletonDraw<'a> {
    /// The model-space matrices of every node, instance by instance.
    pub object: Cow<'a, [Matrix]>,
    /// Each instance's model-to-world matrix.
    pub placements: Cow<'a, [Matrix]>,
    /// For each node.
    pub styles: Vec<NodeStyle>,
    pub joints: bool,
    pub bones: bool,
    /// Whether it is drawn on top of the meshes. If so, it casts no shadow.
    pub on_top: bool,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct NodeStyle {
    /// A root gives its own index.
    pub parent: u32,
    /// In world units.
    pub radius: f32,
    /// sRGB; the fourth byte is unused.
    pub joint_color: [u8; 4],
    /// The colour of the bone from its parent.
    pub bone_color: [u8; 4],
}

pub struct MeshDraw<'a> {
    pub mesh: &'a Mesh,
    pub material: Option<&'a Material>,
    pub texture: Option<&'a Texture>,
    pub object: &'a [Matrix],
    pub placement: Matrix,
    /// For each morph target.
    pub morph_weights: Vec<f32>,
    pub skinning: Skinning,
    pub solid: bool,
    pub wireframe: bool,
    /// A colour for each bone, blended by the weights in place of the material.
    pub paint: Option<Vec<Rgb>>,
}

impl MeshDraw<'_> {
    /// The side that is not drawn. A mirroring transform reverses the winding.
    pub(super) fn culled_face(&self) -> Option<wgpu::Face> {
        self.material.filter(|material| !material.double_sided)?;
        let handedness = |matrix: Matrix| matrix.to_affine().matrix3.as_dmat3().determinant().signum();
        let bones: f64 = self.mesh.skin().bones().iter().map(|bone| handedness(bone.matrix(self.object))).sum();
        Some(if bones * handedness(self.placement) < 0.0 { wgpu::Face::Front } else { wgpu::Face::Back })
    }
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Line {
    pub start: Vec3,
    pub width: f32,
    pub end: Vec3,
    /// sRGB and alpha.
    pub color: [u8; 4],
}

impl Line {
    pub fn new(start: Vec3, end: Vec3, width: f32, [r, g, b]: Rgb) -> Self {
        Self { start, width, end, color: [r, g, b, u8::MAX] }
    }
}

pub struct Label {
    pub text: String,
    /// In points from the top left corner.
    pub at: Vec2,
    pub color: Rgb,
    /// A caption is centred under its point; any other label is small, and joined to it by a line.
    pub caption: bool,
    /// The least and greatest x that a name may cover.
    pub span: [f32; 2],
}

impl Label {
    pub fn name(text: String, at: Vec2, color: Rgb) -> Self {
        Self { text, at, color, caption: false, span: [f32::MIN, f32::MAX] }
    }
}
