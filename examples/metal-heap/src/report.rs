//! The checks, each a line of the report.

use std::path::PathBuf;

use agx_swizzle::{
    Backend, Error, FileOrder, Format, MortonOrder, Pitch, Platform, Region, TextureDesc, lossy,
    probe,
};
use anyhow::{Context, Result, ensure};

use crate::common::grey::Grey;
use crate::metal::{Gpu, Storage};

const R8_UNORM: u32 = 10;

/// A name, an `MTLPixelFormat` that every Apple GPU has, and a size. Each gets all its mips.
const UPLOADS: [(&str, u32, [u32; 2]); 8] = [
    ("R8Uint", 13, [300, 200]),
    ("R16Uint", 23, [300, 200]),
    ("RGBA8Uint", 73, [1000, 600]),
    ("RGBA16Uint", 113, [129, 257]),
    ("RGBA32Uint", 123, [100, 33]),
    ("EAC_R11Unorm", 170, [100, 33]),
    ("EAC_RGBA8", 178, [1000, 600]),
    ("ASTC_6x5_LDR", 207, [67, 300]),
];

pub struct Report {
    gpu: Gpu,
    folder: Option<PathBuf>,
}

impl Report {
    pub fn new(folder: Option<PathBuf>) -> Result<Self> {
        if let Some(folder) = &folder {
            std::fs::create_dir_all(folder).with_context(|| folder.display().to_string())?;
        }
        Ok(Self { gpu: Gpu::new()?, folder })
    }

    /// Goes on after a failed check, since the rest of the report is then worth the most.
    pub fn print(&self) -> Result<()> {
        println!("{:24} {}", "device", self.gpu.describe());
        println!("{:24} {}", "back end", Backend::current());
        let mut failures = 0;
        let mut line = |name: &str, result: Result<String>| {
            failures += usize::from(result.is_err());
            println!("{name:24} {}", result.unwrap_or_else(|error| format!("FAILED: {error:#}")));
        };

        let mut captures = Vec::new();
        for (index, texture) in probe::TEXTURES.iter().enumerate() {
            captures.push(self.capture(texture)?);
            self.save(&format!("probe-{index}.bin"), &captures[index])?;
        }
        line("tiling", describe_tiling(&captures[0]));
        let platform = probe::identify(&captures);
        line("platform", platform.map(|it| it.to_string()).map_err(Into::into));
        if let Ok(platform) = platform {
            for (name, metal_format, [width, height]) in UPLOADS {
                line(
                    &format!("{name} {width}x{height}"),
                    self.upload(platform, metal_format, [width, height]),
                );
            }
        }
        line("lossy R8", self.lossy());
        ensure!(failures == 0, "{failures} checks failed");
        Ok(())
    }

    fn capture(&self, texture: &probe::Texture) -> Result<Vec<u8>> {
        let pattern = probe::Pattern::new(texture.desc())?;
        let mut linear = vec![0; pattern.size()];
        pattern.write(0, &mut linear)?;
        let aliased = self.gpu.alias(texture.metal_format(), texture.desc(), Storage::Plain)?;
        aliased.write_texture(&linear)?;
        aliased.read_memory()
    }

    /// Swizzles noise into the memory on the CPU, and has Metal read it back as a texture.
    fn upload(
        &self,
        platform: Platform,
        metal_format: u32,
        [width, height]: [u32; 2],
    ) -> Result<String> {
        let desc =
            TextureDesc::d2(Format::from_metal(metal_format)?, width, height).full_mip_chain();
        let layout = desc.layout(platform)?;
        let mut aliased = self.gpu.alias(metal_format, desc, Storage::Plain)?;
        let (size, alignment) = aliased.size_and_alignment();
        ensure!(layout.size() == size, "{} bytes here, but {size} in Metal", layout.size());

        let mut linear = vec![0u8; layout.linear_size()];
        fastrand::Rng::with_seed(1).fill(&mut linear);
        layout.swizzle_texture(FileOrder::Dds, &linear, aliased.memory_mut()?)?;
        let wrong =
            linear.iter().zip(aliased.read_texture()?).position(|(&ours, read)| ours != read);
        ensure!(wrong.is_none(), "the blit back differs from linear byte {wrong:?} on");
        let ours = layout.alignment();
        Ok(format!("{size} bytes in both, aligned to {alignment} ({ours} here); blit back equal"))
    }

    /// Has the GPU compress an image, and compares our decoding with its own.
    fn lossy(&self) -> Result<String> {
        if !self.gpu.has_lossy() {
            return Ok("not run: it needs an Apple8 GPU or later".into());
        }
        let Grey { width, height, pixels } = Grey::landscape(384, 256);
        let desc = TextureDesc::d2(Format::R8, width, height);
        let aliased = self.gpu.alias(R8_UNORM, desc, Storage::Lossy)?;
        aliased.write_texture(&pixels)?;
        let (memory, shown) = (aliased.read_memory()?, aliased.read_texture()?);
        for (name, bytes) in [("source", &pixels), ("memory", &memory), ("shown", &shown)] {
            self.save(&format!("lossy-r8-{width}x{height}-{name}.bin"), bytes)?;
        }

        let mut line =
            format!("{} bytes in Metal, {} here", memory.len(), lossy::Layout::new(desc)?.size());
        let mut some_order_fits = false;
        for order in [MortonOrder::YFirst, MortonOrder::XFirst] {
            let [equal, different, unpublished] =
                compare_blocks(&lossy::Layout::with_tile_order(desc, order)?, &memory, &shown)
                    .with_context(|| line.clone())?;
            line += &format!(
                "; {order:?}: {equal} blocks equal, {different} not, {unpublished} unpublished"
            );
            some_order_fits |= equal > 0 && different == 0;
        }
        ensure!(some_order_fits, line);
        Ok(line)
    }

    fn save(&self, name: &str, bytes: &[u8]) -> Result<()> {
        let Some(path) = self.folder.as_ref().map(|folder| folder.join(name)) else {
            return Ok(());
        };
        std::fs::write(&path, bytes).with_context(|| format!("cannot write {}", path.display()))
    }
}

fn describe_tiling(capture: &[u8]) -> Result<String> {
    let desc = probe::TEXTURES[0].desc();
    let [width, height, _] = desc.extent();
    let found = probe::infer(&[capture], [width, height], desc.format().element_bytes())?;
    Ok(format!("{}, {} tiles a row", found.surface().tiling(), found.surface().tiles_per_row()))
}

/// Counts the blocks that decode to what the GPU shows, those that do not, and the unpublished.
fn compare_blocks(layout: &lossy::Layout, memory: &[u8], shown: &[u8]) -> Result<[u32; 3]> {
    let ([across, down], width) = (layout.block_counts(), layout.extent()[0]);
    let mut counts = [0; 3];
    for [x, y] in (0..across * down).map(|block| [block % across * 8, block / across * 4]) {
        let expected: [u8; 32] =
            std::array::from_fn(|n| shown[((y + n as u32 / 8) * width + x) as usize + n % 8]);
        let mut pixels = [0; 32];
        match layout.decode(Region::new(x, y, 8, 4), memory, &mut pixels, Pitch::TIGHT) {
            Ok(()) if pixels == expected => counts[0] += 1,
            Ok(()) | Err(Error::InvalidBlock { .. }) => counts[1] += 1,
            Err(Error::UnpublishedBlock { .. }) => counts[2] += 1,
            Err(error) => return Err(error.into()),
        }
    }
    Ok(counts)
}
