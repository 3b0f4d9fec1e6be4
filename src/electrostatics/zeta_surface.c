#include "electrostatics/zeta_surface.h"

#include "particles/cut_links.h"

void ekl_impose_zeta(const ekl_grid *grid, const ekl_body *body, const int32_t *occupant,
                     int32_t label, double *screening, double *source) {
    EKL_EACH_CELL (cell, &body->footprint) {
        const int64_t i = cell->index;
        if (occupant[i] == label) {
            screening[i] = 1;
            source[i] = body->zeta;
        } else if (occupant[i] == 0 && ekl_centre_is_inside(cell, body->sphere.radius + 1.001)) {
            for (int q = 1; q < EKL_FIRST_DIAGONAL; q++)
                if (occupant[i + ekl_grid_step(grid, ekl_c[q])] == label &&
                    ekl_leads_to_this_image(grid, cell->offset, q)) {
                    const double tie = 1 / ekl_cut_fraction(cell->offset, q, body->sphere.radius);
                    screening[i] += tie;
                    source[i] += tie * body->zeta;
                }
        }
    }
}
