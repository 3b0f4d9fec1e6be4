import subprocess
import sys
import textwrap

import pytest

import ekl


@pytest.fixture
def lattice():
    """Water in a box with three different sides."""
    return ekl.Lattice((12, 10, 8), 1e-9)


@pytest.fixture
def solver(lattice):
    """A charged sphere in salt, in a field along x."""
    lattice.add_species("K+", +1, 2e-9, 1.0)
    lattice.add_species("Cl-", -1, 2e-9, 1.0)
    lattice.add_particles([6e-9, 5e-9, 4e-9], 3e-9, charge=2 * ekl.ELEMENTARY_CHARGE)
    lattice.neutralize("Cl-")
    return ekl.Solver(lattice, electric_field=(1e5, 0, 0), threads=1)


@pytest.fixture
def run_python():
    """Runs code in a new interpreter, which must end cleanly and quietly, and gives its output."""

    def run(code):
        command = [sys.executable, "-X", "faulthandler", "-c", textwrap.dedent(code)]
        result = subprocess.run(command, capture_output=True, text=True, timeout=120)
        assert (result.returncode, result.stderr) == (0, "")
        return result.stdout

    return run
