"""The Python side of ekl.theory. The physics has its tests in C, but for one second opinion."""

import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.integrate import simpson, solve_bvp

import ekl
from ekl import theory
from ekl.theory import Electrolyte, Ion

SALT = Electrolyte.salt(1.0)
DEBYE = theory.debye_length(SALT)
THERMAL_VOLTAGE = ekl.BOLTZMANN_CONSTANT * 298.15 / ekl.ELEMENTARY_CHARGE


def test_closed_forms():
    solvent = {"viscosity": 2e-3, "relative_permittivity": 40}
    slip = 40 * ekl.VACUUM_PERMITTIVITY * 0.01 / 2e-3
    assert_allclose(theory.bjerrum_length(), 0.7136e-9, rtol=1e-4)
    assert_allclose(theory.smoluchowski_mobility(0.01, **solvent), slip)
    assert_allclose(theory.huckel_mobility(0.01, **solvent), slip / 1.5)
    assert_allclose(theory.henry_mobility(0.01, 4, **solvent), 1.1323 * slip / 1.5, rtol=1e-4)
    assert_allclose(theory.henry_function([0, 1e12], form="ohshima"), [1, 1.5])
    assert_allclose(theory.reduced_mobility(slip / 1.5, **solvent), 0.01 / THERMAL_VOLTAGE)
    assert type(theory.bjerrum_length()) is float


def test_a_salt_has_the_ions_of_its_formula():
    assert [ion.concentration for ion in Electrolyte.salt(1, valences=(2, -1)).ions] == [1, 2]
    assert [ion.concentration for ion in Electrolyte.salt(1, valences=(-2, 2)).ions] == [1, 1]
    assert pickle.loads(pickle.dumps(SALT)).ions == SALT.ions
    assert "Ion(valence=-1, diffusivity=2e-09, concentration=1.0)" in repr(SALT)


def test_an_electrolyte_broadcasts_with_the_arguments():
    concentration = np.array([[1.0], [100.0]])
    series = Electrolyte.salt(concentration, temperature=[280, 300, 320])
    concentration[:] = 0  # it has its own copy
    table = theory.mobility(series, radius=5e-8, zeta=[0.01, 0.02, 0.03])
    assert table.shape == (2, 3)
    assert not table.flags.writeable
    one = Electrolyte.salt(100, temperature=320)
    assert table[1, 2] == theory.mobility(one, radius=5e-8, zeta=0.03)
    assert theory.mobility(SALT, radius=[], zeta=0.01).shape == (0,)


def test_obrien_white_table():
    zeta = np.array([[1], [3], [5]]) * THERMAL_VOLTAGE
    mobility = theory.mobility(SALT, radius=np.array([0.5, 50]) * DEBYE, zeta=zeta)
    expected = [[0.998, 1.412], [2.730, 3.920], [3.829, 5.268]]
    assert_allclose(theory.reduced_mobility(mobility), expected, rtol=6e-4)


def collocation_mobility(z, diffusivity, concentration, a, zeta):
    """The reduced mobility by another method and in other variables: a stream function h and an
    ion potential f each, from one nonlinear system. Lengths are in Debye lengths, a is the radius.
    """
    z, n = np.array(z)[:, None], np.array(concentration)[:, None]
    n = n / np.sum(z**2 * n)
    drag = 1.5 * theory.huckel_mobility(THERMAL_VOLTAGE**2) / np.array(diffusivity)[:, None]
    count = len(z)

    def source(r, u):
        return -u[1] / r * np.sum(z**2 * n * np.exp(-z * u[0]) * u[6 : 6 + count], axis=0)

    def slopes(r, u):
        (y, dy, h, dh, w, dw), f, df = u[:6], u[6 : 6 + count], u[6 + count :]
        ddy = -2 * dy / r - np.sum(z * n * np.exp(-z * y), axis=0)
        ddh = w - 2 * dh / r + 2 * h / r**2
        ddw = source(r, u) - 2 * dw / r + 2 * w / r**2
        ddf = dy * (z * df - 2 * drag * h / r) - 2 * df / r + 2 * f / r**2
        return np.vstack([dy, ddy, dh, ddh, dw, ddw, df, ddf])

    r = a + np.geomspace(1e-3, 25, 300) - 1e-3

    def ends(near, far):
        dipole = r[-1] * far[6 + count :] + 2 * far[6 : 6 + count] - 3 * r[-1]
        return np.r_[near[0] - zeta, near[2:4], near[6 + count :], far[0], far[4:6], dipole]

    guess = np.zeros((6 + 2 * count, r.size))
    solution = solve_bvp(slopes, ends, r, guess, tol=1e-6, max_nodes=20000)
    assert solution.success
    x = solution.x / a
    return 1.5 * a**2 / 9 * simpson((1 - 3 * x**2 + 2 * x**3) * source(a * x, solution.y), x=a * x)


@pytest.mark.parametrize(("kappa_radius", "y"), [(0.3, -3), (5, -2), (5, 3), (40, -2.5)])
def test_a_mixture_against_collocation(kappa_radius, y):
    ions = [Ion(3, 0.6e-9, 0.1), Ion(1, 9e-9, 1.0), Ion(-2, 1e-9, 0.65)]
    mixture = Electrolyte(ions)
    radius = kappa_radius * theory.debye_length(mixture)
    mobility = theory.mobility(mixture, radius=radius, zeta=y * THERMAL_VOLTAGE)
    expected = collocation_mobility(*zip(*ions, strict=True), kappa_radius, y)
    assert_allclose(theory.reduced_mobility(mobility), expected, rtol=1e-5)


def test_roots():
    sphere = {"radius": 50 * DEBYE}
    slow, fast = theory.mobility(SALT, **sphere, zeta=[-0.01, -0.1])
    assert_allclose(theory.zeta_from_mobility(SALT, **sphere, mobility=slow), [-0.01])
    roots = theory.zeta_from_mobility(SALT, **sphere, mobility=[slow, fast])
    peak = theory.mobility_maximum(SALT, **sphere, zeta_limit=-0.3)
    assert_allclose(roots[:, 0], [-0.01, -0.1])
    assert np.isnan(roots[0, 1])
    assert roots[1, 1] < peak.zeta < -0.1
    with pytest.raises(ekl.SetupError, match=f"the maximum is {peak.mobility:.5e}"):
        theory.zeta_from_mobility(SALT, **sphere, mobility=1.01 * peak.mobility)


@pytest.mark.parametrize("model", ["poisson-boltzmann", "debye-huckel", "ohshima"])
def test_charge_and_zeta(model):
    zeta, sphere = np.array([-0.1, 1e-6]), {"radius": DEBYE, "model": model}
    charge = theory.sphere_charge(SALT, zeta=zeta, **sphere)
    assert_allclose(charge[1], 8e-6 * np.pi * 78.54 * ekl.VACUUM_PERMITTIVITY * DEBYE, rtol=1e-6)
    assert_allclose(theory.sphere_zeta(SALT, charge=charge, **sphere), zeta, rtol=1e-6)
    sigma = theory.plane_charge(SALT, zeta=zeta)
    assert_allclose(theory.plane_zeta(SALT, surface_charge=sigma), zeta)


def test_the_cell_of_a_lattice():
    lattice = ekl.Lattice((64, 64, 64), 1e-9)
    lattice.add_species("K+", valence=1, diffusivity=2e-9, concentration=1.0)
    lattice.add_species("Cl-", valence=-1, diffusivity=2e-9, concentration=1.0)
    sphere = {"radius": 4e-9, "charge": 30 * ekl.ELEMENTARY_CHARGE}
    cell = theory.cell_mobility(Electrolyte.from_lattice(lattice), **sphere, volume=64e-9**3)
    assert_allclose(theory.reduced_mobility(cell.mobility), 3.010, rtol=2e-4)
    assert 0.9 < cell.zeta / theory.sphere_zeta(SALT, **sphere) < 1


def test_slits():
    slit = {"width": 32e-9, "field": 1e6}
    flow = theory.closed_slit(Electrolyte.salt([0, 1]), surface_charge=[-2e-3, -5e-3], **slit)
    assert_allclose(flow.position[:, 50], 16e-9)
    assert_allclose(flow.velocity[:, 50], [15.542e-3, 28.450e-3], rtol=5e-5)
    assert_allclose(flow.mean_velocity, [10.639e-3, 20.675e-3], rtol=5e-5)
    assert_allclose(flow.potential[:, 0], [-19.97e-3, -36.56e-3], rtol=3e-4)
    charged = theory.open_slit(SALT, surface_charge=-5e-3, position=0, **slit)
    held = theory.open_slit(SALT, zeta=charged.potential, position=[], **slit)
    assert_allclose(held.mean_velocity, charged.mean_velocity, rtol=1e-6)


def test_threads_agree():
    def curve(_):
        return theory.mobility(SALT, radius=1e-7, zeta=np.linspace(0, 0.2, 10))

    with ThreadPoolExecutor(4) as pool:
        assert_array_equal(list(pool.map(curve, range(4))), [curve(0)] * 4)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: theory.mobility(SALT, radius=[1e-8, -1], zeta=0.01), r"index \[1\]: radius is -1"),
        (lambda: theory.mobility(SALT, radius=[1, 2], zeta=[1, 2, 3]), r"radius \(2,\), zeta"),
        (lambda: theory.mobility(SALT, radius=1e-8, zeta=50), "SI units"),
        (lambda: theory.mobility(SALT, radus=1e-8, zeta=0.01), "did you mean 'radius'"),
        (lambda: theory.debye_length(1.0), "Electrolyte.salt"),
        (lambda: theory.huckel_mobility("10 mV"), "real numbers"),
        (lambda: theory.henry_function(1, form="oshima"), "did you mean 'ohshima'"),
        (lambda: theory.open_slit(SALT, width=1e-8, field=1), "either surface_charge or zeta"),
        (lambda: theory.open_slit(SALT, width=1, field=1, zeta=0, position=[[0]]), "shape"),
        (
            lambda: theory.cell_mobility(SALT, radius=1, charge=1, volume=9, counter_ion=-1),
            "from 0",
        ),
        (lambda: Electrolyte.salt(-1), "concentration"),
        (lambda: Electrolyte.salt(1, valences=(2, 1)), "opposite signs"),
        (lambda: Electrolyte([(1.5, 1e-9, 1)]), "whole number"),
        (lambda: Electrolyte([]), "0 ions"),
        (lambda: Electrolyte(1.0), "list of Ion"),
        (lambda: Electrolyte.from_lattice(SALT), "ekl.Lattice"),
    ],
)
def test_bad_input_is_named(call, words):
    with pytest.raises(ekl.ArgumentError, match=words):
        call()
