//! When a copy prefetches, and when its stores go around the cache.

/// A hint for how a copy should use the CPU's caches. It never changes the bytes that are written.
///
/// To *stream* is to use non-temporal stores, which go around the cache. A copy that streams ends
/// with one store fence. Not every copy can follow the hint. In `docs/performance.md`, "Thresholds"
/// has the sizes at which the choices change, and "A policy for an atlas" helps you to choose one.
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
    /// Decides by the CPU, the size of the copy and the alignment of the memory. It suits memory
    /// that has been used before.
    #[default]
    Auto,
    /// Is like [`Self::Auto`], but never streams. Use it for new memory, or if the CPU will read the
    /// destination soon.
    Cached,
    /// Asks for streaming at every size. That makes glyphs and copies within the cache slower, so
    /// [`Self::WriteCombined`] is usually the better choice.
    Streaming,
    /// Neither streams nor prefetches. It is a baseline for benchmarks.
    Plain,
    /// Asks for the tiled memory to be fetched ahead of the copy, and never streams. Use it for
    /// memory that is not in the cache, such as a large atlas. It slows a copy within the cache.
    Prefetched,
    /// Asks for streaming unless the copy is small or mostly edges, where the fence may cost more
    /// than streaming saves. Use it for write-combined memory, although we could not time that. On
    /// some CPUs it also speeds up writes to ordinary memory that is not in the cache, if that is
    /// aligned to 128 bytes.
    WriteCombined,
}
