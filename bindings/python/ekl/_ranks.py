"""Under MPI, makes an exception on one rank an exception on all, so that none is left waiting."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from ctypes import c_int
from typing import Any

from ._convert import as_array, as_integer
from ._declarations import Status
from ._errors import ArgumentError, ArgumentTypeError, EklError, SetupError
from ._guard import Guard
from ._library import EXCEPTIONS, c


def _report(error: BaseException) -> tuple[int, str]:
    """The status and the message that the other ranks get."""
    for status, kind in EXCEPTIONS.items():
        if isinstance(error, kind):
            return status, str(error)
    statuses = {MemoryError: Status.MEMORY, TypeError: Status.ARGUMENT, ValueError: Status.ARGUMENT}
    found = (status for kind, status in statuses.items() if isinstance(error, kind))
    return next(found, Status.CANCELLED), repr(error)


@contextmanager
def together(guard: Guard) -> Iterator[None]:
    """Goes round what all ranks do to a split lattice. Only the outermost use has any effect."""
    with guard.lock:
        if guard.is_together:
            yield
            return
        guard.is_together = True
        try:
            yield
        except BaseException as error:
            status, message = _report(error)
            with suppress(EklError):  # this rank raises its own
                c.ekl_lattice_agree(guard.split_lattice, status, message.encode(errors="replace"))
            raise
        else:
            c.ekl_lattice_agree(guard.split_lattice, Status.OK, None)
        finally:
            guard.is_together = False


def as_communicator(comm: Any) -> int:
    """The Fortran handle. Whoever has a communicator has imported mpi4py, so ekl never does."""
    mpi = sys.modules.get("mpi4py.MPI")
    if mpi is None or not isinstance(comm, mpi.Intracomm) or comm == mpi.COMM_NULL:
        raise ArgumentTypeError(
            f"comm is {comm!r}; give an intracommunicator of mpi4py, such as MPI.COMM_WORLD"
        )
    if not mpi.Is_initialized() or mpi.Is_finalized():
        raise SetupError("MPI is not running; use comm between MPI.Init and MPI.Finalize")
    return int(comm.py2f())


def as_blocks(blocks: Any, comm: Any) -> Any:
    if blocks is None:
        return None
    if comm is None:
        raise ArgumentError("blocks is given, but no comm; give both, or neither")
    counts = as_array("blocks", blocks, (3,)).tolist()
    return (c_int * 3)(*(as_integer("blocks", count) for count in counts))


@contextmanager
def together_on(comm: Any) -> Iterator[None]:
    """`together` for the time before there is a lattice. `comm` may be None."""
    if comm is None:
        yield
        return
    as_communicator(comm)
    try:
        yield
    except BaseException as error:
        comm.allreduce((comm.rank, *_report(error)), op=min)
        raise
    rank, status, message = comm.allreduce((comm.size, Status.OK, ""), op=min)
    if status:
        raise EXCEPTIONS[status](f"on rank {rank}: {message}")
