#include "ggem/wall_flow.h"

#include "ggem/layers.h"

enum { WAVES = 24, CROSS_WAVES = 96 };

/* Nothing is reflected beyond k = DECAY / height, and a soft bead has nothing beyond k = SHARPNESS
 * / radius. From POINT_LIKE radii on, it is reflected as a point is. */
static const double DECAY = 10, SHARPNESS = 6, POINT_LIKE = 10;

/* From the force and its images on one side of the plane. */
static ekl_plane_flow one_side(double k, double height, double lead, double period) {
    const double images = isinf(period) ? 0 : 1 / expm1(k * period);
    const double line = k * (height + lead) + (images > 0 ? k * period * images : 0);
    const double size = exp(-k * height) * (1 + images) / (4 * k);
    return (ekl_plane_flow){size * (1 - line), size * (1 + line), -size * line};
}

/* At k = 0 the flow is a parabola with no mean. */
ekl_plane_flow ekl_point_plane_flow(double k, double height, double lead, double period) {
    if (k == 0)
        return (ekl_plane_flow){.along = period / 12 - height / 2 +
                                         (height * height - lead) / (2 * period)};
    const ekl_plane_flow near = one_side(k, height, lead * k, period);
    if (isinf(period))
        return near;
    const ekl_plane_flow far = one_side(k, period - height, lead * k, period);
    return (ekl_plane_flow){near.along + far.along, near.normal + far.normal,
                            near.mixed - far.mixed};
}

typedef struct {
    const ekl_split *split;
    double radius;
    bool is_on_mesh;
} bead;

/* The radius that a soft bead appears to have. */
static double blur_of(bead own) {
    const double finest = own.split->request.radii[0];
    const double filtered = ekl_soft_xi(1) / own.split->tuning.alpha;
    return own.is_on_mesh ? sqrt(own.radius * own.radius + filtered * filtered - finest * finest)
                          : own.radius;
}

/* With q = k sinh(t), which spreads out the peak at q = 0. */
static ekl_plane_flow soft_plane_flow(bead own, double k, double height) {
    const double blur = blur_of(own), step = asinh(SHARPNESS / (blur * k)) / CROSS_WAVES;
    if (height > POINT_LIKE * blur)
        return ekl_point_plane_flow(k, height, 0, INFINITY);
    ekl_plane_flow sum = {0};
    for (int i = 0; i < CROSS_WAVES; i++) {
        const double q = k * sinh((i + 0.5) * step), whole = sqrt(k * k + q * q);
        const double transform = ekl_form_factor(EKL_KERNEL_SOFT, own.radius, whole) *
                                 (own.is_on_mesh ? sqrt(ekl_split_filter(own.split, whole)) : 1);
        ekl_add_plane_mode(&sum, k, q, transform * whole * step / EKL_PI, cos(q * height),
                           sin(q * height));
    }
    return sum;
}

/* Along one wall and across it. The wall's sheet of force has the mobility 1 / 4k, and twice that
 * across the wave. The waves lie at k = top t^3, where the midpoint rule is all but exact. */
static void find_mobility(bead own, double height, double mobility[2]) {
    const bool is_soft = own.split->request.kernel == EKL_KERNEL_SOFT;
    const bool is_tapered = own.is_on_mesh && !is_soft;
    const double top = fmin(DECAY / height, is_soft      ? SHARPNESS / blur_of(own)
                                            : is_tapered ? EKL_TOP_REFLECTED
                                                         : INFINITY);
    mobility[0] = mobility[1] = 1 / (6 * EKL_PI * own.radius);
    for (int i = 0; i < WAVES; i++) {
        const double t = (i + 0.5) / WAVES, k = top * t * t * t;
        const double weight = 3 * top * t * t / WAVES * k * k / (2 * EKL_PI) *
                              (is_tapered ? ekl_reflected_share(k) : 1);
        const ekl_plane_flow flow =
            is_soft ? soft_plane_flow(own, k, height)
                    : ekl_point_plane_flow(k, height, -own.radius * own.radius / 3, INFINITY);
        const double across = flow.along + flow.normal, mixed = flow.mixed * flow.mixed;
        mobility[0] -= weight * (across * across + 2 * (flow.along * flow.along + mixed));
        mobility[1] -= weight * 4 * (flow.normal * flow.normal + mixed);
    }
}

static void add_hindrance(const ekl_split *split, double radius, double height, double logs[2]) {
    double exact[2], on_mesh[2];
    find_mobility((bead){split, radius, false}, height, exact);
    find_mobility((bead){split, radius, true}, height, on_mesh);
    for (int c = 0; c < 2; c++)
        logs[c] += log(exact[c] / on_mesh[c]) / 2;
}

void ekl_hindrance_tabulate(ekl_hindrance *hindrance, const ekl_split *split) {
    *hindrance = (ekl_hindrance){.split = split};
    for (int m = 0; m < split->size_count && split->request.kernel == EKL_KERNEL_SOFT; m++) {
        const double radius = split->sizes[m],
                     top = POINT_LIKE * blur_of((bead){split, radius, true});
        hindrance->steps[m] = log1p(top / radius) / (EKL_HINDRANCE_POINTS - 1);
        for (int i = 0; i < EKL_HINDRANCE_POINTS - 1; i++)
            add_hindrance(split, radius, radius * expm1(i * hindrance->steps[m]),
                          hindrance->logs[m][i]);
    }
}

void ekl_hindrance_add(const ekl_hindrance *hindrance, ekl_blend own, double height,
                       double logs[2]) {
    const ekl_split *split = hindrance->split;
    if (split->request.kernel == EKL_KERNEL_RPY) {
        if (ekl_reflected_share(DECAY / height) < 1)
            add_hindrance(split, own.radius, height, logs);
        return;
    }
    for (int m = 0; m < split->size_count; m++) {
        const double place = log1p(fmax(height / own.radius, 0)) / hindrance->steps[m];
        const int below = (int)fmin(place, EKL_HINDRANCE_POINTS - 1);
        for (int c = 0; c < 2 && below < EKL_HINDRANCE_POINTS - 1; c++)
            logs[c] += own.shares[m] * ((below + 1 - place) * hindrance->logs[m][below][c] +
                                        (place - below) * hindrance->logs[m][below + 1][c]);
    }
}
