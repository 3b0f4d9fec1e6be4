/* The mobility is the mean, over all waves, of the fluid's response times the window's power.
 * Peskin's conditions leave one free number t = w0 w3 in the correlation of the four weights, so
 * along an axis that power is 3/8 + cos(k) / 2 + cos(2 k) / 8 + 2 t (cos(3 k) - cos(k)). */
#include "particles/self_mobility.h"

#include "lb/response.h"

enum { COARSEST = 6, LEVELS = 3, FINEST = COARSEST << (LEVELS - 1) };

/* Adds a share of the midpoint rule over one octant, with this many waves along an axis. */
static void integrate(ekl_self_mobility *table, int count, double share) {
    double wave[FINEST], power[FINEST][2];
    for (int i = 0; i < count; i++) {
        const double k = wave[i] = EKL_PI * (i + 0.5) / count;
        power[i][0] = 3.0 / 8 + cos(k) / 2 + cos(2 * k) / 8;
        power[i][1] = 2 * (cos(3 * k) - cos(k));
    }
    for (int i = 0; i < count * count * count; i++) {
        const int x = i % count, y = i / count % count, z = i / count / count;
        const double response =
            share / (count * count * count) *
            ekl_wave_mobility(table->magic, ekl_vec(wave[x], wave[y], wave[z])).x;
        for (int term = 0; term < 8; term++)
            table->terms[term / 4][term / 2 % 2][term % 2] +=
                response * power[x][term / 4] * power[y][term / 2 % 2] * power[z][term % 2];
    }
}

/* The pole at k = 0 leaves errors in the first and third powers of the rule's spacing, which
 * Richardson's extrapolation removes. */
ekl_self_mobility ekl_self_mobility_of(double magic) {
    static const double shares[LEVELS] = {1.0 / 7, -10.0 / 7, 16.0 / 7};
    ekl_self_mobility table = {.magic = magic};
    for (int level = 0; level < LEVELS; level++)
        integrate(&table, COARSEST << level, shares[level]);
    return table;
}
