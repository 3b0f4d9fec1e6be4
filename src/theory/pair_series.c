#include "theory/pair_series.h"

#include "core/memory.h"

#include <math.h>
#include <stdbool.h>
#include <string.h>

/* Lamb's three families of degree s: pressure, potential (over 2s + 1) and toroidal. */
typedef struct {
    double p, v, q;
} multipole;

/* How degree s of the other sphere excites degree n of this one. */
typedef struct {
    double shift;    /* a binomial coefficient times share^n other_share^s */
    double pressure; /* and that times the leading factor from p to p */
} transfer;

typedef struct {
    const double *shares;
    int order, degrees; /* degrees run from 1 to `degrees` - 1 */
    bool across;
    transfer *transfers;   /* [sphere][n][s] */
    multipole *multipoles; /* [sphere][power of x, plus s][s]: what arrives together is a row */
} expansion;

static transfer *transfers_to(const expansion *job, int sphere, int n) {
    return job->transfers + ((size_t)sphere * job->degrees + n) * job->degrees;
}

static size_t row_count(const expansion *job) {
    return (size_t)job->order + 3;
}

/* `arrival` is from -1 to order + 1. */
static multipole *row_of(const expansion *job, int sphere, int arrival) {
    return job->multipoles + (sphere * row_count(job) + (size_t)(arrival + 1)) * job->degrees;
}

static double pressure_factor(bool across, double n, double s) {
    const double mixed = 2 * n * s - n - s + 2;
    return (2 * n + 1) / (2 * (n + 1) * (2 * s - 1) * (n + s)) *
           (across ? (3 * (n + s) - (n * s + 1) * mixed) / s : n * mixed);
}

static void tabulate_transfers(const expansion *job, int sphere) {
    const double own = log(job->shares[sphere]), other = log(job->shares[1 - sphere]);
    for (int n = 1; n < job->degrees; n++) {
        double binomial = 0; /* the logarithm of (n + s) choose n */
        for (int s = 1; s < job->degrees; s++) {
            binomial += log((double)(n + s) / s);
            const double exponent = binomial + n * own + s * other;
            /* The cut keeps products clear of subnormal numbers, which are slow. */
            const double shift =
                exponent < -200 ? 0 : exp(exponent) * (job->across ? s / (n + 1.0) : 1);
            transfers_to(job, sphere, n)[s] =
                (transfer){shift, shift * pressure_factor(job->across, n, s)};
        }
    }
}

/* The multipole of degree n that cancels, at this power of x, the flow from the other sphere. */
static multipole reflect(const expansion *job, int sphere, int n, int power) {
    const int arrival = power - n + 1;
    const transfer *from = transfers_to(job, sphere, n);
    const multipole *now = row_of(job, 1 - sphere, arrival), *last = now - job->degrees,
                    *before = last - job->degrees;
    double lead = 0, p = 0, v = 0, q = 0, q_to_q = 0, p_to_q = 0;
    for (int s = 1; s <= (arrival + 1) / 2; s++) {
        lead += from[s].pressure * now[s].p;
        p += from[s].shift * before[s].p;
        v += from[s].shift * before[s].v;
        q += from[s].shift * last[s].q;
        q_to_q += from[s].shift * s * before[s].q;
        p_to_q += from[s].shift / s * last[s].p;
    }
    const double own = job->shares[sphere], other = job->shares[1 - sphere];
    const double sign = job->across ? 1 : -1, odd = 4.0 * n * n - 1;
    multipole made;
    made.p = lead / own +
             sign * n / (2.0 * (n + 1)) * ((2 * n - 1) * own * p + odd * other * other / own * v) -
             2 * odd / (3 * (n + 1)) * other / own * q;
    made.v = (made.p + sign * 2 * n / ((n + 1.0) * (2 * n + 3)) * own * p) / (2 * n + 1);
    made.q = job->across ? (other * q_to_q - 1.5 / n * p_to_q) / (n + 1) : 0;
    return made;
}

/* Both spheres start from the `lone` multipole of a unit motion. */
static void expand(expansion *job, bool across, multipole lone) {
    job->across = across;
    memset(job->multipoles, 0, ekl_allocated_bytes(job->multipoles));
    for (int sphere = 0; sphere < 2; sphere++) {
        tabulate_transfers(job, sphere);
        row_of(job, sphere, 1)[1] = lone;
    }
    for (int power = 1; power <= job->order; power++)
        for (int sphere = 0; sphere < 2; sphere++)
            for (int n = 1; n <= power && power + n <= job->order + 1; n++)
                row_of(job, sphere, power + n)[n] = reflect(job, sphere, n, power);
}

static void read_off(const expansion *job, ekl_pair_coupling coupling, ekl_pair_term *terms) {
    const bool is_force = coupling == EKL_PAIR_ALONG || coupling == EKL_PAIR_ACROSS;
    for (int power = 0; power <= job->order; power++)
        for (int sphere = 0; sphere < 2; sphere++) {
            const multipole first = row_of(job, sphere, power + 1)[1];
            terms[power].on[sphere][coupling] =
                job->shares[sphere] * (is_force ? first.p : 4 * first.q / 3);
        }
}

static ekl_status find_terms(expansion *job, ekl_pair_term *terms) {
    const multipole moving = {.p = 1, .v = 1.0 / 3}, spinning = {.q = 1};
    EKL_ALLOCATE(job->transfers, 2 * job->degrees * job->degrees, "the two-sphere series");
    EKL_ALLOCATE(job->multipoles, 2 * row_count(job) * job->degrees, "the two-sphere series");
    expand(job, false, moving);
    read_off(job, EKL_PAIR_ALONG, terms);
    expand(job, true, moving);
    read_off(job, EKL_PAIR_ACROSS, terms);
    read_off(job, EKL_PAIR_TWIST, terms);
    expand(job, true, spinning);
    read_off(job, EKL_PAIR_SPIN, terms);
    return EKL_OK;
}

ekl_status ekl_pair_series(const double shares[2], int order, ekl_pair_term *terms) {
    expansion job = {.shares = shares, .order = order, .degrees = order / 2 + 2};
    const ekl_status status = find_terms(&job, terms);
    ekl_free(job.transfers);
    ekl_free(job.multipoles);
    return status;
}
