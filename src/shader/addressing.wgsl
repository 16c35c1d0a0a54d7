// Addresses in a tiled texture level, from agx-swizzle. A slot counts elements from the start of
// the texture's memory.

struct AgxParams {
    first_slot: u32,
    slot_count: u32,
    width: u32, // in elements, as is height
    height: u32,
    tile_width_log2: u32,
    tile_height_log2: u32,
    tiles_per_row: u32,
    y_first: u32,
}

// Moves bit i of two 16-bit values to bit 2i.
fn agx_spread(values: vec2u) -> vec2u {
    var bits = (values | (values << vec2u(8))) & vec2u(0x00FF00FF);
    bits = (bits | (bits << vec2u(4))) & vec2u(0x0F0F0F0F);
    bits = (bits | (bits << vec2u(2))) & vec2u(0x33333333);
    return (bits | (bits << vec2u(1))) & vec2u(0x55555555);
}

// Moves bit 2i to bit i, and drops the odd bits.
fn agx_compact(codes: vec2u) -> vec2u {
    var bits = codes & vec2u(0x55555555);
    bits = (bits | (bits >> vec2u(1))) & vec2u(0x33333333);
    bits = (bits | (bits >> vec2u(2))) & vec2u(0x0F0F0F0F);
    bits = (bits | (bits >> vec2u(4))) & vec2u(0x00FF00FF);
    return (bits | (bits >> vec2u(8))) & vec2u(0xFFFF);
}

fn agx_contains(params: AgxParams, coord: vec2u) -> bool {
    return coord.x < params.width && coord.y < params.height;
}

// For a coordinate that the level contains.
fn agx_slot(params: AgxParams, coord: vec2u) -> u32 {
    let side_log2 = vec2u(params.tile_width_log2, params.tile_height_log2);
    let paired = min(side_log2.x, side_log2.y);
    let in_tile = coord & ((vec2u(1) << side_log2) - 1u);
    let curve = agx_spread(in_tile & vec2u((1u << paired) - 1u))
        << vec2u(params.y_first, 1u - params.y_first);
    // Only the tile's longer side has bits to spare.
    let spare = (in_tile.x | in_tile.y) >> paired;
    let tile = dot(coord >> side_log2, vec2u(1u, params.tiles_per_row));
    return params.first_slot
        + ((tile << (side_log2.x + side_log2.y)) | (spare << (2u * paired)) | curve.x | curve.y);
}

// For one of the slot_count slots from first_slot on. Test the result with agx_contains.
fn agx_coord(params: AgxParams, slot: u32) -> vec2u {
    let side_log2 = vec2u(params.tile_width_log2, params.tile_height_log2);
    let paired = min(side_log2.x, side_log2.y);
    let tile_log2 = side_log2.x + side_log2.y;
    let index = slot - params.first_slot;
    let tile = index >> tile_log2;
    let curve = index & ((1u << (2u * paired)) - 1u);
    let spare = ((index - (tile << tile_log2)) >> (2u * paired)) << paired;
    let in_tile = agx_compact(vec2u(curve) >> vec2u(params.y_first, 1u - params.y_first))
        | (vec2u(spare) & ((vec2u(1) << side_log2) - 1u));
    return (vec2u(tile % params.tiles_per_row, tile / params.tiles_per_row) << side_log2) | in_tile;
}
