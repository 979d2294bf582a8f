/* Gives a harness each of the named files once, in a build that has no libFuzzer. */
#include "harness.h"

enum { MOST_BYTES = 1 << 20 };

int main(int argc, char **argv) {
    static uint8_t bytes[MOST_BYTES];
    REQUIRE(argc > 1);
    for (int i = 1; i < argc; i++) {
        FILE *in = fopen(argv[i], "rbe");
        REQUIRE(in);
        size_t size = fread(bytes, 1, sizeof bytes, in);
        REQUIRE(feof(in));
        fclose(in);
        fprintf(stderr, "%s\n", argv[i]);
        LLVMFuzzerTestOneInput(bytes, size);
    }
    return 0;
}
