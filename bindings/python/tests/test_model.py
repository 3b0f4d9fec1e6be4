"""Lattice, Species and Particles."""

from math import pi

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import ekl

TWO = [[2e-9, 2e-9, 2e-9], [8e-9, 6e-9, 5e-9]]


def test_the_defaults_are_those_of_the_c_library(lattice):
    from ekl import _declarations, _library

    raw, value = _declarations.lattice_p(), _declarations.c_double()
    _library.c.ekl_lattice_create(1, 1, 1, 1.0, raw)
    for which in _declarations.SolventProperty:
        _library.c.ekl_lattice_get_solvent(raw, which, value)
        assert getattr(lattice, which.name.lower()) == value.value
    _library.c.ekl_lattice_destroy(raw)


def test_a_lattice_keeps_what_it_is_given():
    solvent = {"temperature": 300, "viscosity": 2e-3, "density": 800, "relative_permittivity": 20}
    lattice = ekl.Lattice(shape=(3, 4, 5), spacing=2e-9, comm=None, **solvent)
    assert (lattice.shape, lattice.spacing) == ((3, 4, 5), 2e-9)
    assert {name: getattr(lattice, name) for name in solvent} == solvent
    assert_allclose(lattice.fluid_volume, 60 * 8e-27)


def test_a_huge_lattice_costs_nothing():
    lattice = ekl.Lattice((10_000,) * 3, 1e-9)
    lattice.add_species("K+", 1, 2e-9, 1.0)
    lattice.add_particles(TWO, 1e-9)
    assert "10000 × 10000 × 10000" in repr(lattice)


def test_a_communicator_is_not_ignored():
    with pytest.raises(ekl.ArgumentTypeError, match="mpi4py"):
        ekl.Lattice((4, 4, 4), 1e-9, comm=object())


def test_parts_are_found_again_in_order(lattice):
    species = [lattice.add_species(name, 0, 1e-9) for name in ("b", "Ca²⁺ <&>", "a")]
    sets = [lattice.add_particles(position, 1e-9) for position in TWO]
    assert list(lattice.species) == ["b", "Ca²⁺ <&>", "a"]
    assert list(lattice.species.values()) == species
    assert list(lattice.particles) == sets
    with pytest.raises(TypeError):
        lattice.species["c"] = species[0]


def test_a_concentration_is_a_number_or_an_array(lattice):
    values = np.random.default_rng(0).random(lattice.shape)
    dye = lattice.add_species("dye", 0, 1e-9, values)
    assert_array_equal(dye.concentration, values)
    assert dye.bulk_concentration == values.mean()
    assert_allclose(dye.amount, values.sum() * 1e-27)
    dye.concentration = 3
    assert_array_equal(dye.concentration, np.full(lattice.shape, 3.0))
    assert dye.bulk_concentration == 3
    assert lattice.add_species("x", 0, 1e-9, values, bulk_concentration=7).bulk_concentration == 7


def test_neutralize_cancels_the_charge(lattice):
    anion = lattice.add_species("SO4", -2, 1e-9)
    lattice.add_particles(TWO, 1.5e-9, charge=5 * ekl.ELEMENTARY_CHARGE)
    assert_allclose(lattice.net_charge, 10 * ekl.ELEMENTARY_CHARGE)
    lattice.neutralize(anion)
    assert_allclose(anion.amount * ekl.AVOGADRO_CONSTANT, 5)
    assert_allclose(lattice.fluid_volume, 960e-27 - 2 * 4 / 3 * pi * 1.5e-9**3, rtol=1e-3)


def test_neutralize_refuses_a_foreign_species(lattice):
    foreign = ekl.Lattice((4, 4, 4), 1e-9).add_species("Cl-", -1, 1e-9)
    with pytest.raises(ekl.ArgumentError, match="another lattice"):
        lattice.neutralize(foreign)


def test_one_value_serves_all_particles(lattice):
    spheres = lattice.add_particles(TWO, [1e-9, 2e-9], density=2000, external_force=(1, 2, 3))
    assert len(spheres) == 2
    assert_array_equal(spheres.position, TWO)
    assert_array_equal(spheres.radius, [1e-9, 2e-9])
    assert_array_equal(spheres.density, [2000, 2000])
    assert_array_equal(spheres.external_force, [[1, 2, 3]] * 2)
    assert_array_equal(spheres.orientation, [[1, 0, 0, 0]] * 2)
    spheres.external_force = 0
    assert not spheres.external_force.any()


def test_three_particles_do_not_confuse_rows_and_columns(lattice):
    spheres = lattice.add_particles([*TWO, [5e-9] * 3], 1e-9, velocity=(1, 2, 3), charge=(4, 5, 6))
    assert_array_equal(spheres.velocity, [[1, 2, 3]] * 3)
    assert_array_equal(spheres.charge, [4, 5, 6])


def test_a_fixed_particle_keeps_the_velocity_given_with_it(lattice):
    spheres = lattice.add_particles(TWO, 1e-9, velocity=(1, 0, 0), fixed=[True, False])
    assert spheres.fixed.dtype == bool
    assert_array_equal(spheres.fixed, [True, False])
    assert_array_equal(spheres.velocity, [[1, 0, 0]] * 2)


def test_results_are_fresh_and_read_only(lattice):
    spheres, dye = lattice.add_particles(TWO, 1e-9), lattice.add_species("dye", 0, 1e-9)
    for array in spheres.position, spheres.fixed, dye.concentration:
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 1
    before = spheres.position
    spheres.position = before + 1e-9
    assert_array_equal(before, TWO)
    assert_array_equal(spheres.position, before + 1e-9)


@pytest.mark.parametrize(
    "bad",
    [
        {"density": -1},
        {"radius": [1e-9, 1.0]},
        {"charge": [1, 2, 3]},
        {"charge": 1e-19, "zeta": 0.01},
        {"fixed": 0.5},
        {"orientation": (1, 1, 0, 0)},
        {"external_torque": (0, 0, np.nan)},
        {"position": np.empty((0, 3))},
    ],
    ids=str,
)
def test_refused_particles_leave_nothing(lattice, bad):
    dye = lattice.add_species("dye", 0, 1e-9, np.ones(lattice.shape))
    with pytest.raises(ekl.ArgumentError):
        lattice.add_particles(**{"position": TWO, "radius": 1e-9, **bad})
    assert lattice.particles == ()
    assert dye.concentration.min() == 1


@pytest.mark.parametrize(
    "bad",
    [
        {"concentration": np.arange(-1, 959).reshape(12, 10, 8)},
        {"concentration": np.ones((8, 10, 12))},
        {"bulk_concentration": -1},
        {"diffusivity": 0},
        {"name": "first"},
    ],
    ids=lambda bad: next(iter(bad)),
)
def test_a_refused_species_leaves_nothing(lattice, bad):
    lattice.add_species("first", 0, 1e-9, 2.0)
    with pytest.raises(ekl.ArgumentError):
        lattice.add_species(**{"name": "second", "valence": 1, "diffusivity": 1e-9, **bad})
    assert list(lattice.species) == ["first"]
    assert lattice.species["first"].bulk_concentration == 2
