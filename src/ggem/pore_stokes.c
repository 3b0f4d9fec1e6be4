#include "ggem/pore_stokes.h"

#include "ggem/near_cells.h"

#include <string.h>

static const char WHAT[] = "the beads and the walls";

static void add_radius(ekl_split_request *request, double radius) {
    double *radii = request->radii;
    int place = 0;
    while (place < request->radius_count && radii[place] < radius)
        place++;
    if (request->radius_count > EKL_MAX_SIZES) { /* only the extremes count */
        radii[0] = fmin(radii[0], radius);
        radii[EKL_MAX_SIZES] = fmax(radii[EKL_MAX_SIZES], radius);
    } else if (place == request->radius_count || radii[place] > radius) {
        memmove(radii + place + 1, radii + place,
                (size_t)(request->radius_count++ - place) * sizeof *radii);
        radii[place] = radius;
    }
}

ekl_status ekl_pore_stokes_prepare(ekl_pore_stokes *pores, const ekl_mesh *mesh,
                                   ekl_split_request request) {
    add_radius(&request, ekl_marker_radius(request.kernel));
    request.density = fmax(request.density, EKL_MARKER_DENSITY);
    request.tolerance = pores->walls.stokes.split.request.tolerance;
    EKL_TRY(ekl_split_choose(&pores->stokes.split, &request, mesh->grid->shape));
    return ekl_stokes_prepare(&pores->stokes, mesh);
}

/* Large beads set the cutoff. The markers need no more of it than they do alone, at their alpha. */
static double marker_reach(const ekl_pore_stokes *pores) {
    const ekl_tuning *all = &pores->stokes.split.tuning, *own = &pores->walls.stokes.split.tuning;
    return fmin(all->cutoff, (own->cutoff + 0.5) * fmax(own->alpha / all->alpha, 1)) / 2;
}

ekl_status ekl_pore_stokes_place(ekl_pore_stokes *pores, const ekl_beads *beads,
                                 const ekl_vec3 *shifts) {
    const ekl_wall_forces *walls = &pores->walls;
    const ekl_grid *grid = walls->gathering.beads.grid;
    const ekl_tuning *tuning = &pores->stokes.split.tuning;
    const double reach = marker_reach(pores), radius = ekl_marker_radius(walls->kernel);
    pores->bead_count = beads->owned;
    EKL_TRY(ekl_gathering_start(&pores->all, beads->owned + walls->count));
    for (size_t i = 0; i < beads->owned; i++)
        ekl_gathering_put_bead(&pores->all, grid, beads, i, shifts ? shifts[i] : ekl_vec(0, 0, 0),
                               tuning->cutoff - reach);
    for (size_t i = 0; i < walls->count; i++)
        ekl_gathering_put(
            &pores->all, beads->owned + i,
            (ekl_member){walls->markers[i].position, reach, radius, 0, walls->markers[i].id});
    EKL_TRY(ekl_gathering_close(&pores->all, grid, tuning));
    EKL_RESERVE(pores->forces, pores->all.beads.count, WHAT);
    EKL_RESERVE(pores->velocities, pores->all.beads.count, WHAT);
    return ekl_stokes_place(&pores->stokes, &pores->all.beads);
}

/* ---- Velocities ---- */

/* From `forces` to `velocities`, without walls. */
static ekl_status multiply(ekl_pore_stokes *pores, ekl_stokes_load load) {
    ekl_ghosts_spread(&pores->all.ghosts, pores->forces, sizeof(ekl_vec3), sizeof(ekl_vec3));
    load.forces = pores->forces;
    return ekl_stokes_solve(&pores->stokes, &load, pores->velocities);
}

/* The compliance is part of the markers' mobility, so it has noise too. */
static void add_marker_noise(const ekl_wall_forces *walls, const ekl_stokes_load *load,
                             ekl_vec3 *slip) {
    for (size_t i = 0; i < walls->count; i++) {
        const ekl_marker *marker = &walls->markers[i];
        const ekl_compliance own = ekl_compliance_of(walls->kernel, marker);
        const ekl_random_key key = {load->key.seed, load->key.step, marker->id, EKL_STREAM_OTHER};
        ekl_accumulate(&slip[i], load->noise,
                       ekl_comply((ekl_compliance){sqrt(own.along), sqrt(own.across)},
                                  marker->normal, ekl_vec_from(ekl_random_normal(key).at)));
    }
}

/* What drives the fluid besides the beads. */
typedef struct {
    ekl_vec3 net_force;
    const ekl_vec3 *wall_velocities; /* may be NULL */
} drive;

static ekl_vec3 *marker_forces(const ekl_pore_stokes *pores) {
    return pores->forces + pores->bead_count;
}

/* Gives the markers their `forces`, and leaves the beads' `velocities` as they are without walls.
 * The load may have no forces. */
static ekl_status find_wall_forces(ekl_pore_stokes *pores, const ekl_stokes_load *load,
                                   drive besides) {
    ekl_wall_forces *walls = &pores->walls;
    ekl_vec3 *slip = pores->velocities + pores->bead_count, on_beads = {0};
    memset(pores->forces, 0, pores->all.beads.owned * sizeof *pores->forces);
    for (size_t i = 0; i < pores->bead_count && load->forces; i++)
        ekl_accumulate(&on_beads, 1, pores->forces[i] = load->forces[i]);
    EKL_TRY(multiply(pores, *load));
    if (load->noise > 0)
        add_marker_noise(walls, load, slip);
    for (size_t i = 0; i < walls->count && besides.wall_velocities; i++)
        ekl_accumulate(&slip[i], -1, besides.wall_velocities[i]);
    on_beads = ekl_comm_sum_vector(pores->all.beads.grid->comm, on_beads);
    return ekl_wall_forces_solve(walls, slip, ekl_add(besides.net_force, on_beads),
                                 marker_forces(pores), &pores->mean_flow);
}

/* That of the markers' `forces` alone. */
static ekl_status add_reflection(ekl_pore_stokes *pores, ekl_vec3 mean_flow, double factor,
                                 ekl_vec3 *velocities) {
    memset(pores->forces, 0, pores->bead_count * sizeof *pores->forces);
    EKL_TRY(multiply(pores, (ekl_stokes_load){0}));
    for (size_t i = 0; i < pores->bead_count; i++)
        ekl_accumulate(&velocities[i], factor, ekl_add(pores->velocities[i], mean_flow));
    return EKL_OK;
}

ekl_status ekl_pore_stokes_solve(ekl_pore_stokes *pores, const ekl_stokes_load *load,
                                 ekl_vec3 *velocities) {
    EKL_TRY(find_wall_forces(pores, load, (drive){0}));
    memcpy(velocities, pores->velocities, pores->bead_count * sizeof *velocities);
    return add_reflection(pores, pores->mean_flow, 1, velocities);
}

ekl_status ekl_pore_stokes_carry(ekl_pore_stokes *pores, double factor, ekl_vec3 *velocities) {
    memcpy(marker_forces(pores), pores->driven, pores->walls.count * sizeof *pores->driven);
    return add_reflection(pores, pores->driven_mean, factor, velocities);
}

/* ---- Flows at the cells ---- */

static void add_spectrum(const ekl_mesh *mesh, ekl_complex *sum, const ekl_complex *term) {
    for (int64_t i = 0; i < mesh->spectral.length; i++)
        sum[i] = ekl_plus(sum[i], 1, term[i]);
}

static ekl_status find_flow(ekl_pore_stokes *pores, const ekl_stokes_load *load, drive besides) {
    const ekl_mesh *mesh = pores->stokes.periodic.mesh;
    EKL_TRY(find_wall_forces(pores, load, besides));
    ekl_ghosts_spread(&pores->all.ghosts, pores->forces, sizeof(ekl_vec3), sizeof(ekl_vec3));
    EKL_TRY(ekl_periodic_stokes_flow(&pores->stokes.periodic, pores->forces, true));
    for (int c = 0; c < 3 && load->flow; c++)
        add_spectrum(mesh, mesh->spectra[c], load->flow[c]);
    ekl_mesh_backward(mesh, 3);
    ekl_add_local_flow(&pores->stokes, pores->forces, mesh->fields);
    EKL_EACH_AXIS (c)
        for (int64_t cell = 0; cell < mesh->grid->length; cell++)
            mesh->fields[c][cell] += pores->mean_flow.at[c];
    return EKL_OK;
}

ekl_status ekl_pore_stokes_bead_flow(ekl_pore_stokes *pores, const ekl_vec3 *forces) {
    return find_flow(pores, &(ekl_stokes_load){.forces = forces}, (drive){0});
}

ekl_status ekl_pore_stokes_drive(ekl_pore_stokes *pores, ekl_vec3 density,
                                 const ekl_vec3 *wall_velocities) {
    const double volume = (double)ekl_grid_cells(pores->all.beads.grid);
    EKL_RESERVE(pores->driven, pores->walls.count, WHAT);
    EKL_TRY(find_flow(pores, &(ekl_stokes_load){0},
                      (drive){ekl_scale(volume, density), wall_velocities}));
    memcpy(pores->driven, marker_forces(pores), pores->walls.count * sizeof *pores->driven);
    pores->driven_mean = pores->mean_flow;
    return EKL_OK;
}

static void sum_force_row(const void *context, ekl_row row, ekl_tally *tally) {
    const ekl_mesh *mesh = context;
    EKL_EACH_AXIS (c)
        for (int64_t i = row.first; i < row.first + row.count; i++)
            tally->sum[c] += mesh->fields[c][i];
}

ekl_status ekl_pore_stokes_density_flow(ekl_pore_stokes *pores) {
    const ekl_mesh *mesh = pores->stokes.periodic.mesh;
    EKL_EACH_AXIS (c)
        EKL_RESERVE(pores->spectra[c], mesh->spectral.length, WHAT);
    EKL_AGREE(mesh->grid->comm);
    const ekl_tally total = ekl_sweep(mesh->grid, sum_force_row, mesh);
    ekl_mesh_forward(mesh, 3);
    ekl_mesh_flow_of(mesh, pores->spectra);
    return find_flow(pores, &(ekl_stokes_load){.flow = pores->spectra},
                     (drive){.net_force = ekl_vec_from(total.sum)});
}

double ekl_pore_stokes_each_array(const ekl_pore_stokes *pores, ekl_visitor *visit) {
    double sum = visit(pores->forces) + visit(pores->velocities) + visit(pores->driven);
    EKL_EACH_AXIS (c)
        sum += visit(pores->spectra[c]);
    return sum + ekl_wall_forces_each_array(&pores->walls, visit) +
           ekl_gathering_each_array(&pores->all, visit) +
           ekl_stokes_each_array(&pores->stokes, visit);
}
