/* Three-vectors, passed by value. */
#ifndef EKL_CORE_VEC3_H
#define EKL_CORE_VEC3_H

#include <math.h>

#define EKL_PI 3.14159265358979323846

#define EKL_EACH_AXIS(axis) for (int axis = 0; (axis) < 3; (axis)++)

typedef union {
    struct {
        double x, y, z;
    };
    double at[3];
} ekl_vec3;

static inline ekl_vec3 ekl_vec(double x, double y, double z) {
    return (ekl_vec3){{x, y, z}};
}

static inline ekl_vec3 ekl_vec_from(const double values[3]) {
    return ekl_vec(values[0], values[1], values[2]);
}

static inline void ekl_vec_to(ekl_vec3 a, double values[3]) {
    EKL_EACH_AXIS (axis)
        values[axis] = a.at[axis];
}

static inline ekl_vec3 ekl_add(ekl_vec3 a, ekl_vec3 b) {
    return ekl_vec(a.x + b.x, a.y + b.y, a.z + b.z);
}

static inline ekl_vec3 ekl_sub(ekl_vec3 a, ekl_vec3 b) {
    return ekl_vec(a.x - b.x, a.y - b.y, a.z - b.z);
}

static inline ekl_vec3 ekl_scale(double factor, ekl_vec3 a) {
    return ekl_vec(factor * a.x, factor * a.y, factor * a.z);
}

/* sum += factor * a */
static inline void ekl_accumulate(ekl_vec3 *sum, double factor, ekl_vec3 a) {
    *sum = ekl_add(*sum, ekl_scale(factor, a));
}

static inline double ekl_dot(ekl_vec3 a, ekl_vec3 b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static inline ekl_vec3 ekl_cross(ekl_vec3 a, ekl_vec3 b) {
    return ekl_vec(a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x);
}

static inline double ekl_norm(ekl_vec3 a) {
    return sqrt(ekl_dot(a, a));
}

#endif
