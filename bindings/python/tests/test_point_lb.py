"""point-lb and the settling study."""

import numpy as np
import pytest

import ekl

SMALL = {"particles": 500, "configurations": 2}


def test_a_lone_sphere_settles_at_hasimotos_speed():
    lattice = ekl.Lattice((16, 16, 16), 1e-7)
    sphere = lattice.add_particles([3.3e-7] * 3, radius=1e-7, density=1800)
    solver = ekl.Solver(lattice, "point-lb", gravity=(0, 0, 9.81), frozen=True, collision="bgk")
    assert (solver.frozen, solver.backflow, solver.collision) == (True, True, "bgk")
    solver.run_to_steady_state()
    stokes = 2 * (1800 - lattice.density) * 9.81 * 1e-14 / (9 * lattice.viscosity)
    speed = (sphere.velocity[0] - solver.mean_fluid_velocity)[2]
    assert speed / stokes == pytest.approx(1 - 2.837297 / 16, rel=0.01)
    assert "point-lb" in repr(solver)


def test_other_methods_refuse_its_options():
    with pytest.raises(ekl.UnsupportedError, match="point-lb"):
        ekl.Solver(ekl.Lattice((4, 4, 4), 1e-9), "link-flux", frozen=True)


def test_a_study_gives_speeds_fits_and_structure():
    seen = []
    study = ekl.settling_study(1e-7, 0, fractions=[0.06, 0.12], progress=seen.append, **SMALL)
    assert seen[-1] == 1
    assert study.linear.slope.value == pytest.approx(-np.diff(study.speed)[0] / 0.06)
    assert (study.speed > study.periodic_speed).all()
    assert (study.error > 0).all()
    assert not study.radial_distribution[study.distance < 1.9e-7].any()
    assert study.radial_distribution[:, -30:].mean() == pytest.approx(1, abs=0.02)
    assert (study.xi, study.debye_length) == (0, np.inf)


def test_one_fraction_has_no_fits():
    study = ekl.settling_study(1e-7, 0, fractions=0.15, seed=7, density=1100, **SMALL)
    assert (
        study.options.items() >= {"seed": 7, "density": 1100, "method": "point-lb", **SMALL}.items()
    )
    assert (study.options["temperature"], study.options["debye_length"]) == (298.15, None)
    assert study.linear is study.cube_root is study.power_law is None


def test_a_study_can_be_cancelled():
    with pytest.raises(ekl.CancelledError):
        ekl.settling_study(1e-7, 0.05, 0.01, [0.1], progress=lambda _: True, **SMALL)


def test_a_study_refuses_percentages():
    with pytest.raises(ekl.ArgumentError, match="percentage"):
        ekl.settling_study(1e-7, 0.05, 0.01, [0.2, 0.8])
