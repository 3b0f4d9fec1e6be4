"""What is accepted as a value or a name, and what the errors say."""

from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import ekl

VALUES = np.arange(960).reshape(12, 10, 8) % 101


def unaligned(values):
    array = np.zeros(values.size * 8 + 1, np.uint8)[1:].view(float).reshape(values.shape)
    array[...] = values
    return array


@pytest.mark.parametrize(
    "convert",
    [
        *(lambda v, t=t: v.astype(t) for t in ("u1", "i8", "f2", "f4", ">f8", "g", "O")),
        lambda v: v.tolist(),
        lambda v: np.asfortranarray(v, float),
        lambda v: v[::-1].astype(float)[::-1],
        lambda v: np.repeat(v, 2, axis=2).astype(float)[:, :, ::2],
        lambda v: memoryview(v.astype(float)),
        np.ma.masked_array,
        unaligned,
    ],
)
def test_any_array_like_arrives_intact(lattice, convert):
    dye = lattice.add_species("dye", 0, 1e-9, convert(VALUES))
    assert_array_equal(dye.concentration, VALUES)


@pytest.mark.parametrize(
    "value", [2, np.int8(2), np.float32(2), np.array(2), Fraction(2), Decimal(2)]
)
def test_any_real_number_is_accepted(lattice, value):
    species = lattice.add_species("x", value, value)
    assert (species.valence, species.diffusivity) == (2, 2.0)


@pytest.mark.parametrize("value", ["1", b"1", 1 + 0j, None, [1, "2"], {1}, np.timedelta64(1, "s")])
def test_what_is_not_a_real_number_is_refused(lattice, value):
    dye = lattice.add_species("dye", 0, 1e-9)
    for name in "diffusivity", "concentration":
        with pytest.raises(TypeError, match=f"{name} is"):
            setattr(dye, name, value)


@pytest.mark.parametrize("valence", [1.5, np.nan, np.inf, 2**31, 2**32 + 1, -(10**400), True])
def test_an_integer_is_never_rounded_or_wrapped(lattice, valence):
    with pytest.raises(ekl.ArgumentError, match="valence is"):
        lattice.add_species("x", valence, 1e-9)


@pytest.mark.parametrize("shape", [8, (8, 8), (8, 8, 8.5), (8, 8, 0), (8, 8, 2**64 + 8), "888"])
def test_a_bad_box_is_named(shape):
    with pytest.raises(ekl.ArgumentError, match="shape"):
        ekl.Lattice(shape, 1e-9)


@pytest.mark.parametrize("name", ["a\0b", "\ud800", "", b"K+", 1])
def test_a_name_is_never_cut_or_mangled(lattice, name):
    with pytest.raises(ekl.ArgumentError, match="name"):
        lattice.add_species(name, 1, 1e-9)


@pytest.mark.parametrize(
    ("value", "message"),
    [
        (np.zeros((3, 2)), r"velocity has shape \(3, 2\); give shape \(3,\) or shape \(2, 3\)"),
        (np.zeros(6), r"shape \(6,\)"),
        (1.0, "velocity is one number"),
        ([[1, 2, 3], [4, 5]], "ragged"),
        (np.ma.masked_equal([1, 2, 3], 2), "masked"),
        ([10**400, 0, 0], "too large"),
    ],
)
def test_a_bad_array_is_named(lattice, value, message):
    spheres = lattice.add_particles([[2e-9] * 3, [6e-9] * 3], 1e-9)
    with pytest.raises(ekl.ArgumentError, match=message):
        spheres.velocity = value


def test_a_misspelt_keyword_gets_a_suggestion(lattice):
    with pytest.raises(TypeError, match=r"Lattice\(\) has no keyword 'viscocity'.*'viscosity'"):
        ekl.Lattice((4, 4, 4), 1e-9, viscocity=1)
    with pytest.raises(TypeError, match=r"'raduis'.*'radius'"):
        lattice.add_particles([0, 0, 0], raduis=1e-9)
    with pytest.raises(TypeError, match=r"'electric_feild'.*'electric_field'"):
        ekl.Solver(lattice, electric_feild=(1, 0, 0))


def test_a_misspelt_attribute_gets_a_suggestion(lattice):
    spheres = lattice.add_particles([0, 0, 0], 1e-9)
    with pytest.raises(AttributeError, match=r"'positions'.*'position'"):
        spheres.positions = [1e-9, 0, 0]
    with pytest.raises(AttributeError, match=r"'temprature'.*'temperature'"):
        _ = lattice.temprature


def test_a_misspelt_word_gets_a_suggestion(solver):
    with pytest.raises(ValueError, match=r"'link_flux'.*'link-flux'"):
        ekl.Solver(solver.lattice, "link_flux")
    with pytest.raises(ValueError, match=r"'charge density'.*'charge_density'"):
        solver.field("charge density")
    with pytest.raises(KeyError, match=r"'Cl'.*'Cl-'"):
        solver.lattice.species["Cl"]


def test_a_subclass_may_have_attributes_of_its_own():
    class Labelled(ekl.Lattice):
        pass

    lattice = Labelled((4, 4, 4), 1e-9)
    lattice.label = "mine"
    assert lattice.label == "mine"


@pytest.mark.parametrize(
    ("mistake", "words"),
    [
        (lambda s: ekl.Lattice((32, 32), 1e-9), "cells along x, y and z"),
        (lambda s: s.lattice.add_species("Na+", "+", 1e-9), "give a whole number"),
        (lambda s: s.field("K+"), "Species.concentration"),
        (lambda s: ekl.plot.slice(s.lattice), "solver is of type Lattice; give an ekl.Solver"),
        (lambda s: ekl.analysis.Snapshot.of(s), "source is of type Solver; give"),
        (lambda s: ekl.set_fftw_lock(True), "threading.RLock"),
    ],
)
def test_a_newcomers_mistake_gets_its_remedy(solver, mistake, words):
    with pytest.raises(ekl.ArgumentError, match=words):
        mistake(solver)
