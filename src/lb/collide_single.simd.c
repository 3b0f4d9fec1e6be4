typedef float stored;

#include "lb/collide_row.h"

void EKL_KERNEL(ekl_collide_floats)(const void *context, ekl_row row, ekl_tally *tally) {
    serve_row(context, row, tally);
}
