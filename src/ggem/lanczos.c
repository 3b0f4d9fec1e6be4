/* In the Krylov basis V of the operator and the vector z, the operator is a tridiagonal T, and the
 * root times z is |z| V sqrt(T) e1. */
#include "ggem/lanczos.h"

#include "grid/sweep.h"

#include <float.h>
#include <string.h>

enum { MOST = EKL_LANCZOS_MOST_STEPS, CHUNKS = 64 };

typedef struct {
    int size;
    double diagonal[MOST], beside[MOST]; /* beside[i] joins i and i + 1 */
} tridiagonal;

/* One implicit QR step with Wilkinson's shift on the rows from `low` to `high`. Row i of `vectors`
 * becomes eigenvector i. */
static void chase_bulge(tridiagonal *t, int low, int high, double *vectors) {
    double *d = t->diagonal, *e = t->beside;
    const double half = (d[high - 1] - d[high]) / 2, last = e[high - 1];
    const double shift = d[high] - last * last / (half + copysign(hypot(half, last), half));
    double x = d[low] - shift, bulge = e[low];
    for (int i = low; i < high; i++) {
        const double length = hypot(x, bulge), c = length > 0 ? x / length : 1;
        const double s = length > 0 ? bulge / length : 0;
        const double upper = d[i], lower = d[i + 1], between = e[i];
        if (i > low)
            e[i - 1] = length;
        d[i] = c * c * upper + 2 * c * s * between + s * s * lower;
        d[i + 1] = upper + lower - d[i];
        x = e[i] = c * s * (lower - upper) + (c * c - s * s) * between;
        if (i + 1 < high) {
            bulge = s * e[i + 1];
            e[i + 1] *= c;
        }
        double *first = vectors + (size_t)i * t->size, *second = first + t->size;
        for (int j = 0; j < t->size; j++) {
            const double turned = c * first[j] + s * second[j];
            second[j] = c * second[j] - s * first[j];
            first[j] = turned;
        }
    }
}

static bool is_joined(const tridiagonal *t, int i) {
    return fabs(t->beside[i]) > DBL_EPSILON * (fabs(t->diagonal[i]) + fabs(t->diagonal[i + 1]));
}

/* sqrt(T) e1 */
static void first_column_of_root(tridiagonal t, double *vectors, double *column) {
    const int size = t.size;
    for (int i = 0; i < size * size; i++)
        vectors[i] = i % (size + 1) == 0;
    for (int high = size - 1, left = 30 * size; high > 0 && left > 0; left--) {
        int low = high;
        while (low > 0 && is_joined(&t, low - 1))
            low--;
        if (low == high)
            high--;
        else
            chase_bulge(&t, low, high, vectors);
    }
    memset(column, 0, (size_t)size * sizeof *column);
    for (int i = 0; i < size; i++) {
        const double *vector = vectors + (size_t)i * size;
        const double weight = sqrt(fmax(t.diagonal[i], 0)) * vector[0];
        for (int j = 0; j < size; j++)
            column[j] += weight * vector[j];
    }
}

typedef struct {
    const ekl_grid *grid;
    size_t length;
} space;

/* to = scale * to + factor * from; returns the new to . with, over all ranks. */
static double blend_and_dot(space in, double scale, double *to, double factor, const double *from,
                            const double *with) {
    double parts[CHUNKS], sum = 0;
    EKL_OMP(parallel for schedule(static) num_threads(ekl_threads_for(in.grid, (int64_t)in.length)))
    for (size_t chunk = 0; chunk < CHUNKS; chunk++) {
        double part = 0;
        for (size_t i = in.length * chunk / CHUNKS; i < in.length * (chunk + 1) / CHUNKS; i++) {
            to[i] = scale * to[i] + factor * from[i];
            part += to[i] * with[i];
        }
        parts[chunk] = part;
    }
    for (int chunk = 0; chunk < CHUNKS; chunk++)
        sum += parts[chunk];
    return ekl_comm_sum(in.grid->comm, sum);
}

/* The basis is not normalised, which saves a pass over each vector. */
static void combine(space in, double *const *basis, const double *weights, int count, double *to) {
    EKL_OMP(parallel for schedule(static) num_threads(ekl_threads_for(in.grid, (int64_t)in.length)))
    for (size_t i = 0; i < in.length; i++) {
        double sum = 0;
        for (int j = 0; j < count; j++)
            sum += weights[j] * basis[j][i];
        to[i] = sum;
    }
}

/* Adds a row to T, and the next vector to the basis, whose norms are `norms`. */
static void extend(space in, const ekl_linear_operator *operator, double * const * basis,
                   double *norms, tridiagonal *t) {
    const int j = t->size++;
    double *next = basis[j + 1];
    operator->apply(operator->context, basis[j], next);
    const double back = j ? t->beside[j - 1] / norms[j - 1] : 0;
    t->diagonal[j] =
        blend_and_dot(in, 1 / norms[j], next, -back, basis[j ? j - 1 : 0], basis[j]) / norms[j];
    t->beside[j] = norms[j + 1] =
        sqrt(blend_and_dot(in, 1, next, -t->diagonal[j] / norms[j], basis[j], next));
}

/* Brings the root's coefficients up to date, and returns by how much they have changed. */
static double refine(const tridiagonal *t, double *rotations, double *coefficients) {
    double better[MOST], change = 0;
    first_column_of_root(*t, rotations, better);
    for (int i = 0; i < t->size; i++) {
        change = hypot(change, better[i] - coefficients[i]);
        coefficients[i] = better[i];
    }
    return change;
}

ekl_status ekl_lanczos_root(ekl_lanczos *lanczos, const ekl_grid *grid,
                            const ekl_linear_operator *operator, double error, double *vector) {
    const space in = {grid, operator->length };
    double **basis = lanczos->basis, norms[MOST + 1], coefficients[MOST] = {0};
    EKL_RESERVE(basis[0], operator->room, "the Brownian displacements");
    memcpy(basis[0], vector, in.length * sizeof *vector);
    norms[0] = sqrt(blend_and_dot(in, 1, basis[0], 0, vector, vector));
    tridiagonal t = {0};
    double last_change = 0;
    for (bool is_done = !(norms[0] > 0); !is_done;) {
        if (t.size == MOST)
            return EKL_FAIL(EKL_ERROR_CONVERGENCE,
                            "the Brownian displacements have not converged in %d iterations; "
                            "separate beads that nearly coincide, or loosen the tolerance",
                            MOST);
        EKL_RESERVE(basis[t.size + 1], operator->room, "the Brownian displacements");
        EKL_RESERVE(lanczos->rotations, (t.size + 1) * (t.size + 1), "the Brownian displacements");
        extend(in, operator, basis, norms, &t);
        const double change = refine(&t, lanczos->rotations, coefficients);
        const double next_change = t.size > 2 ? change * fmin(1, 2 * change / last_change) : change;
        is_done = (t.size > 1 && next_change <= error) || !(t.beside[t.size - 1] > error * error);
        last_change = change;
    }
    for (int j = 0; j < t.size; j++)
        coefficients[j] *= norms[0] / norms[j];
    combine(in, basis, coefficients, t.size, vector);
    lanczos->steps = t.size;
    return EKL_OK;
}

double ekl_lanczos_each_array(const ekl_lanczos *lanczos, ekl_visitor *visit) {
    double sum = visit(lanczos->rotations);
    for (int i = 0; i <= MOST; i++)
        sum += visit(lanczos->basis[i]);
    return sum;
}
