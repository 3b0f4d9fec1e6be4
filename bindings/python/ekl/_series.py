"""Frames over time, for ParaView or ASE."""

import os
from ctypes import c_size_t
from typing import Any

from ._declarations import series_p
from ._guard import Resource
from ._handle import Handle, Owner, collective
from ._library import c


class Series(Owner):
    """A .pvd series of a solver's fields, or an .xyz trajectory of its particles.

    `Solver.open_series` makes one. The files are complete after each `write`, so it need not be
    closed. `len` gives the number of frames.
    """

    __slots__ = ("_path", "_solver")
    _path: str
    _solver: Handle

    def __init__(self) -> None:
        raise TypeError("use Solver.open_series to make a Series")

    @classmethod
    def _open(cls, solver: Handle, path: bytes) -> "Series":
        resource = Resource(solver._hold().guard, series_p(), c.ekl_series_destroy)
        solver._call(c.ekl_series_create, path, resource.pointer, changes=False)
        series = cls.__new__(cls)
        series._own(resource, resource.pointer)
        series._path, series._solver = os.fsdecode(path), solver
        return series

    def _hold_if_split(self) -> Resource | None:
        return self._solver._hold_if_split()

    @collective
    def write(self) -> None:
        """Adds a frame of the present state. It replaces one that has the same time."""

        def write_frame(solver: Any) -> None:
            c.ekl_series_write(resource.pointer, solver)

        resource = self._hold()
        self._solver._call(write_frame, changes=False)

    def __len__(self) -> int:
        return int(self._get(c.ekl_series_get_frame_count, ctype=c_size_t))

    def _describe(self) -> str:
        return f"{self._path!r}, {len(self)} frames"
