//! When a copy prefetches, and when its stores go around the cache.

use super::kernel::Traffic;

/// How a copy writes its destination. Every policy writes the same bytes.
///
/// Streaming applies to the whole lines of Morton layouts. On x86 a swizzle streams only into
/// memory that is aligned to 16 bytes, as a texture's always is. An unswizzle that converts does
/// not stream.
///
/// ```
/// use agx_swizzle::{Format, Platform, StorePolicy, TextureDesc};
///
/// let layout = TextureDesc::d2(Format::BC7, 256, 256)
///     .layout(Platform::MACOS_27)?
///     .with_store_policy(StorePolicy::Streaming);
/// # Ok::<(), agx_swizzle::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum StorePolicy {
    /// Streams copies that are too large to stay in the cache.
    #[default]
    Auto,
    /// Ordinary stores, for a destination that the CPU will read soon.
    Cached,
    /// Non-temporal stores, fenced before the copy returns, for a destination that is
    /// write-combined or that only the GPU will read.
    Streaming,
    /// Ordinary stores and no software prefetch, at every size.
    Plain,
    /// Ordinary stores with software prefetch, at every size.
    Prefetched,
}

impl StorePolicy {
    /// Source and destination outgrow L2, so prefetching costs little if they are cached at all.
    const PREFETCH_FROM_BYTES: usize = 1 << 20;
    /// They crowd out a core's share of the last-level cache.
    const STREAM_FROM_BYTES: usize = 6 << 20;
    /// Reading back streams through a second pass, which pays later, and is known to only on x86.
    const READS_STREAM_FROM_BYTES: usize = 12 << 20;

    #[inline]
    pub(super) const fn traffic(self, copy_bytes: usize, to_tiled: bool) -> Traffic {
        match self {
            Self::Streaming => Traffic::Streamed,
            Self::Plain => Traffic::Plain,
            Self::Prefetched => Traffic::Prefetched,
            _ if copy_bytes < Self::PREFETCH_FROM_BYTES => Traffic::Plain,
            Self::Auto if to_tiled && copy_bytes >= Self::STREAM_FROM_BYTES => Traffic::Streamed,
            Self::Auto
                if cfg!(target_arch = "x86_64") && copy_bytes >= Self::READS_STREAM_FROM_BYTES =>
            {
                Traffic::Streamed
            }
            Self::Auto | Self::Cached => Traffic::Prefetched,
        }
    }
}
