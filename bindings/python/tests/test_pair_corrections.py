"""The near field of rigid spheres in ggem."""

import numpy as np
import pytest

import ekl

R = 1e-7
DRAG = 6 * np.pi * 0.8937e-3 * R
SIDE = 4000  # radii; the images then add only their uniform share


def pair(distance, radii=R, **options):
    """Astride a face."""
    lattice = ekl.Lattice((8, 8, 8), SIDE * R / 8)
    lattice.add_particles([[-R, 0, 0], [(distance - 1) * R, 0, 0]], radii)
    return ekl.Solver(lattice, "ggem", **{"pair_corrections": True, "tolerance": 1e-5} | options)


@pytest.mark.parametrize(
    ("distance", "along", "across"),
    [(2.0049, 1.5494, 1.4027), (2.2553, 1.5160, 1.3648), (4, 1.3472, 1.1950)],
)
def test_a_pair_settles_as_stimson_and_jeffery_found(distance, along, across):
    speeds = pair(distance).settling_velocity((DRAG, DRAG, 0)) + 2 * 2.837297 / SIDE
    assert speeds[:2] == pytest.approx([along, across], abs=3e-4)


def test_unequal_spheres_have_their_exact_mobility():
    solver = pair(3.3, [2 * R, R])
    exact = ekl.theory.pair_mobility(3.3 * R, radius=(2 * R, R))
    for pushed in (0, 1):
        forces = np.outer(np.arange(2) == pushed, (DRAG, DRAG, 0))
        speeds = solver.apply_mobility(forces) + 2.837297 / SIDE
        assert speeds[:, 0] == pytest.approx(exact.along[pushed] * DRAG, abs=1e-4)
        assert speeds[:, 1] == pytest.approx(exact.across[pushed] * DRAG, abs=1e-4)


def test_the_tail_makes_the_cutoff_immaterial():
    """Without it, these two would differ by 0.33 times the volume fraction."""
    lattice = ekl.Lattice((24, 24, 24), 2.7 * R)
    fraction = len(lattice.add_random_particles(2000, R)) * 4 * np.pi / 3 / (24 * 2.7) ** 3
    coarse, fine = (
        ekl.Solver(lattice, "ggem", pair_corrections=True, tolerance=t).settling_velocity(
            (DRAG, 0, 0)
        )
        for t in (1e-3, 1e-5)
    )
    assert abs(coarse[0] - fine[0]) < 0.05 * fraction


@pytest.mark.parametrize("distance", [1.98, 1.8, 0.5])
def test_overlapping_spheres_come_apart(distance, tmp_path):
    solver = pair(distance, brownian=False)
    solver.save(tmp_path / "run.ekl")
    solver = ekl.load(tmp_path / "run.ekl")
    assert solver.pair_corrections
    assert solver.apply_mobility([[-DRAG, 0, 0], [DRAG, 0, 0]])[1, 0] > 0


def test_what_they_cannot_go_with_is_refused():
    with pytest.raises(ekl.UnsupportedError, match="rpy"):
        pair(3, kernel="soft").settling_velocity((DRAG, 0, 0))
    with pytest.raises(ekl.UnsupportedError, match="brownian"):
        pair(3).step(1)
    with pytest.raises(ekl.UnsupportedError, match="pair_corrections"):
        pair(3, shear_waves=np.eye(3, k=1))
    solver = pair(3)
    solver.lattice.add_random_particles(4, R * np.arange(2, 6))
    with pytest.raises(ekl.UnsupportedError, match="different radii"):
        solver.settling_velocity((DRAG, 0, 0))


def test_the_study_can_take_this_route():
    """A strongly ordered liquid settles almost as a crystal does."""
    size = {"particles": 500, "configurations": 2, "window": 100, "energy_tolerance": 0.1}
    done = []
    fast = ekl.settling_study(R, 0.05, 0.01, [0.02], method="ggem", progress=done.append, **size)
    assert fast.speed == pytest.approx(1 - 1.79 * np.cbrt(0.02) + 0.02, rel=0.04)
    assert done[-1] == 1
