/* Checkpoints that are wrong behind a good checksum. */
#include "support/scratch_files.h"

#include "fuzz/mutation.h"
#include "fuzz/workout.h"

enum { ROOM = 1 << 17, MUTANTS = 20 };

static const char *const fixtures[] = {
    "device",    "chemistry", "lag",       "debye_huckel", "poisson_boltzmann",
    "langevin",  "point_lb",  "ggem_flow", "ggem_pairs",   "ggem_ions",
    "ggem_slit", "ggem_pore", "fluid",     "capacitor",    "single_precision"};

/* The caller frees its bytes. */
static forgery fixture(const char *name) {
    char path[4096];
    (void)snprintf(path, sizeof path, "%s/fixtures/version1/%s.ekl", EKL_TESTS_DIR, name);
    const contents file = contents_of(path);
    return (forgery){realloc(file.bytes, ROOM), file.size, ROOM};
}

static record named(const forgery *file, const char *name) {
    record found;
    ck_assert_msg(find_record(file, name, &found), "no record %s", name);
    return found;
}

static void set_first_value(forgery *file, const char *name, double value) {
    const record forged = named(file, name);
    put_value(file, &forged, 0, value);
}

static outcome survive(forgery *file) {
    const outcome result = work_out(file);
    ck_assert_msg(!result.fault, "%s: %s", result.fault, ekl_last_error());
    return result;
}

static void assert_refused(forgery *file, const char *words) {
    const outcome result = survive(file);
    ck_assert_msg(strstr(result.message, words), "no \"%s\" in: %s", words, result.message);
}

static const struct {
    const char *record;
    double value;
    const char *words;
} forgeries[] = {{"lattice/shape", 1 << 20, "items, not"},
                 {"lattice/shape", -1, "-1 cells along x"},
                 {"lattice/shape", 2 << 20, "2097152 cells along x"},
                 {"lattice/species_count", 4097, "4097 species, and the limit"},
                 {"lattice/wall_count", 1e9, "1000000000 walls, and the limit"},
                 {"lattice/species_count", 3, "no record species/2/name"},
                 {"lattice/wall_count", 0, "facets/area has"},
                 {"lattice/wall_map", -3, "no wall"},
                 {"lattice/wall_map", -8, "lattice/wall_map is -8"},
                 {"lattice/fluid_fraction", 1.5, "is 1.5"},
                 {"surface/2/flow", 4, "surface/2/flow is 4"},
                 {"surface/2/pressure", 1, "unless it is open"},
                 {"particles/0/radius", 1, "does not fit"},
                 {"particles/0/position", 1e300, "cells from the box"},
                 {"particles/1/orientation", 3, "unit quaternion"},
                 {"fluid/18/population", NAN, "fluid/18/population is nan"},
                 {"solver/method", 99, "99 is not an ekl_method"},
                 {"clock/epoch_step", 4, "clock"},
                 {"clock/time_step", 1e300, "range of numbers"}};

START_TEST(values_behind_a_good_checksum_are_checked) {
    forgery file = fixture("device");
    set_first_value(&file, forgeries[_i].record, forgeries[_i].value);
    assert_refused(&file, forgeries[_i].words);
    free(file.bytes);
}
END_TEST

/* One for each kind of fault that fuzzing has found. */
static const struct {
    const char *fixture, *record;
    double value;
    const char *words;
} findings[] = {
    {"langevin", "particles/0/zeta", 1e300, "energies of"},
    {"point_lb", "points/hamaker", 1e300, "energies of"},
    {"langevin", "species/0/bulk_concentration", 1e300, "the Debye length is"},
    {"ggem_slit", "particles/0/radius", 1e-300, "the smallest radius is 1e-300 m"},
    {"ggem_ions", "lattice/temperature", 1e300, "would fly off"},
    {"fluid", "fluid/has_solids", 1, "solids, and no fields"},
};

START_TEST(what_once_crashed_is_refused) {
    forgery file = fixture(findings[_i].fixture);
    set_first_value(&file, findings[_i].record, findings[_i].value);
    assert_refused(&file, findings[_i].words);
    free(file.bytes);
}
END_TEST

START_TEST(a_population_must_fit_its_precision) {
    forgery file = fixture("single_precision");
    set_first_value(&file, "fluid/3/population", 1e39);
    assert_refused(&file, "fluid/3/population is 1e+39");
    free(file.bytes);
}
END_TEST

START_TEST(a_small_file_gets_no_large_fields) {
    forgery file = fixture("ggem_ions");
    drop_fields(&file);
    set_first_value(&file, "lattice/shape", 1 << 20);
    assert_refused(&file, "it has no fields");
    free(file.bytes);
}
END_TEST

START_TEST(the_list_of_records_is_checked) {
    forgery file = fixture("device");
    const record pattern = named(&file, "surface/4/charge_pattern");
    unsigned char *header = file.bytes + pattern.start;
    header[RECORD_HEADER] = 'z';
    assert_refused(&file, "zurface/4/charge_pattern is unknown to format version 1");
    header[RECORD_HEADER] = 's';
    header[2] = 2;
    assert_refused(&file, "has type 2");
    replace_bytes(&file, file.size, file.size, header, pattern.end - pattern.start);
    assert_refused(&file, "surface/4/charge_pattern comes twice");
    header[15] = 0x20; /* the bytes of so many items overflow */
    assert_refused(&file, "malformed");
    free(file.bytes);
}
END_TEST

/* But for the patterns, the mark of single precision, and the fields that are there once they have
 * been found. */
START_TEST(every_record_is_required) {
    forgery file = fixture(fixtures[_i]), rest = fixture(fixtures[_i]);
    EACH_RECORD (each, &file) {
        if (strstr(each.name, "pattern") ||
            strstr("fluid/is_single potential/values potential/older", each.name))
            continue;
        replace_bytes(&rest, 0, rest.size, file.bytes, file.size);
        replace_bytes(&rest, each.start, each.end, NULL, 0);
        ck_assert_msg(survive(&rest).loading == EKL_ERROR_FORMAT, "%s may be missing", each.name);
    }
    free(file.bytes);
    free(rest.bytes);
}
END_TEST

START_TEST(mutants_run_or_are_refused) {
    int stepped = 0, refused = 0;
    for (int i = 0; i < MUTANTS; i++) {
        const uint64_t seed = 4 * (uint64_t)(_i * MUTANTS + i);
        forgery file = fixture(fixtures[_i]), donor = fixture(fixtures[i % COUNT(fixtures)]);
        if (i % 5 == 0)
            cross(&file, &donor, seed);
        for (int change = 0; change <= i % 3; change++)
            mutate(&file, seed + 1 + (uint64_t)change);
        const outcome result = survive(&file);
        stepped += result.stepping == EKL_OK;
        refused += result.loading != EKL_OK;
        free(file.bytes);
        free(donor.bytes);
    }
    ck_assert(stepped > MUTANTS / 10 && refused > MUTANTS / 10);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_checked_fixture(tests, enter_scratch_folder, remove_scratch_folder);
    tcase_add_loop_test(tests, values_behind_a_good_checksum_are_checked, 0, COUNT(forgeries));
    tcase_add_loop_test(tests, what_once_crashed_is_refused, 0, COUNT(findings));
    tcase_add_test(tests, a_population_must_fit_its_precision);
    tcase_add_test(tests, a_small_file_gets_no_large_fields);
    tcase_add_test(tests, the_list_of_records_is_checked);
    tcase_add_loop_test(tests, every_record_is_required, 0, COUNT(fixtures));
    tcase_add_loop_test(tests, mutants_run_or_are_refused, 0, COUNT(fixtures));
}
