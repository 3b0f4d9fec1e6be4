"""A set of spheres."""

import math
from collections.abc import Mapping
from ctypes import c_double, c_size_t
from typing import Any, Generic, TypeVar, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._chemistry import (
    JanusFlux,
    Regulation,
    by_species,
    for_each_species,
    get_regulation,
    set_regulation,
)
from ._convert import Array, Shape, as_array, as_integer, as_number, as_record, pointer, read_only
from ._declarations import ParticleProperty, int64_p
from ._errors import ArgumentError
from ._handle import Part, collective
from ._library import c
from ._springs import Spring, as_spring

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
    def __get__(self, particles: "_Spheres", owner: type) -> NDArray[T]: ...
    def __get__(self, particles: "_Spheres | None", owner: type) -> Any:
        if particles is None:
            return self
        shape = (len(particles), *self._each)
        values = particles._read(self._property, shape)
        return read_only(values.astype(self._dtype, copy=False))

    def __set__(self, particles: "_Spheres", value: ArrayLike) -> None:
        if isinstance(value, int | float) and value == 0:  # the one number that has no direction
            value = np.zeros(self._each)
        array = as_array(self._name, value, self._each, (len(particles), *self._each))
        particles._write(self._property, array, self._each)


def _scalar(doc: str) -> _Property[np.float64]:
    return _Property((), f"{doc} Shape (n,).", np.float64)


def _vector(doc: str, width: int = 3) -> _Property[np.float64]:
    return _Property((width,), f"{doc} Shape (n, {width}).", np.float64)


def _as_flux(name: str, value: Any) -> JanusFlux:
    flux = as_record(name, value if isinstance(value, tuple | list) else (value, value), JanusFlux)
    return JanusFlux(*(as_number(name, part) for part in flux))


def _is_valid_flux(flux: JanusFlux) -> bool:
    return math.isfinite(flux.cap) and math.isfinite(flux.rest) and 0 <= flux.half_angle <= math.pi


class _Spheres(Part):
    """The attributes that have a row for each sphere."""

    __slots__ = ()

    position = _vector("The centres (m), never wrapped into a periodic box.")
    velocity = _vector("In m/s.")
    angular_velocity = _vector("In rad/s.")
    orientation = _vector("Unit quaternions (w, x, y, z), from the body to the box.", width=4)
    force = _vector("All but the external force, in the last step (N); cannot be set.")
    torque = _vector("All but the external torque, in the last step (N m); cannot be set.")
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
        raise NotImplementedError

    def _read(self, which: ParticleProperty, shape: Shape) -> Array:
        raise NotImplementedError

    def _write(self, which: ParticleProperty, array: Array, each: Shape) -> None:
        raise NotImplementedError


def check_uniform(properties: Mapping[str, Any]) -> None:
    """Refuses those that have a value for each sphere."""
    for name, value in properties.items():
        known = vars(_Spheres).get(name)
        if known and value is not None and as_array(name, value).ndim > len(known._each):
            raise ArgumentError(
                f"{name} has a value for each sphere; with local=True give one for all, and then "
                f"assign to particles.local.{name}"
            )


class LocalParticles(_Spheres):
    """The n = `len(local)` spheres of a set that this rank owns, from `Particles.local`.

    One rank may read them alone; all ranks assign together. A step, or assigning positions, may
    change the owners.
    """

    __slots__ = ()

    def __init__(self) -> None:
        raise TypeError("use Particles.local to get LocalParticles")

    @property
    def ids(self) -> NDArray[np.int64]:
        """Their rows in the whole set, in rising order. Shape (n,)."""
        ids = np.empty(len(self), np.int64)
        address = ids.ctypes.data_as(int64_p)
        self._call(c.ekl_particles_get_local_ids, address, ids.size, changes=False)
        return read_only(ids)

    def __len__(self) -> int:
        return int(self._get(c.ekl_particles_get_local_count, ctype=c_size_t))

    def _read(self, which: ParticleProperty, shape: Shape) -> Array:
        return self._get_array(c.ekl_particles_get_local, which, shape=shape)

    def _write(self, which: ParticleProperty, array: Array, each: Shape) -> None:
        array = np.ascontiguousarray(np.broadcast_to(array, (len(self), *each)))
        self._call(c.ekl_particles_set_local, which, pointer(array), array.size)

    def _describe(self) -> str:
        return f"{len(self)} on rank {self._lattice.rank}"


class Particles(_Spheres):
    """A set of n = `len(particles)` spheres, from `Lattice.add_particles`.

    Each attribute reads as a fresh, read-only array with a row for each sphere. Assign such an
    array, or one row for all of them.
    """

    __slots__ = ()

    @property
    def local(self) -> LocalParticles:
        """Those that this rank owns, with the same attributes for each sphere."""
        local = LocalParticles.__new__(LocalParticles)
        local._lattice, local._pointer = self._lattice, self._pointer
        return local

    @property
    def flux(self) -> Mapping[str, JanusFlux]:
        """What each sphere gives off into the fluid (mol/m²/s), by species.

        Assign a dict of the species to change, each with a `JanusFlux` or one number for all over.
        """

        def get(species: Any) -> JanusFlux:
            parts = c_double(), c_double(), c_double()
            self._call(c.ekl_particles_get_flux, species, *parts, changes=False)
            return JanusFlux(*(part.value for part in parts))

        return for_each_species(self, get)

    @flux.setter
    def flux(self, values: Mapping[Any, Any]) -> None:
        for species, flux in by_species(self, "flux", values, _as_flux, _is_valid_flux):
            self._call(c.ekl_particles_set_flux, species, *flux)

    @property
    def regulation(self) -> Regulation | None:
        """Sites from which `charge` follows. None removes them, and leaves the charge as it is."""
        return get_regulation(self, c.ekl_particles_get_regulation)

    @regulation.setter
    def regulation(self, value: tuple[Any, ...] | None) -> None:
        set_regulation(self, value, c.ekl_particles_set_regulation)

    @property
    def bound_fraction(self) -> Array:
        """The share of the sites that hold an ion; NaN without `regulation`. Shape (n,)."""
        return self._get_array(c.ekl_particles_get_bound_fraction, shape=(len(self),))

    @collective
    def join(self, spring: Spring, beads: int | None = None) -> None:
        """Joins the set into chains of `beads` successive spheres; by default into one."""
        length = len(self) if beads is None else as_integer("beads", beads, c_size_t)
        self._call(c.ekl_particles_join, length, *as_spring(spring))

    def __len__(self) -> int:
        return int(self._get(c.ekl_particles_get_count, ctype=c_size_t))

    def _read(self, which: ParticleProperty, shape: Shape) -> Array:
        return self._get_array(c.ekl_particles_get, which, shape=shape)

    def _write(self, which: ParticleProperty, array: Array, each: Shape) -> None:
        setter = c.ekl_particles_fill if array.shape == each else c.ekl_particles_set
        self._call(setter, which, pointer(array), array.size)

    def _describe(self) -> str:
        if self._is_split():
            return f"{len(self)} in all, {self.local._describe()}"
        radius = self.radius
        radii = " to ".join(dict.fromkeys(f"{r:g}" for r in (radius.min(), radius.max())))
        return f"{len(radius)} sphere{'s' * (len(radius) > 1)} of radius {radii} m"
