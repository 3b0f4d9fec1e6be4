"""Loads the C library. The functions of `c` raise if their status is not EKL_OK."""

import ctypes
import os
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from . import _errors as errors
from ._declarations import FUNCTIONS, RESULTS, Status

CFunction = Callable[..., Any]

_MAJOR_VERSION = 0  # of the C API that _declarations describes

EXCEPTIONS: dict[int, type[errors.EklError]] = {
    Status.ARGUMENT: errors.ArgumentError,
    Status.SETUP: errors.SetupError,
    Status.UNSUPPORTED: errors.UnsupportedError,
    Status.MEMORY: errors.OutOfMemoryError,
    Status.UNSTABLE: errors.UnstableError,
    Status.CONVERGENCE: errors.ConvergenceError,
    Status.IO: errors.FileError,
    Status.FORMAT: errors.FormatError,
    Status.CANCELLED: errors.CancelledError,
}


def _load() -> ctypes.CDLL:
    if chosen := os.environ.get("EKL_LIBRARY"):
        path = Path(chosen).absolute()
    else:  # an editable install has two folders: the sources, and the library
        folders = sys.modules[__name__.rpartition(".")[0]].__path__
        paths = [Path(folder, "libekl.so") for folder in folders]
        path = next(filter(Path.exists, paths), paths[0])
    try:
        return ctypes.CDLL(str(path))
    except OSError as error:
        raise ImportError(
            f"cannot load {path}: {error}. Install the package with pip, or set EKL_LIBRARY to the "
            "libekl.so of a build. It needs FFTW 3 (libfftw3-double3 on Debian and Ubuntu)."
        ) from None


class _Library:
    """Declares each function when it is first used."""

    def __init__(self) -> None:
        self._library = _load()

    def __getattr__(self, name: str) -> CFunction:
        if name not in FUNCTIONS:
            raise AttributeError(f"{name} is not in ekl._declarations")
        function = self._library[name]
        function.argtypes = FUNCTIONS[name]
        if name in RESULTS:
            function.restype = RESULTS[name]
        else:
            function.errcheck = self._raise_on_failure
        setattr(self, name, function)
        return function

    def _raise_on_failure(self, status: Any, _function: Any, _arguments: Any) -> Any:
        if status:
            message = self.ekl_last_error().decode(errors="replace")
            raise EXCEPTIONS.get(status, errors.EklError)(message)


def _check_version() -> None:
    major, minor, patch = ctypes.c_int(), ctypes.c_int(), ctypes.c_int()
    c.ekl_version(major, minor, patch)
    if major.value != _MAJOR_VERSION:
        raise ImportError(
            f"this package needs libekl {_MAJOR_VERSION}.x, and found {version}; unset EKL_LIBRARY"
        )


c = _Library()
version: str = c.ekl_version_string().decode()
_check_version()
