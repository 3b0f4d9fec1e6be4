"""A molecule of λ-DNA that stretches and tumbles in shear, as ten worm-like springs."""

import argparse

import matplotlib.pyplot as plt
import numpy as np

import ekl

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--quick", action="store_true", help="a short run")
parser.add_argument("--output", default="dna_in_shear.png", help="the figure")
options = parser.parse_args()

CONTOUR, SPRINGS, RADIUS = 21e-6, 10, 77e-9  # m; with a dye
spring = ekl.WormLike(persistence_length=53e-9, contour_length=CONTOUR / SPRINGS)
frames, interval = (10 if options.quick else 200), 0.005  # s

figure, axes = plt.subplots(figsize=(7, 3.6), layout="constrained")
for rate in (0, 200):  # 1/s
    lattice = ekl.Lattice(shape=(16, 8, 8), spacing=4e-6)
    coil = np.random.default_rng(1).normal(0, 0.25e-6, (SPRINGS + 1, 3)).cumsum(axis=0)
    beads = lattice.add_chains(coil + 16e-6, RADIUS, spring)
    shear = [[0, rate, 0], [0, 0, 0], [0, 0, 0]]  # the flow is along x, and varies along y
    solver = ekl.Solver(lattice, "ggem", tolerance=1e-2, velocity_gradient=shear, time_step=5e-5)
    solver.contact_gap = RADIUS / 2  # a bead is a soft blob of the chain
    extension = []
    for _ in range(frames):
        solver.run(duration=interval)
        extension.append(np.ptp(beads.position[:, 0]) / CONTOUR)
    print(
        f"at {rate} 1/s it spans {np.mean(extension):.2f} of its contour, and ends with a top "
        f"tension of {lattice.springs.tension.max() * 1e15:.0f} fN"
    )
    axes.plot(interval * np.arange(1, frames + 1), extension, label=f"{rate} 1/s")

axes.set(xlabel="time (s)", ylabel="extension over contour length", ylim=(0, 1))
axes.legend(title="shear rate")
figure.savefig(options.output, dpi=90)
print(f"wrote {options.output}")
