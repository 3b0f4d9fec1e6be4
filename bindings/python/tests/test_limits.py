import re
from pathlib import Path

import pytest

import ekl
from ekl import limits


def test_the_limits_are_those_of_the_header():
    header = (Path(__file__).parents[3] / "include" / "ekl" / "limits.h").read_text("utf-8")
    in_c = re.findall(r"#define EKL_(MAX_\w+) +(?:INT64_C\()?(\d+)", header)
    ours = {name: value for name, value in vars(limits).items() if name.isupper()}
    assert ours == {name: int(value) for name, value in in_c}


@pytest.mark.parametrize(
    ("shape", "words"),
    [
        ((limits.MAX_SIDE + 1, 1, 1), "1048577 cells along x"),
        ((limits.MAX_SIDE,) * 3, f"{2**60} cells, and the limit is {limits.MAX_CELLS}"),
        ((2**64 + 8, 8, 8), "shape is 1.84"),
    ],
)
def test_too_many_cells(shape, words):
    with pytest.raises(ekl.ArgumentError, match=words):
        ekl.Lattice(shape, 1e-9)


def test_too_many_particles():
    lattice = ekl.Lattice((100_000,) * 3, 1e-9)
    with pytest.raises(ekl.ArgumentError, match=f"{limits.MAX_PARTICLES + 1} particles"):
        lattice.add_random_particles(limits.MAX_PARTICLES + 1, radius=1e-9)
    with pytest.raises(ekl.OutOfMemoryError, match="use more ranks"):
        lattice.add_random_particles(limits.MAX_RANK_PARTICLES + 1, radius=1e-9)
    assert not lattice.particles
