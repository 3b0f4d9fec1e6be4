"""Silica spheres of two sizes settle in a centrifuge, until the floor bears their weight."""

import argparse
import itertools

import numpy as np

import ekl

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--quick", action="store_true", help="only the first moments")
duration = 2e-5 if parser.parse_args().quick else 8e-4  # s

SILICA, ACCELERATION = 2000.0, 1e5  # kg/m³, m/s²

lattice = ekl.Lattice((16, 16, 24), 1e-6)
lattice.set_face("z-", flow="no-slip")
lattice.set_face("z+", flow="no-slip")
rng = np.random.default_rng(1)
sites = np.array(list(itertools.product((4, 12), (4, 12), (4, 12, 20))))
position = 1e-6 * (sites + rng.uniform(-0.5, 0.5, sites.shape))
radius = rng.choice([2.5e-6, 3.5e-6], len(sites))
spheres = lattice.add_particles(position, radius=radius, density=SILICA)
weight = (SILICA - lattice.density) * 4 / 3 * np.pi * radius**3 * ACCELERATION
spheres.external_force = np.outer(weight, (0, 0, -1))

# Lubrication and contact need no settings. The Hamaker constant is about that of silica in water.
solver = ekl.Solver(lattice, "link-flux", hamaker=5e-21)

print("time (ms)  mean height (µm)  load on the floor and the lid, over the weight")
for _ in range(8):
    solver.run(duration / 8)
    load = -(solver.surface_force("z-")[2] + solver.surface_force("z+")[2]) / weight.sum()
    print(f"{solver.time * 1e3:9.3f} {spheres.position[:, 2].mean() * 1e6:17.2f} {load:8.3f}")
