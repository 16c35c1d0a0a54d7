//! Metal's own ways into a texture and out of it: `replaceRegion` and blits.

use std::ptr::NonNull;

use anyhow::{Result, ensure};
use objc2_metal::*;

use super::{Buffer, Commands, Gpu, RawTexture, contents, encode_blit};
use crate::shape::{Kind, Shape};

/// One slice of one level, in data that is packed level by level.
pub(super) struct Packed {
    level: usize,
    slice: usize,
    region: MTLRegion,
    offset_bytes: usize,
    row_bytes: usize,
    image_bytes: usize,
}

impl Gpu {
    pub fn replace_regions(&self, texture: &RawTexture, shape: Shape, linear: &[u8]) -> Result<()> {
        ensure!(texture.storageMode() != MTLStorageMode::Private, "the texture is private");
        for it in packed(texture, shape, linear.len())? {
            let start = NonNull::from(&linear[it.offset_bytes..]).cast();
            // SAFETY: `packed` checked the texture's shape and the data's length.
            unsafe {
                texture.replaceRegion_mipmapLevel_slice_withBytes_bytesPerRow_bytesPerImage(
                    it.region,
                    it.level,
                    it.slice,
                    start,
                    it.row_bytes,
                    it.image_bytes,
                )
            };
        }
        Ok(())
    }

    /// Fills each texture from its own equal share of `staging`, in one command buffer.
    pub fn blit_in(&self, textures: &[&RawTexture], shape: Shape, staging: &Buffer) -> Result<()> {
        self.submit(|commands| encode_blits_in(commands, textures, shape, staging))
    }

    pub fn blit_out(&self, texture: &RawTexture, shape: Shape) -> Result<Vec<u8>> {
        let staging = self.buffer(&vec![0; shape.linear()?.linear_size()])?;
        let slices = packed(texture, shape, staging.length())?;
        self.blit(|blit| {
            for it in slices {
                // SAFETY: `packed` checked the texture's shape and the buffer's length.
                unsafe {
                    blit.copyFromTexture_sourceSlice_sourceLevel_sourceOrigin_sourceSize_toBuffer_destinationOffset_destinationBytesPerRow_destinationBytesPerImage(
                        texture, it.slice, it.level, it.region.origin, it.region.size,
                        &staging, it.offset_bytes, it.row_bytes, it.image_bytes,
                    );
                }
            }
        })?;
        Ok(contents(&staging))
    }
}

pub(super) fn encode_blits_in(
    commands: &Commands,
    textures: &[&RawTexture],
    shape: Shape,
    staging: &Buffer,
) -> Result<()> {
    let (share_bytes, mut copies) = (staging.length() / textures.len(), Vec::new());
    for (index, &texture) in textures.iter().enumerate() {
        let slices = packed(texture, shape, share_bytes)?.into_iter();
        copies.extend(slices.map(|it| (texture, index * share_bytes + it.offset_bytes, it)));
    }
    encode_blit(commands, |blit| {
        for (texture, offset_bytes, it) in copies {
            // SAFETY: `packed` checked the texture's shape and the buffer's length.
            unsafe {
                blit.copyFromBuffer_sourceOffset_sourceBytesPerRow_sourceBytesPerImage_sourceSize_toTexture_destinationSlice_destinationLevel_destinationOrigin(
                    staging, offset_bytes, it.row_bytes, it.image_bytes, it.region.size,
                    texture, it.slice, it.level, it.region.origin,
                );
            }
        }
    })
}

/// Checks that `texture` has `shape`, and that `len_bytes` hold all of it. Timed routes call this
/// for each texture, so it makes no Metal object.
pub(super) fn packed(texture: &RawTexture, shape: Shape, len_bytes: usize) -> Result<Vec<Packed>> {
    let (layout, (kind, layers, depth)) = (shape.linear()?, shape.kind.in_metal());
    let sizes = [shape.extent[0], shape.extent[1], depth, layers, layout.desc().level_count()];
    let found = [
        texture.width(),
        texture.height(),
        texture.depth(),
        texture.arrayLength(),
        texture.mipmapLevelCount(),
    ];
    ensure!(
        (texture.pixelFormat(), texture.textureType(), found)
            == (shape.format, kind, sizes.map(|it| it as usize))
            && len_bytes >= layout.linear_size(),
        "the shape is wrong"
    );
    let (mut all, mut offset_bytes, is_3d) = (Vec::new(), 0, matches!(shape.kind, Kind::Volume(_)));
    for level in layout.levels() {
        let [width, height, slices] = level.extent().map(|side| side as usize);
        let slice_bytes = level.linear_size() / slices;
        for slice in 0..slices {
            let (slice, z, image_bytes) =
                if is_3d { (0, slice, slice_bytes) } else { (slice, 0, 0) };
            let region = MTLRegion {
                origin: MTLOrigin { x: 0, y: 0, z },
                size: MTLSize { width, height, depth: 1 },
            };
            let row_bytes = level.element_extent()[0] as usize * layout.element_bytes();
            all.push(Packed {
                level: level.index() as usize,
                slice,
                region,
                offset_bytes,
                row_bytes,
                image_bytes,
            });
            offset_bytes += slice_bytes;
        }
    }
    Ok(all)
}
