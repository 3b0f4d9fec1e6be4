"""Two rigid spheres, against a solution that shares nothing with the library's series."""

import numpy as np
import pytest

import ekl
from ekl import theory


def ring_points(count, rings=1):
    """Unit vectors at Gauss's latitudes, shape (count, rings, 3), and their azimuths."""
    z = np.polynomial.legendre.leggauss(count)[0][:, None]
    angle = 2 * np.pi * np.arange(rings) / rings
    side = np.sqrt(1 - z * z)
    return np.stack(np.broadcast_arrays(side * np.cos(angle), side * np.sin(angle), z), -1), angle


def collocation(radii, distance, across):
    """Rings of point forces inside each sphere, fitted to rigid motions along one meridian."""
    centres = np.array([[0, 0, 0], [0, 0, distance]])
    unit, angle = ring_points(40, 96)
    sources = centres[:, None, None] + 0.7 * np.reshape(radii, (2, 1, 1, 1)) * unit
    cos, sin, zero = np.cos(angle), np.sin(angle), 0 * angle
    if across:
        patterns = [
            [1 + zero, zero, zero],
            [cos * cos - sin * sin, 2 * sin * cos, zero],
            [zero, zero, cos],
        ]
    else:
        patterns = [[cos, sin, zero], [zero, zero, 1 + zero]]
    forces = np.transpose(patterns, (0, 2, 1))  # pattern, azimuth, component
    arms = np.reshape(radii, (2, 1, 1)) * ring_points(80, 8)[0][:, 1]
    r = (centres[:, None] + arms).reshape(-1, 1, 1, 3) - sources.reshape(-1, 96, 3)
    length = np.linalg.norm(r, axis=-1)
    flow = np.einsum("tsa,pai->tisp", 1 / length, forces)
    flow += np.einsum(
        "tsai,tsap->tisp", r / length[..., None] ** 3, np.einsum("tsaj,paj->tsap", r, forces)
    )
    axis = 0 if across else 2
    motions, loads = [], []
    for spin in (False, True)[: 1 + across]:
        for k in range(2):
            motion, load = np.zeros((2, 80, 3)), np.zeros((2, 40, len(forces)))
            motion[k] = np.cross([0, 1, 0], arms[k]) if spin else np.eye(3)[axis]
            torques = np.cross((sources[k] - centres[k])[:, None], forces)
            load[k] = torques[..., 1].sum(-1) if spin else forces[..., axis].sum(-1)
            motions.append(motion.ravel())
            loads.append(load.ravel())
    strengths = np.linalg.lstsq(flow.reshape(480, -1), np.transpose(motions), rcond=None)[0]
    return np.linalg.inv(loads @ strengths)[:2, :2] / (8 * np.pi)


@pytest.mark.parametrize(("radii", "gap"), [((1, 1), 0.5), ((1, 2), 0.5), ((4, 1), 1), ((1, 3), 8)])
def test_against_collocation(radii, gap):
    distance = sum(radii) + gap
    found = theory.pair_mobility(distance, radius=radii, viscosity=1)
    assert found.along == pytest.approx(collocation(radii, distance, False), rel=1e-5)
    assert found.across == pytest.approx(collocation(radii, distance, True), rel=1e-5)


def test_shapes_and_units():
    found = theory.pair_mobility(np.full((2, 3), 400e-9), radius=100e-9)
    assert found.along.shape == found.across.shape == (2, 3, 2, 2)
    speeds = found.along.sum(-1) * 6 * np.pi * 0.8937e-3 * 100e-9
    assert speeds == pytest.approx(1.3472, abs=5e-5)
    with pytest.raises(ekl.ArgumentError, match="overlap"):
        theory.pair_mobility(1e-7, radius=1e-7)
