#include "coupling/points/forces.h"

#include "io/columns.h"

static const double MOST_BOXES = 4; /* that the forces may reach across */

/* Euler's step widens the mean square of a spring by one over twice this. */
static const double SPRING_WEIGHT = 50;

static double reach_of(const void *context, const ekl_particle *particle) {
    const ekl_point_forces *forces = context;
    return fmax(forces->least_reach,
                ekl_dlvo_reach(&forces->laws.dlvo,
                               ekl_traits_of(&forces->laws, forces->lattice, particle)));
}

ekl_status ekl_point_forces_adopt(ekl_point_forces *forces, ekl_simulation *sim, ekl_change change,
                                  const char *method) {
    sim->lattice->fields_lag |= sim->lattice->is_resuming; /* they are saved as they are */
    forces->lattice = sim->lattice;
    forces->points.reach = reach_of;
    forces->points.context = forces;
    forces->change = change < forces->change ? change : forces->change;
    if (change > EKL_CHANGE_CONTENT)
        return EKL_OK;
    EKL_TRY(ekl_point_laws_derive(&forces->laws, sim, method));
    const double unit = ekl_stiffness_unit(sim->lattice);
    forces->laws.stiffness =
        fmax(forces->laws.stiffness, SPRING_WEIGHT * ekl_top_spring_stiffness(sim->lattice) / unit);
    return EKL_OK;
}

static ekl_status check_range(const ekl_point_laws *laws, const ekl_simulation *sim) {
    const ekl_grid *grid = &sim->grid;
    const double range = 2 * laws->top_reach, h = sim->lattice->spacing;
    if (laws->lacks_screening && !laws->style.has_coulomb)
        return EKL_FAIL(EKL_ERROR_SETUP,
                        "the particles are charged, and no ions screen them; add some species, or "
                        "give a debye_length");
    double share = 1; /* of the box that is within range, with its images */
    EKL_EACH_AXIS (axis) {
        const double side = (double)grid->shape[axis];
        if (grid->periodic[axis] && range > MOST_BOXES * side)
            return EKL_FAIL(
                EKL_ERROR_SETUP,
                "the forces reach %.3g m, and the box repeats after %.3g m in %c; use a "
                "larger box or energy_tolerance, or more salt",
                range * h, side * h, "xyz"[axis]);
        const double across = cbrt(ekl_sphere_volume(range)) / side;
        share *= grid->periodic[axis] ? across : fmin(across, 1);
    }
    const double entries =
        share * pow((double)ekl_particle_total(sim->lattice), 2) / ekl_comm_size(grid->comm);
    if (!laws->are_alike || ekl_check_memory(2 * entries * sizeof(uint32_t), "") == EKL_OK)
        return EKL_OK;
    return EKL_FAIL(
        EKL_ERROR_MEMORY,
        "the forces reach %.3g m, and %.3g neighbours do not fit into the memory; use a "
        "larger energy_tolerance, or fewer particles",
        range * h, entries);
}

static ekl_status find_obstacles(ekl_point_forces *forces, const ekl_simulation *sim) {
    const double range = forces->laws.wall_range + EKL_POINT_STRAY * forces->laws.top_reach;
    if (forces->change > EKL_CHANGE_STRUCTURE && range <= forces->obstacle_range)
        return EKL_OK;
    forces->obstacle_range = 0;
    EKL_TRY(ekl_obstacles_find(&forces->obstacles, sim->lattice, range));
    forces->obstacle_range = range;
    return EKL_OK;
}

ekl_status ekl_point_forces_catch_up(ekl_point_forces *forces, const ekl_simulation *sim) {
    if (forces->change <= EKL_CHANGE_CONTENT) {
        EKL_TRY(check_range(&forces->laws, sim));
        EKL_TRY(find_obstacles(forces, sim));
        EKL_TRY(ekl_force_table_fill(&forces->table, &forces->laws.dlvo,
                                     forces->laws.are_alike ? &forces->laws.common : NULL));
        EKL_TRY(ekl_points_read(&forces->points, sim));
    } else if (forces->change == EKL_CHANGE_DRIVE) {
        ekl_points_read_velocities(&forces->points);
    }
    forces->change = EKL_CHANGE_KINDS;
    return EKL_OK;
}

static ekl_status follow_list(ekl_point_forces *forces) {
    const ekl_points *points = &forces->points;
    const bool are_alike = forces->laws.are_alike;
    EKL_TRY(ekl_points_reserve(points, &forces->stiffness));
    EKL_RESERVE(forces->traits, are_alike ? 1 : points->list.count, "the point particles");
    for (size_t i = 0; i < points->count && !(are_alike && i > 0); i++)
        forces->traits[i] =
            i > 0 && ekl_are_alike(points->particles[i], points->particles[i - 1])
                ? forces->traits[i - 1]
                : ekl_traits_of(&forces->laws, forces->lattice, points->particles[i]);
    if (!are_alike)
        ekl_points_share(points, forces->traits, sizeof *forces->traits);
    forces->builds = points->builds;
    return EKL_OK;
}

typedef struct {
    const ekl_point_forces *forces;
    const ekl_simulation *sim;
    ekl_pair_job pairs;
} force_job;

/* Returns the deepest overlap. */
static double add_surface(const force_job *job, int surface, size_t first, size_t end) {
    const ekl_point_laws *laws = &job->forces->laws;
    const ekl_pair_job *sums = &job->pairs;
    const double wall = ekl_wall_amplitude(laws, job->sim->lattice, surface);
    double overlap = 0;
    for (size_t i = first; i < end; i++) {
        const ekl_proximity near = ekl_obstacle_near(&job->forces->obstacles, surface,
                                                     sums->list->sites[i].centre, laws->wall_range);
        if (isinf(near.distance))
            continue;
        const ekl_traits sphere = sums->traits[sums->are_alike ? 0 : i];
        const ekl_interaction found =
            ekl_dlvo_wall(&laws->dlvo, sphere, wall, near.distance - sphere.radius);
        overlap = fmax(overlap, sphere.radius - near.distance);
        if (sums->energy) {
            sums->energy[i] += found.energy;
            continue;
        }
        EKL_EACH_AXIS (axis)
            sums->force[axis][i] += sums->force_unit * found.force * near.normal.at[axis];
        sums->stiffness[i] += found.stiffness;
    }
    return overlap;
}

static double sum_stretch(const void *context, size_t first, size_t end) {
    const force_job *job = context;
    const ekl_grid *grid = &job->sim->grid;
    double overlap = EKL_PICK(grid->cpu, ekl_sum_pairs)(&job->pairs, first, end);
    for (int surface = 0; surface < job->forces->obstacles.count; surface++)
        if (surface >= EKL_FIRST_WALL || !grid->periodic[surface / 2])
            overlap = fmax(overlap, add_surface(job, surface, first, end));
    return overlap;
}

static double sum_up(const ekl_point_forces *forces, const ekl_simulation *sim, double *energy) {
    const ekl_points *points = &forces->points;
    const force_job job = {forces,
                           sim,
                           {.laws = &forces->laws.dlvo,
                            .list = &points->list,
                            .traits = forces->traits,
                            .are_alike = forces->laws.are_alike,
                            .table = forces->table,
                            .force_unit = ekl_thermal_energy(sim->lattice) / sim->lattice->spacing,
                            .force = {points->force[0], points->force[1], points->force[2]},
                            .stiffness = forces->stiffness,
                            .energy = energy}};
    return ekl_points_sweep(points, sim, sum_stretch, &job);
}

ekl_status ekl_point_forces_find(ekl_point_forces *forces, const ekl_simulation *sim) {
    if (forces->builds != forces->points.builds)
        EKL_TRY(follow_list(forces));
    forces->overlap = sum_up(forces, sim, NULL);
    return ekl_bonds_add_forces(&forces->bonds, &forces->points, sim, forces->stiffness);
}

ekl_status ekl_point_forces_energy(ekl_point_forces *forces, const ekl_simulation *sim,
                                   double *energy) {
    EKL_TRY(ekl_points_reserve(&forces->points, &forces->energy));
    sum_up(forces, sim, forces->energy);
    ekl_bonds_add_energy(&forces->bonds, sim, forces->energy);
    /* Whole kT, and the rest in two more digits: three sums that are exact in any order. */
    static const double rounders[] = {0x1.8p52, 0x1.8p30, 0x1.8p8};
    double sums[3] = {0};
    for (size_t i = 0; i < forces->points.count; i++) {
        double rest = forces->energy[i];
        for (int digit = 0; digit < 3; digit++) {
            const double part = (rest + rounders[digit]) - rounders[digit];
            sums[digit] += part;
            rest -= part;
        }
    }
    ekl_comm_reduce(sim->grid.comm, sums, 3, NULL, 0);
    *energy = (sums[0] + sums[1] + sums[2]) * ekl_thermal_energy(sim->lattice);
    return EKL_OK;
}

ekl_status ekl_point_forces_archive(ekl_archive *archive, ekl_simulation *sim) {
    static const ekl_column columns[] = {
        EKL_REALS("hamaker", ekl_simulation, near_field.hamaker, EKL_FROM_ZERO),
        EKL_REALS("debye_length", ekl_simulation, dlvo.given.debye_length, EKL_FROM_ZERO),
        EKL_REALS("energy_tolerance", ekl_simulation, dlvo.given.energy_tolerance,
                  EKL_WITHIN(0, 1)),
        EKL_REALS("contact_gap", ekl_simulation, dlvo.given.contact_gap, EKL_FROM_ZERO),
        EKL_REALS("contact_stiffness", ekl_simulation, dlvo.given.contact_stiffness, EKL_FROM_ZERO),
        EKL_REALS("gravity", ekl_simulation, drive.gravity, EKL_ANY),
    };
    ekl_archive_enter(archive, "points");
    return EKL_ARCHIVE_TABLE(archive, columns, sim, 1);
}

double ekl_point_forces_each_array(const ekl_point_forces *forces, ekl_visitor *visit) {
    return visit(forces->stiffness) + visit(forces->traits) + visit(forces->energy) +
           visit(forces->table.pieces) + ekl_obstacles_each_array(&forces->obstacles, visit) +
           ekl_bonds_each_array(&forces->bonds, visit) +
           ekl_points_each_array(&forces->points, visit);
}
