"""How far the published master curves, and a zeta potential read from them, can be trusted.

The reference needs no simulation: g(r) from the hypernetted-chain equation for screened spheres,
and the settling speed from g(r) and the exact mobility of a pair. It needs SciPy.
"""

from collections.abc import Iterator

import numpy as np
from scipy.fft import dst

from ekl import analysis, theory

RADIUS, ZETA = 100e-9, 0.05
FRACTIONS = np.linspace(0.002, 0.008, 7)
APPROACH = np.geomspace(1e-5, 0.0015, 8)  # each solution is the first guess for the next

POINTS, STEP = 4095, 0.08
r = STEP * np.arange(1, POINTS + 1)  # in radii
k = np.pi * np.arange(1, POINTS + 1) / ((POINTS + 1) * STEP)
apart = r >= 2


def near_field() -> np.ndarray:
    """What a partner adds to a sphere's speed beyond the Stokeslet, averaged over directions."""
    distance = np.maximum(r, 2)
    pair = theory.pair_mobility(distance, radius=1, viscosity=1 / (6 * np.pi))
    return (pair.along + 2 * pair.across)[:, 0].sum(-1) / 3 - 1 - 1 / distance


def distributions(debye_length: float, fractions: list[float]) -> Iterator[np.ndarray]:
    """g(r) at each fraction, by damped iteration of the indirect correlation."""
    one_kt = analysis.zeta_from_range(0, radius=RADIUS, debye_length=debye_length, energy=1)
    energy = 2 * (ZETA / one_kt) ** 2 * np.exp((2 - r) * RADIUS / debye_length) / r
    indirect = np.zeros(POINTS)
    for fraction in fractions:
        density, change = fraction / (4 * np.pi / 3), np.inf
        while np.max(np.abs(change)) > 1e-5:
            g = np.exp(indirect - energy) * apart
            c = 2 * np.pi * STEP * dst((g - 1 - indirect) * r, 1) / k
            chains = density * c * c / (1 - density * c)
            change = dst(chains * k, 1) * k[0] / (4 * np.pi**2 * r) - indirect
            indirect += min(0.5, 1 / (1 - density * c[0])) * change
        yield g


near = near_field()
print("Debye length    chi   K reference   K master   chi read   zeta read")
for debye_length in (10e-9, 30e-9, 60e-9, 100e-9, 150e-9, 200e-9, 300e-9):
    g = np.array(list(distributions(debye_length, [*APPROACH, *FRACTIONS]))[len(APPROACH) :])
    speed = 1 + FRACTIONS * (1 + 3 * STEP * np.sum(r * (g - 1) + r * r * g * near, axis=1))
    system = {"radius": RADIUS, "debye_length": debye_length}
    xi = analysis.repulsion_range(zeta=ZETA, **system)
    chi = analysis.relative_range(xi, FRACTIONS)
    slope = analysis.fit_slope(FRACTIONS, speed).slope.value
    read = analysis.chi_from_speeds(FRACTIONS, speed).chi
    zeta = analysis.zeta_from_range(xi * read / chi, **system)
    print(
        f"{1e9 * debye_length:9.0f} nm {chi:6.3f} {slope:13.1f} "
        f"{analysis.master_slope(chi, FRACTIONS):10.1f} {read:10.3f} {1e3 * zeta:8.0f} mV"
    )
