// Each entry point samples the centre of every texel, and writes them level by level.

@group(0) @binding(0) var image: texture_2d_array<f32>;
@group(0) @binding(0) var cube: texture_cube<f32>;
@group(0) @binding(1) var nearest: sampler;
@group(0) @binding(2) var<storage, read_write> texels: array<u32>;

@compute @workgroup_size(8, 8)
fn sample_array(@builtin(global_invocation_id) at: vec3<u32>) {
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

@compute @workgroup_size(8, 8)
fn sample_cube(@builtin(global_invocation_id) at: vec3<u32>) {
    var index = 0u;
    for (var level = 0u; level < textureNumLevels(cube); level++) {
        let size = textureDimensions(cube, level);
        let centre = (2.0 * vec2<f32>(at.xy) + 1.0) / vec2<f32>(size) - 1.0;
        let u = centre.x;
        let v = centre.y;
        // The faces are +X, -X, +Y, -Y, +Z and -Z.
        var directions = array(
            vec3(1.0, -v, -u), vec3(-1.0, -v, u), vec3(u, 1.0, v),
            vec3(u, -1.0, -v), vec3(u, -v, 1.0), vec3(-u, -v, -1.0),
        );
        for (var face = 0u; face < 6u; face++) {
            if all(at.xy < size) {
                let colour = textureSampleLevel(cube, nearest, directions[face], f32(level));
                texels[index + at.y * size.x + at.x] = pack4x8unorm(colour);
            }
            index += size.x * size.y;
        }
    }
}
