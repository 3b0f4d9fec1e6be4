"""The structure of a suspension, and what its settling says about its particles.

Equation numbers are those of Jung et al., Soft Matter 18, 2157 (2022). Units are SI. A `fraction`
is a volume fraction φ, not a percentage, and a `speed` is a settling speed over a lone particle's.
`fractions` is one of them, or several, which stand for the range that they span.
"""

import math
from ctypes import c_double, c_size_t
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ._broadcast import Values, closed_form
from ._constants import WATER_RELATIVE_PERMITTIVITY, WATER_TEMPERATURE
from ._convert import Array, as_array, as_flag, as_integer, as_number, pointer, read_only
from ._errors import ArgumentError
from ._library import c
from ._snapshot import (
    Displacement,
    Estimate,
    NearestGap,
    RadialDistribution,
    Snapshot,
    StructureFactor,
)
from ._spelling import checks_keywords

__all__ = [
    "ChiFit",
    "Displacement",
    "Estimate",
    "NearestGap",
    "PowerLawFit",
    "RadialDistribution",
    "SlopeFit",
    "Snapshot",
    "StructureFactor",
    "chi_from_speeds",
    "excluded_slope",
    "fit_power_law",
    "fit_slope",
    "master_exponent",
    "master_slope",
    "master_speed",
    "mean_square_displacement",
    "ordered_slope",
    "relative_range",
    "repulsion_range",
    "unbounded_speed",
    "zeta_from_range",
]


class SlopeFit(NamedTuple):
    """speed = intercept - slope φ. `misfit` is the weighted squared residual per free datum."""

    slope: Estimate
    intercept: Estimate
    misfit: float


class PowerLawFit(NamedTuple):
    """speed = intercept - sigma φ^(1/omega), with the `misfit` of `SlopeFit`."""

    sigma: Estimate
    omega: Estimate
    intercept: Estimate
    misfit: float


class ChiFit(NamedTuple):
    """χ, from `low` to `high` within one standard error. `high` and `chi` may be infinite."""

    chi: float
    low: float
    high: float
    misfit: float


def _span(fractions: ArrayLike) -> dict[str, float]:
    given = as_array("fractions", fractions)
    if not given.size:
        raise ArgumentError("fractions is empty; give at least one volume fraction")
    return {"low": given.min(), "high": given.max()}


def _curve(fraction: ArrayLike, speed: ArrayLike, error: ArrayLike | None) -> tuple[Any, ...]:
    """The first arguments of a fit in C."""
    fractions = as_array("fraction", fraction)
    speeds = as_array("speed", speed, fractions.shape)
    errors = None
    if error is not None:
        errors = pointer(np.full(speeds.shape, as_array("error", error, (), speeds.shape)))
    return pointer(fractions), pointer(speeds), errors, speeds.size


def _held(name: str, value: float | None) -> float:
    if value is None:
        return math.nan
    if math.isnan(number := as_number(name, value)):
        raise ArgumentError(f"{name} is nan; give a number, or None to fit it")
    return number


@checks_keywords
def mean_square_displacement(
    position: ArrayLike, *, lags: ArrayLike | None = None, subtract_drift: bool = False
) -> Array:
    """The mean over all particles and starting frames (m²), with shape (lags, 3): one an axis.

    Args:
        position: Unwrapped and evenly spaced in time, with shape (frames, particles, 3).
        lags: In frames; by default all, from zero. Each costs one pass over the trajectory.
        subtract_drift: Whether to take out the particles' mean motion, such as their settling.
    """
    path = as_array("position", position)
    if path.ndim != 3 or path.shape[2] != 3:
        raise ArgumentError(f"position has shape {path.shape}; give (frames, particles, 3)")
    wanted = np.arange(len(path)) if lags is None else as_array("lags", lags)
    steps = (c_size_t * wanted.size)(*(as_integer("lags", lag, c_size_t) for lag in wanted.flat))
    values, drift = np.empty((*wanted.shape, 3)), as_flag("subtract_drift", subtract_drift)
    c.ekl_analysis_mean_square_displacement(
        *path.shape[:2], pointer(path), drift, steps, pointer(values), wanted.size
    )
    return read_only(values)


@checks_keywords
def repulsion_range(
    *,
    radius: ArrayLike,
    zeta: ArrayLike,
    debye_length: ArrayLike,
    energy: ArrayLike = 10.0,
    temperature: ArrayLike = WATER_TEMPERATURE,
    relative_permittivity: ArrayLike = WATER_RELATIVE_PERMITTIVITY,
) -> Values:
    """ξ: the gap, in radii, at which two like spheres repel with `energy` times kT (Eq. 25).

    It is zero if they never do. The master curves are for the default energy; 1 gives ξ₀.
    """
    given = {"radius": radius, "zeta": zeta, "debye_length": debye_length, "energy": energy}
    solvent = {"temperature": temperature, "relative_permittivity": relative_permittivity}
    return closed_form(c.ekl_analysis_repulsion_range, **given, **solvent)


@checks_keywords
def zeta_from_range(
    xi: ArrayLike,
    *,
    radius: ArrayLike,
    debye_length: ArrayLike,
    energy: ArrayLike = 10.0,
    temperature: ArrayLike = WATER_TEMPERATURE,
    relative_permittivity: ArrayLike = WATER_RELATIVE_PERMITTIVITY,
) -> Values:
    """The inverse of `repulsion_range`: the magnitude of zeta, or for ξ = 0 an upper bound."""
    given = {"radius": radius, "xi": xi, "debye_length": debye_length, "energy": energy}
    solvent = {"temperature": temperature, "relative_permittivity": relative_permittivity}
    return closed_form(c.ekl_analysis_zeta_from_range, **given, **solvent)


@checks_keywords
def relative_range(xi: ArrayLike, fractions: ArrayLike) -> Values:
    """χ: ξ over the mean gap between particles (Eq. 26), averaged over the range of `fractions`."""
    return closed_form(c.ekl_analysis_relative_range, xi=xi, **_span(fractions))


@checks_keywords
def ordered_slope(fractions: ArrayLike, *, sigma: ArrayLike, omega: ArrayLike) -> Values:
    """The slope K of speed = 1 - sigma φ^(1/omega) over the range of `fractions` (Eq. 19)."""
    return closed_form(c.ekl_analysis_ordered_slope, sigma=sigma, omega=omega, **_span(fractions))


@checks_keywords
def excluded_slope(xi: ArrayLike) -> Values:
    """K for spheres that are placed at random, but keep a gap of ξ radii (Eq. 21)."""
    return closed_form(c.ekl_analysis_excluded_slope, xi=xi)


@checks_keywords
def master_slope(chi: ArrayLike, fractions: ArrayLike) -> Values:
    """K over the range of `fractions`: Eq. 21 up to χ = 0.38, and Eq. 27 from there."""
    return closed_form(c.ekl_analysis_master_slope, chi=chi, **_span(fractions))


@checks_keywords
def master_exponent(chi: ArrayLike) -> Values:
    """ω, from 1 for a disordered suspension to 3 for an ordered one (Eq. 28)."""
    return closed_form(c.ekl_analysis_master_exponent, chi=chi)


@checks_keywords
def master_speed(chi: ArrayLike, fractions: ArrayLike) -> Values:
    """The speeds at `fractions` on the power law with the master exponent and the master slope."""
    span = _span(fractions)
    return closed_form(c.ekl_analysis_master_speed, chi=chi, **span, fractions=fractions)


@checks_keywords
def fit_power_law(
    fraction: ArrayLike,
    speed: ArrayLike,
    error: ArrayLike | None = None,
    *,
    intercept: float | None = 1.0,
    omega: float | None = None,
) -> PowerLawFit:
    """Least squares for speed = intercept - sigma φ^(1/omega) (Eq. 18).

    Args:
        error: The speeds' standard errors, or one for all; by default it comes from the scatter.
        intercept: Held at this value, or fitted if it is None.
        omega: Likewise.

    Raises:
        ConvergenceError: The data leave omega open.
    """
    values, errors, misfit = (c_double * 3)(), (c_double * 3)(), c_double()
    held = _held("intercept", intercept), _held("omega", omega)
    c.ekl_analysis_fit_speeds(*_curve(fraction, speed, error), *held, values, errors, misfit)
    level, sigma, exponent = map(Estimate, values, errors)
    return PowerLawFit(sigma, exponent, level, misfit.value)


@checks_keywords
def fit_slope(
    fraction: ArrayLike,
    speed: ArrayLike,
    error: ArrayLike | None = None,
    *,
    intercept: float | None = None,
) -> SlopeFit:
    """Least squares for speed = intercept - K φ. The arguments are those of `fit_power_law`.

    The master curves are for a fitted intercept: a curved law has a chord that misses 1.
    """
    fit = fit_power_law(fraction, speed, error, intercept=intercept, omega=1.0)
    return SlopeFit(fit.sigma, fit.intercept, fit.misfit)


@checks_keywords
def chi_from_speeds(
    fraction: ArrayLike, speed: ArrayLike, error: ArrayLike | None = None
) -> ChiFit:
    """The χ whose `master_speed` fits a measured curve best. `error` is as in `fit_power_law`.

    The interval leaves out the error of the master curves, which is usually the larger one.
    """
    chi, interval, misfit = c_double(), (c_double * 2)(), c_double()
    c.ekl_analysis_chi_from_speeds(*_curve(fraction, speed, error), chi, interval, misfit)
    return ChiFit(chi.value, interval[0], interval[1], misfit.value)


@checks_keywords
def unbounded_speed(
    speed: ArrayLike, *, radius: ArrayLike, side: ArrayLike, structure_factor_at_zero: ArrayLike
) -> Values:
    """From the speed in a periodic cube: it adds 2.837 S(0) R/L. S(0) is 1 for a lone sphere."""
    return closed_form(
        c.ekl_analysis_unbounded_speed,
        speed=speed,
        radius=radius,
        side=side,
        structure_factor_at_zero=structure_factor_at_zero,
    )
