#include "electrokinetics/skin.h"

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

bool ekl_skin_feed(const ekl_solutes *solutes, const ekl_solute *solute, const ekl_body *body,
                   ekl_cap cap, double amount) {
    double volume = 0;
    EKL_EACH_CELL (cell, &body->footprint)
        volume += volume_over(cap, solutes, body, cell);
    if (volume == 0)
        return false;
    EKL_EACH_CELL (cell, &body->footprint)
        solute->amount[cell->index] += amount / volume * volume_over(cap, solutes, body, cell);
    return true;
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

/* The drop is the one with which the film's mean concentration is that of Boltzmann. */
ekl_film ekl_skin_as_film(const ekl_solutes *solutes, const ekl_solute *solute,
                          const ekl_body *body, double coupling) {
    double amount = 0, volume = 0, depth = 0, boltzmann = 0;
    EKL_EACH_CELL (cell, &body->footprint) {
        const double own = volume_of(solutes, body, cell);
        if (own == 0)
            continue;
        amount += share_of(body, cell) * solute->amount[cell->index];
        volume += own;
        depth += own * fabs(height_of(body, cell));
        boltzmann += own * exp(solute->valence * drop_to(solutes, body, cell, coupling));
    }
    if (volume == 0)
        return (ekl_film){0};
    const double area = ekl_sphere_area(body->sphere.radius);
    return (ekl_film){amount, volume, solute->diffusivity * area * volume / depth,
                      log(boltzmann / volume)};
}

/* A cell gives by what it holds, and receives by its volume. */
void ekl_skin_take(const ekl_solutes *solutes, const ekl_solute *solute, const ekl_body *body,
                   ekl_film film, double amount) {
    if (amount < 0) {
        ekl_skin_feed(solutes, solute, body, (ekl_cap){.half_angle = EKL_PI}, -amount);
        return;
    }
    if (amount == 0)
        return;
    EKL_EACH_CELL (cell, &body->footprint)
        solute->amount[cell->index] *= 1 - share_of(body, cell) * amount / film.amount;
}
