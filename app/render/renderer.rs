//! The render passes: the shadow map, the scene, then the overlays drawn on top.

use image::RgbaImage;
use wgpu::BufferUsages as Usage;

use super::data::{Cells, Frame, SLOT_BYTES};
use super::labels::Labels;
use super::meshes::Meshes;
use super::pipelines::{Pipelines, Solids};
use super::shadows::SHADOW_PIXELS;
use super::shapes::Shape;
use super::target::{DEPTH, Target, read_back};
use super::{DrawList, Gpu, Line};

/// Above this many joints, each covers only a few pixels, so it gets low-poly shapes and no shadow.
const MANY_JOINTS: usize = 5000;
/// The slots of the camera's and the sun's `Frame` in the settings buffer. The `Draw` slots follow.
const FROM_EYE: usize = 0;
const FROM_SUN: usize = 1;
const FIRST_DRAW: usize = 2;

pub struct Renderer {
    gpu: Gpu,
    pipelines: Pipelines,
    /// A sphere and a cylinder at two levels of detail: fine, then coarse.
    shapes: [[Shape; 2]; 2],
    meshes: Meshes,
    labels: Labels,
    target: Target,
    cells: wgpu::Buffer,
    shadow_map: wgpu::TextureView,
    shadows: wgpu::BindGroup,
    /// Bound while the shadow map is being drawn, when it cannot be read.
    no_shadows: wgpu::BindGroup,
}

/// A pass, with the bindings that pick each draw's settings.
struct Pass<'a> {
    pass: wgpu::RenderPass<'a>,
    bindings: &'a wgpu::BindGroup,
    frame: usize,
}

impl Pass<'_> {
    fn prepare(&mut self, pipeline: &wgpu::RenderPipeline, draw: usize) {
        self.pass.set_pipeline(pipeline);
        self.pass.set_bind_group(0, self.bindings, &[self.frame, draw].map(|place| (place * SLOT_BYTES) as u32));
    }
}

impl Renderer {
    pub fn new(gpu: &Gpu) -> anyhow::Result<Self> {
        let pipelines = Pipelines::new(gpu);
        // A driver that lacks something says so here.
        gpu.check()?;
        let usage = wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::TEXTURE_BINDING;
        let [shadow_map, blank] = [SHADOW_PIXELS, 1].map(|side| gpu.texture([side; 2], DEPTH, 1, 1, usage));
        let sampler = gpu.device.create_sampler(&wgpu::SamplerDescriptor {
            compare: Some(wgpu::CompareFunction::GreaterEqual),
            mag_filter: wgpu::FilterMode::Linear,
            min_filter: wgpu::FilterMode::Linear,
            ..Default::default()
        });
        let [shadows, no_shadows] = [&shadow_map, &blank].map(|map| {
            let resources = [wgpu::BindingResource::TextureView(map), wgpu::BindingResource::Sampler(&sampler)];
            gpu.bind(&pipelines.shadow_layout, resources)
        });
        Ok(Self {
            gpu: gpu.clone(),
            pipelines,
            shapes: [[Shape::ball(gpu, 20)?, Shape::tube(gpu, 12)?], [Shape::ball(gpu, 4)?, Shape::tube(gpu, 3)?]],
            meshes: Meshes::default(),
            labels: Labels::new(gpu),
            target: Target::new(gpu, [1, 1])?,
            cells: gpu.empty_buffer(Usage::STORAGE, 0)?,
            shadow_map,
            shadows,
            no_shadows,
        })
    }

    /// The last picture drawn.
    pub fn texture(&self) -> &wgpu::TextureView {
        &self.target.resolved
    }

    pub fn draw(&mut self, list: &DrawList<'_>) -> anyhow::Result<()> {
        if self.target.size != list.size {
            self.target = Target::new(&self.gpu, list.size)?;
        }
        self.meshes.prepare(&self.gpu, &self.pipelines.mesh_layout, &list.meshes)?;
        let bindings = self.upload(list)?;
        let lines: Vec<Line> = list.lines.iter().map(|line| Line { width: line.width * list.scale, ..*line }).collect();
        let lines = self.gpu.buffer(Usage::VERTEX, bytemuck::cast_slice(&lines))?;

        let mut encoder = self.gpu.device.create_command_encoder(&Default::default());
        self.cast_shadows(&mut encoder, &bindings, list);
        self.draw_scene(&mut encoder, &bindings, list, &lines);
        self.gpu.queue.submit([encoder.finish()]);
        self.labels.draw(list, &self.target.resolved)?;
        self.gpu.check()
    }

    /// Draws, and reads the image back.
    pub fn picture(&mut self, list: &DrawList<'_>) -> anyhow::Result<RgbaImage> {
        self.draw(list)?;
        read_back(&self.gpu, &self.target.resolved)
    }

    /// What could not be drawn as asked, since the last call.
    pub fn take_warnings(&mut self) -> Vec<String> {
        std::mem::take(&mut self.meshes.warnings)
    }

    fn upload(&mut self, list: &DrawList<'_>) -> anyhow::Result<wgpu::BindGroup> {
        let (mut cells, mut slots, frame) = (Cells::default(), Vec::new(), Frame::new(list));
        let mut push = |bytes: &[u8]| {
            slots.extend_from_slice(bytes);
            slots.resize(slots.len().next_multiple_of(SLOT_BYTES), 0);
        };
        push(bytemuck::bytes_of(&frame));
        push(bytemuck::bytes_of(&frame.for_shadows()));
        list.skeletons.iter().for_each(|skeleton| push(bytemuck::bytes_of(&cells.add_skeleton(skeleton))));
        list.meshes.iter().for_each(|mesh| push(bytemuck::bytes_of(&cells.add_mesh(mesh))));

        if self.cells.size() < cells.bytes as u64 {
            self.cells = self.gpu.empty_buffer(Usage::STORAGE, cells.bytes)?;
        }
        cells.write(&self.gpu, &self.cells);
        let buffer = &self.gpu.buffer(Usage::UNIFORM | Usage::STORAGE, &slots)?;
        let one = wgpu::BindingResource::Buffer(wgpu::BufferBinding {
            buffer,
            offset: 0,
            size: wgpu::BufferSize::new(SLOT_BYTES as u64),
        });
        Ok(self.gpu.bind(&self.pipelines.frame_layout, [one.clone(), one, self.cells.as_entire_binding()]))
    }

    fn cast_shadows(&self, encoder: &mut wgpu::CommandEncoder, bindings: &wgpu::BindGroup, list: &DrawList<'_>) {
        let descriptor = wgpu::RenderPassDescriptor {
            depth_stencil_attachment: cleared(&self.shadow_map, wgpu::StoreOp::Store),
            ..Default::default()
        };
        let mut pass = Pass { pass: encoder.begin_render_pass(&descriptor), bindings, frame: FROM_SUN };
        pass.pass.set_bind_group(1, &self.no_shadows, &[]);
        self.draw_skeletons(&mut pass, &self.pipelines.casting, list, false);
        self.draw_meshes(&mut pass, Some(&self.pipelines.casting), list);
    }

    fn draw_scene(
        &self,
        encoder: &mut wgpu::CommandEncoder,
        bindings: &wgpu::BindGroup,
        list: &DrawList<'_>,
        lines: &wgpu::Buffer,
    ) {
        let [r, g, b] = list.background.map(|byte| f64::from(byte) / 255.0);
        let color = wgpu::RenderPassColorAttachment {
            view: &self.target.multisampled,
            depth_slice: None,
            resolve_target: Some(&self.target.resolved),
            ops: wgpu::Operations {
                load: wgpu::LoadOp::Clear(wgpu::Color { r, g, b, a: 1.0 }),
                store: wgpu::StoreOp::Discard,
            },
        };
        let descriptor = wgpu::RenderPassDescriptor {
            color_attachments: &[Some(color)],
            depth_stencil_attachment: cleared(&self.target.depth, wgpu::StoreOp::Discard),
            ..Default::default()
        };
        let mut pass = Pass { pass: encoder.begin_render_pass(&descriptor), bindings, frame: FROM_EYE };
        let [width, height] = list.size.map(|side| side as f32);
        pass.pass.set_bind_group(1, &self.shadows, &[]);

        // The scene uses the far half of the depth range and overlays the near half, so overlays are always on top.
        pass.pass.set_viewport(0.0, 0.0, width, height, 0.0, 0.5);
        if list.ground {
            pass.prepare(&self.pipelines.ground, 0);
            pass.pass.draw(0..4, 0..1);
        }
        self.draw_skeletons(&mut pass, &self.pipelines.lit, list, false);
        self.draw_meshes(&mut pass, Some(&self.pipelines.lit), list);
        self.draw_meshes(&mut pass, None, list);

        pass.pass.set_viewport(0.0, 0.0, width, height, 0.5, 1.0);
        self.draw_skeletons(&mut pass, &self.pipelines.lit, list, true);
        pass.prepare(&self.pipelines.lines, 0);
        pass.pass.set_vertex_buffer(0, lines.slice(..));
        pass.pass.draw(0..4, 0..list.lines.len() as u32);
    }

    fn draw_skeletons(&self, pass: &mut Pass<'_>, solids: &Solids, list: &DrawList<'_>, on_top: bool) {
        for (draw, skeleton) in (FIRST_DRAW..).zip(&list.skeletons).filter(|(_, skeleton)| skeleton.on_top == on_top) {
            let is_crowd = skeleton.object.len() > MANY_JOINTS;
            if is_crowd && pass.frame == FROM_SUN {
                continue;
            }
            let [ball, tube] = &self.shapes[usize::from(is_crowd)];
            for (shown, pipeline, shape) in
                [(skeleton.joints, &solids.joints, ball), (skeleton.bones, &solids.bones, tube)]
            {
                if shown {
                    pass.prepare(pipeline, draw);
                    shape.draw(&mut pass.pass, skeleton.object.len() as u32);
                }
            }
        }
    }

    /// With no `solids`, it draws the wireframes.
    fn draw_meshes(&self, pass: &mut Pass<'_>, solids: Option<&Solids>, list: &DrawList<'_>) {
        let edges = solids.is_none();
        for (draw, mesh) in (FIRST_DRAW + list.skeletons.len()..).zip(&list.meshes) {
            let shown = if edges { mesh.wireframe } else { mesh.solid };
            if shown {
                pass.prepare(solids.map_or(&self.pipelines.wires, |solids| solids.meshes(mesh.culled_face())), draw);
                self.meshes.draw(&mut pass.pass, mesh, edges);
            }
        }
    }
}

/// A depth attachment cleared to 0, which is farthest in reversed Z.
fn cleared(view: &wgpu::TextureView, store: wgpu::StoreOp) -> Option<wgpu::RenderPassDepthStencilAttachment<'_>> {
    let depth_ops = Some(wgpu::Operations { load: wgpu::LoadOp::Clear(0.0), store });
    Some(wgpu::RenderPassDepthStencilAttachment { view, depth_ops, stencil_ops: None })
}
