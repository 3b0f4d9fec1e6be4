"""What the Python layer costs: step(1) in a loop against step(n), common calls, and Ctrl-C."""

import contextlib
import os
import signal
import threading
import time
import timeit
from collections.abc import Callable

import ekl

STEPS, REPEATS = 1000, 7


def make_solver(cells: int, *, with_sphere: bool) -> ekl.Solver:
    lattice = ekl.Lattice((cells,) * 3, 1e-9)
    if with_sphere:
        lattice.add_species("K+", +1, 2e-9, 1.0)
        lattice.add_species("Cl-", -1, 2e-9, 1.0)
        lattice.add_particles([cells * 0.5e-9] * 3, 3e-9, charge=ekl.ELEMENTARY_CHARGE)
        lattice.neutralize("Cl-")
    return ekl.Solver(lattice, electric_field=(1e5 * with_sphere, 0, 0), threads=1)


def microseconds(call: Callable[[], object], number: int = STEPS) -> float:
    return min(timeit.repeat(call, number=number, repeat=REPEATS)) / number * 1e6


def compare_steps(title: str, solver: ekl.Solver) -> None:
    in_c = microseconds(lambda: solver.step(STEPS), number=1) / STEPS
    in_python = microseconds(lambda: solver.step(1))
    print(f"{title}: {in_c:.1f} µs a step in step(n), {in_python - in_c:+.1f} µs in step(1)")


def interruption_delay(solver: ekl.Solver) -> float:
    sent = []

    def press_ctrl_c() -> None:
        sent.append(time.perf_counter())
        os.kill(os.getpid(), signal.SIGINT)

    signal.signal(signal.SIGINT, signal.default_int_handler)
    with contextlib.suppress(KeyboardInterrupt):
        threading.Timer(0.25, press_ctrl_c).start()
        solver.step(10**12)
    return time.perf_counter() - sent[0]


def main() -> None:
    # A dearer step would hide the difference in its own scatter.
    compare_steps("4³ of plain fluid", make_solver(4, with_sphere=False))
    solver = make_solver(8, with_sphere=True)
    sphere = solver.lattice.particles[0]
    print(f"reading a position: {microseconds(lambda: sphere.position):.1f} µs")
    cost = microseconds(lambda: setattr(solver, "electric_field", (1e5, 0, 0)))
    print(f"setting the field: {cost:.1f} µs")
    large = make_solver(64, with_sphere=True)
    print(f"Ctrl-C on 64³: at most {max(interruption_delay(large) for _ in range(5)):.2f} s")


if __name__ == "__main__":
    main()
