// A BC4 encoder with three ways to store its blocks. `agx_swizzle::shader::WGSL` goes before it.

struct Level {
    params: AgxParams,
    index: u32,
    // Where the level starts in a linear buffer, in blocks.
    first_linear_block: u32,
}

@group(0) @binding(0) var<uniform> level: Level;
@group(0) @binding(1) var image: texture_2d<u32>;
@group(0) @binding(2) var<storage, read_write> blocks: array<vec2u>;

// Integers only, so that every kernel and every GPU gives the same bytes.
fn encode(block: vec2u) -> vec2u {
    let last = textureDimensions(image, level.index) - 1u;
    var texels: array<u32, 16>;
    var low = 255u;
    var high = 0u;
    for (var n = 0u; n < 16u; n++) {
        texels[n] = textureLoad(image, min(4u * block + vec2u(n % 4u, n / 4u), last), level.index).r;
        low = min(low, texels[n]);
        high = max(high, texels[n]);
    }

    // Index 0 is `high`, 1 is `low`, and 2 to 7 step down between them.
    let range = max(high - low, 1u);
    var indices = vec2u(0);
    for (var n = 0u; n < 16u; n++) {
        let steps_down = (7u * (high - texels[n]) + range / 2u) / range;
        indices[n / 8u] |= ((0x17654320u >> (4u * steps_down)) & 7u) << (3u * (n % 8u));
    }
    return vec2u(high | (low << 8u) | (indices.x << 16u), (indices.x >> 16u) | (indices.y << 8u));
}

@compute @workgroup_size(8, 8)
fn scatter(@builtin(global_invocation_id) id: vec3u) {
    if agx_contains(level.params, id.xy) {
        blocks[agx_slot(level.params, id.xy)] = encode(id.xy);
    }
}

@compute @workgroup_size(128)
fn gather(@builtin(global_invocation_id) id: vec3u) {
    let slot = level.params.first_slot + id.x;
    let block = agx_coord(level.params, slot);
    if id.x < level.params.slot_count && agx_contains(level.params, block) {
        blocks[slot] = encode(block);
    }
}

@compute @workgroup_size(8, 8)
fn in_rows(@builtin(global_invocation_id) id: vec3u) {
    if agx_contains(level.params, id.xy) {
        blocks[level.first_linear_block + id.y * level.params.width + id.x] = encode(id.xy);
    }
}
