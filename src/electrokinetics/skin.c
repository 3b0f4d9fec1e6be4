#include "electrokinetics/skin.h"

#include <string.h>

/* In cells. Together they let even a cap without extent reach the centre of some cell. */
static const double THICKNESS = 1.5, RIM_WIDTH = 2;

static double height_of(const ekl_body *body, const ekl_near_cell *cell) {
    return ekl_norm(cell->offset) - body->sphere.radius;
}

/* The share of a cell's fluid that belongs to the skin. */
static double share_of(const ekl_body *body, const ekl_near_cell *cell) {
    const double reach = body->sphere.radius + THICKNESS;
    if (cell->covered == 1 || !ekl_centre_is_inside(cell, reach))
        return 0;
    const double left = 1 - fmax(height_of(body, cell), 0) / THICKNESS;
    return left * left;
}

static double volume_of(const ekl_solutes *solutes, const ekl_body *body,
                        const ekl_near_cell *cell) {
    return share_of(body, cell) * solutes->fluid_fraction[cell->index];
}

static double volume_over(ekl_cap cap, const ekl_solutes *solutes, const ekl_body *body,
                          const ekl_near_cell *cell) {
    const double volume = volume_of(solutes, body, cell);
    if (volume == 0 || cap.half_angle == EKL_PI)
        return volume;
    const double angle =
        atan2(ekl_norm(ekl_cross(cap.axis, cell->offset)), ekl_dot(cap.axis, cell->offset));
    const double within = (cap.half_angle - angle) * body->sphere.radius;
    return volume * fmin(fmax(0.5 + within / RIM_WIDTH, 0), 1);
}

double ekl_skin_volume(const ekl_solutes *solutes, const ekl_body *body, ekl_cap cap) {
    double volume = 0;
    EKL_EACH_CELL (cell, &body->footprint)
        volume += volume_over(cap, solutes, body, cell);
    return volume;
}

void ekl_skin_feed(const ekl_solutes *solutes, const ekl_solute *solute, const ekl_body *body,
                   ekl_cap cap, double gain) {
    EKL_EACH_CELL (cell, &body->footprint)
        solute->amount[cell->index] += gain * volume_over(cap, solutes, body, cell);
}

/* Of psi, from the surface to a cell's centre: Gauss's law for the body and the ions in between.
 * Inside a body of high permittivity the potential is flat; inside one of low permittivity a cut
 * cell has that of its fluid. */
static double drop_to(const ekl_solutes *solutes, const ekl_body *body, const ekl_near_cell *cell,
                      double coupling) {
    const double radius = body->sphere.radius, height = height_of(body, cell);
    const double field = coupling * body->charge / ekl_sphere_area(radius);
    if (height < 0)
        return field * height / fmax(body->permittivity, 1);
    return field * height * radius / (radius + height) +
           coupling * ekl_charge_concentration(solutes, cell->index) * height * height / 2;
}

/* What a survey keeps in the body's sum. */
typedef struct {
    double amount, volume, depth, boltzmann;
} survey;

void ekl_skin_survey(const ekl_solutes *solutes, const ekl_solute *solute, ekl_body *body,
                     double coupling) {
    survey sums = {0};
    EKL_EACH_CELL (cell, &body->footprint) {
        const double own = volume_of(solutes, body, cell);
        if (own == 0)
            continue;
        sums.amount += share_of(body, cell) * solute->amount[cell->index];
        sums.volume += own;
        sums.depth += own * fabs(height_of(body, cell));
        sums.boltzmann += own * exp(solute->valence * drop_to(solutes, body, cell, coupling));
    }
    memcpy(&body->sum, &sums, sizeof sums);
}

/* The drop is the one with which the film's mean concentration is that of Boltzmann. */
ekl_film ekl_skin_as_film(const ekl_solute *solute, const ekl_body *body) {
    survey sums;
    memcpy(&sums, &body->sum, sizeof sums);
    if (sums.volume == 0)
        return (ekl_film){0};
    const double area = ekl_sphere_area(body->sphere.radius);
    return (ekl_film){sums.amount, sums.volume,
                      solute->diffusivity * area * sums.volume / sums.depth,
                      log(sums.boltzmann / sums.volume)};
}

/* A cell gives by what it holds, and receives by its volume. */
double ekl_skin_take(const ekl_solutes *solutes, const ekl_solute *solute, const ekl_body *body,
                     ekl_film film, double amount) {
    if (amount == 0)
        return 0;
    double taken = 0;
    EKL_EACH_CELL (cell, &body->footprint) {
        double *held = &solute->amount[cell->index];
        const double share = amount > 0 ? share_of(body, cell) * *held / film.amount
                                        : volume_of(solutes, body, cell) / film.volume;
        *held -= share * amount;
        taken += share * amount;
    }
    return taken;
}
