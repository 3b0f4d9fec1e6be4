"""Saving and loading from Python, and the files that stand for each format version."""

import re
import runpy
import struct
import subprocess
import sys
import time
import zlib
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import ekl

pytestmark = pytest.mark.filterwarnings("ignore::ekl.EklWarning")

ROOT = Path(__file__).parents[3]
FIXTURES = ROOT / "tests" / "fixtures"
NM = 1e-9
everything = runpy.run_path(str(FIXTURES / "make_checkpoint.py"))["everything"]


def records_of(path):
    """A reader that follows doc/files.md."""
    data = path.read_bytes()
    magic, _, checksum, length = struct.unpack_from("<8sIIQ", data)
    assert (magic, checksum, length) == (b"\x89EKL\r\n\x1a\n", zlib.crc32(data[24:]), len(data))
    records, at = {}, 24
    while at < length:
        name_bytes, kind, width, count = struct.unpack_from("<HHIQ", data, at)
        name = data[at + 16 : at + 16 + name_bytes].decode()
        at += 16 + name_bytes + -name_bytes % 8
        values = np.frombuffer(data, {1: "<f8", 2: "<i8", 3: "u1"}[kind], count * width, at)
        records[name] = values.reshape(count, width)
        at += values.nbytes + -values.nbytes % 8
    return records


def undocumented(records):
    documented = set(re.findall(r"`(\w+)`", (ROOT / "doc" / "files.md").read_text("utf-8")))
    return {name.rpartition("/")[2] for name in records} - documented


@pytest.mark.parametrize("steps", [5, 6])
def test_a_new_process_goes_on_bit_for_bit(tmp_path, run_python, steps):
    straight, stopped = everything(), everything()
    straight.step(2 * steps)
    straight.save(tmp_path / "straight.ekl")
    stopped.step(steps)
    stopped.save(tmp_path / "stopped.ekl")
    run_python(f"""
        import ekl, warnings
        warnings.simplefilter("ignore")
        solver = ekl.load({str(tmp_path / "stopped.ekl")!r}, threads=1)
        solver.step({steps})
        solver.save({str(tmp_path / "stopped.ekl")!r})
    """)
    assert (tmp_path / "stopped.ekl").read_bytes() == (tmp_path / "straight.ekl").read_bytes()


def test_the_layout_is_that_of_the_manual(tmp_path):
    solver = everything()
    solver.save(tmp_path / "run.ekl")
    records, lattice = records_of(tmp_path / "run.ekl"), solver.lattice
    assert records["species/1/name"].tobytes().decode() == "SO₄²⁻"
    assert_array_equal(records["particles/0/position"], lattice.particles[0].position)
    concentration = records["species/0/concentration"].reshape(lattice.shape)
    assert_array_equal(concentration, lattice.species["H⁺"].concentration)
    assert undocumented(records) == set()


def test_version_1_has_this_solver():
    solver = ekl.load(FIXTURES / "version1.ekl")
    assert (solver.method, solver.flux, solver.partial_volumes) == ("link-flux", "central", True)
    assert (solver.seed, solver.instruction_set) == (2**64 - 2, "baseline")
    assert (solver.step_count, solver.time_step, solver.time) == (3, 1e-12, 2.5e-12)
    assert list(solver.electric_field) == [1e5, 0, 0]
    assert list(solver.body_force) == [0, 1e11, 0]
    amplitude, frequency, phase = solver.alternating_field
    assert (list(amplitude), frequency, phase) == ([0, 2e5, 0], 3e8, 0.25)
    solver.step(2)


def test_version_1_has_this_lattice():
    lattice = ekl.load(FIXTURES / "version1.ekl").lattice
    assert (lattice.shape, lattice.spacing) == ((7, 4, 5), NM)
    assert (lattice.temperature, lattice.viscosity) == (300, 1e-3)
    assert (lattice.density, lattice.relative_permittivity) == (1000, 80)
    assert [
        (name, each.valence, each.diffusivity, each.bulk_concentration)
        for name, each in lattice.species.items()
    ] == [("H⁺", 1, 3e-9, 2), ("SO₄²⁻", -2, 1e-9, 1)]

    faces, (glass, metal) = lattice.faces, lattice.walls
    flows = ["open", "open", "periodic", "periodic", "no-slip", "free-slip"]
    assert [face.flow for face in faces.values()] == flows
    assert (faces["x-"].pressure, faces["x-"].concentration) == (100, {"H⁺": 3, "SO₄²⁻": 1})
    assert faces["x+"].alternating_potential == (0.01, 1e8, 0.5)
    assert list(faces["z-"].velocity) == [0.1, 0.2, 0]
    assert_array_equal(faces["z-"].surface_charge, np.eye(7, 4) * 1e-3)
    assert (np.argwhere(glass.mask).tolist(), glass.relative_permittivity) == ([[0, 1, 0]], 4)
    assert glass.charge == pytest.approx(-2e-3 * glass.area, rel=1e-12, abs=0)
    assert (np.argwhere(metal.mask).tolist(), metal.potential) == ([[6, 0, 0]], -0.005)

    free, towed = lattice.particles
    assert_array_equal(free.radius, np.array([1.1, 1.2]) * NM)
    assert_allclose(free.position / NM, [[1.6, 2.1, 3.1], [4.9, 5.9, 3.2]], atol=0.01)
    assert (list(free.density), list(free.relative_permittivity)) == ([2000] * 2, [2.5] * 2)
    assert list(free.charge) == [-ekl.ELEMENTARY_CHARGE] * 2
    assert free.external_force.tolist() == [[1e-13, 0, 0]] * 2
    assert free.external_torque.tolist() == [[0, 1e-22, 0]] * 2
    assert (list(towed.fixed), towed.orientation.tolist()) == ([True], [[0, 0, 1, 0]])
    assert_allclose(towed.position / NM, [[3.5, 0.1025, 1.4]], rtol=1e-12)


def test_version_1_has_the_fields_of_its_records():
    solver, records = ekl.load(FIXTURES / "version1.ekl"), records_of(FIXTURES / "version1.ekl")
    for number, species in enumerate(solver.lattice.species.values()):
        assert_array_equal(
            species.concentration.flat, records[f"species/{number}/concentration"].T[0]
        )
    fraction = records["lattice/fluid_fraction"].reshape(7, 4, 5)
    assert_array_equal(solver.field("solid_fraction"), 1 - fraction)
    density = sum(records[f"fluid/{q}/population"] for q in range(19)).reshape(7, 4, 5)
    pressure = 50 + density / 3 * 1000 * (NM / 1e-12) ** 2
    assert_allclose(solver.field("pressure")[fraction == 1], pressure[fraction == 1], rtol=1e-9)


def test_version_1_has_these_layers():
    path = FIXTURES / "version1_layers.ekl"
    solver, records = ekl.load(path), records_of(path)
    assert (solver.method, solver.applied_field) == ("poisson-boltzmann", "insulating")
    assert (solver.layer_lag, list(solver.lattice.particles[0].zeta)) == (0.05, [0.02])
    assert records["layer/driving"].T.tolist() == [[1e6, 0, 0, 0, 0, 0, 0, -0.01, 0]]
    thermal_voltage = ekl.BOLTZMANN_CONSTANT * 298.15 / ekl.ELEMENTARY_CHARGE
    potential = thermal_voltage * records["potential/values"].reshape(7, 4, 5)
    assert_allclose(solver.field("potential"), potential, rtol=1e-14)
    assert undocumented(records) == set()
    solver.step(2)


def test_failures_have_their_exceptions(solver, tmp_path):
    with pytest.raises(ekl.FileError, match="No such file"):
        ekl.load(tmp_path / "absent.ekl")
    solver.write_vtk(tmp_path / "frame.vti")
    with pytest.raises(ekl.FormatError, match="not an ekl checkpoint"):
        ekl.load(tmp_path / "frame.vti")
    solver.lattice.particles[0].charge = 0
    with pytest.raises(ekl.SetupError, match=r"nothing was saved.*excess charge"):
        solver.save(tmp_path / "run.ekl")


def test_the_example_survives_being_killed(tmp_path):
    command = [sys.executable, str(ROOT / "examples" / "resumable_run.py"), "--quick"]
    calm, killed = tmp_path / "calm", tmp_path / "killed"
    calm.mkdir()
    killed.mkdir()
    subprocess.run(command, cwd=calm, check=True, capture_output=True)
    for frame in (1, 2):
        with subprocess.Popen(command, cwd=killed, stdout=subprocess.DEVNULL) as run:
            while run.poll() is None and not list(killed.glob(f"out/*_00000{frame}.vti*")):
                time.sleep(0.001)
            run.kill()
    subprocess.run(command, cwd=killed, check=True, capture_output=True)
    files = [{f.name: f.read_bytes() for f in run.glob("out/*")} for run in (calm, killed)]
    assert len(files[0]) == 7
    assert files[0] == files[1]
