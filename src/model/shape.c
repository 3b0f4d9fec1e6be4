#include "model/shape.h"

#include "core/hash.h"
#include "core/memory.h"

static ekl_status create(ekl_shape_kind kind, size_t primitive_count, ekl_shape **shape) {
    ekl_shape *created;
    EKL_ALLOCATE(created, 1, "a shape");
    atomic_init(&created->references, 1);
    created->kind = kind;
    created->primitive_count = primitive_count;
    created->hash = ekl_hash(EKL_EMPTY_HASH, &kind, sizeof kind);
    *shape = created;
    return EKL_OK;
}

static ekl_status create_primitive(ekl_primitive primitive, ekl_shape **shape) {
    EKL_TRY(create(EKL_SHAPE_PRIMITIVE, 1, shape));
    (*shape)->primitive = primitive;
    const ekl_vec3 numbers[] = {ekl_vec(primitive.kind, primitive.radius, primitive.half_length),
                                primitive.low, primitive.high, primitive.centre,
                                primitive.direction};
    (*shape)->hash = ekl_hash((*shape)->hash, numbers, sizeof numbers);
    return EKL_OK;
}

/* A component such as cos(pi / 2) is meant to be zero, which decides where a cylinder repeats. */
static ekl_status make_unit(const char *name, const double values[3], ekl_vec3 *unit) {
    EKL_TRY(ekl_check_values(name, values, 3, "", EKL_FINITE));
    const double largest = fmax(fabs(values[0]), fmax(fabs(values[1]), fabs(values[2])));
    if (largest == 0)
        return EKL_FAIL(EKL_ERROR_ARGUMENT, "%s is (0, 0, 0); give a direction", name);
    EKL_EACH_AXIS (axis)
        unit->at[axis] = fabs(values[axis]) / largest < 1e-14 ? 0 : values[axis] / largest;
    *unit = ekl_scale(1 / ekl_norm(*unit), *unit);
    return EKL_OK;
}

ekl_status ekl_shape_create_plane(const double point[3], const double normal[3],
                                  ekl_shape **shape) {
    EKL_REQUIRE(point);
    EKL_REQUIRE(normal);
    EKL_REQUIRE(shape);
    EKL_TRY(ekl_check_values("point", point, 3, "m", EKL_FINITE));
    ekl_primitive plane = {.kind = EKL_PRIMITIVE_PLANE,
                           .low = ekl_vec(-INFINITY, -INFINITY, -INFINITY),
                           .high = ekl_vec(INFINITY, INFINITY, INFINITY),
                           .centre = ekl_vec_from(point)};
    EKL_TRY(make_unit("normal", normal, &plane.direction));
    return create_primitive(plane, shape);
}

ekl_status ekl_shape_create_box(const double low[3], const double high[3], ekl_shape **shape) {
    EKL_REQUIRE(low);
    EKL_REQUIRE(high);
    EKL_REQUIRE(shape);
    EKL_EACH_AXIS (axis)
        if (!(low[axis] < high[axis]))
            return EKL_FAIL(
                EKL_ERROR_ARGUMENT,
                "the box runs from %g m to %g m in %c; give a low bound below the high one",
                low[axis], high[axis], "xyz"[axis]);
    return create_primitive((ekl_primitive){.kind = EKL_PRIMITIVE_BOX,
                                            .low = ekl_vec_from(low),
                                            .high = ekl_vec_from(high)},
                            shape);
}

/* A sphere is bounded as a cylinder with no direction would be. */
static ekl_status create_round(ekl_primitive round, ekl_shape **shape) {
    EKL_TRY(ekl_check_values("centre", round.centre.at, 3, "m", EKL_FINITE));
    EKL_TRY(ekl_check_value("radius", round.radius, "m", EKL_POSITIVE));
    EKL_EACH_AXIS (axis) {
        const double along = fabs(round.direction.at[axis]);
        const double reach =
            round.radius * sqrt(1 - along * along) + (along > 0 ? along * round.half_length : 0);
        round.low.at[axis] = round.centre.at[axis] - reach;
        round.high.at[axis] = round.centre.at[axis] + reach;
    }
    return create_primitive(round, shape);
}

ekl_status ekl_shape_create_sphere(const double centre[3], double radius, ekl_shape **shape) {
    EKL_REQUIRE(centre);
    EKL_REQUIRE(shape);
    return create_round((ekl_primitive){.kind = EKL_PRIMITIVE_SPHERE,
                                        .centre = ekl_vec_from(centre),
                                        .radius = radius},
                        shape);
}

ekl_status ekl_shape_create_cylinder(const double centre[3], const double axis[3], double radius,
                                     double length, ekl_shape **shape) {
    EKL_REQUIRE(centre);
    EKL_REQUIRE(axis);
    EKL_REQUIRE(shape);
    if (!(length > 0))
        return EKL_FAIL(EKL_ERROR_ARGUMENT, "length is %g m; give a number above zero, or infinity",
                        length);
    ekl_primitive cylinder = {.kind = EKL_PRIMITIVE_CYLINDER,
                              .centre = ekl_vec_from(centre),
                              .radius = radius,
                              .half_length = length / 2};
    EKL_TRY(make_unit("axis", axis, &cylinder.direction));
    return create_round(cylinder, shape);
}

static void attach(ekl_shape *whole, int place, ekl_shape *part) {
    atomic_fetch_add(&part->references, 1);
    whole->parts[place] = part;
    whole->hash = ekl_hash(whole->hash, &part->hash, sizeof part->hash);
}

static ekl_status combine(ekl_shape_kind kind, ekl_shape *first, ekl_shape *second,
                          ekl_shape **shape) {
    EKL_REQUIRE(first);
    EKL_REQUIRE(second);
    EKL_REQUIRE(shape);
    const size_t count = first->primitive_count + second->primitive_count;
    if (count > EKL_MAX_PRIMITIVES)
        return EKL_FAIL(EKL_ERROR_ARGUMENT,
                        "the shape would have %zu primitives; use at most %d, or a voxel array",
                        count, EKL_MAX_PRIMITIVES);
    EKL_TRY(create(kind, count, shape));
    attach(*shape, 0, first);
    attach(*shape, 1, second);
    return EKL_OK;
}

ekl_status ekl_shape_create_union(ekl_shape *first, ekl_shape *second, ekl_shape **shape) {
    return combine(EKL_SHAPE_UNION, first, second, shape);
}

ekl_status ekl_shape_create_intersection(ekl_shape *first, ekl_shape *second, ekl_shape **shape) {
    return combine(EKL_SHAPE_INTERSECTION, first, second, shape);
}

ekl_status ekl_shape_create_complement(ekl_shape *original, ekl_shape **shape) {
    EKL_REQUIRE(original);
    EKL_REQUIRE(shape);
    EKL_TRY(create(EKL_SHAPE_COMPLEMENT, original->primitive_count, shape));
    attach(*shape, 0, original);
    return EKL_OK;
}

static void release(ekl_shape *shape, ekl_shape **to_free) {
    if (!shape || atomic_fetch_sub(&shape->references, 1) > 1)
        return;
    shape->next_to_free = *to_free;
    *to_free = shape;
}

/* A list stands in for recursion, since a union made in a loop is as deep as it is large. */
ekl_status ekl_shape_destroy(ekl_shape *shape) {
    ekl_shape *to_free = NULL;
    release(shape, &to_free);
    while (to_free) {
        ekl_shape *unused = to_free;
        to_free = unused->next_to_free;
        release(unused->parts[0], &to_free);
        release(unused->parts[1], &to_free);
        ekl_free(unused);
    }
    return EKL_OK;
}
