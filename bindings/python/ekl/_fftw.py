"""Shares FFTW's planner with other users of FFTW in the process."""

import atexit
from typing import Any, Protocol

from ._convert import wrong_type
from ._declarations import LockCallback
from ._guard import without_context
from ._library import c

_callbacks: list[Any] = []  # never dropped: another thread may still be inside an old one


class Lock(Protocol):
    def acquire(self) -> object: ...
    def release(self) -> object: ...


def set_fftw_lock(lock: Lock | None) -> None:
    """Makes ekl hold `lock` while it uses FFTW's planner; None restores its own lock.

    Call it before making a solver, if other threads plan transforms with the same FFTW. Give a
    `threading.RLock`, because garbage collection may free a solver while you hold it.
    """
    if lock is not None and not (hasattr(lock, "acquire") and hasattr(lock, "release")):
        raise wrong_type("lock", lock, "a threading.RLock, or None")
    atexit.unregister(set_fftw_lock)
    if lock is None:
        c.ekl_set_fftw_lock(LockCallback(), LockCallback(), None)
        return
    pair = [without_context(LockCallback, method) for method in (lock.acquire, lock.release)]
    _callbacks.extend(pair)
    c.ekl_set_fftw_lock(*pair, None)
    atexit.register(set_fftw_lock, None)  # solvers may outlive the callbacks
