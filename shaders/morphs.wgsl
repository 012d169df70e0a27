// Morph targets, which move a vertex before it is skinned. Only the targets in use are visited.

struct Offset {
    position: vec3f,
    vertex: u32,
    normal: vec3f,
}

// Target after target, each in rising order of vertex.
@group(2) @binding(3) var<storage, read> offsets: array<Offset>;

// The weighted sum of a vertex's offsets. A target's cell holds its first offset, its last, and its weight.
fn morph(vertex: u32) -> Offset {
    var sum = Offset();
    for (var i = 0u; i < draw.morph_count; i++) {
        let used = data[draw.morphs + i];
        let lowest = offsets[used.x].vertex;
        let highest = offsets[used.y].vertex;
        if vertex < lowest || vertex > highest {
            continue;
        }
        // Indices rise by at least 1, which narrows the binary search: a dense target needs none.
        var low = used.y - min(highest - vertex, used.y - used.x);
        var high = used.x + min(vertex - lowest, used.y - used.x);
        while low < high {
            let middle = (low + high) / 2;
            if offsets[middle].vertex < vertex {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        let found = offsets[low];
        let weight = select(0.0, bitcast<f32>(used.z), found.vertex == vertex);
        sum.position += weight * found.position;
        sum.normal += weight * found.normal;
    }
    return sum;
}
