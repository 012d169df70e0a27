//! The GPU cache of the meshes and textures being drawn.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use bytemuck::{Pod, Zeroable};
use glam::{Vec2, Vec3};
use sinew_engine::{Geometry, Influence, Mesh, Texture};
use wgpu::BufferUsages as Usage;

use super::{Gpu, MeshDraw, morphs, textures};

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Vertex {
    pub position: Vec3,
    normal: Vec3,
    uv: Vec2,
    color: [f32; 4],
    /// Its first influence, and one past its last.
    pub span: [u32; 2],
}

impl Vertex {
    pub const ATTRIBUTES: [wgpu::VertexAttribute; 5] =
        wgpu::vertex_attr_array![0 => Float32x3, 1 => Float32x3, 2 => Float32x2, 3 => Float32x4, 4 => Uint32x2];
}

pub(super) fn interleave(mesh: &Mesh) -> (Vec<Vertex>, Vec<Influence>) {
    let (geometry, mut influences) = (mesh.geometry(), Vec::new());
    let vertex = |(index, &position): (usize, &Vec3)| {
        let first = influences.len() as u32;
        influences.extend_from_slice(mesh.skin().influences(index));
        Vertex {
            position,
            normal: geometry.normals.get(index).copied().unwrap_or_default(),
            uv: geometry.uvs.get(index).copied().unwrap_or_default(),
            color: geometry.colors.get(index).copied().unwrap_or([1.0; 4]),
            span: [first, influences.len() as u32],
        }
    };
    (geometry.positions.iter().enumerate().map(vertex).collect(), influences)
}

struct Uploaded {
    /// Keeps the allocations alive, so that the addresses in the key cannot be reused.
    _owners: (Mesh, Option<Texture>),
    vertices: wgpu::Buffer,
    shape: ShapeBuffers,
    bindings: wgpu::BindGroup,
}

/// What does not depend on the skin, and so is not uploaded again while weights are painted.
#[derive(Clone)]
struct ShapeBuffers {
    triangles: wgpu::Buffer,
    edges: wgpu::Buffer,
    offsets: wgpu::Buffer,
}

impl ShapeBuffers {
    fn new(gpu: &Gpu, geometry: &Geometry) -> anyhow::Result<Self> {
        let edges: Vec<[u32; 6]> = geometry.triangles.iter().map(|&[a, b, c]| [a, b, b, c, c, a]).collect();
        Ok(Self {
            triangles: gpu.buffer(Usage::INDEX, bytemuck::cast_slice(&geometry.triangles))?,
            edges: gpu.buffer(Usage::INDEX, bytemuck::cast_slice(&edges))?,
            offsets: gpu.buffer(Usage::STORAGE, bytemuck::cast_slice(&morphs::offsets(geometry)))?,
        })
    }
}

/// The addresses of the geometry, the skin and the texture's bytes, which are shared and never change,
/// and how the texture is sampled.
type Key = ([usize; 3], textures::Sampling);

fn key(draw: &MeshDraw<'_>) -> Key {
    let picture = draw.texture.map_or(0, |texture| texture.bytes.as_ptr().addr());
    let sampling = draw.texture.map(|texture| (texture.wrap, texture.filters)).unwrap_or_default();
    ([Arc::as_ptr(draw.mesh.geometry()).addr(), Arc::as_ptr(draw.mesh.skin()).addr(), picture], sampling)
}

#[derive(Default)]
pub(super) struct Meshes {
    uploaded: HashMap<Key, Uploaded>,
    pictures: HashMap<usize, wgpu::TextureView>,
    pub warnings: Vec<String>,
}

impl Meshes {
    /// Uploads what is new, and evicts what is no longer drawn.
    pub fn prepare(&mut self, gpu: &Gpu, layout: &wgpu::BindGroupLayout, draws: &[MeshDraw<'_>]) -> anyhow::Result<()> {
        let mut old = std::mem::take(&mut self.uploaded);
        let shapes: HashMap<_, _> = old.iter().map(|(key, mesh)| (key.0[0], mesh.shape.clone())).collect();
        let result = draws.iter().try_for_each(|draw| {
            if !self.uploaded.contains_key(&key(draw)) {
                let uploaded = old
                    .remove(&key(draw))
                    .map_or_else(|| self.upload(gpu, layout, draw, shapes.get(&key(draw).0[0])), Ok)?;
                self.uploaded.insert(key(draw), uploaded);
            }
            Ok(())
        });
        let in_use: HashSet<_> = self.uploaded.keys().map(|&([.., picture], _)| picture).collect();
        self.pictures.retain(|picture, _| in_use.contains(picture));
        result
    }

    fn upload(
        &mut self,
        gpu: &Gpu,
        layout: &wgpu::BindGroupLayout,
        draw: &MeshDraw<'_>,
        shape: Option<&ShapeBuffers>,
    ) -> anyhow::Result<Uploaded> {
        let picture = self.pictures.entry(key(draw).0[2]).or_insert_with(|| {
            let decoded =
                draw.texture.and_then(|texture| textures::decode(gpu, texture).map_err(|w| self.warnings.push(w)).ok());
            textures::upload(gpu, decoded.unwrap_or_else(textures::white))
        });
        let sampler = textures::sampler(gpu, key(draw).1);
        let (vertices, influences) = interleave(draw.mesh);
        let influences = gpu.buffer(Usage::STORAGE, bytemuck::cast_slice(&influences))?;
        let shape = shape.cloned().map_or_else(|| ShapeBuffers::new(gpu, draw.mesh.geometry()), Ok)?;
        let resources = [
            influences.as_entire_binding(),
            wgpu::BindingResource::TextureView(picture),
            wgpu::BindingResource::Sampler(&sampler),
            shape.offsets.as_entire_binding(),
        ];
        Ok(Uploaded {
            _owners: (draw.mesh.clone(), draw.texture.cloned()),
            vertices: gpu.buffer(Usage::VERTEX, bytemuck::cast_slice(&vertices))?,
            bindings: gpu.bind(layout, resources),
            shape,
        })
    }

    /// Draws a mesh that has been prepared: its triangles, or their edges.
    pub fn draw(&self, pass: &mut wgpu::RenderPass<'_>, draw: &MeshDraw<'_>, edges: bool) {
        let mesh = &self.uploaded[&key(draw)];
        let (indices, each) = if edges { (&mesh.shape.edges, 6) } else { (&mesh.shape.triangles, 3) };
        pass.set_bind_group(2, &mesh.bindings, &[]);
        pass.set_vertex_buffer(0, mesh.vertices.slice(..));
        pass.set_index_buffer(indices.slice(..), wgpu::IndexFormat::Uint32);
        pass.draw_indexed(0..each * draw.mesh.geometry().triangles.len() as u32, 0, 0..1);
    }
}
