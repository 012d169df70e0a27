// The engine's two kinds of skinning. Each gives one vertex's matrix, from its mesh to object space.

struct Influence {
    bone: u32,
    weight: f32,
}

@group(2) @binding(0) var<storage, read> influences: array<Influence>;

// `span` is the vertex's first influence, and one past its last.
fn skin(span: vec2u) -> mat3x4f {
    if draw.dual_quaternions != 0 {
        return dual_quaternion_blend(span);
    }
    var sum = mat3x4f();
    for (var i = span.x; i < span.y; i++) {
        sum += influences[i].weight * matrix_at(draw.matrices + 3 * influences[i].bone);
    }
    return sum;
}

// A bone is five cells: the real part, the dual part, and the stretch that applies before them.
fn dual_quaternion_blend(span: vec2u) -> mat3x4f {
    let first = cell(draw.matrices + 5 * influences[span.x].bone);
    var real = vec4f();
    var dual = vec4f();
    var stretch = mat3x4f();
    for (var i = span.x; i < span.y; i++) {
        let at = draw.matrices + 5 * influences[i].bone;
        let weight = influences[i].weight;
        let toward_first = select(weight, -weight, dot(cell(at), first) < 0);
        real += toward_first * cell(at);
        dual += toward_first * cell(at + 1);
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
    return compose(rigid, stretch);
}
