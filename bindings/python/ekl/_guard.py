"""What keeps a C lattice and its solvers safe from threads, callbacks and garbage collection."""

import ctypes
import inspect
import threading
import warnings
from collections.abc import Callable
from typing import Any

from ._declarations import WarningCallback
from ._errors import EklWarning
from ._library import CFunction


def without_context(prototype: Any, function: Callable[..., Any]) -> Any:
    """A C callback of type `prototype` that does not pass on its last argument, the context.

    ctypes swallows exceptions, and a Python function can get a KeyboardInterrupt before its first
    line. This lets built-in methods, which cannot, serve as callbacks.
    """
    shorter = ctypes.CFUNCTYPE(prototype._restype_, *prototype._argtypes_[:-1])
    return ctypes.cast(shorter(function), prototype)


def _warn_at_users_line(message: str) -> None:
    package = __name__.rpartition(".")[0]
    level, frame = 1, inspect.currentframe()
    while frame and frame.f_globals.get("__package__") == package:
        level, frame = level + 1, frame.f_back
    warnings.warn(message, EklWarning, stacklevel=level)


class Guard:
    """Shared by all handles into one C lattice. Every call into it holds `lock`."""

    def __init__(self) -> None:
        self.lock = threading.RLock()
        self.running = False  # seen with the lock held, this means "inside a callback"
        self.split_lattice: Any = None  # the C lattice, if it is on more than one rank
        self.is_together = False  # see _ranks.together
        self.garbage: list[tuple[CFunction, Any]] = []
        self.warnings: list[bytes] = []
        self.warning_callback = without_context(WarningCallback, self.warnings.append)

    def issue_warnings(self) -> None:
        while self.warnings:
            _warn_at_users_line(self.warnings.pop(0).decode(errors="replace"))

    def collect_garbage(self) -> None:
        """Never waits, since it runs in finalisers: whoever has the lock collects afterwards."""
        if self.lock.acquire(blocking=False):
            try:
                while self.garbage and not self.running:
                    destroy, pointer = self.garbage.pop()
                    destroy(pointer)
            finally:
                self.lock.release()


class Resource:
    """Owns a C object, and destroys it once no handle and no call in progress refers to it."""

    def __init__(self, guard: Guard, pointer: Any, destroy: CFunction) -> None:
        self.guard, self.pointer, self._destroy = guard, pointer, destroy

    def __del__(self) -> None:
        self.guard.garbage.append((self._destroy, self.pointer))
        self.guard.collect_garbage()
