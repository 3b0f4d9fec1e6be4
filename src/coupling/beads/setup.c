#include "coupling/beads/ggem.h"

#include "ggem/bead_charges.h"

/* Beads are soft: an overlap of this share of the smallest radius costs kT. The points' own default
 * would make the step a hundred times shorter. */
static const double SOFT_CONTACT = 0.1;

/* A mesh is too coarse if it leaves each bead this many neighbours, and all of them this many. */
static const double MOST_NEIGHBOURS = 2000, MOST_PAIRS = 1e7, GOOD_NEIGHBOURS = 200;

static const char BEADS[] = "the beads";

ekl_status ekl_ggem_create(ekl_simulation *sim) {
    ekl_ggem *ggem;
    EKL_ALLOCATE(ggem, 1, "a solver");
    ggem->options = (ekl_ggem_options){EKL_KERNEL_SOFT, 1e-4, .brownian = true};
    ggem->pairs.points.has_no_skin = true; /* sums then have the same order after a restart */
    ggem->pairs.laws.style = (ekl_point_style){.soft_contact = SOFT_CONTACT, .has_coulomb = true};
    sim->state = ggem;
    return EKL_OK;
}

static double each_array(const ekl_ggem *ggem, ekl_visitor *visit) {
    const ekl_beads *beads = &ggem->beads;
    double sum = visit(beads->positions) + visit(beads->radii) + visit(beads->charges) +
                 visit(ggem->forces) + visit(ggem->electric) + visit(ggem->slip) +
                 visit(ggem->scratch) + visit(ggem->velocities) + visit(ggem->potential_field);
    EKL_EACH_AXIS (axis)
        sum += visit(ggem->velocity_field[axis]) + visit(ggem->electric_field[axis]);
    sum += ekl_ggem_ions_each_array(&ggem->ions, visit);
    sum += visit(ggem->corrections.tables);
    return sum + ekl_point_forces_each_array(&ggem->pairs, visit) +
           ekl_stokes_each_array(&ggem->stokes, visit) +
           ekl_poisson_each_array(&ggem->poisson, visit);
}

void ekl_ggem_destroy(void *state) {
    ekl_ggem *ggem = state;
    each_array(ggem, ekl_release);
    ekl_ggem_walls_free(&ggem->walls);
    ekl_mesh_free(&ggem->mesh);
    ekl_free(ggem);
}

double ekl_ggem_bytes(const ekl_ggem *ggem) {
    return each_array(ggem, ekl_bytes_of) + (double)ekl_mesh_bytes(&ggem->mesh) +
           ekl_ggem_walls_bytes(&ggem->walls);
}

/* ---- What it can honour ---- */

/* A ghost comes wherever it has a neighbour, so within twice this; its window must be covered. */
static double reach_for(const ekl_tuning *tuning) {
    return fmax(tuning->cutoff, tuning->width / 2.0 + 0.01) / 2;
}

ekl_status ekl_ggem_adopt(ekl_simulation *sim, ekl_change change) {
    ekl_ggem *ggem = ekl_ggem_of(sim);
    EKL_TRY(ekl_check_points_do_not_turn(sim->lattice, "ggem"));
    EKL_TRY(ekl_ggem_walls_adopt(sim, change));
    EKL_TRY(ekl_point_forces_adopt(&ggem->pairs, sim, change, "ggem"));
    EKL_TRY(ekl_ggem_ions_adopt(sim, change));
    if (change <= EKL_CHANGE_CONTENT)
        ggem->is_tuned = ggem->is_placed = false;
    bool has_anchors = false;
    EKL_EACH_PARTICLE (particle, sim->lattice)
        has_anchors |= particle->fixed != 0;
    ggem->has_anchors = ekl_comm_any(sim->grid.comm, has_anchors);
    ggem->has_coulomb = ggem->pairs.laws.lacks_screening;
    return ekl_imposed_flow_check(sim, &ggem->options.imposed);
}

/* ---- Tuning ---- */

/* Over all ranks; infinite if there is none. */
static double next_radius(const ekl_lattice *lattice, double previous) {
    double next = INFINITY;
    EKL_EACH_PARTICLE (particle, lattice)
        next = particle->radius > previous && particle->radius < next ? particle->radius : next;
    return -ekl_comm_max(lattice->grid.comm, -next);
}

static ekl_split_request request_of(const ekl_ggem *ggem, const ekl_lattice *lattice) {
    ekl_split_request request = {.kernel = ggem->options.kernel,
                                 .density = (double)ekl_particle_total(lattice) /
                                            (double)ekl_grid_cells(&lattice->grid),
                                 .tolerance = ggem->options.tolerance};
    const double largest = ggem->pairs.laws.largest_radius;
    for (double radius = 0; request.radius_count < EKL_MAX_SIZES;) {
        radius = next_radius(lattice, radius);
        if (!(radius / lattice->spacing < largest))
            break;
        request.radii[request.radius_count++] = radius / lattice->spacing;
    }
    request.radii[request.radius_count++] = largest;
    return request;
}

static bool is_same_request(const ekl_split_request *a, const ekl_split_request *b) {
    bool is_same = a->kernel == b->kernel && a->radius_count == b->radius_count &&
                   a->density == b->density && a->tolerance == b->tolerance;
    for (int i = 0; i < a->radius_count && is_same; i++)
        is_same = a->radii[i] == b->radii[i];
    return is_same;
}

/* A cutoff is much the same number of cells on any mesh, unless the largest beads set it. */
static ekl_status check_mesh(const ekl_lattice *lattice, double density, const ekl_tuning *tuning) {
    const double neighbours = ekl_neighbour_count(density, tuning->cutoff);
    if (neighbours <= MOST_NEIGHBOURS ||
        neighbours * (double)ekl_particle_total(lattice) <= MOST_PAIRS)
        return EKL_OK;
    const long long finer = (long long)ceil(cbrt(neighbours / GOOD_NEIGHBOURS));
    const int64_t *n = lattice->grid.shape;
    return EKL_FAIL(EKL_ERROR_SETUP,
                    "on this mesh the tolerance needs a cutoff of %.3g m, with %.0f neighbours for "
                    "each bead; use %lld x %lld x %lld cells of %.6g m, or a looser tolerance, or "
                    "radii that differ less",
                    tuning->cutoff * lattice->spacing, neighbours, finer * n[0], finer * n[1],
                    finer * n[2], lattice->spacing / (double)finer);
}

static ekl_status tune_stokes(ekl_ggem *ggem, const ekl_lattice *lattice) {
    const ekl_split_request request = request_of(ggem, lattice);
    ekl_split *split = &ggem->stokes.split;
    if (ggem->has_stokes && is_same_request(&request, &split->request))
        return EKL_OK;
    ggem->has_stokes = ggem->has_poisson = false;
    EKL_TRY(ekl_split_choose(split, &request, lattice->grid.shape));
    return check_mesh(lattice, request.density, &split->tuning);
}

/* Its request is part of that of the Stokes solver. */
static ekl_status tune_poisson(ekl_ggem *ggem, const ekl_lattice *lattice) {
    const ekl_split_request *stokes = &ggem->stokes.split.request;
    const ekl_poisson_request request = {stokes->radii[stokes->radius_count - 1], stokes->density,
                                         stokes->tolerance};
    EKL_TRY(ekl_poisson_choose(&ggem->poisson, request, lattice->grid.shape));
    return check_mesh(lattice, request.density, &ggem->poisson.tuning);
}

static ekl_status tune(ekl_ggem *ggem, const ekl_lattice *lattice) {
    EKL_TRY(tune_stokes(ggem, lattice));
    if (ggem->has_coulomb && !ggem->has_poisson)
        EKL_TRY(tune_poisson(ggem, lattice));
    ggem->pairs.least_reach = fmax(reach_for(&ggem->stokes.split.tuning),
                                   ggem->has_coulomb ? reach_for(&ggem->poisson.tuning) : 0);
    if (ggem->ions.transport)
        ggem->pairs.least_reach = fmax(ggem->pairs.least_reach,
                                       reach_for(&(ekl_tuning){.width = EKL_CHARGE_WINDOW_WIDTH}));
    if (ggem->walls.geometry && lattice->grid.comm) /* a window may be shifted by a radius */
        ggem->pairs.least_reach += ggem->pairs.laws.largest_radius / 2;
    EKL_TRY(ekl_ggem_tune_corrections(ggem, lattice));
    ggem->is_tuned = true;
    return EKL_OK;
}

/* Each is free if it is ready. */
static ekl_status prepare_solvers(const ekl_simulation *sim) {
    ekl_ggem *ggem = ekl_ggem_of(sim);
    EKL_TRY(ekl_ggem_prepare_mesh(sim));
    const bool needs_stokes = sim->lattice->set_count > 0 && !ggem->has_stokes;
    const bool needs_poisson = ggem->has_coulomb && !ggem->has_poisson;
    if (!needs_stokes && !needs_poisson && (!ggem->walls.geometry || ggem->walls.is_prepared))
        return EKL_OK;
    ggem->is_placed = ggem->walls.is_prepared = false;
    if (needs_stokes)
        EKL_TRY(ekl_stokes_prepare(&ggem->stokes, &ggem->mesh));
    if (needs_poisson)
        EKL_TRY(ekl_poisson_prepare(&ggem->poisson, &ggem->mesh));
    EKL_AGREE(sim->grid.comm);
    if (ggem->walls.geometry)
        EKL_TRY(ggem->walls.geometry->prepare(sim));
    EKL_AGREE(sim->grid.comm);
    ggem->has_stokes |= needs_stokes;
    ggem->has_poisson |= needs_poisson;
    ggem->walls.is_prepared = true;
    return EKL_OK;
}

/* ---- Placing ---- */

/* In C: the given one, or that which has the particle's zeta potential in a pure solvent. */
static double charge_of(const ekl_lattice *lattice, const ekl_particle *particle) {
    return isnan(particle->zeta)
               ? particle->charge
               : 4 * EKL_PI * ekl_solvent_permittivity(lattice) * particle->radius * particle->zeta;
}

static ekl_status reserve_beads(ekl_ggem *ggem, size_t count) {
    ekl_vec3 **const vectors[] = {&ggem->beads.positions, &ggem->forces,
                                  &ggem->electric,        &ggem->slip,
                                  &ggem->scratch,         &ggem->velocities};
    for (size_t i = 0; i < sizeof vectors / sizeof *vectors; i++)
        EKL_RESERVE(*vectors[i], count, BEADS);
    EKL_RESERVE(ggem->beads.radii, count, BEADS);
    EKL_RESERVE(ggem->beads.charges, count, BEADS);
    return EKL_OK;
}

static ekl_status read_beads(ekl_ggem *ggem, const ekl_simulation *sim) {
    const ekl_points *points = &ggem->pairs.points;
    ekl_beads *beads = &ggem->beads;
    EKL_TRY(reserve_beads(ggem, points->list.given));
    *beads = (ekl_beads){&sim->grid,    &points->ghosts,    &points->list,
                         points->count, points->list.given, beads->positions,
                         beads->radii,  beads->charges,     points->ids};
    for (size_t i = 0; i < beads->count; i++)
        beads->positions[i] = points->list.sites[i].centre;
    EKL_OMP(parallel for schedule(static) num_threads(ekl_bead_threads(beads)))
    for (size_t i = 0; i < beads->owned; i++) {
        beads->radii[i] = points->particles[i]->radius / sim->lattice->spacing;
        beads->charges[i] = charge_of(sim->lattice, points->particles[i]);
    }
    ekl_ghosts_spread(beads->ghosts, beads->radii, sizeof(double), sizeof(double));
    ekl_ghosts_spread(beads->ghosts, beads->charges, sizeof(double), sizeof(double));
    return EKL_OK;
}

ekl_status ekl_ggem_place(const ekl_simulation *sim) {
    ekl_ggem *ggem = ekl_ggem_of(sim);
    const ekl_geometry *geometry = ggem->walls.geometry;
    if (sim->lattice->set_count == 0)
        return sim->lattice->species_count > 0 || geometry ? prepare_solvers(sim) : EKL_OK;
    if (!ggem->is_tuned)
        EKL_TRY(tune(ggem, sim->lattice));
    EKL_TRY(prepare_solvers(sim));
    if (ggem->is_placed && ggem->instructions == sim->grid.cpu.instructions)
        return EKL_OK;
    ggem->is_placed = false;
    if (ggem->pairs.change > EKL_CHANGE_PLACEMENT)
        ggem->pairs.change = EKL_CHANGE_PLACEMENT;
    EKL_TRY(ekl_point_forces_catch_up(&ggem->pairs, sim));
    EKL_TRY(read_beads(ggem, sim));
    EKL_TRY(geometry ? geometry->place(sim, NULL) : ekl_stokes_place(&ggem->stokes, &ggem->beads));
    if (ggem->has_coulomb)
        EKL_TRY(geometry ? geometry->place_charges(sim)
                         : ekl_poisson_place(&ggem->poisson, &ggem->beads));
    EKL_AGREE(sim->grid.comm);
    ggem->is_placed = true;
    ggem->instructions = sim->grid.cpu.instructions;
    return EKL_OK;
}
