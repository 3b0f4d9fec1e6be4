"""Saving and loading from Python, and the files that stand for each format version."""

import re
import runpy
import struct
import subprocess
import sys
import time
import zlib
from collections.abc import Mapping
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import ekl
from ekl._convert import word
from ekl._declarations import Method

pytestmark = pytest.mark.filterwarnings("ignore::ekl.EklWarning")

ROOT = Path(__file__).parents[3]
FIXTURES = ROOT / "tests" / "fixtures" / "version1"
NM = 1e-9
script = SimpleNamespace(**runpy.run_path(str(FIXTURES.parent / "make_checkpoint.py")))
each_system = pytest.mark.parametrize("name", script.SYSTEMS)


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


def documented_records():
    """The group, name, type and width of each record in the manual's tables."""
    manual = (ROOT / "doc" / "files.md").read_text("utf-8").partition("### Format")[2]
    types = {"": "float64", "ⁱ": "int64", "ᵗ": "uint8"}
    return {
        (group, name, types[mark], int(width or 1))
        for groups, cell in re.findall(r"^\| (`.*?) \|.*\| (.*) \|$", manual, re.MULTILINE)
        for group in re.findall(r"`(.*?)`", groups)
        for name, mark, width in re.findall(r"`(\w+)`([ⁱᵗ]?)(?: \((\d+)\))?", cell)
    }


def assert_same(found, given, what):
    if isinstance(found, Mapping):
        for key in given:
            assert_same(found[key], given[key], what)
    elif isinstance(found, tuple):
        parts = given if isinstance(given, tuple) else [given] * len(found)
        for part, given_part in zip(found, parts, strict=True):
            assert_same(part, given_part, what)
    else:
        assert_array_equal(found, np.broadcast_to(given, np.shape(found)), what)


def assert_has(owner, keywords, but=()):
    for name in keywords.keys() - but:
        assert_same(getattr(owner, name), keywords[name], f"{name} of {owner}")


@pytest.mark.parametrize("steps", [5, 6])
def test_a_new_process_goes_on_bit_for_bit(tmp_path, run_python, steps):
    straight, stopped = (script.run(script.SYSTEMS["device"]) for _ in range(2))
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


def test_the_systems_have_just_the_records_of_the_manual(tmp_path):
    found = set()
    for system in script.SYSTEMS.values():
        script.run(system).save(tmp_path / "run.ekl")
        for name, values in records_of(tmp_path / "run.ekl").items():
            group, _, word = re.sub(r"/\d+/", "/N/", name).rpartition("/")
            found.add((group, word, values.dtype.name, values.shape[1]))
    assert found == documented_records()


def test_version_1_has_every_method():
    methods = {ekl.load(FIXTURES / f"{name}.ekl").method for name in script.SYSTEMS}
    assert methods == set(map(word, Method))


@each_system
def test_version_1_has_the_settings_of_its_script(name):
    system, solver = script.SYSTEMS[name], ekl.load(FIXTURES / f"{name}.ekl")
    lattice = solver.lattice
    assert (solver.method, solver.step_count) == (system.method, script.STEPS)
    assert_has(solver, system.solver | system.later | {"instruction_set": "baseline"})
    assert_has(lattice, script.box_of(system))
    for species, keywords in zip(lattice.species.values(), system.species, strict=True):
        assert_has(species, keywords, but=["concentration"])
        assert species.bulk_concentration == keywords["concentration"]
    for face in lattice.faces:
        assert_has(lattice.faces[face], system.faces.get(face, {"flow": "periodic"}))
    for wall, keywords in zip(lattice.walls, system.walls, strict=True):
        shape = keywords["shape"]
        assert_array_equal(wall.mask, script.voxel(6, 0, 0) if shape is script.CORNER else shape)
        assert_has(wall, keywords, but=["shape"])
    for particles, keywords in zip(lattice.particles, system.particles, strict=True):
        assert_has(particles, keywords, but=["position"])
    assert lattice.springs.pairs.tolist() == [list(pair) for pair, _ in system.springs]


@each_system
def test_version_1_opens_whole_and_steps_on(name, tmp_path):
    solver, records = ekl.load(FIXTURES / f"{name}.ekl"), records_of(FIXTURES / f"{name}.ekl")
    solver.save(tmp_path / "again.ekl")
    saved_again = records_of(tmp_path / "again.ekl")
    for record, values in records.items():
        assert_array_equal(saved_again[record], values, record)
    for number, particles in enumerate(solver.lattice.particles):
        for state in ("position", "velocity", "angular_velocity", "orientation", "force"):
            assert_array_equal(getattr(particles, state), records[f"particles/{number}/{state}"])
    then, sets = solver.time, solver.lattice.particles[:1]
    starts = [particles.position for particles in sets]
    solver.step(200 if name == "lag" else 2)
    assert solver.time > then
    for particles, start in zip(sets, starts, strict=True):
        assert 0 < abs(particles.position - start).max() < NM


@pytest.mark.parametrize("name", ["device", "chemistry", "debye_huckel", "point_lb"])
def test_version_1_goes_on_in_single_precision(name):
    solvers = [ekl.load(FIXTURES / f"{name}.ekl") for _ in range(2)]
    solvers[0].precision = "single"
    for solver in solvers:
        solver.step(5)
    found, expected = (solver.field("velocity") for solver in solvers)
    assert 0 < abs(found - expected).max() < 1e-6 * abs(expected).max()


def test_version_1_has_the_momentum_of_its_body_force():
    solver = ekl.load(FIXTURES / "fluid.ekl")
    solver.step(2)
    assert_allclose(solver.mean_fluid_velocity[2], 1e12 * solver.time / 997.04, rtol=1e-12)


def test_version_1_has_these_springs():
    springs = ekl.load(FIXTURES / "langevin.ekl").lattice.springs
    lattice = ekl.Lattice(**script.box_of(script.SYSTEMS["langevin"]))
    lattice.add_particles(np.cumsum([(0, 0, 0), springs.vector[0], -springs.vector[1]], 0), NM)
    for pair, spring in script.SYSTEMS["langevin"].springs:
        lattice.add_springs(pair, spring)
    assert_allclose(springs.tension, lattice.springs.tension, rtol=1e-9)


def test_version_1_has_these_clocks():
    device, lagging = ekl.load(FIXTURES / "device.ekl"), ekl.load(FIXTURES / "lag.ekl")
    assert (device.time, device.transport_time) == (2.5e-12, 2.5e-12)
    assert_allclose(device.lattice.particles[1].position / NM, [[3.5, 0.1025, 1.4]], rtol=1e-12)
    assert (lagging.time, lagging.transport_time) == (3 * 2e-14, 2e-14)


def test_version_1_has_the_fields_of_its_records():
    solver, records = ekl.load(FIXTURES / "device.ekl"), records_of(FIXTURES / "device.ekl")
    for number, species in enumerate(solver.lattice.species.values()):
        assert_array_equal(
            species.concentration.flat, records[f"species/{number}/concentration"].T[0]
        )
    fraction = records["lattice/fluid_fraction"].reshape(7, 4, 5)
    assert_allclose(solver.field("fluid_volume"), fraction * NM**3, rtol=1e-14)
    density = sum(records[f"fluid/{q}/population"] for q in range(19)).reshape(7, 4, 5)
    pressure = 50 + density / 3 * 1000 * (NM / 1e-12) ** 2
    assert_allclose(solver.field("pressure")[fraction == 1], pressure[fraction == 1], rtol=1e-9)


def test_version_1_has_these_layers():
    path = FIXTURES / "poisson_boltzmann.ekl"
    solver, records = ekl.load(path), records_of(path)
    assert records["layer/driving"].T.tolist() == [[1e6, 0, 0, 0, 0, 0, 0, -0.01, 0]]
    thermal_voltage = ekl.BOLTZMANN_CONSTANT * 298.15 / ekl.ELEMENTARY_CHARGE
    potential = thermal_voltage * records["potential/values"].reshape(7, 4, 5)
    assert_allclose(solver.field("potential"), potential, rtol=1e-14)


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
