// Identifies a platform, then uploads a rectangle of BC7 blocks. docs/c-api.md builds it.

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "agx_swizzle.h"

static void check(AgxStatus status) {
    if (status != AGX_OK) {
        fprintf(stderr, "error: %s: %s\n", agx_status_message(status), agx_last_error_message());
        exit(1);
    }
}

static void *zeroed(size_t count, size_t item_bytes) {
    void *memory = calloc(count, item_bytes);
    if (!memory) {
        fputs("error: out of memory\n", stderr);
        exit(1);
    }
    return memory;
}

// Stands in for a device. There, Metal uploads the pattern to a texture, and the capture is the
// contents of a buffer that aliases it.
static void *capture_as_macos_26(size_t index, size_t *capture_bytes) {
    AgxTextureDesc desc = {.struct_size = sizeof desc};
    AgxLayoutInfo info = {.struct_size = sizeof info};
    AgxLayout *layout;
    check(agx_probe_texture(index, &desc));
    check(agx_layout_create(&desc, AGX_PLATFORM_MACOS_26, &layout));
    check(agx_layout_info(layout, &info));

    char *pattern = zeroed(info.linear_size_bytes, 1), *capture = zeroed(info.size_bytes, 1);
    check(agx_probe_pattern(index, pattern, info.linear_size_bytes));
    const char *next = pattern;
    for (uint32_t number = 0; number < info.level_count; number++) {
        AgxLevelInfo level = {.struct_size = sizeof level};
        check(agx_layout_level(layout, number, &level));
        AgxCopy copy = {
            .struct_size = sizeof copy, .level = number, .width = level.width, .height = level.height};
        check(agx_swizzle(layout, &copy, next, level.linear_size_bytes, capture, info.size_bytes));
        next += level.linear_size_bytes;
    }
    free(pattern);
    agx_layout_destroy(layout);
    *capture_bytes = info.size_bytes;
    return capture;
}

static AgxPlatform identify(void) {
    size_t count = agx_probe_texture_count();
    void **captures = zeroed(count, sizeof *captures);
    size_t *capture_bytes = zeroed(count, sizeof *capture_bytes);
    for (size_t index = 0; index < count; index++) {
        captures[index] = capture_as_macos_26(index, &capture_bytes[index]);
    }
    AgxPlatform platform;
    check(agx_probe_identify((const void *const *)captures, capture_bytes, count, &platform));
    for (size_t index = 0; index < count; index++) {
        free(captures[index]);
    }
    free(captures);
    free(capture_bytes);
    return platform;
}

int main(void) {
    AgxPlatform platform = identify();
    AgxTextureDesc desc = {
        .struct_size = sizeof desc,
        .pixel_format = 152, // MTLPixelFormatBC7_RGBAUnorm
        .texture_type = AGX_TEXTURE_2D,
        .width = 1000,
        .height = 600,
        .mip_level_count = 10,
    };
    AgxLayoutInfo info = {.struct_size = sizeof info};
    AgxLayout *layout;
    check(agx_layout_create(&desc, platform, &layout));
    check(agx_layout_info(layout, &info));

    static unsigned char blocks[32][64][16], read_back[32][64][16];
    for (size_t n = 0; n < sizeof blocks; n++) {
        ((unsigned char *)blocks)[n] = (unsigned char)(n % 251);
    }
    unsigned char *tiled = zeroed(info.size_bytes, 1); // on a device, the buffer's contents
    AgxCopy copy = {.struct_size = sizeof copy, .level = 1, .x = 64, .y = 32, .width = 256, .height = 128};
    check(agx_swizzle(layout, &copy, blocks, sizeof blocks, tiled, info.size_bytes));
    check(agx_unswizzle(layout, &copy, tiled, info.size_bytes, read_back, sizeof read_back));

    size_t offset;
    check(agx_layout_offset(layout, 64 / 4 + 3, 32 / 4 + 5, 0, 1, &offset));
    int is_right = platform == AGX_PLATFORM_MACOS_26 && memcmp(tiled + offset, blocks[5][3], 16) == 0
        && memcmp(blocks, read_back, sizeof blocks) == 0;
    printf("platform %u, %zu bytes, read back %s\n", platform, info.size_bytes, is_right ? "equal" : "WRONG");
    free(tiled);
    agx_layout_destroy(layout);
    return !is_right;
}
