/* The geometry of planes, boxes, spheres and cylinders. */
#ifndef EKL_MODEL_PRIMITIVE_H
#define EKL_MODEL_PRIMITIVE_H

#include "core/vec3.h"

#include <stdbool.h>

typedef enum {
    EKL_PRIMITIVE_PLANE,
    EKL_PRIMITIVE_BOX,
    EKL_PRIMITIVE_SPHERE,
    EKL_PRIMITIVE_CYLINDER
} ekl_primitive_kind;

typedef struct {
    ekl_primitive_kind kind;
    ekl_vec3 low, high; /* the tightest box round it, which may be infinite */
    ekl_vec3 centre, direction;
    double radius, half_length;
} ekl_primitive;

/* Negative inside. Its magnitude never exceeds the distance to the surface. */
double ekl_primitive_distance(const ekl_primitive *primitive, ekl_vec3 point);

/* The unit normal at a point of the surface, up to its sign. */
ekl_vec3 ekl_primitive_normal(const ekl_primitive *primitive, ekl_vec3 point);

static inline bool ekl_primitive_is_bounded(const ekl_primitive *primitive, int axis) {
    return isfinite(primitive->low.at[axis]) && isfinite(primitive->high.at[axis]);
}

#endif
