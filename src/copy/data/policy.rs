//! When a copy prefetches, and when its stores go around the cache.

/// How a copy uses the CPU's caches. Every policy writes the same bytes, and the default suits
/// memory that has been used before. "A policy for an atlas" in `docs/performance.md` says which one
/// suits rectangles in memory that is not in the cache.
///
/// To *stream* is to use non-temporal stores, which go around the cache. A copy that makes any ends
/// with one CPU store fence. Only whole 128-byte cache lines of a Morton layout can be streamed, and
/// not in one slice of up to 6×6 elements. On x86 a swizzle also needs memory that is aligned to
/// 16 bytes, as a texture's always is. An unswizzle needs rows of 2 KiB or more, and no
/// [`Conversion`](crate::Conversion).
///
/// ```
/// use agx_swizzle::{Format, Platform, StorePolicy, TextureDesc};
///
/// let layout = TextureDesc::d2(Format::BC7, 256, 256)
///     .layout(Platform::MACOS_27)?
///     .with_store_policy(StorePolicy::WriteCombined);
/// # Ok::<(), agx_swizzle::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum StorePolicy {
    /// Streams copies that are too large to stay in the cache.
    #[default]
    Auto,
    /// Never streams. Use it for new memory, or if the CPU will read the destination soon.
    Cached,
    /// Streams at every size, which makes glyphs and copies within the cache slower. For memory
    /// that only the GPU reads, prefer [`Self::WriteCombined`].
    Streaming,
    /// For benchmarks: neither streams nor prefetches, at any size.
    Plain,
    /// Prefetches the cache lines of a rectangle's tiled side, and then copies it without streaming.
    ///
    /// It is for tiled memory that is not in the cache, in either direction. Time it on your CPU:
    /// it gains on a Zen 5, slows larger rectangles on a Zen 3, and is measured only on x86. It about
    /// halves the speed of a copy that is within the cache.
    ///
    /// A rectangle of under 256 elements is not prefetched, since that gains nothing, and neither is
    /// a swizzle of under both 1,024 elements and 2 KiB. For a copy of 6 MiB or more, [`Self::Auto`]
    /// is faster.
    Prefetched,
    /// Streams a copy of 16 KiB or more if most of it fills whole cache lines. For any other, the
    /// fence may cost more than streaming saves.
    ///
    /// Use it for write-combined memory, which has not been timed. On x86 it also speeds up large
    /// swizzles into ordinary memory that is not in the cache.
    WriteCombined,
}
