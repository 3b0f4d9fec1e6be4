#include "fuzz/mutation.h"

#include "core/random.h"
#include "io/archive.h"

#include <float.h>
#include <string.h>

typedef ekl_random_key dice;

static double uniform(dice *die) {
    die->step++;
    return ekl_random_uniform(*die).at[0];
}

static size_t below(dice *die, size_t count) {
    return (size_t)(uniform(die) * (double)count);
}

#define ONE_OF(die, array) (array)[below(die, sizeof(array) / sizeof *(array))]

/* The faces and the populations have many records that are much alike, and so count for less. */
static bool pick_record(const forgery *file, dice *die, record *picked) {
    double total = 0;
    EACH_RECORD (each, file) {
        const bool is_common = strstr(each.name, "surface/") || strstr(each.name, "/population");
        const double weight = is_common ? 0.25 : 1;
        total += weight;
        if (uniform(die) * total < weight)
            *picked = each;
    }
    return total > 0;
}

/* value * factor + offset, or the offset alone if the factor is zero. */
typedef struct {
    double factor, offset;
} change;

static change pick_change(const forgery *file, const record *in, dice *die) {
    static const double reals[] = {0,      1,     0.5,    1e-9,         1e9,     1e-30,    1e30,
                                   1e-150, 1e150, 1e-300, DBL_TRUE_MIN, DBL_MAX, INFINITY, NAN};
    static const double integers[] = {0, 1, 2, 3, 4, 5, 6, 7, 64, 1000, 0x1p20, INT32_MAX, 0x1p62};
    const double sign = below(die, 5) ? 1 : -1;
    const size_t kind = below(die, 8);
    if (kind == 0)
        return (change){0, get_value(file, in, below(die, in->count * in->width))};
    if (in->type != EKL_RECORD_REAL)
        return kind < 3 ? (change){1, sign} : (change){0, sign * ONE_OF(die, integers)};
    if (kind < 3)
        return (change){0, sign * ONE_OF(die, reals)};
    if (kind == 3)
        return (change){0, sign * pow(10, 50 * uniform(die) - 30)};
    const double decades[] = {0.3, 2, 6, 20};
    return (change){sign * pow(10, ONE_OF(die, decades) * (2 * uniform(die) - 1)), 0};
}

static void change_values(forgery *file, const record *in, dice *die) {
    const size_t values = in->count * in->width;
    if (values == 0)
        return;
    const change by = pick_change(file, in, die);
    const bool is_all = below(die, 3) == 0;
    const size_t first = is_all ? 0 : below(die, values), end = is_all ? values : first + 1;
    for (size_t i = first; i < end; i++)
        put_value(file, in, i,
                  (by.factor != 0 ? get_value(file, in, i) * by.factor : 0) + by.offset);
}

static void name_group(const record *member, char group[sizeof member->name]) {
    memcpy(group, member->name, sizeof member->name);
    char *slash = strrchr(group, '/');
    if (slash)
        slash[1] = '\0';
}

/* The records of its group that have as many items change with it. */
static void change_count(forgery *file, const record *in, dice *die) {
    const size_t counts[] = {0, 1, in->count / 2, in->count + 1, 4 * in->count};
    const size_t count = ONE_OF(die, counts);
    char group[sizeof in->name];
    name_group(in, group);
    EACH_RECORD (each, file) {
        if (each.count != in->count || strncmp(each.name, group, strlen(group)) != 0)
            continue;
        set_item_count(file, &each, count);
        (void)record_at(file, each.start, &each);
    }
}

/* The same number of cells, so that the fields still fit; or any box. */
static void change_shape(forgery *file, dice *die) {
    static const double sides[] = {1, 2, 3, 17, 1000, 0x1p20};
    record shape;
    if (!find_record(file, "lattice/shape", &shape) || shape.count * shape.width != 3)
        return;
    const size_t i = below(die, 3), j = (i + 1) % 3, kind = below(die, 3);
    const double a = get_value(file, &shape, i), b = get_value(file, &shape, j);
    put_value(file, &shape, i, kind == 0 ? b : kind == 1 ? a * b : ONE_OF(die, sides));
    put_value(file, &shape, j, kind == 0 ? a : kind == 1 ? 1 : ONE_OF(die, sides));
}

/* Opposite faces are periodic together, so one alone gets nowhere. */
static void change_faces(forgery *file, dice *die) {
    char name[] = "surface/0/flow";
    const size_t axis = below(die, 3);
    const bool is_periodic = below(die, 4) == 0;
    for (size_t face = 2 * axis; face < 2 * axis + 2; face++) {
        record flow;
        name[strlen("surface/")] = (char)('0' + face);
        if (find_record(file, name, &flow) && flow.count * flow.width == 1)
            put_value(file, &flow, 0, is_periodic ? 0 : 1 + (double)below(die, 3));
    }
}

void drop_fields(forgery *file) {
    static const char *const fields[] = {"lattice/fluid_fraction", "species/0/concentration",
                                         "species/1/concentration", "facets/", "cuts/"};
    for (size_t i = 0; i < sizeof fields / sizeof *fields; i++)
        graft_records(file, &(forgery){0}, fields[i]);
}

void mutate(forgery *file, uint64_t seed) {
    dice die = {.seed = seed};
    record in;
    if (!pick_record(file, &die, &in))
        return;
    switch (below(&die, 40)) {
    case 0:
        replace_bytes(file, in.start, in.end, NULL, 0);
        break;
    case 1:
        file->bytes[in.start + below(&die, in.values - in.start)] ^=
            (uint8_t)(1U << below(&die, 8));
        break;
    case 2:
    case 3:
        change_count(file, &in, &die);
        break;
    case 4:
    case 5:
        change_shape(file, &die);
        break;
    case 6:
        change_faces(file, &die);
        break;
    case 7:
        drop_fields(file);
        break;
    default:
        change_values(file, &in, &die);
    }
}

void cross(forgery *file, const forgery *donor, uint64_t seed) {
    static const char *const solver[] = {"solver/", "clock/",  "scales/",    "near_field/",
                                         "lag/",    "points/", "immersion/", "ggem/",
                                         "fluid/",  "layer/",  "potential/", "bodies/"};
    dice die = {.seed = seed};
    record in;
    if (below(&die, 3) == 0) {
        for (size_t i = 0; i < sizeof solver / sizeof *solver; i++)
            graft_records(file, donor, solver[i]);
    } else if (pick_record(donor, &die, &in)) {
        char group[sizeof in.name];
        name_group(&in, group);
        graft_records(file, donor, group);
    }
}
