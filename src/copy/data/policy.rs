//! When a copy prefetches, and when its stores go around the cache.

/// How a copy uses the CPU's caches. Every policy writes the same bytes, and the default suits
/// memory that has been used before. "A policy for an atlas" in `docs/performance.md` says which one
/// suits rectangles in memory that is not in the cache.
///
/// To *stream* is to use non-temporal stores, which go around the cache. A copy that streams ends
/// with one CPU store fence. Under any policy, only the whole 128-byte cache lines of a Morton
/// layout are streamed, and a single rectangle of up to 6×6 elements never is. To stream, a swizzle
/// on x86 needs memory that is aligned to 16 bytes, as a texture's always is, and an unswizzle needs
/// rows of 2 KiB or more and no [`Conversion`](crate::Conversion).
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
    /// Prefetches large copies, and streams those that are too large to stay in the cache.
    #[default]
    Auto,
    /// Like [`Self::Auto`], but never streams. Use it for new memory, or if the CPU will read the
    /// destination soon.
    Cached,
    /// Streams at every size, which makes glyphs and copies within the cache slower. To stream
    /// only the larger copies, choose [`Self::WriteCombined`].
    Streaming,
    /// For benchmarks: neither streams nor prefetches, at any size.
    Plain,
    /// Never streams, and fetches the tiled side's cache lines a few KiB ahead of the copy.
    ///
    /// It is for tiled memory that is not in the cache, and slows a copy within the cache by up to
    /// about a quarter. It is measured only on x86, so time it on your CPU. A slice of under 256
    /// elements is not prefetched, and nor are the whole tiles of a fill or of a copy between equal
    /// tilings. [`Self::Auto`] streams a swizzle of 6 MiB or more, which is faster on some CPUs.
    Prefetched,
    /// Streams a copy of 16 KiB or more if most of it fills whole cache lines. Any other copy uses
    /// ordinary stores, since the fence may cost more than streaming saves, and is not prefetched.
    ///
    /// Use it for write-combined memory, which has not been timed. Some CPUs also swizzle large
    /// rectangles faster with it into ordinary memory that is not in the cache, but others lose.
    WriteCombined,
}
