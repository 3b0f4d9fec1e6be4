/* One spring's answer to being stretched, in SI units. A length must be below its max_length. */
#ifndef EKL_MODEL_SPRING_LAW_H
#define EKL_MODEL_SPRING_LAW_H

#include <ekl/springs.h>

/* As in ekl/springs.h, but that a harmonic spring's max_length is DBL_MAX. */
typedef struct {
    ekl_spring_law law;
    double constant, rest_length, max_length;
} ekl_spring;

typedef struct {
    double tension, stiffness; /* the second is the slope of the first */
} ekl_spring_response;

ekl_spring_response ekl_spring_respond(const ekl_spring *spring, double kt, double length);
double ekl_spring_energy(const ekl_spring *spring, double kt, double length);

/* As far as thermal motion stretches it. */
double ekl_spring_thermal_stiffness(const ekl_spring *spring, double kt);

#endif
