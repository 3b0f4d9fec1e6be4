"""The base classes of Lattice, Species, Particles and Solver: the one way into their C objects."""

import functools
from collections.abc import Callable
from ctypes import c_double
from typing import TYPE_CHECKING, Any, NoReturn, ParamSpec, TypeVar

import numpy as np

from ._convert import Array, Shape, pointer, read_only
from ._errors import BusyError, ClosedError
from ._guard import Resource
from ._library import CFunction
from ._ranks import together
from ._spelling import checks_keywords, suggest

OwnerT = TypeVar("OwnerT", bound="Owner")
P = ParamSpec("P")
T = TypeVar("T")


def collective(function: Callable[P, T]) -> Callable[P, T]:
    """For what all ranks call, with a handle among its arguments. It also checks the keywords."""
    checked = checks_keywords(function)

    @functools.wraps(function)
    def call(*arguments: P.args, **keywords: P.kwargs) -> T:
        for argument in (*arguments, *keywords.values()):
            if isinstance(argument, Handle) and (resource := argument._hold_if_split()):
                with together(resource.guard):
                    return checked(*arguments, **keywords)
        return checked(*arguments, **keywords)

    return call


class Handle:
    """A pointer into the C library. Its methods pass it as a function's first argument."""

    __slots__ = ("__weakref__", "_pointer")
    _pointer: Any

    def _find_resource(self) -> Resource | None:
        """What keeps the pointer valid, or None once it is closed."""
        raise NotImplementedError

    @property
    def closed(self) -> bool:
        """Whether `close` has ended the use of this object."""
        return self._find_resource() is None

    def _hold(self) -> Resource:
        resource = self._find_resource()
        if resource is None:
            raise ClosedError(f"this {type(self).__name__} object is closed")
        return resource

    def _hold_if_split(self) -> Resource | None:
        """What keeps the lattice alive, if that is open and on several ranks."""
        resource = self._find_resource()
        return resource if resource and resource.guard.split_lattice else None

    def _is_split(self) -> bool:
        """If so, a repr says only what this rank knows, since one rank may print it alone."""
        return self._hold_if_split() is not None

    def _call(self, function: CFunction, *arguments: Any, changes: bool = True) -> None:
        resource = self._hold()  # outlives the call, whoever closes the handle meanwhile
        guard = resource.guard
        try:
            with guard.lock:
                if changes and guard.running:
                    raise BusyError("the system can be read during a run, but not changed")
                try:
                    function(self._pointer, *arguments)
                finally:
                    guard.issue_warnings()
        finally:
            if guard.garbage:
                guard.collect_garbage()

    def _get(self, function: CFunction, *arguments: Any, ctype: Any = c_double) -> Any:
        """The value that a getter writes to its last argument."""
        result = ctype()
        self._call(function, *arguments, result, changes=False)
        return getattr(result, "value", result)

    def _get_array(self, function: CFunction, *arguments: Any, shape: Shape) -> Array:
        """The result of a getter that ends in `double *values, size_t length`."""
        array = np.empty(shape)
        self._call(function, *arguments, pointer(array), array.size, changes=False)
        return read_only(array)

    def _get_vector(self, function: CFunction, *arguments: Any) -> Array:
        """The result of a getter that ends in `double vector[3]`."""
        vector = np.empty(3)
        self._call(function, *arguments, pointer(vector), changes=False)
        return read_only(vector)

    def _describe(self) -> str:
        raise NotImplementedError

    def __repr__(self) -> str:
        return f"<ekl.{type(self).__name__} {'(closed)' if self.closed else self._describe()}>"

    def __reduce_ex__(self, protocol: object) -> NoReturn:
        raise TypeError(
            f"ekl.{type(self).__name__} cannot be copied or pickled; use Solver.save and ekl.load"
        )

    def _no_attribute(self, name: str) -> AttributeError:
        if name.startswith("_"):  # asked for by NumPy, IPython and the like, and often
            return AttributeError(f"{type(self).__name__} has no attribute {name!r}")
        public = (known for known in dir(type(self)) if not known.startswith("_"))
        return AttributeError(
            f"{type(self).__name__} has no attribute {name!r}; {suggest(name, public)}"
        )

    if not TYPE_CHECKING:  # or a type checker would accept every name

        def __getattr__(self, name: str) -> NoReturn:
            raise self._no_attribute(name)

        def __setattr__(self, name: str, value: object) -> None:
            if not hasattr(type(self), name) and not type(self).__dictoffset__:  # of a subclass
                raise self._no_attribute(name)
            resource = None if name.startswith("_") else self._hold_if_split()
            if resource:
                with together(resource.guard):
                    super().__setattr__(name, value)
            else:
                super().__setattr__(name, value)


class Owner(Handle):
    """A handle that can be closed, by itself or as a context manager."""

    __slots__ = ("_resource",)
    _resource: Resource | None

    def _own(self, resource: Resource, handle: Any) -> None:
        if hasattr(self, "_pointer"):  # its parts would point into freed memory
            raise TypeError(f"this {type(self).__name__} is initialised already; make a new one")
        self._resource, self._pointer = resource, handle

    def _find_resource(self) -> Resource | None:
        return getattr(self, "_resource", None)

    def close(self) -> None:
        """Frees the memory without waiting for garbage collection. Closing twice is harmless."""
        self._resource = None

    def __enter__(self: OwnerT) -> OwnerT:
        self._hold()
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()


class Part(Handle):
    """A handle that a lattice owns. It keeps the lattice alive, and is closed with it."""

    __slots__ = ("_lattice",)
    _lattice: Any

    def __init__(self) -> None:
        name = type(self).__name__
        raise TypeError(f"use Lattice.add_{name.lower()} to make {name}")

    def _find_resource(self) -> Resource | None:
        resource: Resource | None = self._lattice._find_resource()
        return resource
