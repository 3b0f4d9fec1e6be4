#include "model/numbers.h"

#include <stdlib.h>

static int compare_with_id(const void *id, const void *particle) {
    const size_t a = *(const size_t *)id, b = ((const ekl_particle *)particle)->id;
    return (a > b) - (a < b);
}

const ekl_particles *ekl_set_with_number(const ekl_lattice *lattice, int64_t number, size_t *id) {
    ekl_particles *const *set = lattice->sets;
    for (*id = (size_t)number; *id >= (*set)->total; set++)
        *id -= (*set)->total;
    return *set;
}

const ekl_particle *ekl_find_particle(const ekl_lattice *lattice, int64_t number) {
    size_t id;
    const ekl_particles *set = ekl_set_with_number(lattice, number, &id);
    return bsearch(&id, set->members, set->count, sizeof *set->members, compare_with_id);
}
