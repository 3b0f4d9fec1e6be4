"""A sphere that a field drives along a square microchannel, with its double layer and its flow.

The system is section 6.3 of Bartuschat and Rüde, "A scalable multiphysics algorithm for massively
parallel direct numerical simulations of electrophoresis". By default the cells are twice as wide.
"""

import argparse

import matplotlib.pyplot as plt
import numpy as np

import ekl

parser = argparse.ArgumentParser(description=__doc__)
size = parser.add_mutually_exclusive_group()
size.add_argument("--quick", action="store_true", help="a coarser grid and a shorter run")
size.add_argument("--full", action="store_true", help="the paper's 128 × 256 × 128 cells")
parser.add_argument("--output", default="microchannel.png", help="where the picture goes")
options = parser.parse_args()

coarsening = 1 if options.full else 4 if options.quick else 2
spacing, side = coarsening * 10e-9, 128 // coarsening
radius, zeta, field = 120e-9, -0.01, -47e6  # m, V, V/m
duration = 0.25e-6 if options.quick else 1e-6  # s

lattice = ekl.Lattice((side, 2 * side, side), spacing, temperature=293, viscosity=1e-3, density=1e3)
lattice.add_species("K+", valence=+1, diffusivity=2e-9, concentration=5e-3)
lattice.add_species("Cl-", valence=-1, diffusivity=2e-9, concentration=5e-3)
for face in ("x-", "x+", "z-", "z+"):
    lattice.set_face(face, flow="no-slip")
sphere = lattice.add_particles([640e-9] * 3, radius, zeta=zeta, density=1195)

solver = ekl.Solver(
    lattice,
    "debye-huckel",
    applied_field="uniform",
    electric_field=(0, field, 0),
    time_step=coarsening**2 * 200e-12,
    layer_lag=0.05,
)
history = [(0.0, 0.0)]
while solver.time < duration:
    solver.step(5)
    history.append((solver.time, sphere.velocity[0, 1]))
times, speeds = np.transpose(history)

unbounded = field * ekl.theory.huckel_mobility(zeta, viscosity=lattice.viscosity)
print(solver)
print(f"charge: {sphere.charge[0]:.3g} C")
print(f"speed: {1e3 * speeds[-1]:.1f} mm/s; without walls it would be {1e3 * unbounded:.1f} mm/s")

figure, (layer, flow, curve) = plt.subplots(1, 3, figsize=(13, 4.6), layout="constrained")
ekl.plot.slice(solver, "potential", normal="z", streamlines=False, cmap="Blues_r", ax=layer)
ekl.plot.slice(solver, "velocity", normal="z", norm="log", vmin=0.1, ax=flow)
layer.set_title("Double layer")
flow.set_title("Flow")
curve.plot(1e6 * times, 1e3 * speeds, label="in the channel")
curve.axhline(1e3 * unbounded, color="0.4", linestyle="--", label="without walls (Hückel)")
curve.set(xlabel="time (µs)", ylabel="speed (mm/s)", title="The sphere's speed")
curve.legend(loc="lower right")
figure.savefig(options.output, dpi=90)
print(f"wrote {options.output}")
