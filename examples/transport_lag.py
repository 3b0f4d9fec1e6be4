"""A colloid starts to move in a field: what letting the ions lag saves, and what it changes."""

import argparse
import time

import numpy as np

import ekl

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--quick", action="store_true", help="a small box, for a few seconds")
cells, steps = (20, 300) if parser.parse_args().quick else (64, 1000)


def start(transport_lag: float) -> ekl.Solver:
    lattice = ekl.Lattice((cells,) * 3, 1e-9)
    lattice.add_species("K+", +1, 2e-9, 1.0)
    lattice.add_species("Cl-", -1, 2e-9, 1.0)
    lattice.add_particles([cells * 0.5e-9] * 3, 4e-9, charge=30 * ekl.ELEMENTARY_CHARGE)
    lattice.neutralize("Cl-")
    return ekl.Solver(
        lattice, electric_field=(256.9e3, 0, 0), time_step=3.1e-12, transport_lag=transport_lag
    )


def speed_of(solver: ekl.Solver) -> float:
    return float(solver.lattice.particles[0].velocity[0, 0] - solver.mean_fluid_velocity[0])


lagging, prompt = start(1), start(0)

began = time.perf_counter()
lagging.step(steps)
while lagging.transport_time < lagging.time:  # so that the ions of both runs are of one time
    lagging.step(1)
between = time.perf_counter()
prompt.run(lagging.time)
gain = (time.perf_counter() - between) / (between - began)

found, expected = (solver.lattice.species["Cl-"].concentration for solver in (lagging, prompt))
print(f"After {prompt.time * 1e9:.2f} ns, the run with a lag was {gain:.1f} times as fast.")
print(f"Its speed differs by {speed_of(lagging) / speed_of(prompt) - 1:.1e} of itself,")
print(f"its counter-ions by {np.abs(found - expected).max() / expected.max():.1e} of their peak.")
