/* The exact mobility of two rigid, torque-free spheres in unbounded fluid, and what it adds to the
 * Rotne-Prager-Yamakawa (RPY) tensor. Any unit of length will do. */
#ifndef EKL_THEORY_PAIR_MOBILITY_H
#define EKL_THEORY_PAIR_MOBILITY_H

#include "core/status.h"

#include <math.h>

/* The speed of the first sphere from a force on itself, of either from one on the other, and of the
 * second from one on itself. */
enum { EKL_PAIR_FIRST, EKL_PAIR_CROSS, EKL_PAIR_SECOND, EKL_PAIR_BLOCKS };

/* Mobilities times 6 pi eta, so in 1 / length. With e the unit vector between the centres, a block
 * is the tensor along e e + across (1 - e e). */
typedef struct {
    double along[EKL_PAIR_BLOCKS], across[EKL_PAIR_BLOCKS];
} ekl_pair_mobility;

enum { EKL_PAIR_INTERVALS = 512 };

/* Exact minus RPY for one pair of radii; 25 kB. With x = contact / distance, the nodes are even in
 * (1 - x)^(1/4), which resolves the lubrication layer, and hold the correction over x^4. */
typedef struct {
    double contact;
    ekl_pair_mobility nodes[EKL_PAIR_INTERVALS + 1];
} ekl_pair_correction;

/* Takes from 50 ms for equal radii to a second for the largest ratio, beyond which it
 * gives EKL_ERROR_UNSUPPORTED. It scales: radii c times as large have 1 / c of the correction at c
 * times the distance. */
ekl_status ekl_pair_correction_make(double first_radius, double second_radius,
                                    ekl_pair_correction *correction);

/* Spheres that overlap get the correction of contact. */
static inline ekl_pair_mobility ekl_pair_correction_at(const ekl_pair_correction *correction,
                                                       double distance) {
    const double x = distance > correction->contact ? correction->contact / distance : 1;
    const double place = EKL_PAIR_INTERVALS * sqrt(sqrt(1 - x));
    const int node = place < EKL_PAIR_INTERVALS ? (int)place : EKL_PAIR_INTERVALS - 1;
    const double decay = x * x * x * x, high = decay * (place - node), low = decay - high;
    const ekl_pair_mobility *a = &correction->nodes[node], *b = a + 1;
    ekl_pair_mobility found;
    for (int block = 0; block < EKL_PAIR_BLOCKS; block++) {
        found.along[block] = low * a->along[block] + high * b->along[block];
        found.across[block] = low * a->across[block] + high * b->across[block];
    }
    return found;
}

/* The integral of one block over all space beyond `cutoff`, at least contact: a multiple of the
 * unit tensor, in length^2. Times the partners' number density, it stands for the pairs that a sum
 * leaves out. They matter: for equal spheres they add about 3.75 R / cutoff to Batchelor's K. */
double ekl_pair_correction_beyond(const ekl_pair_correction *correction, int block, double cutoff);

#endif
