"""Your own time loop: the field steers a charged sphere after a target that goes round a circle.

steer.c is the same program in C.
"""

import argparse

import numpy as np

import ekl

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--quick", action="store_true", help="only the first tenth of the circle")
tenths = 1 if parser.parse_args().quick else 10

CENTRE, ORBIT, PERIOD = np.full(3, 12e-9), 2e-9, 400e-9  # m, m, s
GAIN = 5e15  # V/m for each m between the sphere and its target

# Forty times water's density gives longer time steps, and inertia still matters little.
lattice = ekl.Lattice((24, 24, 24), 1e-9, density=4e4)
lattice.add_species("K+", valence=+1, diffusivity=2e-9, concentration=1.0)
lattice.add_species("Cl-", valence=-1, diffusivity=2e-9, concentration=1.0)
start = CENTRE + ORBIT * np.array([1, 0, 0])
sphere = lattice.add_particles(start, radius=4e-9, charge=20 * ekl.ELEMENTARY_CHARGE)
lattice.neutralize("Cl-")
solver = ekl.Solver(lattice, "link-flux")

print("time (ns)  x (nm)  y (nm)  lag (nm)")
for tenth in range(1, tenths + 1):
    while solver.time < tenth * PERIOD / 10:
        angle = 2 * np.pi * solver.time / PERIOD
        lag = CENTRE + ORBIT * np.array([np.cos(angle), np.sin(angle), 0]) - sphere.position[0]
        solver.electric_field = GAIN * lag
        solver.step(1)
    x, y, _ = sphere.position[0] * 1e9
    print(f"{solver.time * 1e9:9.1f} {x:7.3f} {y:7.3f} {np.linalg.norm(lag) * 1e9:9.3f}")
