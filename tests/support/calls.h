/* Random calls that a host might make on a system, with good arguments and bad ones. */
#ifndef EKL_TESTS_CALLS_H
#define EKL_TESTS_CALLS_H

#include "support/systems.h"

enum { CALL_ARGUMENTS = 6, MOST_RETIRED = 64 };

/* The lattice is always the solver's, and its parts are looked up for each call. */
typedef struct {
    ekl_solver *solver;
    ekl_lattice *owned;                /* until the host gives up this handle */
    ekl_solver *retired[MOST_RETIRED]; /* earlier solvers, which are yet to be destroyed */
    int retired_count;
    bool steps_singly;
} host;

/* It means the same whatever has been called before. */
typedef struct {
    int kind;
    double draws[CALL_ARGUMENTS]; /* from 0 to 1 */
    int flawed;                   /* the argument that is odd, if there is one of that number */
    int flaw;
} host_call;

/* Mostly changes that the method can honour, and among them runs, each after a try at neutrality.
 * Extremes are finite numbers that are wrong by many powers of ten. */
void draw_calls(uint64_t seed, ekl_method method, bool has_extremes, host_call *calls, int count);

ekl_status make_call(host *h, const host_call *call);
const char *name_of_call(const host_call *call);

/* These keep the steps or iterations that they have made, even if they fail. */
bool is_step(const host_call *call);
bool is_search(const host_call *call);

/* Whether it tries another method. */
bool is_handover(const host_call *call);

/* Goes on with a loaded copy of the solver, unless saving is refused. */
void restart(host *h, const char *path);

void dismiss(host *h);

#endif
