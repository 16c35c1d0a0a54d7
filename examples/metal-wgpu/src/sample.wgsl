@group(0) @binding(0) var image: texture_2d_array<f32>;
@group(0) @binding(1) var nearest: sampler;
@group(0) @binding(2) var<storage, read_write> texels: array<u32>;

// Samples the centre of every texel, and writes them level by level.
@compute @workgroup_size(8, 8)
fn sample_all(@builtin(global_invocation_id) at: vec3<u32>) {
    var index = 0u;
    for (var level = 0u; level < textureNumLevels(image); level++) {
        let size = textureDimensions(image, level);
        for (var layer = 0u; layer < textureNumLayers(image); layer++) {
            if all(at.xy < size) {
                let centre = (vec2<f32>(at.xy) + 0.5) / vec2<f32>(size);
                let colour = textureSampleLevel(image, nearest, centre, layer, f32(level));
                texels[index + at.y * size.x + at.x] = pack4x8unorm(colour);
            }
            index += size.x * size.y;
        }
    }
}
