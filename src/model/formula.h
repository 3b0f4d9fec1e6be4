/* A shape written out in postfix order, with the periodic images of its primitives. Complements
 * are pushed down to the primitives by De Morgan's laws. Nothing here recurses. */
#ifndef EKL_MODEL_FORMULA_H
#define EKL_MODEL_FORMULA_H

#include "grid/grid.h"
#include "model/shape.h"

typedef struct {
    ekl_shape_kind kind; /* never a complement */
    bool inverted;
    const ekl_primitive *primitive; /* borrowed from the shape */
    ekl_vec3 shift;
} ekl_term;

/* The memory is reused from call to call, and released with ekl_formula_free. */
typedef struct {
    ekl_term *terms;
    size_t count;
    struct ekl_operand *stack;
    double tolerance; /* in m: a point this near to a primitive is in it, whatever the rounding */
} ekl_formula;

typedef enum { EKL_OUTSIDE, EKL_INSIDE, EKL_CUT } ekl_side;

/* It holds for the box and half a cell beyond. */
ekl_status ekl_formula_compile(const ekl_shape *shape, const ekl_grid *grid, double spacing,
                               ekl_formula *formula);
void ekl_formula_free(ekl_formula *formula);

/* Where a ball lies. If the surface may cut it, `part` gets the terms that matter within it. */
ekl_status ekl_formula_restrict(const ekl_formula *formula, ekl_vec3 centre, double radius,
                                ekl_formula *part, ekl_side *side);

bool ekl_formula_contains(const ekl_formula *formula, ekl_vec3 point);

typedef struct {
    double depth;    /* as a share of the step */
    ekl_vec3 normal; /* a unit vector, against the step */
} ekl_piercing;

/* Where a step from a point outside the shape, to one inside, meets the surface. */
ekl_piercing ekl_formula_pierce(const ekl_formula *formula, ekl_vec3 outside, ekl_vec3 step);

#endif
