"""Electrokinetics of charged particles and ions in a liquid, in SI units.

Describe the system with a `Lattice`, its `Species` and its `Particles`, and run it with a `Solver`.
"""

from . import plot, theory
from ._fftw import set_fftw_lock
from ._library import version as __version__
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
from .particles import Particles
from .solver import AlternatingField, Solver
from .species import Species

__all__ = [
    "AVOGADRO_CONSTANT",
    "BOLTZMANN_CONSTANT",
    "ELEMENTARY_CHARGE",
    "FARADAY_CONSTANT",
    "VACUUM_PERMITTIVITY",
    "AlternatingField",
    "ArgumentError",
    "ArgumentTypeError",
    "BusyError",
    "CancelledError",
    "ClosedError",
    "ConvergenceError",
    "EklError",
    "EklWarning",
    "FileError",
    "FormatError",
    "Lattice",
    "OutOfMemoryError",
    "Particles",
    "SetupError",
    "Solver",
    "Species",
    "UnstableError",
    "UnsupportedError",
    "__version__",
    "plot",
    "set_fftw_lock",
    "theory",
]
