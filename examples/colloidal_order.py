"""Charged silica spheres turn from a gas into a liquid as their double layers come to overlap."""

import argparse

import matplotlib.pyplot as plt
import numpy as np

import ekl

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--quick", action="store_true", help="fewer spheres and steps")
parser.add_argument("--output", default="colloidal_order.png", help="the figure")
options = parser.parse_args()
count, window, frames = (250, 300, 20) if options.quick else (2000, 5000, 100)

RADIUS, ZETA, FRACTION = 100e-9, 0.05, 0.008  # m, V
distance = RADIUS * np.cbrt(4 * np.pi / 3 / FRACTION)  # between neighbours, on average

figure, axes = plt.subplots(figsize=(6, 3.9), layout="constrained")
for debye_length in (30e-9, 70e-9, 125e-9, 200e-9):
    # The cells only measure the box: langevin has no fields.
    lattice = ekl.Lattice((1000, 1000, 1000), distance * np.cbrt(count) / 1000)
    lattice.add_random_particles(count, RADIUS, zeta=ZETA, density=1800)
    solver = ekl.Solver(lattice, "langevin", debye_length=debye_length, hamaker=2e-20)
    solver.equilibrate(window)
    settled_after = solver.step_count

    samples = []
    for _ in range(frames):
        solver.step(20)
        r, g = ekl.analysis.Snapshot.of(lattice).radial_distribution(3 * distance, bins=60)
        samples.append(g)
    g = np.mean(samples, axis=0)

    xi = ekl.analysis.repulsion_range(radius=RADIUS, zeta=ZETA, debye_length=debye_length)
    chi = ekl.analysis.relative_range(xi, FRACTION)
    print(f"χ = {chi:.2f}: in equilibrium after {settled_after} steps; g peaks at {g.max():.2f}")
    axes.plot(r / RADIUS, g, label=f"$λ_D$ = {debye_length * 1e9:.0f} nm, χ = {chi:.2f}")

axes.set(xlabel="r / R", ylabel="g(r)")
axes.legend()
figure.savefig(options.output, dpi=90)
print(f"wrote {options.output}")
