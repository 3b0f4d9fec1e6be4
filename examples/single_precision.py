"""Flow past a row of pillars: what storing the fluid in single precision saves, and costs."""

import argparse
import time

import ekl

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--quick", action="store_true", help="a small box, for a few seconds")
cells, steps = (24, 100) if parser.parse_args().quick else (128, 500)
side = cells * 1e-6

speeds = {}
for precision in ("double", "single"):
    lattice = ekl.Lattice((cells,) * 3, 1e-6)
    lattice.add_wall(ekl.Cylinder([side / 2] * 3, (0, 0, 1), side / 8))
    solver = ekl.Solver(lattice, body_force=(1e4, 0, 0), precision=precision)
    began = time.perf_counter()
    solver.step(steps)
    seconds, megabytes = time.perf_counter() - began, solver.diagnostics["memory"] / 1e6
    speeds[precision] = solver.mean_fluid_velocity[0]
    print(f"In {precision} precision: {seconds:.2f} s and {megabytes:.0f} MB.")

print(f"The mean velocity differs by {speeds['single'] / speeds['double'] - 1:.1e} of itself.")
