"""Solids from which walls are made."""

import math
from typing import Any, NoReturn

import numpy as np
from numpy.typing import ArrayLike

from ._convert import as_number, as_vector, pointer
from ._declarations import shape_p
from ._errors import ArgumentError, ArgumentTypeError
from ._guard import Guard, Resource
from ._library import CFunction, c
from ._spelling import checks_keywords

_GUARD = Guard()  # shapes belong to no lattice


class Shape:
    """A solid, in metres. Combine them with | (union), & (intersection) and ~ (complement).

    A `Sphere`, `Cylinder` or `Box` repeats along each periodic axis on which it is bounded, so
    what sticks out of one face comes back in through the other.
    """

    __slots__ = ("_resource", "_text")
    __array_ufunc__ = None  # or NumPy would apply | and & to each element of an array

    def __init__(self) -> None:
        raise TypeError("make a Sphere, Cylinder, Box or Plane, and combine them with | & ~")

    def _create(self, create: CFunction, *arguments: Any, text: str) -> "Shape":
        resource = Resource(_GUARD, shape_p(), c.ekl_shape_destroy)
        create(*arguments, resource.pointer)
        self._resource, self._text = resource, text
        return self

    def _create_primitive(self, create: CFunction, **given: Any) -> None:
        arguments = (pointer(value) if np.ndim(value) else value for value in given.values())
        listed = ", ".join(f"{name}={np.asarray(value).tolist()}" for name, value in given.items())
        self._create(create, *arguments, text=f"ekl.{type(self).__name__}({listed})")

    @staticmethod
    def _combine(create: CFunction, kind: str, *parts: "Shape") -> "Shape":
        if not all(isinstance(part, Shape) for part in parts):
            raise ArgumentTypeError("shapes combine only with shapes; add an array as its own wall")
        pointers = (part._resource.pointer for part in parts)
        return Shape.__new__(Shape)._create(create, *pointers, text=f"<ekl.Shape, {kind}>")

    def __or__(self, other: "Shape") -> "Shape":
        return self._combine(c.ekl_shape_create_union, "a union", self, other)

    def __and__(self, other: "Shape") -> "Shape":
        return self._combine(c.ekl_shape_create_intersection, "an intersection", self, other)

    def __invert__(self) -> "Shape":
        return self._combine(c.ekl_shape_create_complement, "a complement", self)

    def __bool__(self) -> NoReturn:
        raise TypeError("combine shapes with | & ~, not with or, and, not")

    def __repr__(self) -> str:
        return self._text


def _as_direction(name: str, value: Any) -> Any:
    if not isinstance(value, str):
        return as_vector(name, value)
    if value not in ("x", "y", "z"):
        raise ArgumentError(f"{name} is {value!r}; give 'x', 'y', 'z' or a vector")
    return as_vector(name, [value == axis for axis in "xyz"])


class Plane(Shape):
    """The half-space behind a plane through `point`. The `normal` points out of the solid."""

    __slots__ = ()

    @checks_keywords
    def __init__(self, point: ArrayLike, normal: ArrayLike) -> None:
        self._create_primitive(
            c.ekl_shape_create_plane,
            point=as_vector("point", point),
            normal=_as_direction("normal", normal),
        )


class Box(Shape):
    """A box along the axes, between the corners `low` and `high`. A bound may be infinite."""

    __slots__ = ()

    @checks_keywords
    def __init__(self, low: ArrayLike, high: ArrayLike) -> None:
        self._create_primitive(
            c.ekl_shape_create_box, low=as_vector("low", low), high=as_vector("high", high)
        )


class Sphere(Shape):
    """A solid sphere. Its complement is a cavity."""

    __slots__ = ()

    @checks_keywords
    def __init__(self, centre: ArrayLike, radius: float) -> None:
        self._create_primitive(
            c.ekl_shape_create_sphere,
            centre=as_vector("centre", centre),
            radius=as_number("radius", radius),
        )


class Cylinder(Shape):
    """It reaches length / 2 from the centre both ways along `axis`: "x", "y", "z" or a vector."""

    __slots__ = ()

    @checks_keywords
    def __init__(
        self, centre: ArrayLike, axis: ArrayLike, radius: float, length: float = math.inf
    ) -> None:
        self._create_primitive(
            c.ekl_shape_create_cylinder,
            centre=as_vector("centre", centre),
            axis=_as_direction("axis", axis),
            radius=as_number("radius", radius),
            length=as_number("length", length),
        )
