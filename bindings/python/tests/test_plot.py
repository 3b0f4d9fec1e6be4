"""The pictures hold the right numbers in the right places."""

import io
import sys

import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.patches import Circle
from numpy.testing import assert_allclose

import ekl

X, Y, Z = np.indices((12, 10, 8)) + 0.5
RAMP = X + 20 * Y + 400 * Z


@pytest.fixture
def ax():
    axes = Figure().add_subplot()
    yield axes
    axes.figure.savefig(io.BytesIO(), dpi=30)


def circles(ax):
    return sorted(
        (*patch.center, patch.radius) for patch in ax.patches if isinstance(patch, Circle)
    )


def test_a_slice_is_cut_where_asked(lattice, ax):
    ekl.plot.slice(ekl.Solver(lattice), RAMP, normal="y", at=3.25e-9, ax=ax)
    assert_allclose(ax.images[0].get_array().T, (X + 20 * 3.25 + 400 * Z)[:, 0])
    assert_allclose(ax.images[0].get_extent(), (0, 12, 0, 8))
    assert (ax.images[0].origin, ax.get_xlabel(), ax.get_ylabel()) == ("lower", "x (nm)", "z (nm)")


def test_streamlines_follow_the_flow_in_the_chosen_frame(lattice, ax):
    solver = ekl.Solver(lattice)
    solver.set_field("velocity", (5e-3, 4e-3, 0))
    ekl.plot.slice(solver, relative_to=(2e-3, 0, 0), ax=ax)
    assert_allclose(ax.images[0].get_array(), 5, rtol=1e-6)
    assert ax.images[0].colorbar.ax.get_ylabel() == "speed (mm/s)"
    moves = np.concatenate([np.diff(line, axis=0) for line in ax.collections[0].get_segments()])
    assert_allclose(4 * moves[:, 0], 3 * moves[:, 1], atol=1e-4)


def test_a_sphere_is_cut_with_its_periodic_image(lattice, ax):
    lattice.add_particles([25e-9, 5e-9, 4e-9], 3e-9)
    ekl.plot.slice(ekl.Solver(lattice), "solid_fraction", at=5e-9, ax=ax)
    assert_allclose(circles(ax), [(1, 5, 8**0.5), (13, 5, 8**0.5)])


def test_a_profile_averages_over_the_fluid_alone(lattice, ax):
    lattice.add_particles([6e-9, 5e-9, 4e-9], 3e-9)
    dye = lattice.add_species(r"$\dye$", 0, 1e-9, Y)
    ekl.plot.profile(ekl.Solver(lattice), dye, axis="y", ax=ax)
    assert_allclose(ax.lines[0].get_xdata(), Y[0, :, 0] * 1e-9)
    assert_allclose(ax.lines[0].get_ydata(), Y[0, :, 0])


def test_a_profile_follows_a_line(lattice, ax):
    vectors = np.stack([X, RAMP, Z], axis=-1)
    ekl.plot.profile(ekl.Solver(lattice), vectors, component="y", through=(0, 2e-9, 3e-9), ax=ax)
    assert_allclose(ax.lines[0].get_ydata(), X[:, 0, 0] + 40 + 1200)


@pytest.mark.parametrize("draw", [ekl.plot.slice, ekl.plot.profile])
@pytest.mark.parametrize("shape", [(1, 1, 7), (5, 1, 7), (1, 1, 1)])
def test_a_thin_box_can_be_drawn(draw, shape, ax):
    solver = ekl.Solver(ekl.Lattice(shape, 1e-6))
    solver.set_field("velocity", (1e-3, 0, 0))
    assert draw(solver, ax=ax).has_data()


def test_every_field_has_a_unit():
    assert set(ekl.plot._UNITS) == {field.name.lower() for field in ekl._declarations.Field}


@pytest.mark.parametrize(
    ("bad", "message"),
    [
        ({"field": "K"}, r"did you mean 'K\+'"),
        ({"field": "potential", "component": "x"}, "scalar"),
        ({"normal": "w"}, "normal"),
        ({"at": 5}, "outside the box"),
    ],
)
def test_a_bad_argument_is_named(solver, bad, message):
    with pytest.raises(ekl.ArgumentError, match=message):
        ekl.plot.slice(solver, **bad)


def test_matplotlib_is_optional(solver, run_python, monkeypatch):
    assert run_python("import sys, ekl; print('matplotlib' in sys.modules)") == "False\n"
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(ImportError, match="pip install matplotlib"):
        ekl.plot.profile(solver)
