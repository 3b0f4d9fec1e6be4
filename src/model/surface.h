/* What the setters of faces and walls share. Each changes a copy of the surface and commits it. */
#ifndef EKL_MODEL_SURFACE_H
#define EKL_MODEL_SURFACE_H

#include "model/lattice.h"

/* "face z-" or "wall 6", for messages. */
typedef struct {
    char text[24];
} ekl_surface_name;

ekl_surface_name ekl_name_of_surface(int number);

/* Checks the lattice and the number, and copies the surface. */
ekl_status ekl_surface_fetch(const ekl_lattice *lattice, int number, ekl_surface *surface);

/* With all ranks: the same, and refuses a number that differs between them. */
ekl_status ekl_surface_fetch_together(const ekl_lattice *lattice, int number, ekl_surface *surface);

/* Refuses settings that contradict each other. */
ekl_status ekl_surface_check(const ekl_surface *surface, int number);

/* With all ranks: the same, and refuses settings that differ between them. */
ekl_status ekl_surface_agree(const ekl_lattice *lattice, int number, const ekl_surface *surface);

/* With all ranks: checks and stores it, and releases the arrays that it no longer has. */
ekl_status ekl_surface_commit(ekl_lattice *lattice, int number, const ekl_surface *surface,
                              ekl_change change);

/* Integrals over a surface's true area. */
typedef struct {
    double area, charge, gross_charge, bound_area;
} ekl_surface_totals;

/* With all ranks. */
ekl_surface_totals ekl_surface_integrate(const ekl_lattice *lattice, int number);

#endif
