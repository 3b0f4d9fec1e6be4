"""The standard electrokinetic model without a lattice: closed forms, and solutions in 1D.

Everything is in SI units: a mobility in m²/(V s), with the sign of the particle's charge, and a
zeta potential in V. Numbers broadcast as in NumPy, with each other and with an `Electrolyte`'s.
"""

from collections.abc import Callable
from ctypes import c_double, c_size_t
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ._broadcast import Values, closed_form, outputs, unwrap
from ._constants import WATER_RELATIVE_PERMITTIVITY, WATER_TEMPERATURE, WATER_VISCOSITY
from ._convert import (
    Array,
    Shape,
    as_array,
    as_choice,
    as_integer,
    as_number,
    pointer,
    read_only,
    wrong_type,
)
from ._declarations import ONLY_COUNTER_ION, ChargeModel, HenryForm, SurfaceKind
from ._electrolyte import Electrolyte, Ion
from ._errors import ArgumentError, ArgumentTypeError
from ._library import CFunction, c
from ._spelling import checks_keywords

__all__ = [
    "Electrolyte",
    "Electrophoresis",
    "Ion",
    "PairMobility",
    "SlitFlow",
    "bjerrum_length",
    "cell_mobility",
    "closed_slit",
    "debye_length",
    "henry_function",
    "henry_mobility",
    "huckel_mobility",
    "mobility",
    "mobility_maximum",
    "open_slit",
    "pair_mobility",
    "plane_charge",
    "plane_zeta",
    "reduced_mobility",
    "smoluchowski_mobility",
    "sphere_charge",
    "sphere_zeta",
    "zeta_from_mobility",
]

_MAX_ZETA = 0.5  # V: beyond any real surface, so that the second root is not cut off
_MAX_ROOTS = 64


class Electrophoresis(NamedTuple):
    """A mobility, and the zeta potential that goes with it."""

    mobility: Values
    zeta: Values


class SlitFlow(NamedTuple):
    """Profiles across a slit (m, V, m/s), along their last axis, and the mean velocity (m/s)."""

    position: Array
    potential: Array
    velocity: Array
    mean_velocity: Values


class PairMobility(NamedTuple):
    """Speed over force, in m/(N s), along and across the line of centres.

    Element [..., i, j] is the response of sphere i to a force on sphere j.
    """

    along: Array
    across: Array


def _in(
    electrolyte: object,
    function: Callable[..., Any],
    *leading: int,
    item_shape: Shape = (),
    **arguments: Any,
) -> Values:
    """Broadcasts `function(handle, *leading, *arguments)`."""
    if not isinstance(electrolyte, Electrolyte):
        raise wrong_type(
            "electrolyte", electrolyte, "an Electrolyte, such as Electrolyte.salt(1.0)"
        )
    return electrolyte._apply(
        lambda handle, *numbers: function(handle, *leading, *numbers), arguments, item_shape
    )


def _as_counter_ion(value: int | None) -> int:
    if value is None:
        return ONLY_COUNTER_ION
    if (index := as_integer("counter_ion", value)) < 0:
        raise ArgumentError(f"counter_ion is {value}; count the electrolyte's ions from 0")
    return index


@checks_keywords
def bjerrum_length(
    *,
    temperature: ArrayLike = WATER_TEMPERATURE,
    relative_permittivity: ArrayLike = WATER_RELATIVE_PERMITTIVITY,
) -> Values:
    """The distance (m) at which two elementary charges interact with kT."""
    return closed_form(
        c.ekl_theory_bjerrum_length,
        temperature=temperature,
        relative_permittivity=relative_permittivity,
    )


@checks_keywords
def debye_length(electrolyte: Electrolyte) -> Values:
    """The screening length 1/κ (m)."""
    return _in(electrolyte, outputs(c.ekl_theory_debye_length))


@checks_keywords
def henry_function(kappa_radius: ArrayLike, *, form: str = "exact") -> Values:
    """A sphere's mobility over Hückel's at a small zeta potential, from 1 to 3/2.

    Args:
        kappa_radius: The radius over the Debye length.
        form: "exact", or "ohshima" for the usual fit.
    """
    chosen = as_choice("form", form, HenryForm)
    return closed_form(c.ekl_theory_henry_function, chosen, kappa_radius=kappa_radius)


@checks_keywords
def huckel_mobility(
    zeta: ArrayLike,
    *,
    viscosity: ArrayLike = WATER_VISCOSITY,
    relative_permittivity: ArrayLike = WATER_RELATIVE_PERMITTIVITY,
) -> Values:
    """2εζ/3η, for a sphere much smaller than the Debye length."""
    solvent = {"viscosity": viscosity, "relative_permittivity": relative_permittivity}
    return closed_form(c.ekl_theory_huckel_mobility, zeta=zeta, **solvent)


@checks_keywords
def smoluchowski_mobility(
    zeta: ArrayLike,
    *,
    viscosity: ArrayLike = WATER_VISCOSITY,
    relative_permittivity: ArrayLike = WATER_RELATIVE_PERMITTIVITY,
) -> Values:
    """εζ/η, for a particle much larger than the Debye length."""
    solvent = {"viscosity": viscosity, "relative_permittivity": relative_permittivity}
    return closed_form(c.ekl_theory_smoluchowski_mobility, zeta=zeta, **solvent)


@checks_keywords
def henry_mobility(
    zeta: ArrayLike,
    kappa_radius: ArrayLike,
    *,
    form: str = "exact",
    viscosity: ArrayLike = WATER_VISCOSITY,
    relative_permittivity: ArrayLike = WATER_RELATIVE_PERMITTIVITY,
) -> Values:
    """Hückel's mobility times `henry_function`, for a zeta potential below about kT/e."""
    return closed_form(
        c.ekl_theory_henry_mobility,
        as_choice("form", form, HenryForm),
        zeta=zeta,
        kappa_radius=kappa_radius,
        viscosity=viscosity,
        relative_permittivity=relative_permittivity,
    )


@checks_keywords
def reduced_mobility(
    mobility: ArrayLike,
    *,
    temperature: ArrayLike = WATER_TEMPERATURE,
    viscosity: ArrayLike = WATER_VISCOSITY,
    relative_permittivity: ArrayLike = WATER_RELATIVE_PERMITTIVITY,
) -> Values:
    """6πηλ_B μ/e, a pure number, which tends to eζ/kT in Hückel's limit."""
    return closed_form(
        c.ekl_theory_reduced_mobility,
        mobility=mobility,
        temperature=temperature,
        viscosity=viscosity,
        relative_permittivity=relative_permittivity,
    )


@checks_keywords
def plane_charge(electrolyte: Electrolyte, *, zeta: ArrayLike) -> Values:
    """The surface charge (C/m²) of a plane, by Grahame's equation."""
    return _in(electrolyte, outputs(c.ekl_theory_plane_charge), zeta=zeta)


@checks_keywords
def plane_zeta(electrolyte: Electrolyte, *, surface_charge: ArrayLike) -> Values:
    """The inverse of `plane_charge`."""
    return _in(electrolyte, outputs(c.ekl_theory_plane_zeta), surface_charge=surface_charge)


@checks_keywords
def sphere_charge(
    electrolyte: Electrolyte,
    *,
    radius: ArrayLike,
    zeta: ArrayLike,
    model: str = "poisson-boltzmann",
) -> Values:
    """The charge (C) of a sphere in unbounded electrolyte.

    Args:
        model: "poisson-boltzmann" (numerical, for any electrolyte), "debye-huckel" (linear) or
            "ohshima" (an approximation for z:z salts and κR above 0.5).
    """
    chosen = as_choice("model", model, ChargeModel)
    return _in(electrolyte, outputs(c.ekl_theory_sphere_charge), chosen, radius=radius, zeta=zeta)


@checks_keywords
def sphere_zeta(
    electrolyte: Electrolyte,
    *,
    radius: ArrayLike,
    charge: ArrayLike,
    model: str = "poisson-boltzmann",
) -> Values:
    """The inverse of `sphere_charge`."""
    chosen = as_choice("model", model, ChargeModel)
    return _in(electrolyte, outputs(c.ekl_theory_sphere_zeta), chosen, radius=radius, charge=charge)


@checks_keywords
def mobility(electrolyte: Electrolyte, *, radius: ArrayLike, zeta: ArrayLike) -> Values:
    """O'Brien and White's mobility of one sphere in unbounded electrolyte, at any zeta."""
    return _in(electrolyte, outputs(c.ekl_theory_mobility), radius=radius, zeta=zeta)


@checks_keywords
def mobility_maximum(
    electrolyte: Electrolyte, *, radius: ArrayLike, zeta_limit: ArrayLike = _MAX_ZETA
) -> Electrophoresis:
    """The `mobility` of largest magnitude from zero to `zeta_limit`, which may be negative."""
    function = outputs(c.ekl_theory_mobility_maximum, 2)
    found = _in(electrolyte, function, item_shape=(2,), radius=radius, zeta_limit=zeta_limit)
    return Electrophoresis(mobility=unwrap(found[..., 0]), zeta=unwrap(found[..., 1]))


def _padded_roots(*arguments: Any) -> list[float]:
    zetas, count = (c_double * _MAX_ROOTS)(), c_size_t()
    c.ekl_theory_zeta_from_mobility(*arguments, zetas, _MAX_ROOTS, count)
    return zetas[: count.value] + [np.nan] * (_MAX_ROOTS - count.value)


@checks_keywords
def zeta_from_mobility(
    electrolyte: Electrolyte,
    *,
    radius: ArrayLike,
    mobility: ArrayLike,
    max_zeta: ArrayLike = _MAX_ZETA,
) -> Array:
    """Every zeta potential of magnitude up to `max_zeta` that gives this `mobility`.

    The roots lie along the last axis, the smallest in magnitude first: usually one, or two about a
    maximum. With arrays as arguments, an element that has fewer than the others is padded with NaN.

    Raises:
        SetupError: No zeta potential gives so high a mobility. The message has the maximum.
    """
    given = {"radius": radius, "mobility": mobility, "max_zeta": max_zeta}
    roots = _in(electrolyte, _padded_roots, item_shape=(_MAX_ROOTS,), **given)
    most = np.max(np.isfinite(roots).sum(axis=-1), initial=1)
    return read_only(roots[..., :most].copy())


@checks_keywords
def cell_mobility(
    electrolyte: Electrolyte,
    *,
    radius: ArrayLike,
    charge: ArrayLike,
    volume: ArrayLike,
    counter_ion: int | None = None,
) -> Electrophoresis:
    """A sphere in a closed spherical cell, which stands for a periodic box or a suspension.

    The mobility is against the mean velocity of the fluid, and zeta against the cell's edge.

    Args:
        electrolyte: Its concentrations are means over the fluid, before counter-ions are added.
        charge: In C.
        volume: Of the box, or of the suspension per sphere (m³).
        counter_ion: The index of the ion to top up, if several have the right sign.
    """
    function, ion = outputs(c.ekl_theory_cell_mobility, 2), _as_counter_ion(counter_ion)
    given = {"radius": radius, "charge": charge, "volume": volume}
    found = _in(electrolyte, function, ion, item_shape=(2,), **given)
    return Electrophoresis(mobility=unwrap(found[..., 0]), zeta=unwrap(found[..., 1]))


def _slit(
    electrolyte: Electrolyte, function: CFunction, option: int, position: Any, **arguments: Any
) -> SlitFlow:
    given = np.linspace(0, 1, 101) if position is None else as_array("position", position)
    if given.ndim > 1:
        raise ArgumentError(f"position has shape {given.shape}; give one number or a list")
    length = given.size

    def solve(handle: Any, width: float, surface: float, field: float) -> Array:
        """The positions, potentials and velocities, then the mean velocity."""
        profiles, mean = np.empty((3, length)), c_double()
        profiles[0] = given * width if position is None else given
        function(handle, option, width, surface, field, *map(pointer, profiles), length, mean)
        return np.append(profiles, mean.value)

    found = _in(electrolyte, solve, item_shape=(3 * length + 1,), **arguments)
    shape = found.shape[:-1] + given.shape
    x, potential, velocity = (unwrap(p.reshape(shape)) for p in np.split(found[..., :-1], 3, -1))
    return SlitFlow(x, potential, velocity, unwrap(found[..., -1]))


@checks_keywords
def closed_slit(
    electrolyte: Electrolyte,
    *,
    width: ArrayLike,
    surface_charge: ArrayLike,
    field: ArrayLike,
    position: ArrayLike | None = None,
    counter_ion: int | None = None,
) -> SlitFlow:
    """Electro-osmosis in a slit that holds fixed amounts of ions; zero potential is mid-way.

    Args:
        electrolyte: Its concentrations are means over the slit, before counter-ions are added.
        surface_charge: Of each wall (C/m²).
        field: Along the walls (V/m).
        position: Distances from one wall (m); by default 101 from wall to wall.
        counter_ion: The index of the ion to top up, if several have the right sign.
    """
    given = {"width": width, "surface_charge": surface_charge, "field": field}
    ion = _as_counter_ion(counter_ion)
    return _slit(electrolyte, c.ekl_theory_closed_slit, ion, position, **given)


@checks_keywords
def open_slit(
    electrolyte: Electrolyte,
    *,
    width: ArrayLike,
    field: ArrayLike,
    surface_charge: ArrayLike | None = None,
    zeta: ArrayLike | None = None,
    position: ArrayLike | None = None,
) -> SlitFlow:
    """Electro-osmosis in a slit in contact with a reservoir, where the potential is zero.

    Give the walls either `surface_charge` or `zeta`. The rest is as for `closed_slit`.
    """
    if (surface_charge is None) == (zeta is None):
        raise ArgumentTypeError("give the walls either surface_charge or zeta")
    kind = SurfaceKind.CHARGE if zeta is None else SurfaceKind.ZETA
    wall = {"surface_charge": surface_charge} if zeta is None else {"zeta": zeta}
    return _slit(
        electrolyte, c.ekl_theory_open_slit, kind, position, width=width, **wall, field=field
    )


@checks_keywords
def pair_mobility(
    distance: ArrayLike, *, radius: ArrayLike, viscosity: float = WATER_VISCOSITY
) -> PairMobility:
    """The exact mobilities of two rigid spheres that are free to rotate, in unbounded fluid.

    Args:
        distance: Between the centres, from contact up. Give all in one call: each call has a cost.
        radius: One for both spheres, or two that are within a factor of 20.
    """
    distances = as_array("distance", distance)
    radii = np.broadcast_to(as_array("radius", radius, (), (2,)), 2)
    along, across = np.empty((2, *distances.shape, 3))
    given = (*radii, as_number("viscosity", viscosity), pointer(distances), distances.size)
    c.ekl_theory_pair_mobility(*given, pointer(along), pointer(across))
    symmetric = np.array([[0, 1], [1, 2]])
    return PairMobility(read_only(along[..., symmetric]), read_only(across[..., symmetric]))
