/* The series of the resistance diverge at contact, as lubrication theory says. So its singular
 * terms are summed in closed form, and what is left of the series converges at every distance. */
#include "theory/pair_mobility.h"

#include "core/memory.h"
#include "theory/electrolyte.h"
#include "theory/numerics.h"
#include "theory/pair_series.h"

#include <stdbool.h>

static const double LARGEST_RATIO = 20;

/* Stands for a singular term at contact. Its inverse and its round-off are then both 1e-8. */
static const double LOCKED = 1e8;

/* The factors of 1 / (1 - x), of L = -log(1 - x), and of (1 - x) L. */
typedef struct {
    double pole, log, gap_log;
} singularity;

/* In units of a1 + a2. */
typedef struct {
    double shares[2];
    int order;
    ekl_pair_term *regular;
} sphere_pair;

/* Lubrication theory for the load on the sphere of radius a, beside one of radius b = 1 - a. */
static singularity lubrication(ekl_pair_coupling coupling, bool own_motion, double a) {
    const double b = 1 - a, ab = a * b;
    switch (coupling) {
    case EKL_PAIR_ALONG:
        return (singularity){ab * ab, ab * (1 + 5 * ab) / 5, (1 + 14 * ab - 63 * ab * ab) / 21};
    case EKL_PAIR_ACROSS:
        return (singularity){0, 4 * ab * (2 - 3 * ab) / 15,
                             4 * (16 - 109 * ab + 180 * ab * ab) / 375};
    case EKL_PAIR_TWIST:
        return (singularity){0, -2 * ab * (4 * a + b) / 15,
                             -2 * (32 * a * a * a - 33 * a * ab + 83 * ab * b + 43 * b * b * b) /
                                 375};
    default:
        return own_motion
                   ? (singularity){0, 8 * ab / 15, 8 * (8 * a * a + 6 * ab + 33 * b * b) / 375}
                   : (singularity){0, 2 * ab / 15, 2 * (43 - 110 * ab) / 375};
    }
}

static bool is_own_motion(ekl_pair_coupling coupling, int power) {
    return (power % 2 == 0) != (coupling == EKL_PAIR_TWIST);
}

static double singular_value(singularity terms, double x) {
    const double gap = 1 - x, logarithm = gap > 0 ? -log1p(-x) : LOCKED;
    return terms.pole / fmax(gap, 1 / LOCKED) + (terms.log + terms.gap_log * gap) * logarithm;
}

static double singular_coefficient(singularity terms, int power) {
    if (power < 2)
        return terms.pole + power * (terms.log + terms.gap_log);
    return terms.pole + (terms.log - terms.gap_log / (power - 1)) / power;
}

static void remove_singularities(const sphere_pair *pair) {
    for (int power = 0; power <= pair->order; power++)
        for (int sphere = 0; sphere < 2; sphere++)
            for (ekl_pair_coupling coupling = 0; coupling < EKL_PAIR_COUPLINGS; coupling++) {
                const singularity terms =
                    lubrication(coupling, is_own_motion(coupling, power), pair->shares[sphere]);
                pair->regular[power].on[sphere][coupling] -= 2 * singular_coefficient(terms, power);
            }
}

/* Free `regular` after a success. */
static ekl_status make_pair(double first_radius, double second_radius, sphere_pair *pair) {
    EKL_TRY(ekl_check_value("the first radius", first_radius, "m", EKL_POSITIVE));
    EKL_TRY(ekl_check_value("the second radius", second_radius, "m", EKL_POSITIVE));
    const double ratio = fmax(first_radius / second_radius, second_radius / first_radius);
    if (ratio > LARGEST_RATIO * (1 + 1e-12))
        return EKL_FAIL(EKL_ERROR_UNSUPPORTED,
                        "one sphere is %g times as large as the other; the mobility of a pair is "
                        "known for ratios up to %g",
                        ratio, LARGEST_RATIO);
    pair->shares[0] = 1 / (1 + second_radius / first_radius);
    pair->shares[1] = 1 - pair->shares[0];
    pair->order = 2 * (int)(145 + 15 * ratio); /* the small sphere sets the scale to be resolved */
    EKL_ALLOCATE(pair->regular, pair->order + 1, "the two-sphere series");
    const ekl_status status = ekl_pair_series(pair->shares, pair->order, pair->regular);
    if (status == EKL_OK)
        remove_singularities(pair);
    else
        ekl_free(pair->regular);
    return status;
}

/* The load on `sphere` from a unit motion of `mover`. */
static double resistance(const sphere_pair *pair, ekl_pair_coupling coupling, int sphere, int mover,
                         double x) {
    const int parity = is_own_motion(coupling, 0) != (sphere == mover);
    double sum = 0;
    for (int power = pair->order - parity; power >= 0; power -= 2)
        sum = sum * x * x + pair->regular[power].on[sphere][coupling];
    const singularity terms = lubrication(coupling, sphere == mover, pair->shares[sphere]);
    return parity ? sum * x + singular_value(terms, x) - singular_value(terms, -x)
                  : sum + singular_value(terms, x) + singular_value(terms, -x);
}

/* Solves for the speeds under a unit force on each sphere. The unknowns are the two speeds and,
 * across the line of centres, the two spins. */
static void invert(const sphere_pair *pair, bool across, double x, double blocks[EKL_PAIR_BLOCKS]) {
    const int rows = across ? 4 : 2, columns = rows + 2;
    double system[4 * 6] = {0};
    for (int i = 0; i < 2; i++) {
        system[i * columns + rows + i] = 1;
        for (int j = 0; j < 2; j++) {
            system[i * columns + j] =
                resistance(pair, across ? EKL_PAIR_ACROSS : EKL_PAIR_ALONG, i, j, x);
            if (!across)
                continue;
            system[(2 + i) * columns + j] = system[j * columns + 2 + i] =
                resistance(pair, EKL_PAIR_TWIST, i, j, x);
            system[(2 + i) * columns + 2 + j] = resistance(pair, EKL_PAIR_SPIN, i, j, x);
        }
    }
    ekl_dense_reduce(system, rows, columns);
    blocks[EKL_PAIR_FIRST] = system[rows];
    blocks[EKL_PAIR_CROSS] = -system[rows + 1]; /* the two frames point opposite ways */
    blocks[EKL_PAIR_SECOND] = system[columns + rows + 1];
}

static ekl_pair_mobility exact_mobility(const sphere_pair *pair, double x) {
    ekl_pair_mobility mobility;
    invert(pair, false, x, mobility.along);
    invert(pair, true, x, mobility.across);
    return mobility;
}

static ekl_pair_mobility rpy_mobility(const sphere_pair *pair, double x) {
    const double a = pair->shares[0], b = pair->shares[1], faxen = (a * a + b * b) * x * x * x;
    return (ekl_pair_mobility){.along = {1 / a, 1.5 * x - faxen / 2, 1 / b},
                               .across = {1 / a, 0.75 * x + faxen / 4, 1 / b}};
}

static ekl_status check_distances(const double *distances, size_t count, double contact) {
    EKL_TRY(ekl_check_values("distance", distances, count, "m", EKL_POSITIVE));
    for (size_t i = 0; i < count; i++)
        if (distances[i] < contact * (1 - 1e-15))
            return EKL_FAIL(EKL_ERROR_ARGUMENT,
                            "at a distance of %g m the spheres overlap; give at least the sum of "
                            "their radii, %g m",
                            distances[i], contact);
    return EKL_OK;
}

ekl_status ekl_theory_pair_mobility(double first_radius, double second_radius, double viscosity,
                                    const double *distances, size_t count, double *along,
                                    double *across) {
    EKL_REQUIRE(distances);
    EKL_REQUIRE(along);
    EKL_REQUIRE(across);
    EKL_TRY(ekl_theory_check_viscosity(viscosity));
    const double contact = first_radius + second_radius;
    EKL_TRY(check_distances(distances, count, contact));
    sphere_pair pair;
    EKL_TRY(make_pair(first_radius, second_radius, &pair));
    double unit = 0;
    const ekl_status status = ekl_deliver("mobility", 1 / (6 * M_PI * viscosity * contact), &unit);
    for (size_t i = 0; status == EKL_OK && i < count; i++) {
        const ekl_pair_mobility found = exact_mobility(&pair, fmin(contact / distances[i], 1));
        for (int block = 0; block < EKL_PAIR_BLOCKS; block++) {
            along[EKL_PAIR_BLOCKS * i + block] = unit * found.along[block];
            across[EKL_PAIR_BLOCKS * i + block] = unit * found.across[block];
        }
    }
    ekl_free(pair.regular);
    return status;
}

ekl_status ekl_pair_correction_make(double first_radius, double second_radius,
                                    ekl_pair_correction *correction) {
    sphere_pair pair;
    EKL_TRY(make_pair(first_radius, second_radius, &pair));
    correction->contact = first_radius + second_radius;
    for (int node = 0; node < EKL_PAIR_INTERVALS; node++) {
        const double x = 1 - pow((double)node / EKL_PAIR_INTERVALS, 4);
        const double scale = 1 / (correction->contact * pow(x, 4));
        const ekl_pair_mobility exact = exact_mobility(&pair, x), rpy = rpy_mobility(&pair, x);
        for (int block = 0; block < EKL_PAIR_BLOCKS; block++) {
            correction->nodes[node].along[block] = scale * (exact.along[block] - rpy.along[block]);
            correction->nodes[node].across[block] =
                scale * (exact.across[block] - rpy.across[block]);
        }
    }
    /* Far away, all that is left is the reflection from the other sphere's stresslet. */
    const double stresslet = -3.75 / correction->contact;
    correction->nodes[EKL_PAIR_INTERVALS] = (ekl_pair_mobility){
        .along = {stresslet * pow(pair.shares[1], 3), 0, stresslet * pow(pair.shares[0], 3)}};
    ekl_free(pair.regular);
    return EKL_OK;
}

/* By the midpoint rule in x, where r^2 dr = contact^3 dx / x^4. */
double ekl_pair_correction_beyond(const ekl_pair_correction *correction, int block, double cutoff) {
    enum { POINTS = 2048 };
    const double contact = correction->contact, step = contact / cutoff / POINTS;
    double sum = 0;
    for (int point = 0; point < POINTS; point++) {
        const double stretch = 1 / ((point + 0.5) * step), square = stretch * stretch;
        const ekl_pair_mobility at = ekl_pair_correction_at(correction, contact * stretch);
        sum += (at.along[block] + 2 * at.across[block]) * square * square;
    }
    return 4 * M_PI / 3 * contact * contact * contact * sum * step;
}
