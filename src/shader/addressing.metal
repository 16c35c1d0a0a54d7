// Addresses in a tiled texture level, from agx-swizzle. A slot counts elements from the start of
// the texture's memory.

#include <metal_stdlib>

struct AgxParams {
    uint first_slot;
    uint slot_count;
    uint width; // in elements, as is height
    uint height;
    uint tile_width_log2;
    uint tile_height_log2;
    uint tiles_per_row;
    uint y_first;
};

// Moves bit i of a 16-bit value to bit 2i.
inline uint agx_spread(uint bits) {
    bits = (bits | bits << 8) & 0x00FF00FFu;
    bits = (bits | bits << 4) & 0x0F0F0F0Fu;
    bits = (bits | bits << 2) & 0x33333333u;
    return (bits | bits << 1) & 0x55555555u;
}

// Moves bit 2i to bit i, and drops the odd bits.
inline uint agx_compact(uint bits) {
    bits &= 0x55555555u;
    bits = (bits | bits >> 1) & 0x33333333u;
    bits = (bits | bits >> 2) & 0x0F0F0F0Fu;
    bits = (bits | bits >> 4) & 0x00FF00FFu;
    return (bits | bits >> 8) & 0xFFFFu;
}

inline uint agx_low_bits(uint value, uint count) {
    return value & ((1u << count) - 1u);
}

inline bool agx_contains(AgxParams params, uint2 coord) {
    return coord.x < params.width && coord.y < params.height;
}

// For a coordinate that the level contains.
inline uint agx_slot(AgxParams params, uint2 coord) {
    uint paired = metal::min(params.tile_width_log2, params.tile_height_log2);
    uint x = agx_low_bits(coord.x, params.tile_width_log2);
    uint y = agx_low_bits(coord.y, params.tile_height_log2);
    uint curve = agx_spread(agx_low_bits(x, paired)) << params.y_first
        | agx_spread(agx_low_bits(y, paired)) << (1u - params.y_first);
    // Only the tile's longer side has bits to spare.
    uint spare = (x | y) >> paired;
    uint tile = (coord.y >> params.tile_height_log2) * params.tiles_per_row
        + (coord.x >> params.tile_width_log2);
    uint tile_log2 = params.tile_width_log2 + params.tile_height_log2;
    return params.first_slot + (tile << tile_log2 | spare << (2u * paired) | curve);
}

// For one of the slot_count slots from first_slot on. Test the result with agx_contains.
inline uint2 agx_coord(AgxParams params, uint slot) {
    uint paired = metal::min(params.tile_width_log2, params.tile_height_log2);
    uint tile_log2 = params.tile_width_log2 + params.tile_height_log2;
    uint index = slot - params.first_slot;
    uint tile = index >> tile_log2;
    uint curve = agx_low_bits(index, 2u * paired);
    uint spare = agx_low_bits(index, tile_log2) >> (2u * paired) << paired;
    uint x = agx_compact(curve >> params.y_first) | agx_low_bits(spare, params.tile_width_log2);
    uint y = agx_compact(curve >> (1u - params.y_first)) | agx_low_bits(spare, params.tile_height_log2);
    return uint2(
        (tile % params.tiles_per_row) << params.tile_width_log2 | x,
        (tile / params.tiles_per_row) << params.tile_height_log2 | y);
}
