/* Lattice units: what a cell, a step and the solvent's density are in SI. */
#ifndef EKL_CORE_UNITS_H
#define EKL_CORE_UNITS_H

typedef struct {
    double length, time, density;
} ekl_units;

static inline double ekl_unit_velocity(ekl_units units) {
    return units.length / units.time;
}

static inline double ekl_unit_diffusivity(ekl_units units) {
    return units.length * ekl_unit_velocity(units);
}

static inline double ekl_unit_mass(ekl_units units) {
    return units.density * units.length * units.length * units.length;
}

static inline double ekl_unit_pressure(ekl_units units) {
    return units.density * ekl_unit_velocity(units) * ekl_unit_velocity(units);
}

static inline double ekl_unit_force(ekl_units units) {
    return ekl_unit_pressure(units) * units.length * units.length;
}

#endif
