/* The cell lists against a search through all pairs and images. */
#include "particles/neighbours.h"
#include "support/systems.h"

enum { SPHERES = 120, IMAGES = 3 };

/* The number of overlaps of two spheres, and the sum of their offsets. */
typedef struct {
    int count;
    ekl_vec3 offsets;
} meeting;

static meeting by_brute_force(ekl_domain domain, ekl_sphere a, ekl_sphere b) {
    const int width = 2 * IMAGES + 1;
    meeting found = {0};
    for (int image = 0; image < width * width * width; image++) {
        const int shift[3] = {image % width, image / width % width, image / width / width};
        ekl_vec3 offset = ekl_sub(b.centre, a.centre);
        EKL_EACH_AXIS (axis) {
            const double side = domain.side.at[axis];
            if (domain.periodic[axis])
                offset.at[axis] = remainder(offset.at[axis], side) + (shift[axis] - IMAGES) * side;
            else if (shift[axis] != IMAGES)
                offset.at[axis] = INFINITY;
        }
        if (ekl_norm(offset) > 0 && ekl_norm(offset) < a.radius + b.radius) {
            found.count++;
            found.offsets = ekl_add(found.offsets, offset);
        }
    }
    return found;
}

static meeting as_listed(const ekl_neighbours *neighbours, size_t a, size_t b) {
    meeting found = {0};
    for (size_t i = 0; i < neighbours->count; i++) {
        const ekl_pair pair = neighbours->pairs[i];
        const int forth = pair.first == a && pair.second == b;
        const int back = pair.first == b && pair.second == a;
        found.count += forth + back;
        ekl_accumulate(&found.offsets, forth - back, pair.offset);
    }
    return found;
}

static const ekl_domain domains[] = {{{{20, 17, 23}}, {true, true, true}},
                                     {{{20, 17, 23}}, {false, true, false}},
                                     {{{30, 3.1, 7}}, {true, true, true}}};

START_TEST(every_overlap_is_listed_once) {
    const ekl_domain domain = domains[_i];
    ekl_sphere spheres[SPHERES];
    uint64_t state = 1;
    for (int i = 0; i < SPHERES; i++) {
        spheres[i].radius = 4 * pow(2, random_between(&state, i % 10 ? -6 : -1, 0));
        EKL_EACH_AXIS (axis)
            spheres[i].centre.at[axis] =
                domain.side.at[axis] * random_between(&state, -domain.periodic[axis] * 5, 1);
    }
    spheres[0].centre = ekl_vec(-1e-25, 0, domain.side.z);
    spheres[1].radius = 1e-7;
    ekl_neighbours neighbours = {0};
    OK(ekl_neighbours_find(&neighbours, domain, spheres, SPHERES / 3));
    OK(ekl_neighbours_find(&neighbours, domain, spheres, SPHERES));
    ck_assert_uint_gt(neighbours.count, SPHERES / 2);
    for (size_t a = 0; a < SPHERES; a++)
        for (size_t b = 0; b <= a; b++) {
            const meeting wanted = by_brute_force(domain, spheres[a], spheres[b]);
            const meeting got = as_listed(&neighbours, a, b);
            if (got.count != wanted.count || ekl_norm(ekl_sub(got.offsets, wanted.offsets)) > 1e-11)
                ck_abort_msg("%zu meets %zu %d times, not %d", a, b, got.count, wanted.count);
        }
    ekl_neighbours_free(&neighbours);
}
END_TEST

START_TEST(an_empty_box_takes_no_memory) {
    const ekl_domain domain = {{{1e12, 1e12, 1e12}}, {true, true, false}};
    const ekl_sphere spheres[] = {
        {{{0.5, 0, 7e11}}, 1}, {{{5e11, 5e11, 0}}, 1}, {{{1e12 - 1, 0, 7e11}}, 1}};
    ekl_neighbours neighbours = {0};
    OK(ekl_neighbours_find(&neighbours, domain, spheres, 3));
    ck_assert_uint_eq(neighbours.count, 1);
    CLOSE(as_listed(&neighbours, 0, 2).offsets.x, -1.5, 1e-3);
    ck_assert(ekl_neighbours_each_array(&neighbours, ekl_bytes_of) < 1e4);
    ekl_neighbours_free(&neighbours);
}
END_TEST

/* Several pages of rows, with copies from other blocks behind the owned spheres. */
START_TEST(rows_hold_all_overlaps_on_every_instruction_set) {
    enum { OWNED = 600, GIVEN = 700 };
    static ekl_sphere spheres[GIVEN];
    const ekl_domain domain = {{{20, 17, 23}}, {true, true, true}};
    const ekl_cpu cpu = {2, (ekl_instruction_set)_i};
    if (cpu.instructions > ekl_cpu_detect().instructions)
        return;
    uint64_t state = 2;
    for (int i = 0; i < GIVEN; i++) {
        spheres[i].radius = random_between(&state, 0.3, 3);
        EKL_EACH_AXIS (axis)
            spheres[i].centre.at[axis] = random_between(&state, i < OWNED ? 0 : -50, 15);
    }
    ekl_neighbour_list list = {0};
    OK(ekl_neighbour_list_build(&list, cpu, domain, spheres, OWNED, GIVEN));
    for (size_t a = 0; a < OWNED; a++) {
        int64_t wanted = -1;
        for (size_t b = 0; b < GIVEN; b++) {
            ekl_vec3 offset = ekl_sub(spheres[b].centre, spheres[a].centre);
            EKL_EACH_AXIS (axis)
                offset.at[axis] = remainder(offset.at[axis], domain.side.at[axis]);
            wanted += ekl_norm(offset) < spheres[a].radius + spheres[b].radius;
        }
        ck_assert_int_eq(ekl_row_of(&list, a).count, wanted);
    }
    ekl_neighbour_list_each_array(&list, ekl_release);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, rows_hold_all_overlaps_on_every_instruction_set, 0, 3);
    tcase_add_loop_test(tests, every_overlap_is_listed_once, 0, COUNT(domains));
    tcase_add_test(tests, an_empty_box_takes_no_memory);
}
