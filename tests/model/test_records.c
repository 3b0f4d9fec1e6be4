/* The chemistry of faces, walls and particles comes back from a checkpoint. */
#include "support/scratch_files.h"

#include "model/particles.h"
#include "model/records.h"

static ekl_status describe(ekl_archive *archive, void *lattice) {
    return ekl_archive_lattice(archive, NULL, lattice);
}

static test_system reacting_system(void) {
    test_system system = water_box(7, 6, 8, NM);
    ekl_lattice *lattice = system.lattice;
    add_salt(&system, 3);
    OK(ekl_face_set_flow(lattice, EKL_FACE_Z_LOW, EKL_FLOW_NO_SLIP));
    OK(ekl_face_set_flow(lattice, EKL_FACE_Z_HIGH, EKL_FLOW_NO_SLIP));
    OK(ekl_lattice_add_voxel_wall(lattice, (uint8_t[7 * 6 * 8]){1}, system.cells, NULL));
    OK(ekl_surface_set_flux(lattice, EKL_FACE_Z_HIGH, system.anion, 0.25));
    OK(ekl_surface_set_regulation(lattice, EKL_FIRST_WALL, system.anion, 1e17, 1, 9));
    add_sphere(&system, box_centre(&system), 2 * NM);
    OK(ekl_particles_set_flux(system.spheres, system.cation, 0.5, -0.125, 1));
    OK(ekl_particles_set_regulation(system.spheres, system.cation, 2e17, -1, 1));
    system.spheres->members->bound = 0.6;
    EKL_EACH_FACET (facet, &lattice->boundaries) {
        facet->gained = 1e-6 * (double)facet->cell;
        facet->bound = 1 / (double)facet->cell;
    }
    return system;
}

START_TEST(chemistry_comes_back) {
    test_system system = reacting_system();
    ekl_lattice *loaded = NULL;
    OK(ekl_archive_save(NULL, "lattice.ekl", describe, &system.lattice));
    OK(ekl_archive_load(NULL, "lattice.ekl", describe, &loaded));

    const ekl_boundaries *before = &system.lattice->boundaries, *after = &loaded->boundaries;
    ck_assert_uint_eq(after->facet_count, before->facet_count);
    ck_assert_mem_eq(after->facets, before->facets, before->facet_count * sizeof(ekl_facet));
    ck_assert_mem_eq(&after->walls->chemistry.regulation, &before->walls->chemistry.regulation,
                     sizeof(ekl_regulation));
    ck_assert(ekl_surface_flux(&after->faces[EKL_FACE_Z_HIGH], 1) == 0.25);

    const ekl_particles *spheres = loaded->sets[0];
    ck_assert_mem_eq(spheres->members, system.spheres->members, sizeof(ekl_particle));
    ck_assert_mem_eq(&spheres->chemistry.regulation, &system.spheres->chemistry.regulation,
                     sizeof(ekl_regulation));
    const ekl_exchange janus = ekl_exchange_of(&spheres->chemistry, 0);
    ck_assert(janus.cap_flux == 0.5 && janus.flux == -0.125 && janus.half_angle == 1);
    ekl_lattice_destroy(loaded);
    destroy_system(&system);
}
END_TEST

START_TEST(sites_must_bind_a_species_that_exists) {
    test_system system = reacting_system();
    system.spheres->chemistry.regulation.species = 2;
    REFUSED(ekl_archive_save(NULL, "lattice.ekl", describe, &system.lattice), EKL_ERROR_FORMAT,
            "bind species 2");
    destroy_system(&system);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_checked_fixture(tests, enter_scratch_folder, remove_scratch_folder);
    tcase_add_test(tests, chemistry_comes_back);
    tcase_add_test(tests, sites_must_bind_a_species_that_exists);
}
