"""Springs through Python."""

import numpy as np
import pytest
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLPolyDataReader

import ekl

NM = 1e-9
KT = ekl.BOLTZMANN_CONSTANT * 298.15
FENE = ekl.Fene(KT / NM**2, 6 * NM)
POINT_METHODS = ["langevin", "point-lb", "ggem"]


def two_chains(spring=FENE):
    """The first is given wrapped, and the second crosses a face unwrapped."""
    lattice = ekl.Lattice((16, 16, 16), 2 * NM)
    along = np.arange(4)[:, None] * (2.5 * NM, NM, 0)
    first = (along + np.array([28, 3, 3]) * NM) % (32 * NM)
    lattice.add_chains([first, along - 2 * NM], NM, spring)
    return lattice


def test_chains_and_springs_count_through_the_sets():
    lattice = two_chains()
    lattice.add_particles([[0, 0, 8 * NM], [0, 0, 11 * NM]], NM).join(ekl.Harmonic(1e-3, 4 * NM))
    lattice.add_springs((8, 4), ekl.WormLike(NM, 30 * NM))
    springs = lattice.springs
    assert springs.pairs[:, 0].tolist() == [0, 1, 2, 4, 5, 6, 8, 8]
    assert springs.pairs[:, 1].tolist() == [1, 2, 3, 5, 6, 7, 9, 4]
    assert springs.vector[:6] / NM == pytest.approx(np.tile((2.5, 1, 0), (6, 1)))
    x = np.sqrt(108) / 30
    expected = [-1e-3 * NM, KT / NM * (x + 0.25 / (1 - x) ** 2 - 0.25)]
    assert springs.tension[6:] == pytest.approx(expected, rel=1e-12, abs=0)


@pytest.mark.parametrize("method", POINT_METHODS)
def test_restart_is_exact(method, tmp_path):
    solver = ekl.Solver(two_chains(), method)
    solver.step(20)
    solver.save(tmp_path / "run.ekl")
    loaded = ekl.load(tmp_path / "run.ekl")
    for run in (solver, loaded):
        run.step(30)
    assert np.array_equal(loaded.lattice.springs.tension, solver.lattice.springs.tension)


@pytest.mark.parametrize(
    ("pairs", "spring", "words"),
    [
        ((0, 8), FENE, "0 and 8"),
        ([(0, 1), (3, 3)], FENE, "3 and 3"),
        ((0, 1.5), FENE, "1.5"),
        ((0, np.nan), FENE, "nan"),
        ((0, 1, 2), FENE, "shape"),
        ((0, 1), (1.0, 2.0), "ekl.Harmonic"),
        ((0, 1), ekl.Harmonic(-1), "stiffness"),
        ((0, 1), ekl.Fene(1, NM, 2 * NM), "max_length"),
        ((0, 1), ekl.WormLike(0, NM), "persistence_length"),
    ],
)
def test_bad_springs_change_nothing(pairs, spring, words):
    lattice = two_chains()
    with pytest.raises(ekl.EklError, match=words):
        lattice.add_springs(pairs, spring)
    assert len(lattice.springs) == 6


def test_a_bad_chain_adds_no_beads():
    lattice = two_chains()
    with pytest.raises(ekl.ArgumentError, match="max_length"):
        lattice.add_chains(np.eye(3) * NM, NM, ekl.Fene(1, np.inf))
    with pytest.raises(ekl.ArgumentError, match="whole chains"):
        lattice.particles[0].join(FENE, 3)
    assert len(lattice.particles) == 1


@pytest.mark.parametrize("method", POINT_METHODS)
@pytest.mark.filterwarnings("ignore:.*fixed bead")
def test_overstretching_is_an_error(method):
    with pytest.raises(ekl.UnstableError, match="max_length is 2e-09"):
        ekl.Solver(two_chains(ekl.Fene(1e-3, 2 * NM)), method).step(1)
    lattice = two_chains(ekl.Harmonic(1e-4))
    beads, is_towed = lattice.particles[0], np.arange(8) == 3
    beads.fixed = True
    beads.velocity = np.outer(is_towed, (20, 0, 0))
    with pytest.raises(ekl.UnstableError, match="half the box"):
        ekl.Solver(lattice, method).run(duration=1e-9)


@pytest.mark.parametrize("method", ["link-flux", "debye-huckel", "poisson-boltzmann"])
def test_resolved_methods_refuse_springs(method):
    lattice = two_chains()
    lattice.add_species("K+", 1, 2e-9, 1.0)
    lattice.add_species("Cl-", -1, 2e-9, 1.0)
    with pytest.raises(ekl.UnsupportedError, match="springs"):
        ekl.Solver(lattice, method)


def test_vtk_reads_the_springs(tmp_path):
    lattice = two_chains()
    ekl.Solver(lattice, "langevin").write_springs(tmp_path / "springs.vtp")
    reader = vtkXMLPolyDataReader()
    reader.SetFileName(str(tmp_path / "springs.vtp"))
    reader.Update()
    data, pairs = reader.GetOutput(), lattice.springs.pairs
    lines = vtk_to_numpy(data.GetLines().GetConnectivityArray()).reshape(data.GetNumberOfLines(), 2)
    assert np.array_equal(vtk_to_numpy(data.GetPointData().GetArray("particle"))[lines], pairs)
    points = vtk_to_numpy(data.GetPoints().GetData())
    assert np.array_equal(points[lines], lattice.particles[0].position[pairs])
