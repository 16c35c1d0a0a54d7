// The Metal calls as an engine makes them, through the module map. Compiled, but never linked.
@import AgxSwizzle;

void *load_or_null(void *device, void *descriptor, const void *data, size_t data_bytes) {
    AgxUploader *uploader;
    AgxPlatform platform;
    size_t needed_bytes;
    void *texture = NULL;
    if (agx_uploader_create(device, &uploader) != AGX_OK) return NULL;
    if (agx_uploader_linear_size(uploader, descriptor, &needed_bytes) == AGX_OK && needed_bytes == data_bytes) {
        if (agx_uploader_platform(uploader, &platform) != AGX_OK ||
            agx_uploader_load_direct(uploader, descriptor, AGX_ORDER_DDS, data, data_bytes, &texture) != AGX_OK) {
            agx_uploader_load(uploader, descriptor, AGX_ORDER_DDS, data, data_bytes, &texture);
        }
    }
    agx_uploader_destroy(uploader);
    return texture;
}
