/* The split Poisson solver between two planes, by images. A conductor mirrors a charge with the
 * other sign. A wall that keeps the field out mirrors it with the same sign, and between two of
 * those a uniform background makes up for any net charge. The walls' own sources are left out. */
#ifndef EKL_GGEM_SLIT_POISSON_H
#define EKL_GGEM_SLIT_POISSON_H

#include "ggem/bead_view.h"
#include "ggem/layers.h"
#include "ggem/poisson.h"

/* Starts zeroed, and must stay where it is. */
typedef struct {
    const ekl_layers *layers;
    ekl_poisson *poisson;
    double mirrors[2]; /* the sign of an image in each wall */

    /* The standing waves across the slit: [wave][layer], and minus their slopes. */
    int64_t waves;
    double *shapes, *slopes;
    double *gains;           /* [row][wave][column], over the window's transform */
    double *sharpening;      /* the same shape: one over that transform */
    ekl_complex *amplitudes; /* the same shape */

    const ekl_beads *beads;
    ekl_bead_view view;
} ekl_slit_poisson;

/* After ekl_poisson_prepare. Both must outlive it. */
ekl_status ekl_slit_poisson_prepare(ekl_slit_poisson *slit, const ekl_layers *layers,
                                    ekl_poisson *poisson, const double mirrors[2]);
ekl_status ekl_slit_poisson_place(ekl_slit_poisson *slit, const ekl_beads *beads);
double ekl_slit_poisson_each_array(const ekl_slit_poisson *slit, ekl_visitor *visit);

/* As ekl_poisson_fields and ekl_poisson_potentials. */
void ekl_slit_poisson_fields(const ekl_slit_poisson *slit, ekl_vec3 *fields);
void ekl_slit_poisson_potentials(const ekl_slit_poisson *slit, double *potentials);

/* With all ranks: at the cells of the beads' own grid. */
ekl_status ekl_slit_poisson_cells(const ekl_slit_poisson *slit, double *potential,
                                  double *const field[3]);

#endif
