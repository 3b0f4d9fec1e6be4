"""A set of spheres."""

from ctypes import c_size_t
from typing import Any, Generic, TypeVar, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._convert import Shape, as_array, pointer, read_only
from ._declarations import ParticleProperty
from ._handle import Part
from ._library import c

T = TypeVar("T", bound=np.generic)


class _Property(Generic[T]):
    """An attribute with one value of shape `each` for every particle."""

    def __init__(self, each: Shape, doc: str, dtype: type[T]) -> None:
        self._each, self.__doc__, self._dtype = each, doc, dtype

    def __set_name__(self, owner: type, name: str) -> None:
        self._name, self._property = name, ParticleProperty[name.upper()]

    @overload
    def __get__(self, particles: None, owner: type) -> "_Property[T]": ...
    @overload
    def __get__(self, particles: "Particles", owner: type) -> NDArray[T]: ...
    def __get__(self, particles: "Particles | None", owner: type) -> Any:
        if particles is None:
            return self
        shape = (len(particles), *self._each)
        values = particles._get_array(c.ekl_particles_get, self._property, shape=shape)
        return read_only(values.astype(self._dtype, copy=False))

    def __set__(self, particles: "Particles", value: ArrayLike) -> None:
        if isinstance(value, int | float) and value == 0:  # the one number that has no direction
            value = np.zeros(self._each)
        array = as_array(self._name, value, self._each, (len(particles), *self._each))
        setter = c.ekl_particles_fill if array.shape == self._each else c.ekl_particles_set
        particles._call(setter, self._property, pointer(array), array.size)


def _scalar(doc: str) -> _Property[np.float64]:
    return _Property((), f"{doc} Shape (n,).", np.float64)


def _vector(doc: str, width: int = 3) -> _Property[np.float64]:
    return _Property((width,), f"{doc} Shape (n, {width}).", np.float64)


class Particles(Part):
    """A set of n = `len(particles)` spheres, from `Lattice.add_particles`.

    Each attribute reads as a fresh, read-only array with a row for each sphere. Assign such an
    array, or one row for all of them.
    """

    __slots__ = ()

    position = _vector("The centres (m), never wrapped into a periodic box.")
    velocity = _vector("In m/s.")
    angular_velocity = _vector("In rad/s.")
    orientation = _vector("Unit quaternions (w, x, y, z), from the body to the box.", width=4)
    force = _vector("Of fluid, ions and field in the last step (N); cannot be set.")
    torque = _vector("Of fluid, ions and field in the last step (N m); cannot be set.")
    external_force = _vector("In N.")
    external_torque = _vector("In N m.")
    radius = _scalar("In m.")
    density = _scalar("In kg/m³; the solvent's until set.")
    charge = _scalar("In C. Setting it drops `zeta`.")
    zeta = _scalar("The surface potential (V); NaN until set. Setting it drops `charge`.")
    relative_permittivity = _scalar("The solvent's until set.")
    fixed = _Property(
        (),
        "Forces do not move a fixed sphere. Fixing it stops it; a velocity or an angular velocity "
        "that is set afterwards is kept up, which tows or spins it. Shape (n,).",
        np.bool_,
    )

    def __len__(self) -> int:
        return int(self._get(c.ekl_particles_get_count, ctype=c_size_t))

    def _describe(self) -> str:
        radius = self.radius
        radii = " to ".join(dict.fromkeys(f"{r:g}" for r in (radius.min(), radius.max())))
        return f"{len(radius)} sphere{'s' * (len(radius) > 1)} of radius {radii} m"
