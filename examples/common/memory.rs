//! A small file can describe a huge texture, so sizes are limited and allocations may fail.

use agx_swizzle::TextureLayout;
use anyhow::{Result, anyhow, ensure};

const DEFAULT_MAX_BYTES: u64 = 2 << 30;

#[derive(Clone, Copy, clap::Args)]
pub struct Limit {
    /// The limit on a texture's tiled size. A larger file is refused before it is unpacked.
    #[arg(long, value_name = "BYTES", default_value_t = DEFAULT_MAX_BYTES)]
    pub max_bytes: u64,
}

impl Default for Limit {
    fn default() -> Self {
        Self { max_bytes: DEFAULT_MAX_BYTES }
    }
}

impl Limit {
    pub fn check(self, layout: &TextureLayout) -> Result<()> {
        let (size_bytes, max_bytes) = (layout.size() as u64, self.max_bytes);
        ensure!(
            size_bytes <= max_bytes,
            "the texture takes {size_bytes} tiled bytes, over the limit of {max_bytes}; \
             raise it with --max-bytes"
        );
        Ok(())
    }
}

/// An empty vector with room for `len_bytes`.
pub fn reserved(len_bytes: usize) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let failed = |_| anyhow!("out of memory: cannot allocate {len_bytes} bytes");
    bytes.try_reserve_exact(len_bytes).map_err(failed)?;
    Ok(bytes)
}

pub fn zeroed(len_bytes: usize) -> Result<Vec<u8>> {
    let mut bytes = reserved(len_bytes)?;
    bytes.resize(len_bytes, 0);
    Ok(bytes)
}

/// Zeroed bytes that start at one of Apple's pages, as a texture in a heap of its own does. A plain
/// `Vec` seldom starts at a cache line, and a large swizzle into it is then slower.
pub struct TextureMemory {
    bytes: Vec<u8>,
    start: usize,
}

impl TextureMemory {
    const PAGE_BYTES: usize = 16 << 10;

    pub fn zeroed(len_bytes: usize) -> Result<Self> {
        let mut bytes = reserved(len_bytes.saturating_add(Self::PAGE_BYTES))?;
        let start = bytes.as_ptr().align_offset(Self::PAGE_BYTES);
        bytes.resize(start + len_bytes, 0);
        Ok(Self { bytes, start })
    }

    pub fn bytes(&mut self) -> &mut [u8] {
        &mut self.bytes[self.start..]
    }
}
