"""The box and its solvent, which owns the species and the particles."""

import inspect
import reprlib
from collections.abc import Callable, Mapping
from ctypes import c_int, c_int64, c_size_t, c_uint64
from types import MappingProxyType
from typing import Any, NoReturn, TypeVar, cast, overload
from weakref import WeakValueDictionary

import numpy as np
from numpy.typing import ArrayLike

from ._chemistry import named_settings
from ._constants import (
    WATER_DENSITY,
    WATER_RELATIVE_PERMITTIVITY,
    WATER_TEMPERATURE,
    WATER_VISCOSITY,
)
from ._convert import as_array, as_flag, as_integer, as_number, as_text, pointer, wrong_type
from ._declarations import FIRST_WALL, SolventProperty, lattice_p, particles_p, species_p, uint8_p
from ._errors import ArgumentError, ArgumentTypeError
from ._guard import Guard, Resource
from ._handle import Owner, Part, collective
from ._library import CFunction, c
from ._particles import Particles, check_uniform
from ._ranks import as_blocks, as_communicator, together_on
from ._shapes import Shape
from ._species import Species
from ._spelling import checks_keywords, suggest
from ._springs import Spring, Springs, as_pairs, as_spring
from ._surfaces import FACE_NAMES, Face, FacesByName, Wall
from ._voxels import as_mask, in_xyz_order

PartT = TypeVar("PartT", bound=Part)


def _as_sides(shape: ArrayLike) -> list[int]:
    sides = as_array("shape", shape)
    if sides.shape != (3,):
        raise ArgumentError(
            f"shape is {reprlib.repr(shape)}; give the number of cells along x, y and z, like "
            "(32, 32, 1) for a plane"
        )
    return [as_integer("shape", side, c_int64) for side in sides.tolist()]


class _SpeciesByName(dict[str, Species]):
    def __missing__(self, name: str) -> NoReturn:
        raise KeyError(f"the lattice has no species {name!r}; {suggest(name, self)}")


class _SolventProperty:
    def __init__(self, doc: str) -> None:
        self.__doc__ = doc

    def __set_name__(self, owner: type, name: str) -> None:
        self._name, self._property = name, SolventProperty[name.upper()]

    @overload
    def __get__(self, lattice: None, owner: type) -> "_SolventProperty": ...
    @overload
    def __get__(self, lattice: Owner, owner: type) -> float: ...
    def __get__(self, lattice: Owner | None, owner: type) -> Any:
        return self if lattice is None else lattice._get(c.ekl_lattice_get_solvent, self._property)

    def __set__(self, lattice: Owner, value: float) -> None:
        lattice._call(c.ekl_lattice_set_solvent, self._property, as_number(self._name, value))


class Lattice(Owner):
    """A box of cubic cells, filled with a solvent: water at 25 °C unless you say otherwise.

    The box is [0, n * spacing) on each axis, and periodic. It takes no memory for fields until
    something needs them. Closing it closes its species and particles; its solvers carry on.

    Args:
        shape: The number of cells along x, y and z.
        spacing: The side of a cell (m).
        temperature: In K.
        viscosity: Dynamic (Pa s).
        density: In kg/m³.
        relative_permittivity: Of the solvent.
        comm: An mpi4py communicator, over whose ranks the box is split. All of them then make
            each call that changes or computes something, and all get its result or exception.
        blocks: With `comm`, the number of blocks along x, y and z; zero for any.
    """

    __slots__ = ("_parts",)
    _parts: "WeakValueDictionary[tuple[type, int], Any]"

    temperature = _SolventProperty("In K.")
    viscosity = _SolventProperty("Dynamic (Pa s).")
    density = _SolventProperty("Of the solvent (kg/m³).")
    relative_permittivity = _SolventProperty("Of the solvent.")

    @checks_keywords
    def __init__(
        self,
        shape: ArrayLike,
        spacing: float,
        *,
        temperature: float = WATER_TEMPERATURE,
        viscosity: float = WATER_VISCOSITY,
        density: float = WATER_DENSITY,
        relative_permittivity: float = WATER_RELATIVE_PERMITTIVITY,
        comm: object = None,
        blocks: ArrayLike | None = None,
    ) -> None:
        with together_on(comm):
            box = *_as_sides(shape), as_number("spacing", spacing)
            cut = as_blocks(blocks, comm)
        resource = Resource(Guard(), lattice_p(), c.ekl_lattice_destroy)
        if comm is None:
            c.ekl_lattice_create(*box, resource.pointer)
        else:
            c.ekl_lattice_create_distributed(as_communicator(comm), cut, *box, resource.pointer)
        self._attach(resource, resource.pointer)
        self.temperature = temperature
        self.viscosity = viscosity
        self.density = density
        self.relative_permittivity = relative_permittivity

    def _attach(self, resource: Resource, handle: Any) -> None:
        self._own(resource, handle)
        self._parts = WeakValueDictionary()
        callback = resource.guard.warning_callback
        self._call(c.ekl_lattice_set_warning_callback, callback, None, changes=False)
        resource.guard.split_lattice = handle if self.ranks > 1 else None

    @property
    def shape(self) -> tuple[int, int, int]:
        """The number of cells along x, y and z."""
        nx, ny, nz = self._get(c.ekl_lattice_get_shape, ctype=c_int64 * 3)
        return nx, ny, nz

    @property
    def spacing(self) -> float:
        """The side of a cell (m). The centres lie at (i + ½) * spacing."""
        return float(self._get(c.ekl_lattice_get_spacing))

    def _get_all(self, getter: CFunction, ctype: Any, count: int) -> list[Any]:
        results = [ctype() for _ in range(count)]
        self._call(getter, *results, changes=False)
        return [getattr(result, "value", result) for result in results]

    @property
    def rank(self) -> int:
        """This process's rank in `comm`; zero without one."""
        return int(self._get_all(c.ekl_lattice_get_rank, c_int, 2)[0])

    @property
    def ranks(self) -> int:
        """The number of ranks over which the box is split."""
        return int(self._get_all(c.ekl_lattice_get_rank, c_int, 2)[1])

    @property
    def block(self) -> tuple[slice, slice, slice]:
        """This rank's cells, as an index into an array of the whole box."""
        offset, size = self._get_all(c.ekl_lattice_get_block, c_int64 * 3, 2)
        x, y, z = (slice(first, first + count) for first, count in zip(offset, size, strict=True))
        return x, y, z

    @property
    def local_shape(self) -> tuple[int, int, int]:
        """The number of this rank's cells along x, y and z."""
        nx, ny, nz = (cells.stop - cells.start for cells in self.block)
        return nx, ny, nz

    @property
    def traffic(self) -> dict[str, int]:
        """The "messages" and "bytes" that this rank has sent, and the "reductions" it joined."""
        counts = self._get_all(c.ekl_lattice_get_traffic, c_int64, 3)
        return dict(zip(("messages", "bytes", "reductions"), counts, strict=True))

    @property
    def fluid_volume(self) -> float:
        """The volume outside all particles and walls (m³)."""
        return float(self._get(c.ekl_lattice_get_fluid_volume))

    @property
    def net_charge(self) -> float:
        """The charge of all ions, particles and charged surfaces together (C)."""
        return float(self._get(c.ekl_lattice_get_net_charge))

    @property
    def species(self) -> Mapping[str, Species]:
        """The solutes by name, in the order they were added."""
        count = self._get(c.ekl_lattice_get_species_count, ctype=c_size_t)
        found = (self._part(Species, c.ekl_lattice_get_species, i, species_p) for i in range(count))
        return MappingProxyType(_SpeciesByName((species.name, species) for species in found))

    @property
    def particles(self) -> tuple[Particles, ...]:
        """The particle sets, in the order they were added."""
        count = self._get(c.ekl_lattice_get_particle_set_count, ctype=c_size_t)
        getter = c.ekl_lattice_get_particle_set
        return tuple(self._part(Particles, getter, i, particles_p) for i in range(count))

    @property
    def faces(self) -> Mapping[str, Face]:
        """The six sides of the box, from "x-" to "z+"."""
        faces = ((name, Face._of(self, number)) for number, name in enumerate(FACE_NAMES))
        return MappingProxyType(FacesByName(faces))

    @property
    def walls(self) -> tuple[Wall, ...]:
        """In the order they were added."""
        count = self._get(c.ekl_lattice_get_wall_count, ctype=c_size_t)
        return tuple(Wall._of(self, FIRST_WALL + i) for i in range(count))

    @collective
    def set_face(
        self,
        face: str,
        flow: str | None = None,
        *,
        surface_charge: ArrayLike | None = None,
        potential: float | None = None,
        alternating_potential: tuple[float, ...] | None = None,
        velocity: ArrayLike | None = None,
        pressure: float | None = None,
        ions: str | None = None,
        concentration: Mapping[Any, float] | None = None,
        flux: Mapping[Any, float] | None = None,
        regulation: tuple[Any, ...] | None = None,
    ) -> Face:
        """Changes what is named of one face, "x-" to "z+", and leaves the rest as it is.

        Each keyword is also an attribute of `Face`, which tells more. A periodic face that is
        given anything but a `flow` becomes "no-slip", or "open" if that is a pressure.
        """
        if not isinstance(face, str) or face not in FACE_NAMES:
            raise ArgumentError(f"face is {face!r}; give one of {', '.join(FACE_NAMES)}")
        settings = named_settings(
            self,
            flow=flow,
            surface_charge=surface_charge,
            potential=potential,
            alternating_potential=alternating_potential,
            velocity=velocity,
            pressure=pressure,
            ions=ions,
            concentration=concentration,
            flux=flux,
            regulation=regulation,
        )
        with self._hold().guard.lock:
            surface = Face._of(self, FACE_NAMES.index(face))
            surface._set(settings)
            return surface

    @collective
    def add_wall(
        self,
        shape: Shape | ArrayLike,
        surface_charge: ArrayLike | None = None,
        *,
        potential: float | None = None,
        alternating_potential: tuple[float, ...] | None = None,
        relative_permittivity: float | None = None,
        flux: Mapping[Any, float] | None = None,
        regulation: tuple[Any, ...] | None = None,
        solid: ArrayLike | None = None,
        axes: str = "xyz",
        local: bool = False,
    ) -> Wall:
        """Adds a wall, which takes the cells of `shape` that no earlier wall holds.

        Set the faces first. Keywords not listed here are attributes of `Wall`.

        Args:
            shape: A `Shape`, or an array with a voxel for each cell, true where it is solid.
            solid: The label or labels that are solid, in an array that is not boolean.
            axes: The order in which the voxels, and a `surface_charge` array, are stored: "zyx"
                for a stack of images.
            local: Each rank brings those arrays for its own `block` only.
        """
        is_local = as_flag("local", local)
        settings = named_settings(
            self,
            surface_charge=surface_charge,
            potential=potential,
            alternating_potential=alternating_potential,
            relative_permittivity=relative_permittivity,
            flux=flux,
            regulation=regulation,
        )
        trial = dict(settings)
        pattern = as_array("surface_charge", settings.get("surface_charge", 0))
        if pattern.ndim:
            del settings["surface_charge"]
            name = "local_surface_charge" if is_local else "surface_charge"
            cells = self.local_shape if is_local else self.shape
            settings[name] = in_xyz_order("surface_charge", pattern, axes, cells)
            suspect = np.isfinite(pattern).argmin()  # a bad value, if there is any
            trial["surface_charge"] = pattern.flat[suspect]
        elif isinstance(shape, Shape) and (is_local or axes != "xyz"):
            name = "local" if is_local else "axes"
            raise ArgumentError(f"{name} is given, but no array; leave it out")
        with self._rehearsal((2, 1, 1)) as rehearsal:
            rehearsal._place_wall([[[True]], [[False]]])._apply(trial)
        with self._hold().guard.lock:
            wall = self._place_wall(shape, solid, axes, is_local)
            wall._apply(settings)
            return wall

    def _place_wall(
        self, shape: Any, solid: Any = None, axes: str = "xyz", local: bool = False
    ) -> Wall:
        number = c_int()
        if not isinstance(shape, Shape):
            mask = as_mask(shape, solid, axes, self.local_shape if local else self.shape)
            add = c.ekl_lattice_add_local_voxel_wall if local else c.ekl_lattice_add_voxel_wall
            self._call(add, mask.ctypes.data_as(uint8_p), mask.size, number)
        elif solid is None:
            self._call(c.ekl_lattice_add_wall, shape._resource.pointer, number)
        else:
            raise ArgumentError("solid names the labels of an array; for a shape, leave it out")
        return Wall._of(self, number.value)

    @collective
    def add_species(
        self,
        name: str,
        valence: int,
        diffusivity: float,
        concentration: ArrayLike = 0.0,
        *,
        bulk_concentration: float | None = None,
    ) -> Species:
        """Adds a solute.

        Args:
            name: Any text, unique on this lattice.
            valence: The charge of one ion, in elementary charges; zero for a neutral solute.
            diffusivity: In m²/s.
            concentration: In mol/m³ (= mmol/l): a number, or an array of the lattice's shape.
            bulk_concentration: What a reservoir holds (mol/m³); by default the mean concentration.
        """
        constants = (
            as_text("name", name),
            as_integer("valence", valence),
            as_number("diffusivity", diffusivity),
        )
        values = as_array("concentration", concentration, (), self.shape)

        def add(lattice: Lattice) -> Species:
            lattice._call(c.ekl_species_create, *constants, 0.0, None)
            species = lattice.species[name]
            species.concentration = values
            bulk = values.mean() if bulk_concentration is None else bulk_concentration
            species.bulk_concentration = bulk
            return species

        return self._add_whole(add)

    @collective
    def add_particles(
        self,
        position: ArrayLike,
        radius: ArrayLike,
        *,
        density: ArrayLike | None = None,
        fixed: ArrayLike = False,
        charge: ArrayLike | None = None,
        zeta: ArrayLike | None = None,
        relative_permittivity: ArrayLike | None = None,
        velocity: ArrayLike | None = None,
        angular_velocity: ArrayLike | None = None,
        orientation: ArrayLike | None = None,
        external_force: ArrayLike | None = None,
        external_torque: ArrayLike | None = None,
        flux: Mapping[Any, Any] | None = None,
        regulation: tuple[Any, ...] | None = None,
        local: bool = False,
    ) -> Particles:
        """Adds a set of spheres, by default free, neutral, at rest and as dense as the solvent.

        `position` (m) has shape (n, 3), or (3,) for one sphere. Every other argument is one value
        for all spheres or one for each, in the unit of that attribute of `Particles`. Give
        `charge` (C) or `zeta` (V), not both. A `fixed` sphere keeps up the velocities given here.
        `flux` and `regulation` hold for the whole set.

        With `local`, each rank brings its own positions, which may be none, and the set has those
        of rank 0 first. The spheres move to the ranks that own them, so the other arguments are
        one value for all; set what differs through `Particles.local`.
        """
        if charge is not None and zeta is not None:
            raise ArgumentError("both charge and zeta are given; each follows from the other")
        centres = as_array("position", position)
        if centres.ndim not in (1, 2) or centres.shape[-1] != 3:
            raise ArgumentError(f"position has shape {centres.shape}; give shape (n, 3) or (3,)")
        count = centres.size // 3
        radii = as_array("radius", radius, (), (count,))
        is_local = as_flag("local", local)
        create = c.ekl_particles_create_local if is_local else c.ekl_particles_create
        properties = {
            "radius": radii if radii.ndim else None,
            **named_settings(self, flux=flux, regulation=regulation),  # refuses a charge after it
            "density": density,
            "fixed": fixed,  # before the velocities, because fixing a sphere stops it
            "charge": charge,
            "zeta": zeta,
            "relative_permittivity": relative_permittivity,
            "velocity": velocity,
            "angular_velocity": angular_velocity,
            "orientation": orientation,
            "external_force": external_force,
            "external_torque": external_torque,
        }

        if is_local:
            check_uniform(properties)

        def add(lattice: Lattice) -> Particles:
            smallest = radii.min(initial=np.inf)  # growing a sphere keeps the concentrations
            lattice._call(create, count, pointer(centres), smallest, None)
            particles = lattice.particles[-1]
            for name, value in properties.items():
                if value is not None:
                    setattr(particles, name, value)
            return particles

        if is_local and count == 0:  # the ranks that bring any try them out
            return add(self)
        return self._add_whole(add, among_walls=radii.ndim > 0)

    @collective
    def add_random_particles(
        self, count: int, radius: ArrayLike, *, gap: float = 0.0, seed: int = 0, **properties: Any
    ) -> Particles:
        """Adds `count` spheres at random, at least `gap` (m) from all others and from walls.

        `radius` (m) is one value or one for each, and the `properties` are those of
        `add_particles`. The places depend on `seed`, and not on threads or ranks. Raises
        `SetupError` if there is no room: for equal spheres, from a volume fraction of about 0.32.
        """
        count = as_integer("count", count, c_size_t)
        radii = as_array("radius", radius, (), (count,))
        arguments = as_number("gap", gap), as_integer("seed", seed, c_uint64)
        settings = self._rehearsed(count, properties)
        create = c.ekl_particles_create_random
        self._call(create, count, pointer(radii), radii.size, *arguments, None)
        particles = self.particles[-1]
        for name, value in settings.items():
            setattr(particles, name, value)
        return particles

    @property
    def springs(self) -> Springs:
        """All springs between the particles."""
        springs = Springs.__new__(Springs)
        springs._lattice, springs._pointer = self, self._pointer
        return springs

    @collective
    def add_springs(self, pairs: ArrayLike, spring: Spring) -> None:
        """Joins pairs of particles, shape (n, 2) or (2,), by their numbers through all sets.

        `spring` is a `Harmonic`, a `Fene` or a `WormLike`. It joins the nearest periodic images.
        """
        self._call(c.ekl_lattice_add_springs, *as_pairs(pairs), *as_spring(spring))

    @collective
    def add_chains(
        self, position: ArrayLike, radius: ArrayLike, spring: Spring, **properties: Any
    ) -> Particles:
        """Adds a set of beads, each joined to the next of its chain by a `spring`.

        `position` (m) has shape (beads, 3) for one chain, or (chains, beads, 3). The set has the
        beads chain after chain, and the other arguments are those of `add_particles`.
        """
        centres = as_array("position", position)
        if centres.ndim not in (2, 3) or centres.shape[-1] != 3 or centres.shape[-2] < 2:
            raise ArgumentError(
                f"position has shape {centres.shape}; give shape (beads, 3) or (chains, beads, 3), "
                "with at least 2 beads"
            )
        with self._rehearsal() as rehearsal:
            rehearsal.add_springs(np.empty((0, 2)), spring)
        beads: Particles = self.add_particles(centres.reshape(-1, 3), radius, **properties)
        beads.join(spring, centres.shape[-2])
        return beads

    @collective
    def neutralize(self, species: Species | str) -> None:
        """Adds this species, or the one of this name, evenly until the net charge is zero."""
        self._call(c.ekl_lattice_neutralize, self._find_species(species)._pointer)

    def _find_species(self, species: Species | str) -> Species:
        known = self.species
        if isinstance(species, str):
            if species not in known:
                raise ArgumentError(f"species is {species!r}; {suggest(species, known)}")
            return known[species]
        if not isinstance(species, Species):
            raise wrong_type("species", species, "a Species or its name")
        if species._hold().guard is not self._hold().guard:
            raise ArgumentError(f"the species {species.name!r} belongs to another lattice")
        return species

    def _rehearsal(self, shape: ArrayLike | None = None, among_walls: bool = False) -> "Lattice":
        """A lattice on which to try a change, with species of the same names."""
        if among_walls:  # on the same ranks, since none may hold the walls of the whole box
            rehearsal = Lattice.__new__(Lattice)
            resource = Resource(Guard(), lattice_p(), c.ekl_lattice_destroy)
            self._call(c.ekl_lattice_create_alike, resource.pointer, changes=False)
            rehearsal._attach(resource, resource.pointer)
        else:
            rehearsal = Lattice(self.shape if shape is None else shape, self.spacing)
        for name in self.species:
            rehearsal._call(c.ekl_species_create, name.encode(), 0, 1.0, 0.0, None)
        if among_walls:
            for name, face in self.faces.items():
                rehearsal.faces[name].flow = face.flow
            for wall in self.walls:
                rehearsal._place_wall(wall.local_mask, local=True)
        return rehearsal

    def _rehearsed(self, count: int, properties: Mapping[str, Any]) -> dict[str, Any]:
        """The keywords of `add_particles`, tried out, in the order in which to assign them."""
        order = [*inspect.signature(Lattice.add_particles).parameters][3:]
        order.remove("local")
        for name in properties.keys() - order:
            raise ArgumentTypeError(f"particles have no keyword {name!r}; {suggest(name, order)}")
        given = named_settings(self, **{name: properties.get(name) for name in order})
        try:
            check_uniform(given)
            count = 1
        except ArgumentError:
            pass
        with self._rehearsal() as rehearsal:
            rehearsal.add_particles(np.zeros((count, 3)), self.spacing / 4, **given)
        first = {name: given[name] for name in ("flux", "regulation") if name in given}
        return first | given

    def _add_whole(self, add: Callable[["Lattice"], PartT], among_walls: bool = False) -> PartT:
        """C cannot take anything out again, so `add` is tried on an empty lattice first."""
        with self._rehearsal(among_walls=among_walls) as rehearsal:
            add(rehearsal)
        with self._hold().guard.lock:
            return add(self)

    def _part(self, kind: type[PartT], getter: CFunction, index: int, ctype: Any) -> PartT:
        """The one Python object of a species or a particle set."""
        part = kind.__new__(kind)
        part._lattice, part._pointer = self, self._get(getter, index, ctype=ctype)
        return cast(PartT, self._parts.setdefault((kind, index), part))

    def _describe(self) -> str:
        count = sum(map(len, self.particles))
        return (
            f"{' × '.join(map(str, self.shape))} cells of {self.spacing:g} m, "
            f"species {list(self.species)}, {count} particle{'s' * (count != 1)}"
            f"{f', on {self.ranks} ranks' * self._is_split()}"
        )
