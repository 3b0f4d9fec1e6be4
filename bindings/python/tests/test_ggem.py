"""The ggem method through Python."""

import numpy as np
import pytest

import ekl

RADIUS = 1e-9


def two_beads(**options):
    lattice = ekl.Lattice((16, 16, 16), 20 * RADIUS / 16)
    lattice.add_particles([[0, 0, 0]], RADIUS, charge=ekl.ELEMENTARY_CHARGE)
    lattice.add_particles([[3 * RADIUS, 0, 0]], RADIUS, charge=-ekl.ELEMENTARY_CHARGE)
    return ekl.Solver(lattice, "ggem", **options)


def test_options_have_their_defaults_and_can_be_set():
    solver = two_beads()
    assert (solver.kernel, solver.tolerance, solver.brownian) == ("soft", 1e-4, True)
    tight = two_beads(kernel="rpy", tolerance=1e-7, brownian=False)
    assert (tight.kernel, tight.tolerance, tight.brownian) == ("rpy", 1e-7, False)
    assert tight.split["cutoff"] > solver.split["cutoff"]
    assert "rpy" in repr(tight)
    with pytest.raises(ekl.UnsupportedError, match="ggem"):
        ekl.Solver(ekl.Lattice((4, 4, 4), 1e-9), kernel="rpy")


def test_mobility_counts_through_the_sets():
    solver = two_beads(tolerance=1e-6)
    drag = 6 * np.pi * solver.lattice.viscosity * RADIUS
    forces = np.array([[drag, drag, 0], [0, 0, 0]])
    expected = [[0.858135, 0.858135, 0], [0.357379, 0.127679, 0]]
    assert solver.apply_mobility(forces) == pytest.approx(np.array(expected), abs=2e-6)
    assert forces[0, 0] == drag
    assert solver.apply_mobility((drag, 0, 0))[:, 0] == pytest.approx(0.858135 + 0.357379, abs=3e-6)
    with pytest.raises(ekl.ArgumentError, match=r"shape \(2, 3\)"):
        solver.apply_mobility(np.zeros((3, 3)))


def test_electrostatic_force_is_the_slope_of_the_energy():
    solver = two_beads(tolerance=1e-9)
    force, step = solver.electrostatic_forces[1, 0], 1e-3 * RADIUS
    energies = []
    for shift in (-step, step):
        solver.lattice.particles[1].position = [[3 * RADIUS + shift, 0, 0]]
        energies.append(solver.electrostatic_energy)
    assert force < 0
    assert force == pytest.approx((energies[0] - energies[1]) / (2 * step), rel=1e-5, abs=0)


def test_species_screen_a_bead_and_slow_it():
    lattice = ekl.Lattice((24, 24, 24), 20e-9 / 24)
    salt = 92.59  # mol/m³, for a Debye length of one radius
    lattice.add_species("K+", +1, 2e-9, salt)
    anions = lattice.add_species("Cl-", -1, 2e-9, salt)
    charge = 0.01 * ekl.ELEMENTARY_CHARGE
    beads = lattice.add_particles([[5e-9] * 3], 1e-9, charge=charge)
    lattice.neutralize(anions)
    solver = ekl.Solver(lattice, "ggem")
    (mobility,) = solver.find_mobility(beads)
    assert mobility * 6 * np.pi * lattice.viscosity * 1e-9 / charge == pytest.approx(0.397, 0.005)
    cloud = solver.field("charge_density").sum() * lattice.spacing**3
    assert cloud / charge == pytest.approx(-1)
