"""ggem between walls of any shape."""

import math

import numpy as np
import pytest

import ekl

NM = 1e-9


def test_only_walls_take_iterations():
    lattice = ekl.Lattice((8, 8, 8), NM)
    lattice.add_particles([4 * NM] * 3, NM)
    solver = ekl.Solver(lattice, "ggem", tolerance=1e-3)
    free = solver.apply_mobility((0, 0, 1e-12))[0, 2]
    assert solver.wall_iterations == 0
    lattice.add_wall(~ekl.Sphere([4 * NM] * 3, 3 * NM))
    assert 0 < solver.apply_mobility((0, 0, 1e-12))[0, 2] < 0.6 * free
    assert 0 < solver.wall_iterations < 20


def salty_pore(method, **options):
    lattice = ekl.Lattice((8, 8, 12), NM)
    cation = lattice.add_species("K+", +1, 2e-9, 5.0)
    lattice.add_species("Cl-", -1, 2e-9, 5.0)
    lattice.set_face("z-", flow="no-slip", ions="reservoir", potential=0.0)
    lattice.set_face("z+", flow="no-slip", ions="reservoir", potential=0.02)
    membrane = ekl.Box((-math.inf, -math.inf, 4 * NM), (math.inf, math.inf, 8 * NM))
    pore = ekl.Cylinder((4 * NM, 4 * NM, 0), axis="z", radius=2.7 * NM)
    lattice.add_wall(membrane & ~pore, surface_charge=-3e-3, relative_permittivity=4)
    solver = ekl.Solver(lattice, method, **options)
    solver.run(duration=1e-9)
    return cation.concentration, solver.field("potential")


def test_ions_between_reservoirs_move_as_in_link_flux():
    results = salty_pore("ggem", tolerance=1e-2), salty_pore("link-flux")
    for ours, theirs in zip(*results, strict=True):
        assert ours == pytest.approx(theirs, abs=0.01 * np.abs(theirs).max())


def test_a_dipole_polarises_a_cavity():
    """Kirkwood's reaction field, of which the charge in the centre has none."""
    radius, offset, outside, charge = 10 * NM, 5 * NM, 2.0, ekl.ELEMENTARY_CHARGE
    lattice = ekl.Lattice((24, 24, 24), NM)
    centre, inside = np.full(3, 12 * NM), lattice.relative_permittivity
    lattice.add_wall(~ekl.Sphere(centre, radius), relative_permittivity=outside)
    lattice.add_particles([centre, np.add(centre, (0, 0, offset))], NM, charge=[-charge, charge])
    n = np.arange(1, 60)
    terms = n * (n + 1) * (inside - outside) / (n * inside + (n + 1) * outside)
    images = np.sum(terms * (offset / radius) ** (2 * n - 1)) / radius**2
    unit = charge**2 / (4 * math.pi * ekl.VACUUM_PERMITTIVITY * inside)
    forces = ekl.Solver(lattice, "ggem", tolerance=1e-3).electrostatic_forces
    assert forces[1, 2] / unit == pytest.approx(-images - 1 / offset**2, rel=0.025)


def test_a_membrane_hardly_leaks_with_either_kernel():
    lattice = ekl.Lattice((6, 6, 16), NM)
    lattice.add_wall(ekl.Box((-math.inf, -math.inf, 4.3 * NM), (math.inf, math.inf, 9.3 * NM)))
    solver = ekl.Solver(lattice, "ggem", kernel="rpy", body_force=(0, 0, 1e13))
    unit = 1e13 * 16 * NM * NM / lattice.viscosity
    assert abs(solver.mean_fluid_velocity[2]) < 3e-3 * unit
    solver.kernel = "soft"
    assert abs(solver.mean_fluid_velocity[2]) < 3e-4 * unit
