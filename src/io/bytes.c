#include "io/bytes.h"

static const uint32_t POLYNOMIAL = 0xEDB88320;

/* table[k][b] is the remainder of the byte b followed by k zero bytes. */
void ekl_crc_start(ekl_crc *crc) {
    crc->value = 0;
    for (uint32_t byte = 0; byte < 256; byte++) {
        uint32_t rest = byte;
        for (int k = 0; k < 8; k++) {
            for (int bit = 0; bit < 8; bit++)
                rest = rest >> 1 ^ (rest & 1 ? POLYNOMIAL : 0);
            crc->table[k][byte] = rest;
        }
    }
}

void ekl_crc_add(ekl_crc *crc, const unsigned char *bytes, size_t count) {
    uint32_t rest = ~crc->value;
    for (; count >= 8; count -= 8, bytes += 8) {
        const uint64_t word = ekl_get_bytes(bytes, 8) ^ rest;
        rest = 0;
#pragma GCC unroll 8
        for (int k = 0; k < 8; k++)
            rest ^= crc->table[7 - k][word >> 8 * k & 0xFF];
    }
    for (; count > 0; count--, bytes++)
        rest = rest >> 8 ^ crc->table[0][(rest ^ *bytes) & 0xFF];
    crc->value = ~rest;
}
