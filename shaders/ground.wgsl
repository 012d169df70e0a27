// The ground: a grid in metres that takes shadows and fades with distance.

// Its radius, as a multiple of the distance from the camera to its target.
const REACH = 2.5;

struct Varying {
    @builtin(position) clip: vec4f,
    @location(0) world: vec3f,
}

fn reach() -> f32 {
    return REACH * max(frame.eye.w, 2);
}

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> Varying {
    let corner = frame.picture.zw + (vec2f(f32(index & 1), f32(index >> 1)) * 2 - 1) * reach();
    let world = vec3f(corner.x, 0, corner.y);
    return Varying(frame.clip_from_world * vec4f(world, 1), world);
}

// Antialiased grid lines one pixel wide, faded out before they get dense enough to alias.
fn grid(at: vec2f) -> f32 {
    let pixel = fwidth(at);
    let lines = saturate(1 - abs(fract(at + 0.5) - 0.5) / pixel) * saturate(1 - 5 * pixel);
    return max(lines.x, lines.y);
}

@fragment
fn shade(in: Varying) -> @location(0) vec4f {
    let lines = max(0.45 * grid(in.world.xz * 4), max(grid(in.world.xz), grid(in.world.xz / 10)));
    let is_dark = dot(frame.background.rgb, vec3f(0.3, 0.6, 0.1)) < 0.5;
    let color = mix(frame.background.rgb, vec3f(f32(is_dark)), 0.085 + 0.13 * lines);
    let fade = 1 - smoothstep(0.15, 1.0, distance(in.world.xz, frame.picture.zw) / reach());
    return vec4f(color * mix(0.6, 1, sunlight(in.world)), fade);
}
