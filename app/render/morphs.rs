//! Packs morph targets into the layout of shaders/morphs.wgsl.

use bytemuck::{Pod, Zeroable};
use glam::Vec3;
use sinew_engine::Geometry;

#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Offset {
    position: Vec3,
    vertex: u32,
    normal: Vec3,
    padding: u32,
}

/// Every target's offsets in turn, and a spare one, since a binding cannot be empty.
pub(super) fn offsets(geometry: &Geometry) -> Vec<Offset> {
    let all = geometry.targets.iter().flat_map(|target| {
        // A zero normal asks for flat shading, and must stay zero.
        let normals = if geometry.normals.is_empty() { &[][..] } else { &target.normals };
        target.vertices.iter().zip(&target.positions).enumerate().map(move |(place, (&vertex, &position))| Offset {
            position,
            vertex,
            normal: normals.get(place).copied().unwrap_or_default(),
            padding: 0,
        })
    });
    all.chain([Offset::default()]).collect()
}

/// A cell for each target that moves anything: its first offset, its last, and its weight.
pub(super) fn in_use<'a>(geometry: &'a Geometry, weights: &'a [f32]) -> impl Iterator<Item = [u32; 4]> + Clone + 'a {
    let spans = geometry.targets.iter().scan(0, |end, target| {
        let start = *end;
        *end += target.vertices.len() as u32;
        Some(start..*end)
    });
    let used = spans.zip(weights).filter(|(span, weight)| !span.is_empty() && **weight != 0.0);
    used.map(|(span, weight)| [span.start, span.end - 1, weight.to_bits(), 0])
}
