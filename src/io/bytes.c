#include "io/bytes.h"

static const uint32_t POLYNOMIAL = 0xEDB88320;

/* Of two polynomials, whose constant terms are the highest bits, modulo the CRC's. */
static uint32_t multiply(uint32_t a, uint32_t b) {
    uint32_t product = 0;
    for (; a; a <<= 1, b = b >> 1 ^ (b & 1 ? POLYNOMIAL : 0))
        product ^= a >> 31 ? b : 0;
    return product;
}

/* table[k][b] is the remainder of the byte b followed by k zero bytes. */
void ekl_crc_start(ekl_crc *crc) {
    crc->value = 0;
    crc->shifts[0] = 1U << (31 - 8);
    for (int k = 1; k < 64; k++)
        crc->shifts[k] = multiply(crc->shifts[k - 1], crc->shifts[k - 1]);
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

static uint32_t after_zeros(const ekl_crc *crc, uint32_t value, uint64_t count) {
    uint32_t rest = ~value;
    for (; count; count &= count - 1)
        rest = multiply(rest, crc->shifts[__builtin_ctzll(count)]);
    return ~rest;
}

void ekl_crc_skip(ekl_crc *crc, uint64_t count) {
    crc->value = after_zeros(crc, crc->value, count);
}

/* What each rank's bytes change in the CRC of zeros adds up, modulo 2. */
uint32_t ekl_crc_join(const ekl_crc *crc, uint64_t bytes, ekl_comm *comm) {
    uint32_t whole = after_zeros(crc, 0, bytes);
    double changes[32];
    for (int bit = 0; bit < 32; bit++)
        changes[bit] = (crc->value ^ whole) >> bit & 1;
    ekl_comm_reduce(comm, changes, 32, NULL, 0);
    for (int bit = 0; bit < 32; bit++)
        whole ^= ((uint32_t)changes[bit] & 1) << bit;
    return whole;
}
