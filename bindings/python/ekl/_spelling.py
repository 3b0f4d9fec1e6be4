"""Errors for misspelt names, which suggest the nearest right one."""

import difflib
import functools
import inspect
from collections.abc import Callable, Iterable
from typing import ParamSpec, TypeVar

from .errors import ArgumentTypeError

P = ParamSpec("P")
T = TypeVar("T")


def suggest(wrong: object, choices: Iterable[str]) -> str:
    """The end of a message: the nearest of the choices, or else all of them."""
    choices = list(choices)
    if near := difflib.get_close_matches(str(wrong), choices, n=1):
        return f"did you mean {near[0]!r}?"
    return f"choose from {', '.join(map(repr, choices))}" if choices else "there are none"


def checks_keywords(function: Callable[P, T]) -> Callable[P, T]:
    """Makes a function answer an unknown keyword with a suggestion."""
    parameters = inspect.signature(function).parameters
    if any(each.kind is each.VAR_KEYWORD for each in parameters.values()):
        return function  # it takes any, and checks them itself
    known = [name for name in parameters if name != "self"]
    title = function.__qualname__.removesuffix(".__init__")

    @functools.wraps(function)
    def checked(*arguments: P.args, **keywords: P.kwargs) -> T:
        for name in keywords:
            if name not in known:
                raise ArgumentTypeError(
                    f"{title}() has no keyword {name!r}; {suggest(name, known)}"
                )
        return function(*arguments, **keywords)

    return checked
