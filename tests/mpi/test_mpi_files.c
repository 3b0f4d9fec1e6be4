/* Files that ranks write and read together, against those of one process. */
#include "mpi/shared_folder.h"

#include <signal.h>
#include <sys/resource.h>

enum { NX = 12, NY = 9, NZ = 10, STEPS = 3 };

static void add_surfaces(const test_system *system) {
    double pattern[NX * NY * NZ];
    uint8_t solid[NX * NY * NZ];
    uint64_t state = 1;
    for (int i = 0; i < COUNT(solid); i++) {
        const ekl_vec3 at = cell_centre(system, (size_t)i);
        solid[i] = at.x < 2 * NM && at.y > 2 * NM && at.y < 6 * NM && at.z < 7 * NM;
        pattern[i] = random_between(&state, 0, 1e-3);
    }
    int wall;
    OK(ekl_face_set_flow(system->lattice, EKL_FACE_Z_LOW, EKL_FLOW_NO_SLIP));
    OK(ekl_face_set_flow(system->lattice, EKL_FACE_Z_HIGH, EKL_FLOW_NO_SLIP));
    OK(ekl_lattice_add_voxel_wall(system->lattice, solid, COUNT(solid), &wall));
    OK(ekl_surface_set_charge_pattern(system->lattice, wall, pattern, COUNT(pattern)));
    OK(ekl_surface_set_charge_pattern(system->lattice, EKL_FACE_Z_HIGH, pattern, (size_t)NX * NY));
}

/* One process saves a run with every kind of record. The ids fall along each axis. */
static void save_start(ekl_method method) {
    if (world_rank() == 0) {
        test_system system = water_box(NX, NY, NZ, NM);
        add_salt(&system, 5);
        add_surfaces(&system);
        const double centres[] = {9.1 * NM, 7.3 * NM, 7.2 * NM, 5.9 * NM, 4.4 * NM, 4.9 * NM};
        OK(ekl_particles_create(system.lattice, 2, centres, 1.6 * NM, &system.spheres));
        set_vector(system.spheres, EKL_PARTICLE_VELOCITY, ekl_vec(2, 1, 0.5));
        add_sphere(&system, ekl_vec(7.8 * NM, -0.1 * NM, 2.6 * NM), 1.5 * NM);
        charge_spheres(&system, 2);
        start_solver(&system, method);
        OK(ekl_solver_set_electric_field(system.solver, (double[]){1e6, 2e5, 0}));
        OK(ekl_solver_step(system.solver, STEPS));
        OK(ekl_solver_save(system.solver, "start.ekl"));
        destroy_system(&system);
    }
    MPI_Barrier(MPI_COMM_WORLD);
}

static ekl_solver *load_cut(cut how, const char *path) {
    ekl_solver *solver;
    if (how == NOT_CUT)
        OK(ekl_solver_load(path, &solver));
    else
        OK(ekl_solver_load_distributed(MPI_Comm_c2f(MPI_COMM_WORLD), blocks_of(how), path,
                                       &solver));
    return solver;
}

START_TEST(a_checkpoint_has_the_same_bytes_however_the_box_is_cut) {
    save_start(_i ? EKL_METHOD_DEBYE_HUCKEL : EKL_METHOD_LINK_FLUX);
    for (cut how = _i ? CUT_ACROSS_Z : CUT_FREELY; how < CUTS; how++) {
        ekl_solver *solver = load_cut(how, "start.ekl");
        OK(ekl_solver_save(solver, "again.ekl"));
        assert_same_files("again.ekl", "start.ekl");
        ekl_solver_destroy(solver);
    }
}
END_TEST

/* On the first `ranks`, as far as there are so many. */
static void carry_on(int ranks, const char *from, const char *to) {
    MPI_Comm comm;
    MPI_Comm_split(MPI_COMM_WORLD, world_rank() < ranks, 0, &comm);
    if (world_rank() < ranks) {
        ekl_solver *solver;
        OK(ekl_solver_load_mpi(comm, from, &solver));
        OK(ekl_solver_step(solver, STEPS));
        OK(ekl_solver_save(solver, to));
        ekl_solver_destroy(solver);
    }
    MPI_Comm_free(&comm);
    MPI_Barrier(MPI_COMM_WORLD);
}

START_TEST(a_run_saved_on_four_ranks_resumes_on_three_and_on_one) {
    save_start(EKL_METHOD_LINK_FLUX);
    carry_on(4, "start.ekl", "4.ekl");
    carry_on(3, "4.ekl", "3.ekl");
    carry_on(1, "4.ekl", "1.ekl");
    if (world_rank() == 0) {
        ekl_solver *runs[] = {load_cut(NOT_CUT, "start.ekl"), load_cut(NOT_CUT, "3.ekl"),
                              load_cut(NOT_CUT, "1.ekl")};
        OK(ekl_solver_step(runs[0], 2 * STEPS));
        for (int i = 2; i >= 0; i--) {
            assert_runs_agree(runs[i], runs[0], 1e-10);
            ekl_solver_destroy(runs[i]);
        }
    }
}
END_TEST

START_TEST(a_run_resumes_bit_for_bit_on_the_same_blocks) {
    save_start(EKL_METHOD_LINK_FLUX);
    ekl_solver *solver = load_cut(CUT_FREELY, "start.ekl");
    OK(ekl_solver_step(solver, STEPS));
    OK(ekl_solver_save(solver, "half.ekl"));
    OK(ekl_solver_step(solver, STEPS));
    OK(ekl_solver_save(solver, "straight.ekl"));
    carry_on(world_size(), "half.ekl", "resumed.ekl");
    assert_same_files("resumed.ekl", "straight.ekl");
    ekl_solver_destroy(solver);
}
END_TEST

/* Scattered spheres in two sets. Nothing here is a sum over ranks, so no bit depends on the cut. */
static ekl_solver *start_plain(cut how) {
    ekl_lattice *lattice = new_cut_lattice(how, NX, NY, NZ, NM);
    double values[3 * NX * NY * NZ];
    uint64_t state = 2;
    for (int i = 0; i < COUNT(values); i++)
        values[i] = random_between(&state, -1, 1);
    const double centres[] = {9 * NM, 7 * NM, 8 * NM, 1 * NM, 1 * NM,
                              1 * NM, 9 * NM, 2 * NM, 4 * NM};
    OK(ekl_particles_create(lattice, 3, centres, NM, NULL));
    OK(ekl_particles_create(lattice, 1, (double[]){4 * NM, 6 * NM, -5 * NM}, NM, NULL));
    ekl_solver *solver;
    OK(ekl_solver_create(lattice, EKL_METHOD_LINK_FLUX, &solver));
    OK(ekl_solver_set_field(solver, EKL_FIELD_VELOCITY, values, COUNT(values)));
    ekl_lattice_destroy(lattice);
    return solver;
}

static void write_frames(cut how, const char *image, const char *frame, const char *trajectory) {
    ekl_solver *solver = start_plain(how);
    ekl_series *series;
    size_t count;
    OK(ekl_solver_write_vtk(solver, image));
    OK(ekl_solver_write_xyz(solver, frame));
    OK(ekl_series_create(solver, trajectory, &series));
    OK(ekl_series_write(series, solver));
    OK(ekl_series_write(series, solver));
    OK(ekl_series_get_frame_count(series, &count));
    ck_assert_uint_eq(count, 1);
    ekl_series_destroy(series);
    ekl_solver_destroy(solver);
}

START_TEST(frames_have_the_same_bytes_however_the_box_is_cut) {
    if (world_rank() == 0)
        write_frames(NOT_CUT, "one.vti", "one.xyz", "one.extxyz");
    write_frames((cut)_i, "all.vti", "all.xyz", "all.extxyz");
    assert_same_files("all.vti", "one.vti");
    assert_same_files("all.xyz", "one.xyz");
    assert_same_files("all.extxyz", "one.xyz");
}
END_TEST

static void damage(const char *path, const char *copy) {
    if (world_rank() == 0) {
        const contents file = contents_of(path);
        file.bytes[file.size / 2] ^= 1;
        write_file(copy, file.bytes, file.size);
        free(file.bytes);
    }
    MPI_Barrier(MPI_COMM_WORLD);
}

START_TEST(a_bad_path_or_file_is_refused_on_all_ranks) {
    ekl_solver *solver = start_plain(CUT_FREELY), *loaded = NULL;
    const bool is_last = world_rank() == world_size() - 1;
    OK(ekl_solver_save(solver, "good.ekl"));
    damage("good.ekl", "bad.ekl");
    REFUSED(ekl_solver_save(solver, "good.ekl/run.ekl"), EKL_ERROR_IO, "Not a directory");
    REFUSED(ekl_solver_write_vtk(solver, "good.ekl/a.pvti"), EKL_ERROR_IO, "Not a directory");
    BAD_ARGUMENT(ekl_solver_write_xyz(solver, is_last ? NULL : "a.xyz"), "NULL");
    if (world_size() > 1)
        BAD_ARGUMENT(ekl_solver_save(solver, is_last ? "a.ekl" : "b.ekl"), "disagree on the path");

    MPI_Comm all = MPI_COMM_WORLD;
    REFUSED(ekl_solver_load_mpi(all, "bad.ekl", &loaded), EKL_ERROR_FORMAT, "checksum");
    REFUSED(ekl_solver_load_mpi(all, is_last ? "no.ekl" : "good.ekl", &loaded), EKL_ERROR_IO,
            "no.ekl");
    BAD_ARGUMENT(ekl_solver_load_mpi(all, "good.ekl", is_last ? NULL : &loaded), "NULL");
    REFUSED(ekl_solver_load_distributed(MPI_Comm_c2f(all), (int[]){11, 0, 0}, "good.ekl", &loaded),
            EKL_ERROR_SETUP, "cannot be cut");
    ck_assert_ptr_null(loaded);
    OK(ekl_solver_step(solver, 1));
    ekl_solver_destroy(solver);
}
END_TEST

/* A limit on the size of files stands for a disk that fills up half-way. The second time
 * the first rank is spared, so that the write fails inside MPI, if that lets another rank write. */
START_TEST(a_full_disk_leaves_the_old_checkpoint) {
    ekl_solver *solver = start_plain(CUT_FREELY);
    OK(ekl_solver_save(solver, "run.ekl"));
    OK(ekl_solver_save(solver, "copy.ekl"));
    OK(ekl_solver_step(solver, 1));
    struct rlimit old;
    ck_assert(getrlimit(RLIMIT_FSIZE, &old) == 0 && signal(SIGXFSZ, SIG_IGN) != SIG_ERR);
    const rlim_t limit = _i == 1 && world_rank() == 0 ? old.rlim_cur : 100000;
    ck_assert_int_eq(setrlimit(RLIMIT_FSIZE, &(struct rlimit){limit, old.rlim_max}), 0);
    const ekl_status status = ekl_solver_save(solver, "run.ekl");
    ck_assert_int_eq(setrlimit(RLIMIT_FSIZE, &old), 0);
    if (_i == 1 && status == EKL_OK)
        OK(ekl_solver_save(solver, "copy.ekl"));
    else
        REFUSED(status, EKL_ERROR_IO, "cannot write");
    assert_same_files("run.ekl", "copy.ekl");
    MPI_Barrier(MPI_COMM_WORLD);
    ck_assert_int_ne(access("run.ekl.partial", F_OK), 0);
    MPI_Barrier(MPI_COMM_WORLD);
    OK(ekl_solver_save(solver, "run.ekl"));
    ekl_solver_destroy(solver);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_checked_fixture(tests, enter_shared_folder, leave_shared_folder);
    tcase_add_loop_test(tests, frames_have_the_same_bytes_however_the_box_is_cut, 0, CUTS);
    tcase_add_test(tests, a_bad_path_or_file_is_refused_on_all_ranks);
    tcase_add_loop_test(tests, a_full_disk_leaves_the_old_checkpoint, 0, 2);
    tcase_add_loop_test(tests, a_checkpoint_has_the_same_bytes_however_the_box_is_cut, 0, 2);
    tcase_add_test(tests, a_run_saved_on_four_ranks_resumes_on_three_and_on_one);
    tcase_add_test(tests, a_run_resumes_bit_for_bit_on_the_same_blocks);
}
