"""The iterations and the cost of a mobility product in a nanopore, as the mesh is refined."""

import argparse
import math
import time

import numpy as np

import ekl

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--meshes", type=int, default=3, help="each twice as fine as the last")
meshes = parser.parse_args().meshes

WIDTH = 16e-9  # m; the box is twice as long
POSITIONS = WIDTH * np.array([(0.5, 0.5, 0.3 + 0.15 * i) for i in range(10)])
FORCES = np.random.default_rng(1).normal(size=POSITIONS.shape)


def build(cells: int, has_pore: bool) -> ekl.Solver:
    lattice = ekl.Lattice((cells, cells, 2 * cells), WIDTH / cells)
    if has_pore:
        membrane = ekl.Box((-math.inf, -math.inf, 0.8 * WIDTH), (math.inf, math.inf, 1.2 * WIDTH))
        pore = ekl.Cylinder((WIDTH / 2, WIDTH / 2, 0), axis="z", radius=WIDTH / 4)
        lattice.add_wall(membrane & ~pore)
    lattice.add_particles(POSITIONS, 1e-9)
    solver = ekl.Solver(lattice, "ggem", kernel="rpy", tolerance=1e-3)
    solver.apply_mobility(FORCES)
    return solver


def seconds(solver: ekl.Solver) -> float:
    start = time.perf_counter()
    solver.apply_mobility(FORCES)
    return time.perf_counter() - start


for cells in 10 * 2 ** np.arange(meshes):
    confined, periodic = build(int(cells), True), build(int(cells), False)
    ratio = np.median([seconds(confined) / seconds(periodic) for _ in range(5)])
    print(f"{cells} cells: {confined.wall_iterations} iterations, {ratio:.0f} periodic products")
