"""The names that users see, and errors for misspelt ones that suggest the nearest."""

import difflib
import functools
import inspect
import sys
from collections.abc import Callable, Iterable
from typing import ParamSpec, TypeVar

from ._errors import ArgumentTypeError

P = ParamSpec("P")
T = TypeVar("T")


def publish(*modules: str) -> None:
    """Gives these modules' classes their public names, for tracebacks and in pickles."""
    for module in map(sys.modules.__getitem__, modules):
        for name in module.__all__:
            if isinstance(kind := getattr(module, name), type):
                kind.__module__ = module.__name__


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
