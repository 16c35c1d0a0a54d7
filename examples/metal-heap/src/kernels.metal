// Follows the crate's addressing functions.

kernel void scatter(constant AgxParams &params [[buffer(0)]], device uint *slots [[buffer(1)]],
                    uint3 at [[thread_position_in_grid]]) {
    if (agx_contains(params, at.xy)) slots[agx_slot(params, at.xy)] = 0x80000000u | at.y << 16 | at.x;
}

// Each of these copies one level to rows of floats. `level` is its extent, then its number.
#define SHOW(name, type, texel)                                                                    \
    kernel void name(constant uint4 &level [[buffer(0)]], device float4 *out [[buffer(1)]],        \
                     metal::type<float> image [[texture(0)]],                                      \
                     uint3 at [[thread_position_in_grid]]) {                                       \
        if (metal::all(at < level.xyz)) out[(at.z * level.y + at.y) * level.x + at.x] = texel;     \
    }

constexpr metal::sampler nearest(metal::filter::nearest, metal::mip_filter::nearest);

SHOW(sample_image, texture2d,
     image.sample(nearest, (float2(at.xy) + 0.5f) / float2(level.xy), metal::level(float(level.w))))
SHOW(read_image, texture2d, image.read(at.xy, level.w))
SHOW(read_array, texture2d_array, image.read(at.xy, at.z, level.w))
SHOW(read_cube, texturecube, image.read(at.xy, at.z, level.w))
SHOW(read_volume, texture3d, image.read(at, level.w))
