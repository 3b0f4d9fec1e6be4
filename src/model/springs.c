#include "model/springs.h"

#include "grid/route.h"
#include "io/columns.h"
#include "model/capacity.h"
#include "model/numbers.h"

#include <stdlib.h>
#include <string.h>

static const char SPRINGS[] = "the springs";

/* ---- Where the ends are ---- */

static int compare_ends(const void *first, const void *second) {
    const ekl_spring_end *a = first, *b = second;
    return a->index != b->index ? (a->index > b->index) - (a->index < b->index)
                                : a->is_second - b->is_second;
}

static int rank_of(const void *end, const void *context) {
    (void)context;
    return ((const ekl_spring_end *)end)->rank;
}

static ekl_status send_ends(ekl_lattice *lattice) {
    ekl_springs *springs = &lattice->springs;
    ekl_records records = {springs->ends, springs->count, sizeof *springs->ends, false};
    const ekl_status status = ekl_route(&lattice->grid, &records, rank_of, NULL);
    springs->ends = records.items;
    springs->count = records.count;
    if (records.have_changed)
        qsort(springs->ends, springs->count, sizeof *springs->ends, compare_ends);
    return status;
}

ekl_status ekl_springs_migrate(const ekl_particles *particles) {
    ekl_lattice *lattice = particles->lattice;
    if (lattice->springs.total == 0 || ekl_comm_size(lattice->grid.comm) == 1)
        return EKL_OK;
    for (size_t i = 0, id; i < lattice->springs.count; i++) {
        ekl_spring_end *end = &lattice->springs.ends[i];
        const ekl_particle *particle = ekl_set_with_number(lattice, end->own, &id) == particles
                                           ? ekl_find_particle(lattice, end->own)
                                           : NULL;
        end->rank = particle ? ekl_home_rank(lattice, particle) : ekl_comm_rank(lattice->grid.comm);
    }
    return send_ends(lattice);
}

ekl_status ekl_springs_copy(const ekl_springs *springs, ekl_springs *copy) {
    *copy = *springs;
    EKL_ALLOCATE(copy->ends, springs->count, SPRINGS);
    if (springs->count > 0)
        memcpy(copy->ends, springs->ends, springs->count * sizeof *copy->ends);
    return EKL_OK;
}

static ekl_spring_end other_end(ekl_spring_end end) {
    return (ekl_spring_end){end.index, end.partner, end.own, end.spring, !end.is_second, 0};
}

/* ---- Adding ---- */

static ekl_status check_spring(ekl_spring spring) {
    EKL_TRY(ekl_check_enum("ekl_spring_law", (int)spring.law, EKL_SPRING_WORM_LIKE + 1));
    EKL_TRY(spring.law == EKL_SPRING_WORM_LIKE
                ? ekl_check_value("persistence_length", spring.constant, "m", EKL_POSITIVE)
                : ekl_check_value("stiffness", spring.constant, "N/m", EKL_POSITIVE));
    EKL_TRY(ekl_check_value("rest_length", spring.rest_length, "m", EKL_NON_NEGATIVE));
    if (spring.law == EKL_SPRING_HARMONIC && spring.max_length != DBL_MAX)
        return EKL_FAIL(EKL_ERROR_ARGUMENT,
                        "a harmonic spring has a max_length of %g m; give INFINITY, or use FENE",
                        spring.max_length);
    if (spring.law != EKL_SPRING_HARMONIC &&
        !(spring.max_length > spring.rest_length && spring.max_length < DBL_MAX))
        return EKL_FAIL(EKL_ERROR_ARGUMENT,
                        "max_length is %g m; give a finite one above the rest_length of %g m",
                        spring.max_length == DBL_MAX ? INFINITY : spring.max_length,
                        spring.rest_length);
    return EKL_OK;
}

static ekl_status check_pair(const ekl_lattice *lattice, ekl_spring_end end) {
    const int64_t total = (int64_t)ekl_particle_total(lattice);
    if (end.own >= 0 && end.own < total && end.partner >= 0 && end.partner < total &&
        end.own != end.partner)
        return EKL_OK;
    return EKL_FAIL(EKL_ERROR_ARGUMENT,
                    "a spring joins particles %lld and %lld; give two different numbers from 0 and "
                    "below the count of particles, which is %lld",
                    (long long)end.own, (long long)end.partner, (long long)total);
}

/* Springs as a user gives them: listed, or else along the chains of a set. */
typedef struct {
    ekl_spring spring;
    size_t count;
    const int64_t *pairs;
    size_t first, beads; /* the set's first number, and the length of a chain */
} new_springs;

static ekl_spring spring_of(ekl_spring_law law, double constant, double rest, double most) {
    return (ekl_spring){law, constant, rest, most == INFINITY ? DBL_MAX : most};
}

static ekl_spring_end first_end(const ekl_lattice *lattice, const new_springs *given, size_t i) {
    const int64_t own =
        given->pairs ? given->pairs[2 * i] : (int64_t)(given->first + i + i / (given->beads - 1));
    return (ekl_spring_end){.index = (int64_t)(lattice->springs.total + i),
                            own,
                            given->pairs ? given->pairs[2 * i + 1] : own + 1,
                            given->spring};
}

/* Puts the end at `*count`, which is beyond those that are in use, if its particle is here. */
static ekl_status keep_if_ours(ekl_lattice *lattice, ekl_spring_end end, size_t *count) {
    if (!ekl_find_particle(lattice, end.own))
        return EKL_OK;
    EKL_RESERVE(lattice->springs.ends, *count + 1, SPRINGS);
    lattice->springs.ends[(*count)++] = end;
    return EKL_OK;
}

static ekl_status add(ekl_lattice *lattice, new_springs given) {
    const ekl_spring spring = given.spring;
    const double values[] = {spring.law,         spring.constant,     spring.rest_length,
                             spring.max_length,  (double)given.count, (double)given.first,
                             (double)given.beads};
    EKL_TRY(ekl_check_room_for_springs(lattice, given.count));
    EKL_TRY(check_spring(spring));
    EKL_TRY(ekl_check_same(lattice->grid.comm, SPRINGS, values, sizeof values));
    size_t count = lattice->springs.count;
    for (size_t i = 0; i < given.count; i++) {
        const ekl_spring_end end = first_end(lattice, &given, i);
        EKL_TRY(check_pair(lattice, end));
        EKL_TRY(keep_if_ours(lattice, end, &count));
        EKL_TRY(keep_if_ours(lattice, other_end(end), &count));
    }
    EKL_TRY(ekl_check_same(lattice->grid.comm, "the pairs", given.pairs,
                           given.pairs ? 2 * given.count * sizeof *given.pairs : 0));
    lattice->springs.count = count;
    lattice->springs.total += given.count;
    ekl_lattice_touch(lattice, EKL_CHANGE_PLACEMENT);
    return EKL_OK;
}

ekl_status ekl_lattice_add_springs(ekl_lattice *lattice, size_t count, const int64_t *pairs,
                                   ekl_spring_law law, double constant, double rest_length,
                                   double max_length) {
    EKL_REQUIRE(lattice);
    EKL_COLLECTIVE(lattice->grid.comm, ekl_lattice_add_springs(lattice, count, pairs, law, constant,
                                                               rest_length, max_length));
    if (count > 0)
        EKL_REQUIRE(pairs);
    return add(lattice, (new_springs){spring_of(law, constant, rest_length, max_length), count,
                                      .pairs = pairs});
}

ekl_status ekl_particles_join(ekl_particles *particles, size_t beads, ekl_spring_law law,
                              double constant, double rest_length, double max_length) {
    EKL_REQUIRE(particles);
    ekl_lattice *lattice = particles->lattice;
    EKL_COLLECTIVE(lattice->grid.comm,
                   ekl_particles_join(particles, beads, law, constant, rest_length, max_length));
    if (beads < 2 || particles->total % beads != 0)
        return EKL_FAIL(EKL_ERROR_ARGUMENT,
                        "%zu particles make no whole chains of %zu beads; give a divisor from 2",
                        particles->total, beads);
    size_t set = 0;
    while (lattice->sets[set] != particles)
        set++;
    return add(lattice, (new_springs){spring_of(law, constant, rest_length, max_length),
                                      particles->total - particles->total / beads, NULL,
                                      ekl_first_number_of(lattice, set), beads});
}

/* ---- Checkpoints, which hold the first ends ---- */

static const ekl_column columns[] = {
    EKL_INTEGER("first", ekl_spring_end, own, EKL_FROM_ZERO),
    EKL_INTEGER("second", ekl_spring_end, partner, EKL_FROM_ZERO),
    EKL_INTEGER("law", ekl_spring_end, spring.law, EKL_WITHIN(0, EKL_SPRING_WORM_LIKE)),
    EKL_REALS("constant", ekl_spring_end, spring.constant, EKL_ABOVE_ZERO),
    EKL_REALS("rest_length", ekl_spring_end, spring.rest_length, EKL_FROM_ZERO),
    EKL_REALS("max_length", ekl_spring_end, spring.max_length, EKL_ABOVE_ZERO),
};

static size_t place_in_file(const void *ends, size_t i) {
    const ekl_spring_end *end = (const ekl_spring_end *)ends + i;
    return end->is_second ? EKL_NO_PLACE : (size_t)end->index;
}

/* Each rank loads an equal run of springs, as it has of each set's particles. */
static ekl_status make_room(ekl_archive *archive, ekl_lattice *lattice) {
    ekl_springs *springs = &lattice->springs;
    size_t total = 0;
    EKL_TRY(ekl_archive_count(archive, columns->record, &total));
    EKL_TRY(ekl_check_room_for_springs(lattice, total));
    springs->total = total;
    const size_t rank = (size_t)ekl_comm_rank(lattice->grid.comm);
    const size_t ranks = (size_t)ekl_comm_size(lattice->grid.comm);
    const size_t first = springs->total * rank / ranks, end = springs->total * (rank + 1) / ranks;
    EKL_ALLOCATE(springs->ends, 2 * (end - first), SPRINGS);
    for (size_t i = 2 * first; i < 2 * end; i++)
        springs->ends[springs->count++] =
            (ekl_spring_end){.index = (int64_t)(i / 2), .is_second = i % 2};
    return EKL_OK;
}

static ekl_status find_particles(ekl_lattice *lattice) {
    const size_t ranks = (size_t)ekl_comm_size(lattice->grid.comm);
    for (size_t i = 0, id; i < lattice->springs.count; i++) {
        ekl_spring_end *end = &lattice->springs.ends[i];
        if (end->is_second)
            *end = other_end(end[-1]);
        EKL_TRY(check_spring(end->spring));
        EKL_TRY(check_pair(lattice, *end));
        const size_t total = ekl_set_with_number(lattice, end->own, &id)->total;
        end->rank = (int)(((id + 1) * ranks - 1) / total);
    }
    return send_ends(lattice);
}

ekl_status ekl_archive_springs(ekl_archive *archive, ekl_lattice *lattice) {
    ekl_springs *springs = &lattice->springs;
    ekl_archive_enter(archive, "springs");
    if (!ekl_archive_has(archive, columns->record.name, springs->total > 0))
        return EKL_OK;
    if (ekl_is_loading(archive))
        EKL_TRY(make_room(archive, lattice));
    const ekl_share share = {springs->count, springs->total, place_in_file, springs->ends};
    EKL_TRY(EKL_ARCHIVE_SHARE(archive, columns, springs->ends, share));
    return ekl_is_loading(archive) ? find_particles(lattice) : EKL_OK;
}
