/* In the sphere's frame, and for a unit field along theta = 0, the flow is
 * (U cos theta, -V sin theta), its vorticity -W sin theta and its modified pressure P cos theta;
 * each ion's electrochemical potential changes by m cos theta, with g = m'. Then
 *
 *     U' = 2 (V - U) / r       W' = (P - W) / r
 *     V' = W + (U - V) / r     P' = 2 W / r + sum m n'
 *     m' = g                   g' = 2 m / r^2 - 2 g / r + z y' (g - drag U)
 *
 * U, V and g vanish at the surface, and further out they are linear in W, P and m. That relation
 * is carried outward one interval at a time by the midpoint rule (a Riccati sweep), which is stable
 * where shooting is not. The mobility needs only the far end, so nothing is stored on the way. */
#include "theory/response.h"

#include "core/memory.h"
#include "theory/numerics.h"

#include <string.h>

/* The unknowns at a node: first the driving half (W, P, m...), then the driven one (U, V, g...). */
enum { W, P, FIRST_ION };
enum { U, V };

typedef struct {
    const ekl_layer_grid *layer;
    int half;
    double *relation; /* driven = relation driving, at the current node */
    double *slopes;   /* the matrix A of u' = A u */
    double *matrix;   /* room for the equations of one interval */
} sweep;

/* A in the middle of interval j. */
static void write_slopes(sweep *work, int j) {
    const ekl_layer_grid *layer = work->layer;
    const double over_r = 1 / (1 / layer->curvature + (layer->x[j] + layer->x[j + 1]) / 2);
    const double y = (layer->y[j] + layer->y[j + 1]) / 2;
    const double slope = (layer->y[j + 1] - layer->y[j]) / (layer->x[j + 1] - layer->x[j]);
    const int u = work->half + U, v = work->half + V;
    double(*a)[2 * work->half] = (void *)work->slopes;
    a[u][v] = 2 * over_r, a[u][u] = -2 * over_r;
    a[v][W] = 1, a[v][u] = over_r, a[v][v] = -over_r;
    a[W][P] = over_r, a[W][W] = -over_r;
    a[P][W] = 2 * over_r;
    for (int i = 0; i < layer->ion_count; i++) {
        const ekl_layer_ion *ion = &layer->ions[i];
        const int m = FIRST_ION + i, g = work->half + m;
        const double force = ion->valence * slope;
        a[P][m] = -force * ion->density * exp(-ion->valence * y);
        a[m][g] = 1;
        a[g][m] = 2 * over_r * over_r, a[g][g] = force - 2 * over_r, a[g][u] = -force * ion->drag;
    }
}

/* (1 + hA/2) u_j - (1 - hA/2) u_{j+1} = 0, with the driven half of u_j substituted. The columns
 * are the driving half of u_j, then the driven and the driving halves of u_{j+1}. */
static void write_interval(sweep *work, int j) {
    const int half = work->half, size = 2 * half;
    const double half_step = (work->layer->x[j + 1] - work->layer->x[j]) / 2;
    double(*rows)[3 * half] = (void *)work->matrix, (*a)[size] = (void *)work->slopes;
    double(*relation)[half] = (void *)work->relation;
    for (int i = 0; i < size; i++) {
        for (int k = 0; k < half; k++) {
            rows[i][k] = half_step * a[i][k] + (i == k);
            rows[i][half + k] = half_step * a[i][half + k] - (i == half + k);
            rows[i][size + k] = half_step * a[i][k] - (i == k);
        }
        for (int driven = 0; driven < half; driven++) {
            const double weight = half_step * a[i][half + driven] + (i == half + driven);
            for (int k = 0; weight != 0 && k < half; k++)
                rows[i][k] += weight * relation[driven][k];
        }
    }
}

static void cross_interval(sweep *work, int j) {
    const int half = work->half, size = 2 * half;
    double(*rows)[3 * half] = (void *)work->matrix, (*relation)[half] = (void *)work->relation;
    write_slopes(work, j);
    write_interval(work, j);
    ekl_dense_reduce(work->matrix, size, 3 * half);
    for (int i = 0; i < half; i++)
        for (int k = 0; k < half; k++)
            relation[i][k] = -rows[half + i][size + k];
}

/* At the far end the flow has no vorticity and carries no net force, which fixes W and P. In a cell
 * the ions see the applied potential there, m = -z r; in the bulk, that plus a dipole. */
static void solve_at_far_end(sweep *work, double r) {
    const ekl_layer_grid *layer = work->layer;
    const int half = work->half;
    double(*rows)[half + 1] = (void *)work->matrix, (*relation)[half] = (void *)work->relation;
    memset(rows, 0, sizeof *rows * half);
    rows[W][W] = rows[P][P] = 1;
    rows[P][half] = -r * ekl_layer_charge_density(layer, layer->y[layer->last]);
    for (int m = FIRST_ION; m < half; m++) {
        for (int k = 0; k < half; k++) /* (r g + 2 m) / 3 is blind to a dipole */
            rows[m][k] = layer->problem->closed ? k == m : (r * relation[m][k] + 2 * (k == m)) / 3;
        rows[m][half] = -layer->ions[m - FIRST_ION].valence * r;
    }
    ekl_dense_reduce(work->matrix, half, half + 1);
}

/* U or V, once the far end is solved. */
static double far_velocity(const sweep *work, int component) {
    const int half = work->half;
    double(*rows)[half + 1] = (void *)work->matrix, (*relation)[half] = (void *)work->relation;
    double sum = 0;
    for (int k = 0; k < half; k++)
        sum += relation[component][k] * rows[k][half];
    return sum;
}

/* In units of epsilon kT / (e eta). */
static ekl_status find_mobility(const ekl_layer_grid *layer, double *mobility) {
    const int half = FIRST_ION + layer->ion_count;
    const size_t square = (size_t)half * half;
    double *memory = NULL;
    EKL_ALLOCATE(memory, 11 * square, "a double layer's response");
    sweep work = {.layer = layer,
                  .half = half,
                  .relation = memory,
                  .slopes = memory + square,
                  .matrix = memory + 5 * square};
    const double radius = 1 / layer->curvature, r = radius + layer->x[layer->last];
    for (int j = 0; j < layer->last; j++)
        cross_interval(&work, j);
    solve_at_far_end(&work, r);
    /* U is the mean velocity of all within r; (U + 2V) / 3 leaves out a potential flow's dipole. */
    const double u = far_velocity(&work, U), v = far_velocity(&work, V);
    *mobility = layer->problem->closed ? -u / (1 - pow(radius / r, 3)) : -(u + 2 * v) / 3;
    ekl_free(memory);
    return EKL_OK;
}

ekl_status ekl_layer_pair_mobility(const ekl_layer_pair *pair, double *mobility) {
    const ekl_electrolyte *electrolyte = pair->fine.problem->electrolyte;
    double coarse = 0, fine = 0;
    EKL_TRY(find_mobility(&pair->coarse, &coarse));
    EKL_TRY(find_mobility(&pair->fine, &fine));
    const double scale = fabs(fine) + fmin(1, fabs(pair->fine.y[0]));
    if (!(fabs(fine - coarse) <= 0.01 * scale))
        return EKL_FAIL(EKL_ERROR_CONVERGENCE,
                        "the mobility at a zeta potential of %g V is lost in rounding; check that "
                        "the inputs are in SI units",
                        ekl_layer_pair_potential(pair, 0));
    const double unit =
        electrolyte->permittivity * electrolyte->thermal_voltage / electrolyte->viscosity;
    return ekl_deliver("mobility", unit * ekl_layer_extrapolate(coarse, fine), mobility);
}
