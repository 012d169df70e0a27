// The ground: a grid in metres that takes shadows and fades with distance.
// A level orthographic view would see it edge-on, so there it is an upright grid that is solid below the floor.

// Its radius, as a multiple of the distance from the camera to its target.
const REACH = 2.5;

struct Varying {
    @builtin(position) clip: vec4f,
    @location(0) world: vec3f,
}

fn reach() -> f32 {
    return REACH * max(frame.eye.w, 2);
}

fn is_upright() -> bool {
    return frame.forward.w != 0 && abs(frame.forward.y) < 0.02;
}

fn rightward() -> vec3f {
    return vec3f(-frame.forward.z, 0, frame.forward.x);
}

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> Varying {
    let corner = (vec2f(f32(index & 1), f32(index >> 1)) * 2 - 1) * reach();
    var world = vec3f(frame.picture.z + corner.x, 0, frame.picture.w + corner.y);
    if is_upright() {
        world = frame.eye.xyz + frame.forward.xyz * frame.eye.w + rightward() * corner.x + vec3f(0, corner.y, 0);
    }
    return Varying(frame.clip_from_world * vec4f(world, 1), world);
}

// Antialiased grid lines one pixel wide, faded out before they get dense enough to alias.
fn grid(at: vec2f) -> f32 {
    let pixel = fwidth(at);
    let lines = saturate(1 - abs(fract(at + 0.5) - 0.5) / pixel) * saturate(1 - 5 * pixel);
    return max(lines.x, lines.y);
}

// Ground seen at a grazing angle has many shadow texels in a pixel, so the shadow is supersampled on a rotated grid.
fn filtered_sunlight(world: vec3f, dx: vec3f, dy: vec3f) -> f32 {
    let a = 0.55 * dx + 0.2 * dy;
    let b = 0.55 * dy - 0.2 * dx;
    var offsets = array(a, b, -a, -b);
    // Most pixels are far from an edge, which a few unfiltered lookups show.
    var probes = unfiltered_sunlight(world);
    for (var i = 0; i < 4; i++) {
        probes += unfiltered_sunlight(world + offsets[i] + normalize(offsets[i]) * 3 * frame.toward_sun.w);
    }
    if probes == 0 || probes == 5 {
        return probes / 5;
    }
    var sum = 0.0;
    for (var i = 0; i < 4; i++) {
        sum += sunlight(world + offsets[i]);
    }
    return sum / 4;
}

fn unfiltered_sunlight(world: vec3f) -> f32 {
    let seen = in_shadow_map(world);
    let found = textureSampleCompareLevel(shadow_map, shadow_sampler, seen.xy, seen.z);
    return select(found, 1.0, any(seen.xy != saturate(seen.xy)));
}

@fragment
fn shade(in: Varying) -> @location(0) vec4f {
    let at = select(in.world.xz, vec2f(dot(in.world, rightward()), in.world.y), is_upright());
    let lines = max(0.45 * grid(at * 4), max(grid(at), grid(at / 10)));
    let floor_line = saturate(1.25 - abs(at.y) / fwidth(at.y));
    let dx = dpdx(in.world);
    let dy = dpdy(in.world);
    let is_dark = dot(frame.background.rgb, vec3f(0.3, 0.6, 0.1)) < 0.5;
    if is_upright() {
        let tint = select(0.0, 0.085, at.y < 0) + 0.1 * lines + 0.25 * floor_line;
        return vec4f(mix(frame.background.rgb, vec3f(f32(is_dark)), tint), 1);
    }
    let color = mix(frame.background.rgb, vec3f(f32(is_dark)), 0.085 + 0.13 * lines);
    let fade = 1 - smoothstep(0.15, 1.0, distance(in.world.xz, frame.picture.zw) / reach());
    return vec4f(color * mix(0.6, 1, filtered_sunlight(in.world, dx, dy)), fade);
}
