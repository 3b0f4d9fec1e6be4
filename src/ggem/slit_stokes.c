#include "ggem/slit_stokes.h"

#include "ggem/near_cells.h"

static const char WHAT[] = "the Stokes solver of a slit";

static ekl_status tabulate_sizes(const ekl_slit_stokes *slit, bool is_in_fluid,
                                 ekl_plane_flow **profiles) {
    const ekl_stokes *stokes = slit->stokes;
    for (int m = 0; m < stokes->split.size_count; m++) {
        const ekl_force_source source = {&stokes->periodic, stokes->split.sizes[m], is_in_fluid};
        EKL_TRY(ekl_slit_profiles_tabulate(slit->layers, source, &profiles[m]));
    }
    return EKL_OK;
}

ekl_status ekl_slit_stokes_prepare(ekl_slit_stokes *slit, const ekl_layers *layers,
                                   const ekl_mesh *mesh, ekl_stokes *stokes) {
    ekl_slit_stokes_each_array(slit, ekl_release);
    *slit = (ekl_slit_stokes){.layers = layers, .mesh = mesh, .stokes = stokes};
    EKL_TRY(ekl_slit_sheets_prepare(&slit->sheets, layers, mesh));
    if (!stokes)
        return EKL_OK;
    ekl_hindrance_tabulate(&slit->hindrance, &stokes->split);
    return tabulate_sizes(slit, false, slit->of_beads);
}

double ekl_slit_stokes_each_array(const ekl_slit_stokes *slit, ekl_visitor *visit) {
    double sum = visit(slit->of_cells) + visit(slit->sheets.modes) + visit(slit->scales) +
                 visit(slit->scaled) + ekl_bead_view_each_array(&slit->view, visit);
    for (int m = 0; m < EKL_MAX_SIZES; m++)
        sum += visit(slit->of_beads[m]) + visit(slit->in_fluid[m]);
    return sum;
}

static ekl_vec3 scales_of(const ekl_slit_stokes *slit, size_t bead) {
    const ekl_layers *layers = slit->layers;
    const ekl_blend own = ekl_stokes_blend(slit->stokes, bead);
    const double height = slit->view.list.sites[bead].centre.at[layers->axes[2]];
    double logs[2] = {0};
    ekl_hindrance_add(&slit->hindrance, own, height, logs);
    ekl_hindrance_add(&slit->hindrance, own, layers->width - height, logs);
    const double along = exp(logs[0]);
    ekl_vec3 scales = ekl_vec(along, along, along);
    scales.at[layers->axes[2]] = exp(logs[1]);
    return scales;
}

ekl_status ekl_slit_stokes_place(ekl_slit_stokes *slit, const ekl_beads *beads,
                                 const ekl_vec3 *shifts) {
    const int axis = slit->layers->axes[2];
    const bool is_rpy = slit->stokes->split.request.kernel == EKL_KERNEL_RPY;
    EKL_RESERVE(slit->scales, beads->count, WHAT);
    EKL_RESERVE(slit->scaled, beads->count, WHAT);
    ekl_vec3 *lifts = slit->scaled;
    for (size_t i = 0; i < beads->count; i++) {
        const double least = is_rpy ? beads->radii[i] : 0;
        const double height = beads->positions[i].at[axis];
        lifts[i] = shifts ? shifts[i] : (ekl_vec3){0};
        lifts[i].at[axis] =
            fmin(fmax(lifts[i].at[axis], least - height), slit->layers->width - least - height);
    }
    EKL_TRY(ekl_view_beads(&slit->view, beads, slit->layers->grid, lifts));
    EKL_TRY(ekl_stokes_place(slit->stokes, &slit->view.beads));
    EKL_OMP(parallel for schedule(static) num_threads(ekl_bead_threads(beads)))
    for (size_t i = 0; i < beads->count; i++)
        slit->scales[i] = scales_of(slit, i);
    return EKL_OK;
}

static void scale_each(const ekl_vec3 *scales, const ekl_vec3 *from, ekl_vec3 *to, size_t count) {
    for (size_t i = 0; i < count; i++)
        EKL_EACH_AXIS (c)
            to[i].at[c] = scales[i].at[c] * from[i].at[c];
}

static void absorb_size(void *walls, int size) {
    ekl_slit_stokes *slit = walls;
    ekl_slit_sheets_absorb(&slit->sheets, slit->of_sizes[size]);
}

static void emit_size(void *walls, int size) {
    ekl_slit_stokes *slit = walls;
    ekl_slit_sheets_emit(&slit->sheets, slit->of_sizes[size]);
}

/* Lets the walls take part in the periodic solver, until stop_reflecting. */
static void start_reflecting(ekl_slit_stokes *slit, ekl_plane_flow *const *of_sizes) {
    ekl_slit_sheets_begin(&slit->sheets);
    slit->of_sizes = of_sizes;
    slit->stokes->periodic.reflector = (ekl_reflector){absorb_size, emit_size, slit};
}

static void stop_reflecting(const ekl_slit_stokes *slit) {
    slit->stokes->periodic.reflector.walls = NULL;
}

ekl_status ekl_slit_stokes_multiply(ekl_slit_stokes *slit, const ekl_vec3 *forces,
                                    ekl_vec3 *velocities) {
    scale_each(slit->scales, forces, slit->scaled, slit->view.beads.count);
    start_reflecting(slit, slit->of_beads);
    const ekl_status status =
        ekl_stokes_solve(slit->stokes, &(ekl_stokes_load){.forces = slit->scaled}, velocities);
    stop_reflecting(slit);
    scale_each(slit->scales, velocities, velocities, slit->view.beads.owned);
    return status;
}

ekl_status ekl_slit_stokes_density_flow(ekl_slit_stokes *slit) {
    const ekl_mesh *mesh = slit->mesh;
    EKL_TRY(ekl_slit_profiles_tabulate(slit->layers, (ekl_force_source){0}, &slit->of_cells));
    EKL_AGREE(mesh->grid->comm);
    ekl_slit_sheets_begin(&slit->sheets);
    ekl_slit_sheets_absorb(&slit->sheets, slit->of_cells);
    ekl_mesh_forward(mesh, 3);
    ekl_mesh_flow_of(mesh, mesh->spectra);
    ekl_mesh_backward(mesh, 3);
    ekl_slit_sheets_emit(&slit->sheets, slit->of_cells);
    return EKL_OK;
}

ekl_status ekl_slit_stokes_bead_flow(ekl_slit_stokes *slit, const ekl_vec3 *forces) {
    const bool is_soft = slit->stokes->split.request.kernel == EKL_KERNEL_SOFT;
    if (is_soft)
        EKL_TRY(tabulate_sizes(slit, true, slit->in_fluid));
    EKL_TRY(ekl_slit_profiles_tabulate(slit->layers, (ekl_force_source){0}, &slit->of_cells));
    start_reflecting(slit, is_soft ? slit->in_fluid : slit->of_beads);
    const ekl_status status = ekl_periodic_stokes_flow(&slit->stokes->periodic, forces, true);
    stop_reflecting(slit);
    EKL_TRY(status);
    ekl_mesh_backward(slit->mesh, 3);
    ekl_slit_sheets_emit(&slit->sheets, slit->of_cells);
    ekl_add_local_flow(slit->stokes, forces, slit->mesh->fields);
    return EKL_OK;
}
