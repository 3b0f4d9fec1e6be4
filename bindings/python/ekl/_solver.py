"""One method on one lattice."""

from ctypes import c_double, c_int, c_int64, c_uint64
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ._convert import (
    Array,
    Axis,
    FilePath,
    Shape,
    as_array,
    as_choice,
    as_flag,
    as_integer,
    as_number,
    as_path,
    as_vector,
    pointer,
    read_only,
    word,
    wrong_type,
)
from ._declarations import (
    AppliedField,
    CollisionRule,
    Diagnostic,
    Field,
    Flux,
    InstructionSet,
    Method,
    Precision,
    Timer,
    lattice_p,
    solver_p,
)
from ._errors import ArgumentError, ArgumentTypeError, EklError
from ._ggem import GgemSolver
from ._guard import Guard, Resource
from ._handle import collective
from ._lattice import Lattice
from ._library import CFunction, c
from ._particles import Particles
from ._progress import Progress, reporter, run_watched
from ._ranks import as_blocks, as_communicator, together_on
from ._series import Series
from ._species import Species
from ._spelling import checks_keywords, suggest
from ._steady import Convergence, Transport
from ._summary import summarise
from ._surfaces import FACE_NAMES, Surface

_VECTOR_FIELDS = (Field.VELOCITY, Field.ELECTRIC_FIELD)


class AlternatingField(NamedTuple):
    """The applied field amplitude * sin(2π frequency t + phase), in V/m, Hz and rad."""

    amplitude: ArrayLike
    frequency: float
    phase: float = 0.0


def _or_default(name: str, value: float | None) -> float:
    """The C setters take zero for the default, which here is None."""
    if value is not None and as_number(name, value) == 0:
        raise ArgumentError(f"{name} is 0; give a number above zero, or None for the default")
    return 0.0 if value is None else as_number(name, value)


def _as_limit(name: str, value: int | None) -> int:
    """Likewise for a count."""
    limit = 0 if value is None else as_integer(name, value, c_int64)
    if value is not None and limit < 1:
        raise ArgumentError(f"{name} is {limit}; give at least 1, or None")
    return limit


def _as_plane(axis: str, at: float) -> tuple[int, float]:
    return as_choice("axis", axis, Axis), as_number("at", at)


class Solver(GgemSolver):
    """One method on one lattice, with the fluid at rest at time zero.

    It carries on from the lattice's particles and ions. Between two runs you may change anything
    in either. Each keyword is also an attribute, which tells more; None leaves the default.

    Args:
        lattice: The system.
        method: "link-flux", "debye-huckel", "poisson-boltzmann", "langevin", "point-lb" or "ggem".
        electric_field: A steady applied field (V/m).
        alternating_field: (amplitude, frequency) or (amplitude, frequency, phase): V/m, Hz, rad.
        body_force: On the fluid (N/m³).
        gravity: On point particles, with buoyancy (m/s²).
        time_step: In s; by default the solver chooses.
        threads: By default OpenMP's number.
        seed: Keys the random numbers of a method that draws any.
        instruction_set: "baseline", "avx2" or "avx512"; by default the processor's widest.
        precision: Of a lattice Boltzmann fluid's storage: "double" (the default) or "single".
        partial_volumes: For link-flux; True by default.
        flux: For link-flux: "scharfetter-gummel" (the default) or "central".
        transport_lag: For link-flux: how far solutes and positions may lag, 0 (the default) to 1.
        applied_field: For the two equilibrium methods: "insulating" (the default) or "uniform".
        layer_lag: For those two; 0.02 of a cell by default.
        force_multigrid: Whether to do without transforms, as many ranks may; False by default.
        lubrication: Whether gaps too narrow for the grid get their resistance; True by default.
        hamaker: For van der Waals attraction (J); none by default.
        debye_length: Between point particles (m); by default that of the species.
        energy_tolerance: At which their forces are cut off (kT); 1e-3 by default.
        contact_gap: Below which their attraction grows no further (m).
        contact_stiffness: Of their overlaps (J/m^2.5).
        frozen: For point-lb: whether the particles stay in place; False by default.
        backflow: For point-lb: whether the fluid bears their weight evenly; True by default.
        collision: For point-lb: "trt" (the default) or "bgk".
        kernel: For ggem: "soft" (the default) or "rpy".
        tolerance: For ggem; 1e-4 by default.
        brownian: For ggem; True by default.
        pair_corrections: For ggem; False by default. They make "rpy" the default kernel.
        imposed_velocity: For ggem: a uniform flow (m/s).
        velocity_gradient: For ggem: a linear flow, as the matrix du_i/dx_j (1/s).
        shear_waves: For ggem: a periodic flow, as a matrix of amplitudes (m/s).
    """

    __slots__ = ("_lattice",)
    _lattice: Lattice | None

    @collective
    def __init__(
        self,
        lattice: Lattice,
        method: str = "link-flux",
        *,
        electric_field: ArrayLike = (0, 0, 0),
        alternating_field: tuple[Any, ...] | None = None,
        body_force: ArrayLike = (0, 0, 0),
        gravity: ArrayLike = (0, 0, 0),
        time_step: float | None = None,
        threads: int | None = None,
        seed: int = 0,
        instruction_set: str | None = None,
        precision: str | None = None,
        partial_volumes: bool | None = None,
        flux: str | None = None,
        transport_lag: float | None = None,
        applied_field: str | None = None,
        layer_lag: float | None = None,
        force_multigrid: bool | None = None,
        lubrication: bool | None = None,
        hamaker: float | None = None,
        debye_length: float | None = None,
        energy_tolerance: float | None = None,
        contact_gap: float | None = None,
        contact_stiffness: float | None = None,
        frozen: bool | None = None,
        backflow: bool | None = None,
        collision: str | None = None,
        kernel: str | None = None,
        tolerance: float | None = None,
        brownian: bool | None = None,
        pair_corrections: bool | None = None,
        imposed_velocity: ArrayLike | None = None,
        velocity_gradient: ArrayLike | None = None,
        shear_waves: ArrayLike | None = None,
    ) -> None:
        if not isinstance(lattice, Lattice):
            raise wrong_type("lattice", lattice, "an ekl.Lattice")
        resource = Resource(lattice._hold().guard, solver_p(), c.ekl_solver_destroy)
        lattice._call(c.ekl_solver_create, as_choice("method", method, Method), resource.pointer)
        self._own(resource, resource.pointer)
        self._lattice = lattice
        options = {
            "threads": threads,
            "seed": seed,
            "instruction_set": instruction_set,
            "precision": precision,
            "flux": flux,
            "transport_lag": transport_lag,
            "applied_field": applied_field,
            "layer_lag": layer_lag,
            "force_multigrid": force_multigrid,
            "lubrication": lubrication,
            "hamaker": hamaker,
            "debye_length": debye_length,
            "energy_tolerance": energy_tolerance,
            "contact_gap": contact_gap,
            "contact_stiffness": contact_stiffness,
            "gravity": gravity,
            "frozen": frozen,
            "backflow": backflow,
            "collision": collision,
            "pair_corrections": pair_corrections,
            "kernel": "rpy" if kernel is None and pair_corrections else kernel,
            "tolerance": tolerance,
            "brownian": brownian,
            "imposed_velocity": imposed_velocity,
            "velocity_gradient": velocity_gradient,
            "shear_waves": shear_waves,
            "electric_field": electric_field,
            "alternating_field": alternating_field,
            "body_force": body_force,
            "partial_volumes": partial_volumes,
            "time_step": time_step,  # last, because its limit depends on the others
        }
        for name, value in options.items():
            if value is not None:
                setattr(self, name, value)

    @classmethod
    def _adopt(cls, create: CFunction, *arguments: Any) -> "Solver":
        """The solver, with a lattice of its own, of `create(*arguments, ekl_solver **)`."""
        resource = Resource(Guard(), solver_p(), c.ekl_solver_destroy)
        create(*arguments, resource.pointer)
        solver = cls.__new__(cls)
        solver._own(resource, resource.pointer)
        solver._lattice = solver._borrow_lattice()
        return solver

    def _borrow_lattice(self) -> Lattice:
        lattice = Lattice.__new__(Lattice)
        lattice._attach(self._hold(), self._get(c.ekl_solver_get_lattice, ctype=lattice_p))
        return lattice

    def close(self) -> None:
        """Frees the solver's memory. The lattice keeps its particles and ions."""
        super().close()
        self._lattice = None

    @property
    def lattice(self) -> Lattice:
        """The system that this solver runs."""
        if self._lattice is None or self._lattice.closed:
            self._lattice = self._borrow_lattice()
        return self._lattice

    @property
    def method(self) -> str:
        """The name of the method."""
        return word(Method(self._get(c.ekl_solver_get_method, ctype=c_int)))

    # ---- Driving ----

    @property
    def electric_field(self) -> Array:
        """The uniform, steady applied field (V/m)."""
        return self._get_vector(c.ekl_solver_get_electric_field)

    @electric_field.setter
    def electric_field(self, value: ArrayLike) -> None:
        self._call(c.ekl_solver_set_electric_field, pointer(as_vector("electric_field", value)))

    @property
    def alternating_field(self) -> AlternatingField:
        """Adds amplitude * sin(2π frequency t + phase) to `electric_field`; None removes it."""
        amplitude, frequency, phase = np.empty(3), c_double(), c_double()
        getter = c.ekl_solver_get_alternating_field
        self._call(getter, pointer(amplitude), frequency, phase, changes=False)
        return AlternatingField(read_only(amplitude), frequency.value, phase.value)

    @alternating_field.setter
    def alternating_field(self, value: tuple[Any, ...] | None) -> None:
        try:
            field = AlternatingField((0, 0, 0), 0) if value is None else AlternatingField(*value)
        except TypeError:
            raise ArgumentTypeError(
                f"alternating_field is {value!r}; give (amplitude, frequency[, phase])"
            ) from None
        self._call(
            c.ekl_solver_set_alternating_field,
            pointer(as_vector("the amplitude of alternating_field", field.amplitude)),
            as_number("frequency", field.frequency),
            as_number("phase", field.phase),
        )

    @property
    def body_force(self) -> Array:
        """A uniform force density (N/m³) on the fluid, and not on the particles."""
        return self._get_vector(c.ekl_solver_get_body_force)

    @body_force.setter
    def body_force(self, value: ArrayLike) -> None:
        self._call(c.ekl_solver_set_body_force, pointer(as_vector("body_force", value)))

    @property
    def gravity(self) -> Array:
        """The acceleration (m/s²) of point particles, with buoyancy; ω²r in a centrifuge."""
        return self._get_vector(c.ekl_solver_get_gravity)

    @gravity.setter
    def gravity(self, value: ArrayLike) -> None:
        self._call(c.ekl_solver_set_gravity, pointer(as_vector("gravity", value)))

    # ---- Options ----

    @property
    def time_step(self) -> float:
        """The step in use (s). Assign None to let the solver choose."""
        return float(self._get(c.ekl_solver_get_time_step))

    @time_step.setter
    def time_step(self, value: float | None) -> None:
        step = 0.0 if value is None else as_number("time_step", value)
        self._call(c.ekl_solver_set_time_step, step)

    @property
    def threads(self) -> int:
        """The number of threads in use. Assign None for OpenMP's number."""
        return int(self._get(c.ekl_solver_get_threads, ctype=c_int))

    @threads.setter
    def threads(self, value: int | None) -> None:
        self._call(c.ekl_solver_set_threads, 0 if value is None else as_integer("threads", value))

    @property
    def instruction_set(self) -> str:
        """One of "baseline", "avx2" and "avx512", whose results differ by round-off."""
        return word(InstructionSet(self._get(c.ekl_solver_get_instruction_set, ctype=c_int)))

    @instruction_set.setter
    def instruction_set(self, value: str) -> None:
        choice = as_choice("instruction_set", value, InstructionSet)
        self._call(c.ekl_solver_set_instruction_set, choice)

    @property
    def precision(self) -> str:
        """How a lattice Boltzmann fluid is stored: "double", or the faster "single"."""
        return word(Precision(self._get(c.ekl_solver_get_precision, ctype=c_int)))

    @precision.setter
    def precision(self, value: str) -> None:
        self._call(c.ekl_solver_set_precision, as_choice("precision", value, Precision))

    @property
    def seed(self) -> int:
        """Keys the random numbers of a method that draws any; link-flux draws none."""
        return int(self._get(c.ekl_solver_get_seed, ctype=c_uint64))

    @seed.setter
    def seed(self, value: int) -> None:
        self._call(c.ekl_solver_set_seed, as_integer("seed", value, c_uint64))

    @property
    def partial_volumes(self) -> bool:
        """Whether solutes fill the true fluid part of a cell, and not all of it or nothing."""
        return bool(self._get(c.ekl_solver_get_partial_volumes, ctype=c_int))

    @partial_volumes.setter
    def partial_volumes(self, value: bool) -> None:
        self._call(c.ekl_solver_set_partial_volumes, as_flag("partial_volumes", value))

    @property
    def flux(self) -> str:
        """Either "scharfetter-gummel", which keeps Boltzmann equilibrium exactly, or "central"."""
        return word(Flux(self._get(c.ekl_solver_get_flux, ctype=c_int)))

    @flux.setter
    def flux(self, value: str) -> None:
        self._call(c.ekl_solver_set_flux, as_choice("flux", value, Flux))

    @property
    def applied_field(self) -> str:
        """Either "insulating", which bends round particles and walls, or "uniform"."""
        return word(AppliedField(self._get(c.ekl_solver_get_applied_field, ctype=c_int)))

    @applied_field.setter
    def applied_field(self, value: str) -> None:
        self._call(c.ekl_solver_set_applied_field, as_choice("applied_field", value, AppliedField))

    @property
    def transport_lag(self) -> float:
        """The share of their own accurate step by which solutes and positions may lag the fluid."""
        return float(self._get(c.ekl_solver_get_transport_lag))

    @transport_lag.setter
    def transport_lag(self, value: float) -> None:
        self._call(c.ekl_solver_set_transport_lag, as_number("transport_lag", value))

    @property
    def transport_time(self) -> float:
        """The time (s) that concentrations, potential and positions have reached."""
        return float(self._get(c.ekl_solver_get_transport_time))

    @property
    def layer_lag(self) -> float:
        """The share of a cell that a particle may move before the double layers follow."""
        return float(self._get(c.ekl_solver_get_layer_lag))

    @layer_lag.setter
    def layer_lag(self, value: float) -> None:
        self._call(c.ekl_solver_set_layer_lag, as_number("layer_lag", value))

    @property
    def force_multigrid(self) -> bool:
        """Whether the potential is found by multigrid even where transforms would serve."""
        return bool(self._get(c.ekl_solver_get_force_multigrid, ctype=c_int))

    @force_multigrid.setter
    def force_multigrid(self, value: bool) -> None:
        self._call(c.ekl_solver_set_force_multigrid, as_flag("force_multigrid", value))

    @property
    def lubrication(self) -> bool:
        """Whether gaps too narrow for the grid get their resistance. Contact holds either way."""
        return bool(self._get(c.ekl_solver_get_lubrication, ctype=c_int))

    @lubrication.setter
    def lubrication(self, value: bool) -> None:
        self._call(c.ekl_solver_set_lubrication, as_flag("lubrication", value))

    @property
    def hamaker(self) -> float:
        """The Hamaker constant (J) of the attraction between particles, and to walls."""
        return float(self._get(c.ekl_solver_get_hamaker))

    @hamaker.setter
    def hamaker(self, value: float) -> None:
        self._call(c.ekl_solver_set_hamaker, as_number("hamaker", value))

    @property
    def debye_length(self) -> float:
        """The screening length between point particles (m)."""
        return float(self._get(c.ekl_solver_get_debye_length))

    @debye_length.setter
    def debye_length(self, value: float | None) -> None:
        self._call(c.ekl_solver_set_debye_length, _or_default("debye_length", value))

    @property
    def energy_tolerance(self) -> float:
        """The energy (kT) at which each force between point particles is cut off."""
        return float(self._get(c.ekl_solver_get_energy_tolerance))

    @energy_tolerance.setter
    def energy_tolerance(self, value: float | None) -> None:
        self._call(c.ekl_solver_set_energy_tolerance, _or_default("energy_tolerance", value))

    @property
    def frozen(self) -> bool:
        """Whether point particles stay in place, with no forces between them or from walls."""
        return bool(self._get(c.ekl_solver_get_frozen, ctype=c_int))

    @frozen.setter
    def frozen(self, value: bool) -> None:
        self._call(c.ekl_solver_set_frozen, as_flag("frozen", value))

    @property
    def backflow(self) -> bool:
        """Whether the fluid gets, evenly, the opposite of the load on all free particles."""
        return bool(self._get(c.ekl_solver_get_backflow, ctype=c_int))

    @backflow.setter
    def backflow(self, value: bool) -> None:
        self._call(c.ekl_solver_set_backflow, as_flag("backflow", value))

    @property
    def collision(self) -> str:
        """Either "trt", with Guo's forcing, or "bgk", with Kupershtokh's."""
        return word(CollisionRule(self._get(c.ekl_solver_get_collision, ctype=c_int)))

    @collision.setter
    def collision(self, value: str) -> None:
        self._call(c.ekl_solver_set_collision, as_choice("collision", value, CollisionRule))

    @property
    def contact_gap(self) -> float:
        """The gap (m) below which the van der Waals attraction grows no further."""
        return float(self._get(c.ekl_solver_get_contact_gap))

    @contact_gap.setter
    def contact_gap(self, value: float | None) -> None:
        self._call(c.ekl_solver_set_contact_gap, _or_default("contact_gap", value))

    @property
    def contact_stiffness(self) -> float:
        """The k of Hertz's energy k · overlap^(5/2), in J/m^2.5."""
        return float(self._get(c.ekl_solver_get_contact_stiffness))

    @contact_stiffness.setter
    def contact_stiffness(self, value: float | None) -> None:
        self._call(c.ekl_solver_set_contact_stiffness, _or_default("contact_stiffness", value))

    # ---- Running ----

    @collective
    def step(self, steps: int = 1, *, progress: Progress = None) -> None:
        """Makes `steps` time steps. Ctrl-C stops any run after a whole step, so it can go on.

        `progress=True` shows a tqdm bar. A function is called about ten times a second with the
        share that is done. It may read the system, and return True for `CancelledError`.
        Under MPI rank 0 shows the bar, and a function may be given on some ranks only. Whatever
        stops one rank raises `CancelledError` on the others.
        """
        steps = as_integer("steps", steps, c_int64)
        if steps == 1 and progress is None:  # a host's loop: there is nothing to interrupt
            self._call(c.ekl_solver_step, 1)
        else:
            self._run(progress, c.ekl_solver_step, steps)

    @collective
    def run(self, duration: float, *, progress: Progress = None) -> None:
        """Makes the number of steps that comes nearest to `duration` (s); see `step`."""
        self._run(progress, c.ekl_solver_run, as_number("duration", duration))

    @collective
    def run_to_steady_state(
        self,
        tolerance: float = 1e-4,
        *,
        max_iterations: int | None = None,
        progress: Progress = None,
    ) -> Convergence:
        """Solves for the steady flow and solutes, to within `tolerance` of their size.

        Free particles stay in place and take their force-free velocities, and time stands still.
        Raises `SetupError` if there can be no steady state, and `ConvergenceError` after
        `max_iterations` or, by default, once the residual stops falling.
        """
        limit = _as_limit("max_iterations", max_iterations)
        run = c.ekl_solver_run_to_steady_state
        self._run(progress, run, as_number("tolerance", tolerance), limit)
        return self.convergence

    @collective
    def find_mobility(
        self, particles: Particles, tolerance: float = 1e-4, *, progress: Progress = None
    ) -> Array:
        """Each particle's steady velocity against the mean flow, over the field (m²/(V s)).

        It is taken along `electric_field`, or, if that is zero, in the limit of a weak one along x.
        `body_force` is set aside, and any other driving raises `SetupError`.
        """
        if not isinstance(particles, Particles):
            raise ArgumentTypeError(
                f"particles is a {type(particles).__name__}; give what add_particles returned"
            )
        if particles._hold().guard is not self._hold().guard:
            raise ArgumentError("the particles belong to another lattice")
        mobility = np.empty(len(particles))
        arguments = (as_number("tolerance", tolerance), pointer(mobility), mobility.size)
        self._run(progress, c.ekl_solver_find_mobility, particles._pointer, *arguments)
        return read_only(mobility)

    @collective
    def find_transport_matrix(
        self, axis: str, tolerance: float = 1e-4, *, progress: Progress = None
    ) -> Transport:
        """The permeability, conductivity and electro-osmotic coupling of a pore or a sample.

        The axis is periodic, or has an open reservoir at both ends. `electric_field` and
        `body_force` are set aside, and any other driving raises `SetupError`.
        """
        matrix = np.empty((2, 2))
        arguments = (as_choice("axis", axis, Axis), as_number("tolerance", tolerance))
        self._run(progress, c.ekl_solver_find_transport_matrix, *arguments, pointer(matrix))
        return Transport(matrix=read_only(matrix), viscosity=self.lattice.viscosity)

    @property
    def convergence(self) -> Convergence:
        """How far the last search for a steady state got, or the one under way."""
        iterations, steps, residual = c_int64(), c_int64(), c_double()
        self._call(c.ekl_solver_get_convergence, iterations, steps, residual, changes=False)
        return Convergence(iterations.value, steps.value, residual.value)

    @collective
    def equilibrate(
        self, window: int = 5000, *, max_steps: int | None = None, progress: Progress = None
    ) -> None:
        """Steps until `potential_energy` drifts less, over `window` steps, than it fluctuates.

        For langevin. Raises `ConvergenceError` after `max_steps`, by default 200 windows.
        """
        window = as_integer("window", window, c_int64)
        if window == 0:  # which C takes for the default
            raise ArgumentError("window is 0; give at least 100")
        self._run(progress, c.ekl_solver_equilibrate, window, _as_limit("max_steps", max_steps))

    def _run(self, progress: Progress, run: CFunction, *arguments: Any) -> None:
        shows_bar = progress is not None and self.lattice.rank == 0
        with reporter(progress, shows_bar) as report:
            self._call(run_watched, self._hold().guard, report, run, *arguments)

    # ---- Results ----

    @property
    def time(self) -> float:
        """The simulated time (s)."""
        return float(self._get(c.ekl_solver_get_time))

    @property
    def step_count(self) -> int:
        """The number of steps made."""
        return int(self._get(c.ekl_solver_get_step_count, ctype=c_int64))

    @collective
    def field(self, name: str, *, local: bool = False) -> Array:
        """One value for each cell, indexed [x, y, z], and then by component for a vector.

        "velocity": m/s; inside a particle, the particle's own.
        "pressure": Pa; without the ions' osmotic pressure; zero in solids.
        "potential": V; without the −E·r of the applied field.
        "electric_field": V/m; with the applied field.
        "charge_density": C/m³; the ions' charge over the cell's volume.
        "solid_fraction": the share of the cell that is closed to solutes, from 0 to 1.
        "fluid_volume": m³; what the cell's concentrations fill, and so their weight in a sum. A
        cell beside a wall takes over the fluid of the wall's cut cells, and may exceed its size.

        With `local`, each rank gets only the cells of its `Lattice.block`.
        """
        field = self._as_field(name)
        shape = self._field_shape(field, local)
        getter = c.ekl_solver_get_local_field if local else c.ekl_solver_get_field
        return self._get_array(getter, field, shape=shape)

    @collective
    def set_field(self, name: str, values: ArrayLike, *, local: bool = False) -> None:
        """Sets the fluid's "velocity" (m/s) or "pressure" (Pa): one value, or one for each cell.

        With `local`, each rank gives only the cells of its `Lattice.block`.
        """
        field = self._as_field(name)
        shape = self._field_shape(field, local)
        array = as_array(name, values, shape[3:], shape)
        if array.shape != shape:  # no rank needs an array of the whole box for one value
            local, shape = True, self._field_shape(field, local=True)
        array = np.ascontiguousarray(np.broadcast_to(array, shape))
        setter = c.ekl_solver_set_local_field if local else c.ekl_solver_set_field
        self._call(setter, field, pointer(array), array.size)

    def _as_field(self, name: str) -> Field:
        try:
            return as_choice("field", name, Field, "_")
        except ArgumentError:
            if not isinstance(name, str) or name not in ("concentration", *self.lattice.species):
                raise
        raise ArgumentError(f"field is {name!r}; for a solute, use its Species.concentration")

    def _field_shape(self, field: Field, local: bool) -> Shape:
        cells = self.lattice.local_shape if as_flag("local", local) else self.lattice.shape
        return (*cells, 3) if field in _VECTOR_FIELDS else cells

    @property
    def mean_fluid_velocity(self) -> Array:
        """The average over the fluid alone (m/s)."""
        return self._get_vector(c.ekl_solver_get_mean_fluid_velocity)

    @property
    def total_momentum(self) -> Array:
        """Of the fluid and all particles (kg m/s)."""
        return self._get_vector(c.ekl_solver_get_total_momentum)

    @property
    def potential_energy(self) -> float:
        """Of the forces between point particles, and from walls (J)."""
        return float(self._get(c.ekl_solver_get_potential_energy))

    @property
    def diagnostics(self) -> dict[str, float]:
        """The numbers of the repr, by name.

        "debye_length" and "bjerrum_length" (m); "reynolds_number", "peclet_number",
        "schmidt_number" and "mach_number"; "memory" (bytes).
        """
        return {word(d, "_"): self._get(c.ekl_solver_get_diagnostic, d) for d in Diagnostic}

    @property
    def timings(self) -> dict[str, float]:
        """The wall-clock seconds spent on "fluid", "ions", "potential" and "particles"."""
        return {word(timer, "_"): self._get(c.ekl_solver_get_timing, timer) for timer in Timer}

    # ---- Measurements ----

    @collective
    def flow_rate(self, axis: str, at: float = 0.0) -> float:
        """The volume of fluid and particles that crosses a plane (m³/s).

        The plane is normal to `axis` ("x", "y" or "z") and lies `at` a whole number of spacings
        (m), from zero to the side of the box. What goes along the axis is positive.
        """
        return float(self._get(c.ekl_solver_get_flow_rate, *_as_plane(axis, at)))

    @collective
    def species_flux(self, species: Species | str, axis: str, at: float = 0.0) -> float:
        """The amount that crosses a plane (mol/s); see `flow_rate`."""
        handle = self.lattice._find_species(species)._pointer
        return float(self._get(c.ekl_solver_get_species_flux, handle, *_as_plane(axis, at)))

    @collective
    def current(self, axis: str, at: float = 0.0) -> float:
        """The current (A) of ions and charged particles through a plane; see `flow_rate`."""
        return float(self._get(c.ekl_solver_get_current, *_as_plane(axis, at)))

    @collective
    def surface_force(self, surface: Surface | str) -> Array:
        """The force (N) of fluid, solutes and field on a wall, a face or the face of this name.

        Bulk solution at rest and at zero pressure exerts none.
        """
        return self._get_vector(c.ekl_solver_get_surface_force, self._number_of(surface))

    @collective
    def electrode_charge(self, surface: Surface | str) -> float:
        """The charge (C) on a surface whose potential is fixed; see `surface_force`."""
        return float(self._get(c.ekl_solver_get_electrode_charge, self._number_of(surface)))

    def _number_of(self, surface: Surface | str) -> int:
        if isinstance(surface, str):
            if surface not in FACE_NAMES:
                raise ArgumentError(f"surface is {surface!r}; {suggest(surface, FACE_NAMES)}")
            return FACE_NAMES.index(surface)
        if not isinstance(surface, Surface):
            raise wrong_type("surface", surface, "a Wall, a Face or a face's name")
        if surface._hold().guard is not self._hold().guard:
            raise ArgumentError(f"{surface!r} belongs to another lattice")
        return surface._number

    # ---- Files. Missing folders are created, and no file is ever left half written. ----

    @collective
    def write_vtk(self, path: FilePath) -> None:
        """Writes every field, the map of walls and all concentrations as VTK ImageData (.vti).

        If `path` ends in .pvti, each rank writes a piece of its own, and that file lists them.
        """
        self._call(c.ekl_solver_write_vtk, as_path("path", path), changes=False)

    @collective
    def write_xyz(self, path: FilePath) -> None:
        """Writes the particles of all sets as extended XYZ, in SI units."""
        self._call(c.ekl_solver_write_xyz, as_path("path", path), changes=False)

    @collective
    def write_springs(self, path: FilePath) -> None:
        """Writes a line for each spring as VTK PolyData (.vtp), in SI units."""
        self._call(c.ekl_solver_write_springs, as_path("path", path), changes=False)

    @collective
    def open_series(self, path: FilePath) -> Series:
        """Frames over time: of the fields if `path` ends in .pvd, of the particles if in .xyz.

        If the series exists, its frames up to the present time are kept and later ones deleted.
        So a loaded solver carries it on, and a new one starts it afresh.
        """
        return Series._open(self, as_path("path", path))

    @collective
    def save(self, path: FilePath) -> None:
        """Writes a checkpoint of the solver and its whole lattice, for `ekl.load`."""
        self._call(c.ekl_solver_save, as_path("path", path), changes=False)

    @collective
    def summary(self) -> str:
        """What to check before trusting a run. The repr has it too, but not under MPI."""
        return f"{self.method}{summarise(self)}"

    def _describe(self) -> str:
        if self._is_split():
            return f"{self.method!r} on {self.lattice.ranks} ranks, after {self.step_count} steps"
        try:
            return f"{self.method!r}{summarise(self)}"
        except EklError as error:
            return f"{self.method!r}, which cannot run: {error}"


@checks_keywords
def load(
    path: FilePath,
    *,
    threads: int | None = None,
    comm: object = None,
    blocks: ArrayLike | None = None,
) -> Solver:
    """The solver of a checkpoint, which goes on bit for bit as the saved one would have.

    Its system is `solver.lattice`. `threads` is by default OpenMP's number, and changes no result.
    A damaged, foreign or newer file raises `FormatError`. `comm` and `blocks` are as for `Lattice`;
    on other blocks than those that saved it, the run differs by round-off.
    """
    with together_on(comm):
        file, cut = as_path("path", path), as_blocks(blocks, comm)
    if comm is None:
        solver = Solver._adopt(c.ekl_solver_load, file)
    else:
        solver = Solver._adopt(c.ekl_solver_load_distributed, as_communicator(comm), cut, file)
    solver.threads = threads
    return solver
