/* Random calls on a random system are made again and again, with habits that must not matter.
 * EKL_TRACE prints them. */
#include "support/blueprints.h"
#include "support/calls.h"
#include "support/scratch_files.h"

enum { CALLS = 28 };

typedef enum { PLAIN, SPARES_FAILURES, STEPS_SINGLY, RESTARTS, READS } habit;

typedef struct {
    int seed;
    blueprint plan;
    host_call calls[CALLS];
    ekl_status statuses[CALLS]; /* of the plain run */
    bool ends_well;             /* with a system that can be run */
    char context[100];
} script;

static bool has_failed_outright(const host_call *call, ekl_status status) {
    if (is_step(call) || is_search(call))
        return status == EKL_ERROR_ARGUMENT || status == EKL_ERROR_UNSUPPORTED;
    return status != EKL_OK;
}

static void make_call_of(script *s, int i, host *h, habit manner) {
    const host_call *call = &s->calls[i];
    if (manner == SPARES_FAILURES && has_failed_outright(call, s->statuses[i]))
        return;
    const ekl_status status = make_call(h, call);
    if (manner == PLAIN)
        s->statuses[i] = status;
    if (manner == PLAIN && getenv("EKL_TRACE"))
        (void)fprintf(stderr, "seed %d, call %d, %s: %s\n", s->seed, i, name_of_call(call),
                      status == EKL_OK ? "done" : ekl_last_error());
    ck_assert_msg(status == s->statuses[i], "%s: call %d, %s, gives %d in place of %d: %s",
                  s->context, i, name_of_call(call), status, s->statuses[i], ekl_last_error());
}

/* Points leave the concentrations, which they do not use, where they were until something asks for
 * them. The last digits of those then depend on when that was, so here it is always at once. */
static void catch_up_with_points(ekl_solver *solver) {
    ekl_method method;
    ekl_lattice *lattice;
    ekl_species *species;
    OK(ekl_solver_get_method(solver, &method));
    OK(ekl_solver_get_lattice(solver, &lattice));
    if (method == EKL_METHOD_LANGEVIN || method == EKL_METHOD_POINT_LB)
        if (ekl_lattice_get_species(lattice, 0, &species) == EKL_OK) {
            int64_t n[3];
            OK(ekl_lattice_get_shape(lattice, n));
            free(concentration_of(&(test_system){.cells = (size_t)(n[0] * n[1] * n[2])}, species));
        }
}

/* It finds the forces. */
static bool can_run(ekl_solver *solver) {
    double momentum[3];
    return ekl_solver_get_total_momentum(solver, momentum) == EKL_OK;
}

static readings play(script *s, habit manner) {
    static const char *const names[] = {"plainly", "without the failed calls", "in single steps",
                                        "with restarts", "with getters"};
    (void)snprintf(s->context, sizeof s->context, "seed %d, %s, %s", s->seed,
                   flavour_names[s->plan.flavour], names[manner]);
    const test_system system = build(&s->plan, (viewpoint){0}, NULL);
    host h = {system.solver, system.lattice, .steps_singly = manner == STEPS_SINGLY};
    for (int i = 0; i < CALLS; i++) {
        catch_up_with_points(h.solver);
        if (is_handover(
                &s->calls[i])) /* a cloud in equilibrium is a step old until it is asked for */
            can_run(h.solver);
        make_call_of(s, i, &h, manner);
        if (!is_step(&s->calls[i]) || s->statuses[i] != EKL_OK)
            continue;
        if (manner == READS) {
            readings unused = read_everything(h.solver);
            free_readings(&unused);
        }
        if (manner == RESTARTS)
            restart(&h, "run.ekl");
    }
    s->ends_well = can_run(h.solver);
    const readings end = read_everything(h.solver);
    dismiss(&h);
    return end;
}

static void assert_no_matter(script *s, habit manner, const readings *expected, double tolerance) {
    readings found = play(s, manner);
    assert_readings_agree(&found, expected, tolerance, s->context);
    free_readings(&found);
}

START_TEST(no_habit_of_the_host_matters) {
    const bool has_extremes = _i / FLAVOURS % 2;
    script s = {.seed = _i, .plan = draw_blueprint(_i)};
    draw_calls(~(uint64_t)_i, method_of(s.plan.flavour), has_extremes, s.calls, CALLS);
    readings expected = play(&s, PLAIN);
    for (habit manner = SPARES_FAILURES; manner <= RESTARTS; manner++)
        assert_no_matter(&s, manner, &expected, 0);
    /* A getter solves for the potential, and after a change that is where the next solution starts
     * from. If there is no next one, the forces are those that were last asked for. */
    if (s.ends_well && !has_extremes)
        assert_no_matter(&s, READS, &expected, 1e-6);
    free_readings(&expected);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_unchecked_fixture(tests, enter_scratch_folder, remove_scratch_folder);
    add_seeded_test(tests, no_habit_of_the_host_matters, 2 * FLAVOURS);
}
