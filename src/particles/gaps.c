#include "particles/gaps.h"

#include "grid/blocks.h"
#include "particles/pair_laws.h"

/* The grid gives a narrow gap the resistance of a wider one, the cut-off. These are in cells, and
 * doc/suspensions.md says how they were measured. */
static const double PAIR_SHEAR_CUTOFF = 0.45, WALL_SHEAR_CUTOFF = 0.40, PAIR_CUTOFF = 0.71;

/* At a plane of the grid it is least where the sphere is about to cover the last layer of fluid.
 * Between spheres, whose gap lies anywhere on the grid, that evens out. */
static double wall_cutoff(double width) {
    return 0.55 + (width < 0.5 ? 0.45 : 0.9) * fabs(width - 0.5);
}

static double mirror_cutoff(double width) {
    return 1.03 + 0.45 * fabs(width - 1);
}

/* Covers the cut-offs, and all that two bodies can close in a step. */
static const double NEAR_RANGE = 1;

/* In radii of each partner. There the attraction of two equal spheres is 0.001 A / R. */
static const double ATTRACTION_RANGE = 1;

/* Over the reduced radius. No gap counts as narrower, so that touching spheres can part again. */
static const double ROUGHNESS = 1e-3;

/* Over the force that changes a body's speed by one cell a step within a step. */
static const double CONTACT_STIFFNESS = 300;

/* An overlap is undone no faster, in cells a step, however deep the host has made it. */
static const double TOP_RECOVERY = 0.02;

/* What each body adds to the widest gap that matters. */
static double half_range(const ekl_gap_rules *rules, double radius) {
    return rules->hamaker > 0 ? ATTRACTION_RANGE * radius : NEAR_RANGE / 2;
}

double ekl_gap_margin(const ekl_gap_rules *rules, double radius) {
    return 2 * half_range(rules, radius);
}

/* The speed that a unit force gives it in a step, roughly. */
static double compliance(const ekl_gap_rules *rules, const ekl_body *body) {
    const double radius = body->sphere.radius;
    const double drag = 6 * EKL_PI * rules->viscosity * radius;
    return body->fixed ? 0 : 1 / (body->mass + ekl_sphere_volume(radius) + drag);
}

static void set_contact(const ekl_gap_rules *rules, double width, double compliances,
                        ekl_gap *gap) {
    gap->stiffness = compliances > 0 ? CONTACT_STIFFNESS / compliances : 0;
    gap->slack = width > 0 ? width : rules->holds_bodies ? 0 : width / (1 - width / TOP_RECOVERY);
}

typedef struct {
    double a, b; /* radii */
    double width, cutoff, share;
} film;

static void set_film(const ekl_gap_rules *rules, film between, ekl_gap *gap) {
    const double a = between.a, b = between.b;
    const double width = fmax(between.width, ROUGHNESS * ekl_reduced_radius(a, b));
    const double shear_cutoff = isinf(b) ? WALL_SHEAR_CUTOFF : PAIR_SHEAR_CUTOFF;
    const double viscosity = rules->lubricates ? between.share * rules->viscosity : 0;
    gap->squeeze = viscosity * ekl_squeeze_resistance(a, b, width, between.cutoff);
    gap->shear = viscosity * ekl_shear_resistance(a, b, width, shear_cutoff);
    gap->pump = viscosity * ekl_pump_resistance(a, b, width, shear_cutoff);
    gap->attraction =
        between.share * rules->hamaker * ekl_van_der_waals(a, b, fmax(width, rules->atomic_gap));
}

static ekl_gap gap_of_pair(const ekl_gap_rules *rules, const ekl_bodies *bodies, ekl_pair pair) {
    const ekl_body *first = &bodies->members[pair.first], *second = &bodies->members[pair.second];
    const double a = first->sphere.radius, b = second->sphere.radius;
    const double distance = ekl_norm(pair.offset), width = distance - a - b;
    /* The arms add up to the distance, which conserves angular momentum. */
    ekl_gap gap = {.body = {pair.first, pair.second},
                   .surface = -1,
                   .normal = distance > 0 ? ekl_scale(1 / distance, pair.offset) : ekl_vec(1, 0, 0),
                   .arm = {distance * a / (a + b), distance * b / (a + b)},
                   .skew = (a - b) / (a + b)};
    set_film(rules, (film){a, b, width, PAIR_CUTOFF, 1}, &gap);
    if (first != second)
        set_contact(rules, width, compliance(rules, first) + compliance(rules, second), &gap);
    return gap;
}

/* Beyond a free-slip face is the body's mirror image. It doubles the gap and every speed in it, and
 * slides along with the body. */
static void set_mirror_film(const ekl_gap_rules *rules, double radius, ekl_wall_point point,
                            ekl_gap *gap) {
    const double width = 2 * point.gap;
    set_film(rules, (film){radius, radius, width, mirror_cutoff(width), point.share}, gap);
    gap->squeeze *= 2;
    gap->pump *= 2;
    gap->shear = gap->skew = 0;
}

/* The grid has no film in a column whose last cell the sphere covers, which it does where the film
 * is H = 1/2 thick. By Reynolds' equation such a column at a distance r from the axis would resist
 * with 3 r^2 / H^3. This is the sum of that over those columns, less its mean over all places on
 * the grid, which the cut-off allows for. */
static double loss_in_closed_columns(ekl_sphere sphere, int axis, double width) {
    const double depth = fmax(0.5 - width, 0), edge2 = depth * (2 * sphere.radius - depth);
    const double u = sphere.centre.at[(axis + 1) % 3], v = sphere.centre.at[(axis + 2) % 3];
    const int steps = (int)sqrt(edge2) + 1;
    double sum = -EKL_PI / 2 * edge2 * edge2;
    for (int i = -steps; i <= steps; i++)
        for (int j = -steps; j <= steps; j++) {
            const double x = i + 0.5 - (u - floor(u)), y = j + 0.5 - (v - floor(v));
            sum += x * x + y * y < edge2 ? x * x + y * y : 0;
        }
    return 3 * 8 * sum;
}

static void set_wall_film(const ekl_gap_rules *rules, ekl_sphere sphere, ekl_wall_point point,
                          ekl_gap *gap) {
    set_film(rules, (film){sphere.radius, INFINITY, point.gap, wall_cutoff(point.gap), point.share},
             gap);
    EKL_EACH_AXIS (axis)
        if (gap->squeeze > 0 && point.normal.at[(axis + 1) % 3] == 0 &&
            point.normal.at[(axis + 2) % 3] == 0) {
            const double loss = loss_in_closed_columns(sphere, axis, fmax(point.gap, 0));
            gap->squeeze = fmax(gap->squeeze + point.share * rules->viscosity * loss, 0);
        }
}

static ekl_gap gap_at_wall(const ekl_fluid *fluid, const ekl_gap_rules *rules, const ekl_body *body,
                           ekl_wall_point point) {
    const double radius = body->sphere.radius;
    ekl_gap gap = {.surface = point.surface, .normal = point.normal, .arm = {radius}, .skew = -1};
    if (point.surface < EKL_FACE_COUNT && fluid->faces[point.surface].kind == EKL_FLUID_FREE_SLIP)
        set_mirror_film(rules, radius, point, &gap);
    else
        set_wall_film(rules, body->sphere, point, &gap);
    set_contact(rules, point.gap, compliance(rules, body), &gap);
    return gap;
}

static ekl_status add_gap(ekl_gaps *gaps, ekl_gap gap) {
    EKL_RESERVE(gaps->members, gaps->count + 1, "the gaps between particles");
    gaps->members[gaps->count++] = gap;
    return EKL_OK;
}

/* A gap belongs to the block with a point that both bodies reach. Every rank that has the pair
 * works that out from the same end, and so gets the same bits. */
static bool is_ours(const ekl_grid *grid, const ekl_sphere *reaches, ekl_pair pair) {
    if (pair.first > pair.second)
        pair = (ekl_pair){pair.second, pair.first, ekl_scale(-1, pair.offset)};
    const ekl_sphere from = reaches[pair.first], to = reaches[pair.second];
    const ekl_vec3 way = ekl_scale(from.radius / (from.radius + to.radius), pair.offset);
    return ekl_owner_of(grid, ekl_add(from.centre, way)) == ekl_comm_rank(grid->comm);
}

static ekl_status find_between_bodies(const ekl_grid *grid, const ekl_bodies *bodies,
                                      const ekl_gap_rules *rules, ekl_gaps *gaps) {
    const ekl_domain domain = ekl_domain_of(grid);
    EKL_RESERVE(gaps->reaches, bodies->count, "the cell lists");
    for (size_t i = 0; i < bodies->count; i++) {
        gaps->reaches[i] = bodies->members[i].sphere;
        gaps->reaches[i].radius += half_range(rules, gaps->reaches[i].radius);
    }
    EKL_TRY(ekl_neighbours_find(&gaps->neighbours, domain, gaps->reaches, bodies->count));
    for (size_t i = 0; i < gaps->neighbours.count; i++)
        if (is_ours(grid, gaps->reaches, gaps->neighbours.pairs[i]))
            EKL_TRY(add_gap(gaps, gap_of_pair(rules, bodies, gaps->neighbours.pairs[i])));
    return EKL_OK;
}

static ekl_status find_at_walls(const ekl_fluid *fluid, const ekl_bodies *bodies,
                                const ekl_gap_rules *rules, ekl_gaps *gaps) {
    ekl_wall_points *all = &gaps->wall_points;
    all->count = 0;
    EKL_EACH_BODY (body, bodies)
        EKL_TRY(ekl_wall_points_add(fluid, rules->has_walls, body,
                                    ekl_gap_margin(rules, body->sphere.radius), all));
    EKL_TRY(ekl_wall_points_deliver(fluid->grid, all));
    size_t next = 0;
    EKL_EACH_OWN_BODY (body, bodies) {
        const size_t first = next;
        while (next < all->count && all->members[next].label == ekl_label_of(body))
            next++;
        if (next > first)
            ekl_wall_points_share((ekl_wall_points){all->members + first, next - first},
                                  ekl_gap_margin(rules, body->sphere.radius));
        for (size_t i = first; i < next; i++) {
            ekl_gap gap = gap_at_wall(fluid, rules, body, all->members[i]);
            gap.body[0] = (size_t)(body - bodies->members);
            EKL_TRY(add_gap(gaps, gap));
        }
    }
    return EKL_OK;
}

ekl_status ekl_gaps_find(const ekl_fluid *fluid, const ekl_bodies *bodies,
                         const ekl_gap_rules *rules, ekl_gaps *gaps) {
    gaps->count = 0;
    EKL_TRY(find_between_bodies(fluid->grid, bodies, rules, gaps));
    return rules->is_bounded ? find_at_walls(fluid, bodies, rules, gaps) : EKL_OK;
}
