/* The full-size cases. Any C file in this folder may add some:
 *
 *     VALIDATION(viscosity, "Decay of a shear wave") {
 *         report_close(measure_viscosity(64), WATER_VISCOSITY, 0.005, "viscosity (Pa s)");
 *     }
 *
 * A case runs as a test, so OK and the other assertions may be used in it. Its name
 * needs a place in one of the tables of doc/validation.md. */
#ifndef EKL_TESTS_VALIDATION_H
#define EKL_TESTS_VALIDATION_H

#include "support/systems.h"

typedef struct validation_case {
    const char *name, *summary;
    void (*run)(void);
    struct validation_case *next;
} validation_case;

void register_case(validation_case *added);

#define VALIDATION(name, summary)                                                                  \
    static void validate_##name(void);                                                             \
    __attribute__((constructor)) static void register_##name(void) {                               \
        static validation_case added = {#name, summary, validate_##name, NULL};                    \
        register_case(&added);                                                                     \
    }                                                                                              \
    static void validate_##name(void)

/* Each prints a row of the table, labelled as by printf. The tolerance is relative. */
void report_close(double value, double reference, double tolerance, const char *label, ...)
    __attribute__((format(printf, 4, 5)));
void report_at_most(double value, double limit, const char *label, ...)
    __attribute__((format(printf, 3, 4)));

/* Makes the next row one of the headline results of a paper. */
void headline(const char *paper, const char *result);

#define KURON "Kuron et al."
#define BARTUSCHAT "Bartuschat and Rüde"
#define JUNG "Jung et al."
#define HERNANDEZ_ORTIZ "Hernández-Ortiz and de Pablo"

#endif
