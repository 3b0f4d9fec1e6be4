"""A solvent with its ions, for the functions of `ekl.theory`."""

import math
from collections.abc import Callable, Iterable, Mapping
from ctypes import c_double, c_int
from typing import Any, NamedTuple

from numpy.typing import ArrayLike

from ._broadcast import Values, broadcast, unwrap
from ._constants import WATER_RELATIVE_PERMITTIVITY, WATER_TEMPERATURE, WATER_VISCOSITY
from ._convert import Shape, as_array, as_integer, wrong_type
from ._declarations import electrolyte_p
from ._errors import ArgumentError, ArgumentTypeError
from ._lattice import Lattice
from ._library import c
from ._spelling import checks_keywords


class Ion(NamedTuple):
    """One kind of ion, with its diffusivity (m²/s) and concentration (mol/m³ = mmol/l)."""

    valence: int
    diffusivity: Values
    concentration: Values


def _keep(name: str, value: ArrayLike) -> Values:
    return unwrap(as_array(name, value).copy())


def _as_ions(ions: Any) -> tuple[Ion, ...]:
    try:
        given = [Ion(*ion) for ion in ions]
    except TypeError:
        raise ArgumentTypeError(
            f"ions is {ions!r}; give a list of Ion(valence, diffusivity, concentration), or use "
            "Electrolyte.salt"
        ) from None
    return tuple(
        Ion(
            as_integer("valence", ion.valence),
            _keep("diffusivity", ion.diffusivity),
            _keep("concentration", ion.concentration),
        )
        for ion in given
    )


class Electrolyte:
    """Ions in a solvent: water at 25 °C unless you say otherwise.

    Every number but a valence may be an array, which broadcasts with the arguments of a function.

    Args:
        ions: Each an `Ion`, or a tuple in the same order.
        temperature: In K.
        viscosity: Dynamic (Pa s).
        relative_permittivity: Of the solvent.
    """

    __slots__ = ("ions", "relative_permittivity", "temperature", "viscosity")

    @checks_keywords
    def __init__(
        self,
        ions: Iterable[tuple[int, ArrayLike, ArrayLike]],
        *,
        temperature: ArrayLike = WATER_TEMPERATURE,
        viscosity: ArrayLike = WATER_VISCOSITY,
        relative_permittivity: ArrayLike = WATER_RELATIVE_PERMITTIVITY,
    ) -> None:
        self.ions = _as_ions(ions)
        self.temperature = _keep("temperature", temperature)
        self.viscosity = _keep("viscosity", viscosity)
        self.relative_permittivity = _keep("relative_permittivity", relative_permittivity)
        self._apply(lambda handle: 0.0, {})  # the library checks every value now

    @classmethod
    @checks_keywords
    def salt(
        cls,
        concentration: ArrayLike,
        *,
        valences: tuple[int, int] = (1, -1),
        diffusivities: tuple[float, float] = (2e-9, 2e-9),
        temperature: ArrayLike = WATER_TEMPERATURE,
        viscosity: ArrayLike = WATER_VISCOSITY,
        relative_permittivity: ArrayLike = WATER_RELATIVE_PERMITTIVITY,
    ) -> "Electrolyte":
        """One salt, by default much like KCl.

        Args:
            concentration: Of the salt (mol/m³ = mmol/l): 1 of CaCl₂ is 1 of Ca²⁺ and 2 of Cl⁻.
            valences: Of its two ions, with their signs.
            diffusivities: Of the same two (m²/s).
        """
        first, second = (as_integer("valences", z) for z in as_array("valences", valences, (2,)))
        if first * second >= 0:
            raise ArgumentError(f"valences is {valences}; give opposite signs, such as (2, -1)")
        units = as_array("concentration", concentration) / math.gcd(first, second)
        mobile = as_array("diffusivities", diffusivities, (2,))
        return cls(
            [(first, mobile[0], abs(second) * units), (second, mobile[1], abs(first) * units)],
            temperature=temperature,
            viscosity=viscosity,
            relative_permittivity=relative_permittivity,
        )

    @classmethod
    def from_lattice(cls, lattice: Lattice) -> "Electrolyte":
        """The lattice's solvent, and its species in order at their bulk concentrations."""
        if not isinstance(lattice, Lattice):
            raise wrong_type("lattice", lattice, "an ekl.Lattice")
        return cls(
            [(s.valence, s.diffusivity, s.bulk_concentration) for s in lattice.species.values()],
            temperature=lattice.temperature,
            viscosity=lattice.viscosity,
            relative_permittivity=lattice.relative_permittivity,
        )

    def _apply(
        self, function: Callable[..., Any], arguments: Mapping[str, Any], item_shape: Shape = ()
    ) -> Values:
        """Broadcasts `function(handle, *arguments)`, with a C electrolyte for each element."""
        count = len(self.ions)
        valences = (c_int * count)(*(ion.valence for ion in self.ions))
        own = {
            "temperature": self.temperature,
            "viscosity": self.viscosity,
            "relative_permittivity": self.relative_permittivity,
            **{f"ions[{i}].diffusivity": ion.diffusivity for i, ion in enumerate(self.ions)},
            **{f"ions[{i}].concentration": ion.concentration for i, ion in enumerate(self.ions)},
        }

        def call(*numbers: float) -> Any:
            solvent, of_ions, rest = numbers[:3], numbers[3 : len(own)], numbers[len(own) :]
            lists = (c_double * count)(*of_ions[:count]), (c_double * count)(*of_ions[count:])
            handle = electrolyte_p()
            try:
                c.ekl_electrolyte_create(*solvent, valences, *lists, count, handle)
                return function(handle, *rest)
            finally:
                c.ekl_electrolyte_destroy(handle)

        return broadcast(call, {**own, **arguments}, item_shape)

    def __repr__(self) -> str:
        return (
            f"Electrolyte({list(self.ions)}, temperature={self.temperature!r}, "
            f"viscosity={self.viscosity!r}, relative_permittivity={self.relative_permittivity!r})"
        )
