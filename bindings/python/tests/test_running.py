"""What happens during a run: progress, warnings and signals."""

import signal
import sys
import warnings

import pytest

import ekl

FOREVER = 10**15


@pytest.fixture
def underresolved():
    """A solver that will warn: its Debye length is a hundredth of a cell."""

    def make():
        lattice = ekl.Lattice((4, 4, 4), 100e-9)
        lattice.add_species("K+", +1, 2e-9, 100.0)
        lattice.add_species("Cl-", -1, 2e-9, 100.0)
        return ekl.Solver(lattice)

    return make


def test_progress_reaches_one(solver):
    seen = []
    solver.step(5, progress=seen.append)
    assert seen == sorted(seen)
    assert seen[-1] == 1


def test_the_bar_reaches_its_end(solver, capsys):
    solver.run(5 * solver.time_step, progress=True)
    assert "100%" in capsys.readouterr().err


def test_a_missing_tqdm_is_named(solver, monkeypatch):
    monkeypatch.setitem(sys.modules, "tqdm.auto", None)
    with pytest.raises(ImportError, match="pip install tqdm"):
        solver.step(5, progress=True)


def test_a_progress_function_can_stop_the_run(solver):
    with pytest.raises(ekl.CancelledError):
        solver.step(FOREVER, progress=lambda _: solver.step_count > 0)
    steps = solver.step_count
    solver.step(2)
    assert solver.step_count == steps + 2


def test_its_exception_is_not_lost(solver):
    for steps in 1, FOREVER:
        with pytest.raises(ZeroDivisionError):
            solver.step(steps, progress=lambda _: 1 / 0)


@pytest.mark.parametrize(
    "change",
    [
        lambda solver: solver.step(),
        lambda solver: solver.step(2),
        lambda solver: setattr(solver, "time_step", None),
        lambda solver: solver.lattice.add_species("dye", 0, 1e-9),
        lambda solver: ekl.Solver(solver.lattice),
    ],
)
def test_it_cannot_change_the_system(solver, change):
    with pytest.raises(ekl.BusyError):
        solver.step(FOREVER, progress=lambda _: change(solver))
    change(solver)


def test_it_can_read_the_system(solver):
    seen = []
    solver.step(3, progress=lambda _: seen.append((repr(solver), solver.field("potential"))))
    assert "after 3 steps" in seen[-1][0]


def test_a_warning_points_at_the_users_line(underresolved):
    with pytest.warns(ekl.EklWarning, match="Debye") as record:
        underresolved().step(2)
    assert {warning.filename for warning in record} == {__file__}


@pytest.mark.parametrize("steps", [1, FOREVER])
def test_a_warning_can_be_an_error(steps):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        solver = ekl.Solver(ekl.Lattice((4, 4, 4), 100e-9))
        solver.lattice.add_species("K+", +1, 2e-9, 100.0)
        solver.lattice.add_species("Cl-", -1, 2e-9, 100.0)
        warnings.simplefilter("error")
        with pytest.raises(ekl.EklWarning, match="Debye"):
            solver.step(steps)


@pytest.mark.parametrize(
    "run", ["step(10**15)", "run(1.0)", "run_to_steady_state(1e-99, max_iterations=10**15)"]
)
def test_ctrl_c_leaves_a_usable_solver(run_python, run):
    output = run_python(f"""
        import os, signal, threading, ekl
        signal.signal(signal.SIGINT, signal.default_int_handler)
        lattice = ekl.Lattice((256, 8, 8), 1e-9)
        lattice.add_particles([3.3e-9] * 3, 2e-9, fixed=True)  # round-off never lets its flow rest
        solver = ekl.Solver(lattice, body_force=(1e10, 0, 0), threads=1)
        try:
            threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
            solver.{run}
        except KeyboardInterrupt:
            steps = solver.step_count
            solver.step(2)
            print(solver.step_count - steps)
    """)
    assert output == "2\n"


def test_the_exception_of_any_signal_handler_stops_a_run(solver):
    def time_out(*_):
        raise TimeoutError

    previous = signal.signal(signal.SIGALRM, time_out)
    try:
        with pytest.raises(TimeoutError):
            signal.setitimer(signal.ITIMER_REAL, 0.05)
            solver.step(FOREVER)
    finally:
        signal.signal(signal.SIGALRM, previous)
