/* The linear response of a sphere's double layer to a weak field. */
#ifndef EKL_THEORY_RESPONSE_H
#define EKL_THEORY_RESPONSE_H

#include "theory/layer.h"

/* In m^2/(V s): against the fluid far away or, in a closed cell, against its mean velocity. */
ekl_status ekl_layer_pair_mobility(const ekl_layer_pair *pair, double *mobility);

#endif
