/* A shape is a tree of primitives, whose branches other shapes may share. Lengths are in m. */
#ifndef EKL_MODEL_SHAPE_H
#define EKL_MODEL_SHAPE_H

#include "model/primitive.h"

#include <ekl/shape.h>
#include <stdatomic.h>

typedef enum {
    EKL_SHAPE_PRIMITIVE,
    EKL_SHAPE_UNION,
    EKL_SHAPE_INTERSECTION,
    EKL_SHAPE_COMPLEMENT
} ekl_shape_kind;

struct ekl_shape {
    atomic_size_t references; /* lattices in separate threads may use one shape */
    ekl_shape_kind kind;
    ekl_primitive primitive;
    ekl_shape *parts[2];
    size_t primitive_count; /* a shared branch counts each time */
    uint64_t hash;          /* of the whole tree */
    ekl_shape *next_to_free;
};

enum { EKL_MAX_PRIMITIVES = 1 << 24 };

#endif
