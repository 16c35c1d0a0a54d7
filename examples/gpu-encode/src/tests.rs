//! These need an adapter, and fail without one.

#[path = "../../../tests/shader/queries.rs"]
mod queries;

use super::*;
use crate::gpu::{Dispatch, Gpu};

const ANSWER: &str = "
struct Query { params: AgxParams, x: u32, y: u32, slot: u32 }
@group(0) @binding(0) var<storage> queries: array<Query>;
@group(0) @binding(1) var<storage, read_write> answers: array<vec4u>;

@compute @workgroup_size(8)
fn answer(@builtin(global_invocation_id) id: vec3u) {
    let query = queries[id.x];
    let coord = agx_coord(query.params, query.slot);
    let slot = agx_slot(query.params, vec2u(query.x, query.y));
    answers[id.x] = vec4u(slot, coord, u32(agx_contains(query.params, coord)));
}";

#[test]
fn the_wgsl_equals_the_library() {
    let (gpu, queries) = (Gpu::new().unwrap(), queries::Queries::random());
    let (pipeline, count) = (gpu.pipeline(ANSWER, "answer"), queries.words.len() / 11);
    let input = gpu.buffer(bytemuck::cast_slice(&queries.words), wgpu::BufferUsages::STORAGE);
    let output = gpu.output(16 * count);
    let bindings = gpu.bind(&pipeline, &[input.as_entire_binding(), output.as_entire_binding()]);
    gpu.run(&pipeline, &[Dispatch { bindings, workgroups: [count as u32 / 8, 1] }]).unwrap();
    let answers: Vec<_> =
        gpu.read(&output).unwrap().chunks(16).map(bytemuck::pod_read_unaligned).collect();
    queries.assert_answered_by(&answers);
}

/// BC4 has eight values from a block's least to its greatest, so none is over 255/14 away.
#[test]
fn every_method_gives_the_image_on_every_modern_platform() {
    let gpu = Gpu::new().unwrap();
    let mips: Vec<_> = Grey::landscape(67, 300).mips().map(|mip| mip.pixels).collect();
    for &platform in &Platform::KNOWN[..4] {
        let layout =
            TextureDesc::d2(Format::BC4, 67, 300).full_mip_chain().layout(platform).unwrap();
        for method in [Method::Scatter, Method::Gather, Method::InRows] {
            let (tiled, _) = Encoder::new(&gpu, layout, &mips).encode(method).unwrap();
            for (level, mip) in layout.levels().zip(&mips) {
                let decoded = decode(&layout, level, &tiled).unwrap();
                assert!(decoded.iter().zip(mip).all(|(a, b)| a.abs_diff(*b) <= 19), "{level:?}");
                assert!(level.index() > 0 || psnr_db(mip, &decoded) > 35.0);
            }
        }
    }
}
