/* The geometry of two no-slip faces across one axis, with the other two periodic. */
#include "coupling/beads/ggem.h"

#include "ggem/slit_poisson.h"
#include "ggem/slit_stokes.h"

typedef struct {
    ekl_layers layers;
    ekl_slit_stokes stokes;
    ekl_slit_poisson poisson;
} slit;

static slit *slit_of(const ekl_simulation *sim) {
    return ekl_ggem_of(sim)->walls.state;
}

static int axis_of(const ekl_lattice *lattice) {
    return !lattice->grid.periodic[0] ? 0 : !lattice->grid.periodic[1] ? 1 : 2;
}

/* The low one, and then the high one. */
static const ekl_surface *faces_of(const ekl_lattice *lattice) {
    return &lattice->boundaries.faces[2 * (size_t)axis_of(lattice)];
}

/* In m. */
static double width_of(const ekl_lattice *lattice) {
    return (double)lattice->grid.shape[axis_of(lattice)] * lattice->spacing;
}

static bool fits(const ekl_lattice *lattice) {
    const bool *periodic = lattice->grid.periodic;
    const ekl_surface *faces = faces_of(lattice);
    return lattice->boundaries.wall_count == 0 && !ekl_any_reservoir(lattice) &&
           periodic[0] + periodic[1] + periodic[2] == 2 && faces[0].flow == EKL_FLOW_NO_SLIP &&
           faces[1].flow == EKL_FLOW_NO_SLIP;
}

static double each_array(const slit *own, ekl_visitor *visit) {
    return ekl_slit_stokes_each_array(&own->stokes, visit) +
           ekl_slit_poisson_each_array(&own->poisson, visit);
}

static void release(void *state) {
    slit *own = state;
    each_array(own, ekl_release);
    ekl_layers_free(&own->layers);
}

static double bytes(const void *state) {
    const slit *own = state;
    return each_array(own, ekl_bytes_of) + ekl_layers_bytes(&own->layers);
}

static ekl_status prepare(const ekl_simulation *sim) {
    ekl_ggem *ggem = ekl_ggem_of(sim);
    slit *own = slit_of(sim);
    const ekl_surface *faces = faces_of(sim->lattice);
    const double mirrors[] = {ekl_is_electrode(&faces[0]) ? -1 : 1,
                              ekl_is_electrode(&faces[1]) ? -1 : 1};
    ekl_layers_free(&own->layers);
    EKL_TRY(ekl_layers_init(&own->layers, ggem->mesh.grid, axis_of(sim->lattice)));
    EKL_TRY(ekl_slit_stokes_prepare(&own->stokes, &own->layers, &ggem->mesh,
                                    sim->lattice->set_count > 0 ? &ggem->stokes : NULL));
    return ggem->has_coulomb
               ? ekl_slit_poisson_prepare(&own->poisson, &own->layers, &ggem->poisson, mirrors)
               : EKL_OK;
}

/* ---- Flows ---- */

static ekl_status place(const ekl_simulation *sim, const ekl_vec3 *shifts) {
    return ekl_slit_stokes_place(&slit_of(sim)->stokes, &ekl_ggem_of(sim)->beads, shifts);
}

static ekl_status multiply(const ekl_simulation *sim, const ekl_vec3 *forces,
                           ekl_vec3 *velocities) {
    return ekl_slit_stokes_multiply(&slit_of(sim)->stokes, forces, velocities);
}

static ekl_status bead_flow(const ekl_simulation *sim) {
    return ekl_slit_stokes_bead_flow(&slit_of(sim)->stokes, ekl_ggem_of(sim)->forces);
}

static ekl_status density_flow(const ekl_simulation *sim) {
    return ekl_slit_stokes_density_flow(&slit_of(sim)->stokes);
}

/* In m^2/V/s: the Smoluchowski mobility of a face's screened charge. */
static double face_mobility(const ekl_simulation *sim, int side) {
    const ekl_lattice *lattice = sim->lattice;
    const double zeta = ekl_surface_zeta(sim, 2 * axis_of(lattice) + side);
    return -ekl_solvent_permittivity(lattice) * zeta / lattice->solvent.viscosity;
}

/* Each face has the exponential layer that the beads' DLVO forces see. */
static double osmotic_mobility(const ekl_simulation *sim, double height) {
    const double kappa = ekl_ggem_of(sim)->pairs.laws.dlvo.kappa / sim->lattice->spacing;
    const double width = width_of(sim->lattice);
    double sum = 0;
    for (int side = 0; side < 2; side++) {
        const double distance = side ? width - height : height;
        sum += face_mobility(sim, side) *
               (expm1(-kappa * width) * distance / width - expm1(-kappa * distance));
    }
    return sum;
}

/* Poiseuille's flow with Faxen's term, Couette's, and electro-osmosis. A force across the slit only
 * raises the pressure. */
static ekl_vec3 ambient_flow(const ekl_simulation *sim, double time, ekl_vec3 at, double radius) {
    const ekl_lattice *lattice = sim->lattice;
    const ekl_ggem *ggem = ekl_ggem_of(sim);
    const ekl_surface *faces = faces_of(lattice);
    const double width = width_of(lattice), height = at.at[axis_of(lattice)] * lattice->spacing;
    const double size = ggem->options.kernel == EKL_KERNEL_RPY ? radius * lattice->spacing : 0;
    ekl_vec3 flow = ekl_scale(fmax(height * (width - height) - size * size / 3, 0) /
                                  (2 * lattice->solvent.viscosity),
                              sim->drive.body_force);
    ekl_accumulate(&flow, 1 - height / width, faces[0].velocity);
    ekl_accumulate(&flow, height / width, faces[1].velocity);
    if (ekl_ggem_is_screened(sim))
        ekl_accumulate(&flow, osmotic_mobility(sim, height), ekl_field_at_time(&sim->drive, time));
    flow.at[axis_of(lattice)] = 0;
    return flow;
}

static double top_speed(const ekl_simulation *sim) {
    const ekl_lattice *lattice = sim->lattice;
    const ekl_surface *faces = faces_of(lattice);
    const double width = width_of(lattice);
    ekl_vec3 force = sim->drive.body_force;
    force.at[axis_of(lattice)] = 0;
    const double osmotic = fmax(fabs(face_mobility(sim, 0)), fabs(face_mobility(sim, 1)));
    return ekl_norm(force) * width * width / (8 * lattice->solvent.viscosity) +
           fmax(ekl_norm(faces[0].velocity), ekl_norm(faces[1].velocity)) +
           osmotic * ekl_top_applied_field(sim);
}

/* ---- Charges ---- */

static ekl_status place_charges(const ekl_simulation *sim) {
    return ekl_slit_poisson_place(&slit_of(sim)->poisson, &ekl_ggem_of(sim)->beads);
}

static void find_fields(const ekl_simulation *sim, ekl_vec3 *fields) {
    ekl_slit_poisson_fields(&slit_of(sim)->poisson, fields);
}

static void find_potentials(const ekl_simulation *sim, double *potentials) {
    ekl_slit_poisson_potentials(&slit_of(sim)->poisson, potentials);
}

static ekl_status cell_potential(const ekl_simulation *sim, double *potential,
                                 double *const field[3]) {
    return ekl_slit_poisson_cells(&slit_of(sim)->poisson, potential, field);
}

/* A straight line, but for the background between two charged faces, which cancels the beads'. */
static double wall_potential(const ekl_simulation *sim, ekl_vec3 at, ekl_vec3 *field) {
    const ekl_lattice *lattice = sim->lattice;
    const ekl_surface *faces = faces_of(lattice);
    const double width = width_of(lattice), z = at.at[axis_of(lattice)] * lattice->spacing;
    const double low = faces[0].charge_density / ekl_solvent_permittivity(lattice);
    const double high = faces[1].charge_density / ekl_solvent_permittivity(lattice);
    const double held[] = {faces[0].potential.steady, faces[1].potential.steady};
    double level = (2 * low - high) * width / 6, slope = -low, bend = (low + high) / width;
    if (ekl_is_electrode(&faces[0])) {
        level = held[0];
        slope = ekl_is_electrode(&faces[1]) ? (held[1] - held[0]) / width : high;
        bend = 0;
    } else if (ekl_is_electrode(&faces[1])) {
        level = held[1] + low * width;
        bend = 0;
    }
    *field = (ekl_vec3){0};
    field->at[axis_of(lattice)] = -slope - bend * z;
    return level + z * (slope + bend * z / 2);
}

const ekl_geometry ekl_slit_geometry = {.fits = fits,
                                        .size = sizeof(slit),
                                        .release = release,
                                        .bytes = bytes,
                                        .prepare = prepare,
                                        .place = place,
                                        .multiply = multiply,
                                        .bead_flow = bead_flow,
                                        .density_flow = density_flow,
                                        .ambient_flow = ambient_flow,
                                        .top_speed = top_speed,
                                        .place_charges = place_charges,
                                        .fields = find_fields,
                                        .potentials = find_potentials,
                                        .cell_potential = cell_potential,
                                        .wall_potential = wall_potential};
