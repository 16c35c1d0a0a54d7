// agx-swizzle: exact addresses and vector copies for the tiled textures of Apple GPUs.
// MIT OR Apache-2.0. Made by cbindgen from src/capi; docs/c-api.md is the guide.
//
// To swizzle is to copy from rows, the linear side, to the GPU's tiled order. An element is a
// compressed block, or a texel in a format without blocks. A slice is an array layer, a cube face or
// a depth slice. A platform is a version of Apple's layout, which the probe finds from captures: the
// raw memory of test textures. A texture goes direct if it is written straight into its memory.
//
// Zero each struct that has a struct_size, then set that to its sizeof. A pointer that is not null
// must be valid for its struct_size or its stated length until the call returns.

#ifndef AGX_SWIZZLE_H
#define AGX_SWIZZLE_H

#include <stddef.h>
#include <stdint.h>

// `MTLTextureType2D`. The types are numbered as in Metal, so any `MTLTextureType` but a texture
// buffer will do.
#define AGX_TEXTURE_2D 2

// `MTLTextureType2DArray`.
#define AGX_TEXTURE_2D_ARRAY 3

// `MTLTextureTypeCube`.
#define AGX_TEXTURE_CUBE 5

// `MTLTextureTypeCubeArray`.
#define AGX_TEXTURE_CUBE_ARRAY 6

// `MTLTextureType3D`.
#define AGX_TEXTURE_3D 7

// The memory holds plain elements.
#define AGX_COMPRESSION_NONE 0

// Metal has compressed the texture. Its layout gives sizes, and only `agx_swizzle_raw` and
// `agx_unswizzle_raw` can reach its texels.
#define AGX_COMPRESSION_LOSSLESS 1

// Linear texels have three channels, and the fourth becomes `alpha_value`.
#define AGX_CONVERT_ADD_ALPHA 1

// The first and third channels change places.
#define AGX_CONVERT_SWAP_RED_BLUE 2

// A store policy is a hint for how a copy should use the CPU's caches. It never changes the bytes
// that are written, and not every copy can follow it. "Thresholds" in `docs/performance.md` has the
// sizes at which the choices change.
//
// This one decides by the CPU, the size of the copy and the alignment of the memory. It suits memory
// that has been used before.
#define AGX_STORE_AUTO 0

// Is like `AGX_STORE_AUTO`, but never uses non-temporal stores, which go around the cache. Use it
// for new memory, or if the CPU will read the destination soon.
#define AGX_STORE_CACHED 1

// Asks for non-temporal stores at every size. That makes glyphs and copies within the cache slower,
// so `AGX_STORE_WRITE_COMBINED` is usually the better choice.
#define AGX_STORE_STREAMING 2

// Asks for the tiled memory to be fetched ahead of the copy, and uses ordinary stores. Use it for
// memory that is not in the cache, such as a large atlas. It slows a copy within the cache.
#define AGX_STORE_PREFETCHED 4

// Asks for non-temporal stores unless the copy is small or mostly edges. Use it for write-combined
// memory. On some CPUs it also speeds up writes to ordinary memory that is not in the cache, if that
// is aligned to 128 bytes.
#define AGX_STORE_WRITE_COMBINED 5

// The first row of each linear slice is the region's last. A block format refuses it.
#define AGX_COPY_BOTTOM_UP 1

// The region's first texel is texel (`linear_x`, `linear_y`) of the linear data, which may then have
// any length that holds the region. That texel starts a block, and `row_pitch_bytes` must leave room
// for it. With `AGX_COPY_BOTTOM_UP`, `linear_y` must be 0, and the data has
// just the region's rows. Otherwise, away from (0, 0), several slices need `slice_pitch_bytes`.
#define AGX_COPY_AT 2

// Layer by layer and face by face, each with all its levels. A 3D level keeps its slices together.
#define AGX_ORDER_DDS 0

// Level by level, each with all its layers and faces. You get it by joining a KTX2 file's levels,
// largest first, since the file itself stores the smallest first.
#define AGX_ORDER_JOINED_LEVELS 1

// Where every element of one texture lies. It never changes, so threads may share it.
typedef struct AgxLayout AgxLayout;

#if defined(__APPLE__)
// Makes textures for one device, and threads may share it. It needs a library that was built with
// the `metal` feature. Its calls to Metal are type-checked, and have never been run.
typedef struct AgxUploader AgxUploader;
#endif

// `AGX_OK`, or why a call was refused. A refused call has written nothing. Later releases may add
// codes.
typedef int32_t AgxStatus;

// The fields of an `MTLTextureDescriptor` that decide the layout.
typedef struct AgxTextureDesc {
  // `sizeof(AgxTextureDesc)`.
  uint32_t struct_size;
  // An `MTLPixelFormat`.
  uint32_t pixel_format;
  // An `MTLTextureType`.
  uint32_t texture_type;
  // In texels.
  uint32_t width;
  // In texels.
  uint32_t height;
  // In texels. 0 means 1.
  uint32_t depth;
  // Layers, or whole cubes. 0 means 1.
  uint32_t array_length;
  // 0 means 1.
  uint32_t mip_level_count;
  // 0 means 1.
  uint32_t sample_count;
  // An `AGX_COMPRESSION_` value.
  uint32_t compression;
} AgxTextureDesc;

// A set of layout rules. 0 is none, since there is no safe default.
typedef uint32_t AgxPlatform;

// Facts about a whole texture.
typedef struct AgxLayoutInfo {
  // `sizeof(AgxLayoutInfo)`, set by the caller.
  uint32_t struct_size;
  // The number of mip levels.
  uint32_t level_count;
  // An element's width in texels.
  uint32_t block_width;
  // An element's height in texels.
  uint32_t block_height;
  // The bytes of one element: a block, or a texel with all its samples.
  size_t element_bytes;
  // The size of the texture's memory.
  size_t size_bytes;
  // What the GPU needs of that memory. Copies need no alignment.
  size_t alignment_bytes;
  // From one slice's mip chain to the next.
  size_t slice_stride_bytes;
  // All elements of all levels, tightly packed.
  size_t linear_size_bytes;
} AgxLayoutInfo;

// Facts about one mip level.
typedef struct AgxLevelInfo {
  // `sizeof(AgxLevelInfo)`, set by the caller.
  uint32_t struct_size;
  // In texels.
  uint32_t width;
  // In texels.
  uint32_t height;
  // Array layers, cube faces or depth slices.
  uint32_t slice_count;
  // The number of elements across.
  uint32_t width_elements;
  // The number of elements down.
  uint32_t height_elements;
  // From the start of a slice to this level in it.
  size_t offset_bytes;
  // What the level takes in one slice, with padding.
  size_t size_bytes;
  // The level's elements in all slices, tightly packed.
  size_t linear_size_bytes;
} AgxLevelInfo;

// A region of a texture, and the shape of its linear data. In a block format each edge lies on a
// block's edge or on the level's.
//
// Without `AGX_COPY_AT`, the linear data holds just the region. With a pitch, the data may also have
// the padding of its last row and its last slice.
typedef struct AgxCopy {
  // `sizeof(AgxCopy)`.
  uint32_t struct_size;
  // The mip level.
  uint32_t level;
  // In that level's texels.
  uint32_t x;
  // In that level's texels.
  uint32_t y;
  // In texels.
  uint32_t width;
  // In texels.
  uint32_t height;
  // An array layer, cube face or depth slice.
  uint32_t first_slice;
  // 0 means 1.
  uint32_t slice_count;
  // Between rows of elements in the linear data. 0 packs them tightly.
  size_t row_pitch_bytes;
  // Between slices in the linear data. 0 means the row pitch times the region's rows.
  size_t slice_pitch_bytes;
  // An `AGX_STORE_` value.
  uint32_t store_policy;
  // `AGX_COPY_` values, joined by `|`.
  uint64_t flags;
  // In texels, for `AGX_COPY_AT`. It must be 0 without that flag.
  uint32_t linear_x;
  // In texels, for `AGX_COPY_AT`. It must be 0 without that flag.
  uint32_t linear_y;
} AgxCopy;

// The shader's `AgxParams` for one slice of one level. Pass all 32 bytes with `setBytes`. A slot is
// an index into the texture's memory, seen as an array of elements.
typedef struct AgxShaderParams {
  // The level's first slot.
  uint32_t first_slot;
  // Its slots with padding: the grid of a kernel that gathers.
  uint32_t slot_count;
  // In elements: with the height, the grid of a kernel that scatters.
  uint32_t width;
  // In elements.
  uint32_t height;
  // For the shader.
  uint32_t tiling[4];
} AgxShaderParams;

// The call succeeded.
#define AGX_OK 0

// A pointer is null.
#define AGX_ERROR_NULL_POINTER 1

// A count, pitch, enumerated value or `struct_size` is wrong, or two buffers overlap.
#define AGX_ERROR_INVALID_ARGUMENT 2

// No layout is known for the format or the settings, or the texture does not go direct.
#define AGX_ERROR_UNSUPPORTED 3

// A level, region or coordinate is outside the texture, or a region is off the block grid.
#define AGX_ERROR_OUT_OF_BOUNDS 4

// A buffer is too short.
#define AGX_ERROR_BUFFER_TOO_SHORT 5

// The texture, a tile or the capture is compressed.
#define AGX_ERROR_COMPRESSED 6

// A capture is blank, truncated or ambiguous.
#define AGX_ERROR_BAD_CAPTURE 7

// The captures, or Metal's size for a texture, fit no known platform.
#define AGX_ERROR_UNKNOWN_LAYOUT 8

// A bug in the library was caught at the boundary.
#define AGX_ERROR_INTERNAL 9

// Metal could not make or fill a texture, and may be out of memory.
#define AGX_ERROR_DEVICE 10

// The linear data has more than the call copies, so it is not laid out as described.
#define AGX_ERROR_DATA_TOO_LONG 11

// Apple silicon on macOS 26 and earlier.
#define AGX_PLATFORM_MACOS_26 1

// Apple silicon on macOS 27.
#define AGX_PLATFORM_MACOS_27 2

// Early iOS devices: one level and one slice only.
#define AGX_PLATFORM_EARLY_IOS 3

// Or this into a platform for the other Morton order.
#define AGX_PLATFORM_Y_FIRST 256

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// A static string that says what a status means. It is never null.
const char *agx_status_message(AgxStatus status);

// The details of this thread's last refused call, or an empty string. The next refusal on this
// thread overwrites it, and it ends with the thread.
const char *agx_last_error_message(void);

// Lays out a texture. Free the result with `agx_layout_destroy`.
AgxStatus agx_layout_create(const struct AgxTextureDesc *desc,
                            AgxPlatform platform,
                            struct AgxLayout **out_layout);

// Makes another layout, whose copies convert their linear side and whose linear sizes follow that.
// Free it with `agx_layout_destroy`. It needs one sample, and four colour channels of one size,
// or R32Uint or RG32Uint holding such. Packed bits, as in RGB10A2, are refused.
// `conversions` is `AGX_CONVERT_` values, joined by `|`. `alpha_value` is the added channel, such as
// 0xFF, or 0x3C00 for a half of 1.
AgxStatus agx_layout_with_conversion(const struct AgxLayout *layout,
                                     uint32_t conversions,
                                     uint32_t alpha_value,
                                     struct AgxLayout **out_layout);

// Frees a layout. Null is allowed.
void agx_layout_destroy(struct AgxLayout *layout);

// Fills `info`, whose `struct_size` must be set.
AgxStatus agx_layout_info(const struct AgxLayout *layout, struct AgxLayoutInfo *info);

// Fills `info`, whose `struct_size` must be set, for one mip level.
AgxStatus agx_layout_level(const struct AgxLayout *layout,
                           uint32_t level,
                           struct AgxLevelInfo *info);

// The byte offset of one element. `x` and `y` count elements, so blocks in a block format.
AgxStatus agx_layout_offset(const struct AgxLayout *layout,
                            uint32_t x,
                            uint32_t y,
                            uint32_t slice,
                            uint32_t level,
                            size_t *out_offset_bytes);

// Sets `*out_matches` to 1 if Metal's blits put every element where the layout does, or else to 0.
// If they do not, leave the texture to Metal.
AgxStatus agx_layout_matches_blits(const struct AgxLayout *layout, uint32_t *out_matches);

// Copies a region from `linear` to its place in `tiled`, the whole texture's memory. Threads
// may write different regions of one texture at once.
AgxStatus agx_swizzle(const struct AgxLayout *layout,
                      const struct AgxCopy *copy,
                      const void *linear,
                      size_t linear_bytes,
                      void *tiled,
                      size_t tiled_bytes);

// Copies a region from `tiled`, the whole texture's memory, to `linear`.
AgxStatus agx_unswizzle(const struct AgxLayout *layout,
                        const struct AgxCopy *copy,
                        const void *tiled,
                        size_t tiled_bytes,
                        void *linear,
                        size_t linear_bytes);

// Swizzles all levels and slices from exactly `linear_size_bytes` of packed data. `order` is an
// `AGX_ORDER_` value, and `store_policy` an `AGX_STORE_` value.
AgxStatus agx_swizzle_texture(const struct AgxLayout *layout,
                              uint32_t order,
                              uint32_t store_policy,
                              const void *linear,
                              size_t linear_bytes,
                              void *tiled,
                              size_t tiled_bytes);

// The inverse of `agx_swizzle_texture`.
AgxStatus agx_unswizzle_texture(const struct AgxLayout *layout,
                                uint32_t order,
                                uint32_t store_policy,
                                const void *tiled,
                                size_t tiled_bytes,
                                void *linear,
                                size_t linear_bytes);

// `agx_swizzle` for `AGX_COMPRESSION_LOSSLESS`. It marks the tiles of 16x16 texels that it covers
// as raw. One that it covers in part must be raw already, or the result is `AGX_ERROR_COMPRESSED`.
// A level under 16 texels on either side is never compressed, so any region of it will do.
// No other thread may use `tiled` meanwhile. Nobody has published doing this through a Metal heap.
AgxStatus agx_swizzle_raw(const struct AgxLayout *layout,
                          const struct AgxCopy *copy,
                          const void *linear,
                          size_t linear_bytes,
                          void *tiled,
                          size_t tiled_bytes);

// `agx_unswizzle` for `AGX_COMPRESSION_LOSSLESS`. In a compressed level, every tile that it touches
// must be raw. No other thread may write either buffer meanwhile.
AgxStatus agx_unswizzle_raw(const struct AgxLayout *layout,
                            const struct AgxCopy *copy,
                            const void *tiled,
                            size_t tiled_bytes,
                            void *linear,
                            size_t linear_bytes);

// The number of textures that `agx_probe_identify` wants captures of.
size_t agx_probe_texture_count(void);

// Describes one probe texture in `desc`, whose `struct_size` must be set.
AgxStatus agx_probe_texture(size_t index, struct AgxTextureDesc *desc);

// Writes what to upload to one probe texture: its levels, largest first and tightly packed. That
// is `linear_size_bytes` of its layout on any macOS platform.
AgxStatus agx_probe_pattern(size_t index, void *linear, size_t linear_bytes);

// Finds the platform from the raw memory of each probe texture, zeroed before its pattern was
// uploaded. Both arrays have `count` entries. On any error, upload with blits instead.
AgxStatus agx_probe_identify(const void *const *captures,
                             const size_t *capture_bytes,
                             size_t count,
                             AgxPlatform *out_platform);

// A static string of Metal Shading Language to put before your kernels. It defines `AgxParams`,
// `agx_slot`, `agx_coord` and `agx_contains`.
const char *agx_shader_msl(void);

// Fills `out_params` for one level in one slice.
AgxStatus agx_shader_params(const struct AgxLayout *layout,
                            uint32_t level,
                            uint32_t slice,
                            struct AgxShaderParams *out_params);

// Sets every element of a region to `element`: one texel or block, as the tiled memory holds it.
// The region's pitches and flags are not used.
AgxStatus agx_fill(const struct AgxLayout *layout,
                   const struct AgxCopy *region,
                   const void *element,
                   size_t element_bytes,
                   void *tiled,
                   size_t tiled_bytes);

// Copies a region of one texture to a region of another, whose memory does not overlap. The two
// need equal element sizes and equal extents in elements. Pitches and flags are not used, and the
// store policy is the destination's.
AgxStatus agx_copy_between(const struct AgxLayout *source_layout,
                           const struct AgxCopy *source_region,
                           const void *source,
                           size_t source_bytes,
                           const struct AgxLayout *destination_layout,
                           const struct AgxCopy *destination_region,
                           void *destination,
                           size_t destination_bytes);

// Copies a region of a texture to another of the same texture, in any levels and slices. The two
// need equal extents in elements, and may share none. Pitches and flags are not used, and the store
// policy is the destination's.
AgxStatus agx_copy_within(const struct AgxLayout *layout,
                          const struct AgxCopy *source_region,
                          const struct AgxCopy *destination_region,
                          void *tiled,
                          size_t tiled_bytes);

#if defined(__APPLE__)
// Checks and probes `device`, an `id<MTLDevice>`, which it retains. It succeeds even if no texture
// can go direct. Free the result with `agx_uploader_destroy`.
AgxStatus agx_uploader_create(void *device, struct AgxUploader **out_uploader);
#endif

#if defined(__APPLE__)
// Frees an uploader. Its textures live on. Null is allowed.
void agx_uploader_destroy(struct AgxUploader *uploader);
#endif

#if defined(__APPLE__)
// Gives what the probe found, or the reason why no texture on this device goes direct.
AgxStatus agx_uploader_platform(const struct AgxUploader *uploader, AgxPlatform *out_platform);
#endif

#if defined(__APPLE__)
// Gives the exact length of the data that both loads need for `descriptor`, an
// `MTLTextureDescriptor *`. It fails if this device has no such texture, on which Metal would abort,
// or if the CPU cannot write it.
AgxStatus agx_uploader_linear_size(const struct AgxUploader *uploader,
                                   void *descriptor,
                                   size_t *out_bytes);
#endif

#if defined(__APPLE__)
// Makes a texture in shared storage, and swizzles all its levels and slices into it. It never waits
// for the GPU. On any other status than `AGX_OK` it has made nothing. Then use your own upload,
// if `agx_uploader_linear_size` succeeds and gives your data's length.
//
// `descriptor` is an `MTLTextureDescriptor *`, which is only read. `order` is an `AGX_ORDER_` value.
// `*out_texture` gets an `id<MTLTexture>` that **you own**: take it with `CFBridgingRelease`,
// `NS::TransferPtr` or Swift's `Unmanaged<MTLTexture>.fromOpaque(texture).takeRetainedValue()`.
// It keeps its heap alive by itself.
AgxStatus agx_uploader_load_direct(const struct AgxUploader *uploader,
                                   void *descriptor,
                                   uint32_t order,
                                   const void *linear,
                                   size_t linear_bytes,
                                   void **out_texture);
#endif

#if defined(__APPLE__)
// Like `agx_uploader_load_direct`, but falls back by itself, to an ordinary texture of the
// descriptor as it was given. If that is private, it waits for a blit.
AgxStatus agx_uploader_load(const struct AgxUploader *uploader,
                            void *descriptor,
                            uint32_t order,
                            const void *linear,
                            size_t linear_bytes,
                            void **out_texture);
#endif

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* AGX_SWIZZLE_H */
