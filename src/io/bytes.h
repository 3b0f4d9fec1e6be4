/* Little-endian integers on any machine, and the checksum of a checkpoint. */
#ifndef EKL_IO_BYTES_H
#define EKL_IO_BYTES_H

#include "grid/comm.h"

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

/* The CRC-32 of zlib and PNG. It is linear, so ranks can each take some parts of the bytes. */
typedef struct {
    uint32_t value;
    uint32_t shifts[64]; /* the factor by which 2^k zero bytes multiply the remainder */
    uint32_t table[8][256];
} ekl_crc;

void ekl_crc_start(ekl_crc *crc);
void ekl_crc_add(ekl_crc *crc, const unsigned char *bytes, size_t count);

/* Passes over bytes that other ranks add, in a time that grows as the logarithm of their number. */
void ekl_crc_skip(ekl_crc *crc, uint64_t count);

/* With all ranks, which have each started, and added or skipped every byte: that of the whole. */
uint32_t ekl_crc_join(const ekl_crc *crc, uint64_t bytes, ekl_comm *comm);

#endif
