// The C API from C++: its results, and its answer to each kind of bad argument.
#undef NDEBUG
#include <algorithm>
#include <cassert>
#include <cstdint>
#include <cstdio>
#include <cstring>
#include <set>
#include <string>
#include <thread>
#include <vector>

#include "agx_swizzle.h"

using Bytes = std::vector<unsigned char>;

template <typename T> static T sized() {
    T value{};
    value.struct_size = sizeof value;
    return value;
}

static AgxTextureDesc describe(uint32_t format, uint32_t type, uint32_t width, uint32_t height) {
    auto desc = sized<AgxTextureDesc>();
    desc.pixel_format = format, desc.texture_type = type, desc.width = width, desc.height = height;
    return desc;
}

static bool last_error_has(const char *words) {
    return std::strstr(agx_last_error_message(), words) != nullptr;
}

// The size, or minus the status.
static long size_of(const AgxTextureDesc &desc, AgxPlatform platform = AGX_PLATFORM_MACOS_27) {
    AgxLayout *layout = nullptr;
    if (AgxStatus status = agx_layout_create(&desc, platform, &layout)) {
        assert(layout == nullptr);
        return -status;
    }
    auto info = sized<AgxLayoutInfo>();
    assert(agx_layout_info(layout, &info) == AGX_OK);
    agx_layout_destroy(layout);
    return long(info.size_bytes);
}

static void descriptions() {
    auto with = [](uint32_t type, uint32_t AgxTextureDesc::*field, uint32_t value) {
        auto desc = describe(70, type, 64, 64);
        desc.*field = value;
        return size_of(desc);
    };
    using D = AgxTextureDesc;
    assert(with(AGX_TEXTURE_2D, &D::depth, 1) == 16384);
    assert(with(AGX_TEXTURE_2D, &D::compression, AGX_COMPRESSION_LOSSLESS) == 16512);
    assert(with(AGX_TEXTURE_2D_ARRAY, &D::array_length, 3) == 3 * 16384);
    assert(with(AGX_TEXTURE_CUBE, &D::mip_level_count, 2) == 6 * 32768);
    assert(with(AGX_TEXTURE_CUBE_ARRAY, &D::array_length, 2) == 12 * 16384);
    assert(with(AGX_TEXTURE_3D, &D::depth, 5) == 5 * 16384);
    assert(with(4, &D::sample_count, 4) == 4 * 16384 && with(8, &D::sample_count, 2) == 2 * 16384);
    assert(with(0, &D::height, 1) == 256 && with(1, &D::height, 1) == 256);
    assert(size_of(describe(70, 2, 160, 96), AGX_PLATFORM_EARLY_IOS | AGX_PLATFORM_Y_FIRST) == 131072);

    for (long result : {with(9, &D::depth, 1), with(0, &D::depth, 1), with(1, &D::depth, 1),
                        with(AGX_TEXTURE_2D, &D::depth, 2), with(AGX_TEXTURE_2D, &D::array_length, 2),
                        with(AGX_TEXTURE_CUBE, &D::height, 32), with(AGX_TEXTURE_2D, &D::width, 0),
                        with(AGX_TEXTURE_2D, &D::compression, 2), with(AGX_TEXTURE_2D, &D::struct_size, 0),
                        with(AGX_TEXTURE_2D, &D::struct_size, 0xCCCCCCCC),
                        size_of(describe(70, 2, 64, 64), 0), size_of(describe(70, 2, 64, 64), 4)}) {
        assert(result == -AGX_ERROR_INVALID_ARGUMENT);
    }
    assert(with(AGX_TEXTURE_2D, &D::pixel_format, 9999) == -AGX_ERROR_UNSUPPORTED && last_error_has("9999"));
}

// A caller whose header is newer than the library.
static void longer_structs(const AgxLayout *layout) {
    struct { AgxTextureDesc desc; uint32_t newer; } in = {describe(70, 2, 64, 64), 0};
    in.desc.struct_size = sizeof in;
    assert(size_of(in.desc) == 16384);
    in.newer = 1;
    assert(size_of(in.desc) == -AGX_ERROR_INVALID_ARGUMENT);

    struct { AgxLevelInfo info; size_t newer; } out = {{}, 7};
    out.info.struct_size = sizeof out;
    assert(agx_layout_level(layout, 1, &out.info) == AGX_OK);
    assert(out.info.struct_size == sizeof out && out.newer == 0);
}

// `layout` is BC1, 40x24, with two levels and three layers.
static void queries(const AgxLayout *layout) {
    auto info = sized<AgxLayoutInfo>();
    assert(agx_layout_info(layout, &info) == AGX_OK);
    assert(info.level_count == 2 && info.block_width == 4 && info.block_height == 4);
    assert(info.element_bytes == 8 && info.alignment_bytes == 128 && info.slice_stride_bytes == 1792);
    assert(info.size_bytes == 3 * 1792 && info.linear_size_bytes == 3 * 8 * (60 + 15));

    auto level = sized<AgxLevelInfo>();
    assert(agx_layout_level(layout, 1, &level) == AGX_OK);
    assert(level.width == 20 && level.height == 12 && level.slice_count == 3);
    assert(level.width_elements == 5 && level.height_elements == 3);
    assert(level.offset_bytes == 1024 && level.size_bytes == 256 && level.linear_size_bytes == 360);
    assert(agx_layout_level(layout, 2, &level) == AGX_ERROR_OUT_OF_BOUNDS && level.width == 20);

    size_t offset = 0;
    assert(agx_layout_offset(layout, 1, 2, 2, 1, &offset) == AGX_OK && offset == 2 * 1792 + 1024 + 9 * 8);
    assert(agx_layout_offset(layout, 5, 0, 0, 1, &offset) == AGX_ERROR_OUT_OF_BOUNDS);
}

static void copies(const AgxLayout *layout) {
    Bytes linear(200), tiled(3 * 1792);
    for (size_t n = 0; n < linear.size(); n++) linear[n] = (unsigned char)(n + 1);
    auto good = sized<AgxCopy>();
    good.level = 1, good.x = 4, good.y = 4, good.width = 8, good.height = 8;
    good.first_slice = 1, good.slice_count = 2, good.row_pitch_bytes = 21, good.slice_pitch_bytes = 100;
    auto swizzle = [&](const AgxCopy &copy, size_t linear_bytes = 137, size_t tiled_bytes = 3 * 1792) {
        return agx_swizzle(layout, &copy, linear.data(), linear_bytes, tiled.data(), tiled_bytes);
    };
    auto with = [&](uint32_t AgxCopy::*field, uint32_t value) {
        AgxCopy copy = good;
        copy.*field = value;
        return swizzle(copy);
    };

    assert(with(&AgxCopy::x, 2) == AGX_ERROR_OUT_OF_BOUNDS && last_error_has("grid"));
    assert(with(&AgxCopy::first_slice, UINT32_MAX) == AGX_ERROR_OUT_OF_BOUNDS);
    assert(with(&AgxCopy::store_policy, 3) == AGX_ERROR_INVALID_ARGUMENT);
    assert(with(&AgxCopy::reserved, 1) == AGX_ERROR_INVALID_ARGUMENT);
    assert(swizzle(good, 136) == AGX_ERROR_BUFFER_TOO_SHORT && last_error_has("137"));
    assert(swizzle(good, 137, 3 * 1792 - 1) == AGX_ERROR_BUFFER_TOO_SHORT);
    assert(swizzle(good, SIZE_MAX) == AGX_ERROR_INVALID_ARGUMENT);
    assert(agx_swizzle(layout, &good, &tiled[9], 137, &tiled[0], tiled.size()) == AGX_ERROR_INVALID_ARGUMENT);
    assert(tiled == Bytes(tiled.size()));

    for (uint32_t policy : {AGX_STORE_AUTO, AGX_STORE_CACHED, AGX_STORE_STREAMING}) {
        std::fill(tiled.begin(), tiled.end(), 0);
        assert(with(&AgxCopy::store_policy, policy) == AGX_OK);
        assert(std::memcmp(&tiled[2 * 1792 + 1024 + 9 * 8], &linear[100 + 21], 8) == 0);
        assert(std::count(tiled.begin(), tiled.end(), 0) == 3 * 1792 - 64);
    }
    // Buffers may touch.
    tiled.resize(3 * 1792 + 137);
    assert(agx_unswizzle(layout, &good, &tiled[0], 3 * 1792, &tiled[3 * 1792], 137) == AGX_OK);
    assert(std::memcmp(&tiled[3 * 1792 + 121], &linear[121], 16) == 0);
}

static void null_pointers(const AgxLayout *layout) {
    auto desc = describe(70, 2, 64, 64);
    auto info = sized<AgxLayoutInfo>();
    auto copy = sized<AgxCopy>();
    AgxLayout *out;
    AgxPlatform platform;
    size_t size = 1;
    char a, b;
    const void *capture = &a, *no_capture = nullptr;
    for (AgxStatus status : {
             agx_layout_create(nullptr, 1, &out), agx_layout_create(&desc, 1, nullptr),
             agx_layout_info(nullptr, &info), agx_layout_info(layout, nullptr),
             agx_layout_level(layout, 0, nullptr), agx_layout_offset(nullptr, 0, 0, 0, 0, &size),
             agx_layout_offset(layout, 0, 0, 0, 0, nullptr), agx_swizzle(nullptr, &copy, &a, 1, &b, 1),
             agx_swizzle(layout, nullptr, &a, 1, &b, 1), agx_swizzle(layout, &copy, nullptr, 1, &b, 1),
             agx_unswizzle(layout, &copy, nullptr, 1, &b, 1), agx_probe_texture(0, nullptr),
             agx_probe_pattern(0, nullptr, 1), agx_probe_identify(nullptr, &size, 1, &platform),
             agx_probe_identify(&capture, nullptr, 1, &platform), agx_probe_identify(&capture, &size, 1, nullptr),
             agx_probe_identify(&no_capture, &size, 1, &platform)}) {
        assert(status == AGX_ERROR_NULL_POINTER);
    }
    agx_layout_destroy(nullptr);
}

static void probe() {
    Bytes capture(98304);
    const void *start = capture.data();
    size_t size = capture.size(), count = agx_probe_texture_count();
    AgxPlatform platform = 0;
    auto desc = sized<AgxTextureDesc>();
    assert(agx_probe_identify(&start, &size, 1, &platform) == AGX_ERROR_BAD_CAPTURE && last_error_has("blank"));
    assert(agx_probe_identify(&start, &size, 0, &platform) == AGX_ERROR_BAD_CAPTURE);
    assert(agx_probe_identify(&start, &size, count + 1, &platform) == AGX_ERROR_INVALID_ARGUMENT);
    assert(agx_probe_texture(count, &desc) == AGX_ERROR_INVALID_ARGUMENT);
    assert(agx_probe_pattern(0, capture.data(), 100) == AGX_ERROR_BUFFER_TOO_SHORT);
    // Plain rows are no layout of Apple's.
    assert(agx_probe_pattern(0, capture.data(), size) == AGX_OK);
    assert(agx_probe_identify(&start, &size, 1, &platform) == AGX_ERROR_UNKNOWN_LAYOUT);
    std::fill(capture.begin(), capture.end(), 0xEE);
    assert(agx_probe_identify(&start, &size, 1, &platform) == AGX_ERROR_COMPRESSED && platform == 0);
}

static void messages() {
    std::set<std::string> distinct;
    for (AgxStatus status = -1; status <= AGX_ERROR_INTERNAL; status++) distinct.insert(agx_status_message(status));
    assert(distinct.size() == AGX_ERROR_INTERNAL + 2);
    assert(*agx_last_error_message() != 0);
    std::thread([] { assert(*agx_last_error_message() == 0); }).join();
}

int main() {
    auto desc = describe(130, AGX_TEXTURE_2D_ARRAY, 40, 24);
    desc.mip_level_count = 2, desc.array_length = 3;
    AgxLayout *layout;
    assert(agx_layout_create(&desc, AGX_PLATFORM_MACOS_27, &layout) == AGX_OK);
    descriptions();
    longer_structs(layout);
    queries(layout);
    copies(layout);
    null_pointers(layout);
    probe();
    messages();
    agx_layout_destroy(layout);
    std::puts("C API: all checks passed");
}
