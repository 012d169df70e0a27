// The prelude of every shader: frame and draw settings, the data buffer and lighting.

struct Frame {
    clip_from_world: mat4x4f,
    shadow_from_world: mat4x4f,
    // w: the camera's distance from what it looks at.
    eye: vec4f,
    // w: 1 in an orthographic view.
    forward: vec4f,
    // w: a shadow texel's size in the world.
    toward_sun: vec4f,
    sun_color: vec4f,
    background: vec4f,
    // xy: the picture's size in pixels. zw: where the ground is centred.
    picture: vec4f,
}

// Offsets count the 16-byte cells of `data`.
struct Draw {
    color: vec4f,
    // A skeleton's model-space matrices, or a mesh's skinning palette.
    matrices: u32,
    // Each instance's model-to-world matrix.
    placements: u32,
    // One cell for each node of a skeleton, or each bone of a mesh.
    styles: u32,
    node_count: u32,
    alpha_cutoff: f32,
    dual_quaternions: u32,
    // Whether a mesh takes its colour from its bones' styles.
    painted: u32,
    // One cell for each morph target in use.
    morphs: u32,
    morph_count: u32,
}

@group(0) @binding(0) var<uniform> frame: Frame;
// Were this a uniform, Mesa's software driver would compile the mesh shaders again for every draw, and leak them.
@group(0) @binding(1) var<storage, read> draw: Draw;
@group(0) @binding(2) var<storage, read> data: array<vec4u>;
@group(1) @binding(0) var shadow_map: texture_depth_2d;
@group(1) @binding(1) var shadow_sampler: sampler_comparison;

fn cell(at: u32) -> vec4f {
    return bitcast<vec4f>(data[at]);
}

// The engine's `Matrix`, which applies as `vec4f(point, 1) * matrix`.
fn matrix_at(at: u32) -> mat3x4f {
    return mat3x4f(cell(at), cell(at + 1), cell(at + 2));
}

// a × b.
fn compose(a: mat3x4f, b: mat3x4f) -> mat3x4f {
    return mat4x4f(b[0], b[1], b[2], vec4f(0, 0, 0, 1)) * a;
}

fn to_linear(srgb: vec3f) -> vec3f {
    return select(pow((srgb + 0.055) / 1.055, vec3f(2.4)), srgb / 12.92, srgb < vec3f(0.04045));
}

fn to_srgb(linear: vec3f) -> vec3f {
    let c = saturate(linear);
    return select(1.055 * pow(c, vec3f(1 / 2.4)) - 0.055, c * 12.92, c < vec3f(0.0031308));
}

// The texture coordinates and depth of a point in the shadow map.
fn in_shadow_map(world: vec3f) -> vec3f {
    let seen = (frame.shadow_from_world * vec4f(world, 1)).xyz;
    // Clamp, so that ground beyond the shadow map's far plane still receives shadows.
    return vec3f(seen.xy * vec2f(0.5, -0.5) + 0.5, max(seen.z, 1e-6));
}

// Shadow lookup with a 5×5 tent filter, in nine bilinear comparisons: 1 is lit and 0 is in shadow.
fn sunlight(world: vec3f) -> f32 {
    let seen = in_shadow_map(world);
    if any(seen.xy != saturate(seen.xy)) {
        return 1.0;
    }
    let size = vec2f(textureDimensions(shadow_map));
    let at = seen.xy * size + 0.5;
    let f = fract(at);
    // Castaño's weights and offsets, which make the filter slide smoothly from one texel to the next.
    var weights = array(4 - 3 * f, vec2f(7), 1 + 3 * f);
    var offsets = array((3 - 2 * f) / weights[0] - 2, (3 + f) / 7, f / weights[2] + 2);
    var sum = 0.0;
    for (var y = 0; y < 3; y++) {
        for (var x = 0; x < 3; x++) {
            let uv = (floor(at) - 0.5 + vec2f(offsets[x].x, offsets[y].y)) / size;
            sum += weights[x].x * weights[y].y * textureSampleCompareLevel(shadow_map, shadow_sampler, uv, seen.z);
        }
    }
    return sum / 144;
}

fn toward_eye(world: vec3f) -> vec3f {
    return select(normalize(frame.eye.xyz - world), -frame.forward.xyz, frame.forward.w != 0);
}

// Sunlight with a Blinn-Phong highlight, hemisphere ambient, and a weak headlight so that no side is black.
fn lit(albedo: vec3f, normal: vec3f, world: vec3f, sun: f32, gloss: f32) -> vec4f {
    let to_eye = toward_eye(world);
    let ambient = mix(vec3f(0.16, 0.15, 0.15), vec3f(0.34, 0.37, 0.43), normal.y * 0.5 + 0.5);
    let direct = frame.sun_color.rgb * sun * saturate(dot(normal, frame.toward_sun.xyz));
    let shine = gloss * pow(saturate(dot(normal, normalize(to_eye + frame.toward_sun.xyz))), 40);
    return vec4f(to_srgb(albedo * (ambient + 0.2 * saturate(dot(normal, to_eye)) + 0.7 * direct) + shine * direct), 1);
}
