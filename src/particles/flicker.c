#include "particles/flicker.h"

#include "lb/fluid.h"

/* The share of an arriving flicker that is not reflected. Any from zero to one is stable. */
static const double ABSORPTION = 0.25;

/* The link's vector, with the signs of the flicker in its cell. */
static ekl_vec3 staggered(const ekl_body_link *link) {
    ekl_vec3 direction;
    EKL_EACH_AXIS (axis)
        direction.at[axis] = ekl_c[link->q][axis] * (1 - 2 * (link->odd_axes >> axis & 1));
    return direction;
}

/* These sums give the staggered velocity that fits best what the fluid sends, seen from the body.
 */
void ekl_listen_for_flicker(ekl_body *body) {
    double carried[EKL_Q];
    EKL_EACH_LINK (q)
        carried[q] = ekl_equilibrium(q, (ekl_moments){body->ambient_density, body->velocity});
    ekl_vec3 sum = {0};
    double weights = 0; /* on a sphere, the mean of 3 w c_x^2 is w c^2 */
    for (size_t i = 0; i < body->link_count; i++) {
        const ekl_body_link *link = &body->links[i];
        const ekl_vec3 direction = staggered(link);
        ekl_accumulate(&sum, link->sent - carried[link->q], direction);
        weights += ekl_weight(link->q) * ekl_dot(direction, direction);
    }
    body->sum.linear = sum;
    body->sum.scalar[0] = weights;
}

void ekl_absorb_flicker(ekl_body *body) {
    const double weights = body->sum.scalar[0];
    const ekl_vec3 now = ekl_scale(weights > 0 ? 1 / weights : 0, body->sum.linear);
    const ekl_vec3 absorbed = ekl_scale(ABSORPTION / 2, ekl_sub(now, body->memory.flicker));
    body->memory.flicker = now;
    for (size_t i = 0; i < body->link_count; i++) {
        ekl_body_link *link = &body->links[i];
        link->returned -= 3 * ekl_weight(link->q) * ekl_dot(staggered(link), absorbed);
    }
}
