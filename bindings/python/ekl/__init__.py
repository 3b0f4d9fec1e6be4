"""Electrokinetics of charged particles and ions in a liquid, in SI units.

Describe the system with a `Lattice`, its `Species` and its `Particles`, and run it with a `Solver`.
"""

from . import analysis, plot, theory
from ._fftw import set_fftw_lock
from ._library import version as __version__
from .atoms import lattice_from_ase, particles_from_ase
from .chemistry import JanusFlux, Regulation
from .constants import (
    AVOGADRO_CONSTANT,
    BOLTZMANN_CONSTANT,
    ELEMENTARY_CHARGE,
    FARADAY_CONSTANT,
    VACUUM_PERMITTIVITY,
)
from .errors import (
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
from .lattice import Lattice
from .particles import LocalParticles, Particles
from .series import Series
from .shapes import Box, Cylinder, Plane, Shape, Sphere
from .solver import AlternatingField, Solver, load
from .species import Species
from .springs import Fene, Harmonic, Springs, WormLike
from .steady import Convergence, Transport
from .study import Settling, settling_study
from .surfaces import AlternatingPotential, Face, Surface, Wall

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
    "load",
    "particles_from_ase",
    "plot",
    "set_fftw_lock",
    "settling_study",
    "theory",
]
