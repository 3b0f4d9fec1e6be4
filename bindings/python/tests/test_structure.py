"""The measures of structure, against sums over all pairs and against what chance must give."""

import itertools
import math

import numpy as np
import pytest

import ekl
from ekl.analysis import Snapshot, mean_square_displacement

BOX = np.array([3e-6, 4e-6, 5e-6])
FACES = [(True, True, True), (True, False, True), (False, False, False)]


def scattered(count, seed=0, radius=0.0, periodic=True):
    margin = np.reshape(radius, (-1, 1)) * np.logical_not(periodic)
    return margin + np.random.default_rng(seed).random((count, 3)) * (BOX - 2 * margin)


def all_distances(position, periodic=True):
    offset = position[:, None] - position
    offset -= BOX * np.round(offset / BOX) * periodic
    return np.linalg.norm(offset, axis=-1) + np.diag(np.full(len(position), np.inf))


def test_radial_distribution_counts_every_pair_of_unwrapped_positions():
    position = scattered(400) + BOX * np.random.default_rng(1).integers(-3, 4, (400, 3))
    found = Snapshot(position, BOX).radial_distribution(1.5e-6, bins=30)
    counts, edges = np.histogram(all_distances(position), 30, (0, 1.5e-6))
    ideal = 400 * 399 * np.diff(4 / 3 * np.pi * edges**3) / BOX.prod()
    assert found.value == pytest.approx(counts / ideal, rel=1e-12)
    assert found.distance * 1e6 == pytest.approx((edges[1:] + edges[:-1]) * 0.5e6)


@pytest.mark.parametrize("periodic", FACES)
def test_independent_spheres_of_mixed_radii_have_no_structure(periodic):
    radius = np.resize([2e-8, 6e-7], 3000)
    position = scattered(3000, 2, radius, periodic)
    snapshot = Snapshot(position, BOX, radius=radius, periodic=periodic)
    assert snapshot.radial_distribution(9e-7, bins=3).value == pytest.approx(1, abs=0.03)


@pytest.mark.parametrize("periodic", FACES)
def test_nearest_gaps_in_an_aggregate_among_lone_spheres(periodic):
    position = np.concatenate([0.05 * scattered(300, 3), scattered(12, 4)])
    radius = np.append(np.geomspace(1e-9, 2e-8, 311), 5e-7)
    gaps = np.min(all_distances(position, periodic) - radius - radius[:, None], axis=1)
    snapshot = Snapshot(position, BOX, radius=radius, periodic=periodic)
    assert snapshot.nearest_gap() == pytest.approx((gaps.mean(), gaps.std()), rel=1e-12, abs=0)
    edges = [-np.inf, 0, 1e-8, 1e-7, 1e-6]
    shares = np.histogram(gaps, edges)[0] / 312
    assert snapshot.nearest_gap_histogram(edges) == pytest.approx(shares, abs=1e-15)


def test_nearest_gaps_of_points_follow_hertzs_distribution():
    found = Snapshot(scattered(20000), BOX).nearest_gap()
    cell = (BOX.prod() / 20000 / (4 / 3 * np.pi)) ** (1 / 3)
    assert found.mean / cell == pytest.approx(math.gamma(4 / 3), rel=0.01)
    variance = math.gamma(5 / 3) - math.gamma(4 / 3) ** 2
    assert found.deviation / cell == pytest.approx(variance**0.5, rel=0.02)


@pytest.mark.parametrize("periodic", [*FACES[:2], (True, True, False), (False, False, True)])
def test_structure_factor_is_the_direct_sum(periodic):
    position, top = scattered(50), 9.1e6
    k = np.array(list(itertools.product(*(range(-8 * p, 8 * p + 1) for p in periodic))))
    k = 2 * np.pi * k[k.any(axis=1)] / BOX
    factor = np.abs(np.exp(1j * k @ position.T).sum(axis=1)) ** 2 / 50
    length = np.linalg.norm(k, axis=1)
    count, total, size = (
        np.histogram(length, 9, (0, top), weights=w)[0] for w in (None, factor, length)
    )
    snapshot = Snapshot(position, BOX, periodic=periodic)
    found = snapshot.structure_factor(top, bins=9, max_waves=1000)
    assert list(2 * found.waves) == list(count)
    assert list(np.isnan(found.value)) == list(count == 0)
    assert (found.value * count)[count > 0] == pytest.approx(total[count > 0], rel=1e-10)
    assert found.wavenumber * count == pytest.approx(size, rel=1e-10)


def test_sampled_shells_of_dumbbells_follow_debyes_formula():
    rng, bond = np.random.default_rng(5), 1e-7
    axes, ends = rng.normal(size=(500, 3)), scattered(500)
    others = ends + bond * axes / np.linalg.norm(axes, axis=1, keepdims=True)
    found = Snapshot([*ends, *others], BOX).structure_factor(6e7, bins=6, max_waves=2000)
    assert list(found.waves[1:]) == [2000] * 5
    assert found.value == pytest.approx(1 + np.sinc(found.wavenumber * bond / np.pi), rel=0.1)


@pytest.mark.parametrize("kept", [0.2, 0.9])
def test_structure_factor_at_zero_and_its_error(kept):
    """A crystal with sites taken out at random has S = 1 - kept between its peaks."""
    sites, rng = np.argwhere(np.ones((20, 20, 20))) * 1e-6, np.random.default_rng(6)
    snapshots = (Snapshot(sites[rng.random(8000) < kept], 20e-6) for _ in range(60))
    values, errors = np.transpose([snapshot.structure_factor_at_zero() for snapshot in snapshots])
    assert values.mean() == pytest.approx(1 - kept, abs=3 * errors.mean() / 60**0.5)
    assert values.std() == pytest.approx(errors.mean(), rel=0.25)


def test_structure_factor_at_zero_extrapolates():
    """A shaken crystal has S = 1 - exp(-k² σ²) between its peaks."""
    sites = np.argwhere(np.ones((20, 20, 20))) + np.random.default_rng(7).normal(0, 0.2, (8000, 3))
    found = Snapshot(sites * 1e-6, 20e-6).structure_factor_at_zero()
    assert abs(found.value) < 3 * found.error < 0.025  # its waves have a mean of 0.057


def test_a_lattice_gives_what_its_arrays_give():
    lattice = ekl.Lattice(shape=(30, 40, 50), spacing=1e-7)
    for face in ("y-", "y+"):
        lattice.set_face(face, flow="no-slip")
    radius = np.repeat([1e-8, 2e-7], [200, 10])
    position = scattered(210, 8, radius, FACES[1])
    small = lattice.add_particles(position=position[:200], radius=1e-8)
    lattice.add_particles(position=position[200:], radius=2e-7)
    for source, count in ((lattice, 210), (small, 200)):
        ours = Snapshot.of(source)
        theirs = Snapshot(position[:count], BOX, radius=radius[:count], periodic=FACES[1])
        assert ours.nearest_gap() == pytest.approx(theirs.nearest_gap(), rel=1e-12, abs=0)
        expected = theirs.radial_distribution(1e-6).value
        assert ours.radial_distribution(1e-6).value == pytest.approx(expected)

    steps = np.random.default_rng(9).normal(0, 1e-5, (200, 3)) * FACES[1]
    small.position = position[:200] + steps
    later = Snapshot.of(small)
    lattice.close()
    moved = later.displacement_since(ours)
    assert moved.mean == pytest.approx(steps.mean(axis=0), rel=1e-12, abs=0)
    assert moved.mean_square == pytest.approx(np.mean(steps**2, axis=0), rel=1e-12, abs=0)


def test_mean_square_displacement_of_a_drifting_random_walk():
    steps = np.random.default_rng(10).normal([0, 0, -2], [1, 3, 1], (50, 1000, 3))
    path, lags = steps.cumsum(axis=0), np.array([[1], [4]])
    direct = [np.mean((path[n:] - path[: 50 - n]) ** 2, axis=(0, 1)) for n in range(50)]
    assert mean_square_displacement(path) == pytest.approx(np.array(direct))
    found = mean_square_displacement(path, lags=lags[:, 0], subtract_drift=True)
    assert found == pytest.approx(lags * [1, 9, 1], rel=0.03)


PAIR = Snapshot(scattered(2), BOX)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: Snapshot([0, 0, 0], BOX), "shape"),
        (lambda: Snapshot(np.empty((0, 3)), BOX), "needs particles"),
        (lambda: Snapshot([[0, 0, np.nan]], BOX), "position"),
        (lambda: Snapshot(scattered(2), BOX, radius=100), "does not fit"),
        (lambda: Snapshot(scattered(2), BOX, periodic="xy"), "periodic"),
        (lambda: Snapshot(scattered(1), BOX).nearest_gap(), "at least two"),
        (lambda: Snapshot(1e30 * scattered(2), BOX, periodic=False).nearest_gap(), "in metres"),
        (lambda: Snapshot(-scattered(2), BOX, periodic=False).radial_distribution(1e-6), "outside"),
        (lambda: Snapshot(scattered(2), BOX, periodic=False).structure_factor(1e7), "periodic"),
        (lambda: Snapshot(scattered(3), BOX).displacement_since(PAIR), "same"),
        (lambda: PAIR.radial_distribution(1.6e-6), "at most 1.5e-06"),
        (lambda: PAIR.radial_distribution(1e-6, bins=0), "bins"),
        (lambda: PAIR.structure_factor(1e12), "periods"),
        (lambda: PAIR.structure_factor_at_zero(1.0), "too few"),
        (lambda: PAIR.nearest_gap_histogram([1, 0]), "must rise"),
        (lambda: mean_square_displacement(np.zeros((3, 2, 3)), lags=[3]), "lag"),
        (lambda: mean_square_displacement(np.zeros((3, 1, 3)), subtract_drift=True), "drift"),
    ],
)
def test_refusals(call, words):
    with pytest.raises(ekl.EklError, match=words):
        call()


def test_walls_leave_only_the_gaps_defined():
    lattice = ekl.Lattice(shape=(8, 8, 8), spacing=1e-7)
    lattice.add_wall(ekl.Sphere((6e-7,) * 3, 1.5e-7))
    lattice.add_particles(position=[[1e-7] * 3, [3e-7, 1e-7, 1e-7]], radius=5e-8)
    snapshot = Snapshot.of(lattice)
    assert snapshot.nearest_gap().mean == pytest.approx(1e-7, rel=1e-12, abs=0)
    for measure in (snapshot.radial_distribution, snapshot.structure_factor):
        with pytest.raises(ekl.UnsupportedError, match="walls"):
            measure(1e-7)
