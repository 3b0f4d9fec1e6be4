"""The ggem method between two faces, through Python."""

import numpy as np
import pytest

import ekl


def slit(shape, **faces):
    lattice = ekl.Lattice(shape, 1e-9)
    for face in ("z-", "z+"):
        lattice.set_face(face, flow="no-slip", **faces)
    return lattice


def test_an_empty_slit_has_poiseuilles_flow():
    solver = ekl.Solver(slit((2, 3, 8)), "ggem", body_force=(1e12, 0, 0))
    solver.step(2)
    z = (np.arange(8) + 0.5) * 1e-9
    expected = 1e12 * z * (8e-9 - z) / (2 * solver.lattice.viscosity)
    assert solver.field("velocity")[1, 2, :, 0] == pytest.approx(expected)


def test_a_bead_in_salt_has_the_speed_that_the_spectral_ions_give():
    speeds = []
    for lattice in (slit((12, 12, 16)), ekl.Lattice((12, 12, 16), 1e-9)):
        bead = lattice.add_particles([[6.2e-9, 6e-9, 8e-9]], 2e-9, charge=1e-20)
        lattice.add_species("K+", valence=1, diffusivity=2e-9, concentration=20.0)
        lattice.neutralize(lattice.add_species("Cl-", -1, 2e-9, 20.0))
        solver = ekl.Solver(lattice, "ggem", electric_field=(1e6, 0, 0), brownian=False)
        solver.time_step = 2e-10
        solver.step(40)
        speeds.append(bead.velocity[0, 0] - solver.mean_fluid_velocity[0])
    assert speeds[0] == pytest.approx(speeds[1], rel=0.02)
