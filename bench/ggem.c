/* ggem's mobility product and Brownian step, for beads at 10 % by volume and a tolerance of 1e-3.
 */
#include "support/compare.h"

#include "core/random.h"
#include "core/timer.h"
#include "ggem/form.h"
#include "ggem/mesh.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const double RADIUS = 1e-8, FRACTION = 0.1, TOLERANCE = 1e-3;

typedef struct {
    size_t count;
    double side;
    ekl_vec3 *positions, *forces, *velocities;
    ekl_particles *beads;
    ekl_solver *solver;
} suspension;

static void *allocate(size_t count, size_t size) {
    void *memory = ekl_allocate(count, size, "the benchmark");
    if (!memory)
        fail();
    return memory;
}

/* A cell of the filing holds at most one bead: one more than its number. */
static uint32_t *slot_of(uint32_t *slots, int64_t n, ekl_vec3 fractions, int neighbour) {
    const int steps[] = {neighbour / 25 - 2, neighbour / 5 % 5 - 2, neighbour % 5 - 2};
    int64_t index = 0;
    EKL_EACH_AXIS (axis)
        index = index * n + ((int64_t)(fractions.at[axis] * (double)n) + steps[axis] + n) % n;
    return &slots[index];
}

static bool is_free(const suspension *s, uint32_t *slots, int64_t n, ekl_vec3 fractions) {
    for (int neighbour = 0; neighbour < 125; neighbour++) {
        const uint32_t other = *slot_of(slots, n, fractions, neighbour);
        if (!other)
            continue;
        ekl_vec3 offset = ekl_sub(ekl_scale(s->side, fractions), s->positions[other - 1]);
        EKL_EACH_AXIS (axis)
            offset.at[axis] = remainder(offset.at[axis], s->side);
        if (ekl_norm(offset) < 2 * RADIUS)
            return false;
    }
    return true;
}

/* By random sequential addition, so in no spatial order. */
static suspension scatter(size_t count) {
    suspension s = {count, RADIUS * cbrt((double)count * 4 * EKL_PI / 3 / FRACTION),
                    allocate(count, sizeof(ekl_vec3)), allocate(count, sizeof(ekl_vec3)),
                    .velocities = allocate(count, sizeof(ekl_vec3))};
    const int64_t n = (int64_t)(s.side / (1.1 * RADIUS));
    uint32_t *slots = allocate((size_t)(n * n * n), sizeof *slots);
    for (int64_t attempt = 0, placed = 0; placed < (int64_t)count; attempt++) {
        const ekl_vec3 at = ekl_vec_from(ekl_random_uniform((ekl_random_key){.step = attempt}).at);
        if (!is_free(&s, slots, n, at))
            continue;
        s.positions[placed] = ekl_scale(s.side, at);
        s.forces[placed] = ekl_vec_from(ekl_random_normal((ekl_random_key){.id = placed + 1}).at);
        *slot_of(slots, n, at, 62) = (uint32_t)++placed;
    }
    ekl_free(slots);
    return s;
}

static void start(suspension *s, ekl_kernel kernel, int64_t cells) {
    ekl_lattice *lattice;
    check(ekl_lattice_create(cells, cells, cells, s->side / (double)cells, &lattice));
    check(ekl_solver_create(lattice, EKL_METHOD_GGEM, &s->solver));
    check(ekl_solver_set_kernel(s->solver, kernel));
    check(ekl_solver_set_tolerance(s->solver, TOLERANCE));
    check(ekl_particles_create(lattice, s->count, s->positions->at, RADIUS, &s->beads));
    ekl_lattice_destroy(lattice);
}

static void finish(suspension *s) {
    ekl_solver_destroy(s->solver);
    ekl_free(s->positions), ekl_free(s->forces), ekl_free(s->velocities);
}

/* The first run warms the caches, and catches up with any change. */
static double time_of(void (*work)(void *), void *context) {
    work(context);
    const double start = ekl_now();
    int runs = 0;
    for (; ekl_now() < start + 0.05; runs++)
        work(context);
    return (ekl_now() - start) / runs;
}

static void multiply(void *context) {
    const suspension *s = context;
    check(ekl_solver_apply_mobility(s->solver, s->forces->at, s->velocities->at, 3 * s->count));
}

static void transform(void *mesh) {
    ekl_mesh_forward(mesh, 3);
    ekl_mesh_backward(mesh, 3);
}

static double time_product(void *context) {
    return time_of(multiply, context);
}

static double time_transforms(void *side) {
    const int64_t cells = *(const int64_t *)side;
    const ekl_grid grid = ekl_grid_make((int64_t[]){cells, cells, cells});
    ekl_mesh mesh = {0};
    check(ekl_mesh_prepare(&mesh, &grid));
    const double seconds = time_of(transform, &mesh);
    ekl_mesh_free(&mesh);
    return seconds;
}

/* Enough steps to take in a rebuild of the neighbour list. */
static double time_step(void *context) {
    const int steps = 10;
    const double start = ekl_now();
    check(ekl_solver_step(((suspension *)context)->solver, steps));
    return (ekl_now() - start) / steps;
}

/* Every pair in unbounded fluid, with no stored matrix. Rows cost the same, so some stand for all.
 */
static double time_dense(void *context) {
    const suspension *s = context;
    const size_t rows = 256;
    const double start = ekl_now();
    EKL_OMP(parallel for)
    for (size_t i = 0; i < rows; i++) {
        ekl_vec3 sum = {0};
        for (size_t j = 0; j < s->count; j++) {
            const ekl_vec3 offset = ekl_sub(s->positions[j], s->positions[i]);
            const ekl_radial block = ekl_rpy(RADIUS, RADIUS, ekl_norm(offset));
            ekl_accumulate(&sum, 1, ekl_radial_apply(block, offset, s->forces[j]));
        }
        s->velocities[i] = sum;
    }
    return (ekl_now() - start) * (double)s->count / (double)rows;
}

typedef struct {
    int64_t cells;
    suspension beads;
    double product, transforms; /* the least times */
} candidate;

static void report(const candidate *mesh) {
    double cutoff, support;
    check(ekl_solver_get_split(mesh->beads.solver, EKL_SPLIT_CUTOFF, &cutoff));
    check(ekl_solver_get_split(mesh->beads.solver, EKL_SPLIT_SUPPORT, &support));
    printf("  %3d^3 cells: cutoff %5.2f radii, support %g, product %5.1f ms, %5.2f times its "
           "transforms\n",
           (int)mesh->cells, cutoff / RADIUS, support, 1e3 * mesh->product,
           mesh->product / mesh->transforms);
}

/* The meshes take turns, since they differ by less than a machine's speed drifts. */
static int64_t fastest_mesh(const suspension *s, ekl_kernel kernel) {
    enum { MESHES = 5, ROUNDS = 5 };
    static const int64_t sides[MESHES] = {72, 80, 90, 96, 112};
    candidate meshes[MESHES], *best = meshes;
    for (int i = 0; i < MESHES; i++) {
        meshes[i] = (candidate){sides[i], *s, INFINITY, INFINITY};
        start(&meshes[i].beads, kernel, sides[i]);
    }
    for (int turn = 0; turn < ROUNDS * MESHES; turn++) {
        candidate *mesh = &meshes[turn % MESHES];
        mesh->product = fmin(mesh->product, time_product(&mesh->beads));
        mesh->transforms = fmin(mesh->transforms, time_transforms(&mesh->cells));
    }
    for (candidate *mesh = meshes; mesh < meshes + MESHES; mesh++) {
        report(mesh);
        ekl_solver_destroy(mesh->beads.solver);
        best = mesh->product < best->product ? mesh : best;
    }
    return best->cells;
}

static void compare_product(ekl_kernel kernel, int64_t cells) {
    suspension s = scatter(100000);
    cells = cells ? cells : fastest_mesh(&s, kernel);
    start(&s, kernel, cells);
    const contender product = {"product", time_product, &s};
    printf("On %d^3 cells, a product costs %.2f times its transforms.\n", (int)cells,
           compare(product, (contender){"its six transforms", time_transforms, &cells}, 7));
    printf("A dense RPY product costs %.0f products.\n",
           compare((contender){"dense RPY product", time_dense, &s}, product, 1));
    printf("A Brownian step costs %.2f products.\n",
           compare((contender){"Brownian step", time_step, &s}, product, 3));
    finish(&s);
}

static void compare_sizes(ekl_kernel kernel) {
    suspension small = scatter(10000), large = scatter(1000000);
    start(&small, kernel, 40);
    start(&large, kernel, 192);
    printf("At a hundred times the size, a bead takes %.2f times as long.\n",
           compare((contender){"product for 1 000 000 beads", time_product, &large},
                   (contender){"product for 10 000 beads", time_product, &small}, 3) /
               100);
    finish(&small);
    finish(&large);
}

/* The same beads, squeezed to leave a radius free at each face. */
static void compare_slit(ekl_kernel kernel, int axis) {
    const int64_t cells = 64;
    suspension periodic = scatter(30000), slit = scatter(30000);
    for (size_t i = 0; i < slit.count; i++)
        slit.positions[i].at[axis] =
            RADIUS + slit.positions[i].at[axis] * (1 - 2 * RADIUS / slit.side);
    start(&periodic, kernel, cells);
    start(&slit, kernel, cells);
    ekl_lattice *lattice;
    check(ekl_solver_get_lattice(slit.solver, &lattice));
    for (int face = 2 * axis; face < 2 * axis + 2; face++)
        check(ekl_face_set_flow(lattice, (ekl_face)face, EKL_FLOW_NO_SLIP));
    const contender product = {"product in a slit", time_product, &slit};
    printf("Across %c, a slit's product costs %.2f periodic ones.\n", "xyz"[axis],
           compare(product, (contender){"periodic product", time_product, &periodic}, 3));
    finish(&periodic);
    finish(&slit);
}

int main(int argc, char **argv) {
    const char *name = argc > 1 ? argv[1] : "soft", *part = argc > 2 ? argv[2] : "0";
    const ekl_kernel kernel = strcmp(name, "rpy") == 0 ? EKL_KERNEL_RPY : EKL_KERNEL_SOFT;
    char *end;
    const long cells = strtol(part, &end, 10);
    if ((kernel == EKL_KERNEL_SOFT && strcmp(name, "soft") != 0) ||
        (*end && strcmp(part, "scaling") != 0 && strcmp(part, "slit") != 0)) {
        fprintf(stderr, "usage: ggem [soft|rpy [CELLS|scaling|slit]]\n");
        return 2;
    }
    if (strcmp(part, "slit") == 0)
        EKL_EACH_AXIS (axis)
            compare_slit(kernel, axis);
    else if (*end)
        compare_sizes(kernel);
    else
        compare_product(kernel, cells);
    return 0;
}
