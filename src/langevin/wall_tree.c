#include "langevin/wall_tree.h"

/* A box round some facets. Its first half is the next node. A leaf fills its box: it is one facet,
 * or a flat rectangle of them. */
typedef struct ekl_wall_node {
    ekl_vec3 low, high;
    size_t second_half; /* zero for a leaf */
} node;

static node box_round(const ekl_vec3 *centres, size_t count) {
    node box = {ekl_vec(INFINITY, INFINITY, INFINITY), ekl_vec(-INFINITY, -INFINITY, -INFINITY), 0};
    for (size_t i = 0; i < count; i++)
        EKL_EACH_AXIS (axis) {
            box.low.at[axis] = fmin(box.low.at[axis], floor(centres[i].at[axis]));
            box.high.at[axis] = fmax(box.high.at[axis], ceil(centres[i].at[axis]));
        }
    return box;
}

/* Puts those in the lower half of the longest axis first, and counts them. */
static size_t halve(ekl_vec3 *centres, size_t count) {
    ekl_vec3 low = centres[0], high = centres[0];
    int longest = 0;
    EKL_EACH_AXIS (axis) {
        for (size_t i = 0; i < count; i++) {
            low.at[axis] = fmin(low.at[axis], centres[i].at[axis]);
            high.at[axis] = fmax(high.at[axis], centres[i].at[axis]);
        }
        if (high.at[axis] - low.at[axis] > high.at[longest] - low.at[longest])
            longest = axis;
    }
    size_t lower = 0;
    for (size_t i = 0; i < count; i++) {
        const ekl_vec3 centre = centres[i];
        if (2 * centre.at[longest] < low.at[longest] + high.at[longest]) {
            centres[i] = centres[lower];
            centres[lower++] = centre;
        }
    }
    return lower;
}

static ekl_status add_node(ekl_wall_tree *tree, ekl_vec3 *centres, size_t count) {
    const size_t own = tree->count;
    EKL_RESERVE(tree->nodes, own + 1, "the surface of a wall");
    tree->nodes[tree->count++] = box_round(centres, count);
    const ekl_vec3 size = ekl_sub(tree->nodes[own].high, tree->nodes[own].low);
    if (size.x * size.y * size.z == 0 &&
        size.x * size.y + size.y * size.z + size.z * size.x == (double)count)
        return EKL_OK;
    const size_t lower = halve(centres, count);
    if (lower == 0) /* one facet, listed from both sides */
        return EKL_OK;
    EKL_TRY(add_node(tree, centres, lower));
    tree->nodes[own].second_half = tree->count;
    return add_node(tree, centres + lower, count - lower);
}

ekl_status ekl_wall_tree_build(ekl_wall_tree *tree, ekl_vec3 *centres, size_t count) {
    tree->count = 0;
    return count > 0 ? add_node(tree, centres, count) : EKL_OK;
}

static double beyond(const node *box, int axis, double at) {
    const double below = at - box->low.at[axis], above = at - box->high.at[axis];
    return below < 0 ? below : above > 0 ? above : 0;
}

typedef struct {
    ekl_vec3 away;
    double square;
} approach;

static approach approach_to(const node *box, ekl_vec3 point) {
    const ekl_vec3 away = {
        {beyond(box, 0, point.x), beyond(box, 1, point.y), beyond(box, 2, point.z)}};
    return (approach){away, ekl_dot(away, away)};
}

static void descend(const node *nodes, size_t at, ekl_vec3 point, approach to_box, approach *best) {
    if (to_box.square >= best->square)
        return;
    if (!nodes[at].second_half) {
        *best = to_box;
        return;
    }
    const size_t halves[2] = {at + 1, nodes[at].second_half};
    const approach to[2] = {approach_to(nodes + halves[0], point),
                            approach_to(nodes + halves[1], point)};
    const int nearer = to[1].square < to[0].square;
    descend(nodes, halves[nearer], point, to[nearer], best);
    descend(nodes, halves[!nearer], point, to[!nearer], best);
}

bool ekl_wall_tree_find(const ekl_wall_tree *tree, const ekl_domain *domain, ekl_vec3 point,
                        double range, ekl_vec3 *away) {
    if (tree->count == 0)
        return false;
    double images[3][3];
    int counts[3] = {0};
    EKL_EACH_AXIS (axis)
        for (int i = 0; i < (domain->periodic[axis] ? 3 : 1); i++) {
            const double at = point.at[axis] + (i == 2 ? -1 : i) * domain->side.at[axis];
            if (fabs(beyond(tree->nodes, axis, at)) < range)
                images[axis][counts[axis]++] = at;
        }
    approach best = {.square = range * range};
    for (int x = 0; x < counts[0]; x++)
        for (int y = 0; y < counts[1]; y++)
            for (int z = 0; z < counts[2]; z++) {
                const ekl_vec3 image = ekl_vec(images[0][x], images[1][y], images[2][z]);
                descend(tree->nodes, 0, image, approach_to(tree->nodes, image), &best);
            }
    *away = best.away;
    return best.square < range * range;
}
