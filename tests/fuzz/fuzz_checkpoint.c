/* The checkpoint reader as a target of libFuzzer: see scripts/fuzz. */
#include "fuzz/mutation.h"
#include "fuzz/workout.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t room);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    forgery file = {malloc(size + 1), size, size};
    memcpy(file.bytes, data, size);
    const outcome result = work_out(&file);
    free(file.bytes);
    if (!result.fault)
        return 0;
    (void)fprintf(stderr, "Fault: %s: %s\n", result.fault, ekl_last_error());
    abort();
}

/* Blind changes seldom get past the list of records, but they test that. */
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t room, unsigned seed) {
    if (seed % 16 == 0)
        return LLVMFuzzerMutate(data, size, room);
    forgery file = {data, size, room};
    mutate(&file, seed);
    return file.size;
}

size_t LLVMFuzzerCustomCrossOver(const uint8_t *first, size_t first_size, const uint8_t *second,
                                 size_t second_size, uint8_t *out, size_t room, unsigned seed) {
    forgery file = {out, 0, room};
    replace_bytes(&file, 0, 0, first, first_size);
    cross(&file, &(forgery){(uint8_t *)second, second_size, second_size}, seed);
    return file.size;
}
