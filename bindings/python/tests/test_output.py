"""VTK's own reader and ASE read back what ekl writes."""

import os
import signal
import subprocess
import sys
from xml.etree import ElementTree

import ase.io
import numpy as np
import pytest
from numpy.testing import assert_array_equal
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLImageDataReader

import ekl
from ekl._declarations import Field

pytestmark = pytest.mark.filterwarnings("ignore::ekl.EklWarning")

NM = 1e-9
NAMES = [
    *("velocity", "wall", "1", "T", " padded ", "%s%n", "a,b", "Properties=x", "_JSON [1]"),
    *('say "hi"', "it's", "<a&b>", "&amp;", "<AppendedData", "back\\slash\\", "{[", "=1+1"),
    *("two\nlines", "tab\tand\r", "SO₄²⁻", "é", "𝛼", "\u2028\x85\x7f"),
]
BEYOND_XML = {"\x01": r"\u0001", r"\u0001": r"\u005Cu0001", "a\x1b\uffff": r"a\u001B\uFFFF"}


def read_vtk(path):
    reader = vtkXMLImageDataReader()
    reader.SetFileName(str(path))
    reader.Update()
    return reader.GetOutput()


def cell_arrays(image):
    """By name, indexed [x, y, z] as VTK itself numbers the cells."""
    shape = [points - 1 for points in image.GetDimensions()]
    ids = np.reshape([image.ComputeCellId(at) for at in np.ndindex(*shape)], shape)
    data = image.GetCellData()
    arrays = (data.GetArray(i) for i in range(data.GetNumberOfArrays()))
    return {array.GetName(): vtk_to_numpy(array)[ids] for array in arrays}


def time_of(image):
    return image.GetFieldData().GetArray("TimeValue").GetValue(0)


def times_in(path):
    if path.suffix == ".xyz":
        return [frame.info["Time"] for frame in ase.io.read(path, ":")]
    entries = list(ElementTree.parse(path).iter("DataSet"))
    times = [float(entry.get("timestep")) for entry in entries]
    assert [time_of(read_vtk(path.parent / entry.get("file"))) for entry in entries] == times
    return times


def record(solver, series, frames, steps):
    """Returns the times of the frames that it writes."""
    times = []
    for _ in range(frames):
        solver.step(steps)
        series.write()
        times.append(solver.time)
    return times


@pytest.fixture
def device():
    """No symmetry, and more planes in z than are turned at once."""
    lattice = ekl.Lattice((14, 9, 11), NM)
    lattice.set_face("y-", potential=0.01)
    lattice.set_face("y+", surface_charge=-1e-3)
    lattice.add_wall(ekl.Box((0, 0, 0), (3 * NM, 2 * NM, NM)))
    lattice.add_species("K+", +1, 2e-9, 5.0)
    lattice.add_species("Cl-", -1, 1e-9, np.random.default_rng(1).uniform(4, 6, lattice.shape))
    lattice.add_particles(
        np.array([[3, 5, 6], [22, 4, 3]]) * NM, [2 * NM, 2.2 * NM], charge=[1e-19, -2e-19]
    )
    lattice.add_particles(
        np.array([10, 6, 8]) * NM, 2 * NM, orientation=(0.6, 0, 0.8, 0), velocity=(1, 2, 3)
    )
    solver = ekl.Solver(lattice, electric_field=(1e6, 0, 2e5), threads=1)
    solver.step(3)
    return solver


@pytest.fixture(params=["run.pvd", "run.xyz"])
def path(request, tmp_path):
    return tmp_path / "out" / request.param


def test_vtk_reads_every_field_in_si_and_in_the_right_order(device, tmp_path):
    device.write_vtk(tmp_path / "new" / "folders" / "frame.vti")
    image = read_vtk(tmp_path / "new" / "folders" / "frame.vti")
    assert image.GetBounds() == (0, 14 * NM, 0, 9 * NM, 0, 11 * NM)
    assert time_of(image) == device.time
    expected = {field.name.lower(): device.field(field.name.lower()) for field in Field}
    expected["wall"] = np.zeros((14, 9, 11))
    expected["wall"][:3, :2, :1] = 6
    for name, species in device.lattice.species.items():
        expected[f"concentration {name}"] = species.concentration
    arrays = cell_arrays(image)
    assert set(arrays) == set(expected)
    for name, values in expected.items():
        assert_array_equal(arrays[name], values, name)


def test_ase_reads_the_particles_in_si(device, tmp_path):
    device.write_xyz(tmp_path / "frame.xyz")
    frame = ase.io.read(tmp_path / "frame.xyz")
    assert_array_equal(frame.cell, np.diag([14, 9, 11]) * NM)
    assert list(frame.pbc) == [True, False, True]
    assert (frame.info["Time"], frame.info["Step"]) == (device.time, 3)
    assert frame.info["Amounts"] == {n: s.amount for n, s in device.lattice.species.items()}
    assert list(frame.arrays["set"]) == [0, 0, 1]
    found = {
        "position": frame.positions,
        "charge": frame.get_charges(),
        "orientation": frame.arrays["orientation_wxyz"],
        **{name: frame.arrays[name] for name in ("radius", "velocity", "angular_velocity")},
    }
    for name, values in found.items():
        expected = np.concatenate([getattr(each, name) for each in device.lattice.particles])
        assert_array_equal(values, expected, name)


def test_a_plain_fluid_has_frames_too(lattice, path):
    solver = ekl.Solver(lattice)
    assert record(solver, solver.open_series(path), 2, 1) == times_in(path)
    assert len(solver.open_series(path)) == 2


def test_names_stay_text(lattice, tmp_path):
    names = [*NAMES, *BEYOND_XML]
    for number, name in enumerate(names):
        lattice.add_species(name, 0, 1e-9, float(number))
    solver = ekl.Solver(lattice)
    solver.write_vtk(tmp_path / "frame.vti")
    arrays = cell_arrays(read_vtk(tmp_path / "frame.vti"))
    for number, name in enumerate(names):
        assert (arrays[f"concentration {BEYOND_XML.get(name, name)}"] == number).all()
    record(solver, solver.open_series(tmp_path / "run.xyz"), 2, 1)
    assert len(solver.open_series(tmp_path / "run.xyz")) == 2
    assert list(ase.io.read(tmp_path / "run.xyz").info["Amounts"]) == names
    solver.save(tmp_path / "run.ekl")
    assert list(ekl.load(tmp_path / "run.ekl").lattice.species) == names


@pytest.mark.parametrize("stem", ['a "b" <&>', "two\nlines", "%s", "ζ.1", "\x01", "caf\udce9"])
def test_file_names_stay_text(solver, tmp_path, stem):
    path = tmp_path / f"{stem}.pvd"
    times = record(solver, solver.open_series(path), 1, 1)
    times += record(solver, solver.open_series(os.fsencode(path)), 1, 1)
    assert times_in(path) == times


def test_a_restart_keeps_earlier_frames_and_drops_later_ones(solver, path, tmp_path):
    series = solver.open_series(path)
    times = record(solver, series, 2, 2)
    solver.save(tmp_path / "run.ekl")
    record(solver, series, 4, 1)
    resumed = ekl.load(tmp_path / "run.ekl")
    series = resumed.open_series(path)
    assert times_in(path) == times
    series.write()
    times += record(resumed, series, 1, 3)
    assert times_in(path) == times
    assert len(series) == 3
    assert len(list(path.parent.iterdir())) == (4 if path.suffix == ".pvd" else 1)


def test_only_a_new_solver_drops_the_frame_at_time_zero(solver, path, tmp_path):
    solver.open_series(path).write()
    solver.save(tmp_path / "run.ekl")
    assert len(ekl.load(tmp_path / "run.ekl").open_series(path)) == 1
    assert len(ekl.Solver(solver.lattice).open_series(path)) == 0


@pytest.mark.parametrize("handler", ["SIG_DFL", "SIG_IGN"], ids=["kill", "full disk"])
def test_a_frame_that_is_cut_short_does_not_show(solver, path, tmp_path, handler):
    times = record(solver, solver.open_series(path), 2, 1)
    solver.save(tmp_path / "run.ekl")
    room = path.stat().st_size + 400
    code = f"""if True:
        import ekl, resource, signal
        solver = ekl.load({str(tmp_path / "run.ekl")!r})
        series = solver.open_series({str(path)!r})
        solver.step(1)
        signal.signal(signal.SIGXFSZ, signal.{handler})
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_FSIZE, ({room}, {room}))
        series.write()
    """
    child = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert child.returncode == -signal.SIGXFSZ or "FileError: cannot write" in child.stderr
    assert times_in(path) == times
    times += record(solver, solver.open_series(path), 2, 1)
    assert times_in(path) == times
    assert not list(path.parent.glob("*.partial"))


def test_an_unfinished_frame_is_dropped_and_a_cut_one_is_refused(solver, tmp_path):
    path = tmp_path / "run.xyz"
    record(solver, solver.open_series(path), 2, 1)
    whole = path.read_bytes()
    first = whole.index(b"1\nTime", 1)
    for size in (first + 1, first + 2, first + 20, len(whole) - 30, len(whole) - 1):
        path.write_bytes(whole[:size])
        with pytest.raises(ekl.FormatError, match="within the frame that starts at line 4"):
            solver.open_series(path)
        assert path.read_bytes() == whole[:size]
        path.write_bytes(whole[:first] + b"\n" + whole[first + 1 : size])
        assert len(solver.open_series(path)) == 1
        assert path.read_bytes() == whole[:first]


@pytest.mark.parametrize(
    "text", ["notes", "1\nnote", "1\nwater\nO 0 0 0\n", "\nnotes\n", "<VTKFile/>\n"]
)
def test_a_foreign_file_is_left_alone(solver, path, text):
    path.parent.mkdir()
    path.write_text(text)
    with pytest.raises(ekl.FormatError, match="move it away"):
        solver.open_series(path)
    assert path.read_text() == text


def test_a_series_outlasts_a_change_of_folder_but_not_its_solver(solver, path, monkeypatch):
    monkeypatch.chdir(path.parent.parent)
    series = solver.open_series(f"out/{path.name}")
    monkeypatch.chdir("out")
    assert record(solver, series, 1, 1) == times_in(path)
    solver.close()
    with pytest.raises(ekl.ClosedError):
        series.write()


def test_a_progress_function_may_write(solver, path):
    series = solver.open_series(path)
    solver.step(3, progress=lambda _: series.write())
    assert times_in(path)[-1] == solver.time


def test_bad_arguments_are_named(solver):
    with pytest.raises(ekl.ArgumentError, match=r"end it in \.pvd"):
        solver.open_series("run.vti")
    with pytest.raises(ekl.ArgumentError, match=r"end it in \.vti"):
        solver.write_vtk("frame.vtk")
    with pytest.raises(ekl.ArgumentError, match=r"end it in \.vtp"):
        solver.write_springs("springs.vti")
    with pytest.raises(ekl.ArgumentTypeError, match="path"):
        solver.write_vtk(3)
