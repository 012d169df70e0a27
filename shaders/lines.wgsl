// Lines of a fixed width in pixels. A zero-length line is a square dot.

struct Line {
    @location(0) start: vec3f,
    @location(1) width: f32,
    @location(2) end: vec3f,
    @location(3) color: vec4f,
}

struct Varying {
    @builtin(position) clip: vec4f,
    @location(0) color: vec4f,
}

@vertex
fn vertex(line: Line, @builtin(vertex_index) index: u32) -> Varying {
    let start = frame.clip_from_world * vec4f(line.start, 1);
    let end = frame.clip_from_world * vec4f(line.end, 1);
    let pixels = (end.xy / end.w - start.xy / start.w) * frame.picture.xy;
    let along = select(vec2f(1, 0), normalize(pixels), dot(pixels, pixels) > 1e-6);
    let corner = vec2f(f32(index & 1), f32(index >> 1)) * 2 - 1;
    let offset = (along * corner.x + vec2f(-along.y, along.x) * corner.y) * line.width / frame.picture.xy;
    let clip = select(start, end, corner.x > 0);
    return Varying(vec4f(clip.xy + offset * clip.w, clip.zw), line.color);
}

@fragment
fn shade(in: Varying) -> @location(0) vec4f {
    return in.color;
}
