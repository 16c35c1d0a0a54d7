// The C API from C++: its results, and its answer to each kind of bad argument.
#undef NDEBUG
#include <algorithm>
#include <cassert>
#include <cstddef>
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
    assert(with(AGX_TEXTURE_CUBE, &D::array_length, 6) == -AGX_ERROR_INVALID_ARGUMENT);
    assert(last_error_has("counts cubes") && last_error_has("several need a cube array"));
    assert(with(AGX_TEXTURE_2D, &D::pixel_format, 9999) == -AGX_ERROR_UNSUPPORTED && last_error_has("9999"));
}

// Gives `call` the struct as a header with fewer or more fields would, and then as this one does.
template <typename T, typename Call> static void needs_its_size(T value, Call call) {
    struct { T known; uint64_t more; } room;
    for (size_t size : {sizeof value - 8, sizeof value + 8}) {
        std::memset(&room, 0, sizeof room);
        room.known = value, room.known.struct_size = uint32_t(size);
        const auto before = room;
        assert(call(&room.known) == AGX_ERROR_INVALID_ARGUMENT && last_error_has("rebuild"));
        assert(std::memcmp(&room, &before, sizeof room) == 0);
    }
    assert(call(&value) == AGX_OK && value.struct_size == sizeof value);
}

static void structs_of_other_headers(const AgxLayout *layout) {
    needs_its_size(sized<AgxLayoutInfo>(), [&](auto *info) { return agx_layout_info(layout, info); });
    needs_its_size(sized<AgxLevelInfo>(), [&](auto *info) { return agx_layout_level(layout, 1, info); });
    needs_its_size(sized<AgxTextureDesc>(), [](auto *desc) { return agx_probe_texture(0, desc); });
    needs_its_size(describe(70, 2, 64, 64), [](auto *desc) { return AgxStatus(std::max(0L, -size_of(*desc))); });

    auto block = sized<AgxCopy>();
    block.width = block.height = 4;
    Bytes linear(8, 1), tiled(3 * 1792);
    needs_its_size(block, [&](auto *copy) {
        AgxStatus status = agx_swizzle(layout, copy, linear.data(), 8, tiled.data(), tiled.size());
        assert(std::count(tiled.begin(), tiled.end(), 1) == (status == AGX_OK ? 8 : 0));
        return status;
    });
    auto misaligned = reinterpret_cast<const AgxCopy *>(reinterpret_cast<const char *>(&block) + 2);
    assert(agx_swizzle(layout, misaligned, linear.data(), 8, tiled.data(), tiled.size()) == AGX_ERROR_INVALID_ARGUMENT);
    assert(last_error_has("misaligned"));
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
    Bytes linear(201), tiled(3 * 1792);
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
    assert(with(&AgxCopy::linear_y, 4) == AGX_ERROR_INVALID_ARGUMENT && last_error_has("AGX_COPY_AT"));
    assert(swizzle(good, 201) == AGX_ERROR_DATA_TOO_LONG && last_error_has("only 200"));
    assert(swizzle(good, 136) == AGX_ERROR_BUFFER_TOO_SHORT && last_error_has("137"));
    assert(swizzle(good, 137, 3 * 1792 - 1) == AGX_ERROR_BUFFER_TOO_SHORT);
    for (size_t bytes : {SIZE_MAX, SIZE_MAX / 2 + 1}) {
        assert(swizzle(good, bytes) == AGX_ERROR_INVALID_ARGUMENT && last_error_has("cannot be"));
    }
    assert(agx_swizzle(layout, &good, &tiled[9], 137, &tiled[0], tiled.size()) == AGX_ERROR_INVALID_ARGUMENT);
    assert(tiled == Bytes(tiled.size()));

    for (uint32_t policy : {AGX_STORE_AUTO, AGX_STORE_CACHED, AGX_STORE_STREAMING, AGX_STORE_PREFETCHED, AGX_STORE_WRITE_COMBINED}) {
        std::fill(tiled.begin(), tiled.end(), 0);
        assert(with(&AgxCopy::store_policy, policy) == AGX_OK);
        assert(std::memcmp(&tiled[2 * 1792 + 1024 + 9 * 8], &linear[100 + 21], 8) == 0);
        assert(std::count(tiled.begin(), tiled.end(), 0) == 3 * 1792 - 64);
    }
    // Buffers may touch.
    tiled.resize(3 * 1792 + 137);
    assert(agx_unswizzle(layout, &good, &tiled[0], 3 * 1792, &tiled[3 * 1792], 137) == AGX_OK);
    assert(std::memcmp(&tiled[3 * 1792 + 121], &linear[121], 16) == 0);
    assert(agx_swizzle(layout, &good, &tiled[0], 137, &tiled[137], 3 * 1792) == AGX_OK);
}

static AgxLayout *create(const AgxTextureDesc &desc, AgxPlatform platform = AGX_PLATFORM_MACOS_27) {
    AgxLayout *layout;
    assert(agx_layout_create(&desc, platform, &layout) == AGX_OK);
    return layout;
}

static AgxCopy rectangle(uint32_t x, uint32_t y, uint32_t width, uint32_t height) {
    auto copy = sized<AgxCopy>();
    copy.x = x, copy.y = y, copy.width = width, copy.height = height;
    return copy;
}

static Bytes front(const Bytes &bytes, long count) { return Bytes(bytes.begin(), bytes.begin() + count); }

static void conversions_and_flips(const AgxLayout *blocks) {
    AgxLayout *plain = create(describe(70, 2, 1, 2)), *converting;
    const Bytes linear = {1, 2, 3, 4, 5, 6, 7, 8};
    auto swizzle = [&](uint32_t conversions, const AgxCopy &copy) {
        Bytes tiled(128);
        assert(agx_layout_with_conversion(plain, conversions, 9, &converting) == AGX_OK);
        size_t bytes = conversions & AGX_CONVERT_ADD_ALPHA ? 6 : 8;
        AgxStatus status = agx_swizzle(converting, &copy, linear.data(), bytes, tiled.data(), 128);
        agx_layout_destroy(converting);
        return status == AGX_OK ? front(tiled, 8) : Bytes();
    };
    auto copy = rectangle(0, 0, 1, 2);
    assert(swizzle(0, copy) == linear);
    assert(swizzle(AGX_CONVERT_ADD_ALPHA, copy) == Bytes({1, 2, 3, 9, 4, 5, 6, 9}));
    assert(swizzle(AGX_CONVERT_SWAP_RED_BLUE, copy) == Bytes({3, 2, 1, 4, 7, 6, 5, 8}));
    copy.flags = AGX_COPY_BOTTOM_UP;
    assert(swizzle(AGX_CONVERT_ADD_ALPHA | AGX_CONVERT_SWAP_RED_BLUE, copy) == Bytes({6, 5, 4, 9, 3, 2, 1, 9}));
    copy.flags = 4;
    assert(swizzle(0, copy).empty() && last_error_has("flags"));

    assert(agx_layout_with_conversion(plain, 4, 0, &converting) == AGX_ERROR_INVALID_ARGUMENT);
    assert(agx_layout_with_conversion(plain, AGX_CONVERT_ADD_ALPHA, 256, &converting) == AGX_ERROR_INVALID_ARGUMENT);
    assert(agx_layout_with_conversion(blocks, AGX_CONVERT_ADD_ALPHA, 1, &converting) == AGX_ERROR_UNSUPPORTED);
    agx_layout_destroy(plain);
}

// The one rule for linear data, in both directions and for raw tiles too.
static void linear_data() {
    for (uint32_t compression : {AGX_COMPRESSION_NONE, AGX_COMPRESSION_LOSSLESS}) {
        auto desc = describe(10, AGX_TEXTURE_CUBE, 16, 16);
        desc.compression = compression;
        AgxLayout *layout = create(desc);
        auto write = compression ? agx_swizzle_raw : agx_swizzle;
        auto read = compression ? agx_unswizzle_raw : agx_unswizzle;
        Bytes data(6 * 256), tiled(4096), back;
        for (size_t n = 0; n < data.size(); n++) data[n] = (unsigned char)(n % 251 + 1);
        auto copy = [&](const AgxCopy &region, size_t bytes) {
            tiled.assign(tiled.size(), 0), back.assign(bytes, 0);
            AgxStatus status = write(layout, &region, data.data(), bytes, tiled.data(), tiled.size());
            assert(read(layout, &region, tiled.data(), tiled.size(), back.data(), bytes) == status);
            assert(status == AGX_OK || (tiled == Bytes(tiled.size()) && back == Bytes(bytes)));
            return status;
        };

        auto face = rectangle(0, 0, 16, 16), faces = face;
        faces.slice_count = 6;
        assert(copy(face, 6 * 256) == AGX_ERROR_DATA_TOO_LONG && last_error_has("slice count"));
        assert(copy(faces, 6 * 256) == AGX_OK && back == data);
        face.row_pitch_bytes = 40;
        assert(copy(face, 640) == AGX_OK && copy(face, 641) == AGX_ERROR_DATA_TOO_LONG);
        face.flags = AGX_COPY_AT;
        assert(copy(face, 1500) == AGX_OK && tiled[2] == data[40]);
        face.linear_x = 24, face.linear_y = 3;
        assert(copy(face, 1500) == AGX_OK && tiled[2] == data[184] && back[184] == data[184] && back[183] == 0);
        assert(copy(face, 759) == AGX_ERROR_BUFFER_TOO_SHORT && last_error_has("760"));
        face.flags |= AGX_COPY_BOTTOM_UP;
        assert(copy(face, 760) == AGX_ERROR_UNSUPPORTED);
        face.linear_y = 0;
        assert(copy(face, 641) == AGX_ERROR_DATA_TOO_LONG && copy(face, 640) == AGX_OK && tiled[0] == data[624]);
        face.linear_x = 25;
        assert(copy(face, 640) == AGX_ERROR_INVALID_ARGUMENT && last_error_has("byte 41"));
        agx_layout_destroy(layout);
    }
}

static void packed_bits_are_not_converted() {
    for (uint32_t format : {90u, 91u, 92u, 93u, 94u, 554u, 555u, 55u, 65u, 105u, 53u, 80u, 115u, 552u}) {
        AgxLayout *plain = create(describe(format, 2, 1, 1)), *same, *converting = nullptr;
        // A layout that is made from another keeps its pixel format.
        assert(agx_layout_with_conversion(plain, 0, 0, &same) == AGX_OK);
        AgxStatus status = agx_layout_with_conversion(same, AGX_CONVERT_SWAP_RED_BLUE, 0, &converting);
        bool has_quarters = format == 53 || format == 80 || format == 115 || format == 552;
        assert(has_quarters ? status == AGX_OK : status == AGX_ERROR_UNSUPPORTED && !converting);
        agx_layout_destroy(plain), agx_layout_destroy(same), agx_layout_destroy(converting);
    }
}

static void fills_and_copies_between() {
    AgxLayout *texels = create(describe(123, 2, 2, 2)), *blocks = create(describe(152, 2, 8, 8));
    Bytes element(16, 7), source(128), destination(128), expected(128);
    auto texel = rectangle(1, 0, 1, 1), block = rectangle(0, 4, 4, 4), two_blocks = rectangle(0, 0, 8, 4);
    assert(agx_fill(texels, &texel, element.data(), 4, source.data(), 128) == AGX_ERROR_INVALID_ARGUMENT);
    assert(agx_fill(texels, &texel, source.data(), 16, source.data(), 128) == AGX_ERROR_INVALID_ARGUMENT);
    assert(agx_fill(texels, &texel, element.data(), 16, source.data(), 128) == AGX_OK);
    assert(source[15] == 0 && source[16] == 7 && std::count(source.begin(), source.end(), 7) == 16);

    auto copy = [&](const AgxCopy &to, Bytes &memory) {
        return agx_copy_between(texels, &texel, source.data(), 128, blocks, &to, memory.data(), 128);
    };
    assert(copy(two_blocks, destination) == AGX_ERROR_INVALID_ARGUMENT && last_error_has("extent"));
    assert(copy(block, source) == AGX_ERROR_INVALID_ARGUMENT && last_error_has("overlap"));
    std::fill(&expected[32], &expected[48], 7);
    assert(copy(block, destination) == AGX_OK && destination == expected);
    agx_layout_destroy(texels), agx_layout_destroy(blocks);
}

static void copies_within() {
    AgxLayout *layout = create(describe(10, 2, 4, 1));
    Bytes tiled(128);
    tiled[0] = 1, tiled[1] = 2;
    auto left = rectangle(0, 0, 2, 1), middle = rectangle(1, 0, 2, 1), right = rectangle(2, 0, 2, 1);
    assert(agx_copy_within(layout, &left, &middle, tiled.data(), 128) == AGX_ERROR_INVALID_ARGUMENT);
    assert(last_error_has("share an element") && front(tiled, 4) == Bytes({1, 2, 0, 0}));
    assert(agx_copy_within(layout, &left, &right, tiled.data(), 127) == AGX_ERROR_BUFFER_TOO_SHORT);
    assert(agx_copy_within(layout, &left, nullptr, tiled.data(), 128) == AGX_ERROR_NULL_POINTER);
    assert(agx_copy_within(layout, &left, &right, tiled.data(), 128) == AGX_OK);
    assert(front(tiled, 5) == Bytes({1, 2, 1, 2, 0}));
    agx_layout_destroy(layout);
}

static void raw_tiles() {
    auto desc = describe(10, 2, 16, 16);
    desc.compression = AGX_COMPRESSION_LOSSLESS;
    AgxLayout *layout = create(desc);
    Bytes linear(256), memory(384), back(2);
    linear[16] = 5;
    auto all = rectangle(0, 0, 16, 16), part = rectangle(0, 0, 1, 2);
    assert(agx_swizzle_raw(layout, &part, linear.data(), 2, memory.data(), 384) == AGX_ERROR_COMPRESSED);
    assert(agx_unswizzle_raw(layout, &part, memory.data(), 384, back.data(), 2) == AGX_ERROR_COMPRESSED);
    assert(agx_swizzle_raw(layout, &all, linear.data(), 256, memory.data(), 384) == AGX_OK);
    assert(memory[2] == 5 && memory[256] == 0x1F);
    assert(agx_unswizzle_raw(layout, &part, memory.data(), 384, back.data(), 2) == AGX_OK && back == Bytes({0, 5}));
    agx_layout_destroy(layout);
}

static void whole_textures() {
    auto desc = describe(10, AGX_TEXTURE_2D_ARRAY, 2, 1);
    desc.mip_level_count = 2, desc.array_length = 2;
    AgxLayout *layout = create(desc);
    Bytes by_layer = {1, 2, 3, 4, 5, 6}, tiled(512), by_level(6);
    assert(agx_swizzle_texture(layout, 2, 0, by_layer.data(), 6, tiled.data(), 512) == AGX_ERROR_INVALID_ARGUMENT);
    assert(agx_swizzle_texture(layout, 0, 9, by_layer.data(), 6, tiled.data(), 512) == AGX_ERROR_INVALID_ARGUMENT);
    assert(agx_swizzle_texture(layout, 0, 0, by_layer.data(), 5, tiled.data(), 512) == AGX_ERROR_BUFFER_TOO_SHORT);
    Bytes longer(7, 9);
    assert(agx_swizzle_texture(layout, 0, 0, longer.data(), 7, tiled.data(), 512) == AGX_ERROR_DATA_TOO_LONG);
    assert(last_error_has("7 bytes") && last_error_has("only 6") && last_error_has("or level count"));
    assert(tiled == Bytes(512));
    tiled.resize(513);
    assert(agx_unswizzle_texture(layout, 0, 0, tiled.data(), 513, longer.data(), 7) == AGX_ERROR_DATA_TOO_LONG);
    assert(longer == Bytes(7, 9));
    assert(agx_swizzle_texture(layout, AGX_ORDER_DDS, AGX_STORE_STREAMING, by_layer.data(), 6, tiled.data(), 513) == AGX_OK);
    assert(tiled[128] == 3 && tiled[257] == 5);
    assert(agx_unswizzle_texture(layout, AGX_ORDER_JOINED_LEVELS, AGX_STORE_AUTO, tiled.data(), 512, by_level.data(), 6) == AGX_OK);
    assert(by_level == Bytes({1, 2, 4, 5, 3, 6}));
    agx_layout_destroy(layout);
}

static void blits_and_shaders(const AgxLayout *layout) {
    auto desc = describe(130, 2, 513, 300);
    desc.mip_level_count = 10;
    for (AgxPlatform platform : {AGX_PLATFORM_MACOS_26, AGX_PLATFORM_MACOS_27}) {
        AgxLayout *disputed = create(desc, platform);
        uint32_t matches = 7;
        assert(agx_layout_matches_blits(disputed, &matches) == AGX_OK);
        assert(matches == (platform == AGX_PLATFORM_MACOS_27));
        agx_layout_destroy(disputed);
    }
    AgxShaderParams params;
    assert(agx_shader_params(layout, 1, 2, &params) == AGX_OK && sizeof params == 32);
    assert(params.first_slot == (2 * 1792 + 1024) / 8 && params.slot_count == 32 && params.width == 5 && params.height == 3);
    assert(agx_shader_params(layout, 2, 0, &params) == AGX_ERROR_OUT_OF_BOUNDS);
    std::string msl = agx_shader_msl();
    assert(msl.find("uint agx_slot(AgxParams") != std::string::npos && msl.substr(msl.size() - 2) == "}\n");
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
             agx_layout_with_conversion(layout, 0, 0, nullptr), agx_layout_matches_blits(layout, nullptr),
             agx_shader_params(layout, 0, 0, nullptr), agx_fill(layout, nullptr, &a, 1, &b, 1),
             agx_copy_between(layout, &copy, &a, 1, layout, &copy, nullptr, 1),
             agx_swizzle_raw(nullptr, &copy, &a, 1, &b, 1), agx_swizzle_texture(nullptr, 0, 0, &a, 1, &b, 1),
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

static void advice_has_the_names_of_c(const AgxLayout *blocks) {
    auto advises = [](AgxStatus status, const char *name) {
        assert(status != AGX_OK && last_error_has(name) && !last_error_has("::"));
    };
    Bytes linear(999), tiled(3 * 1792);
    auto swizzle = [&](const AgxLayout *layout, const AgxCopy &copy) {
        return agx_swizzle(layout, &copy, linear.data(), linear.size(), tiled.data(), tiled.size());
    };
    auto copy = rectangle(0, 0, 8, 8);
    advises(swizzle(blocks, copy), "AGX_COPY_AT");
    advises(agx_swizzle_raw(blocks, &copy, linear.data(), 32, tiled.data(), tiled.size()), "agx_swizzle or agx_unswizzle");
    copy.row_pitch_bytes = 2;
    advises(swizzle(blocks, copy), "row_pitch_bytes");
    copy.row_pitch_bytes = size_t(-16);
    advises(swizzle(blocks, copy), "AGX_COPY_BOTTOM_UP");
    copy.flags = AGX_COPY_BOTTOM_UP;
    advises(swizzle(blocks, copy), "AGX_COPY_BOTTOM_UP");
    copy.flags = AGX_COPY_AT, copy.row_pitch_bytes = 0, copy.linear_y = 4, copy.slice_count = 2;
    advises(swizzle(blocks, copy), "slice_pitch_bytes");

    auto desc = describe(10, 2, 16, 16);
    desc.compression = AGX_COMPRESSION_LOSSLESS;
    AgxLayout *layout = create(desc);
    advises(swizzle(layout, rectangle(0, 0, 1, 1)), "agx_swizzle_raw");
    agx_layout_destroy(layout);
    for (uint32_t format : {130u, 45u}) {
        desc.pixel_format = format;
        advises(agx_layout_create(&desc, AGX_PLATFORM_MACOS_27, &layout),
                format == 45 ? "AGX_CONVERT_ADD_ALPHA" : "AGX_COMPRESSION_NONE");
    }
}

static void messages() {
    std::set<std::string> distinct;
    for (AgxStatus status = -1; status <= AGX_ERROR_DATA_TOO_LONG; status++) distinct.insert(agx_status_message(status));
    assert(distinct.size() == AGX_ERROR_DATA_TOO_LONG + 2);
    assert(*agx_last_error_message() != 0);
    std::thread([] { assert(*agx_last_error_message() == 0); }).join();
}

int main() {
    auto desc = describe(130, AGX_TEXTURE_2D_ARRAY, 40, 24);
    desc.mip_level_count = 2, desc.array_length = 3;
    AgxLayout *layout;
    assert(agx_layout_create(&desc, AGX_PLATFORM_MACOS_27, &layout) == AGX_OK);
    descriptions();
    structs_of_other_headers(layout);
    queries(layout);
    copies(layout);
    conversions_and_flips(layout);
    linear_data();
    packed_bits_are_not_converted();
    fills_and_copies_between();
    copies_within();
    raw_tiles();
    whole_textures();
    blits_and_shaders(layout);
    null_pointers(layout);
    probe();
    advice_has_the_names_of_c(layout);
    messages();
    agx_layout_destroy(layout);
    std::puts("C API: all checks passed");
}
