"""Watches a run: for Ctrl-C, for warnings, and for a progress bar or function."""

from collections.abc import Callable, Generator, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from ._convert import as_flag
from ._declarations import ProgressCallback
from ._errors import CancelledError
from ._guard import Guard, without_context
from ._library import CFunction, c

Report = Callable[[float], object]
Progress = bool | Report | None


@contextmanager
def reporter(progress: Progress, shows_bar: bool) -> Iterator[Report | None]:
    """The function that a user's `progress` argument stands for."""
    if progress is None or callable(progress):
        yield progress
    elif not as_flag("progress", progress) or not shows_bar:
        yield None
    else:
        try:
            from tqdm.auto import tqdm
        except ImportError as error:
            raise ImportError("progress=True needs tqdm: pip install tqdm") from error
        with tqdm(total=1.0, bar_format="{l_bar}{bar}| {elapsed}<{remaining}") as bar:

            def show(fraction: float) -> None:
                bar.n = fraction
                bar.refresh()

            yield show


def _watch(
    guard: Guard, report: Report | None, caught: list[BaseException]
) -> Generator[int, float, None]:
    """Is sent the share of the run that is done, and answers whether to stop.

    Python runs signal handlers as soon as C calls back. A generator resumes inside its `try`,
    whereas a function would get the KeyboardInterrupt before it, and ctypes would drop it.
    """
    try:
        stop = False
        while True:
            fraction = yield stop
            guard.issue_warnings()
            answer = report(fraction) if report else None
            stop = answer is True or answer is np.True_  # and not, say, the count from a write
    except GeneratorExit:
        raise
    except BaseException as error:
        caught.append(error)
    while True:
        yield True


def run_watched(
    solver: Any,
    guard: Guard,
    report: Report | None,
    run: CFunction,
    *arguments: Any,
    set_callback: CFunction = c.ekl_solver_set_progress_callback,
) -> None:
    """Calls `run(solver, *arguments)`, and raises what was raised in its callbacks."""
    caught: list[BaseException] = []
    watcher = _watch(guard, report, caught)
    next(watcher)
    callback = without_context(ProgressCallback, watcher.send)
    try:
        guard.running = True
        set_callback(solver, callback, None)
        run(solver, *arguments)
    except CancelledError:
        if not caught:
            raise
    finally:
        guard.running = False
        set_callback(solver, ProgressCallback(), None)
    if caught:
        raise caught.pop()
