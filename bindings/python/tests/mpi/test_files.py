"""Files of several ranks, as other programs read them."""

import numpy as np
import pytest
from mpi4py import MPI
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLPImageDataReader

import ekl

WORLD = MPI.COMM_WORLD
SHAPE = (7, 6, 5)


@pytest.fixture
def folder(tmp_path):
    yield WORLD.bcast(tmp_path)
    WORLD.barrier()


@pytest.fixture
def solver():
    lattice = ekl.Lattice(SHAPE, 1e-9, comm=WORLD)
    lattice.add_species('<"dye" & co>', 0, 1e-9, np.random.default_rng(1).random(SHAPE))
    return ekl.Solver(lattice, body_force=(1e12, 0, 0))


def test_vtk_puts_the_pieces_together(solver, folder):
    solver.step(2)
    solver.write_vtk(folder / "a & b.pvti")
    reader = vtkXMLPImageDataReader()
    reader.SetFileName(str(folder / "a & b.pvti"))
    reader.Update()
    image, (dye,) = reader.GetOutput(), solver.lattice.species.values()

    def read(name):
        values = vtk_to_numpy(image.GetCellData().GetArray(name))
        return values.reshape(*SHAPE[::-1], -1).transpose(2, 1, 0, 3).squeeze()

    assert reader.GetNumberOfPieces() == WORLD.size
    assert (read("velocity") == solver.field("velocity")).all()
    assert (read(f"concentration {dye.name}") == dye.concentration).all()
    assert image.GetFieldData().GetArray("TimeValue").GetValue(0) == solver.time


def test_a_series_goes_on_with_other_ranks(solver, folder):
    def names():
        WORLD.barrier()
        found = sorted(path.name for path in folder.glob("run_*"))
        WORLD.barrier()
        return found

    series = solver.open_series(folder / "run.pvd")
    for frame in range(3):
        series.write()
        if frame == 1:
            solver.save(folder / "run.ekl")
        solver.step()
    assert len(series) == 3
    assert names() == [f"run_00000{i}{end}" for i in range(3) for end in (".pvti", "_pieces")]

    if WORLD.rank == 0:
        ekl.load(folder / "run.ekl").open_series(folder / "run.pvd").write()
    assert names() == ["run_000000.pvti", "run_000000_pieces", "run_000001.vti"]

    loaded = ekl.load(folder / "run.ekl", comm=WORLD, blocks=(1, 1, 0))
    assert loaded.lattice.local_shape[:2] == SHAPE[:2]
    assert len(loaded.open_series(folder / "run.pvd")) == 2


def test_a_bad_path_on_one_rank_is_an_error_on_all(solver, folder):
    path = None if WORLD.rank else folder / "run.ekl"
    for call in solver.save, solver.open_series, lambda path: ekl.load(path, comm=WORLD):
        with pytest.raises(ekl.ArgumentError, match="path is None"):
            call(path)


def test_a_path_too_long_for_mpi_is_refused_or_written(solver, folder):
    path = folder / ("a" * 200) / ("b" * 200)
    try:
        solver.save(path)
    except ekl.ArgumentError as error:
        assert "shorter" in str(error)
    else:
        assert ekl.load(path, comm=WORLD).step_count == 0
