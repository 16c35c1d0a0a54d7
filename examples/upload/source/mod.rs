//! Texture files, recognised by content.
//!
//! A header is only a claim. Each reader checks it against the file and the limit before it
//! allocates, and warns of every byte that the header does not explain. In DDS, KTX and `.astc`,
//! such bytes must be trailing zeros or CryEngine's chunk, or the file is refused; `reading.rs` has the
//! rule. Pixels with three channels keep their order, so BGR becomes BGRA.
//!
//! | Container | What is read | Flaws that are accepted with a warning |
//! | --- | --- | --- |
//! | DDS | DX10 headers, four-letter codes, Direct3D 9's format numbers and bit masks | Only a part of the header marks a volume or a cube. The level count is too low or lacks its flag. An image or a volume has fewer levels than it claims. The array size is 0, or counts faces. Rows are padded. A format code lacks its flag. A structure's size or the bit count is wrong. A lone full chain repeats its last level |
//! | KTX | Either byte order, and bgfx's formats without a type | Rows are not padded, or nothing is. Image sizes leave out the padding, or count the wrong number of faces or layers. There are too many levels, or 0 faces |
//! | KTX2 | Plain, ZLIB and zstd levels | There are too many levels, or 0 faces |
//! | `.astc` | 2D blocks | None |
//! | PNG | Every colour type and depth | It is an animation, of which the first image is read |

mod astc;
mod dds;
mod dds_formats;
mod dds_readings;
mod ktx1;
mod ktx2;
mod opengl;
mod png;
mod reading;
mod texels;
mod trailer;

use std::borrow::Cow;

use agx_swizzle::{FileOrder, Format, Platform, TextureDesc, TextureLayout};
use anyhow::{Context, Result, bail};

use crate::common::memory::Limit;
use crate::common::scene;
use texels::Texels;

/// A whole texture in linear order.
pub struct Source<'a> {
    pub layout: TextureLayout,
    pub order: FileOrder,
    pub linear: Cow<'a, [u8]>,
    pub warnings: Vec<String>,
}

impl<'a> Source<'a> {
    pub fn read(file: &'a [u8], platform: Platform, limit: Limit) -> Result<Self> {
        match file {
            [b'D', b'D', b'S', b' ', ..] => dds::read(file, platform, limit).context("DDS"),
            [0xAB, b'K', b'T', b'X', b' ', b'1', ..] => {
                ktx1::read(file, platform, limit).context("KTX")
            }
            [0xAB, b'K', b'T', b'X', b' ', b'2', ..] => {
                ktx2::read(file, platform, limit).context("KTX2")
            }
            [0x13, 0xAB, 0xA1, 0x5C, ..] => astc::read(file, platform, limit).context("ASTC"),
            [0x89, b'P', b'N', b'G', ..] => png::read(file, platform, limit).context("PNG"),
            _ => bail!("not a DDS, KTX, KTX2, .astc or PNG file; convert it to one of those"),
        }
    }

    pub fn generate(platform: Platform) -> Result<Self> {
        let layout = TextureDesc::d2(Format::RGBA8, 1000, 600).full_mip_chain().layout(platform)?;
        let linear = layout
            .levels()
            .flat_map(|level| scene::landscape(level.extent()[0], level.extent()[1]))
            .flat_map(|grey| [grey, grey, grey, 255])
            .collect();
        Ok(Self { layout, order: FileOrder::Dds, linear, warnings: Vec::new() })
    }

    fn with_unexplained(mut self, bytes: usize) -> Self {
        if bytes > 0 {
            self.warnings.push(format!("{bytes} bytes that nothing describes were ignored"));
        }
        self
    }
}

/// A texture's shape as file headers give it.
#[derive(Clone, Copy)]
struct Shape {
    extent: [u32; 2],
    depth: Option<u32>,
    layers: Option<u32>,
    is_cube: bool,
}

impl Shape {
    /// From the fields of either KTX header, in which 0 means that there is no such axis.
    fn of_ktx(
        [width, height, depth]: [u32; 3],
        layers: u32,
        faces: u32,
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        match faces {
            0 => warnings.push("the header gives 0 faces, which was taken for 1".into()),
            1 | 6 => {}
            _ => bail!("there are {faces} faces, but Metal needs 1, or all 6 of a cube"),
        }
        let [depth, layers] = [depth, layers].map(|count| (count > 0).then_some(count));
        // Some writers give a flat texture a depth of 1.
        let depth = depth.filter(|&depth| depth > 1 || layers.is_none() && faces != 6);
        Ok(Self { extent: [width, height.max(1)], depth, layers, is_cube: faces == 6 })
    }

    /// With as many of `levels` as the size has, and at least one.
    fn layout(self, texels: Texels, levels: u32, platform: Platform) -> Result<TextureLayout> {
        let (format, [width, height]) = (texels.format, self.extent);
        let desc = match (self.depth, self.layers, self.is_cube) {
            (None, None, false) => TextureDesc::d2(format, width, height),
            (None, Some(layers), false) => TextureDesc::d2_array(format, width, height, layers),
            (None, cubes, true) if width == height => {
                TextureDesc::cube(format, width, cubes.unwrap_or(1))
            }
            (None, _, true) => bail!("the cube's faces are {width}x{height}, which is not square"),
            (Some(depth), None, false) => TextureDesc::d3(format, width, height, depth),
            (Some(_), ..) => bail!("Metal has no arrays or cubes of 3D textures; split the file"),
        };
        let desc = desc.mip_levels(levels.clamp(1, desc.full_mip_chain().level_count()));
        Ok(desc.layout(platform)?.with_conversion(texels.conversion)?)
    }
}

fn surplus_levels_warning(claimed: u32, layout: &TextureLayout) -> Option<String> {
    let levels = layout.desc().level_count();
    (claimed > levels)
        .then(|| format!("the header claims {claimed} levels, but this size has only {levels}"))
}
