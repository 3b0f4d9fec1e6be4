"""Particles at one moment, and the measures of their structure. `ekl.analysis` exports these."""

from ctypes import c_double, c_int, c_size_t
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._convert import (
    Array,
    as_array,
    as_flag,
    as_integer,
    as_number,
    pointer,
    read_only,
    wrong_type,
)
from ._declarations import size_p, snapshot_p
from ._errors import ArgumentError
from ._guard import Guard, Resource
from ._handle import Owner
from ._lattice import Lattice
from ._library import c
from ._particles import Particles
from ._spelling import checks_keywords


class Estimate(NamedTuple):
    """A value and its standard error."""

    value: float
    error: float


class RadialDistribution(NamedTuple):
    """g(r) at the middles (m) of even bins."""

    distance: Array
    value: Array


class StructureFactor(NamedTuple):
    """S at the mean wavenumber (1/m) of each shell's `waves`; NaN where there are none."""

    wavenumber: Array
    value: Array
    waves: NDArray[np.uintp]


class NearestGap(NamedTuple):
    """The mean and the standard deviation over the particles (m)."""

    mean: float
    deviation: float


class Displacement(NamedTuple):
    """Means over the particles (m, m²), one for each axis."""

    mean: Array
    mean_square: Array


class Snapshot(Owner):
    """Centres and radii at one moment: of a simulation, with `Snapshot.of`, or from arrays.

    Args:
        position: Shape (n, 3), in m. Along a periodic axis it may lie outside the box.
        box: The sides (m), or the one of a cube. The box starts at zero.
        radius: One for all or one each (m).
        periodic: For all axes or for each. Any other face is a wall.
    """

    __slots__ = ()

    @checks_keywords
    def __init__(
        self,
        position: ArrayLike,
        box: ArrayLike,
        *,
        radius: ArrayLike = 0.0,
        periodic: ArrayLike = True,
    ) -> None:
        centres = as_array("position", position)
        if centres.ndim != 2 or centres.shape[1] != 3:
            raise ArgumentError(f"position has shape {centres.shape}; give (particles, 3)")
        count = len(centres)
        sides = np.full(3, as_array("box", box, (), (3,)))
        radii = np.full(count, as_array("radius", radius, (), (count,)))
        as_array("periodic", periodic, (), (3,))
        wraps = (c_int * 3)(*(as_flag("periodic", flag) for flag in np.full(3, periodic)))
        made = Resource(Guard(), snapshot_p(), c.ekl_snapshot_destroy)
        c.ekl_snapshot_create(
            pointer(sides), wraps, count, pointer(centres), pointer(radii), made.pointer
        )
        self._own(made, made.pointer)

    @classmethod
    def of(cls, source: Lattice | Particles) -> "Snapshot":
        """Of all the particles of a lattice, or of one set.

        Under MPI each rank keeps its own, and this call and the measures are collective.
        """
        if not isinstance(source, Lattice | Particles):
            raise wrong_type("source", source, "an ekl.Lattice or its Particles")
        lattice = source if isinstance(source, Lattice) else source._lattice
        made = Resource(lattice._hold().guard, snapshot_p(), c.ekl_snapshot_destroy)
        chosen = None if source is lattice else source._pointer
        lattice._call(c.ekl_snapshot_take, chosen, made.pointer, changes=False)
        snapshot = cls.__new__(cls)
        snapshot._own(made, made.pointer)
        return snapshot

    @checks_keywords
    def radial_distribution(self, max_distance: float, *, bins: int = 100) -> RadialDistribution:
        """g(r) of the centres, up to at most half of the box (m)."""
        reach, count = as_number("max_distance", max_distance), as_integer("bins", bins, c_size_t)
        values = self._get_array(c.ekl_snapshot_radial_distribution, reach, shape=(count,))
        return RadialDistribution(read_only((np.arange(count) + 0.5) * reach / count), values)

    @checks_keywords
    def structure_factor(
        self, max_wavenumber: float, *, bins: int = 50, max_waves: int = 256
    ) -> StructureFactor:
        """S(k) of the centres in even shells, over the waves that fit the periodic axes.

        Args:
            max_wavenumber: In 1/m.
            max_waves: A shell with more is sampled. In a liquid, S scatters by 1/√waves of itself.
        """
        count = as_integer("bins", bins, c_size_t)
        found = StructureFactor(np.empty(count), np.empty(count), np.empty(count, np.uintp))
        self._call(
            c.ekl_snapshot_structure_factor,
            as_number("max_wavenumber", max_wavenumber),
            as_integer("max_waves", max_waves, c_size_t),
            pointer(found.wavenumber),
            pointer(found.value),
            found.waves.ctypes.data_as(size_p),
            count,
            changes=False,
        )
        return StructureFactor(*map(read_only, found))

    @checks_keywords
    def structure_factor_at_zero(self, max_wavenumber: float | None = None) -> Estimate:
        """From a fit of S(0) + c k², by default up to a quarter of 2π over the mean spacing."""
        limit = 0.0 if max_wavenumber is None else as_number("max_wavenumber", max_wavenumber)
        value = c_double()
        error = self._get(c.ekl_snapshot_structure_factor_at_zero, limit, value)
        return Estimate(value.value, error)

    def nearest_gap(self) -> NearestGap:
        """From each sphere's surface to the nearest other one; negative where they overlap."""
        mean = c_double()
        deviation = self._get(c.ekl_snapshot_nearest_gap, mean)
        return NearestGap(mean.value, deviation)

    def nearest_gap_histogram(self, edges: ArrayLike) -> Array:
        """The share of the spheres whose nearest gap is from each edge (m) up to the next."""
        given = as_array("edges", edges)
        if given.ndim != 1 or given.size < 2:
            raise ArgumentError(f"edges has shape {given.shape}; give a list of at least two")
        shape = (given.size - 1,)
        return self._get_array(c.ekl_snapshot_nearest_gap_histogram, pointer(given), shape=shape)

    def displacement_since(self, earlier: "Snapshot") -> Displacement:
        """How far the same particles have moved."""
        if not isinstance(earlier, Snapshot):
            raise wrong_type("earlier", earlier, "a Snapshot")
        later, mean = self._hold(), np.empty(3)
        squares = earlier._get_vector(c.ekl_snapshot_displacement, later.pointer, pointer(mean))
        return Displacement(read_only(mean), squares)

    def _describe(self) -> str:
        return "of particles"
