#include "model/formula.h"

/* What a part of the formula has come to. */
typedef struct ekl_operand {
    double distance;
    const ekl_term *nearest;
    ekl_side side;
    size_t start; /* of its terms in the restricted formula */
} operand;

typedef struct {
    const ekl_shape *shape;
    bool inverted;
} branch;

typedef struct {
    const ekl_grid *grid;
    double spacing;
    ekl_formula *formula;
    branch *pending;
    size_t pending_count;
} compiler;

static ekl_status emit(ekl_formula *formula, ekl_term term) {
    EKL_RESERVE(formula->terms, formula->count + 1, "the terms of a shape");
    formula->terms[formula->count++] = term;
    return EKL_OK;
}

static ekl_term operation(bool is_union) {
    return (ekl_term){.kind = is_union ? EKL_SHAPE_UNION : EKL_SHAPE_INTERSECTION};
}

/* The images along one axis are shifted by first, first + 1, ... periods. */
typedef struct {
    double first, count, period;
} images;

static images images_along(const compiler *job, const ekl_primitive *primitive, int axis) {
    if (!job->grid->periodic[axis] || !ekl_primitive_is_bounded(primitive, axis))
        return (images){0, 1, 0};
    const double period = (double)job->grid->shape[axis] * job->spacing;
    const double low = primitive->low.at[axis], high = primitive->high.at[axis];
    double first = ceil((-job->spacing - high) / period);
    double last = floor((period + job->spacing - low) / period);
    const double along = fabs(primitive->direction.at[axis]);
    if (along == 0 || along == 1) { /* by mirror symmetry, the nearest image covers the others */
        const double home = -floor((low / 2 + high / 2) / period);
        first = fmax(first, home - 1);
        last = fmin(last, home + 1);
    }
    return (images){first, fmax(last - first + 1, 1), period};
}

static ekl_status emit_images(const compiler *job, const ekl_primitive *primitive, bool inverted) {
    images along[3];
    EKL_EACH_AXIS (axis)
        along[axis] = images_along(job, primitive, axis);
    const double count = along[0].count * along[1].count * along[2].count;
    if (count > 1e5)
        return EKL_FAIL(EKL_ERROR_ARGUMENT,
                        "a tilted cylinder has %.3g periodic images that may reach the box; give "
                        "its size in metres, or make it infinitely long",
                        count);
    for (int image = 0; image < (int)count; image++) {
        if (image + 1 < (int)count)
            EKL_TRY(emit(job->formula, operation(!inverted)));
        ekl_term term = {.kind = EKL_SHAPE_PRIMITIVE, .inverted = inverted, .primitive = primitive};
        for (int axis = 0, rest = image; axis < 3; rest /= (int)along[axis++].count)
            term.shift.at[axis] =
                (along[axis].first + rest % (int)along[axis].count) * along[axis].period;
        EKL_TRY(emit(job->formula, term));
    }
    return EKL_OK;
}

static ekl_status postpone(compiler *job, const ekl_shape *shape, bool inverted) {
    EKL_RESERVE(job->pending, job->pending_count + 1, "the branches of a shape");
    job->pending[job->pending_count++] = (branch){shape, inverted};
    return EKL_OK;
}

static ekl_status emit_in_prefix_order(compiler *job, const ekl_shape *root) {
    EKL_TRY(postpone(job, root, false));
    while (job->pending_count) {
        const branch next = job->pending[--job->pending_count];
        const ekl_shape *shape = next.shape;
        if (shape->kind == EKL_SHAPE_PRIMITIVE) {
            EKL_TRY(emit_images(job, &shape->primitive, next.inverted));
        } else if (shape->kind == EKL_SHAPE_COMPLEMENT) {
            EKL_TRY(postpone(job, shape->parts[0], !next.inverted));
        } else {
            EKL_TRY(
                emit(job->formula, operation((shape->kind == EKL_SHAPE_UNION) != next.inverted)));
            EKL_TRY(postpone(job, shape->parts[0], next.inverted));
            EKL_TRY(postpone(job, shape->parts[1], next.inverted));
        }
    }
    return EKL_OK;
}

static ekl_status reserve(ekl_formula *formula, size_t count) {
    EKL_RESERVE(formula->terms, count, "the terms of a shape");
    EKL_RESERVE(formula->stack, count / 2 + 1, "the terms of a shape");
    return EKL_OK;
}

ekl_status ekl_formula_compile(const ekl_shape *shape, const ekl_grid *grid, double spacing,
                               ekl_formula *formula) {
    compiler job = {.grid = grid, .spacing = spacing, .formula = formula};
    formula->count = 0;
    formula->tolerance = 1e-9 * spacing;
    const ekl_status status = emit_in_prefix_order(&job, shape);
    ekl_free(job.pending);
    EKL_TRY(status);
    for (size_t i = 0; i < formula->count / 2; i++) { /* backwards, prefix order is postfix order */
        const ekl_term term = formula->terms[i];
        formula->terms[i] = formula->terms[formula->count - 1 - i];
        formula->terms[formula->count - 1 - i] = term;
    }
    return reserve(formula, formula->count);
}

void ekl_formula_free(ekl_formula *formula) {
    ekl_free(formula->terms);
    ekl_free(formula->stack);
}

static double distance_to(const ekl_formula *formula, const ekl_term *term, ekl_vec3 point) {
    const double distance =
        ekl_primitive_distance(term->primitive, ekl_sub(point, term->shift)) - formula->tolerance;
    return term->inverted ? -distance : distance;
}

/* An operand that is wholly inside or outside has no terms. */
static void restrict_operation(const ekl_term *term, operand *first, ekl_side second,
                               ekl_formula *part) {
    const ekl_side decisive = term->kind == EKL_SHAPE_UNION ? EKL_INSIDE : EKL_OUTSIDE;
    if (first->side == decisive || second == decisive) {
        first->side = decisive;
        part->count = first->start;
    } else if (first->side == EKL_CUT && second == EKL_CUT) {
        part->terms[part->count++] = *term;
    } else if (second == EKL_CUT) {
        first->side = EKL_CUT;
    }
}

ekl_status ekl_formula_restrict(const ekl_formula *formula, ekl_vec3 centre, double radius,
                                ekl_formula *part, ekl_side *side) {
    EKL_TRY(reserve(part, formula->count));
    part->count = 0;
    part->tolerance = formula->tolerance;
    operand *top = formula->stack;
    for (const ekl_term *term = formula->terms; term < formula->terms + formula->count; term++) {
        if (term->kind != EKL_SHAPE_PRIMITIVE) {
            top--;
            restrict_operation(term, top - 1, top->side, part);
            continue;
        }
        const double distance = distance_to(formula, term, centre);
        top->side = fabs(distance) <= radius ? EKL_CUT : distance < 0 ? EKL_INSIDE : EKL_OUTSIDE;
        top->start = part->count;
        if (top++->side == EKL_CUT)
            part->terms[part->count++] = *term;
    }
    *side = formula->stack->side;
    return EKL_OK;
}

/* A union takes the least distance, and an intersection the greatest. */
static const operand *evaluate(const ekl_formula *formula, ekl_vec3 point) {
    operand *top = formula->stack;
    for (const ekl_term *term = formula->terms; term < formula->terms + formula->count; term++) {
        if (term->kind == EKL_SHAPE_PRIMITIVE) {
            top->distance = distance_to(formula, term, point);
            top++->nearest = term;
            continue;
        }
        top--;
        if ((top->distance < top[-1].distance) == (term->kind == EKL_SHAPE_UNION))
            top[-1] = *top;
    }
    return formula->stack;
}

bool ekl_formula_contains(const ekl_formula *formula, ekl_vec3 point) {
    return evaluate(formula, point)->distance < 0;
}

/* The depth is rounded to a coarser step than it is found to. So a surface on a cell face gives
 * exactly a half, whatever the tolerance and the round-off. */
ekl_piercing ekl_formula_pierce(const ekl_formula *formula, ekl_vec3 outside, ekl_vec3 step) {
    enum { BITS = 24 };
    double depth = 0;
    for (int bit = 1; bit <= BITS + 2; bit++) {
        const double deeper = depth + ldexp(1, -bit);
        if (!ekl_formula_contains(formula, ekl_add(outside, ekl_scale(deeper, step))))
            depth = deeper;
    }
    const ekl_vec3 point = ekl_add(outside, ekl_scale(depth, step));
    const ekl_term *term = evaluate(formula, point)->nearest;
    const ekl_vec3 normal = ekl_primitive_normal(term->primitive, ekl_sub(point, term->shift));
    return (ekl_piercing){ldexp(round(ldexp(depth, BITS)), -BITS),
                          ekl_scale(ekl_dot(normal, step) > 0 ? -1 : 1, normal)};
}
