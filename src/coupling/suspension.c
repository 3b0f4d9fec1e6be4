#include "coupling/suspension.h"

#include "coupling/near_field.h"
#include "model/occupancy.h"
#include "model/surface.h"
#include "particles/bounce.h"
#include "particles/occupation.h"

#include <ekl/limits.h>
static ekl_status check_particle(const ekl_lattice *lattice, const ekl_particle *particle,
                                 size_t number) {
    if (particle->radius < 0.999 * lattice->spacing)
        return EKL_FAIL(EKL_ERROR_SETUP,
                        "particle %zu has a radius of %g m, below the spacing of %g m; use a "
                        "spacing of a quarter of the radius or less",
                        number, particle->radius, lattice->spacing);
    return EKL_OK;
}

static size_t number_of(const ekl_lattice *lattice, size_t set, const ekl_particle *particle) {
    return ekl_first_number_of(lattice, set) + particle->id;
}

static ekl_status check_particles(const ekl_lattice *lattice) {
    EKL_EACH_PARTICLE (particle, lattice)
        EKL_TRY(check_particle(lattice, particle, number_of(lattice, each_set, particle)));
    return EKL_OK;
}

ekl_status ekl_suspension_check(const ekl_lattice *lattice) {
    if (ekl_particle_total(lattice) > EKL_MAX_RESOLVED_PARTICLES) /* a label has 32 bits */
        return EKL_FAIL(EKL_ERROR_UNSUPPORTED,
                        "there are %zu particles; resolve at most %d, or use a method for points",
                        ekl_particle_total(lattice), EKL_MAX_RESOLVED_PARTICLES);
    return ekl_comm_agree(lattice->grid.comm, check_particles(lattice));
}

static ekl_status describe_clash(const ekl_simulation *sim, ekl_clash clash) {
    if (!clash.body || sim->lattice->is_resuming)
        return EKL_OK;
    const ekl_surface_name other = clash.surface < 0 ? (ekl_surface_name){"another particle"}
                                                     : ekl_name_of_surface(clash.surface);
    const ekl_vec3 at = ekl_scale(sim->lattice->spacing, clash.body->sphere.centre);
    return EKL_FAIL(EKL_ERROR_SETUP,
                    "particle %zu at (%g, %g, %g) m overlaps %s by %g m or more; move it clear",
                    clash.body->number, at.x, at.y, at.z, other.text,
                    clash.depth * sim->lattice->spacing);
}

ekl_status ekl_report_clash(const ekl_simulation *sim, ekl_clash clash) {
    return sim->bodies.total ? ekl_comm_agree(sim->grid.comm, describe_clash(sim, clash)) : EKL_OK;
}

/* Gives each particle to the rank of its centre, and its ghosts to the ranks round it. */
static ekl_status distribute(ekl_simulation *sim, bool may_have_jumped) {
    const ekl_lattice *lattice = sim->lattice;
    ekl_bodies *bodies = &sim->bodies;
    for (size_t set = 0; set < lattice->set_count; set++)
        EKL_TRY(ekl_particles_migrate(lattice->sets[set], NULL));
    EKL_TRY(ekl_roster_start(bodies, ekl_particle_count(lattice)));
    size_t item = 0;
    for (size_t set = 0, first = 0; set < lattice->set_count; first += lattice->sets[set++]->total)
        for (size_t i = 0; i < lattice->sets[set]->count; i++, item++) {
            const ekl_particle *particle = &lattice->sets[set]->members[i];
            ekl_sphere reach = ekl_sphere_of(lattice, particle);
            reach.radius += fmax(EKL_BODY_MARGIN, ekl_near_field_margin(sim, reach.radius));
            bodies->ghosts.spheres[item] = reach;
            bodies->roll[item].number = first + particle->id;
        }
    return ekl_roster_update(&sim->grid, bodies, may_have_jumped);
}

static ekl_status map(ekl_simulation *sim, bool may_have_jumped, ekl_clash *clash) {
    EKL_TRY(distribute(sim, may_have_jumped));
    EKL_EACH_OWN_PAIR (particle, body, sim) {
        body->set = each_set;
        body->sphere = ekl_sphere_of(sim->lattice, particle);
    }
    ekl_bodies_share(&sim->bodies);
    return ekl_bodies_map(&sim->flow.fluid, &sim->bodies, sim->scratch, clash);
}

static ekl_status occupy(ekl_simulation *sim, bool exchange) {
    EKL_TRY(ekl_bodies_occupy(&sim->flow.fluid, &sim->bodies, sim->flow.occupant, exchange));
    return ekl_bodies_link(&sim->flow.fluid, &sim->bodies);
}

ekl_status ekl_suspension_place(ekl_simulation *sim) {
    sim->bodies.total = ekl_particle_total(sim->lattice);
    if (sim->bodies.total == 0)
        return EKL_OK;
    EKL_TRY(ekl_near_field_build(sim));
    ekl_clash clash;
    EKL_TRY(map(sim, true, &clash));
    EKL_TRY(ekl_report_clash(sim, clash));
    return occupy(sim, false);
}

void ekl_suspension_read(ekl_simulation *sim) {
    const ekl_units units = sim->units;
    const double force = ekl_unit_force(units);
    EKL_EACH_OWN_PAIR (particle, body, sim) {
        body->velocity = ekl_scale(1 / ekl_unit_velocity(units), particle->velocity);
        body->spin = ekl_scale(units.time, particle->angular_velocity);
        body->mass = ekl_own_or_solvents(particle->density, units.density) / units.density *
                     ekl_sphere_volume(body->sphere.radius);
        body->charge = ekl_charge_as_concentration(sim->lattice, particle->charge);
        body->permittivity = ekl_permittivity_ratio(sim->lattice, particle->relative_permittivity);
        body->zeta =
            sim->ions_in_equilibrium ? particle->zeta / ekl_thermal_voltage(sim->lattice) : NAN;
        body->cap_axis = ekl_cap_axis(particle->orientation);
        body->bound = particle->bound;
        body->fixed = particle->fixed != 0;
        body->external_force = ekl_scale(1 / force, particle->external_force);
        body->external_torque = ekl_scale(1 / (force * units.length), particle->external_torque);
    }
    ekl_bodies_share(&sim->bodies);
}

static ekl_status check_speeds(const ekl_simulation *sim) {
    EKL_EACH_OWN_BODY (body, &sim->bodies) {
        const double speed = ekl_norm(body->velocity) + ekl_norm(body->spin) * body->sphere.radius;
        if (!(speed <= EKL_BODY_TOP_SPEED))
            return EKL_FAIL(
                EKL_ERROR_UNSTABLE,
                "the run blew up in step %lld: particle %zu reached %g m/s, %.3g cells "
                "a step; start a new solver with a time_step below %g s, or weaker forces",
                (long long)sim->clock.step + 1, body->number, speed * ekl_unit_velocity(sim->units),
                speed, sim->units.time / 2);
    }
    return EKL_OK;
}

ekl_status ekl_suspension_bounce(ekl_simulation *sim) {
    if (sim->bodies.total == 0)
        return EKL_OK;
    ekl_bodies_gather(&sim->flow.fluid, &sim->bodies);
    ekl_near_field_step(sim);
    ekl_bodies_reflect(&sim->flow.fluid, &sim->bodies);
    EKL_TRY(ekl_comm_agree(sim->grid.comm, check_speeds(sim)));
    const ekl_units units = sim->units;
    bool any_speed = false;
    EKL_EACH_OWN_PAIR (particle, body, sim) {
        any_speed |= ekl_dot(body->velocity, body->velocity) > 0;
        if (!body->fixed) {
            particle->velocity = ekl_scale(ekl_unit_velocity(units), body->velocity);
            particle->angular_velocity = ekl_scale(1 / units.time, body->spin);
        }
        particle->force = ekl_scale(ekl_unit_force(units), body->force);
        particle->torque = ekl_scale(ekl_unit_force(units) * units.length, body->torque);
    }
    sim->bodies_have_speed = ekl_comm_any(sim->grid.comm, any_speed);
    return EKL_OK;
}

bool ekl_suspension_moves(const ekl_simulation *sim) {
    return sim->bodies_have_speed && !sim->holds_particles;
}

/* Turns a unit quaternion by the rotation vector `angle`. */
static void turn(double orientation[4], ekl_vec3 angle) {
    const double half = ekl_norm(angle) / 2;
    if (half == 0)
        return;
    const ekl_vec3 axis = ekl_scale(sin(half) / (2 * half), angle);
    const ekl_vec3 old = ekl_vec_from(orientation + 1);
    const double scalar = cos(half) * orientation[0] - ekl_dot(axis, old);
    ekl_vec3 vector = ekl_cross(axis, old);
    ekl_accumulate(&vector, cos(half), old);
    ekl_accumulate(&vector, orientation[0], axis);
    const double length = sqrt(scalar * scalar + ekl_dot(vector, vector));
    orientation[0] = scalar / length;
    ekl_vec_to(ekl_scale(1 / length, vector), orientation + 1);
}

ekl_status ekl_suspension_move(ekl_simulation *sim, double steps, ekl_clash *clash) {
    *clash = (ekl_clash){0};
    sim->bodies_have_moved = ekl_suspension_moves(sim);
    if (sim->holds_particles)
        return EKL_OK;
    const double time = steps * sim->units.time;
    EKL_EACH_PARTICLE (particle, sim->lattice) {
        ekl_accumulate(&particle->position, time, particle->velocity);
        turn(particle->orientation, ekl_scale(time, particle->angular_velocity));
    }
    if (!sim->bodies_have_moved)
        return EKL_OK;
    EKL_TRY(map(sim, false, clash));
    return occupy(sim, true);
}
