"""Faces, walls, shapes and surface chemistry."""

import copy
import functools
import gc
import operator
from math import inf, nan, pi

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import ekl

NM = 1e-9
FLOOR = ekl.Plane((0, 0, 2 * NM), "z")
ACID = ekl.Regulation("H+", site_density=1e17, site_valence=-1, dissociation_constant=6.0)
ACID_DENSITY = -0.75 * 1e17 * ekl.ELEMENTARY_CHARGE  # with c = 2, a quarter of the sites are bound


@pytest.fixture
def salt(lattice):
    lattice.add_species("H+", +1, 9e-9, 2.0)
    lattice.add_species("Cl-", -1, 2e-9, 2.0)
    return lattice


def state(face):
    names = "flow velocity pressure ions surface_charge potential flux concentration regulation"
    return [repr(getattr(face, name)) for name in names.split()]


def test_a_charged_slit_is_neutralized(salt):
    for name in ("z-", "z+"):
        face = salt.set_face(name, flow="no-slip", surface_charge=-5e-3)
    assert face is salt.faces["z+"]
    assert_allclose([face.area, face.charge], np.array([1, -5e-3]) * 120 * NM**2)
    salt.neutralize("H+")
    assert_allclose(salt.species["H+"].concentration, 2 + 1e-2 / (8 * NM * ekl.FARADAY_CONSTANT))


def test_the_flow_of_a_periodic_face_follows_from_what_it_is_given(salt):
    assert salt.set_face("x-").flow == "periodic"
    assert salt.set_face("x-", pressure=0).flow == "open"
    assert salt.set_face("y-", potential=0.1).flow == "no-slip"
    assert salt.set_face("z-", ions="reservoir").potential == 0


def test_a_second_call_changes_only_what_it_names(salt):
    salt.set_face("z+", velocity=(1, 2, 0), potential=0.1, alternating_potential=(0.2, 1e6))
    face = salt.set_face("z+", ions="reservoir", concentration={salt.species["Cl-"]: 5})
    face.potential = 0.3
    assert (face.flow, face.potential, face.surface_charge) == ("no-slip", 0.3, None)
    assert face.alternating_potential == (0.2, 1e6, 0)
    assert face.concentration == {"H+": 2, "Cl-": 5}
    assert_array_equal(face.velocity, [1, 2, 0])
    face.alternating_potential = None
    assert face.alternating_potential.amplitude == 0


def test_one_call_goes_from_any_kind_of_face_to_any_other(salt):
    plain = {"velocity": (0, 0, 0), "pressure": 0, "ions": "closed", "flux": {"H+": 0}}
    kinds = [
        plain | {"flow": "periodic", "surface_charge": 0},
        plain | {"flow": "no-slip", "velocity": (1, 0, 0), "surface_charge": 1, "flux": {"H+": 2}},
        plain | {"flow": "open", "pressure": 3, "ions": "reservoir", "potential": 0},
        plain | {"flow": "free-slip", "potential": 1},
    ]
    for first in kinds:
        for second in kinds:
            salt.set_face("z-", **first)
            salt.faces["z+"].reset()
            assert state(salt.set_face("z-", **second)) == state(salt.set_face("z+", **second))


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"flow": "noslip", "potential": 1}, "no-slip"),
        ({"flow": "free-slip", "potential": 1}, "cannot have a velocity"),
        ({"flow": "periodic", "velocity": (0, 0, 0)}, "surface charge"),
        ({"potential": 1, "velocity": (0, 0, 1)}, "normal component"),
        ({"potential": 1, "pressure": 1}, "unless it is open"),
        ({"potential": 1, "surface_charge": 1}, "both"),
        ({"potential": 1, "regulation": ACID}, "electrode"),
        ({"potential": 1, "concentration": {"H+": 1}}, "closed to ions"),
        ({"ions": "reservoir", "concentration": {"H+": 1, "Cl-": -1}}, "concentration is -1"),
        ({"flux": {"H+": 1, "Cl-": nan}}, "flux is nan"),
        ({"flux": {"H+": 1, "Cl": 1}}, "Cl-"),
        ({"flux": 1}, "dict"),
        ({"regulation": 1}, "site_density"),
        ({"surface_charge": np.ones((10, 12))}, r"\(12, 10\)"),
        ({"potental": 1}, "potential"),
    ],
)
def test_a_refused_face_changes_nothing(salt, settings, words):
    face = salt.set_face("z-", velocity=(1, 0, 0), surface_charge=-1e-3)
    before = state(face)
    with pytest.raises((ekl.EklError, TypeError), match=words):
        salt.set_face("z-", **settings)
    assert state(face) == before


def test_a_face_that_a_particle_refuses_changes_nothing(salt):
    face = salt.set_face("z-", pressure=5)
    salt.add_particles([6 * NM, 5 * NM, 0], 2 * NM)
    with pytest.raises(ekl.SetupError, match="outside face z-"):
        salt.set_face("z-", flow="no-slip", pressure=0)
    assert (face.flow, face.pressure) == ("open", 5)


def test_shapes_combine(lattice):
    pore = ekl.Cylinder((6 * NM, 5 * NM, 0), "z", radius=3 * NM)
    membrane = ekl.Box((-inf, -inf, 3 * NM), (inf, inf, 5 * NM)) & ~pore
    shape = copy.copy(membrane | ekl.Sphere((0, 5 * NM, 7 * NM), 2 * NM))
    del pore, membrane
    gc.collect()
    wall = lattice.add_wall(shape, relative_permittivity=2)
    x, y, z = np.indices(lattice.shape) + 0.5
    expected = (abs(z - 4) < 1) & (np.hypot(x - 6, y - 5) > 3)
    expected |= np.minimum(x, 12 - x) ** 2 + (y - 5) ** 2 + np.minimum(abs(z - 7), z + 1) ** 2 < 4
    assert_array_equal(wall.mask, expected)
    assert (lattice.walls, wall.relative_permittivity) == ((wall,), 2)
    with pytest.raises(TypeError, match="not with or"):
        FLOOR or FLOOR  # noqa: B018
    with pytest.raises(TypeError, match="only with shapes"):
        FLOOR | expected


def test_a_union_of_thousands_of_spheres():
    lattice = ekl.Lattice((32, 32, 32), NM)
    centres = np.indices((16, 16, 16)).reshape(3, -1).T * 2 + 0.5
    pack = functools.reduce(operator.or_, (ekl.Sphere(at * NM, 0.7 * NM) for at in centres))
    assert lattice.add_wall(pack).mask.sum() == len(centres)


@pytest.mark.parametrize("axes", ["xyz", "zyx", "yzx"])
def test_an_image_names_its_axes_and_its_solid_labels(lattice, axes):
    labels = np.random.default_rng(1).integers(0, 4, lattice.shape, np.uint8)
    pattern = 1e-3 * labels
    image, charge = (np.einsum(f"xyz->{axes}", array) for array in (labels, pattern))
    wall = lattice.add_wall(image, surface_charge=charge, solid=[1, 3], axes=axes)
    assert_array_equal(wall.mask, labels % 2 == 1)
    assert_array_equal(wall.surface_charge, pattern)
    assert 1e-3 < wall.charge / wall.area < 3e-3


@pytest.mark.parametrize(
    ("shape", "settings", "words"),
    [
        (np.ones((12, 10, 8), int), {}, "solid=1"),
        (np.ones((8, 10, 12), bool), {}, r"needs \(12, 10, 8\)"),
        (np.ones((12, 10, 8), bool), {"axes": "xy"}, "axes"),
        (np.ones((12, 10, 8), bool), {}, "no fluid at all"),
        (np.ones((12, 10, 8)), {"solid": 2}, "holds no cell"),
        ("sphere", {}, "give a shape"),
        (FLOOR, {"solid": 1}, "solid"),
        (FLOOR, {"axes": "zyx"}, "axes"),
        (FLOOR, {"potential": 1, "surface_charge": 1}, "both"),
        (FLOOR, {"potential": 1, "regulation": ACID}, "electrode"),
        (FLOOR, {"relative_permittivity": 0}, "relative_permittivity"),
        (FLOOR, {"surface_charge": np.pad([[[inf]]], [(11, 0), (9, 0), (7, 0)])}, "inf"),
    ],
)
def test_a_refused_wall_is_not_added(salt, shape, settings, words):
    with pytest.raises(ekl.EklError, match=words):
        salt.add_wall(shape, **settings)
    assert salt.walls == ()


def test_spheres_that_would_grow_into_a_wall_are_not_added(lattice):
    lattice.add_wall(FLOOR)
    with pytest.raises(ekl.SetupError, match=r"particle 1.*inside wall 6"):
        lattice.add_particles(np.array([[2, 2, 5], [7, 6, 4]]) * NM, [NM, 3 * NM])
    assert lattice.particles == ()


def test_chemistry_on_a_wall(salt):
    wall = salt.add_wall(FLOOR, regulation=ACID, flux={"Cl-": 1e-3})
    assert (wall.regulation, wall.flux) == (ACID, {"H+": 0, "Cl-": 1e-3})
    assert_allclose([wall.bound_fraction, wall.charge / wall.area], [0.25, ACID_DENSITY])
    wall.regulation = None
    assert (wall.regulation, wall.bound_fraction, wall.charge) == (None, None, 0)


def test_chemistry_on_particles(salt):
    flux = {"H+": ekl.JanusFlux(1e-3, half_angle=1), salt.species["Cl-"]: 2e-3}
    spheres = salt.add_particles([4 * NM] * 3, 2 * NM, flux=flux, regulation=ACID)
    assert spheres.flux == {"H+": (1e-3, 0, 1), "Cl-": (2e-3, 2e-3, pi / 2)}
    assert spheres.regulation == ACID
    assert_allclose(spheres.bound_fraction, [0.25])
    assert_allclose(spheres.charge, [ACID_DENSITY * 16 * pi * NM**2])
    with pytest.raises(ekl.ArgumentError, match="half_angle"):
        spheres.flux = {"H+": 0, "Cl-": (1, 0, 90)}
    assert spheres.flux["H+"].cap == 1e-3
    with pytest.raises(ekl.SetupError, match="regulation"):
        salt.add_particles([9 * NM] * 3, NM, charge=1e-19, regulation=ACID)
    assert len(salt.particles) == 1


def test_surfaces_describe_themselves_and_close_with_their_lattice(salt):
    face, wall = salt.set_face("z+", potential=0.1), salt.add_wall(FLOOR)
    assert repr(face) == "<ekl.Face z+, no-slip, ions closed, at 0.1 V>"
    assert repr(wall) == "<ekl.Wall 6, area 1.2e-16 m², charge 0 C>"
    assert repr(FLOOR) == "ekl.Plane(point=[0.0, 0.0, 2e-09], normal=[0.0, 0.0, 1.0])"
    salt.close()
    with pytest.raises(ekl.ClosedError):
        wall.potential = 0
