//! The sphere and cylinder meshes for joints and bones.

use std::f32::consts::{PI, TAU};

use glam::Vec3;

use super::Gpu;

pub(super) struct Shape {
    corners: wgpu::Buffer,
    indices: wgpu::Buffer,
    index_count: u32,
}

impl Shape {
    /// The unit sphere.
    pub fn ball(gpu: &Gpu, sides: u32) -> anyhow::Result<Self> {
        Self::lathe(gpu, sides, sides / 2, |along| ((along * PI).sin(), -(along * PI).cos()))
    }

    /// An open cylinder of radius 1, from z = 0 to z = 1.
    pub fn tube(gpu: &Gpu, sides: u32) -> anyhow::Result<Self> {
        Self::lathe(gpu, sides, 1, |along| (1.0, along))
    }

    /// A surface of revolution about the z axis, from a profile of (radius, z).
    fn lathe(gpu: &Gpu, sides: u32, bands: u32, profile: impl Fn(f32) -> (f32, f32)) -> anyhow::Result<Self> {
        let (mut corners, mut indices) = (Vec::new(), Vec::new());
        for band in 0..=bands {
            let (radius, z) = profile(band as f32 / bands as f32);
            for side in 0..sides {
                let (sin, cos) = (TAU * side as f32 / sides as f32).sin_cos();
                corners.push(Vec3::new(radius * cos, radius * sin, z));
                if band < bands {
                    let (a, b) = (band * sides + side, band * sides + (side + 1) % sides);
                    indices.extend([a, b, b + sides, a, b + sides, a + sides]);
                }
            }
        }
        Ok(Self {
            corners: gpu.buffer(wgpu::BufferUsages::VERTEX, bytemuck::cast_slice(&corners))?,
            indices: gpu.buffer(wgpu::BufferUsages::INDEX, bytemuck::cast_slice(&indices))?,
            index_count: indices.len() as u32,
        })
    }

    pub fn draw(&self, pass: &mut wgpu::RenderPass<'_>, instances: u32) {
        pass.set_vertex_buffer(0, self.corners.slice(..));
        pass.set_index_buffer(self.indices.slice(..), wgpu::IndexFormat::Uint32);
        pass.draw_indexed(0..self.index_count, 0, 0..instances);
    }
}
