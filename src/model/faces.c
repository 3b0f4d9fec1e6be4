/* What only the faces of the box have: a kind of flow, a velocity, a pressure, a reservoir. */
#include "grid/halo.h"
#include "model/clearance.h"
#include "model/facets.h"
#include "model/species.h"
#include "model/surface.h"

#include <string.h>

static ekl_status fetch(const ekl_lattice *lattice, ekl_face face, ekl_surface *surface) {
    EKL_TRY(ekl_check_enum("ekl_face", (int)face, EKL_FACE_COUNT));
    return ekl_surface_fetch(lattice, (int)face, surface);
}

static void store_flow(ekl_lattice *lattice, int face, ekl_face_flow flow) {
    ekl_surface *faces = lattice->boundaries.faces;
    faces[face].flow = flow;
    lattice->grid.periodic[face / 2] =
        flow == EKL_FLOW_PERIODIC && faces[face ^ 1].flow == EKL_FLOW_PERIODIC;
}

static ekl_status check_walls_stay(const ekl_lattice *lattice, int face) {
    for (int i = 0; i < lattice->boundaries.wall_count; i++)
        if (lattice->boundaries.walls[i].crosses[face / 2])
            return EKL_FAIL(EKL_ERROR_SETUP,
                            "the shape of wall %d sticks out of the box in %c, so its cells depend "
                            "on whether %s is periodic; set the faces before adding the wall",
                            EKL_FIRST_WALL + i, "xyz"[face / 2], ekl_name_of_surface(face).text);
    return EKL_OK;
}

/* Closing an axis parts the surfaces of voxel walls, so they are all measured again. The map of
 * walls is copied first: after a failure, the ranks could not restore its halos. */
static ekl_status refit_facets(ekl_lattice *lattice) {
    int32_t *before = lattice->boundaries.wall_labels, *after = NULL;
    if (before) {
        EKL_ALLOCATE(after, lattice->grid.length, "the map of walls");
        memcpy(after, before, (size_t)lattice->grid.length * sizeof *after);
    }
    lattice->boundaries.wall_labels = after;
    ekl_fill_wall_halos(lattice);
    const ekl_status status = ekl_facets_rebuild(lattice, EKL_FIRST_WALL, NULL);
    lattice->boundaries.wall_labels = status == EKL_OK ? after : before;
    ekl_free(status == EKL_OK ? before : after);
    return status;
}

static ekl_status follow_flow(ekl_lattice *lattice, int face, ekl_face_flow before) {
    const ekl_surface *faces = lattice->boundaries.faces;
    EKL_TRY(ekl_check_all_clear(lattice, face));
    if ((before == EKL_FLOW_PERIODIC) == (faces[face].flow == EKL_FLOW_PERIODIC) ||
        !lattice->fluid_fraction)
        return EKL_OK;
    if (faces[face ^ 1].flow == EKL_FLOW_PERIODIC)
        EKL_TRY(check_walls_stay(lattice, face));
    EKL_TRY(refit_facets(lattice));
    for (size_t i = 0; i < lattice->species_count && !lattice->grid.periodic[face / 2]; i++) {
        ekl_halo_reflect(&lattice->grid, face, lattice->species[i]->concentration, 0, 0);
        ekl_halo_reflect(&lattice->grid, face ^ 1, lattice->species[i]->concentration, 0, 0);
    }
    return EKL_OK;
}

static ekl_status commit_flow(ekl_lattice *lattice, int face, const ekl_surface *surface) {
    EKL_TRY(ekl_surface_agree(lattice, face, surface));
    const ekl_face_flow before = lattice->boundaries.faces[face].flow;
    store_flow(lattice, face, surface->flow);
    const ekl_status status = follow_flow(lattice, face, before);
    if (status != EKL_OK) {
        store_flow(lattice, face, before);
        return status;
    }
    return ekl_surface_commit(lattice, face, surface, EKL_CHANGE_STRUCTURE);
}

ekl_status ekl_face_set_flow(ekl_lattice *lattice, ekl_face face, ekl_face_flow flow) {
    EKL_REQUIRE(lattice);
    EKL_COLLECTIVE(lattice->grid.comm, ekl_face_set_flow(lattice, face, flow));
    ekl_surface copy;
    EKL_TRY(fetch(lattice, face, &copy));
    EKL_TRY(ekl_check_enum("ekl_face_flow", (int)flow, EKL_FLOW_OPEN + 1));
    copy.flow = flow;
    EKL_TRY(ekl_surface_agree(lattice, (int)face, &copy));
    if (flow == lattice->boundaries.faces[face].flow)
        return EKL_OK;
    return flow == EKL_FLOW_PERIODIC ? ekl_face_reset(lattice, face)
                                     : commit_flow(lattice, (int)face, &copy);
}

ekl_status ekl_face_reset(ekl_lattice *lattice, ekl_face face) {
    EKL_REQUIRE(lattice);
    EKL_COLLECTIVE(lattice->grid.comm, ekl_face_reset(lattice, face));
    ekl_surface copy;
    EKL_TRY(fetch(lattice, face, &copy));
    return commit_flow(lattice, (int)face, &(ekl_surface){0});
}

ekl_status ekl_face_get_flow(const ekl_lattice *lattice, ekl_face face, ekl_face_flow *flow) {
    ekl_surface copy;
    EKL_TRY(fetch(lattice, face, &copy));
    EKL_GIVE(lattice, flow, copy.flow);
}

ekl_status ekl_face_set_velocity(ekl_lattice *lattice, ekl_face face, const double velocity[3]) {
    EKL_REQUIRE(lattice);
    EKL_COLLECTIVE(lattice->grid.comm, ekl_face_set_velocity(lattice, face, velocity));
    ekl_surface copy;
    EKL_TRY(fetch(lattice, face, &copy));
    EKL_REQUIRE(velocity);
    EKL_TRY(ekl_check_values("velocity", velocity, 3, "m/s", EKL_FINITE));
    if (velocity[face / 2] != 0)
        return EKL_FAIL(EKL_ERROR_SETUP,
                        "the velocity of %s has a normal component of %g m/s; a face can only "
                        "slide, so drive fluid through open faces with a pressure",
                        ekl_name_of_surface((int)face).text, velocity[face / 2]);
    copy.velocity = ekl_vec_from(velocity);
    return ekl_surface_commit(lattice, (int)face, &copy, EKL_CHANGE_DRIVE);
}

ekl_status ekl_face_get_velocity(const ekl_lattice *lattice, ekl_face face, double velocity[3]) {
    ekl_surface copy;
    EKL_TRY(fetch(lattice, face, &copy));
    EKL_REQUIRE(velocity);
    ekl_vec_to(copy.velocity, velocity);
    return EKL_OK;
}

ekl_status ekl_face_set_pressure(ekl_lattice *lattice, ekl_face face, double pressure) {
    EKL_REQUIRE(lattice);
    EKL_COLLECTIVE(lattice->grid.comm, ekl_face_set_pressure(lattice, face, pressure));
    ekl_surface copy;
    EKL_TRY(fetch(lattice, face, &copy));
    EKL_TRY(ekl_check_value("pressure", pressure, "Pa", EKL_FINITE));
    copy.pressure = pressure;
    return ekl_surface_commit(lattice, (int)face, &copy, EKL_CHANGE_DRIVE);
}

ekl_status ekl_face_get_pressure(const ekl_lattice *lattice, ekl_face face, double *pressure) {
    ekl_surface copy;
    EKL_TRY(fetch(lattice, face, &copy));
    EKL_GIVE(lattice, pressure, copy.pressure);
}

ekl_status ekl_face_set_ions(ekl_lattice *lattice, ekl_face face, ekl_face_ions ions) {
    EKL_REQUIRE(lattice);
    EKL_COLLECTIVE(lattice->grid.comm, ekl_face_set_ions(lattice, face, ions));
    ekl_surface copy;
    EKL_TRY(fetch(lattice, face, &copy));
    EKL_TRY(ekl_check_enum("ekl_face_ions", (int)ions, EKL_IONS_RESERVOIR + 1));
    if (ions == copy.ions)
        return ekl_surface_agree(lattice, (int)face, &copy);
    copy.ions = ions;
    EKL_TRY(ekl_surface_commit(lattice, (int)face, &copy, EKL_CHANGE_STRUCTURE));
    for (size_t i = 0; i < copy.chemistry.exchange_count; i++)
        copy.chemistry.exchanges[i].own_concentration = false;
    return EKL_OK;
}

ekl_status ekl_face_get_ions(const ekl_lattice *lattice, ekl_face face, ekl_face_ions *ions) {
    ekl_surface copy;
    EKL_TRY(fetch(lattice, face, &copy));
    EKL_GIVE(lattice, ions, copy.ions);
}

static ekl_status find_in_reservoir(const ekl_lattice *lattice, ekl_face face,
                                    const ekl_species *species, size_t *index) {
    ekl_surface copy;
    EKL_TRY(fetch(lattice, face, &copy));
    EKL_TRY(ekl_species_index(lattice, species, index));
    if (copy.ions == EKL_IONS_RESERVOIR)
        return EKL_OK;
    return EKL_FAIL(EKL_ERROR_SETUP,
                    "%s is closed to ions, and so has no concentration; make it a reservoir",
                    ekl_name_of_surface((int)face).text);
}

ekl_status ekl_face_set_concentration(ekl_lattice *lattice, ekl_face face,
                                      const ekl_species *species, double concentration) {
    EKL_REQUIRE(lattice);
    EKL_COLLECTIVE(lattice->grid.comm,
                   ekl_face_set_concentration(lattice, face, species, concentration));
    size_t index;
    EKL_TRY(find_in_reservoir(lattice, face, species, &index));
    EKL_TRY(ekl_check_value("concentration", concentration, "mol/m^3", EKL_NON_NEGATIVE));
    EKL_TRY(ekl_check_same(lattice->grid.comm, "the face", &face, sizeof face));
    return ekl_set_exchange(
        lattice, &lattice->boundaries.faces[face].chemistry, index,
        (ekl_exchange){.concentration = concentration, .own_concentration = true});
}

double ekl_reservoir_concentration(const ekl_lattice *lattice, int face, size_t species) {
    const ekl_exchange exchange =
        ekl_exchange_of(&lattice->boundaries.faces[face].chemistry, species);
    return exchange.own_concentration ? exchange.concentration : lattice->species[species]->bulk;
}

ekl_status ekl_face_get_concentration(const ekl_lattice *lattice, ekl_face face,
                                      const ekl_species *species, double *concentration) {
    size_t index;
    EKL_TRY(find_in_reservoir(lattice, face, species, &index));
    EKL_GIVE(lattice, concentration, ekl_reservoir_concentration(lattice, (int)face, index));
}
