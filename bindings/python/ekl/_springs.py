"""Springs between point particles, for polymers and DNA."""

import math
from ctypes import c_size_t
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._convert import Array, as_array, as_number, read_only
from ._declarations import SpringLaw, int64_p
from ._errors import ArgumentError, ArgumentTypeError
from ._handle import Part
from ._library import c


class Harmonic(NamedTuple):
    """A tension of `stiffness` (N/m) times the stretch beyond `rest_length` (m)."""

    stiffness: float
    rest_length: float = 0.0


class Fene(NamedTuple):
    """Like `Harmonic` at first, but no tension stretches it to `max_length` (m)."""

    stiffness: float
    max_length: float
    rest_length: float = 0.0


class WormLike(NamedTuple):
    """Marko and Siggia's spring for a stretch of DNA of `contour_length`. All three are in m."""

    persistence_length: float
    contour_length: float
    rest_length: float = 0.0


Spring = Harmonic | Fene | WormLike

_LAWS = {Harmonic: SpringLaw.HARMONIC, Fene: SpringLaw.FENE, WormLike: SpringLaw.WORM_LIKE}


def as_spring(spring: Spring) -> tuple[SpringLaw, float, float, float]:
    """The law, the constant, the rest length and the greatest length."""
    if type(spring) not in _LAWS:
        raise ArgumentTypeError(
            f"spring is {spring!r}; give an ekl.Harmonic, an ekl.Fene or an ekl.WormLike"
        )
    constant, *most, rest = map(as_number, spring._fields, spring)
    return _LAWS[type(spring)], constant, rest, most[0] if most else math.inf


def as_pairs(pairs: Any) -> tuple[int, Any]:
    """Their count, and their `int64_t *`."""
    numbers = as_array("pairs", pairs)
    if numbers.ndim not in (1, 2) or numbers.shape[-1] != 2:
        raise ArgumentError(f"pairs has shape {numbers.shape}; give shape (n, 2) or (2,)")
    for number in numbers[~(np.abs(numbers) < 2**53) | (numbers != np.round(numbers))]:
        raise ArgumentError(f"pairs has {number}; give the numbers of particles")
    return numbers.size // 2, numbers.astype(np.int64).ctypes.data_as(int64_p)


class Springs(Part):
    """The n = `len(springs)` springs of a lattice, in the order in which they were added."""

    __slots__ = ()

    @property
    def pairs(self) -> NDArray[np.int64]:
        """The numbers of their particles, counting through all sets. Shape (n, 2)."""
        pairs = np.empty((len(self), 2), np.int64)
        address = pairs.ctypes.data_as(int64_p)
        self._call(c.ekl_lattice_get_spring_pairs, address, pairs.size, changes=False)
        return read_only(pairs)

    @property
    def vector(self) -> Array:
        """From the first particle to the nearest image of the second (m). Shape (n, 3)."""
        return self._get_array(c.ekl_lattice_get_spring_vectors, shape=(len(self), 3))

    @property
    def tension(self) -> Array:
        """In N; negative in a compressed spring. Shape (n,)."""
        return self._get_array(c.ekl_lattice_get_spring_tensions, shape=(len(self),))

    def __len__(self) -> int:
        return int(self._get(c.ekl_lattice_get_spring_count, ctype=c_size_t))

    def _describe(self) -> str:
        return f"{len(self)} in all"
