"""Master curves and fits, against the published equations and SciPy."""

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import curve_fit

import ekl
from ekl import analysis

PHI = np.linspace(0.002, 0.008, 7)


def noise(size, seed=0):
    return np.random.default_rng(seed).normal(size=size)


def test_range_of_the_repulsion_and_its_inverse():
    system = {"radius": 100e-9, "debye_length": [10e-9, 100e-9, 950e-9]}
    xi = analysis.repulsion_range(zeta=-0.05, **system)
    assert xi == pytest.approx([0.3133, 2.473, 12.40], rel=4e-4)
    assert analysis.zeta_from_range(xi, **system) == pytest.approx(0.05, rel=1e-12)
    assert not analysis.repulsion_range(zeta=[[0], [1e-3]], **system).any()


def test_relative_range_is_the_mean_over_the_fractions():
    def chi(phi):
        return 2.5 / ((4 * np.pi / 3 / phi) ** (1 / 3) - 2)

    assert analysis.relative_range(2.5, 0.008) == pytest.approx(chi(0.008))
    assert analysis.relative_range(2.5, PHI) == pytest.approx(quad(chi, 0.002, 0.008)[0] / 0.006)


def test_master_curves():
    ordered = 1.71 * (0.008 ** (1 / 3) - 0.002 ** (1 / 3)) / 0.006
    assert analysis.ordered_slope(PHI, sigma=1.71, omega=3) == pytest.approx(ordered)
    assert analysis.ordered_slope(0.008, sigma=3, omega=3) == pytest.approx(25)
    assert analysis.excluded_slope([0, 2]) == pytest.approx([6.55, 27.75])
    chi = np.array([0, 0.2, 0.38, 0.5, 1, 100])
    excluded = analysis.excluded_slope(chi / analysis.relative_range(1, PHI))
    blend = (excluded - ordered) * (1 - np.tanh((chi - 0.38) / 0.192)) + ordered
    assert analysis.master_slope(chi, PHI) == pytest.approx(np.where(chi < 0.38, excluded, blend))
    assert analysis.master_exponent(chi) == pytest.approx(2 + np.tanh((chi - 0.63) / 0.26))
    assert analysis.master_speed(5, PHI) == pytest.approx(1 - 1.71 * PHI ** (1 / 3))
    speed = analysis.master_speed(0.5, PHI)
    assert (speed[0] - speed[-1]) / 0.006 == pytest.approx(analysis.master_slope(0.5, PHI))


@pytest.mark.parametrize("error", [None, np.linspace(2e-4, 6e-4, 7)])
@pytest.mark.parametrize("held", [{}, {"intercept": 1}, {"omega": 3}, {"intercept": 1, "omega": 1}])
def test_fits_agree_with_scipy(held, error):
    start = {"sigma": 1.7, "omega": 3, "intercept": 1}
    free = [name for name in start if name not in held]

    def law(phi, *values):
        p = held | dict(zip(free, values, strict=True))
        return p["intercept"] - p["sigma"] * phi ** (1 / p["omega"])

    speed = 1 - 1.7 * PHI ** (1 / 3) + 4e-4 * noise(7)
    values, covariance = curve_fit(
        law,
        PHI,
        speed,
        [start[name] for name in free],
        error,
        error is not None,
        xtol=1e-13,
        ftol=1e-13,
    )
    fit = analysis.fit_power_law(PHI, speed, error, **{"intercept": None} | held)
    expected = np.transpose([values, np.sqrt(np.diag(covariance))])
    assert np.array([getattr(fit, name) for name in free]) == pytest.approx(expected, rel=1e-4)
    assert all(getattr(fit, name) == (value, 0) for name, value in held.items())
    residual = (speed - law(PHI, *values)) / (1 if error is None else error)
    assert fit.misfit == pytest.approx(residual @ residual / (7 - len(free)))


def test_slope_of_the_papers_ordered_suspension():
    speed = 1.02 - 1.71 * PHI ** (1 / 3)
    fit = analysis.fit_slope(PHI, speed)
    assert (-fit.slope.value, fit.intercept.value) == pytest.approx(np.polyfit(PHI, speed, 1))
    assert fit.slope.value == pytest.approx(21.3, rel=0.03)
    assert analysis.fit_power_law(PHI, speed, intercept=None).omega.value == pytest.approx(3)


@pytest.mark.parametrize("chi", [0, 0.001, 0.2, 0.38, 0.5, 0.7, 1.1])
def test_chi_of_an_exact_curve(chi):
    found = analysis.chi_from_speeds(PHI, analysis.master_speed(chi, PHI), 1e-4)
    assert found.chi == pytest.approx(chi, rel=1e-3)
    assert found.low <= chi < found.high < chi + 0.01


@pytest.mark.parametrize("chi", [0.15, 0.6])
def test_chis_interval_covers_the_truth_two_times_in_three(chi):
    curves = analysis.master_speed(chi, PHI) + 2e-3 * noise((200, 7))
    fits = [analysis.chi_from_speeds(PHI, speed, 2e-3) for speed in curves]
    assert 0.62 < np.mean([fit.low < chi < fit.high for fit in fits]) < 0.8


def test_an_ordered_suspension_only_bounds_chi():
    found = analysis.chi_from_speeds(PHI, 1 - 1.72 * PHI ** (1 / 3), 2e-3)
    assert found.chi == found.high == np.inf
    assert 1 < found.low < 2


def test_a_lone_sphere_gets_back_what_its_images_took():
    speed = analysis.unbounded_speed(
        1 - 2.837297 / 50, radius=1e-7, side=5e-6, structure_factor_at_zero=[1, 0]
    )
    assert speed == pytest.approx([1, 1 - 2.837297 / 50])


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: analysis.master_slope(0.5, [0.2, 0.8]), "per cent"),
        (lambda: analysis.master_slope(0.5, []), "empty"),
        (lambda: analysis.master_exponent(-1), "chi"),
        (lambda: analysis.fit_slope([0.01] * 3, [0.9] * 3), "different"),
        (lambda: analysis.fit_slope(PHI[:2], [0.9, 0.8]), "no scatter"),
        (lambda: analysis.fit_slope(PHI, PHI[:2]), "shape"),
        (lambda: analysis.fit_slope(PHI, 1 - PHI, 0), "error"),
        (lambda: analysis.fit_slope(PHI, 1 - PHI, 1e-200), "do not determine"),
        (lambda: analysis.fit_power_law(PHI, np.ones(7)), "no omega"),
        (lambda: analysis.fit_power_law(PHI, 0.9 + PHI), "no omega"),
        (lambda: analysis.chi_from_speeds([], []), "needs 1"),
        (lambda: analysis.chi_from_speeds(PHI, PHI * np.nan), "speed"),
    ],
)
def test_refusals(call, words):
    with pytest.raises(ekl.EklError, match=words):
        call()
