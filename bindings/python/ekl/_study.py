"""How fast a suspension settles, over a range of volume fractions."""

import math
from ctypes import c_double, c_int, c_int64, c_size_t, c_uint64
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import analysis
from ._broadcast import outputs
from ._convert import Array, as_array, as_choice, as_integer, as_number, pointer, read_only, word
from ._declarations import Method, SolventProperty, StudyResult, study_p
from ._errors import ArgumentError, ConvergenceError
from ._guard import Guard
from ._library import CFunction, c
from ._progress import Progress, reporter, run_watched
from ._ranks import as_communicator, together_on
from ._spelling import checks_keywords
from .analysis import Estimate, PowerLawFit, SlopeFit


@dataclass(frozen=True, eq=False, kw_only=True)
class Settling:
    """The results of `settling_study`. Arrays have one entry for each fraction.

    A speed is v/v₀ against the mean flow, and an error is the standard error of a mean. A fit is
    None if the fractions are too few for it, or leave it open.

    Attributes:
        fraction: The volume fractions φ.
        speed: In an unbounded suspension.
        error: Of that speed.
        periodic_speed: In the box, before the finite-size correction.
        compressibility: S(0), which weights that correction.
        linear: speed = intercept - K φ, with K as its `slope`.
        cube_root: speed = intercept - sigma φ^(1/3).
        power_law: speed = 1 - sigma φ^(1/omega).
        distance: The middles of the bins of g(r) (m), with shape (fractions, bins).
        radial_distribution: g(r), with the same shape.
        debye_length: In m.
        xi: The gap, in radii, at which two spheres repel with 10 kT.
        chi: That over the mean gap between particles.
        options: The keywords of `settling_study` that would repeat it, with the defaults filled in.
    """

    fraction: Array
    speed: Array
    error: Array
    periodic_speed: Array
    compressibility: Array
    linear: SlopeFit | None
    cube_root: PowerLawFit | None
    power_law: PowerLawFit | None
    distance: Array
    radial_distribution: Array
    debye_length: float
    xi: float
    chi: Array
    options: dict[str, Any]


def _read(study: Any, getter: CFunction, *ctypes: Any) -> list[Any]:
    results = [ctype() for ctype in ctypes]
    getter(study, *results)
    return [result.value for result in results]


def _options(study: Any) -> dict[str, Any]:
    particles, configurations = _read(study, c.ekl_study_get_size, c_size_t, c_size_t)
    window, tolerance = _read(study, c.ekl_study_get_equilibration, c_int64, c_double)
    return {
        "debye_length": outputs(c.ekl_study_get_debye_length)(study) or None,
        "hamaker": outputs(c.ekl_study_get_hamaker)(study),
        "method": word(Method(*_read(study, c.ekl_study_get_method, c_int))),
        "particles": particles,
        "configurations": configurations,
        "window": window,
        "energy_tolerance": tolerance,
        **{word(p, "_"): outputs(c.ekl_study_get_solvent)(study, p) for p in SolventProperty},
        "seed": _read(study, c.ekl_study_get_seed, c_uint64)[0],
        "threads": _read(study, c.ekl_study_get_threads, c_int)[0] or None,
    }


def _fit(study: Any, intercept: float, omega: float) -> PowerLawFit | None:
    values, errors, misfit = np.empty(3), np.empty(3), c_double()
    try:
        c.ekl_study_fit(study, intercept, omega, pointer(values), pointer(errors), misfit)
    except (ArgumentError, ConvergenceError):
        return None
    found = [Estimate(*pair) for pair in zip(values.tolist(), errors.tolist(), strict=True)]
    return PowerLawFit(found[1], found[2], found[0], misfit.value)


def _collect(study: Any, fractions: Array) -> Settling:
    means, errors = np.empty((2, len(StudyResult), fractions.size))
    for result in StudyResult:
        arrays = pointer(means[result]), pointer(errors[result])
        c.ekl_study_get(study, result, *arrays, fractions.size)
    (bins,) = _read(study, c.ekl_study_get_bin_count, c_size_t)
    distance, pairs = np.empty((2, fractions.size, bins))
    for index in range(fractions.size):
        arrays = pointer(distance[index]), pointer(pairs[index])
        c.ekl_study_get_radial_distribution(study, index, *arrays, bins)
    length, xi = _read(study, c.ekl_study_get_ranges, c_double, c_double)
    line = _fit(study, math.nan, 1)
    return Settling(
        fraction=read_only(fractions.copy()),
        speed=read_only(means[StudyResult.SPEED]),
        error=read_only(errors[StudyResult.SPEED]),
        periodic_speed=read_only(means[StudyResult.PERIODIC_SPEED]),
        compressibility=read_only(means[StudyResult.COMPRESSIBILITY]),
        linear=SlopeFit(line.sigma, line.intercept, line.misfit) if line else None,
        cube_root=_fit(study, math.nan, 3),
        power_law=_fit(study, 1, math.nan),
        distance=read_only(distance),
        radial_distribution=read_only(pairs),
        debye_length=length,
        xi=xi,
        chi=read_only(np.array([analysis.relative_range(xi, phi) for phi in fractions])),
        options=_options(study),
    )


@checks_keywords
def settling_study(
    radius: float,
    zeta: float,
    salt: float | None = None,
    fractions: ArrayLike = (0.002, 0.004, 0.006, 0.008),
    *,
    debye_length: float | None = None,
    hamaker: float = 0.0,
    method: str = "point-lb",
    particles: int = 10_000,
    configurations: int = 6,
    window: int = 1000,
    energy_tolerance: float = 0.03,
    temperature: float | None = None,
    viscosity: float | None = None,
    density: float | None = None,
    relative_permittivity: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    comm: object = None,
    progress: Progress = None,
) -> Settling:
    """Equilibrates equal spheres at each volume fraction, and finds how fast they settle.

    Args:
        radius: In m.
        zeta: In V. With zero and no `hamaker`, they are hard spheres that are placed at random.
        salt: The concentration of a 1:1 salt (mol/m³).
        fractions: Volume fractions, up to 0.3.
        debye_length: In m, in place of `salt`.
        hamaker: For van der Waals attraction (J).
        method: What finds the speed of a configuration: "point-lb", or "ggem", which is far faster
            and has the near field of rigid spheres.
        particles: About how many there are in a configuration; at least 500.
        configurations: How many independent ones each fraction has; at least 2.
        window: As for `Solver.equilibrate`.
        energy_tolerance: At which the forces are cut off (kT).
        temperature: This and the next three are as for a `Lattice`: water's by default.
        viscosity: In Pa s.
        density: Of the solvent (kg/m³).
        relative_permittivity: Of the solvent.
        seed: The same one gives the same results.
        threads: By default OpenMP's number.
        comm: An mpi4py communicator, over whose ranks each box is split.
        progress: As for `Solver.step`.
    """
    solvent = [temperature, viscosity, density, relative_permittivity]
    study, guard = study_p(), Guard()
    try:
        with together_on(comm):
            c.ekl_study_create(study)
            c.ekl_study_set_method(study, as_choice("method", method, Method))
            c.ekl_study_set_size(
                study,
                as_integer("particles", particles, c_size_t),
                as_integer("configurations", configurations, c_size_t),
            )
            for kind, value in zip(SolventProperty, solvent, strict=True):
                if value is not None:
                    c.ekl_study_set_solvent(study, kind, as_number(kind.name.lower(), value))
            if debye_length is not None:
                c.ekl_study_set_debye_length(study, as_number("debye_length", debye_length))
            c.ekl_study_set_hamaker(study, as_number("hamaker", hamaker))
            tolerance = as_number("energy_tolerance", energy_tolerance)
            c.ekl_study_set_equilibration(study, as_integer("window", window, c_int64), tolerance)
            c.ekl_study_set_seed(study, as_integer("seed", seed, c_uint64))
            c.ekl_study_set_threads(study, 0 if threads is None else as_integer("threads", threads))
            c.ekl_study_set_warning_callback(study, guard.warning_callback, None)
            if comm is not None:
                c.ekl_study_set_communicator(study, as_communicator(comm))
            given = np.atleast_1d(as_array("fractions", fractions))
            if given.ndim != 1:
                raise ArgumentError(f"fractions has shape {given.shape}; give a list")
            system = as_number("radius", radius), as_number("zeta", zeta)
            ions = 0.0 if salt is None else as_number("salt", salt)
        with reporter(progress, shows_bar=getattr(comm, "rank", 0) == 0) as report:
            arguments = *system, ions, pointer(given), given.size
            watch = c.ekl_study_set_progress_callback
            run_watched(study, guard, report, c.ekl_study_run, *arguments, set_callback=watch)
        guard.issue_warnings()
        return _collect(study, given)
    finally:
        c.ekl_study_destroy(study)
