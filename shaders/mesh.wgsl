// Skinned meshes and rigid parts. It is appended to skinning.wgsl and morphs.wgsl.

@group(2) @binding(1) var base_texture: texture_2d<f32>;
@group(2) @binding(2) var base_sampler: sampler;

struct Vertex {
    @builtin(vertex_index) index: u32,
    @location(0) position: vec3f,
    // Zero for flat shading.
    @location(1) normal: vec3f,
    @location(2) uv: vec2f,
    @location(3) color: vec4f,
    @location(4) span: vec2u,
}

struct Varying {
    @builtin(position) clip: vec4f,
    @location(0) world: vec3f,
    @location(1) normal: vec3f,
    @location(2) uv: vec2f,
    @location(3) color: vec4f,
}

@vertex
fn vertex(in: Vertex) -> Varying {
    let offset = morph(in.index);
    let position = in.position + offset.position;
    let m = compose(matrix_at(draw.placements), skin(position, in.span));
    let world = vec4f(position, 1) * m;
    // The cofactor matrix keeps normals perpendicular under non-uniform scale.
    let cofactor = mat3x3f(cross(m[1].xyz, m[2].xyz), cross(m[2].xyz, m[0].xyz), cross(m[0].xyz, m[1].xyz));
    let normal = (in.normal + offset.normal) * cofactor;
    var color = in.color * draw.color;
    if draw.painted != 0 {
        color = vec4f();
        for (var i = in.span.x; i < in.span.y; i++) {
            color += influences[i].weight * cell(draw.styles + influences[i].bone);
        }
    }
    let size = length(normal);
    let unit_normal = select(vec3f(), normal / size, size > 0);
    return Varying(frame.clip_from_world * vec4f(world, 1), world, unit_normal, in.uv, color);
}

@fragment
fn shade(in: Varying) -> @location(0) vec4f {
    let color = in.color * select(textureSample(base_texture, base_sampler, in.uv), vec4f(1), draw.painted != 0);
    // Either side may be drawn, so a normal is turned toward the side that is seen.
    let face = normalize(cross(dpdy(in.world), dpdx(in.world)));
    if color.a < draw.alpha_cutoff {
        discard;
    }
    var normal = face;
    if dot(in.normal, in.normal) > 1e-6 {
        normal = normalize(select(in.normal, -in.normal, dot(in.normal, face) < 0));
    }
    let sun = sunlight(in.world + (3.5 * normal + 2 * frame.toward_sun.xyz) * frame.toward_sun.w);
    return lit(color.rgb, normal, in.world, sun, 0.04);
}

@vertex
fn wire(in: Vertex) -> @builtin(position) vec4f {
    let position = in.position + morph(in.index).position;
    let world = vec4f(position, 1) * compose(matrix_at(draw.placements), skin(position, in.span));
    // Depth bias, so that an edge is drawn over its own triangles.
    let bias = 0.002 * select(distance(world, frame.eye.xyz), frame.eye.w, frame.forward.w != 0);
    return frame.clip_from_world * vec4f(world + bias * toward_eye(world), 1);
}

@fragment
fn shade_wire() -> @location(0) vec4f {
    return vec4f(0.55, 0.75, 0.9, 0.6);
}
