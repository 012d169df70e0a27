// Linear-blend and dual-quaternion skinning, as the engine does them. Each gives one vertex's matrix, from its mesh
// to model space.

struct Influence {
    bone: u32,
    weight: f32,
}

@group(2) @binding(0) var<storage, read> influences: array<Influence>;

// `span` is the vertex's first influence, and one past its last.
fn skin(position: vec3f, span: vec2u) -> mat3x4f {
    if draw.dual_quaternions != 0 {
        return dual_quaternion_blend(position, span);
    }
    var sum = mat3x4f();
    for (var i = span.x; i < span.y; i++) {
        sum += influences[i].weight * matrix_at(draw.matrices + 3 * influences[i].bone);
    }
    return sum;
}

// A bone is five cells: the real part, the dual part, and the stretch that applies before them. The rigid motions are
// blended about the vertex itself, so that the result does not depend on the stretch's pivot.
fn dual_quaternion_blend(position: vec3f, span: vec2u) -> mat3x4f {
    let point = vec4f(position, 1);
    let first = cell(draw.matrices + 5 * influences[span.x].bone);
    var real = vec4f();
    var dual = vec4f();
    var stretch = mat3x4f();
    for (var i = span.x; i < span.y; i++) {
        let at = draw.matrices + 5 * influences[i].bone;
        let weight = influences[i].weight;
        let toward_first = select(weight, -weight, dot(cell(at), first) < 0);
        let q = cell(at);
        let stretched = point * matrix_at(at + 2);
        real += toward_first * q;
        // The bone's dual quaternion, times a move from the origin to the stretched vertex.
        let moved = vec4f(q.w * stretched + cross(q.xyz, stretched), -dot(q.xyz, stretched));
        dual += toward_first * (cell(at + 1) + moved / 2);
        stretch += weight * matrix_at(at + 2);
    }
    let q = normalize(real);
    let d = dual / length(real);
    let t = 2 * (q.w * d.xyz - d.w * q.xyz + cross(q.xyz, d.xyz));
    let rigid = mat3x4f(
        vec4f(1 - 2 * (q.y * q.y + q.z * q.z), 2 * (q.x * q.y - q.w * q.z), 2 * (q.x * q.z + q.w * q.y), t.x),
        vec4f(2 * (q.x * q.y + q.w * q.z), 1 - 2 * (q.x * q.x + q.z * q.z), 2 * (q.y * q.z - q.w * q.x), t.y),
        vec4f(2 * (q.x * q.z - q.w * q.y), 2 * (q.y * q.z + q.w * q.x), 1 - 2 * (q.x * q.x + q.y * q.y), t.z),
    );
    // `rigid` takes the origin to the skinned vertex, so the stretch must take the vertex to the origin.
    let centre = point * stretch;
    let shift = mat3x4f(vec4f(0, 0, 0, centre.x), vec4f(0, 0, 0, centre.y), vec4f(0, 0, 0, centre.z));
    return compose(rigid, stretch - shift);
}
