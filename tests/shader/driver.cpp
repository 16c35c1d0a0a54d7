// Answers queries from stdin with the MSL functions. Both are raw 32-bit words.
#include <cstdio>

#include "addressing.metal"

int main() {
    struct {
        AgxParams params;
        uint x, y, slot;
    } query;
    while (std::fread(&query, sizeof query, 1, stdin) == 1) {
        uint2 coord = agx_coord(query.params, query.slot);
        uint answer[] = {
            agx_slot(query.params, uint2(query.x, query.y)),
            coord.x,
            coord.y,
            agx_contains(query.params, coord),
        };
        std::fwrite(answer, sizeof answer, 1, stdout);
    }
}
