"""Applies a function of single numbers to arrays, by NumPy's rules of broadcasting."""

from collections.abc import Callable, Mapping
from ctypes import c_double
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._convert import Shape, as_array, read_only
from ._errors import ArgumentError, EklError
from ._library import CFunction

Values = Any  # a float if every argument is one number, else an array


def common_shape(arrays: Mapping[str, Any]) -> Shape:
    try:
        return np.broadcast_shapes(*map(np.shape, arrays.values()))
    except ValueError:
        shapes = (f"{name} {np.shape(array)}" for name, array in arrays.items() if np.ndim(array))
        raise ArgumentError(
            f"these shapes do not broadcast: {', '.join(shapes)}; match them, or add axes with None"
        ) from None


def broadcast(
    function: Callable[..., Any], arguments: Mapping[str, Any], item_shape: Shape = ()
) -> Values:
    """`function` takes the arguments in order, and its result has `item_shape`."""
    arrays = {name: as_array(name, value) for name, value in arguments.items()}
    shape = common_shape(arrays)
    views = np.broadcast_arrays(*arrays.values())
    results = np.empty(shape + item_shape)
    for index in np.ndindex(shape):
        try:
            results[index] = function(*(view.item(index) for view in views))
        except EklError as error:
            if not shape:
                raise
            raise type(error)(f"at index {list(index)}: {error}") from None
    return unwrap(results)


def unwrap(array: Any) -> Values:
    return read_only(array) if array.ndim else float(array)


def outputs(function: CFunction, count: int = 1) -> Callable[..., Any]:
    """Makes a C function return the `count` doubles that it writes to its last arguments."""

    def call(*arguments: Any) -> Any:
        results = [c_double() for _ in range(count)]
        function(*arguments, *results)
        return results[0].value if count == 1 else [result.value for result in results]

    return call


def closed_form(function: CFunction, *leading: int, **arguments: ArrayLike) -> Values:
    """Broadcasts a C function of numbers that writes one result."""
    return broadcast(lambda *numbers: outputs(function)(*leading, *numbers), arguments)
