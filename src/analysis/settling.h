/* What the master curves and the fits to a velocity curve share. */
#ifndef EKL_ANALYSIS_SETTLING_H
#define EKL_ANALYSIS_SETTLING_H

#include "core/status.h"

#include <ekl/analysis.h>

typedef struct {
    double intercept, sigma, power; /* speed = intercept - sigma phi^power */
} ekl_speed_law;

typedef struct {
    const double *fractions, *speeds;
    const double *errors; /* NULL if they are unknown */
    size_t count;
} ekl_speed_data;

ekl_status ekl_check_fraction(double fraction);

/* The data must determine this many parameters, and their errors. */
ekl_status ekl_speed_data_check(ekl_speed_data data, int parameters);

/* The sum of the squared residuals, each over its error. */
double ekl_speed_misfit(ekl_speed_data data, ekl_speed_law law);

/* That of ekl_analysis_master_speed. */
ekl_speed_law ekl_master_law(double chi, double low, double high);

#endif
