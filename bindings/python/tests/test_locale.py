"""Files and messages in a host whose locale has a decimal comma."""

import locale
import platform
import subprocess
import warnings
from pathlib import Path

import pytest

import ekl

FIXTURES = Path(__file__).parents[3] / "tests" / "fixtures" / "version1"

pytestmark = pytest.mark.skipif(platform.libc_ver()[0] != "glibc", reason="localedef is glibc's")


@pytest.fixture
def comma(tmp_path, monkeypatch):
    """The name of such a locale. It is defined here, since a machine may have none at all."""
    characters = "".join(f"<U{code:04X}> \\x{code:02x}\n" for code in range(128))
    (tmp_path / "ascii").write_text(f"<code_set_name> ASCII\nCHARMAP\n{characters}END CHARMAP\n")
    (tmp_path / "numbers").write_text(
        'LC_NUMERIC\ndecimal_point ","\nthousands_sep "."\ngrouping 3\nEND LC_NUMERIC\n'
    )
    command = ["localedef", "--force", "-f", "./ascii", "-i", "./numbers", "./comma"]
    subprocess.run(command, cwd=tmp_path, capture_output=True)  # it warns of the other categories
    monkeypatch.setenv("LOCPATH", str(tmp_path))
    before = locale.setlocale(locale.LC_NUMERIC)
    yield "comma"
    locale.setlocale(locale.LC_NUMERIC, before)


def write_everything(folder):
    """Gives the files' bytes by name. Each series is opened again, and so read back."""
    for name in ("device", "ggem_flow"):
        solver = ekl.load(FIXTURES / f"{name}.ekl")
        for _ in range(3):
            solver.step(1)
            solver.open_series(folder / f"{name}.pvd").write()
            solver.open_series(folder / f"{name}.extxyz").write()
        solver.write_vtk(folder / f"{name}.pvti")
        solver.write_xyz(folder / f"{name}.xyz")
        solver.write_springs(folder / f"{name}.vtp")
        solver.save(folder / f"{name}.ekl")
    return {file.relative_to(folder): file.read_bytes() for file in folder.rglob("*.*")}


@pytest.mark.filterwarnings("ignore::ekl.EklWarning")
def test_a_decimal_comma_changes_no_byte_of_a_file(comma, tmp_path):
    plain = write_everything(tmp_path / "plain")
    locale.setlocale(locale.LC_NUMERIC, comma)
    assert write_everything(tmp_path / "other") == plain
    assert len(plain) == 20
    assert locale.str(0.5) == "0,5"


def test_messages_have_a_decimal_point(comma, lattice):
    locale.setlocale(locale.LC_NUMERIC, comma)
    with pytest.raises(ekl.ArgumentError, match=r"temperature is -1\.5 K"):
        lattice.temperature = -1.5
    lattice.add_particles([6e-9, 5e-9, 4e-9], 1.25e-9)
    with warnings.catch_warnings(record=True) as given:
        warnings.simplefilter("always")
        ekl.Solver(lattice).step(1)
    assert "1.25" in str(given[0].message)
    assert locale.str(0.5) == "0,5"
