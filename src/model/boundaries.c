#include "model/boundaries.h"

#include "model/clearance.h"
#include "model/occupancy.h"
#include "model/surface.h"

void ekl_boundaries_free(ekl_boundaries *boundaries) {
    for (int i = 0; i < ekl_surface_count(boundaries); i++) {
        ekl_free(ekl_surface_at(boundaries, i)->pattern);
        ekl_free(ekl_surface_at(boundaries, i)->chemistry.exchanges);
    }
    ekl_free(boundaries->walls);
    ekl_free(boundaries->wall_labels);
    ekl_free(boundaries->facets);
    ekl_free(boundaries->cuts);
    ekl_free(boundaries->room);
}

bool ekl_any_electrode(const ekl_lattice *lattice) {
    for (int i = 0; i < ekl_surface_count(&lattice->boundaries); i++)
        if (ekl_is_electrode(ekl_surface_at(&lattice->boundaries, i)))
            return true;
    return false;
}

bool ekl_any_reservoir(const ekl_lattice *lattice) {
    for (int face = 0; face < EKL_FACE_COUNT; face++)
        if (lattice->boundaries.faces[face].ions == EKL_IONS_RESERVOIR)
            return true;
    return false;
}

static ekl_status check_face(const ekl_lattice *lattice, int face) {
    const ekl_surface *surface = &lattice->boundaries.faces[face];
    const ekl_surface_name name = ekl_name_of_surface(face);
    if (surface->flow == EKL_FLOW_PERIODIC && !lattice->grid.periodic[face / 2])
        return EKL_FAIL(EKL_ERROR_SETUP,
                        "%s is periodic and %s is not; set the flow of both faces of the pair",
                        name.text, ekl_name_of_surface(face ^ 1).text);
    if (surface->flow == EKL_FLOW_OPEN && surface->ions == EKL_IONS_CLOSED &&
        lattice->species_count)
        return EKL_FAIL(EKL_ERROR_SETUP,
                        "%s is open to the flow but closed to ions, which would pile up at it; "
                        "make it a reservoir",
                        name.text);
    if (surface->ions == EKL_IONS_RESERVOIR && !ekl_any_electrode(lattice))
        return EKL_FAIL(EKL_ERROR_SETUP,
                        "%s is a reservoir with a surface charge, and no surface has a fixed "
                        "potential; give one a potential",
                        name.text);
    return EKL_OK;
}

ekl_status ekl_check_boundaries(const ekl_lattice *lattice) {
    for (int face = 0; face < EKL_FACE_COUNT; face++)
        EKL_TRY(check_face(lattice, face));
    EKL_TRY(ekl_check_all_clear(lattice, EKL_ALL_SURFACES));
    if (ekl_fluid_volume(lattice) == 0)
        return EKL_FAIL(EKL_ERROR_SETUP,
                        "the walls and particles leave no fluid at all; remove some of them");
    return EKL_OK;
}
