"""Measurements on planes and surfaces."""

import numpy as np
import pytest

import ekl

NM = 1e-9
FARADAY = 96485.33212


@pytest.fixture
def cell():
    """Salt between two reservoirs 6 nm apart, at 10 mV, and two faces at the sides."""
    lattice = ekl.Lattice((4, 2, 6), NM)
    lattice.add_species("K+", +1, 2e-9, 2.0)
    lattice.add_species("Cl-", -1, 1e-9, 2.0)
    lattice.set_face("z-", flow="open", ions="reservoir", potential=0.01)
    lattice.set_face("z+", flow="open", ions="reservoir")
    lattice.set_face("x-", flow="no-slip")
    lattice.set_face("x+", flow="no-slip")
    return ekl.Solver(lattice)


def close(value, tolerance=1e-8):
    return pytest.approx(value, rel=tolerance, abs=0)


def test_ions_carry_the_current(cell):
    thermal_voltage = ekl.BOLTZMANN_CONSTANT * 298.15 / ekl.ELEMENTARY_CHARGE
    flux = 2.0 * 2e-9 * 0.01 / thermal_voltage * 8 * NM / 6
    assert cell.species_flux("K+", "z") == close(flux)
    assert cell.species_flux(cell.lattice.species["Cl-"], "z", at=6 * NM) == close(-flux / 2)
    assert cell.current("z", at=3 * NM) == close(1.5 * FARADAY * flux)
    assert cell.current("x") == 0


def test_electrodes_carry_the_charge_of_a_capacitor(cell):
    charge = 78.54 * ekl.VACUUM_PERMITTIVITY * 0.01 * 8 * NM / 6
    assert cell.electrode_charge("z-") == close(charge)
    assert cell.electrode_charge(cell.lattice.faces["z+"]) == close(-charge)


def test_a_wall_bears_the_force_that_drives_the_flow():
    lattice = ekl.Lattice((2, 2, 6), NM)
    wall = lattice.add_wall(np.broadcast_to(np.arange(6) < 2, lattice.shape))
    solver = ekl.Solver(lattice, body_force=(1e12, 0, 0))
    solver.run_to_steady_state(1e-9)
    assert solver.surface_force(wall)[0] == close(1e12 * 16 * NM**3, 1e-6)
    assert solver.flow_rate("x", at=NM) == close(solver.mean_fluid_velocity[0] * 8 * NM**2)


def test_bad_requests_are_refused(cell):
    stranger = ekl.Lattice((2, 2, 2), NM).set_face("x-", flow="no-slip")
    with pytest.raises(ekl.ArgumentError, match="axis is 'w'"):
        cell.flow_rate("w")
    with pytest.raises(ekl.ArgumentError, match="cuts through cells"):
        cell.current("z", at=2.5 * NM)
    with pytest.raises(ekl.ArgumentError, match="species is 'Na'"):
        cell.species_flux("Na", "z")
    with pytest.raises(ekl.ArgumentError, match="surface is 'top'"):
        cell.surface_force("top")
    with pytest.raises(ekl.ArgumentError, match="another lattice"):
        cell.surface_force(stranger)
    with pytest.raises(ekl.ArgumentTypeError, match="surface is 0"):
        cell.electrode_charge(0)
    with pytest.raises(ekl.SetupError, match="no electrode"):
        cell.electrode_charge("x-")
