"""Configurations that ASE has read, such as extended XYZ files and LAMMPS dumps.

ASE's numbers carry no unit, so `length_unit` (m) says what one of them is: 1e-9 for nanometres, and
1 for the files that ekl writes. Only the box, the positions and the radii are read.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._convert import Array, as_array, as_number, wrong_type
from ._errors import ArgumentError, ArgumentTypeError
from ._lattice import Lattice
from ._particles import Particles

_FIT = 1e-6  # of a side: what a file's rounding may leave


def _as_length(name: str, value: Any) -> float:
    length = as_number(name, value)
    if not 0 < length < math.inf:
        raise ArgumentError(f"{name} is {length:g} m; give a finite length above zero")
    return length


def _box_of(atoms: Any, length_unit: float) -> tuple[Array, Any]:
    """The sides (m), and which are periodic."""
    if not all(hasattr(atoms, name) for name in ("cell", "pbc", "positions", "arrays")):
        raise ArgumentTypeError(f"atoms is a {type(atoms).__name__}; give one frame of ase.io.read")
    cell = as_array("the cell", atoms.cell[:], (3, 3)) * _as_length("length_unit", length_unit)
    sides = cell.diagonal()
    if not np.isfinite(cell).all() or (sides < 0).any():
        raise ArgumentError(f"the cell is {cell.tolist()} m; give it finite, positive sides")
    if np.abs(cell - np.diag(sides)).max() > _FIT * sides.max():
        raise ArgumentError("the cell is tilted, and ekl's box is not; give a rectangular one")
    return sides, np.array(atoms.pbc, bool)


def _fitting_spacing(sides: Array, wanted: float) -> float:
    """The nearest to the wanted one, within a factor of two, that divides all these sides."""
    if not sides.size:
        return wanted
    ideal = sides.min() / wanted
    counts = np.arange(max(1, round(ideal / 2)), min(round(2 * ideal) + 2, 2**20))
    cells = np.outer(counts, sides / sides.min())
    fitting = counts[(np.abs(cells - cells.round()) <= _FIT * cells).all(axis=1)]
    if not fitting.size:
        raise ArgumentError(
            f"no spacing near {wanted:g} m divides the periodic sides of {sides.tolist()} m; check "
            "length_unit, or give another spacing (a finer one fits more easily)"
        )
    return float(sides.min() / fitting[np.abs(fitting - ideal).argmin()])


def lattice_from_ase(
    atoms: Any, *, length_unit: float, spacing: float | None = None, **options: Any
) -> Lattice:
    """An empty `Lattice` with the box of `atoms`; the `options` are its keywords.

    Its spacing is the one nearest to `spacing` (m) that divides the periodic sides; by default a
    side has about a thousand cells, which cost langevin nothing. Any other axis gets no-slip faces,
    and is rounded up to whole cells.
    """
    sides, periodic = _box_of(atoms, length_unit)
    if not sides.all():
        raise ArgumentError("the atoms have no box; set their cell, or make a Lattice yourself")
    wanted = sides.max() / 1000 if spacing is None else _as_length("spacing", spacing)
    step = _fitting_spacing(sides[periodic], wanted)
    cells = np.where(periodic, np.round(sides / step), np.ceil(sides / step * (1 - _FIT)))
    lattice = Lattice(tuple(cells), step, **options)
    for axis in np.array([*"xyz"])[~periodic]:
        lattice.set_face(f"{axis}-", flow="no-slip")
        lattice.set_face(f"{axis}+", flow="no-slip")
    return lattice


def particles_from_ase(
    lattice: Lattice,
    atoms: Any,
    *,
    length_unit: float,
    radius: ArrayLike | None = None,
    **properties: Any,
) -> Particles:
    """Adds the atoms as one set; the `properties` are those of `Lattice.add_particles`, in SI.

    `radius` is in m. By default it is the file's column "radius", or half of its "diameter".
    Positions count from the corner of the file's box, whose periodic sides must be the lattice's.
    """
    if not isinstance(lattice, Lattice):
        raise wrong_type("lattice", lattice, "an ekl.Lattice")
    sides, periodic = _box_of(atoms, length_unit)
    own = np.multiply(lattice.shape, lattice.spacing)
    if (periodic & (sides > 0) & (np.abs(own - sides) > 2 * _FIT * sides)).any():
        raise ArgumentError(
            f"the atoms repeat after {sides.tolist()} m, and the lattice after {own.tolist()} "
            "m; check length_unit, or use lattice_from_ase"
        )
    if radius is None:
        column = next((name for name in ("radius", "diameter") if name in atoms.arrays), None)
        if column is None:
            raise ArgumentError('the atoms have no column "radius" or "diameter"; give radius (m)')
        radius = as_array(column, atoms.arrays[column]) * length_unit / (1 + (column != "radius"))
    position = (atoms.positions - np.ravel(atoms.get_celldisp())) * length_unit
    return lattice.add_particles(position, radius, **properties)
