"""Point particles from Python: options, random placement, files and ASE."""

import ase
import ase.io
import numpy as np
import pytest

import ekl

R = 1e-7

DUMP = """ITEM: TIMESTEP
0
ITEM: NUMBER OF ATOMS
2
ITEM: BOX BOUNDS pp pp ff
-10 10
0 30
5 20.5
ITEM: ATOMS id type x y z
2 1 4 5 16
1 1 -9 2 8
"""


def suspension(**options):
    lattice = ekl.Lattice((10_000,) * 3, 4e-10)
    lattice.add_random_particles(100, R, seed=1, zeta=0.05, density=1800)
    return ekl.Solver(lattice, "langevin", debye_length=R, **options)


def test_options_come_back_and_none_restores_the_default():
    solver = suspension(contact_gap=2e-9, energy_tolerance=0.01, gravity=(0, 0, -9.81))
    assert (solver.debye_length, solver.contact_gap, solver.energy_tolerance) == (R, 2e-9, 0.01)
    assert solver.gravity[2] == -9.81
    assert "100 nm" in repr(solver)
    solver.contact_gap = None
    assert solver.contact_gap == pytest.approx(R / 100)
    assert solver.contact_stiffness == pytest.approx(ekl.BOLTZMANN_CONSTANT * 298.15 / 1e-9**2.5)
    with pytest.raises(ekl.ArgumentError, match="None for the default"):
        solver.debye_length = 0
    with pytest.raises(ekl.UnsupportedError, match="link-flux has no gravity"):
        ekl.Solver(ekl.Lattice((4, 4, 4), R), gravity=(0, 0, 1))


def test_a_run_equilibrates_and_restarts(tmp_path):
    solver = suspension(hamaker=2e-20, seed=4)
    start = solver.potential_energy
    solver.equilibrate(window=200)
    assert solver.potential_energy < start / 2
    solver.save(tmp_path / "run.ekl")
    loaded = ekl.load(tmp_path / "run.ekl")
    for each in (solver, loaded):
        each.step(50)
    assert (loaded.lattice.particles[0].position == solver.lattice.particles[0].position).all()


@pytest.mark.parametrize(
    "wrong", [{"zeta": [1, 2]}, {"zeta": 1, "charge": 1}, {"density": -1}, {"zetta": 1}]
)
def test_a_refused_placement_adds_nothing(wrong):
    lattice = ekl.Lattice((40, 40, 40), R)
    with pytest.raises(ekl.EklError):
        lattice.add_random_particles(3, R, **wrong)
    assert not lattice.particles


def test_a_resolved_method_carries_on_among_walls():
    lattice = ekl.Lattice((16, 16, 16), R)
    lattice.add_wall(ekl.Sphere((0, 0, 0), 2 * R))
    sphere = lattice.add_particles(np.full(3, 8 * R), 2.5 * R, external_force=(1e-10, 0, 0))
    ekl.Solver(lattice, "langevin").run(2e-5)
    assert sphere.position[0, 0] > 12 * R
    solid = ekl.Solver(lattice, "link-flux").field("solid_fraction")
    assert (solid[12, 8, 8], solid[8, 8, 8]) == (1, 0)


def test_our_own_frames_come_back_through_ase(tmp_path):
    solver = suspension()
    solver.step(20)
    solver.write_xyz(tmp_path / "frame.xyz")
    atoms = ase.io.read(tmp_path / "frame.xyz")
    lattice = ekl.lattice_from_ase(atoms, length_unit=1)
    ekl.particles_from_ase(lattice, atoms, length_unit=1, zeta=0.05)
    energy = ekl.Solver(lattice, "langevin", debye_length=R).potential_energy
    assert energy / solver.potential_energy == pytest.approx(1, rel=1e-8)


def test_a_lammps_dump_keeps_its_box_and_order(tmp_path):
    (tmp_path / "dump").write_text(DUMP)
    atoms = ase.io.read(tmp_path / "dump", format="lammps-dump-text")
    lattice = ekl.lattice_from_ase(atoms, length_unit=R, spacing=R)
    spheres = ekl.particles_from_ase(lattice, atoms, length_unit=R, radius=R)
    assert lattice.shape == (20, 30, 16)
    assert lattice.faces["z+"].flow == "no-slip"
    np.testing.assert_allclose(spheres.position / R, [[1, 2, 3], [14, 5, 11]])
    with pytest.raises(ekl.ArgumentError, match="give radius"):
        ekl.particles_from_ase(lattice, atoms, length_unit=R)
    with pytest.raises(ekl.ArgumentError, match="check length_unit"):
        ekl.particles_from_ase(lattice, atoms, length_unit=1e-9, radius=R)


@pytest.mark.parametrize(
    ("cell", "words"), [([[9, 0, 0], [1, 9, 0], [0, 0, 9]], "tilted"), (None, "no box")]
)
def test_a_box_that_ekl_cannot_have_is_refused(cell, words):
    with pytest.raises(ekl.ArgumentError, match=words):
        ekl.lattice_from_ase(ase.Atoms("X", cell=cell, pbc=True), length_unit=R)
