/* Bodies that share a gap are solved for together, by conjugate gradients. The contacts that push
 * are guessed from the velocities so far, and the guess is renewed until it holds (a Newton
 * method). The forces across a gap are equal and opposite whether or not that has converged. */
#include "particles/motion.h"

#include "core/linear.h"
#include "particles/roster.h"

#include <string.h>

static const double TOLERANCE = 1e-7;      /* of the residual, relative to the momenta */
static const double ROUND_PROGRESS = 0.03; /* of the residual, before contacts are guessed anew */

/* Guesses can go round in a circle. After FREE_ROUNDS no contact opens any more, which ends that.
 */
enum { FREE_ROUNDS = 30, MOST_ROUNDS = 100, MOST_ITERATIONS = 1000 };

/* The first nodes stand for the faces, and then one for all walls. One for each body follows. */
enum { WALL_NODE = EKL_FACE_COUNT, FIRST_BODY_NODE };

/* A velocity and a spin, or a force and a torque. */
typedef union {
    struct {
        ekl_vec3 linear, angular;
    };
    double at[6];
} screw;

typedef enum { MOTION, RESIDUAL, SEARCH, PRODUCT, VECTOR_COUNT } vector_name;

typedef struct ekl_motion_node {
    screw vector[VECTOR_COUNT];
    ekl_body *free_body;           /* NULL if its motion is given, or is another rank's to find */
    ekl_vec3 preconditioner[2][3]; /* the inverse blocks of translation and rotation */
} node;

typedef struct ekl_motion_edge {
    node *end[2];
    bool pushes;
} edge;

typedef struct {
    ekl_comm *comm;
    const ekl_ghosts *ghosts;
    node *nodes;
    size_t *joined; /* the nodes that have a gap on some rank, and those of the surfaces */
    size_t joined_count;
    const ekl_gap *gaps;
    edge *edges; /* one for each gap */
    size_t gap_count;
} network;

#define EACH_NODE(each, net)                                                                       \
    for (size_t *listed = (net)->joined; listed != (net)->joined + (net)->joined_count; listed++)  \
        for (node *each = &(net)->nodes[*listed]; (each); (each) = NULL)

#define EACH_FREE_NODE(each, net)                                                                  \
    EACH_NODE (each, net)                                                                          \
        if ((each)->free_body)

static double dot(const screw *a, const screw *b) {
    return ekl_dot(a->linear, b->linear) + ekl_dot(a->angular, b->angular);
}

static void accumulate(screw *sum, double factor, const screw *a) {
    for (int i = 0; i < 6; i++)
        sum->at[i] += factor * a->at[i];
}

static void spread(const network *net, vector_name name) {
    ekl_ghosts_spread(net->ghosts, &net->nodes[FIRST_BODY_NODE].vector[name], sizeof(node),
                      sizeof(screw));
}

/* From the ghosts to their owners. */
static void collect_products(const network *net) {
    ekl_ghosts_collect(net->ghosts, net->nodes[FIRST_BODY_NODE].vector[PRODUCT].at, sizeof(node),
                       6);
}

/* ---- One body: (inertia + friction) motion = momentum ---- */

static double inertia_of(const ekl_body *body, int i) {
    return i < 3 ? body->mass + ekl_fringe_mass(body)
                 : 0.4 * body->mass * body->sphere.radius * body->sphere.radius;
}

static screw momentum_of(const ekl_body *body) {
    screw momentum;
    EKL_EACH_AXIS (a) {
        momentum.at[a] = body->mass * body->velocity.at[a] + body->memory.fringe_momentum.at[a] +
                         body->impulse[a] + body->field_force.at[a] + body->external_force.at[a];
        momentum.at[3 + a] = inertia_of(body, 3) * body->spin.at[a] + body->memory.owed_spin.at[a] +
                             body->impulse[3 + a] + body->field_torque.at[a] +
                             body->external_torque.at[a];
    }
    return momentum;
}

static screw times_own_matrix(const ekl_body *body, const screw *motion) {
    screw product = {.linear = ekl_scale(inertia_of(body, 0), motion->linear),
                     .angular = ekl_scale(inertia_of(body, 3), motion->angular)};
    for (int j = 0; j < 6; j++)
        for (int i = 0; i < 6; i++)
            product.at[i] += body->link_sums.friction[j][i] * motion->at[j];
    return product;
}

static void set_motion(ekl_body *body, screw motion) {
    body->velocity = motion.linear;
    body->spin = motion.angular;
}

static void accelerate_alone(ekl_body *body) {
    double matrix[6][6];
    memcpy(matrix, body->link_sums.friction, sizeof matrix);
    for (int i = 0; i < 6; i++)
        matrix[i][i] += inertia_of(body, i);
    screw motion = momentum_of(body);
    ekl_solve_positive_definite(6, &matrix[0][0], motion.at);
    set_motion(body, motion);
}

/* ---- One gap ---- */

static double approach(const ekl_gap *gap, const edge *link, vector_name motion) {
    return ekl_dot(gap->normal, ekl_sub(link->end[0]->vector[motion].linear,
                                        link->end[1]->vector[motion].linear));
}

static double normal_resistance(const ekl_gap *gap, const edge *link) {
    return gap->squeeze + (link->pushes ? gap->stiffness : 0);
}

/* The force between the surfaces that does not depend on their motion; positive pushes apart. */
static double standing_force(const ekl_gap *gap, const edge *link) {
    return -gap->attraction - (link->pushes ? gap->stiffness * gap->slack : 0);
}

/* Adds to PRODUCT what it takes to keep up a motion against the gap. Returns the force on the far
 * side. The film's two flows follow from the velocities of the surfaces past the line of centres.
 */
static inline ekl_vec3 resist(const ekl_gap *gap, const edge *link, vector_name motion,
                              double standing) {
    const screw *a = &link->end[0]->vector[motion], *b = &link->end[1]->vector[motion];
    const double closing = approach(gap, link, motion);
    const ekl_vec3 n = gap->normal;
    const ekl_vec3 sliding = ekl_sub(ekl_sub(a->linear, b->linear), ekl_scale(closing, n));
    const ekl_vec3 rim_a = ekl_scale(gap->arm[0], ekl_cross(a->angular, n));
    const ekl_vec3 rim_b = ekl_scale(gap->arm[1], ekl_cross(b->angular, n));
    const ekl_vec3 shear = ekl_scale(gap->shear, ekl_add(ekl_add(rim_a, rim_b), sliding));
    const ekl_vec3 pump =
        ekl_scale(gap->pump, ekl_add(ekl_sub(rim_a, rim_b), ekl_scale(gap->skew, sliding)));

    ekl_vec3 force = ekl_add(shear, ekl_scale(gap->skew, pump));
    ekl_accumulate(&force, normal_resistance(gap, link) * closing + standing, n);
    screw *on_a = &link->end[0]->vector[PRODUCT], *on_b = &link->end[1]->vector[PRODUCT];
    ekl_accumulate(&on_a->linear, 1, force);
    ekl_accumulate(&on_b->linear, -1, force);
    ekl_accumulate(&on_a->angular, gap->arm[0], ekl_cross(n, ekl_add(shear, pump)));
    ekl_accumulate(&on_b->angular, gap->arm[1], ekl_cross(n, ekl_sub(shear, pump)));
    return force;
}

/* ---- The preconditioner ---- */

static void add_axial(ekl_vec3 block[3], ekl_vec3 axis, double along, double across) {
    EKL_EACH_AXIS (i) {
        ekl_accumulate(&block[i], (along - across) * axis.at[i], axis);
        block[i].at[i] += across;
    }
}

static void invert_symmetric(ekl_vec3 block[3]) {
    const ekl_vec3 cofactors[3] = {ekl_cross(block[1], block[2]), ekl_cross(block[2], block[0]),
                                   ekl_cross(block[0], block[1])};
    const double determinant = ekl_dot(block[0], cofactors[0]);
    EKL_EACH_AXIS (i)
        block[i] = ekl_scale(1 / determinant, cofactors[i]);
}

static void build_preconditioner(const network *net) {
    EACH_NODE (each, net)
        memset(each->preconditioner, 0, sizeof each->preconditioner);
    EACH_FREE_NODE (each, net)
        for (int i = 0; i < 6; i++) {
            ekl_vec3 *row = &each->preconditioner[i / 3][i % 3];
            *row = ekl_vec_from(&each->free_body->link_sums.friction[i][i - i % 3]);
            row->at[i % 3] += inertia_of(each->free_body, i);
        }
    for (size_t i = 0; i < net->gap_count; i++)
        for (int side = 0; side < 2; side++) {
            const ekl_gap *gap = &net->gaps[i];
            node *end = net->edges[i].end[side];
            add_axial(end->preconditioner[0], gap->normal, normal_resistance(gap, &net->edges[i]),
                      gap->shear + gap->skew * gap->skew * gap->pump);
            add_axial(end->preconditioner[1], gap->normal, 0,
                      gap->arm[side] * gap->arm[side] * (gap->shear + gap->pump));
        }
    ekl_ghosts_collect(net->ghosts, net->nodes[FIRST_BODY_NODE].preconditioner[0][0].at,
                       sizeof(node), sizeof net->nodes->preconditioner / sizeof(double));
    EACH_FREE_NODE (each, net) {
        invert_symmetric(each->preconditioner[0]);
        invert_symmetric(each->preconditioner[1]);
    }
}

static screw precondition(const node *each, const screw *force) {
    screw motion;
    EKL_EACH_AXIS (i) {
        motion.linear.at[i] = ekl_dot(each->preconditioner[0][i], force->linear);
        motion.angular.at[i] = ekl_dot(each->preconditioner[1][i], force->angular);
    }
    return motion;
}

/* ---- The iteration ---- */

static void multiply(const network *net, vector_name motion) {
    EACH_NODE (each, net)
        each->vector[PRODUCT] =
            each->free_body ? times_own_matrix(each->free_body, &each->vector[motion]) : (screw){0};
    for (size_t i = 0; i < net->gap_count; i++) {
        const ekl_gap *gap = &net->gaps[i];
        const edge *link = &net->edges[i];
        resist(gap, link, motion, motion == MOTION ? standing_force(gap, link) : 0);
    }
    collect_products(net);
}

/* Leaves the preconditioned residual in PRODUCT, and returns the square of the residual's size. */
static double measure_residual(const network *net) {
    double size = 0;
    EACH_FREE_NODE (each, net) {
        each->vector[PRODUCT] = precondition(each, &each->vector[RESIDUAL]);
        size += dot(&each->vector[PRODUCT], &each->vector[RESIDUAL]);
    }
    return ekl_comm_sum(net->comm, size);
}

static double find_residual(const network *net) {
    multiply(net, MOTION);
    EACH_FREE_NODE (each, net) {
        each->vector[RESIDUAL] = momentum_of(each->free_body);
        accumulate(&each->vector[RESIDUAL], -1, &each->vector[PRODUCT]);
    }
    return measure_residual(net);
}

static void descend(const network *net, double size, double target) {
    double memory = 0;
    for (int iteration = 0; iteration < MOST_ITERATIONS && size > target; iteration++) {
        EACH_FREE_NODE (each, net) {
            accumulate(&each->vector[PRODUCT], memory, &each->vector[SEARCH]);
            each->vector[SEARCH] = each->vector[PRODUCT];
        }
        spread(net, SEARCH);
        multiply(net, SEARCH);
        double curvature = 0;
        EACH_FREE_NODE (each, net)
            curvature += dot(&each->vector[SEARCH], &each->vector[PRODUCT]);
        curvature = ekl_comm_sum(net->comm, curvature);
        EACH_FREE_NODE (each, net) {
            accumulate(&each->vector[MOTION], size / curvature, &each->vector[SEARCH]);
            accumulate(&each->vector[RESIDUAL], -size / curvature, &each->vector[PRODUCT]);
        }
        const double before = size;
        size = measure_residual(net);
        memory = size / before;
    }
    spread(net, MOTION);
}

static void guess_contacts(const network *net, bool may_open) {
    for (size_t i = 0; i < net->gap_count; i++) {
        edge *link = &net->edges[i];
        link->pushes = approach(&net->gaps[i], link, MOTION) > net->gaps[i].slack ||
                       (link->pushes && !may_open);
    }
}

static double size_of_momenta(const network *net) {
    double size = 0;
    EACH_FREE_NODE (each, net) {
        const screw momentum = momentum_of(each->free_body), motion = precondition(each, &momentum);
        size += dot(&momentum, &motion);
    }
    return ekl_comm_sum(net->comm, size);
}

static void solve(const network *net) {
    double target = 0;
    for (int round = 0; round < MOST_ROUNDS; round++) {
        guess_contacts(net, round < FREE_ROUNDS);
        build_preconditioner(net);
        const double size = find_residual(net);
        if (round == 0)
            target = TOLERANCE * TOLERANCE * fmax(size, size_of_momenta(net));
        if (!(size > target))
            return;
        descend(net, size, fmax(ROUND_PROGRESS * ROUND_PROGRESS * size, target / 2));
    }
}

/* ---- Between bodies and nodes ---- */

/* Leaves in each body's sum how many gaps it has. */
static void count_gaps(const ekl_bodies *bodies, const ekl_gaps *gaps) {
    EKL_EACH_BODY (body, bodies)
        body->sum.value = 0;
    for (size_t i = 0; i < gaps->count; i++)
        for (int side = 0; side < (gaps->members[i].surface < 0 ? 2 : 1); side++)
            bodies->members[gaps->members[i].body[side]].sum.value++;
    EKL_TOTAL(bodies, sum.value);
}

static bool has_gaps(const ekl_body *body) {
    return body->sum.value > 0;
}

static void join(network *net, size_t index, screw motion, ekl_body *free_body) {
    net->nodes[index] = (node){.vector[MOTION] = motion, .free_body = free_body};
    net->joined[net->joined_count++] = index;
}

static network connect(const ekl_fluid *fluid, const ekl_bodies *bodies, const ekl_gaps *gaps,
                       const ekl_motion *motion) {
    network net = {fluid->grid->comm, &bodies->ghosts, motion->nodes, motion->joined, 0,
                   gaps->members,     motion->edges,   gaps->count};
    for (size_t face = 0; face < EKL_FACE_COUNT; face++)
        join(&net, face, (screw){.linear = fluid->faces[face].velocity}, NULL);
    join(&net, WALL_NODE, (screw){0}, NULL);
    count_gaps(bodies, gaps);
    EKL_EACH_BODY (body, bodies)
        if (has_gaps(body))
            join(&net, FIRST_BODY_NODE + (size_t)(body - bodies->members),
                 (screw){.linear = body->velocity, .angular = body->spin},
                 body->fixed || body->is_ghost ? NULL : body);
    for (size_t i = 0; i < gaps->count; i++) {
        const ekl_gap *gap = &gaps->members[i];
        const size_t far = gap->surface < 0           ? FIRST_BODY_NODE + gap->body[1]
                           : gap->surface < WALL_NODE ? (size_t)gap->surface
                                                      : WALL_NODE;
        net.edges[i] = (edge){{&net.nodes[FIRST_BODY_NODE + gap->body[0]], &net.nodes[far]}, false};
    }
    return net;
}

/* Leaves in PRODUCT the opposite of what each node gets across its gaps. */
static void sum_gap_forces(const network *net, ekl_vec3 *surface_forces) {
    EACH_NODE (each, net)
        each->vector[PRODUCT] = (screw){0};
    for (size_t i = 0; i < net->gap_count; i++) {
        const ekl_gap *gap = &net->gaps[i];
        const edge *link = &net->edges[i];
        const ekl_vec3 force = resist(gap, link, MOTION, standing_force(gap, link));
        if (gap->surface >= 0)
            ekl_accumulate(&surface_forces[gap->surface], 1, force);
    }
    collect_products(net);
}

/* `own` is NULL for a body without gaps. */
static void conclude(ekl_body *body, const node *own) {
    const screw resistance = own ? own->vector[PRODUCT] : (screw){0};
    body->gap_force = ekl_scale(-1, resistance.linear);
    body->gap_torque = ekl_scale(-1, resistance.angular);
    body->old_velocity = body->velocity;
    if (own)
        set_motion(body, own->vector[MOTION]);
    else if (!body->fixed)
        accelerate_alone(body);
}

ekl_status ekl_motion_reserve(ekl_motion *motion, const ekl_bodies *bodies, const ekl_gaps *gaps) {
    EKL_RESERVE(motion->nodes, FIRST_BODY_NODE + bodies->count + 1, "the particles' motion");
    EKL_RESERVE(motion->joined, FIRST_BODY_NODE + bodies->count, "the particles' motion");
    EKL_RESERVE(motion->edges, gaps->count, "the particles' motion");
    return EKL_OK;
}

void ekl_bodies_accelerate(const ekl_fluid *fluid, const ekl_bodies *bodies, const ekl_gaps *gaps,
                           const ekl_motion *motion, ekl_vec3 *surface_forces) {
    const network net = connect(fluid, bodies, gaps, motion);
    if (ekl_comm_any(net.comm, gaps->count > 0)) {
        solve(&net);
        sum_gap_forces(&net, surface_forces);
    }
    EKL_EACH_OWN_BODY (body, bodies)
        conclude(body,
                 has_gaps(body) ? &net.nodes[FIRST_BODY_NODE + (body - bodies->members)] : NULL);
    ekl_bodies_share(bodies);
}
