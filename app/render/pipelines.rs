//! The render pipelines and their bind group layouts.

use wgpu::{BindingType, PrimitiveTopology as Topology, VertexStepMode as Step};

use super::meshes::Vertex;
use super::target::{COLOR, DEPTH, SAMPLES};
use super::{Gpu, Line};

const COMMON: &str = include_str!("../../shaders/common.wgsl");
pub(super) const SKINNING: &str = include_str!("../../shaders/skinning.wgsl");
pub(super) const MORPHS: &str = include_str!("../../shaders/morphs.wgsl");

/// The pipelines that are run twice: in the colour pass and in the shadow pass.
pub(super) struct Solids {
    pub joints: wgpu::RenderPipeline,
    pub bones: wgpu::RenderPipeline,
    /// One for each of [`CULLED`].
    meshes: [wgpu::RenderPipeline; 3],
}

const CULLED: [Option<wgpu::Face>; 3] = [None, Some(wgpu::Face::Front), Some(wgpu::Face::Back)];

impl Solids {
    pub fn meshes(&self, culled: Option<wgpu::Face>) -> &wgpu::RenderPipeline {
        &self.meshes[CULLED.iter().position(|&face| face == culled).unwrap_or(0)]
    }
}

pub(super) struct Pipelines {
    pub frame_layout: wgpu::BindGroupLayout,
    pub shadow_layout: wgpu::BindGroupLayout,
    pub mesh_layout: wgpu::BindGroupLayout,
    pub lit: Solids,
    pub casting: Solids,
    pub wires: wgpu::RenderPipeline,
    pub ground: wgpu::RenderPipeline,
    pub lines: wgpu::RenderPipeline,
}

#[derive(Clone)]
struct Recipe<'a> {
    module: &'a wgpu::ShaderModule,
    groups: &'a [&'a wgpu::BindGroupLayout],
    vertex: &'a str,
    /// `None` writes only depth.
    fragment: Option<&'a str>,
    buffer: Option<wgpu::VertexBufferLayout<'a>>,
    topology: Topology,
    writes_depth: bool,
    cull_mode: Option<wgpu::Face>,
}

impl Pipelines {
    pub fn new(gpu: &Gpu) -> Self {
        let buffer = |ty, has_dynamic_offset| BindingType::Buffer { ty, has_dynamic_offset, min_binding_size: None };
        let uniform = buffer(wgpu::BufferBindingType::Uniform, true);
        let [storage, draw] =
            [false, true].map(|moves| buffer(wgpu::BufferBindingType::Storage { read_only: true }, moves));
        let texture = |sample_type| BindingType::Texture {
            sample_type,
            view_dimension: wgpu::TextureViewDimension::D2,
            multisampled: false,
        };
        let depths =
            [texture(wgpu::TextureSampleType::Depth), BindingType::Sampler(wgpu::SamplerBindingType::Comparison)];
        let colors = texture(wgpu::TextureSampleType::Float { filterable: true });
        let frame_layout = layout(gpu, &[uniform, draw, storage]);
        let shadow_layout = layout(gpu, &depths);
        let sampler = BindingType::Sampler(wgpu::SamplerBindingType::Filtering);
        let mesh_layout = layout(gpu, &[storage, colors, sampler, storage]);

        let vertices = |size: usize, step_mode, attributes| {
            Some(wgpu::VertexBufferLayout { array_stride: size as u64, step_mode, attributes })
        };
        let corner = wgpu::vertex_attr_array![0 => Float32x3];
        let line = wgpu::vertex_attr_array![0 => Float32x3, 1 => Float32, 2 => Float32x3, 3 => Unorm8x4];
        let ground = Recipe {
            module: &module(gpu, &[include_str!("../../shaders/ground.wgsl")]),
            groups: &[&frame_layout, &shadow_layout],
            vertex: "vertex",
            fragment: Some("shade"),
            buffer: None,
            topology: Topology::TriangleStrip,
            // The ground must not hide geometry that dips below it.
            writes_depth: false,
            cull_mode: None,
        };
        let lines = Recipe {
            module: &module(gpu, &[include_str!("../../shaders/lines.wgsl")]),
            buffer: vertices(size_of::<Line>(), Step::Instance, &line),
            writes_depth: true,
            ..ground.clone()
        };
        let skeleton = Recipe {
            module: &module(gpu, &[include_str!("../../shaders/skeleton.wgsl")]),
            buffer: vertices(size_of::<[f32; 3]>(), Step::Vertex, &corner),
            topology: Topology::TriangleList,
            ..lines.clone()
        };
        let mesh = Recipe {
            module: &module(gpu, &[SKINNING, MORPHS, include_str!("../../shaders/mesh.wgsl")]),
            groups: &[&frame_layout, &shadow_layout, &mesh_layout],
            buffer: vertices(size_of::<Vertex>(), Step::Vertex, &Vertex::ATTRIBUTES),
            ..skeleton.clone()
        };
        let wires =
            Recipe { vertex: "wire", fragment: Some("shade_wire"), topology: Topology::LineList, ..mesh.clone() };
        let solids = |fragment| Solids {
            joints: Recipe { vertex: "joint", fragment, ..skeleton.clone() }.build(gpu),
            bones: Recipe { vertex: "bone", fragment, ..skeleton.clone() }.build(gpu),
            meshes: CULLED.map(|cull_mode| Recipe { fragment, cull_mode, ..mesh.clone() }.build(gpu)),
        };
        let (lit, casting) = (solids(Some("shade")), solids(None));
        let [wires, ground, lines] = [wires, ground, lines].map(|recipe| recipe.build(gpu));
        Self { frame_layout, shadow_layout, mesh_layout, lit, casting, wires, ground, lines }
    }
}

impl Recipe<'_> {
    fn build(self, gpu: &Gpu) -> wgpu::RenderPipeline {
        let groups: Vec<_> = self.groups.iter().copied().map(Some).collect();
        let layout = wgpu::PipelineLayoutDescriptor { bind_group_layouts: &groups, ..Default::default() };
        let blend = (self.topology != Topology::TriangleList).then_some(wgpu::BlendState::ALPHA_BLENDING);
        let targets = [Some(wgpu::ColorTargetState { blend, ..COLOR.into() })];
        let (module, compilation_options) = (self.module, wgpu::PipelineCompilationOptions::default);
        gpu.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: Some(self.vertex),
            layout: Some(&gpu.device.create_pipeline_layout(&layout)),
            vertex: wgpu::VertexState {
                module,
                entry_point: Some(self.vertex),
                compilation_options: compilation_options(),
                buffers: &[self.buffer],
            },
            fragment: self.fragment.map(|entry| wgpu::FragmentState {
                module,
                entry_point: Some(entry),
                compilation_options: compilation_options(),
                targets: &targets,
            }),
            primitive: wgpu::PrimitiveState {
                topology: self.topology,
                cull_mode: self.cull_mode,
                ..Default::default()
            },
            depth_stencil: Some(wgpu::DepthStencilState {
                format: DEPTH,
                depth_write_enabled: Some(self.writes_depth),
                depth_compare: Some(wgpu::CompareFunction::GreaterEqual),
                stencil: Default::default(),
                bias: Default::default(),
            }),
            multisample: wgpu::MultisampleState { count: self.fragment.map_or(1, |_| SAMPLES), ..Default::default() },
            multiview_mask: None,
            cache: None,
        })
    }
}

/// Compiles shaders/common.wgsl followed by `sources`.
pub(super) fn module(gpu: &Gpu, sources: &[&str]) -> wgpu::ShaderModule {
    let source = wgpu::ShaderSource::Wgsl([&[COMMON], sources].concat().concat().into());
    gpu.device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source })
}

fn layout(gpu: &Gpu, types: &[BindingType]) -> wgpu::BindGroupLayout {
    let visibility = wgpu::ShaderStages::VERTEX_FRAGMENT;
    let entry = |(binding, &ty)| wgpu::BindGroupLayoutEntry { binding, visibility, ty, count: None };
    let entries: Vec<_> = (0..).zip(types).map(entry).collect();
    gpu.device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: None, entries: &entries })
}
