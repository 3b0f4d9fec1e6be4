/* What the host reads of the springs, and their files. */
#include "model/spring_output.h"

#include "io/vtp.h"
#include "model/numbers.h"

ekl_status ekl_lattice_get_spring_count(const ekl_lattice *lattice, size_t *count) {
    EKL_GIVE(lattice, count, lattice->springs.total);
}

static ekl_status check_array(const ekl_lattice *lattice, const void *values, size_t length,
                              size_t width) {
    if (length > 0)
        EKL_REQUIRE(values);
    return ekl_check_length("the array", length, lattice->springs.total, "springs", width);
}

/* Each end adds what its rank knows to the `width` values of its spring. */
typedef void end_reader(const ekl_lattice *lattice, const ekl_spring_end *end, double *values);

static void sum_ends(const ekl_lattice *lattice, end_reader *read, double *values, size_t width) {
    const ekl_springs *springs = &lattice->springs;
    for (size_t i = 0; i < springs->total * width; i++)
        values[i] = 0;
    for (size_t i = 0; i < springs->count; i++)
        read(lattice, &springs->ends[i], values + (size_t)springs->ends[i].index * width);
    ekl_comm_reduce(lattice->grid.comm, values, springs->total * width, NULL, 0);
}

static void read_number(const ekl_lattice *lattice, const ekl_spring_end *end, double *pair) {
    (void)lattice;
    pair[end->is_second] = (double)end->own;
}

ekl_status ekl_lattice_get_spring_pairs(const ekl_lattice *lattice, int64_t *pairs, size_t length) {
    EKL_REQUIRE(lattice);
    EKL_COLLECTIVE(lattice->grid.comm, ekl_lattice_get_spring_pairs(lattice, pairs, length));
    EKL_TRY(check_array(lattice, pairs, length, 2));
    double *numbers;
    EKL_ALLOCATE(numbers, length, "the springs");
    sum_ends(lattice, read_number, numbers, 2);
    for (size_t i = 0; i < length; i++)
        pairs[i] = (int64_t)numbers[i];
    ekl_free(numbers);
    return EKL_OK;
}

static ekl_vec3 position_of(const ekl_lattice *lattice, const ekl_spring_end *end) {
    const ekl_particle *particle = ekl_find_particle(lattice, end->own);
    return particle ? particle->position : ekl_vec(NAN, NAN, NAN);
}

static void read_position(const ekl_lattice *lattice, const ekl_spring_end *end, double *vector) {
    const ekl_vec3 position = position_of(lattice, end);
    EKL_EACH_AXIS (axis)
        vector[axis] += end->is_second ? position.at[axis] : -position.at[axis];
}

ekl_status ekl_lattice_get_spring_vectors(const ekl_lattice *lattice, double *vectors,
                                          size_t length) {
    EKL_REQUIRE(lattice);
    EKL_COLLECTIVE(lattice->grid.comm, ekl_lattice_get_spring_vectors(lattice, vectors, length));
    EKL_TRY(check_array(lattice, vectors, length, 3));
    sum_ends(lattice, read_position, vectors, 3);
    for (size_t i = 0; i < length; i += 3) {
        const ekl_vec3 cells = ekl_scale(1 / lattice->spacing, ekl_vec_from(vectors + i));
        ekl_vec_to(ekl_scale(lattice->spacing, ekl_nearest_image(&lattice->grid, cells)),
                   vectors + i);
    }
    return EKL_OK;
}

static void gather_tensions(const ekl_lattice *lattice, const double *vectors, double *tensions) {
    const ekl_springs *springs = &lattice->springs;
    for (size_t i = 0; i < springs->total; i++)
        tensions[i] = EKL_ELSEWHERE;
    for (const ekl_spring_end *end = springs->ends; end != springs->ends + springs->count; end++) {
        const double length = ekl_norm(ekl_vec_from(vectors + 3 * end->index));
        if (!end->is_second)
            tensions[end->index] =
                length < end->spring.max_length
                    ? ekl_spring_respond(&end->spring, ekl_thermal_energy(lattice), length).tension
                    : INFINITY;
    }
    ekl_comm_reduce(lattice->grid.comm, tensions, springs->total, NULL, 0);
}

ekl_status ekl_lattice_get_spring_tensions(const ekl_lattice *lattice, double *tensions,
                                           size_t length) {
    EKL_REQUIRE(lattice);
    EKL_COLLECTIVE(lattice->grid.comm, ekl_lattice_get_spring_tensions(lattice, tensions, length));
    EKL_TRY(check_array(lattice, tensions, length, 1));
    double *vectors;
    EKL_ALLOCATE(vectors, 3 * length, "the springs");
    const ekl_status status = ekl_lattice_get_spring_vectors(lattice, vectors, 3 * length);
    if (status == EKL_OK && length > 0)
        gather_tensions(lattice, vectors, tensions);
    ekl_free(vectors);
    return status;
}

static ekl_line_end line_end_at(const void *lattice, size_t index) {
    const ekl_spring_end *end = &((const ekl_lattice *)lattice)->springs.ends[index];
    return (ekl_line_end){2 * (uint64_t)end->index + end->is_second, position_of(lattice, end),
                          end->own};
}

ekl_status ekl_springs_write(const ekl_lattice *lattice, double time, const char *path) {
    return ekl_vtp_write(path, &(ekl_lines){lattice->grid.comm, time, lattice->springs.total,
                                            lattice->springs.count, line_end_at, lattice});
}
