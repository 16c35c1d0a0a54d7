//! Texture files, recognised by content.
//!
//! A header is only a claim: each reader finds the data in the file before it allocates for it.

use std::io::Read;

use agx_swizzle::{FileOrder, Format, Platform, TextureDesc, TextureLayout};
use anyhow::{Context, Result, bail, ensure};
use dds::header::{Caps2, Dx9PixelFormat, Header, ParseOptions, RawHeader};
use ktx2::SupercompressionScheme;

use crate::common::image::Image;
use crate::common::scene;

/// A whole texture in linear order.
pub struct Source {
    pub layout: TextureLayout,
    pub order: FileOrder,
    pub linear: Vec<u8>,
}

impl Source {
    pub fn read(file: &[u8], platform: Platform) -> Result<Self> {
        match file {
            [b'D', b'D', b'S', b' ', ..] => Self::from_dds(file, platform).context("DDS"),
            [0xAB, b'K', b'T', b'X', b' ', b'2', ..] => {
                Self::from_ktx2(file, platform).context("KTX2")
            }
            [0x13, 0xAB, 0xA1, 0x5C, ..] => Self::from_astc(file, platform).context("ASTC"),
            [0x89, b'P', b'N', b'G', ..] => Self::from_png(file, platform).context("PNG"),
            _ => bail!("not a DDS, KTX2, .astc or PNG file"),
        }
    }

    pub fn generate(platform: Platform) -> Result<Self> {
        let layout = TextureDesc::d2(Format::RGBA8, 1000, 600).full_mip_chain().layout(platform)?;
        let linear = layout
            .levels()
            .flat_map(|level| scene::landscape(level.extent()[0], level.extent()[1]))
            .flat_map(|grey| [grey, grey, grey, 255])
            .collect();
        Ok(Self { layout, order: FileOrder::Dds, linear })
    }

    fn from_dds(mut file: &[u8], platform: Platform) -> Result<Self> {
        Header::read_magic(&mut file)?;
        let raw = RawHeader::read(&mut file).context("the header is truncated")?;
        let header = Header::from_raw(&raw, &ParseOptions::default())?;
        let format = match (header.to_dx10(), header.dx9().map(|legacy| &legacy.pixel_format)) {
            (_, Some(Dx9PixelFormat::Mask(masks))) => {
                Format::uncompressed(u32::from(masks.rgb_bit_count) as usize / 8)?
            }
            (Some(modern), _) => Format::from_dxgi(modern.dxgi_format.into())?,
            (None, legacy) => bail!("unsupported pixel format or cube faces: {legacy:?}"),
        };
        let faces = header
            .dx9()
            .and_then(|legacy| legacy.cube_map_faces())
            .map_or(6, |faces| faces.count());
        ensure!(faces == 6, "the cube has {faces} faces, but Metal needs all 6");

        let shape = Shape {
            extent: [header.width(), header.height()],
            depth: header.is_volume().then(|| header.depth().unwrap_or(1)),
            layers: Some(header.array_size()).filter(|&layers| layers > 1),
            // Some writers of the DX10 header mark a cube only in the older one.
            is_cube: header.is_cube_map() || raw.caps2.contains(Caps2::CUBE_MAP),
        };
        let desc = shape.desc(format)?.mip_levels(header.mipmap_count().get());
        Self::from_packed(desc.layout(platform)?, file)
    }

    fn from_ktx2(file: &[u8], platform: Platform) -> Result<Self> {
        let reader =
            ktx2::Reader::new(file).context("the file is truncated or its header is wrong")?;
        let header = reader.header();
        let format = Format::from_vulkan(header.format.map_or(0, |format| format.value()))?;
        ensure!(
            [1, 6].contains(&header.face_count),
            "{} faces are neither 1 nor 6",
            header.face_count
        );
        let shape = Shape {
            extent: [header.pixel_width, header.pixel_height.max(1)],
            depth: Some(header.pixel_depth).filter(|&depth| depth > 0),
            layers: Some(header.layer_count).filter(|&layers| layers > 0),
            is_cube: header.face_count == 6,
        };
        let layout = shape.desc(format)?.mip_levels(header.level_count.max(1)).layout(platform)?;

        let mut linear = Vec::new();
        for (level, stored) in layout.levels().zip(reader.levels()) {
            let (index, needed_bytes) = (level.index(), level.linear_size());
            let found_bytes = match header.supercompression_scheme {
                None => stored.data.take(u64::MAX).read_to_end(&mut linear)?,
                Some(SupercompressionScheme::Zstandard) => {
                    let claimed_bytes = stored.uncompressed_byte_length;
                    ensure!(
                        claimed_bytes == needed_bytes as u64,
                        "level {index} claims {claimed_bytes} bytes, but its size needs {needed_bytes}"
                    );
                    let damaged = || format!("level {index}'s zstd data is damaged");
                    let decoder = ruzstd::decoding::StreamingDecoder::new(stored.data)
                        .with_context(damaged)?;
                    decoder
                        .take(claimed_bytes + 1)
                        .read_to_end(&mut linear)
                        .with_context(damaged)?
                }
                Some(scheme) => {
                    bail!("{scheme:?} supercompression is not supported; use zstd or none")
                }
            };
            ensure!(
                found_bytes == needed_bytes,
                "level {index} has {found_bytes} bytes, but its size needs {needed_bytes}"
            );
        }
        Ok(Self { layout, order: FileOrder::Ktx2, linear })
    }

    fn from_astc(file: &[u8], platform: Platform) -> Result<Self> {
        let (header, blocks) = file.split_first_chunk::<16>().context("the header is truncated")?;
        ensure!(
            header[6] == 1,
            "blocks are {} texels deep, but Metal has only 2D blocks",
            header[6]
        );
        let [width, height, depth] = [7, 10, 13]
            .map(|at| u32::from_le_bytes([header[at], header[at + 1], header[at + 2], 0]));
        let shape = Shape {
            extent: [width, height],
            depth: (depth != 1).then_some(depth),
            layers: None,
            is_cube: false,
        };
        let desc = shape.desc(Format::astc(header[4].into(), header[5].into())?)?;
        Self::from_packed(desc.layout(platform)?, blocks)
    }

    fn from_png(file: &[u8], platform: Platform) -> Result<Self> {
        let image = Image::from_png(file, platform, Default::default())?;
        Ok(Self { layout: image.layout, order: FileOrder::Dds, linear: image.bytes })
    }

    fn from_packed(layout: TextureLayout, data: &[u8]) -> Result<Self> {
        let (found_bytes, needed_bytes) = (data.len(), layout.linear_size());
        ensure!(
            found_bytes >= needed_bytes,
            "truncated: {found_bytes} bytes follow the header, which describes {needed_bytes}"
        );
        Ok(Self { layout, order: FileOrder::Dds, linear: data[..needed_bytes].to_vec() })
    }
}

/// A texture's shape as file headers give it.
struct Shape {
    extent: [u32; 2],
    depth: Option<u32>,
    layers: Option<u32>,
    is_cube: bool,
}

impl Shape {
    fn desc(&self, format: Format) -> Result<TextureDesc> {
        let [width, height] = self.extent;
        Ok(match (self.depth, self.layers, self.is_cube) {
            (None, None, false) => TextureDesc::d2(format, width, height),
            (None, Some(layers), false) => TextureDesc::d2_array(format, width, height, layers),
            (None, cubes, true) if width == height => {
                TextureDesc::cube(format, width, cubes.unwrap_or(1))
            }
            (None, _, true) => bail!("the cube's faces are {width}x{height}, which is not square"),
            (Some(depth), None, false) => TextureDesc::d3(format, width, height, depth),
            (Some(_), ..) => bail!("Metal has no arrays or cubes of 3D textures"),
        })
    }
}
