#include "langevin/dlvo.h"

#include "core/polynomial.h"

#include <string.h>

/* The cutoff over the table's start; and over the Debye length, beyond which a piece is too long.
 */
static const double LEAST_SPAN = 1.5, STEEPEST = 40;

static int64_t piece_of(double square) {
    int64_t bits;
    memcpy(&bits, &square, sizeof bits);
    return bits >> EKL_PIECE_BITS;
}

static double start_of(int64_t piece) {
    const int64_t bits = piece << EKL_PIECE_BITS;
    double square;
    memcpy(&square, &bits, sizeof square);
    return square;
}

/* Through Chebyshev's points. */
static void fit_piece(const ekl_dlvo *laws, ekl_traits sphere, int64_t piece, double powers[4]) {
    const double start = start_of(piece), width = start_of(piece + 1) - start;
    double at[4];
    for (int i = 0; i < 4; i++) {
        at[i] = width * (1 - cos(EKL_PI * (i + 0.5) / 4)) / 2;
        const double distance = sqrt(start + at[i]);
        powers[i] =
            ekl_dlvo_pair(laws, sphere, sphere, distance - 2 * sphere.radius).force / distance;
    }
    ekl_fit_polynomial(4, at, powers);
}

ekl_status ekl_force_table_fill(ekl_force_table *table, const ekl_dlvo *laws,
                                const ekl_traits *sphere) {
    ekl_free(table->pieces);
    table->pieces = NULL;
    if (!sphere)
        return EKL_OK;
    const double nearest = 2 * laws->pair_range * sphere->radius, cutoff = 2 * sphere->reach;
    if (cutoff < LEAST_SPAN * nearest || laws->kappa * cutoff > STEEPEST)
        return EKL_OK;
    table->first_piece = piece_of(nearest * nearest) + 1;
    table->nearest = start_of(table->first_piece);
    table->farthest = cutoff * cutoff;
    const int64_t count = piece_of(table->farthest) - table->first_piece + 1;
    EKL_ALLOCATE(table->pieces, count, "a table of the force");
    ekl_traits uncut = *sphere;
    uncut.reach *= 2;
    for (int64_t i = 0; i < count; i++)
        fit_piece(laws, uncut, table->first_piece + i, table->pieces[i]);
    return EKL_OK;
}
