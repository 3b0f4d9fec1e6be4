#include "model/primitive.h"

static double beyond_box(const ekl_primitive *box, ekl_vec3 point, int axis) {
    return fmax(box->low.at[axis] - point.at[axis], point.at[axis] - box->high.at[axis]);
}

static int nearest_side(const ekl_primitive *box, ekl_vec3 point) {
    int nearest = 0;
    EKL_EACH_AXIS (axis)
        if (beyond_box(box, point, axis) > beyond_box(box, point, nearest))
            nearest = axis;
    return nearest;
}

/* From the centre of a sphere, whose direction is zero, or from the axis of a cylinder. */
static ekl_vec3 radial(const ekl_primitive *primitive, ekl_vec3 point) {
    const ekl_vec3 offset = ekl_sub(point, primitive->centre);
    return ekl_sub(offset, ekl_scale(ekl_dot(offset, primitive->direction), primitive->direction));
}

static double beyond_radius(const ekl_primitive *primitive, ekl_vec3 point) {
    return ekl_norm(radial(primitive, point)) - primitive->radius;
}

static double height(const ekl_primitive *primitive, ekl_vec3 point) {
    return ekl_dot(ekl_sub(point, primitive->centre), primitive->direction);
}

static double beyond_ends(const ekl_primitive *cylinder, ekl_vec3 point) {
    return fabs(height(cylinder, point)) - cylinder->half_length;
}

double ekl_primitive_distance(const ekl_primitive *primitive, ekl_vec3 point) {
    switch (primitive->kind) {
    case EKL_PRIMITIVE_PLANE:
        return height(primitive, point);
    case EKL_PRIMITIVE_BOX:
        return beyond_box(primitive, point, nearest_side(primitive, point));
    case EKL_PRIMITIVE_SPHERE:
        return ekl_norm(ekl_sub(point, primitive->centre)) - primitive->radius;
    default:
        return fmax(beyond_radius(primitive, point), beyond_ends(primitive, point));
    }
}

ekl_vec3 ekl_primitive_normal(const ekl_primitive *primitive, ekl_vec3 point) {
    if (primitive->kind == EKL_PRIMITIVE_BOX) {
        ekl_vec3 normal = {0};
        normal.at[nearest_side(primitive, point)] = 1;
        return normal;
    }
    if (primitive->kind == EKL_PRIMITIVE_PLANE ||
        (primitive->kind == EKL_PRIMITIVE_CYLINDER &&
         beyond_ends(primitive, point) > beyond_radius(primitive, point)))
        return primitive->direction;
    const ekl_vec3 outward = radial(primitive, point);
    return ekl_scale(1 / ekl_norm(outward), outward);
}
