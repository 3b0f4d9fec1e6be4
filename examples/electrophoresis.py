"""Electrophoresis of a charged sphere in salt, with a picture of its ion cloud and its flow.

The system is Table I of Kuron et al., J. Chem. Phys. 145, 214102 (2016).
"""

import argparse
import math

import matplotlib.pyplot as plt

import ekl

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--quick", action="store_true", help="a smaller box")
parser.add_argument("--output", default="electrophoresis.png", help="where the picture goes")
options = parser.parse_args()
cells = 24 if options.quick else 64
spacing, field = 1e-9, 256.9e3  # m, V/m

lattice = ekl.Lattice((cells, cells, cells), spacing)
lattice.add_species("K+", valence=+1, diffusivity=2e-9, concentration=1.0)
anion = lattice.add_species("Cl-", valence=-1, diffusivity=2e-9, concentration=1.0)
sphere = lattice.add_particles([cells * spacing / 2] * 3, 4e-9, charge=30 * ekl.ELEMENTARY_CHARGE)
lattice.neutralize(anion)

solver = ekl.Solver(lattice, "link-flux", electric_field=(field, 0, 0))
(mobility,) = solver.find_mobility(sphere, progress=not options.quick)
print(solver)
print(solver.convergence)

friction = 6 * math.pi * lattice.viscosity * solver.diagnostics["bjerrum_length"]
print(f"speed against the fluid: {mobility * field:.3g} m/s")
print(f"reduced mobility: {friction * mobility / ekl.ELEMENTARY_CHARGE:.3g}")

figure, (left, right) = plt.subplots(1, 2, figsize=(10, 3.9), layout="constrained")
ekl.plot.slice(solver, anion, relative_to=sphere.velocity[0], norm="log", cmap="Blues", ax=left)
ekl.plot.slice(solver, "velocity", component="x", relative_to=solver.mean_fluid_velocity, ax=right)
left.set_title("Counter-ions; flow seen from the sphere")
right.set_title("Flow seen from the fluid; field along x")
figure.savefig(options.output, dpi=90)
print(f"wrote {options.output}")
