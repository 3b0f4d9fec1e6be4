"""Reactions at a surface, be it a face, a wall or a set of particles."""

import math
from collections.abc import Callable, Mapping
from ctypes import addressof, c_double, c_int
from types import MappingProxyType
from typing import Any, NamedTuple, TypeVar

from ._convert import as_integer, as_number, as_record
from ._declarations import species_p
from ._errors import ArgumentTypeError
from ._handle import Part
from ._library import CFunction
from ._species import Species

T = TypeVar("T")


class Regulation(NamedTuple):
    """Sites that each bind one ion of `species`, which is a `Species` or its name.

    There are `site_density` of them per m², of valence `site_valence` when empty. With c the
    concentration at the surface and K the `dissociation_constant` (mol/m³, so 10^(3 − pK)), the
    fraction c / (K + c) is bound.
    """

    species: Species | str
    site_density: float
    site_valence: int
    dissociation_constant: float


class JanusFlux(NamedTuple):
    """A flux (mol/m²/s) within `half_angle` (rad) of a particle's +x axis, and one elsewhere."""

    cap: float
    rest: float = 0.0
    half_angle: float = math.pi / 2


def get_regulation(part: Part, getter: CFunction, *where: int) -> Regulation | None:
    found, sites, valence, constant = species_p(), c_double(), c_int(), c_double()
    part._call(getter, *where, found, sites, valence, constant, changes=False)
    for name, species in part._lattice.species.items():
        if found and addressof(species._pointer.contents) == addressof(found.contents):
            return Regulation(name, sites.value, valence.value, constant.value)
    return None


def set_regulation(part: Part, value: Any, setter: CFunction, *where: int) -> None:
    if value is None:
        part._call(setter, *where, None, 0.0, 0, 0.0)
        return
    regulation = as_record("regulation", value, Regulation)
    part._call(
        setter,
        *where,
        part._lattice._find_species(regulation.species)._pointer,
        as_number("site_density", regulation.site_density),
        as_integer("site_valence", regulation.site_valence),
        as_number("dissociation_constant", regulation.dissociation_constant),
    )


def for_each_species(part: Part, get: Callable[[Any], T]) -> Mapping[str, T]:
    """What `get` gives for the pointer of each species, by name."""
    known = part._lattice.species
    return MappingProxyType({name: get(species._pointer) for name, species in known.items()})


def _as_mapping(name: str, value: Any) -> Mapping[Any, Any]:
    if not isinstance(value, Mapping):
        raise ArgumentTypeError(f"{name} is {value!r}; give a dict from species to values")
    return value


def by_species(
    part: Part,
    name: str,
    values: Any,
    convert: Callable[[str, Any], T],
    is_valid: Callable[[T], bool],
) -> list[tuple[Any, T]]:
    """Pairs of a species' pointer and a value. Bad ones lead, so C refuses before any is set."""
    pairs = [
        (part._lattice._find_species(species)._pointer, convert(name, value))
        for species, value in _as_mapping(name, values).items()
    ]
    return sorted(pairs, key=lambda pair: is_valid(pair[1]))


def named_settings(lattice: Any, **settings: Any) -> dict[str, Any]:
    """Those that are not None, with species by name, so that they suit a rehearsal as well."""

    def name_of(species: Any) -> Any:
        return lattice._find_species(species).name

    given = {key: value for key, value in settings.items() if value is not None}
    for key in given.keys() & {"flux", "concentration"}:
        given[key] = {name_of(s): value for s, value in _as_mapping(key, given[key]).items()}
    if "regulation" in given:
        regulation = as_record("regulation", given["regulation"], Regulation)
        given["regulation"] = regulation._replace(species=name_of(regulation.species))
    return given
