"""Pictures of a solver's state, in one call each. Needs matplotlib.

Both functions draw a `field`, which is a name for `Solver.field`, a species or its name, or an
array with a value or a vector for each cell. Both return the axes, for further drawing.

Under MPI they gather the field, so all ranks call them; let one rank show or save the figure.
"""

import itertools
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ._convert import Array, Axis, as_array, as_choice, as_flag, as_number, as_vector, wrong_type
from ._errors import ArgumentError
from ._lattice import Lattice
from ._solver import Solver
from ._species import Species
from ._spelling import suggest
from ._summary import engineering

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["profile", "slice"]

FieldLike = str | Species | ArrayLike

_UNITS = {
    "velocity": "m/s",
    "pressure": "Pa",
    "potential": "V",
    "charge_density": "C/m³",
    "solid_fraction": "",
    "electric_field": "V/m",
    "fluid_volume": "m³",
}
_SOLID_COLOUR, _INK = "0.8", "0.2"


class _Scalar(NamedTuple):
    """A field with one value for each cell, masked where it has no meaning."""

    values: Any
    name: str
    unit: str

    def scaled(self, values: Any) -> tuple[Any, str]:
        """Some of its values in a handy unit, and their label."""
        if not self.unit:
            return values, self.name
        scale, prefix = engineering(np.ma.filled(abs(values), 0).max())
        return values / scale, f"{self.name} ({prefix}{self.unit})"


def slice(
    solver: Solver,
    field: FieldLike = "velocity",
    *,
    normal: str | None = None,
    at: float | None = None,
    component: str | None = None,
    streamlines: bool = True,
    relative_to: ArrayLike = (0, 0, 0),
    ax: "Axes | None" = None,
    **style: Any,
) -> "Axes":
    """Draws a field on a plane, with the in-plane streamlines, the particles and the walls.

    Args:
        normal: "x", "y" or "z"; by default the box's shortest side, or z of several.
        at: Where the plane cuts that axis (m); by default in the middle.
        component: "x", "y" or "z" of a vector field; by default its magnitude.
        streamlines: Whether to draw them.
        relative_to: The velocity (m/s) of the frame in which the flow is seen.
        ax: Where to draw; by default in a new figure.
        style: For matplotlib's `imshow`, such as `cmap`, `vmin` and `vmax`.
    """
    lattice, frame = _lattice_of(solver), as_vector("relative_to", relative_to)
    shortest = 2 - int(np.argmin(lattice.shape[::-1]))
    axis = shortest if normal is None else as_choice("normal", normal, Axis)
    level = _sides(lattice)[axis] / 2 if at is None else as_number("at", at)
    plane = [other for other in range(3) if other != axis]
    scalar = _find_scalar(solver, field, component, frame)
    values, label = scalar.scaled(_cut(lattice, scalar.values, axis, level))
    with_flow = as_flag("streamlines", streamlines) and min(values.shape) > 1

    ax = ax or _new_axes()
    scale, unit = _length_unit(lattice)
    width, height = _sides(lattice)[plane] / scale
    style = {"origin": "lower", "extent": (0, width, 0, height), **_colours(values, style), **style}
    ax.figure.colorbar(ax.imshow(values.T, **style), ax=ax, label=label)
    if with_flow:
        flow = _cut(lattice, _in_fluid(solver, solver.field("velocity") - frame), axis, level)
        _draw_streamlines(ax, flow[..., plane], lattice.spacing / scale)
    _draw_particles(ax, lattice, axis, level)
    ax.set(xlim=(0, width), ylim=(0, height), facecolor=_SOLID_COLOUR)
    ax.set(xlabel=f"{'xyz'[plane[0]]} ({unit})", ylabel=f"{'xyz'[plane[1]]} ({unit})")
    ax.set_title(f"{'xyz'[axis]} = {level / scale:g} {unit}")
    return ax


def profile(
    solver: Solver,
    field: FieldLike = "velocity",
    *,
    axis: str | None = None,
    through: ArrayLike | None = None,
    component: str | None = None,
    ax: "Axes | None" = None,
    **style: Any,
) -> "Axes":
    """Draws a field along an axis, averaged over the fluid of each layer of cells.

    Values are in plain SI units, so that several profiles and a theory can share the axes.

    Args:
        axis: "x", "y" or "z"; by default the box's longest side, or z of several.
        through: A point (m). If given, draws the line through it instead of the average.
        component: "x", "y" or "z" of a vector field; by default its magnitude.
        ax: Where to draw; by default in a new figure.
        style: For matplotlib's `plot`, such as `label`, `color` and `marker`.
    """
    lattice = _lattice_of(solver)
    longest = 2 - int(np.argmax(lattice.shape[::-1]))
    along = longest if axis is None else as_choice("axis", axis, Axis)
    across = tuple(other for other in (2, 1, 0) if other != along)
    scalar = _find_scalar(solver, field, component, np.zeros(3))
    values = scalar.values
    if through is not None:
        point = as_vector("through", through)
        for other in across:
            values = _cut(lattice, values, other, point[other])
    elif scalar.name in ("solid fraction", "fluid volume"):
        values = values.mean(axis=across)
    else:
        fluid = solver.field("fluid_volume") / lattice.spacing**3
        values = np.ma.divide((values * fluid).sum(axis=across), fluid.sum(axis=across))

    ax = ax or _new_axes()
    centres = (np.arange(len(values)) + 0.5) * lattice.spacing
    ax.plot(centres, values, **{"label": scalar.name, **style})
    name = scalar.name if len(ax.lines) == 1 else ""
    ax.set_ylabel(f"{name} ({scalar.unit})".strip() if scalar.unit else name)
    ax.set(xlim=(0, _sides(lattice)[along]), xlabel=f"{'xyz'[along]} (m)")
    if len(ax.lines) > 1:
        ax.legend()
    return ax


def _lattice_of(solver: Solver) -> Lattice:
    if not isinstance(solver, Solver):
        raise wrong_type("solver", solver, "an ekl.Solver")
    return solver.lattice


def _new_axes() -> "Axes":
    try:
        from matplotlib import pyplot
    except ImportError as error:
        raise ImportError("ekl.plot needs matplotlib: pip install matplotlib") from error
    return pyplot.figure(layout="constrained").add_subplot()


def _sides(lattice: Lattice) -> Array:
    return np.array(lattice.shape, dtype=np.float64) * lattice.spacing


def _length_unit(lattice: Lattice) -> tuple[float, str]:
    scale, prefix = engineering(_sides(lattice).max())
    return scale, f"{prefix}m"


def _in_fluid(solver: Solver, values: Array) -> Any:
    solid = solver.field("solid_fraction") >= 1
    mask = np.broadcast_to(solid[..., None], values.shape) if values.ndim == 4 else solid
    return np.ma.masked_array(values, mask.copy())


def _find_field(solver: Solver, field: FieldLike) -> tuple[Array, str, str]:
    lattice = solver.lattice
    if isinstance(field, str) and field in _UNITS:
        return solver.field(field), field.replace("_", " "), _UNITS[field]
    if isinstance(field, str) and field not in lattice.species:
        raise ArgumentError(f"field is {field!r}; {suggest(field, [*_UNITS, *lattice.species])}")
    if isinstance(field, str | Species):
        species = lattice._find_species(field)
        name = species.name.replace("$", r"\$")  # or matplotlib would read it as a formula
        solver.field("solid_fraction")  # brings ions in equilibrium up to date
        return species.concentration, f"concentration of {name}", "mol/m³"
    return as_array("field", field, lattice.shape, (*lattice.shape, 3)), "", ""


def _find_scalar(solver: Solver, field: FieldLike, component: str | None, frame: Array) -> _Scalar:
    values, name, unit = _find_field(solver, field)
    if name == "velocity":
        values = values - frame
    if values.ndim == 3 and component is not None:
        raise ArgumentError(f"component is {component!r}, but this field is a scalar; leave it out")
    if component is not None:
        values, name = values[..., as_choice("component", component, Axis)], f"{component} {name}"
    elif values.ndim == 4:
        values, name = np.linalg.norm(values, axis=-1), "speed" if name == "velocity" else name
    return _Scalar(values if name == "solid fraction" else _in_fluid(solver, values), name, unit)


def _cut(lattice: Lattice, values: Any, axis: int, level: float) -> Any:
    """Interpolates between the two layers of cells whose centres are nearest to `level` (m)."""
    count, cells = lattice.shape[axis], round(level / lattice.spacing, 9)
    if not 0 <= cells <= count:
        side = count * lattice.spacing
        raise ArgumentError(f"{'xyz'[axis]} = {level:g} m is outside the box; give 0 to {side:g} m")
    index = min(max(cells - 0.5, 0), count - 1)
    low, high = (values.take(int(whole(index)), axis) for whole in (np.floor, np.ceil))
    return low + (index % 1) * (high - low)


def _colours(values: Any, style: dict[str, Any]) -> dict[str, Any]:
    """Two hues about zero for a field of both signs, and otherwise one."""
    low, high = np.ma.filled(values, 0).min(), np.ma.filled(values, 0).max()
    if not low < 0 < high:
        return {"cmap": "Reds" if high > 0 else "Blues_r"}
    limits = {} if "norm" in style else {"vmin": -max(-low, high), "vmax": max(-low, high)}
    return {"cmap": "RdBu_r", **limits}


def _draw_streamlines(ax: "Axes", flow: Any, spacing: float) -> None:
    top = np.ma.filled(abs(flow), 0).max()
    if top > 0:
        x, y = ((np.arange(count) + 0.5) * spacing for count in flow.shape[:2])
        u, v = (flow[..., i].T / top for i in range(2))
        ax.streamplot(x, y, u, v, color=_INK, linewidth=0.6, arrowsize=0.7, density=0.9)


def _draw_particles(ax: "Axes", lattice: Lattice, axis: int, level: float) -> None:
    """The circles in which the plane cuts the spheres and their periodic images."""
    from matplotlib.patches import Circle

    sides, scale = _sides(lattice), _length_unit(lattice)[0]
    for particles in lattice.particles:
        wrapped, radii = particles.position % sides, particles.radius
        for image in itertools.product((-1, 0, 1), repeat=3):
            centres = wrapped + np.array(image) * sides
            squares = radii**2 - (centres[:, axis] - level) ** 2
            in_box = (abs(centres - sides / 2) < sides / 2 + radii[:, None]).all(axis=1)
            for i in np.flatnonzero(in_box & (squares > 0)):
                x, y = np.delete(centres[i], axis) / scale
                radius = np.sqrt(squares[i]) / scale
                ax.add_patch(Circle((x, y), radius, fc=_SOLID_COLOUR, ec=_INK, zorder=3))
