#include "model/particle_properties.h"

#include "model/clearance.h"

#include <ekl/distributed.h>
#include <string.h>

typedef struct {
    const char *name, *unit;
    size_t offset, width;
    ekl_range range;
    ekl_change change;
} property_info;

#define PROPERTY(member, unit, width, range, change)                                               \
    { #member, unit, offsetof(ekl_particle, member), width, EKL_##range, EKL_CHANGE_##change }

static const property_info properties[] = {
    [EKL_PARTICLE_POSITION] = PROPERTY(position, "m", 3, FINITE, PLACEMENT),
    [EKL_PARTICLE_VELOCITY] = PROPERTY(velocity, "m/s", 3, FINITE, DRIVE),
    [EKL_PARTICLE_ANGULAR_VELOCITY] = PROPERTY(angular_velocity, "rad/s", 3, FINITE, DRIVE),
    [EKL_PARTICLE_ORIENTATION] = PROPERTY(orientation, "", 4, FINITE, DRIVE),
    [EKL_PARTICLE_FORCE] = PROPERTY(force, "N", 3, FINITE, DRIVE),
    [EKL_PARTICLE_TORQUE] = PROPERTY(torque, "N m", 3, FINITE, DRIVE),
    [EKL_PARTICLE_EXTERNAL_FORCE] = PROPERTY(external_force, "N", 3, FINITE, DRIVE),
    [EKL_PARTICLE_EXTERNAL_TORQUE] = PROPERTY(external_torque, "N m", 3, FINITE, DRIVE),
    [EKL_PARTICLE_RADIUS] = PROPERTY(radius, "m", 1, POSITIVE, PLACEMENT),
    [EKL_PARTICLE_DENSITY] = PROPERTY(density, "kg/m^3", 1, POSITIVE, CONTENT),
    [EKL_PARTICLE_CHARGE] = PROPERTY(charge, "C", 1, FINITE, CONTENT),
    [EKL_PARTICLE_ZETA] = PROPERTY(zeta, "V", 1, FINITE, CONTENT),
    [EKL_PARTICLE_FIXED] = PROPERTY(fixed, "", 1, FINITE, CONTENT),
    [EKL_PARTICLE_RELATIVE_PERMITTIVITY] =
        PROPERTY(relative_permittivity, "", 1, POSITIVE, STRUCTURE)};

static ekl_comm *comm_of(const ekl_particles *particles) {
    return particles->lattice->grid.comm;
}

static double *value_of(ekl_particle *particle, ekl_particle_property property) {
    return (double *)((char *)particle + properties[property].offset);
}

static ekl_status check_property(ekl_particle_property property) {
    return ekl_check_enum("ekl_particle_property", (int)property,
                          sizeof properties / sizeof *properties);
}

ekl_status ekl_particles_check_radius(const ekl_lattice *lattice, double radius) {
    EKL_EACH_AXIS (axis) {
        const double side = (double)lattice->grid.shape[axis] * lattice->spacing;
        if (2 * radius >= side)
            return EKL_FAIL(EKL_ERROR_ARGUMENT,
                            "a sphere of radius %g m does not fit into the box, which is %g m long "
                            "in %c; use a smaller radius or a larger box",
                            radius, side, "xyz"[axis]);
    }
    return EKL_OK;
}

/* Any farther out, a double could not tell one cell from the next. */
static ekl_status check_position(const ekl_lattice *lattice, const double position[3]) {
    EKL_EACH_AXIS (axis)
        if (fabs(position[axis]) / lattice->spacing > 0x1p53)
            return EKL_FAIL(EKL_ERROR_ARGUMENT,
                            "a position of %g m is %.3g cells from the box; give it in metres",
                            position[axis], fabs(position[axis]) / lattice->spacing);
    return EKL_OK;
}

static double quaternion_norm(const double q[4]) {
    return sqrt(q[0] * q[0] + q[1] * q[1] + q[2] * q[2] + q[3] * q[3]);
}

static ekl_status check_one(const ekl_lattice *lattice, ekl_particle_property property,
                            const double *value) {
    if (property == EKL_PARTICLE_POSITION)
        return check_position(lattice, value);
    if (property == EKL_PARTICLE_RADIUS)
        return ekl_particles_check_radius(lattice, *value);
    if (property == EKL_PARTICLE_FIXED && *value != 0 && *value != 1)
        return EKL_FAIL(EKL_ERROR_ARGUMENT, "fixed is %g; give 0 or 1", *value);
    if (property == EKL_PARTICLE_ORIENTATION && fabs(quaternion_norm(value) - 1) > 1e-6)
        return EKL_FAIL(EKL_ERROR_ARGUMENT, "an orientation has length %g; give a unit quaternion",
                        quaternion_norm(value));
    return EKL_OK;
}

ekl_status ekl_check_property_values(const ekl_lattice *lattice, ekl_particle_property property,
                                     const double *values, size_t length) {
    const property_info *info = &properties[property];
    if (property == EKL_PARTICLE_FORCE || property == EKL_PARTICLE_TORQUE)
        return EKL_FAIL(EKL_ERROR_ARGUMENT, "the %s is a result; set the external_%s instead",
                        info->name, info->name);
    EKL_TRY(ekl_check_values(info->name, values, length, info->unit, info->range));
    for (size_t i = 0; i < length; i += info->width)
        EKL_TRY(check_one(lattice, property, values + i));
    return EKL_OK;
}

ekl_status ekl_particles_check(const ekl_particles *particles) {
    for (size_t i = 0; i < particles->count; i++)
        for (size_t property = 0; property < sizeof properties / sizeof *properties; property++)
            EKL_TRY(check_one(particles->lattice, (ekl_particle_property)property,
                              value_of(&particles->members[i], (ekl_particle_property)property)));
    return EKL_OK;
}

static void assign_one(ekl_particle *particle, ekl_particle_property property,
                       const double *value) {
    if (property == EKL_PARTICLE_FIXED && *value > particle->fixed)
        particle->velocity = particle->angular_velocity = ekl_vec(0, 0, 0);
    if (property == EKL_PARTICLE_CHARGE)
        particle->zeta = NAN;
    if (property == EKL_PARTICLE_ZETA)
        particle->charge = 0;
    memcpy(value_of(particle, property), value, properties[property].width * sizeof *value);
}

/* A user's values. A particle's start at `stride` times its id, or its place on this rank. */
typedef struct {
    const double *values;
    size_t length, stride;
    ekl_extent extent;
} given_values;

static size_t place_of(const ekl_particles *particles, ekl_extent extent, size_t i) {
    return extent == EKL_WHOLE_BOX ? particles->members[i].id : i;
}

static void assign_all(ekl_particles *particles, ekl_particle_property property,
                       given_values given) {
    for (size_t i = 0; i < particles->count; i++)
        assign_one(&particles->members[i], property,
                   given.values + place_of(particles, given.extent, i) * given.stride);
}

ekl_status ekl_particles_settle(ekl_particles *particles, ekl_keep keep) {
    EKL_TRY(ekl_particles_migrate(particles, NULL));
    EKL_TRY(ekl_check_clearance(particles, EKL_ALL_SURFACES));
    return ekl_lattice_remap(particles->lattice, keep);
}

/* A regulated particle gains sites as it grows. */
static void follow_area(ekl_particles *particles, const ekl_particle *before) {
    const ekl_regulation *regulation = &particles->chemistry.regulation;
    for (size_t i = 0; i < particles->count; i++)
        particles->members[i].charge += ekl_site_charge(regulation, &particles->members[i]) -
                                        ekl_site_charge(regulation, &before[i]);
}

/* Moving or resizing displaces solutes, which takes memory and so can fail. */
static ekl_status place(ekl_particles *particles, ekl_particle_property property,
                        given_values given) {
    const ekl_particles before = *particles;
    ekl_particle *copies;
    EKL_ALLOCATE(copies, before.count, "a copy of the particles");
    particles->members = memcpy(copies, before.members, before.count * sizeof *copies);
    assign_all(particles, property, given);
    follow_area(particles, before.members);
    const ekl_status status = ekl_particles_settle(
        particles, property == EKL_PARTICLE_POSITION ? EKL_KEEP_AMOUNTS : EKL_KEEP_CONCENTRATIONS);
    ekl_free(status == EKL_OK ? before.members : particles->members);
    if (status != EKL_OK)
        *particles = before;
    return status;
}

/* The ends of springs change rank with their particles, and after a failure go back with them. */
static ekl_status place_with_springs(ekl_particles *particles, ekl_particle_property property,
                                     given_values given) {
    ekl_springs *springs = &particles->lattice->springs, before;
    EKL_TRY(ekl_springs_copy(springs, &before));
    const ekl_status status = place(particles, property, given);
    ekl_free(status == EKL_OK ? before.ends : springs->ends);
    if (status != EKL_OK)
        *springs = before;
    return status;
}

static ekl_status assign(ekl_particles *particles, ekl_particle_property property,
                         given_values given) {
    EKL_TRY(ekl_check_property_values(particles->lattice, property, given.values, given.length));
    if (ekl_is_regulated(&particles->chemistry) &&
        (property == EKL_PARTICLE_CHARGE || property == EKL_PARTICLE_ZETA))
        return EKL_FAIL(
            EKL_ERROR_SETUP,
            "the %s of these particles follows from their charge regulation; remove that first",
            properties[property].name);
    EKL_TRY(ekl_check_same(comm_of(particles), properties[property].name, given.values,
                           given.extent == EKL_WHOLE_BOX ? given.length * sizeof(double) : 0));
    if (properties[property].change == EKL_CHANGE_PLACEMENT)
        EKL_TRY(place_with_springs(particles, property, given));
    else
        assign_all(particles, property, given);
    ekl_lattice_touch(particles->lattice, properties[property].change);
    return EKL_OK;
}

static ekl_status check_array(ekl_particle_property property, const double *values, size_t length,
                              size_t count) {
    if (count > 0)
        EKL_REQUIRE(values);
    EKL_TRY(check_property(property));
    return ekl_check_length(properties[property].name, length, count, "particles",
                            properties[property].width);
}

static size_t count_in(const ekl_particles *particles, ekl_extent extent) {
    return extent == EKL_WHOLE_BOX ? particles->total : particles->count;
}

static ekl_status set(ekl_particles *particles, ekl_extent extent, ekl_particle_property property,
                      const double *values, size_t length) {
    EKL_REQUIRE(particles);
    EKL_COLLECTIVE(comm_of(particles), set(particles, extent, property, values, length));
    EKL_TRY(check_array(property, values, length, count_in(particles, extent)));
    return assign(particles, property,
                  (given_values){values, length, properties[property].width, extent});
}

ekl_status ekl_particles_set(ekl_particles *particles, ekl_particle_property property,
                             const double *values, size_t length) {
    return set(particles, EKL_WHOLE_BOX, property, values, length);
}

ekl_status ekl_particles_set_local(ekl_particles *particles, ekl_particle_property property,
                                   const double *values, size_t length) {
    return set(particles, EKL_OWN_BLOCK, property, values, length);
}

ekl_status ekl_particles_fill(ekl_particles *particles, ekl_particle_property property,
                              const double *value, size_t length) {
    EKL_REQUIRE(particles);
    EKL_COLLECTIVE(comm_of(particles), ekl_particles_fill(particles, property, value, length));
    EKL_REQUIRE(value);
    EKL_TRY(check_array(property, value, length, 1));
    return assign(particles, property, (given_values){value, length, 0, EKL_WHOLE_BOX});
}

static ekl_status get(const ekl_particles *particles, ekl_extent extent,
                      ekl_particle_property property, double *values, size_t length) {
    EKL_REQUIRE(particles);
    EKL_TRY(check_array(property, values, length, count_in(particles, extent)));
    const ekl_solvent *solvent = &particles->lattice->solvent;
    const size_t width = properties[property].width;
    for (size_t i = 0; i < particles->count; i++) {
        double *value = values + place_of(particles, extent, i) * width;
        memcpy(value, value_of(&particles->members[i], property), width * sizeof *value);
        if (property == EKL_PARTICLE_DENSITY)
            *value = ekl_own_or_solvents(*value, solvent->density);
        if (property == EKL_PARTICLE_RELATIVE_PERMITTIVITY)
            *value = ekl_own_or_solvents(*value, solvent->relative_permittivity);
    }
    if (extent == EKL_WHOLE_BOX)
        ekl_particles_gather(particles, values, width);
    return EKL_OK;
}

ekl_status ekl_particles_get(const ekl_particles *particles, ekl_particle_property property,
                             double *values, size_t length) {
    EKL_REQUIRE(particles);
    EKL_COLLECTIVE(comm_of(particles), ekl_particles_get(particles, property, values, length));
    return get(particles, EKL_WHOLE_BOX, property, values, length);
}

ekl_status ekl_particles_get_local(const ekl_particles *particles, ekl_particle_property property,
                                   double *values, size_t length) {
    return get(particles, EKL_OWN_BLOCK, property, values, length);
}
