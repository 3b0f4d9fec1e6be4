"""Electrokinetics of charged particles and ions in a liquid, in SI units.

Describe the system with a `Lattice`, its `Species` and its `Particles`, and run it with a `Solver`.
Public is what `__all__` lists, here and in the modules that it names.
"""

from . import analysis, limits, plot, theory
from ._atoms import lattice_from_ase, particles_from_ase
from ._chemistry import JanusFlux, Regulation
from ._constants import (
    AVOGADRO_CONSTANT,
    BOLTZMANN_CONSTANT,
    ELEMENTARY_CHARGE,
    FARADAY_CONSTANT,
    VACUUM_PERMITTIVITY,
)
from ._errors import (
    ArgumentError,
    ArgumentTypeError,
    BusyError,
    CancelledError,
    ClosedError,
    ConvergenceError,
    EklError,
    EklWarning,
    FileError,
    FormatError,
    OutOfMemoryError,
    SetupError,
    UnstableError,
    UnsupportedError,
)
from ._fftw import set_fftw_lock
from ._lattice import Lattice
from ._library import version as __version__
from ._particles import LocalParticles, Particles
from ._series import Series
from ._shapes import Box, Cylinder, Plane, Shape, Sphere
from ._solver import AlternatingField, Solver, load
from ._species import Species
from ._spelling import publish as _publish
from ._springs import Fene, Harmonic, Springs, WormLike
from ._steady import Convergence, Transport
from ._study import Settling, settling_study
from ._surfaces import AlternatingPotential, Face, Surface, Wall

__all__ = [
    "AVOGADRO_CONSTANT",
    "BOLTZMANN_CONSTANT",
    "ELEMENTARY_CHARGE",
    "FARADAY_CONSTANT",
    "VACUUM_PERMITTIVITY",
    "AlternatingField",
    "AlternatingPotential",
    "ArgumentError",
    "ArgumentTypeError",
    "Box",
    "BusyError",
    "CancelledError",
    "ClosedError",
    "Convergence",
    "ConvergenceError",
    "Cylinder",
    "EklError",
    "EklWarning",
    "Face",
    "Fene",
    "FileError",
    "FormatError",
    "Harmonic",
    "JanusFlux",
    "Lattice",
    "LocalParticles",
    "OutOfMemoryError",
    "Particles",
    "Plane",
    "Regulation",
    "Series",
    "Settling",
    "SetupError",
    "Shape",
    "Solver",
    "Species",
    "Sphere",
    "Springs",
    "Surface",
    "Transport",
    "UnstableError",
    "UnsupportedError",
    "Wall",
    "WormLike",
    "__version__",
    "analysis",
    "lattice_from_ase",
    "limits",
    "load",
    "particles_from_ase",
    "plot",
    "set_fftw_lock",
    "settling_study",
    "theory",
]

_publish(__name__, analysis.__name__, theory.__name__)
