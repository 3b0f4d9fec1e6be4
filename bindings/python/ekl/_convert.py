"""Turns users' values into what C takes, and refuses those that would not arrive intact.

Each `as_*` takes the name of the argument, for its message. Ranges are the C library's to check.
"""

import ctypes
import numbers
import os
import reprlib
from decimal import Decimal
from enum import IntEnum
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from ._declarations import double_p
from ._errors import ArgumentError, ArgumentTypeError
from ._spelling import suggest

Array = NDArray[np.float64]
FilePath = str | bytes | os.PathLike[str] | os.PathLike[bytes]
Shape = tuple[int, ...]
E = TypeVar("E", bound=IntEnum)
R = TypeVar("R")


class Axis(IntEnum):
    X = 0
    Y = 1
    Z = 2


def wrong_type(name: str, value: object, wanted: str) -> ArgumentTypeError:
    is_ours = type(value).__module__.partition(".")[0] == "ekl"  # a solver's repr is a whole table
    found = f"of type {type(value).__name__}" if is_ours else reprlib.repr(value)
    return ArgumentTypeError(f"{name} is {found}; give {wanted}")


def _is_real(array: NDArray[Any]) -> bool:
    if array.dtype.kind == "O":
        return all(isinstance(item, numbers.Real | Decimal) for item in array.flat)
    return array.dtype.kind in "biuf"


def as_array(name: str, value: Any, *shapes: Shape) -> Array:
    """C-ordered doubles, in one of the `shapes` if any are given. May be `value` itself."""
    if hasattr(value, "mask") and np.ma.is_masked(value):
        raise ArgumentError(f"{name} has masked entries; fill them in")
    try:
        array = np.asarray(value)
    except ValueError:
        raise ArgumentError(f"{name} is ragged; give rows of equal length") from None
    if not _is_real(array):
        raise wrong_type(name, value, "a real number" if shapes == ((),) else "real numbers")
    if shapes and array.shape not in shapes:
        found = f"has shape {array.shape}" if array.shape else "is one number"
        wanted = (f"shape {shape}" if shape else "one number" for shape in dict.fromkeys(shapes))
        raise ArgumentError(f"{name} {found}; give {' or '.join(wanted)}")
    try:
        return np.require(array, np.float64, ["C_CONTIGUOUS", "ALIGNED"])
    except OverflowError:
        raise ArgumentError(f"{name} is too large for a double") from None


def as_number(name: str, value: Any) -> float:
    return value if type(value) is float else float(as_array(name, value, ()))


def as_vector(name: str, value: Any) -> Array:
    return as_array(name, value, (3,))


def as_integer(name: str, value: Any, ctype: Any = ctypes.c_int) -> int:
    """A whole number that fits into `ctype`, which ctypes would wrap around. 1e3 is whole."""
    if type(value) is not int:
        if isinstance(value, bool | np.bool_ | str | None):
            raise wrong_type(name, value, "a whole number")
        if not as_number(name, value).is_integer() or int(value) != value:
            raise ArgumentError(f"{name} is {value}; give a whole number")
    whole = int(value)
    if ctype(whole).value != whole:
        bits = 8 * ctypes.sizeof(ctype)
        low = -(2 ** (bits - 1)) if ctype(-1).value < 0 else 0
        raise ArgumentError(f"{name} is {value}; it must lie from {low} to {low + 2**bits - 1}")
    return whole


def as_flag(name: str, value: Any) -> bool:
    if not isinstance(value, numbers.Integral | np.bool_) or value not in (0, 1):
        raise wrong_type(name, value, "True or False")
    return bool(value)


def _without_nul(name: str, value: object, encoded: bytes) -> bytes:
    if b"\0" in encoded:
        raise ArgumentError(f"{name} is {value!r}; remove its NUL character")
    return encoded


def as_text(name: str, value: Any) -> bytes:
    if not isinstance(value, str):
        raise wrong_type(name, value, "a str")
    try:
        return _without_nul(name, value, value.encode())
    except UnicodeEncodeError:
        raise ArgumentError(f"{name} is {value!r}; remove its lone surrogate") from None


def as_path(name: str, value: Any) -> bytes:
    if not isinstance(value, str | bytes | os.PathLike):
        raise wrong_type(name, value, "a str or a path")
    return _without_nul(name, value, os.fsencode(value))


def word(member: IntEnum, separator: str = "-") -> str:
    """How users spell an enum's member: "link-flux", or with "_", "charge_density"."""
    return member.name.lower().replace("_", separator)


def as_choice(name: str, value: Any, choices: type[E], separator: str = "-") -> E:
    members = {word(member, separator): member for member in choices}
    if not isinstance(value, str) or value not in members:
        kind = ArgumentError if isinstance(value, str) else ArgumentTypeError
        raise kind(f"{name} is {value!r}; {suggest(value, members)}")
    return members[value]


def as_record(name: str, value: Any, kind: type[R]) -> R:
    """A named tuple, from a plain one."""
    try:
        return kind(*value)
    except TypeError:
        fields = ", ".join(kind._fields)  # type: ignore[attr-defined]
        raise wrong_type(name, value, f"ekl.{kind.__name__}({fields})") from None


def pointer(array: Array) -> Any:
    """The `double *` of an array from `as_array`. It keeps the array alive."""
    return array.ctypes.data_as(double_p)


def read_only(array: NDArray[Any]) -> NDArray[Any]:
    """Writing into a result would not reach the library, so it must fail."""
    array.flags.writeable = False
    return array
