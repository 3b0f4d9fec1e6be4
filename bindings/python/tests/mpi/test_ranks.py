"""All ranks run each test: mpiexec -n 3 python -m mpi4py -m pytest -x bindings/python/tests/mpi"""

import gc
import signal
import warnings

import numpy as np
import pytest
from mpi4py import MPI

import ekl

WORLD = MPI.COMM_WORLD
IS_LAST = WORLD.rank == WORLD.size - 1
SHAPE, NM = (12, 10, 8), 1e-9
RANDOM = np.random.default_rng(1).random((*SHAPE, 3))


def stirred(comm=WORLD, **options):
    solver = ekl.Solver(ekl.Lattice(SHAPE, NM, comm=comm, **options), body_force=(1e9, 0, 0))
    solver.set_field("velocity", 1e-2 * RANDOM)
    return solver


def assert_in_step(solver):
    solver.step(2)
    assert len(set(WORLD.allgather(solver.step_count))) == 1


@pytest.fixture
def lattice():
    return ekl.Lattice(SHAPE, NM, comm=WORLD)


def test_the_blocks_tile_the_box():
    lattice = ekl.Lattice(SHAPE, NM, comm=WORLD, blocks=(1, 0, 1))
    assert (lattice.rank, lattice.ranks) == (WORLD.rank, WORLD.size)
    assert lattice.local_shape[::2] == SHAPE[::2]
    owners = np.zeros(SHAPE)
    owners[lattice.block] = 1
    assert (WORLD.allreduce(owners) == 1).all()


def test_a_split_run_is_the_serial_one():
    split, serial = stirred(), stirred(None)
    for solver in split, serial:
        solver.step(5)
    velocity = split.field("velocity")
    np.testing.assert_allclose(velocity, serial.field("velocity"), rtol=0, atol=1e-14)
    assert (split.field("velocity", local=True) == velocity[split.lattice.block]).all()
    assert split.lattice.traffic["bytes"] > 0 == serial.lattice.traffic["bytes"]


def test_each_rank_sets_its_own_part(lattice):
    dye = lattice.add_species("dye", 0, 1e-9)
    dye.local_concentration = RANDOM[..., 0][lattice.block]
    assert (dye.concentration == RANDOM[..., 0]).all()
    assert (dye.local_concentration == dye.concentration[lattice.block]).all()

    solver = ekl.Solver(ekl.Lattice(SHAPE, NM, comm=WORLD))
    solver.set_field("velocity", 1e-2 * RANDOM[solver.lattice.block], local=True)
    np.testing.assert_allclose(solver.field("velocity"), 1e-2 * RANDOM, rtol=0, atol=1e-14)


def test_each_rank_brings_its_own_part_of_a_surface(lattice):
    rock, pattern = RANDOM[..., 0] > 0.7, 1e-3 * RANDOM[..., 1]
    x, y, z = block = lattice.block
    face = lattice.set_face("x+", "no-slip")
    face.local_surface_charge = pattern[0, y, z] if x.stop == SHAPE[0] else np.empty((0, 0))
    assert (face.surface_charge == pattern[0]).all()

    with pytest.raises(ekl.ArgumentError, match="surface_charge"):
        lattice.add_wall(rock[block], pattern[block] * (np.nan if IS_LAST else 1), local=True)
    wall = lattice.add_wall(rock[block].T, pattern[block].T, axes="zyx", local=True)
    assert len(lattice.walls) == 1
    assert (wall.mask == rock).all()
    assert (wall.local_mask == rock[block]).all()
    assert (wall.surface_charge == pattern).all()
    assert (wall.local_surface_charge == pattern[block]).all()


def test_each_rank_brings_its_own_particles(lattice):
    brought = [NM * np.array(SHAPE) * RANDOM[rank, :rank, 0] for rank in range(WORLD.size)]
    spheres = lattice.add_particles(brought[WORLD.rank], NM, charge=1e-19, local=True)
    assert (spheres.position == np.concatenate(brought)).all()
    assert (spheres.local.position == spheres.position[spheres.local.ids]).all()
    spheres.local.charge = 1e-19 * spheres.local.ids
    assert (spheres.charge == 1e-19 * np.arange(len(spheres))).all()
    with pytest.raises(ekl.ArgumentError, match=r"particles\.local\.charge"):
        lattice.add_particles(brought[1], NM, charge=[1e-19], local=True)
    assert len(lattice.particles) == 1


@pytest.mark.parametrize(
    ("call", "good", "bad"),
    [
        (lambda solver, value: ekl.Lattice(SHAPE, value, comm=WORLD), NM, "1 nm"),
        (lambda solver, value: ekl.Solver(solver.lattice, value), "link-flux", "link"),
        (lambda solver, value: ekl.Solver(solver.lattice, seed=value), 1, 0.5),
        (lambda solver, value: setattr(solver, "body_force", value), (1, 2, 3), (1, 2)),
        (lambda solver, value: setattr(solver, "body_force", value), (1, 2, 3), (1, 2, 4)),
        (lambda solver, value: solver.step(value), 1, "one"),
        (lambda solver, value: solver.field(value), "velocity", "speed"),
        (lambda solver, value: solver.lattice.add_species("dye", 0, value), 1e-9, -1),
    ],
)
def test_a_bad_argument_on_one_rank_is_an_error_on_all(call, good, bad):
    solver = stirred()
    with pytest.raises(ekl.ArgumentError):
        call(solver, bad if IS_LAST else good)
    assert not solver.lattice.species
    assert_in_step(solver)


def test_a_signal_to_one_rank_stops_all_after_the_same_step():
    solver = stirred()
    signal.signal(signal.SIGALRM, signal.default_int_handler)
    signal.setitimer(signal.ITIMER_REAL, 0.3 * IS_LAST)
    with pytest.raises(KeyboardInterrupt if IS_LAST else ekl.CancelledError):
        solver.step(10**9)
    assert_in_step(solver)


def test_progress_functions_may_read_together_but_not_alone():
    solver, seen = stirred(), []
    solver.step(3, progress=lambda _: seen.append(solver.mean_fluid_velocity[0]))
    assert WORLD.allgather(seen) == [seen] * WORLD.size
    assert seen[-1] == solver.mean_fluid_velocity[0]

    with pytest.raises(ekl.EklError, match="needs all ranks" if IS_LAST else None):
        solver.step(3, progress=(lambda _: solver.field("pressure")) if IS_LAST else None)
    assert_in_step(solver)


def test_an_exception_at_the_end_of_a_run_reaches_all():
    solver = stirred()
    with pytest.raises(ZeroDivisionError if IS_LAST else ekl.CancelledError, match="division"):
        solver.step(1, progress=(lambda _: 1 / 0) if IS_LAST else None)
    assert_in_step(solver)


def test_every_rank_is_warned_and_one_may_take_it_for_an_error():
    solver = stirred()
    solver.time_step = solver.time_step
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("error" if IS_LAST else "always")
        with pytest.raises(ekl.EklWarning if IS_LAST else ekl.CancelledError, match="Mach"):
            solver.set_field("velocity", (0.07 * NM / solver.time_step, 0, 0))
            solver.step()
    assert len(caught) == (not IS_LAST)
    assert_in_step(solver)


def test_one_rank_may_print_any_handle(lattice):
    solver = stirred()
    spheres = lattice.add_particles([NM] * 3, NM)
    before = lattice.traffic, solver.lattice.traffic
    assert f"{WORLD.size} ranks" in repr([solver, lattice, spheres, spheres.local, *lattice.faces])
    assert (lattice.traffic, solver.lattice.traffic) == before
    assert "Mach number" in solver.summary()


def test_ranks_may_collect_garbage_in_any_order():
    solvers, survivor = [stirred() for _ in range(3)], stirred()
    for turn in range(3):
        solvers[(turn + WORLD.rank) % 3] = None
        gc.collect()
        assert_in_step(stirred())
    assert_in_step(survivor)


def test_a_radius_that_reaches_into_a_wall_adds_no_particles(lattice):
    lattice.add_wall(ekl.Box((0, 0, 0), (2 * NM, 10 * NM, 8 * NM)))
    centres = np.array([[4, 5, 4], [9, 5, 4]]) * NM
    with pytest.raises(ekl.SetupError, match="inside wall"):
        lattice.add_particles(centres, radius=[3.5 * NM, NM])
    assert not lattice.particles
    assert len(lattice.add_particles(centres, radius=[1.5 * NM, NM])) == 2
