"""The flows that can be imposed on ggem."""

import numpy as np
import pytest

import ekl

NM = 1e-9
SIDE = 32 * NM
RATE = 1e7
SHEAR = [[0, RATE, 0], [0, 0, 0], [0, 0, 0]]


def beads_at(position, **options):
    lattice = ekl.Lattice((16, 16, 16), SIDE / 16)
    lattice.add_particles(np.array(position) * NM, NM)
    return ekl.Solver(lattice, "ggem", **{"brownian": False} | options)


def test_a_pair_astride_a_face_is_sheared_like_any_other():
    start = np.array([[30, 30, 0], [30, 35, 0]])
    solver = beads_at(start, velocity_gradient=SHEAR, imposed_velocity=(0, 0.05, 0))
    solver.step(100)
    moved = solver.lattice.particles[0].position - start * NM
    assert moved[1, 0] - moved[0, 0] == pytest.approx(RATE * 5 * NM * solver.time, rel=1e-9, abs=0)
    assert moved[:, 1] == pytest.approx(0.05 * solver.time, rel=1e-9, abs=0)
    assert solver.mean_fluid_velocity.tolist() == [0, 0.05, 0]


def test_the_field_has_every_part():
    waves = [[0, 0, 0.3], [0, 0, 0], [0, 0, 0]]
    flow = {"imposed_velocity": (0.1, 0, 0), "velocity_gradient": SHEAR, "shear_waves": waves}
    centres = (np.arange(16) + 0.5) * SIDE / 16
    expected = 0.1 + RATE * (centres[:, None] - SIDE / 2) + 0.3 * np.sin(2 * np.pi * centres / SIDE)
    assert beads_at([1, 2, 3], **flow).field("velocity")[5, ..., 0] == pytest.approx(expected)


def test_a_sphere_lags_a_wave_by_faxens_law():
    solver = beads_at([0, 8 - 64, 0], kernel="rpy", shear_waves=np.array(SHEAR) / RATE)
    solver.step(1)
    faxen = 1 - (2 * np.pi * NM / SIDE) ** 2 / 6
    assert solver.lattice.particles[0].velocity[0] == pytest.approx([faxen, 0, 0], abs=2e-5)


def test_a_uniform_flow_carries_a_bead_with_its_cloud():
    speeds = []
    for flow in (0, 0.2):
        lattice = ekl.Lattice((16, 16, 16), NM)
        lattice.add_species("K+", 1, 2e-9, 20.0)
        anion = lattice.add_species("Cl-", -1, 2e-9, 20.0)
        bead = lattice.add_particles([8 * NM] * 3, 2 * NM, charge=ekl.ELEMENTARY_CHARGE)
        lattice.neutralize(anion)
        options = {"brownian": False, "electric_field": (1e6, 0, 0)}
        solver = ekl.Solver(lattice, "ggem", imposed_velocity=(flow, 0, 0), **options)
        solver.run_to_steady_state(1e-4)
        speeds.append(bead.velocity[0, 0] - flow)
        solver.step(20)
        speeds.append(bead.velocity[0, 0] - flow)
    assert speeds == pytest.approx([speeds[0]] * 4, rel=0.01)


def test_what_would_be_wrong_is_refused():
    solver = beads_at([[0, 1, 0], [0, 18, 0]])
    with pytest.raises(ekl.ArgumentError, match="trace"):
        solver.velocity_gradient = np.eye(3)
    with pytest.raises(ekl.ArgumentError, match="diagonal"):
        solver.shear_waves = np.diag([1, -1, 0])
    assert not solver.velocity_gradient.any()
    solver.velocity_gradient = SHEAR
    with pytest.raises(ekl.UnsupportedError, match="half the box"):
        solver.step(1)
    solver.lattice.add_species("sugar", 0, 1e-9, 1.0)
    with pytest.raises(ekl.UnsupportedError, match="species"):
        solver.step(1)
    with pytest.raises(ekl.UnsupportedError, match="ggem"):
        ekl.Solver(ekl.Lattice((4, 4, 4), NM), "langevin", imposed_velocity=(1, 0, 0))


def test_restart_is_exact(tmp_path):
    flow = {
        "imposed_velocity": (0, 0, 1),
        "velocity_gradient": SHEAR,
        "shear_waves": np.eye(3, k=1),
    }
    solver = beads_at([[0, 1, 0], [0, 4, 0]], brownian=True, **flow)
    solver.step(3)
    solver.save(tmp_path / "run.ekl")
    runs = solver, ekl.load(tmp_path / "run.ekl")
    for run in runs:
        run.step(5)
    assert np.array_equal(*(run.lattice.particles[0].position for run in runs))
