/* Little-endian integers on any machine, and the checksum of a checkpoint. */
#ifndef EKL_IO_BYTES_H
#define EKL_IO_BYTES_H

#include <stddef.h>
#include <stdint.h>
#include <string.h>

static inline uint64_t ekl_swap_if_big_endian(uint64_t value) {
    return __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? __builtin_bswap64(value) : value;
}

static inline void ekl_put_bytes(unsigned char *at, size_t count, uint64_t value) {
    value = ekl_swap_if_big_endian(value);
    memcpy(at, &value, count);
}

static inline uint64_t ekl_get_bytes(const unsigned char *at, size_t count) {
    uint64_t value = 0;
    memcpy(&value, at, count);
    return ekl_swap_if_big_endian(value);
}

/* The CRC-32 of zlib and PNG. Those of the parts of a file can be combined into the whole's. */
typedef struct {
    uint32_t value;
    uint32_t table[8][256];
} ekl_crc;

void ekl_crc_start(ekl_crc *crc);
void ekl_crc_add(ekl_crc *crc, const unsigned char *bytes, size_t count);

#endif
