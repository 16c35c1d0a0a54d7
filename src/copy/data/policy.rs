//! When a copy prefetches, and when its stores go around the cache.

/// How a copy writes its destination. Every policy writes the same bytes.
///
/// An operation that makes a streaming store ends with one fence, after its edges. One that makes
/// none has no fence, like a `memcpy`.
///
/// Streaming stores write the whole lines of Morton layouts. On x86 a swizzle needs memory that is
/// aligned to 16 bytes for them, as a texture's always is. An unswizzle needs rows of 2 KiB or more,
/// and no conversion.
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
    /// Ordinary stores, for a destination that the CPU will read soon. Large copies may prefetch.
    Cached,
    /// Non-temporal stores at every size, for a destination that only the GPU will read.
    Streaming,
    /// Ordinary stores and no software prefetch, at every size.
    Plain,
    /// Ordinary stores with software prefetch, at every size.
    Prefetched,
    /// Streams a copy of 16 KiB or more that is mostly whole lines. Any other has ordinary stores,
    /// since its fence may cost more than streaming saves. The size is inferred, and never timed.
    WriteCombined,
}
