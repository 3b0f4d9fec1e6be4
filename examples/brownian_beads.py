"""Brownian beads with hydrodynamics: a small box slows their diffusion and their settling."""

import argparse

import numpy as np

import ekl

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--quick", action="store_true", help="fewer steps")
steps = 200 if parser.parse_args().quick else 5000

RADIUS, SIDE = 10e-9, 200e-9  # m

lattice = ekl.Lattice((16, 16, 16), SIDE / 16)  # the mesh sets the speed, not the accuracy
sites = np.indices((3, 3, 3)).reshape(3, -1).T
beads = lattice.add_particles((sites + 0.5) * SIDE / 3, RADIUS)
solver = ekl.Solver(lattice, "ggem", kernel="rpy", tolerance=1e-3, seed=1)
print(solver)

drag = 6 * np.pi * lattice.viscosity * RADIUS
einstein = ekl.BOLTZMANN_CONSTANT * lattice.temperature / drag

path = [beads.position]
for _ in range(steps):
    solver.step()
    path.append(beads.position)
diffusivity = np.mean(np.diff(path, axis=0) ** 2) / (2 * solver.time_step)
hasimoto = 1 - 2.837297 * RADIUS / SIDE + 4 / 3 * np.pi * (RADIUS / SIDE) ** 3
print(f"short-time diffusivity over Einstein's: {diffusivity / einstein:.3f}")
print(f"Hasimoto's value for this box:          {hasimoto:.3f}")

# The mobility is public, for a settling speed or for an integrator of your own.
speeds = solver.apply_mobility((0, 0, drag))[:, 2]
print(f"settling speed over Stokes's:           {speeds.mean():.3f} ± {speeds.std():.3f}")
