// Joints and bones, one instance for each node of each character, placed by the FK matrices.

struct Varying {
    @builtin(position) clip: vec4f,
    @location(0) world: vec3f,
    @location(1) normal: vec3f,
    @location(2) @interpolate(flat) color: vec3f,
}

struct Style {
    // The parent's index, or the node's own for a root.
    parent: u32,
    radius: f32,
    joint_color: vec3f,
    bone_color: vec3f,
}

fn style(node: u32) -> Style {
    let raw = data[draw.styles + node];
    let colors = array(to_linear(unpack4x8unorm(raw.z).rgb), to_linear(unpack4x8unorm(raw.w).rgb));
    return Style(raw.x, bitcast<f32>(raw.y), colors[0], colors[1]);
}

fn position(figure: u32, node: u32) -> vec3f {
    let object = vec4f(0, 0, 0, 1) * matrix_at(draw.matrices + 3 * (figure * draw.node_count + node));
    return vec4f(object, 1) * matrix_at(draw.placements + 3 * figure);
}

fn shaded(world: vec3f, normal: vec3f, color: vec3f) -> Varying {
    return Varying(frame.clip_from_world * vec4f(world, 1), world, normal, color);
}

// `corner` is on the unit sphere.
@vertex
fn joint(@location(0) corner: vec3f, @builtin(instance_index) instance: u32) -> Varying {
    let node = instance % draw.node_count;
    let own = style(node);
    return shaded(position(instance / draw.node_count, node) + corner * own.radius, corner, own.joint_color);
}

// `corner` is on a unit circle in xy, and z runs from 0 at the parent to 1 at the node.
@vertex
fn bone(@location(0) corner: vec3f, @builtin(instance_index) instance: u32) -> Varying {
    let figure = instance / draw.node_count;
    let node = instance % draw.node_count;
    let own = style(node);
    let start = position(figure, own.parent);
    let along = position(figure, node) - start;
    if dot(along, along) < 1e-12 {
        return shaded(start, corner, own.bone_color);
    }
    let w = normalize(along);
    let u = normalize(cross(w, select(vec3f(0, 1, 0), vec3f(1, 0, 0), abs(w.y) > 0.7)));
    let normal = u * corner.x + cross(w, u) * corner.y;
    // It tapers toward the child, which shows the bone's direction.
    let radius = mix(0.72 * style(own.parent).radius, 0.36 * own.radius, corner.z);
    return shaded(start + along * corner.z + normal * radius, normal, own.bone_color);
}

@fragment
fn shade(in: Varying) -> @location(0) vec4f {
    return lit(in.color, normalize(in.normal), in.world, 1, 0.3);
}
