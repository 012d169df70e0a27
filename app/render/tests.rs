//! Holds the shaders to the engine, and the renderer to its device's limits and faults.

use glam::{Affine3A, Mat4, Quat, Vec2, Vec3, Vec4};
use sinew_engine::mesh::{MorphTarget, TextureFilter};
use sinew_engine::{Bone, Geometry, Influence, Material, Matrix, Mesh, NodeIndex, Skin, Skinning, Texture};
use wgpu::BufferUsages as Usage;

use super::data::Cells;
use super::{DrawList, Gpu, Label, MeshDraw, Renderer, meshes, morphs, pipelines};

/// More than a uniform buffer would hold.
const BONES: u32 = 1500;
const VERTICES: u32 = 500;

/// Runs the vertex shader's `morph` and `skin` on each vertex.
const PROBE: &str = "
struct Probe { position: vec4f, span: vec4u }
@group(1) @binding(2) var<storage, read_write> probes: array<Probe>;
@compute @workgroup_size(1) fn probe(@builtin(global_invocation_id) id: vec3u) {
    let position = probes[id.x].position.xyz + morph(id.x).position;
    probes[id.x].position = vec4f(vec4f(position, 1) * skin(position, probes[id.x].span.xy), 1);
}";

/// From −1 to 1, and the same on every run.
fn noise(seed: u32) -> Vec3 {
    Vec3::from([12.9898, 78.233, 37.719].map(|rate| (f64::from(seed) * rate).sin() as f32))
}

fn transform(seed: u32) -> Matrix {
    let (scale, turn) = (noise(seed) * 0.3 + 1.0, Quat::from_scaled_axis(noise(seed + 7) * 3.0));
    Affine3A::from_scale_rotation_translation(scale, turn, noise(seed + 13)).into()
}

fn skin_on_gpu(gpu: &Gpu, draw: &MeshDraw<'_>) -> anyhow::Result<Vec<Vec3>> {
    let (vertices, influences) = meshes::interleave(draw.mesh);
    let probe =
        |vertex: &meshes::Vertex| [bytemuck::cast(vertex.position.extend(1.0)), [vertex.span[0], vertex.span[1], 0, 0]];
    let probes: Vec<[[u32; 4]; 2]> = vertices.iter().map(probe).collect();
    let mut cells = Cells::default();
    let settings = gpu.buffer(Usage::STORAGE, bytemuck::bytes_of(&cells.add_mesh(draw)))?;
    let data = gpu.empty_buffer(Usage::STORAGE, cells.bytes)?;
    cells.write(gpu, &data);
    let influences = gpu.buffer(Usage::STORAGE, bytemuck::cast_slice(&influences))?;
    let offsets = gpu.buffer(Usage::STORAGE, bytemuck::cast_slice(&morphs::offsets(draw.mesh.geometry())))?;
    let probes = gpu.buffer(Usage::STORAGE | Usage::COPY_SRC, bytemuck::cast_slice(&probes))?;
    let results = gpu.empty_buffer(Usage::MAP_READ, probes.size() as usize)?;

    let pipeline = gpu.device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
        label: None,
        layout: None,
        module: &pipelines::module(gpu, &[pipelines::SKINNING, pipelines::MORPHS, PROBE]),
        entry_point: None,
        compilation_options: Default::default(),
        cache: None,
    });
    let mut encoder = gpu.device.create_command_encoder(&Default::default());
    let mut pass = encoder.begin_compute_pass(&Default::default());
    pass.set_pipeline(&pipeline);
    for (group, buffers) in
        (0..).zip([vec![(1, &settings), (2, &data)], vec![(2, &probes)], vec![(0, &influences), (3, &offsets)]])
    {
        let entries = buffers
            .iter()
            .map(|&(binding, buffer)| wgpu::BindGroupEntry { binding, resource: buffer.as_entire_binding() });
        let (layout, entries) = (&pipeline.get_bind_group_layout(group), &entries.collect::<Vec<_>>());
        pass.set_bind_group(
            group,
            &gpu.device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries }),
            &[],
        );
    }
    pass.dispatch_workgroups(VERTICES, 1, 1);
    drop(pass);
    encoder.copy_buffer_to_buffer(&probes, 0, &results, 0, None);
    gpu.queue.submit([encoder.finish()]);
    Ok(gpu
        .download(&results)?
        .chunks(32)
        .map(|probe| bytemuck::pod_read_unaligned::<Vec4>(&probe[..16]).truncate())
        .collect())
}

#[test]
fn the_gpu_morphs_and_skins_as_the_engine_does() -> anyhow::Result<()> {
    let bones = (0..BONES).map(|bone| Bone { node: NodeIndex(BONES - 1 - bone), inverse_bind: transform(bone + 5000) });
    // From one to twelve influences, which do not sum to 1.
    let weights = (0..VERTICES).map(|vertex| {
        (0..=vertex % 12).map(move |i| Influence { bone: (vertex * 31 + i * 577) % BONES, weight: 1.0 + i as f32 })
    });
    let mut geometry = Geometry::new((0..VERTICES).map(noise).collect(), Vec::new());
    // Dense, scattered, empty, unused, one vertex, and a run.
    let moved: [fn(&u32) -> bool; 6] =
        [|_| true, |&v| noise(v).x > 0.4, |_| false, |&v| v % 3 == 0, |&v| v == VERTICES - 1, |&v| v / 100 == 2];
    let target = |moves| MorphTarget::new("", (0..VERTICES).filter(moves).map(|vertex| (vertex, noise(vertex + 900))));
    geometry.targets = moved.map(target).into();
    let morph_weights = [0.3, -0.7, 1.0, 0.0, 2.0, 0.5];
    let mesh = &Mesh::new("cloud", geometry, Skin::weighted(bones.collect(), weights)?)?;
    let object = &(0..BONES).map(transform).collect::<Vec<_>>();

    let gpu = Gpu::offscreen()?;
    for skinning in [Skinning::Linear, Skinning::DualQuaternion] {
        let (placement, paint) = (Matrix::IDENTITY, None);
        let draw = MeshDraw {
            mesh,
            material: None,
            texture: None,
            object,
            placement,
            morph_weights: morph_weights.into(),
            skinning,
            solid: true,
            wireframe: false,
            paint,
        };
        let mut expected = vec![Vec3::ZERO; VERTICES as usize];
        mesh.deform_vertices(skinning, &morph_weights, object, &mut expected)?;
        let found = skin_on_gpu(&gpu, &draw)?;
        assert_eq!(found.len(), expected.len());
        for (found, expected) in found.into_iter().zip(expected) {
            assert!(found.abs_diff_eq(expected, 1e-4), "{skinning:?}: {found} should be {expected}");
        }
    }
    Ok(())
}

/// A picture of nothing but a label.
fn labelled(text: &str) -> DrawList<'static> {
    DrawList {
        size: [300, 40],
        scale: 1.0,
        clip_from_world: Mat4::IDENTITY,
        eye: Vec3::Z,
        forward: Vec3::NEG_Z,
        orthographic: false,
        focus: Vec3::ZERO,
        toward_sun: Vec3::Y,
        sun_color: [255; 3],
        background: [0; 3],
        casters: (Vec3::ZERO, 1.0),
        ground: false,
        skeletons: Vec::new(),
        meshes: Vec::new(),
        lines: Vec::new(),
        labels: vec![Label::name(text.to_owned(), Vec2::new(0.0, 20.0), [255; 3])],
    }
}

#[test]
fn a_label_spells_out_its_controls() -> anyhow::Result<()> {
    let mut renderer = Renderer::new(&Gpu::offscreen()?)?;
    let [raw, spelled, other] = ["a\nb\x1b\u{202e}", r"a\nb\u{1b}\u{202e}", "ab"].map(labelled);
    let raw = renderer.picture(&raw)?;
    assert!(raw == renderer.picture(&spelled)? && raw != renderer.picture(&other)?);
    Ok(())
}

#[test]
fn what_the_device_cannot_hold_is_refused_and_does_it_no_harm() -> anyhow::Result<()> {
    let gpu = Gpu::offscreen()?;
    let (mut renderer, limits) = (Renderer::new(&gpu)?, gpu.device.limits());
    for size in [[0, 1], [1, limits.max_texture_dimension_2d + 1]] {
        assert!(renderer.draw(&DrawList { size, ..labelled("a") }).unwrap_err().to_string().contains("pixels a side"));
    }
    let error = gpu.empty_buffer(Usage::STORAGE, limits.max_storage_buffer_binding_size as usize + 1).unwrap_err();
    assert!(error.to_string().contains("the graphics device allows"), "{error}");
    renderer.draw(&labelled("a"))
}

#[test]
fn a_lost_device_is_an_error() -> anyhow::Result<()> {
    let gpu = Gpu::offscreen()?;
    let mut renderer = Renderer::new(&gpu)?;
    renderer.picture(&labelled("a"))?;
    gpu.device.destroy();
    gpu.device.poll(wgpu::PollType::wait_indefinitely())?;
    let error = renderer.picture(&labelled("b")).unwrap_err();
    assert!(error.to_string().contains("it was lost"), "{error}");
    Ok(())
}

/// The colours seen at two points, of a square that fills the picture and has a red and a blue texel.
fn square(double_sided: bool, filter: Option<TextureFilter>, scale: Vec3) -> anyhow::Result<[[u8; 4]; 2]> {
    let corners = [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]].map(Vec2::from);
    let mut geometry = Geometry::new(corners.map(|at| at.extend(0.0)).into(), vec![[0, 1, 2], [0, 2, 3]]);
    geometry.uvs = corners.map(|at| at * 0.5 + 0.5).into();
    let mesh = &Mesh::new("square", geometry, Skin::rigid(NodeIndex(0)))?;
    let mut texture = Texture::new("", &include_bytes!("../../engine/tests/scenes/two_pixels.webp")[..]);
    texture.filters = [filter; 2];
    let mut material = Material::new("", [1.0; 4]);
    material.double_sided = double_sided;
    let draw = MeshDraw {
        mesh,
        material: Some(&material),
        texture: Some(&texture),
        object: &[Affine3A::from_scale(scale).into()],
        placement: Affine3A::from_translation(Vec3::Z * 0.5).into(),
        morph_weights: Vec::new(),
        skinning: Skinning::Linear,
        solid: true,
        wireframe: false,
        paint: None,
    };
    let picture = Renderer::new(&Gpu::offscreen()?)?.picture(&DrawList { meshes: vec![draw], ..labelled("") })?;
    Ok([145, 155].map(|x| picture.get_pixel(x, 20).0))
}

#[test]
fn a_nearest_filter_keeps_an_edge_sharp() -> anyhow::Result<()> {
    let [left, right] = square(true, Some(TextureFilter::Nearest), Vec3::ONE)?;
    assert!(left[0] > 100 && left[2] < 20 && right[0] < 20 && right[2] > 100, "{left:?} {right:?}");
    let [left, _] = square(true, None, Vec3::ONE)?;
    assert!(left[0] > 60 && left[2] > 60, "{left:?}");
    Ok(())
}

#[test]
fn only_the_back_of_a_single_sided_material_is_culled_mirrored_or_not() -> anyhow::Result<()> {
    // The first mirror leaves its front toward the eye. Negating z as well turns it round.
    let (mirrored, turned) = (Vec3::new(-1.0, 1.0, 1.0), Vec3::new(-1.0, 1.0, -1.0));
    let cases = [(false, Vec3::ONE, true), (false, mirrored, true), (false, turned, false), (true, turned, true)];
    for (double_sided, scale, is_seen) in cases {
        assert_eq!(square(double_sided, None, scale)?[0] != [0, 0, 0, 255], is_seen, "{scale}");
    }
    Ok(())
}
