/* Walls made of shapes, at random places against the grid. */
#include "support/true_walls.h"
#include "validation/validation.h"

typedef struct {
    const char *name;
    wall_case *simulate;
    int size, variant, placements;
    double limit, least_order; /* at twice the size, and between the two */
} refinement;

static void refine(const refinement *cases, int count) {
    for (const refinement *each = cases; each != cases + count; each++) {
        const double coarse =
            typical_error(each->simulate, each->size, each->variant, each->placements);
        const double fine =
            typical_error(each->simulate, 2 * each->size, each->variant, each->placements);
        report_at_most(fine, each->limit, "%s, %d cells: rms error", each->name, 2 * each->size);
        report_at_most(fine / coarse, exp2(-each->least_order), "%s: that over the error at %d",
                       each->name, each->size);
    }
}

/* Where a flow or a current climbs steps, a part of the error is of first order. */
VALIDATION(true_wall_flow, "Flow along walls that lie anywhere against the grid") {
    static const refinement cases[] = {
        {"tube", tube_flow_error, 8, 0, 20, 0.003, 1.7},
        {"offset slit", slit_flow_error, 16, 0, 40, 0.005, 1.7},
        {"slit at 1:1", slit_flow_error, 16, 1, 20, 0.005, 1.7},
        {"slit at 1:3", slit_flow_error, 16, 3, 8, 0.01, 1},
        {"Zick-Homsy, 12.5 %", grain_drag_error, 16, 2, 4, 0.005, 0.5}};
    refine(cases, COUNT(cases));
}

VALIDATION(true_wall_ions, "Ions and charge at walls that lie anywhere against the grid") {
    static const refinement cases[] = {
        {"capillary, link-flux", capillary_osmosis_error, 8, EKL_METHOD_LINK_FLUX, 8, 0.006, 1.7},
        {"capillary, poisson-boltzmann", capillary_osmosis_error, 8, EKL_METHOD_POISSON_BOLTZMANN,
         8, 0.006, 1.7},
        {"osmosis, offset slit", slit_osmosis_error, 32, 0, 40, 0.005, 1.7},
        {"osmosis, slit at 1:1", slit_osmosis_error, 32, 1, 12, 0.01, 1},
        {"conductance, slit at 1:3", slit_conductance_error, 16, 3, 4, 0.002, 0.8},
        {"coaxial capacitance", coaxial_capacitance_error, 8, 0, 20, 0.002, 1.7},
        {"double layer's capacitance", layer_capacitance_error, 16, EKL_METHOD_DEBYE_HUCKEL, 8,
         0.003, 1.7}};
    refine(cases, COUNT(cases));
}
