#include "langevin/collisions.h"

static const double BARRIER = 20; /* kT: no collision climbs higher */

/* How far an accurate step may relax a spring. The first keeps g(r) within 2 %. An overlap is too
 * thin for its profile to matter. The springs of a crowd pull in all directions, and its own cage
 * relaxes a particle by only a sixth of the last. */
static const double IN_GAP = 0.05, IN_OVERLAP = 0.2, IN_CROWD = 0.4;

/* A sphere with another, or else with a wall. */
typedef struct {
    ekl_traits sphere;
    const ekl_traits *other;
    double wall;
} encounter;

enum { MOST_ENCOUNTERS = EKL_CAST_SPHERES * (EKL_CAST_SPHERES + EKL_CAST_WALLS) };

static int list_encounters(const ekl_cast *cast, encounter *list) {
    int count = 0;
    for (int i = 0; i < cast->sphere_count; i++) {
        for (int j = 0; j <= i && cast->has_pairs; j++)
            list[count++] = (encounter){cast->spheres[i], &cast->spheres[j], 0};
        for (int w = 0; w < cast->wall_count; w++)
            list[count++] = (encounter){cast->spheres[i], NULL, cast->walls[w]};
    }
    return count;
}

static ekl_interaction at_gap(const ekl_dlvo *laws, encounter two, double gap) {
    return two.other ? ekl_dlvo_pair(laws, two.sphere, *two.other, gap)
                     : ekl_dlvo_wall(laws, two.sphere, two.wall, gap);
}

/* The next gap to look at, on the way in. */
static double inward(const ekl_dlvo *laws, double gap) {
    const double finest =
        laws->kappa > 0 ? fmin(laws->contact_gap, 1 / laws->kappa) : laws->contact_gap;
    return gap - 0.04 * (fabs(gap) + finest);
}

typedef struct {
    double closest; /* gap */
    double stiffness;
} collision;

/* The error of a step goes with U'' and, uphill, with U'^2 / 2. Each gap counts as often as it is
 * visited. */
static collision collide(const ekl_dlvo *laws, encounter two) {
    collision found = {two.other
                           ? ekl_dlvo_reach(laws, two.sphere) + ekl_dlvo_reach(laws, *two.other)
                           : ekl_dlvo_wall_range(laws, two.sphere, two.wall),
                       0};
    double lowest = 0;
    while (found.closest > -two.sphere.radius) {
        const ekl_interaction here = at_gap(laws, two, found.closest);
        lowest = fmin(lowest, here.energy);
        if (here.energy - lowest > BARRIER)
            break;
        const double error = fmax(here.stiffness, here.force > 0 ? here.force * here.force / 2 : 0);
        found.stiffness = fmax(found.stiffness, exp(lowest - here.energy) * error /
                                                    (found.closest > 0 ? IN_GAP : IN_OVERLAP));
        found.closest = inward(laws, found.closest);
    }
    return found;
}

double ekl_choose_contact_gap(ekl_dlvo laws, const ekl_cast *cast, double least) {
    encounter list[MOST_ENCOUNTERS];
    const int count = list_encounters(cast, list);
    double top = least, closest = INFINITY;
    laws.contact_gap = least;
    for (int i = 0; i < count && laws.hamaker > 0; i++) {
        double gap = collide(&laws, list[i]).closest;
        closest = fmin(closest, gap);
        while (gap > least && at_gap(&laws, list[i], inward(&laws, gap)).force > 0)
            gap = inward(&laws, gap);
        top = gap > least ? fmax(top, gap) : top;
    }
    return top < closest ? top : least;
}

void ekl_choose_contact(ekl_dlvo *laws, const ekl_cast *cast) {
    encounter list[MOST_ENCOUNTERS];
    const int count = list_encounters(cast, list);
    const double gap = laws->contact_gap;
    double pull = 0, push = 0;
    for (int i = 0; i < count; i++) {
        const double force = at_gap(laws, list[i], 0).force;
        pull = fmax(pull, -force);
        push = fmax(push, force);
    }
    if (laws->hertz == 0)
        laws->hertz = (1 / gap + pull / 2.5) / pow(gap, 1.5);
    const double strongest = 2.5 * laws->hertz * pow(gap, 1.5) + pull + push;
    laws->force_bound = 1.5 * exp2(logb(strongest) + 9);
}

/* Of a sphere among others that are spread evenly from 3/4 of their mean distance on, roughly. */
static double stiffness_in_crowd(const ekl_dlvo *laws, const ekl_cast *cast, double density) {
    double amplitude = 0;
    for (int i = 0; i < cast->sphere_count; i += 2)
        amplitude = fmax(amplitude, fabs(cast->spheres[i].amplitude));
    const double contact = 2 * cast->spheres[0].radius,
                 distance = fmax(0.75 / cbrt(density), contact);
    return 4 * EKL_PI * density * amplitude * amplitude * (4 + laws->kappa * distance) *
           exp(-laws->kappa * (distance - contact));
}

ekl_collisions ekl_collisions_of(const ekl_dlvo *laws, const ekl_cast *cast, double density) {
    encounter list[MOST_ENCOUNTERS];
    const int count = list_encounters(cast, list);
    ekl_collisions found = {
        cast->has_pairs ? stiffness_in_crowd(laws, cast, density) / IN_CROWD : 0, INFINITY};
    for (int i = 0; i < count; i++) {
        const collision one = collide(laws, list[i]);
        const double own = list[i].sphere.radius + fmax(one.closest, 0);
        found.stiffness = fmax(found.stiffness, one.stiffness);
        found.clearance =
            fmin(found.clearance, list[i].other ? (own + list[i].other->radius) / 2 : own);
    }
    return found;
}
