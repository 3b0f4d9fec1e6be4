"""Holds the package to public_api.txt, which lists what users may rely on.

Each line is one promise, so only an addition leaves all of them standing. That takes new arguments
to be optional and keyword-only. To list what has been added, run this file:

    python bindings/python/tests/test_public_api.py
"""

import dataclasses
import inspect
import pickle
from pathlib import Path

import pytest

import ekl
from ekl import _declarations as enums
from ekl._convert import word

LISTING = Path(__file__).with_name("public_api.txt")
OPERATORS = {"__and__", "__enter__", "__invert__", "__len__", "__or__"}
WORDS = {
    "method": (enums.Method, "-"),
    "flux": (enums.Flux, "-"),
    "applied_field": (enums.AppliedField, "-"),
    "instruction_set": (enums.InstructionSet, "-"),
    "collision": (enums.CollisionRule, "-"),
    "kernel": (enums.Kernel, "-"),
    "flow": (enums.FaceFlow, "-"),
    "ions": (enums.FaceIons, "-"),
    "form": (enums.HenryForm, "-"),
    "model": (enums.ChargeModel, "-"),
    "field": (enums.Field, "_"),
    "diagnostics": (enums.Diagnostic, "_"),
    "timings": (enums.Timer, "_"),
    "split": (enums.SplitParameter, "-"),
}


def describe_call(name, function):
    """The signature without its optional keywords, and then a line for each of those."""
    signature = inspect.signature(function)
    given = [
        p.replace(annotation=p.empty) for p in signature.parameters.values() if p.name != "self"
    ]
    optional = [p for p in given if p.kind is p.KEYWORD_ONLY and p.default is not p.empty]
    yield f"{name}{inspect.Signature([p for p in given if p not in optional])}"
    yield from (f"{name}(..., {keyword})" for keyword in optional)


def describe_member(name, member):
    if callable(member):
        yield from describe_call(name, member)
        return
    yield name
    is_assignable = member.fset if isinstance(member, property) else hasattr(member, "__set_name__")
    if is_assignable and "cannot be set" not in (member.__doc__ or ""):
        yield f"{name} = ..."


def describe_class(name, kind):
    yield f"class {name}"
    for base in kind.__mro__[1:-1]:
        if "._" not in base.__module__:
            yield f"class {name}({base.__name__})"
    if issubclass(kind, BaseException):
        return
    if dataclasses.is_dataclass(kind):  # a result, which may gain fields
        yield from (f"{name}.{field.name}" for field in dataclasses.fields(kind))
    elif issubclass(kind, tuple) or len(inspect.signature(kind).parameters):
        yield from describe_call(name, kind)
    for member in sorted(set(dir(kind)) - set(dir(tuple) if issubclass(kind, tuple) else ())):
        if member in OPERATORS or not member.startswith("_"):
            yield from describe_member(f"{name}.{member}", getattr(kind, member))


def describe_module(module):
    for short_name in sorted(getattr(module, "__all__", None) or filter(str.isupper, dir(module))):
        name, value = f"{module.__name__}.{short_name}", getattr(module, short_name)
        if inspect.ismodule(value):
            yield from describe_module(value)
        elif inspect.isclass(value):
            yield from describe_class(name, value)
        else:
            yield from describe_member(name, value)


def describe_package():
    lines = list(describe_module(ekl))
    for name, (kind, separator) in WORDS.items():
        lines += [f'{name}: "{word(member, separator)}"' for member in kind]
    return lines


def broken_promises():
    return sorted(set(LISTING.read_text("utf-8").splitlines()) - set(describe_package()))


def test_nothing_public_is_changed_or_gone():
    assert broken_promises() == []


@pytest.mark.parametrize(
    ("load", "is_addition"),
    [
        (lambda path, *, threads=None, comm=None, blocks=None, strict=False: None, True),
        (lambda path, *, threads=None, comm=None, blocks=None, strict: None, False),
        (lambda path, *, threads=1, comm=None, blocks=None: None, False),
        (lambda path, *, threads=None, comm=None: None, False),
        (lambda file, *, threads=None, comm=None, blocks=None: None, False),
    ],
)
def test_only_an_addition_passes(monkeypatch, load, is_addition):
    monkeypatch.setattr(ekl, "load", load)
    assert (broken_promises() == []) == is_addition


def test_nothing_is_public_by_accident():
    modules = {path.stem for path in Path(ekl.__file__).parent.glob("*.py")}
    assert {name for name in {*dir(ekl), *modules} if not name.startswith("_")} <= set(ekl.__all__)


def test_pickles_name_no_private_module():
    assert b"ekl._" not in pickle.dumps([ekl.SetupError(), ekl.Fene(1, 2), ekl.theory.Ion(1, 1, 1)])


if __name__ == "__main__":
    LISTING.write_text("".join(f"{line}\n" for line in describe_package()), "utf-8")
