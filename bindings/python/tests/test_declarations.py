"""Holds the ctypes declarations against the C headers, so that neither drifts."""

import ctypes
import re
from enum import IntEnum
from pathlib import Path

import pytest

import ekl
from ekl import _declarations as declared
from ekl import _library

HEADERS = sorted((Path(__file__).parents[3] / "include" / "ekl").glob("*.h"))
TEXT = "".join(header.read_text("utf-8") for header in HEADERS)
SOURCE = re.sub(r"/\*.*?\*/", "", TEXT, flags=re.S)
FUNCTIONS = {
    name: (result, parameters)
    for result, name, parameters in re.findall(
        r"^EKL_API ([\w *]+?)(\w+)\((.*?)\);", SOURCE, re.S | re.M
    )
}
CALLBACKS = {
    name: (result, parameters)
    for result, name, parameters in re.findall(r"typedef (\w+) \(\*(\w+)\)\((.*?)\);", SOURCE, re.S)
}
ENUMS = dict(re.findall(r"typedef enum (\w+) \{(.*?)\}", SOURCE, re.S))
HANDLES = re.findall(r"typedef struct (\w+) \1;", SOURCE)


def python_name(c_name):
    return c_name.removeprefix("ekl_").title().replace("_", "")


def ctype_of(c_type):
    """The ctypes type of a C type such as `const double *`."""
    base, depth = re.sub(r"\bconst\b|[*\s]", "", c_type), c_type.count("*")
    if base in HANDLES:
        result, depth = getattr(declared, f"{base.removeprefix('ekl_')}_p"), depth - 1
    elif base in ("char", "void") and depth:
        result, depth = getattr(ctypes, f"c_{base}_p"), depth - 1
    elif base in CALLBACKS:
        returned, parameters = CALLBACKS[base]
        result = ctypes.CFUNCTYPE(ctype_of(returned), *ctypes_of(parameters))
    elif base in ENUMS:
        result = ctypes.c_int
    elif base == "void":
        result = None
    else:
        plain = re.sub(r"^(u?int\d+)_t$", r"\1", base).replace("unsignedchar", "ubyte")
        result = getattr(ctypes, f"c_{plain}")
    for _ in range(depth):
        result = ctypes.POINTER(result)
    return result


def ctypes_of(parameters):
    if parameters == "void":
        return []
    parts = [re.fullmatch(r"(.*?)\w+(\[\w*\])?", p, re.S) for p in parameters.split(",")]
    return [ctype_of(part[1] + ("*" if part[2] else "")) for part in parts]


def test_the_parser_finds_every_function():
    assert len(FUNCTIONS) == len(re.findall(r"^EKL_API ", SOURCE, re.M)) > 0


def test_every_function_has_a_comment_of_its_own_or_its_setters():
    comment = r"^/\* (?!----)(?:(?!\*/).)*\*/\n"
    declaration = r"EKL_API [\w *]+?(\w+)\([^;]*;\n"
    documented = set()
    for first, second in re.findall(f"{comment}{declaration}(?:{declaration})?", TEXT, re.S | re.M):
        documented |= {first, second} & {first, first.replace("_set", "_get", 1)}
    assert documented == set(FUNCTIONS)


def test_every_option_can_be_read_back():
    setters = {name for name in FUNCTIONS if re.search(r"_set(_|$)", name) and "_get_" not in name}
    unreadable = {name for name in setters if name.replace("_set", "_get", 1) not in FUNCTIONS}
    assert all(name.endswith(("_callback", "_lock", "_communicator")) for name in unreadable)


def test_every_enum_member_has_a_fixed_value():
    for members in re.findall(r"\benum\b[^{;]*\{(.*?)\}", SOURCE, re.S):
        assert all(re.fullmatch(r"\s*EKL_\w+ = \d+\s*", member) for member in members.split(","))


def test_the_same_functions_are_declared():
    assert set(declared.FUNCTIONS) == set(FUNCTIONS)


@pytest.mark.parametrize("name", FUNCTIONS)
def test_signature(name):
    result, parameters = FUNCTIONS[name]
    function = getattr(_library.c, name)
    assert list(function.argtypes) == ctypes_of(parameters)
    assert function.restype == ctype_of(result)
    assert (function.errcheck is not None) == (result.strip() == "ekl_status")


def test_the_same_enums_are_declared():
    ours = {
        kind.__name__ for kind in IntEnum.__subclasses__() if kind.__module__ == declared.__name__
    }
    assert ours == set(map(python_name, ENUMS))


@pytest.mark.parametrize("name", ENUMS)
def test_enum(name):
    in_c = {int(value): label for label, value in re.findall(r"(\w+) = (-?\d+)", ENUMS[name])}
    ours = getattr(declared, python_name(name))
    assert set(ours) == set(in_c)
    for member in ours:
        assert in_c[member].endswith(f"_{member.name}")


def test_every_function_is_used_by_the_package():
    modules = [
        path for path in Path(ekl.__file__).parent.glob("*.py") if path.stem != "_declarations"
    ]
    used = re.findall(r"\.(ekl_\w+)", "".join(path.read_text("utf-8") for path in modules))
    assert set(used) == set(FUNCTIONS)


def test_every_failure_has_an_exception_of_its_own():
    assert set(_library.EXCEPTIONS) == set(declared.Status) - {declared.Status.OK}
    assert len(set(_library.EXCEPTIONS.values())) == len(_library.EXCEPTIONS)


def test_constants():
    in_c = re.findall(r"#define EKL_(\w+) (\d\.\d+e-?\d+)", SOURCE)
    assert len(in_c) == 4
    for name, value in in_c:
        assert getattr(ekl, name) == float(value)
    assert pytest.approx(96485.33212) == ekl.FARADAY_CONSTANT


def test_version():
    assert ekl.__version__ == ".".join(re.findall(r"#define EKL_VERSION_\w+ (\d+)", SOURCE))
