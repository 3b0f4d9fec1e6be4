"""The faces of the box and the walls inside it."""

import math
from collections.abc import Mapping
from ctypes import c_double, c_int
from typing import Any, NamedTuple, NoReturn, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._chemistry import Regulation, by_species, for_each_species, get_regulation, set_regulation
from ._convert import (
    Array,
    Shape,
    as_array,
    as_choice,
    as_number,
    as_record,
    as_vector,
    pointer,
    read_only,
    word,
)
from ._declarations import FaceFlow, FaceIons, int32_p
from ._errors import ArgumentError, EklError
from ._handle import Part
from ._library import CFunction, c
from ._spelling import suggest

FACE_NAMES = ("x-", "x+", "y-", "y+", "z-", "z+")
SurfaceT = TypeVar("SurfaceT", bound="Surface")


class AlternatingPotential(NamedTuple):
    """The potential amplitude * sin(2π frequency t + phase), in V, Hz and rad."""

    amplitude: float
    frequency: float
    phase: float = 0.0


def _unless_nan(value: float) -> float | None:
    return None if math.isnan(value) else value


class Surface(Part):
    """What faces and walls share. The host may set their attributes between steps."""

    __slots__ = ("_number",)
    _number: int

    def __init__(self) -> None:
        raise TypeError("use Lattice.set_face or Lattice.add_wall to make a surface")

    @classmethod
    def _of(cls: type[SurfaceT], lattice: Any, number: int) -> SurfaceT:
        """The one Python object of this surface."""
        surface = cls.__new__(cls)
        surface._lattice, surface._pointer, surface._number = lattice, lattice._pointer, number
        known: SurfaceT = lattice._parts.setdefault((cls, number), surface)
        return known

    def _pattern_shape(self, local: bool = False) -> Shape:
        raise NotImplementedError

    @property
    def surface_charge(self) -> float | Array | None:
        """The given density (C/m² of true area); None on an electrode, which setting it ends.

        An array makes a pattern: over the other two axes for a face, over the box for a wall.
        """
        if self.potential is not None:
            return None
        uniform = float(self._get(c.ekl_surface_get_charge_density, self._number))
        if not math.isnan(uniform):
            return uniform
        getter = c.ekl_surface_get_charge_pattern
        return self._get_array(getter, self._number, shape=self._pattern_shape())

    @surface_charge.setter
    def surface_charge(self, value: ArrayLike) -> None:
        array = as_array("surface_charge", value, (), self._pattern_shape())
        if array.ndim:
            self._call(c.ekl_surface_set_charge_pattern, self._number, pointer(array), array.size)
        else:
            self._call(c.ekl_surface_set_charge_density, self._number, float(array))

    @property
    def local_surface_charge(self) -> Array | None:
        """The pattern of `surface_charge` in this rank's `Lattice.block`.

        All ranks read or assign it together. It has shape (0, 0) where a block is not on the face.
        """
        if self.potential is not None:
            return None
        getter = c.ekl_surface_get_local_charge_pattern
        return self._get_array(getter, self._number, shape=self._pattern_shape(local=True))

    @local_surface_charge.setter
    def local_surface_charge(self, value: ArrayLike) -> None:
        array = as_array("local_surface_charge", value, self._pattern_shape(local=True))
        self._call(c.ekl_surface_set_local_charge_pattern, self._number, pointer(array), array.size)

    @property
    def potential(self) -> float | None:
        """The steady potential (V), or None. Setting it makes an electrode and drops the charge."""
        return _unless_nan(self._get(c.ekl_surface_get_potential, self._number))

    @potential.setter
    def potential(self, value: float) -> None:
        self._call(c.ekl_surface_set_potential, self._number, as_number("potential", value))

    @property
    def alternating_potential(self) -> AlternatingPotential:
        """Adds amplitude * sin(2π frequency t + phase) to `potential`; None removes it."""
        parts = c_double(), c_double(), c_double()
        self._call(c.ekl_surface_get_alternating_potential, self._number, *parts, changes=False)
        return AlternatingPotential(*(part.value for part in parts))

    @alternating_potential.setter
    def alternating_potential(self, value: tuple[float, ...] | None) -> None:
        if value is None and self.potential is None:
            return
        wave = as_record(
            "alternating_potential", (0, 0) if value is None else value, AlternatingPotential
        )
        parts = map(as_number, wave._fields, wave)
        self._call(c.ekl_surface_set_alternating_potential, self._number, *parts)

    @property
    def flux(self) -> Mapping[str, float]:
        """What it gives off into the fluid (mol/m²/s). Assign a dict of the species to change."""
        return for_each_species(self, lambda s: self._get(c.ekl_surface_get_flux, self._number, s))

    @flux.setter
    def flux(self, values: Mapping[Any, float]) -> None:
        for species, flux in by_species(self, "flux", values, as_number, math.isfinite):
            self._call(c.ekl_surface_set_flux, self._number, species, flux)

    @property
    def regulation(self) -> Regulation | None:
        """Sites whose charge adds to `surface_charge`; None removes them."""
        return get_regulation(self, c.ekl_surface_get_regulation, self._number)

    @regulation.setter
    def regulation(self, value: tuple[Any, ...] | None) -> None:
        set_regulation(self, value, c.ekl_surface_set_regulation, self._number)

    @property
    def area(self) -> float:
        """The true area that faces cells free of walls (m²)."""
        return float(self._get(c.ekl_surface_get_area, self._number))

    @property
    def charge(self) -> float | None:
        """Given, regulated and gained through fluxes (C). None for an electrode."""
        return _unless_nan(self._get(c.ekl_surface_get_charge, self._number))

    @property
    def bound_fraction(self) -> float | None:
        """The share of the sites of its `regulation` that hold an ion; None without."""
        return _unless_nan(self._get(c.ekl_surface_get_bound_fraction, self._number))

    def _assign(self, settings: Mapping[str, Any], *names: str) -> None:
        for name in names:
            if name in settings:
                setattr(self, name, settings[name])

    def _assign_electrics(self, settings: Mapping[str, Any]) -> None:
        is_electrode = settings.keys() & {"potential", "alternating_potential"}
        if is_electrode and "surface_charge" in settings:
            raise ArgumentError(
                "both surface_charge and a potential are given; each follows from the other"
            )
        self._assign(settings, "surface_charge", "potential", "alternating_potential", "regulation")

    def _describe_electrics(self) -> str:
        if self.potential is not None:
            return f"at {self.potential:g} V"
        return "insulating" if self._is_split() else f"charge {self.charge:g} C"


class Face(Surface):
    """One side of the box, from `Lattice.set_face` or `Lattice.faces`."""

    __slots__ = ()

    @property
    def name(self) -> str:
        """Its key in `Lattice.faces`, from "x-" to "z+"."""
        return FACE_NAMES[self._number]

    @property
    def flow(self) -> str:
        """One of "periodic", "no-slip", "free-slip" and "open"."""
        return word(FaceFlow(self._get(c.ekl_face_get_flow, self._number, ctype=c_int)))

    @flow.setter
    def flow(self, value: str) -> None:
        self._call(c.ekl_face_set_flow, self._number, as_choice("flow", value, FaceFlow))

    @property
    def velocity(self) -> Array:
        """With which a no-slip face slides in its own plane (m/s)."""
        return self._get_vector(c.ekl_face_get_velocity, self._number)

    @velocity.setter
    def velocity(self, value: ArrayLike) -> None:
        self._call(c.ekl_face_set_velocity, self._number, pointer(as_vector("velocity", value)))

    @property
    def pressure(self) -> float:
        """At an open face (Pa). Only differences matter."""
        return float(self._get(c.ekl_face_get_pressure, self._number))

    @pressure.setter
    def pressure(self, value: float) -> None:
        self._call(c.ekl_face_set_pressure, self._number, as_number("pressure", value))

    @property
    def ions(self) -> str:
        """Either "closed" or "reservoir", which is at 0 V unless given a potential or a charge."""
        return word(FaceIons(self._get(c.ekl_face_get_ions, self._number, ctype=c_int)))

    @ions.setter
    def ions(self, value: str) -> None:
        self._call(c.ekl_face_set_ions, self._number, as_choice("ions", value, FaceIons))

    @property
    def concentration(self) -> Mapping[str, float] | None:
        """What a reservoir holds (mol/m³), by default the bulk; None if it is closed to ions.

        Assign a dict of the species to change.
        """
        if self.ions == "closed":
            return None
        getter = c.ekl_face_get_concentration
        return for_each_species(self, lambda species: self._get(getter, self._number, species))

    @concentration.setter
    def concentration(self, values: Mapping[Any, float]) -> None:
        pairs = by_species(self, "concentration", values, as_number, lambda v: 0 <= v < math.inf)
        for species, concentration in pairs:
            self._call(c.ekl_face_set_concentration, self._number, species, concentration)

    def reset(self) -> None:
        """Makes the face periodic again, and drops all that it was given."""
        self._call(c.ekl_face_reset, self._number)

    def _pattern_shape(self, local: bool = False) -> Shape:
        lattice, (normal, is_high) = self._lattice, divmod(self._number, 2)
        cells = lattice.block[normal]
        if local and not (cells.stop == lattice.shape[normal] if is_high else cells.start == 0):
            return 0, 0
        shape = lattice.local_shape if local else lattice.shape
        return tuple(n for axis, n in enumerate(shape) if axis != normal)

    def _set(self, settings: dict[str, Any]) -> None:
        """Several C calls make one change, so they are tried on a copy of the face first."""
        if settings and self.flow == "periodic":
            settings.setdefault("flow", "open" if "pressure" in settings else "no-slip")
        if len(settings) > 1:
            with self._lattice._rehearsal() as rehearsal:
                copy = Face._of(rehearsal, self._number)
                copy._apply(self._settings())
                copy._apply(settings)
                if copy.flow == "periodic":
                    self.reset()
                    return
        self._apply(settings)

    def _settings(self) -> dict[str, Any]:
        """Those that decide what else is allowed."""
        names = ["flow", "velocity", "pressure", "ions", "flux", "regulation"]
        reservoir, charge = self.ions == "reservoir", self.surface_charge
        grounded = reservoir and self.potential == 0 and not self.alternating_potential.amplitude
        if charge is None and not grounded:
            names.append("potential")
        if charge is not None and (reservoir or np.ndim(charge) or charge != 0):
            names.append("surface_charge")
        return {name: getattr(self, name) for name in names}

    def _apply(self, settings: Mapping[str, Any]) -> None:
        """In an order that passes through no contradiction on the way to a sound face."""
        flow = word(as_choice("flow", settings.get("flow", self.flow), FaceFlow))
        if "flow" in settings and flow != "periodic":
            self._change_flow(settings)
        self._assign_electrics(settings)
        opens = settings.get("ions") == "reservoir"
        self._assign(settings, *(("flux", "ions") if opens else ("ions", "flux")))
        self._assign(settings, "concentration", "velocity", "pressure", "flow")

    def _change_flow(self, settings: Mapping[str, Any]) -> None:
        """The lattice's walls and particles can refuse this, which a rehearsal does not show."""
        at_rest = {"velocity": (0, 0, 0), "pressure": 0}
        before = {name: getattr(self, name) for name in at_rest if name in settings}
        self._assign(at_rest, *before)
        try:
            self.flow = settings["flow"]
        except EklError:
            self._assign(before, *before)
            raise

    def _describe(self) -> str:
        if self.flow == "periodic":
            return f"{self.name}, periodic"
        return f"{self.name}, {self.flow}, ions {self.ions}, {self._describe_electrics()}"


class FacesByName(dict[str, Face]):
    def __missing__(self, name: str) -> NoReturn:
        raise KeyError(f"there is no face {name!r}; {suggest(name, self)}")


class Wall(Surface):
    """A solid at rest, no-slip and closed to ions, from `Lattice.add_wall`."""

    __slots__ = ()

    @property
    def relative_permittivity(self) -> float:
        """The solvent's until set."""
        return float(self._get(c.ekl_wall_get_relative_permittivity, self._number))

    @relative_permittivity.setter
    def relative_permittivity(self, value: float) -> None:
        permittivity = as_number("relative_permittivity", value)
        self._call(c.ekl_wall_set_relative_permittivity, self._number, permittivity)

    @property
    def mask(self) -> NDArray[np.bool_]:
        """Whether it holds each cell of the lattice."""
        return self._find_cells(c.ekl_lattice_get_wall_map, self._lattice.shape)

    @property
    def local_mask(self) -> NDArray[np.bool_]:
        """`mask` in this rank's `Lattice.block`. All ranks read it together."""
        return self._find_cells(c.ekl_lattice_get_local_wall_map, self._lattice.local_shape)

    def _find_cells(self, getter: CFunction, shape: Shape) -> NDArray[np.bool_]:
        walls = np.empty(shape, np.int32)
        self._call(getter, walls.ctypes.data_as(int32_p), walls.size, changes=False)
        return read_only(walls == self._number)

    def _pattern_shape(self, local: bool = False) -> Shape:
        return tuple(self._lattice.local_shape if local else self._lattice.shape)

    def _apply(self, settings: Mapping[str, Any]) -> None:
        self._assign(settings, "local_surface_charge")
        self._assign_electrics(settings)
        self._assign(settings, "flux", "relative_permittivity")

    def _describe(self) -> str:
        area = "" if self._is_split() else f", area {self.area:g} m²"
        return f"{self._number}{area}, {self._describe_electrics()}"
