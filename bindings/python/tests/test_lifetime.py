"""No order of closing, collecting or calling reaches freed memory, and nothing leaks."""

import copy
import gc
import itertools
import pickle
import weakref
from concurrent.futures import ThreadPoolExecutor

import pytest
from numpy.testing import assert_allclose

import ekl

USES = {
    "lattice": lambda lattice: lattice.species["dye"].amount,
    "species": lambda species: species.concentration,
    "particles": lambda particles: particles.position,
    "solver": lambda solver: (solver.step(2), solver.lattice.particles[0].force),
}


def make_all():
    lattice = ekl.Lattice((8, 8, 8), 1e-9)
    return {
        "lattice": lattice,
        "species": lattice.add_species("dye", 0, 1e-9, 1.0),
        "particles": lattice.add_particles([4e-9] * 3, 3e-9),
        "solver": ekl.Solver(lattice, threads=1),
    }


@pytest.mark.parametrize("order", list(itertools.permutations(USES)), ids="-".join)
def test_any_order_of_deletion_frees_all_and_no_more(order):
    objects = make_all()
    resources = [weakref.ref(handle._hold()) for handle in objects.values()]
    for name in order:
        del objects[name]
        for other in objects:
            USES[other](objects[other])
    assert [resource() for resource in resources] == [None] * 4


def test_a_closed_lattice_closes_its_parts_but_not_its_solver():
    objects = make_all()
    with objects["lattice"]:
        pass
    for name in "lattice", "species", "particles":
        assert objects[name].closed
        assert "closed" in repr(objects[name])
        with pytest.raises(ekl.ClosedError):
            USES[name](objects[name])
    with pytest.raises(ekl.ClosedError):
        ekl.Solver(objects["lattice"])
    USES["solver"](objects["solver"])
    lattice = objects["solver"].lattice
    objects["solver"].close()
    ekl.Solver(lattice).step()


def test_a_closed_solver_leaves_its_lattice(solver, lattice):
    with solver:
        solver.step()
    solver.close()
    for use in solver.step, solver.__enter__, lambda: solver.time, lambda: solver.lattice:
        with pytest.raises(ekl.ClosedError):
            use()
    assert lattice.particles[0].force.any()


@pytest.mark.parametrize("duplicate", [copy.copy, copy.deepcopy, pickle.dumps])
def test_a_handle_cannot_be_duplicated(duplicate):
    for handle in make_all().values():
        with pytest.raises(TypeError, match="cannot be copied"):
            duplicate(handle)


def test_a_handle_cannot_be_made_up_or_initialised_twice(lattice):
    with pytest.raises(TypeError, match="add_particles"):
        ekl.Particles()
    with pytest.raises(TypeError, match="initialised already"):
        lattice.__init__((4, 4, 4), 1e-9)
    assert lattice.shape == (12, 10, 8)


def test_closing_everything_during_a_run_waits_for_its_end(solver, lattice):
    other, guard = ekl.Solver(lattice), lattice._hold().guard

    def close_all(_):
        for handle in solver, other, lattice:
            handle.close()
        gc.collect()

    solver.step(5, progress=close_all)
    assert solver.closed
    assert not guard.garbage


def test_threads_take_turns_on_one_lattice(solver):
    anion = solver.lattice.species["Cl-"]
    amount = anion.amount

    def work(index):
        for i in range(10):
            solver.step(1 + i % 2)
            solver.lattice.add_species(f"dye {index} {i}", 0, 1e-9)
            assert_allclose(anion.amount, amount)
            ekl.Solver(solver.lattice)

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(work, range(4)))
    assert solver.step_count == 60


def test_the_interpreter_ends_cleanly_with_objects_alive(run_python):
    output = run_python("""
        import threading, ekl
        ekl.set_fftw_lock(threading.RLock())
        lattice = ekl.Lattice((8, 8, 8), 1e-9)
        ions = [lattice.add_species(str(z), z, 1e-9, 1.0) for z in (1, -1)]
        cycle = [ekl.Solver(lattice)]
        cycle.append(cycle)
        cycle[0].step(2)
        print(cycle[0].step_count)
    """)
    assert output == "2\n"
